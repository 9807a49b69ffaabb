"""From the bytes of a text file to a grid: the encoding, the separator, and then the cells."""

from __future__ import annotations

import codecs
import csv
import re
from itertools import islice, zip_longest

from reliab_utils._own_data.reading.cells import as_cells, visible
from reliab_utils._own_data.reading.options import SEPARATORS, Options
from reliab_utils._statistics.errors import DataError

from .grid import Grid, check_size
from .preamble import below_prose
from .separators import find_separator, first_lines, split_rows

BYTE_ORDER_MARKS = {  # UTF-32's begins as UTF-16's does, so it comes first
    codecs.BOM_UTF32_LE: "UTF-32",
    codecs.BOM_UTF32_BE: "UTF-32",
    codecs.BOM_UTF16_LE: "UTF-16",
    codecs.BOM_UTF16_BE: "UTF-16",
}
WESTERN = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}
PRINTABLE = bytes([9, 10, 13, *range(32, 127)])
NOT_A_TABLE = re.compile(r"\s*<(!doctype|html|\?xml|table)|\s*(\[\s*)?\{\s*\"|%PDF", re.IGNORECASE)
GLIMPSE = 2000  # bytes that show the encoding
BATCH = 500  # rows split at a time; a million live lists keep the garbage collector busy for seconds


def read_text(content: bytes, options: Options) -> Grid:
    text, encoding, notes = _decode(content, options["encoding"])
    if content.translate(None, PRINTABLE):
        text = visible(text)
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    check_size(text.count("\n") - 1)
    if NOT_A_TABLE.match(text[:GLIMPSE]):
        raise DataError("it is a web page, XML, JSON or PDF, not a table. Save the data as CSV or xlsx.")

    separator = options["separator"]
    header_row = None
    if separator in (None, " ") and options["header_row"] is None and (spaced := below_prose(text)):
        text, header_row = spaced
        separator = " "
    elif separator is None:
        separator = find_separator(text, decimal_given=bool(options["decimal"]))
    if separator == "\t":
        text = _without_padding(text)

    parted = {mark: f"separated by {name}s" for name, mark in SEPARATORS.items()} | {"": "in one column"}
    columns = [as_cells(column) for column in _columns(text, separator)]
    return Grid(columns, f"{encoding} text {parted[separator]}", separator, header_row=header_row, notes=notes)


def _decode(content: bytes, encoding: str | None) -> tuple[str, str, list[str]]:
    """The text, the name of its encoding, and a note if that was a guess."""
    encoding = encoding or _evident_encoding(content[:GLIMPSE])
    try:
        return content.decode(encoding or "UTF-8"), encoding or "UTF-8", []
    except (LookupError, TypeError):
        raise DataError(f"--encoding {encoding!r} is not an encoding. Try cp1252, cp1251, gbk or utf-16.") from None
    except ValueError:
        if encoding:
            raise DataError(f"it is not {encoding} text. Pass the right --encoding, or save it as UTF-8.") from None
    start = content[:GLIMPSE]
    control_bytes = re.findall(b"[\x00-\x08\x0e-\x1a]", start)
    if len(control_bytes) > 0.03 * len(start):  # random bytes have 9% of these, and text has almost none
        raise DataError("it is neither text nor a workbook. Save the data as CSV, xlsx, xls or ods.")
    # Digits and separators are the same in every code page, so a wrong choice here can only garble a label.
    note = "The file is not UTF-8, so its letters were read as Windows-1252. If names look wrong, pass --encoding."
    return content.decode("UTF-8", "surrogateescape").translate(WESTERN), "Windows-1252", [note]


def _evident_encoding(start: bytes) -> str | None:
    for mark, name in BYTE_ORDER_MARKS.items():
        if start.startswith(mark):
            return name
    for name, high_bytes in (("UTF-16-LE", start[1::2]), ("UTF-16-BE", start[::2])):
        if high_bytes.count(0) > 0.7 * len(high_bytes):  # digits and separators have a high byte of 0
            return name
    return None


def _without_padding(text: str) -> str:
    """Tabs may only line the columns up. Then every line, the header too, has the same number of filled cells."""
    lines = [line.strip("\t ") for line in first_lines(text)]
    uneven = len({line.count("\t") for line in lines}) > 1
    if uneven and any("\t\t" in line for line in lines):
        packed = re.sub(r"(?m)^\t+|\t+$|(?<=\t)\t+", "", text)
        if len({line.count("\t") for line in packed.split("\n") if line.strip()}) == 1:
            return packed
    return text


def _columns(text: str, separator: str) -> list[list[str]]:
    has_quotes = '"' in text
    if separator.strip(" ") and not has_quotes and (even := _even_columns(text, separator)):
        return even
    rows = split_rows(text, separator, strict=has_quotes)
    columns: list[list[str]] = []
    done = 0
    while True:
        batch: list[list[str]] = []
        try:
            batch.extend(islice(rows, BATCH))
        except csv.Error:
            raise DataError(
                f"row {done + len(batch) + 1} has a quotation mark that isn't closed at the end of its cell, or a cell "
                "of enormous length. Correct it, or pass the right --separator."
            ) from None
        if not batch:
            return columns
        _append_rows(columns, batch, done)
        done += len(batch)


def _append_rows(columns: list[list[str]], rows: list[list[str]], done: int) -> None:
    width = max(len(columns), *map(len, rows), 1)
    check_size(done + len(rows) - 1, width)
    columns += [[""] * done for _ in range(width - len(columns))]
    new_cells = zip_longest(*rows, fillvalue="")
    for column, cells in zip_longest(columns, new_cells, fillvalue=[""] * len(rows)):
        if "\n" in "".join(cells):
            cells = [cell.replace("\n", " ") for cell in cells]
        column.extend(map(str.strip, cells))


def _even_columns(text: str, separator: str) -> list[list[str]]:
    """The columns of a file with no quotes in which every line has the same number of cells; else nothing.

    This is the fast path that reads a million rows within the benchmark's time.
    """
    text = text.rstrip("\n") + "\n"
    other_bytes = bytes(set(range(256)) - {ord("\n"), ord(separator)})
    marks = text.encode().translate(None, other_bytes)
    width = marks.index(b"\n") + 1
    height = len(marks) // width
    if marks != marks[:width] * height:
        return []
    check_size(height - 1, width)

    cells = text[:-1].replace("\n", separator).split(separator)
    body = text.partition("\n")[2]
    padded = not text.isascii() or any(space in body for space in {" ", "\t"} - {separator})
    to_strip = len(cells) if padded else width
    cells[:to_strip] = map(str.strip, cells[:to_strip])
    return [cells[place::width] for place in range(width)]
