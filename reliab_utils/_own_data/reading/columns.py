"""The part that each column could play, judged alone, from its name, its cells and the options."""

import re
from itertools import islice, pairwise

from reliab_utils._statistics.errors import DataError

from .cells import Column, folded, listed, quoted
from .dates import readings
from .names import BRACKETS, UNITS, understand
from .options import COLUMNS, Options, flag
from .states import CODES, key, speaks
from .table import holds_data

# What a name comes to mean over a column of dates.
AS_DATES = {"start": "in_service", "failed": "failed_on", "failures": "failed_on", "end": "ended_on"}
AS_DATES |= {"survivors": "ended_on", "running": "ended_on"}
AS_DATES |= {part: part for part in ("in_service", "failed_on", "lower", "upper", "entry")}


class Cast:
    """A table's columns: those that the options have `chosen` for a role, and the part of each `free` one."""

    def __init__(self, columns: list[Column], options: Options) -> None:
        self.columns, self.options = columns, options
        named = [role for role in COLUMNS if role != "ignore" and options[role] is not None]
        self.chosen = {role: self._named(options[role], role) for role in named}
        taken = [column for role, column in self.chosen.items() if role not in ("group", "cause", "batch")]
        if twice := [column for column in taken if taken.count(column) > 1]:
            raise DataError(f"the options give {twice[0]} two parts to play. Name it in only one of them.")
        self.ignored = [self._named(name, "ignore") for name in options["ignore"]]
        self.holds = {column: _content(column) for column in columns}
        spoken_for = [*taken, *self.ignored, self.chosen.get("cause"), self.chosen.get("batch")]
        self.free = {column: _part(column, self.holds[column]) for column in columns if column not in spoken_for}
        group = self.chosen.get("group")
        if group in self.free and self.free[group] != "cause" and not (self.free[group] == "state" and speaks(group)):
            del self.free[group]

    def find(self, role: str, *parts: str, dates: bool = False) -> list[Column]:
        """The column chosen for a role, or else the free ones with one of these parts; empty ones come last."""
        if role in self.chosen:
            return [self.chosen[role]]
        unfit = "numbers" if dates else "dates"
        found = [column for column, part in self.free.items() if part in (role, *parts) and self.holds[column] != unfit]
        return [column for column in found if self.holds[column] != "nothing"] or found

    def _named(self, wanted: object, role: str) -> Column:
        text = folded(str(wanted))
        for same in (
            lambda column: column.name == wanted,
            lambda column: folded(column.name) == text,
            lambda column: folded(BRACKETS.sub("", column.name)) == text,
            lambda column: str(column.position) == text,
        ):
            matches = [column for column in self.columns if same(column)]
            if len(matches) > 1:
                places = listed([column.position for column in matches], "or")
                raise DataError(f"several columns are called {quoted(text)}. Give {flag(role)} its number: {places}.")
            if matches:
                return matches[0]
        names = listed(self.columns, most=20)
        raise DataError(f"{flag(role)} names {quoted(str(wanted))}, but the columns are {names}.")


def _content(column: Column) -> str:
    """What most cells hold: nothing, dates, flags (0 and 1), numbers or words."""
    cells, name = column.sample, understand(column.name)
    if not cells:
        return "nothing"
    if {key(cell) for cell in cells} <= {"0", "1"}:
        return "flags"
    dated = name.has("DATE on") or name.kind == "in_service"
    # A column of failure dates may say "running" in most of its cells.
    told = list(islice((cell for cell in cells if not name.has("FAILED") or re.search("[0-9]", cell)), 100))
    dates = [cell for cell in told if dated or not re.fullmatch(r"\d+[.,]?\d*", cell)]
    if 2 * sum(bool(re.fullmatch(r"\d+([-/])\d+\1\d+", cell) or readings(cell)) for cell in dates) > len(told):
        return "dates"
    return "numbers" if 2 * sum(holds_data([cell]) for cell in cells) >= len(cells) else "words"


def _part(column: Column, held: str) -> str:
    """The kind of the column's name, as its cells bear it out: "" if it is unknown, and "other" if it is of no use."""
    name = understand(column.name)
    kind, marks = name.kind, held in ("flags", "words")
    if held == "dates":
        kind = "in_service" if name.has("inservice") else "end" if name.has("event") else kind
        return AS_DATES.get(kind, "other")
    if kind == "serial" and {*map(folded, column.sample)} <= UNITS.keys():
        return "other"  # this "unit" is that of time
    if name.has("inservice") and name.only("still inservice"):
        return "state" if marks else "perhaps survivors"
    if kind == "survival":
        return "state" if marks else "time"
    coded = name.has("event code censored") and not name.has("NUMBER COUNT") and held == "numbers"
    if kind in ("failed", "running") and (marks or (coded and holds_codes(column))):
        return "state" if held != "words" or len(name.words) == 1 or speaks(column) else "cause"
    if kind == "state" and name.only("type code") and held == "words" and not speaks(column):
        return "other"
    if kind in ("count", "number"):
        return _counting(column, held)
    if kind == "entry" and (held == "words" or (marks and name.only("truncated left"))) and name.has("TRUNCATION"):
        return "truncation"
    if kind == "entry" and name.only("entry") and numbers_rows(column):
        return "perhaps entry"
    if held == "words" and kind in ("time", "failures", "survivors", "entry", "start", "end", "lower", "upper"):
        return kind if any(map(holds_data, zip(column.sample))) else "state" if speaks(column) else "other"
    return kind


def _counting(column: Column, held: str) -> str:
    """N may count units, number the rows or be cycles, and a frequency may be in hertz."""
    name, cells = understand(column.name), column.sample
    if re.search(r"\b(?:k?hz|rpm)\b", folded(column.name)) or (held == "words" and not holds_data(cells)):
        return "other"
    large = len(cells) > 1 and all(re.fullmatch("[5-9][0-9]|[1-9][0-9]{2,}", cell) for cell in cells)
    if name.only("n number frequency freq") and (large or "%" in column.name) and not numbers_rows(column):
        return "perhaps count"
    if name.kind == "count" or name.has("of in"):
        return "count"
    if held == "nothing" or name.has("unit group"):
        return "other"
    if name.has("n units"):
        return "perhaps count" if numbers_rows(column) else "count"
    if len(set(cells)) < len(cells):
        return "perhaps count" if name.has("no nr") else "count"
    return "other" if numbers_rows(column) or name.has("no nr") else "perhaps count"


def holds_codes(column: Column) -> bool:
    """Whether the cells could all be some program's codes for the kinds of censoring."""
    return any({*map(key, column.sample)} <= codes.keys() for codes in CODES.values())


def numbers_rows(column: Column) -> bool:
    cells = column.cells[:1000]
    whole = [int(cell) for cell in cells if re.fullmatch("[0-9]{1,15}", cell)]
    return len(whole) == len(cells) > 2 and all(after == before + 1 for before, after in pairwise(whole))
