"""The reader's options: one table serves the Python keywords, the command-line flags and their checks."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from reliab_utils._statistics.errors import DataError, check_between, check_choice

SEPARATORS = {"tab": "\t", "semicolon": ";", "bar": "|", "comma": ",", "space": " ", "none": ""}
DECIMAL_MARKS = {"point": ".", "comma": ","}


class Option(NamedTuple):
    value: str | None  # what the flag takes; a switch takes nothing
    meaning: str
    many: bool = False
    part: str = ""  # what the account calls a column in this role


# For each role that an option can give to a column: what the account calls it, and what it holds.
ROLES = {
    "time": ("the age", "each unit's age when it failed or was last seen"),
    "state": ("the state", "whether the unit failed"),
    "cause": ("the cause", "the cause of each failure"),
    "count": ("the quantity", "how many units the row stands for"),
    "entry": ("the age at entry", "the age at which observation began"),
    "failures": ("the failures", "a list of the ages at failure; beside a column of ages, their number"),
    "survivors": ("the survivors", "a list of the survivors' ages; beside a column of ages, their number"),
    "lower": ("the lower end", "when the unit was last seen working"),
    "upper": ("the upper end", "when the unit was first seen failed"),
    "in_service": ("the date in service", "the date on which the unit was new"),
    "failed_on": ("the date of failure", "the date of failure, empty for a survivor"),
    "ended_on": ("the date last seen", "the date of failure or of last sight, as the state column says"),
    "inspected": ("the number inspected", "how many units were inspected, each once, at the row's age"),
    "at_risk": ("the number at risk", "how many were working at the start of the period that ends at --upper"),
    "remaining": ("the number remaining", "how many were still working at the end of that period"),
    "shipped": ("the number shipped", "the size of each batch in a warranty chart"),
    "first_failure": ("the unit", "the name of a unit that has several rows; only its first failure counts"),
    "renewed": ("the unit", "the unit in a log of repairs; each repair makes it as good as new"),
    "group": ("the group", "the groups to compare"),
    "batch": ("the batch", "the disk, lot or site; units that share one may fail together"),
    "usage": ("the usage", "how much each unit runs in one period of a forecast"),
}
COLUMNS = {role: Option("COLUMN", meaning, part=part) for role, (part, meaning) in ROLES.items()}
COLUMNS["ignore"] = Option("COLUMN", "a column to leave unused", many=True)
MEANINGS = {
    "failed": Option("VALUE", "a state that means failed", many=True),
    "running": Option("VALUE", "a state that means not failed; 'blank' for an empty cell", many=True),
    "gone": Option("VALUE", "a state that means unfailed and no longer in service", many=True),
    "stopped": Option("at-failure|on-time", "how the test ended, where the rows can't show it"),
    "batch_size": Option("N", "each row is a batch of N units, with the number of them found failed"),
    "codes": Option("NAME", "whose codes for the kinds of censoring the states are: r, surpyval, smrd or letters"),
    "as_of": Option("DATE", "the date on which the records end, or at which to take them as they stood"),
    "zero_time": Option("omit|TIME", "leave out failures at time zero, or count them as failed before TIME"),
    "skip_incomplete": Option(None, "set aside the rows in which a needed cell is empty"),
    "decimal": Option("point|comma", "the decimal mark"),
    "date_order": Option("dmy|mdy|ymd", "the order of day, month and year"),
    "unit": Option("TEXT", "what to call the unit of time; nothing is converted"),
}
PLACES = {
    "sheet": Option("NAME", "the sheet of a workbook, by name or by number from 1"),
    "header_row": Option("ROW", "the row that names the columns, or 0 if none does"),
    "last_row": Option("ROW", "the last row of data"),
    "skip_rows": Option("ROWS", "rows to set aside, such as 7,12-15", many=True),
    "separator": Option("NAME", f"what parts the columns of a text file: {', '.join(SEPARATORS)}"),
    "encoding": Option("NAME", "the encoding of a text file, such as cp1251"),
}
OPTIONS = MEANINGS | COLUMNS | PLACES
Options = Mapping[str, Any]


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def several(value: object) -> list[str]:
    """None, one value or many, as a list of texts."""
    if value is None:
        return []
    if isinstance(value, Iterable) and not isinstance(value, str):
        return [str(item) for item in value]
    return [str(value)]


def checked_options(given: Options) -> Options:
    """Every option by name: None or an empty list where it isn't given, and otherwise in the form the reader uses."""
    for name in given:
        check_choice("option", name, OPTIONS)
    options: dict[str, Any] = {}
    for name, option in OPTIONS.items():
        value = given.get(name)
        if option.many:
            options[name] = several(value)
        elif value is None:
            options[name] = None
        else:
            options[name] = _checked(name, value)
    options["skip_rows"] = [_span(part) for item in options["skip_rows"] for part in item.split(",")]
    return options


def _checked(name: str, value: Any) -> object:
    match name:
        case "decimal":
            return _mark(name, value, DECIMAL_MARKS)
        case "separator":
            return _mark(name, value, SEPARATORS)
        case "header_row" | "last_row":
            return _whole(name, value, least=0)
        case "batch_size":
            return _whole(name, value, least=1)
        case "zero_time":
            return _zero_time(value)
        case "date_order":
            check_choice(flag(name), value, ("dmy", "mdy", "ymd"))
        case "stopped":
            check_choice(flag(name), value, ("at-failure", "on-time"))
        case "skip_incomplete" if value not in (True, False):
            raise DataError(f"skip_incomplete must be True or False, not {value!r}.")
    return value


def _mark(name: str, value: str, marks: Mapping[str, str]) -> str:
    """A mark, given as itself or by its name."""
    if value in marks.values():
        return value
    check_choice(flag(name), value, marks)
    return marks[value]


def _whole(name: str, value: object, least: int) -> int:
    text = str(value)
    if not re.fullmatch("[0-9]{1,9}", text) or int(text) < least:
        raise DataError(f"{flag(name)} takes a whole number from {least} up, not {value!r}.")
    return int(text)


def _zero_time(value: object) -> object:
    if value == "omit":
        return value
    if re.fullmatch(r"[0-9]*\.?[0-9]+(e[-+]?[0-9]+)?", str(value)):
        value = float(str(value))
    check_between('--zero-time, unless it is "omit",', value)
    return value


def _span(text: str) -> tuple[int, int]:
    """The first and the last row of "12-15", or of "7"."""
    if match := re.fullmatch(r"\s*([0-9]{1,9})(?:\s*-\s*([0-9]{1,9}))?\s*", text):
        first = int(match[1])
        last = int(match[2] or first)
        if first <= last:
            return first, last
    raise DataError(f"--skip-rows takes row numbers, such as 7,12-15, not {text!r}.")
