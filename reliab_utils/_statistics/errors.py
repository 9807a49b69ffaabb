"""The ways in which work can be refused or fail, and the checks of arguments that many methods share."""

import difflib
import math
from collections.abc import Collection
from numbers import Real


class DataError(ValueError):
    """The input is wrong or ambiguous. The message names the row and the remedy."""


class NoEstimateError(ValueError):
    """The input is fine, but the likelihood has no maximum. The message says why, and what to try."""


class NotebookError(RuntimeError):
    """A notebook stopped. The message names the cell and its error."""


def check_choice(name: str, value: object, choices: Collection[str]) -> None:
    if not isinstance(value, str) or value not in choices:
        near = difflib.get_close_matches(str(value), choices, n=1)
        hint = f" Did you mean {near[0]!r}?" if near else ""
        raise DataError(f"Unknown {name} {value!r}.{hint} Choose from: {', '.join(choices)}.")


def _finite(value: object) -> float:
    """NaN for anything but a number that a float can hold."""
    try:
        return float(value) if isinstance(value, Real) and not isinstance(value, bool) else math.nan
    except OverflowError:
        return math.nan


def check_between(name: str, value: object, low: float = 0.0, high: float = math.inf) -> None:
    """Refuse anything but a number strictly between `low` and `high`."""
    if not low < _finite(value) < high:
        span = f"between {low:g} and {high:g}" if high < math.inf else f"above {low:g}"
        raise DataError(f"{name} must be a finite number{'' if low == -math.inf else ' ' + span}, not {value!r}.")


def check_whole(name: str, value: object, least: int = 1) -> None:
    if not (_finite(value) >= least and _finite(value) % 1 == 0):
        raise DataError(f"{name} must be a whole number, {least} or more, not {value!r}.")


def check_level(level: object) -> None:
    check_between("level (0.9 for 90%)", level, 0, 1)


def check_interval_method(method: object) -> None:
    check_choice("method", method, ("lr", "wald", "calibrated"))
