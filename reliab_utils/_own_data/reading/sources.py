"""From a file or a DataFrame to a grid of text."""

from pathlib import Path
from typing import Any

from reliab_utils._statistics.errors import DataError

from .cells import Grid, as_cells, cell_from, check_size
from .options import MOST_BYTES, Options
from .text import read_text


def read_bytes(path: Path) -> bytes:
    try:
        with path.expanduser().open("rb") as file:
            content = file.read(MOST_BYTES + 1)
    except (OSError, ValueError, RuntimeError) as error:
        reason = getattr(error, "strerror", error)
        raise DataError(f"it can't be read ({reason}). Check the path, {str(path)!r}.") from None
    if len(content) > MOST_BYTES:
        raise DataError(f"it is past the limit of {MOST_BYTES // 10**6} MB. Keep only the needed columns and rows.")
    return content


def read_grid(source: Any, options: Options) -> Grid:
    """`source` is a file's bytes, or a pandas or polars DataFrame or Series."""
    if not isinstance(source, bytes):
        return _from_frame(source)
    if source.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        from .workbook import read_workbook

        return read_workbook(source, options)
    if options["sheet"] is not None:
        raise DataError("it is a text file, which has no sheets. Leave out --sheet.")
    return read_text(source, options)


def _from_frame(frame: Any) -> Grid:
    frame = frame.to_frame() if len(frame.shape) == 1 else frame
    check_size(*frame.shape)
    if hasattr(frame, "iloc"):
        frame = frame.reset_index(allow_duplicates=True) if any(n is not None for n in frame.index.names) else frame
        values = (series.astype(object).where(series.notna(), None) for _, series in frame.items())
    else:
        values = (series.to_list() for series in frame.get_columns())
    names = list(frame.columns)
    header = [cell_from(" ".join(map(str, name)) if isinstance(name, tuple) else name) for name in names]
    if names in (list(range(len(names))), [f"column_{place}" for place in range(len(names))]):
        header = [""] * len(names)
    columns = [as_cells(map(cell_from, column)) for column in values]
    return Grid(columns, "a table whose rows are counted from 1", header=header)
