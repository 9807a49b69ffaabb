"""The ages at which a unit is inspected, judged by the intervals in which the real failures were found."""

from __future__ import annotations

import numpy as np

from reliab_utils._statistics.data.life_data import LifeData, Mask
from reliab_utils._statistics.results import Floats

MOST_INSPECTIONS = 100  # of one unit, up to the greatest age seen
FINEST_GAP = 0.1  # in z, and as a share of the age: inspections any closer are as good as exact times
NEAR = 0.499  # as a share of the gap; just under a half, so that rounding can't decide a tie
ROUNDING = 1e-9  # as a share of the gap
# Beyond the last real inspection the gaps widen, so that a few hundred reach any life that may be drawn.
LATER_INSPECTIONS = 200
WIDENING = 1.05


def found_at_first_inspection(data: LifeData) -> Mask:
    """The failures that were never seen working."""
    return data.is_inspected & (data.lower <= data.entry)


class Schedule:
    """When units are inspected, and which failures are timed instead. `slope` is that of the fitted line."""

    def __init__(self, data: LifeData, slope: float) -> None:
        found = data.is_inspected
        self.finest = min(FINEST_GAP / slope, FINEST_GAP)

        # For each inspection that found a failure: the mean gap before it, and whether an earlier one is known.
        self.ages, which = np.unique(data.upper[found], return_inverse=True)
        gaps = (data.upper - data.last_alive)[found]
        count = data.count[found]
        self.gaps = np.bincount(which, count * gaps) / np.bincount(which, count)
        self.had_earlier = np.bincount(which, ~found_at_first_inspection(data)[found]) > 0
        self.known_ages = np.union1d(self.ages, data.last_alive[found])

        # Each real failure speaks for the log ages that are nearer to it than to any other.
        failed = ~data.is_running
        log_ages, which = np.unique(np.log(data.upper[failed]), return_inverse=True)
        self.borders = (log_ages[1:] + log_ages[:-1]) / 2
        as_good_as_exact = data.upper - data.last_alive < self.finest * data.upper
        self.timed = np.bincount(which, as_good_as_exact[failed]) > 0

    def is_timed(self, log_lives: Floats) -> Mask:
        """A new failure is timed exactly if the nearest of the real ones was, or all but."""
        return self.timed[np.searchsorted(self.borders, log_lives)]

    def between(self, entry: float, end: float) -> Floats:
        """The entry and the inspections of a unit that leaves at `end`, which may be infinite."""
        if end == np.inf:
            return self._endless(entry)
        ages = [end]
        while len(ages) < MOST_INSPECTIONS:
            earlier = self._inspection_before(ages[-1], entry)
            if earlier is None:
                break
            ages.append(earlier)
        return np.array([entry, *reversed(ages)])

    def _endless(self, entry: float) -> Floats:
        last_seen = self.ages[-1]
        widening = WIDENING ** np.arange(LATER_INSPECTIONS)
        later = last_seen + self.gaps[-1] * widening.cumsum()
        return np.append(self.between(entry, max(entry, last_seen)), later[later > entry])

    def _inspection_before(self, age: float, entry: float) -> float | None:
        """Step back by the gap that was seen near this age, and onto a real inspection if one is near."""
        if np.interp(age, self.ages, self.had_earlier) < NEAR:  # the nearest real one was its unit's first
            return None
        gap = max(np.interp(age, self.ages, self.gaps), age * self.finest)
        earlier = age - gap
        nearest_known = self.known_ages[abs(self.known_ages - earlier).argmin()]
        if abs(nearest_known - earlier) < NEAR * gap:
            return nearest_known if nearest_known > entry + ROUNDING * gap else None
        return earlier if earlier >= entry + NEAR * gap else None
