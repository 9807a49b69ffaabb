"""One batch of a simulation: draw the samples, fit them, and see on which side each interval misses."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from .._data import LifeData, Mask
from .._errors import NoEstimateError
from .._models.catalogue import model_named
from .._models.models import Lognormal, Weibull
from .._models.quantities import Quantity, normal_scores, quantity_named
from .._results import Floats
from .batch import BatchFit
from .calibrated import MOST_NARROWING, Calibration
from .censoring import Design
from .samples import Samples, Whole

IN_ARRAYS = ("weibull", "lognormal")  # other models are fitted one sample at a time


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
        samples, seeds = samples.part(start, stop), seeds[start:stop]
        failures = samples.total(samples.upper < np.inf)
        wanted = failures >= max(self.min_failures, 1)
        model = model_named(self.model)
        quantities = [quantity_named(model, name) for name in self.truths]
        estimates, misses = np.full((2, len(quantities), samples.size), np.nan)
        if isinstance(model, Weibull | Lognormal) and self.model in IN_ARRAYS:
            wanted &= _shows_spread(samples)
            if wanted.any():
                fits = BatchFit(model, samples, wanted, self._near(model))
                for row, quantity in enumerate(quantities):
                    estimates[row, wanted] = quantity.span.unlink(fits.linked(quantity))
                    misses[row, wanted] = self._misses(fits, quantity, samples, np.flatnonzero(wanted), seeds)
        # Whatever the arrays could not settle goes to the fitter for single data sets, which has the last word.
        for index in np.flatnonzero(wanted & ~np.isfinite(estimates + misses).all(0)).tolist():
            estimates[:, index], misses[:, index] = self._singly(samples.one(index), quantities, int(seeds[index]))
        return Outcomes(samples.total(1), failures, estimates, misses)

    def _near(self, model: Weibull | Lognormal) -> tuple[float, float]:
        """The model's line through the true B1 and B10 lives, which is the truth itself if the model is right."""
        y = np.log(self.design.life.b_life([1, 10]))
        z = model.standard.at_log_hazard(np.log(-np.log1p(-np.array([0.01, 0.1]))))
        slope = (z[1] - z[0]) / (y[1] - y[0])
        return y[1] - z[1] / slope, slope

    def _misses(self, fits: BatchFit, quantity: Quantity, samples: Samples, indices: Whole, seeds: Whole) -> Floats:
        # An interval holds the truth just when the truth passes the test that defines it, so its ends are not needed.
        z, truth = normal_scores(self.level, "two-sided")[1], self.truths[quantity.name]
        roots = fits.wald(quantity, truth) if self.method == "wald" else fits.signed_root(quantity, truth)
        if self.method != "calibrated":
            return -np.sign(roots) * (abs(roots) > z)
        if z <= MOST_NARROWING:  # so narrow an interval may not hold the estimate, and then either end can miss
            return np.full_like(roots, np.nan)
        misses = 0 * roots
        for i in np.flatnonzero(abs(roots) > z - MOST_NARROWING):
            data, side = samples.one(indices[i]), math.copysign(1, roots[i])
            try:
                calibration = Calibration(self.fit(data).params, data, quantity, int(seeds[indices[i]]))
                misses[i] = -side * (abs(roots[i]) > abs(calibration.score(side * z, against=abs(roots[i]))))
            except NoEstimateError:
                misses[i] = np.nan
        return misses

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


def _shows_spread(samples: Samples) -> Mask:
    """Whether some unit outlasted a failure. If none did, the shape has no finite estimate."""
    starts = np.searchsorted(samples.sample, np.arange(samples.size))
    return np.maximum.reduceat(samples.lower, starts) > np.minimum.reduceat(samples.upper, starts)
