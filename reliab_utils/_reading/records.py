"""The reader from end to end: source, grid, table, roles, lives, and the account of it all."""

import os
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from .._data import LifeData, RowError
from .._errors import DataError
from .._results import FrozenDict, Table, Tabular
from .cells import Cells, Grid, as_cells, cell_from, check_size, counted, listed, rows_named, visible
from .doubts import second_look
from .lives import Lives
from .options import MOST_BYTES, Options, checked_options
from .roles import assign_roles
from .table import find_table
from .text import read_text

MOST_GROUPS = 1000
PARTS = {
    "time": "the age",
    "count": "the quantity",
    "entry": "the age at entry",
    "failures": "the ages at failure",
    "survivors": "the survivors' ages",
    "lower": "last seen working",
    "upper": "first seen failed",
    "in_service": "the date in service",
    "failed_on": "the date of failure",
    "ended_on": "the date last seen",
}


@dataclass(frozen=True, repr=False)
class Records(Tabular):
    """Life data, with the account of how they were read."""

    data: LifeData
    name: str
    unit: str | None
    groups: Mapping[str, LifeData]
    account: Mapping[str, str]
    notes: tuple[str, ...]

    @property
    def read_as(self) -> str:
        return " ".join(f"{topic}: {text}" for topic, text in self.account.items())

    def _table(self) -> Table:
        rows = [*self.account.items(), *(("Note", note) for note in self.notes)]
        return f"How {self.name} was read", ("", ""), rows


def read_records(source: Any, **options: Any) -> Records:
    """Read a CSV, text, xlsx, xls or ods file, or a DataFrame. The options mirror the flags of `reliab fit`."""
    checked = checked_options(options)
    is_path = isinstance(source, str | os.PathLike)
    if not is_path and not hasattr(source, "iloc"):
        raise DataError(
            f"Expected the path of a file or a DataFrame, not {type(source).__name__}. "
            "For plain times, use LifeData.from_times(failures, survivors)."
        )
    name = visible(Path(source).name or str(source)) if is_path else "the DataFrame"
    try:
        return _read(name, _open(Path(source), checked) if is_path else _from_frame(source), checked)
    except DataError as error:
        named = DataError(f"{name}: {error}")
        if " --" in str(error):
            named.add_note('In Python, a flag such as --as-of 2024-03-31 is the keyword as_of="2024-03-31".')
        raise named from error.__cause__


def _open(path: Path, options: Options) -> Grid:
    too_large = f"it is past the limit of {MOST_BYTES // 10**6} MB. Keep only the needed columns, or merge equal rows."
    try:
        if path.expanduser().stat().st_size > MOST_BYTES:
            raise DataError(too_large)
        with path.expanduser().open("rb") as file:
            content = file.read(MOST_BYTES + 1)  # a pipe has no size to ask for
    except DataError:
        raise
    except (OSError, ValueError, RuntimeError) as error:
        raise DataError(
            f"it can't be read ({getattr(error, 'strerror', error)}). Check the path, {str(path)!r}."
        ) from None
    if len(content) > MOST_BYTES:
        raise DataError(too_large)
    if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        from .workbook import read_workbook

        return read_workbook(content, options)
    if options["sheet"] is not None:
        raise DataError("it is a text file, which has no sheets. Leave out --sheet.")
    return read_text(content, options)


def _from_frame(frame: Any) -> Grid:
    frame = frame.to_frame() if frame.ndim == 1 else frame
    if any(name is not None for name in frame.index.names):
        frame = frame.reset_index(allow_duplicates=True)
    check_size(*frame.shape)
    columns = []
    for _, series in frame.items():
        columns.append(as_cells(map(cell_from, series.astype(object).where(series.notna(), ""))))
    numbered = list(frame.columns) == list(range(frame.shape[1]))
    header = [
        "" if numbered else cell_from(" ".join(map(str, n)) if isinstance(n, tuple) else n) for n in frame.columns
    ]
    return Grid(columns, np.arange(1, len(frame) + 1), "a table whose rows are counted from 1", header=header)


