"""The ways in which a test or a fleet hides lives, and simulated data that are hidden in those ways."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import integrate, optimize

from reliab_utils._statistics.data.life_data import LifeData
from reliab_utils._statistics.errors import DataError, check_between, check_whole
from reliab_utils._statistics.models.life import Life
from reliab_utils._statistics.results import Floats, Whole

from .samples import Samples

MOST_UNITS = 10_000_000  # in one simulated sample, each of which has to be given a life


class Censoring:
    """No censoring, and the base of the schemes."""

    _ties = False  # whether many units are seen at the same age

    def _observe(self, lives: Floats, rng: np.random.Generator) -> tuple[Floats, Floats]:
        """The lower and upper end of what is seen of each life. Each row of `lives` is a sample."""
        return lives, lives

    def _share(self, life: Life) -> float:
        """The chance that a unit is seen to fail."""
        return 1.0


def _stopped(lives: Floats, end: Floats | float) -> tuple[Floats, Floats]:
    return np.minimum(lives, end), np.where(lives <= end, lives, np.inf)


def _failed_by(life: Life, age: float) -> float:
    return -math.expm1(-life.cumulative_hazard(age))


@dataclass(frozen=True)
class UniformCensoring(Censoring):
    """Each unit is taken off test at an age of its own, uniform from 0 to `limit` (Abernethy 1985, section 2)."""

    limit: float

    def __post_init__(self) -> None:
        check_between("limit", self.limit)

    @classmethod
    def for_share(cls, life: Life, share: float) -> "UniformCensoring":
        """The censoring under which each unit is seen to fail with chance `share`."""
        _check_life(life)
        check_between("share (0.06 for 3 failures in 50)", share, 0, 1)
        # The share is the mean of F up to the limit, which lies between F(limit) and (1 − t/limit)·F(t) for any t.
        later = (1 + share) / 2
        low, high = life.b_life(100 * share), life.b_life(100 * later) / (1 - share / later)
        if not 0 < low < high < math.inf:
            raise DataError(f"This {life.model} distribution can't be censored so that a share of {share:g} fails.")
        root = optimize.brentq(lambda v: cls(math.exp(v))._share(life) - share, math.log(low), math.log(high))
        return cls(math.exp(root))

    def _observe(self, lives: Floats, rng: np.random.Generator) -> tuple[Floats, Floats]:
        return _stopped(lives, self.limit * rng.random(lives.shape))

    def _share(self, life: Life) -> float:
        marks = life.b_life([1e-6, 1, 50, 99, 99.9999]) / self.limit  # so that a steep rise is not stepped over
        marks = marks[(marks > 0) & (marks < 1)]
        return integrate.quad(lambda u: _failed_by(life, u * self.limit), 0, 1, points=marks, full_output=True)[0]


@dataclass(frozen=True)
class TimeCensoring(Censoring):
    """The test stops at age `time` (type I censoring)."""

    time: float
    _ties = True

    def __post_init__(self) -> None:
        check_between("time", self.time)

    def _observe(self, lives: Floats, rng: np.random.Generator) -> tuple[Floats, Floats]:
        return _stopped(lives, self.time)

    def _share(self, life: Life) -> float:
        return _failed_by(life, self.time)


@dataclass(frozen=True)
class FailureCensoring(Censoring):
    """The test stops when `failures` units have failed (type II censoring)."""

    failures: int
    _ties = True

    def __post_init__(self) -> None:
        check_whole("failures", self.failures)

    def _observe(self, lives: Floats, rng: np.random.Generator) -> tuple[Floats, Floats]:
        last = int(self.failures) - 1
        return _stopped(lives, np.partition(lives, last)[:, last, None])


@dataclass(frozen=True)
class PeriodicInspection(Censoring):
    """Units are inspected every `period`, and last at age `end`. A failure is known only to lie between two."""

    period: float
    end: float
    _ties = True

    def __post_init__(self) -> None:
        check_between("period", self.period)
        check_between("end", self.end)

    def _observe(self, lives: Floats, rng: np.random.Generator) -> tuple[Floats, Floats]:
        found, failed = np.maximum(np.ceil(lives / self.period), 1), lives <= self.end
        upper = np.minimum(found * self.period, self.end)
        upper[upper > self.end * (1 - 1e-12)] = self.end  # 3 × 0.3 falls short of 0.9, yet is the same inspection
        return np.where(failed, (found - 1) * self.period, self.end), np.where(failed, upper, np.inf)

    def _share(self, life: Life) -> float:
        return _failed_by(life, self.end)


def _check_life(life: object) -> None:
    if not isinstance(life, Life):
        raise DataError(
            f"The true model must be a fit or a Life, such as Life('weibull', beta=2, eta=100), not {life!r}."
        )


class Design:
    """How samples are made: of so many units, or of as many as it takes to see so many failures."""

    def __init__(self, life: Life, censoring: Censoring | None, units: int | None, failures: int | None) -> None:
        _check_life(life)
        self.life = Life(life.model, **life.params)  # a fit's data need not travel to the workers
        self.censoring = Censoring() if censoring is None else censoring
        if not isinstance(self.censoring, Censoring):
            raise DataError(
                "censoring must be None, UniformCensoring(limit), TimeCensoring(time), FailureCensoring(failures) "
                f"or PeriodicInspection(period, end), not {censoring!r}."
            )
        if (units is None) == (failures is None):
            raise DataError("Give either units (the sample size) or failures (units are added until so many fail).")
        check_whole(*(("units", units) if failures is None else ("failures", failures)))
        self.units, self.failures = int(units or 0), int(failures or 0)
        if isinstance(censoring, FailureCensoring) and self.units < censoring.failures:
            raise DataError(f"To stop at failure {censoring.failures}, give units: {censoring.failures} or more.")
        self.mean_units = self.units or self.failures / max(self.censoring._share(life), 1e-300)
        if self.mean_units > MOST_UNITS:
            raise DataError(
                f"A sample would hold about {self.mean_units:.3g} units, and at most {MOST_UNITS:,} can be simulated. "
                "Ask for fewer, or censor later."
            )

    def draw(self, samples: int, rng: np.random.Generator) -> Samples:
        if self.units:
            lower, upper = self._seen((samples, self.units), rng)
            sample = np.arange(samples).repeat(self.units)
        else:
            sample, lower, upper = self._until_enough_fail(samples, rng)
        drawn = Samples(sample, lower, upper, np.ones_like(sample))
        return drawn.merged() if self.censoring._ties else drawn

    def _until_enough_fail(self, samples: int, rng: np.random.Generator) -> tuple[Whole, Floats, Floats]:
        # Units are independent, so one long stream of them, cut after every r-th failure, is a run of samples.
        pieces, missing = [], samples * self.failures
        while missing > 0:
            pieces.append(self._seen((1, math.ceil(missing * self.mean_units / self.failures)), rng))
            missing -= int((pieces[-1][1] < np.inf).sum())
        lower, upper = np.concatenate(pieces, axis=1)
        failed = upper < np.inf
        sample = (failed.cumsum() - failed) // self.failures
        wanted = sample < samples
        return sample[wanted], lower[wanted], upper[wanted]

    def _seen(self, shape: tuple[int, int], rng: np.random.Generator) -> tuple[Floats, Floats]:
        lives = self.life.sample(shape, rng)
        lower, upper = self.censoring._observe(lives, rng)
        if not (lives > 0).all():
            raise DataError(f"This {self.life.model} distribution gives lives of zero or less. Choose another.")
        if not (lower < np.inf).all():
            raise DataError("Some units of this distribution never fail, so the test must stop at an age. Censor it.")
        return lower.ravel(), upper.ravel()


def draw_sample(
    life: Life,
    censoring: Censoring | None = None,
    *,
    units: int | None = None,
    failures: int | None = None,
    seed: int | np.random.Generator = 0,
) -> LifeData:
    """One simulated data set: of `units` units, or of as many as it takes to see `failures` failures."""
    if not isinstance(seed, np.random.Generator):
        check_whole("seed", seed, 0)
        seed = np.random.default_rng(int(seed))
    return Design(life, censoring, units, failures).draw(1, seed).one(0)
