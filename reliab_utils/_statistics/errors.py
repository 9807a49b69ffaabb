"""The ways in which work can be refused or fail, and the checks of arguments that many methods share."""

from __future__ import annotations

import difflib
import math
from collections.abc import Callable, Collection
from numbers import Real
from typing import ParamSpec, TypeVar

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")


class DataError(ValueError):
    """The input is wrong or ambiguous. The message names the row and the remedy.

    Examples
    --------
    >>> try:
    ...     ru.LifeData.from_times([120, -5])
    ... except ru.DataError as error:
    ...     print(error)
    In row 2 (index 1), the time -5 is negative. Give ages from 0 up.
    """


class NoEstimateError(ValueError):
    """The input is fine, but the likelihood has no maximum. The message says why, and what to try.

    Examples
    --------
    >>> try:
    ...     ru.fit(ru.LifeData.from_times([], survivors=[500, 800]))
    ... except ru.NoEstimateError as error:
    ...     print(str(error)[:18])
    No unit has failed
    """


class NotebookError(RuntimeError):
    """A notebook stopped. The message names the cell and its error."""


def attempt(
    method: Callable[Arguments, Result], /, *arguments: Arguments.args, **keywords: Arguments.kwargs
) -> tuple[Result | None, str]:
    """Call a method that may refuse these data, and return its reason instead of raising it.

    Parameters
    ----------
    method : callable
        What to call, such as `fit`.
    *arguments, **keywords
        Passed on to it.

    Returns
    -------
    result : object or None
        What the method returned, or None if it raised `NoEstimateError` or `DataError`.
    reason : str
        The error's message, or "" if there was none.

    Examples
    --------
    >>> fit, reason = ru.report.attempt(ru.fit, ru.LifeData.from_times([], survivors=[500]))
    >>> print(fit, reason[:18])
    None No unit has failed
    """
    try:
        return method(*arguments, **keywords), ""
    except (NoEstimateError, DataError) as error:
        return None, str(error)


def check_choice(name: str, value: object, choices: Collection[str]) -> None:
    """Refuse anything but one of the choices, and suggest the nearest."""
    if isinstance(value, str) and value in choices:
        return
    nearest = difflib.get_close_matches(str(value), choices, n=1)
    hint = f" Did you mean {nearest[0]!r}?" if nearest else ""
    raise DataError(f"Unknown {name} {value!r}.{hint} Choose from: {', '.join(choices)}.")


def check_between(name: str, value: object, low: float = 0.0, high: float = math.inf) -> None:
    """Refuse anything but a number strictly between `low` and `high`."""
    if low < _as_float(value) < high:
        return
    if low == -math.inf:
        wanted = "a finite number"
    elif high == math.inf:
        wanted = f"a finite number above {low:g}"
    else:
        wanted = f"a finite number between {low:g} and {high:g}"
    raise DataError(f"{name} must be {wanted}, not {value!r}.")


def check_whole(name: str, value: object, least: int = 1) -> None:
    """Refuse anything but a whole number from `least` up."""
    number = _as_float(value)
    if not (number >= least and number % 1 == 0):
        raise DataError(f"{name} must be a whole number, {least} or more, not {value!r}.")


def check_level(level: object) -> None:
    check_between("level (0.9 for 90%)", level, 0, 1)


def check_interval_method(method: object) -> None:
    check_choice("method", method, ("lr", "wald", "calibrated"))


def _as_float(value: object) -> float:
    """NaN, which fails every comparison, for anything but a number that a float can hold."""
    if isinstance(value, bool) or not isinstance(value, Real):
        return math.nan
    try:
        return float(value)
    except OverflowError:
        return math.nan
