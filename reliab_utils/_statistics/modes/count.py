"""The probability of one, two or three failure modes, from the marginal likelihood, or evidence, of each."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from reliab_utils._statistics.data.life_data import LifeData
from reliab_utils._statistics.errors import check_whole
from reliab_utils._statistics.results import Fixed, Floats, FrozenDict, Table, Tabular

from .importance import Sampler, samplers
from .prior import ModePrior
from .problem import RIVALS, Problem, Target, check_modes
from .proposal import effective_size, normalised, resample

# A count has converged if every evidence that matters rests on so many effective draws, and no probability has a
# greater Monte Carlo error. Drawing goes on towards four times as many, so that noise can't flatter the result.
LEAST_EFFECTIVE = 25
MOST_ERROR = 0.05
AMPLE_EFFECTIVE = 4 * LEAST_EFFECTIVE
MOST_ROUNDS = 12
ERROR_OF_ONE_DRAW = 1.25  # the error wanted in a probability is this over the square root of the draws asked for
RIVAL_FIRST_DRAWS = 40  # a few show whether a rival family is in the running at all
DRAWS_PER_CORRECTION = 160  # one in so many is weighed on the data themselves,
LEAST_CORRECTIONS = 30  # but no fewer than this
OUT_OF_THE_RUNNING = 1e-6  # a candidate less probable than this needs no good estimate


@dataclass(frozen=True, repr=False)
class ModeCount(Tabular):
    """How probable each number of modes is, all being equally likely beforehand. `count_modes` makes one.

    Attributes
    ----------
    probability : mapping
        The posterior probability of each number of Weibull modes.
    several : float
        The probability of more than one population, if one population may also be lognormal or gamma. Go by this:
        two Weibulls can fit better merely because the one population isn't a Weibull.
    error : mapping
        The Monte Carlo standard error of each probability.
    log_evidence, log_evidence_error : mapping
        The logarithm of each marginal likelihood, on the time scale, and its Monte Carlo standard error.
    converged : bool
        Whether enough draws carry the estimates.
    prior : ModePrior
        The prior, with the limits that were used.
    notes : tuple of str
        Warnings, such as that the answer depends on a limit of the prior.

    Examples
    --------
    >>> data = ru.draw_sample(ru.Life("weibull", beta=2, eta=100), units=30)
    >>> list(ru.count_modes(data, max_modes=2, draws=1000).probability)
    [1, 2]
    """

    probability: Mapping[int, float]
    error: Mapping[int, float]
    log_evidence: Mapping[int, float]
    log_evidence_error: Mapping[int, float]
    converged: bool
    prior: ModePrior
    notes: tuple[str, ...]
    several: float

    def _table(self) -> Table:
        rows = []
        for modes, probability in self.probability.items():
            rows.append((modes, _chance(probability), f"{self.error[modes]:.3f}", Fixed(self.log_evidence[modes])))
        lead = (
            "Posterior probability of each number of Weibull modes. If one population may also be lognormal or gamma, "
            f"the probability of more than one is {_chance(self.several)}."
        )
        caption = " ".join([lead, *self.notes])
        return caption, ("modes", "probability", "Monte Carlo error", "log marginal likelihood"), rows


def _chance(probability: float) -> str:
    if probability < 0.001:
        return "under 0.001"
    if probability > 0.999:
        return "over 0.999"
    return f"{probability:.3f}"


def count_modes(
    data: LifeData, max_modes: int = 3, seed: int = 0, *, prior: ModePrior | None = None, draws: int = 16_000
) -> ModeCount:
    """The posterior probability that the units are a mixture of 1, 2 or 3 Weibull populations.

    Parameters
    ----------
    data : LifeData
        Any life data with at least one failure.
    max_modes : {2, 3}
        The most populations to consider.
    seed : int
        The same seed gives the same result.
    prior : ModePrior, optional
        The limits for each mode's beta and eta. The default is `ModePrior()`.
    draws : int
        The effort for each number of modes, from 1000 up. The Monte Carlo error falls with its square root.

    Returns
    -------
    ModeCount
        The probabilities, with their Monte Carlo errors and any warnings.

    Examples
    --------
    >>> life = ru.Life("mixture", weight=0.4, beta_a=1, eta_a=10, beta_b=6, eta_b=100)
    >>> ru.count_modes(ru.draw_sample(life, units=60), max_modes=2, draws=1000).several > 0.99
    True
    """
    check_modes("max_modes", max_modes, 2)
    check_whole("draws", draws, 1000)
    problem = Problem(data, prior, seed)
    rng = np.random.default_rng(int(seed))
    with np.errstate(all="ignore"):
        models = _refined_probabilities(problem, int(max_modes), int(draws), rng)

    converged = bool(models.effective_draws.min() >= LEAST_EFFECTIVE and models.errors.max() <= MOST_ERROR)
    notes = models.likeliest.notes()
    if not converged:
        notes.insert(0, "NOT CONVERGED: too few draws carry the estimate, so don't rely on it. Raise draws.")

    def by_modes(values: Floats) -> Mapping[int, float]:
        return FrozenDict(enumerate(values[: int(max_modes)].tolist(), start=1))

    several = min(float(models.probabilities[-1]), 1.0)
    return ModeCount(
        probability=by_modes(models.probabilities),
        error=by_modes(models.errors),
        log_evidence=by_modes(models.log_evidence),
        log_evidence_error=by_modes(models.log_evidence_errors),
        converged=converged,
        prior=problem.prior,
        notes=tuple(notes),
        several=several,
    )


def _refined_probabilities(problem: Problem, most: int, draws: int, rng: np.random.Generator) -> ModelProbabilities:
    """Estimate every candidate's evidence, and then keep improving whichever holds the answer back."""
    rivals = [Sampler(Target(problem, 1, family), None, draws, rng) for family in RIVALS]
    candidates = [Evidence(sampler, draws) for sampler in samplers(problem, most, draws, rng) + rivals]
    error_wanted = ERROR_OF_ONE_DRAW / np.sqrt(draws)
    models = ModelProbabilities(candidates, most)
    for rounds_left in reversed(range(MOST_ROUNDS)):
        if models.effective_draws.min() < AMPLE_EFFECTIVE:
            weakest = models.effective_draws.argmin()
        elif models.errors.max() < error_wanted:
            break
        else:
            weakest = models.variances.sum(axis=0).argmax()
        candidates[weakest].improve(may_restart=rounds_left >= 2)
        models = ModelProbabilities(candidates, most)
    return models


