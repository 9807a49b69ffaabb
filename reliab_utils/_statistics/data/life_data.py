"""One type for all life data."""

from dataclasses import dataclass
from datetime import date, time, timedelta
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from reliab_utils._statistics.errors import DataError, check_between, check_choice
from reliab_utils._statistics.results import Floats, Table, Tabular, frozen

Mask = NDArray[np.bool_]
ENDINGS = ("at-failure", "on-time")  # how a test can end
NOT_NUMBERS = (date, time, timedelta, np.datetime64, np.timedelta64, bool, np.bool_)


class RowError(DataError):
    """A fault in one row. A reader of files uses `index` and `problem` to name the row as the file does."""

    def __init__(self, index: int, problem: str, others: int = 0) -> None:
        super().__init__(index, problem, others)
        self.index, self.problem, self.others = index, problem, others

    def __str__(self) -> str:
        more = f" The same holds for {self.others:,} more." if self.others else ""
        return f"In row {self.index + 1} (index {self.index}), {self.problem}{more}"


@dataclass(frozen=True, init=False, repr=False, eq=False)
class LifeData(Tabular):
    """Rows of `count` units each, whose lives are known to end between `lower` and `upper`.

    lower == upper: failed then. upper == inf: still running at lower. lower == 0: failed before upper.
    `entry` is the age at which observation began; units that failed before it would never have been seen.
    Failures at time zero are refused, unless `zero_time` is "omit" or a time that they count as failed before.
    """

    lower: Floats
    upper: Floats
    count: NDArray[np.int64]
    entry: Floats
    stopped: str | None

    def __init__(
        self,
        lower: ArrayLike,
        upper: ArrayLike,
        count: ArrayLike | None = None,
        entry: ArrayLike | None = None,
        *,
        zero_time: float | str | None = None,
        stopped: str | None = None,
    ) -> None:
        if stopped is not None:
            check_choice("way of stopping", stopped, ENDINGS)
        low = _column("lower", lower).copy()
        if not low.size:
            raise DataError("The data hold no rows. Give at least one failure or survivor.")
        up = _column("upper", upper, low.size).copy()
        if zero_time is not None:
            at_zero = (low == 0) & (up == 0)
            if zero_time != "omit":
                check_between('zero_time, unless it is "omit",', zero_time)
            up[at_zero] = np.inf if zero_time == "omit" else zero_time
        _check_times(low, up)
        counts = np.ones(low.size, np.int64) if count is None else _counts(_column("count", count, low.size, True))
        entries = np.zeros(low.size) if entry is None else _entries(_column("entry", entry, low.size, True), low, up)
        if zero_time == "omit":  # last, so that the errors above number the rows as the caller does
            if at_zero.all():
                raise DataError("Every unit failed at time zero, so leaving those out leaves no data.")
            low, up, counts, entries = (column[~at_zero] for column in (low, up, counts, entries))
        vars(self).update(
            lower=frozen(low), upper=frozen(up), count=frozen(counts), entry=frozen(entries), stopped=stopped
        )

    @classmethod
    def from_times(
        cls,
        failures: ArrayLike,
        survivors: ArrayLike = (),
        *,
        zero_time: float | str | None = None,
        stopped: str | None = None,
    ) -> "LifeData":
        """Exact failure times, and the ages of the units still running. Rows are numbered in that order."""
        failed, running = _column("failures", failures), _column("survivors", survivors)
        upper = np.concatenate([failed, np.broadcast_to(np.inf, running.size)])
        return cls(np.concatenate([failed, running]), upper, zero_time=zero_time, stopped=stopped)

    @cached_property
    def units(self) -> int:
        return int(self.count.sum())

    @cached_property
    def failures(self) -> int:
        return int(self.count[~self.is_running].sum())

    @property
    def survivors(self) -> int:
        return self.units - self.failures

    def __len__(self) -> int:
        return self.lower.size

    def __add__(self, other: "LifeData") -> "LifeData":
        """The two sets of units pooled."""
        return LifeData(*map(np.concatenate, zip(self.columns, other.columns, strict=True)))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, LifeData) and all(map(np.array_equal, self.columns, other.columns))

    @property
    def columns(self) -> tuple[Floats, Floats, NDArray[np.int64], Floats]:
        return self.lower, self.upper, self.count, self.entry

    def select(self, rows: Mask) -> "LifeData":
        return LifeData(*(column[rows] for column in self.columns), stopped=self.stopped)

    # Every row is exact, running or inspected, and an inspected one is left-censored or interval-censored.

    @cached_property
    def is_exact(self) -> Mask:
        return self.lower == self.upper

    @cached_property
    def is_running(self) -> Mask:
        return self.upper == np.inf

    @cached_property
    def is_inspected(self) -> Mask:
        """Failures whose time is known only to lie in an interval."""
        return ~(self.is_exact | self.is_running)

    @cached_property
    def is_left_censored(self) -> Mask:
        """Inspected failures that were never known to be working, not even at a late entry."""
        return self.is_inspected & (self.last_alive == 0)

    @cached_property
    def is_interval_censored(self) -> Mask:
        """Inspected failures that lie between `last_alive` and `upper`."""
        return self.is_inspected & ~self.is_left_censored

    @cached_property
    def has_survived(self) -> Mask:
        """The running rows that say something: a survivor of age zero says nothing in any model."""
        return self.is_running & (self.lower > 0)

    @cached_property
    def is_late(self) -> Mask:
        return self.entry > 0

    @cached_property
    def last_alive(self) -> Floats:
        """The greatest age at which each row is known to have been working."""
        return np.maximum(self.lower, self.entry)

    @property
    def last_seen(self) -> Floats:
        return np.where(self.is_running, self.lower, self.upper)

    @cached_property
    def has_late_entry(self) -> bool:
        return bool(self.entry.any())

    def _table(self) -> Table:
        kinds = {
            "failed at a known time": self.is_exact,
            "failed between two times": self.is_inspected & (self.lower > 0),
            "failed before a time": self.is_inspected & (self.lower == 0),
            "still running": self.is_running,
            "of all these, first seen after age zero": self.is_late,
        }
        rows = [(kind, int(self.count[mask].sum())) for kind, mask in kinds.items() if mask.any()]
        return f"Life data: {self.units:,} units in {len(self):,} rows", ("kind", "units"), rows


