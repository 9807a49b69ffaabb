"""Resamples from a Weibull or a lognormal, whose units are watched as those of some real data were.

Ages are logarithms throughout. An array has a row for each cohort or failure, and a column for each resample.
"""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from reliab_utils._statistics.data.life_data import LifeData
from reliab_utils._statistics.models.families import LocationScale
from reliab_utils._statistics.models.life import Life
from reliab_utils._statistics.results import Floats, Whole
from reliab_utils._statistics.solver.lines import Rows

from .cohorts import pool_into_cohorts
from .leaving import SCENARIOS
from .schedule import Schedule
from .stacked_fits import Line, StackedFits, padded, place_in_sample

MOST_ROWS = 2_000_000  # drawn at once, which bounds the memory
MOST_DRAWS = 4  # for each resample wanted
FEWEST_FAILURES = 2  # with fewer, data get no calibrated bound, so a resample doesn't count
LOG_AGE_LIMIT = 1000.0  # beyond the logarithm of any float


class Inspections:
    """Every cohort's inspections in one sorted list, so that a single search finds each failure's interval."""

    def __init__(self, schedule: Schedule, entry: Floats, end: Floats) -> None:
        by_cohort = [np.log(schedule.between(*ages)) for ages in zip(np.exp(entry), np.exp(end), strict=True)]
        sizes = np.array([ages.size for ages in by_cohort])
        self.ages = np.concatenate(by_cohort)
        self.last = sizes.cumsum() - 1
        self.first = self.last - sizes + 1  # the cohort's entry
        self.keys = self._key(np.maximum(self.ages, -LOG_AGE_LIMIT), np.arange(sizes.size).repeat(sizes))

    @staticmethod
    def _key(ages: Floats, cohort: Whole) -> Floats:
        """The log ages, shifted so far for each cohort that no two cohorts' keys overlap."""
        return ages + 4 * LOG_AGE_LIMIT * cohort

    def rows(self, sample: Whole, cohort: Whole, lives: Floats, size: int) -> list[Rows]:
        """The count of each resample's failures in each interval."""
        keys = self._key(np.clip(lives, 1 - LOG_AGE_LIMIT, LOG_AGE_LIMIT), cohort)
        found_at = np.clip(np.searchsorted(self.keys, keys), self.first[cohort] + 1, self.last[cohort])
        # Each pair of a resample and an inspection becomes one number, so that equal pairs can be counted.
        cells, units = np.unique(sample * self.keys.size + found_at, return_counts=True)
        sample, found_at = np.divmod(cells, self.keys.size)
        start = self.ages[found_at - 1]
        end = self.ages[found_at]
        first = start == -np.inf
        later = ~first
        width = end - start
        in_first = padded(sample[first], size, units[first], end[first])
        in_later = padded(sample[later], size, units[later], start[later], width[later])
        return [Rows("failed", *in_first), Rows("between", *in_later)]


