"""One type for all life data."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from reliab_utils._statistics.errors import DataError, check_between, check_choice
from reliab_utils._statistics.results import Floats, Table, Tabular, Whole, frozen

from .validation import Mask as Mask
from .validation import RowError as RowError
from .validation import as_column, check_times, checked_counts, checked_entries

ENDINGS = ("at-failure", "on-time")  # how a test can end


@dataclass(frozen=True, init=False, repr=False, eq=False)
class LifeData(Tabular):
    """Rows of units whose lives are known to end between `lower` and `upper`.

    For plain lists of failure times and survivors' ages, `LifeData.from_times` is shorter. `a + b` pools two sets.

    Parameters
    ----------
    lower, upper : array
        With lower == upper the unit failed at that age. With upper == inf it was still running at lower. Otherwise it
        failed between the two, and lower == 0 means at some time before upper.
    count : int or array, optional
        How many units each row stands for. The default is 1.
    entry : float or array, optional
        The age at which observation began, if a unit that failed earlier would never have been recorded.
    zero_time : "omit" or float, optional
        Failures at time zero are refused, unless they are to be omitted, or counted as failed before this time.
    stopped : {"at-failure", "on-time"}, optional
        How the test ended: when a set number had failed, or at a time that didn't depend on the failures. Only
        calibrated bounds use it. Without it they judge from the rows.
    in_service : array of bool, optional
        False for the survivors that have left service, as when they were scrapped. They count in a fit, but not in a
        forecast, and `==` takes no notice of it. By default every survivor is in service.

    Attributes
    ----------
    lower, upper, count, entry : array
        A read-only value for each row.
    stopped : str or None
        As given.
    in_service : array of bool
        For each row, whether it holds survivors that are still in service.

    Examples
    --------
    One failure at 120 hours, two found at the inspection after 200, and seven units still running at 500:

    >>> data = ru.LifeData(lower=[120, 200, 500], upper=[120, 300, np.inf], count=[1, 2, 7])
    >>> data.failures, data.survivors
    (3, 7)
    """

    lower: Floats
    upper: Floats
    count: Whole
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
        in_service: ArrayLike | None = None,
    ) -> None:
        if stopped is not None:
            check_choice("way of stopping", stopped, ENDINGS)
        lower = as_column("lower", lower).copy()
        if not lower.size:
            raise DataError("The data hold no rows. Give at least one failure or survivor.")
        upper = as_column("upper", upper, lower.size).copy()

        if zero_time is not None:
            at_zero = (lower == 0) & (upper == 0)
            if zero_time == "omit":
                upper[at_zero] = np.inf  # kept through the checks, so that they number the rows as the caller does
            else:
                check_between('zero_time, unless it is "omit",', zero_time)
                upper[at_zero] = zero_time

        check_times(lower, upper)
        columns: dict[str, np.ndarray] = {
            "lower": lower,
            "upper": upper,
            "count": checked_counts(count, lower.size),
            "entry": checked_entries(entry, lower, upper),
        }
        if in_service is not None:
            said_in_service = as_column("in_service", np.multiply(in_service, 1), lower.size) != 0
            columns["in_service"] = said_in_service & (upper == np.inf)
        if zero_time == "omit":
            if at_zero.all():
                raise DataError("Every unit failed at time zero, so leaving those out leaves no data.")
            columns = {name: column[~at_zero] for name, column in columns.items()}
        vars(self).update({name: frozen(column) for name, column in columns.items()}, stopped=stopped)

    @classmethod
    def from_times(
        cls,
        failures: ArrayLike,
        survivors: ArrayLike = (),
        *,
        zero_time: float | str | None = None,
        stopped: str | None = None,
    ) -> LifeData:
        """Life data from exact failure times and the ages of the units still running.

        Parameters
        ----------
        failures : array
            The age of each unit when it failed.
        survivors : array, optional
            The age of each unit that has not failed.
        zero_time : "omit" or float, optional
            Failures at time zero are refused, unless they are to be omitted, or counted as failed before this time.
        stopped : {"at-failure", "on-time"}, optional
            How the test ended: when a set number had failed, or at a time that didn't depend on the failures.

        Returns
        -------
        LifeData
            A row for each failure, and then one for each survivor.

        Examples
        --------
        >>> ru.LifeData.from_times([410, 620, 700], survivors=[800, 800]).units
        5
        """
        failed = as_column("failures", failures)
        running = as_column("survivors", survivors)
        lower = np.concatenate([failed, running])
        upper = np.concatenate([failed, np.broadcast_to(np.inf, running.size)])
        return cls(lower, upper, zero_time=zero_time, stopped=stopped)

    @cached_property
    def units(self) -> int:
        """The number of units, failed or not."""
        return int(self.count.sum())

    @cached_property
    def failures(self) -> int:
        """The number of units that have failed."""
        return int(self.count[~self.is_running].sum())

    @property
    def survivors(self) -> int:
        """The number of units that had not failed when last seen."""
        return self.units - self.failures

    def select(self, rows: ArrayLike) -> LifeData:
        """Some of the rows.

        Parameters
        ----------
        rows : array of bool or of int
            True for each row to keep, or the positions of those rows.

        Returns
        -------
        LifeData
            Those rows, with `stopped` and `in_service` as they are here.

        Examples
        --------
        >>> data = ru.LifeData.from_times([410, 620, 700], survivors=[800, 800])
        >>> data.select(data.last_seen > 500).units
        4
        """
        try:
            columns = [column[rows] for column in self.columns]  # type: ignore[index]
        except (IndexError, TypeError, ValueError):
            raise DataError(f"select takes True or False for each of the {len(self):,} rows, or positions.") from None
        return LifeData(*columns, stopped=self.stopped, in_service=self.in_service[rows])  # type: ignore[index]

    def __len__(self) -> int:
        return self.lower.size

    def __add__(self, other: LifeData) -> LifeData:
        return pooled([self, other])

    def __radd__(self, other: LifeData) -> LifeData:
        return pooled([other, self])

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, LifeData) or self.stopped != other.stopped:
            return False
        return all(map(np.array_equal, self.columns, other.columns))

    # Every row is exact, running or inspected, and an inspected one is left-censored or interval-censored.

    @cached_property
    def is_exact(self) -> Mask:
        """For each row, whether it failed at a known age."""
        return frozen(self.lower == self.upper)

    @cached_property
    def is_running(self) -> Mask:
        """For each row, whether it had not failed when last seen."""
        return frozen(self.upper == np.inf)

    @cached_property
    def in_service(self) -> Mask:
        """For each row, whether it holds survivors that are still in service. Unless it was given, all of them are."""
        return self.is_running

    @cached_property
    def is_inspected(self) -> Mask:
        """For each row, whether it failed at an age known only to lie in an interval."""
        return frozen(~(self.is_exact | self.is_running))

    @property
    def last_seen(self) -> Floats:
        """For each row, the age at which it failed, was found failed, or was last seen running."""
        return np.where(self.is_running, self.lower, self.upper)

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
        """The running rows that say something. A survivor of age zero says nothing in any model."""
        return self.is_running & (self.lower > 0)

    @cached_property
    def is_late(self) -> Mask:
        """The rows that were first seen after age zero."""
        return self.entry > 0

    @cached_property
    def has_late_entry(self) -> bool:
        """Whether any row was first seen after age zero."""
        return bool(self.entry.any())

    @cached_property
    def last_alive(self) -> Floats:
        """The greatest age at which each row is known to have been working."""
        return np.maximum(self.lower, self.entry)

    @property
    def columns(self) -> tuple[Floats, Floats, Whole, Floats]:
        """The four columns, in the order in which `LifeData` takes them."""
        return self.lower, self.upper, self.count, self.entry

    def _table(self) -> Table:
        kinds = {
            "failed at a known time": self.is_exact,
            "failed between two times": self.is_inspected & (self.lower > 0),
            "failed before a time": self.is_inspected & (self.lower == 0),
            "still running": self.is_running,
            "of all these, first seen after age zero": self.is_late,
        }
        rows = [(kind, int(self.count[mask].sum())) for kind, mask in kinds.items() if mask.any()]
        caption = f"Life data: {self.units:,} units in {len(self):,} rows"
        if self.stopped:
            caption += f", stopped {self.stopped}"
        return caption, ("kind", "units"), rows


def check_life_data(data: object) -> None:
    if not isinstance(data, LifeData):
        raise DataError(
            f"Expected LifeData, not {type(data).__name__}. Use LifeData.from_times(failures, survivors) "
            "for plain times, or read_life_data for a file or a DataFrame."
        )


def pooled(parts: Sequence[LifeData]) -> LifeData:
    """All the rows, part after part. How the test ended is kept only if every part says the same."""
    for part in parts:
        check_life_data(part)
    columns = [np.concatenate(pieces) for pieces in zip(*(part.columns for part in parts), strict=True)]
    endings = {part.stopped for part in parts}
    in_service = np.concatenate([part.in_service for part in parts])
    return LifeData(*columns, stopped=endings.pop() if len(endings) == 1 else None, in_service=in_service)
