"""The ages at failure in one column and the survivors' ages in another, each perhaps with its own counts."""

from __future__ import annotations

import numpy as np

from reliab_utils._own_data.reading.cells import Column, rows_named
from reliab_utils._own_data.reading.columns import Columns, name_of, named_with
from reliab_utils._own_data.reading.lives import Block, Lives, Reading, Roles, each_way, if_any, survivors_at
from reliab_utils._own_data.reading.numerals import numbers_given, read_numbers, rough_numbers
from reliab_utils._own_data.reading.states import any_state
from reliab_utils._statistics.data.life_data import Mask
from reliab_utils._statistics.results import Floats

from . import one_age

# The roles of the columns that count each list's units. They follow from the lists, and so have no options.
COUNTS = {"failures": "the number of failures", "survivors": "the number of survivors"}


def claims(columns: Columns) -> list[Roles]:
    failures = _without_counts(columns.find("failures", "failed"))
    survivors = _without_counts(columns.find("survivors", "running"))
    if len(failures) == 1 and not survivors and not columns.find("state"):
        survivors = _running_times(columns, failures[0])
    if "failures" in columns.chosen:
        ways = each_way(failures=failures, **if_any(survivors=survivors))
    elif failures:
        ways = each_way(failures=failures, survivors=survivors)
    elif "survivors" in columns.chosen or not columns.not_empty(columns.find("time")):
        ways = each_way(survivors=survivors)
    else:
        ways = []
    return [way | _own_counts(columns, way) for way in ways]


def _without_counts(found: list[Column]) -> list[Column]:
    """Of "failures" and "number of failures", only the first is a list of ages."""
    counting = named_with(found, "NUMBER COUNT")
    return [column for column in found if column not in counting] or found


def _running_times(columns: Columns, failures: Column) -> list[Column]:
    """A column such as "running hours" is the survivors' if no row has a failure too."""
    running = named_with(columns.find("time"), "RUNNING")
    apart = [column for column in running if not (column.filled & failures.filled).any()]
    return apart or [column for column in running if name_of(column).only("RUNNING")]


def _own_counts(columns: Columns, lists: Roles) -> Roles:
    """The columns that count each list's units: by their names, or else two that stand in the lists' order."""
    if len(lists) < 2 or "count" in columns.chosen:
        return {}
    counting = named_with(columns.holding("numbers", "flags", "nothing"), "NUMBER COUNT")
    counting = [column for column in counting if column not in lists.values() and not name_of(column).unit]
    own = {"failures": named_with(counting, "FAILED"), "survivors": named_with(counting, "RUNNING")}
    if len(counting) == 2 and not any(own.values()):
        in_order = sorted(lists, key=lambda role: lists[role].position)
        own = {role: [column] for role, column in zip(in_order, counting, strict=True)}
        if not all(_same_rows(found[0], lists[role]) for role, found in own.items()):
            return {}
        if not all(columns.free[column] in ("count", "perhaps count") for column in counting):
            return {}
    return {COUNTS[role]: found[0] for role, found in own.items() if len(found) == 1}


def _same_rows(first: Column, second: Column) -> bool:
    return np.array_equal(np.isnan(rough_numbers(first)), np.isnan(rough_numbers(second)))


def states(columns: Columns, roles: Roles) -> list[Column]:
    """Two lists need no states, unless they are really two ages of one unit, between which a state must choose."""
    found = columns.states()
    if not {"failures", "survivors"} <= roles.keys():
        return found if "failures" in roles else columns.find("state")
    both = ~np.isnan(rough_numbers(roles["failures"]) + rough_numbers(roles["survivors"]))
    return [column for column in found if both.any() and (any_state(column) or numbers_given(column).size)]


def read(reading: Reading) -> Lives:
    both_lists = reading.has("failures") and reading.has("survivors")
    if not both_lists and (reading.has("state") or reading.has("failures")):
        return one_age.read(reading)
    reading.read_numbers()
    if reading.has("state"):
        return _read_by_state(reading)

    failures = reading.values.get("failures", reading.no_values)
    survivors = reading.values["survivors"]
    first = "failures" if both_lists else "survivors"
    reading.require(first, np.isnan(failures) & np.isnan(survivors), "an age")
    side_by_side = ~np.isnan(failures) & ~np.isnan(survivors)
    if side_by_side.any():
        _check_list(reading, "failures", side_by_side)
        _check_list(reading, "survivors", side_by_side)
    for role in ("count", "entry"):
        if reading.has(role):
            comment = f"with a survivor beside it, so {reading.roles[role]} may speak of either. Give each a row."
            reading.refuse(first, side_by_side, comment)

    upper = np.where(reading.open_ended, np.inf, failures)
    failed = Block(failures, upper, _counts(reading, "failures"))
    return reading.lives(failed, survivors_at(survivors, _counts(reading, "survivors")))


def _read_by_state(reading: Reading) -> Lives:
    states = reading.read_states()
    running = reading.said_running
    failures = reading.values["failures"]
    survivors = reading.values["survivors"]
    reading.require("failures", ~running & np.isnan(failures), "the age at failure")
    reading.require("survivors", running & np.isnan(survivors), "the survivor's age")
    roles = reading.roles
    reading.said.append(f"A failure's age is in {roles['failures']}, and a survivor's in {roles['survivors']}.")
    lower = np.select([running, np.asarray(states == "before")], [survivors, 0], failures)
    return reading.lives(Block(lower, np.where(running, np.inf, failures)))


def _check_list(reading: Reading, role: str, side_by_side: Mask) -> None:
    """Lists that stand side by side have no gaps, and no zeros to pad them."""
    ages = reading.values[role]
    gaps = np.isnan(ages) & reading.keep
    gaps[np.flatnonzero(~np.isnan(ages))[-1] :] = False
    if not reading.options["skip_incomplete"]:
        reading.refuse(role, gaps, "which leaves a gap in its list.", {"no age is missing": {"skip_incomplete": True}})
    elif gaps.any():
        reading.aside.append(f"the gap in {reading.roles[role]} at {rows_named(reading.rows[gaps])}")
    reading.refuse(role, side_by_side & (ages == 0), "beside another age. If 0 stands for no value, empty the cell.")


def _counts(reading: Reading, role: str) -> Floats | None:
    """The number of units at each age of a list, if it has its own counts."""
    if not reading.has(COUNTS[role]):
        return None
    counts = read_numbers(reading.roles[COUNTS[role]], reading.mark).values
    has_age = ~np.isnan(reading.values[role])
    reading.refuse(COUNTS[role], has_age & np.isnan(counts), "but the age beside it needs a quantity.")
    reading.refuse(COUNTS[role], ~has_age & (counts > 0), f"but {reading.roles[role]} gives those units no age.")
    return counts
