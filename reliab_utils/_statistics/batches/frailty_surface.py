"""The frailty likelihood as a surface to climb.

Its coordinates are the Weibull line's (a, b), and u, whose square is the variance. A variance of zero is then no edge
but an ordinary point, u = 0, about which the surface is symmetric. So fits and bounds pass smoothly down to it.
"""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence

import numpy as np
from scipy import special

from reliab_utils._statistics.batches.gamma_frailty import FRAILTY, hazard_needed, log_mean_stretch
from reliab_utils._statistics.data.life_data import LifeData, pooled
from reliab_utils._statistics.data.merging import merged
from reliab_utils._statistics.models.families import WEIBULL
from reliab_utils._statistics.models.quantities import Quantity
from reliab_utils._statistics.results import Floats, Values, Whole
from reliab_utils._statistics.solver.differences import Derivatives, slopes_and_curvatures
from reliab_utils._statistics.solver.newton import Peak
from reliab_utils._statistics.solver.planes import Plane, maximise_on, project
from reliab_utils._statistics.solver.surface import FLATTEST_START, LocationScaleSurface, Surface

from .frailty_likelihood import FrailtyLikelihood

MOST_ROWS = 100  # a longer batch has its equal rows merged
MOST_STEPS = 60  # of a climb. One that has a top reaches it in about ten
STEP = 1e-4  # for the derivatives of an intercept, in log b and u


def batch_of_row(batches: Sequence[LifeData]) -> Whole:
    """For each row of the pooled batches, the position of its batch."""
    return np.repeat(np.arange(len(batches)), [len(batch) for batch in batches])


class FrailtySurface(Surface):
    avoids_overflow = True

    def __init__(self, batches: Sequence[LifeData]) -> None:
        batches = [merged(batch) if len(batch) > MOST_ROWS else batch for batch in batches]
        super().__init__(FRAILTY, pooled(batches))
        self.batch_of_row = batch_of_row(batches)
        self.weibull = LocationScaleSurface(WEIBULL, self.data)
        self.likelihood = FrailtyLikelihood(self.weibull, self.batch_of_row)
        # At about this u, batches differ as much by their factors as by chance.
        self.noticeable_u = 1 / math.sqrt(1 + self.data.failures / len(batches))

    def params(self, x: Floats) -> tuple[Values, ...]:
        return *self.weibull.params(x), np.square(x[..., 2])

    def point(self, params: Mapping[str, float]) -> Floats:
        return np.append(self.weibull.point(params), math.sqrt(params["variance"]))

    def values(self, x: Floats) -> Floats:
        heights = [self.derivatives(point)[0] for point in x.reshape(-1, 3)]
        return np.reshape(heights, x.shape[:-1])

    def derivatives(self, x: Floats) -> Derivatives:
        a, b, u = x
        value, by_variance, hessian = self.likelihood.derivatives(a, b, u * u)
        chain = np.array([1, 1, 2 * u])
        hessian = hessian * np.outer(chain, chain)
        hessian[2, 2] += 2 * by_variance[2]
        return value if value < np.inf else np.float64(-np.inf), by_variance * chain, hessian

    def plane(self, quantity: Quantity, value: float) -> Plane | None:
        if quantity.name in WEIBULL.ranges and (plane := self.weibull.plane(quantity, value)):
            return Plane(np.append(plane.normal, 0), plane.offset)
        return super().plane(quantity, value)

    def safe_start(self, x: Floats, planes: Sequence[Plane]) -> Floats:
        on_the_line = [Plane(normal[:2], offset) for normal, offset in planes if not normal[2]]
        line = self.weibull.safe_start(x[:2], on_the_line)
        return super().safe_start(np.append(line, x[2]), planes)

    def restart(self, x: Floats, planes: Sequence[Plane]) -> Floats:
        """By symmetry the surface is level at u = 0, so a climb that started there could never leave."""
        on_the_line = [plane for plane in planes if not plane.normal[2]]
        holds_variance = len(on_the_line) < len(planes)
        u = x[2] if holds_variance else max(abs(x[2]), self.noticeable_u)
        return np.append(self.weibull.restart(x[:2], on_the_line), u)

    def peak_where(
        self, quantity: Quantity, value: float, near: Floats, top: Floats, planes: Sequence[Plane]
    ) -> Peak | None:
        """A life or a reliability settles the intercept a, which leaves a climb in log b and u.

        If each batch was opened once, the best line may be flat. In log b that edge can't block a step in u.
        """
        holds_eta = any(plane.normal[0] for plane in planes)
        if holds_eta or quantity.name in ("beta", "variance"):
            return None

        def point(free: Floats) -> Floats:
            b = np.exp(free[..., 0])
            u = free[..., 1]
            return np.stack([self._intercept(quantity, value, b, u * u), b, u], axis=-1)

        def along(free: Floats) -> Derivatives:
            x, per_step, per_step_squared = slopes_and_curvatures(point, free, STEP * np.eye(2))
            height, gradient, hessian = self.derivatives(x)
            jacobian = per_step / STEP
            from_bending = per_step_squared @ gradient / STEP**2
            return height, jacobian @ gradient, jacobian @ hessian @ jacobian.T + from_bending

        remaining = [Plane(normal[1:], np.log(offset) if normal[1] else offset) for normal, offset in planes]
        start = np.array([np.log(near[1]), near[2]])
        peak = maximise_on(along, start, remaining, MOST_STEPS)
        is_flat = peak.x[0] < np.log(FLATTEST_START)
        if not (peak.converged or is_flat):
            # A flatter line keeps every hazard from overflowing, and a small variance makes any value possible.
            gentle = project(np.array([start[0] - 2, start[1] / 100]), remaining, np.eye(2))
            peak = max(peak, maximise_on(along, gentle, remaining, MOST_STEPS), key=lambda each: each.value)
        return peak._replace(x=point(peak.x))

    def _intercept(self, quantity: Quantity, value: float, b: Floats, variance: Floats) -> Floats:
        """The a at which the quantity has this linked value: b·y less the log Weibull hazard needed at some age."""
        beta = b / self.weibull.unit
        if quantity.name == "eta":
            log_age, log_hazard = value, np.zeros_like(b)
        elif quantity.fraction:
            log_age = value
            log_hazard = np.log(hazard_needed(-np.log1p(-quantity.fraction), variance))
        elif quantity.mission:
            length, age = quantity.mission
            log_age = np.log(age + length)
            # With H at the mission's end, and share · H at its start, H · (1 − share / R^variance) is what a new unit
            # would need.
            overall_hazard = np.exp(-value)
            log_share = -beta * np.log1p(np.divide(length, age))
            shortfall = -np.expm1(log_share + variance * overall_hazard)
            log_hazard = np.log(hazard_needed(overall_hazard, variance) / shortfall)
        else:  # the mean, which is eta times a factor
            log_age = value
            log_hazard = beta * (special.gammaln(1 + 1 / beta) + log_mean_stretch(beta, variance))
        return beta * (log_age - self.weibull.centre) - log_hazard
