"""Units watched as those of some real data were, by the schedule that calibration infers from the rows."""

from __future__ import annotations

import numpy as np

from reliab_utils._statistics.calibration.ending import evidently_stopped_at_failure
from reliab_utils._statistics.calibration.leaving import SCENARIOS, leaving_ages
from reliab_utils._statistics.calibration.schedule import Schedule
from reliab_utils._statistics.data.life_data import LifeData
from reliab_utils._statistics.models.life import Life
from reliab_utils._statistics.results import Floats

from .censoring import Censoring, watched_until


class AsWatched(Censoring):
    """A column of lives stands for each real unit: first the survivors, and then those that failed."""

    has_ties = True
    entry: Floats

    def __init__(self, data: LifeData, life: Life) -> None:
        self.data = data
        self.stopped = data.stopped
        self.stops_at_failure = evidently_stopped_at_failure(data)

        survivors = np.flatnonzero(data.has_survived)
        survivors = survivors[np.lexsort((data.entry[survivors], data.lower[survivors]))]
        survivors = survivors.repeat(data.count[survivors])
        self.survivor_ages = data.lower[survivors]
        failed_entry, _ = leaving_ages(data, np.random.default_rng(0))  # the entries are not random
        self.entry = np.append(data.entry[survivors], failed_entry)

        self.schedule = None
        if data.is_inspected.any() and not self.stops_at_failure:
            age = np.median(data.upper[~data.is_running])
            slope_on_paper = age * life.hazard(age) / life.cumulative_hazard(age)
            self.schedule = Schedule(data, np.fmax(slope_on_paper, 1))

    def observe(self, lives: Floats, rng: np.random.Generator) -> tuple[Floats, Floats]:
        samples = len(lives)
        _, scenarios = leaving_ages(self.data, rng)
        would_have_left = scenarios[rng.integers(SCENARIOS, size=samples)]
        end = np.hstack([np.tile(self.survivor_ages, (samples, 1)), would_have_left])
        if self.stops_at_failure:
            end = self._ages_at_stop(lives, end)
        lower, upper = watched_until(lives, end)
        if self.schedule:
            self._inspect(self.schedule, lower, upper, end)
        return lower, upper

    def _ages_at_stop(self, lives: Floats, end: Floats) -> Floats:
        """The test runs until as many have failed as in the data, and the units' ages keep their proportions."""
        last = self.data.failures - 1
        clock = lives / end
        clock_at_stop = np.partition(clock, last)[:, last, None]
        return np.where(clock <= clock_at_stop, lives, np.maximum(clock_at_stop * end, self.entry))

    def _inspect(self, schedule: Schedule, lower: Floats, upper: Floats, end: Floats) -> None:
        """Widen each failure that would not have been timed to the two inspections around it."""
        sample, unit = np.nonzero(np.isfinite(upper) & ~schedule.is_timed(np.log(upper)))
        spans, which = np.unique(np.array([self.entry[unit], end[sample, unit]]), axis=1, return_inverse=True)
        for number, span in enumerate(spans.T):
            inspections = schedule.between(*span)
            in_span = which.ravel() == number
            found = sample[in_span], unit[in_span]
            found_at = np.searchsorted(inspections, upper[found]).clip(1, inspections.size - 1)
            lower[found] = inspections[found_at - 1]
            upper[found] = inspections[found_at]
