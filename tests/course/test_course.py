"""The exercises' checks, the sliders, and the student's copy of the lessons."""

import re
from pathlib import Path

import ipywidgets
import nbformat
import numpy as np
import pytest
from IPython.display import DisplayHandle
from projects import ROOT
from pytest import approx
from scipy import stats

import reliab_utils as ru
from reliab_utils._cli import main
from reliab_utils._publishing.notebooks import Source, available, tags
from reliab_utils._publishing.project import STATIC
from reliab_utils.course import _sliders, check
from reliab_utils.course._answers import KEYS

LESSONS = [name for name in available(ROOT) if re.match(r"course/\d", name)]


def exercises(cells):
    return [number for cell in cells for number in re.findall(r'check\("(\d\.\d)"', cell.source)]


@pytest.mark.parametrize("lesson", LESSONS)
def test_each_exercise_was_left_open_and_then_solved_in_the_built_lesson(lesson):
    cells = nbformat.read(ROOT / "reports" / f"{lesson}.ipynb", 4).cells
    solved = [cell for cell in cells if "solution" in tags(cell)]
    asked = [cell for cell in cells if exercises([cell]) and cell not in solved]
    assert exercises(asked) == exercises(solved) == [key for key in KEYS if key[0] == Path(lesson).name[0]]
    assert 3 <= len(asked) <= 5
    assert all(cell.outputs[-1].data["text/plain"].startswith("Not answered") for cell in asked)
    assert all(cell.outputs[-1].data["text/plain"].startswith("Right") for cell in solved)
    page = (ROOT / "reports" / f"{lesson}.html").read_text("utf-8")
    assert re.findall(r'data-exercise="(.*?)"', page) == exercises(asked)


@pytest.mark.parametrize("exercise", KEYS)
def test_a_check_takes_three_digits_and_names_each_usual_mistake(exercise):
    key = KEYS[exercise]()
    for mistake, wrong in key.mistakes.items():
        assert not (feedback := check(exercise, wrong)) and mistake in repr(feedback)
    if isinstance(key.right, str):
        assert check(exercise, f" {key.right.upper()} ")
    else:
        assert check(exercise, float(f"{key.right:.3g}")) and not check(
            exercise, key.right * (1.02 + 2 * key.tolerance)
        )


def printed_numbers(cells):
    """Every number that a student sees without opening a solution, but those that name lessons and exercises."""
    shown = [cell for cell in cells if "solution" not in tags(cell)]
    texts = [cell.source for cell in shown if "fold" not in tags(cell)]
    for output in (output for cell in shown for output in cell.get("outputs", ())):
        data = output.get("data", {})
        texts += [output.get("text", ""), data.get("text/markdown") or data.get("text/plain", "")]
    text = re.sub(r'(?i)(lesson|exercise|check\(")\s*[\d.]+|\]\(\S+\)', " ", " ".join(texts))
    numbers = re.findall(r"(?<![\w.])\d+(?:\.\d+)?", re.sub(r"(?<=\d)(,|_|\{,\})(?=\d{3})", "", text))
    return set(map(float, numbers))


@pytest.mark.parametrize("lesson", LESSONS)
def test_no_number_printed_in_a_lesson_answers_its_exercises(lesson):
    cells = nbformat.read(ROOT / "reports" / f"{lesson}.ipynb", 4).cells
    numbers = printed_numbers(cells)
    assert len(numbers) > 20
    for exercise in set(exercises(cells)) - {"5.2"}:  # that one is a choice among four numbers
        key = KEYS[exercise]()
        near = [n for n in numbers if not isinstance(key.right, str) and n == approx(key.right, rel=2 * key.tolerance)]
        assert [number for number in near if check(exercise, number)] == [], exercise


@pytest.mark.parametrize("exercise", KEYS)
def test_no_usual_mistake_lies_near_enough_to_pass_once_rounded(exercise):
    key = KEYS[exercise]()
    wrong = [value for value in key.mistakes.values() if not isinstance(value, str)]
    assert not any(check(exercise, float(f"{value:.3g}")) for value in wrong)
    assert len(set(key.mistakes.values())) == len(key.mistakes) > 0


def test_the_test_plan_depends_on_the_shape():
    plans = {beta: 1000 * (-np.log(0.05) / 8) ** (1 / beta) for beta in (1, 1.25, 1.3, 1.35, 2)}
    assert [beta for beta, hours in plans.items() if check("6.2", hours)] == [1.3]


def test_the_simulated_answer_takes_any_seed_and_the_exact_bound():
    times = ru.course.actuators("MOVA").lower[:3]
    early = ru.fit(ru.LifeData.from_times(times, [times[-1]] * 45))
    assert all(check("5.4", early.interval("beta", 0.95, "calibrated", "lower", seed)[0]) for seed in range(12))
    # Under Type II censoring the fitted shape over the true one has one distribution, whatever the truth.
    logs = np.log(np.cumsum(stats.expon.rvs(size=(40_000, 3), random_state=0) / [48, 47, 46], axis=1))
    logs, low, high = logs - logs[:, -1:], np.zeros(len(logs)), np.full(len(logs), 1e4)
    for _ in range(40):  # bisect the likelihood equation
        shape = (low + high) / 2
        powers = np.exp(shape[:, None] * logs)
        rising = 1 / shape + logs.mean(axis=1) > (powers * logs).sum(axis=1) / (powers.sum(axis=1) + 45)
        low, high = np.where(rising, shape, low), np.where(rising, high, shape)
    assert KEYS["5.4"]().right == approx(exact := early.params["beta"] / np.quantile(shape, 0.95), rel=0.1)
    assert check("5.4", exact)


