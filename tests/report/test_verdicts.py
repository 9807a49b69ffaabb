import numpy as np
import pytest

import reliab_utils as ru
from reliab_utils.report import attempt, counted, listed, number, percent, rate, span
from reliab_utils.report._published import Claim, Conclusion


@pytest.mark.parametrize(
    ("printed", "value", "verdict"),
    [
        ("0.581", 0.580605, "reproduced"),  # rounded
        ("413", 413.94, "reproduced"),  # truncated
        ("413", 414.0, "close"),
        ("413", 412.49, "close"),
        ("1,142,538", 1142511, "reproduced"),  # five digits count
        ("1,142,538", 1142400, "close"),
        ("0.800", 0.8012, "close"),  # a printed zero is a digit
        ("-3.76e-4", -3.767e-4, "reproduced"),
        ("-3.76e-4", 3.76e-4, "differs"),
        ("100", 101.0, "close"),
        ("100", 101.01, "differs"),
        ("0.", 0.4, "reproduced"),
        ("0.", 1.2, "differs"),
        ("1e-19", 0.17, "differs"),
        ("5", np.inf, "differs"),
        ("5", None, "unverifiable"),
        ("", True, "reproduced"),
        ("", np.False_, "differs"),
    ],
)
def test_the_rule(printed, value, verdict):
    assert Claim("id", "where", "what", printed).judge(value)["verdict"] == verdict


@pytest.mark.parametrize(("value", "verdict"), [(0.82, "close"), (0.83, "differs")])
def test_a_graph_is_allowed_a_tenth(value, verdict):
    assert Claim("id", "where", "what", "0.75", graph=True).judge(value)["verdict"] == verdict


@pytest.mark.parametrize(
    ("printed", "verdict"), [("6", "reproduced"), ("995", "reproduced"), ("997", "differs"), ("3", "differs")]
)
def test_a_simulated_figure_is_judged_by_the_central_99_percent(printed, verdict):
    assert Claim("id", "where", "what", printed, simulated=True).judge(np.arange(1, 1001))["verdict"] == verdict


@pytest.mark.parametrize(("printed", "answer"), [("1", True), ("", 1.0), ("1", np.nan), ("1", [1, 2])])
def test_an_answer_of_the_wrong_kind_is_refused(printed, answer):
    with pytest.raises(ru.DataError):
        Claim("id", "where", "what", printed).judge(answer)


@pytest.mark.parametrize(("value", "verdict"), [(1.09, "reproduced"), (1.49, "differs"), (0.6, "differs")])
def test_one_digit_read_off_a_graph_does_not_cover_everything_that_rounds_to_it(value, verdict):
    assert Claim("id", "where", "what", "1", graph=True).judge(value)["verdict"] == verdict


@pytest.mark.parametrize(
    ("outcome", "verdict"),
    [
        (np.True_, "holds"),
        ([True, True], "holds"),
        ([True, False], "holds in part"),
        ([True, None], "holds in part"),
        ([False, None], "does not hold"),
        (False, "does not hold"),
        (None, "can't be checked"),
    ],
)
def test_a_conclusion_is_judged_by_its_parts(outcome, verdict):
    assert Conclusion("id", "short", "says", "section").judge(outcome) == verdict


@pytest.mark.parametrize("outcome", ["holds", 0.3, []])
def test_a_conclusion_cannot_be_handed_its_verdict(outcome):
    with pytest.raises(ru.DataError):
        Conclusion("id", "short", "says", "section").judge(outcome)


def test_words_for_readers():
    assert [listed(each) for each in ([], ["a"], ["a", 2.0], "abc")] == ["none", "a", "a and 2", "a, b and c"]
    assert [span(each) for each in ([3, 1, 2], [2], [2, np.inf])] == ["1 to 3", "2", "at least 2"]
    assert [counted(1, "disk"), counted(1200, "life", "lives")] == ["1 disk", "1,200 lives"]
    assert rate(0, 40, 0.95) == "0 of 40 (95% interval: 0% to 8.8%)"  # Wilson's upper end is z² / (n + z²)
    result, reason = attempt(ru.fit, ru.LifeData.from_times([], [5]))
    assert result is None and "fail" in reason


def test_numbers_for_readers():
    values = [1142537.4, 0.58061, -2.5e-11, 1404, 0.99996, np.inf]
    assert list(map(number, values)) == ["1,142,537", "0.581", "−2.50×10⁻¹¹", "1,404", "0.999960", "∞"]
    assert list(map(percent, [0.9, 0.975, 0.0955, 0.99987654, 1])) == ["90%", "97.5%", "9.6%", "99.99%", "100%"]
