"""A paper's tables beside the record of how it prints them, `as_printed.json`, by which an edit is seen."""

from __future__ import annotations

import csv
import difflib
import itertools
import json
from pathlib import Path
from typing import Any

from reliab_utils._statistics.errors import DataError

from .project import SHIPPED, data_folder, shown_path

RECORD = "as_printed.json"


def table_text(path: Path) -> str:
    try:
        return path.read_text("utf-8-sig")
    except FileNotFoundError:
        raise DataError(f"There is no table {shown_path(path)}.") from None
    except UnicodeDecodeError:
        raise DataError(f"{shown_path(path)} is not in UTF-8. Save it as CSV UTF-8.") from None


def as_printed(folder: Path) -> dict[str, list[str]]:
    """The lines of each table that the folder's record holds."""
    record = folder / RECORD
    try:
        return json.loads(record.read_text("utf-8")) if record.is_file() else {}
    except ValueError as error:
        raise DataError(f"Can't read {shown_path(record)}: {error}") from None


def record_new_tables(name: str) -> None:
    """Take the tables of the paper `name` that have no record yet as the printed ones."""
    folder = data_folder(name)
    printed = _printed_tables(name)
    new = {
        path.name: table_text(path).splitlines() for path in sorted(folder.glob("*.csv")) if path.name not in printed
    }
    if new:
        (folder / RECORD).write_text(json.dumps(printed | new, indent=1, ensure_ascii=False) + "\n", "utf-8")


def edits(name: str, file: str, text: str) -> list[dict[str, Any]]:
    """Each row of a table that differs from the printed one: its `line`, what it `was`, and what it is `now`.

    An added row was None, and a deleted one is None now and has its line in the printed table.
    """
    printed = _printed_tables(name).get(file)
    if printed is None:
        return []
    old_rows = _numbered(printed)
    new_rows = _numbered(text.splitlines())
    matcher = difflib.SequenceMatcher(None, _meanings(old_rows), _meanings(new_rows), autojunk=False)
    found = []
    for action, old_start, old_end, new_start, new_end in matcher.get_opcodes():
        if action == "equal":
            continue
        pairs = itertools.zip_longest(old_rows[old_start:old_end], new_rows[new_start:new_end], fillvalue=(0, None))
        for (old_line, was), (new_line, now) in pairs:
            found.append({"line": new_line or old_line, "was": was, "now": now})
    return found


def _printed_tables(name: str) -> dict[str, list[str]]:
    return as_printed(data_folder(name)) or as_printed(SHIPPED / "data" / name)


def _numbered(lines: list[str]) -> list[tuple[int, Any]]:
    return [(number, line) for number, line in enumerate(lines, 1) if line.strip(", ")]


def _meanings(rows: list[tuple[int, Any]]) -> list[tuple[str, ...]]:
    """Each row's values. A spreadsheet that saves 1.50 as 1.5, or true as TRUE, has edited nothing."""
    return [tuple(map(_meaning, next(csv.reader([line])))) for _, line in rows]


def _meaning(cell: str) -> str:
    try:
        return repr(float(cell))
    except ValueError:
        return cell.strip().casefold()
