"""Workbooks, DataFrames, the limits, the examples in the docs, and the promise that no file ends in a traceback."""

import contextlib
import datetime
import io
import json
import math
import random
import re
import zipfile

import openpyxl
import pandas as pd
import pytest
import xlsxwriter
import xlwt
from lives_meant import check_extract
from odf import opendocument, table
from projects import ROOT

import reliab_utils as ru
from reliab_utils._cli import main
from reliab_utils._own_data.reading.options import OPTIONS, flag

INF = math.inf
KINDS = ("xlsx", "xls", "ods")
PLAIN = ru.LifeData.from_times([1.234, 850], [1500])
PAGE = (ROOT / "docs" / "files.md").read_text("utf-8")
# In the page's table of layouts, each example has a slash between its rows, and then any flags that it needs.
EXAMPLES = {
    title: (content.replace(" / ", "\n") + "\n", flags.split())
    for title, content, flags in re.findall(r"(?m)^\| \*\*(.*?)\*\* \| `(.*?)`(?: with `(.*?)`)? \|", PAGE)
}
MEANT = {
    "Ages alone": [(120, 120), (340, 340), (1500, INF)],
    "Age and state": [(120, 120, 1), (1500, INF, 7)],
    "Causes": [(120, 120), (1500, INF)],
    "Age at entry": [(1200, 1200, 1, 500), (300, INF, 1, 0)],
    "Two lists": [(120, 120), (340, 340), (1500, INF)],
    "Lower and upper": [(0, 100, 2), (100, 200, 5), (200, INF, 9)],
    "Kinds of censoring": [(0, 100), (200, INF)],
    "Inspected once": [(0, 500, 2), (0, 900, 9), (500, INF, 38), (900, INF, 26)],
    "Counts at each age": [(1, 1, 2), (2, 2, 3), (1, INF, 4), (2, INF, 6)],
    "Counts by period": [(0, 100, 2), (100, 200, 4), (100, INF, 3), (200, INF, 51)],
    "Warranty chart": [(0, 1, 2), (1, 2, 4), (0, 1, 3), (2, INF, 494), (1, INF, 617)],
    "A batch in each row": [(0, 9000, 2), (9000, INF, 76), (3100, INF, 78)],
    "Dates": [(60, 60), (351, INF)],
}


def workbook(path, hidden=(), **sheets):
    if path.suffix == ".xls":
        book = xlwt.Workbook()
        for name, rows in sheets.items():
            sheet = book.add_sheet(name)
            for r, row in enumerate(rows):
                for c, value in enumerate(row):
                    dated = isinstance(value, datetime.date)
                    sheet.write(r, c, value, xlwt.easyxf(num_format_str="DD/MM/YYYY" if dated else "General"))
            for r in hidden:
                sheet.row(r).hidden = True
        book.save(path)
    else:
        with pd.ExcelWriter(path, engine="openpyxl" if path.suffix == ".xlsx" else "odf") as writer:
            for name, rows in sheets.items():
                pd.DataFrame(map(dict, map(enumerate, rows))).to_excel(
                    writer, sheet_name=name, header=False, index=False
                )
                for r in hidden:
                    if path.suffix == ".xlsx":
                        writer.sheets[name].row_dimensions[r + 1].hidden = True
                    else:
                        writer.sheets[name].getElementsByType(table.TableRow)[r].setAttribute("visibility", "filter")
    return path


def stored(cell):
    """What a spreadsheet keeps when this is typed."""
    for kind in (float, datetime.date.fromisoformat):
        with contextlib.suppress(ValueError):
            return kind(cell)
    return cell or None


def test_the_docs_show_every_layout_and_every_option():
    assert EXAMPLES.keys() == MEANT.keys()
    assert [name for name in OPTIONS if f"`{flag(name)}" not in PAGE] == []


@pytest.mark.parametrize("kind", ["csv", "tsv", *KINDS, "frame"])
@pytest.mark.parametrize("title", MEANT)
def test_each_layout_in_the_docs_reads_the_same_from_every_kind_of_source(title, kind, tmp_path):
    content, flags = EXAMPLES[title]
    options = {name[2:].replace("-", "_"): value for name, value in zip(flags[::2], flags[1::2], strict=True)}
    source = tmp_path / f"pumps.{kind}"
    if kind == "frame":
        source = pd.read_csv(io.StringIO(content))
    elif kind in KINDS:
        workbook(source, Pumps=[[stored(cell) for cell in line.split(",")] for line in content.splitlines()])
    else:
        source.write_text(content.replace(",", "\t" if kind == "tsv" else ","), "utf-8")
    records = ru.read_records(source, **options)
    assert records.data == ru.LifeData(*zip(*MEANT[title], strict=True))
    check_extract(records, tmp_path)


