"""A posterior to explore: the data, the prior, and coordinates in which every point is allowed.

A point holds the log ratios of the weights to the last, then each mode's beta, then each mode's eta, the last two
as logits of their place between the prior's limits. An array `x` has a point in each row.
"""

from __future__ import annotations

import itertools
import math

import numpy as np
from numpy.typing import NDArray
from scipy import special

from reliab_utils._statistics.data.life_data import LifeData, check_life_data
from reliab_utils._statistics.data.merging import coarse, merged
from reliab_utils._statistics.errors import DataError, NoEstimateError, check_whole
from reliab_utils._statistics.models.catalogue import model_named
from reliab_utils._statistics.models.likelihood import log_likelihood
from reliab_utils._statistics.multimodal.mode_likelihood import MixtureLikelihood, log_sum
from reliab_utils._statistics.results import Floats

from .prior import ModePrior, with_eta_limits

MOST_MODES = 3
MOST_ROWS = 150  # longer data are explored on a coarse copy
# Failures at one exact time look like a sharp mode if they are at least so many, and this share of all.
LEAST_TIED = 3
LEAST_TIED_SHARE = 0.02
# A posterior piles up against a limit of the prior if this much of it lies within that share of the prior's range.
PILE = 0.3
NEAR_LIMIT = 0.03


def _lognormal_like(beta: Floats, eta: Floats) -> tuple[Floats, Floats]:
    """The mu and sigma that give log life the Weibull's spread."""
    return np.log(eta), np.pi / np.sqrt(6) / beta


def _gamma_like(beta: Floats, eta: Floats) -> tuple[Floats, Floats]:
    """A shape and scale with a mean of eta and about the Weibull's spread. At beta 1 both are the exponential."""
    return beta * (1 + beta) / 2, 2 * eta / beta / (1 + beta)


# The other families that one population may follow, with the parameters that resemble a Weibull's beta and eta.
RIVALS = {"lognormal": _lognormal_like, "gamma": _gamma_like}


def check_modes(name: str, modes: int, least: int) -> None:
    check_whole(name, modes, least)
    if modes > MOST_MODES:
        raise DataError(f"{name} can be at most {MOST_MODES}, not {modes}.")


class Problem:
    """Data and a prior, checked and made ready for any number of modes. `rough` is the coarse copy of long data."""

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
        self.prior = with_eta_limits(prior or ModePrior(), self.data)
        self.rough = self.data
        if len(self.data) > MOST_ROWS:
            self.rough = coarse(self.data, self.prior.beta[1])
        self.rough_likelihood = MixtureLikelihood(self.rough)
        self.exact_likelihood = MixtureLikelihood(self.data)


