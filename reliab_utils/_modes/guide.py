"""A distribution close to the posterior, for importance sampling and for the walkers' long leaps."""

from typing import NamedTuple

import numpy as np
from scipy import special

from .._results import Floats
from .mode_density import Problem, Space, log_sum
from .mode_surface import failure_ages
from .tempering import Proposal, normalised, resample, temper

BINS = 400


class Birth:
    """One mode fewer, plus a slight mode anywhere: the long thin part of a posterior that has a mode to spare."""

    def __init__(self, problem: Problem, space: Space, smaller: Space, parent: Proposal) -> None:
        self.space, self.smaller, self.parent = space, smaller, parent
        # The new weight is Beta(alpha, rest), as in the prior but with `rest` anything up to the number of units.
        self.rests = np.geomspace(1, problem.data.units + 1, 5)
        # The new eta is anywhere, or else near a failure.
        y, count = failure_ages(problem.rough.data)
        near = np.histogram(np.clip((y - space.low[-1]) / space.span[-1], 0, 1), BINS, (0, 1), weights=count**0.5)[0]
        near = np.convolve(near, [1, 2, 3, 2, 1], "same")
        self.chances = 0.4 / BINS + 0.6 * near / near.sum()

    def draw(self, count: int, rng: np.random.Generator) -> Floats:
        k, old = self.smaller.modes, self.parent.draw(count, rng)
        alpha = self.space.alpha
        odds = np.log(rng.gamma(alpha + 1, size=count) / rng.gamma(rng.choice(self.rests, count)))
        odds -= rng.exponential(size=count) / alpha
        eta = special.logit((rng.choice(BINS, count, p=self.chances) + rng.random(count)) / BINS)
        weights = np.column_stack([self.smaller.log_weights(old).T, odds])
        betas = np.column_stack([old[:, k - 1 : 2 * k - 1], rng.logistic(size=count)])
        etas = np.column_stack([old[:, 2 * k - 1 :], eta])
        weights, betas, etas = (np.take_along_axis(a, betas.argsort(1), 1) for a in (weights, betas, etas))
        x = np.hstack([weights[:, :-1] - weights[:, -1:], betas, etas])
        # A parent outside the ordered region must give a child outside it too, or the density below would be wrong.
        stray = self.smaller.log_prior(old) == -np.inf
        x[stray, k : 2 * k + 1] = betas[stray, ::-1]
        return x

    def over_prior(self, x: Floats) -> Floats:
        """The log of this density over the prior's. Any of the modes may be the new one."""
        k, alpha = self.space.modes, self.space.alpha
        weights, rests, usual = self.space.log_weights(x), self.rests[:, None], (k - 1) * alpha
        terms = []
        for new in range(k):
            kept = np.delete(np.arange(k), new)
            old = np.hstack([(weights[kept[:-1]] - weights[kept[-1]]).T, x[:, k - 1 + kept], x[:, 2 * k - 1 + kept]])
            weight = (rests - usual) * log_sum(weights[kept]) + special.betaln(alpha, usual)
            weight = log_sum(weight - special.betaln(alpha, rests)) - np.log(rests.size)
            cell = np.minimum(special.expit(x[:, 2 * k - 1 + new]) * BINS, BINS - 1).astype(int)
            parent = self.parent.log_density(old) - self.smaller.log_prior(old)
            terms.append(parent + weight + np.log(BINS * self.chances[cell]))
        return log_sum(np.array(terms)) - np.log(k)


