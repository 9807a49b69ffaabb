"""The prior and the likelihood of one to three Weibull modes, for thousands of points at once.

A point holds the log ratios of the weights to the last, then each mode's beta, then each mode's eta, the last two
as logits of their place between the prior's limits. Modes are kept in order of beta, which settles their labels.
"""

import math

import numpy as np
from scipy import special

from .._data import LifeData, check_life_data
from .._errors import DataError, NoEstimateError, check_whole
from .._results import Floats
from .mode_surface import MOST_HAZARD_AT_ENTRY, coarse, merged
from .prior import ModePrior

BLOCK = 30_000  # terms computed at once: few enough to stay in the processor's cache


def log_sum(terms: Floats) -> Floats:
    """The logarithm of the sum of exponentials over the first axis. SciPy's is several times slower."""
    if len(terms) == 1:
        return terms[0]
    if len(terms) == 2:
        gap = np.maximum(-abs(terms[0] - terms[1]), -60)
        return np.log1p(np.exp(gap, out=gap), out=gap) + np.maximum(*terms)
    top = terms.max(0)
    shifted = terms - top
    shifted.clip(-60, 0, out=shifted)  # exp is slow where it underflows
    total = np.exp(shifted, out=shifted).sum(0)
    return np.log(total, out=total) + top


