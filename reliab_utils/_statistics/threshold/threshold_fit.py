"""The three-parameter Weibull by maximum likelihood: its interior maximum, and the intervals that it can bear."""

from __future__ import annotations

import math
from collections.abc import Mapping
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import optimize, special

from reliab_utils._statistics.data.life_data import LifeData
from reliab_utils._statistics.errors import DataError, NoEstimateError, attempt
from reliab_utils._statistics.fitting.few_failures import scores_for_irregular
from reliab_utils._statistics.fitting.fitted import Fit, Pair
from reliab_utils._statistics.models.families import WEIBULL, Model
from reliab_utils._statistics.models.quantities import Quantity, quantity_named
from reliab_utils._statistics.results import Floats, Numbers, Table, Values, frozen, number
from reliab_utils._statistics.solver.existence import require_failures, require_maximum
from reliab_utils._statistics.solver.planes import Plane
from reliab_utils._statistics.solver.surface import Surface

from .shifted import ShiftProfile, highest, noise

FIX_T0 = "Use the two-parameter weibull model, or fix t0 from what is known of the part, as in fixed={'t0': ...}."
LEAST_REGULAR_BETA = 2  # up to this shape, the information about t0 is infinite (Smith 1985)
LEAST_GAPS = 7  # tried across the plausible values of t0
WIDEST_STEP = 0.75  # between them, in the logarithm of the gap


def fit_weibull3(model: Model, data: LifeData, fixed: Mapping[str, float]) -> Fit:
    require_failures(data)
    curve = ShiftProfile(data, fixed)
    if "t0" in fixed:
        if fixed["t0"] >= curve.first:
            raise DataError(
                f"t0 is fixed at {fixed['t0']:g}, but a unit had failed by {curve.first:g}. Give a t0 before that."
            )
        return ThresholdFit(model, curve, curve.first - fixed["t0"], fixed)
    # A fixed eta anchors nothing while t0 is free: lives can still bunch at any one age.
    require_maximum(WEIBULL, data, fixed if "beta" in fixed else {})
    gaps, heights = curve.scan()
    peaks = curve.peaks(gaps, heights)
    if not peaks:
        raise NoEstimateError(f"The weibull3 likelihood has no interior maximum: {_why_not(curve, heights)}. {FIX_T0}")
    return ThresholdFit(model, curve, peaks[0], fixed, (gaps, heights))


def _why_not(curve: ShiftProfile, heights: Floats) -> str:
    known = heights[np.isfinite(heights)]
    if known.size < 3:
        return "the other parameters have no estimate at the values of t0 tried"
    equally_high = known > known.max() - noise(known.max())
    if not curve.first_is_exact and equally_high.sum() > 2:
        return "many values of t0 fit equally well, so the data can't tell them apart"
    inwards = f"it keeps rising as t0 nears the first failure, {curve.first:g}"
    outwards = "it keeps rising as t0 runs to minus infinity, where the model becomes extreme_value"
    lowest = known.argmin()
    if lowest == known.size - 1:
        return inwards
    if lowest == 0:
        return outwards
    return f"{outwards}, and {inwards}"


class ThresholdSurface(Surface):
    """t0 is measured from its estimate in steps of `unit`, so that no derivative steps past the first failure."""

    def __init__(self, model: Model, data: LifeData, t0: float, unit: float) -> None:
        super().__init__(model, data)
        self.t0 = t0
        self.unit = unit

    def params(self, x: Floats) -> tuple[Values, ...]:
        beta, eta, steps = super().params(x)
        return beta, eta, self.t0 + self.unit * steps

    def point(self, params: Mapping[str, float]) -> Floats:
        return super().point({**params, "t0": self._steps(params["t0"])})

    def plane(self, quantity: Quantity, value: float) -> Plane | None:
        return super().plane(quantity, self._steps(value) if quantity.name == "t0" else value)

    def _steps(self, t0: float) -> float:
        return (t0 - self.t0) / self.unit if self.unit else 0.0


class Plausible(NamedTuple):
    """The values of t0 that a likelihood-ratio test doesn't reject."""

    gaps: Floats  # in order, spanning them all
    reach_first_failure: bool
    reach_minus_infinity: bool


