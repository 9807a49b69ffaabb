"""Likelihood-ratio intervals for a likelihood with several peaks and flat edges."""

from collections.abc import Callable, Sequence
from functools import cached_property, lru_cache
from typing import NoReturn

import numpy as np
from scipy import optimize

from reliab_utils._statistics.data.merging import merged
from reliab_utils._statistics.errors import DataError, NoEstimateError, check_interval_method
from reliab_utils._statistics.fitting.fitted import Fit
from reliab_utils._statistics.models.quantities import Quantity, normal_scores, parameter, quantity_named
from reliab_utils._statistics.results import Floats

from .mode_likelihood import ModeSurface

Function = Callable[[Floats], Floats]  # of many points at once, one in each row


class ModeFit(Fit):
    """A fit that remembers the other peaks of its likelihood, its edges, and where other climbs ended."""

    _peaks: Sequence[Floats]
    _edges: Sequence[Floats]
    _ends: Sequence[Floats]

    def _surface(self) -> ModeSurface:
        return self._mode_surface

    @cached_property
    def _mode_surface(self) -> ModeSurface:
        return ModeSurface(self.family, merged(self.data))

    def interval(
        self, what: str, level: float = 0.9, method: str = "lr", side: str = "two-sided", seed: int = 0
    ) -> tuple[float, float]:
        """As for any fit, but "lr" spans every peak and edge that the data allow, not only the highest peak."""
        check_interval_method(method)
        quantity, scores = quantity_named(self.family, what), normal_scores(level, side)
        if method == "calibrated":
            raise DataError(f"There is no calibrated interval for the {self.model} model. Use method='lr'.")
        if not self.free_count or quantity.name in self.fixed:
            return super().interval(what, level, "wald", side)
        with np.errstate(all="ignore"):
            if method == "lr":
                low, high = (float(quantity.span.unlink(self._bound(quantity, z))) for z in scores)
                return low, high
            region = Region(self, max(abs(z) for z in scores if np.isfinite(z)))
            if region.inside([*self._peaks[1:], *self._edges]) or np.isinf(quantity.linked(*self.params.values())):
                raise NoEstimateError(
                    f"No Wald interval for {what}: the estimate is infinite, or another peak or a simpler model fits "
                    "about as well, so the curvature at this peak says too little. Use method='lr'."
                )
        return super().interval(what, level, method, side)

    def _bound(self, quantity: Quantity, z: float) -> float:
        if np.isinf(z):
            return z
        if z == 0:
            return float(quantity.linked(*self.params.values()))
        return Region(self, abs(z)).furthest(quantity, float(np.sign(z)))


