"""Newton's method for the maximum of one function or a batch, and numerical derivatives where none are analytic."""

import functools
import itertools
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from reliab_utils._statistics.data.life_data import Mask
from reliab_utils._statistics.results import Floats, Values

# The value, the gradient and the Hessian. In a batch, each has a last axis that runs over the problems.
Derivatives = tuple[Values, Floats, Floats]


class Peak(NamedTuple):
    x: Floats
    value: Values  # a float, or an array for a batch
    converged: Values  # at a point where the function falls away in every direction


def climb(
    derivatives: Callable[[Floats], Derivatives],
    start: Floats,
    tolerance: float = 1e-9,
    steps: int = 500,
    leave: float = 0,
) -> Peak:
    """Go uphill from `start`, or from each of its columns. The function returns −inf outside its domain.

    A function that rises for ever towards a limit promises ever smaller gains, but its steps don't shrink.
    Convergence asks for both, so such a climb ends near the limit with `converged` false.
    A batch stops when no more than the share `leave` of its problems are still climbing.
    """
    if not len(start):
        return Peak(start, derivatives(start)[0], True)
    x, newton, gain = start, np.zeros(start.shape), np.zeros(start.shape[1:])[()]
    value, scale, stalls, going, converged = gain - np.inf, gain + 1, gain, gain == 0, gain != 0
    for _ in range(steps):
        step = scale * newton
        trial, gradient, hessian = derivatives(x + step)
        rise, rounding = trial - value, 1e-14 * abs(trial)
        forgiven = (1e-7 + 100 * rounding) * (gain < 1e-7 + 100 * rounding)
        uphill = going & (rise >= -forgiven) & np.isfinite(trial + hessian.sum((0, 1)))
        fresh, concave = _newton_step(gradient, hessian, x + step, uphill)
        # On the steep side of an exponential a Newton step falls far short: keep doubling while that pays.
        short = (rise > 50) & ((gradient * step).sum(0) > 0)
        new = x + step, trial, fresh, (gradient * fresh).sum(0), 1 + short * (2 * scale - 1)
        old = x, value, newton, gain, scale / 2
        x, value, newton, gain, scale = (
            new if uphill.all() else (np.where(uphill, *pair) for pair in zip(new, old, strict=True))
        )
        stalls = (stalls + uphill) * ~(uphill & (rise >= tolerance + rounding))
        close = (abs(newton) <= 1e4 * tolerance * (1 + abs(x))).all(0)
        converged = converged | (uphill & concave & close & (gain < tolerance + rounding))
        going = going & ~converged & (stalls <= 8) & (scale > 1e-18) & (value > -np.inf)
        if np.count_nonzero(going) <= leave * going.size:
            break
    return Peak(np.where(converged, x + newton, x), np.where(converged, value + gain / 2, value)[()], converged)


def _newton_step(gradient: Floats, hessian: Floats, x: Floats, wanted: Mask) -> tuple[Floats, Mask]:
    """The step, and whether the function is concave. Where it is not, the step is turned uphill and kept short."""
    if len(x) == 2:
        (by_a, by_b), ((aa, ab), (_, bb)) = gradient, hessian
        determinant = aa * bb - ab * ab
        step = np.array([ab * by_b - bb * by_a, ab * by_a - aa * by_b]) / determinant
        concave = (aa < 0) & (determinant > 2e-13 * aa * bb) & np.isfinite(step).all(0)
    else:
        step, concave = gradient / -hessian[0, 0], (hessian[0, 0] < -1e-300) & (len(x) == 1)
    if (hard := wanted & ~concave).any():
        slopes, curves, concave = gradient[..., hard].T, hessian[..., hard].T, np.array(concave)
        unit = 1 / np.sqrt(np.maximum(abs(curves.diagonal(0, 1, 2)), 1e-150))
        curvatures, axes = np.linalg.eigh(-curves * unit[:, None] * unit[..., None])
        along = np.einsum("sk,skj->sj", unit * slopes, axes) / np.maximum(abs(curvatures), 1e-13)
        found = (unit * np.einsum("skj,sj->sk", axes, along)).T
        concave[hard] = curvatures[:, 0] > 1e-13
        reach = np.minimum((2 + abs(x[..., hard]).max(0)) / (abs(found).max(0) + 1e-300), 1)
        step[..., hard] = found * np.where(concave[hard], 1, reach)
    return step, concave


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
