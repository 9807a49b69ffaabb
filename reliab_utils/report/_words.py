"""Computed values as parts of a sentence."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterable

from reliab_utils._publishing.changes import literal
from reliab_utils._statistics.errors import DataError
from reliab_utils._statistics.results import number

MOST_DIGITS = 12
ROUND_PERCENTAGE = re.compile(r"\d{1,3}(\.\d)?|99\.\d{1,3}|0\.0*\d")  # such as 90, 97.5, 99.99 or 0.01


def text(value: object) -> str:
    """Make a user's text safe for `say` and `Report.finish`, whatever characters it holds.

    Parameters
    ----------
    value : object
        Text, or anything that can be printed.

    Returns
    -------
    str
        Markdown that shows it exactly as typed.

    Examples
    --------
    >>> ru.report.text("a*b")
    '<code>a&#42;b</code>'
    """
    return literal(value)


def percent(fraction: float, digits: int = 2) -> str:
    """A fraction as a percentage. One that is short of 1 is never shown as 100%.

    Parameters
    ----------
    fraction : float
        The fraction, such as 0.9.
    digits : int, default 2
        Significant digits. A round figure, such as a level of 97.5%, keeps all of its own.

    Returns
    -------
    str
        The percentage, with its sign.

    Examples
    --------
    >>> [ru.report.percent(fraction) for fraction in (0.1234, 0.975, 0.999612)]
    ['12%', '97.5%', '99.96%']
    """
    value = 100 * fraction
    exact = f"{value:.10g}"
    if ROUND_PERCENTAGE.fullmatch(exact):
        return f"{exact}%"
    while value < 100 and float(f"{value:.{digits}g}") >= 100 and digits < MOST_DIGITS:
        digits += 1
    return f"{number(value, digits)}%"


def span(values: Iterable[float], spell: Callable[[float], str] = number) -> str:
    """The least and the greatest of some values, as a range.

    Parameters
    ----------
    values : iterable of float
        One value or more, such as the ends of an interval.
    spell : callable, default `number`
        Turns each end into text.

    Returns
    -------
    str
        Such as "1.20 to 3.90"; one number if both ends read the same; "at least 1.20" if there is no upper end.

    Examples
    --------
    >>> ru.report.span([0.25, 0.1, 0.4], ru.report.percent)
    '10% to 40%'
    """
    ordered = sorted(values)
    if not ordered:
        raise DataError("span needs at least one value.")
    low = spell(ordered[0])
    if ordered[0] < ordered[-1] == math.inf:
        return f"at least {low}"
    high = spell(ordered[-1])
    return low if low == high else f"{low} to {high}"


def rate(hits: int, trials: int, level: float = 0.9) -> str:
    """A simulated rate, with its count and Wilson's confidence interval.

    Parameters
    ----------
    hits : int
        How many times the event happened.
    trials : int
        How many times it could have.
    level : float, default 0.9
        The interval's confidence.

    Returns
    -------
    str
        The count and the interval.

    Examples
    --------
    >>> ru.report.rate(3, 40)
    '3 of 40 (90% interval: 3.0% to 17%)'
    """
    from statsmodels.stats.proportion import proportion_confint

    ends = proportion_confint(hits, trials, 1 - level, method="wilson")
    ends = [round(end, MOST_DIGITS) for end in ends]  # with no hits, rounding error would stand in for 0
    return f"{hits:,} of {trials:,} ({percent(level)} interval: {span(ends, percent)})"