class ThresholdFit(Fit):
    """A weibull3 fit. Its likelihood-ratio bounds are the widest of the two-parameter bounds over the plausible t0."""

    _curve: ShiftProfile
    _gap: float
    _scan: tuple[Floats, Floats]  # the gaps tried and their heights, unless t0 is fixed

    def __init__(
        self,
        model: Model,
        curve: ShiftProfile,
        gap: float,
        fixed: Mapping[str, float],
        scan: tuple[Floats, Floats] | None = None,
    ) -> None:
        best = curve.fit(gap)
        super().__init__(model, {**best.params, "t0": curve.first - gap}, curve.data, best.loglik, fixed)
        vars(self).update(_curve=curve, _gap=gap, _scan=scan)

    @property
    def _is_regular(self) -> bool:
        """Whether the estimates tend to be normal."""
        return "t0" in self.fixed or self.params["beta"] > LEAST_REGULAR_BETA

    def _surface(self) -> Surface:
        unit = 0.0 if "t0" in self.fixed else self._gap
        return ThresholdSurface(self.family, self.data, self.params["t0"], unit)

    @cached_property
    def covariance(self) -> Floats:
        """As for any fit, but NaN if the peak is a point, with no curvature to invert."""
        unknown = frozen(np.full((3, 3), np.nan))
        at_a_corner = np.isclose(self._curve.corners(), self._gap, rtol=1e-3, atol=0).any()
        if at_a_corner and not self._is_regular:
            return unknown
        covariance, _ = attempt(lambda: super(ThresholdFit, self).covariance)
        return covariance if covariance is not None and (covariance.diagonal() >= 0).all() else unknown

    @property
    def is_worth_calibrating(self) -> bool:
        return "t0" not in self.fixed or super().is_worth_calibrating

    def bounds(self, quantity: Quantity, scores: Pair, method: str, seed: int) -> Pair:
        if "t0" in self.fixed:
            return self._bounds_given(self._gap, quantity, scores, method, seed)
        if method == "calibrated":
            scores = scores_for_irregular(scores, self.data.failures, self.free_count)
        if method != "wald":
            return self._widest_bound(quantity, scores[0]), self._widest_bound(quantity, scores[1])
        if not self._is_regular or np.isnan(self.covariance).any():
            raise NoEstimateError(
                f"No Wald interval: at beta {self.params['beta']:.3g} the estimate of t0 is far from normal, "
                "so standard errors don't describe it. Use method='lr'."
            )
        return super().bounds(quantity, scores, method, seed)

    def _bounds_given(self, gap: float, quantity: Quantity, scores: Pair, method: str, seed: int = 0) -> Pair:
        """The interval if t0 were known to lie `gap` before the first failure: that of the shifted ages."""
        t0 = self.fixed.get("t0", self._curve.first - gap)

        def shifted_bounds(name: str) -> Pair:
            return self._curve.fit(gap).bounds(quantity_named(WEIBULL, name), scores, method, seed)

        if quantity.name == "t0":
            low = high = t0
        elif quantity.name in self.params:
            low, high = shifted_bounds(quantity.name)
        elif not quantity.mission:  # a B-life or the mean
            low, high = (t0 + end for end in shifted_bounds(quantity.name))
        else:
            length, age = map(float, quantity.mission)
            if age + length <= t0:
                low = high = 1.0
            elif age > max(t0, 0):
                low, high = shifted_bounds(f"R({length}|{age - t0})")
            else:
                low, high = shifted_bounds(f"R({age + length - t0})")
        if math.isinf(scores[0]):
            low = quantity.span.low
        if math.isinf(scores[1]):
            high = quantity.span.high
        return low, high

    def _widest_bound(self, quantity: Quantity, z: float) -> float:
        """The least or, for a positive z, the greatest value of a quantity among the fits close enough to the peak."""
        name = quantity.name
        edge = quantity.span.high if z > 0 else quantity.span.low
        if math.isinf(z):
            return edge
        if not z or name in self.fixed:
            return float(quantity.span.unlink(quantity.linked(*self.params.values())))

        plausible = self._plausible(z)
        if name == "t0":
            if z > 0:
                gap = 0.0 if plausible.reach_first_failure else plausible.gaps[0]
            else:
                gap = math.inf if plausible.reach_minus_infinity else plausible.gaps[-1]
            return float(self._curve.first - gap)
        if plausible.reach_first_failure and z < 0 and name == "beta":
            return edge
        if plausible.reach_minus_infinity and z > 0 and name in self.params:
            return edge  # beta and eta grow without limit as t0 recedes
        return self._furthest_over(plausible.gaps, quantity, z, edge)

    def _furthest_over(self, gaps: Floats, quantity: Quantity, z: float, edge: float) -> float:
        sign = math.copysign(1, z)

        def reach(gap: float) -> float:
            """The bound at this gap, with whatever allowance is left there. Further out is higher."""
            allowance = self._allowance_left(gap, self._curve.fit(gap).loglik, z)
            root = math.sqrt(max(allowance, 0))
            if z > 0:
                return self._bounds_given(gap, quantity, (-math.inf, root), "lr")[1]
            return -self._bounds_given(gap, quantity, (-root, math.inf), "lr")[0]

        reaches = [reach(gap) for gap in gaps.tolist()]
        best = int(np.argmax(reaches))
        if reaches[best] == sign * edge:
            return edge
        around = gaps[np.clip([best - 1, best, best + 1], 0, gaps.size - 1)]
        tolerance = 1e-3 * math.log(around[2] / around[0])
        return sign * reach(highest(reach, around, tolerance))

    def _allowance_left(self, gap: Numbers, height: Numbers, z: float) -> Values:
        """What is left of z², the allowance for the deviance, after moving t0 to this gap."""
        deviance = 2 * (self.loglik - height)
        if self._curve.first_is_exact and not self._is_regular:
            # Towards earlier t0 the deviance then nears chi-square on two degrees of freedom, its law at beta 1.
            # Judged on one, a 95% lower bound would be too high in up to a quarter of samples.
            on_two_degrees = -2 * special.log_ndtr(-abs(z))
            deviance = deviance * np.where(gap > self._gap, z * z / on_two_degrees, 1)
        return z * z - deviance

    def _plausible(self, z: float) -> Plausible:
        gaps, heights = self._scan
        peak = int(np.searchsorted(gaps, self._gap))
        gaps = np.insert(gaps, peak, self._gap)
        heights = np.insert(heights, peak, self.loglik)
        if self._curve.first_is_exact:
            # The spike at the first failure is an artefact of exact times. It ends at the lowest point before the peak.
            valley = int(np.nanargmin(heights[:peak]))
            gaps = gaps[valley:]
            heights = heights[valley:]
        inside = np.flatnonzero(self._allowance_left(gaps, heights, z) >= 0)
        nearest, furthest = inside[0], inside[-1]
        if np.isnan(heights[max(nearest - 1, 0) : furthest + 2]).any():
            raise NoEstimateError(f"No interval: beta and eta have no estimate at some plausible t0. {FIX_T0}")

        reach_first_failure = nearest == 0
        reach_minus_infinity = furthest == gaps.size - 1
        low = gaps[0] if reach_first_failure else self._crossing(gaps[nearest], gaps[nearest - 1], z)
        high = gaps[-1] if reach_minus_infinity else self._crossing(gaps[furthest], gaps[furthest + 1], z)
        count = max(LEAST_GAPS, math.ceil(math.log(high / low) / WIDEST_STEP))
        landmarks = [gap for gap in (self._gap, *self._curve.corners()) if low < gap < high]
        tried = np.union1d(np.geomspace(low, high, count), landmarks)
        return Plausible(tried, reach_first_failure, reach_minus_infinity)

    def _crossing(self, inside: float, outside: float, z: float) -> float:
        """The gap between these two at which the allowance runs out."""

        def allowance(gap: float) -> float:
            return self._allowance_left(gap, self._curve.fit(gap).loglik, z)

        return optimize.brentq(allowance, inside, outside, xtol=1e-10 * min(inside, outside))

    def _standard_error(self, name: str) -> float | str:
        return super()._standard_error(name) if self._is_regular or name in self.fixed else ""

    def _table(self) -> Table:
        caption, header, rows = super()._table()
        if self._curve.first_is_exact and "t0" not in self.fixed and "beta" not in self.fixed:
            caption += ", at the interior maximum"
        if not self._is_regular:
            caption += f". With beta at {number(self.params['beta'])}, not above 2, standard errors don't apply"
        return caption, header, rows
