"""The frailty likelihood as a surface, and the search for its maximum.

Its coordinates are the Weibull line's (a, b), and u, which sets the variance. Batches that are alike are no
edge but an ordinary point, u = 0, about which the surface is symmetric. So fits and bounds pass smoothly down to it.
"""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence

import numpy as np
from scipy import special

from reliab_utils._statistics.errors import attempt
from reliab_utils._statistics.fitting.estimate import fit_unimodal
from reliab_utils._statistics.fitting.fitted import Fit
from reliab_utils._statistics.models.families import WEIBULL
from reliab_utils._statistics.models.quantities import Quantity
from reliab_utils._statistics.results import Floats, Numbers, Values
from reliab_utils._statistics.solver.differences import Derivatives, slopes_and_curvatures
from reliab_utils._statistics.solver.newton import Peak
from reliab_utils._statistics.solver.planes import Plane, maximise_on, project
from reliab_utils._statistics.solver.surface import FLATTEST_START, Surface

from .factors import Frailty
from .frailty_likelihood import FrailtyLikelihood
from .quadrature import NO_HISTORY, Quadrature

MOST_STEPS = 60  # of a search. One that has a maximum reaches it in about ten
STEP = 1e-4  # for the derivatives of an intercept, in log b and u
START_VARIANCES = (0.01, 0.1, 1, 5)
STEEPER = 2  # times the plain fit's beta, and at least this beta
CLEARLY_HIGHER = 1e-4  # in log-likelihood: more than two searches for one peak differ by


