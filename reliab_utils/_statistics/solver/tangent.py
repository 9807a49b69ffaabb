"""A quick way to a likelihood-ratio bound, for a concave surface of two parameters.

The target for the speed of a fit with eight intervals (benchmarks/fits.py) needs it. `Profile` has the sure way.
With late entry the surface need not be concave, so there `Profile` checks the result.

The bound is where a line of equal quantity touches the contour that lies z²/2 below the peak. A convex contour has one
such point on each side, and no others. Newton's method solves for both conditions at once, after Venzon and
Moolgavkar (1988). It works in Python floats, which are quicker than arrays of two.
"""

from __future__ import annotations

import math

import numpy as np

from reliab_utils._statistics.results import Floats

from .maximum import Maximum
from .planes import Plane

MOST_STEPS = 20
SETTLED = 1e-6  # the search ends when its step, and its distance from the contour, are relatively this small
LONGEST_STEP = 2  # in the intercept a
MOST_FLATTENING = 0.7  # the share of the slope b that one step may take away, so that it stays positive


def tangent_point(maximum: Maximum, first: Plane, second: Plane, z: float, ridge: Floats) -> Floats | None:
    """The point of contact, or None if the search doesn't settle.

    `first` and `second` are any two lines of equal quantity. `ridge` is the move that adds one standard error.
    """
    # Those lines all meet in one point or are parallel. So the one through (a, b) runs in the direction
    # (u0 + turn·a, v0 + turn·b).
    p0, q0 = first.normal.tolist()
    p1, q1 = second.normal.tolist()
    turn = p1 * q0 - p0 * q1
    u0 = float(first.offset * q1 - second.offset * q0)
    v0 = float(second.offset * p0 - first.offset * p1)

    to_wald_bound = z * ridge
    damping = max(1, -to_wald_bound[1] / (MOST_FLATTENING * maximum.x[1]))
    a, b = (maximum.x + to_wald_bound / damping).tolist()
    for _ in range(MOST_STEPS):
        height, gradient, hessian = maximum.surface.derivatives(np.array([a, b]))
        by_a, by_b = gradient.tolist()
        (by_aa, by_ab), (_, by_bb) = hessian.tolist()
        u = u0 + turn * a
        v = v0 + turn * b

        # Both of these are zero at the point of contact.
        above_contour = height - maximum.value + z * z / 2
        tilt = by_a * u + by_b * v  # of the surface, along the line of equal quantity
        tilt_by_a = by_aa * u + by_ab * v + turn * by_a
        tilt_by_b = by_ab * u + by_bb * v + turn * by_b

        determinant = by_a * tilt_by_b - by_b * tilt_by_a
        if not 0 < abs(determinant) < math.inf:
            return None
        step_a = (by_b * tilt - tilt_by_b * above_contour) / determinant
        step_b = (tilt_by_a * above_contour - by_a * tilt) / determinant
        damping = max(1, abs(step_a) / LONGEST_STEP, -step_b / (MOST_FLATTENING * b))
        a += step_a / damping
        b += step_b / damping
        if abs(above_contour) < SETTLED * z * z and abs(step_a) < SETTLED and abs(step_b) < SETTLED * b:
            return np.array([a, b])
    return None
