"""The rows of a file, before the table among them is found, and the limits on their number."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import datetime

from reliab_utils._own_data.reading.dates import DAY_ZERO
from reliab_utils._statistics.errors import DataError

Row = Sequence[str]

MOST_BYTES = 200_000_000
MOST_ROWS = 5_000_000
MOST_CELLS = 50_000_000
MOST_COLUMNS = 16_384  # as in Excel
SPARSE_CELLS = 4_000_000  # a sheet of more cells than this must have one in SPARSEST filled
SPARSEST = 20
CHUNK = 600  # rows that are handled at a time
TOP_ROWS = 100  # among which the header is looked for


@dataclass(frozen=True)
class Sheet:
    """Rows of text, which can be gone through once."""

    rows: Iterable[Row]
    height: int  # there are no more rows than this
    origin: str  # for the account
    separator: str | None = None  # only a text file has one
    header: Row | None = None  # only a DataFrame knows its own
    hidden: set[int] = field(default_factory=set)  # the numbers of the rows that are hidden or filtered out
    day_zero: datetime = DAY_ZERO  # from which a workbook numbers its days


def check_size(rows: int, columns: int = 1, filled: int = MOST_CELLS) -> None:
    """A table is held as a full rectangle, so one stray cell beyond the `filled` ones can cost gigabytes."""
    if rows > MOST_ROWS + 1:
        raise DataError(f"it has more than the limit of {MOST_ROWS:,} rows. Merge equal rows, and give their quantity.")
    limit = min(MOST_CELLS, max(SPARSE_CELLS, SPARSEST * filled))
    if (rows - 1) * columns > limit or columns > MOST_COLUMNS:
        raise DataError(
            f"it reaches to row {rows:,} and column {columns:,}, past its limit of {limit:,} cells or "
            f"{MOST_COLUMNS:,} columns. Delete stray cells (in a workbook, Ctrl+End finds the last) and the columns "
            "that aren't needed."
        )
