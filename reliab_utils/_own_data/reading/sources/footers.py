"""Totals and remarks, among and below the data.

Each function takes the rows that are still `live`, and which cells are `filled`, with a row for each column.
"""

from __future__ import annotations

import math
from collections.abc import Iterable

import numpy as np

from reliab_utils._own_data.reading.cells import among, folded, is_value, quoted
from reliab_utils._own_data.reading.names import PATTERNS
from reliab_utils._own_data.reading.questions import Answers, Question
from reliab_utils._statistics.data.life_data import Mask

from .grid import Grid

MOST_CLOSING_ROWS = 50
LONGEST_REMARK = 300  # characters that are looked at
FEWEST_SUMMED = 4  # among fewer numbers, as in 100, 200, 300, a sum is a likely accident
WITH_POINT = str.maketrans("", "", ", \xa0\u202f+")
WITH_COMMA = str.maketrans(",", ".", ". \xa0\u202f+")


def _is_summary(label: str) -> bool:
    return bool(PATTERNS["summary"].fullmatch(folded(label)))


def closing_rows(grid: Grid, live: Mask, filled: Mask) -> tuple[list[int], list[int]]:
    """The labelled totals, and the remarks, that follow the data."""
    rows = np.flatnonzero(live)
    totals = []
    remarks = [index for index in rows[:1] if grid.columns[0][index].startswith("```")]
    for index in rows[:0:-1][:MOST_CLOSING_ROWS]:
        row = grid.row(index)
        label = next((cell for cell in row if cell and not is_value(cell)), None)
        if label is None:
            break
        after_gap = not filled[:, max(index - 3, rows[0]) : index].any(axis=0).all()
        if _is_summary(label) and (grid.columns[row.index(label)][live] == label).sum() == 1:
            totals.append(index)
        elif filled[:, index].sum() == 1 and _is_remark(label, after_gap):
            _check_remark(label, index + 1)
            remarks.append(index)
        else:
            break
    return totals, remarks


def _is_remark(text: str, after_gap: bool) -> bool:
    return bool(PATTERNS["remark"].match(text)) or (after_gap and len(text.split()) > 2)


def _check_remark(text: str, row: int) -> None:
    if PATTERNS["more_units"].search(text[:LONGEST_REMARK]):
        raise Question(
            f"row {row} may speak of survivors that have no row and state: {quoted(text)}. If so, give them rows. "
            f"If it is only a remark, pass --skip-rows {row}."
        )


def subtotals(grid: Grid, live: Mask, filled: Mask) -> tuple[list[int], list[int]]:
    """The totals among the data, and the rows that stay: one filled in like the others may be a site called Total."""
    found = set()
    kept = set()
    for column in grid.columns:
        if "total" not in "".join(column).lower():
            continue
        labels = [cell for cell in set(column) if "total" in cell.lower() and _is_summary(cell)]
        labelled = live & among(column, labels)
        others = live & ~labelled
        always_filled = filled[:, others].all(axis=1) & others.any()
        for index in np.flatnonzero(labelled).tolist():
            has_gaps = (always_filled & ~filled[:, index]).any()
            if has_gaps or folded(column[index]).startswith(("sub", "grand")):
                found.add(index)
            else:
                kept.add(index)
    return sorted(found), sorted(kept - found)


def bare_total(grid: Grid, live: Mask, filled: Mask) -> list[int]:
    """A last row with no label that holds the sums of the columns, or stands apart and holds the mean of one."""
    rows = np.flatnonzero(live)
    if rows.size < 3:
        return []
    above = rows[:-1]
    last = int(rows[-1])
    sums = all(_is_sum(column[last], column[above]) for column in grid.columns if column[last])
    lacks_a_cell = (filled[:, above].all(axis=1) & ~filled[:, last]).any()
    if sums and lacks_a_cell:
        return [last]

    several_sums = filled[:, last].sum() > 1
    stands_apart = above.size > 2 and np.ptp(above) < above.size and not filled[:, last - 1].any()
    if sums and above.size >= (FEWEST_SUMMED - 1 if several_sums else FEWEST_SUMMED):
        statistic = "sum"
    elif stands_apart and any(_ends_in_mean(column[rows]) for column in grid.columns):
        statistic = "mean"
    else:
        return []
    answers: Answers = {"it is a summary": {"last_row": last}, "it is data": {"last_row": last + 1}}
    raise Question(f"row {last + 1} is the {statistic} of the rows above it, but has no label.", answers)


def _ends_in_mean(cells: Iterable[str]) -> bool:
    try:
        *above, last = map(float, cells)
    except ValueError:
        return False
    return math.isclose(sum(above) / len(above), last, rel_tol=5e-3) and len(set(above)) > 2  # a mean is rounded


def _is_sum(total: str, cells: Iterable[str]) -> bool:
    return any(_adds_up(total, cells, marks) for marks in (WITH_POINT, WITH_COMMA))


def _adds_up(total: str, cells: Iterable[str], marks: dict[int, int | None]) -> bool:
    try:
        target = float(total.translate(marks))
        so_far = 0.0
        for cell in cells:
            so_far += float(cell.translate(marks) or 0)
            if so_far > 1.01 * target:  # which spares a long column the rest
                return False
    except ValueError:
        return False
    return target > 0 and math.isclose(so_far, target, rel_tol=1e-6)
