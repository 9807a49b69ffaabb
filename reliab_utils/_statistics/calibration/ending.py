"""How a test ended: at a time set in advance, or because a failure happened.

It matters because a test that stops at a failure always ends on one. That looks like wear-out, and a bound that took
the end as set in advance would be too hopeful. People log the survivors a little later, or start them on different
days, so the rows seldom show an exact tie. So there is no rule with an edge, but a weight that falls smoothly as the
rows come to look less like such a stop.

Wider limits would be safer for tests that ran on after the failure, and too cautious for tests that stopped on time.
These were chosen by simulation to balance the two, and benchmarks/calibration.py measures both.
"""

from __future__ import annotations

import numpy as np

from reliab_utils._statistics.data.life_data import LifeData, Mask
from reliab_utils._statistics.models.life import Life

from .leaving import leaving_quartiles
from .schedule import found_at_first_inspection

# Each sign gives a weight of 1 up to the first of its pair, and of 0 from the second.
QUIET_FAILURES = (0.25, 1.0)  # expected between the last failure and the end, though none happened
AGE_RATIO = (1.5, 2.5)  # of the upper to the lower quartile of the ages of leaving: 1 in a test, about 3 in a fleet
PLACE_IN_INTERVAL = 2 / 3  # where an inspected failure counts: late, since a test can stop only when one is found


def stopped_at_failure(life: Life, data: LifeData) -> float:
    """From 0 to 1, how far to take the test as having stopped at its last failure. `life` is fitted to the data."""
    if not (data.failures and data.has_survived.any()):
        return 0.0
    if data.stopped is not None:
        return float(data.stopped == "at-failure")
    if not _watched_failures(data).any():
        return 0.0

    # Quartiles, so that a few units that were withdrawn early or ran on change nothing.
    end, later_end = leaving_quartiles(data)
    ended_soon_after = np.interp(_quiet_failures(life, data, end), QUIET_FAILURES, (1, 0))
    ended_together = np.interp(later_end / end, AGE_RATIO, (1, 0))
    return float(ended_soon_after * ended_together)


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
