"""Totals and remarks, among and below the data. Each function looks only at the rows that are still `live`."""

from __future__ import annotations

import math

import numpy as np

from reliab_utils._own_data.reading.cells import FAULTS, MISSING, Cells, Indices, folded, quoted
from reliab_utils._own_data.reading.names import PATTERNS
from reliab_utils._own_data.reading.numerals import rough_number
from reliab_utils._statistics.data.life_data import Mask
from reliab_utils._statistics.errors import DataError

from .header import filled_cells, is_value

MOST_CLOSING_ROWS = 50
MOST_SEARCHED = 100_000  # rows; in a longer table, a total among the data is known only by its empty cells
LONGEST_REMARK = 300  # characters that are looked at
FEWEST_SUMMED = 4  # among fewer numbers, as in 100, 200, 300, a sum is a likely accident


def closing_remarks(cells: Cells, filled: Mask, numbers: Indices, live: Mask) -> Mask:
    """Lines of text below the data. One that holds a number, or speaks of survivors, stops the reading."""
    remarks = np.zeros_like(live)
    rows = np.flatnonzero(live)
    for index in rows[:0:-1][:MOST_CLOSING_ROWS]:
        text, *others = filled_cells(cells[index])
        after_gap = not filled[max(index - 3, rows[0]) : index].any(axis=1).all()
        if others or is_value(text) or text in FAULTS:
            break
        is_stamp = PATTERNS["stamp"].match(text)  # whose numbers are a date, a page or the count of rows
        if not is_stamp and not PATTERNS["remark"].match(text) and not (after_gap and len(text.split()) > 2):
            break
        if PATTERNS["more_units"].match(text[:LONGEST_REMARK]) or (not is_stamp and any(map(str.isdigit, text))):
            raise DataError(
                f"row {numbers[index]} may speak of survivors that have no row or state: {quoted(text)}. If so, give "
                f"them rows. If it is only a remark, pass --skip-rows {numbers[index]}."
            )
        remarks[index] = True
    return remarks


def _summary_label(row: Cells) -> str | None:
    """A word such as "Total" or "Mean", if the row holds nothing else but values."""
    texts = [cell for cell in row if not (is_value(cell) or cell in FAULTS or cell.casefold() in MISSING)]
    return texts[0] if len(texts) == 1 and PATTERNS["summary"].fullmatch(folded(texts[0])) else None


def labelled_totals(cells: Cells, filled: Mask, numbers: Indices, live: Mask) -> Mask:
    """The summaries that close the table, and the totals within it. A site may be called Total, too."""
    totals = np.zeros_like(live)
    rows = np.flatnonzero(live)
    for index in rows[:0:-1][:MOST_CLOSING_ROWS]:
        label = _summary_label(cells[index])
        if label is None or (cells[:, list(cells[index]).index(label)] == label).sum() > 1:
            break
        totals[index] = True

    worded = np.zeros_like(live)
    searched = np.flatnonzero(~filled.all(axis=1) | (rows.size <= MOST_SEARCHED))
    for column in cells[searched].T:
        if "total" in "".join(column.tolist()).lower():
            worded[searched] |= np.array(["total" in cell.lower() for cell in column])
    if not worded.any():
        return totals
    usually_filled = filled[live & ~worded & ~totals].all(axis=0)
    for index in np.flatnonzero(worded & live & ~totals):
        has_gaps = (usually_filled & ~filled[index]).any()
        label = _summary_label(cells[index])
        if has_gaps:
            totals[index] = any(PATTERNS["summary"].fullmatch(folded(cell)) for cell in cells[index])
        elif label and (folded(label) != "total" or (worded & ~totals).sum() == 1):
            raise DataError(
                f"row {numbers[index]} is labelled {quoted(label)}. If the rows are all data, pass --last-row "
                f"{numbers[rows[-1]]}. If it is a total, pass --skip-rows {numbers[index]}."
            )
    return totals


def refuse_bare_total(cells: Cells, filled: Mask, numbers: Indices, live: Mask) -> None:
    """A last row with no label, which holds the sums of those above it or one number set apart, may be a summary."""
    rows = np.flatnonzero(live)
    if rows.size < 3:
        return
    above = rows[:-1]
    last = rows[-1]
    has_gaps = (filled[above].all(axis=0) & ~filled[last]).any()
    are_many = above.size + filled[last].sum() > FEWEST_SUMMED
    is_total = (are_many or has_gaps) and all(
        _is_sum(column[last], column[above]) for column in cells.T if column[last]
    )
    stands_apart = not filled[last - 1].any() and np.ptp(above) < above.size
    if is_total or (are_many and stands_apart and filled[last].sum() == 1):
        raise DataError(
            f"row {numbers[last]} may sum up the rows above it, but has no label. If it is data, pass --last-row "
            f"{numbers[last]}. If it is a total, pass --last-row {numbers[above[-1]]}."
        )


def _is_sum(total: str, cells: Cells) -> bool:
    target = rough_number(total)
    so_far = 0.0
    for cell in filter(None, cells):
        so_far += rough_number(cell)
        if not so_far <= 1.01 * target:  # which spares a long column the rest
            return False
    return target > 0 and math.isclose(so_far, target, rel_tol=1e-6)
