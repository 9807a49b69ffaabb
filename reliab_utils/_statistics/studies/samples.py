"""Many simulated data sets in one set of arrays."""

from typing import NamedTuple

import numpy as np

from reliab_utils._statistics.calibration.stacked_fits import padded
from reliab_utils._statistics.data.life_data import LifeData, Mask
from reliab_utils._statistics.data.placement import place_failures
from reliab_utils._statistics.results import Floats, Whole
from reliab_utils._statistics.solver.lines import Rows, kinds


class Samples(NamedTuple):
    """Rows as in `LifeData`, in the order of `sample`, the number of the data set that each belongs to."""

    sample: Whole
    lower: Floats
    upper: Floats
    units: Whole

    @property
    def size(self) -> int:
        return int(self.sample[-1]) + 1

    def total(self, values: Mask | int) -> Floats:
        """For each sample, the sum over its units of a value that is given for each row."""
        return np.bincount(self.sample, self.units * values).astype(float)

    def one(self, index: int) -> LifeData:
        return LifeData(*self._rows(slice(*np.searchsorted(self.sample, [index, index + 1])))[1:])

    def columns(self) -> list[Rows]:
        """The rows as a `Batch` takes them."""
        data, rows = LifeData(*self[1:]), []
        for kind, mask, ages, _ in kinds(data):
            width = [np.log1p((data.upper[mask] - ages[mask]) / ages[mask])] if kind == "between" else []
            rows.append(Rows(kind, *padded(self.sample[mask], self.size, data.count[mask], np.log(ages[mask]), *width)))
        return rows

    def merged(self) -> "Samples":
        """The same samples, with equal rows counted instead of repeated."""
        rows = self._rows(np.lexsort((self.upper, self.lower, self.sample)))
        changed = np.any([column[1:] != column[:-1] for column in rows[:3]], axis=0)
        first = np.flatnonzero(np.append(True, changed))
        return rows._rows(first)._replace(units=np.add.reduceat(rows.units, first))

    def placed(self, where: str, rng: np.random.Generator) -> "Samples":
        """The samples as `place_failures` leaves them."""
        moved = (self.lower < self.upper) & (self.upper < np.inf) & ((self.lower > 0) | (where != "left"))
        if not moved.any():
            return self
        sample, lower, upper, units = self._rows(moved)
        exact = place_failures(LifeData(lower, upper, units), where, rng)
        new = sample if len(exact) == sample.size else sample.repeat(units), exact.lower, exact.upper, exact.count
        rows = Samples._make(map(np.concatenate, zip(new, self._rows(~moved), strict=True)))
        return rows._rows(np.argsort(rows.sample, kind="stable"))

    def _rows(self, which: Mask | Whole | slice) -> "Samples":
        return Samples._make(column[which] for column in self)
