"""Independent emcee ensembles, and the diagnostics that compare them."""

from collections.abc import Iterator
from typing import Any

import emcee
import numpy as np
from arviz_stats.base import array_stats

from .._results import Floats
from .guide import Guide, guides
from .mode_density import Likelihood, Problem, Space
from .tempering import normalised, resample

ENSEMBLES, WALKERS, TRIES = 4, 100, 6
MOST_R_HAT, LEAST_EFFECTIVE = 1.01, 400


def run_ensembles(problem: Problem, space: Space, seed: int, max_steps: int) -> Iterator[Floats]:
    """Ever longer runs, as (ensemble, draw, coordinate). The ensembles share nothing but the data and the prior.

    Each ensemble is one chain: its walkers' paths end to end, so that a slow walker counts as autocorrelation.
    """
    samplers = [_ensemble(problem, space, np.random.default_rng([seed, space.modes, i])) for i in range(ENSEMBLES)]
    done, steps = 0, min(12, max_steps)
    while done < max_steps:
        for sampler, state in samplers:
            sampler.run_mcmc(None if done else state, steps - done, skip_initial_state_check=True)
        paths = [sampler.get_chain(discard=steps // 4, thin=max(steps // 75, 1)) for sampler, _ in samplers]
        yield np.array(paths).swapaxes(1, 2).reshape(ENSEMBLES, -1, space.size)
        done, steps = steps, min(2 * steps, max_steps)


def _ensemble(problem: Problem, space: Space, rng: np.random.Generator) -> tuple[Any, Any]:
    guide = guides(problem, space.modes, 1500 * 2**space.modes, rng)[-1]
    points, log_weights, _ = guide.weighted(problem, 1000 * space.modes, rng)
    start = points[resample(normalised(log_weights), WALKERS, rng)]

    def log_posterior(x: Floats, likelihood: Likelihood = problem.exact) -> Floats:
        return np.add(*space.densities(x, likelihood))

    def tour(x: Floats, _: object) -> tuple[Floats, Floats]:
        """Several Metropolis moves on the coarse data, as one proposal that emcee judges on the real data."""
        x, first = x.copy(), log_posterior(x, problem.rough)
        height = first.copy()
        for _ in range(TRIES):
            trial, factor = _leap(guide, x, rng) if rng.random() < 0.75 else (x + guide.proposal.steps(len(x), rng), 0)
            reached = log_posterior(trial, problem.rough)
            taken = reached - height + factor > -rng.exponential(size=len(x))
            x[taken], height[taken] = trial[taken], reached[taken]
        return x, first - height

    moves = [(emcee.moves.MHMove(tour), 0.9), (emcee.moves.StretchMove(), 0.1)]
    sampler = emcee.EnsembleSampler(WALKERS, space.size, log_posterior, moves=moves, vectorize=True)
    stream = np.random.RandomState(rng.integers(2**32)).get_state()  # emcee takes only the legacy generator
    return sampler, emcee.State(start, random_state=stream)


def _leap(guide: Guide, x: Floats, rng: np.random.Generator) -> tuple[Floats, Floats]:
    """To anywhere in the posterior, which is how a walker changes peak. Gives the log Hastings factor too."""
    trial = guide.draw(len(x), rng)
    both = np.vstack([x, trial])
    here, there = (guide.over_prior(both) + guide.space.log_prior(both)).reshape(2, -1)
    return trial, np.where(np.isnan(there), -np.inf, here - there)


def diagnose(chains: Floats) -> tuple[float, float]:
    """Rank-normalised split R-hat, and the lesser of the bulk and tail effective sample sizes."""
    axes = {"chain_axis": 0, "draw_axis": 1}
    r_hat = float(array_stats.rhat(chains, **axes))
    bulk = float(array_stats.ess(chains, method="bulk", **axes))
    tail = float(array_stats.ess(chains, method="tail", prob=(0.05, 0.95), **axes))
    return (r_hat, min(bulk, tail)) if np.isfinite(r_hat + bulk + tail) else (np.inf, 0.0)
