"""How a test ended: at a time set in advance, or because a failure happened.

It matters because a test that stops at a failure always ends on one. That looks like wear-out, and a bound that took
the end as set in advance would be too hopeful. The same goes for a fleet that is analysed because a unit just failed.
So such a stop is taken as possible unless the rows rule it out, by showing that most units ran on for long after the
last failure. People log the survivors a little late, so that rule has no edge, but gives a weight that falls smoothly.
"""

from __future__ import annotations

import numpy as np

from reliab_utils._statistics.data.life_data import LifeData, Mask
from reliab_utils._statistics.models.life import Life

from .leaving import age_when_a_quarter_left
from .schedule import found_at_first_inspection

# The failures expected between the last one and the end, though none happened. The weight is 1 up to the first figure,
# and 0 from the second.
QUIET_FAILURES = (0.75, 2.0)
SAME_STOP = 0.02  # as a share of the age
PLACE_IN_INTERVAL = 2 / 3  # where an inspected failure counts: late, since a test can stop only when one is found


def stopped_at_failure(life: Life, data: LifeData) -> float:
    """From 0 to 1, how far to take the test as having stopped at its last failure. `life` is fitted to the data."""
    if not (data.failures and data.has_survived.any()):
        return 0.0
    if data.stopped is not None:
        return float(data.stopped == "at-failure")
    if not _watched_failures(data).any():
        return 0.0

    end = age_when_a_quarter_left(data)  # so that a few units that were withdrawn early change nothing
    return float(np.interp(_quiet_failures(life, data, end), QUIET_FAILURES, (1, 0)))


def evidently_stopped_at_failure(data: LifeData) -> bool:
    """Whether the user said so, or the survivors all but stopped at the age of the last timed failure.

    To assume such a stop is cautious for a bound, but not for a forecast or a comparison of groups, which ask here.
    """
    if not (data.is_exact.any() and data.has_survived.any()):
        return False
    if data.stopped is not None:
        return data.stopped == "at-failure"
    last_failure = data.lower[data.is_exact].max()
    ends = [age_when_a_quarter_left(data), data.last_seen.max()]
    return bool(np.allclose(ends, last_failure, rtol=SAME_STOP, atol=0))


def _watched_failures(data: LifeData) -> Mask:
    """A failure that was found when its unit was first opened could have happened long before the end."""
    return ~data.is_running & ~found_at_first_inspection(data)


def _quiet_failures(life: Life, data: LifeData, end: float) -> float:
    """The failures that the fit expects between the last one and the end, or its finding if that came later."""
    failed = _watched_failures(data)
    found = data.upper[failed]
    last_alive = data.last_alive[failed]
    last_failure = np.max(last_alive + PLACE_IN_INTERVAL * (found - last_alive))
    hazard_gained = life.cumulative_hazard(max(end, found.max())) - life.cumulative_hazard(last_failure)
    still_running = data.count[data.is_running & (data.lower >= end)].sum()
    return still_running * hazard_gained