@pytest.mark.parametrize("kind", KINDS)
def test_a_workbook_with_a_title_totals_and_a_sheet_of_notes(kind, tmp_path):
    rows = [["Pumps"], [], ["hours", "failed"], [1.234, True], ["850 ", True], [1500, False], ["Total", 2]]
    records = ru.read_records(workbook(tmp_path / f"a.{kind}", Notes=[["Read me"]], Data=rows))
    assert records.data == PLAIN
    assert 'the sheet "Data" (not "Notes")' in records.read_as


@pytest.mark.parametrize("kind", KINDS)
def test_several_sheets_of_data_need_a_choice(kind, tmp_path):
    path = workbook(tmp_path / f"a.{kind}", North=[["hours"], [5], [9]], South=[["hours"], [7], [8]])
    with pytest.raises(ru.DataError, match=r'"North" and "South".*sheet='):
        ru.read_life_data(path)
    assert ru.read_life_data(path, sheet="south") == ru.read_life_data(path, sheet=2) == ru.LifeData.from_times([7, 8])


@pytest.mark.parametrize("cell", ["#N/A", "=A3*2"])
def test_an_error_or_an_unsaved_formula_is_not_an_open_end(cell, tmp_path):
    book = openpyxl.Workbook()
    for row in (["lower", "upper"], [5, 8], [6, cell], [7, 9]):
        book.active.append(row)
    book.save(tmp_path / "a.xlsx")
    with pytest.raises(ru.DataError, match="row 3"):
        ru.read_life_data(tmp_path / "a.xlsx")


def test_an_error_in_an_xls_file_is_not_an_open_end(tmp_path):
    book = xlwt.Workbook()
    book.add_sheet("Empty")
    sheet = book.add_sheet("Data")
    for r, row in enumerate((["lower", "upper"], [5, 8], [6], [7, 9])):
        for c, value in enumerate(row):
            sheet.write(r, c, value)
    sheet.row(2).set_cell_error(1, "#N/A!")
    book.save(tmp_path / "a.xls")
    with pytest.raises(ru.DataError, match="row 3"):
        ru.read_life_data(tmp_path / "a.xls")


def sheet_with(path, rows, merge=None):
    """A workbook of either Excel kind, with one range merged: (top, bottom, left, right) from 0."""
    if path.suffix == ".xlsx":
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append(row)
        if merge:
            top, bottom, left, right = (place + 1 for place in merge)
            book.active.merge_cells(start_row=top, end_row=bottom, start_column=left, end_column=right)
    else:
        book = xlwt.Workbook()
        sheet = book.add_sheet("Data", cell_overwrite_ok=True)
        if merge:
            sheet.merge(*merge)
        for r, row in enumerate(rows):
            for c, value in enumerate(row):
                sheet.write(r, c, xlwt.Formula(value[1:]) if str(value).startswith("=") else value)
    book.save(path)
    return path


@pytest.mark.parametrize("kind", ["xlsx", "xls"])
def test_merged_cells(kind, tmp_path):
    path, rows = tmp_path / f"a.{kind}", [["lot", "hours", "qty"], [2021, 5, 4], [None, 9, 1], [2022, 7, 2]]
    groups = ru.read_records(sheet_with(path, rows, (1, 2, 0, 0)), group="lot").groups
    assert {name: data.units for name, data in groups.items()} == {"2021": 5, "2022": 2}
    with pytest.raises(ru.DataError, match=r"row 3.*their sum"):
        ru.read_life_data(sheet_with(path, [["hours", "qty"], [5, 4], [9], [7, 2]], (1, 2, 1, 1)))
    with pytest.raises(ru.DataError, match=r"row 3.*merged"):
        ru.read_life_data(sheet_with(path, [["lower", "upper"], [5, 8], [6], [7, 9]], (2, 2, 0, 1)))


def test_in_an_xls_file_an_unsaved_formula_is_not_an_open_end(tmp_path):
    with pytest.raises(ru.DataError, match=r"row 3.*no saved value"):
        ru.read_life_data(sheet_with(tmp_path / "a.xls", [["lower", "upper"], [5, 8], [6, "=A3*2"]]))


def test_stored_numbers_keep_their_point_beside_typed_decimal_commas(tmp_path):
    path = sheet_with(tmp_path / "a.xlsx", [["hours"], [1.234], ["850,5"], ["1.500,25+"]])
    assert ru.read_life_data(path) == ru.LifeData.from_times([1.234, 850.5], [1500.25])
    check_extract(ru.read_records(path), tmp_path)


