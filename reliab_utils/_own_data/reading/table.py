"""Finding the table in a grid: its header, and the rows above, among and below the data that aren't data."""

import contextlib
import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from reliab_utils._statistics.data.life_data import Mask
from reliab_utils._statistics.errors import DataError

from .cells import MERGED, MISSING, Column, Grid, Question, among, as_cells, folded, quoted, rows_named
from .names import PATTERNS, UNITS, heads_chart, known
from .options import Options
from .states import MEANING, key

NUMERIC = re.compile(r"[<>~≤≥+\-−.,\s]*\d[\d\s.,:/'’+\-−eETZ]*[^\W\d]{0,10}[.*+]?")
NAMED_MONTH = re.compile(r"\d{1,2}\W?[^\W\d]{3,9}\W{0,2}\d{2,4}\b.*|[^\W\d]{3,9}\W{1,2}\d{1,2}\w{0,2}\W{1,2}\d{4}\b.*")
STATES = MEANING.keys() - {"left", "right"}  # those two also name columns


@dataclass(frozen=True)
class Found:
    columns: list[Column]
    origin: str
    separator: str | None
    aside: list[str]  # the rows set aside, and why
    notes: list[str]
    stated_units: int  # as a title gives them, or 0


def holds_data(row: Iterable[str]) -> bool:
    """Whether any cell looks like a number or a date, even a mistyped one."""
    return any(len(cell) < 50 and (NUMERIC.fullmatch(cell) or NAMED_MONTH.fullmatch(cell)) for cell in row)


def find_table(grid: Grid, options: Options) -> Found:
    filled = np.array([column.astype(bool) for column in grid.columns], dtype=bool).reshape(-1, len(grid.rows) or 1)
    live, numbers = np.asarray(filled.any(axis=0)), grid.rows
    if not live.any():
        raise DataError("it holds no data. Give one row for each unit, with its age and whether it failed.")
    aside, notes, stated = [], list(grid.notes), None

    def set_aside(rows: ArrayLike, why: str) -> None:
        chosen = np.arange(live.size)[rows]  # type: ignore[index]
        if (chosen := chosen[live[chosen]]).size:
            aside.append(f"{rows_named(grid.rows[chosen])} ({why})")
            live[chosen] = False

    empty = ~live & (numbers < numbers[live][-1])
    skipped = np.zeros(live.size, dtype=bool)
    for first, last in options["skip_rows"]:
        skipped |= (numbers >= first) & (numbers <= last)
    set_aside(skipped, "--skip-rows")
    rules = [i for i in np.flatnonzero(live)[:20] if re.fullmatch("[-=:]{6,}", "".join(grid.row(i)))]
    set_aside(rules if len(grid.columns) > 1 else [], "a ruled line")
    if options["last_row"] is not None:
        set_aside(numbers > options["last_row"], "--last-row")

    names = grid.header
    if names is None:
        top = _header_row(grid, live, options["header_row"])
        names = grid.row(top) if top >= 0 else [""] * len(grid.columns)
        stated = PATTERNS["on_test"].search("\n".join(" ".join(grid.row(i))[:300] for i in range(min(top, 100))))
        set_aside(numbers <= top, "above the header")
        empty[: max(top, 0)] = False
        if top >= 0:
            live[top] = False
            below = int(live.argmax())
            if live.any() and _is_units(grid.row(below), names):
                names = [_with_unit(name, unit) for name, unit in zip(names, grid.row(below), strict=True)]
                set_aside([below], "units")
            again = np.flatnonzero(grid.columns[-1] == grid.columns[-1][top])
            for column in grid.columns:
                again = again[column[again] == column[top]]
            set_aside(again, "the header again")
    if options["last_row"] is None:
        totals, remarks = _footer(grid, live, filled)
        set_aside(remarks, "a remark")
        set_aside(totals, "totals")
        set_aside(_subtotals(grid, live, filled, notes), "totals")
        set_aside(_bare_total(grid, live, filled), "totals")
    if empty.any():
        aside.append(f"{rows_named(grid.rows[empty])} (empty)")
    if not live.any():
        raise DataError("it holds no rows of data below the header. Add them, or check --header-row and --skip-rows.")
    _check_widths(grid, names, filled & live, live)
    rows = grid.rows[live]
    handles = [name if 0 < len(name) <= 60 and names.count(name) == 1 else str(i + 1) for i, name in enumerate(names)]
    used = [i for i, name in enumerate(names) if name or filled[i, live].any()]
    columns = [Column(names[i], i + 1, grid.columns[i][live], rows, handles[i]) for i in used]
    if len(rows) == 1 and len(columns) > 2 and not any(names) and all(holds_data(c.cells) for c in columns):
        columns = [Column("", 1, as_cells(column.cells[0] for column in columns), rows.repeat(len(columns)), "1")]
        notes.append("The file holds a single row, which was read as a list of times.")
    return Found(columns, grid.origin, grid.separator, aside, notes, int(stated[1] or stated[2]) if stated else 0)


