"""The top of a likelihood, and the curvature there."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np

from reliab_utils._statistics.errors import NoEstimateError
from reliab_utils._statistics.results import Floats

from .differences import Derivatives, differences
from .planes import Plane, directions
from .surface import Surface

STEP = 1e-3  # in standard errors, for the derivatives of a function of the parameters
SHORTEST_STEP = 1e-7  # as a share of the point's size: any shorter, and rounding swamps the difference
SHRINKAGES = (1, 1e-2, 1e-4)  # near the edge of the domain, a full step falls outside


class Maximum:
    """A surface's maximum `x`, on the `planes` of its fixed parameters.

    `basis` spans the directions that are free. `covariance` is the inverse of the observed information within them.
    """

    def __init__(self, surface: Surface, x: Floats, planes: Sequence[Plane]) -> None:
        self.surface = surface
        self.x = x
        self.planes = list(planes)
        self.value, _, hessian = surface.derivatives(x)
        self.basis = directions(planes, x.size)
        information = -self.basis.T @ hessian @ self.basis
        self.covariance = self.basis @ _inverse(information) @ self.basis.T
        variances, self._axes = np.linalg.eigh(self.covariance)
        self._lengths = np.maximum(STEP * np.sqrt(abs(variances)), SHORTEST_STEP * (1 + abs(x).max()))

    def covariance_root(self) -> Floats:
        """Independent moves of one standard error, in columns, which span the free directions."""
        return self.basis @ np.linalg.cholesky(self.basis.T @ self.covariance @ self.basis)

    def slopes(self, function: Callable[..., Floats], x: Floats) -> Derivatives:
        """The derivatives, in the surface's coordinates, of a function of the parameters."""

        def on_surface(points: Floats) -> Floats:
            return function(*self.surface.params(points))

        for shrinkage in SHRINKAGES:
            value, gradient, hessian = differences(on_surface, x, self._axes, shrinkage * self._lengths)
            if np.isfinite(hessian).all():
                break
        return value, gradient, hessian


def _inverse(information: Floats) -> Floats:
    if np.isfinite(information).all() and np.linalg.slogdet(information).sign:
        covariance = np.linalg.inv(information).astype(float)
        if np.isfinite(covariance).all():
            return covariance
    raise NoEstimateError(
        "The likelihood is level in some direction at this fit, so the data don't pin its parameters down and no "
        "bound can be given. Fit a simpler model, or fix a parameter from experience."
    )
