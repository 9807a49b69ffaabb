"""The parameters that a likelihood-ratio test doesn't reject, and how far a quantity can go among them.

With several peaks and level edges, that region may be in pieces or have no end. So a quantity is maximised from a start
in each piece, by sequential quadratic programming (SciPy's SLSQP). Unlike `find_bound`, that needs no profile that
falls steadily from one peak.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy import optimize

from reliab_utils._statistics.fitting.fitted import Fit
from reliab_utils._statistics.models.quantities import Quantity
from reliab_utils._statistics.results import Floats
from reliab_utils._statistics.solver.differences import slopes

Function = Callable[[Floats], Floats]  # of many points at once, one in each row

NEGLIGIBLE = 25  # a mode that expects exp(−25) failures among all the units has vanished
# Limits stand this far from the fit, in log beta and log eta. A search that reaches one has found no end.
SHAPE_LIMIT = 4.0
SCALE_LIMIT = 200.0
FRACTION_PLATEAU = 10  # in the logit: the likelihood is level this long before a fraction's limit, so a search may stop
ON_BOUNDARY = 1e-5  # a margin this far below zero still counts as inside
SAME_BOUND = 1e-3  # on the link scale
MOST_STARTS = 4  # among the peaks, and as many again among the other landmarks
PROBE = 1e-5  # the step for a quantity's derivatives, as a share of the region's size
HUGE = 1e4  # stands in for an infinite quantity, which the optimiser can't take
# Each step stays within a box, the trust region, so that it can't jump to a mode collapsed on one failure.
MOST_STEPS = 40
FIRST_RADIUS = 2.0
LEAST_RADIUS = 1e-3
# These are gains in the function that is maximised, scaled so that its gradient starts with a length of 1.
MOST_SETBACK = 1e-4  # a step that loses more has gone backwards
LEAST_GAIN = 1e-6
CRAWL = 1e-4
BEYOND_LIMIT = 50  # in log eta: how far past a limit to look, to see whether a quantity still grows


class Landmarks(NamedTuple):
    """What the search for the fit learnt of the likelihood."""

    peaks: Sequence[Floats]  # the regular ones, highest first
    edges: Sequence[Floats]  # where the model becomes a simpler one
    others: Sequence[Floats]  # where other searches stopped, and other places from which a bound may be reached


class Optimum(NamedTuple):
    x: Floats
    height: float  # of the function that was maximised
    converged: bool


class Region:
    """The parameters whose log-likelihood is within z²/2 of the fit's. An interval is a quantity's range over it."""

    def __init__(self, fit: Fit, landmarks: Landmarks, z: float) -> None:
        self.fit = fit
        self.landmarks = landmarks
        self.surface = fit.maximum.surface
        self.depth = z * z / 2
        self.top = landmarks.peaks[0]
        self.free = np.array([name not in fit.fixed for name in fit.params])
        # A search measures each free coordinate in about the region's half-width, and `moves` has one such for each.
        errors = np.sqrt(abs(fit.maximum.covariance.diagonal()))
        self.half_widths = np.minimum(z * errors, 1.0)[self.free]
        self.moves = np.eye(self.top.size)[self.free] * self.half_widths[:, None]
        to_limit = np.array([self._distance_to_limit(name) for name in fit.params])
        self.low = self.top - to_limit
        self.high = self.top + to_limit
        # The optimiser asks for the value and the gradient at each point separately.
        self._derivatives = lru_cache(4)(lambda x: self.surface.derivatives(np.array(x)))

    def _distance_to_limit(self, name: str) -> float:
        if name.startswith("beta"):
            return SHAPE_LIMIT
        if name.startswith("eta"):
            return SCALE_LIMIT
        return NEGLIGIBLE + np.log(self.fit.data.units)

    def margin(self, x: Floats) -> float:
        """1 at the fit, 0 on the region's boundary, negative outside."""
        height, _, _ = self._derivatives(tuple(x))
        return max((height - self.fit.loglik) / self.depth + 1, -1e12)

    def inside(self, points: Sequence[Floats]) -> list[Floats]:
        return [x for x in points if self.margin(x) >= -ON_BOUNDARY]

    def furthest(self, quantity: Quantity, sign: float) -> float:
        """The greatest (sign 1) or least (sign −1) value of the quantity, on its link scale."""

        def outwards(x: Floats) -> Floats:
            return sign * quantity.linked(*self.surface.params(x))

        starts = self._starts(outwards)
        if quantity.name in self.fit.params:
            return sign * self._furthest_parameter(quantity, sign, starts)

        if self.fit.family.may_last_for_ever and self.free[0]:
            # Some units never fail, and a life is infinite unless enough can. That share is the first coordinate.
            if quantity.name == "mean" and sign < 0 and self.inside(self.landmarks.edges):
                return -np.inf
            starts.append(self._maximise(lambda x: -sign * x[..., 0], self.top).x)
        return sign * self._furthest_value(outwards, starts)

    def _starts(self, outwards: Function) -> list[Floats]:
        """The highest peaks in the region, and the other landmarks in it that are already furthest out."""
        peaks, edges, others = self.landmarks
        others = self.inside([np.clip(x, self.low, self.high) for x in (*edges, *others)])
        others.sort(key=lambda x: -np.nan_to_num(outwards(x)))
        return self.inside(peaks)[:MOST_STARTS] + others[:MOST_STARTS]

    def _furthest_parameter(self, quantity: Quantity, sign: float, starts: list[Floats]) -> float:
        index = list(self.fit.params).index(quantity.name)
        optima = [self._maximise(lambda x: sign * x[..., index], start) for start in starts]
        reached = _furthest_confirmed(optima)
        limit = max(sign * self.low[index], sign * self.high[index])
        is_fraction = quantity.span.high == 1
        near_enough = FRACTION_PLATEAU if is_fraction else SAME_BOUND
        return np.inf if reached > limit - near_enough else reached

    def _furthest_value(self, outwards: Function, starts: list[Floats]) -> float:
        heights = [float(outwards(x)) for x in starts]
        if np.inf in heights:
            return np.inf
        if max(heights, default=np.nan) == -np.inf:
            return -np.inf
        optima: list[Optimum] = []
        for start, height in zip(starts, heights, strict=True):
            if height > -np.inf:
                to_beat = max((each.height for each in optima if each.converged), default=-np.inf)
                optima.append(self._maximise(outwards, start, to_beat))
        reached = _furthest_confirmed(optima)
        for x, height, _ in optima:
            # Still gaining as a scale passes its limit: the quantity has no bound.
            through_limit = np.sign(x - self.top) * (abs(x - self.top) > SCALE_LIMIT - 1)
            if height == reached and through_limit.any() and outwards(x + BEYOND_LIMIT * through_limit) > reached + 1:
                return np.inf
        return reached

    def _maximise(self, function: Function, start: Floats, to_beat: float = -np.inf) -> Optimum:
        """The point of the region, near `start`, at which `function` is greatest.

        A search that crawls along a ridge is given up if at that pace it would never reach `to_beat`.
        """
        # The optimiser works best on a function whose gradient starts with a length of about 1.
        steepness = float(np.linalg.norm(function(start + PROBE * self.moves) - function(start))) / PROBE
        if not 1e-9 < steepness < np.inf:
            steepness = 1.0

        def scaled(x: Floats) -> Floats:
            return np.nan_to_num(function(x), posinf=HUGE, neginf=-HUGE) / steepness

        best = start
        radius = FIRST_RADIUS
        for _ in range(MOST_STEPS):
            result = self._best_step(scaled, best, radius)
            x = best + result.x @ self.moves
            gain = float(function(x) - function(best)) / steepness
            if self.margin(x) < -ON_BOUNDARY or not gain > -MOST_SETBACK:  # it left the region, or went backwards
                radius /= 4
                if radius < LEAST_RADIUS:
                    break
                continue
            best = x
            stopped_by_box = abs(result.x).max() > 0.999 * radius
            has_more_to_gain = stopped_by_box and gain >= LEAST_GAIN
            if gain == np.inf or (result.success and not has_more_to_gain):
                return Optimum(best, float(function(best)), converged=True)
            if stopped_by_box:
                radius *= 2
            elif 0 < gain < CRAWL and scaled(best) + MOST_STEPS * gain < to_beat / steepness:
                break
        return Optimum(best, float(function(best)), converged=False)

    def _best_step(self, function: Function, origin: Floats, radius: float) -> optimize.OptimizeResult:
        """The best step from `origin`, in half-widths, within the region, the limits and a box of this radius."""

        def loss(step: Floats) -> tuple[float, Floats]:
            value, per_probe = slopes(function, origin + step @ self.moves, PROBE * self.moves)
            return -value, -per_probe / PROBE

        def margin(step: Floats) -> float:
            return self.margin(origin + step @ self.moves)

        def margin_gradient(step: Floats) -> Floats:
            _, gradient, _ = self._derivatives(tuple(origin + step @ self.moves))
            return np.nan_to_num(self.moves @ gradient) / self.depth

        room_below = (self.low - origin)[self.free] / self.half_widths
        room_above = (self.high - origin)[self.free] / self.half_widths
        return optimize.minimize(
            loss,
            np.zeros(len(self.moves)),
            jac=True,
            method="SLSQP",
            bounds=optimize.Bounds(np.clip(room_below, -radius, 0), np.clip(room_above, 0, radius)),
            constraints={"type": "ineq", "fun": margin, "jac": margin_gradient},
            options={"ftol": 1e-9, "maxiter": 40},
        )


def _furthest_confirmed(optima: list[Optimum]) -> float:
    """The furthest that any search got, if one that converged got as far. Otherwise nothing shows an end."""
    best = max((optimum.height for optimum in optima), default=np.inf)
    is_confirmed = any(optimum.converged and optimum.height > best - SAME_BOUND for optimum in optima)
    return best if is_confirmed else np.inf