def _header_row(grid: Grid, live: Mask, given: int | None) -> int:
    """The index of the row that names the columns, or -1."""
    if given is not None:
        if given > live.size:
            raise DataError(f"--header-row is {given}, but there are only {live.size} rows.")
        return given - 1
    best, best_score, seen_data = -1, (0, 0), False
    start = np.flatnonzero(live)[:100]
    for index in start:
        row = grid.row(index)
        cells = [cell for cell in row if cell and cell != MERGED]
        if len(cells) > best_score[1] and heads_chart(row) is not None:
            return int(index)
        gaps = [cell.casefold() in MISSING for cell in row]
        stated = all(gap or key(cell) in STATES for gap, cell in zip(gaps, row, strict=True))
        if holds_data(cells) or (gaps[0] and stated and len(cells) + (not row[0]) == 2 and best < 0):
            # "Exported, 2024-05-01" is not yet the data, unless a header as wide stands above it.
            if best_score[0] and best_score[1] >= max(len(cells), 2 - bool(re.fullmatch(r"[\d.,+ ]+", cells[0]))):
                break
            seen_data = True
            continue
        score = sum(map(known, cells)), len(cells)
        if best >= 0 and best_score[0] and _is_units(row, grid.row(best)):
            continue
        if score >= best_score and (score[0] or not seen_data) and not cells[0].startswith(("```", "sep=")):
            if seen_data and not any(holds_data(grid.row(later)) for later in start[start > index]):
                break
            best, best_score = int(index), score
    for index in start[start < best]:
        cells = [cell for cell in grid.row(index) if cell and cell != MERGED]
        if re.fullmatch(r"[\d.,]+\+?", cells[0]) or (holds_data(cells) and len(cells) >= max(best_score[1], 5)):
            raise Question(
                f"row {best + 1} looks like the header, but row {index + 1}, above it, looks like data.",
                {"what is above is no data": {"header_row": best + 1}, "there is no header": {"header_row": 0}},
            )
    return best


def _is_units(row: list[str], names: list[str]) -> bool:
    pairs = [(folded(cell), name) for cell, name in zip(row, names, strict=True) if cell]
    return all(name and (cell in UNITS or PATTERNS["unit_cell"].fullmatch(cell)) for cell, name in pairs)


def _with_unit(name: str, unit: str) -> str:
    return name if unit in "-–—" else f"{name} ({unit.strip('()[]')})"


def _is_summary(label: str) -> bool:
    return bool(PATTERNS["summary"].fullmatch(folded(label)))


def _footer(grid: Grid, live: Mask, filled: Mask) -> tuple[list[int], list[int]]:
    """The labelled totals and the remarks that follow the data."""
    totals, remarks = [], []
    rows = np.flatnonzero(live)
    for index in rows[:0:-1][:50]:
        cells = [(i, cell) for i, cell in enumerate(grid.row(index)) if cell]
        label = next(((i, cell) for i, cell in cells if not holds_data([cell])), None)
        if label and _is_summary(label[1]) and (grid.columns[label[0]][live] == label[1]).sum() == 1:
            totals.append(index)
        elif label and len(cells) == 1:
            after_gap = not filled[:, max(index - 3, rows[0]) : index].any(axis=0).all()
            if not (PATTERNS["remark"].match(label[1]) or (after_gap and len(label[1].split()) > 2)):
                break
            if PATTERNS["more_units"].search(label[1][:300]):
                raise Question(
                    f"row {index + 1} may speak of survivors that have no row and state: {quoted(label[1])}.",
                    {"it is only a remark": {"skip_rows": str(index + 1)}},
                )
            remarks.append(index)
        else:
            break
    fences = [i for i in rows[:1] if grid.columns[0][i].startswith("```")]
    return totals[::-1], fences + remarks[::-1]


