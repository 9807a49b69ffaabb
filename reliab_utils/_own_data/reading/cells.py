"""Columns of text, which every source is turned into, and the ways in which messages speak of them."""

from __future__ import annotations

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from functools import cached_property
from itertools import count
from numbers import Real

import numpy as np
from numpy.typing import NDArray

from reliab_utils._phrases import counted, listed
from reliab_utils._statistics.data.life_data import Mask
from reliab_utils._statistics.errors import DataError

Cells = NDArray[np.object_]
Indices = NDArray[np.intp]

INVISIBLE = re.compile("\x1b\\[[0-9;]*m|[\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff]")
CONTROL = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff]")
MISSING = frozenset({"", "*", "-", "--", "–", "—", "na", "n/a", "nan", "nat", "none", "null"})
LONGEST_QUOTE = 60  # characters of a cell that a message repeats
SAMPLE_SIZE = 1000  # cells; enough to show what a column holds

# What stands in for a cell of a workbook that would otherwise look empty, or look like 0.
ERROR = "(an error)"
UNCALCULATED = "(a formula with no saved value)"
MERGED = "(a merged cell)"
FAULTS = {
    ERROR: "Correct it.",
    UNCALCULATED: "It was never calculated. Open the workbook in a spreadsheet, recalculate it, and save it as xlsx.",
    MERGED: "Give each cell its own value.",
}


class Stored(str):
    """The text of a cell that was stored as a number, so that its decimal point is beyond doubt."""

    __slots__ = ()


class MergedDown(str):
    """A cell merged over several rows, as seen from those below the first. A number there may be their sum."""

    __slots__ = ()


@dataclass(frozen=True, eq=False)
class Column:
    """One column of the table, without its header and the rows set aside."""

    name: str  # empty if no header names it
    position: int  # from 1
    cells: Cells
    filled: Mask
    rows: Indices  # as the file numbers them
    handle: str  # see `handles`
    types: set[type]  # of its cells

    def __str__(self) -> str:
        return quoted(self.name) if self.handle == self.name else f"column {self.position}"

    @cached_property
    def text(self) -> str:
        """The cells, one to a line."""
        return "\n".join(self.cells.tolist())

    @cached_property
    def _factorised(self) -> tuple[list[str], Indices]:
        places: dict[str, int] = defaultdict(count().__next__)
        codes = np.fromiter(map(places.__getitem__, self.cells.tolist()), dtype=np.intp, count=len(self.cells))
        return list(places), codes

    @property
    def distinct(self) -> list[str]:
        """The different cells, in their order."""
        return self._factorised[0]

    @property
    def codes(self) -> Indices:
        """For each row, the place of its cell in `distinct`."""
        return self._factorised[1]

    @cached_property
    def sample(self) -> list[str]:
        """Different cells that hold something, from all along the column."""
        cells = dict.fromkeys(self.cells[thinned(np.flatnonzero(self.filled))])
        return [cell for cell in cells if cell.casefold() not in MISSING]

    def where(self, test: Callable[[str], object]) -> Mask:
        """The rows whose cell passes a test, which is run once for each different cell."""
        return np.array([bool(test(cell)) for cell in self.distinct])[self.codes]

    def refuse(self, bad: Mask, comment: str) -> None:
        """Stop at the first bad cell, if there is one. The comment follows 'in row 3, "hours" holds "12O", '."""
        if not bad.any():
            return
        cell = self.cells[bad.argmax()]
        if cell in FAULTS:
            content = f"holds {cell.strip('()')}. {FAULTS[cell]}"
        elif cell:
            content = f"holds {quoted(cell)}, {comment}"
        else:
            content = f"is empty, {comment}"
        raise DataError(f"in row {self.rows[bad.argmax()]}, {self} {content}{likewise(int(bad.sum()) - 1)}")


def handles(names: Sequence[str]) -> list[str]:
    """How an option names each of these columns: by its name if that is unique, and else by its position."""
    uses = Counter(map(folded, names))
    return [name if name and uses[folded(name)] == 1 else str(position) for position, name in enumerate(names, 1)]


def thinned(cells: np.ndarray) -> np.ndarray:
    """All of a short column, and some cells from all along a long one."""
    step = len(cells) // SAMPLE_SIZE
    return cells[:: step + 1 - step % 2]  # odd, so that rows which alternate are both seen


def visible(text: str) -> str:
    return text if text.isprintable() else CONTROL.sub(" ", INVISIBLE.sub("", text))


def cell_from(value: object) -> str:
    """A value from a workbook or a DataFrame, as text that can be read in only one way."""
    if value is None:
        return ""
    if isinstance(value, str):
        return " ".join(visible(value).split())
    if isinstance(value, bool | np.bool_):
        return str(value)
    if isinstance(value, float | int | Real | Decimal):
        return Stored(str(value).removesuffix(".0"))
    if isinstance(value, time):
        value = datetime.combine(date.min, value, None) - datetime.min
    if isinstance(value, timedelta):
        return Stored(f"{value / timedelta(hours=1)} h")
    if isinstance(value, date):
        return value.isoformat().removesuffix("T00:00:00")
    return cell_from(str(value))


def as_cells(texts: Iterable[str]) -> Cells:
    return np.fromiter(texts, dtype=object)


def folded(text: str) -> str:
    """Text without its case, accents, width and stray spaces, for matching."""
    if not text.isascii():
        letters = unicodedata.normalize("NFKD", text)
        text = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return " ".join(text.casefold().split())


def shortened(text: str, most: int = LONGEST_QUOTE) -> str:
    return text if len(text) <= most else text[: most - 3] + "..."


def quoted(text: str) -> str:
    return f'"{shortened(text)}"'


def quoted_list(texts: Iterable[str], last: str = "and") -> str:
    return listed(map(quoted, texts), last=last, most=8)


def rows_named(rows: Indices) -> str:
    noun = "row" if len(rows) == 1 else "rows"
    return f"{noun} {listed(rows.tolist(), most=8)}"


def likewise(others: int) -> str:
    """What follows a complaint about one row, if other rows have the same fault."""
    return f" The same holds for {counted(others, 'more row')}." if others else ""
