"""Numbers as people write them. Each column is handled as one text, so that a million cells take no Python loop."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from reliab_utils._statistics.data.life_data import Mask
from reliab_utils._statistics.errors import DataError
from reliab_utils._statistics.results import Floats

from .cells import MISSING, Cells, Column, Exact, Merged, as_cells, quoted
from .names import UNITS
from .questions import Question

LARGEST_ROUGH = 1e100  # larger numbers are no evidence of anything, and their sums overflow
OTHER_MARK = {".": ",", ",": "."}
MARK_NAMES = {".": "point", ",": "comma"}

# In these patterns D stands for the decimal mark and T for the other one.
# D is the decimal mark if it can't be grouping thousands, or if T must be.
PROOF_OF_D = r"D(?:\d{1,2}(?![\d.,])|\d{4}|\d+[eE])|(?:^[-+>]?0?|\d{4}|[T ']\d{3})D\d|T\d{3}T\d{3}"
NUMBER = r"[-+]?(?:(?:\d+|[1-9]\d{0,2}(?:[T ']\d{2,3})*[T ']\d{3})(?:D\d*)?|D\d+)(?:[eE][-+]?\d+)?"
WHOLE_LINE = rf"(?:> ?{NUMBER}|{NUMBER}(?: ?\+)?)$"


def _for_each_mark(template: str) -> dict[str, re.Pattern[str]]:
    patterns = {}
    for mark, other in OTHER_MARK.items():
        pattern = template.translate(str.maketrans({"D": re.escape(mark), "T": re.escape(other)}))
        patterns[mark] = re.compile(pattern, re.MULTILINE | re.ASCII)
    return patterns


PROOF = _for_each_mark(PROOF_OF_D)
VALID = _for_each_mark(WHOLE_LINE)
INVALID_LINE = _for_each_mark(rf"^(?!{WHOLE_LINE})")
# "s" is left out: after a time it means suspended as often as seconds.
SUFFIX = re.compile(rf"(?<=[0-9]) ?({'|'.join(UNITS.keys() - {'s', 'd'})})\.?(?= ?\+?$)", re.MULTILINE | re.IGNORECASE)
INFINITE = frozenset({"inf", "+inf", "infinity", "∞"})
RANGE = re.compile(r"[<≤]|(?!\d{4}-\d\d$)[0-9.,]+ ?(?:-|–|to) ?[0-9.,]+$")
SMALL_WHOLE = re.compile(r"^[1-9][0-9]{1,2}\+?$", re.MULTILINE)


class Numerals(NamedTuple):
    """A column read as numbers."""

    values: Floats  # NaN for no value
    open_ended: Mask  # written as 123+ or >123
    unit: str | None  # if the cells name one


def _joined(cells: Iterable[str]) -> str:
    text = "\n".join(cells)
    if text.isascii():
        return text
    return unicodedata.normalize("NFKC", text).replace("’", "'").replace("−", "-")


def _typed(cells: Cells, types: set[type]) -> str:
    """The cells that were typed as text, in which a point or a comma may mean either thing."""
    if Exact in types:
        return _joined(cell for cell in cells if type(cell) is not Exact)
    return _joined(cells)


def decimal_mark(columns: Sequence[Column], separator: str | None, count: Column | None = None) -> str:
    """The decimal mark that the cells prove. Where they prove none and it matters, ask."""
    texts = {column: _typed(column.cells, column.types) for column in columns}
    text = "\n".join(texts.values())
    present = [mark for mark in ".," if mark in text]
    if not present:
        return "."
    if proven := _proven_mark(columns, text, present):
        return proven
    if count and len(present) == 1 and re.search("[.,](?!000)[0-9]{3}", texts[count]):
        return OTHER_MARK[present[0]]  # a quantity is whole, so the mark in it groups thousands
    if present == ["."] and _printed_by_program(texts.values(), separator):
        return "."

    mark = present[-1]
    if not re.search(rf"[0-9]\{mark}[0-9]{{3}}", text):
        return "."
    place = _first_match(columns, re.compile(re.escape(mark)))
    raise Question(
        f"{place} is ambiguous: the {MARK_NAMES[mark]} may mark decimals or thousands.",
        {
            "it marks decimals": {"decimal": MARK_NAMES[mark]},
            "it marks thousands": {"decimal": MARK_NAMES[OTHER_MARK[mark]]},
        },
    )


def _proven_mark(columns: Sequence[Column], text: str, present: list[str]) -> str | None:
    proven = [mark for mark in present if PROOF[mark].search(text)]
    if not proven:  # 1,234,567 proves the point, though it holds none
        proven = [mark for mark in ".," if mark not in present and PROOF[mark].search(text)]
    if len(proven) > 1:
        point = _first_match(columns, PROOF["."])
        comma = _first_match(columns, PROOF[","])
        raise DataError(f"{point} has a decimal point, but {comma} has a decimal comma. Write all numbers one way.")
    return proven[0] if proven else None


def _printed_by_program(texts: Iterable[str], separator: str | None) -> bool:
    """Three decimals throughout is how programs print. 850 beside 1.234 is how people group thousands."""
    if separator in (",", ";"):
        return separator == ","
    return not any("." in text and SMALL_WHOLE.search(text) for text in texts)


def _first_match(columns: Sequence[Column], pattern: re.Pattern[str]) -> str:
    for column in columns:
        for cell, row in zip(column.cells, column.rows, strict=True):
            if type(cell) is not Exact and pattern.search(_joined([cell])):
                return f"{quoted(cell)} in row {row} of {column}"
    return "a number"


def read_numbers(column: Column, mark: str) -> Numerals:
    """Every cell as a number, or a refusal that names the first cell that is none."""
    if mark not in column.parsed:
        column.parsed[mark] = _read_numbers(column, mark)
    return column.parsed[mark]


def _read_numbers(column: Column, mark: str) -> Numerals:
    if Merged in column.types:
        merged = np.array([type(cell) is Merged for cell in column.cells])
        column.refuse(merged, "but is merged with the cell above, so that may be their sum. Give each row its own.")
    cells = _with_mark(column.cells, column.types, mark)
    values = np.full(len(cells), np.nan)
    given = column.filled
    text = _joined(cells[given])
    units: list[str] = []
    if _has_more_than(text, "+-.,eE") or "-\n" in text + "\n":
        wordy = {cell for cell in cells if not cell[-1:].isdigit()}
        values[column.holding(cell for cell in wordy if cell.casefold() in INFINITE)] = np.inf
        no_number = INFINITE | MISSING
        given = ~column.holding(cell for cell in wordy if cell.casefold() in no_number)
        text = _joined(cells[given])
        units = [UNITS[suffix.lower()] for suffix in SUFFIX.findall(text)]
        text = SUFFIX.sub("", text)

    try:
        values[given] = _floats(text, mark, int(given.sum()))
    except ValueError:
        _refuse_invalid(column, given, text, mark)
    if units and units.count(units[0]) < given.sum():
        raise DataError(f"{column} mixes units, or gives one in only some cells. Give all times in one unit.")
    column.refuse(given & np.isinf(values), "which is too large. Correct it.")

    open_ended = np.zeros(len(cells), dtype=bool)
    if "+" in text or ">" in text:
        open_ended[given] = [line[-1] == "+" or line[0] == ">" for line in text.split("\n")]
    return Numerals(values, open_ended, units[0] if units else None)


def _with_mark(cells: Cells, types: set[type], mark: str) -> Cells:
    """The cells, with those that were stored as numbers written as the typed ones are."""
    if mark == "," and Exact in types:
        return as_cells(cell.replace(".", ",") if type(cell) is Exact else cell for cell in cells)
    return cells


def _has_more_than(text: str, marks: str) -> bool:
    """Whether the text holds anything but digits, line ends and these marks."""
    return bool(text.encode().translate(None, f"0123456789\n{marks}".encode()))


def _floats(text: str, mark: str, count: int) -> Floats:
    """The number on each line, or a ValueError."""
    # Of digits and one mark alone, float() accepts just what is valid. Sparing the search keeps a million rows quick.
    if _has_more_than(text, mark) and INVALID_LINE[mark].search(text):
        raise ValueError("a line holds no number")
    return np.fromiter(map(float, _bare(text, mark).split()), dtype=float, count=count)


def _bare(text: str, mark: str) -> str:
    """Valid numbers as Python writes them."""
    closed = (text + "\n").replace("+\n", "\n")
    return closed.translate(str.maketrans(mark, ".", OTHER_MARK[mark] + " '>"))


def _refuse_invalid(column: Column, given: Mask, text: str, mark: str) -> None:
    bad = given.copy()
    bad[given] = [not VALID[mark].match(line) for line in text.split("\n")]
    if RANGE.match(column.cells[bad.argmax()]):
        remedy = "Give a range of ages in two columns, lower and upper."
    else:
        remedy = f"Correct it, or set the row aside with --skip-rows {column.first_row(bad)}."
    column.refuse(bad, f"which is not a number. {remedy}")


def rough_numbers(column: Column, mark: str = ".") -> Floats:
    """The numbers in a column's `spread` of rows, as evidence of what it holds. Any other cell is NaN.

    `mark` is the decimal mark unless the column proves another.
    """
    if ("rough", mark) not in column.parsed:
        column.parsed["rough", mark] = _rough_numbers(column.cells[column.spread], mark)
    return column.parsed["rough", mark]


def _rough_numbers(cells: Cells, mark: str) -> Floats:
    types = set(map(type, cells))
    if PROOF[OTHER_MARK[mark]].search(_typed(cells, types)):
        mark = OTHER_MARK[mark]
    lines = SUFFIX.sub("", _joined(_with_mark(cells, types, mark))).split("\n")
    number_of = {line: float(_bare(line, mark)) for line in set(lines) if VALID[mark].match(line)}
    numbers = np.array([number_of.get(line, np.nan) for line in lines])
    return np.where(np.abs(numbers) < LARGEST_ROUGH, numbers, np.nan)


def numbers_given(column: Column, mark: str = ".") -> Floats:
    """As `rough_numbers`, without the cells that hold none."""
    numbers = rough_numbers(column, mark)
    return numbers[~np.isnan(numbers)]


def all_whole(numbers: Floats) -> bool:
    """Whether there are some numbers, and each could be a count."""
    return bool(numbers.size and (numbers >= 0).all() and (numbers % 1 == 0).all())
