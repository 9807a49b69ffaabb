"""What all results share: they can't be changed, and they show themselves as a table."""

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
Key = TypeVar("Key")
Value = TypeVar("Value")

# Without these classes Jupyter typesets whatever stands between two dollar signs.
NO_MATH = "tex2jax_ignore mathjax_ignore"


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
    array.flags.writeable = False
    return array


def number(value: float, digits: int = 3) -> str:
    """A number as a reader wants it: `digits` significant digits or all the whole ones, thousands marked."""
    if isinstance(value, Integral):
        text = f"{value:,}"
    elif math.isnan(value):
        return "none"
    elif math.isinf(value):
        text = "∞" if value > 0 else "-∞"
    elif isinstance(value, Fixed):
        text = f"{value:,.2f}"
    elif value == 0:
        text = "0"
    elif 1e-4 <= abs(value) < 1e7:
        mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
        places = max(digits - 1 - int(exponent), 0)
        if abs(value) < 1 and exponent == "+00":  # a reliability of 0.9999 must not read as certainty
            places = min(1 - math.floor(math.log10(1 - abs(value))), 15)
        text = f"{value:,.{places}f}"
    else:
        mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
        text = f"{mantissa}×{power_of_ten(int(exponent))}"
    return text.replace("-", "−")


def power_of_ten(exponent: int) -> str:
    return "10" + str(exponent).translate(str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"))


def cell_text(value: object, digits: int = 4) -> str:
    """One cell of a table. A pair of numbers is an interval."""
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if isinstance(value, Real):
        return number(value, digits)  # type: ignore[arg-type]
    if isinstance(value, tuple) and len(value) == 2:
        return " to ".join(cell_text(end, digits) for end in value)
    return "" if value is None else str(value)


def html_table(caption: str, header: Sequence[object], rows: Iterable[Sequence[object]], digits: int = 4) -> str:
    """A table in which all text stays text. Columns that hold numbers are set to the right."""
    rows = list(rows)
    numeric = [any(isinstance(row[i], Real | tuple) for row in rows) for i in range(len(header))]

    def line(tag: str, values: Sequence[object]) -> str:
        classes = (' class="num"' if right else "" for right in numeric)
        texts = (html.escape(cell_text(value, digits)) for value in values)
        return "<tr>" + "".join(f"<{tag}{c}>{text}</{tag}>" for c, text in zip(classes, texts, strict=True)) + "</tr>"

    body = "\n".join(line("td", row) for row in rows)
    return (
        f'<div class="table {NO_MATH}"><p class="caption">{html.escape(caption)}</p><div class="scroll">'
        f"<table><thead>{line('th', header)}</thead><tbody>\n{body}\n</tbody></table></div></div>"
    )


Table = tuple[str, Sequence[str], Sequence[Sequence[object]]]


class Tabular:
    """Gives a result its plain and its Jupyter form, from one caption, header and list of rows."""

    def _table(self) -> Table:
        raise NotImplementedError

    def _repr_html_(self) -> str:
        return html_table(*self._table(), digits=5)

    def __repr__(self) -> str:
        caption, header, rows = self._table()
        lines = [list(header), *([cell_text(value, 5) for value in row] for row in rows)]
        widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
        return "\n".join([caption, *("  ".join(map(str.ljust, line, widths)).rstrip() for line in lines)])
