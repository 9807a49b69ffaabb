"""The reader's options: one table serves the Python keywords, the command-line flags and their checks."""

import re
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from reliab_utils._statistics.errors import DataError, check_between, check_choice

MOST_ROWS = 5_000_000
MOST_CELLS = 50_000_000
MOST_BYTES = 200_000_000

SEPARATORS = {"tab": "\t", "semicolon": ";", "bar": "|", "comma": ",", "space": " ", "none": ""}


class Option(NamedTuple):
    value: str | None  # what the flag takes; a switch takes nothing
    meaning: str
    many: bool = False
    part: str = ""  # what the account calls a column in this role


def _column(part: str, meaning: str) -> Option:
    return Option("COLUMN", meaning, part=part)


COLUMNS = {
    "time": _column("the age", "each unit's age when it failed or was last seen"),
    "state": _column("the state", "whether the unit failed"),
    "cause": _column("the cause", "the cause of each failure"),
    "count": _column("the quantity", "how many units the row stands for"),
    "entry": _column("the age at entry", "the age at which observation began"),
    "failures": _column("the failures", "a list of the ages at failure; beside a column of ages, their number"),
    "survivors": _column("the survivors", "a list of the survivors' ages; beside a column of ages, their number"),
    "lower": _column("the lower end", "when the unit was last seen working"),
    "upper": _column("the upper end", "when the unit was first seen failed"),
    "in_service": _column("the date in service", "the date on which the unit was new"),
    "failed_on": _column("the date of failure", "the date of failure, empty for a survivor"),
    "ended_on": _column("the date last seen", "the date of failure or of last sight, as the state column says"),
    "inspected": _column("the number inspected", "how many units were inspected, each once, at the row's age"),
    "shipped": _column("the number shipped", "the size of each batch in a warranty chart"),
    "first_failure": _column("the unit", "the unit in a log of repairs; only its first failure counts"),
    "renewed": _column("the unit", "the unit in a log of repairs; each repair makes it as good as new"),
    "group": _column("the group", "the groups to compare"),
    "batch": _column("the batch", "the disk, lot or site; units that share one may fail together"),
    "usage": _column("the usage", "how much each unit runs in one period of a forecast"),
    "ignore": Option("COLUMN", "a column to leave unused", many=True),
}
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
    many = value if isinstance(value, Iterable) and not isinstance(value, str) else [value]
    return [] if value is None else [str(item) for item in many]


def checked_options(given: Options) -> Options:
    """Every option by name: None or an empty list where it isn't given, and otherwise in the form the reader uses."""
    for name in given:
        check_choice("option", name, OPTIONS)
    options: dict[str, Any] = {name: given.get(name) for name in OPTIONS}
    for name, value in options.items():
        if OPTIONS[name].many:
            options[name] = several(value)
    for name, spellings in (("decimal", {"point": ".", "comma": ","}), ("separator", SEPARATORS)):
        if options[name] is not None and options[name] not in spellings.values():
            check_choice(flag(name), options[name], spellings)
            options[name] = spellings[options[name]]
    if options["date_order"] is not None:
        check_choice("--date-order", options["date_order"], ("dmy", "mdy", "ymd"))
    if options["stopped"] is not None:
        check_choice("--stopped", options["stopped"], ("at-failure", "on-time"))
    if options["batch_size"] is not None:
        if not re.fullmatch("[1-9][0-9]{0,8}", str(options["batch_size"])):
            raise DataError(f"--batch-size takes a whole number from 1 up, not {options['batch_size']!r}.")
        options["batch_size"] = int(options["batch_size"])
    if options["skip_incomplete"] not in (None, True, False):
        raise DataError(f"skip_incomplete must be True or False, not {options['skip_incomplete']!r}.")
    for name in ("header_row", "last_row"):
        if options[name] is not None:
            if not re.fullmatch("[0-9]{1,9}", str(options[name])):
                raise DataError(f"{flag(name)} takes the number of a row, not {options[name]!r}.")
            options[name] = int(options[name])
    options["skip_rows"] = [_span(part) for item in options["skip_rows"] for part in item.split(",")]
    if options["zero_time"] not in (None, "omit"):
        if re.fullmatch(r"[0-9]*\.?[0-9]+(e[-+]?[0-9]+)?", str(options["zero_time"])):
            options["zero_time"] = float(options["zero_time"])
        check_between('--zero-time, unless it is "omit",', options["zero_time"])
    return options


def _span(text: str) -> tuple[int, int]:
    match = re.fullmatch(r"\s*([0-9]{1,9})(?:\s*-\s*([0-9]{1,9}))?\s*", text)
    if not match or int(match[1]) > int(match[2] or match[1]):
        raise DataError(f"--skip-rows takes row numbers, such as 7,12-15, not {text!r}.")
    return int(match[1]), int(match[2] or match[1])
