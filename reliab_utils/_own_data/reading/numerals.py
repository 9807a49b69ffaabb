"""Numbers as people write them: with either decimal mark, grouped thousands, a unit, or a plus for a survivor.

A duration, such as 100:30 or 10 days 12:00:00, is a number of hours.
"""

from __future__ import annotations

import io
import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from reliab_utils._statistics.data.life_data import Mask
from reliab_utils._statistics.errors import DataError
from reliab_utils._statistics.results import Floats

from .cells import MISSING, Column, MergedDown, Stored, folded, thinned
from .names import UNITS, understand
from .states import GONE, key, says_running

GROUPING = {".": ",", ",": "."}  # for each decimal mark, the mark that groups thousands
INFINITE = frozenset({"inf", "+inf", "infinity", "∞"})
SUFFIXES = "|".join(UNITS.keys() - {"s", "d"})  # after a time, "s" means suspended as often as seconds


def _number(mark: str) -> str:
    gap = f"[{GROUPING[mark]} '’]"
    whole = rf"\d+|[1-9]\d{{0,2}}(?:{gap}\d{{2,3}})*{gap}\d{{3}}"
    return rf"[-+]?(?:(?:{whole})(?:[{mark}]\d*)?|[{mark}]\d+)(?:[eE][-+]?\d+)?"


AFTER_NUMBER = rf"(?: ?(?P<unit>{SUFFIXES})\.?)?(?P<plus> ?\+)?"
NUMBER = {mark: re.compile(rf"(?P<over>> ?)?(?P<number>{_number(mark)}){AFTER_NUMBER}", re.ASCII) for mark in GROUPING}
DURATION = re.compile(r"(?:(\d{1,9}) days?,? )?(\d{1,9}):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))? ?(\+?)", re.ASCII)
PLAIN = {mark: re.compile(rf"{_number(mark)}\+?", re.ASCII) for mark in GROUPING}
AS_PYTHON = {mark: str.maketrans(mark, ".", f"{grouping} '’") for mark, grouping in GROUPING.items()}


class Numerals(NamedTuple):
    """A column read as numbers."""

    values: Floats  # NaN for no value, and infinite for a word such as "inf" or "survived"
    open_ended: Mask  # written as 123+ or >123
    units: set[str | None]  # those that the cells name, with None for a bare number


class NotANumber(ValueError):
    """Its argument is the index of the first cell that is no number under the mark tried."""


def _parsed(cell: str, mark: str) -> tuple[float, bool, str | None] | None:
    """A cell's number, whether it is open-ended, and its unit."""
    if isinstance(cell, Stored):
        mark = "."
    if duration := DURATION.fullmatch(cell):
        days, hours, minutes, seconds = (float(part or 0) for part in duration.groups()[:4])
        return 24 * days + hours + minutes / 60 + seconds / 3600, bool(duration[5]), "hours"
    match = NUMBER[mark].fullmatch(folded(cell).replace("−", "-"))
    if match is None:
        return None
    value = float(match["number"].translate(AS_PYTHON[mark]))
    return value, bool(match["over"] or match["plus"]), UNITS.get(match["unit"])


def rough_number(cell: str) -> float:
    """The number in a cell under whichever decimal mark allows one, or NaN."""
    parsed = _parsed(cell, ".") or _parsed(cell, ",")
    return parsed[0] if parsed else np.nan


def is_number(cell: str) -> bool:
    return not np.isnan(rough_number(cell))


def rough_numbers(column: Column) -> Floats:
    """The rough numbers in rows from all along a column, for a check that needs no more."""
    return np.array([rough_number(cell) for cell in thinned(column.cells)])


def is_whole(numbers: Floats) -> bool:
    """Whether all that are given could be counts."""
    given = numbers[np.isfinite(numbers)]
    return bool((given >= 0).all() and (given % 1 == 0).all())


def _plain_rows(column: Column, mark: str) -> Mask:
    """The rows with a number and at most a plus. They are read as one text, which keeps a million rows quick."""
    if mark == "," and Stored in column.types:
        return np.zeros(len(column.cells), dtype=bool)
    marks = column.text.encode().translate(None, b"0123456789").decode()
    if not marks.strip(f"\n{mark}") and mark * 2 not in marks and f"\n{mark}\n" not in f"\n{column.text}\n":
        return column.filled
    return np.fromiter(map(bool, map(PLAIN[mark].fullmatch, column.cells)), bool)


