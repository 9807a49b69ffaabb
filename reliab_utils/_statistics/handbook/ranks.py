"""Median ranks: where each failure goes on Weibull paper.

A failure's rank is its place in the order of all the lives. A survivor that dropped out earlier might have failed
before it or after it, so its rank is the average over those possibilities (L. G. Johnson, The Statistical Treatment of
Fatigue Experiments, 1964). The median rank is then the median of the fraction failed at that rank.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from reliab_utils._statistics.data.life_data import LifeData, check_life_data
from reliab_utils._statistics.errors import DataError, NoEstimateError, check_choice, check_level
from reliab_utils._statistics.models.standard import log_hazard_at
from reliab_utils._statistics.results import Floats, Numbers, Table, Tabular, Whole, frozen

METHODS = {"benard": "Benard's", "exact": "exact"}
MOST_ROWS_SHOWN = 40
# With more failures than this, tied ones share a point, so that a count of billions needs little memory.
MOST_SINGLE_POINTS = 10_000
# They do so only within this height on the paper. The middle rank then gives their mean height to seven digits.
SHARED_HEIGHT = 1e-3


@dataclass(frozen=True, repr=False, eq=False)
class Ranks(Tabular):
    """The failures in order of age, as points for Weibull paper. `median_ranks` makes them.

    Attributes
    ----------
    time : array
        The age of each failure.
    rank : array
        Johnson's adjusted rank.
    fraction : array
        The median rank, which estimates the fraction failed, from 0 to 1.
    count : array
        1, unless the point stands for a run of ranks within a very large tie.
    units : int
        The number of units, survivors included.
    method : {"benard", "exact"}
        How the median ranks were found.

    Examples
    --------
    >>> ru.median_ranks(ru.LifeData.from_times([10, 30], survivors=[20])).rank
    array([1. , 2.5])
    """

    time: Floats
    rank: Floats
    fraction: Floats
    count: Whole
    units: int
    method: str
    _effective_units: Floats  # for each point, the size of the uncensored sample that would give the same variance

    def band(self, level: float = 0.9) -> tuple[Floats, Floats]:
        """Beta-binomial limits on the fraction failed at each point.

        Until a survivor drops out, they are the handbook's exact ones. After that fewer units stand behind a point, and
        the limits are those of the beta distribution that has the true mean and variance.

        Parameters
        ----------
        level : float
            The confidence between the limits. At 0.9 they are the 5% and 95% ranks.

        Returns
        -------
        low, high : array
            The limits at each point, from 0 to 1.

        Examples
        --------
        >>> low, high = ru.median_ranks(ru.LifeData.from_times([10, 20, 30])).band()
        >>> print(f"{low[0]:.3f} to {high[0]:.3f}")
        0.017 to 0.632
        """
        check_level(level)
        units = self._effective_units
        rank = self.rank * (units + 1) / (self.units + 1)
        low = _fraction_at_rank(rank, units, (1 - level) / 2)
        high = _fraction_at_rank(rank, units, (1 + level) / 2)
        return low, high

    @property
    def height(self) -> Floats:
        """Each point's height on Weibull paper, which is the logarithm of its cumulative hazard."""
        return log_hazard_at(self.fraction)

    def _table(self) -> Table:
        failures = self.count.sum()
        caption = f"{METHODS[self.method]} median ranks of {failures:,} failures among {self.units:,} units"
        if self.time.size > MOST_ROWS_SHOWN:
            caption += f"; the first {MOST_ROWS_SHOWN} points"
        low, high = self.band()
        rows = np.column_stack([self.time, self.rank, 100 * self.fraction, 100 * low, 100 * high])
        header = ("age", "adjusted rank", "median rank (%)", "5% rank", "95% rank")
        return caption, header, rows[:MOST_ROWS_SHOWN].tolist()


