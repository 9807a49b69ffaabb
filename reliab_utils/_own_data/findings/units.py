"""The units that a finding speaks of: all those given, or those that share a value of some column."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from reliab_utils._statistics.data.life_data import LifeData
from reliab_utils._statistics.data.merging import rows_of_each
from reliab_utils._statistics.results import Whole

if TYPE_CHECKING:
    from reliab_utils._own_data.reading.records import Records

Names = NDArray[Any]  # a str for each row


class Part(NamedTuple):
    column: str | None  # None for the column of groups that the user named
    value: str


def numbered(labels: Names) -> tuple[list[str], Whole]:
    """The different labels, and each row's place among them. They are sorted, so the order of rows can't matter."""
    each_row = labels.tolist()
    names = sorted(set(each_row))
    places = {name: place for place, name in enumerate(names)}
    return names, np.fromiter(map(places.get, each_row), np.int64, len(each_row))


@dataclass(frozen=True, eq=False)
class Units:
    data: LifeData
    rows: Whole  # their positions among all the rows
    records: Records | None = None  # None for plain life data
    batch_labels: Names | None = None
    parts: tuple[Part, ...] = ()  # how they were picked out from all the units

    @classmethod
    def all_of(cls, source: Records | LifeData) -> Units:
        if isinstance(source, LifeData):
            return cls(source, np.arange(len(source)))
        return cls(source.data, np.arange(len(source.data)), source, source.batch_labels)

    def split_by(self, column: str | None, labels: Names) -> dict[str, Units]:
        names, place_of_row = numbered(labels)
        parts = zip(names, rows_of_each(place_of_row), strict=True)
        return {name: self._select(rows, Part(column, name)) for name, rows in parts}

    def _select(self, rows: Whole, part: Part) -> Units:
        batch_labels = None if self.batch_labels is None else self.batch_labels[rows]
        return Units(self.data.select(rows), self.rows[rows], self.records, batch_labels, (*self.parts, part))

    def in_batches(self, labels: Names) -> Units:
        return replace(self, batch_labels=labels)

    @cached_property
    def batch_of_row(self) -> Whole:
        """Each row's place in `batches`."""
        if self.batch_labels is None:
            return np.zeros(len(self.data), np.int64)
        return numbered(self.batch_labels)[1]

    @cached_property
    def batches(self) -> tuple[LifeData, ...]:
        """There are none if all the units share one batch, for the answer is then about that batch."""
        if not self.batch_of_row.any():
            return ()
        return tuple(map(self.data.select, rows_of_each(self.batch_of_row)))

    @cached_property
    def causes(self) -> Mapping[str, LifeData]:
        causes = self.records.causes if self.records else {}
        return {cause: causes[cause].select(self.rows) for cause in sorted(causes)}

    @property
    def spare_labels(self) -> Mapping[str, Names]:
        """The values of each unused column by which the units could be taken apart, unless one has done so already."""
        if self.records is None or any(part.column is not None for part in self.parts):
            return {}
        return {column: labels[self.rows] for column, labels in self.records.spare_labels.items()}

    def one_of_each_batch(self) -> LifeData:
        """Each batch as one unit: its first failure, or else its oldest survivor.

        This holds however much the units of a batch have in common.
        """
        data = self.data
        failed_soonest_then_oldest = np.lexsort((data.entry, -data.lower, data.upper, self.batch_of_row))
        _, firsts = np.unique(self.batch_of_row[failed_soonest_then_oldest], return_index=True)
        rows = failed_soonest_then_oldest[firsts]
        return LifeData(data.lower[rows], data.upper[rows], 1, data.entry[rows])