def _subtotals(grid: Grid, live: Mask, filled: Mask, notes: list[str]) -> list[int]:
    """Totals among the data. A row that is filled in like the others may be a site called Total, so it stays."""
    found: set[int] = set()
    kept: set[int] = set()
    for column in grid.columns:
        if "total" not in "".join(column).lower():
            continue
        labelled = live & among(column, (cell for cell in set(column) if "total" in cell.lower() and _is_summary(cell)))
        usual = filled[:, live & ~labelled].all(axis=1) & (live & ~labelled).any()
        for index in np.flatnonzero(labelled):
            gaps = (usual & ~filled[:, index]).any()
            (found if gaps or folded(column[index]).startswith(("sub", "grand")) else kept).add(int(index))
    if kept := kept - found:
        notes.append(
            f"The word total stands in {rows_named(grid.rows[sorted(kept)])}, read as data. "
            "If those are sums, set them aside with --skip-rows."
        )
    return sorted(found)


def _bare_total(grid: Grid, live: Mask, filled: Mask) -> list[int]:
    """A last row with no label that holds the sums of the columns, or stands apart and holds the mean of one."""
    rows = np.flatnonzero(live)
    if rows.size < 3:
        return []
    above, last = rows[:-1], int(rows[-1])
    sums = all(_is_sum(column[last], column[above]) for column in grid.columns if column[last])
    if sums and (filled[:, above].all(axis=1) & ~filled[:, last]).any():
        return [last]
    apart = above.size > 2 and np.ptp(above) < above.size and not filled[:, last - 1].any()
    # Among very few rows, as in 100, 200, 300, a sum is a likely accident.
    sums = sums and above.size + (filled[:, last].sum() > 1) > 3
    if sums or (apart and any(_ends_in_mean(column[rows]) for column in grid.columns)):
        problem = f"row {last + 1} is the {'sum' if sums else 'mean'} of the rows above it, but has no label."
        raise Question(problem, {"it is a summary": {"last_row": last}, "it is data": {"last_row": last + 1}})
    return []


def _ends_in_mean(cells: Iterable[str]) -> bool:
    with contextlib.suppress(ValueError):
        *above, last = map(float, cells)
        return math.isclose(sum(above) / len(above), last, rel_tol=5e-3) and len(set(above)) > 2
    return False


def _is_sum(total: str, cells: Sequence[str] | np.ndarray) -> bool:
    for marks in (str.maketrans("", "", ", \xa0\u202f+"), str.maketrans(",", ".", ". \xa0\u202f+")):
        try:
            target, so_far = float(total.translate(marks)), 0.0
            for cell in cells:
                if (so_far := so_far + float(cell.translate(marks) or 0)) > 1.01 * target:
                    break
        except ValueError:
            continue
        if target > 0 and math.isclose(so_far, target, rel_tol=1e-6):
            return True
    return False


def _check_widths(grid: Grid, names: list[str], filled: Mask, live: Mask) -> None:
    """Refuse rows whose cells may have slid into the wrong columns."""
    named = max((i + 1 for i, name in enumerate(names) if name), default=0)
    if grid.separator == "," and named and (long := filled[named:].any(axis=0)).any():
        index = int(long.argmax())
        raise DataError(
            f"row {index + 1} has more cells than the header names: {quoted(','.join(grid.row(index)).rstrip(','))}. "
            "Put quotes round a number or a text that holds a comma, or name the extra column."
        )
    if grid.separator == " ":
        widths = filled.sum(axis=0)
        expected = named or widths[live][0]
        if (uneven := live & (widths != expected)).any():
            raise DataError(
                f"row {uneven.argmax() + 1} doesn't have the {expected} cells of the first row, and with only spaces "
                "between them its columns can't be told apart. Write * in empty cells and put quotes round names of "
                "several words, or pass --separator none if there is one column."
            )
