"""Numbers as people write them. Each column is handled as one text, so that a million cells take no Python loop."""

import contextlib
import re
import unicodedata
from collections.abc import Iterable, Sequence

import numpy as np

from reliab_utils._statistics.data.life_data import Mask
from reliab_utils._statistics.errors import DataError
from reliab_utils._statistics.results import Floats

from .cells import MISSING, Column, Exact, Merged, Question, as_cells, quoted
from .names import UNITS

# In these patterns D stands for the decimal mark and T for the other one.
# D is the decimal mark if it can't be grouping thousands, or if T must be.
PROOF_OF_D = r"D(?:\d{1,2}(?![\d.,])|\d{4}|\d+[eE])|(?:^[-+>]?0?|\d{4}|[T ']\d{3})D\d|T\d{3}T\d{3}"
NUMBER = r"[-+]?(?:(?:\d+|[1-9]\d{0,2}(?:[T ']\d{2,3})*[T ']\d{3})(?:D\d*)?|D\d+)(?:[eE][-+]?\d+)?"


def _pattern(template: str, mark: str) -> re.Pattern[str]:
    marks = {"D": re.escape(mark), "T": re.escape("," if mark == "." else ".")}
    return re.compile(template.translate(str.maketrans(marks)), re.MULTILINE | re.ASCII)


PROOF = {mark: _pattern(PROOF_OF_D, mark) for mark in ".,"}
VALID = {mark: _pattern(rf"(?:> ?{NUMBER}|{NUMBER}(?: ?\+)?)$", mark) for mark in ".,"}
# "s" is left out: after a time it means suspended as often as seconds.
SUFFIX = re.compile(rf"(?<=[0-9]) ?({'|'.join(UNITS.keys() - {'s', 'd'})})\.?(?= ?\+?$)", re.MULTILINE | re.IGNORECASE)
INFINITE = frozenset({"inf", "+inf", "infinity", "∞"})
RANGE = re.compile(r"[<≤]|(?!\d{4}-\d\d$)[0-9.,]+ ?(?:-|–|to) ?[0-9.,]+$")
Numbers = tuple[Floats, Mask, str | None]  # NaN for no value; which are written 123+ or >123; the unit in the cells


def _joined(cells: Iterable[str]) -> str:
    text = "\n".join(cells)
    return text if text.isascii() else unicodedata.normalize("NFKC", text).replace("’", "'").replace("−", "-")


def _has_more_than(text: str, marks: str) -> bool:
    """Whether the text holds anything but digits, line ends and these marks."""
    return bool(text.encode().translate(None, f"0123456789\n{marks}".encode()))


def decimal_mark(columns: Sequence[Column], separator: str | None, count: Column | None) -> str:
    """The decimal mark that the cells prove. Where they prove none and it matters, ask."""
    texts = {column: _joined(column.typed) for column in columns}
    text = "\n".join(texts.values())
    present = [mark for mark in ".," if mark in text]
    proven = [mark for mark in present if PROOF[mark].search(text)]
    proven = proven or [mark for mark in ".," if present and PROOF[mark].search(text)]
    if len(proven) > 1:
        places = [_first(columns, PROOF[mark]) for mark in proven]
        raise DataError(
            f"{places[0]} has a decimal point, but {places[1]} has a decimal comma. Write all numbers one way."
        )
    if proven or not present:
        return proven[0] if proven else "."
    if count and len(present) == 1 and re.search("[.,](?!000)[0-9]{3}", texts[count]):  # a quantity is whole
        return "." if present == [","] else ","
    if present == ["."]:
        # Three decimals throughout is how programs print. 850 beside 1.234 is how people group thousands.
        beside_whole = any("." in part and re.search(r"(?m)^[1-9][0-9]{1,2}\+?$", part) for part in texts.values())
        if separator == "," or (separator != ";" and not beside_whole):
            return "."
    mark, name, other = (",", "comma", "point") if "," in present else (".", "point", "comma")
    if not re.search(rf"[0-9]\{mark}[0-9]{{3}}", text):
        return "."
    raise Question(
        f"{_first(columns, re.compile(re.escape(mark)))} is ambiguous: the {name} may mark decimals or thousands.",
        {"it marks decimals": {"decimal": name}, "it marks thousands": {"decimal": other}},
    )


def _first(columns: Sequence[Column], pattern: re.Pattern[str]) -> str:
    return next(
        f"{quoted(cell)} in row {row} of {column}"
        for column in columns
        for cell, row in zip(column.cells, column.rows, strict=True)
        if type(cell) is not Exact and pattern.search(_joined([cell]))
    )


def read_numbers(column: Column, decimal: str) -> Numbers:
    if decimal not in column.parsed:  # a question tries several readings of the same column
        column.parsed[decimal] = _read_numbers(column, decimal)
    return column.parsed[decimal]


def _read_numbers(column: Column, mark: str) -> Numbers:
    cells, given, other = column.cells, column.filled, "," if mark == "." else "."
    if Merged in column.types:
        merged = np.array([type(cell) is Merged for cell in cells])
        column.refuse(merged, "is merged with the cell above, so {cell} may be their sum. Give each row its own.")
    if mark == "," and Exact in column.types:
        cells = as_cells(cell.replace(".", ",") if type(cell) is Exact else cell for cell in cells)
    values, plus, text = np.full(len(cells), np.nan), np.zeros(len(cells), dtype=bool), _joined(cells[given])
    units: list[str] = []
    if _has_more_than(text, "+-.,eE") or "-\n" in text + "\n":
        short = {cell for cell in cells if len(cell) < 9 and not cell[-1:].isdigit()}
        values[column.holding(cell for cell in short if cell.casefold() in INFINITE)] = np.inf
        given = ~column.holding(cell for cell in short if cell.casefold() in INFINITE | MISSING)
        text = _joined(cells[given])
        units = [UNITS[suffix.lower()] for suffix in SUFFIX.findall(text)]
        text = SUFFIX.sub("", text) if units else text
    # Of digits and one mark alone, float() accepts just what is valid, and is much quicker to say so.
    if not (_has_more_than(text, mark) and re.search(rf"^(?!{VALID[mark].pattern})", text, VALID[mark].flags)):
        with contextlib.suppress(ValueError):
            bare = (text + "\n").replace("+\n", "\n").translate(str.maketrans(mark, ".", other + " '>"))
            values[given] = np.fromiter(map(float, bare.split()), dtype=float, count=given.sum())
    bad = given & np.isnan(values)
    if bad.any():
        bad[given] = [not VALID[mark].match(line) for line in text.split("\n")]
        remedy = "Correct it, or set the row aside with --skip-rows {row}."
        remedy = "Give a range of ages in two columns, lower and upper." if RANGE.match(cells[bad][0]) else remedy
        column.refuse(bad, f"holds {{cell}}, which is not a number. {remedy}")
    if units and units.count(units[0]) < given.sum():
        raise DataError(f"{column} mixes units, or gives one in only some cells. Give all times in one unit.")
    column.refuse(given & np.isinf(values), "holds {cell}, which is too large. Correct it.")
    if "+" in text or ">" in text:
        plus[given] = [line[-1] == "+" or line[0] == ">" for line in text.split("\n")]
    return values, plus, units.pop() if units else None
