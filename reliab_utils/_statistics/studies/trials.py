"""One batch of a simulation: draw the samples, fit them, and see on which side each interval misses."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from reliab_utils._statistics.calibration.critical_values import MODELS, MOST_NARROWING, Calibration, check_request
from reliab_utils._statistics.calibration.stacked_fits import Batch
from reliab_utils._statistics.data.life_data import LifeData
from reliab_utils._statistics.errors import NoEstimateError
from reliab_utils._statistics.models.catalogue import model_named
from reliab_utils._statistics.models.families import LocationScale
from reliab_utils._statistics.models.quantities import Quantity, normal_scores, quantity_named
from reliab_utils._statistics.results import Floats
from reliab_utils._statistics.solver.profile import Profile

from .censoring import Design


class Outcomes(NamedTuple):
    """A column for each sample. The last two have a row for each quantity, and NaN where there is no estimate."""

    units: Floats
    failures: Floats
    estimates: Floats
    misses: Floats  # +1: the interval lies above the truth; −1: below; 0: it covers


@dataclass(frozen=True)
class Trials:
    """All that a worker needs. Quantities travel by name, because their formulas can't be pickled."""

    design: Design
    fit: Callable[..., Any]
    model: str
    method: str
    level: float
    truths: dict[str, float]  # on the link scale
    placement: str | None
    min_failures: int
    seed: int

    @np.errstate(all="ignore")
    def run(self, batch: int, size: int, start: int, stop: int) -> Outcomes:
        """Draw a whole batch, and judge its samples from `start` to `stop`."""
        rng = np.random.default_rng(np.random.SeedSequence(self.seed, spawn_key=(batch,)))
        samples = self.design.draw(size, rng)
        seeds = rng.integers(2**62, size=size)
        if self.placement:
            samples = samples.placed(self.placement, rng)
        mine = np.isin(np.arange(size), range(start, stop))
        failures = samples.total(samples.upper < np.inf)
        wanted = failures >= max(self.min_failures, 1)
        model = model_named(self.model)
        quantities = [quantity_named(model, name) for name in self.truths]
        estimates, roots = np.full((2, len(quantities), samples.size), np.nan)
        if isinstance(model, LocationScale) and self.model in MODELS and wanted.any():
            fits = Batch(model, samples.columns(), self._near(model), rough=False)
            wanted &= fits.has_estimate
            # Samples of like size go together, so that few rows are padding.
            order = np.flatnonzero(wanted)[np.argsort(np.bincount(samples.sample)[wanted], kind="stable")]
            for chosen in filter(len, np.split(order, [int(0.75 * order.size)])):
                part = fits.of(chosen)
                for row, quantity in enumerate(quantities):
                    estimates[row, chosen] = quantity.span.unlink(part.linked(quantity))
                    truth = self.truths[quantity.name]
                    roots[row, chosen] = (part.wald if self.method == "wald" else part.signed_root)(quantity, truth)
        # An interval holds the truth just when the truth passes the test that defines it, so its ends are not needed.
        z = normal_scores(self.level, "two-sided")[1]
        misses = -np.sign(roots) * (abs(roots) > z)
        if self.method == "calibrated":
            for row, i in np.argwhere(mine & (abs(roots) > z - MOST_NARROWING)).tolist():
                misses[row, i] = self._calibrated_miss(samples.one(i), quantities[row], roots[row, i], z, int(seeds[i]))
        # Whatever the arrays could not settle goes to the fitter for single data sets, which has the last word.
        for index in np.flatnonzero(mine & wanted & ~np.isfinite(estimates + misses).all(0)).tolist():
            estimates[:, index], misses[:, index] = self._singly(samples.one(index), quantities, int(seeds[index]))
        return Outcomes._make(each[..., mine] for each in (samples.total(1), failures, estimates, misses))

    def _near(self, model: LocationScale) -> tuple[float, float]:
        """The model's line through the true B1 and B10 lives, which is the truth itself if the model is right."""
        y = np.log(self.design.life.b_life([1, 10]))
        z = model.standard.at_log_hazard(np.log(-np.log1p(-np.array([0.01, 0.1]))))
        slope = (z[1] - z[0]) / (y[1] - y[0])
        return y[1] - z[1] / slope, slope

    def _calibrated_miss(self, data: LifeData, quantity: Quantity, root: float, z: float, seed: int) -> float:
        if z <= MOST_NARROWING:  # so narrow an interval may not hold the estimate, and then either end can miss
            return math.nan
        try:
            fitted, side = self.fit(data, self.model), math.copysign(1, root)
            check_request(fitted.calibration_refusal(), (-z, z))
            calibration = Calibration(fitted, Profile(fitted.maximum, quantity), seed)
            return -side * (abs(root) > abs(calibration.score(side * z, against=abs(root))))
        except NoEstimateError:
            return math.nan

    def _singly(self, data: LifeData, quantities: Sequence[Quantity], seed: int) -> Floats:
        found = np.empty((2, len(quantities)))
        try:
            fitted = self.fit(data, self.model)
            for i, quantity in enumerate(quantities):
                low, high = fitted.interval(quantity.name, self.level, self.method, seed=seed)
                truth = quantity.span.unlink(self.truths[quantity.name])
                estimate = quantity.span.unlink(quantity.linked(*fitted.params.values()))
                found[:, i] = estimate, int(low > truth) - int(high < truth)
        except NoEstimateError:
            found[:] = np.nan
        return found
