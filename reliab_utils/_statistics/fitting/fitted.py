"""A maximum-likelihood fit, and the intervals that it gives."""

from __future__ import annotations

import math
from collections.abc import Mapping
from functools import cached_property

import numpy as np

from reliab_utils._statistics.calibration.critical_values import MOST_FAILURES, Calibration, is_within_reach
from reliab_utils._statistics.data.life_data import LifeData
from reliab_utils._statistics.errors import attempt
from reliab_utils._statistics.models.families import Model
from reliab_utils._statistics.models.quantities import Quantity, parameter, quantity_named
from reliab_utils._statistics.results import Floats, FrozenDict, Table, frozen, number
from reliab_utils._statistics.solver.maximum import Maximum
from reliab_utils._statistics.solver.profile import Profile
from reliab_utils._statistics.solver.surface import Surface, surface_for

from .default_bounds import Fitted
from .few_failures import Pair as Pair
from .few_failures import scores_for_any, scores_for_scale

# Beyond this many failures calibration is slow, and a plain 90% bound is wrong in about 12% of samples at most.
MOST_BY_DEFAULT = 150
MANY_ROWS = 50_000  # of failures; from here on Wald bounds match likelihood-ratio ones to four digits, and are quicker


class Fit(Fitted):
    """A life distribution fitted by maximum likelihood. `fit` makes one.

    It has all that a `Life` has, such as `b_life` and `reliability`, and `interval` gives confidence bounds on them.

    Attributes
    ----------
    params : mapping
        The estimate of each parameter.
    data : LifeData
        What was fitted.
    loglik : float
        The log-likelihood at the maximum.
    fixed : mapping
        The parameters that were held, with their values.

    Examples
    --------
    >>> fit = ru.fit(ru.LifeData.from_times([410, 620, 700, 830], survivors=[900] * 6))
    >>> print(f"{fit.reliability(500):.2f}")
    0.92
    """

    loglik: float
    fixed: Mapping[str, float]

    def __init__(
        self, model: Model, params: Mapping[str, float], data: LifeData, loglik: float, fixed: Mapping[str, float]
    ) -> None:
        self._set(model, {**params, **fixed}, data=data, loglik=float(loglik), fixed=FrozenDict(fixed))

    def bounds(self, quantity: Quantity, scores: Pair, method: str, seed: int) -> Pair:
        """A model whose likelihood is less regular overrides this."""
        profile = Profile(self.maximum, quantity)
        if method == "calibrated" and profile.varies:
            scores = self.calibrated_scores(profile, scores, seed)
        return profile.interval(scores, wald=method == "wald")

    def profile(self, what: str) -> Profile:
        return Profile(self.maximum, quantity_named(self.family, what))

    def calibrated_scores(self, profile: Profile, scores: Pair, seed: int) -> Pair:
        """The signed roots at which bounds have the confidence that these normal scores stand for.

        They are simulated where that is possible, and otherwise come from a formula that errs on the safe side.
        """
        if self.free_count == 1 and self.family.location not in self.fixed:
            return scores_for_scale(scores, self.data.failures)
        can_simulate = self.family.can_resample and not self.fixed and 2 <= self.data.failures <= MOST_FAILURES
        if not can_simulate or not all(map(is_within_reach, scores)):
            return scores_for_any(scores, self.data.failures, self.free_count)
        calibration = None  # one serves both ends
        roots = [z for z in scores if math.isinf(z)]
        for z in filter(math.isfinite, scores):
            side = math.copysign(1, z)  # at a level of 50% the scores of the two sides, 0.0 and -0.0, are equal
            request = (profile.quantity.name, side, z, seed)
            if request not in self._calibrated:
                calibration = calibration or Calibration(self, profile, seed)
                self._calibrated[request] = calibration.score(z)
            roots.append(self._calibrated[request])
        return min(roots), max(roots)

    def scores_for(self, what: str, scores: Pair, seed: int) -> Pair:
        """The same for a quantity by name, to lend to another fit of the same failures."""
        profile = self.profile(what)
        return self.calibrated_scores(profile, scores, seed) if profile.varies else scores

    @cached_property
    def _calibrated(self) -> dict[tuple[str, float, float, int], float]:
        """The roots simulated so far. A table, a plot and a ratio ask for the same ones."""
        return {}

    @property
    def is_worth_calibrating(self) -> bool:
        return self.data.failures <= MOST_BY_DEFAULT

    @property
    def is_large(self) -> bool:
        return int(np.count_nonzero(~self.data.is_running)) >= MANY_ROWS

    @property
    def aicc(self) -> float:
        """Akaike's criterion with the small-sample correction, taking the units as the sample size. Lower is better."""
        k = self.free_count
        spare_units = self.data.units - k - 1
        if spare_units <= 0:
            return math.inf
        return -2 * self.loglik + 2 * k + 2 * k * (k + 1) / spare_units

    @cached_property
    def covariance(self) -> Floats:
        """The inverse of the observed information, in the order of `params`. A fixed parameter has zeros."""
        with np.errstate(all="ignore"):
            jacobian = np.array([self._gradient_of(name) for name in self.params])
            jacobian[[name in self.fixed for name in self.params]] = 0
            return frozen(jacobian @ self.maximum.covariance @ jacobian.T)

    def _gradient_of(self, name: str) -> Floats:
        """How a parameter changes with the surface's coordinates, at the maximum."""
        quantity = parameter(self.family, name)
        linked, gradient, _ = self.maximum.slopes(quantity.linked, self.maximum.x)
        return gradient * quantity.span.stretch(linked)

    @property
    def free_count(self) -> int:
        return len(self.params) - len(self.fixed)

    @cached_property
    def maximum(self) -> Maximum:
        """The likelihood's surface, with this fit's place on it and the curvature there."""
        with np.errstate(all="ignore"):
            surface = self._surface()
            return Maximum(surface, surface.point(self.params), surface.planes(self.fixed))

    def _surface(self) -> Surface:
        return surface_for(self.family, self.data)

    def _standard_error(self, name: str) -> float | str:
        """For the table: a number, or a word where none applies."""
        if name in self.fixed:
            return "fixed"
        index = list(self.params).index(name)
        variance, _ = attempt(lambda: self.covariance[index, index])
        return math.sqrt(variance) if variance is not None and variance >= 0 else math.nan

    def _table(self) -> Table:
        rows = [(name, value, self._standard_error(name)) for name, value in self.params.items()]
        caption = (
            f"{self.model} fit by maximum likelihood to {self.data.units:,} units, {self.data.failures:,} failed; "
            f"log-likelihood {number(self.loglik, 6)}"
        )
        return caption, ("parameter", "estimate", "standard error"), rows
