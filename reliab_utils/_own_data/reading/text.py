"""From the bytes of a text file to a grid: the encoding, then the separator."""

import codecs
import csv
import io
import re
from collections.abc import Iterator
from itertools import islice, zip_longest

from reliab_utils._statistics.errors import DataError

from .cells import Grid, as_cells, check_size, visible
from .names import known, understand
from .options import SEPARATORS, Options
from .table import holds_data

MARKS = (
    (codecs.BOM_UTF32_LE, "UTF-32"),
    (codecs.BOM_UTF32_BE, "UTF-32"),
    (codecs.BOM_UTF16_LE, "UTF-16"),
    (codecs.BOM_UTF16_BE, "UTF-16"),
)
WESTERN = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}
PRINTABLE = bytes([9, 10, 13, *range(32, 127)])
ONE_NUMBER = re.compile(r">?\s*(\d+|\d{1,3}([,. \xa0\u202f']\d{3})+)([.,]\d+)?\s*\+?")


def read_text(content: bytes, options: Options) -> Grid:
    text, encoding, notes = _decode(content, options["encoding"])
    if content.translate(None, PRINTABLE):
        text = visible(text)
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    check_size(text.count("\n") - 1)
    if re.match(r"\s*<(!doctype|html|\?xml|table)|\s*(\[\s*)?\{\s*\"|%PDF", text[:200], re.IGNORECASE):
        raise DataError("it is a web page, XML, JSON or PDF, not a table. Save the data as CSV or xlsx.")
    separator = options["separator"]
    if separator is None:
        declared = re.match(r'"?sep=([,;|\t])', text)
        separator = declared[1] if declared else _separator(text[:50_000], options)
    columns = _columns(_without_padding(text) if separator == "\t" else text, separator)
    parted = {mark: f"separated by {name}s" for name, mark in SEPARATORS.items()} | {"": "in one column"}
    origin = f"{encoding} text {parted[separator]}"
    return Grid([as_cells(column) for column in columns], origin, separator, notes=notes)


def _without_padding(text: str) -> str:
    """Tabs may only line the columns up. Then every line, the header too, has the same number of filled cells."""
    lines = [line.strip("\t ") for line in text[:50_000].split("\n")[:200] if line.strip()]
    if len({line.count("\t") for line in lines}) > 1 and any("\t\t" in line for line in lines):
        packed = re.sub(r"(?m)^\t+|\t+$|(?<=\t)\t+", "", text)
        if len({line.count("\t") for line in packed.split("\n") if line.strip()}) == 1:
            return packed
    return text


def _decode(content: bytes, encoding: str | None) -> tuple[str, str, list[str]]:
    encoding = encoding or next((name for mark, name in MARKS if content.startswith(mark)), None)
    start = content[:2000]
    for name, high_bytes in (("UTF-16-LE", start[1::2]), ("UTF-16-BE", start[::2])):
        if not encoding and high_bytes.count(0) > 0.7 * len(high_bytes):
            encoding = name
    try:
        return content.decode(encoding or "UTF-8"), encoding or "UTF-8", []
    except (LookupError, TypeError):
        raise DataError(f"--encoding {encoding!r} is not an encoding. Try cp1252, cp1251, gbk or utf-16.") from None
    except ValueError:
        if encoding:
            raise DataError(f"it is not {encoding} text. Pass the right --encoding, or save it as UTF-8.") from None
    if len(re.findall(b"[\x00-\x08\x0e-\x1a]", start)) > 0.03 * len(start):
        raise DataError("it is neither text nor a workbook. Save the data as CSV, xlsx, xls or ods.")
    # Digits and separators are the same in every code page, so a wrong choice here can only garble a label.
    note = "The file is not UTF-8, so its letters were read as Windows-1252. If names look wrong, pass --encoding."
    return content.decode("UTF-8", "surrogateescape").translate(WESTERN), "Windows-1252", [note]


def _rows(text: str, separator: str, strict: bool = False) -> Iterator[list[str]]:
    if separator == " ":
        return map(_spaced, io.StringIO(text))
    if strict:  # spaces after a closing quote are harmless, but the strict parser stops at them
        text = re.sub(f'" +(?=[{separator}\n]|$)', '"', text)
    return csv.reader(io.StringIO(text), delimiter=separator or "\x1f", skipinitialspace=True, strict=strict)


