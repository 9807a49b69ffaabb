"""From a workbook to rows: xlsx by openpyxl, xls by xlrd and ods by odfpy. Each is imported only when needed."""

from __future__ import annotations

import io
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import datetime
from functools import partial
from typing import Any, NamedTuple
from xml.etree import ElementTree

from reliab_utils._own_data.reading.cells import (
    ERROR,
    MERGED,
    UNCALCULATED,
    MergedDown,
    cell_from,
    folded,
    quoted,
    quoted_list,
    visible,
)
from reliab_utils._own_data.reading.dates import DAY_ZERO
from reliab_utils._own_data.reading.options import Options
from reliab_utils._statistics.errors import DataError

from .header import holds_values, is_value
from .sheet import MOST_BYTES, TOP_ROWS, Sheet, check_size

DAY_ZERO_1904 = datetime(1904, 1, 1)
AS_PANDAS = str.maketrans("HMS", "hms", "PT")  # in an ISO duration, pandas takes no more than 99 hours


@dataclass
class Grid:
    """The cells of one sheet, filled in row by row. Rows and columns count from 0."""

    day_zero: datetime
    rows: list[list[str]] = field(default_factory=list)
    hidden: set[int] = field(default_factory=set)
    width: int = 0
    filled: int = 0

    def put(self, row: int, cells: dict[int, str]) -> None:
        cells = {column: cell for column, cell in cells.items() if cell}
        if not cells:
            return
        self.width = max(self.width, max(cells) + 1)
        self.filled += len(cells)
        check_size(row + 1, self.width, self.filled)
        self.rows += [[] for _ in range(row + 1 - len(self.rows))]
        self.rows[row] = [cells.get(column, "") for column in range(max(cells) + 1)]

    def merge(self, top: int, bottom: int, left: int, right: int) -> None:
        """A merged cell labels each of its rows, and a value leaves no empty cell beside it. The ends are excluded."""
        value = self.rows[top][left] if top < len(self.rows) and left < len(self.rows[top]) else ""
        if not value:
            return
        right = min(right, self.width)
        for number, row in enumerate(self.rows[top:bottom]):
            row += [""] * (right - len(row))
            row[left] = MergedDown(value) if number else value
            if is_value(value):
                row[left + 1 : right] = [MERGED] * (right - left - 1)


class Tab(NamedTuple):
    name: str
    shown: bool
    load: Callable[[], Grid]


def read_workbook(content: bytes, options: Options) -> Sheet:
    with _damage_refused():
        tabs = _tabs(content)
        wanted = [tab for tab in tabs if tab.shown] if options["sheet"] is None else [_named(tabs, options["sheet"])]
        grids = {tab.name: tab.load() for tab in wanted}
    name = _only_sheet_of_data(grids)
    origin = f"the sheet {quoted(visible(name))}"
    if others := [visible(tab.name) for tab in tabs if tab.name != name]:
        origin += f" (not {quoted_list(others, 'or')})"
    grid = grids[name]
    return Sheet(grid.rows, len(grid.rows), origin, hidden={row + 1 for row in grid.hidden}, day_zero=grid.day_zero)


@contextmanager
def _damage_refused() -> Iterator[None]:
    try:
        yield
    except (DataError, MemoryError, ImportError):
        raise
    except Exception as error:  # the three libraries share no class of error
        raise DataError(
            "it can't be opened as a workbook: it is damaged, protected by a password, or another kind of file. "
            "Save it again as xlsx or CSV."
        ) from error


def _tabs(content: bytes) -> list[Tab]:
    if not content.startswith(b"PK"):
        return _xls_tabs(content)
    archive = zipfile.ZipFile(io.BytesIO(content))
    if sum(member.file_size for member in archive.infolist()) > MOST_BYTES:
        raise DataError(f"unzipped, it is past the limit of {MOST_BYTES // 10**6} MB. Save the data as CSV.")
    return _ods_tabs(content) if "content.xml" in archive.namelist() else _xlsx_tabs(content, archive)


