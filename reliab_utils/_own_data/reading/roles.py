"""A role for each column, from an option or from its header, and the layout that the roles make.

A header gives a kind of column (see `vocabulary.toml`), and each layout says which kinds can take its roles. Cells can
only rule a role out: dates and words are not ages, and numbers are not dates.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from reliab_utils._phrases import listed
from reliab_utils._statistics.errors import DataError

from .cells import FAULTS, Column, folded, quoted
from .dates import gives_no_date, is_date, may_be_date
from .layouts import ages, counts
from .layouts.chart import chart, chart_roles
from .layouts.dated import dated
from .lives import Draft, Lives, Roles
from .names import UNITS, understand
from .numerals import is_whole, rough_numbers
from .options import COLUMNS, Options, checked_options, flag
from .outcomes import States, read_states
from .questions import Question, part_of
from .states import key

NUMERIC = re.compile(r"[<>≤≥~+\-−., ]*\d|inf$")  # the start of a number, even a mistyped one
LABELS = ("group", "batch", "usage", "first_failure", "renewed")  # roles that go with any layout
AGE_OPTIONS = {"time", "lower", "upper", "in_service", "failed_on", "ended_on", "shipped"}
DATED_ROLES = {"in_service", "failed_on", "ended_on", "lower", "upper"}
WORDED_ROLES = {"state", "cause", "truncation"}
# Numbers under these kinds of name must have a role, since a layout that leaves them out misreads the table.
AGE_KINDS = {"time", "running_time", "inspection", "failures", "survivors", "lower", "upper", "start", "end"}
OTHER_KINDS = {"count", "entry", "inspected", "shipped", "unusable", "number_failed", "number_running"}
NO_AGES = {"state", "running", "count", "number_failed", "number_running", "unusable"}  # even in a lone column
STATE_KINDS = {"state", "failed", "failed_plural", "running"}


class Layout(NamedTuple):
    """For each role, the kinds of column that can take it. Those after a bar serve only if there is none before it."""

    read: Callable[[Draft], Lives]
    needs: dict[str, str]
    takes: dict[str, str]
    only_if_named: str = ""  # the headers can't tell it from another, so an option must give one of these roles


AGE = "time running_time inspection failures end | period"
FAILED = "failed failed_plural number_failed"
STATE = "state failed failed_plural running failed_on in_service | type"
ENTRY = {"entry": "entry", "truncation": "truncation"}
PER_UNIT = {"state": STATE, "cause": "cause", "count": "count", **ENTRY}
PER_DATE = PER_UNIT | {"state": "state"}
NEW = {"in_service": "in_service | start"}
ENDS = {"lower": "lower start", "upper": "upper end"}
LISTS = {"failures": "failures failed failed_plural", "survivors": "survivors running | running_time"}
LIST_COUNTS = {"number of failures": "number_failed", "number of survivors": "number_running"}
TALLY = {"failures": FAILED, "survivors": "running number_running"}
PERIOD = {"upper": "upper end time inspection period", "failures": FAILED}

BATCH_LAYOUTS = [
    Layout(
        counts.batch_rows,
        {"time": "time running_time upper end survivors | inspection failures period", "failures": f"{FAILED} | count"},
        {"lower": "lower inspection"},
    ),
    Layout(counts.batch_rows, PERIOD, {"lower": "lower"}, "upper"),
]
LAYOUTS = [
    Layout(counts.periods, PERIOD | {"at_risk": ""}, {"lower": "lower start"}),
    Layout(counts.periods, PERIOD | {"remaining": ""}, {"lower": "lower start"}),
    Layout(counts.inspected, {"time": AGE, "failures": FAILED, "inspected": "inspected"}, ENTRY),
    Layout(counts.inspected, PERIOD | {"inspected": "inspected"}, ENTRY, "upper"),
    Layout(counts.counts_at_ages, {"time": AGE, **TALLY}, ENTRY, "time"),
    Layout(counts.counts_at_ages, {"upper": "", **TALLY}, {"lower": "lower start", **ENTRY}),
    Layout(dated, NEW | {"failed_on": "failed_on failed failures"}, PER_DATE | {"ended_on": "ended_on end"}),
    Layout(dated, NEW | {"lower": "lower ended_on", "upper": "upper"}, PER_DATE),
    Layout(dated, NEW | {"ended_on": "ended_on end", "state": "state failed running"}, PER_UNIT),
    Layout(dated, NEW | {"ended_on": "ended_on end", "cause": "cause"}, PER_DATE),
    Layout(
        ages.two_ends,
        ENDS,
        PER_UNIT | {"state": "state failed running | type", "count": "count failed_plural number_failed"},
    ),
    Layout(ages.inspected_once, {"upper": "", "state": STATE}, PER_UNIT),
    Layout(ages.two_lists, LISTS, PER_UNIT | LIST_COUNTS | {"state": "state"}),
    Layout(ages.one_age, {"time": AGE}, PER_UNIT),
    Layout(ages.one_age, {"failures": ""}, PER_UNIT),
    Layout(ages.two_lists, {"survivors": "survivors"}, PER_UNIT),
]
CHART = Layout(chart, {}, {})


class Choice(NamedTuple):
    layout: Layout
    roles: Roles
    doubts: list[str]  # each stops the reading
    left_over: list[Column]  # whose names call for a role that the layout doesn't give them


def find_column(columns: list[Column], wanted: object, option: str) -> Column:
    """The column with this name, or else this number."""
    text = folded(str(wanted))
    found = [column for column in columns if column.name == wanted and wanted]
    found = found or [column for column in columns if folded(column.name) == text and text]
    if len(found) > 1:
        raise DataError(f"several columns are called {quoted(str(wanted))}. Give {flag(option)} a column's number.")
    found = found or [column for column in columns if str(column.position) == text]
    if not found:
        known = listed(columns, most=40)
        raise DataError(f"there is no column {quoted(str(wanted))} for {flag(option)}; the columns are {known}.")
    return found[0]


def named_roles(columns: list[Column], options: Options) -> Roles:
    named = {role: options[role] for role in COLUMNS if role != "ignore" and options[role] is not None}
    roles = {role: find_column(columns, wanted, role) for role, wanted in named.items()}
    if roles.get("state") is roles.get("cause"):
        roles.pop("state", None)  # causes mark the survivors by themselves
    parts = [column for role, column in roles.items() if role not in LABELS]
    for column in parts:
        if parts.count(column) > 1:
            raise DataError(f"the options give {column} two parts. Give it one.")
    return roles


def kind_of(column: Column) -> str:
    return understand(column.name).kind


def holds(column: Column) -> str:
    """One of "nothing", "dates", "numbers" and "words"."""
    cells = [cell for cell in column.sample if not gives_no_date(cell)][:50]
    if not cells:
        return "nothing"
    if 2 * sum(map(is_date, cells)) >= len(cells):
        return "dates"
    return "numbers" if any(cell in FAULTS or NUMERIC.match(folded(cell)) for cell in cells) else "words"


def is_flag(column: Column) -> bool:
    """Whether it holds nothing but 0 and 1."""
    return bool(column.sample) and {key(cell) for cell in column.sample[:9]} <= {"0", "1"}


def numbers_the_rows(column: Column) -> bool:
    """Whether it is a first column of row numbers, with no name as R and pandas write it, or one such as "No."."""
    if column.position > 1 or not understand(column.name).only("no nr num number"):
        return False
    numbers = rough_numbers(column)
    if column.name:
        return bool((np.diff(numbers) > 0).all() and numbers[0] <= 1 and numbers[-1] <= 2 * len(column.cells))
    return (
        is_whole(numbers) and np.unique(numbers).size == numbers.size and np.nanmin([*numbers, np.inf]) <= numbers.size
    )


def choose(columns: list[Column], named: Roles, ignored: list[Column], options: Options) -> Choice:
    """The layout that leaves the fewest columns over, among those that take every role that the options gave."""
    taken = [column for role, column in named.items() if role != "group" or not _gives_outcomes(column, options)]
    free = [column for column in columns if column not in taken and column not in ignored]
    labels = {role: column for role, column in named.items() if role in LABELS}
    parts = {role: column for role, column in named.items() if role not in LABELS}

    if not options["batch_size"] and parts.keys() <= {"shipped"} and (roles := chart_roles(free, parts.get("shipped"))):
        return Choice(CHART, roles | labels, [], [])

    contents = {column: holds(column) for column in free}
    layouts = BATCH_LAYOUTS if options["batch_size"] else LAYOUTS
    choices = [choice for layout in layouts if (choice := _fit(layout, parts, contents, options))]
    if not choices:
        return _lone_column(columns, free, named, options)
    if dates := next((choice for choice in choices if choice.layout.read is dated), None):
        for choice in choices:  # the ages could be worked out from the dates instead
            if choice.layout.read is not dated:
                choice.left_over.append(dates.roles["in_service"])
    best = min(choices, key=lambda choice: len(choice.left_over) + len(choice.doubts))
    return best._replace(roles=best.roles | labels)


def _gives_outcomes(column: Column, options: Options) -> bool:
    """A column of causes or of states keeps that role when it is named as the groups."""
    kind = kind_of(column)
    return kind == "cause" or (kind in STATE_KINDS and _states(column, options, two_ends=False) is not None)


def _lone_column(columns: list[Column], free: list[Column], named: Roles, options: Options) -> Choice:
    """A file of nothing but one column of numbers holds ages, whatever they are called."""
    filled = [column for column in columns if column.sample]
    if len(filled) == 2 and filled[1].name and numbers_the_rows(filled[0]):
        filled = filled[1:]
    is_lone = len(filled) == 1 and filled[0] in free and not named and not options["batch_size"]
    if is_lone and holds(filled[0]) == "numbers" and kind_of(filled[0]) not in NO_AGES:
        return Choice(Layout(ages.one_age, {}, {}), {"time": filled[0]}, [], [])

    given = [flag(role) for role in named if role not in LABELS]
    if options["batch_size"]:
        doubt = "with --batch-size, each row needs an age (--time) and a number failed (--failures)."
    elif given:
        doubt = f"no layout is made of {listed(given)} and what the headers name."
    else:
        doubt = "the headers name no ages, or only part of a layout. A table with no ages of units can't be fitted."
    if len(columns) == 2 and not any(column.name for column in columns):
        doubt += " If it is one column of numbers with decimal commas, pass --decimal comma."
    raise Question(doubt)


def _fit(layout: Layout, named: Roles, contents: dict[Column, str], options: Options) -> Choice | None:
    """The layout's roles, if it takes all that were named and the headers give the rest that it needs."""
    wanted = layout.needs | {role: kinds for role, kinds in layout.takes.items() if role not in layout.needs}
    if not named.keys() <= wanted.keys() or (layout.only_if_named and layout.only_if_named not in named):
        return None
    roles = dict(named)
    doubts = []
    explained = []
    for role, kinds in wanted.items():
        if role in roles:
            continue
        free = {column: content for column, content in contents.items() if column not in roles.values()}
        rivals = _rivals(layout, role, kinds, free)
        if role == "count" and len(rivals) == 2 and layout.read is ages.two_lists and "failures" in roles:
            in_order = sorted(("failures", "survivors"), key=lambda each: roles[each].position)
            roles |= {f"number of {each}": column for each, column in zip(in_order, rivals, strict=True)}
            continue
        if role == "state" and len(rivals) > 1:
            explained += [column for column in rivals if is_flag(column)]
            rivals = _among_states(rivals, options, "upper" in roles)
        if role == "cause":
            rivals = [column for column in rivals if understand(column.name).has("FAILED")] or rivals
            rivals = rivals[:1] if "state" in roles else rivals
        if len(rivals) > 1:
            doubts.append(f"{listed(rivals)} could each be {part_of(role)}.")
        if rivals:
            roles[role] = rivals[0]
            explained += rivals
        elif role in layout.needs:
            return None

    unused = [column for column in contents if column not in roles.values() and column not in explained]
    left_over = [column for column in unused if _calls_for_role(column, contents[column], roles)]
    return Choice(layout, roles, doubts, left_over)


