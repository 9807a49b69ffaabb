"""Finding where a posterior lies, before any of it has been drawn: starting points, and the peaks above them."""

from __future__ import annotations

import numpy as np

from reliab_utils._statistics.data.life_data import Mask
from reliab_utils._statistics.data.merging import failure_ages, failures_between
from reliab_utils._statistics.errors import NoEstimateError
from reliab_utils._statistics.multimodal.starts import SPREAD_TIMES_BETA
from reliab_utils._statistics.results import Floats
from reliab_utils._statistics.solver.differences import slopes_and_curvatures

from .problem import Target
from .proposal import Proposal, normalised, resample

IDLE = 1.5  # both coordinates of a steep mode that lies beyond the data
TRIES = 8  # random splits, of which the best makes one start
STEP = 2e-4  # of the central differences
LENGTHS = np.array([0, 0.01, 0.1, 0.4, 1, 2])  # the multiples of a Newton step that are tried
MOST_STEPS = 60
LEAST_CURVATURE = 0.3  # about the prior's own, so that no part is wider than the prior
CATCH_UP_STEPS = 30
# These are in log density.
LEAST_GAIN = 0.03  # a search ends when a step gains less,
OUT_OF_REACH = 8  # or when CATCH_UP_STEPS more like it would still leave it this far below the best
SAME_PEAK = 0.05  # peaks this close in height are one
TOO_LOW = 15  # peaks this far below the best are dropped


def random_splits(target: Target, count: int, rng: np.random.Generator, idle: bool = False) -> Floats:
    """Starting points at which each mode roughly fits a run of the failures, with a random share of the survivors.

    With `idle` the last mode takes none of the failures, and lies beyond them all.
    """
    data = target.problem.rough
    modes = target.modes
    tries = TRIES * count
    inner_cuts = np.sort(rng.random((modes - 1, tries)), axis=0)
    cuts = np.vstack([np.zeros(tries), inner_cuts, np.ones(tries)])
    if idle:
        cuts[-2] = 1 - 1e-6
    failures, mean, spread = failures_between(data, cuts)
    survivor_shares = rng.dirichlet(np.full(modes, 0.3), tries).T  # a concentration under 1 makes them uneven
    units = failures + data.survivors * survivor_shares

    # Match each run's mean and spread in log time, with noise of about the error of doing so.
    beta_noise, eta_noise = rng.standard_normal((2, modes, tries)) * (0.3 + 1 / np.sqrt(failures + 1))
    log_beta = np.log(SPREAD_TIMES_BETA / np.maximum(spread, 0.1)) + beta_noise
    # A Weibull's mean log life is log eta − γ/beta, where γ is Euler's constant. Survivors put eta later still.
    log_eta = mean + (np.euler_gamma + np.log(units / failures) + eta_noise) / np.exp(log_beta)
    ratios = np.log(units[:-1] / units[-1])
    x = np.hstack([ratios.T, *target.coordinates(log_beta.T, log_eta.T)])
    if idle:
        last_beta_and_eta = [-1 - modes, -1]
        x[:, last_beta_and_eta] = IDLE
    best_of_each = target.log_density(x).reshape(count, TRIES).argmax(axis=1)
    return x[best_of_each + np.arange(0, tries, TRIES)]


def with_spare_mode(target: Target, smaller: Proposal, rng: np.random.Generator) -> Proposal:
    """One mode fewer, plus a slight one: the long thin part of a posterior that has a mode to spare."""
    new_means, new_spreads = _slight_modes(target)
    kinds = len(new_means)
    parents = resample(smaller.shares, kinds * (target.modes - 1), rng).reshape(-1, kinds)
    new = np.array([0, target.modes - 1, 2 * target.modes - 1])  # the first mode's weight, beta and eta
    old = np.delete(np.arange(target.size), new)

    means = np.zeros((*parents.shape, target.size))
    means[..., old] = smaller.means[parents]
    means[..., new] = new_means
    roots = np.zeros((*parents.shape, target.size, target.size))
    roots[..., old[:, None], old] = smaller.roots[parents]
    roots[..., new, new] = new_spreads
    return Proposal(np.ones(parents.size), np.concatenate(means), np.concatenate(roots))


