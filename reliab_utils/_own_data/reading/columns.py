"""The part that each column could play, judged alone: from its name, its cells and the options.

A part is one of the kinds of name in `vocabulary.toml`, as far as the cells bear it out. It is "" for an unknown name,
and "other" for a name that is known to be of no use.
"""

from __future__ import annotations

import re
from itertools import pairwise

from reliab_utils._phrases import listed
from reliab_utils._statistics.errors import DataError

from .cells import SAMPLE_SIZE, Column, folded, holds_data, is_value, quoted
from .dates import possible_days
from .names import BRACKETS, UNITS, Name, understand
from .options import COLUMNS, Options, flag
from .states import GONE, MEANING, SIDES, all_states, any_state, holds_codes, key, keys_in

# What a name comes to mean over a column of dates.
AS_DATES = {
    "in_service": "in_service",
    "start": "in_service",
    "failed_on": "failed_on",
    "failed": "failed_on",
    "failures": "failed_on",
    "end": "ended_on",
    "survivors": "ended_on",
    "running": "ended_on",
    "lower": "lower",
    "upper": "upper",
    "entry": "entry",
}
KINDS_OF_AGE = ("time", "failures", "survivors", "entry", "start", "end", "lower", "upper")
SHARED_ROLES = ("group", "cause", "batch")  # labels, which a column may give besides playing another role
DATES_TRIED = 100  # cells; parsing a date is slow
MOST_STATES = 500  # different cells; a column with more holds names or measurements


class Columns:
    """A table's columns: those that the options have `chosen` for a role, and the part of each `free` one."""

    def __init__(self, columns: list[Column], options: Options) -> None:
        self.all = columns
        self.options = options
        self.holds = {column: content_of(column) for column in columns}
        self.ignored = [self._named(name, "ignore") for name in options["ignore"]]
        self.chosen: dict[str, Column] = {}
        for role in COLUMNS:
            if role != "ignore" and options[role] is not None:
                self.chosen[role] = self._named(options[role], role)

        taken = [column for role, column in self.chosen.items() if role not in SHARED_ROLES]
        for column in taken:
            if taken.count(column) > 1:
                raise DataError(f"the options give {column} two parts to play. Name it in only one of them.")
        spoken_for = [*taken, *self.ignored, self.chosen.get("cause"), self.chosen.get("batch")]
        self.free = {column: _part(column, self.holds[column]) for column in columns if column not in spoken_for}

        group = self.chosen.get("group")
        if group in self.free:  # the groups' column may still give the causes or the states
            part = self.free[group]
            if part != "cause" and not (part == "state" and all_states(group)):
                del self.free[group]

    def find(self, role: str, *parts: str, dates: bool = False) -> list[Column]:
        """The column chosen for a role, or else the free ones with it or these parts. Empty ones are a last resort."""
        if role in self.chosen:
            return [self.chosen[role]]
        unfit = "numbers" if dates else "dates"
        found = [column for column in self.with_part(role, *parts) if self.holds[column] != unfit]
        return self.not_empty(found) or found

    def with_part(self, *parts: str) -> list[Column]:
        return [column for column, part in self.free.items() if part in parts]

    def holding(self, *contents: str) -> list[Column]:
        """The free columns that hold one of these kinds of thing."""
        return [column for column in self.free if self.holds[column] in contents]

    def not_empty(self, columns: list[Column]) -> list[Column]:
        return [column for column in columns if self.holds[column] != "nothing"]

    def of_few_values(self) -> dict[Column, set[str]]:
        """The free columns that have few enough values to be states, each with the keys of its cells."""
        found = {}
        for column, part in self.free.items():
            if self.holds[column] != "dates" and part != "truncation" and len(set(column.sample)) < MOST_STATES:
                found[column] = {key(cell) for cell in {*column.sample, *column.distinct[: 10 * MOST_STATES]}}
        return found

    def states(self) -> list[Column]:
        """The columns that could give the states: by their names, or failing that by their cells."""
        named = self.find("state")
        if "state" in self.chosen:
            return named
        telling = list(filter(self._may_tell_states, named))
        if any(len(column.distinct) > 1 for column in telling):
            return telling
        evident = [column for column, seen in self.of_few_values().items() if _are_states(column, seen)]
        return list(dict.fromkeys(telling + evident)) or named

    def _may_tell_states(self, column: Column) -> bool:
        """A column called "state" may hold Texas, and one called "condition" may hold "dusty"."""
        return self.holds[column] != "words" or any_state(column) or holds_codes(column)

    def _named(self, wanted: object, role: str) -> Column:
        text = folded(str(wanted))
        exact = [column for column in self.all if column.name == wanted]
        in_any_case = [column for column in self.all if folded(column.name) == text]
        without_unit = [column for column in self.all if folded(BRACKETS.sub("", column.name)) == text]
        by_number = [column for column in self.all if str(column.position) == text]
        for matches in (exact, in_any_case, without_unit, by_number):
            if len(matches) > 1:
                places = listed([column.position for column in matches], last="or", most=8)
                raise DataError(f"several columns are called {quoted(text)}. Give {flag(role)} its number: {places}.")
            if matches:
                return matches[0]
        raise DataError(f"{flag(role)} names {quoted(str(wanted))}, but the columns are {listed(self.all, most=20)}.")


def name_of(column: Column) -> Name:
    return understand(column.name)


def named_with(columns: list[Column], words: str) -> list[Column]:
    """Those whose names hold any of these words."""
    return [column for column in columns if name_of(column).has(words)]


