"""Opening a file or a DataFrame, and finding its table."""

from __future__ import annotations

import os
from pathlib import Path
from typing import Any

from reliab_utils._own_data.reading.cells import as_cells, cell_from
from reliab_utils._own_data.reading.options import PLACES, Options, unescaped
from reliab_utils._statistics.errors import DataError

from .extent import FoundTable, find_table
from .grid import MOST_BYTES, Grid, check_size
from .plain_text import read_text

WORKBOOK_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")  # xlsx and ods are zipped; xls is a compound file


class TableSource:
    """A file or a DataFrame. It keeps its `latest` table, since most answers to a question don't move the table."""

    def __init__(self, source: Any) -> None:
        self.content = _read_bytes(os.fspath(source)) if isinstance(source, str | os.PathLike) else source
        self.latest: FoundTable | None = None
        self._place: list[object] = []

    def table(self, options: Options) -> FoundTable:
        place = [options[name] for name in (*PLACES, "decimal")]
        if self.latest is None or place != self._place:
            self.latest = None  # frees its memory first
            self.latest = find_table(self._grid(options), options)
            self._place = place
        return self.latest

    def _grid(self, options: Options) -> Grid:
        if not isinstance(self.content, bytes):
            return _from_frame(self.content)
        if self.content.startswith(WORKBOOK_SIGNATURES):
            from .workbook import read_workbook  # slow to import

            return read_workbook(self.content, options)
        if options["sheet"] is not None:
            raise DataError("it is a text file, which has no sheets. Leave out --sheet.")
        return read_text(self.content, options)


def _read_bytes(name: str) -> bytes:
    try:
        path = Path(name).expanduser()
        if not path.exists():  # a terminal that lacks a letter of the name shows it as an escape
            path = Path(unescaped(name)).expanduser()
        with path.open("rb") as file:
            content = file.read(MOST_BYTES + 1)
    except (OSError, ValueError, RuntimeError) as error:
        reason = getattr(error, "strerror", error)
        raise DataError(f"it can't be read ({reason}). Check the path, {name!r}.") from None
    if len(content) > MOST_BYTES:
        raise DataError(f"it is past the limit of {MOST_BYTES // 10**6} MB. Keep only the needed columns and rows.")
    return content


def _from_frame(frame: Any) -> Grid:
    """`frame` is a pandas or polars DataFrame or Series."""
    if len(frame.shape) == 1:
        frame = frame.to_frame()
    check_size(*frame.shape)
    if hasattr(frame, "iloc"):
        if any(name is not None for name in frame.index.names):
            frame = frame.reset_index(allow_duplicates=True)
        values = (series.astype(object).where(series.notna(), None) for _, series in frame.items())
    else:
        values = (series.to_list() for series in frame.get_columns())
    columns = [as_cells(map(cell_from, column)) for column in values]
    return Grid(columns, "a table whose rows are counted from 1", header=_frame_header(list(frame.columns)))


def _frame_header(names: list[object]) -> list[str]:
    places = list(range(len(names)))
    if names in (places, [f"column_{place}" for place in places]):  # as pandas and polars name unnamed columns
        return [""] * len(names)
    joined = [" ".join(map(str, name)) if isinstance(name, tuple) else name for name in names]
    return [cell_from(name) for name in joined]