class ModelProbabilities:
    """The probabilities that the estimates give: of each number of modes, and last of several populations.

    The candidates are the Weibull mixtures of up to `most` modes, and then the rival families. Only the last
    probability counts the rivals.
    """

    def __init__(self, candidates: Sequence[Evidence], most: int) -> None:
        estimates = np.array([candidate.estimate() for candidate in candidates])
        self.log_evidence, self.log_evidence_errors, self.effective_draws = estimates.T
        self.likeliest = candidates[self.log_evidence[:most].argmax()]

        # These have a row for each probability, and a column for each candidate.
        shares = np.zeros((most + 1, len(candidates)))
        shares[:most, :most] = normalised(self.log_evidence[:most])
        shares[most] = normalised(self.log_evidence)
        has_several = [candidate.sampler.target.modes > 1 for candidate in candidates]
        counts_for = np.vstack([np.eye(most, len(candidates)), has_several])

        self.probabilities = (counts_for * shares).sum(axis=1)
        sensitivity = shares * (counts_for - self.probabilities[:, None])  # to each log evidence
        self.variances = (sensitivity * self.log_evidence_errors) ** 2  # by the delta method
        self.errors = np.sqrt(self.variances.sum(axis=1))
        self.effective_draws[shares.max(axis=0) < OUT_OF_THE_RUNNING] = np.inf


class Evidence:
    """One marginal likelihood, by importance sampling. The draws are fresh, so a poor proposal costs only precision."""

    def __init__(self, sampler: Sampler, draws: int) -> None:
        self.sampler = sampler
        self.is_mixture = sampler.target.modes > 1
        self.draws = draws if self.is_mixture else max(draws // 8, 300)  # one mode's posterior is far simpler
        self._restart(RIVAL_FIRST_DRAWS if sampler.target.rival else self.draws)

    def improve(self, may_restart: bool) -> None:
        """A few draws that outweigh the rest show a place that the proposal missed, which only a new one mends."""
        usual_efficiency = 0.03 if self.is_mixture else 0.3  # the effective share of a sound proposal's draws
        enough = min(usual_efficiency * len(self.x), AMPLE_EFFECTIVE)
        if may_restart and effective_size(self.log_weights) < enough:
            self.sampler.adapt(self.x, self.log_weights)
            self._restart(2 * self.draws)
        else:
            self._add(self.draws)

    def _restart(self, draws: int) -> None:
        self.x: Floats = np.empty((0, self.sampler.target.size))
        self.log_weights: Floats = np.empty(0)
        self.corrections: Floats = np.empty(0)
        self._add(draws)

    def _add(self, draws: int) -> None:
        """A second stage of weights, on a few of the draws, leads from the coarse copy to the data themselves."""
        x, log_weights = self.sampler.weighted(draws)
        corrected = max(draws // DRAWS_PER_CORRECTION, LEAST_CORRECTIONS)
        chosen = resample(normalised(log_weights), corrected, self.sampler.rng)
        self.x = np.vstack([self.x, x])
        self.log_weights = np.append(self.log_weights, log_weights)
        self.corrections = np.append(self.corrections, self.sampler.target.correction(x[chosen]))

    def estimate(self) -> tuple[float, float, float]:
        """Its logarithm, the standard error of that, and the effective number of draws behind it."""
        log_evidence = 0.0
        variance = 0.0
        # The evidence is the product of the stages' mean weights, so their logarithms and relative variances add.
        for stage in (self.log_weights, self.corrections):
            log_evidence += np.logaddexp.reduce(stage) - np.log(stage.size)
            variance += float(1 / effective_size(stage)) - 1 / stage.size
        variance = max(variance, 1e-12)
        effective_draws = 1 / (variance + 1 / len(self.x))
        return log_evidence, np.sqrt(variance), effective_draws

    def notes(self) -> list[str]:
        return self.sampler.target.notes(self.x, normalised(self.log_weights))
