"""Maximising while parameters or quantities are held, where each such constraint is a plane."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from reliab_utils._statistics.results import Floats

from .differences import Derivatives
from .newton import MOST_STEPS, Peak, maximise


class Plane(NamedTuple):
    """The points x at which normal · x = offset."""

    normal: Floats
    offset: float


def project(x: Floats, planes: Sequence[Plane], metric: Floats) -> Floats:
    """The point on all the planes nearest to `x`, where `metric` is the covariance that measures nearness."""
    if not planes:
        return x
    normals = np.array([plane.normal for plane in planes])
    offsets = np.array([plane.offset for plane in planes])
    multipliers = np.linalg.lstsq(normals @ metric @ normals.T, offsets - normals @ x)[0]
    return x + metric @ normals.T @ multipliers


def directions(planes: Sequence[Plane], size: int) -> Floats:
    """Orthonormal columns that span the movements which the planes allow."""
    if not planes:
        return np.eye(size)
    _, _, axes = np.linalg.svd(np.array([plane.normal for plane in planes]))
    return axes[len(planes) :].T


def maximise_on(
    derivatives: Callable[[Floats], Derivatives], start: Floats, planes: Sequence[Plane], steps: int = MOST_STEPS
) -> Peak:
    """Maximise from a point on the planes without leaving them."""
    if not planes:
        return maximise(derivatives, start, steps=steps)
    basis = directions(planes, start.size)
    origin = project(np.zeros(start.size), planes, np.eye(start.size))  # not from start, which may have lost its digits

    def within_planes(position: Floats) -> Derivatives:
        value, gradient, hessian = derivatives(origin + basis @ position)
        return value, gradient @ basis, basis.T @ hessian @ basis

    peak = maximise(within_planes, start @ basis, steps=steps)
    return peak._replace(x=origin + basis @ peak.x)