def _rivals(layout: Layout, role: str, kinds: str, contents: dict[Column, str]) -> list[Column]:
    for tier in kinds.split("|"):
        found = [column for column in contents if kind_of(column) in tier.split()]
        found = [column for column in found if _could_hold(layout, role, column, contents[column])]
        filled = [column for column in found if column.sample]
        may_be_empty = role in layout.needs or role.startswith("number of")
        if filled or (found and may_be_empty):
            return filled or found[:1]
    return []


def _could_hold(layout: Layout, role: str, column: Column, content: str) -> bool:
    name = understand(column.name)
    if layout.read is dated and role in DATED_ROLES:
        as_numbers = name.kind in ("in_service", "failed_on", "ended_on", "failed") and not name.unit
        numbered = as_numbers and all(may_be_date(cell) or gives_no_date(cell) for cell in column.sample)
        return content == "dates" or numbered or (content == "nothing" and role != "in_service")
    if role == "state" and name.kind == "in_service":  # as in a column "In service" of yes and no
        return content != "dates" and name.only("still inservice")
    if role == "state" and name.kind == "type":  # a word for a label too
        return content == "words" and _states(column, checked_options({}), "upper" in layout.needs) is not None
    if role in WORDED_ROLES or (role == "entry" and layout.read is dated):
        return True
    if role == "count":
        return content != "dates" and not all(folded(cell) in UNITS for cell in column.sample)
    is_list = layout.read is ages.two_lists and role in LISTS and name.kind in STATE_KINDS
    if (is_list or name.kind == "end") and is_flag(column):  # as under "Censored" or "Retired"
        return False
    if content == "nothing":
        return role == "upper" or not column.sample
    return content == "numbers"


def _states(column: Column, options: Options, two_ends: bool) -> States | None:
    """The column's states, if it can be read as such."""
    try:
        return read_states(column, options, two_ends=two_ends)[0]
    except DataError:
        return None


def _among_states(rivals: list[Column], options: Options, two_ends: bool) -> list[Column]:
    """The rivals that remain. Of columns that agree on who failed, only the most detailed does."""
    read = {column: states for column in rivals if (states := _states(column, options, two_ends)) is not None}
    if not read:
        return rivals
    best = max(read, key=lambda column: ("" not in read[column], len(set(read[column]) - {""})))
    running = read[best] == "running"
    for states in read.values():
        if ((states == "running") != running)[states != ""].any():
            return list(read)
    return [best]


def _calls_for_role(column: Column, content: str, roles: Roles) -> bool:
    kind = kind_of(column)
    if not column.sample or (kind == "end" and is_flag(column)):
        return False
    if kind in STATE_KINDS:
        return "state" not in roles or (kind != "state" and content == "numbers")
    if kind in ("truncation", "entry") or (
        content == "dates" and "in_service" in roles and kind in ("upper", "failed_on")
    ):
        return True
    return content == "numbers" and kind in AGE_KINDS | OTHER_KINDS
