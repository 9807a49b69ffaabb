"""Independent ensembles of Markov chains, and the diagnostics that compare them."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from arviz_stats.base import array_stats

from reliab_utils._statistics.data.life_data import Mask
from reliab_utils._statistics.results import Floats

from .importance import Sampler
from .proposal import normalised, resample

ENSEMBLES = 4
WALKERS = 100  # in each
INDEPENDENT_DRAWS = 8  # tried by each walker in one step
STARTING_DRAWS = 1000  # for each mode; the walkers start at some of these, chosen by weight
SHORTEST_MOVE = -2.5  # the logarithm of a random-walk move's least length, as a share of the posterior's spread
# The marks of convergence that Vehtari and others (2021) recommend.
MOST_R_HAT = 1.01
LEAST_EFFECTIVE = 400


def walk(sampler: Sampler) -> Iterator[Floats]:
    """The walkers after each step.

    Several Metropolis moves on the coarse data make one proposal, which is then judged on the data themselves
    (delayed acceptance), so the target is exact.
    """
    target = sampler.target
    draws, log_weights = sampler.weighted(STARTING_DRAWS * target.modes)
    x = draws[resample(normalised(log_weights), WALKERS, sampler.rng)]
    correction = target.correction(x)
    while True:
        # A random-walk move before the independence moves and another after them make the whole proposal reversible.
        trial = _random_walk_move(sampler, x)
        trial = _independence_moves(sampler, trial)
        trial = _random_walk_move(sampler, trial)
        trial_correction = target.correction(trial)
        accepted = _metropolis(trial_correction - correction, sampler.rng)
        x = np.where(accepted[:, None], trial, x)
        correction = np.where(accepted, trial_correction, correction)
        yield x


def _metropolis(log_ratio: Floats, rng: np.random.Generator) -> Mask:
    """True with chance exp(log_ratio). Minus an exponential variable is the logarithm of a uniform one."""
    return log_ratio > -rng.exponential(size=log_ratio.size)


def _independence_moves(sampler: Sampler, x: Floats) -> Floats:
    """Moves to independent draws from anywhere in the posterior, which is how a walker changes peak."""
    places = np.vstack([x, sampler.draw(INDEPENDENT_DRAWS * WALKERS)])
    log_weights = sampler.log_weights(places)
    current = np.arange(WALKERS)
    for offered in np.arange(WALKERS, len(places)).reshape(INDEPENDENT_DRAWS, WALKERS):
        accepted = _metropolis(log_weights[offered] - log_weights[current], sampler.rng)
        current = np.where(accepted, offered, current)
    return places[current]


def _random_walk_move(sampler: Sampler, x: Floats) -> Floats:
    """A move of any length, which frees a walker from a place that the proposal seldom reaches."""
    rng = sampler.rng
    directions = sampler.fitted.draw(len(x), rng, centred=True)
    lengths = np.exp(rng.uniform(SHORTEST_MOVE, 0, (len(x), 1)))
    trial = x + directions * lengths
    there, here = sampler.target.log_density(np.array([trial, x]))
    _, betas, _ = sampler.target.params(trial)
    in_order = (np.diff(betas, axis=0) >= 0).all(axis=0)
    accepted = in_order & _metropolis(there - here, rng)
    return np.where(accepted[:, None], trial, x)


def diagnose(draws: Floats) -> tuple[float, float]:
    """Rank-normalised split R-hat, and the lesser of the bulk and tail effective sizes, from (ensemble, step, walker).

    R-hat splits each ensemble into its earlier and later steps, so it sees a drift that all the walkers share. For the
    effective size the walkers' paths lie end to end, so that a slow walker counts as autocorrelation.
    """
    by_step = draws.reshape(len(draws), -1)
    by_walker = draws.swapaxes(1, 2).reshape(len(draws), -1)
    axes = {"chain_axis": 0, "draw_axis": 1}
    r_hat = float(array_stats.rhat(by_step, **axes))
    bulk = float(array_stats.ess(by_walker, method="bulk", **axes))
    tail = float(array_stats.ess(by_walker, method="tail", prob=(0.05, 0.95), **axes))
    if not np.isfinite(r_hat + bulk + tail):
        return np.inf, 0.0
    return r_hat, min(bulk, tail)
