"""Units pooled into a few cohorts that enter and leave at the same ages, so that a resample's cost is in its failures.

A cohort's ages are those at which the fitted life has its units' mean cumulative hazard. So pooling keeps the number of
failures expected.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from reliab_utils._statistics.data.life_data import LifeData
from reliab_utils._statistics.models.families import LocationScale
from reliab_utils._statistics.models.life import Life
from reliab_utils._statistics.results import Floats, Whole

from .leaving import SCENARIOS, leaving_ages

MOST_ENTRIES = 4  # for each age of leaving, of which there are then half as many
TINY = 1e-300  # in place of a hazard of zero, which has no logarithm
ROUNDING = 1e-9


class Cohorts(NamedTuple):
    entry: Floats  # the log age at which each cohort enters; minus infinity if it is watched from new
    end: Floats  # the log age at which it leaves; infinite if it is watched until all have failed
    units: Floats  # a row for each cohort, and a column for each scenario of the failed units' leaving ages


def pool_into_cohorts(life: Life, data: LifeData, rng: np.random.Generator, most_ages: int) -> Cohorts:
    """The cohorts, which have at most so many different ages of leaving."""
    # One list holds the survivors' rows, and then the failed units once for each scenario.
    survived = data.has_survived
    entered, left = leaving_ages(data, rng)
    entry = np.append(data.entry[survived], np.broadcast_to(entered, left.shape))
    end = np.append(data.lower[survived], left)
    units = np.append(data.count[survived], np.full(left.size, 1 / SCENARIOS))

    cohort = _assign(life, data, entry, end, units, most_ages)
    cohorts = cohort.max() + 1
    of_survivors, of_failed = np.split(cohort, [survived.sum()])
    survivors = np.bincount(of_survivors, data.count[survived], cohorts).astype(float)
    scenario = np.arange(SCENARIOS).repeat(entered.size)
    failed = np.bincount(of_failed * SCENARIOS + scenario, minlength=cohorts * SCENARIOS)
    return Cohorts(
        entry=_pooled_log_ages(life, entry, units, cohort),
        end=_pooled_log_ages(life, end, units, cohort),
        units=survivors[:, None] + failed.reshape(cohorts, SCENARIOS),
    )


def _hazard(life: Life, ages: Floats) -> Floats:
    return np.maximum(life.cumulative_hazard(ages), TINY)


def _assign(life: Life, data: LifeData, entry: Floats, end: Floats, units: Floats, most_ages: int) -> Whole:
    """Number the cohorts so that none has a large share of the units, or of the failures expected."""
    expected = units * -np.expm1(_hazard(life, entry) - _hazard(life, end))
    weight = units / units.sum() + expected / max(expected.sum(), TINY)
    if data.has_late_entry:
        # The share of its age that a unit had run unwatched, rounded so that equal shares stay equal.
        lateness = np.round(entry / np.minimum(end, data.last_seen.max()), 9)
        band = MOST_ENTRIES * _bands(end, weight, most_ages // 2) + _bands(lateness, weight, MOST_ENTRIES)
    else:
        band = _bands(end, weight, most_ages)
    return np.unique(band, return_inverse=True)[1]


def _bands(values: Floats, weight: Floats, most: int) -> Whole:
    """Number the values in order: each for itself if they are few, or else in bands of about equal weight."""
    _, which = np.unique(values, return_inverse=True)
    if which.max() < most:
        return which
    share = np.bincount(which, weight) / weight.sum()
    middle = share.cumsum() - share / 2
    band = np.minimum(most * middle + ROUNDING, most - 1).astype(int)
    return band[which]


def _pooled_log_ages(life: Life, ages: Floats, units: Floats, cohort: Whole) -> Floats:
    model = life.family
    assert isinstance(model, LocationScale)
    location, slope = model.line(*life.params.values())
    mean_hazard = np.bincount(cohort, units * _hazard(life, ages)) / np.bincount(cohort, units)
    pooled = location + model.standard.at_log_hazard(np.log(mean_hazard)) / slope

    # Where a cohort's units share one age it is kept exactly, since it may be zero or infinite.
    _, first = np.unique(cohort, return_index=True)
    ages_differ = np.bincount(cohort, ages != ages[first][cohort]) > 0
    return np.where(ages_differ, pooled, np.log(ages[first]))