def _named(tabs: list[Tab], wanted: object) -> Tab:
    """The sheet with this name, or else this number."""
    spellings = {str(number): tab for number, tab in enumerate(tabs, 1)} | {folded(tab.name): tab for tab in tabs}
    if folded(str(wanted)) not in spellings:
        names = quoted_list((visible(tab.name) for tab in tabs), "or")
        raise DataError(f"there is no sheet {quoted(str(wanted))}. Give --sheet one of {names}.")
    return spellings[folded(str(wanted))]


def _only_sheet_of_data(grids: dict[str, Grid]) -> str:
    names = list(grids)
    if len(names) > 1:
        rows = {name: sum(map(holds_values, grid.rows[:TOP_ROWS])) for name, grid in grids.items()}
        names = [name for name in names if rows[name] > 1] or [name for name in names if rows[name]]
    if not names:
        raise DataError("no visible sheet holds numbers or dates. Fill one in, or name a hidden one with --sheet.")
    if len(names) > 1:
        raise DataError(f"the sheets {quoted_list(map(visible, names))} all hold data. Choose one with --sheet.")
    return names[0]


def _xlsx_tabs(content: bytes, archive: zipfile.ZipFile) -> list[Tab]:
    import openpyxl

    book = openpyxl.load_workbook(io.BytesIO(content), read_only=True)
    # A writer that can't calculate saves each formula as 0, and sets this. openpyxl takes its absence as true.
    settings = ElementTree.fromstring(archive.read("xl/workbook.xml")).find("{*}calcPr")
    stale = settings is not None and settings.get("fullCalcOnLoad") in ("1", "true")
    return [Tab(tab.title, tab.sheet_state == "visible", partial(_xlsx_grid, tab, stale)) for tab in book.worksheets]


def _xlsx_grid(tab: Any, stale: bool) -> Grid:
    """openpyxl's own parser gives values, formulas, hidden rows and merges in one pass, which its sheets don't."""
    from openpyxl.worksheet._reader import FORMULA_TAG, WorkSheetParser

    class Parser(WorkSheetParser):
        def parse_cell(self, element: Any) -> tuple[int, str]:
            cell = super().parse_cell(element)
            text = ERROR if cell["data_type"] == "e" else cell_from(cell["value"])
            if element.find(FORMULA_TAG) is not None:
                saved = element.findtext("{*}v")
                if (stale and saved in ("0", "")) or not (saved or element.get("t") == "str"):
                    text = UNCALCULATED
            return cell["column"] - 1, text

    book = tab.parent
    grid = Grid(book.epoch)
    with tab._get_source() as source:
        parser = Parser(source, tab._shared_strings, True, book.epoch, book._date_formats, book._timedelta_formats)
        for number, cells in parser.parse():
            grid.put(number - 1, dict(cells))
            if parser.row_dimensions.pop(str(number), {}).get("hidden") in ("1", "true"):
                grid.hidden.add(number - 1)
    for merged in parser.merged_cells.mergeCell if parser.merged_cells else ():
        grid.merge(merged.min_row - 1, merged.max_row, merged.min_col - 1, merged.max_col)
    return grid


def _xls_tabs(content: bytes) -> list[Tab]:
    import xlrd

    book = xlrd.open_workbook(file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO())
    return [Tab(tab.name, tab.visibility == 0, partial(_xls_grid, tab)) for tab in book.sheets()]


def _xls_grid(tab: Any) -> Grid:
    grid = Grid(DAY_ZERO_1904 if tab.book.datemode else DAY_ZERO)
    for row in range(tab.nrows):
        grid.put(row, {column: _xls_cell(cell, tab.book, grid.day_zero) for column, cell in enumerate(tab.row(row))})
    grid.hidden = {row for row, info in tab.rowinfo_map.items() if info.hidden}
    for merged in tab.merged_cells:
        grid.merge(*merged)
    return grid


