"""From an xlsx, xls or ods workbook to a grid."""

import io
import re
import struct
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import timedelta
from itertools import product
from xml.etree import ElementTree

import numpy as np
from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from reliab_utils._statistics.errors import DataError

from .cells import MERGED, Grid, Merged, Question, as_cells, cell_from, check_size, folded, listed, quoted, visible
from .options import MOST_BYTES, Options
from .table import holds_data

Place = tuple[int, int]  # row and column from 0
UNSAVED = "(a formula with no saved value)"
XLSX_CELL = rb'<(?:\w+:)?c [^>]*?\br="([A-Z]{1,3})(\d+)"'
XLS_SHEET = re.compile(rb"\x09\x08\x10\x00\x00\x06\x10\x00")  # the record that opens a worksheet
XLS_ERROR = re.compile(  # the records of an error, and of a formula whose value is one; each starts with row and column
    rb"\x05\x02\x08\x00(.{3}\x00).{3}\x01|\x06\x00..(.{3}\x00)..\x02\x00.\x00\x00\x00\xff\xff", re.DOTALL
)
# A formula whose value is an empty text, though it neither holds one nor is shared, was never worked out.
XLS_EMPTY = re.compile(rb"\x06\x00..(.{3}\x00)..\x03\x00{5}\xff\xff.{6}(..)(?!\x01)", re.DOTALL)
ODS_DURATION = re.compile(r"P(?:(\d{1,6})D)?T(\d{1,9})H(\d{1,4})M(\d{1,4}(?:\.\d+)?)S")
ODS_TAG = re.compile(rb"<table:(table|table-row|table-cell|covered-table-cell)((?: [^>]*)?)>")


@dataclass
class Survey:
    """What calamine would miss in a sheet: the cells that it gives as empty though they aren't, and some merges."""

    faults: dict[Place, str] = field(default_factory=dict)
    merges: list[tuple[Place, Place]] = field(default_factory=list)


