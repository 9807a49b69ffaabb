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
from .ending import stopped_at_failure
from .leaving import SCENARIOS
from .schedule import Schedule
from .stacked_fits import Line, StackedFits, padded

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
        return ages + 4 * LOG_AGE_LIMIT * cohort

    def rows(self, sample: Whole, cohort: Whole, lives: Floats, size: int) -> list[Rows]:
        """The count of each resample's failures in each interval."""
        keys = self._key(np.clip(lives, 1 - LOG_AGE_LIMIT, LOG_AGE_LIMIT), cohort)
        found_at = np.clip(np.searchsorted(self.keys, keys), self.first[cohort] + 1, self.last[cohort])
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
    """Draws resamples that are watched as `data` were. `life` is the fit by which their units are pooled.

    If the data hold no failure, they can't show when units were inspected, and `like` gives the schedule.
    """

    def __init__(self, life: Life, data: LifeData, rng: np.random.Generator, like: LifeData | None = None) -> None:
        assert isinstance(life.family, LocationScale)
        self.model = life.family
        self.cohorts = pool_into_cohorts(life, data, rng)
        self.stop_after = data.failures if stopped_at_failure(life, data) else 0
        self.schedule = None
        if like is None or data.failures:
            like = data
        if like.is_inspected.any():
            _, slope = self.model.line(*life.params.values())
            self.schedule = Schedule(like, slope)
            self.inspections = Inspections(self.schedule, self.cohorts.entry, self.cohorts.end)

    @property
    def has_no_set_age(self) -> bool:
        """Whether no age is fixed in advance, so that resamples from any two lines differ only in their scale."""
        if self.stop_after:
            return True
        return self.schedule is None and not np.isfinite([self.cohorts.entry, self.cohorts.end]).any()

    def resamples(self, line: Line, wanted: int, rng: np.random.Generator) -> Iterator[StackedFits]:
        """Stacks that together hold about `wanted` resamples that would get a bound, unless those are rare."""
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
        run = self._run_until_failure if self.stop_after else self._run_until_set_ages
        return StackedFits(self.model, run(line, units, rng), line, rough=True)

    def _age_at(self, line: Line, hazard: Floats) -> Floats:
        location, slope = line
        return location + self.model.standard.at_log_hazard(np.log(hazard)) / slope

    def _hazard_at(self, line: Line, age: Floats) -> Floats:
        location, slope = line
        return -self.model.standard.log_sf(slope * (age - location))

    def _run_until_failure(self, line: Line, units: Floats, rng: np.random.Generator) -> list[Rows]:
        """With m units running, the cumulative hazard rises to the next failure by an exponential amount over m."""
        on_test = units.sum(axis=0)
        running = on_test - np.arange(self.stop_after)[:, None]
        rises = rng.standard_exponential(running.shape) / running
        lives = self._age_at(line, rises.cumsum(axis=0))
        survivors = on_test[None] - self.stop_after
        return [Rows("density", np.ones_like(lives), lives), Rows("survived", survivors, lives[-1:])]

    def _run_until_set_ages(self, line: Line, units: Floats, rng: np.random.Generator) -> list[Rows]:
        """A binomial number of each cohort fail, and only those are given a life."""
        entry, end, _ = self.cohorts
        size = units.shape[1]
        hazard_at_entry = self._hazard_at(line, entry)
        chance = np.nan_to_num(-np.expm1(hazard_at_entry - self._hazard_at(line, end)), nan=1.0)
        failed = rng.binomial(units.astype(int), chance[:, None])
        cell = np.arange(failed.size).repeat(failed.T.ravel())
        sample, cohort = np.divmod(cell, end.size)
        hazard_gained = -np.log1p(-chance[cohort] * rng.random(cohort.size))
        lives = self._age_at(line, hazard_at_entry[cohort] + hazard_gained)

        rows = []
        timed = np.ones(lives.size, dtype=bool)
        if self.schedule:
            timed = self.schedule.is_timed(lives)
            rows += self.inspections.rows(sample[~timed], cohort[~timed], lives[~timed], size)
        rows.append(Rows("density", *padded(sample[timed], size, np.ones(timed.sum()), lives[timed])))
        leaves = end < np.inf
        rows.append(Rows("survived", (units - failed)[leaves], end[leaves, None].repeat(size, axis=1)))
        # Late entry divides the likelihood by the chance of lasting until then, as a negative count of survivors does.
        late = entry > -np.inf
        rows.append(Rows("survived", -units[late], entry[late, None].repeat(size, axis=1)))
        return rows