def _slight_modes(target: Target) -> tuple[Floats, Floats]:
    """The mean and spread of the weight, beta and eta coordinates, for each kind of mode that the data could hide."""
    log_ages, failures = failure_ages(target.problem.rough)
    _, places = target.coordinates(log_ages, log_ages)
    centre = np.average(places, weights=failures**0.5)
    width = float(np.sqrt(np.cov(places, aweights=failures**0.5, ddof=0)))
    one_unit = -np.log(target.problem.data.units)  # the log odds of a mode that holds one unit

    means: list[tuple[float, float, float]] = []
    spreads = []
    # It holds under one unit, a few, or a good share of them.
    for log_odds, odds_spread in ((one_unit - 1.5, 2.5), (one_unit + 1.5, 1.3), (one_unit / 3, 1.5)):
        means.append((log_odds, 0, 0))  # it lies anywhere
        spreads.append((odds_spread, 1.4, 1.4))
        means.append((log_odds, 0.7, centre))  # or is steep, and lies among the failures
        spreads.append((odds_spread, 1.4, width + 0.05))
    return np.array(means), np.array(spreads)


def around_peaks(target: Target, starts: Floats) -> Proposal:
    """A part for each peak that the starts lead to, with that peak's curvature (Laplace's approximation)."""
    x, heights, roots = _maximise_roughly(target, starts)
    if heights.max() == -np.inf:
        raise NoEstimateError(
            "The data are all but impossible everywhere within the prior's limits. "
            "Widen them with ModePrior, and check that its eta is in the data's unit of time."
        )
    order = np.argsort(-heights)
    is_distinct = np.diff(heights[order], prepend=np.inf) < -SAME_PEAK
    is_high = heights[order] >= heights.max() - TOO_LOW
    kept = order[is_distinct & is_high][: 2 * target.modes]
    log_mass = heights[kept] + np.linalg.slogdet(roots[kept]).logabsdet
    return Proposal(normalised(log_mass / 2), x[kept], roots[kept])  # halved, since the approximation is rough


def _maximise_roughly(target: Target, starts: Floats) -> tuple[Floats, Floats, Floats]:
    """Newton's method from all the starts at once: the tops, their heights, and the roots of their covariances.

    The tops need not be exact, so a search ends when it gains little or can't catch up with the best. The solver's
    `maximise` would take each to full precision, at several times the cost.
    """
    x = starts.copy()
    heights = target.log_density(x)
    roots = np.tile(np.eye(target.size), (len(x), 1, 1))
    free = x != IDLE  # an idle mode stays put: it lies on a plain that is lower than the peaks, but may be far wider
    rising = np.arange(len(x))
    for _ in range(MOST_STEPS):
        gradient, roots[rising] = _local_shape(target, x[rising], heights[rising], free[rising])
        # Newton's step is the covariance, root · rootᵀ, times the gradient. No coordinate may move by more than 1.
        step = np.einsum("nij,nkj,nk->ni", roots[rising], roots[rising], gradient) * free[rising]
        step /= np.maximum(abs(step).max(axis=1, keepdims=True), 1)

        trials = x[rising, None] + LENGTHS[:, None] * step[:, None]
        reached = target.log_density(trials)
        gain = reached.max(axis=1) - heights[rising]
        x[rising] = trials[np.arange(rising.size), reached.argmax(axis=1)]
        heights[rising] = reached.max(axis=1)

        can_catch_up = heights[rising] + CATCH_UP_STEPS * gain > heights.max() - OUT_OF_REACH
        rising = rising[(gain > LEAST_GAIN) & can_catch_up]
        if not rising.size:
            break
    return x, heights, roots


def _local_shape(target: Target, x: Floats, heights: Floats, free: Mask) -> tuple[Floats, Floats]:
    """At each point, the gradient, and the root of the covariance that the curvature implies."""

    def rises(points: Floats) -> Floats:
        rise = target.log_density(points) - heights
        return np.where(abs(rise) < 1e100, rise, 0)  # a step out of the domain tells nothing

    moves = STEP * np.eye(target.size)[:, None] * free
    _, gradient, hessian = slopes_and_curvatures(rises, x, moves)
    curvatures, axes = np.linalg.eigh(hessian.T / STEP**2)
    steepness = np.sqrt(abs(curvatures).clip(LEAST_CURVATURE))
    # The symmetric root, because rounding may flip an eigenvector, and with it every draw.
    roots = axes / steepness[:, None] @ axes.swapaxes(1, 2)
    return gradient.T / STEP, roots
