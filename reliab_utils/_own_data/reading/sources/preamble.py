"""Lines of prose above columns that are parted by spaces, as in the data files of NIST's Dataplot.

The prose may hold commas, numbers and the names of columns, so the table is found by its own shape instead.
"""

from __future__ import annotations

import re

from reliab_utils._own_data.reading.cells import holds_data, is_value
from reliab_utils._own_data.reading.names import MOST_WORDS, UNITS, known

from .separators import GLIMPSE, spaced_cells

RULED_LINE = re.compile(r"\s*[-=_*]{3,}[-=_*\s]*")
COMMENT_OR_ITEM = re.compile(r"\s*(?:#|\d{1,2}[.)] +[^\W\d]{3})")  # an item is such as "1. Response variable"
PLAIN_NUMBER = re.compile(r"\d+(\.\d+)?\+?")
FEWEST_ROWS = 3  # of one width, to be taken for the start of a table
MOST_ROWS_ALIKE = 0.8  # of the lines from there on; the rest are remarks, or faults that are refused later
FEWEST_LINES = 3  # above the data; a title and a header need no help


def below_prose(text: str) -> tuple[str, int] | None:
    """The text with its prose made harmless, and the row of the header, if the file is of this kind.

    Each line of prose becomes one quoted cell. A table with no header gets an empty one, in the last line above it.
    """
    lines = text[:GLIMPSE].split("\n")[:-1] if len(text) > GLIMPSE else text.split("\n")
    start = _start_of_table(lines)
    if start is None:
        return None
    width = len(spaced_cells(lines[start]))
    above = [index for index in range(start) if lines[index].strip() and not RULED_LINE.fullmatch(lines[index])]
    if not above or _may_be_data(lines[above[-1]], width):
        return None
    ruled_off = any(map(RULED_LINE.fullmatch, lines[above[-1] : start]))
    if not ruled_off and (width == 1 or len(above) < FEWEST_LINES):
        return None
    doubtful = above[-2:-1] if ruled_off else above[:-1]  # above a ruled line, only the header is in doubt
    if any(_may_be_table(lines[index], width) for index in doubtful):
        return None

    names = _names(lines[above[-1]], width)
    if not names and _width_as_data(lines[start - 1]):
        return None
    header = above[-1] if names else start - 1
    prose = [_as_cells([line.strip()]) for line in lines[:start]]
    prose[header:] = [_as_cells(names)] + [""] * (start - header - 1)
    return "\n".join([*prose, text.split("\n", start)[start]]), header + 1


def _as_cells(cells: list[str]) -> str:
    return " ".join('"' + cell.replace('"', "'") + '"' for cell in cells)


def _width_as_data(line: str) -> int:
    """The number of cells in a line of spaced data, or 0 for any other line."""
    if re.search("[,;|\t]", line) or COMMENT_OR_ITEM.match(line):
        return 0
    cells = spaced_cells(line)
    values = sum(map(is_value, cells))
    names_unit = len(cells) == 2 and cells[1].lower() in UNITS.keys() - {"s"}
    return len(cells) if values and 3 * values >= len(cells) and not names_unit else 0


def _start_of_table(lines: list[str]) -> int | None:
    """The first line from which all the rest, but for a closing remark or two, are data of one width."""
    filled = [index for index, line in enumerate(lines) if line.strip()]
    widths = [_width_as_data(lines[index]) for index in filled]
    for place, width in enumerate(widths):
        if width and widths[place : place + FEWEST_ROWS] == [width] * FEWEST_ROWS:
            rest = widths[place:]
            stands_apart = filled[place + 1] - filled[place] > filled[place + 2] - filled[place + 1]  # as "SKIP 25" may
            if rest.count(width) >= MOST_ROWS_ALIKE * len(rest) and not stands_apart:
                return filled[place]
    return None


def _may_be_data(line: str, width: int) -> bool:
    """Whether a line above the table may be a spoilt row of it, which must not be passed over as prose."""
    cells = re.split(r"[\s,;|]+", line.strip())
    return len(cells) <= width + 1 and bool(PLAIN_NUMBER.fullmatch(cells[0]))


def _may_be_table(line: str, width: int) -> bool:
    """The same, or it may be the header, above a row of units."""
    cells = spaced_cells(line)
    is_header = len(cells) == width and all(map(known, cells))
    return is_header or _may_be_data(line, width)


def _names(line: str, width: int) -> list[str]:
    """The names in the last line of text above the table, or none if it is only prose."""
    line = line.strip().removeprefix("#").strip()
    by_gaps = re.split(r"\s{2,}|\t", line)
    for names in (spaced_cells(line), by_gaps):
        short = all(len(name.split()) <= MOST_WORDS + 2 for name in names)
        if len(names) == width and short and not holds_data(names):
            return names
    return []