def read_workbook(content: bytes, options: Options) -> Grid:
    with _damage_refused():
        archive = zipfile.ZipFile(io.BytesIO(content)) if content.startswith(b"PK") else None
        if archive and sum(member.file_size for member in archive.infolist()) > MOST_BYTES:
            raise DataError(f"unzipped, it is past the limit of {MOST_BYTES // 10**6} MB. Save the data as CSV.")
        ods = _survey_ods(archive.read("content.xml")) if archive and "content.xml" in archive.namelist() else None
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        sheets = {
            sheet.name: (index, sheet.visible == SheetVisibleEnum.Visible)
            for index, sheet in enumerate(book.sheets_metadata)
            if sheet.typ == SheetTypeEnum.WorkSheet
        }
        if options["sheet"] is None:
            names = [name for name, (_, shown) in sheets.items() if shown]
        else:
            names = [_sheet_named(str(options["sheet"]), list(sheets))]
        grids = {}
        for name in names:
            if archive:
                survey = ods[sheets[name][0]] if ods else _survey_xlsx(_xlsx_sheet(archive, sheets[name][0]))
            else:
                survey = _survey_xls(content, list(sheets).index(name))
                row, column = book.get_sheet_by_name(name).end or (0, 0)
                check_size(row, column + 1, len(content) // 6)
            grids[name] = _grid(book.get_sheet_by_name(name), survey)
    if len(names) > 1:
        filled = {name: sum(holds_data(grid.row(row - 1)) for row in grid.rows[:200]) for name, grid in grids.items()}
        names = [name for name in names if filled[name] > 1] or [name for name in names if filled[name]]
    if not names:
        raise DataError("no visible sheet holds numbers or dates. Fill one in, or name a hidden one with --sheet.")
    if len(names) > 1:
        raise Question(
            f"the sheets {_quoted(names)} all hold data.", {f"it is {_quoted([n])}": {"sheet": n} for n in names}
        )
    grid, others = grids[names[0]], [name for name in sheets if name != names[0]]
    origin = f"the sheet {_quoted(names)}" + (f" (not {_quoted(others, 'or')})" if others else "")
    return Grid(grid.columns, origin)


def _quoted(names: list[str], last: str = "and") -> str:
    return listed([quoted(visible(name)) for name in names], last)


@contextmanager
def _damage_refused() -> Iterator[None]:
    try:
        yield
    except (DataError, MemoryError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in calamine's Rust is not an Exception
        raise DataError(
            "it can't be opened as a workbook: it is damaged, protected by a password, or another kind of file. "
            "Save it again as xlsx or CSV."
        ) from error


def _sheet_named(wanted: str, names: list[str]) -> str:
    by_number = {str(number): name for number, name in enumerate(names, 1)}
    if found := (by_number | {folded(name): name for name in names}).get(folded(wanted)):
        return found
    raise DataError(f"there is no sheet {quoted(wanted)}. Give --sheet one of {_quoted(names, 'or')}.")


def _cell(value: object) -> str:
    if isinstance(value, str) and value[:1] == "P" and (parts := ODS_DURATION.fullmatch(value)):
        days, hours, minutes, seconds = map(float, parts.groups("0"))
        value = timedelta(days, seconds, minutes=minutes, hours=hours)
    return cell_from(value)


def _grid(sheet: CalamineSheet, survey: Survey) -> Grid:
    rows = sheet.to_python(skip_empty_area=False)
    merges = [*(sheet.merged_cell_ranges or ()), *survey.merges]
    # calamine leaves out a last column that holds only faults.
    width = max([len(rows[0]) if rows else 0, *(column + 1 for row, column in survey.faults if row < len(rows))])
    check_size(len(rows) - 1, width)
    grid = np.full((len(rows), width), "", dtype=object)
    for column, cells in enumerate(zip(*rows, strict=True)):
        grid[:, column] = as_cells(map(_cell, cells))
    for (row, column), fault in survey.faults.items():
        if row < len(rows) and not grid[row, column]:
            grid[row, column] = fault
    for (top, left), (bottom, right) in merges:
        if top < len(rows) and left < width:
            number = holds_data([value := grid[top, left]])
            grid[top + 1 : bottom + 1, left] = as_cells([Merged(value) if number else value])
            if number:
                grid[top : bottom + 1, left + 1 : right + 1] = MERGED
    return Grid(list(grid.T), "")


def _xlsx_sheet(archive: zipfile.ZipFile, index: int) -> bytes:
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    sheet = ElementTree.fromstring(archive.read("xl/workbook.xml")).findall("{*}sheets/{*}sheet")[index]
    name = next(value for key, value in sheet.items() if key.endswith("}id"))
    target = next(link.get("Target", "") for link in links if link.get("Id") == name)
    return archive.read(target[1:] if target.startswith("/") else f"xl/{target}")


def _survey_xlsx(xml: bytes) -> Survey:
    def place(letters: bytes, digits: bytes) -> Place:
        return int(digits) - 1, sum((letter - 64) * 26**i for i, letter in enumerate(reversed(letters))) - 1

    if filled := re.findall(XLSX_CELL + rb"[^>/]*>", xml):
        widest = max({letters for letters, _ in filled}, key=lambda letters: (len(letters), letters))
        check_size(max(int(digits) for _, digits in filled) - 1, place(widest, b"1")[1] + 1, len(filled))
    errors = re.findall(XLSX_CELL + rb'[^>]*\bt="e"', xml) if b't="e"' in xml else []
    formula = XLSX_CELL + rb'(?![^>]*t="str")[^>/]*><f[^>]*>[^<]*</f>(?:<v ?/>|<v></v>)?</c>'
    unsaved = re.findall(formula, xml) if b"</f>" in xml else []
    return Survey({place(*cell): "#ERROR" for cell in errors} | {place(*cell): UNSAVED for cell in unsaved})


def _survey_xls(content: bytes, index: int) -> Survey:
    sheet = b"".join(XLS_SHEET.split(content)[index + 1 : index + 2])
    faults = {struct.unpack("<HH", value or formula): "#ERROR" for value, formula in XLS_ERROR.findall(sheet)}
    for found in XLS_EMPTY.finditer(sheet):
        if b"\x17\x00" not in sheet[found.end() : found.end() + int.from_bytes(found[2], "little")]:
            faults[struct.unpack("<HH", found[1])] = UNSAVED
    return Survey(faults)


def _survey_ods(xml: bytes) -> list[Survey]:
    def number(attribute: bytes) -> int:
        found = re.search(attribute + rb'="(\d+)"', attributes)
        return int(found[1]) if found else 1

    surveys: list[Survey] = []
    row = height = column = widest = 0
    for tag, attributes in map(re.Match.groups, ODS_TAG.finditer(xml)):
        times = number(b"-repeated")
        if tag == b"table":
            surveys.append(Survey())
            height = widest = 0
        elif tag == b"table-row":
            row, height, column = height, height + times, 0
        else:
            saved = b"value-type" in attributes
            if saved or b"table:formula" in attributes:
                widest = max(widest, column + times)
                check_size(height - 1, widest, len(xml) // 40)
                if not saved or b'value-type="error"' in attributes:
                    places = product(range(row, height), range(column, column + times))
                    surveys[-1].faults |= dict.fromkeys(places, "#ERROR" if saved else UNSAVED)
            if b"-spanned" in attributes:
                end = row + number(b"rows-spanned") - 1, column + number(b"columns-spanned") - 1
                surveys[-1].merges.append(((row, column), end))
            column += times
    return surveys
