"""Numbers as people write them. Each column is handled as one text, so that a million cells take no Python loop."""

import re
import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .._data import Mask
from .._errors import DataError
from .._results import Floats
from .cells import MISSING, Cells, Column, Exact, Merged, Question, among, quoted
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


class Numbers(NamedTuple):
    values: Floats  # NaN where the cell is empty or says that it is
    plus: Mask  # written 123+ or >123
    unit: str | None


def _joined(cells: Cells) -> str:
    text = "\n".join(cells)
    return text if text.isascii() else unicodedata.normalize("NFKC", text).replace("’", "'").replace("−", "-")


def _has_more_than(text: str, marks: str) -> bool:
    """Whether the text holds anything but digits, line ends and these marks."""
    return bool(text.encode().translate(None, f"0123456789\n{marks}".encode()))


def decimal_mark(columns: Sequence[Column], separator: str | None, count: Column | None) -> str:
    """The decimal mark that the cells prove. Where they prove none and it matters, ask."""
    texts = {column: _joined(column.only(column.typed).cells) for column in columns}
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
        beside_whole = any(
            "." in part and re.search(r"^[1-9][0-9]{1,2}\+?$", part, re.MULTILINE) for part in texts.values()
        )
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
        if type(cell) is not Exact and pattern.search(_joined(np.array([cell], dtype=object)))
    )


def read_numbers(column: Column, decimal: str) -> Numbers:
    if decimal not in column.parsed:  # a question tries several readings of the same column
        column.parsed[decimal] = _read_numbers(column, decimal)
    return column.parsed[decimal]


def _read_numbers(column: Column, decimal: str) -> Numbers:
    cells, size = column.cells, len(column.cells)
    if Merged in column.types:
        merged = np.array([type(cell) is Merged for cell in cells])
        column.refuse(merged, "is merged with the cell above, so {cell} may be their sum. Give each row its own.")
    values, plus = np.full(size, np.nan), np.zeros(size, dtype=bool)
    left = column.filled.copy()
    whole = "\n".join(cells) + "\n"
    wordy = _has_more_than(whole, "+-.,eE") or "-\n" in whole
    if wordy:
        short = {cell for cell in cells if len(cell) < 9 and not cell[-1:].isdigit()}
        infinite = among(cells, (cell for cell in short if cell.casefold() in INFINITE))
        values[infinite] = np.inf
        left &= ~infinite & ~among(cells, (cell for cell in short if cell.casefold() in MISSING))
    typed, units = column.typed, set()
    for rows, mark in ((left & typed, decimal), (left & ~typed, ".")):
        if not rows.any():
            continue
        text = _joined(cells[rows])
        if wordy and (suffixes := SUFFIX.findall(text)):
            units |= {UNITS[suffix.lower()] for suffix in suffixes}
            if len(units) > 1 or len(suffixes) < left.sum():
                raise DataError(f"{column} mixes units, or gives one in only some cells. Give all times in one unit.")
            text = SUFFIX.sub("", text)
        values[rows], plus[rows] = _parse(text, mark, column.only(rows))
    return Numbers(values, plus, units.pop() if units else None)


def _parse(text: str, mark: str, column: Column) -> tuple[Floats, Mask]:
    other = "," if mark == "." else "."
    plus = np.zeros(len(column.cells), dtype=bool)
    valid = VALID[mark]
    problem = "holds {cell}, which is not a number. Correct it, or set the row aside with --skip-rows {row}."
    # Of digits and one mark alone, float() accepts just what is valid, and is much quicker to say so.
    doubtful = _has_more_than(text, mark) and re.search(rf"^(?!{valid.pattern})", text, valid.flags)
    if not doubtful:
        if "+" in text or ">" in text:
            plus = np.array([line[-1] == "+" or line[0] == ">" for line in text.split("\n")])
        bare = (text + "\n").replace("+\n", "\n").translate(str.maketrans(mark, ".", other + " '>"))
        try:
            values = np.fromiter(map(float, bare.split()), dtype=float, count=len(plus))
        except ValueError:
            pass
        else:
            column.refuse(np.isinf(values), "holds {cell}, which is too large. Correct it.")
            return values, plus
    bad = np.array([not valid.match(line) for line in text.split("\n")])
    if re.match(r"[<≤]|(?!\d{4}-\d\d$)[0-9.,]+ ?(?:-|–|to) ?[0-9.,]+$", column.cells[bad.argmax()]):
        problem = "holds {cell}, which is not a number. Give a range of ages in two columns, lower and upper."
    column.refuse(bad, problem)
    raise AssertionError("a cell that float() refuses matched the pattern of a number")
