"""The probability of one, two or three failure modes, from the marginal likelihood of each."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from reliab_utils._statistics.data.life_data import LifeData
from reliab_utils._statistics.errors import check_whole
from reliab_utils._statistics.results import Fixed, FrozenDict, Table, Tabular

from .importance import Sampler, samplers
from .prior import ModePrior
from .problem import RIVALS, Problem, Target, check_modes
from .proposal import effective_size, normalised, resample

LEAST_EFFECTIVE, MOST_ERROR, MOST_BATCHES = 25, 0.05, 12


@dataclass(frozen=True, repr=False)
class ModeCount(Tabular):
    """How probable each number of modes is, all being equally likely beforehand. `count_modes` makes one."""

    probability: Mapping[int, float]
    error: Mapping[int, float]  # the Monte Carlo standard error of each probability
    log_evidence: Mapping[int, float]  # the log marginal likelihood, on the time scale
    log_evidence_error: Mapping[int, float]
    converged: bool
    prior: ModePrior
    notes: tuple[str, ...]
    several: float  # the probability of more than one population, if one may also be lognormal or gamma

    def _table(self) -> Table:
        rows = [
            (k, _chance(p), f"{self.error[k]:.3f}", Fixed(self.log_evidence[k])) for k, p in self.probability.items()
        ]
        lead = (
            "Posterior probability of each number of Weibull modes. If one population may also be lognormal or gamma, "
            f"the probability of more than one is {_chance(self.several)}."
        )
        caption = " ".join([lead, *self.notes])
        return caption, ("modes", "probability", "Monte Carlo error", "log marginal likelihood"), rows


def _chance(p: float) -> str:
    return "under 0.001" if p < 0.001 else "over 0.999" if p > 0.999 else f"{p:.3f}"


def count_modes(
    data: LifeData, max_modes: int = 3, seed: int = 0, *, prior: ModePrior | None = None, draws: int = 16_000
) -> ModeCount:
    """The posterior probability that the units are a mixture of 1, 2 or 3 Weibull populations.

    `draws` sets the effort for each number of modes; the Monte Carlo error falls with its square root.
    """
    check_modes("max_modes", max_modes, 2)
    check_whole("draws", draws, 1000)
    problem, rng = Problem(data, prior, seed), np.random.default_rng(int(seed))
    most, draws = int(max_modes), int(draws)
    with np.errstate(all="ignore"):
        rivals = [Sampler(Target(problem, 1, family), None, draws, rng) for family in RIVALS]
        estimates = [Evidence(sampler, draws) for sampler in samplers(problem, most, draws, rng) + rivals]
        # Each row picks the candidates in a probability's numerator: each number of modes, and then `several`.
        picks = np.vstack([np.eye(most, len(estimates)), [each.sampler.target.modes > 1 for each in estimates]])
        for batch in range(MOST_BATCHES + 1):
            logs, errors, sizes = np.array([each.estimate() for each in estimates]).T
            shares = np.array([np.append(normalised(logs[:most]), np.zeros(len(rivals)))] * most + [normalised(logs)])
            chances = (picks * shares).sum(1)
            variances = (shares * (picks - chances[:, None]) * errors) ** 2  # by the delta method
            error = np.sqrt(variances.sum(1))
            sizes[shares.max(0) < 1e-6] = np.inf  # a poor estimate matters only if its candidate is in the running
            thin = sizes.min() < 4 * LEAST_EFFECTIVE
            if batch == MOST_BATCHES or (not thin and error.max() < 1.25 / np.sqrt(draws)):
                break
            estimates[sizes.argmin() if thin else variances.sum(0).argmax()].improve(batch < MOST_BATCHES - 2)
    converged = bool(sizes.min() >= LEAST_EFFECTIVE and error.max() <= MOST_ERROR)
    best = estimates[logs[:most].argmax()]
    notes = best.sampler.target.notes(best.x, normalised(best.log_weights))
    if not converged:
        notes.insert(0, "NOT CONVERGED: too few draws carry the estimate, so don't rely on it. Raise draws.")
    columns = [FrozenDict(enumerate(column[:most].tolist(), 1)) for column in (chances, error, logs, errors)]
    several = min(float(chances[-1]), 1.0)
    return ModeCount(columns[0], columns[1], columns[2], columns[3], converged, problem.prior, tuple(notes), several)


class Evidence:
    """One marginal likelihood, by importance sampling. The draws are fresh, so a poor proposal costs only precision."""

    def __init__(self, sampler: Sampler, draws: int) -> None:
        self.sampler, self.draws = sampler, draws if sampler.target.modes > 1 else max(draws // 8, 300)
        self._restart(self.draws if sampler.target.family == "weibull" else 40)

    def improve(self, may_restart: bool) -> None:
        """A few draws that outweigh the rest show a place that the proposal missed, which only a new one mends."""
        enough = min((0.03 if self.sampler.target.modes > 1 else 0.3) * len(self.x), 4 * LEAST_EFFECTIVE)
        if may_restart and effective_size(self.log_weights) < enough:
            self.sampler.adapt(self.x, self.log_weights)
            self._restart(2 * self.draws)
        else:
            self._add(self.draws)

    def _restart(self, draws: int) -> None:
        self.x, self.log_weights, self.corrections = self.sampler.fitted.means[:0], np.empty(0), np.empty(0)
        self._add(draws)

    def _add(self, draws: int) -> None:
        """A second stage of weights leads from the coarse copy of long data to the data themselves."""
        x, log_weights = self.sampler.weighted(draws)
        chosen = resample(normalised(log_weights), max(draws // 160, 30), self.sampler.rng)
        self.x, self.log_weights = np.vstack([self.x, x]), np.append(self.log_weights, log_weights)
        self.corrections = np.append(self.corrections, self.sampler.target.correction(x[chosen]))

    def estimate(self) -> tuple[float, float, float]:
        """Its logarithm, the standard error of that, and the effective number of draws behind it."""
        stages = self.log_weights, self.corrections
        log = sum(np.logaddexp.reduce(stage) - np.log(stage.size) for stage in stages)
        variance = max(sum(float(1 / effective_size(stage)) - 1 / stage.size for stage in stages), 1e-12)
        return log, np.sqrt(variance), 1 / (variance + 1 / len(self.x))
