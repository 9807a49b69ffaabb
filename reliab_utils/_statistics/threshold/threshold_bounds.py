"""Likelihood-ratio bounds for the three-parameter Weibull: the widest two-parameter bounds over the plausible t0."""

from __future__ import annotations

import math

import numpy as np

from reliab_utils._statistics.fitting.fitted import Fit, Pair
from reliab_utils._statistics.models.families import WEIBULL
from reliab_utils._statistics.models.quantities import Quantity, quantity_named
from reliab_utils._statistics.results import Numbers, Values
from reliab_utils._statistics.solver.profile import find_bound

from .shifted import ShiftProfile, highest

LEAST_GAPS = 7  # tried across the plausible values of t0
WIDEST_STEP = 0.75  # between them, in the logarithm of the gap


def bounds_given(t0: float, shifted: Fit, quantity: Quantity, scores: Pair, method: str, seed: int = 0) -> Pair:
    """The interval if t0 were known, from the fit to the ages counted from it."""

    def shifted_bounds(name: str) -> Pair:
        return shifted.bounds(quantity_named(WEIBULL, name), scores, method, seed)

    if quantity.name == "t0":
        low = high = t0
    elif quantity.name in shifted.params:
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


class PlausibleGaps:
    """The gaps from t0 to the first failure at which the deviance from the peak at `gap` is at most `root` squared.

    Towards earlier t0, the deviance is first multiplied by `discount`.
    """

    def __init__(self, curve: ShiftProfile, gap: float, loglik: float, root: float, discount: float) -> None:
        self.curve = curve
        self.gap = gap
        self.loglik = loglik
        self.root = root
        self.discount = discount

        gaps, heights = curve.scan
        peak = int(np.searchsorted(gaps, gap))
        # The spike at the first failure is an artefact of exact times. It ends at the lowest point before the peak.
        valley = int(np.nanargmin(heights[:peak])) if curve.first_is_exact else 0
        gaps = np.insert(gaps, peak, gap)[valley:]
        heights = np.insert(heights, peak, loglik)[valley:]
        nearest, furthest = np.flatnonzero(self._allowance(gaps, heights) >= 0)[[0, -1]]
        self.all_have_estimates = not np.isnan(heights[max(nearest - 1, 0) : furthest + 2]).any()
        self.reach_first_failure = nearest == 0
        self.reach_minus_infinity = furthest == gaps.size - 1
        if self.all_have_estimates:
            self.least = gaps[0] if self.reach_first_failure else self._limit(gaps[nearest], gaps[nearest - 1])
            self.most = gaps[-1] if self.reach_minus_infinity else self._limit(gaps[furthest], gaps[furthest + 1])

    def _allowance(self, gap: Numbers, height: Numbers) -> Values:
        """What is left of the deviance allowed, after moving t0 to this gap."""
        return self.root**2 - 2 * (self.loglik - height) * np.where(gap > self.gap, self.discount, 1)

    def _limit(self, plausible: float, implausible: float) -> float:
        """The profile bound on the gap, which the scan has shown to lie between these two."""

        def deviance(gap: float) -> float:
            return self.root**2 - self._allowance(gap, self.curve.height(gap))

        distance = implausible - plausible
        z = math.copysign(self.root, distance)
        low, high = sorted((plausible, implausible))
        return min(max(find_bound(deviance, z, plausible, distance / z, (low, high)), low), high)

    def bound(self, quantity: Quantity) -> float:
        """The least or, for a positive root, the greatest value of a quantity among the plausible fits."""
        is_upper = self.root > 0
        edge = quantity.span.high if is_upper else quantity.span.low
        if not self.all_have_estimates:
            return edge
        if quantity.name == "t0" and is_upper:
            return float(self.curve.first - (0 if self.reach_first_failure else self.least))
        if quantity.name == "t0":
            return edge if self.reach_minus_infinity else float(self.curve.first - self.most)
        # beta and eta grow without limit as t0 recedes, and beta vanishes as t0 nears the first failure.
        if is_upper and self.reach_minus_infinity and quantity.name in WEIBULL.ranges:
            return edge
        if not is_upper and self.reach_first_failure and quantity.name == "beta":
            return edge
        sign = 1 if is_upper else -1

        def reach(gap: float) -> float:
            """The bound at this gap, with whatever allowance is left there. Further out is higher."""
            shifted = self.curve.fit(gap)
            root = math.sqrt(max(self._allowance(gap, shifted.loglik), 0))
            scores = (-math.inf, root) if is_upper else (-root, math.inf)
            low, high = bounds_given(self.curve.first - gap, shifted, quantity, scores, "lr")
            return high if is_upper else -low

        count = max(LEAST_GAPS, math.ceil(math.log(self.most / self.least) / WIDEST_STEP))
        landmarks = [gap for gap in (self.gap, *self.curve.corners()) if self.least < gap < self.most]
        gaps = np.union1d(np.geomspace(self.least, self.most, count), landmarks)
        reaches = [reach(gap) for gap in gaps.tolist()]
        best = int(np.argmax(reaches))
        if reaches[best] == sign * edge:
            return edge
        around = gaps[np.clip([best - 1, best, best + 1], 0, gaps.size - 1)]
        return sign * reach(highest(reach, around, tolerance=1e-3 * math.log(around[2] / around[0])))