def median_ranks(data: LifeData, *, method: str = "benard") -> Ranks:
    """Each failure's adjusted rank and median rank. At a tie, failures come before survivors.

    Parameters
    ----------
    data : LifeData
        Exact failure times and survivors, all watched from new.
    method : {"benard", "exact"}
        Benard's formula, (rank − 0.3) / (units + 0.4), or the median of the beta distribution that it approximates.

    Returns
    -------
    Ranks

    Examples
    --------
    >>> ranks = ru.median_ranks(ru.LifeData.from_times([10, 30], survivors=[20]))
    >>> ranks.fraction.round(3)
    array([0.206, 0.647])
    """
    check_life_data(data)
    check_choice("method", method, METHODS)
    _require_order(data)
    ages, at_risk, failing = _risk_sets(data)

    # Johnson's increment is (n + 1 − previous rank) / (1 + units at risk). It changes only when survivors drop out.
    left_after_previous = np.append(data.units, (at_risk - failing)[:-1])
    increment = np.cumprod((left_after_previous + 1) / (at_risk + 1))
    failed_before = np.append(0, failing.cumsum())
    rank_before = np.append(0, (increment * failing).cumsum())

    # A point is one failure, or a run of them in a very large tie. It takes the middle rank of its run.
    cuts = _failures_before_each_point(failed_before, rank_before, data.units)
    count = np.diff(cuts)
    tie = np.searchsorted(failed_before, cuts[:-1], "right") - 1
    place_in_tie = cuts[:-1] - failed_before[tie] + (count + 1) / 2
    rank = rank_before[tie] + increment[tie] * place_in_tie

    fraction = (rank - 0.3) / (data.units + 0.4) if method == "benard" else _fraction_at_rank(rank, data.units, 0.5)
    fraction = np.minimum(fraction, np.nextafter(1, 0))  # a fraction of 1 is off the paper
    effective_units = _effective_units(at_risk[tie] - (cuts[:-1] - failed_before[tie]), count)
    return Ranks(frozen(ages[tie]), frozen(rank), frozen(fraction), frozen(count), data.units, method, effective_units)


def _effective_units(at_risk: Whole, failing: Whole) -> Floats:
    """After each point, the size of the uncensored sample in which the reliability would have the same variance.

    When r of n units fail, the reliability is multiplied by a beta variable, which has the mean (n − r + 1) / (n + 1)
    and a squared coefficient of variation of r / ((n − r + 1)(n + 2)).
    """
    odds_of_failure = np.expm1(np.log1p(failing / (at_risk - failing + 1)).cumsum())
    squared_variation = np.expm1(np.log1p(failing / (at_risk - failing + 1) / (at_risk + 2)).cumsum())
    return odds_of_failure / squared_variation - 2


def _require_order(data: LifeData) -> None:
    remedy = "Use fit(data), whose likelihood takes such data as they are."
    if data.is_inspected.any():
        row = int(data.is_inspected.argmax())
        raise DataError(
            f"Ranks need exact failure times, but row {row + 1} failed somewhere between {data.lower[row]:g} and "
            f"{data.upper[row]:g}. {remedy}"
        )
    if data.has_late_entry:
        raise DataError(f"Ranks need units that were watched from new, and some of these entered late. {remedy}")
    if not data.failures:
        raise NoEstimateError("No unit has failed, so there is nothing to rank. Assume a shape and use weibayes.")


def _risk_sets(data: LifeData) -> tuple[Floats, Whole, Whole]:
    """Each age at which units failed, the number still running just before it, and the number that failed."""
    ages, place = np.unique(data.lower, return_inverse=True)
    leaving = np.zeros(ages.size, np.int64)
    failing = np.zeros(ages.size, np.int64)
    np.add.at(leaving, place, data.count)
    np.add.at(failing, place[data.is_exact], data.count[data.is_exact])
    at_risk = leaving[::-1].cumsum()[::-1]
    has_failure = failing > 0
    return ages[has_failure], at_risk[has_failure], failing[has_failure]


def _failures_before_each_point(failed_before: Whole, rank_before: Floats, units: int) -> Whole:
    """How many failures precede each point, and last their total."""
    failures = failed_before[-1]
    if failures <= MOST_SINGLE_POINTS:
        return np.arange(failures + 1)
    # Even in the logit of the fraction failed, which moves at least as fast as the height on the paper.
    reach = math.log(units + 1)
    evenly_spaced_ranks = (units + 1) * special.expit(np.arange(-reach, reach, SHARED_HEIGHT))
    cuts = np.interp(evenly_spaced_ranks, rank_before, failed_before).round().astype(np.int64)
    return np.union1d(failed_before, np.minimum(cuts, failures))


def _fraction_at_rank(rank: Floats, units: Numbers, chance: float) -> Floats:
    """A quantile of the fraction failed at a rank, which has a beta distribution whatever the lives follow."""
    return special.betaincinv(rank, np.maximum(units + 1 - rank, 1), chance)
