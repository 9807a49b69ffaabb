"""What calamine, which reads the workbooks, would miss in a sheet.

It gives an error, or a formula with no saved value, as an empty cell, which the reader could take for an open end. It
also fills in a whole rectangle, however far a stray cell lies. So each sheet's own bytes are searched first.
"""

from __future__ import annotations

import re
import struct
import zipfile
from dataclasses import dataclass, field
from itertools import product
from xml.etree import ElementTree

from .grid import check_size

Place = tuple[int, int]  # row and column from 0

ERROR = "#ERROR"
UNSAVED = "(a formula with no saved value)"
UNSAVED_TOTAL = "(an unsaved total)"  # reads as the label of a row of totals

XLSX_CELL = rb'<(?:\w+:)?c [^>]*?\br="([A-Z]{1,3})(\d+)"'
XLSX_FILLED = re.compile(XLSX_CELL + rb"[^>/]*>")
XLSX_ERROR = re.compile(XLSX_CELL + rb'[^>]*\bt="e"')
XLSX_UNSAVED = re.compile(XLSX_CELL + rb'(?![^>]*t="str")[^>/]*><f[^>]*>([^<]*)</f>(?:<v ?/>|<v></v>)?</c>')
TOTAL_OF_COLUMN = re.compile(rb"(?:SUM|AVERAGE|MEDIAN|COUNTA?|COUNTIF)\(\$?([A-Z]+)\$?\d+:\$?\1\$?\d+[^()]*\)")

XLS_SHEET = re.compile(rb"\x09\x08\x10\x00\x00\x06\x10\x00")  # the record that opens a worksheet
XLS_ERROR = re.compile(  # the records of an error, and of a formula whose value is one; each starts with row and column
    rb"\x05\x02\x08\x00(.{3}\x00).{3}\x01|\x06\x00..(.{3}\x00)..\x02\x00.\x00\x00\x00\xff\xff", re.DOTALL
)
# A formula whose value is an empty text, though it neither holds one nor is shared, was never worked out.
XLS_EMPTY = re.compile(rb"\x06\x00..(.{3}\x00)..\x03\x00{5}\xff\xff.{6}(..)(?!\x01)", re.DOTALL)
XLS_EMPTY_TEXT = b"\x17\x00"  # "" within a formula

ODS_TAG = re.compile(rb"<table:(table|table-row|table-cell|covered-table-cell)((?: [^>]*)?)>")
ODS_BYTES_PER_CELL = 40  # at the least


@dataclass
class Survey:
    """The cells of a sheet that seem empty but aren't, and any merged ranges that calamine doesn't give."""

    faults: dict[Place, str] = field(default_factory=dict)
    merges: list[tuple[Place, Place]] = field(default_factory=list)


def survey_xlsx(archive: zipfile.ZipFile, index: int) -> Survey:
    xml = _xlsx_sheet(archive, index)
    if filled := XLSX_FILLED.findall(xml):
        last_row = max(int(digits) for _, digits in filled)
        last_column = max(map(_column_index, {letters for letters, _ in filled}))
        check_size(last_row - 1, last_column + 1, len(filled))
    survey = Survey()
    if b't="e"' in xml:
        for letters, digits in XLSX_ERROR.findall(xml):
            survey.faults[int(digits) - 1, _column_index(letters)] = ERROR
    if b"</f>" in xml:
        for letters, digits, formula in XLSX_UNSAVED.findall(xml):
            fault = UNSAVED_TOTAL if TOTAL_OF_COLUMN.fullmatch(formula) else UNSAVED
            survey.faults[int(digits) - 1, _column_index(letters)] = fault
    return survey


def _xlsx_sheet(archive: zipfile.ZipFile, index: int) -> bytes:
    sheets = ElementTree.fromstring(archive.read("xl/workbook.xml")).findall("{*}sheets/{*}sheet")
    link = next(value for name, value in sheets[index].items() if name.endswith("}id"))
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    target = next(each.get("Target", "") for each in links if each.get("Id") == link)
    return archive.read(target[1:] if target.startswith("/") else f"xl/{target}")


def _column_index(letters: bytes) -> int:
    """0 for A, and 26 for AA."""
    number = 0
    for letter in letters:
        number = 26 * number + letter - ord("A") + 1
    return number - 1


def survey_xls(content: bytes, index: int) -> Survey:
    sheets = XLS_SHEET.split(content)[1:]
    sheet = sheets[index] if index < len(sheets) else b""
    survey = Survey()
    for value, formula in XLS_ERROR.findall(sheet):
        survey.faults[struct.unpack("<HH", value or formula)] = ERROR
    for record in XLS_EMPTY.finditer(sheet):
        length = int.from_bytes(record[2], "little")
        if XLS_EMPTY_TEXT not in sheet[record.end() : record.end() + length]:
            survey.faults[struct.unpack("<HH", record[1])] = UNSAVED
    return survey


def survey_ods(xml: bytes) -> list[Survey]:
    """A survey of each sheet. One tag may stand for many rows or cells."""
    surveys: list[Survey] = []
    rows = range(0)
    columns = range(0)
    width = 0
    for tag, attributes in map(re.Match.groups, ODS_TAG.finditer(xml)):
        repeats = _number(attributes, b"-repeated")
        if tag == b"table":
            surveys.append(Survey())
            rows = range(0)
            width = 0
        elif tag == b"table-row":
            rows = range(rows.stop, rows.stop + repeats)
            columns = range(0)
        else:
            columns = range(columns.stop, columns.stop + repeats)
            if b"value-type" in attributes or b"table:formula" in attributes:
                width = max(width, columns.stop)
                check_size(rows.stop - 1, width, len(xml) // ODS_BYTES_PER_CELL)
            _survey_ods_cells(surveys[-1], attributes, rows, columns)
    return surveys


def _survey_ods_cells(survey: Survey, attributes: bytes, rows: range, columns: range) -> None:
    if b'value-type="error"' in attributes:
        survey.faults |= dict.fromkeys(product(rows, columns), ERROR)
    elif b"table:formula" in attributes and b"value-type" not in attributes:
        survey.faults |= dict.fromkeys(product(rows, columns), UNSAVED)
    if b"-spanned" in attributes:
        bottom = rows.start + _number(attributes, b"rows-spanned") - 1
        right = columns.start + _number(attributes, b"columns-spanned") - 1
        survey.merges.append(((rows.start, columns.start), (bottom, right)))


def _number(attributes: bytes, name: bytes) -> int:
    found = re.search(name + rb'="(\d+)"', attributes)
    return int(found[1]) if found else 1
