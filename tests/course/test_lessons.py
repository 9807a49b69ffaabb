"""What holds of every lesson, as it is written and as it is published."""

import base64
import builtins
import re
import symtable
from pathlib import Path

import nbformat
import pytest
from projects import ROOT
from pytest import approx

from reliab_utils._publishing.handouts import released_lessons
from reliab_utils._publishing.notebooks import Source, available, is_hidden, is_lesson, tags
from reliab_utils._publishing.project import PART
from reliab_utils.course import check
from reliab_utils.course._answers import KEYS

LESSONS = [name for name in available(ROOT) if re.match(r"course/\d", name)]
NEEDS_PYTHON = "needs Python"
each_lesson = pytest.mark.parametrize("lesson", LESSONS)


def written(lesson):
    return Source(lesson, ROOT).notebook.cells


def published(lesson):
    return nbformat.read(ROOT / "reports" / f"{lesson}.ipynb", 4).cells


def page(lesson):
    return (ROOT / "reports" / f"{lesson}.html").read_text("utf-8")


def code(cells):
    return [cell for cell in cells if cell.cell_type == "code"]


def exercises(cells):
    return [number for cell in cells for number in re.findall(r'check\("(\d\.\d)"', cell.source)]


def names_bound(cell):
    symbols = symtable.symtable(cell.source, "cell", "exec").get_symbols()
    return {symbol.get_name() for symbol in symbols if symbol.is_assigned() or symbol.is_imported()}


def names_needed(cell):
    """The notebook's names that a cell reads, and doesn't bind itself."""
    names = set()
    scopes = [symtable.symtable(cell.source, "cell", "exec")]
    while scopes:
        scope = scopes.pop()
        names |= {symbol.get_name() for symbol in scope.get_symbols() if symbol.is_global()}
        scopes += scope.get_children()
    return names - names_bound(cell) - set(dir(builtins))


def test_the_record_of_the_release_is_the_lessons():
    lessons = {name: Source(name, ROOT).notebook for name in available(ROOT) if is_lesson(name)}
    assert released_lessons() == lessons, "undo what you tried, or run python tests/course/release_lessons.py"


@each_lesson
def test_no_cell_needs_a_hidden_one(lesson):
    known = set()
    for cell in code(written(lesson)):
        assert names_needed(cell) <= known, cell.source
        if not is_hidden(cell):
            known |= names_bound(cell)


@each_lesson
def test_hidden_cells_leave_a_students_names_alone(lesson):
    cells = code(written(lesson))
    visible = {name for cell in cells if not is_hidden(cell) for name in names_bound(cell)}
    for cell in filter(is_hidden, cells):
        assert not names_bound(cell) & visible, cell.source
        if "solution" not in tags(cell):
            assert names_bound(cell) == set(re.findall(r"(?m)^def (\w+)", cell.source))


@each_lesson
def test_an_exercise_says_that_it_needs_python_or_is_solved_by_arithmetic(lesson):
    cells = written(lesson)
    for question, answer, solution in zip(cells, cells[1:], cells[2:], strict=False):
        if "solution" in tags(solution):
            (number,) = exercises([answer])
            assert answer.source == f'check("{number}", ...)' and solution.source.startswith("# Worked solution")
            is_arithmetic = names_needed(solution) <= {"np", "check"}
            assert is_arithmetic != (NEEDS_PYTHON in question.source), number


@pytest.mark.parametrize("lesson", [*LESSONS, "course/notation"])
def test_shown_code_fits_the_column(lesson):
    shown = [cell for cell in code(written(lesson)) if "fold" not in tags(cell)]
    assert [line for cell in shown for line in cell.source.splitlines() if len(line) > 88] == []


@each_lesson
def test_a_lesson_opens_with_a_picture_and_its_aims_and_links_to_a_section_of_a_report(lesson):
    source = "\n".join(cell.source for cell in written(lesson))
    assert re.search(r"(?s)\?\*\*.*\bshow\(.*you will be able to", source.partition("\n## ")[0])
    links = re.findall(r"\(\.\./(\w+)\.ipynb#([^)]+)\)", source)
    assert links
    for paper, anchor in links:
        text = "\n".join(cell.source for cell in written(paper) if cell.cell_type == "markdown")
        assert anchor in [heading.replace(" ", "-") for heading in re.findall(r"(?m)^#+ (.*)", text)]


@each_lesson
def test_the_page_has_a_box_and_a_right_solution_for_each_exercise(lesson):
    numbers = [number for number in KEYS if number[0] == Path(lesson).name[0]]
    assert re.findall(r'data-exercise="(.*?)"', page(lesson)) == numbers
    solutions = re.findall(r'(?s)<details class="solution">.*?</details>', page(lesson))
    assert [">Right: " in solution for solution in solutions] == [True] * len(numbers)


@each_lesson
def test_no_equation_is_drawn_out_of_scale(lesson):
    # ziamath stretches a bracket around a sum to some 2,000 pixels.
    heights = re.findall(r'<svg[^>]*viewBox="[^"]* ([\d.]+)"', page(lesson))
    assert 0 < max(map(float, heights)) < 100


@each_lesson
def test_the_published_notebook_and_the_download_hold_no_solution_and_one_frame(lesson):
    download = re.search(r"x-ipynb\+json;base64,([^\"]*)", page(lesson))[1]
    for cells in (published(lesson), nbformat.reads(base64.b64decode(download), 4).cells):
        assert [cell.source for cell in cells if exercises([cell])] == [
            f'check("{number}", ...)' for number in KEYS if number[0] == Path(lesson).name[0]
        ]
    for cell in code(published(lesson)):
        for output in cell.outputs:
            assert PART not in output.get("data", {})
            assert output.get("data", {}).get("text/html", "").count("<img") <= 1


def printed_numbers(cells):
    """Every number that a student sees, but those that name lessons and exercises."""
    texts = [cell.source for cell in cells if "fold" not in tags(cell)]
    for output in (output for cell in cells for output in cell.get("outputs", ())):
        data = output.get("data", {})
        texts += [output.get("text", ""), data.get("text/markdown") or data.get("text/plain", "")]
    text = re.sub(r'(?i)(lesson|exercise|check\(")\s*[\d.]+|\]\(\S+\)', " ", " ".join(texts))
    numbers = re.findall(r"(?<![\w.])\d+(?:\.\d+)?", re.sub(r"(?<=\d)(,|_|\{,\})(?=\d{3})", "", text))
    return set(map(float, numbers))


@each_lesson
def test_no_number_printed_in_a_lesson_answers_its_exercises(lesson):
    cells = published(lesson)
    numbers = printed_numbers(cells)
    assert len(numbers) > 20
    for exercise in set(exercises(cells)) - {"5.2"}:  # that one is a choice among four numbers
        key = KEYS[exercise]()
        near = [n for n in numbers if not isinstance(key.right, str) and n == approx(key.right, rel=2 * key.tolerance)]
        assert [number for number in near if check(exercise, number)] == [], exercise
