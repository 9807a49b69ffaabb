"""The probability of one, two or three failure modes, from the marginal likelihood of each."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from scipy import special

from .._data import LifeData
from .._errors import check_whole
from .._results import Fixed, Floats, FrozenDict, Table, Tabular
from .guide import Guide, guides
from .mode_density import Problem, check_modes
from .prior import ModePrior
from .tempering import effective_size, normalised, resample

LEAST_EFFECTIVE, MOST_ERROR, MOST_BATCHES = 25, 0.05, 8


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

    def _table(self) -> Table:
        rows = [
            (k, _chance(p), f"{self.error[k]:.3f}", Fixed(self.log_evidence[k])) for k, p in self.probability.items()
        ]
        caption = " ".join(["Posterior probability of each number of failure modes.", *self.notes])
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
    problem, counts = Problem(data, prior, seed), range(1, int(max_modes) + 1)
    rng, draws = np.random.default_rng(int(seed)), int(draws)
    with np.errstate(all="ignore"):
        tallies = [Evidence(problem, guide, draws, rng) for guide in guides(problem, len(counts), draws, rng)]
        for batch in range(MOST_BATCHES + 1):
            logs, errors, sizes = np.array([tally.estimate() for tally in tallies]).T
            probability = normalised(logs)
            # The delta method: p[i] moves with log evidence j at the rate p[i] · ([i = j] − p[j]).
            parts = (np.diag(probability) - np.outer(probability, probability)) ** 2 * errors**2
            error = np.sqrt(parts.sum(1))
            # A poor estimate matters only if that number of modes could be in the running.
            sizes[logs < logs.max() - 15] = np.inf
            thin = sizes.min() < 4 * LEAST_EFFECTIVE
            if batch == MOST_BATCHES or (not thin and error.max() < 1.25 / np.sqrt(draws)):
                break
            weakest = tallies[sizes.argmin() if thin else parts.sum(0).argmax()]
            weakest.improve(draws, may_restart=batch < MOST_BATCHES - 2)
    converged = bool(sizes.min() >= LEAST_EFFECTIVE and error.max() <= MOST_ERROR)
    notes = problem.tie_notes() + problem.limit_notes(tallies[probability.argmax()].crowding())
    if not converged:
        notes.insert(0, "NOT CONVERGED: too few draws carry the estimate, so don't rely on it. Raise draws.")
    columns = [FrozenDict(zip(counts, column.tolist(), strict=True)) for column in (probability, error, logs, errors)]
    return ModeCount(columns[0], columns[1], columns[2], columns[3], converged, problem.prior, tuple(notes))


class Evidence:
    """One marginal likelihood, by importance sampling. The draws are fresh, so a poor guide costs only precision."""

    def __init__(self, problem: Problem, guide: Guide, draws: int, rng: np.random.Generator) -> None:
        self.problem, self.guide, self.rng = problem, guide, rng
        self.start(draws if guide.space.modes > 1 else draws // 3)

    def start(self, draws: int) -> None:
        self.x, self.log_weights, self.corrections = np.empty((0, self.guide.space.size)), np.empty(0), np.empty(0)
        self.add(draws)

    def improve(self, draws: int, may_restart: bool) -> None:
        """A few draws that outweigh the rest show a place that the guide missed, which only a new guide mends."""
        if may_restart and effective_size(self.log_weights) < min(0.03 * len(self.x), 4 * LEAST_EFFECTIVE):
            count = int(np.clip(draws // 4, 1000, 4000))
            points = self.guide.explored(self.problem, self.x, self.log_weights, count, self.rng)
            self.guide = self.guide.refitted(points, self.rng)
            self.start(2 * draws)
        else:
            self.add(draws)

    def add(self, draws: int) -> None:
        x, log_weights, loglik = self.guide.weighted(self.problem, draws, self.rng)
        self.x, self.log_weights = np.vstack([self.x, x]), np.append(self.log_weights, log_weights)
        found = np.zeros(draws)
        if self.problem.rough is not self.problem.exact:  # a second stage of weights, from coarse data to real
            chosen = resample(normalised(log_weights), max(draws // 40, 200), self.rng)
            found = self.guide.space.densities(x[chosen], self.problem.exact)[1] - loglik[chosen]
        self.corrections = np.append(self.corrections, found)

    def estimate(self) -> tuple[float, float, float]:
        """Its logarithm, the standard error of that, and the effective number of draws behind it."""
        stages = self.log_weights, self.corrections
        sizes = [effective_size(stage) for stage in stages]
        variance = sum(1 / size - 1 / stage.size for size, stage in zip(sizes, stages, strict=True))
        return sum(special.logsumexp(stage) - np.log(stage.size) for stage in stages), np.sqrt(variance), min(sizes)

    def crowding(self) -> Floats:
        return self.guide.space.crowding(self.x, normalised(self.log_weights))
