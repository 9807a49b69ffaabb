"""Adaptive importance sampling: draw around a posterior's peaks, and refit the proposal to its weighted draws."""

from __future__ import annotations

import numpy as np

from reliab_utils._statistics.results import Floats

from .exploration import around_peaks, random_splits, with_spare_mode
from .problem import Problem, Target
from .proposal import Proposal, effective_size, fit_proposal, normalised

FROM_PRIOR = 0.07  # this share of the draws puts a ceiling on the importance weights
# The rest are shared in these proportions.
FROM_FITTED = 0.7
FROM_SPARE_MODE = 0.25
FROM_PEAKS = 0.12
PEAK_WIDENING = 1.5
MOST_IN_ROUND = 4000  # draws in one round of adapting


class Sampler:
    """Draws for one target. Most come from a `fitted` proposal, and the rest from places that it may have missed."""

    def __init__(self, target: Target, smaller: Sampler | None, effort: int, rng: np.random.Generator) -> None:
        """`smaller` is the sampler for one mode fewer, and `effort` is about the number of draws that will be made."""
        self.target = target
        self.rng = rng
        self.reserves: list[tuple[float, Proposal]] = []  # each with its share
        self.history: list[tuple[Floats, Floats]] = []  # the draws and weights of each round
        modes = target.modes
        least_in_round = 400 * modes - 200  # more modes have more coordinates to fit
        round_size = int(np.clip(effort * modes // 24, least_in_round, MOST_IN_ROUND))

        starts = self._starts_beyond(smaller, round_size) if smaller else random_splits(target, 2, rng)
        peaks = around_peaks(target, starts)
        self.reserves.append((FROM_PEAKS, Proposal(peaks.shares, peaks.means, PEAK_WIDENING * peaks.roots)))
        self._use(peaks)
        # A rival family is often out of the running, so its proposal is refitted only if it turns out to matter.
        if not target.rival:
            self._adapt_in_rounds(round_size)

    def _starts_beyond(self, smaller: Sampler, round_size: int) -> Floats:
        """Splits of the failures, and the best draws that add a slight mode to the smaller model.

        Each start costs a search, so there is only one of each kind for a hundred or more draws in a round.
        """
        splits = random_splits(self.target, round_size // 100, self.rng)
        spare = with_spare_mode(self.target, smaller.fitted, self.rng)
        self._use(spare)
        x, log_weights = self.weighted(round_size)
        heaviest = x[np.argsort(-log_weights)[: round_size // 120]]
        with_idle_mode = random_splits(self.target, round_size // 600, self.rng, idle=True)
        self.reserves.append((FROM_SPARE_MODE, spare))
        return np.vstack([splits, heaviest, with_idle_mode])

    def _adapt_in_rounds(self, round_size: int) -> None:
        """At least one round for each mode, and up to four more until enough of a round's draws count."""
        modes = self.target.modes
        enough = 0.5 * round_size / modes**3  # effective draws: half for one mode, and far fewer for a mixture
        for rounds in range(1, modes + 5):
            x, log_weights = self.weighted(round_size)
            self.adapt(x, log_weights)
            if rounds >= modes and effective_size(log_weights) > enough:
                break

    def adapt(self, x: Floats, log_weights: Floats) -> None:
        """Refit to these draws and the earlier ones. No single draw may outweigh the rest."""
        weights = np.minimum(normalised(log_weights), 1 / np.sqrt(len(x)))
        self.history.append((x, weights / weights.sum()))
        all_x = np.concatenate([x for x, _ in self.history])
        all_weights = np.concatenate([weights for _, weights in self.history])
        most_parts = 2 * self.target.modes**2 + 1
        self._use(fit_proposal(all_x, all_weights, most_parts, self.rng))

    def _use(self, fitted: Proposal) -> None:
        """Each part stands under every naming of the modes, so that a draw's density doesn't depend on the names."""
        sources = [(FROM_FITTED, fitted), *self.reserves]
        shares = np.concatenate([share * source.shares for share, source in sources])
        means = np.vstack([source.means for _, source in sources])
        roots = np.vstack([source.roots for _, source in sources])
        renamings = self.target.renamings[:, None]
        renamed_means = np.concatenate(renamings @ means[..., None])[..., 0]
        renamed_roots = np.concatenate(renamings @ roots)
        self.fitted = fitted
        self.proposal = Proposal(np.tile(shares, len(renamings)), renamed_means, renamed_roots)

    def draw(self, count: int) -> Floats:
        """Independent points, each with its modes in order of beta."""
        x = self.proposal.draw(count, self.rng)
        from_prior = self.rng.random(count) < FROM_PRIOR
        x[from_prior] = self.target.draw_prior(int(from_prior.sum()), self.rng)
        return self.target.ordered(x)

    def log_weights(self, x: Floats) -> Floats:
        """Over draws, the mean of the weights is the marginal likelihood of the coarse data."""
        proposal_over_prior = np.exp(self.proposal.log_density(x) - self.target.log_prior(x))
        drawn_over_prior = FROM_PRIOR + (1 - FROM_PRIOR) * proposal_over_prior
        return self.target.log_likelihood(x) - np.log(drawn_over_prior)

    def weighted(self, count: int) -> tuple[Floats, Floats]:
        x = self.draw(count)
        return x, self.log_weights(x)


def samplers(problem: Problem, most: int, effort: int, rng: np.random.Generator) -> list[Sampler]:
    """One for each number of modes up to `most`, each starting from the last."""
    found = []
    smaller = None
    for modes in range(1, most + 1):
        smaller = Sampler(Target(problem, modes), smaller, effort, rng)
        found.append(smaller)
    return found
