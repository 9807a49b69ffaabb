"""The age at which each failed unit would have left the records, had it not failed.

It is drawn from the Kaplan-Meier estimate with the roles of failure and survival reversed, given that it lies beyond
the failure. This is the conditional bootstrap of Davison and Hinkley, Bootstrap Methods and their Application (1997).
"""

from __future__ import annotations

import numpy as np

from reliab_utils._statistics.data.life_data import LifeData
from reliab_utils._statistics.results import Floats, Whole

from .schedule import found_at_first_inspection

SCENARIOS = 200  # different draws of the leaving ages; the resamples are shared evenly among them
JUST_BELOW = 1 - 1e-12  # so that a unit may leave at the very age at which it failed, whatever the rounding


def leaving_ages(data: LifeData, rng: np.random.Generator) -> tuple[Floats, Floats]:
    """Each failed unit's age at entry, and the ages at which they would have left, with a row for each scenario."""
    failed = _failed_units(data)
    entry = data.entry[failed]
    if not data.has_survived.any():
        return entry, np.full((SCENARIOS, failed.size), np.inf)

    start = data.entry if _watched_for_a_set_time(data) else np.zeros(len(data))
    clock = data.last_seen - start
    times, cumulative_hazard = _hazard_of_leaving(data, clock, failed)
    at_failure = cumulative_hazard[np.searchsorted(times, clock[failed] * JUST_BELOW)]
    at_leaving = at_failure + rng.exponential(size=(SCENARIOS, failed.size))
    left = times[np.searchsorted(cumulative_hazard, at_leaving, "right") - 1]
    opened_once = rng.random(left.shape) < _chance_of_one_inspection(data, failed)
    return entry, np.where(opened_once, data.upper[failed], left + start[failed])


def _chance_of_one_inspection(data: LifeData, failed: Whole) -> Floats:
    """For each failed unit, the chance that the inspection which found it was the only one that it would have had.

    That is certain if every failure was found at a first inspection. Under repeated inspections some are found at the
    first too, so the share is squared: it stays near 1 beside an odd unit or two, and is slight for a minority.
    """
    at_first = found_at_first_inspection(data)[failed]
    share = at_first.sum() / max(failed.size, 1)
    return at_first * share**2


def _failed_units(data: LifeData) -> Whole:
    """The row of each failed unit, in order of age, so that the order of the rows can't change a result."""
    rows = np.flatnonzero(~data.is_running)
    rows = rows[np.lexsort((data.entry[rows], data.upper[rows]))]
    return rows.repeat(data.count[rows])


def _watched_for_a_set_time(data: LifeData) -> bool:
    """Whether the survivors are more alike in how long they were watched than in the age at which they left."""
    if not data.has_late_entry:
        return False
    ages = data.lower[data.has_survived]
    time_watched = ages - data.entry[data.has_survived]
    count = data.count[data.has_survived]
    return bool(_mean_deviation(time_watched, count) < _mean_deviation(ages, count))


def _mean_deviation(values: Floats, count: Whole) -> float:
    """The mean distance from the mean, which one odd unit moves less than it does a standard deviation."""
    return float(np.average(abs(values - np.average(values, weights=count)), weights=count))


def _hazard_of_leaving(data: LifeData, clock: Floats, failed: Whole) -> tuple[Floats, Floats]:
    """The times at which units left, and the cumulative hazard of leaving before each. It ends in infinity."""
    survived = data.has_survived
    times, which = np.unique(
        np.append(clock[survived], _latest_time(clock[survived], clock[failed])), return_inverse=True
    )
    leaving = np.bincount(which, np.append(data.count[survived], 0))
    leaving_then_or_later = leaving[::-1].cumsum()[::-1]
    failing_later = failed.size - np.searchsorted(np.sort(clock[failed]), times, "right")
    risk_set = leaving_then_or_later + failing_later
    steps = -np.log1p(-leaving[:-1] / risk_set[:-1])
    return times, np.concatenate([[0], steps, [np.inf]]).cumsum()


def _latest_time(left: Floats, failed: Floats) -> float:
    """When the units that outlasted every survivor, and then failed, would have left.

    The last of them would hardly have left just as it failed, so it is given one more of their mean gaps.
    """
    outlasting = failed[failed > left.max()]
    if not outlasting.size:
        return left.max()
    mean_gap = (outlasting.max() - left.max()) / outlasting.size
    return outlasting.max() + mean_gap


def age_when_a_quarter_left(data: LifeData) -> float:
    """The age by which a quarter of the units would have left, had none failed."""
    ages, cumulative_hazard = _hazard_of_leaving(data, data.last_seen, _failed_units(data))
    return float(ages[np.searchsorted(cumulative_hazard, -np.log(0.75), "right") - 1])