def test_a_formula_that_its_writer_saved_as_zero_is_refused_but_a_calculated_zero_is_read(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        sheet = book.add_worksheet()
        for number, row in enumerate([["hours", "state", "qty"], [5, "F", 1], [7, "F", 1], [9, "S", "=2-C2-C3"]]):
            sheet.write_row(number, 0, row)
    with pytest.raises(ru.DataError, match=r"row 4.*never calculated"):
        ru.read_records(tmp_path / "a.xlsx")

    with zipfile.ZipFile(tmp_path / "a.xlsx") as stale, zipfile.ZipFile(tmp_path / "b.xlsx", "w") as calculated:
        for name in stale.namelist():
            calculated.writestr(name, stale.read(name).replace(b' fullCalcOnLoad="1"', b""))
    assert ru.read_life_data(tmp_path / "b.xlsx").units == 2


@pytest.mark.parametrize("kind", KINDS)
def test_hidden_rows_are_read_and_counted(kind, tmp_path):
    path = workbook(tmp_path / f"a.{kind}", hidden=[1, 3], Data=[["hours"], [5], [9], [12]])
    records = ru.read_records(path)
    assert records.data.units == 3
    assert "2 hidden or filtered rows" in records.account["Source"]


def test_day_numbers_follow_the_workbook_s_date_system(tmp_path):
    book = openpyxl.Workbook()
    book.epoch = datetime.datetime(1904, 1, 1)
    new = (datetime.datetime(2024, 1, 1) - book.epoch).days
    for row in (["install date", "failure date"], [new, datetime.date(2024, 1, 11)], [new, None]):
        book.active.append(row)
    book.save(tmp_path / "a.xlsx")
    records = ru.read_records(tmp_path / "a.xlsx", as_of=datetime.date(2024, 1, 31))
    assert records.data == ru.LifeData.from_times([10], [30])
    check_extract(records, tmp_path)


def test_an_extract_holds_nothing_from_unused_columns_titles_remarks_or_other_sheets(tmp_path):
    rows = [["Secret title"], ["hours", "state", "secret customer", "remarks", "site"]]
    rows += [[5, "F", "secret A", "secret", "N"], [9, "S", "secret B", "sold to secret", "N"], [7, "S", "", "", "S"]]
    records = ru.read_records(workbook(tmp_path / "a.xlsx", Data=rows, Notes=[["secret"]]))
    assert records.data.in_service.tolist() == [False, False, True]
    assert "secret" not in (check_extract(records, tmp_path) + str(records.extract()[1])).lower()
    assert "site" not in records.extract()[0]
    assert "site" in check_extract(records, tmp_path, also=["site"])


def test_a_time_keeps_its_fractions_of_a_second(tmp_path):
    book = openpyxl.Workbook()
    for value in ("time", 1.4 / 86400, 62.25 / 86400):
        book.active.append([value])
        book.active.cell(book.active.max_row, 1).number_format = "mm:ss.00"
    book.save(tmp_path / "a.xlsx")
    assert ru.read_life_data(tmp_path / "a.xlsx").lower * 3600 == pytest.approx([1.4, 62.25])


def test_in_an_ods_file_long_durations_are_read_and_a_cell_merged_across_both_ends_is_not(tmp_path):
    def saved(*rows):
        book, sheet = opendocument.OpenDocumentSpreadsheet(), table.Table(name="Data")
        for cells in ([{"valuetype": "string", "stringvalue": name} for name in ("lower", "upper")], *rows):
            sheet.addElement(row := table.TableRow())
            for cell in cells:
                row.addElement(table.TableCell(**cell))
        book.spreadsheet.addElement(sheet)
        book.save(tmp_path / "a.ods")
        return tmp_path / "a.ods"

    spans = [{"valuetype": "time", "timevalue": value} for value in ("PT05H30M00S", "PT136H15M00S")]
    assert ru.read_life_data(saved(spans)) == ru.LifeData([5.5], [136.25])
    with pytest.raises(ru.DataError, match=r"row 3.*merged"):
        ru.read_life_data(saved(spans, [spans[0] | {"numbercolumnsspanned": 2}]))


def test_a_stray_cell_is_refused_before_the_sheet_is_filled_in(tmp_path):
    book = openpyxl.Workbook()
    for row in (["hours"], [5], [9]):
        book.active.append(row)
    book.create_sheet("Stray")["AT1048576"] = "x"
    book.save(tmp_path / "a.xlsx")
    with pytest.raises(ru.DataError, match="row 1,048,576 and column 46"):
        ru.read_life_data(tmp_path / "a.xlsx")
    assert ru.read_life_data(tmp_path / "a.xlsx", sheet=1).units == 2


def test_a_dataframe_with_nullable_and_categorical_columns():
    frame = pd.DataFrame({"hours": [1.234, 850, 1500], "failed": pd.array([True, True, False], dtype="boolean")})
    assert ru.read_life_data(frame) == ru.read_life_data(frame.astype("category").set_index("hours")) == PLAIN
    frame.loc[1, "failed"] = pd.NA
    with pytest.raises(ru.DataError, match="row 2"):
        ru.read_life_data(frame)


def test_files_past_the_limits_are_refused(tmp_path):
    with (tmp_path / "large.csv").open("wb") as file:
        file.truncate(200_000_001)
    (tmp_path / "long.csv").write_bytes(b"5\n" * 5_000_002)
    with zipfile.ZipFile(tmp_path / "packed.xlsx", "w") as archive:
        archive.writestr("xl/workbook.xml", "")
        archive.filelist[0].file_size = 200_000_001
    far = openpyxl.Workbook()
    far.active["XFD1048576"] = 1
    far.save(tmp_path / "far.xlsx")
    for name, words in {"large.csv": "MB", "long.csv": "rows", "packed.xlsx": "unzipped", "far.xlsx": "cells"}.items():
        with pytest.raises(ru.DataError, match=f"(?=.*limit).*{words}"):
            ru.read_life_data(tmp_path / name)


HEADERS = (  # noqa: SIM905
    "hours,state,failed,censored,status,qty,n,lower,upper,start,end,entry,failures,survivors,installed,failure date,"
    "removed,last good,first failed,serial,site,time (days),failure mode,year,,Total,<b>,time"
).split(",")
CELLS = (  # noqa: SIM905
    " |0|1|-1|2|7|850|1,234|1.234|12,5|1e308|1e-320|9e99|5+|>3|<3|inf|nan|*|-|n/a|F|S|yes|no|running|Total|\"|'|#N/A|"
    "2024-01-31|01/02/2024|31.12.23|0001-01-01|45292|12:30|5 h|٣|²|½|\0|\ud800|é|{cell}|{0}|%s|\n|;|\t|9999|1990"
).split("|")
FLAGS = (  # noqa: SIM905
    "--failed 1|--failed F|--running blank|--as-of 2024-12-31|--as-of x|--zero-time omit|--zero-time 0.5|--group 1|"
    "--skip-incomplete|--decimal comma|--date-order mdy|--time 1|--state 2|--count 2|--entry 3|--lower 1|--upper 2|"
    "--failures 1|--survivors 2|--in-service 1|--failed-on 2|--ended-on 3|--ignore 2|--header-row 0|--header-row 2|"
    "--last-row 2|--skip-rows 1-3|--separator space|--separator none|--encoding utf-16|--beta 2|--model lognormal"
).split("|")


def damaged(rng, books):
    """A layout from the docs, grown and then spoilt in its cells, its headers or its bytes."""
    if rng.random() < 0.1:
        content = bytearray(rng.choice(books))
    else:
        header, *rows = (line.split(",") for line in rng.choice([*EXAMPLES.values()])[0].splitlines())
        grown = ((rng.choice(rows), rng.randint(1, 9)) for _ in range(rng.randrange(9)))
        rows = [header, *([str(int(cell) * times) if cell.isdigit() else cell for cell in row] for row, times in grown)]
        for _ in range(rng.choice([0, 0, 1, 2])):
            values = rng.sample(CELLS, rng.randint(1, 3))
            for row in rows:
                row.append(rng.choice(HEADERS if row is header else values))
        for _ in range(rng.choice([0, 0, 1, 1, 2, 6])):
            row = rng.choice(rows)
            row[rng.randrange(len(row))] = rng.choice(HEADERS if row is header else CELLS)
        text = "\n".join(map(rng.choice(",,,;\t |").join, rows[rng.random() < 0.1 :]))
        content = bytearray(text.encode(rng.choice(["utf-8", "utf-8", "utf-16", "cp1252"]), "replace"))
        if rng.random() < 0.9:
            return content
    for _ in range(rng.randint(1, 4) if content else 0):
        content[rng.randrange(len(content))] = rng.randrange(256)
    return content[: rng.choice([None, None, len(content) // 2])]


def test_no_file_ends_in_a_traceback(tmp_path, capsys):
    rng, path, statuses = random.Random(0), tmp_path / "file", []
    books = [workbook(tmp_path / f"a.{kind}", A=[["hours"], [5], [9], [12]]).read_bytes() for kind in KINDS]
    for _ in range(300):
        path.write_bytes(damaged(rng, books))
        flags = " ".join(rng.sample(FLAGS, rng.choice([0, 0, 1, 2]))).split()
        quick = [] if "--beta" in flags else ["--method", "wald"]
        statuses.append(main(["fit", str(path), "--json", *quick, *flags]))
        out, err = capsys.readouterr()
        assert err.startswith("reliab: ") if statuses[-1] else json.loads(out)["units"] > 0
    assert set(statuses) == {0, 2, 3}
