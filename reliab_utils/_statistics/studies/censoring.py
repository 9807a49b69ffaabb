"""The ways in which a test or a fleet hides lives."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from scipy import integrate, optimize

from reliab_utils._statistics.errors import DataError, check_between, check_whole
from reliab_utils._statistics.models.life import Life
from reliab_utils._statistics.results import Floats

LANDMARKS = (1e-6, 1, 50, 99, 99.9999)  # B-lives that an integral is told of, so that it can't step over a steep rise
SAME_AGE = 1e-12  # relative: 3 × 0.3 falls short of 0.9, yet is the same inspection


def check_true_life(life: object) -> None:
    if not isinstance(life, Life):
        raise DataError(
            f"The true model must be a fit or a Life, such as Life('weibull', beta=2, eta=100), not {life!r}."
        )


def watched_until(lives: Floats, end: Floats | float) -> tuple[Floats, Floats]:
    lower = np.minimum(lives, end)
    upper = np.where(lives <= end, lives, np.inf)
    return lower, upper


def _chance_of_failing(life: Life, age: float) -> float:
    return -math.expm1(-life.cumulative_hazard(age))


class Censoring:
    """No censoring, and the base of the schemes."""

    has_ties = False  # whether many units are seen at the same age, so that equal rows are worth merging
    entry: Floats | float = 0.0  # the age at which each unit of a sample is first watched
    stopped: str | None = None  # what the analyst is told of how the test ended

    def observe(self, lives: Floats, rng: np.random.Generator) -> tuple[Floats, Floats]:
        """The lower and upper end of what is seen of each life. Each row of `lives` is a sample."""
        return lives, lives

    def share_failing(self, life: Life) -> float:
        """The chance that a unit is seen to fail."""
        return 1.0


@dataclass(frozen=True)
class UniformCensoring(Censoring):
    """Each unit is taken off test at a random age of its own, as in a fleet that has grown steadily.

    This is the scheme of Abernethy (1985), section 2.

    Parameters
    ----------
    limit : float
        The ages at which units leave are spread evenly from 0 to this.

    Examples
    --------
    >>> life = ru.Life("weibull", beta=2, eta=100)
    >>> data = ru.draw_sample(life, ru.UniformCensoring(60), units=50)
    >>> print(data.units, data.last_seen.max() < 60)
    50 True
    """

    limit: float

    def __post_init__(self) -> None:
        check_between("limit", self.limit)

    @classmethod
    def for_share(cls, life: Life, share: float) -> UniformCensoring:
        """The uniform censoring under which a given share of units are seen to fail.

        Parameters
        ----------
        life : Life
            The true distribution.
        share : float
            The chance that a unit fails before it leaves, such as 0.06 for 3 failures in 50.

        Returns
        -------
        UniformCensoring

        Examples
        --------
        >>> life = ru.Life("weibull", beta=2, eta=100)
        >>> print(f"{ru.UniformCensoring.for_share(life, 3 / 50).limit:.1f}")
        43.6
        """
        check_true_life(life)
        check_between("share (0.06 for 3 failures in 50)", share, 0, 1)
        # The share is the mean of F up to the limit, which lies between F(limit) and (1 − t/limit)·F(t) for any t.
        larger_share = (1 + share) / 2
        low = life.b_life(100 * share)
        high = life.b_life(100 * larger_share) / (1 - share / larger_share)
        if not 0 < low < high < math.inf:
            raise DataError(f"This {life.model} distribution can't be censored so that a share of {share:g} fails.")

        def excess(log_limit: float) -> float:
            return cls(math.exp(log_limit)).share_failing(life) - share

        return cls(math.exp(optimize.brentq(excess, math.log(low), math.log(high))))

    def observe(self, lives: Floats, rng: np.random.Generator) -> tuple[Floats, Floats]:
        return watched_until(lives, self.limit * rng.random(lives.shape))

    def share_failing(self, life: Life) -> float:
        def chance(fraction_of_limit: float) -> float:
            return _chance_of_failing(life, fraction_of_limit * self.limit)

        landmarks = life.b_life(LANDMARKS) / self.limit
        inside = landmarks[(landmarks > 0) & (landmarks < 1)]
        share, *_ = integrate.quad(chance, 0, 1, points=inside, full_output=True)  # full output, for no warnings
        return share


@dataclass(frozen=True)
class TimeCensoring(Censoring):
    """The test stops at an age set in advance (type I censoring).

    Parameters
    ----------
    time : float
        The age at which every unit that is still running is taken off test.

    Examples
    --------
    >>> life = ru.Life("weibull", beta=2, eta=100)
    >>> data = ru.draw_sample(life, ru.TimeCensoring(40), units=50)
    >>> data.last_seen[data.is_running]
    array([40.])
    """

    time: float
    has_ties = True

    def __post_init__(self) -> None:
        check_between("time", self.time)

    def observe(self, lives: Floats, rng: np.random.Generator) -> tuple[Floats, Floats]:
        return watched_until(lives, self.time)

    def share_failing(self, life: Life) -> float:
        return _chance_of_failing(life, self.time)


@dataclass(frozen=True)
class FailureCensoring(Censoring):
    """The test stops when so many units have failed (type II censoring).

    Parameters
    ----------
    failures : int
        The failure at which it stops.

    Examples
    --------
    >>> life = ru.Life("weibull", beta=2, eta=100)
    >>> data = ru.draw_sample(life, ru.FailureCensoring(3), units=50)
    >>> data.failures, data.survivors
    (3, 47)
    """

    failures: int
    has_ties = True

    def __post_init__(self) -> None:
        check_whole("failures", self.failures)

    def observe(self, lives: Floats, rng: np.random.Generator) -> tuple[Floats, Floats]:
        last = int(self.failures) - 1
        end = np.partition(lives, last)[:, last, None]
        return watched_until(lives, end)


@dataclass(frozen=True)
class PeriodicInspection(Censoring):
    """Units are inspected at even intervals, so a failure is known only to lie between two inspections.

    Parameters
    ----------
    period : float
        The running between one inspection and the next.
    end : float
        The age at the last inspection, when the test stops.

    Examples
    --------
    >>> life = ru.Life("weibull", beta=2, eta=100)
    >>> ru.draw_sample(life, ru.PeriodicInspection(period=50, end=100), units=50).upper
    array([ 50., 100.,  inf])
    """

    period: float
    end: float
    has_ties = True

    def __post_init__(self) -> None:
        check_between("period", self.period)
        check_between("end", self.end)

    def observe(self, lives: Floats, rng: np.random.Generator) -> tuple[Floats, Floats]:
        inspection = np.maximum(np.ceil(lives / self.period), 1)
        found_at = inspection * self.period
        found_at[found_at > self.end * (1 - SAME_AGE)] = self.end
        failed = lives <= self.end
        lower = np.where(failed, (inspection - 1) * self.period, self.end)
        upper = np.where(failed, found_at, np.inf)
        return lower, upper

    def share_failing(self, life: Life) -> float:
        return _chance_of_failing(life, self.end)