class Resampler:
    """Draws resamples of the units in `data`. `life` is the fit by which they are pooled. A subclass ends the test."""

    most_ages: int  # of leaving

    def __init__(self, life: Life, data: LifeData, rng: np.random.Generator) -> None:
        assert isinstance(life.family, LocationScale)
        self.model = life.family
        self.cohorts = pool_into_cohorts(life, data, rng, self.most_ages)

    @property
    def has_no_set_age(self) -> bool:
        """Whether resamples from any two lines are alike but for their location and scale in log time."""
        raise NotImplementedError

    def _run(self, line: Line, units: Floats, rng: np.random.Generator) -> list[Rows]:
        """What is seen of so many units in each cohort and resample."""
        raise NotImplementedError

    def resamples(self, line: Line, wanted: int, rng: np.random.Generator) -> Iterator[StackedFits]:
        """Stacks that together hold about `wanted` resamples that would get a bound, unless those are rare."""
        # A pilot of one draw for each scenario shows what share of the draws are usable, and how long they are.
        pilot = self._usable(line, SCENARIOS, rng)
        draws = wanted * SCENARIOS / max(pilot.size, SCENARIOS / MOST_DRAWS)
        rows_in_each = 1 + sum(len(rows.y) for rows in pilot.rows)
        stacks = math.ceil(draws * rows_in_each / MOST_ROWS)
        size = SCENARIOS * math.ceil(draws / stacks / SCENARIOS)
        for _ in range(stacks):
            stack = self._usable(line, size, rng)
            if stack.size:
                yield stack

    def _usable(self, line: Line, size: int, rng: np.random.Generator) -> StackedFits:
        stack = self.draw(line, size, rng)
        usable = stack.has_estimate & (stack.failures >= FEWEST_FAILURES)
        return stack if usable.all() else stack.select(usable)

    def draw(self, line: Line, size: int, rng: np.random.Generator) -> StackedFits:
        """So many resamples from this line. `size` is a multiple of `SCENARIOS`."""
        units = self.cohorts.units.repeat(size // SCENARIOS, axis=1)
        rows = self._run(line, units, rng)
        # Late entry divides the likelihood by the chance of lasting until then, as a negative count of survivors does.
        entry = self.cohorts.entry
        late = entry > -np.inf
        rows.append(Rows("survived", -units[late], entry[late, None].repeat(size, axis=1)))
        return StackedFits(self.model, rows, line, rough=True)

    def _age_at(self, line: Line, hazard: Floats) -> Floats:
        location, slope = line
        return location + self.model.standard.at_log_hazard(np.log(hazard)) / slope

    def _hazard_at(self, line: Line, age: Floats) -> Floats:
        location, slope = line
        return -self.model.standard.log_sf(slope * (age - location))


class StoppedOnTime(Resampler):
    """Each unit leaves at an age that was set in advance, or at least has nothing to do with the failures.

    If the data hold no failure, they can't show when units were inspected, and `like` gives the schedule.
    """

    most_ages = 16  # more would move a bound by less than its simulation error

    def __init__(self, life: Life, data: LifeData, rng: np.random.Generator, like: LifeData | None = None) -> None:
        super().__init__(life, data, rng)
        self.schedule = None
        if like is None or data.failures:
            like = data
        if like.is_inspected.any():
            _, slope = self.model.line(*life.params.values())
            self.schedule = Schedule(like, slope)
            self.inspections = Inspections(self.schedule, self.cohorts.entry, self.cohorts.end)

    @property
    def has_no_set_age(self) -> bool:
        return self.schedule is None and not np.isfinite([self.cohorts.entry, self.cohorts.end]).any()

    def _run(self, line: Line, units: Floats, rng: np.random.Generator) -> list[Rows]:
        """A binomial number of each cohort fail, and only those are given a life."""
        entry, end, _ = self.cohorts
        size = units.shape[1]
        hazard_at_entry = self._hazard_at(line, entry)
        chance = np.nan_to_num(-np.expm1(hazard_at_entry - self._hazard_at(line, end)), nan=1.0)
        failed = rng.binomial(units.astype(int), chance[:, None])
        # An entry for each failure, in order of resample, that says which resample and cohort it belongs to.
        cell = np.arange(failed.size).repeat(failed.T.ravel())
        sample, cohort = np.divmod(cell, end.size)
        hazard_gained = -np.log1p(-chance[cohort] * _uniforms(sample, size, rng))
        lives = self._age_at(line, hazard_at_entry[cohort] + hazard_gained)

        rows = []
        timed = np.ones(lives.size, dtype=bool)
        if self.schedule:
            timed = self.schedule.is_timed(lives)
            rows += self.inspections.rows(sample[~timed], cohort[~timed], lives[~timed], size)
        rows.append(Rows("density", *padded(sample[timed], size, np.ones(timed.sum()), lives[timed])))
        leaves = end < np.inf
        rows.append(Rows("survived", (units - failed)[leaves], end[leaves, None].repeat(size, axis=1)))
        return rows


def _uniforms(sample: Whole, size: int, rng: np.random.Generator) -> Floats:
    """A uniform number for each failure, which doesn't depend on how many the other resamples hold.

    So a small change in the line changes only a few resamples, as long as `size` stays the same.
    """
    row = place_in_sample(sample)
    (own_stream,) = rng.spawn(1)
    return own_stream.random((row.max(initial=0) + 1, size))[row, sample]


class StoppedAtFailure(Resampler):
    """The test runs until as many units have failed as in the data, and every failure is timed.

    The cohorts' ages keep their proportions as the test goes on, so a unit that started late or was withdrawn early
    stays younger than the rest. The *clock* is a unit's age as a share of that at which it really left.

    The resamples stop at the failure itself, though the real test may have run on a little. That errs on the safe
    side, and offsets the further failures that a late stop often takes in.
    """

    most_ages = 4  # each costs a draw for every failure, and the ages of such a test are close

    def __init__(self, life: Life, data: LifeData, rng: np.random.Generator) -> None:
        super().__init__(life, data, rng)
        self.failures = data.failures

    @property
    def has_no_set_age(self) -> bool:
        return self.cohorts.entry.tolist() == [-np.inf]  # one cohort, watched from new

    def _run(self, line: Line, units: Floats, rng: np.random.Generator) -> list[Rows]:
        entry, end, _ = self.cohorts
        size = units.shape[1]
        by_cohort = [self._first_lives(line, *each, rng) for each in zip(entry, units, strict=True)]
        lives = np.concatenate(by_cohort)
        cohort = np.arange(end.size).repeat([len(each) for each in by_cohort])
        clock = lives - end[cohort, None]
        clock_at_stop = np.partition(clock, self.failures - 1, axis=0)[self.failures - 1]
        has_failed = clock <= clock_at_stop

        sample, row = np.nonzero(has_failed.T)
        failed = np.array([has_failed[cohort == each].sum(axis=0) for each in range(end.size)])
        age_at_stop = np.maximum(clock_at_stop + end[:, None], entry[:, None])
        return [
            Rows("density", *padded(sample, size, np.ones(sample.size), lives[row, sample])),
            Rows("survived", units - failed, age_at_stop),
        ]

    def _first_lives(self, line: Line, entry: Floats, units: Floats, rng: np.random.Generator) -> Floats:
        """As many of one cohort's failures as could come before the stop, in order. Infinite once no unit is left.

        With m units running, the cumulative hazard rises to the next failure by an exponential amount over m.
        """
        failed_before = np.arange(min(self.failures, units.max()))[:, None]
        running = np.maximum(units - failed_before, 0)
        rises = rng.standard_exponential(running.shape) / running
        return self._age_at(line, self._hazard_at(line, entry) + rises.cumsum(axis=0))
