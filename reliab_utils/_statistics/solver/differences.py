"""Derivatives by central differences, for whatever has no analytic ones.

Each routine calls its function once, with all its points stacked on a new first axis, and expects the values on that
axis too. `x` may itself be a stack of points, in any layout. `moves` holds the steps to take from it, one after
another on its first axis, and the derivatives are per move: divide by a step's length for one per unit.
"""

from __future__ import annotations

import functools
import itertools
from collections.abc import Callable

import numpy as np

from reliab_utils._statistics.results import Floats, Values

# The value, the gradient and the Hessian. For a stack of problems, each has further axes that run over them.
Derivatives = tuple[Values, Floats, Floats]
Function = Callable[[Floats], Floats]

FIRST_STEP = 1e-4  # before anything is known of a log-likelihood's curvature
LONGEST_STEP = 5e-3


def slopes(function: Function, x: Floats, moves: Floats) -> tuple[Values, Floats]:
    """The value at `x`, and the first derivative along each move."""
    count = len(moves)
    values = _evaluate(function, x, moves, _stencil(count)[: 2 * count + 1])
    ahead = values[1 : count + 1]
    behind = values[count + 1 :]
    return values[0], (ahead - behind) / 2


def slopes_and_curvatures(function: Function, x: Floats, moves: Floats, refined: bool = False) -> Derivatives:
    """The value at `x`, and the first and second derivatives along the moves.

    The error falls with the square of a move. If `refined`, double moves are tried too, and but for the mixed
    derivatives it falls with the fourth power (Richardson's extrapolation).
    """
    count = len(moves)
    values = _evaluate(function, x, moves, _stencil(count, refined))
    rises = values[1:] - values[0]
    ahead = rises[:count]
    behind = rises[count : 2 * count]
    gradient = (ahead - behind) / 2
    bends = ahead + behind

    hessian = np.empty((count, *bends.shape))
    row = 2 * count
    for i, j in itertools.combinations(range(count), 2):
        bend_along_both = rises[row] + rises[row + 1]
        hessian[i, j] = hessian[j, i] = (bend_along_both - bends[i] - bends[j]) / 2
        row += 2

    if refined:  # these weights cancel the leading error, which is larger for a double move by a known factor
        far_ahead = rises[row : row + count]
        far_behind = rises[row + count :]
        gradient = (16 * gradient - (far_ahead - far_behind)) / 12
        bends = (16 * bends - (far_ahead + far_behind)) / 12
    for i in range(count):
        hessian[i, i] = bends[i]
    return values[0], gradient, hessian


def differences(function: Function, x: Floats, axes: Floats, lengths: Floats) -> Derivatives:
    """The derivatives at one point in its own coordinates, from a step along each column of the orthonormal `axes`."""
    value, gradient, hessian = slopes_and_curvatures(function, x, (axes * lengths).T, refined=True)
    to_coordinates = axes / lengths
    return float(value), to_coordinates @ gradient, to_coordinates @ hessian @ to_coordinates.T


def numerical_derivatives(log_likelihood: Function, x: Floats) -> Derivatives:
    """Derivatives of a log-likelihood. A first pass finds its ridges, so that the second can step along them."""
    value, gradient, hessian = differences(log_likelihood, x, np.eye(x.size), np.full(x.size, FIRST_STEP))
    if not np.isfinite(hessian).all():
        return value, gradient, hessian
    curvatures, axes = np.linalg.eigh(hessian)
    # The step in standard errors: enough to stand clear of rounding, which grows with the value.
    reach = max(LONGEST_STEP, 1e-3 * abs(value) ** 0.25)
    lengths = reach / np.sqrt(abs(curvatures) + 1e-300)
    return differences(log_likelihood, x, axes, np.minimum(lengths, LONGEST_STEP))


def _evaluate(function: Function, x: Floats, moves: Floats, stencil: Floats) -> Floats:
    offsets = stencil @ moves.reshape(len(moves), -1)
    return function(x + offsets.reshape(len(stencil), *moves.shape[1:]))


@functools.cache
def _stencil(count: int, refined: bool = False) -> Floats:
    """How much of each move leads to each point: none, each ahead, each behind, each pair both ways, and doubles."""
    single = np.eye(count)
    points = [np.zeros(count), *single, *-single]
    for first, second in itertools.combinations(single, 2):
        points += [first + second, -first - second]
    if refined:
        points += [*(2 * single), *(-2 * single)]
    return np.array(points)
