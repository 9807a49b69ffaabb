"""The units that a finding speaks of: all those in the records, or one group of them."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from reliab_utils._own_data.reading.records import Records
from reliab_utils._statistics.data.life_data import LifeData, Mask
from reliab_utils._statistics.data.merging import split
from reliab_utils._statistics.results import Whole


@dataclass(frozen=True, eq=False)
class Subset:
    records: Records
    group: str | None = None  # None for all the units

    @property
    def data(self) -> LifeData:
        return self.records.data if self.group is None else self.records.groups[self.group]

    @cached_property
    def rows(self) -> Mask:
        """Which rows of the records these are."""
        if self.group is None:
            return np.ones(len(self.records.data), bool)
        return np.asarray(self.records.group_labels == self.group)

    @property
    def in_service(self) -> Mask:
        return self.records.in_service[self.rows]

    @cached_property
    def batch_of_row(self) -> Whole:
        """Each row's place in `batches`, or 0 if there are none."""
        if self.records.batch_labels is None:
            return np.zeros(len(self.data), np.int64)
        places: dict[str, int] = {}
        return np.array([places.setdefault(label, len(places)) for label in self.records.batch_labels[self.rows]])

    @cached_property
    def batches(self) -> tuple[LifeData, ...]:
        if self.records.batch_labels is None:
            return ()
        return tuple(split(self.data, self.batch_of_row))

    @property
    def causes(self) -> Mapping[str, LifeData]:
        if self.group is None:
            return self.records.causes
        return {cause: data.select(self.rows) for cause, data in self.records.causes.items()}
