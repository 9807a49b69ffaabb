"""One round of a simulation: draw the samples, fit them, and see on which side each interval misses.

An interval holds the truth just when the truth passes the test that defines the interval. So Weibull and lognormal
samples are tested at the truth, all at once, and their intervals' ends are never found. That fast path is what
Abernethy's Table 3.1 needs to meet its target in benchmarks/simulations.py. Every other sample is fitted on its own.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from reliab_utils._statistics.calibration.critical_values import MOST_NARROWING
from reliab_utils._statistics.calibration.stacked_fits import Line, StackedFits
from reliab_utils._statistics.data.life_data import LifeData, Mask
from reliab_utils._statistics.errors import NoEstimateError
from reliab_utils._statistics.fit import fit
from reliab_utils._statistics.models.catalogue import model_named
from reliab_utils._statistics.models.families import LocationScale
from reliab_utils._statistics.models.quantities import Quantity, normal_scores, quantity_named
from reliab_utils._statistics.models.standard import log_hazard_at
from reliab_utils._statistics.results import Floats

from .design import Design
from .samples import Samples


class Task(NamedTuple):
    """A worker draws a whole round, so that its random numbers are the same whoever draws it, and judges a part."""

    round: int
    size: int
    part: range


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
    model: str
    method: str | None
    level: float
    truths: dict[str, float]  # on the link scale
    placement: str | None
    min_failures: int
    seed: int

    @property
    def quantities(self) -> list[Quantity]:
        return [quantity_named(model_named(self.model), name) for name in self.truths]

    @property
    def z(self) -> float:
        return normal_scores(self.level, "two-sided")[1]

    @property
    def is_stacked(self) -> bool:
        """The stack fits the models that calibration resamples."""
        return model_named(self.model).can_resample

    @property
    def is_plain(self) -> bool:
        """Whether every sample's critical value is the normal score."""
        return self.method in ("lr", "wald")

    @np.errstate(all="ignore")
    def run(self, task: Task) -> Outcomes:
        rng = np.random.default_rng(np.random.SeedSequence(self.seed, spawn_key=(task.round,)))
        samples = self.design.draw(task.size, rng)
        seeds = rng.integers(2**62, size=task.size).tolist()
        if self.placement:
            samples = samples.placed(self.placement, rng)
        in_part = np.isin(np.arange(task.size), task.part)
        failures = samples.failures_in_each
        quantities = self.quantities

        estimates, roots, may_have_estimate = self._all_at_once(samples, failures >= max(self.min_failures, 1))
        # A root is positive if the truth lies above the estimate, so a large one means an interval that is too low.
        misses = -np.sign(roots) * (abs(roots) > self.z)
        stopped = self.design.censoring.stopped
        if not self.is_plain:
            could_miss = in_part & (abs(roots) > self.z - MOST_NARROWING)
            for row, index in np.argwhere(could_miss).tolist():
                data = samples.one(index, stopped)
                misses[row, index] = self._calibrated_miss(data, quantities[row], roots[row, index], seeds[index])

        # Whatever the stack could not settle goes to the fitter for single data sets, which has the last word.
        unsettled = in_part & may_have_estimate & ~np.isfinite(estimates + misses).all(axis=0)
        for index in np.flatnonzero(unsettled).tolist():
            estimates[:, index], misses[:, index] = self._on_its_own(samples.one(index, stopped), seeds[index])
        return Outcomes(samples.units_in_each[in_part], failures[in_part], estimates[:, in_part], misses[:, in_part])

    def _all_at_once(self, samples: Samples, wanted: Mask) -> tuple[Floats, Floats, Mask]:
        """The estimates, the roots of the tests at the truth, and which of the wanted samples may have an estimate."""
        model = model_named(self.model)
        estimates = np.full((len(self.truths), samples.size), np.nan)
        roots = estimates.copy()
        if not (isinstance(model, LocationScale) and self.is_stacked and wanted.any()):
            return estimates, roots, wanted

        whole = StackedFits(model, samples.stacked(), self._line_near_truth(model), rough=False)
        wanted = wanted & whole.has_estimate
        if wanted.any():
            stack = whole.select(wanted)
            test = stack.wald if self.method == "wald" else stack.signed_root
            for row, quantity in enumerate(self.quantities):
                estimates[row, wanted] = quantity.span.unlink(stack.estimates(quantity))
                roots[row, wanted] = test(quantity, self.truths[quantity.name])
        return estimates, roots, wanted

    def _line_near_truth(self, model: LocationScale) -> Line:
        """The model's line through the true B1 and B10 lives, which is the truth itself if the model is right."""
        fractions = np.array([0.01, 0.1])
        y = np.log(self.design.life.b_life(100 * fractions))
        z = model.standard.at_log_hazard(log_hazard_at(fractions))
        slope = (z[1] - z[0]) / (y[1] - y[0])
        return y[1] - z[1] / slope, slope

    def _calibrated_miss(self, data: LifeData, quantity: Quantity, root: float, seed: int) -> float:
        """Whether the end that is nearer the truth misses, as +1, −1 or 0. NaN leaves it unsettled."""
        if self.z <= MOST_NARROWING:  # so narrow an interval may not hold the estimate, and then either end can miss
            return math.nan
        side = "upper" if root > 0 else "lower"
        try:
            ends = fit(data, self.model).interval(quantity.name, (1 + self.level) / 2, self.method, side, seed)
        except NoEstimateError:
            return math.nan
        return self._miss(quantity, *ends)

    def _miss(self, quantity: Quantity, low: float, high: float) -> int:
        truth = quantity.span.unlink(self.truths[quantity.name])
        return int(low > truth) - int(high < truth)

    def _on_its_own(self, data: LifeData, seed: int) -> tuple[Floats, Floats]:
        """Each quantity's estimate and miss, by the calls that a user would make."""
        estimates = []
        misses = []
        try:
            fitted = fit(data, self.model)
            for quantity in self.quantities:
                low, high = fitted.interval(quantity.name, self.level, self.method, seed=seed)
                estimates.append(quantity.at(*fitted.params.values()))
                misses.append(self._miss(quantity, low, high))
        except NoEstimateError:
            return np.full(len(self.truths), np.nan), np.full(len(self.truths), np.nan)
        return np.array(estimates), np.array(misses, dtype=float)
