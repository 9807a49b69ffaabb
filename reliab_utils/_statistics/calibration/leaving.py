"""The age at which each failed unit would have left the records, had it not failed.

It is drawn from the Kaplan-Meier estimate with the roles of failure and survival reversed, given that it lies beyond
the failure. This is the conditional bootstrap of Davison and Hinkley, Bootstrap Methods and their Application (1997).
"""

from __future__ import annotations

import numpy as np

from reliab_utils._statistics.data.life_data import LifeData
from reliab_utils._statistics.results import Floats, Whole

from .schedule import inspected_once

SCENARIOS = 200  # different draws of the leaving ages; the resamples are shared evenly among them
JUST_BELOW = 1 - 1e-12  # so that a unit may leave at the very age at which it failed, whatever the rounding


def leaving_ages(data: LifeData, rng: np.random.Generator) -> tuple[Floats, Floats]:
    """Each failed unit's age at entry, and the ages at which they would have left, with a row for each scenario."""
    failed = _failed_units(data)
    entry = data.entry[failed]
    if not data.has_survived.any():
        return entry, np.full((SCENARIOS, failed.size), np.inf)
    if inspected_once(data):
        return entry, np.tile(data.upper[failed], (SCENARIOS, 1))

    start = data.entry if _watched_for_a_set_time(data) else np.zeros(len(data))
    clock = data.last_seen - start
    times, cumulative_hazard = _hazard_of_leaving(data, clock, failed)
    at_failure = cumulative_hazard[np.searchsorted(times, clock[failed] * JUST_BELOW)]
    at_leaving = at_failure + rng.exponential(size=(SCENARIOS, failed.size))
    left = times[np.searchsorted(cumulative_hazard, at_leaving, "right") - 1]
    return entry, left + start[failed]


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
    return bool(np.std(time_watched) < np.std(ages))


def _hazard_of_leaving(data: LifeData, clock: Floats, failed: Whole) -> tuple[Floats, Floats]:
    """The times at which units left, and the cumulative hazard of leaving before each, with a last value of infinity.

    What the estimate leaves over goes to the greatest time seen: nothing shows that the test would have gone on.
    """
    survived = data.has_survived
    times, which = np.unique(np.append(clock[survived], clock.max()), return_inverse=True)
    leaving = np.bincount(which, np.append(data.count[survived], 0))
    leaving_then_or_later = leaving[::-1].cumsum()[::-1]
    failing_later = failed.size - np.searchsorted(np.sort(clock[failed]), times, "right")
    risk_set = leaving_then_or_later + failing_later
    steps = -np.log1p(-leaving[:-1] / risk_set[:-1])
    return times, np.concatenate([[0], steps, [np.inf]]).cumsum()
