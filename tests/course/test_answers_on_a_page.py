"""An answer typed on a lesson's page gets the feedback that `check` gives it."""

import json

import nbformat
import pytest
from browsers import chromium_tab, firefox_tab

from reliab_utils._publishing.finished import Finished
from reliab_utils._publishing.pages import report_page
from reliab_utils._publishing.project import STATIC
from reliab_utils.course import _checks, check
from reliab_utils.course._answers import KEYS

pytestmark = pytest.mark.browser
ODDITIES = ["0", "-", ".", "0,84", "1e999", "12 34", "−2", "<b>1", "constructor", "Supplier B", "left-censored.", "β=3"]
SUBMIT = """([exercise, answers]) => {
    const form = document.querySelector(`[data-exercise="${exercise}"]`);
    return answers.map(answer => {
        form.querySelector("input").value = answer;
        form.requestSubmit();
        return form.querySelector("output").textContent;
    });
}"""


@pytest.fixture(scope="module")
def lesson(tmp_path_factory):
    """A page with every exercise of the course."""
    outputs = []
    cells = [nbformat.v4.new_markdown_cell("# Every exercise")]
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv(STATIC, "1")
        patch.setattr(_checks, "display", lambda output, **_: outputs.append(output))
        for exercise in KEYS:
            check(exercise, ...)._ipython_display_()
            output = nbformat.v4.new_output("display_data", outputs[-1])
            cells.append(nbformat.v4.new_code_cell(f'check("{exercise}", ...)', outputs=[output]))
    finished = Finished("course/all", nbformat.v4.new_notebook(cells=cells), {})
    path = tmp_path_factory.mktemp("lesson") / "all.html"
    path.write_text(report_page(finished, [], False), "utf-8")
    return path


@pytest.fixture(scope="module", params=[chromium_tab, firefox_tab])
def tab(request, lesson):
    with request.param(lesson) as tab:
        yield tab


def answers_to_try(key):
    known = [key.right, *key.mistakes.values()]
    if isinstance(key.right, str):
        return [*known, f" {key.right.upper()}. ", *ODDITIES]
    near_misses = [key.right * factor for factor in (100, 0.01, 1 + 0.9 * key.tolerance, 1 + 1.5 * key.tolerance)]
    with_units = [f"{key.right:,.5f} {unit}" for unit in ("h", "hrs.", "percent", "×", "thousand")]
    return [f"{value:.6g}" for value in known + near_misses] + with_units + ODDITIES


def test_the_page_and_check_give_the_same_feedback(tab):
    for exercise, key in KEYS.items():
        answers = answers_to_try(key())
        expected = [repr(check(exercise, answer)) for answer in answers]
        assert expected[0] == "Right." and len(set(expected)) >= 3
        assert tab.evaluate(f"({SUBMIT})({json.dumps([exercise, answers])})") == expected


def test_a_student_types_an_answer_and_then_corrects_it(tab):
    empty_the_box = '[document.querySelector("form").reset(), document.querySelector("form input").focus()]'
    feedback = 'document.querySelector("form output")'
    tab.evaluate(empty_the_box)
    tab.type("650\n")
    assert "left the survivors out" in tab.evaluate(f"{feedback}.innerText")
    assert tab.evaluate(f"{feedback}.className") == ""
    tab.type("0")
    assert tab.evaluate(f"{feedback}.innerText") == ""
    tab.evaluate(empty_the_box)
    tab.type("2,500\n")
    assert tab.evaluate(f"[{feedback}.innerText, {feedback}.className]") == ["Right.", "right"]
