"""Handouts, starting afresh, and what a student sees in a running notebook."""

import shutil
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient
from projects import ROOT, contents, edit

from reliab_utils._cli import main
from reliab_utils._publishing import project
from reliab_utils._publishing.notebooks import Source

FIRST = "notebooks/course/1_survivors"
BLANK = 'check("1.1", ...)'
ANSWERED = """check("1.2", 197.5)  # secret: tried higher up

# %% [markdown]
# My secret working

# %%
secret = 5000 / 2
check("1.1", secret)"""


@pytest.fixture
def teacher(tmp_path, monkeypatch):
    """The working folder is a project in which a teacher has tried lesson 1."""
    assert main(["init", str(tmp_path / "teacher")]) == 0
    monkeypatch.chdir(tmp_path / "teacher")
    edit(BLANK, ANSWERED, f"{FIRST}.py")
    nbformat.write(Source("course/1_survivors").notebook, f"{FIRST}.ipynb")
    return Path.cwd()


def test_a_student_gets_a_single_notebook_for_each_lesson_with_every_exercise_and_no_solution(tmp_path):
    assert main(["init", str(tmp_path), "--student"]) == 0
    scripts = list(ROOT.glob("notebooks/course/*.py"))
    assert set(contents(tmp_path)) == {script.relative_to(ROOT).with_suffix(".ipynb") for script in scripts}
    for script in scripts:
        notebook = nbformat.read(tmp_path / script.relative_to(ROOT).with_suffix(".ipynb"), 4)
        text = "\n".join(cell.source for cell in notebook.cells)
        assert "jupytext" not in notebook.metadata and "](../" not in text
        assert text.count('check("') == text.count('", ...)') == script.read_text("utf-8").count("**Exercise")


def test_a_handout_is_the_same_whatever_the_teacher_typed(teacher, tmp_path, monkeypatch, capsys):
    with monkeypatch.context() as patch:  # as when the teacher works in the checkout that is installed
        patch.setattr(project, "SHIPPED", teacher)
        patch.setattr("reliab_utils._publishing.copying.SHIPPED", teacher)
        assert main(["init", "../used", "--student"]) == 0
    told = capsys.readouterr().out
    assert "1_survivors" in told and "--edited" in told and "2_censoring" not in told

    monkeypatch.chdir(tmp_path)
    assert main(["init", "unused", "--student"]) == 0
    assert contents("used") == contents("unused") and "--edited" not in capsys.readouterr().out


def test_an_edited_lesson_is_handed_out_on_request_and_named(teacher, capsys):
    assert main(["init", "../class", "--student", "--edited"]) == 0
    told = capsys.readouterr().out
    assert "1_survivors" in told and "2_censoring" not in told
    handout = Path(f"../class/{FIRST}.ipynb").read_text("utf-8")
    assert "My secret working" in handout and "Worked solution" not in handout


def test_an_edit_to_one_file_of_a_pair_is_not_silently_left_out_of_an_edited_handout(teacher):
    edit("My secret working", "Another remark", f"{FIRST}.ipynb")
    assert main(["init", "../class", "--student", "--edited"]) == 2 and not Path("../class").exists()


def test_a_solution_shows_no_approval_under_a_students_wrong_answer():
    sources = ["from reliab_utils.course import check", 'check("1.1", 650)', '# Worked solution\ncheck("1.1", 2500)']
    cells = [nbformat.v4.new_code_cell(source) for source in [*sources, 'check("1.1", 2,500)']]
    _, wrong, solution, right = NotebookClient(nbformat.v4.new_notebook(cells=cells)).execute().cells
    assert wrong.outputs[0].data["text/plain"].startswith("Not yet")
    assert solution.outputs == []
    assert right.outputs[0].data["text/plain"] == "Right."


def test_starting_afresh_keeps_every_old_copy(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    assert main(["afresh", "1"]) == 2 and "holds no lessons" in capsys.readouterr().err
    assert main(["init", ".", "--student"]) == 0
    monkeypatch.chdir("notebooks/course")
    handout = contents(".")
    lesson = Path("1_survivors.ipynb")
    for attempt, typed in enumerate(["1", "1_survivors.ipynb"], 1):
        edit(", ...)", f", {attempt})", lesson)
        old = {lesson: lesson.read_bytes()}
        assert main(["afresh", typed]) == 0
        assert contents(f"earlier/1_survivors-{attempt}") == old
    shutil.rmtree("earlier")
    assert contents(".") == handout
    assert main(["afresh", "10"]) == 2 and "9_decision" in capsys.readouterr().err


def test_starting_afresh_in_a_handout_spares_the_project_around_it(teacher, monkeypatch):
    before = contents("notebooks")
    assert main(["init", "class", "--student"]) == 0
    monkeypatch.chdir("class")
    assert main(["afresh", "1"]) == 0
    assert contents(teacher / "notebooks") == before


def test_a_teacher_who_starts_afresh_gets_the_pair_and_its_solutions(teacher):
    assert main(["afresh", "1"]) == 0
    lesson = Source("course/1_survivors")
    lesson.check_pair()
    assert lesson.notebook.cells == Source("course/1_survivors", ROOT).notebook.cells
    assert len(contents("notebooks/course/earlier/1_survivors-1")) == 2
