"""Columns of text, which every source is turned into, and the ways in which messages speak of them."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from functools import cached_property
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from reliab_utils._phrases import counted, listed
from reliab_utils._statistics.data.life_data import Mask
from reliab_utils._statistics.errors import DataError

from .questions import Answers, Question

Cells = NDArray[np.object_]
Indices = NDArray[np.intp]

INVISIBLE = re.compile("\x1b\\[[0-9;]*m|[\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff]")
CONTROL = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff]")
NUMERIC = re.compile(r"[<>~≤≥+\-−.,\s]*\d[\d\s.,:/'’+\-−eETZ]*[^\W\d]{0,10}[.*+]?")
NAMED_MONTH = re.compile(r"\d{1,2}\W?[^\W\d]{3,9}\W{0,2}\d{2,4}\b.*|[^\W\d]{3,9}\W{1,2}\d{1,2}\w{0,2}\W{1,2}\d{4}\b.*")
MISSING = frozenset({"", "*", "-", "--", "–", "—", "na", "n/a", "nan", "nat", "none", "null"})

LONGEST_VALUE = 50  # characters; no number or date is longer
LONGEST_QUOTE = 60  # characters of a cell that a message repeats
SAMPLE_SIZE = 1000  # cells; enough to show what a column holds
SPREAD_SIZE = 10_000  # rows; enough to show how one column goes with another


class Merged(str):
    """A number merged over several rows, as seen from those below the first. It may be a label, or their sum."""

    __slots__ = ()


class Exact(str):
    """The text of a cell that was stored as a number, so that its decimal point is beyond doubt."""

    __slots__ = ()


@dataclass(frozen=True, eq=False)
class Column:
    """One column of the table, without its header and the rows set aside."""

    name: str  # empty if no header names it
    position: int  # from 1
    cells: Cells
    rows: Indices  # as the file numbers them
    handle: str  # how an option names it: by its name if that is short and unique, and else by its position
    parsed: dict[object, Any] = field(default_factory=dict)  # kept, as a question tries several readings

    def __str__(self) -> str:
        return quoted(self.name) if self.handle == self.name else f"column {self.position}"

    @cached_property
    def filled(self) -> Mask:
        return self.cells.astype(bool)

    @cached_property
    def types(self) -> set[type]:
        return set(map(type, self.cells))

    @cached_property
    def distinct(self) -> list[str]:
        """The different cells, in their order."""
        return list(dict.fromkeys(self.cells))

    @cached_property
    def codes(self) -> Indices:
        """For each row, the place of its cell in `distinct`."""
        places = {cell: place for place, cell in enumerate(self.distinct)}
        return np.fromiter(map(places.__getitem__, self.cells), dtype=np.intp, count=len(self.cells))

    @cached_property
    def sample(self) -> list[str]:
        """Some of the cells that hold a value, from all along the column."""
        filled = self.cells[self.filled]
        step = len(filled) // SAMPLE_SIZE + 1
        return [cell for cell in filled[::step] if cell.casefold() not in MISSING]

    @property
    def spread(self) -> slice:
        """The rows in which columns are compared: all of a small table, and some from all along a large one."""
        step = len(self.cells) // SPREAD_SIZE
        return slice(None, None, step + 1 - step % 2)  # odd, so that rows which alternate are both seen

    def holding(self, cells: Iterable[str]) -> Mask:
        return among(self.cells, cells)

    def where(self, test: Callable[[str], object]) -> Mask:
        """The rows whose cell passes a test, which is run once for each different cell."""
        return np.array([bool(test(cell)) for cell in self.distinct])[self.codes]

    def first_row(self, rows: Mask) -> int:
        return int(self.rows[rows.argmax()])

    def refuse(self, bad: Mask, comment: str, answers: Answers | None = None) -> None:
        """Stop at the first bad cell, if there is one. The comment follows 'in row 3, "hours" holds "12O", '."""
        if not bad.any():
            return
        cell = self.cells[bad.argmax()]
        content = f"holds {quoted(cell)}" if cell else "is empty"
        problem = f"in row {self.first_row(bad)}, {self} {content}, {comment}{likewise(int(bad.sum()) - 1)}"
        if answers:
            raise Question(problem, answers)
        raise DataError(problem)


def visible(text: str) -> str:
    return CONTROL.sub(" ", INVISIBLE.sub("", text))


def cell_from(value: object) -> str:
    """A value from a workbook or a DataFrame, as text that can be read in only one way."""
    if value is None:
        return ""
    if isinstance(value, str):
        return " ".join(visible(value).split()) if value else ""
    if isinstance(value, bool | np.bool_):
        return str(value)
    if isinstance(value, float | Real | Decimal):
        return Exact(str(value).removesuffix(".0"))
    if isinstance(value, time):
        value = datetime.combine(date.min, value, None) - datetime.min
    if isinstance(value, timedelta):
        return Exact(f"{value / timedelta(hours=1)} h")
    if isinstance(value, date):
        return value.isoformat()
    return cell_from(str(value))


def as_cells(texts: Iterable[str]) -> Cells:
    return np.fromiter(texts, dtype=object)


def folded(text: str) -> str:
    """Text without its case, accents, width and stray spaces, for matching."""
    if not text.isascii():
        letters = unicodedata.normalize("NFKD", text)
        text = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return " ".join(text.casefold().split())


def is_value(cell: str) -> bool:
    """Whether a cell looks like a number or a date, even a mistyped one."""
    return len(cell) < LONGEST_VALUE and bool(NUMERIC.fullmatch(cell) or NAMED_MONTH.fullmatch(cell))


def holds_data(cells: Iterable[str]) -> bool:
    return any(map(is_value, cells))


def among(cells: Cells, values: Iterable[str]) -> Mask:
    return np.fromiter(map(frozenset(values).__contains__, cells), dtype=bool, count=len(cells))


def quoted(text: str) -> str:
    if len(text) > LONGEST_QUOTE:
        text = text[: LONGEST_QUOTE - 3] + "..."
    return f'"{text}"'


def quoted_list(texts: Iterable[str], last: str = "and", most: int = 8) -> str:
    return listed(map(quoted, texts), last=last, most=most)


def rows_named(rows: Indices) -> str:
    noun = "row" if len(rows) == 1 else "rows"
    return f"{noun} {listed(rows.tolist(), most=8)}"


def likewise(others: int) -> str:
    """What follows a complaint about one row, if other rows have the same fault."""
    return f" The same holds for {counted(others, 'more row')}." if others else ""