class Likelihood:
    """The mixture's log-likelihood, from log weights, betas and log etas with a row for each mode."""

    def __init__(self, data: LifeData) -> None:
        self.data = data
        count, late = data.count.astype(float), data.entry > 0
        running = data._running & (data.lower > 0)
        self.centre = float(np.log(data.upper.min()))
        self.exact = self._rows(data.lower[data._exact], count[data._exact])
        self.running = self._rows(data.lower[running], count[running])
        self.entered = self._rows(data.entry[late], count[late])
        self.constant = -count[data._exact] @ np.log(data.lower[data._exact])
        rows = data._inspected
        self.inspected = self._rows(data.upper[rows], count[rows])
        with np.errstate(divide="ignore"):  # in log time; infinite for a failure before a first inspection
            self.widths = np.log1p((data.upper[rows] - data._last_alive[rows]) / data._last_alive[rows])

    def _rows(self, t: Floats, count: Floats) -> tuple[Floats, Floats]:
        return np.array([np.log(t) - self.centre, np.ones(t.size)]), count

    def __call__(self, log_weight: Floats, beta: Floats, log_eta: Floats) -> Floats:
        modes = np.array([log_weight, beta])
        lines = np.stack([beta, beta * (self.centre - log_eta)], -1)
        size = max(BLOCK // (len(beta) * len(self.data)), 1)
        blocks = (slice(start, start + size) for start in range(0, beta.shape[1], size))
        total = np.concatenate([self._block(lines[:, block], *modes[..., block]) for block in blocks])
        return np.where(np.isnan(total), -np.inf, total)

    def _block(self, line: Floats, log_weight: Floats, beta: Floats) -> Floats:
        total = np.full(beta.shape[1], self.constant)
        ages, count = self.exact
        if count.size:
            z = line @ ages
            z -= np.exp(z)
            z += (log_weight + np.log(beta))[..., None]
            total += log_sum(z) @ count
        for (ages, count), sign in ((self.running, 1), (self.entered, -1)):
            if count.size:
                terms = log_sum(log_weight[..., None] - np.exp(line @ ages))
                total += sign * terms @ count
                if sign < 0:
                    total[terms.min(1) < -MOST_HAZARD_AT_ENTRY] = -np.inf
        ages, count = self.inspected
        if count.size:
            z, drop = line @ ages, beta[..., None] * self.widths
            # The hazard gathered within the interval, in a form that keeps its digits however narrow that is.
            terms = np.log(-np.expm1(np.exp(z) * np.expm1(-drop))) - np.exp(z - drop)
            total += log_sum(log_weight[..., None] + terms) @ count
        return total


class Problem:
    """Data and a prior, checked and made ready for any number of modes."""

    def __init__(self, data: LifeData, prior: ModePrior | None, seed: int) -> None:
        check_life_data(data)
        check_whole("seed", seed, 0)
        if not isinstance(prior, ModePrior | None):
            raise DataError(f"prior must be a ModePrior, such as ModePrior(beta=(0.5, 10)), not {prior!r}.")
        if not data.failures:
            raise NoEstimateError(
                "No unit has failed, so the data say nothing about failure modes and any answer would be the prior's. "
                "Assume a shape and use weibayes, which gives a lower bound on the life."
            )
        self.data = merged(data)
        self.prior = (prior or ModePrior())._for(self.data)
        self.exact = Likelihood(self.data)
        self.rough = Likelihood(coarse(self.data, self.prior.beta[1])) if len(self.data) > 150 else self.exact

    def tie_notes(self) -> list[str]:
        """Rounded times look like sharp modes."""
        count = self.data.count[self.data._exact]
        if count.size == 0 or count.max() < 3 or count.max() < 0.02 * self.data.failures:
            return []
        return [
            f"{count.max():,} failures share one exact time, which looks like a sharp mode. "
            "If the times were rounded, or found at inspections, give them as intervals."
        ]

    def limit_notes(self, crowding: Floats) -> list[str]:
        """For each limit of the prior against which the posterior piles up."""
        limits = [f"{end} limit for {name}" for name in ("beta", "eta") for end in ("lower", "upper")]
        return [
            f"The posterior piles up against the prior's {limit}, so the answer depends on it. Widen it with ModePrior."
            for limit, share in zip(limits, crowding, strict=True)
            if share > 0.3
        ]


def check_modes(name: str, modes: int, least: int) -> None:
    check_whole(name, modes, least)
    if modes > 3:
        raise DataError(f"{name} can be at most 3, not {modes}.")


class Space:
    """The points for one number of modes, and their prior."""

    def __init__(self, prior: ModePrior, modes: int) -> None:
        self.modes, self.size, self.alpha = modes, 3 * modes - 1, prior.concentration
        self.low, high = np.log([prior.beta, prior.eta]).T.repeat(modes, 1)  # type: ignore[arg-type]
        self.span = high - self.low
        self.constant = math.lgamma(modes * self.alpha) - modes * math.lgamma(self.alpha) + math.lgamma(modes + 1)

    def log_weights(self, x: Floats) -> Floats:
        ratios = np.vstack([x[:, : self.modes - 1].T, np.zeros(len(x))])
        return ratios - log_sum(ratios)

    def places(self, x: Floats) -> Floats:
        """Where each beta, then each eta, lies between its limits: from 0 to 1."""
        return special.expit(x[:, self.modes - 1 :])

    def crowding(self, x: Floats, weights: Floats) -> Floats:
        """The greatest share that any mode has within 3% of each limit: beta's two, then eta's."""
        places = self.places(x)
        shares = np.array([weights @ (places < 0.03), weights @ (places > 0.97)])
        return shares.reshape(2, 2, self.modes).max(2).T.ravel()

    def params(self, x: Floats) -> tuple[Floats, Floats, Floats]:
        """Log weights, betas and log etas, with a row for each mode."""
        logs = (self.low + self.span * self.places(x)).T
        return self.log_weights(x), np.exp(logs[: self.modes]), logs[self.modes :]

    def log_prior(self, x: Floats) -> Floats:
        k, size = self.modes, abs(x[:, self.modes - 1 :])
        density = self.constant + self.alpha * self.log_weights(x).sum(0) - (size + 2 * np.log1p(np.exp(-size))).sum(1)
        return np.where((x[:, k - 1 : 2 * k - 2] <= x[:, k : 2 * k - 1]).all(1), density, -np.inf)

    def draw(self, count: int, rng: np.random.Generator) -> Floats:
        shape = (count, self.modes)
        gammas = np.log(rng.gamma(self.alpha + 1, size=shape)) - rng.exponential(size=shape) / self.alpha
        return np.hstack([gammas[:, :-1] - gammas[:, -1:], np.sort(rng.logistic(size=shape)), rng.logistic(size=shape)])

    def swapped(self, x: Floats, rng: np.random.Generator) -> Floats:
        """Two neighbouring modes trade betas. Where those are alike, the ordering cuts one peak into two far apart."""
        k, rows, first = self.modes, np.arange(len(x)), rng.integers(self.modes - 1, size=len(x))
        order = np.tile(np.arange(k), (len(x), 1))
        order[rows, first], order[rows, first + 1] = first + 1, first
        weights, etas = (np.take_along_axis(a, order, 1) for a in (self.log_weights(x).T, x[:, 2 * k - 1 :]))
        return np.hstack([weights[:, :-1] - weights[:, -1:], x[:, k - 1 : 2 * k - 1], etas])

    def densities(self, x: Floats, likelihood: Likelihood) -> tuple[Floats, Floats]:
        """The log prior and the log-likelihood."""
        prior, loglik = self.log_prior(x), np.full(len(x), -np.inf)
        if (allowed := prior > -np.inf).any():
            loglik[allowed] = likelihood(*self.params(x[allowed]))
        return prior, loglik