def check_life_data(data: object) -> None:
    if not isinstance(data, LifeData):
        raise DataError(
            f"Expected LifeData, not {type(data).__name__}. Use LifeData.from_times(failures, survivors) "
            "for plain times, or read_life_data for a file or a DataFrame."
        )


def _column(name: str, values: ArrayLike, rows: int | None = None, may_be_one: bool = False) -> Floats:
    """One column as floats, which may share the caller's memory."""
    if _holds_no_plain_numbers(values):  # NumPy would turn these into numbers without a word
        raise DataError(f"{name} holds dates, durations, truth values or complex numbers. Give plain numbers.")
    if isinstance(values, np.ma.MaskedArray):
        values = np.ma.filled(values.astype(float), np.nan)
    try:
        column = np.asarray(values, dtype=float)
    except (TypeError, ValueError):
        for index, value in enumerate(np.atleast_1d(np.array(values, dtype=object))):
            try:
                float(value)
            except (TypeError, ValueError):
                raise RowError(index, f"{name} is {value!r}, which is not a number. Correct it.") from None
        raise DataError(f"{name} must be a list of numbers.") from None
    if column.ndim == 0:
        column = np.full(rows if may_be_one and rows else 1, column)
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
        return any(issubclass(kind, NOT_NUMBERS) for kind in set(map(type, array.flat)))
    return array.dtype.kind in "mMcb"


def _refuse(bad: Mask, problem: str, *columns: Floats) -> None:
    if bad.any():
        index = int(bad.argmax())
        raise RowError(index, problem.format(*(f"{column[index]:.12g}" for column in columns)), int(bad.sum()) - 1)


def _check_times(lower: Floats, upper: Floats) -> None:
    if ((lower >= 0) & (lower <= upper) & (upper > 0) & (lower < np.inf)).all():
        return
    _refuse(np.isnan(lower), "the time is missing. Give it, or 0 as lower for a unit that failed before upper.")
    _refuse(np.isnan(upper), "upper is missing. Give the time, or inf for a unit that is still running.")
    _refuse(np.minimum(lower, upper) < 0, "the time {} is negative. Give ages from 0 up.", np.minimum(lower, upper))
    _refuse(lower == np.inf, "lower is infinite. For a survivor, give its age as lower and inf as upper.")
    _refuse(lower > upper, "the times are reversed: lower {} is after upper {}. Swap or correct them.", lower, upper)
    _refuse(
        upper == 0,
        "a unit failed at time zero, which no life distribution allows. Leave it out as dead on arrival "
        "(zero_time='omit'), or count it as failed before a stated time (zero_time=that time).",
    )


def _counts(count: Floats) -> NDArray[np.int64]:
    whole = (count >= 1) & (count <= 1e15) & (count == np.floor(count))
    _refuse(~whole, "the count is {}. Give a whole number from 1 to 1e15, or leave the row out.", count)
    if count.sum() > 1e18:
        raise DataError("The counts add up to more than 1e18 units. Check that the count column is the right one.")
    return count.astype(np.int64)


def _entries(entry: Floats, lower: Floats, upper: Floats) -> Floats:
    _refuse(~((entry >= 0) & (entry < np.inf)), "the age at entry is {}. Give 0 for a unit watched from new.", entry)
    _refuse(entry >= upper, "the unit had failed by {} but entered at {}. Entry must come first.", upper, entry)
    known_alive = (lower > 0) | (upper == np.inf)
    _refuse(
        known_alive & (entry > lower),
        "the unit was last seen working at {} but entered at {}. Give both as ages from new.",
        lower,
        entry,
    )
    return entry.copy()
