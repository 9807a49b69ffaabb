"""The exercises' checks, the lessons' data, and the sliders."""

import re

import ipywidgets
import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

import reliab_utils as ru
from reliab_utils._publishing.project import STATIC
from reliab_utils.course import check
from reliab_utils.course._answers import KEYS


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


@pytest.mark.parametrize(
    ("exercise", "answer"),
    [
        ("1.1", "2500 hrs"),
        ("1.1", "2,500 Hours."),
        ("1.1", "2500hr"),
        ("1.3", "11.8 per cent"),
        ("5.2", "90 percent"),
        ("5.2", "90 %"),
        ("5.3", "2.2 percentage points"),
        ("6.3", "6 units"),
        ("8.3", "1.77 times"),
        ("9.3", "22.5 failures"),
    ],
)
def test_an_answer_may_carry_its_unit(exercise, answer):
    assert check(exercise, answer)


@pytest.mark.parametrize("answer", ["2500 thousand", "2500 k", "2500 or 650", "2500 h 30"])
def test_words_that_change_a_number_are_not_taken_for_a_unit(answer):
    assert repr(check("1.1", answer)).startswith("Answer with one number")


def test_commas_mark_thousands_and_a_decimal_comma_is_not_guessed_at():
    assert check("1.1", 2, 500) and check("1.1", (2, 500.0)) and check("1.1", "2,500 h")
    assert "counted the survivors as failures" in repr(check("1.1", 1, 000))
    assert "read as 5,100.0" in repr(check("1.1", 5, 200 / 2))
    for decimal_comma in (check("3.4", 0, 625), check("1.3", 11, 75)):
        assert repr(decimal_comma).startswith("Answer with one number")


def test_the_hinges_worked_by_hand_agree_with_the_reader_and_turnbull():
    log = pd.DataFrame({"hours": [200, 400], "hinges": [80, 50], "cracked": [4, 8]})
    hinges = ru.read_life_data(log, upper="hours", failures="cracked", at_risk="hinges")
    assert check("4.5", ru.turnbull(hinges).reliability[-1])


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
    monkeypatch.delenv(STATIC, raising=False)
    widgets = []
    monkeypatch.setattr(ipywidgets.Widget, "_widget_construction_callback", widgets.append)
    sliders = {"shape": [2, 0.5], "stop_at_hours": [800, 1], "units": [40, 10, -1], "inspect_every_hours": [0, 800]}
    ru.course.explore(ru.course.experiment, "caption", alt="alt", **sliders)
    box = next(each for each in widgets if isinstance(each, ipywidgets.VBox))
    shape, stop, units, inspection, picture, _ = box.children

    pictures = {re.search("<img [^>]*>", picture.value)[0]}
    for control in (shape, units, inspection, stop):  # the last two leave no estimate, which the figure says
        control.index = 1
        pictures.add(re.search("<img [^>]*>", picture.value)[0])
    assert len(pictures) == 5 and "units 10" in picture.value
    units.index = 2
    assert "DataError: units must be" in picture.value and "<img" not in picture.value


def test_the_bench_offers_no_interval_from_one_failure():
    headlines = [ru.course.experiment(stop_at_hours=200, seed=seed).texts[0].get_text() for seed in range(6)]
    with_one_failure = [headline for headline in headlines if ": 1 of 40" in headline]
    assert with_one_failure and not any("interval" in headline for headline in with_one_failure)
