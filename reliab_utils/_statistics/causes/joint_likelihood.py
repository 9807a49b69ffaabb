"""The likelihood of several independent Weibull causes together, with its derivatives.

A failure of one cause between two ages has the probability ∫ h(t)·R(t) dt, where h is that cause's hazard and R is
the whole unit's reliability. The causes' own likelihoods hold all of this but one factor: the chance that the unit
outlasts the other causes, from the start of the interval until it fails. For an exact time that factor is 1.

A point x holds each cause's line (a, b), in the coordinates of that cause's own surface.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np
from scipy import special

from reliab_utils._statistics.data.life_data import LifeData
from reliab_utils._statistics.data.merging import merged
from reliab_utils._statistics.results import Floats, Whole
from reliab_utils._statistics.solver.differences import Derivatives
from reliab_utils._statistics.solver.planes import Plane
from reliab_utils._statistics.solver.surface import LocationScaleSurface

# Tanh-sinh quadrature from 0 to 1. Its nodes crowd towards both ends, where a hazard may be infinite or very steep.
STEPS = np.linspace(-3, 3, 49)
NODES = special.expit(np.pi * np.sinh(STEPS))
WEIGHTS = np.cosh(STEPS) * NODES * (1 - NODES)
LOG_WEIGHTS = np.log(WEIGHTS / WEIGHTS.sum())

BLOCK = 500  # rows at a time, which bounds the memory
CLOSE = 0.1  # in log hazard. Taking rows this close at their mean changes the factor's logarithm by under 0.1%
MOST_LOG_HAZARD = 200  # a cap that keeps squares of hazards finite


def place_of(cause: int) -> slice:
    """Where a cause's two coordinates lie in a point."""
    return slice(2 * cause, 2 * cause + 2)


