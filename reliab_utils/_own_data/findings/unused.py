"""Columns that the user didn't name, by which the lives differ or the failures bunch."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from reliab_utils._own_data.reading.records import Records
from reliab_utils._statistics.batches.bunching import bunching_p_value
from reliab_utils._statistics.data.life_data import LifeData
from reliab_utils._statistics.data.merging import pooled
from reliab_utils._statistics.errors import attempt
from reliab_utils._statistics.fit import fit
from reliab_utils._statistics.fitting.fitted import Fit

from .shapes import SharedShape, p_value_of_one_scale, shared_shape

FALSE_ALARMS = 0.01  # for each kind of test, shared among the columns that are tried


class SplittingColumn(NamedTuple):
    column: str
    shape: SharedShape | None
    may_hold_causes: bool
    command: str


class BunchingColumn(NamedTuple):
    column: str
    batches: int
    p_value: float
    command: str


def splitting_columns(records: Records, weibull: Fit) -> list[SplittingColumn]:
    found = []
    for column, groups in records.possible_groups.items():
        if _p_value_of_split(groups, weibull) < FALSE_ALARMS / len(records.possible_groups):
            command = records.shell_command(group=column)
            found.append(SplittingColumn(column, shared_shape(groups.values()), _parts_states(groups), command))
    return found


def _parts_states(groups: Mapping[str, LifeData]) -> bool:
    """Whether no value has both failures and survivors, as in a column of causes."""
    return not any(data.failures and data.survivors for data in groups.values())


def _p_value_of_split(groups: Mapping[str, LifeData], weibull: Fit) -> float:
    """The shape is held at that of all the units together, which makes the test cautious."""
    if not _parts_states(groups):
        return p_value_of_one_scale(list(groups.values()), weibull.data, weibull.params["beta"])
    # The column may only repeat which units failed, so the survivors can't speak for it.
    failed = [data for data in groups.values() if data.failures]
    of_failures = attempt(fit, pooled(failed))[0] if len(failed) > 1 else None
    if not of_failures:
        return 1.0
    return p_value_of_one_scale(failed, of_failures.data, of_failures.params["beta"])


def bunching_columns(records: Records, weibull: Fit) -> list[BunchingColumn]:
    found = []
    for column, batches in records.possible_batches.items():
        if _parts_states(batches):  # such names tell which units failed, as a column of remarks does
            continue
        parts = list(batches.values())
        in_order = Fit(weibull.family, weibull.params, pooled(parts), weibull.loglik, weibull.fixed)
        batch_of_row = np.repeat(np.arange(len(parts)), [len(part) for part in parts])
        p_value = bunching_p_value(in_order, batch_of_row)
        if p_value < FALSE_ALARMS / len(records.possible_batches):
            found.append(BunchingColumn(column, len(parts), p_value, records.shell_command(batch=column)))
    return found
