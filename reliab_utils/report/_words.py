"""Computed values as parts of a sentence."""

import math
import re
from collections.abc import Callable, Iterable
from typing import ParamSpec, TypeVar

from reliab_utils._statistics.errors import DataError, NoEstimateError
from reliab_utils._statistics.results import number

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")


def text(value: object) -> str:
    """Markdown that shows `value` exactly as typed, whatever characters it holds."""
    entities = "".join(c if c.isalnum() or c == " " else f"&#{ord(c)};" for c in " ".join(str(value).split()))
    return f"<code>{entities}</code>"  # Jupyter typesets no mathematics inside <code>


def percent(fraction: float, digits: int = 2) -> str:
    """0.9 as "90%". A fraction short of 1 is never shown as 100%."""
    value = 100 * fraction
    while value < 100 and float(f"{value:.{digits}g}") >= 100 and digits < 12:
        digits += 1
    exact = f"{value:.10g}"
    short = re.fullmatch(r"\d{1,3}(\.\d)?|99\.\d{1,3}|0\.0*\d", exact)  # a round figure, such as a level of 97.5%
    return f"{exact if short else number(value, digits)}%"


def span(values: Iterable[float], spell: Callable[[float], str] = number) -> str:
    """The least and greatest of the values, as "1.2 to 3.9" or "at least 1.2"."""
    low, *_, high = sorted(2 * list(values))
    if high == math.inf and low < high:
        return f"at least {spell(low)}"
    return " to ".join(dict.fromkeys([spell(low), spell(high)]))


def rate(hits: int, trials: int, level: float = 0.9) -> str:
    """A simulated rate with its count and Wilson's interval, as "3 of 40 (90% interval: 3.0% to 17%)"."""
    from statsmodels.stats.proportion import proportion_confint

    ends = proportion_confint(hits, trials, 1 - level, method="wilson")
    return f"{hits:,} of {trials:,} ({percent(level)} interval: {span([round(end, 12) for end in ends], percent)})"


def attempt(
    method: Callable[Arguments, Result], /, *arguments: Arguments.args, **keywords: Arguments.kwargs
) -> tuple[Result | None, str]:
    """The result and no reason, or no result and the reason why these data give none."""
    try:
        return method(*arguments, **keywords), ""
    except (NoEstimateError, DataError) as error:
        return None, str(error)
