"""Importance sampling: find a posterior's peaks, draw around them, and refit the proposal to its weighted draws."""

import numpy as np

from reliab_utils._statistics.data.merging import failure_ages, failures_between
from reliab_utils._statistics.errors import NoEstimateError
from reliab_utils._statistics.results import Floats

from .problem import Problem, Target
from .proposal import Proposal, effective_size, normalised, resample

FROM_PRIOR = 0.07  # this share of the draws puts a ceiling on the importance weights
IDLE = 1.5  # the coordinates of a steep mode that lies beyond the data
STEP = 2e-4  # of the central differences
LENGTHS = np.array([0, 0.01, 0.1, 0.4, 1, 2])  # the multiples of a Newton step that are tried


class Sampler:
    """Draws for one target. Most come from a `fitted` proposal, and the rest from places that it may have missed."""

    def __init__(self, target: Target, smaller: "Sampler | None", effort: int, rng: np.random.Generator) -> None:
        """`smaller` is the sampler for one mode fewer, and `effort` is about the number of draws that will be made."""
        self.target, self.rng = target, rng
        self.reserve: list[tuple[float, Proposal]] = []
        self.pool: list[tuple[Floats, Floats]] = []
        size = int(np.clip(effort * target.modes // 24, 400 * target.modes - 200, 4000))
        starts = _splits(target, size // 100 if smaller else 2, rng)
        if smaller:
            self._use(births := _births(target, smaller.fitted, rng))
            x, log_weights = self.weighted(size)
            heaviest = x[np.argsort(-log_weights)[: size // 120]]
            starts = np.vstack([starts, heaviest, _splits(target, size // 600, rng, idle=True)])
            self.reserve.append((0.25, births))
        peaks = _peaks(target, starts)
        self.reserve.append((0.12, Proposal(peaks.shares, peaks.means, 1.5 * peaks.roots)))
        self._use(peaks)
        # A rival family is often out of the running, so its proposal is refitted only if it turns out to matter.
        for done in range(1, target.modes + 5) if target.family == "weibull" else ():
            x, log_weights = self.weighted(size)
            self.adapt(x, log_weights)
            if done >= target.modes and effective_size(log_weights) > 0.5 * size / target.modes**3:
                break

    def adapt(self, x: Floats, log_weights: Floats) -> None:
        """Refit to these draws and the earlier ones. No single draw may outweigh the rest."""
        weights = np.minimum(normalised(log_weights), 1 / np.sqrt(len(x)))
        self.pool.append((x, weights / weights.sum()))
        x, weights = (np.concatenate(column) for column in zip(*self.pool, strict=True))
        self._use(Proposal.fitted(x, weights, 2 * self.target.modes**2 + 1, self.rng))

    def _use(self, fitted: Proposal) -> None:
        """Each part stands under every naming of the modes, so that a draw's density doesn't depend on the names."""
        sources, maps = [(0.7, fitted), *self.reserve], self.target.renamings[:, None]
        shares = np.concatenate([share * source.shares for share, source in sources])
        means = np.concatenate(maps @ np.vstack([source.means for _, source in sources])[..., None])[..., 0]
        roots = np.concatenate(maps @ np.vstack([source.roots for _, source in sources]))
        self.fitted, self.proposal = fitted, Proposal(np.tile(shares, len(maps)), means, roots)

    def draw(self, count: int) -> Floats:
        """Independent points, each with its modes in order of beta."""
        x, blind = self.proposal.draw(count, self.rng), self.rng.random(count) < FROM_PRIOR
        x[blind] = self.target.draw_prior(int(blind.sum()), self.rng)
        return self.target.ordered(x)

    def log_weights(self, x: Floats) -> Floats:
        """Over draws, the mean of the weights is the marginal likelihood of the coarse data."""
        over_prior = np.exp(self.proposal.log_density(x) - self.target.log_prior(x))
        return self.target.log_likelihood(x) - np.log(FROM_PRIOR + (1 - FROM_PRIOR) * over_prior)

    def weighted(self, count: int) -> tuple[Floats, Floats]:
        x = self.draw(count)
        return x, self.log_weights(x)


def samplers(problem: Problem, most: int, effort: int, rng: np.random.Generator) -> list[Sampler]:
    """One for each number of modes up to `most`, each starting from the last."""
    found: list[Sampler] = []
    for modes in range(1, most + 1):
        found.append(Sampler(Target(problem, modes), found[-1] if found else None, effort, rng))
    return found


def _splits(target: Target, count: int, rng: np.random.Generator, idle: bool = False) -> Floats:
    """Starting points at which each mode roughly fits a run of the failures, with a random share of the survivors.

    With `idle` the last mode takes none of the failures, and lies beyond them all.
    """
    data, modes, tries = target.problem.rough, target.modes, 8 * count
    cuts = np.vstack([np.zeros(tries), np.sort(rng.random((modes - 1, tries)), 0), np.ones(tries)])
    cuts[-2] = 1 - 1e-6 if idle else cuts[-2]
    taken, mean, spread = failures_between(data, cuts)
    units = taken + data.survivors * rng.dirichlet(np.full(modes, 0.3), tries).T
    noise = rng.standard_normal((2, modes, tries)) * (0.3 + 1 / np.sqrt(taken + 1))
    log_beta = np.log(1.28 / np.maximum(spread, 0.1)) + noise[0]
    log_eta = mean + (np.euler_gamma + np.log(units / taken) + noise[1]) / np.exp(log_beta)
    x = np.hstack([np.log(units[:-1] / units[-1]).T, *target.placed(log_beta.T, log_eta.T)])
    if idle:
        x[:, [-1 - modes, -1]] = IDLE
    return x[target.log_density(x).reshape(count, -1).argmax(1) + np.arange(0, tries, 8)]  # the best of each eight


def _births(target: Target, smaller: Proposal, rng: np.random.Generator) -> Proposal:
    """One mode fewer, plus a slight one: the long thin part of a posterior that has a mode to spare."""
    k, size = target.modes, 3 * target.modes - 1
    parent = resample(smaller.shares, 6 * (k - 1), rng).reshape(-1, 6)
    new = np.array([0, k - 1, 2 * k - 1])
    old = np.delete(np.arange(size), new)
    means, roots = np.zeros((*parent.shape, size)), np.zeros((*parent.shape, size, size))
    means[..., old], roots[..., old[:, None], old] = smaller.means[parent], smaller.roots[parent]
    # The new mode holds from under one unit to a good share of them, and lies anywhere or among the failures.
    y, failures = failure_ages(target.problem.rough)
    near, lone = target.placed(y, y)[1], -np.log(target.problem.data.units)
    centre, width = np.average(near, weights=failures**0.5), np.sqrt(np.cov(near, aweights=failures**0.5, ddof=0))
    means[..., new] = [(odds, *at) for odds in (lone - 1.5, lone + 1.5, lone / 3) for at in ((0, 0), (0.7, centre))]
    roots[..., new, new] = [(odds, 1.4, eta) for odds in (2.5, 1.3, 1.5) for eta in (1.4, width + 0.05)]
    return Proposal(np.ones(parent.size), np.concatenate(means), np.concatenate(roots))


def _peaks(target: Target, x: Floats) -> Proposal:
    """Climb from all the starts at once, and give each peak a part that has its curvature (Laplace's approximation).

    The tops need not be exact, so a climb ends when it gains little or can't catch up with the best.
    """
    size = x.shape[1]
    axes, (i, j) = np.eye(size), np.triu_indices(size, 1)
    stencil = STEP * np.vstack([axes, axes[i] + axes[j], -axes, -axes[i] - axes[j]])
    height, roots, rising = target.log_density(x), np.tile(axes, (len(x), 1, 1)), np.arange(len(x))
    free = x != IDLE  # an idle mode stays put: it lies on a plain that is lower than the peaks, but may be far wider
    for _ in range(60):
        rises = target.log_density(x[rising, None] + stencil * free[rising, None]) - height[rising, None]
        up, down = np.hsplit(np.where(abs(rises) < 1e100, rises, 0), 2)
        bend, hessian = (up + down) / STEP**2, np.zeros((rising.size, size, size))
        hessian[:, j, i] = (bend[:, size:] - bend[:, i] - bend[:, j]) / 2  # eigh reads only the lower triangle
        curvature, directions = np.linalg.eigh(hessian + bend[:, :size, None] * axes)
        # The symmetric root, because rounding may flip an eigenvector, and with it every draw.
        roots[rising] = root = directions / np.sqrt(abs(curvature).clip(0.3))[:, None] @ directions.swapaxes(1, 2)
        step = np.einsum("nij,nkj,nk->ni", root, root, (up - down)[:, :size] / (2 * STEP))
        step *= free[rising]
        trials = x[rising, None] + LENGTHS[:, None] * (step / np.maximum(abs(step).max(1, keepdims=True), 1))[:, None]
        reached = target.log_density(trials)
        gain = reached.max(1) - height[rising]
        x[rising], height[rising] = trials[np.arange(rising.size), reached.argmax(1)], reached.max(1)
        if not (rising := rising[(gain > 0.03) & (height[rising] + 30 * gain > height.max() - 8)]).size:
            break
    if height.max() == -np.inf:
        raise NoEstimateError(
            "The data are all but impossible everywhere within the prior's limits. "
            "Widen them with ModePrior, and check that its eta is in the data's unit of time."
        )
    log_mass, order = height + np.linalg.slogdet(roots)[1], np.argsort(-height)
    distinct = np.diff(height[order], prepend=np.inf) < -0.05
    kept = order[distinct & (height[order] >= height.max() - 15)][: 2 * target.modes]
    return Proposal(normalised(log_mass[kept] / 2), x[kept], roots[kept])
