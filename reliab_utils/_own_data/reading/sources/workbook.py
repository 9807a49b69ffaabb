"""From an xlsx, xls or ods workbook to a grid."""

from __future__ import annotations

import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta

import numpy as np
from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from reliab_utils._own_data.reading.cells import (
    Cells,
    Merged,
    as_cells,
    cell_from,
    folded,
    holds_data,
    is_value,
    quoted,
    quoted_list,
    visible,
)
from reliab_utils._own_data.reading.options import Options
from reliab_utils._own_data.reading.questions import Answers, Question
from reliab_utils._statistics.errors import DataError

from .grid import MERGED, MOST_BYTES, Grid, check_size
from .survey import Survey, survey_ods, survey_xls, survey_xlsx

ODS_DURATION = re.compile(r"P(?:(\d{1,6})D)?T(\d{1,9})H(\d{1,4})M(\d{1,4}(?:\.\d+)?)S")
XLS_BYTES_PER_CELL = 6  # at the least
GLIMPSE = 200  # rows that show whether a sheet holds data


class Book:
    """An open workbook. Only its worksheets count, and not its charts."""

    def __init__(self, content: bytes) -> None:
        self.content = content
        self.archive = zipfile.ZipFile(io.BytesIO(content)) if content.startswith(b"PK") else None
        self.ods_surveys = None
        if self.archive:
            if sum(member.file_size for member in self.archive.infolist()) > MOST_BYTES:
                raise DataError(f"unzipped, it is past the limit of {MOST_BYTES // 10**6} MB. Save the data as CSV.")
            if "content.xml" in self.archive.namelist():  # before calamine, which fills in all its sheets at once
                self.ods_surveys = survey_ods(self.archive.read("content.xml"))
        self.calamine = CalamineWorkbook.from_filelike(io.BytesIO(content))
        sheets = [sheet for sheet in self.calamine.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        self.names = [sheet.name for sheet in sheets]
        self.shown = [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible]

    def named(self, wanted: str) -> str:
        """The sheet with this name, or else this number."""
        spellings = {str(number): name for number, name in enumerate(self.names, 1)}
        spellings |= {folded(name): name for name in self.names}
        if folded(wanted) not in spellings:
            raise DataError(f"there is no sheet {quoted(wanted)}. Give --sheet one of {_listed(self.names, 'or')}.")
        return spellings[folded(wanted)]

    def cells(self, name: str) -> Cells:
        survey = self._survey(name)  # first, as it refuses a sheet that is too large to load
        return _cells(self.calamine.get_sheet_by_name(name), survey)

    def _survey(self, name: str) -> Survey:
        index = self.calamine.sheet_names.index(name)
        if self.ods_surveys:
            return self.ods_surveys[index]
        if self.archive:
            return survey_xlsx(self.archive, index)
        last_row, last_column = self.calamine.get_sheet_by_name(name).end or (0, 0)
        check_size(last_row, last_column + 1, len(self.content) // XLS_BYTES_PER_CELL)
        return survey_xls(self.content, self.names.index(name))


def read_workbook(content: bytes, options: Options) -> Grid:
    with _damage_refused():
        book = Book(content)
        wanted = book.shown if options["sheet"] is None else [book.named(str(options["sheet"]))]
        sheets = {name: book.cells(name) for name in wanted}
    name = _only_sheet_of_data(sheets)
    origin = f"the sheet {_listed([name])}"
    if others := [other for other in book.names if other != name]:
        origin += f" (not {_listed(others, 'or')})"
    return Grid(list(sheets[name].T), origin)


def _only_sheet_of_data(sheets: dict[str, Cells]) -> str:
    names = list(sheets)
    if len(names) > 1:
        rows = {name: sum(map(holds_data, cells[:GLIMPSE])) for name, cells in sheets.items()}
        names = [name for name in names if rows[name] > 1] or [name for name in names if rows[name]]
    if not names:
        raise DataError("no visible sheet holds numbers or dates. Fill one in, or name a hidden one with --sheet.")
    if len(names) > 1:
        answers: Answers = {f"it is {_listed([name])}": {"sheet": name} for name in names}
        raise Question(f"the sheets {_listed(names)} all hold data. Choose one with --sheet.", answers)
    return names[0]


def _listed(names: list[str], last: str = "and") -> str:
    return quoted_list(map(visible, names), last)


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


def _cell(value: object) -> str:
    if isinstance(value, str) and value[:1] == "P" and (parts := ODS_DURATION.fullmatch(value)):
        days, hours, minutes, seconds = map(float, parts.groups("0"))
        value = timedelta(days, seconds, minutes=minutes, hours=hours)
    return cell_from(value)


def _cells(sheet: CalamineSheet, survey: Survey) -> Cells:
    """The sheet as rows of text, with its faults and merged cells marked."""
    rows = sheet.to_python(skip_empty_area=False)
    # calamine leaves out the last rows and columns if they hold only faults.
    height = max([len(rows), *(row + 1 for row, _ in survey.faults)])
    width = max([*map(len, rows[:1]), *(column + 1 for _, column in survey.faults)], default=0)
    check_size(height - 1, width)
    cells = np.full((height, width), "", dtype=object)
    for column, values in enumerate(zip(*rows, strict=True)):
        cells[: len(rows), column] = as_cells(map(_cell, values))
    for place, fault in survey.faults.items():
        cells[place] = cells[place] or fault

    for (top, left), (bottom, right) in [*(sheet.merged_cell_ranges or ()), *survey.merges]:
        if top >= height or left >= width:
            continue
        value = cells[top, left]
        if is_value(value):
            cells[top : bottom + 1, left + 1 : right + 1] = MERGED
            value = Merged(value)
        cells[top + 1 : bottom + 1, left] = as_cells([value])
    return cells
