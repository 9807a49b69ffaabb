"""Requirements, further quantities, and a range of assumed shapes."""

import math
import re

import numpy as np
import pytest
from pytest import approx
from scipy import optimize, special, stats

import reliab_utils as ru

AGES = np.array([300.0] * 40 + [4000.0] * 2)
UNFAILED = ru.LifeData.from_times([], AGES)
WORN = ru.LifeData.from_times(1000 * stats.weibull_min(3).ppf((np.arange(30) + 0.5) / 30))
FEW = ru.LifeData.from_times([410, 620, 700, 830, 910], [500, 1000, 1000])


def eta_bound(beta):
    return (np.sum(AGES**beta) / math.log(10)) ** (1 / beta)


@pytest.mark.parametrize(
    ("what", "ours", "formula"),
    [
        ("B10", lambda life: life.b_life(10), lambda b: eta_bound(b) * (-math.log(0.9)) ** (1 / b)),
        ("eta", lambda life: life.params["eta"], eta_bound),
        ("mean", lambda life: life.mean, lambda b: eta_bound(b) * special.gamma(1 + 1 / b)),
        ("R(900)", lambda life: life.reliability([900])[0], lambda b: math.exp(-((900 / eta_bound(b)) ** b))),
        (
            "R(200|1500)",
            lambda life: ru.conditional_reliability(life, 200, 1500),
            lambda b: math.exp((1500**b - 1700**b) / eta_bound(b) ** b),
        ),
    ],
)
def test_over_a_range_of_shapes_each_bound_is_the_least(what, ours, formula):
    least = optimize.minimize_scalar(formula, bounds=(0.5, 4), options={"xatol": 1e-9})
    life, answer = ru.weibayes(UNFAILED, (0.5, 4), 0.9), ru.summarise(UNFAILED, beta=(0.5, 4), show=what)
    assert [ours(life), answer.intervals[what][0]] == approx([least.fun] * 2, rel=1e-6)
    assert [life.worst_shape(what), answer.worst_shapes[what]] == approx([least.x] * 2, rel=1e-3)


def test_the_worst_shape_may_lie_inside_the_range():
    assert ru.weibayes(UNFAILED, (0.5, 4), 0.9).b_life(10) < 0.8 * min(
        ru.weibayes(UNFAILED, end, 0.9).b_life(10) for end in (0.5, 4)
    )


@pytest.mark.parametrize("beta", [(3, 1.5), (1, 2, 3), (0, 2), (1, math.inf), "1:2", ()])
def test_a_bad_range_is_refused(beta):
    with pytest.raises(ru.DataError):
        ru.weibayes(UNFAILED, beta, 0.9)


@pytest.mark.parametrize(("data", "method"), [(WORN, "calibrated"), (FEW, "calibrated")])
def test_the_verdict_turns_at_the_one_sided_bounds(data, method):
    low, high = ru.fit(data).interval("B10", 0.8, method)  # each end of an 80% interval is a 90% bound
    goals = [0.95 * low, 1.05 * low, 0.95 * high, 1.05 * high]
    found = ru.summarise(data, require=[f"B10={goal}" for goal in goals]).requirements
    assert [each.verdict for each in found] == ["met", "undecided", "undecided", "not met"]
    assert [each.bound for each in found] == approx([low] * 4)


def test_a_b_life_and_the_reliability_at_that_age_get_one_verdict():
    for goal in (300, 450, 700):
        life, reliability = ru.summarise(WORN, require=[f"b10 >= {goal}", f"R({goal})=90%"]).requirements
        assert life.verdict == reliability.verdict and (life.what, reliability.goal) == ("B10", 0.9)


def test_with_an_assumed_shape_the_bounds_are_those_of_chi_square():
    found = ru.summarise(FEW, beta=2, require={"eta": 2000}).requirements[0]
    ends = np.sqrt(2 * np.sum(FEW.lower**2) / stats.chi2.ppf([0.9, 0.1], [12, 10]))
    assert (found.verdict, [found.bound, found.upper]) == ("not met", approx(ends))


@pytest.mark.parametrize("beta", [2, (1.5, 3)])
def test_the_further_running_is_just_enough(beta):
    found = ru.summarise(UNFAILED, beta=beta, require="B10=3000", unit="hours").requirements[0]
    more = float(re.search(r"about ([\d,]+) hours more", found.text)[1].replace(",", ""))
    verdicts = [
        ru.summarise(ru.LifeData.from_times([], AGES + share * more), beta=beta, require="B10=3000").requirements[0]
        for share in (0, 0.9, 1)
    ]
    assert [each.verdict for each in verdicts] == ["undecided", "undecided", "met"]


