"""What every source is turned into, columns of text, and the ways in which messages speak of them."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from functools import cached_property
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from reliab_utils._statistics.data.life_data import Mask
from reliab_utils._statistics.errors import DataError

from .options import MOST_CELLS, MOST_ROWS

Cells = NDArray[np.object_]
Answers = dict[str, Mapping[str, object]]  # what may be the case, and the options that say so
INVISIBLE = re.compile("\x1b\\[[0-9;]*m|[\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff]")
CONTROL = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff]")
MERGED = "(a merged cell)"  # beside a number or a date that is merged across columns
MISSING = frozenset({"", "*", "-", "--", "–", "—", "na", "n/a", "nan", "nat", "none", "null"})


class Question(DataError):
    """The table can be read in more than one way. `offers` tries each of the answers."""

    def __init__(self, problem: str, answers: Answers) -> None:
        super().__init__(problem)
        self.answers = answers


class Merged(str):
    """A number merged over several rows, as seen from those below the first. It may be a label, or their sum."""

    __slots__ = ()


class Exact(str):
    """The text of a cell that was stored as a number, so that its decimal point is beyond doubt."""

    __slots__ = ()


@dataclass(frozen=True)
class Grid:
    """All the cells of a sheet or a text file."""

    columns: list[Cells]
    origin: str
    separator: str | None = None  # only a text file has one
    header: list[str] | None = None  # only a DataFrame knows its own
    notes: list[str] = field(default_factory=list)

    @cached_property
    def rows(self) -> NDArray[np.intp]:
        return np.arange(1, len(self.columns[0]) + 1 if self.columns else 1)

    def row(self, index: int) -> list[str]:
        return [column[index] for column in self.columns]


@dataclass(frozen=True, eq=False)
class Column:
    name: str  # empty if no header names it
    position: int  # from 1
    cells: Cells
    rows: NDArray[np.intp]
    handle: str  # how an option names it
    parsed: dict[str, Any] = field(default_factory=dict)  # its numbers, by decimal mark

    @cached_property
    def filled(self) -> Mask:
        return self.cells.astype(bool)

    @cached_property
    def types(self) -> set[type]:
        return set(map(type, self.cells))

    @property
    def typed(self) -> Iterable[str]:
        """The cells that were typed as text, in which a point or a comma may mean either thing."""
        return (cell for cell in self.cells if type(cell) is not Exact) if Exact in self.types else self.cells

    def __str__(self) -> str:
        return quoted(self.name) if self.handle == self.name else f"column {self.position}"

    @cached_property
    def levels(self) -> tuple[list[str], NDArray[np.intp]]:
        """The different cells in their order, and the place among them of each row's."""
        places = {cell: place for place, cell in enumerate(dict.fromkeys(self.cells))}
        return list(places), np.fromiter(map(places.__getitem__, self.cells), dtype=np.intp, count=len(self.cells))

    def holding(self, cells: Iterable[str]) -> Mask:
        return among(self.cells, cells)

    def where(self, test: Callable[[str], object]) -> Mask:
        cells, index = self.levels
        return np.array([bool(test(cell)) for cell in cells])[index]

    @cached_property
    def sample(self) -> list[str]:
        """Up to a thousand of the cells that hold something, from all along the column."""
        filled = self.cells[self.filled]
        return [cell for cell in filled[:: len(filled) // 1000 + 1] if cell.casefold() not in MISSING]

    def refuse(self, bad: Mask, problem: str, answers: Answers | None = None) -> None:
        """Stop at the first bad cell. In `problem`, {cell} and {row} stand for it and its row."""
        if bad.any():
            index, others = int(bad.argmax()), int(bad.sum()) - 1
            facts = {"{cell}": quoted(self.cells[index]), "{row}": str(self.rows[index])}
            problem = re.sub("{cell}|{row}", lambda match: facts[match[0]], problem)
            more = f" The same holds for {counted(others, 'more row')}." if others else ""
            raise Question(f"in row {self.rows[index]}, {self} {problem}{more}", answers or {})


def check_size(rows: int, columns: int = 1, filled: int = MOST_CELLS) -> None:
    """A table is held as a full rectangle, so one stray cell beyond the `filled` ones can cost gigabytes."""
    if rows > MOST_ROWS:
        raise DataError(f"it has more than the limit of {MOST_ROWS:,} rows. Merge equal rows, and give their quantity.")
    if rows * columns > (limit := min(MOST_CELLS, max(4_000_000, 20 * filled))) or columns > 16_384:
        raise DataError(
            f"it reaches to row {rows + 1:,} and column {columns:,}, past its limit of {limit:,} cells or 16,384 "
            "columns. Delete stray cells (in a workbook, Ctrl+End finds the last) and the columns that aren't needed."
        )


def visible(text: str) -> str:
    return CONTROL.sub(" ", INVISIBLE.sub("", text))


def cell_from(value: object) -> str:
    """A value from a workbook or a DataFrame, as text that can be read in only one way."""
    if value is None or (isinstance(value, str) and not value):
        return ""
    if isinstance(value, str):
        return " ".join(visible(value).split())
    if isinstance(value, bool | np.bool_):
        return str(value)
    if isinstance(value, float | Real | Decimal):
        return Exact(str(value).removesuffix(".0"))
    if isinstance(value, time):
        value = datetime.combine(date.min, value, None) - datetime.min
    if isinstance(value, timedelta):
        return Exact(f"{value / timedelta(hours=1)} h")
    return value.isoformat() if isinstance(value, date) else cell_from(str(value))


def as_cells(texts: Iterable[str]) -> Cells:
    return np.fromiter(texts, dtype=object)


def folded(text: str) -> str:
    """Text without its case, accents, width and stray spaces, for matching."""
    if not text.isascii():
        text = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    return " ".join(text.casefold().split())


def among(cells: Cells, values: Iterable[str]) -> Mask:
    return np.fromiter(map(frozenset(values).__contains__, cells), dtype=bool, count=len(cells))


def quoted(text: str) -> str:
    return f'"{text if len(text) <= 60 else text[:57] + "..."}"'


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(items: Sequence[object] | NDArray[Any], last: str = "and", most: int = 8) -> str:
    words = [str(item) for item in items[:most]] + [f"{len(items) - most:,} more"] * (len(items) > most)
    return f"{', '.join(words[:-1])} {last} {words[-1]}" if len(words) > 1 else "".join(words)


def rows_named(rows: Sequence[object] | NDArray[Any]) -> str:
    return f"row{'s' * (len(rows) > 1)} {listed(rows)}"
