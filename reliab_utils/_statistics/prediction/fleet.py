"""The units whose failures are to be forecast, and how they will run."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from reliab_utils._statistics.data.life_data import LifeData, Mask
from reliab_utils._statistics.results import Floats, Whole

MOST_ROWS = 1000  # beyond this, units of nearly equal age share a row, which moves an interval by far less than one
MOST_USAGES = 24  # bands of usage that are then told apart


@dataclass(frozen=True, eq=False)
class Fleet:
    """Rows of working units. Each runs for its `usage` in every period from its first, until it is retired."""

    ages: Floats
    units: Floats
    usage: Floats
    first_period: Whole  # 0 for a unit that is in service now
    batch: Whole  # all 0, unless units that share a batch fail together
    periods: int
    retire_at: float = np.inf

    @classmethod
    def of(cls, data: LifeData, rows: Mask, usage: Floats, periods: int, retire_at: float | None) -> Fleet:
        """The chosen rows of survivors. `usage` has a value for every row of the data."""
        ages = data.lower[rows]
        zeros = np.zeros(ages.size, np.int64)
        return cls(ages, data.count[rows].astype(float), usage[rows], zeros, zeros, periods, retire_at or np.inf)

    def joined_by(self, new_units: float, usage: float, first_batch: int | None = None) -> Fleet:
        """With so many new units from the start of each period. Given `first_batch`, each period's are a new batch."""
        if not new_units:
            return self
        each_period = np.arange(self.periods)
        batch = np.zeros_like(each_period) if first_batch is None else first_batch + each_period
        ages = np.append(self.ages, np.zeros(self.periods))
        units = np.append(self.units, np.full(self.periods, new_units))
        usages = np.append(self.usage, np.full(self.periods, usage))
        first_period = np.append(self.first_period, each_period)
        return Fleet(ages, units, usages, first_period, np.append(self.batch, batch), self.periods, self.retire_at)

    def ages_after(self, periods: int) -> Floats:
        """Each row's age at the end of so many periods. A retired unit ages no more."""
        periods_run = np.maximum(periods - self.first_period, 0)
        return np.minimum(self.ages + periods_run * self.usage, np.maximum(self.retire_at, self.ages))

    def condensed(self) -> Fleet:
        """The same units in fewer rows, each of which is narrow both in age and in usage."""
        if self.ages.size <= MOST_ROWS:
            return self
        if np.ptp(self.usage):
            age_band = narrow_bands(self.ages, 2 * MOST_ROWS // MOST_USAGES)
        else:
            age_band = narrow_bands(self.ages, MOST_ROWS)
        usage_band = narrow_bands(self.usage, MOST_USAGES)
        keys = np.column_stack([self.batch, self.first_period, self.ages >= self.retire_at, usage_band, age_band])
        _, first, row = np.unique(keys, axis=0, return_index=True, return_inverse=True)
        row = row.ravel()
        units = np.bincount(row, self.units).astype(float)
        ages = np.bincount(row, self.units * self.ages) / units
        usage = np.bincount(row, self.units * self.usage) / units
        return Fleet(ages, units, usage, self.first_period[first], self.batch[first], self.periods, self.retire_at)


def narrow_bands(values: Floats, most: int) -> Whole:
    """Each value's place among at most so many bands, each narrow both in value and in its share of the rows."""
    marks = np.linspace(0, 1, most // 2)
    edges = np.union1d(np.quantile(values, marks), marks * values.max())
    return np.searchsorted(edges, values)


def with_pooled_survivors(data: LifeData) -> LifeData:
    """The data with very many survivors merged by age, which leaves the likelihood all but unchanged."""
    watched = data.is_running & (data.entry == 0)
    if watched.sum() <= MOST_ROWS or watched.all():
        return data
    ages = data.lower[watched]
    count = data.count[watched].astype(float)
    band = narrow_bands(ages, MOST_ROWS)
    units = np.bincount(band, count)
    filled = units > 0
    mean_ages = np.bincount(band, count * ages)[filled] / units[filled]
    return data.select(~watched) + LifeData(mean_ages, np.full(mean_ages.size, np.inf), units[filled])