def _read(name: str, grid: Grid, options: Options) -> Records:
    table = find_table(grid, options)
    roles, spare = assign_roles(table.columns, options)
    lives = Lives(roles, options, grid.separator)
    lower, upper, count, entry, index = lives.bounds()
    failed, running = (
        np.bincount(index[rows], minlength=lives.rows.size) > 0 for rows in (upper < np.inf, upper == np.inf)
    )
    lives.notes += second_look(lives, spare, failed, running)
    at_zero = (lower == 0) & (upper == 0)
    if at_zero.any():
        where = rows_named(lives.rows[index[at_zero]])
        if options["zero_time"] is None:
            raise DataError(
                f"in {where}, a unit failed at time zero, which no life distribution allows. Pass --zero-time omit "
                "to leave such units out as dead on arrival, or --zero-time TIME to count them as failed before TIME."
            )
        if options["zero_time"] == "omit":
            lives.aside.append(f"{where} (failed at time zero)")
            lives.notes.append("Units that failed at time zero are left out: the results are for those that started.")
        else:
            lives.said.append(f"Failures at time zero ({where}) count as failed before {options['zero_time']:g}.")
    try:
        data = LifeData(lower, upper, count, entry, zero_time=options["zero_time"])
    except RowError as error:
        more = f" The same holds for {counted(error.others, 'more row')}." if error.others else ""
        raise DataError(f"in row {lives.rows[index[error.index]]}, {error.problem}{more}") from None
    if options["zero_time"] == "omit":
        index = index[~at_zero]
    if table.stated_units > data.units:
        lives.notes.append(
            f"The rows above the header speak of {table.stated_units:,} units, but the table holds {data.units:,}. "
            "If the rest are survivors, add them."
        )
    groups = _groups(data, roles["group"].cells[index]) if "group" in roles else {}
    unused = [column for column in table.columns if column not in roles.values()]
    account = {
        "Source": f"{grid.origin}.",
        "Columns used": ", ".join(f"{c} as {PARTS.get(role, 'the ' + role)}" for role, c in roles.items()) + ".",
        "Columns unused": f"{listed(unused, most=40) or 'none'}.",
        "Reading": " ".join(lives.said),
        "Units": f"{data.units:,}, of which " + listed([f"{n:,} {kind}" for kind, n in _kinds(data)]) + ".",
        "Set aside": f"{'; '.join(table.aside + lives.aside) or 'nothing'}.",
    }
    unit = lives.unit if options["unit"] is None else cell_from(options["unit"])
    told = FrozenDict({topic: text for topic, text in account.items() if text})
    return Records(data, name, unit or None, FrozenDict(groups), told, (*table.notes, *lives.notes))


def _kinds(data: LifeData) -> list[tuple[str, int]]:
    kinds = {
        "failed at a known age": data._exact,
        "failed between two ages": data._inspected & (data.lower > 0),
        "failed before an age": data._inspected & (data.lower == 0),
        "had not failed": data._running,
        "entered late": data.entry > 0,
    }
    return [(kind, int(data.count[rows].sum())) for kind, rows in kinds.items() if rows.any()]


def _groups(data: LifeData, labels: Cells) -> dict[str, LifeData]:
    """Labels that differ only in case or spacing are one group, under its first spelling."""
    spellings: dict[str, tuple[int, str]] = {}
    numbers = {}
    for label in dict.fromkeys(labels):
        same = " ".join(unicodedata.normalize("NFKC", label).casefold().split())
        numbers[label] = spellings.setdefault(same, (len(spellings), str(label)))[0]
    if len(spellings) > MOST_GROUPS:
        raise DataError(
            f"--group gives {len(spellings):,} groups, past the limit of {MOST_GROUPS:,}. Choose another column."
        )
    member = np.fromiter(map(numbers.__getitem__, labels), dtype=int)
    return {label: data._select(member == number) for number, label in spellings.values()}


def read_life_data(source: Any, **options: Any) -> LifeData:
    """The life data in a file or a DataFrame. `read_records` also tells how they were read."""
    return read_records(source, **options).data
