"""From the bytes of a text file to rows."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import chain, count, islice

import charset_normalizer

from reliab_utils._own_data.reading.cells import visible
from reliab_utils._own_data.reading.options import SEPARATORS, Options
from reliab_utils._statistics.errors import DataError

from .header import Header, as_searched, filled_cells, find_header, holds_values, usual_width
from .sheet import CHUNK, TOP_ROWS, Row, Sheet, check_size

ENCODINGS = ["utf_8", "cp1252"]
WIDE_ENCODINGS = ["utf_16", "utf_16_le", "utf_16_be", "utf_32"]  # which write a digit with a zero byte
DELIMITERS = "\t;|,"  # the likeliest first
ENCLOSED = re.compile(r'"[^"\n]*"|\([^()\n]*\)|\[[^\[\]\n]*\]')


def read_text(content: bytes, options: Options) -> Sheet:
    height = content.count(b"\n") + 1
    if b"\r" in content:  # alone, it ends a line too; in UTF-16, zero bytes part it from the line feed
        height += content.count(b"\r") - content.count(b"\r\n") - content.count(b"\r\0\n")
    check_size(height - 1)
    encoding = options["encoding"] or _encoding(content)
    lines = _lines(content, encoding)
    top = list(islice(lines, TOP_ROWS))
    if "".join(top).lstrip("\ufeff \r\n").lower().startswith(("<html", "<!doctype", "<table", "<?xml")):
        raise DataError("it is a web page or XML. Open it in a spreadsheet, and save it as xlsx or CSV.")

    separators = _separators(top, options) if options["separator"] is None else [options["separator"]]
    separator, header, width = _with_best_header(top, separators, options)
    name = next(name for name, mark in SEPARATORS.items() if mark == separator)
    parted = f"its columns parted by {name}s" if separator else "one column"
    rows = _rows(chain(top, lines), separator, width, titles=header.end)
    return Sheet(rows, height, f"text in {encoding.replace('_', '-')}, with {parted}", separator)


def _encoding(content: bytes) -> str:
    usual = WIDE_ENCODINGS if content.count(0, 0, 1000) > len(content[:1000]) / 10 else ENCODINGS
    matches = charset_normalizer.from_bytes(content, cp_isolation=usual, threshold=1)
    best = min(matches, key=lambda match: match.encoding != "utf_8", default=None)  # no text is UTF-8 by chance
    if best is None:
        raise DataError("it is not text in a usual encoding. Name the encoding with --encoding, or save it as UTF-8.")
    return best.encoding


def _lines(content: bytes, encoding: str) -> Iterator[str]:
    try:
        content.decode(encoding)  # so that no later line can fail
        lines = io.TextIOWrapper(io.BytesIO(content), encoding)
        return chain([lines.readline().removeprefix("\ufeff")], lines)
    except LookupError:
        raise DataError(f"{encoding!r} is not an encoding. Give --encoding a name such as cp1251.") from None
    except UnicodeError:
        raise DataError(f"it is not text in {encoding}. Name its encoding with --encoding.") from None


def _separators(top: list[str], options: Options) -> list[str]:
    """Those that could part these lines: none, each delimiter outside quotation marks and brackets, and spaces."""
    bare = ENCLOSED.sub("", "".join(top))
    if options["decimal"] == ",":
        bare = re.sub(r"(?<=\d),(?=\d)", "", bare)
    return ["", *(delimiter for delimiter in DELIMITERS if delimiter in bare), " "]


def _with_best_header(top: list[str], separators: list[str], options: Options) -> tuple[str, Header, int]:
    """Of the separators that leave rows of data, the one with the best header; that header; and the table's width."""
    found = {}
    data_rows = {}
    for separator in separators:
        rows = as_searched(_rows(iter(top), separator, 0, len(top)), options)
        width = usual_width(rows)
        if separator == " ":
            rows = as_searched(_spaced_rows(top, width), options)
        found[separator] = separator, find_header(rows, options, separator == " "), width
        data_rows[separator] = sum(holds_values(row) and len(filled_cells(row)) <= width + 1 for row in rows)

    likely = [separator for separator in separators if 2 * data_rows[separator] >= max(data_rows.values())]
    if "" in likely and data_rows[""]:  # then spaces group thousands, or come before a unit
        likely = [separator for separator in likely if separator != " "]
    best = max(likely, key=lambda each: (found[each][1].rank, each != " ", len(found[each][1].names), found[each][2]))
    return found[best]


def _rows(lines: Iterator[str], separator: str, width: int, titles: int) -> Iterator[Row]:
    """Below the first rows, which may be `titles`, a quotation mark must close where its cell ends."""
    if separator == " ":
        return _spaced_rows(lines, width)
    reader = partial(csv.reader, lines, delimiter=separator or "\x1f", skipinitialspace=True)
    return chain.from_iterable(_counted_chunks(chain(islice(reader(), titles), reader(strict=True))))


def _counted_chunks(rows: Iterator[Row]) -> Iterator[list[Row]]:
    """To name the row of a fault, they are counted, and by the chunk since that is quicker."""
    for before in count(0, CHUNK):
        chunk: list[Row] = []
        try:
            chunk.extend(islice(rows, CHUNK))
        except csv.Error:
            problem = "has a quotation mark that doesn't close at the end of its cell, or is too long"
            raise DataError(f"row {before + len(chunk) + 1} {problem}. Correct it.") from None
        if not chunk:
            return
        yield chunk


def _spaced_rows(lines: Iterable[str], width: int) -> Iterator[Row]:
    """A cell may hold single spaces if it is quoted, or if wider gaps part the line into the table's width."""
    for line in lines:
        cells = line.split()
        if len(cells) != width or '"' in line:
            line = visible(line).strip().removeprefix("# ")
            cells = re.split(r"\s{2,}|\t", line)
            if len(cells) != width or '"' in line:
                cells = [cell.strip('"') for cell in re.findall(r'"[^"]*"|\S+', line)]
        yield cells
