"""Handouts, starting afresh, and what a student sees in a running notebook."""

import shutil
from pathlib import Path

import jupytext
import nbformat
import pytest
from nbclient import NotebookClient
from projects import ROOT, contents, edit

from reliab_utils._cli import main
from reliab_utils._publishing import copying
from reliab_utils._publishing.handouts import blank_lesson
from reliab_utils._publishing.notebooks import Source, available, is_hidden, is_lesson, tags
from reliab_utils.course import check

TRIED = """# %% [markdown]
# # A lesson

# %%
from reliab_utils.course import check

# %% [markdown]
# **Exercise 1.1.** What is the mean life?

# %%
teachers_hours = 5000

# %%
check('1.1', teachers_hours / 2)

# %% tags=["solution"]
# Worked solution
check("1.1", 2500)
"""


def test_a_handout_is_blank_although_the_teacher_saved_answers(tmp_path, monkeypatch):
    lessons = tmp_path / "teacher" / "notebooks" / "course"
    lessons.mkdir(parents=True)
    (lessons / "1_tried.py").write_text(TRIED, "utf-8")
    monkeypatch.setattr(copying, "SHIPPED", tmp_path / "teacher")
    assert main(["init", str(tmp_path / "class"), "--student"]) == 0
    handout = contents(tmp_path / "class")
    assert len(handout) == 2 and not any(b"teachers" in file or b"2500" in file for file in handout.values())
    assert Source("course/1_tried", tmp_path / "class").notebook.cells[-1].source == 'check("1.1", ...)'


def test_a_page_is_blank_although_the_teacher_saved_answers(project):
    Path("notebooks/course").mkdir()
    Path("notebooks/course/1_tried.py").write_text(TRIED, "utf-8")
    assert main(["build", "course"]) == 0
    assert not any(b"teachers" in file for file in contents("reports").values())
    assert 'data-exercise="1.1"' in Path("reports/course/1_tried.html").read_text("utf-8")
    solution = nbformat.read("reports/course/1_tried.ipynb", 4).cells[-1]
    assert solution.metadata["jupyter"] == {"source_hidden": True, "outputs_hidden": True}


def test_a_solution_that_was_saved_unfolded_is_hidden_again():
    assert is_hidden(blank_lesson(jupytext.reads(TRIED, "py:percent")).cells[-1])


@pytest.mark.parametrize("name", [name for name in available(ROOT) if is_lesson(name)])
def test_blanking_takes_nothing_from_a_lesson_as_it_ships(name):
    lesson = Source(name, ROOT).notebook
    assert blank_lesson(lesson) == lesson
    assert all(cell.source.startswith("# Worked solution") for cell in lesson.cells if "solution" in tags(cell))


def test_a_solution_shows_no_approval_under_a_students_wrong_answer():
    lesson = jupytext.reads(TRIED.replace("= 5000", "= 1300") + '\n# %%\ncheck("1.1", 2,500)\n', "py:percent")
    wrong, solution, right = NotebookClient(lesson, kernel_name="python3").execute().cells[-3:]
    assert wrong.outputs[0].data["text/plain"].startswith("Not yet")
    assert solution.outputs == []
    assert right.outputs[0].data["text/plain"] == "Right."


def test_commas_mark_thousands_and_a_decimal_comma_is_not_guessed_at():
    assert check("1.1", 2, 500) and check("1.1", (2, 500.0)) and check("1.1", "2,500 h")
    assert "counted the survivors as failures" in repr(check("1.1", 1, 000))
    assert "read as 5,100.0" in repr(check("1.1", 5, 200 / 2))
    for decimal_comma in (check("3.4", 0, 625), check("1.3", 11, 75)):
        assert repr(decimal_comma).startswith("Answer with one number")


def test_starting_afresh_keeps_every_old_copy(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    assert main(["afresh", "1"]) == 2 and "holds no lessons" in capsys.readouterr().err
    assert main(["init", ".", "--student"]) == 0
    monkeypatch.chdir("notebooks/course")
    handout = contents(".")
    for attempt, typed in enumerate(["1", "1_survivors.ipynb"], 1):
        edit('check("1.1", ...)', f'check("1.1", {attempt})', "1_survivors.py")
        old = {path: file for path, file in contents(".").items() if path.with_suffix("") == Path("1_survivors")}
        assert main(["afresh", typed]) == 0
        assert contents(f"earlier/1_survivors-{attempt}") == old and len(old) == 2
    assert len(available()) == len(available(ROOT))
    shutil.rmtree("earlier")
    assert contents(".") == handout
    assert main(["afresh", "10"]) == 2 and "9_decision" in capsys.readouterr().err