@pytest.mark.parametrize(
    ("exercise", "right", "wrong"),
    [
        ("1.4", ["b", "Supplier B"], ["valve A"]),
        ("2.1", ["left-censored", "Left censoring", "left_censored."], ["left-truncated", "right censored"]),
        ("4.4", ["No.", "n", False], ["Y", True]),
        ("6.4", ["the lower one", "low", 1.5], ["high", 3]),
        ("7.5", ["too-long", "optimistic"], ["shorter", "not biased"]),
        ("9.1", ["Not-met", "unmet"], ["it is met"]),
    ],
)
def test_words_may_be_spelled_as_people_spell_them(exercise, right, wrong):
    assert all(check(exercise, answer) for answer in right)
    assert all(repr(check(exercise, answer)).startswith("Not yet") for answer in wrong)


@pytest.mark.parametrize("lesson", LESSONS)
def test_a_lesson_opens_with_a_picture_and_its_aims_and_links_to_a_section_of_a_report(lesson):
    cells = Source(lesson, ROOT).notebook.cells
    opening = "\n".join(cell.source for cell in cells).partition("\n## ")[0]
    assert re.search(r"(?s)\?\*\*.*\bshow\(.*you will be able to", opening)
    links = re.findall(r"\(\.\./(\w+)\.ipynb#([^)]+)\)", " ".join(cell.source for cell in cells))
    assert links
    for paper, anchor in links:
        text = "\n".join(cell.source for cell in Source(paper, ROOT).notebook.cells if cell.cell_type == "markdown")
        assert anchor in [heading.replace(" ", "-") for heading in re.findall(r"(?m)^#+ (.*)", text)]


@pytest.mark.parametrize(
    "answer", [..., None, "", "<b>2500", [2500, 1], np.ones(3), True, np.nan, np.inf, print, 10**400]
)
def test_no_answer_stops_a_notebook(answer):
    assert not check("1.1", answer) and not check("1.4", answer)


def test_feedback_spots_a_fraction_for_a_percentage_and_gives_nothing_away(monkeypatch):
    monkeypatch.delenv(STATIC, raising=False)
    assert "factor of 100" in repr(check("1.3", 0.1175))
    assert repr(check("1.1", np.array([2500]))) == "Right."


def test_the_data_are_the_papers():
    assert ru.fit(ru.course.controllers()).params["beta"] == approx(1.108, abs=5e-4)  # Patil, section 5.4
    assert int(ru.fit(ru.course.blades("unchamfered")).b_life(1)) == 413  # Rheinfurth's printed B1 lives
    assert int(ru.fit(ru.course.blades("blended")).b_life(1)) == 5429
    kinds = [ru.course.actuators(kind) for kind in ("CCVA", "FPOVA", "MFVA", "MOVA")]
    assert [(data.units, data.failures) for data in kinds] == [(43, 10), (47, 6), (42, 14), (48, 6)]


def test_each_live_slider_redraws_and_a_failure_hides_the_old_figure(monkeypatch):
    outputs = []
    monkeypatch.delenv(STATIC, raising=False)
    monkeypatch.setattr(_sliders, "display", lambda output, **_: outputs.append(output))
    for method in ("display", "update"):
        monkeypatch.setattr(DisplayHandle, method, lambda _, output, **__: outputs.append(output))
    widgets = []
    monkeypatch.setattr(ipywidgets.Widget, "_widget_construction_callback", widgets.append)
    sliders = {"shape": [2, 0.5], "stop_at_hours": [800, 1], "units": [40, 10, -1], "inspect_every_hours": [0, 800]}
    ru.course.explore(ru.course.experiment, "caption", alt="alt", **sliders)
    shape, stop, units, inspection = next(each for each in widgets if isinstance(each, ipywidgets.VBox)).children
    for control in (shape, units, inspection, stop):  # the last two leave no estimate, which the figure says
        control.index = 1
    pictures = {re.search("<img [^>]*>", output["text/html"])[0] for output in outputs[1:]}
    assert len(pictures) == 5  # ordinary outputs, which a saved notebook keeps
    assert "units 10" in outputs[-1]["text/html"] and "Shift+Enter" in outputs[-1]["text/html"]
    units.index = 2
    assert "DataError: units must be" in outputs[-1]["text/html"] and "<img" not in outputs[-1]["text/html"]


def test_a_student_gets_every_exercise_and_no_solution(tmp_path):
    assert main(["init", str(tmp_path), "--student"]) == 0
    for lesson in LESSONS:
        copy, full = Source(lesson, tmp_path), Source(lesson, ROOT).notebook.cells
        assert [c.source for c in copy.notebook.cells] == [c.source for c in full if "solution" not in tags(c)]
        assert not any("solution" in cell.source.lower() for cell in copy.notebook.cells)
        copy.check_pair()
        assert len(exercises(copy.notebook.cells)) == len(exercises(full)) / 2