class Target:
    """The posterior for one number of Weibull modes, or for one population of a rival family."""

    def __init__(self, problem: Problem, modes: int, rival: str | None = None) -> None:
        self.problem = problem
        self.modes = modes
        self.rival = rival
        self.size = 3 * modes - 1  # of a point
        self.concentration = problem.prior.concentration
        self.log_dirichlet_constant = math.lgamma(modes * self.concentration) - modes * math.lgamma(self.concentration)

        # The prior's limits in the logarithm, for each mode's beta and then for each mode's eta.
        log_limits = np.log(np.array([problem.prior.beta, problem.prior.eta]))
        self.low, high = log_limits.T.repeat(modes, axis=1)
        self.span = high - self.low

        # Renaming the modes changes neither the prior nor the likelihood, and is a linear map of the points.
        orders = itertools.permutations(range(modes))
        self.renamings = np.array([self._reordered(np.eye(self.size), np.array([order])).T for order in orders])

    def _ratios_and_logits(self, x: Floats) -> tuple[Floats, Floats]:
        """The coordinates of the weights, and those of the betas and etas."""
        return x[:, : self.modes - 1], x[:, self.modes - 1 :]

    def _reordered(self, x: Floats, order: NDArray[np.intp]) -> Floats:
        """The points with their modes in this order, and their weights as ratios to the mode that is now last."""
        with_last_ratio = np.insert(x, self.modes - 1, 0, axis=1)
        by_mode = with_last_ratio.reshape(-1, 3, self.modes)
        ratios, betas, etas = np.take_along_axis(by_mode, order[:, None], axis=2).swapaxes(0, 1)
        return np.hstack([ratios[:, :-1] - ratios[:, -1:], betas, etas])

    def ordered(self, x: Floats) -> Floats:
        """The same mixtures, with their modes in order of beta."""
        if self.modes == 1:
            return x
        _, logits = self._ratios_and_logits(x)
        return self._reordered(x, logits[:, : self.modes].argsort(axis=1))

    def coordinates(self, log_beta: Floats, log_eta: Floats) -> tuple[Floats, Floats]:
        """The coordinates of these values, moved inside the prior's limits if need be."""
        beta_place = (log_beta - self.low[0]) / self.span[0]
        eta_place = (log_eta - self.low[-1]) / self.span[-1]
        return special.logit(beta_place.clip(0.01, 0.99)), special.logit(eta_place.clip(0.01, 0.99))

    def params(self, x: Floats) -> tuple[Floats, Floats, Floats]:
        """Log weights, betas and log etas, with a row for each mode."""
        _, logits = self._ratios_and_logits(x)
        logs = (self.low + self.span * special.expit(logits)).T
        return self._log_weights(x), np.exp(logs[: self.modes]), logs[self.modes :]

    def _log_weights(self, x: Floats) -> Floats:
        ratios, _ = self._ratios_and_logits(x)
        with_last = np.vstack([ratios.T, np.zeros(len(x))])
        return with_last - log_sum(with_last)

    def log_prior(self, x: Floats) -> Floats:
        """In these coordinates the weights' density is their product to a power, and a uniform place is logistic."""
        _, logits = self._ratios_and_logits(x)
        sizes = abs(logits.T)
        minus_log_logistic = sizes + 2 * np.log(1 + np.exp(-sizes))
        of_weights = self.log_dirichlet_constant + self.concentration * self._log_weights(x).sum(axis=0)
        return of_weights - minus_log_logistic.sum(axis=0)

    def draw_prior(self, count: int, rng: np.random.Generator) -> Floats:
        # Dirichlet weights are in proportion to gamma variables. One of a small shape underflows, so its logarithm is
        # drawn instead, from a gamma with the shape raised by 1 and a uniform variable to the power 1/shape.
        shape = (count, self.modes)
        log_gammas = np.log(rng.gamma(self.concentration + 1, size=shape))
        log_gammas -= rng.exponential(size=shape) / self.concentration
        ratios = log_gammas[:, :-1] - log_gammas[:, -1:]
        return np.hstack([ratios, rng.logistic(size=(count, 2 * self.modes))])

    def log_likelihood(self, x: Floats, exact: bool = False) -> Floats:
        """Of the coarse copy of long data, unless `exact`."""
        problem = self.problem
        log_weight, beta, log_eta = self.params(x)
        if not self.rival:
            likelihood = problem.exact_likelihood if exact else problem.rough_likelihood
            return likelihood(log_weight, beta, log_eta)
        params = RIVALS[self.rival](beta[0], np.exp(log_eta[0]))
        return log_likelihood(model_named(self.rival), problem.data if exact else problem.rough, *params)

    def log_density(self, x: Floats) -> Floats:
        """Of the posterior for the coarse data, up to a constant. Points may be stacked in any shape."""
        points = x.reshape(-1, self.size)
        return (self.log_prior(points) + self.log_likelihood(points)).reshape(x.shape[:-1])

    def correction(self, x: Floats) -> Floats:
        """What the log-likelihood gains on going from the coarse copy to the data themselves."""
        if self.problem.rough is self.problem.data:
            return np.zeros(len(x))
        return self.log_likelihood(x, exact=True) - self.log_likelihood(x)

    def notes(self, x: Floats, weights: Floats) -> list[str]:
        """Warnings of tied times, and of each limit of the prior against which these weighted draws pile up."""
        data = self.problem.data
        notes = []
        tied = data.count[data.is_exact].max(initial=0)
        if tied >= max(LEAST_TIED, LEAST_TIED_SHARE * data.failures):
            notes.append(
                f"{tied:,} failures share one exact time, which looks like a sharp mode. "
                "If the times were rounded, or found at inspections, give them as intervals."
            )
        _, logits = self._ratios_and_logits(x)
        for name, places in zip(("beta", "eta"), np.hsplit(special.expit(logits), 2), strict=True):
            for end, is_near in (("lower", places < NEAR_LIMIT), ("upper", places > 1 - NEAR_LIMIT)):
                if (weights @ is_near).max() > PILE:
                    notes.append(
                        f"The posterior piles up against the prior's {end} limit for {name}, so the answer depends on "
                        "it. Widen it with ModePrior."
                    )
        return notes
