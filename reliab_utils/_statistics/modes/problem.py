"""A posterior to explore: the data, the prior, and coordinates in which every point is allowed.

A point holds the log ratios of the weights to the last, then each mode's beta, then each mode's eta, the last two
as logits of their place between the prior's limits.
"""

import itertools
import math

import numpy as np
from numpy.typing import NDArray
from scipy import special

from reliab_utils._statistics.data.life_data import LifeData, check_life_data
from reliab_utils._statistics.data.merging import coarse, merged
from reliab_utils._statistics.errors import DataError, NoEstimateError, check_whole
from reliab_utils._statistics.fitting.multimodal.mode_likelihood import MixtureLikelihood, log_sum
from reliab_utils._statistics.models.catalogue import model_named
from reliab_utils._statistics.models.likelihood import log_likelihood
from reliab_utils._statistics.results import Floats

from .prior import ModePrior

# The other families that one population may follow, with the parameters that resemble a Weibull's beta and eta.
RIVALS = {
    "lognormal": lambda beta, eta: (np.log(eta), np.pi / np.sqrt(6) / beta),
    "gamma": lambda beta, eta: (beta * (1 + beta) / 2, 2 * eta / beta / (1 + beta)),
}


def check_modes(name: str, modes: int, least: int) -> None:
    check_whole(name, modes, least)
    if modes > 3:
        raise DataError(f"{name} can be at most 3, not {modes}.")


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
        self.rough = coarse(self.data, self.prior.beta[1]) if len(self.data) > 150 else self.data
        self.likelihoods = MixtureLikelihood(self.rough), MixtureLikelihood(self.data)


class Target:
    """The posterior for one number of Weibull modes, or for one population of a rival family."""

    def __init__(self, problem: Problem, modes: int, family: str = "weibull") -> None:
        self.problem, self.modes, self.family, self.alpha = problem, modes, family, problem.prior.concentration
        self.low, high = np.log(np.array([problem.prior.beta, problem.prior.eta])).T.repeat(modes, 1)
        self.span = high - self.low
        self.constant = math.lgamma(modes * self.alpha) - modes * math.lgamma(self.alpha)
        # Renaming the modes changes neither the prior nor the likelihood, and is a linear map of the points.
        axes, orders = np.eye(3 * modes - 1), itertools.permutations(range(modes))
        self.renamings = np.array([self._reordered(axes, np.array([order])).T for order in orders])

    def _reordered(self, x: Floats, order: NDArray[np.intp]) -> Floats:
        k = self.modes
        blocks = np.insert(x, k - 1, 0, axis=1).reshape(-1, 3, k)
        ratios, betas, etas = np.take_along_axis(blocks, order[:, None], 2).swapaxes(0, 1)
        return np.hstack([ratios[:, :-1] - ratios[:, -1:], betas, etas])

    def ordered(self, x: Floats) -> Floats:
        """The same mixtures, with their modes in order of beta."""
        return self._reordered(x, x[:, self.modes - 1 : -self.modes].argsort(1)) if self.modes > 1 else x

    def placed(self, log_beta: Floats, log_eta: Floats) -> list[Floats]:
        """The coordinates of these values, moved inside the prior's limits if need be."""
        places = (log_beta - self.low[0]) / self.span[0], (log_eta - self.low[-1]) / self.span[-1]
        return [special.logit(np.clip(place, 0.01, 0.99)) for place in places]

    def params(self, x: Floats) -> tuple[Floats, Floats, Floats]:
        """Log weights, betas and log etas, with a row for each mode."""
        logs = (self.low + self.span * special.expit(x[:, self.modes - 1 :])).T
        return self._log_weights(x), np.exp(logs[: self.modes]), logs[self.modes :]

    def _log_weights(self, x: Floats) -> Floats:
        ratios = np.vstack([x[:, : self.modes - 1].T, np.zeros(len(x))])
        return ratios - log_sum(ratios)

    def log_prior(self, x: Floats) -> Floats:
        size = abs(x[:, self.modes - 1 :].T)
        return self.constant + self.alpha * self._log_weights(x).sum(0) - (size + 2 * np.log(1 + np.exp(-size))).sum(0)

    def draw_prior(self, count: int, rng: np.random.Generator) -> Floats:
        shape = (count, self.modes)
        gammas = np.log(rng.gamma(self.alpha + 1, size=shape)) - rng.exponential(size=shape) / self.alpha
        return np.hstack([gammas[:, :-1] - gammas[:, -1:], rng.logistic(size=(count, 2 * self.modes))])

    def log_likelihood(self, x: Floats, exact: bool = False) -> Floats:
        """Of the coarse copy of long data, unless `exact`."""
        log_weight, beta, log_eta = self.params(x)
        if self.family == "weibull":
            return self.problem.likelihoods[exact](log_weight, beta, log_eta)
        data = self.problem.data if exact else self.problem.rough
        return log_likelihood(model_named(self.family), data, *RIVALS[self.family](beta[0], np.exp(log_eta[0])))

    def log_density(self, x: Floats) -> Floats:
        """Of the posterior for the coarse data, up to a constant. Points may be stacked in any shape."""
        flat = x.reshape(-1, x.shape[-1])
        return (self.log_prior(flat) + self.log_likelihood(flat)).reshape(x.shape[:-1])

    def correction(self, x: Floats) -> Floats:
        """What the log-likelihood gains on going from the coarse copy to the data themselves."""
        if self.problem.rough is self.problem.data:
            return np.zeros(len(x))
        return self.log_likelihood(x, exact=True) - self.log_likelihood(x)

    def notes(self, x: Floats, weights: Floats) -> list[str]:
        """Warnings of tied times, and of each limit of the prior against which these weighted draws pile up."""
        data, places, notes = self.problem.data, special.expit(x[:, self.modes - 1 :]), []
        if (tied := data.count[data.is_exact].max(initial=0)) >= max(3, 0.02 * data.failures):
            notes.append(
                f"{tied:,} failures share one exact time, which looks like a sharp mode. "
                "If the times were rounded, or found at inspections, give them as intervals."
            )
        return notes + [
            f"The posterior piles up against the prior's {end} limit for {name}, so the answer depends on it. "
            "Widen it with ModePrior."
            for name, place in zip(("beta", "eta"), np.hsplit(places, 2), strict=True)
            for end, near in (("lower", place < 0.03), ("upper", place > 0.97))
            if (weights @ near).max() > 0.3
        ]
