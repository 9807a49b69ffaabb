"""The header: the row that gives the most roles, among those that are as wide as the table."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import accumulate
from statistics import multimode
from typing import NamedTuple

import numpy as np

from reliab_utils._own_data.reading.cells import FAULTS, MISSING, Indices, cell_from, folded
from reliab_utils._own_data.reading.dates import is_date
from reliab_utils._own_data.reading.names import (
    PATTERNS,
    UNITS,
    names_period,
    names_shipments,
    place_of_shipments,
    understand,
)
from reliab_utils._own_data.reading.numerals import is_number
from reliab_utils._own_data.reading.options import COLUMNS, Options, several
from reliab_utils._own_data.reading.states import MEANING, key
from reliab_utils._statistics.data.life_data import Mask

from .sheet import Row

NO_ROLE = {"", "label", "date", "period", "unusable"}
MOST_TITLES = 10  # rows; below them, a row of values under another is data, and no chart's header
MOST_WORDS = 8  # in a name; more make a sentence


class Header(NamedTuple):
    names: Row
    first: int = 0  # how many rows lie above it
    end: int = 0  # how many rows lie above the data
    roles: int = -1  # how many different roles it gives
    touches_data: bool = False

    @property
    def rank(self) -> tuple[int, bool]:
        return self.roles, self.touches_data


NO_HEADER = Header(())


@lru_cache(maxsize=4096)
def is_value(cell: str) -> bool:
    """Whether a cell is a number or a date."""
    return any(map(str.isdigit, cell)) and (is_number(cell) or is_date(cell))


def holds_values(row: Row) -> bool:
    return any(map(is_value, row))


def is_blank(row: Row) -> bool:
    """Whether a row is empty, or only a rule drawn across the table."""
    text = "".join(row)
    return not text or (not text.strip("-=_:+| ") and any(len(cell) > 2 for cell in row))


def filled_cells(row: Row) -> list[str]:
    return [cell for cell in row if cell]


def skipped(numbers: Indices, options: Options) -> Mask:
    """Which of the rows with these numbers --skip-rows names."""
    named = np.zeros(numbers.size, dtype=bool)
    for first, last in options["skip_rows"]:
        named |= (first <= numbers) & (numbers <= last)
    return named


def as_searched(top: Iterable[Row], options: Options) -> list[Row]:
    """A sheet's top rows with their cells tidied, and with nothing in those to be skipped."""
    rows: list[Row] = [[cell_from(cell) for cell in row] for row in top]
    for index in np.flatnonzero(skipped(np.arange(len(rows)) + 1, options)):
        rows[index] = []
    return rows


def usual_width(rows: Sequence[Row]) -> int:
    """The usual number of filled cells in a row of data."""
    return min(multimode(len(filled_cells(row)) for row in rows if holds_values(row)), default=0)


def find_header(rows: Sequence[Row], options: Options, spaced: bool = False) -> Header:
    """The header among a sheet's top rows. Where spaces part the columns, prose can be wider than the table."""
    given = options["header_row"]
    if given is not None:
        names = rows[given - 1] if 0 < given <= len(rows) else ()
        return Header(names, max(given - 1, 0), given, _roles(names, options))

    width = usual_width(rows)
    used = [index for index, row in enumerate(rows) if not is_blank(row)]
    headers = [NO_HEADER]
    for place, index in enumerate(used):
        if place > MOST_TITLES and holds_values(rows[index]) and holds_values(rows[used[place - 1]]):
            continue
        next_rows = [rows[later] for later in used[place + 1 : place + 4]]
        if width and not any(map(holds_values, next_rows)):
            continue
        below = next_rows[0] if next_rows else ()
        for first, names in _ways_to_name(rows, index):
            as_wide = len(names) == width if spaced else len(names) >= width and 2 * len(filled_cells(names)) > width
            if as_wide and _could_head(names, below):
                header = Header(names, first, index + 1, _roles(names, options), holds_values(below))
                if header.roles or not has_data(rows[:first], width):
                    headers.append(header)
    return max(headers, key=lambda header: header.rank)


def has_data(rows: Sequence[Row], width: int) -> bool:
    """Whether these rows hold data, and not just titles, numbered lists and lines such as "Exported,2024-05-01"."""
    as_wide = [cells for cells in map(filled_cells, rows) if len(cells) == width > 0 and cells[0][-1] != "."]
    return any(is_value(cells[0]) or (width > 2 and holds_values(cells)) for cells in as_wide)


def _ways_to_name(rows: Sequence[Row], index: int) -> Iterator[tuple[int, Row]]:
    """A row alone, and with the row above if it gives only units, or has names that are empty or repeated."""
    row = rows[index]
    yield index, row
    if index == 0 or holds_values(rows[index - 1]) or any(key(cell) in MEANING for cell in row if len(cell) > 1):
        return
    above = [*rows[index - 1], *[""] * len(row)][: len(row)]
    if all(folded(cell) in UNITS or PATTERNS["unit_cell"].fullmatch(cell) for cell in filled_cells(row)):
        units = [f" ({cell.strip('()[]')})" if any(map(str.isalpha, cell)) else "" for cell in row]
        yield index - 1, [name + unit for name, unit in zip(above, units, strict=True)]
    elif len(filled_cells(above)) > 1 and not any(len(cell) == 1 and cell.isalpha() for cell in row):
        spanning: Iterator[str] = accumulate(above, lambda last, cell: cell or last)
        names = [f"{top} {cell}" if row.count(cell) > 1 else cell for top, cell in zip(spanning, row, strict=True)]
        yield index - 1, [name if cell else top for name, cell, top in zip(names, row, above, strict=True)]


def _could_head(names: Row, below: Row) -> bool:
    """A header holds no values, unless they are the periods or the batches of a warranty chart."""
    if below and len(names) > 2 and all(map(names_period, names[1:])) and names_shipments(below[0]):
        return True
    if not holds_values(names):
        cells = filled_cells(names)
        return not all(cell[0].isdigit() or cell.casefold() in MISSING for cell in cells) and not FAULTS.keys() & cells
    return not is_value(names[0]) and place_of_shipments(names) is not None


def _roles(names: Row, options: Options) -> int:
    """A name that an option gives counts as a role too, as does each period of a chart."""
    given = {folded(name) for role in COLUMNS for name in several(options[role]) if not name.isdecimal()}
    kinds = {understand(name).kind for name in names if len(name.split()) <= MOST_WORDS}
    periods = 0 if place_of_shipments(names) is None else sum(map(names_period, names))
    return len(kinds - NO_ROLE) + len(given & set(map(folded, names))) + periods