class JointLikelihood:
    def __init__(self, surfaces: Sequence[LocationScaleSurface], steepest: float) -> None:
        """`steepest` is about the greatest of the causes' shapes."""
        self.surfaces = surfaces
        self.centres = np.array([surface.centre for surface in surfaces])[:, None, None]
        self.units = np.array([surface.unit for surface in surfaces])[:, None, None]
        self.inspected: list[tuple[int, LifeData]] = []  # blocks of one cause's failures between two ages
        for cause, surface in enumerate(surfaces):
            if surface.data.is_inspected.any():
                rows = _distinct_intervals(surface.data, steepest)
                blocks = np.array_split(np.arange(len(rows)), math.ceil(len(rows) / BLOCK))
                self.inspected += [(cause, rows.select(block)) for block in blocks]

    def lifted(self, cause: int, plane: Plane) -> Plane:
        """A plane of one cause's surface, in the coordinates of them all."""
        normal = np.zeros(2 * len(self.surfaces))
        normal[place_of(cause)] = plane.normal
        return Plane(normal, plane.offset)

    def derivatives(self, x: Floats, weights: Floats | None = None) -> Derivatives:
        """With `weights`, each cause's own log-likelihood is multiplied by its weight, and the rest by the least."""
        weights = np.ones(len(self.surfaces)) if weights is None else weights
        value = 0.0
        gradient = np.zeros(x.size)
        hessian = np.zeros((x.size, x.size))
        for cause, (surface, weight) in enumerate(zip(self.surfaces, weights, strict=True)):
            place = place_of(cause)
            own_value, own_gradient, own_hessian = surface.derivatives(x[place])
            value += weight * own_value
            gradient[place] = weight * own_gradient
            hessian[place, place] = weight * own_hessian
        for cause, rows in self.inspected:
            shared_value, shared_gradient, shared_hessian = self._outlasting_others(x, cause, rows)
            value += weights.min() * shared_value
            gradient += weights.min() * shared_gradient
            hessian += weights.min() * shared_hessian
        return value if math.isfinite(value) else -math.inf, gradient, hessian

    def _outlasting_others(self, x: Floats, cause: int, rows: LifeData) -> Derivatives:
        """The log chance that no other cause strikes first, averaged over the ages at which this one may have struck.

        That is the log of the integral with all the causes, less that with this cause alone. Arrays run over the
        causes, the rows and the ages.
        """
        at_start = self._hazards(x, np.log(rows.last_alive)[:, None])
        log_ages = self._ages_of_failure(x, cause, rows)
        gained = self._hazards(x, log_ages) - at_start

        # The derivatives of the log density at each age, but for terms that are the same in both integrals.
        slopes = np.stack([gained[0], -gained[1]], axis=1)
        slopes[cause, 1] += (log_ages - self.centres[cause]) / self.units[cause]
        by_others = np.delete(gained[0], cause, axis=0).sum(axis=0)
        log_chance = np.logaddexp.reduce(LOG_WEIGHTS - by_others, axis=1, keepdims=True)

        shares = np.exp(LOG_WEIGHTS - by_others - log_chance)
        gradient, hessian = _of_log_integral(slopes, gained, shares, rows.count)
        own_shares = np.broadcast_to(np.exp(LOG_WEIGHTS), shares.shape)
        own_gradient, own_hessian = _of_log_integral(slopes[[cause]], gained[:, [cause]], own_shares, rows.count)
        place = place_of(cause)
        gradient[place] -= own_gradient
        hessian[place, place] -= own_hessian
        return rows.count @ log_chance[:, 0], gradient, hessian

    def _hazards(self, x: Floats, log_ages: Floats) -> Floats:
        """Each cause's cumulative hazard at these ages, and the same times y and times y²."""
        a, b = x.reshape(-1, 2).T[..., None, None]
        y = (log_ages - self.centres) / self.units
        hazard = np.exp(np.minimum(b * y - a, MOST_LOG_HAZARD))
        y = np.where(hazard > 0, y, 0)  # at age zero y is infinite
        return np.array([hazard, hazard * y, hazard * y * y])

    def _ages_of_failure(self, x: Floats, cause: int, rows: LifeData) -> Floats:
        """In each row's interval, the log ages by which this cause alone has the share `NODES` of its failures."""
        surface = self.surfaces[cause]
        a, b = x[place_of(cause)]
        y_start = surface.y(rows.last_alive[:, None])
        y_end = surface.y(rows.upper[:, None])
        at_start = np.exp(b * y_start - a)
        chance = -np.expm1(at_start - np.exp(b * y_end - a))
        y = (np.log(at_start - np.log1p(-NODES * chance)) + a) / b
        return surface.centre + surface.unit * np.clip(y, y_start, y_end)


def _distinct_intervals(data: LifeData, steepest: float) -> LifeData:
    """The failures between two ages, with equal rows as one. If that leaves very many, so are close ones."""
    found = data.is_inspected
    rows = merged(LifeData(data.last_alive[found], data.upper[found], data.count[found]))
    return merged(rows, CLOSE / steepest) if len(rows) > BLOCK else rows


def _of_log_integral(slopes: Floats, gained: Floats, shares: Floats, count: Whole) -> tuple[Floats, Floats]:
    """The gradient and Hessian of the log of an integral, from those of the log of its integrand.

    With each age weighted by its share of the integral, the gradient is the mean gradient, and the Hessian is the mean
    Hessian plus the gradient's covariance.
    """
    slopes = slopes.reshape(-1, *shares.shape)
    weights = (count[:, None] * shares).ravel()
    means = (slopes * shares).sum(axis=-1)
    deviations = (slopes - means[..., None]).reshape(len(slopes), -1)
    hessian = (deviations * weights) @ deviations.T
    sums = gained.reshape(3, -1, weights.size) @ weights
    for cause, (plain, times_y, times_y_squared) in enumerate(sums.T):
        place = place_of(cause)
        hessian[place, place] -= [[plain, -times_y], [-times_y, times_y_squared]]
    return means @ count, hessian
