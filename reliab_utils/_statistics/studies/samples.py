"""Many simulated data sets in one set of arrays."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from reliab_utils._statistics.calibration.stacked_fits import padded
from reliab_utils._statistics.data.life_data import LifeData, Mask
from reliab_utils._statistics.data.merging import equal_rows
from reliab_utils._statistics.data.placement import place_failures
from reliab_utils._statistics.results import Floats, Whole
from reliab_utils._statistics.solver.lines import Rows, kinds


class Samples(NamedTuple):
    """Rows as in `LifeData`, in the order of `sample`, the number of the data set that each belongs to."""

    sample: Whole
    lower: Floats
    upper: Floats
    units: Whole
    entry: Floats

    @property
    def size(self) -> int:
        return int(self.sample[-1]) + 1

    @property
    def units_in_each(self) -> Floats:
        return np.bincount(self.sample, self.units).astype(float)

    @property
    def failures_in_each(self) -> Floats:
        return np.bincount(self.sample, self.units * np.isfinite(self.upper)).astype(float)

    def select(self, rows: Mask | Whole | slice) -> Samples:
        return Samples._make(column[rows] for column in self)

    def pooled(self, stopped: str | None = None) -> LifeData:
        return LifeData(self.lower, self.upper, self.units, self.entry, stopped=stopped)

    def one(self, index: int, stopped: str | None = None) -> LifeData:
        start, stop = np.searchsorted(self.sample, [index, index + 1])
        return self.select(slice(start, stop)).pooled(stopped)

    def stacked(self) -> list[Rows]:
        """The rows as `StackedFits` takes them."""
        data = self.pooled()
        stack = []
        for kind, mask, ages, sign in kinds(data):
            columns = [sign * data.count[mask], np.log(ages[mask])]
            if kind == "between":
                columns.append(np.log1p((data.upper[mask] - ages[mask]) / ages[mask]))
            stack.append(Rows(kind, *padded(self.sample[mask], self.size, *columns)))
        return stack

    def merged(self) -> Samples:
        """The same samples, with equal rows counted instead of repeated."""
        order, starts = equal_rows(np.array([self.entry, self.upper, self.lower, self.sample]))
        units = np.add.reduceat(self.units[order], starts)
        return self.select(order[starts])._replace(units=units)

    def placed(self, where: str, rng: np.random.Generator) -> Samples:
        """The samples as `place_failures` leaves them."""
        to_place = (self.lower < self.upper) & np.isfinite(self.upper)
        if where == "left":
            to_place &= self.lower > 0  # no failure can be put at age zero
        if not to_place.any():
            return self
        intervals = self.select(to_place)
        exact = place_failures(intervals.pooled(), where, rng)
        sample = intervals.sample
        if len(exact) > sample.size:  # each unit has been given a time, and a row, of its own
            sample = sample.repeat(intervals.units)
        placed = Samples(sample, exact.lower, exact.upper, exact.count, exact.entry)
        joined = Samples._make(map(np.concatenate, zip(placed, self.select(~to_place), strict=True)))
        return joined.select(np.argsort(joined.sample, kind="stable"))
