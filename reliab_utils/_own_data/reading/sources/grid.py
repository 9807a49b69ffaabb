"""All the cells of a sheet or a text file, before the table among them is found, and the limits on their number."""

from __future__ import annotations

from dataclasses import dataclass, field

from reliab_utils._own_data.reading.cells import Cells
from reliab_utils._statistics.errors import DataError

MOST_BYTES = 200_000_000
MOST_ROWS = 5_000_000
MOST_CELLS = 50_000_000
MOST_COLUMNS = 16_384  # as in Excel
SPARSE_CELLS = 4_000_000  # a grid of more cells than this must have one in SPARSEST filled
SPARSEST = 20

MERGED = "(a merged cell)"  # beside a number or a date that is merged across columns


@dataclass(frozen=True)
class Grid:
    """Columns of text, all of one length."""

    columns: list[Cells]
    origin: str  # for the account
    separator: str | None = None  # only a text file has one
    header: list[str] | None = None  # only a DataFrame knows its own
    header_row: int | None = None  # as --header-row gives it, if the source shows where its table starts
    notes: list[str] = field(default_factory=list)

    @property
    def height(self) -> int:
        return len(self.columns[0]) if self.columns else 0

    def row(self, index: int) -> list[str]:
        return [column[index] for column in self.columns]

    def filled_cells(self, index: int) -> list[str]:
        return [cell for cell in self.row(index) if cell and cell != MERGED]


def check_size(rows: int, columns: int = 1, filled: int = MOST_CELLS) -> None:
    """A grid is held as a full rectangle, so one stray cell beyond the `filled` ones can cost gigabytes."""
    if rows > MOST_ROWS:
        raise DataError(f"it has more than the limit of {MOST_ROWS:,} rows. Merge equal rows, and give their quantity.")
    limit = min(MOST_CELLS, max(SPARSE_CELLS, SPARSEST * filled))
    if rows * columns > limit or columns > MOST_COLUMNS:
        raise DataError(
            f"it reaches to row {rows + 1:,} and column {columns:,}, past its limit of {limit:,} cells or "
            f"{MOST_COLUMNS:,} columns. Delete stray cells (in a workbook, Ctrl+End finds the last) and the columns "
            "that aren't needed."
        )
