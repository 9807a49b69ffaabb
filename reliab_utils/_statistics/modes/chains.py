"""Independent ensembles of Markov chains, and the diagnostics that compare them."""

from collections.abc import Iterator

import numpy as np
from arviz_stats.base import array_stats

from reliab_utils._statistics.data.life_data import Mask
from reliab_utils._statistics.results import Floats

from .importance import Sampler
from .proposal import normalised, resample

ENSEMBLES, WALKERS, LEAPS = 4, 100, 8
MOST_R_HAT, LEAST_EFFECTIVE = 1.01, 400


def walk(sampler: Sampler) -> Iterator[Floats]:
    """The walkers after each step. Several Metropolis moves on the coarse data make one proposal, which is then
    judged on the data themselves (delayed acceptance), so the target is exact."""
    target, rng = sampler.target, sampler.rng

    def accepted(log_ratio: Floats) -> Mask:
        return log_ratio > -rng.exponential(size=WALKERS)

    x, log_weights = sampler.weighted(1000 * target.modes)
    x = x[resample(normalised(log_weights), WALKERS, rng)]
    correction = target.correction(x)
    while True:
        trial = _stepped(sampler, x)
        # Leaps to anywhere in the posterior, which is how a walker changes peak.
        places = np.vstack([trial, sampler.draw(LEAPS * WALKERS)])
        log_weights, at = sampler.log_weights(places), np.arange(WALKERS)
        for leap in np.arange(WALKERS, len(places)).reshape(LEAPS, WALKERS):
            at = np.where(accepted(log_weights[leap] - log_weights[at]), leap, at)
        trial = _stepped(sampler, places[at])  # as at the start, so that the proposal is reversible
        taken = accepted((found := target.correction(trial)) - correction)
        x, correction = np.where(taken[:, None], trial, x), np.where(taken, found, correction)
        yield x


def _stepped(sampler: Sampler, x: Floats) -> Floats:
    """A random-walk move of any length, which frees a walker from a place that leaps seldom reach."""
    target, rng = sampler.target, sampler.rng
    trial = x + sampler.fitted.draw(len(x), rng, centred=True) * np.exp(rng.uniform(-2.5, 0, (len(x), 1)))
    there, here = target.log_density(np.array([trial, x]))
    in_order = (np.diff(target.params(trial)[1], axis=0) >= 0).all(0)
    return np.where((in_order & (there - here > -rng.exponential(size=len(x))))[:, None], trial, x)


def diagnose(draws: Floats) -> tuple[float, float]:
    """Rank-normalised split R-hat, and the lesser of the bulk and tail effective sizes, from (ensemble, step, walker).

    R-hat splits each ensemble into its earlier and later steps, so it sees a drift that all the walkers share. For the
    effective size the walkers' paths lie end to end, so that a slow walker counts as autocorrelation.
    """
    by_step, by_walker = draws.reshape(len(draws), -1), draws.swapaxes(1, 2).reshape(len(draws), -1)
    axes = {"chain_axis": 0, "draw_axis": 1}
    r_hat = float(array_stats.rhat(by_step, **axes))
    bulk = float(array_stats.ess(by_walker, method="bulk", **axes))
    tail = float(array_stats.ess(by_walker, method="tail", prob=(0.05, 0.95), **axes))
    return (r_hat, min(bulk, tail)) if np.isfinite(r_hat + bulk + tail) else (np.inf, 0.0)
