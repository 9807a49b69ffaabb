"""Estimates of the reliability curve that assume no model: Kaplan-Meier, Nelson and Turnbull."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from reliab_utils._statistics.data.life_data import LifeData, check_life_data
from reliab_utils._statistics.errors import DataError, check_level
from reliab_utils._statistics.models.life import checked_ages, plain
from reliab_utils._statistics.results import Floats, Table, Tabular, Values, frozen

from .interval_steps import covering, turnbull_steps

MOST_SHOWN = 30  # steps in a table


@dataclass(frozen=True, repr=False, eq=False)
class Steps(Tabular):
    """A reliability curve that falls in steps. `kaplan_meier`, `nelson_hazard` and `turnbull` make one.

    Attributes
    ----------
    method : str
        "Kaplan-Meier", "Nelson" or "Turnbull".
    start, time : array
        Each step falls somewhere from its `start` to its `time`. For exact failures the two are equal.
    cumulative_hazard : array
        Just after each step.
    given : float
        The curve is for units that reach this age, which is 0 unless units entered late.
    note : str
        Says so if late entry left a gap that the curve can't cross.

    Examples
    --------
    >>> steps = ru.kaplan_meier(ru.LifeData.from_times([10, 30], survivors=[20, 40]))
    >>> steps.time, steps.reliability
    (array([10., 30.]), array([0.75 , 0.375]))
    """

    method: str
    start: Floats
    time: Floats
    cumulative_hazard: Floats
    given: float
    note: str
    _data: LifeData

    @property
    def reliability(self) -> Floats:
        """The reliability just after each step."""
        return np.exp(-self.cumulative_hazard)

    def at(self, t: ArrayLike) -> Values:
        """The reliability at any age, counting the steps that are complete by then.

        Parameters
        ----------
        t : float or array
            Ages, from 0 up.

        Returns
        -------
        float or array
            The height of the curve.

        Examples
        --------
        >>> ru.kaplan_meier(ru.LifeData.from_times([10, 30], survivors=[20, 40])).at(25)
        0.75
        """
        steps_taken = np.searchsorted(self.time, checked_ages(t), side="right")
        return plain(np.append(1.0, self.reliability)[steps_taken])

    def interval(self, t: ArrayLike, level: float = 0.9) -> tuple[Values, Values]:
        """Confidence bounds on a Kaplan-Meier curve, at each age by itself.

        They are the exact bounds of a binomial share that has the same variance, by Greenwood's formula.

        Parameters
        ----------
        t : float or array
            Ages, from 0 up.
        level : float
            The confidence level: 0.9 for 90%.

        Returns
        -------
        low, high : float or array
            The two-sided interval for the reliability.

        Examples
        --------
        >>> low, high = ru.kaplan_meier(ru.LifeData.from_times([10, 30], survivors=[20, 40])).interval(15)
        >>> print(f"{low:.2f} to {high:.2f}")
        0.25 to 0.99
        """
        from statsmodels.stats.proportion import proportion_confint  # slow to load

        check_level(level)
        ages = checked_ages(t)
        if self.method == "Nelson" or self._data.is_inspected.any():
            raise DataError("These bounds are for the Kaplan-Meier estimate, which needs exact failure times.")
        reliability = self.at(ages)
        steps_taken = np.searchsorted(self.time, ages, side="right")
        with np.errstate(all="ignore"):
            units = np.append(0, self._effective_units())[steps_taken]
            # Units that have left since the last failure can no longer show a fall in the curve.
            at_last_failure = np.append(0, _risk_set(self._data, self.time, after_failures=True))[steps_taken]
            still_watched = _risk_set(self._data, ages, after_failures=True)
            share_left = np.fmin(still_watched / at_last_failure, 1)
            units_for_low = np.where(steps_taken > 0, units * share_left, still_watched)
            low, _ = proportion_confint(units_for_low * reliability, units_for_low, 1 - level, "beta")
            _, high = proportion_confint(units * reliability, units, 1 - level, "beta")
        low = np.where(units_for_low > 0, low, 0.0)
        low = np.where(ages <= self.given, 1.0, low)
        high = np.where(steps_taken > 0, high, 1.0)
        return plain(low), plain(high)

    def _effective_units(self) -> Floats:
        """After each step, the size of the uncensored sample that would give the same variance."""
        before = _risk_set(self._data, self.time)
        after = _risk_set(self._data, self.time, after_failures=True)
        greenwood = (1 / after - 1 / before).cumsum()
        by_variance = np.expm1(self.cumulative_hazard) / greenwood
        reliability_before = np.append(1, self.reliability)[:-1]
        return np.where(after > 0, by_variance, before / reliability_before)  # at zero the curve has no variance

    def _table(self) -> Table:
        rows = []
        for i in range(min(self.time.size, MOST_SHOWN)):
            start, end = self.start[i], self.time[i]
            age = end if start == end else (start, end)
            rows.append((age, np.exp(-self.cumulative_hazard[i]), self.cumulative_hazard[i]))
        caption = f"{self.method} estimate"
        if self.time.size > MOST_SHOWN:
            caption += f", the first {MOST_SHOWN} of {self.time.size:,} steps"
        if self.note:
            caption += f". {self.note}"
        return caption, ("age", "reliability", "cumulative hazard"), rows


def kaplan_meier(data: LifeData) -> Steps:
    """The reliability curve with no model, from exact failure times and survivors.

    At each failure, the reliability is multiplied by the share of the units at risk that got past it.

    Parameters
    ----------
    data : LifeData
        Exact failures and survivors, with or without late entry. For inspection data use `turnbull`.

    Returns
    -------
    Steps
        A step at each failure time.

    Examples
    --------
    >>> ru.kaplan_meier(ru.LifeData.from_times([10, 30], survivors=[20, 40])).reliability
    array([0.75 , 0.375])
    """
    times, shares = _shares_failing(data)
    with np.errstate(divide="ignore"):
        return _curve("Kaplan-Meier", data, times, times, -np.log1p(-shares))


def nelson_hazard(data: LifeData) -> Steps:
    """The cumulative hazard with no model, from exact failure times and survivors.

    At each failure, the cumulative hazard grows by the share of the units at risk that failed.

    Parameters
    ----------
    data : LifeData
        Exact failures and survivors, with or without late entry.

    Returns
    -------
    Steps
        A step at each failure time.

    Examples
    --------
    >>> ru.nelson_hazard(ru.LifeData.from_times([10, 30], survivors=[20, 40])).cumulative_hazard
    array([0.25, 0.75])
    """
    times, shares = _shares_failing(data)
    return _curve("Nelson", data, times, times, shares)


def turnbull(data: LifeData) -> Steps:
    """The reliability curve, of any shape, with the highest likelihood under any mix of censoring.

    Parameters
    ----------
    data : LifeData
        Any life data. If no failure lies in an interval, the curve is Kaplan and Meier's.

    Returns
    -------
    Steps
        Steps that each fall somewhere from `start` to `time`. The data can't say where.

    Examples
    --------
    >>> inspected = ru.LifeData([0, 100, 200], [100, 200, np.inf], count=[1, 3, 6])
    >>> ru.turnbull(inspected).at([100, 200]).round(3)
    array([0.9, 0.6])
    """
    check_life_data(data)
    if not data.is_inspected.any():
        return replace(kaplan_meier(data), method="Turnbull")
    return _curve("Turnbull", data, *turnbull_steps(data))


def _shares_failing(data: LifeData) -> tuple[Floats, Floats]:
    """Each failure time, and the share of the units at risk that failed then."""
    check_life_data(data)
    if data.is_inspected.any():
        raise DataError(
            f"Row {data.is_inspected.argmax() + 1} is a failure at an unknown time, and this estimate needs exact "
            "times. Use turnbull, which takes intervals."
        )
    times, step_of_row = np.unique(data.lower[data.is_exact], return_inverse=True)
    failures = np.bincount(step_of_row, data.count[data.is_exact], times.size)
    return times, failures / _risk_set(data, times)


def _risk_set(data: LifeData, ages: Floats, after_failures: bool = False) -> Floats:
    """The units under watch at each age. With `after_failures`, those that fail at that very age are left out."""
    times, place = np.unique(ages, return_inverse=True)
    last_age = data.lower
    if after_failures:
        last_age = np.where(data.is_exact, np.nextafter(data.lower, 0), data.lower)
    first, stop = np.searchsorted(times, [data.entry, last_age], side="right")
    return covering(first, stop, data.count, times.size)[place].reshape(ages.shape)


def _curve(method: str, data: LifeData, start: Floats, time: Floats, hazards: Floats) -> Steps:
    """The curve with a step of each hazard.

    A curve that has fallen to zero can say nothing of units that enter later. Such falls part the ages into stretches,
    and the stretch with the most steps is kept.
    """
    falls_to_zero = time[(hazards == np.inf) & (time <= data.entry.max())]
    stretch_of_row = np.searchsorted(falls_to_zero, data.entry, side="right")
    stretch_of_step = np.searchsorted(falls_to_zero, time)
    steps_in_stretch = np.bincount(stretch_of_step, hazards < np.inf, falls_to_zero.size + 1)
    latest_first = np.unique(stretch_of_row)[::-1]
    best = max(latest_first, key=lambda stretch: steps_in_stretch[stretch])
    given = float(data.entry[stretch_of_row == best].min())

    note = ""
    if best:
        gap_end = falls_to_zero[best - 1]
        gap_start = start[time == gap_end][0]
        note = (
            f"No unit is known to have survived from {gap_start:g} to {gap_end:g}, so "
            f"the curve from the first entry falls to zero there. This one is for units that reach age {given:g}."
        )
    elif falls_to_zero.size:
        note = (
            f"The curve falls to zero at {falls_to_zero[0]:g}, "
            "so the units that entered after that age don't count in it."
        )
    kept = time > given
    return Steps(method, frozen(start[kept]), frozen(time[kept]), frozen(hazards[kept].cumsum()), given, note, data)
