"""Wald and likelihood-ratio bounds, from a surface and its maximum."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from reliab_utils._statistics.errors import NoEstimateError
from reliab_utils._statistics.models.families import REAL
from reliab_utils._statistics.models.quantities import Quantity
from reliab_utils._statistics.results import Floats

from .newton import Derivatives, Peak, differences
from .surface import LocationScaleSurface, Plane, Surface, climb_on, directions, project

LOG_LIMIT = 700.0  # about the logarithm of the largest float: a bound beyond it is the edge of the range


class Maximum:
    """A surface's maximum, on the planes of its fixed parameters, and the curvature there."""

    def __init__(self, surface: Surface, x: Floats, planes: Sequence[Plane]) -> None:
        self.surface, self.x, self.planes = surface, x, list(planes)
        self.value, _, hessian = surface.derivatives(x)
        self.basis = directions(planes, x.size)
        self.covariance = self.basis @ np.linalg.inv(-self.basis.T @ hessian @ self.basis) @ self.basis.T
        variances, self._axes = np.linalg.eigh(self.covariance)
        self._lengths = np.clip(1e-3 * np.sqrt(abs(variances)), 1e-7 * (1 + abs(x).max()), None)

    def slopes(self, function: Callable[..., Floats], x: Floats) -> Derivatives:
        """The derivatives, in the surface's coordinates, of a function of the parameters."""
        for shrink in (1, 1e-2, 1e-4):  # near the edge of the domain, a full step falls outside
            found = differences(lambda xs: function(*self.surface.params(xs)), x, self._axes, shrink * self._lengths)
            if np.isfinite(found[2]).all():
                break
        return found


