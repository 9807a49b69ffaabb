"""Turning what a caller gives into columns of life data, and refusing what can't be, row by row."""

from __future__ import annotations

from datetime import date, time, timedelta

import numpy as np
from numpy.typing import ArrayLike, NDArray

from reliab_utils._statistics.errors import DataError
from reliab_utils._statistics.results import Floats, Whole

Mask = NDArray[np.bool_]
NOT_NUMBERS = (date, time, timedelta, np.datetime64, np.timedelta64, bool, np.bool_)
MOST_IN_A_ROW = 1e15  # a float holds every whole number up to here
MOST_UNITS = 1e18  # and a 64-bit integer holds their sum


class RowError(DataError):
    """A fault in one row. A reader of files uses `index` and `problem` to name the row as the file does."""

    def __init__(self, index: int, problem: str, others: int = 0) -> None:
        super().__init__(index, problem, others)
        self.index = index
        self.problem = problem
        self.others = others

    def __str__(self) -> str:
        more = f" The same holds for {self.others:,} more." if self.others else ""
        return f"In row {self.index + 1} (index {self.index}), {self.problem}{more}"


def as_column(name: str, values: ArrayLike, rows: int | None = None, one_for_all: bool = False) -> Floats:
    """One column as floats, which may share the caller's memory. With `one_for_all`, a single number fills it."""
    if _holds_no_plain_numbers(values):  # NumPy would turn these into numbers without a word
        raise DataError(f"{name} holds dates, durations, truth values or complex numbers. Give plain numbers.")
    if isinstance(values, np.ma.MaskedArray):
        values = np.ma.filled(values.astype(float), np.nan)
    try:
        column = np.asarray(values, dtype=float)
    except (TypeError, ValueError, OverflowError):
        raise _why_not_numbers(name, values) from None
    if column.ndim == 0:
        column = np.full(rows if one_for_all and rows else 1, column)
    if column.ndim > 1:
        raise DataError(f"{name} must be a flat list of numbers, not an array of shape {column.shape}.")
    if rows is not None and column.size != rows:
        raise DataError(f"lower has {rows} rows but {name} has {column.size}. Give one value of each for every row.")
    return column


def _holds_no_plain_numbers(values: ArrayLike) -> bool:
    """Judged by what NumPy makes of the values, since a polars or a categorical column has a dtype of its own."""
    try:
        array = np.asarray(values)
    except (TypeError, ValueError):
        return False
    if array.dtype.kind == "O":
        types = set(map(type, array.flat))
        return any(issubclass(each, NOT_NUMBERS) for each in types)
    return array.dtype.kind in "mMcb"  # durations, dates, complex numbers, truth values


def _why_not_numbers(name: str, values: ArrayLike) -> DataError:
    for index, value in enumerate(np.atleast_1d(np.array(values, dtype=object))):
        try:
            float(value)
        except (TypeError, ValueError, OverflowError):
            return RowError(index, f"{name} is {value!r}, which is not a number. Correct it.")
    return DataError(f"{name} must be a list of numbers.")


def check_times(lower: Floats, upper: Floats) -> None:
    # One pass clears good data, which a fit to a million rows needs for its speed.
    if ((lower >= 0) & (lower <= upper) & (upper > 0) & (lower < np.inf)).all():
        return
    earlier = np.minimum(lower, upper)
    _refuse(np.isnan(lower), "the time is missing. Give it, or 0 as lower for a unit that failed before upper.")
    _refuse(np.isnan(upper), "upper is missing. Give the time, or inf for a unit that is still running.")
    _refuse(earlier < 0, "the time {} is negative. Give ages from 0 up.", earlier)
    _refuse(lower == np.inf, "lower is infinite. For a survivor, give its age as lower and inf as upper.")
    _refuse(lower > upper, "the times are reversed: lower {} is after upper {}. Swap or correct them.", lower, upper)
    _refuse(
        upper == 0,
        "a unit failed at time zero, which no life distribution allows. Leave it out as dead on arrival "
        "(zero_time='omit'), or count it as failed before a stated time (zero_time=that time).",
    )


def checked_counts(values: ArrayLike | None, rows: int) -> Whole:
    if values is None:
        return np.ones(rows, np.int64)
    count = as_column("count", values, rows, one_for_all=True)
    is_whole = (count >= 1) & (count <= MOST_IN_A_ROW) & (count == np.floor(count))
    _refuse(~is_whole, "the count is {}. Give a whole number from 1 to 1e15, or leave the row out.", count)
    if count.sum() > MOST_UNITS:
        raise DataError("The counts add up to more than 1e18 units. Check that the count column is the right one.")
    return count.astype(np.int64)


def checked_entries(values: ArrayLike | None, lower: Floats, upper: Floats) -> Floats:
    if values is None:
        return np.zeros(lower.size)
    entry = as_column("entry", values, lower.size, one_for_all=True)
    is_an_age = (entry >= 0) & (entry < np.inf)
    _refuse(~is_an_age, "the age at entry is {}. Give 0 for a unit watched from new.", entry)
    _refuse(entry >= upper, "the unit had failed by {} but entered at {}. Entry must come first.", upper, entry)
    seen_working = (lower > 0) | (upper == np.inf)
    _refuse(
        seen_working & (entry > lower),
        "the unit was last seen working at {} but entered at {}. Give both as ages from new.",
        lower,
        entry,
    )
    return entry.copy()


def _refuse(is_bad: Mask, problem: str, *columns: Floats) -> None:
    """Raise for the first bad row, if any, with its values from `columns` filling the gaps in `problem`."""
    if not is_bad.any():
        return
    index = int(is_bad.argmax())
    values = [f"{column[index]:.12g}" for column in columns]
    raise RowError(index, problem.format(*values), others=int(is_bad.sum()) - 1)