def test_with_no_survivors_the_further_running_is_of_new_units():
    goal = 438
    found = ru.summarise(WORN, beta=3, require={"B10": goal}).requirements[0]
    lacking = stats.chi2.ppf(0.9, 62) / 2 * goal**3 / -math.log(0.9) - np.sum(WORN.lower**3)
    units = math.ceil(lacking / goal**3)
    chance = math.exp(-units * goal**3 / np.mean(WORN.lower**3))
    assert f"{units} more units ran to an age of {goal}" in found.text
    assert f"the chance of that is {chance:.0%}" in found.text


def test_a_plan_that_the_fit_expects_to_fail_is_withheld():
    young = ru.LifeData(
        [230, 330, 420, 990, 1010, 1510, 600, 2000],
        [230, 330, 420, 990, 1010, 1510, np.inf, np.inf],
        [1] * 6 + [1600, 20],
    )
    goal = 1.5 * ru.fit(young).b_life(10)
    found = ru.summarise(young, require={"B10": goal}).requirements[0]
    assert found.verdict == "undecided"
    assert "would be met" not in found.text and "more units will probably fail" in found.text


def test_a_plan_needs_no_shape_and_is_borne_out_by_the_same_analysis():
    ages = [410, 620, 700, 830, 910]
    goal = 1.03 * ru.summarise(ru.LifeData.from_times(ages, [600] * 60), require="B10=1").requirements[0].bound
    found = ru.summarise(ru.LifeData.from_times(ages, [600] * 60), require={"B10": goal}, unit="h").requirements[0]
    more = float(re.search(r"about ([\d,.]+) h more", found.text)[1])
    after = ru.LifeData.from_times(ages, [600 + more] * 60)
    assert "shape" not in found.text and ru.summarise(after, require={"B10": goal}).requirements[0].verdict == "met"


@pytest.mark.parametrize("method", [None, "wald"])
def test_a_b_life_and_its_reliability_agree_on_each_side_of_each_bound(method):
    data = ru.LifeData([260, 480, 650, 680], [260, 480, 650, np.inf], [1, 1, 1, 200])
    first = ru.summarise(data, require="B10=1", method=method).requirements[0]
    goals = [0.95 * first.bound, 1.05 * first.bound, 0.9 * first.upper, 1.2 * first.upper]
    found = ru.summarise(data, require=[f"R({goal})=0.9" for goal in goals], method=method).requirements
    assert [each.verdict for each in found] == ["met", "undecided", "undecided", "not met"]
    assert found[0].bound >= 0.9 > found[1].bound


def test_the_answer_shows_its_verdict_and_its_warnings_in_a_notebook():
    page = ru.summarise(FEW, require="B10=5000", show="R(9000)")._repr_html_()
    assert "<td>not met</td>" in page and "R(9000), the age lies far beyond the data" in page


def test_a_mean_beyond_the_data_is_printed_only_if_asked_for():
    data = ru.LifeData([1, 3, 8, 10], [1, 3, 8, np.inf], [1, 1, 1, 500])
    unasked = ru.summarise(data, method="lr")
    assert "\nmean" not in repr(unasked) and "mean" in unasked.intervals and "the mean" in unasked.notes[-1]
    assert "\nmean" in repr(ru.summarise(data, method="lr", show="mean"))
    assert "mean" in repr(ru.summarise(WORN, method="lr"))


def test_a_verdict_beyond_the_data_says_so_in_the_same_sentence():
    found = ru.summarise(ru.LifeData([100], [np.inf], [5000]), beta=2, require="B10=1000").requirements[0]
    assert re.match(r"Met: [^.]* if the shape is 2, and if the model holds beyond [^.]*\(100\)\.", found.text)


@pytest.mark.parametrize(
    "typed", ["B10", "B10=8,000", "B10<=5", "B10=-1", "B110=5", "R(500)=99", "R(500)=1", "B10=5%", "beta=1", "B10=nan"]
)
def test_a_requirement_that_cannot_be_read_is_refused(typed):
    with pytest.raises(ru.DataError):
        ru.summarise(WORN, require=typed)