def _read(column: Column, mark: str) -> Numerals:
    values = np.full(len(column.cells), np.nan)
    open_ended = np.zeros(values.size, dtype=bool)
    if _parsed(column.cells[0], GROUPING[mark]) and not _parsed(column.cells[0], mark):
        raise NotANumber(0)  # which spares the wrong mark the whole column
    plain = _plain_rows(column, mark)
    text = (column.text if plain.all() else "\n".join(column.cells[plain].tolist())) + "\n"
    if "+\n" in text:
        open_ended[plain] = [cell[-1] == "+" for cell in column.cells[plain]]
    bare = io.BytesIO(text.replace("+\n", "\n").translate(AS_PYTHON[mark]).encode())
    values[plain] = np.fromiter(map(float, bare), float, plain.sum())
    if np.isinf(values).any():
        raise NotANumber(np.isinf(values).argmax())

    units: set[str | None] = {None} if plain.any() else set()
    has_durations = ":" in column.text
    parse = lru_cache(maxsize=4096, typed=True)(_parsed)
    for index in np.flatnonzero(column.filled & ~plain).tolist():
        cell = column.cells[index]
        if parsed := parse(cell, mark):
            values[index], open_ended[index], unit = parsed
            if has_durations and unit == "days":  # pandas leaves out 00:00:00
                values[index] *= 24
                unit = "hours"
            units.add(unit)
            if parsed[0] == np.inf:
                raise NotANumber(index)
        elif cell.casefold() in MISSING:
            continue
        elif cell.casefold() in INFINITE or says_running(key(cell)) or key(cell) in GONE or key(cell) == "s":
            values[index] = np.inf
        else:
            raise NotANumber(index)
    return Numerals(values, open_ended, units)


def read_numbers(
    columns: Sequence[Column], counts: Sequence[Column], given_mark: str | None, comma_separated: bool
) -> tuple[dict[Column, Numerals], str]:
    """The columns as numbers, and the decimal mark: the one that the cells allow, with the `counts` whole."""
    for column in columns:
        if MergedDown in column.types:
            merged = np.array([isinstance(cell, MergedDown) for cell in column.cells])
            column.refuse(merged, "but is merged with the cell above, so that may be their sum. Give each row its own.")

    readings: dict[str, dict[Column, Numerals]] = {}
    faults = []
    for mark in given_mark or ".,":
        found: dict[Column, Numerals] = {}
        try:
            for column in columns:
                found[column] = _read(column, mark)
        except NotANumber as fault:
            faults.append((len(found), fault.args[0]))
            continue
        readings[mark] = found
        typed = "".join(map(_typed_text, columns))
        if "," not in typed and ("." not in typed or comma_separated):  # between commas, a point marks decimals
            break
    if not readings:
        place, index = max(faults)
        _refuse_number(columns[place], index)

    whole = [mark for mark, found in readings.items() if all(is_whole(found[count].values) for count in counts)]
    mark, *others = whole or readings
    for other in others:
        _refuse_ambiguous(readings[mark], readings[other])
    return readings[mark], mark


def _typed_text(column: Column) -> str:
    if Stored in column.types:
        return "".join(cell for cell in column.cells if not isinstance(cell, Stored))
    return column.text


def _refuse_number(column: Column, index: int) -> None:
    comment = "which is not a number. Correct it."
    if is_number(column.cells[index]):
        comment = "which is too large, or has another decimal mark than the rest. Write all numbers one way."
    elif re.match(r"[<≤] ?[0-9]|[0-9.,]+ ?(?:-|–|to) ?[0-9.,]+$", column.cells[index]):
        comment = "which is not a number. Give a range of ages in two columns, lower and upper."
    elif understand(column.name).kind in ("upper", "end"):
        comment = 'which is not a number. If the units had not failed, empty the cell or write "survived".'
    column.refuse(column.cells == column.cells[index], comment)


def _refuse_ambiguous(first: dict[Column, Numerals], second: dict[Column, Numerals]) -> None:
    for column, numerals in first.items():
        differs = (numerals.values != second[column].values) & ~np.isnan(numerals.values)
        column.refuse(differs, "whose mark may part decimals or thousands. Give --decimal point or --decimal comma.")


def unit_in_cells(column: Column, numerals: Numerals) -> str | None:
    if len(numerals.units) > 1:
        raise DataError(f"{column} mixes units, or gives one in only some cells. Give all times in one unit.")
    return next(iter(numerals.units), None)
