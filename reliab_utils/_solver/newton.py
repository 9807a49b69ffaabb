"""Newton's method for a maximum, and numerical derivatives for the functions that have no analytic ones."""

import functools
import itertools
import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from .._results import Floats

Derivatives = tuple[float, Floats, Floats]  # value, gradient, Hessian


class Peak(NamedTuple):
    x: Floats
    value: float
    converged: bool  # at a point where the function falls away in every direction


def climb(derivatives: Callable[[Floats], Derivatives], start: Floats, steps: int = 200) -> Peak:
    """Go uphill from `start`. The function returns −inf outside its domain.

    A function that rises for ever towards a limit promises ever smaller gains, but its steps don't shrink.
    Convergence asks for both, so such a climb ends near the limit with `converged` false.
    """
    x, (value, gradient, hessian) = start, derivatives(start)
    stalls = 0
    for _ in range(steps if x.size else 0):
        if not math.isfinite(value + hessian.sum()):
            break
        step, concave = _newton_step(gradient, hessian)
        gain, noise = float(gradient @ step), 1e-9 + 1e-14 * abs(value)
        if concave and gain < noise and (abs(step) <= 1e-5 * (1 + abs(x))).all():
            return Peak(x + step, value + gain / 2, True)
        if not concave:
            step *= min(1.0, (2 + abs(x).max()) / (abs(step).max() + 1e-300))
        for _ in range(60):
            trial = derivatives(x + step)
            if trial[0] >= value - (100 * noise if gain < 100 * noise else 0) and math.isfinite(trial[2].sum()):
                break
            step = step / 2
        else:
            break
        # On the steep side of an exponential a Newton step falls far short: keep doubling while that pays.
        while trial[0] - value > 50 and trial[1] @ step > 0 and (further := derivatives(x + 2 * step))[0] > trial[0]:
            step, trial = 2 * step, further
        stalls = stalls + 1 if trial[0] - value < noise else 0
        x, (value, gradient, hessian) = x + step, trial
        if stalls > 8:
            break
    return Peak(x, value, not x.size)


def _newton_step(gradient: Floats, hessian: Floats) -> tuple[Floats, bool]:
    """The step, made to point uphill where the function is not concave, and whether it is concave."""
    if gradient.size == 1:
        curvature = -hessian[0, 0]
        return gradient / max(abs(curvature), 1e-300), bool(curvature > 0)
    unit = 1 / np.sqrt(np.maximum(abs(hessian.diagonal()), 1e-150))
    curvatures, axes = np.linalg.eigh(-hessian * unit * unit[:, None])
    step = unit * (axes @ ((unit * gradient) @ axes / np.maximum(abs(curvatures), 1e-13)))
    return step, bool(curvatures[0] > 1e-13)


@functools.cache
def _stencil(size: int) -> Floats:
    axes = np.eye(size)
    pairs = [axes[i] + axes[j] for i, j in itertools.combinations(range(size), 2)]
    return np.array([np.zeros(size), *axes, *-axes, *2 * axes, *-2 * axes, *pairs, *(-pair for pair in pairs)])


def differences(function: Callable[[Floats], Floats], x: Floats, axes: Floats, lengths: Floats) -> Derivatives:
    """Central differences, with a step of each length along each column of the orthonormal `axes`.

    `function` takes many points at once, one in each row.
    """
    k = x.size
    values = function(x + _stencil(k) @ (axes * lengths).T)
    rise = values[1:] - values[0]
    up, down, up2, down2 = rise[: 4 * k].reshape(4, k)
    gradient = (8 * (up - down) - (up2 - down2)) / 12
    hessian = np.diag((16 * (up + down) - (up2 + down2)) / 12)
    i, j = np.triu_indices(k, 1)
    hessian[i, j] = hessian[j, i] = (rise[4 * k :].reshape(2, -1).sum(0) - (up + down)[i] - (up + down)[j]) / 2
    back = axes / lengths
    return float(values[0]), back @ gradient, back @ hessian @ back.T


def numerical_derivatives(function: Callable[[Floats], Floats], x: Floats) -> Derivatives:
    """Derivatives of a log-likelihood. A first pass finds its ridges, so that the second can step along them."""
    rough = differences(function, x, np.eye(x.size), np.full(x.size, 1e-4))
    if not np.isfinite(rough[2]).all():
        return rough
    curvatures, axes = np.linalg.eigh(rough[2])
    reach = max(5e-3, 1e-3 * abs(rough[0]) ** 0.25)  # in standard errors: enough to stand clear of rounding
    return differences(function, x, axes, np.minimum(reach / np.sqrt(abs(curvatures) + 1e-300), 5e-3))