class Guide(NamedTuple):
    """Mostly a fitted mixture. The rest is births and the prior, which put a ceiling on the importance weights."""

    space: Space
    proposal: Proposal
    birth: Birth | None

    @property
    def shares(self) -> Floats:
        return np.array([0.72, 0.03, 0.25] if self.birth else [0.97, 0.03])

    def draw(self, count: int, rng: np.random.Generator) -> Floats:
        sources = [source for source in (self.proposal, self.space, self.birth) if source is not None]
        sizes = rng.multinomial(count, self.shares)
        return rng.permutation(np.vstack([s.draw(n, rng) for s, n in zip(sources, sizes, strict=True) if n]))

    def over_prior(self, x: Floats) -> Floats:
        """The log of this density over the prior's; infinite where the prior is zero."""
        prior, ratio = self.space.log_prior(x), np.full(len(x), np.inf)
        if (allowed := prior > -np.inf).any():
            x, prior = x[allowed], prior[allowed]
            terms = [self.proposal.log_density(x) - prior, np.zeros(len(x))]
            terms += [self.birth.over_prior(x)] if self.birth else []
            ratio[allowed] = log_sum(np.array(terms) + np.log(self.shares)[:, None])
        return ratio

    def weighted(self, problem: Problem, count: int, rng: np.random.Generator) -> tuple[Floats, Floats, Floats]:
        """Draws, their log importance weights for the coarse data, and their log-likelihoods."""
        x = self.draw(count, rng)
        loglik = self.space.densities(x, problem.rough)[1]
        return x, loglik - self.over_prior(x), loglik

    def explored(
        self, problem: Problem, x: Floats, log_weights: Floats, count: int, rng: np.random.Generator
    ) -> Floats:
        """Points roughly from the posterior. Short steps spread a heavy draw's copies over the place that it found."""
        capped = np.minimum(normalised(log_weights), 1 / np.sqrt(len(x)))
        x = x[resample(capped / capped.sum(), count, rng)]
        height = np.add(*self.space.densities(x, problem.rough))
        for sweep in range(4 * self.space.modes - 4):
            trial = x + self.proposal.steps(count, rng) if sweep % 4 else self.space.swapped(x, rng)
            reached = np.add(*self.space.densities(trial, problem.rough))
            taken = reached - height > -rng.exponential(size=count)
            x[taken], height[taken] = trial[taken], reached[taken]
        return x

    def refitted(self, points: Floats, rng: np.random.Generator) -> "Guide":
        proposal = Proposal.fitted(points, np.full(len(points), 1 / len(points)), 2 * self.space.modes**2, rng, 8)
        return self._replace(proposal=proposal.widened())


def guides(problem: Problem, most: int, effort: int, rng: np.random.Generator) -> list[Guide]:
    """A guide for each number of modes up to `most`: tempering finds the peaks, and weighted draws refine them."""
    found: list[Guide] = []
    for modes in range(1, most + 1):
        space = Space(problem.prior, modes)
        birth = Birth(problem, space, found[-1].space, found[-1].proposal) if found else None
        size = 200 if modes == 1 else int(np.clip(effort // 16, 300, 4000))
        proposal = temper(space, problem.rough, size, rng)
        if modes > 1:
            proposal = proposal.joined(_splits(problem, space, rng), 0.4)
        guide, points = Guide(space, proposal, birth), np.empty((0, space.size))
        for _ in range(modes):
            x, log_weights = guide.weighted(problem, 9 * size // 2, rng)[:2]
            points = np.vstack([points, guide.explored(problem, x, log_weights, 3 * size // 2, rng)])
            guide = guide.refitted(points, rng)
        found.append(guide)
    return found


def _splits(problem: Problem, space: Space, rng: np.random.Generator, count: int = 400) -> Proposal:
    """Each mode fitted roughly to a run of the failures: peaks too small a part of the prior for tempering to meet."""
    y, failures = failure_ages(problem.rough.data)
    cuts = np.sort(rng.random((count, space.modes - 1)))
    cuts = failures.sum() * np.column_stack([np.zeros(count), cuts, np.ones(count)])[..., None]
    inside = np.diff(np.clip(np.append(0, failures.cumsum()), cuts[:, :-1], cuts[:, 1:]))
    taken = inside.sum(2)
    mean = inside @ y / taken
    spread = np.sqrt((inside * (y - mean[..., None]) ** 2).sum(2) / taken)
    noise = rng.standard_normal((2, *taken.shape)) / np.sqrt(taken + 1)
    log_beta = np.log(1.28 / np.maximum(spread, 0.1)) + noise[0]
    log_eta = mean + (np.euler_gamma + noise[1]) / np.exp(log_beta)
    weights = np.log(taken + problem.data.survivors * rng.dirichlet(np.full(space.modes, 0.3), count))
    weights, *logs = (np.take_along_axis(a, log_beta.argsort(1), 1) for a in (weights, log_beta, log_eta))
    places = np.clip((np.hstack(logs) - space.low) / space.span, 0.01, 0.99)
    x = np.hstack([weights[:, :-1] - weights[:, -1:], special.logit(places)])
    return Proposal.fitted(x, np.full(count, 1 / count), 3 * space.modes, rng, 3)
