"""A changed assumption or datum makes a rerun, which says what changed and leaves the baseline alone."""

import shutil
from pathlib import Path

import pytest
from projects import ROOT, contents, edit, opening, results

from reliab_utils._cli import main
from reliab_utils._publishing.tables import RECORD, as_printed, edits
from reliab_utils._statistics.errors import NotebookError
from reliab_utils.report import Report

TABLE = "data/block/table1.csv"
PRINTED = "hours,state\n410,failed\n620,failed\n700,failed\n900,running\n"


def test_an_edited_table_makes_a_rerun_of_every_report_that_reads_it(paper):
    before = contents("reports")
    edit("410,", "510,", TABLE)
    assert main(["build"]) == 0 and contents("reports") == before
    for name in ("block", "yard"):
        rows = [{"line": 2, "was": "410,failed", "now": "510,failed"}]
        assert results(name, "reruns")["changed_data"] == [{"file": TABLE, "rows": rows}]

    first, last = results("block", "reruns")["claims"]
    assert first["verdict"] == "differs" and "table1.csv" in first["note"]
    assert last["note"] == "A misprint."
    page = Path("reruns/block.html").read_text("utf-8")
    assert page.index("510,failed") < page.index("<mark><strong>does not hold") < page.index("In short")
    assert "| First | **holds** | <mark>**does not hold**</mark> |" in opening("reruns/block.ipynb")


def test_an_edit_can_make_a_question_meaningless_and_never_reaches_the_baseline(paper, capsys):
    before = contents("reports")
    edit("failed", "running", TABLE)
    assert main(["build", "block", "--out", "reports"]) == 2 and "never overwrites" in capsys.readouterr().err
    assert main(["build", "block"]) == 0 and contents("reports") == before
    assert results("block", "reruns")["conclusions"][2]["verdict"] == "does not apply"


def test_a_parameter_edited_in_the_notebook_makes_a_rerun_that_shows_each_signed_figure(paper):
    before = contents("reports")
    edit("depth = 1", "depth = 2", "notebooks/block.py")
    assert main(["build", "block"]) == 0 and contents("reports") == before
    shown = opening("reruns/block.ipynb")
    assert "| <code>depth</code> | <code>1</code> | <mark><code>2</code></mark> |" in shown
    assert "| The life | 10 h | <mark>21 h</mark> |" in shown and "| Small | **holds** (area 9) | the same |" in shown


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ('"hours",state\r\n410.0,FAILED\r\n620,failed\r\n700,failed\r\n900,running\r\n,\r\n', []),
        (PRINTED.replace("620,failed\n", ""), [(3, "620,failed", None)]),
        (PRINTED + "950,running", [(6, None, "950,running")]),
        (PRINTED.replace("700", "70"), [(4, "700,failed", "70,failed")]),
    ],
)
def test_an_edit_is_named_by_its_row_and_merely_saving_a_table_is_none(paper, text, expected):
    assert [tuple(row.values()) for row in edits("block", "table1.csv", text)] == expected


def test_deleting_the_record_accepts_a_correction(paper):
    edit("410,", "510,", TABLE)
    Path("data/block", RECORD).unlink()
    assert Report("block", {}).changed_data == []


def test_an_edit_to_a_shipped_table_is_seen_in_a_copy_that_has_no_record(paper):
    shutil.copytree(ROOT / "data" / "gray_1985", "data/gray_1985", ignore=shutil.ignore_patterns(RECORD))
    with Path("data/gray_1985/table1.csv").open("a", encoding="utf-8") as table:
        table.write("1,2\n")
    assert [table["file"] for table in Report("gray_1985", {}).changed_data] == ["data/gray_1985/table1.csv"]


@pytest.mark.parametrize("folder", sorted(path.parent for path in ROOT.glob(f"data/*/{RECORD}")), ids=lambda f: f.name)
def test_the_shipped_tables_are_as_printed(folder):
    assert as_printed(folder) == {path.name: path.read_text("utf-8").splitlines() for path in folder.glob("*.csv")}


def test_rerunning_part_of_a_notebook_after_a_change_gives_no_verdict(paper, capsys):
    namespace = {"side": 3}
    report = Report("block", namespace)
    namespace["side"] = "3"  # the parameters' cell is rerun as it was
    report.conclude("small", True, "It is.")
    namespace["side"] = 4
    for call in (lambda: report.conclude("small", False, "No."), lambda: report.check({"first": 1})):
        with pytest.raises(NotebookError, match="side has changed"):
            call()

    namespace["side"] = 3
    capsys.readouterr()
    report.opening()
    assert "does not hold" not in capsys.readouterr().out
    edit("410,", "510,", TABLE)
    with pytest.raises(NotebookError, match=r"table1\.csv has been edited"):
        report.read("table1.csv")