def _spaced(line: str) -> list[str]:
    """Words, but a quoted phrase is one cell, and a unit in brackets or a plus stays with the word before it."""
    found = re.findall(r'"([^"]*)"|(\S+(?: [(\[][^()\[\]]{0,40}[)\]]| \+(?!\S))?)', line.removeprefix("# "))
    return [phrase or word for phrase, word in found]


def _separator(start: str, options: Options) -> str:
    lines = [line for line in start.split("\n")[:200] if line.strip()]
    scores = {}
    for mark in "\t;|,":
        split = [row for row in _rows("\n".join(lines), mark) if len(row) > 1]
        if split:
            names = max((sum(map(known, row)) for row in split if not holds_data(row)), default=0)
            # A comma also turns up in titles and numbers, so it needs a clear lead.
            scores[mark] = names, len(split) * (0.6 if mark == "," else 1)
    first = next((i for i, line in enumerate(lines) if ONE_NUMBER.fullmatch(line.strip(' "'))), len(lines))
    header = lines[first - 1] if 0 < first < len(lines) else ""
    below = [line.strip(' "') for line in lines[first:] if re.match(r'[ ">]*\d', line)]
    best = max(scores, key=scores.__getitem__, default="")
    if below and all(map(ONE_NUMBER.fullmatch, below)) and not set(header) & set("\t;|"):
        if any(re.search(r"\d \d", line) for line in below):
            return "" if understand(header).kind in ("time", "failures") else " "
        if "," in header:
            return "," if any("," in line for line in below) else ""
        # Under no header, 12,5 in every row may as well be two columns.
        if header or options["decimal"] or not all("," in line for line in below):
            return ""
    numeric = [line for line in lines if holds_data(re.split(r"[\s,;|]+", line))]
    spaced = [line for line in numeric if len(cells := _spaced(line)) > 1 and not understand(cells[1]).unit]
    if best and (scores[best][0] > 1 or 2 * sum(best in line for line in numeric) >= len(numeric)):
        decimal_commas = best == "," and not scores[best][0] and len(spaced) == len(numeric) > 0
        return " " if decimal_commas and not any(re.search(r"\D,|,\D", line) for line in numeric) else best
    return " " if 2 * len(spaced) > len(numeric) else best if best and scores[best][0] else ""


def _even_columns(text: str, separator: str) -> list[list[str]]:
    """The quick way, for a file with no quotes in which every line has the same number of cells; else nothing."""
    text = text.rstrip("\n") + "\n"
    marks = text.encode().translate(None, bytes(set(range(256)) - {10, ord(separator)}))
    width = marks.index(b"\n") + 1
    if marks != marks[:width] * (len(marks) // width):
        return []
    check_size(len(marks) // width - 1, width)
    cells = text[:-1].replace("\n", separator).split(separator)
    if not text.isascii() or any(space in text.partition("\n")[2] for space in set(" \t") - {separator}):
        cells = list(map(str.strip, cells))
    cells[:width] = map(str.strip, cells[:width])
    return [cells[i::width] for i in range(width)]


def _columns(text: str, separator: str) -> list[list[str]]:
    has_quotes = '"' in text
    if separator.strip(" ") and not has_quotes and (even := _even_columns(text, separator)):
        return even
    rows, done = _rows(text, separator, strict=has_quotes), 0
    columns: list[list[str]] = []
    while True:
        # In batches, because a million live lists keep the garbage collector busy for seconds.
        batch: list[list[str]] = []
        try:
            batch.extend(islice(rows, 500))
        except csv.Error:
            raise DataError(
                f"row {done + len(batch) + 1} has a quotation mark that isn't closed at the end of its cell, or a cell "
                "of enormous length. Correct it, or pass the right --separator."
            ) from None
        if not batch:
            return columns
        width = max(len(columns), *map(len, batch), 1)
        check_size(done + len(batch) - 1, width)
        columns += [[""] * done for _ in range(width - len(columns))]
        for column, cells in zip_longest(columns, zip_longest(*batch, fillvalue="")):
            if cells and has_quotes and "\n" in "".join(cells):
                cells = [cell.replace("\n", " ") for cell in cells]
            column.extend(map(str.strip, cells or [""] * len(batch)))
        done += len(batch)
