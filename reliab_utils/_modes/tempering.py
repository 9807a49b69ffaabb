"""Finding every peak of a posterior: sequential Monte Carlo, and the mixture that sums up where it ended."""

import math

import numpy as np

from .._errors import NoEstimateError
from .._results import Floats
from .mode_density import Likelihood, Space, log_sum

TAILS = 5  # degrees of freedom: tails heavier than the posterior's keep importance weights bounded


def normalised(log_weights: Floats) -> Floats:
    weights = np.exp(log_weights - log_weights.max())
    return weights / weights.sum()


def effective_size(log_weights: Floats) -> float:
    return float(1 / (normalised(log_weights) ** 2).sum())


def resample(weights: Floats, count: int, rng: np.random.Generator) -> np.ndarray:
    """Indices in proportion to the weights, by systematic sampling, in random order."""
    chosen = np.searchsorted(weights.cumsum(), (rng.random() + np.arange(count)) / count)
    return rng.permutation(np.minimum(chosen, weights.size - 1))


class Proposal:
    """A mixture of multivariate t distributions that is easy to draw from and lies close to a posterior."""

    def __init__(self, shares: Floats, means: Floats, roots: Floats) -> None:
        self.shares, self.means, self.roots = shares / shares.sum(), means, roots
        size, inverses = means.shape[1], np.linalg.inv(roots)
        self._whiten = np.concatenate([inverses, -inverses @ means[..., None]], 2).reshape(-1, size + 1)
        constant = math.lgamma((TAILS + size) / 2) - math.lgamma(TAILS / 2) - size / 2 * math.log(TAILS * math.pi)
        self._heights = (constant + np.log(self.shares) - np.log(roots.diagonal(0, 1, 2)).sum(1))[:, None]

    @classmethod
    def fitted(cls, x: Floats, weights: Floats, parts: int, rng: np.random.Generator, rounds: int = 5) -> "Proposal":
        """By the EM algorithm, from clusters around points picked at random."""
        size, effective = x.shape[1], 1 / (weights @ weights)
        parts = int(np.clip(effective / (12 * size), 1, parts))
        centre = weights @ x
        centred = x - centre
        spread = np.sqrt(weights @ centred**2) + 1e-6
        seeds = centred[resample(weights, parts, rng)] / spread
        nearest = ((seeds**2).sum(1)[:, None] - 2 * seeds @ (centred / spread).T).argmin(0)
        belongs = (nearest == np.arange(parts)[:, None]).astype(float)
        products = (centred[:, :, None] * centred[:, None, :]).reshape(len(x), -1)
        for _ in range(rounds):
            mass = belongs * weights
            mass = mass[mass.sum(1) * effective > 0.9 * min(size, effective / parts)]
            shares = mass.sum(1)
            mass /= shares[:, None]
            means = mass @ centred
            scatter = (mass @ products).reshape(-1, size, size) - means[:, :, None] * means[:, None, :]
            # A part that rests on few points borrows the average shape, or it would be flat in some direction.
            borrowed = (2 / (2 + shares * effective))[:, None, None]
            scatter = (1 - borrowed) * scatter + borrowed * np.tensordot(shares, scatter, 1) + np.diag(1e-8 * spread**2)
            proposal = cls(shares, means + centre, np.linalg.cholesky(0.85 * scatter))
            terms = proposal._terms(x)
            belongs = np.exp(np.maximum(terms - log_sum(terms), -60))
        return proposal

    def joined(self, other: "Proposal", share: float) -> "Proposal":
        shares = np.append((1 - share) * self.shares, share * other.shares)
        return Proposal(shares, np.vstack([self.means, other.means]), np.vstack([self.roots, other.roots]))

    def widened(self) -> "Proposal":
        """With a copy twice as wide, for the outskirts that the fitted points missed."""
        return self.joined(Proposal(self.shares, self.means, 2 * self.roots), 0.25)

    def _terms(self, x: Floats) -> Floats:
        size = x.shape[1]
        white = (self._whiten @ np.vstack([x.T, np.ones(len(x))])).reshape(-1, size, len(x))
        return self._heights - (TAILS + size) / 2 * np.log(1 + np.einsum("kdn,kdn->kn", white, white) / TAILS)

    def log_density(self, x: Floats) -> Floats:
        return np.concatenate([log_sum(self._terms(x[i : i + 500])) for i in range(0, len(x), 500)])

    def _offsets(self, count: int, rng: np.random.Generator) -> tuple[np.ndarray, Floats]:
        part = rng.choice(self.shares.size, count, p=self.shares)
        noise = rng.standard_normal((count, self.means.shape[1])) * np.sqrt(TAILS / rng.chisquare(TAILS, (count, 1)))
        return part, np.einsum("nij,nj->ni", self.roots[part], noise)

    def draw(self, count: int, rng: np.random.Generator) -> Floats:
        part, offsets = self._offsets(count, rng)
        return self.means[part] + offsets

    def steps(self, count: int, rng: np.random.Generator) -> Floats:
        """Symmetric steps of many lengths, shaped like the parts."""
        return self._offsets(count, rng)[1] * np.exp(rng.uniform(-2.5, 0, (count, 1)))


def temper(space: Space, likelihood: Likelihood, count: int, rng: np.random.Generator) -> Proposal:
    """Carry draws from the prior to the posterior, raising the likelihood's power from 0 to 1 in small steps.

    The whole cloud feels every peak grow, so each ends with about its proper share of the points.
    """
    x = space.draw(count, rng)
    prior, loglik = space.densities(x, likelihood)
    power, parts = 0.0, 4 * space.modes - 1
    for _ in range(300):
        if not np.isfinite(loglik).any():
            break
        rise = _next_rise(loglik, 1 - power)
        power, weights = 1.0 if rise == 1 - power else power + rise, normalised(rise * loglik)
        proposal = Proposal.fitted(x, weights, parts, rng, 3)
        chosen = resample(weights, count, rng)
        x, prior, loglik = x[chosen], prior[chosen], loglik[chosen]
        moved = 0.0
        for sweep in range(5):
            if sweep % 3 == 1:
                trial, ratio = x + proposal.steps(count, rng), np.zeros(count)
            else:
                trial = proposal.draw(count, rng)
                ratio = proposal.log_density(x) - proposal.log_density(trial)
            new_prior, new_loglik = space.densities(trial, likelihood)
            taken = ratio + new_prior - prior + power * (new_loglik - loglik) > -rng.exponential(size=count)
            x[taken], prior[taken], loglik[taken] = trial[taken], new_prior[taken], new_loglik[taken]
            moved += taken.mean() * (0.3 if sweep % 3 == 1 else 1)
            if moved > 0.8:
                break
        if power == 1:
            return Proposal.fitted(x, np.full(count, 1 / count), parts, rng)
    raise NoEstimateError(
        "The data are all but impossible everywhere within the prior's limits. "
        "Widen them with ModePrior, and check that its eta is in the data's unit of time."
    )


def _next_rise(loglik: Floats, most: float) -> float:
    """The greatest rise in the power that leaves half of the cloud in effect."""
    finite = loglik[np.isfinite(loglik)]
    if effective_size(most * finite) >= finite.size / 2:
        return most
    low, high = -700.0, math.log(most)
    for _ in range(15):
        middle = (low + high) / 2
        low, high = (middle, high) if effective_size(math.exp(middle) * finite) >= finite.size / 2 else (low, middle)
    return math.exp(low)