class Region:
    """The parameters whose log-likelihood is within z²/2 of the fit's. An interval is a quantity's range over it."""

    def __init__(self, fit: ModeFit, z: float) -> None:
        self.fit, self.surface, self.depth = fit, fit._mode_surface, z * z / 2
        self.top, names = fit._peaks[0], list(fit.params)
        self.free = np.array([name not in fit.fixed for name in names])
        self.scale = np.minimum(z * np.sqrt(abs(fit.maximum.covariance.diagonal())), 1.0)[self.free]
        # A search that reaches one of these walls has found no end.
        reach = np.array([{"bet": 4.0, "eta": 200.0}.get(name[:3], 25 + np.log(fit.data.units)) for name in names])
        self.low, self.high = self.top - reach, self.top + reach
        self._derivatives = lru_cache(4)(lambda x: self.surface.derivatives(np.array(x)))

    def margin(self, x: Floats) -> float:
        """1 at the fit, 0 on the region's boundary, negative outside."""
        return max((self._derivatives(tuple(x))[0] - self.fit.loglik) / self.depth + 1, -1e12)

    def inside(self, points: Sequence[Floats]) -> list[Floats]:
        return [x for x in points if self.margin(x) >= -1e-5]

    def furthest(self, quantity: Quantity, sign: float) -> float:
        """The greatest (sign 1) or least (sign −1) value of the quantity, on its link scale."""
        fit, names = self.fit, list(self.fit.params)

        def value(x: Floats) -> Floats:
            return sign * quantity.linked(*self.surface.params(x))

        others = self.inside([np.clip(x, self.low, self.high) for x in (*fit._edges, *fit._ends)])
        starts = self.inside(fit._peaks)[:4] + sorted(others, key=lambda x: -np.nan_to_num(value(x)))[:4]
        if quantity.name in names:
            index = names.index(quantity.name)
            ends = [self._push(lambda x: sign * x[..., index], x) for x in starts]
            reached = self._best(quantity, [(sign * x[index], arrived) for x, arrived in ends])
            wall = max(sign * self.low[index], sign * self.high[index])
            # The likelihood is level long before a fraction's wall, and the search may stop anywhere on that plain.
            return sign * (np.inf if reached > wall - (10 if quantity.span.high == 1 else 1e-3) else reached)
        if fit.model == "limited" and quantity.name == "mean":
            return np.inf if sign > 0 or not self.inside(fit._edges) else self._refuse(quantity)
        if fit.model == "limited" and quantity.fraction and self.free[0]:
            # A B-life is infinite unless the fraction that can fail exceeds it.
            share, percent = parameter(fit.family, "fraction"), quantity.fraction
            if share.span.unlink(self.furthest(share, -sign)) <= percent:
                return np.inf
            starts.append(self._push(lambda x: -sign * x[..., 0], self.top)[0])
        heights = [float(value(x)) for x in starts]
        if np.inf in heights or max(heights) == -np.inf:
            return sign * max(heights)
        ends = [self._push(value, x) for x, height in zip(starts, heights, strict=True) if height > -np.inf]
        found = [(float(value(x)), arrived) for x, arrived in ends]
        reached = self._best(quantity, found)
        for (x, _), (height, _) in zip(ends, found, strict=True):
            # Still gaining as a scale passes its wall: the quantity has no bound.
            walled = np.sign(x - self.top) * (abs(x - self.top) > 199)
            if height == reached and walled.any() and value(x + 50 * walled) > reached + 1:
                return sign * np.inf
        return sign * reached

    def _best(self, quantity: Quantity, found: list[tuple[float, bool]]) -> float:
        best = max(height for height, _ in found)
        if best < np.inf and not any(arrived and height > best - 1e-3 for height, arrived in found):
            self._refuse(quantity)
        return best

    def _refuse(self, quantity: Quantity) -> NoReturn:
        raise NoEstimateError(
            f"No trustworthy interval for {quantity.name}: the {self.fit.model} likelihood is too flat or too ragged "
            "to follow to its end. Fit a simpler model, fix a parameter, or use sample_mixture."
        )

    def _push(self, function: Function, start: Floats) -> tuple[Floats, bool]:
        """The point of the region, near `start`, at which `function` is greatest, and whether the search ended."""
        best, size = start, int(self.free.sum())
        moves = np.eye(start.size)[self.free] * self.scale[:, None]
        probes = 1e-5 * np.vstack([np.zeros(start.size), moves, -moves])
        unit = float(np.linalg.norm(function(start + probes[1 : size + 1]) - function(start))) / 1e-5
        unit = unit if 1e-9 < unit < np.inf else 1.0

        def objective(u: Floats) -> tuple[float, Floats]:
            heights = np.nan_to_num(function(best + u @ moves + probes), posinf=1e4, neginf=-1e4) / unit
            return -heights[0], (heights[size + 1 :] - heights[1 : size + 1]) / 2e-5

        def slope(u: Floats) -> Floats:
            return np.nan_to_num(moves @ self._derivatives(tuple(best + u @ moves))[1]) / self.depth

        # Short legs, each within a box, keep the search from leaping to a mode collapsed on one failure.
        leg = 2.0
        for _ in range(40):
            room = [(wall - best)[self.free] / self.scale for wall in (self.low, self.high)]
            result = optimize.minimize(
                objective,
                np.zeros(size),
                jac=True,
                method="SLSQP",
                bounds=optimize.Bounds(np.clip(room[0], -leg, 0), np.clip(room[1], 0, leg)),
                constraints={"type": "ineq", "fun": lambda u: self.margin(best + u @ moves), "jac": slope},  # noqa: B023
                options={"ftol": 1e-9, "maxiter": 40},
            )
            x = best + result.x @ moves
            gain = float(function(x) - function(best)) / unit
            if self.margin(x) < -1e-5 or not gain > -1e-4:
                leg /= 4
                if leg < 1e-3:
                    break
                continue
            best, cramped = x, abs(result.x).max() > 0.999 * leg
            if gain == np.inf or (result.success and (not cramped or gain < 1e-6)):
                return best, True
            leg *= 2 if cramped else 1
        return best, False
