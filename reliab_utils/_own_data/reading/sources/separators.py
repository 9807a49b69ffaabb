"""What parts the columns of a text file: a tab, a semicolon, a bar, a comma, spaces, or nothing."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterator
from typing import NamedTuple

from reliab_utils._own_data.reading.cells import holds_data
from reliab_utils._own_data.reading.names import known, understand

ONE_NUMBER = re.compile(r">?\s*(\d+|\d{1,3}([,. \xa0\u202f']\d{3})+)([.,]\d+)?\s*\+?")
# A quoted phrase, or a word with any unit in brackets or plus that follows it.
SPACED_CELL = re.compile(r'"([^"]*)"|(\S+(?: [(\[][^()\[\]]{0,40}[)\]]| \+(?!\S))?)')
GLIMPSE = 50_000  # characters that show the separator
MOST_LINES = 200
COMMA_WEIGHT = 0.6  # a comma also turns up in titles and numbers, so it needs a clear lead


class Support(NamedTuple):
    """What speaks for a separator. Names outrank lines."""

    names: int  # of columns that the reader knows, in the best header that it gives
    lines: float  # that it splits


def first_lines(text: str) -> list[str]:
    """The first lines that hold something."""
    return [line for line in text[:GLIMPSE].split("\n")[:MOST_LINES] if line.strip()]


def spaced_cells(line: str) -> list[str]:
    return [phrase or word for phrase, word in SPACED_CELL.findall(line.removeprefix("# "))]


def split_rows(text: str, separator: str, strict: bool = False) -> Iterator[list[str]]:
    if separator == " ":
        return map(spaced_cells, io.StringIO(text))
    if strict:  # spaces after a closing quote are harmless, but the strict parser stops at them
        text = re.sub(f'" +(?=[{separator}\n]|$)', '"', text)
    unit_separator = "\x1f"  # never in visible text, so that it leaves one column
    return csv.reader(io.StringIO(text), delimiter=separator or unit_separator, skipinitialspace=True, strict=strict)


def find_separator(text: str, decimal_given: bool) -> str:
    if declared := re.match(r'"?sep=([,;|\t])', text):
        return declared[1]
    lines = first_lines(text)
    of_numbers = _in_list_of_numbers(lines, decimal_given)
    if of_numbers is not None:
        return of_numbers

    supports = {mark: _support(lines, mark) for mark in "\t;|,"}
    best = max(supports, key=supports.__getitem__)
    support = supports[best]
    numeric = [line for line in lines if holds_data(re.split(r"[\s,;|]+", line))]
    spaced = sum(map(_has_spaced_columns, numeric))
    in_most_rows = 2 * sum(best in line for line in numeric) >= len(numeric)
    if support.lines and (support.names > 1 or in_most_rows):
        all_spaced = bool(numeric) and spaced == len(numeric)
        between_digits = not any(re.search(r"\D,|,\D", line) for line in numeric)
        decimal_commas = best == "," and not support.names and all_spaced and between_digits
        return " " if decimal_commas else best
    if 2 * spaced > len(numeric):
        return " "
    return best if support.names else ""


def _support(lines: list[str], mark: str) -> Support:
    rows = [row for row in split_rows("\n".join(lines), mark) if len(row) > 1]
    names = max((sum(map(known, row)) for row in rows if not holds_data(row)), default=0)
    return Support(names, len(rows) * (COMMA_WEIGHT if mark == "," else 1))


def _has_spaced_columns(line: str) -> bool:
    """Whether a line has several words, and isn't just "120 hours"."""
    cells = spaced_cells(line)
    return len(cells) > 1 and not understand(cells[1]).unit


def _in_list_of_numbers(lines: list[str], decimal_given: bool) -> str | None:
    """The separator if each line of data could be one number, such as 1 500 or 12,5. Otherwise None."""
    bare = [line.strip(' "') for line in lines]
    first = next((index for index, line in enumerate(bare) if ONE_NUMBER.fullmatch(line)), len(lines))
    numbers = [line for line in bare[first:] if re.match(r'[ ">]*\d', line)]
    header = lines[first - 1] if first else ""
    if not numbers or not all(map(ONE_NUMBER.fullmatch, numbers)) or set(header) & set("\t;|"):
        return None
    if any(re.search(r"\d \d", line) for line in numbers):
        return "" if understand(header).kind in ("time", "failures") else " "
    with_comma = sum("," in line for line in numbers)
    if "," in header:
        return "," if with_comma else ""
    # Under no header, 12,5 in every row may as well be two columns.
    return "" if header or decimal_given or with_comma < len(numbers) else None
