"""Wald and likelihood-ratio bounds, from a surface and its maximum.

The profile likelihood of a quantity is the highest likelihood among the parameters that give it each value. The signed
root of twice its fall from the peak is nearly a standard normal variable, so a likelihood-ratio bound is the value at
which that root reaches a normal score z.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable

import numpy as np

from reliab_utils._statistics.errors import NoEstimateError
from reliab_utils._statistics.models.families import REAL
from reliab_utils._statistics.models.quantities import Quantity
from reliab_utils._statistics.results import Floats

from .differences import Derivatives
from .maximum import Maximum
from .newton import Peak
from .planes import maximise_on, project
from .surface import LocationScaleSurface
from .tangent import tangent_point

LOG_LIMIT = 700.0  # about the logarithm of the largest float: a bound beyond it is the edge of the range
MOST_ERRORS = 1e8  # the same, in standard errors, for a quantity that is its own link
# How far the log slope is followed with late entry. The hazard before entry is subtracted, and on a much flatter line
# that leaves only rounding error.
MOST_LOG_SLOPE_CHANGE = 11
NEAR_PEAK = 1e-4  # within this z, the Wald and likelihood-ratio bounds agree
MOST_DEVIANCE = 1e4  # a cap that keeps the root finite where the likelihood is zero
SAME_ROOT = 1e-5  # roots this close differ only by the tolerances of the searches
JUMP = 0.05  # if the root at a bound misses z by more than this, the profile seemed to jump there
AIMED_TRIES = 3  # steps outwards that aim at the bound, before they simply grow
MOST_STEPS = 100  # of a search that starts from the best point for a nearby value
HIGHER = 1e-3  # a log-likelihood this far above the fit's is no rounding error
STIFFNESS = 400  # of the penalty: at one standard error it lets a quantity slip by 1/400 of that


def find_bound(
    deviance: Callable[[float], float],
    z: float,
    estimate: float,
    error: float,
    limits: tuple[float, float],
    is_edge: Callable[[float], bool] = lambda value: False,
) -> float:
    """The value at which the signed root of a profile's `deviance` reaches `z`. Infinite if it doesn't within `limits`.

    It steps outwards from the estimate, whose standard error is about `error`, until the bound is passed, and then
    closes in by Brent's method. `is_edge` says whether a value is as far as the profile can be followed.
    """
    from scipy import optimize  # slow to load, and most fits never come here

    no_bound = math.copysign(math.inf, z)
    if math.isinf(z) or abs(z) <= NEAR_PEAK:
        return estimate + z * error
    roots = {estimate: 0.0}

    def excess(value: float) -> float:
        if value not in roots:
            roots[value] = math.sqrt(min(max(deviance(value), 0), MOST_DEVIANCE))
        return roots[value] - abs(z)

    inner = estimate
    step = z * error
    for tries in itertools.count(1):
        outer = min(max(estimate + step, limits[0]), limits[1])
        if excess(outer) >= 0:
            break
        if outer in limits or is_edge(outer):
            return no_bound
        inner = outer
        if tries <= AIMED_TRIES:  # a tenth beyond where the root would reach z if it grew in proportion
            step *= min(1.1 * abs(z) / max(roots[outer], 1e-9), 2.0)
        else:  # the profile is levelling off, so cover the rest of the range quickly
            step *= tries - AIMED_TRIES + 1
    bound = optimize.brentq(excess, inner, outer, xtol=1e-8 * abs(step) + 1e-300)

    # A profile is continuous. If this one seems to jump, its searches have lost it, and nothing shows a bound here.
    just_outside = min(root for root in roots.values() if root >= abs(z))
    return no_bound if just_outside - abs(z) > JUMP else bound


class Profile:
    """The highest log-likelihood at each value of one quantity. All values are on its link scale."""

    def __init__(self, maximum: Maximum, quantity: Quantity) -> None:
        self.maximum = maximum
        self.quantity = quantity
        self.estimate, gradient, _ = maximum.slopes(quantity.linked, maximum.x)
        variance = float(gradient @ maximum.covariance @ gradient)  # by the delta method
        self.error = math.sqrt(max(variance, 0))
        # A quantity that the fixed parameters settle, such as B63.2 with eta fixed, has nothing to vary.
        is_free = np.linalg.norm(gradient @ maximum.basis) > 1e-7 * np.linalg.norm(gradient)
        self.varies = bool(is_free and math.isfinite(self.estimate) and self.error > 0)
        self.ridge = maximum.covariance @ gradient / (self.error or 1)  # the move that adds one standard error
        self._solved = {self.estimate: maximum.x}  # the best point at each value tried, to start the next search

    def interval(self, scores: tuple[float, float], wald: bool = False) -> tuple[float, float]:
        """The bounds at two normal scores, on the quantity's own scale. An infinite score gives its range's edge."""
        ends = []
        for z in scores:
            if math.isinf(z):
                linked = z
            elif not self.varies:
                linked = self.estimate
            elif wald:
                linked = self.wald(z)
            else:
                linked = self.likelihood_ratio(z)
            ends.append(float(self.quantity.span.unlink(linked)))
        return ends[0], ends[1]

    def wald(self, z: float) -> float:
        return self.estimate + z * self.error

    def likelihood_ratio(self, z: float) -> float:
        """Where the signed root of the likelihood-ratio statistic reaches `z`; infinite if it never does."""
        if math.isinf(z):
            return z
        if abs(z) <= NEAR_PEAK:
            return self.wald(z)
        if (bound := self._tangent(z)) is not None:
            return bound
        bound = find_bound(
            self._deviance, z, self.estimate, self._natural_step, self._search_range(), self._overflowing
        )
        return bound if math.isinf(bound) else self.peak_at(bound)[1]

    def _tangent(self, z: float) -> float | None:
        """The fast path that benchmarks/fits.py needs. None if it doesn't apply or doesn't settle."""
        surface = self.maximum.surface
        if not isinstance(surface, LocationScaleSurface) or self.maximum.planes:
            return None
        first = surface.plane(self.quantity, self.estimate)
        second = surface.plane(self.quantity, self.estimate + 1)
        if first is None or second is None:
            return None
        x = tangent_point(self.maximum, first, second, z, self.ridge)
        if x is None:
            return None
        bound = float(self.quantity.linked(*surface.params(x)))
        least, most = self._search_range()
        on_the_right_side = (bound - self.estimate) * z > 0
        if not (least < bound < most and on_the_right_side):
            return None
        self._solved[bound] = x
        # With late entry another line that has this value may lie higher. `peak_at` tries steeper and flatter ones.
        if surface.data.has_late_entry and abs(self._deviance(bound) - z * z) > SAME_ROOT * abs(2 * z):
            return None
        return bound

    def _deviance(self, value: float) -> float:
        peak, _ = self.peak_at(value)
        return 2 * (self.maximum.value - peak.value)

    @property
    def _natural_step(self) -> float:
        """A standard error, but on a logarithmic scale no more than a factor of e."""
        return self.error if self.quantity.span == REAL else min(self.error, 1.0)

    def _overflowing(self, value: float) -> bool:
        """Whether the search has gone to where a parameter is about to overflow.

        It can go no further, and the likelihood would seem to fall there though it hasn't.
        """
        surface = self.maximum.surface
        if value not in self._solved:
            return False
        passes_through_a_point = self.quantity.fraction or self.quantity.time
        if surface.avoids_overflow and (passes_through_a_point or surface.plane(self.quantity, value)):
            return False
        params = surface.params(self._solved[value])
        for span, param in zip(surface.model.ranges.values(), params, strict=True):
            if span != REAL and abs(span.link(param)) > LOG_LIMIT / 2:
                return True
        return False

    def _search_range(self) -> tuple[float, float]:
        """A bound that lies outside this is reported as the edge of the quantity's range."""
        surface = self.maximum.surface
        if self.quantity.span == REAL:
            reach = MOST_ERRORS * self.error
        elif surface.data.has_late_entry and self.quantity.name == getattr(surface.model, "spread", None):
            reach = MOST_LOG_SLOPE_CHANGE
        else:
            return min(-LOG_LIMIT, self.estimate), max(LOG_LIMIT, self.estimate)
        return self.estimate - reach, self.estimate + reach

    def peak_at(self, value: float) -> tuple[Peak, float]:
        """The best point at which the quantity has about this value, and the value that it has there.

        The constraint is met by eliminating a coordinate if the surface can, or else on a plane, or else by a penalty.
        """
        maximum = self.maximum
        surface = maximum.surface
        nearest_solved = min(self._solved, key=lambda solved: abs(solved - value))
        near = surface.restart(self._solved[nearest_solved], maximum.planes)
        reached = value
        peak = surface.peak_where(self.quantity, value, near, maximum.x, maximum.planes)
        if peak is None:
            if plane := surface.plane(self.quantity, value):
                start = project(near, [plane], maximum.covariance)
                peak = surface.peak_on([*maximum.planes, plane], start, near, MOST_STEPS)
            else:
                peak, reached = self._penalised_peak(value, near)
        if peak.value > maximum.value + HIGHER + 1e-12 * abs(maximum.value):
            raise NoEstimateError(
                f"No likelihood-ratio interval for {self.quantity.name}: away from this fit the likelihood rises "
                "above its value here, so the data don't pin the model down. Try a model with fewer parameters."
            )
        if math.isfinite(peak.value):
            self._solved[value] = peak.x
        return peak, reached

    def _penalised_peak(self, value: float, start: Floats) -> tuple[Peak, float]:
        """Where the constraint is curved, a quadratic penalty replaces it.

        The best point is exactly the constrained maximum for the value that it reaches, so stiffness affects only
        the speed.
        """
        surface = self.maximum.surface
        stiffness = STIFFNESS / max(self._natural_step, abs(value - self.estimate)) ** 2

        def penalised(x: Floats) -> Derivatives:
            height, gradient, hessian = surface.derivatives(x)
            linked, slope, curvature = self.maximum.slopes(self.quantity.linked, x)
            pull = stiffness * (linked - value)
            height -= pull * (linked - value) / 2
            gradient = gradient - pull * slope
            hessian = hessian - stiffness * np.outer(slope, slope) - pull * curvature
            return height if math.isfinite(height) else -math.inf, gradient, hessian

        peak = maximise_on(penalised, start, self.maximum.planes, MOST_STEPS)
        reached = float(self.quantity.linked(*surface.params(peak.x)))
        return peak._replace(value=surface.derivatives(peak.x)[0]), reached
