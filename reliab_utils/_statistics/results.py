"""What all results share: they can't be changed, and they show themselves as a table."""

from __future__ import annotations

import html
import math
from collections.abc import Iterable, Sequence
from numbers import Integral, Real
from typing import Any, NoReturn, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Whole = NDArray[np.int64]
Numbers = Floats | float  # what a formula takes: its arguments broadcast against each other
# A number or an array of them, as the arguments decide. A union would make every caller say which it got.
Values: TypeAlias = Any
Table = tuple[str, Sequence[str], Sequence[Sequence[object]]]  # a caption, a header and the rows
Key = TypeVar("Key")
Value = TypeVar("Value")

# Without these classes Jupyter typesets whatever stands between two dollar signs.
NO_MATH = "tex2jax_ignore mathjax_ignore"
# Outside this range a number has too many zeros to count at a glance, and is written with a power of ten.
SMALLEST_IN_FULL = 1e-4
LARGEST_IN_FULL = 1e7
MOST_DECIMALS = 15  # a float holds no more
TABLE_DIGITS = 5


class FrozenDict(dict[Key, Value]):
    """A read-only dict that, unlike a mapping proxy, can be pickled and written as JSON."""

    def _refuse(self, *args: object, **kwargs: object) -> NoReturn:
        raise TypeError("A result can't be changed. Make a copy with dict(...) and change that.")

    __setitem__ = __delitem__ = __ior__ = clear = pop = popitem = setdefault = update = _refuse

    def __reduce__(self) -> tuple[type, tuple[dict[Key, Value]]]:
        return type(self), (dict(self),)


class Fixed(float):
    """A number shown to two decimals, as suits a log-likelihood, of which only differences matter."""


def frozen(array: NDArray[Any]) -> NDArray[Any]:
    """The same array, made read-only."""
    array.flags.writeable = False
    return array


def number(value: float, digits: int = 3) -> str:
    """A number as a reader wants it, with its thousands marked.

    Parameters
    ----------
    value : float
        The number. NaN is written as "none".
    digits : int
        How many significant digits to show. Digits before the decimal point are never rounded away.

    Returns
    -------
    str
        The number in full, or with a power of ten if it is very large or very small.

    Examples
    --------
    >>> print(ru.report.number(0.58060), ru.report.number(1142537.2), ru.report.number(0.99991))
    0.581 1,142,537 0.999910
    """
    if isinstance(value, Integral):
        text = f"{value:,}"
    elif math.isnan(value):
        text = "none"
    elif math.isinf(value):
        text = "∞" if value > 0 else "-∞"
    elif isinstance(value, Fixed):
        text = f"{value:,.2f}"
    elif value == 0:
        text = "0"
    else:
        text = _to_significant_digits(value, digits)
    return text.replace("-", "−")


def _to_significant_digits(value: float, digits: int) -> str:
    mantissa, power = f"{value:.{digits - 1}e}".split("e")
    exponent = int(power)
    if not SMALLEST_IN_FULL <= abs(value) < LARGEST_IN_FULL:
        return f"{mantissa}×{power_of_ten(exponent)}"
    decimals = max(digits - 1 - exponent, 0)
    rounds_up_to_one = abs(value) < 1 and exponent == 0
    if rounds_up_to_one:  # a reliability of 0.9999 must not read as certainty
        shortfall = 1 - abs(value)
        decimals = min(1 - math.floor(math.log10(shortfall)), MOST_DECIMALS)
    return f"{value:,.{decimals}f}"


def power_of_ten(exponent: int) -> str:
    return "10" + str(exponent).translate(str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"))


def cell_text(value: object, digits: int = 4) -> str:
    """One cell of a table. A pair of numbers is an interval."""
    if value is None:
        return ""
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if isinstance(value, Real):
        return number(value, digits)  # type: ignore[arg-type]
    if isinstance(value, tuple) and len(value) == 2:
        return " to ".join(cell_text(end, digits) for end in value)
    return str(value)


def html_table(caption: str, header: Sequence[object], rows: Iterable[Sequence[object]], digits: int = 4) -> str:
    """A table in which all text stays text. Columns that hold numbers are set to the right."""
    rows = list(rows)
    classes = []
    for column in range(len(header)):
        holds_numbers = any(isinstance(row[column], Real | tuple) for row in rows)
        classes.append(' class="num"' if holds_numbers else "")

    def line(tag: str, values: Sequence[object]) -> str:
        cells = ""
        for css_class, value in zip(classes, values, strict=True):
            cells += f"<{tag}{css_class}>{html.escape(cell_text(value, digits))}</{tag}>"
        return f"<tr>{cells}</tr>"

    body = "\n".join(line("td", row) for row in rows)
    return (
        f'<div class="table {NO_MATH}"><p class="caption">{html.escape(caption)}</p><div class="scroll">'
        f"<table><thead>{line('th', header)}</thead><tbody>\n{body}\n</tbody></table></div></div>"
    )


def text_table(caption: str, header: Sequence[str], rows: Iterable[Sequence[object]], digits: int = 4) -> str:
    """The same table for a terminal, each column as wide as its widest cell."""
    grid = [list(header)]
    for row in rows:
        grid.append([cell_text(value, digits) for value in row])
    widths = [max(map(len, column)) for column in zip(*grid, strict=True)]
    lines = [caption]
    for cells in grid:
        padded = map(str.ljust, cells, widths)
        lines.append("  ".join(padded).rstrip())
    return "\n".join(lines)


class Tabular:
    """Gives a result its plain and its Jupyter form. A subclass supplies `_table`."""

    def _table(self) -> Table:
        raise NotImplementedError

    def _repr_html_(self) -> str:
        return html_table(*self._table(), digits=TABLE_DIGITS)

    def __repr__(self) -> str:
        return text_table(*self._table(), digits=TABLE_DIGITS)
