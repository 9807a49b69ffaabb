"""A mixture of multivariate t distributions, which is easy to draw from and can be fitted to a posterior."""

import math

import numpy as np
from numpy.typing import NDArray

from reliab_utils._statistics.fitting.multimodal.mode_likelihood import BLOCK, log_sum
from reliab_utils._statistics.results import Floats

TAILS = 5  # degrees of freedom: tails heavier than the posterior's keep importance weights bounded


def normalised(log_weights: Floats) -> Floats:
    weights = np.exp(log_weights - log_weights.max(-1, keepdims=True))
    return weights / weights.sum(-1, keepdims=True)


def effective_size(log_weights: Floats) -> Floats:
    """How many equally weighted draws these are worth."""
    return 1 / (normalised(log_weights) ** 2).sum(-1)


def resample(weights: Floats, count: int, rng: np.random.Generator) -> NDArray[np.intp]:
    """Indices in proportion to the weights, by systematic sampling, in random order."""
    chosen = np.searchsorted(weights.cumsum(), (rng.random() + np.arange(count)) / count)
    return rng.permutation(np.minimum(chosen, weights.size - 1))


class Proposal:
    """Each part has a share, a mean, and a matrix that stretches a standard t into its shape."""

    def __init__(self, shares: Floats, means: Floats, roots: Floats) -> None:
        self.shares, self.means, self.roots = shares / shares.sum(), means, roots
        size, inverses = means.shape[1], np.linalg.inv(roots)
        self._whiten = np.concatenate([inverses, -inverses @ means[..., None]], 2).reshape(-1, size + 1)
        constant = math.lgamma((TAILS + size) / 2) - math.lgamma(TAILS / 2) - size / 2 * math.log(math.pi)
        self._heights = constant + TAILS / 2 * math.log(TAILS) + np.log(self.shares) - np.linalg.slogdet(roots)[1]

    @classmethod
    def fitted(cls, x: Floats, weights: Floats, parts: int, rng: np.random.Generator) -> "Proposal":
        """To weighted points, by a few steps of the EM algorithm from clusters around points picked at random."""
        x, weights = x[kept := weights > 1e-3 / len(x)], weights[kept] / weights[kept].sum()
        size, effective = x.shape[1], 1 / (weights @ weights)
        parts = int(np.clip(effective / (5 * size), 1, parts))
        centre = weights @ x
        centred = x - centre
        spread = np.sqrt(weights @ centred**2) + 1e-6
        seeds = centred[resample(weights, parts, rng)] / spread
        nearest = ((seeds**2).sum(1)[:, None] - 2 * seeds @ (centred / spread).T).argmin(0)
        belongs = (nearest == np.arange(parts)[:, None]).astype(float)
        products = (centred[:, :, None] * centred[:, None, :]).reshape(len(x), -1)
        for steps_left in reversed(range(min(2 * parts - 1, 4))):
            mass = belongs * weights
            mass = mass[mass.sum(1) * effective > 0.9 * min(size, effective / parts)]
            shares = mass.sum(1)
            mass /= shares[:, None]
            means = mass @ centred
            scatter = (mass @ products).reshape(-1, size, size) - means[:, :, None] * means[:, None, :]
            # A part that rests on few points borrows the average shape, or it would be flat in some direction.
            borrowed = (2 / (2 + shares * effective))[:, None, None]
            scatter = (1 - borrowed) * scatter + borrowed * (shares[:, None, None] * scatter).sum(0)
            proposal = cls(shares, means + centre, np.linalg.cholesky(0.8 * scatter + np.diag(1e-8 * spread**2)))
            if steps_left:
                terms = proposal._terms(x)
                belongs = np.exp((terms - log_sum(terms)).clip(-60, 0))
        return proposal

    def _terms(self, x: Floats) -> Floats:
        size = x.shape[1]
        white = (self._whiten @ np.vstack([x.T, np.ones(len(x))])).reshape(-1, size, len(x))
        return self._heights[:, None] - (TAILS + size) / 2 * np.log(TAILS + np.einsum("kdn,kdn->kn", white, white))

    def log_density(self, x: Floats) -> Floats:
        size = max(8 * BLOCK // len(self._whiten), 1)
        return np.concatenate([log_sum(self._terms(x[i : i + size])) for i in range(0, len(x), size)])

    def draw(self, count: int, rng: np.random.Generator, centred: bool = False) -> Floats:
        """Points, or with `centred` their offsets from their parts' means."""
        part = resample(self.shares, count, rng)
        noise = rng.standard_normal((count, self.means.shape[1])) * np.sqrt(TAILS / rng.chisquare(TAILS, (count, 1)))
        return np.einsum("nij,nj->ni", self.roots[part], noise) + (0 if centred else self.means[part])
