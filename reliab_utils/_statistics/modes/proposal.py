"""A mixture of multivariate t distributions, which is easy to draw from and can be fitted to a posterior."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import NDArray

from reliab_utils._statistics.multimodal.mode_likelihood import BLOCK, log_sum
from reliab_utils._statistics.results import Floats

FREEDOM = 5  # degrees of freedom: tails heavier than the posterior's keep importance weights bounded
POINTS_PER_COORDINATE = 5  # effective points that each part needs
MOST_EM_STEPS = 4
SHRINK = 0.8  # a t's variance exceeds its scale matrix. This leaves a part a little wider than its points


def normalised(log_weights: Floats) -> Floats:
    weights = np.exp(log_weights - log_weights.max(axis=-1, keepdims=True))
    return weights / weights.sum(axis=-1, keepdims=True)


def effective_size(log_weights: Floats) -> Floats:
    """How many equally weighted draws these are worth."""
    return 1 / (normalised(log_weights) ** 2).sum(axis=-1)


def resample(weights: Floats, count: int, rng: np.random.Generator) -> NDArray[np.intp]:
    """Indices in proportion to the weights, by systematic sampling, in random order."""
    evenly_spaced = (rng.random() + np.arange(count)) / count
    chosen = np.searchsorted(weights.cumsum(), evenly_spaced)
    return rng.permutation(np.minimum(chosen, weights.size - 1))


class Proposal:
    """Each part has a share, a mean, and a root: the matrix that stretches a standard t into its shape."""

    def __init__(self, shares: Floats, means: Floats, roots: Floats) -> None:
        self.shares = shares / shares.sum()
        self.means = means
        self.roots = roots
        self.size = means.shape[1]
        # One product with (x, 1) standardises a point for every part at once.
        inverses = np.linalg.inv(roots)
        offsets = -inverses @ means[..., None]
        self._standardise = np.concatenate([inverses, offsets], axis=2).reshape(-1, self.size + 1)
        constant = math.lgamma((FREEDOM + self.size) / 2) - math.lgamma(FREEDOM / 2)
        constant -= self.size / 2 * math.log(math.pi)
        constant += FREEDOM / 2 * math.log(FREEDOM)
        self._log_factors = constant + np.log(self.shares) - np.linalg.slogdet(roots).logabsdet

    def log_parts(self, x: Floats) -> Floats:
        """Each part's share times its density at each point, in the logarithm."""
        standard = self._standardise @ np.vstack([x.T, np.ones(len(x))])
        standard = standard.reshape(-1, self.size, len(x))
        squared_distance = np.einsum("kdn,kdn->kn", standard, standard)
        return self._log_factors[:, None] - (FREEDOM + self.size) / 2 * np.log(FREEDOM + squared_distance)

    def log_density(self, x: Floats) -> Floats:
        block = max(8 * BLOCK // len(self._standardise), 1)
        pieces = [log_sum(self.log_parts(x[start : start + block])) for start in range(0, len(x), block)]
        return np.concatenate(pieces)

    def draw(self, count: int, rng: np.random.Generator, centred: bool = False) -> Floats:
        """Points, or with `centred` their offsets from their parts' means."""
        part = resample(self.shares, count, rng)
        normal = rng.standard_normal((count, self.size))
        standard_t = normal * np.sqrt(FREEDOM / rng.chisquare(FREEDOM, (count, 1)))
        offsets = np.einsum("nij,nj->ni", self.roots[part], standard_t)
        return offsets if centred else offsets + self.means[part]


def fit_proposal(x: Floats, weights: Floats, most_parts: int, rng: np.random.Generator) -> Proposal:
    """Fit to weighted points, by a few steps of the EM algorithm from clusters around points picked at random."""
    matters = weights > 1e-3 / len(x)  # the rest are too light to move the fit
    x = x[matters]
    weights = weights[matters] / weights[matters].sum()
    size = x.shape[1]
    effective = 1 / (weights @ weights)
    parts = int(np.clip(effective / (POINTS_PER_COORDINATE * size), 1, most_parts))
    least_points = 0.9 * min(size, effective / parts)  # a part with fewer is dropped

    centre = weights @ x
    centred = x - centre
    spread = np.sqrt(weights @ centred**2) + 1e-6
    products = (centred[:, :, None] * centred[:, None, :]).reshape(len(x), -1)
    membership = _clusters(centred / spread, resample(weights, parts, rng))

    steps = min(2 * parts - 1, MOST_EM_STEPS)  # a single part needs only one
    for steps_left in reversed(range(steps)):
        mass = membership * weights
        mass = mass[mass.sum(axis=1) * effective > least_points]
        shares = mass.sum(axis=1)
        mass /= shares[:, None]
        means = mass @ centred
        scatter = (mass @ products).reshape(-1, size, size) - means[:, :, None] * means[:, None, :]
        # A part that rests on few points borrows the average shape, or it would be flat in some direction.
        average = (shares[:, None, None] * scatter).sum(axis=0)
        borrowed = (2 / (2 + shares * effective))[:, None, None]  # as if it had two more points, of that shape
        scatter = (1 - borrowed) * scatter + borrowed * average
        roots = np.linalg.cholesky(SHRINK * scatter + np.diag(1e-8 * spread**2))
        proposal = Proposal(shares, means + centre, roots)
        if steps_left:
            log_parts = proposal.log_parts(x)
            membership = np.exp((log_parts - log_sum(log_parts)).clip(-60, 0))
    return proposal


def _clusters(points: Floats, chosen: NDArray[np.intp]) -> Floats:
    """A row for each chosen point, with 1 for the points that are nearest to it."""
    seeds = points[chosen]
    # The squared distances, but for each point's own length, which is the same for every seed.
    distances = (seeds**2).sum(axis=1)[:, None] - 2 * seeds @ points.T
    return (distances.argmin(axis=0) == np.arange(len(seeds))[:, None]).astype(float)
