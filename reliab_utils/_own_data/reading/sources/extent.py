"""Finding the table in a grid: its header, and the rows above, among and below the data that aren't data."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from reliab_utils._own_data.reading.cells import (
    LONGEST_QUOTE,
    Column,
    Indices,
    as_cells,
    holds_data,
    quoted,
    rows_named,
)
from reliab_utils._own_data.reading.names import PATTERNS
from reliab_utils._own_data.reading.options import Options
from reliab_utils._statistics.data.life_data import Mask
from reliab_utils._statistics.errors import DataError

from . import footers
from .grid import Grid
from .headers import TOP_ROWS, chart_header, find_header, is_units, with_units

LONGEST_TITLE = 300  # characters that are looked at


@dataclass(frozen=True)
class FoundTable:
    """The columns of a table, with the account of how they were found."""

    columns: list[Column]
    origin: str
    separator: str | None
    aside: list[str]  # the rows set aside, and why
    notes: list[str]
    stated_units: int  # as a title gives them, or 0


class Sieve:
    """A grid's rows, as those that aren't data are set aside. Those that remain are `live`."""

    def __init__(self, grid: Grid) -> None:
        self.grid = grid
        self.numbers = np.arange(1, grid.height + 1)
        self.filled = np.zeros((len(grid.columns), grid.height), dtype=bool)
        for place, column in enumerate(grid.columns):
            self.filled[place] = column.astype(bool)
        self.live: Mask = np.asarray(self.filled.any(axis=0))
        self.aside: list[str] = []

    def set_aside(self, rows: Mask | Indices | Sequence[int], why: str) -> None:
        chosen = np.zeros(self.live.size, dtype=bool)
        chosen[np.asarray(rows) if len(rows) else []] = True
        chosen &= self.live
        if chosen.any():
            self.aside.append(f"{rows_named(self.numbers[chosen])} ({why})")
            self.live &= ~chosen


def find_table(grid: Grid, options: Options) -> FoundTable:
    sieve = Sieve(grid)
    if not sieve.live.any():
        raise DataError("it holds no data. Give one row for each unit, with its age and whether it failed.")
    empty = ~sieve.live & (sieve.numbers < sieve.numbers[sieve.live][-1])
    _set_aside_as_asked(sieve, options)

    top = -1
    names = grid.header
    if names is None:
        given = options["header_row"] if grid.header_row is None else grid.header_row
        top = find_header(grid, sieve.live, given)
        names = _take_header(sieve, top)
        empty &= sieve.numbers > top + 1
    notes = list(grid.notes)
    if options["last_row"] is None:
        notes += _set_aside_totals(sieve)
    if empty.any():
        sieve.aside.append(f"{rows_named(sieve.numbers[empty])} (empty)")
    if not sieve.live.any():
        raise DataError("it holds no rows of data below the header. Add them, or check --header-row and --skip-rows.")
    _check_widths(sieve, names)

    columns = _columns(sieve, names)
    if _is_one_list(columns):
        cells = as_cells(column.cells[0] for column in columns)
        columns = [Column("", 1, cells, columns[0].rows.repeat(len(cells)), "1")]
        notes.append("The file holds a single row, which was read as a list of times.")
    return FoundTable(columns, grid.origin, grid.separator, sieve.aside, notes, _stated_units(grid, top))


def _set_aside_as_asked(sieve: Sieve, options: Options) -> None:
    skipped = np.zeros(sieve.live.size, dtype=bool)
    for first, last in options["skip_rows"]:
        skipped |= (first <= sieve.numbers) & (sieve.numbers <= last)
    sieve.set_aside(skipped, "--skip-rows")
    if len(sieve.grid.columns) > 1 and sieve.grid.header_row is None:
        top = np.flatnonzero(sieve.live)[:TOP_ROWS]
        ruled = [index for index in top if re.fullmatch("[-=:]{6,}", "".join(sieve.grid.row(index)))]
        sieve.set_aside(ruled, "a ruled line")
    if options["last_row"] is not None:
        sieve.set_aside(sieve.numbers > options["last_row"], "--last-row")


def _take_header(sieve: Sieve, top: int) -> list[str]:
    """The names of the columns, from the row at this index and perhaps the next. Neither is then live."""
    grid = sieve.grid
    if top < 0:
        return [""] * len(grid.columns)
    names = grid.row(top)
    sieve.set_aside(sieve.numbers <= top, "above the header")
    sieve.live[top] = False
    if sieve.live.any():
        below = int(sieve.live.argmax())
        if is_units(grid.row(below), names):
            names = with_units(names, grid.row(below))
            sieve.set_aside([below], "units")
        elif joined := chart_header(names, grid.row(below)):
            names = joined
            sieve.set_aside([below], "the rest of the header")

    again = np.flatnonzero(grid.columns[-1] == grid.columns[-1][top])
    for column in grid.columns:
        again = again[column[again] == column[top]]
    sieve.set_aside(again, "the header again")
    return names


def _set_aside_totals(sieve: Sieve) -> list[str]:
    """Set aside the totals and the closing remarks. Give a note on any row that may be a total, but stays."""
    totals, remarks = footers.closing_rows(sieve.grid, sieve.live, sieve.filled)
    sieve.set_aside(remarks, "a remark")
    sieve.set_aside(totals, "totals")
    subtotals, kept = footers.subtotals(sieve.grid, sieve.live, sieve.filled)
    sieve.set_aside(subtotals, "totals")
    sieve.set_aside(footers.bare_total(sieve.grid, sieve.live, sieve.filled), "totals")
    if not kept:
        return []
    where = rows_named(sieve.numbers[kept])
    return [f"The word total stands in {where}, read as data. If those are sums, set them aside with --skip-rows."]


def _stated_units(grid: Grid, top: int) -> int:
    titles = [" ".join(grid.row(index))[:LONGEST_TITLE] for index in range(min(top, TOP_ROWS))]
    stated = PATTERNS["on_test"].search("\n".join(titles))
    return int(stated[1] or stated[2]) if stated else 0


def _check_widths(sieve: Sieve, names: list[str]) -> None:
    """Refuse rows whose cells may have slid into the wrong columns."""
    grid = sieve.grid
    filled = sieve.filled & sieve.live
    named = max((place + 1 for place, name in enumerate(names) if name), default=0)
    too_long = filled[named:].any(axis=0)
    if grid.separator == "," and named and too_long.any():
        index = int(too_long.argmax())
        row = quoted(",".join(grid.row(index)).rstrip(","))
        raise DataError(
            f"row {index + 1} has more cells than the header names: {row}. "
            "Put quotes round a number or a text that holds a comma, or name the extra column."
        )
    if grid.separator == " ":
        widths = filled.sum(axis=0)
        expected = named or widths[sieve.live][0]
        uneven = sieve.live & (widths != expected)
        if uneven.any():
            raise DataError(
                f"row {uneven.argmax() + 1} doesn't have the {expected} cells of the first row, and with only spaces "
                "between them its columns can't be told apart. Write * in empty cells and put quotes round names of "
                "several words, or pass --separator none if there is one column."
            )


def _columns(sieve: Sieve, names: list[str]) -> list[Column]:
    rows = sieve.numbers[sieve.live]
    columns = []
    for place, name in enumerate(names):
        if name or sieve.filled[place, sieve.live].any():
            serves = 0 < len(name) <= LONGEST_QUOTE and names.count(name) == 1
            handle = name if serves else str(place + 1)
            columns.append(Column(name, place + 1, sieve.grid.columns[place][sieve.live], rows, handle))
    return columns


def _is_one_list(columns: list[Column]) -> bool:
    """Whether the table is a single row of three numbers or more."""
    return len(columns) > 2 and all(len(c.cells) == 1 and not c.name and holds_data(c.cells) for c in columns)