class Profile:
    """The highest log-likelihood at each value of one quantity. All values are on its link scale."""

    def __init__(self, maximum: Maximum, quantity: Quantity) -> None:
        self.maximum, self.quantity = maximum, quantity
        self.estimate, gradient, _ = maximum.slopes(quantity.linked, maximum.x)
        self.error = math.sqrt(max(float(gradient @ maximum.covariance @ gradient), 0))
        # A quantity that the fixed parameters settle, such as B63.2 with eta fixed, has nothing to vary.
        free = np.linalg.norm(gradient @ maximum.basis) > 1e-7 * np.linalg.norm(gradient)
        self.varies = bool(free and math.isfinite(self.estimate) and self.error > 0)
        self._solved = {self.estimate: maximum.x}
        self._ridge = maximum.covariance @ gradient / (self.error or 1)  # the move that adds one standard error

    def wald(self, z: float) -> float:
        return self.estimate + z * self.error

    def likelihood_ratio(self, z: float) -> float:
        """Where the signed root of the likelihood-ratio statistic reaches `z`; infinite if it never does."""
        bound = self._tangent(z) if abs(z) > 1e-4 else self.wald(z)  # so near the peak, the two agree
        return self._bracketed(z) if bound is None else bound

    def _tangent(self, z: float) -> float | None:
        """The quick way, for a concave surface of two parameters; None if it doesn't apply or doesn't settle.

        The bound is where a line of equal quantity touches the contour that lies z²/2 below the peak. Newton's
        method solves for both conditions at once. A convex contour has one such point on each side, and no others.
        """
        maximum, surface = self.maximum, self.maximum.surface
        if not isinstance(surface, LocationScaleSurface) or maximum.planes or surface.data.has_late_entry:
            return None
        first, second = (surface.plane(self.quantity, self.estimate + shift) for shift in (0, 1))
        if not (first and second):
            return None
        # All the lines of equal quantity meet in one point or are parallel, so two of them give the direction of any.
        (p0, q0), c0, (p1, q1), c1 = first[0].tolist(), float(first[1]), second[0].tolist(), float(second[1])
        turn, u0, v0 = p1 * q0 - p0 * q1, c0 * q1 - c1 * q0, c1 * p0 - c0 * p1
        move = z * self._ridge
        a, b = (maximum.x + move / max(1, -move[1] / (0.7 * maximum.x[1]))).tolist()  # the slope b stays positive
        for _ in range(20):
            height, gradient, hessian = surface.derivatives(np.array([a, b]))
            (by_a, by_b), ((aa, ab), (_, bb)) = gradient.tolist(), hessian.tolist()
            u, v = u0 + turn * a, v0 + turn * b
            rise, tilt = height - maximum.value + z * z / 2, by_a * u + by_b * v
            tilt_a, tilt_b = aa * u + ab * v + turn * by_a, ab * u + bb * v + turn * by_b
            determinant = by_a * tilt_b - by_b * tilt_a
            if not 0 < abs(determinant) < math.inf:
                return None
            step_a, step_b = (by_b * tilt - tilt_b * rise) / determinant, (tilt_a * rise - by_a * tilt) / determinant
            damping = max(1, abs(step_a) / 2, -step_b / (0.7 * b))
            a, b = a + step_a / damping, b + step_b / damping
            if abs(rise) < 1e-6 * z * z and abs(step_a) < 1e-6 and abs(step_b) < 1e-6 * b:
                x, (least, most) = np.array([a, b]), self._search_range()
                bound = float(self.quantity.linked(*surface.params(x)))
                if not (least < bound < most and (bound - self.estimate) * z > 0):
                    return None
                self._solved[bound] = x
                return bound
        return None

    def _bracketed(self, z: float) -> float:
        """The sure way: step outwards until the bound is passed, and then close in on it."""
        from scipy import optimize  # slow to load, and most fits never come here

        found: dict[float, tuple[float, float]] = {self.estimate: (-abs(z), self.estimate)}

        def excess(value: float) -> float:
            if value not in found:
                peak, reached = self.peak_at(value)
                found[value] = math.sqrt(min(max(2 * (self.maximum.value - peak.value), 0), 1e4)) - abs(z), reached
            return found[value][0]

        inner, (least, most) = self.estimate, self._search_range()
        step = z * (self.error if self.quantity.span == REAL else min(self.error, 1.0))
        while excess(outer := min(max(self.estimate + step, least), most)) < 0:
            if outer in (least, most) or self._overflowing(outer):
                return math.copysign(math.inf, z)
            inner, step = outer, step * min(1.1 * abs(z) / max(abs(z) + excess(outer), 1e-9), 2.0)
        root = optimize.brentq(excess, inner, outer, xtol=1e-8 * abs(step) + 1e-300)
        excess(root)
        return found[root][1]

    def _overflowing(self, value: float) -> bool:
        """Whether the search has followed a curved constraint to where a parameter is about to overflow.

        It can go no further, and the likelihood would seem to fall there though it hasn't.
        """
        surface = self.maximum.surface
        if value not in self._solved or surface.plane(self.quantity, value):
            return False
        spans, params = surface.model.ranges.values(), surface.params(self._solved[value])
        return any(span != REAL and abs(span.link(p)) > LOG_LIMIT / 2 for span, p in zip(spans, params, strict=True))

    def _search_range(self) -> tuple[float, float]:
        """A bound that lies outside this is reported as the edge of the quantity's range."""
        surface = self.maximum.surface
        if self.quantity.span == REAL:
            return self.estimate - 1e8 * self.error, self.estimate + 1e8 * self.error
        if surface.data.has_late_entry and self.quantity.name == getattr(surface.model, "spread", None):
            # The hazard before entry is subtracted, and on a much flatter line that leaves only rounding error.
            return self.estimate - 11, self.estimate + 11
        return min(-LOG_LIMIT, self.estimate), max(LOG_LIMIT, self.estimate)

    def peak_at(self, value: float) -> tuple[Peak, float]:
        """The best point at which the quantity has about this value, and the value that it has there."""
        maximum, surface = self.maximum, self.maximum.surface
        near = self._solved[min(self._solved, key=lambda solved: abs(solved - value))]
        on_curve = not (maximum.planes or surface.model.times == REAL or self.quantity.name in ("beta", "sigma"))
        if isinstance(surface, LocationScaleSurface) and on_curve:
            # With late entry, a steep line and a flat one can each be a peak.
            others = maximum.x[1] * np.array([0.05, 1.5]) if surface.data.has_late_entry else []
            peak, reached = surface.peak_where(self.quantity, value, [near[1], *others]), value
            if not peak.converged and not len(others):  # a flat line keeps every hazard from overflowing
                peak = surface.peak_where(self.quantity, value, [near[1], near[1] / 1000])
        elif plane := surface.plane(self.quantity, value):
            planes = [*maximum.planes, plane]
            peak = climb_on(surface.derivatives, project(near, [plane], maximum.covariance), planes)
            if not peak.converged:
                again = climb_on(surface.derivatives, surface.safe_start(near, planes), planes)
                peak = again if again.value > peak.value else peak
            reached = value
        else:
            peak, reached = self._penalised_peak(value, near)
        if peak.value > maximum.value + 1e-3 + 1e-12 * abs(maximum.value):
            raise NoEstimateError(
                f"No likelihood-ratio interval for {self.quantity.name}: away from this fit the likelihood rises "
                "above its value here, so the data don't pin the model down. Try a model with fewer parameters."
            )
        if math.isfinite(peak.value):
            self._solved[value] = peak.x
        return peak, reached

    def _penalised_peak(self, value: float, start: Floats) -> tuple[Peak, float]:
        # Where the constraint is curved, a quadratic penalty replaces it. The best point is exactly the constrained
        # maximum for the value that it reaches, so stiffness affects only the speed.
        maximum, linked = self.maximum, self.quantity.linked
        stiffness = (
            400 / max(min(self.error, 1.0 if self.quantity.span != REAL else math.inf), abs(value - self.estimate)) ** 2
        )

        def penalised(x: Floats) -> Derivatives:
            height, gradient, hessian = maximum.surface.derivatives(x)
            at, slope, curve = maximum.slopes(linked, x)
            pull = stiffness * (at - value)
            height -= pull * (at - value) / 2
            hessian = hessian - stiffness * np.outer(slope, slope) - pull * curve
            return height if math.isfinite(height) else -math.inf, gradient - pull * slope, hessian

        peak = climb_on(penalised, start, maximum.planes)
        reached = float(linked(*maximum.surface.params(peak.x)))
        return peak._replace(value=maximum.surface.derivatives(peak.x)[0]), reached