def numbers_rows(column: Column) -> bool:
    """Whether the cells count up in ones."""
    cells = column.cells[:SAMPLE_SIZE]
    if len(cells) < 3 or not all(re.fullmatch("[0-9]{1,15}", cell) for cell in cells):
        return False
    return all(int(after) == int(before) + 1 for before, after in pairwise(cells))


def holds_years(column: Column) -> bool:
    return all(re.fullmatch(r"(18|19|20)\d\d", cell) for cell in column.sample)


def _are_states(column: Column, seen: set[str]) -> bool:
    """Whether the cells are states beyond doubt. Under a name, they must show both failures and survivors."""
    if not seen <= MEANING.keys() | GONE or seen <= SIDES | GONE:
        return False
    running = {MEANING.get(word, "running") == "running" for word in seen}
    return len(running) == 2 or not column.name


def content_of(column: Column) -> str:
    """What most cells hold: nothing, dates, flags (0 and 1), numbers or words."""
    if "content" not in column.parsed:
        if not column.sample:
            content = "nothing"
        elif keys_in(column) <= {"0", "1"}:
            content = "flags"
        elif _mostly_dates(column):
            content = "dates"
        elif 2 * sum(map(is_value, column.sample)) >= len(column.sample):
            content = "numbers"
        else:
            content = "words"
        column.parsed["content"] = content
    return column.parsed["content"]


def _mostly_dates(column: Column) -> bool:
    name = name_of(column)
    cells = column.sample
    if name.has("FAILED"):  # a column of failure dates may say "running" in most of its cells
        cells = [cell for cell in cells if re.search("[0-9]", cell)]
    cells = cells[:DATES_TRIED]
    numbers_may_be_days = name.has("DATE on") or name.kind == "in_service"

    def is_date(cell: str) -> bool:
        if re.fullmatch(r"\d+[.,]?\d*", cell) and not numbers_may_be_days:
            return False
        return bool(re.fullmatch(r"\d+([-/])\d+\1\d+", cell) or possible_days(cell))

    return 2 * sum(map(is_date, cells)) > len(cells)


def _part(column: Column, content: str) -> str:
    name = name_of(column)
    marks = content in ("flags", "words")
    if content == "dates":
        return _part_of_dates(name)
    if name.has("inservice") and name.only("still inservice"):
        return "state" if marks else "perhaps survivors"
    if name.kind == "survival":
        return "state" if marks else "time"
    if name.kind in ("failed", "running"):
        return _part_of_outcome(column, content)
    if name.kind in ("count", "number"):
        return _part_of_number(column, content)
    if name.kind in KINDS_OF_AGE:
        return _part_of_age(column, content)
    return "other" if _belies_name(column, content) else name.kind


def _belies_name(column: Column, content: str) -> bool:
    """A "unit" may be that of time, and a "type" may be the type of pump."""
    name = name_of(column)
    if name.kind == "serial":
        return set(map(folded, column.sample)) <= UNITS.keys()
    return name.kind == "state" and name.only("type code") and content == "words" and not all_states(column)


def _part_of_age(column: Column, content: str) -> str:
    name = name_of(column)
    if name.kind == "entry" and _flags_truncation(name, content):
        return "truncation"
    if name.kind == "entry" and name.only("entry") and numbers_rows(column):
        return "perhaps entry"
    if content == "words" and not holds_data(column.sample):
        return "state" if all_states(column) else "other"
    return name.kind


def _part_of_dates(name: Name) -> str:
    if name.has("inservice"):
        return "in_service"
    if name.has("event"):
        return "ended_on"
    return AS_DATES.get(name.kind, "other")


def _flags_truncation(name: Name, content: str) -> bool:
    """Whether a column named for truncation says which rows have it, and not at what age."""
    bare_flags = content == "flags" and name.only("truncated left")
    return name.has("TRUNCATION") and (content == "words" or bare_flags)


def _part_of_outcome(column: Column, content: str) -> str:
    """A column named "failed" or "censored" may hold states or causes, or else ages or counts."""
    name = name_of(column)
    if content == "words":
        return "state" if len(name.words) == 1 or all_states(column) else "cause"
    named_as_codes = name.has("event code censored") and not name.has("NUMBER COUNT")
    if content == "flags" or (content == "numbers" and named_as_codes and holds_codes(column)):
        return "state"
    return name.kind


def _part_of_number(column: Column, content: str) -> str:
    """N may count units, number the rows or be cycles, and a frequency may be in hertz."""
    name = name_of(column)
    cells = column.sample
    if re.search(r"\b(?:k?hz|rpm)\b", folded(column.name)) or (content == "words" and not holds_data(cells)):
        return "other"
    numbering = numbers_rows(column)
    all_from_fifty = len(cells) > 1 and all(re.fullmatch("[5-9][0-9]|[1-9][0-9]{2,}", cell) for cell in cells)
    if name.only("n number frequency freq") and (all_from_fifty or "%" in column.name) and not numbering:
        return "perhaps count"
    if name.kind == "count" or name.has("of in"):
        return "count"
    if content == "nothing" or name.has("unit group"):
        return "other"
    if name.has("n units"):
        return "perhaps count" if numbering else "count"
    if len(set(cells)) < len(cells):  # serial numbers don't repeat
        return "perhaps count" if name.has("no nr") else "count"
    return "other" if numbering or name.has("no nr") else "perhaps count"