def _xls_cell(cell: Any, book: Any, day_zero: datetime) -> str:
    import xlrd
    from openpyxl.styles.numbers import is_timedelta_format
    from openpyxl.utils.datetime import from_excel

    match cell.ctype:
        case xlrd.XL_CELL_ERROR:
            return ERROR
        case xlrd.XL_CELL_TEXT if not cell.value:  # only a formula gives an empty text
            return UNCALCULATED
        case xlrd.XL_CELL_BOOLEAN:
            return cell_from(bool(cell.value))
        case xlrd.XL_CELL_DATE:
            shown_as = book.format_map[book.xf_list[cell.xf_index].format_key].format_str
            return cell_from(from_excel(cell.value, day_zero, timedelta=is_timedelta_format(shown_as)))
    return cell_from(cell.value)


def _ods_tabs(content: bytes) -> list[Tab]:
    from odf import opendocument, style, table

    book = opendocument.load(io.BytesIO(content))
    starts = [_attributes(each).get("date-value") for each in book.getElementsByType(table.NullDate)]
    day_zero = datetime.fromisoformat(starts[0]) if starts and starts[0] else DAY_ZERO
    styles = book.getElementsByType(style.TableProperties)
    unseen = {_attributes(each.parentNode)["name"] for each in styles if _attributes(each).get("display") == "false"}
    tabs = []
    for tab in book.spreadsheet.getElementsByType(table.Table):
        about = _attributes(tab)
        load = partial(_ods_grid, tab.getElementsByType(table.TableRow), day_zero)
        tabs.append(Tab(about.get("name", ""), about.get("style-name") not in unseen, load))
    return tabs


def _attributes(element: Any) -> dict[str, str]:
    """By their names, without the namespace. Of two with one name, "error" is kept."""
    pairs = sorted(element.attributes.items(), key=lambda pair: pair[1] == "error")
    return {name: value for (_, name), value in pairs}


def _ods_grid(rows: list[Any], day_zero: datetime) -> Grid:
    """One element may stand for many rows or cells."""
    grid = Grid(day_zero)
    merges = []
    top = 0
    for row in rows:
        cells: dict[int, str] = {}
        left = 0
        for cell in (node for node in row.childNodes if node.nodeType == node.ELEMENT_NODE):
            about = _attributes(cell)
            repeats = int(about.get("number-columns-repeated", 1))
            if text := _ods_cell(cell, about):
                check_size(1, left + repeats)
                cells |= dict.fromkeys(range(left, left + repeats), text)
                height = int(about.get("number-rows-spanned", 1))
                width = int(about.get("number-columns-spanned", 1))
                if height * width > 1:
                    merges.append((top, top + height, left, left + width))
            left += repeats

        about = _attributes(row)
        repeats = int(about.get("number-rows-repeated", 1))
        if cells:
            check_size(top + repeats, max(cells) + 1)
            for number in range(top, top + repeats):
                grid.put(number, cells)
            if about.get("visibility") in ("collapse", "filter"):
                grid.hidden.update(range(top, top + repeats))
        top += repeats
    for merged in merges:
        grid.merge(*merged)
    return grid


def _ods_cell(cell: Any, about: dict[str, str]) -> str:
    from odf import teletype

    paragraphs = [node for node in cell.childNodes if getattr(node, "tagName", "") == "text:p"]
    match about.get("value-type"):
        case "error":
            return ERROR
        case None if "formula" in about and not paragraphs:
            return UNCALCULATED
        case "float" | "percentage" | "currency":
            return cell_from(float(about["value"]))
        case "date":
            return cell_from(datetime.fromisoformat(about["date-value"]))
        case "boolean":
            return cell_from(about["boolean-value"].lower() == "true")
        case "time":
            import pandas as pd

            return cell_from(pd.Timedelta(about["time-value"].translate(AS_PANDAS)))
    return cell_from(about.get("string-value") or " ".join(map(teletype.extractText, paragraphs)))
