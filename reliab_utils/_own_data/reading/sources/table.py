"""The table in a sheet: its columns, without the titles, empty rows, totals and remarks around and among the data."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from itertools import chain, islice, zip_longest

import numpy as np

from reliab_utils._own_data.reading.cells import Cells, Column, Indices, as_cells, cell_from, handles, rows_named
from reliab_utils._own_data.reading.names import PATTERNS
from reliab_utils._own_data.reading.options import Options
from reliab_utils._phrases import counted
from reliab_utils._statistics.data.life_data import Mask
from reliab_utils._statistics.errors import DataError

from .header import Header, as_searched, find_header, has_data, is_blank, skipped, usual_width
from .sheet import CHUNK, TOP_ROWS, Row, Sheet, check_size
from .totals import closing_remarks, labelled_totals, refuse_bare_total

MOST_SHARED = 10_000  # different cells in a column
SOURCE_ROW = "row in source"  # an extract's column that keeps the numbers which its rows had in the user's file


@dataclass(frozen=True)
class Table:
    columns: list[Column]
    origin: str
    aside: list[str]  # the rows left out, and why
    separator: str | None
    day_zero: datetime
    stated_units: int  # the most units that the titles speak of

    @property
    def rows(self) -> Indices:
        """As the file numbers them."""
        return self.columns[0].rows


def find_table(sheet: Sheet, options: Options) -> Table:
    rows = iter(sheet.rows)
    top = list(islice(rows, max(TOP_ROWS, options["header_row"] or 0)))
    header, titles = _header(sheet, top, options)
    cells, filled = _as_grid(chain(top[header.end :], rows), len(header.names), sheet)
    names = [*header.names, *[""] * (cells.shape[1] - len(header.names))]
    numbers = np.arange(len(cells)) + header.end + 1

    aside = [f"{rows_named(np.arange(header.first) + 1)} (above the header)"] if header.first else []
    live = np.ones(len(cells), dtype=bool)
    for why, found in _rows_without_data(cells, filled, numbers, live, options):
        if (found & live).any():
            aside.append(f"{rows_named(numbers[found & live])} ({why})")
            live &= ~found
    if not live.any():
        raise DataError("it has no rows of data." if header.names else "it holds no data.")
    if not live.all():
        cells, filled, numbers = cells[live], filled[live], numbers[live]

    if sheet.separator == "\t" and _aligned_by_tabs(filled, names):
        names = [name for name in names if name]
        cells = cells[filled].reshape(len(cells), -1)
        filled = cells.astype(bool)
    elif sheet.separator is not None:
        _refuse_ragged(filled, numbers, len(header.names), sheet.separator)

    origin = sheet.origin
    if hidden := np.isin(numbers, list(sheet.hidden)).sum():
        origin += f", with {counted(int(hidden), 'hidden or filtered row')} read like the rest"
    stated = [int("".join(found)) for row in titles for found in PATTERNS["on_test"].findall(" ".join(row))]
    return Table(
        _columns(cells, filled, names, numbers, typed=sheet.separator is not None),
        origin,
        aside,
        sheet.separator,
        sheet.day_zero,
        max(stated, default=0),
    )


def _header(sheet: Sheet, top: list[Row], options: Options) -> tuple[Header, list[Row]]:
    """The header, and the rows above it."""
    if sheet.header is not None and options["header_row"] is None:
        return Header(sheet.header), []
    rows = as_searched(top, options)
    header = find_header(rows, options, sheet.separator == " ")
    titles = rows[: header.first]
    if options["header_row"] is None and has_data(titles[1:], usual_width(rows)):
        raise DataError(
            f"row {header.end} looks like the header, but there are data above it. Put all the data in one table, "
            "or give the header's row with --header-row (0 for none)."
        )
    return header, titles


class Tidied(dict[str, str]):
    """The tidy form of each cell met so far in a column. A dict finds it sooner than `functools.cache` does."""

    def __missing__(self, cell: str) -> str:
        self[cell] = cell_from(cell)
        return self[cell]


def _as_grid(rows: Iterator[Row], width: int, sheet: Sheet) -> tuple[Cells, Mask]:
    """The rows as one array, and which of its cells are filled."""
    check_size(sheet.height, width)
    cells = np.empty((sheet.height, width), dtype=object, order="F")
    filled = np.zeros_like(cells, dtype=bool)
    memos: dict[int, Tidied] = defaultdict(Tidied)
    top = 0
    while chunk := list(islice(rows, CHUNK)):
        pieces = list(zip_longest(*chunk, fillvalue=""))
        if len(pieces) > cells.shape[1]:
            check_size(sheet.height, len(pieces))
            more = np.full((sheet.height, len(pieces) - cells.shape[1]), "", dtype=object)
            cells = np.hstack([cells, more])
            filled = np.hstack([filled, np.zeros(more.shape, dtype=bool)])
        here = slice(top, top + len(chunk))
        cells[here, len(pieces) :] = ""
        for place, piece in enumerate(pieces):
            tidy = piece if sheet.separator is None else _tidy(piece, memos[place])
            cells[here, place] = as_cells(tidy)
            filled[here, place] = all(tidy) or cells[here, place].astype(bool)
        top += len(chunk)
    return cells[:top], filled[:top]


def _tidy(cells: Row, memo: Tidied) -> Row:
    """Typed cells without stray spaces and unprintable characters."""
    text = "".join(cells)
    if len(text) > len(cells) and len(memo) < MOST_SHARED:
        return tuple(
            map(memo.__getitem__, cells)
        )  # cells that repeat then share one string, which saves time and memory
    if text.isprintable() and (" " not in text or "  " not in " ".join(["", *filter(None, cells), ""])):
        return cells
    return tuple(map(cell_from, cells))


def _rows_without_data(
    cells: Cells, filled: Mask, numbers: Indices, live: Mask, options: Options
) -> Iterator[tuple[str, Mask]]:
    """Each kind of row to set aside. The caller takes each kind out of `live` before the next is looked for."""
    yield "skipped, as asked", skipped(numbers, options)
    if options["last_row"] is not None:
        yield "after the last row", numbers > options["last_row"]
    yield "empty", np.logical_not(filled.any(axis=1))
    if not live.any():
        return

    rules = np.zeros_like(live)
    for index in [*np.flatnonzero(live)[:2], *np.flatnonzero(live)[-5:]]:
        rules[index] = is_blank(cells[index])
    yield "a rule", rules
    if options["last_row"] is None:  # which says that the rows up to it are data
        yield "remarks", closing_remarks(cells, filled, numbers, live)
        yield "totals", labelled_totals(cells, filled, numbers, live)
        refuse_bare_total(cells, filled, numbers, live)


def _aligned_by_tabs(filled: Mask, names: Row) -> bool:
    """Whether each row has a cell for each name, but some stand under others, since runs of tabs line them up."""
    named = np.array([bool(name) for name in names])
    return bool((filled.sum(axis=1) == named.sum()).all() and (filled != named).any())


def _refuse_ragged(filled: Mask, numbers: Indices, names: int, separator: str) -> None:
    too_long = filled[:, names:].any(axis=1)
    if names and too_long.any():
        raise DataError(
            f"row {numbers[too_long.argmax()]} has more cells than the header. If a number or a remark holds the "
            "separator, put it in quotation marks. If the separator is another, give --separator."
        )
    widths = filled.sum(axis=1)
    uneven = widths != (names or widths[-1])
    if separator == " " and uneven.any():
        raise DataError(
            f"row {numbers[uneven.argmax()]} has too many cells or too few, and spaces don't show which is which. "
            "Write * for an empty cell. If the row is above the table, give --header-row or --skip-rows."
        )


def _columns(cells: Cells, filled: Mask, names: Row, numbers: Indices, typed: bool) -> list[Column]:
    if len(names) > 1 and names[-1] == SOURCE_ROW and all(cell.isdecimal() for cell in cells[:, -1]):
        numbers = cells[:, -1].astype(np.intp)
        names = names[:-1]
    columns = []
    for place, (name, handle) in enumerate(zip(names, handles(names), strict=True)):
        types: set[type] = {str} if typed else set(map(type, cells[:, place]))
        column = Column(name, place + 1, cells[:, place], filled[:, place], numbers, handle, types)
        if name or column.filled.any():
            columns.append(column)
    return columns
