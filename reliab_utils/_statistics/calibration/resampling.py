"""How the units in some data were watched, inferred from the rows, and resamples that are watched in the same way.

Callers silence NumPy's warnings.
"""

import math
from collections.abc import Iterator

import numpy as np

from reliab_utils._statistics.data.life_data import LifeData
from reliab_utils._statistics.models.families import LocationScale
from reliab_utils._statistics.models.life import Life
from reliab_utils._statistics.results import Floats, Whole
from reliab_utils._statistics.solver.lines import Rows

from .stacked_fits import Batch, padded

PLANS = 200  # different draws of the ages at which the failed units would have left
MOST_ROWS = 2_000_000  # drawn at once
MOST_DRAWS = 4  # for each resample wanted
MOST_AGES = 16  # at which units leave; more are pooled
MOST_ENTRIES = 4  # for each of those
MOST_INSPECTIONS = 100  # of one unit, up to the greatest age seen
FINEST = 0.1  # in z, the least gap between inspections: any finer are as good as exact times
SPAN = 4000.0  # more than any range of log ages


def stopped_at_failure(data: LifeData) -> bool:
    """Whether every survivor is as old as the last failure, as when a test is run until so many fail."""
    ages, watched = data.lower[data.has_survived], not (data.is_inspected.any() or data.has_late_entry)
    return bool(watched and ages.size and (ages == data.lower[data.is_exact].max(initial=0)).all())


def inspected_once(data: LifeData) -> bool:
    """Whether every failure was found at its unit's first inspection."""
    return bool(data.failures and (data.lower <= data.entry)[~data.is_running].all())


def leaving_ages(data: LifeData, rng: np.random.Generator) -> tuple[Floats, Floats]:
    """Each failed unit's age at entry, and for each plan a row of the ages at which they would have left.

    Those are drawn, beyond the failure, from the Kaplan-Meier estimate with the roles of failure and survival reversed.
    """
    failed, running = np.flatnonzero(~data.is_running), data.has_survived
    failed = failed[np.lexsort((data.entry[failed], data.upper[failed]))]
    failed = failed.repeat(data.count[failed])
    if inspected_once(data) or not running.any():
        return data.entry[failed], np.tile(data.upper[failed] if running.any() else np.inf + failed, (PLANS, 1))
    # Units that entered late may have been watched for a set time, and not up to a set age.
    by_time = data.has_late_entry and np.std((data.lower - data.entry)[running]) < np.std(data.lower[running])
    clock = data.last_seen - by_time * data.entry
    # What the estimate leaves over goes to the greatest age seen: nothing shows that the test would have gone on.
    ages, which = np.unique(np.append(clock[running], clock.max()), return_inverse=True)
    leaving = np.bincount(which, np.append(data.count[running], 0))
    at_risk = leaving[::-1].cumsum()[::-1] + (failed.size - np.searchsorted(np.sort(clock[failed]), ages, "right"))
    hazard = np.concatenate([[0], -np.log1p(-leaving[:-1] / at_risk[:-1]), [np.inf]]).cumsum()
    reached = hazard[np.searchsorted(ages, clock[failed] * (1 - 1e-12))] + rng.exponential(size=(PLANS, failed.size))
    return data.entry[failed], ages[np.searchsorted(hazard, reached, "right") - 1] + by_time * data.entry[failed]


def _bands(values: Floats, weight: Floats, most: int) -> Whole:
    """Number the values in order: each for itself if they are few, or else in bands of about equal weight."""
    _, which = np.unique(values, return_inverse=True)
    if which.max() < most:
        return which
    share = np.bincount(which, weight) / weight.sum()
    return np.minimum(most * (share.cumsum() - share / 2) + 1e-9, most - 1).astype(int)[which]


