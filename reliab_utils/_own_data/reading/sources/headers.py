"""Finding the row that names the columns, among titles, notes and units."""

from __future__ import annotations

import re
from typing import NamedTuple

import numpy as np

from reliab_utils._own_data.reading.cells import MISSING, Indices, folded, holds_data, is_value
from reliab_utils._own_data.reading.names import PATTERNS, UNITS, heads_chart, known, names_period, names_shipments
from reliab_utils._own_data.reading.questions import Answers, Question
from reliab_utils._own_data.reading.states import MEANING, SIDES, key
from reliab_utils._statistics.data.life_data import Mask
from reliab_utils._statistics.errors import DataError

from .grid import MERGED, Grid

TOP_ROWS = 100  # among which the header is looked for
WIDE = 5  # cells; a title that holds a number is seldom so wide
STATES = MEANING.keys() - SIDES  # those two also name columns


class Candidate(NamedTuple):
    """A row that may be the header. Of two, the greater is the likelier."""

    known_names: int = 0
    width: int = 0
    place: int = -1  # its index in the grid


def find_header(grid: Grid, live: Mask, given: int | None) -> int:
    """The index of the row that names the columns, or -1."""
    if given is not None:
        if given > live.size:
            raise DataError(f"--header-row is {given}, but there are only {live.size} rows.")
        return given - 1
    top = np.flatnonzero(live)[:TOP_ROWS]
    best = Candidate()
    seen_data = False
    for place, index in enumerate(top.tolist()):
        cells = grid.filled_cells(index)
        later = top[place + 1 :]
        if _heads_chart(grid, index, later, best):
            return index
        if holds_data(cells) or (best.place < 0 and _is_state_alone(grid.row(index))):
            if _data_begin(cells, best):
                break
            seen_data = True
        elif (candidate := _as_header(grid, index, best)) > best and (candidate.known_names or not seen_data):
            if seen_data and not any(holds_data(grid.row(row)) for row in later):
                break  # it is a remark below the data
            best = candidate
    _check_nothing_above(grid, top[top < best.place], best)
    return best.place


def _as_header(grid: Grid, index: int, best: Candidate) -> Candidate:
    cells = grid.filled_cells(index)
    gives_units = best.known_names and is_units(grid.row(index), grid.row(best.place))
    if not cells or gives_units or cells[0].startswith(("```", "sep=")):
        return Candidate()
    return Candidate(sum(map(known, cells)), len(cells), index)


def _is_state_alone(row: list[str]) -> bool:
    """Whether a row is data whose age is missing, such as ",failed"."""
    stated = [cell for cell in row[1:] if cell]
    plain = all(cell.casefold() in MISSING or key(cell) in STATES for cell in stated)
    return row[0].casefold() in MISSING and len(stated) == 1 and plain


def _data_begin(cells: list[str], best: Candidate) -> bool:
    """A row such as "Exported, 2024-05-01" is not yet the data, unless a header as wide stands above it."""
    narrowest = 1 if re.fullmatch(r"[\d.,+ ]+", cells[0]) else 2
    return bool(best.known_names) and best.width >= max(len(cells), narrowest)


def _check_nothing_above(grid: Grid, above: Indices, header: Candidate) -> None:
    for index in above:
        cells = grid.filled_cells(index)
        starts_with_number = re.fullmatch(r"[\d.,]+\+?", cells[0])
        if starts_with_number or (holds_data(cells) and len(cells) >= max(header.width, WIDE)):
            row = header.place + 1
            answers: Answers = {
                "what is above is no data": {"header_row": row},
                "there is no header": {"header_row": 0},
            }
            raise Question(f"row {row} looks like the header, but row {index + 1}, above it, looks like data.", answers)


def _heads_chart(grid: Grid, index: int, later: Indices, best: Candidate) -> bool:
    """Whether a row heads a warranty chart, whose periods or batches may be named by dates and numbers."""
    row = grid.row(index)
    width = len(grid.filled_cells(index))
    if width > best.width and heads_chart(row) is not None:
        return True
    if not later.size or best.width > width:
        return False
    below = grid.row(later[0])
    if heads_chart(below) is None and chart_header(row, below):
        return True
    batches = [cell for cell in row[1:] if cell]
    names_batches = len(batches) > 1 and all(map(names_period, batches)) and not is_value(row[0])
    ships_below = names_shipments(below[0]) and not names_shipments(row[0]) and holds_data(below[1:])
    return names_batches and ships_below and width > best.width


def chart_header(upper: list[str], lower: list[str]) -> list[str] | None:
    """The names of a warranty chart's columns, if these two rows share them, as with "Returns" above the months."""
    names = []
    for above, below in zip(upper, lower, strict=True):
        periods = [cell for cell in (below, above) if cell != MERGED and names_period(cell)]
        both = " ".join(dict.fromkeys(filter(None, (above, below))))
        names.append(periods[0] if periods else both)
    shipped = heads_chart(names)
    if shipped is None or holds_data([upper[shipped], lower[shipped]]):
        return None
    if holds_data(lower) and sum(map(names_period, upper)) > 1:  # then the lower row is data
        return None
    return names


def is_units(row: list[str], names: list[str]) -> bool:
    """Whether a row gives only units and formats for the names above it."""
    for cell, name in zip(row, names, strict=True):
        is_unit = folded(cell) in UNITS or PATTERNS["unit_cell"].fullmatch(folded(cell))
        if cell and not (name and is_unit):
            return False
    return True


def with_units(names: list[str], units: list[str]) -> list[str]:
    return [
        name if unit in "-–—" else f"{name} ({unit.strip('()[]')})" for name, unit in zip(names, units, strict=True)
    ]
