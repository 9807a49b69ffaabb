"""Newton's method for the maximum of one function, or of a whole stack of functions at once.

In a stack, every array has a last axis that runs over the problems, and each problem takes its own steps.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from reliab_utils._statistics.data.life_data import Mask
from reliab_utils._statistics.results import Floats, Values

from .differences import Derivatives

MOST_STEPS = 500
ROUNDING = 1e-14  # the relative error of a function's value
NOISE = 1e-7  # once the gain promised is this small, a fall of the same size is put down to rounding
SMALL_STEP = 1e4  # in tolerances, as a share of x: the longest Newton step at which a search may have converged
STEEP_RISE = 50  # a step that gains more than this is on the steep side of an exponential
MOST_STALLS = 8  # steps in a row that gain nothing
SHORTEST_STEP = 1e-18  # as a share of Newton's
FLAT = 1e-13  # a curvature below this, with the Hessian scaled to a unit diagonal, is none


class Peak(NamedTuple):
    x: Floats
    value: Values  # a float, or an array for a stack
    converged: Values  # at a point where the function falls away in every direction


def maximise(
    derivatives: Callable[[Floats], Derivatives],
    start: Floats,
    tolerance: float = 1e-9,
    steps: int = MOST_STEPS,
    leave: float = 0,
) -> Peak:
    """Go uphill from `start`, or from each of its columns. The function returns −inf outside its domain.

    This is Newton's method with a backtracking line search: a step that doesn't go uphill is halved and tried again.
    A function that rises for ever towards a limit promises ever smaller gains, but its steps don't shrink.
    Convergence asks for both, so such a search ends near the limit with `converged` false.
    A stack stops when no more than the share `leave` of its problems are still searching.
    """
    if not len(start):
        return Peak(start, derivatives(start)[0], True)
    size = start.shape[1:]
    x = start
    newton = np.zeros(start.shape)  # the full step from x; the first pass takes none, and so evaluates the start
    value = np.full(size, -np.inf)
    promised = np.zeros(size)  # twice the gain that the full step should bring
    step_scale = np.ones(size)
    stalls = np.zeros(size, dtype=int)
    searching = np.ones(size, dtype=bool)
    converged = np.zeros(size, dtype=bool)

    for _ in range(steps):
        step = step_scale * newton
        trial = x + step
        trial_value, gradient, hessian = derivatives(trial)
        rise = trial_value - value
        rounding = ROUNDING * abs(trial_value)
        noise = NOISE + 100 * rounding
        forgiven_fall = noise * (promised < noise)
        all_finite = np.isfinite(trial_value + hessian.sum((0, 1)))
        accepted = searching & (rise >= -forgiven_fall) & all_finite

        next_newton, concave = _newton_step(gradient, hessian, trial, accepted)
        # On the steep side of an exponential a Newton step falls far short: keep doubling while that pays.
        fell_short = (rise > STEEP_RISE) & ((gradient * step).sum(0) > 0)
        next_scale = np.where(fell_short, 2 * step_scale, 1.0)

        x = np.where(accepted, trial, x)
        value = np.where(accepted, trial_value, value)
        newton = np.where(accepted, next_newton, newton)
        promised = np.where(accepted, (gradient * next_newton).sum(0), promised)
        step_scale = np.where(accepted, next_scale, step_scale / 2)
        gained = accepted & (rise >= tolerance + rounding)
        stalls = np.where(gained, 0, stalls + accepted)

        step_is_small = (abs(newton) <= SMALL_STEP * tolerance * (1 + abs(x))).all(0)
        gain_is_small = promised < tolerance + rounding
        converged = converged | (accepted & concave & step_is_small & gain_is_small)
        stuck = (stalls > MOST_STALLS) | (step_scale <= SHORTEST_STEP) | (value == -np.inf)
        searching = searching & ~(converged | stuck)
        if np.count_nonzero(searching) <= leave * searching.size:
            break

    # The last step is so short that it needs no trial.
    top = np.where(converged, x + newton, x)
    height = np.where(converged, value + promised / 2, value)[()]
    return Peak(top, height, converged)


def _newton_step(gradient: Floats, hessian: Floats, x: Floats, wanted: Mask) -> tuple[Floats, Mask]:
    """The step to the top of the quadratic, and whether that is concave.

    Most fits have one or two parameters and are concave, and their speed targets need the closed forms.
    """
    if len(x) == 2:
        by_a, by_b = gradient
        (by_aa, by_ab), (_, by_bb) = hessian
        determinant = by_aa * by_bb - by_ab * by_ab
        step = np.array([by_ab * by_b - by_bb * by_a, by_ab * by_a - by_aa * by_b]) / determinant
        concave = (by_aa < 0) & (determinant > 2 * FLAT * by_aa * by_bb) & np.isfinite(step).all(0)
    else:  # right for one parameter; with three or more, `concave` is false and the general way below takes over
        step = gradient / -hessian[0, 0]
        concave = (hessian[0, 0] < -1e-300) & (len(x) == 1)

    unsolved = wanted & ~concave
    if unsolved.any():
        concave = np.array(concave)
        found, concave[unsolved] = _uphill_step(gradient[..., unsolved].T, hessian[..., unsolved].T, x[..., unsolved].T)
        step[..., unsolved] = found.T
    return step, concave


def _uphill_step(gradient: Floats, hessian: Floats, x: Floats) -> tuple[Floats, Mask]:
    """Newton's step with every curvature taken as downward, so that it leads uphill. Problems are on the first axis.

    Where the function isn't concave the quadratic is a poor guide, so the step is kept to about the size of x.
    """
    unit = 1 / np.sqrt(np.maximum(abs(hessian.diagonal(0, 1, 2)), 1e-150))
    scaled = -hessian * unit[:, None] * unit[..., None]
    curvatures, axes = np.linalg.eigh(scaled)
    along_axes = np.einsum("sk,skj->sj", unit * gradient, axes) / np.maximum(abs(curvatures), FLAT)
    step = unit * np.einsum("skj,sj->sk", axes, along_axes)
    concave = curvatures[:, 0] > FLAT
    longest_allowed = 2 + abs(x).max(axis=1)
    shortening = np.minimum(longest_allowed / (abs(step).max(axis=1) + 1e-300), 1)
    return step * np.where(concave, 1, shortening)[:, None], concave