class Schedule:
    """The ages at which a unit is inspected, judged by the intervals in which failures were found."""

    def __init__(self, data: LifeData, slope: float) -> None:
        found, self.slope, self.once = data.is_inspected, slope, inspected_once(data)
        self.ages, which = np.unique(data.upper[found], return_inverse=True)
        widths, count = (data.upper - data.last_alive)[found], data.count[found]
        self.widths = np.bincount(which, count * widths) / np.bincount(which, count)
        self.known = np.union1d(self.ages, data.last_alive[found])
        # A new failure is timed exactly if the nearest of the real ones was.
        ages, which = np.unique(np.log(data.upper[~data.is_running]), return_inverse=True)
        self.borders, self.timed = (ages[1:] + ages[:-1]) / 2, np.bincount(which, data.is_exact[~data.is_running]) > 0

    def between(self, entry: float, end: float) -> Floats:
        """Step back from `end` by the width of the intervals seen near each age, onto a known age if one is close."""
        if end == np.inf:
            later = self.ages[-1] + self.widths[-1] * (1.05 ** np.arange(200)).cumsum()
            return np.append(self.between(entry, max(entry, self.ages[-1])), later[later > entry])
        ages = [end]
        while not self.once and len(ages) < MOST_INSPECTIONS:
            width = max(np.interp(ages[-1], self.ages, self.widths), ages[-1] * min(FINEST / self.slope, 0.1))
            known = self.known[abs(self.known - (earlier := ages[-1] - width)).argmin()]
            if abs(known - earlier) < 0.499 * width:
                earlier = known
            elif earlier < entry + 0.499 * width:
                break
            if earlier <= entry + 1e-9 * width:
                break
            ages.append(earlier)
        return np.array([entry, *ages[::-1]])


