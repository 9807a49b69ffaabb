"""A figure that a report advises, held to one rule: a lower bound at a stated level, rounded down."""

from __future__ import annotations

import math
import shlex
from decimal import ROUND_FLOOR, Decimal

from reliab_utils._statistics.errors import DataError

DIGITS = 2  # more would claim a precision that a few failures don't give


def rounded_down(bound: float | None) -> float | None:
    """The bound to two significant digits, or None if it says nothing."""
    if bound is None or bound == 0:
        return None
    if not 0 < bound < math.inf:
        raise DataError(f"A signed figure needs a positive, finite bound, or None, not {bound!r}.")
    exact = Decimal(repr(float(bound)))
    place = Decimal(1).scaleb(exact.adjusted() - DIGITS + 1)
    value = float(exact.quantize(place, ROUND_FLOOR))
    return int(value) if value.is_integer() else value


def fit_command(records: str, options: str, level: float, require: str, value: float) -> str:
    """The command that judges the figure as a requirement."""
    requirement = f"{require}={value:.12g}"
    return shlex.join(
        ["reliab", "fit", records, *shlex.split(options), "--level", f"{level:.12g}", "--require", requirement]
    )
