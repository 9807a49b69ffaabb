"""Opening a file or a DataFrame."""

from __future__ import annotations

import os
from pathlib import Path
from typing import Any

from reliab_utils._own_data.reading.cells import cell_from
from reliab_utils._own_data.reading.options import Options
from reliab_utils._statistics.errors import DataError

from .sheet import MOST_BYTES, Sheet, check_size
from .text import read_text

WORKBOOK_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")  # xlsx and ods are zipped; xls is a compound file


def load(source: Any, options: Options) -> Sheet:
    if not isinstance(source, str | os.PathLike):
        return _from_frame(source)
    content = _read_bytes(os.fspath(source))
    if content.startswith(WORKBOOK_SIGNATURES):
        from .workbook import read_workbook  # slow to import

        return read_workbook(content, options)
    if options["sheet"] is not None:
        raise DataError("it is a text file, which has no sheets. Leave out --sheet.")
    return read_text(content, options)


def _read_bytes(name: str) -> bytes:
    try:
        with Path(name).expanduser().open("rb") as file:
            content = file.read(MOST_BYTES + 1)
    except (OSError, ValueError, RuntimeError) as error:
        reason = getattr(error, "strerror", error)
        raise DataError(f"it can't be read ({reason}). Check the path, {name!r}.") from None
    if len(content) > MOST_BYTES:
        raise DataError(f"it is past the limit of {MOST_BYTES // 10**6} MB. Keep only the needed columns and rows.")
    return content


def _from_frame(frame: Any) -> Sheet:
    """`frame` is a pandas or polars DataFrame or Series."""
    if len(frame.shape) == 1:
        frame = frame.to_frame()
    check_size(*frame.shape)
    if hasattr(frame, "iloc"):
        if any(name is not None for name in frame.index.names):
            frame = frame.reset_index(allow_duplicates=True)
        values = [series.astype(object).where(series.notna(), None) for _, series in frame.items()]
    else:
        values = [series.to_list() for series in frame.get_columns()]
    rows = zip(*(map(cell_from, column) for column in values), strict=True)
    return Sheet(
        rows, frame.shape[0], "a table whose rows are counted from 1", header=_frame_header(list(frame.columns))
    )


def _frame_header(names: list[object]) -> list[str]:
    places = list(range(len(names)))
    if names in (places, [f"column_{place}" for place in places]):  # as pandas and polars name unnamed columns
        return [""] * len(names)
    joined = [" ".join(map(str, name)) if isinstance(name, tuple) else name for name in names]
    return [cell_from(name) for name in joined]