class Plan:
    """Cohorts of units that enter and leave at the same ages, pooled so as to keep their hazard under `life`.

    `like` are the data whose intervals give the schedule of inspections, if these hold no failure.
    """

    def __init__(self, life: Life, data: LifeData, rng: np.random.Generator, like: LifeData | None = None) -> None:
        assert isinstance(life.family, LocationScale)
        self.model, self.stop = life.family, data.failures * stopped_at_failure(data)
        (location, slope), running = self.model.line(*life.params.values()), data.has_survived
        entered, left = leaving_ages(data, rng)
        entry = np.append(data.entry[running], np.broadcast_to(entered, left.shape))
        end = np.append(data.lower[running], left)
        units = np.append(data.count[running], np.full(left.size, 1 / PLANS))
        hazards = np.maximum(life.cumulative_hazard([entry, end]), 1e-300)
        failing = units * -np.expm1(hazards[0] - hazards[1])
        weight = units / units.sum() + failing / max(failing.sum(), 1e-300)
        cohort = _bands(end, weight, MOST_AGES // (1 + data.has_late_entry))
        if data.has_late_entry:
            lateness = np.round(entry / np.minimum(end, data.last_seen.max()), 9)
            cohort = MOST_ENTRIES * cohort + _bands(lateness, weight, MOST_ENTRIES)
        _, first, cohort = np.unique(cohort, return_index=True, return_inverse=True)
        ends = []
        for ages, hazard in zip((entry, end), hazards, strict=True):
            mean = np.bincount(cohort, units * hazard) / np.bincount(cohort, units)
            pooled = location + self.model.standard.at_log_hazard(np.log(mean)) / slope
            ends.append(np.where(np.bincount(cohort, ages != ages[first][cohort]), pooled, np.log(ages[first])))
        self.entry, self.end = ends  # in log time
        survivors, drawn = np.split(cohort, [running.sum()])
        added = np.bincount(drawn * PLANS + np.arange(PLANS).repeat(entered.size), minlength=first.size * PLANS)
        self.units = added.reshape(-1, PLANS) + np.bincount(survivors, data.count[running], first.size)[:, None]
        like = data if data.failures or like is None else like
        self.schedule = Schedule(like, slope) if like.is_inspected.any() else None
        if self.schedule:
            each = [np.log(self.schedule.between(*ages)) for ages in np.exp(ends).T]
            # On one line, cohort after cohort, so that a single search finds every failure's interval.
            self.keys = np.concatenate([np.maximum(ages, -SPAN / 4) + SPAN * i for i, ages in enumerate(each)])
            self.inspections, self.last = np.concatenate(each), np.cumsum([ages.size for ages in each]) - 1

    @property
    def has_no_set_age(self) -> bool:
        return bool(self.stop or not (self.schedule or np.isfinite([self.entry, self.end]).any()))

    def resamples(
        self, line: tuple[float, float], wanted: int, rng: np.random.Generator, failures: int = 2
    ) -> Iterator[Batch]:
        """Batches that hold about `wanted` resamples with an estimate and so many failures, unless those are rare."""

        def kept(size: int) -> Batch:
            batch = self.draw(line, size, rng)
            usable = batch.has_estimate & (batch.failures >= failures)
            return batch if usable.all() else batch.of(usable)

        pilot = kept(PLANS)
        draws = wanted * PLANS / max(pilot.size, PLANS / MOST_DRAWS)
        parts = math.ceil(draws * (1 + sum(len(rows.y) for rows in pilot.rows)) / MOST_ROWS)
        return (batch for _ in range(parts) if (batch := kept(PLANS * math.ceil(draws / parts / PLANS))).size)

    def draw(self, line: tuple[float, float], size: int, rng: np.random.Generator) -> Batch:
        """Resamples from the line with this location and slope. `size` is a multiple of `PLANS`."""
        (location, slope), standard = line, self.model.standard
        units, end = self.units.repeat(size // PLANS, 1), self.end[:, None].repeat(size, 1)

        def age(hazard: Floats) -> Floats:
            return location + standard.at_log_hazard(np.log(hazard)) / slope

        if self.stop:  # the first of m units fails after an exponential hazard divided by m
            gaps = rng.standard_exponential((self.stop, size)) / (units.sum(0) - np.arange(self.stop)[:, None])
            lives = age(gaps.cumsum(0))
            rows = [Rows("density", np.ones_like(lives), lives)]
            rows.append(Rows("survived", units.sum(0, float)[None] - self.stop, lives[-1:]))
            return Batch(self.model, rows, line, rough=True)
        before, after = -standard.log_sf(slope * (np.array([self.entry, self.end]) - location))
        chance = np.nan_to_num(-np.expm1(before - after), nan=1.0)
        failed = rng.binomial(units.astype(int), chance[:, None])
        sample, cohort = np.divmod(np.arange(failed.size).repeat(failed.T.ravel()), self.end.size)
        lives = age(before[cohort] - np.log1p(-chance[cohort] * rng.random(cohort.size)))
        rows = []
        if schedule := self.schedule:
            found = ~schedule.timed[np.searchsorted(schedule.borders, lives)]
            rows += self._inspected(sample[found], cohort[found], lives[found], size)
            sample, lives = sample[~found], lives[~found]
        rows.append(Rows("density", *padded(sample, size, np.ones(sample.size), lives)))
        leave, late = self.end < np.inf, self.entry > -np.inf
        rows.append(Rows("survived", (units - failed)[leave].astype(float), end[leave]))
        rows.append(Rows("survived", -1.0 * units[late], self.entry[late, None].repeat(size, 1)))
        return Batch(self.model, rows, line, rough=True)

    def _inspected(self, sample: Whole, cohort: Whole, lives: Floats, size: int) -> list[Rows]:
        """Count each sample's failures in each interval."""
        at = np.searchsorted(self.keys, np.clip(lives, 1 - SPAN / 4, SPAN / 4) + SPAN * cohort)
        at = np.clip(at, np.append(0, self.last + 1)[cohort] + 1, self.last[cohort])
        cells, units = np.unique(sample * self.keys.size + at, return_counts=True)
        sample, at = np.divmod(cells, self.keys.size)
        start, end = self.inspections[at - 1], self.inspections[at]
        first, later = start == -np.inf, start > -np.inf
        return [
            Rows("failed", *padded(sample[first], size, units[first], end[first])),
            Rows("between", *padded(sample[later], size, units[later], start[later], (end - start)[later])),
        ]