class FrailtySurface(Surface):
    model: Frailty
    avoids_overflow = True

    def __init__(self, model: Frailty, likelihood: FrailtyLikelihood) -> None:
        super().__init__(model, likelihood.data)
        self.likelihood = likelihood
        self.weibull = likelihood.weibull
        # At about this u, batches differ as much by their factors as by chance.
        self.noticeable_u = 1 / math.sqrt(1 + self.data.failures / likelihood.batches)

    def params(self, x: Floats) -> tuple[Values, ...]:
        return *self.weibull.params(x), self.variance_at(x[..., 2])

    def variance_at(self, u: Numbers) -> Values:
        return self.model.variance(self.model.dispersion_at(u)[0])

    def point(self, params: Mapping[str, float]) -> Floats:
        return np.append(self.weibull.point(params), self.model.u_at(params["variance"]))

    def values(self, x: Floats) -> Floats:
        heights = [self.derivatives(point)[0] for point in x.reshape(-1, 3)]
        return np.reshape(heights, x.shape[:-1])

    def derivatives(self, x: Floats) -> Derivatives:
        a, b, u = x
        dispersion, by_u, by_uu = self.model.dispersion_at(u)
        value, gradient, hessian = self.likelihood.derivatives(self.model, a, b, dispersion)
        chain = np.array([1, 1, by_u])
        hessian = hessian * np.outer(chain, chain)
        hessian[2, 2] += by_uu * gradient[2]
        return value if value < np.inf else np.float64(-np.inf), gradient * chain, hessian

    def value_and_mean_factors(self, x: Floats) -> tuple[float, Floats]:
        """The log-likelihood, and each batch's mean factor given its history, in the order in which they were given."""
        a, b, u = x
        nodes = self.likelihood.given_line(self.model, a, b, self.model.dispersion_at(u)[0])
        return self.likelihood.value(a, b, nodes), nodes.mean(nodes.factor)[self.likelihood.place_of_batch]

    def draw_factors(self, x: Floats, shares: Floats, new_batches: int) -> Floats:
        """A column for each batch, and then each new one: these quantiles of its factor, in an order of its own."""
        a, b, u = x
        dispersion = self.model.dispersion_at(u)[0]
        fitted = self.likelihood.given_line(self.model, a, b, dispersion, is_fine=True).quantiles(shares)
        new = Quadrature(self.model, dispersion, NO_HISTORY, is_fine=True).quantiles(shares).repeat(new_batches, axis=1)
        rng = np.random.default_rng(0)
        return np.hstack([rng.permuted(fitted, axis=0)[:, self.likelihood.place_of_batch], rng.permuted(new, axis=0)])

    def plane(self, quantity: Quantity, value: float) -> Plane | None:
        if quantity.name == "variance":
            return Plane(np.array([0.0, 0.0, 1.0]), self.model.u_at(quantity.span.unlink(value)))
        if quantity.name in WEIBULL.ranges and (plane := self.weibull.plane(quantity, value)):
            return Plane(np.append(plane.normal, 0), plane.offset)
        return None

    def highest_peak(self, independent: Fit, held: Mapping[str, float]) -> Peak:
        """Search from the plain fit, and also from a steeper line with a large variance.

        Batches that differ widely flatten the pooled line, and the likelihood can then have a peak near each.
        """
        starts = np.array([self.point({**independent.params, "variance": each, **held}) for each in START_VARIANCES])
        usual = self.peak_holding(starts[self.values(starts).argmax()], held)
        if "beta" in held or "variance" in held:
            return usual
        beta = STEEPER * max(independent.params["beta"], 1)
        steep_line, _ = attempt(fit_unimodal, WEIBULL, self.data, {"beta": beta})
        if steep_line is None:
            return usual
        steeper = self.peak_holding(self.point({**steep_line.params, "variance": START_VARIANCES[-1], **held}), held)
        return steeper if steeper.value > usual.value + CLEARLY_HIGHER else usual

    def peak_holding(self, near: Floats, held: Mapping[str, float]) -> Peak:
        """The best point with these parameters held, from near a point or else from a safe one."""
        planes = self.planes(held)
        return self.peak_on(planes, project(near, planes, np.eye(3)), near, MOST_STEPS)

    def safe_start(self, x: Floats, planes: Sequence[Plane]) -> Floats:
        on_the_line = [Plane(normal[:2], offset) for normal, offset in planes if not normal[2]]
        line = self.weibull.safe_start(x[:2], on_the_line)
        return super().safe_start(np.append(line, x[2]), planes)

    def restart(self, x: Floats, planes: Sequence[Plane]) -> Floats:
        """By symmetry the surface is level at u = 0, so a search that started there could never leave."""
        on_the_line = [plane for plane in planes if not plane.normal[2]]
        holds_variance = len(on_the_line) < len(planes)
        u = x[2] if holds_variance else max(abs(x[2]), self.noticeable_u / 10)
        return np.append(self.weibull.restart(x[:2], on_the_line), u)

    def peak_where(
        self, quantity: Quantity, value: float, near: Floats, top: Floats, planes: Sequence[Plane]
    ) -> Peak | None:
        """A life or a reliability settles the intercept a, which leaves a search in log b and u.

        If each batch was opened once, the best line may be flat. In log b that edge can't block a step in u.
        """
        holds_eta = any(plane.normal[0] for plane in planes)
        if holds_eta or quantity.name in ("beta", "variance"):
            return None

        def point(free: Floats) -> Floats:
            b = np.exp(free[..., 0])
            u = free[..., 1]
            return np.stack([self._intercept(quantity, value, b, self.variance_at(u)), b, u], axis=-1)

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
            log_hazard = np.log(self.model.hazard_needed(-np.log1p(-quantity.fraction), variance))
        elif quantity.mission:
            length, age = quantity.mission
            log_age = np.log(age + length)
            share_at_start = (age / (age + length)) ** beta
            log_hazard = np.log(self.model.hazard_needed(np.exp(-value), variance, share_at_start))
        else:  # the mean, which is eta times a factor
            log_age = value
            log_hazard = beta * (special.gammaln(1 + 1 / beta) + self.model.log_mean_stretch(1 / beta, variance))
        return beta * (log_age - self.weibull.centre) - log_hazard
