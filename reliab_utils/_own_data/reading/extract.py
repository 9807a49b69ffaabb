"""The columns that a reading used, as CSV, with the options under which that reads to the same records."""

from __future__ import annotations

import csv
import io
from collections.abc import Iterable
from typing import Any

import numpy as np

from reliab_utils._statistics.errors import DataError

from .cells import Column, Stored, handles
from .dates import DAY_NUMBER, possible_days, read_as_of, spelled
from .lives import AGES
from .options import COLUMNS, MEANINGS, checked_options
from .pipeline import Read
from .roles import DATED_ROLES, find_column, holds
from .sources.table import SOURCE_ROW, find_table
from .sources.text import read_text


def extract(read: Read, unit: str | None, also: Iterable[str]) -> tuple[str, dict[str, Any]]:
    reading = read.reading
    table = reading.table
    further = [find_column(table.columns, name, "also") for name in also]
    columns = [column for column in table.columns if column in read.used_columns or column in further]
    header = [column.name for column in columns]
    cells = [_cells(read, column, whole=column in further) for column in columns]
    if not np.array_equal(table.rows, np.arange(table.rows.size) + 2):
        header.append(SOURCE_ROW)
        cells.append(table.rows.tolist())

    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(header)
    writer.writerows(zip(*cells, strict=True))
    place = {"separator": "comma", "encoding": "utf-8", "header_row": 1}
    if not _keeps_its_rows(text.getvalue(), place, table.rows.size):
        place["last_row"] = table.rows.size + 1  # only if needed, since someone may add rows
    return text.getvalue(), _meanings(read, unit) | _roles(read, columns) | place


def _keeps_its_rows(text: str, place: dict[str, Any], rows: int) -> bool:
    """Without the other columns, a row of data can look like a total."""
    options = checked_options(place)
    try:
        return find_table(read_text(text.encode(), options), options).rows.size == rows
    except DataError:
        return False


def _cells(read: Read, column: Column, whole: bool) -> Iterable[object]:
    """The cells, without what only their source could explain, and without remarks that aren't wanted `whole`."""
    reading = read.reading
    roles = {role for role in reading.roles if reading.roles[role] is column}
    if roles & DATED_ROLES and reading.has("in_service"):
        day_zero = reading.table.day_zero
        return [
            spelled(possible_days(cell, day_zero)["ymd"]) if DAY_NUMBER.fullmatch(cell) else cell
            for cell in column.cells
        ]
    if roles & {*AGES, "usage"} and reading.mark == ",":
        return [cell.replace(".", ",") if isinstance(cell, Stored) else cell for cell in column.cells]
    if not roles and not whole and column in read.service.signs and holds(column) != "dates":
        return np.where(read.service.signs[column], "retired", "").tolist()
    return column.cells


def _meanings(read: Read, unit: str | None) -> dict[str, Any]:
    reading = read.reading
    options = {name: reading.options[name] for name in MEANINGS}
    options |= {"unit": unit, "decimal": "comma" if reading.mark == "," else "point", "date_order": reading.date_order}
    as_of = options.pop("as_of")
    if as_of is not None and reading.has("in_service"):
        options["as_of"] = spelled(read_as_of(as_of, reading.date_order))
    return {name: value for name, value in options.items() if value}


def _roles(read: Read, columns: list[Column]) -> dict[str, Any]:
    """Every role is named, so that no column is in doubt."""
    reading = read.reading
    handle = dict(zip(columns, handles([column.name for column in columns]), strict=True))
    roles = reading.roles | {role: column for role, column in reading.named.items() if role == "group"}
    options: dict[str, Any] = {role: handle[column] for role, column in roles.items() if role in COLUMNS}
    if "cause" not in reading.named and read.causes is None and roles.get("cause") is not roles.get("state"):
        options.pop("cause", None)  # there were too many, and naming them would raise the limit
    if ignored := [handle[column] for column in reading.ignored if column in handle]:
        options["ignore"] = ignored
    return options
