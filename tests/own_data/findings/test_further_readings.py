"""The readings that only unusual files open: each must still give the number that it stands for."""

import numpy as np
import pandas as pd
from made_records import assessed, chance_of_failing, frame, spread
from pytest import approx
from scipy import stats

import reliab_utils as ru


def scipy_fit(lives, until):
    censored = stats.CensoredData.right_censored(np.minimum(lives, until), lives > until)
    beta, _, eta = stats.weibull_min.fit(censored, 2, floc=0, scale=until)
    return {"beta": beta, "eta": eta}


def test_units_with_no_failure_are_forecast_at_their_weibayes_bound():
    ages = np.linspace(100, 900, 30)
    found = assessed(frame(np.full(30, np.inf), ages), beta=2, horizon=500)
    at_bound = {"beta": 2, "eta": np.sqrt(np.sum(ages**2) / -np.log(0.1))}
    assert found.forecast.result.expected == approx(chance_of_failing(at_bound, ages, 500).sum())
    assert found.forecast.result.interval[0] == 0


def test_a_forecast_goes_by_an_unused_column_by_which_the_lives_differ():
    lives = {"weak": spread(3, 60, eta=500), "sound": spread(3, 60, eta=1000)}
    table = pd.concat([frame(each, 550, supplier=name) for name, each in lives.items()])
    found = assessed(table, horizon=200)
    expected = sum((each > 550).sum() * chance_of_failing(scipy_fit(each, 550), 550, 200) for each in lives.values())
    assert found.deciding_columns == ["supplier"]
    assert found.forecast.result.expected == approx(expected, rel=1e-3)


def test_a_group_beyond_the_first_twelve_gets_a_bound_as_cautious_as_a_calibrated_one():
    table = pd.concat([frame(spread(2, 6, eta=1000 + 100 * place), site=f"S{place}") for place in range(13)])
    longest_lived = assessed(table, {"group": "site"}, require="B10=50").requirements[0].groups["S12"]
    alone = ru.fit(ru.LifeData.from_times(spread(2, 6, eta=2200)))
    calibrated, _ = alone.interval("B10", side="lower")
    assert calibrated / 2 < longest_lived.bound < 1.05 * calibrated


def test_an_assumed_shape_gives_no_credit_for_failures_that_bunch_in_a_few_batches():
    etas = [300, 400, 3000, 3000, 3000, 3000, 3000, 3000]
    table = pd.concat([frame(spread(2, 20, eta), 500, lot=f"L{place}") for place, eta in enumerate(etas)])
    failures = (table.state == "failed").sum()
    eta_if_independent = np.sqrt(np.sum(table.hours**2) / stats.gamma(failures + 1).ppf(0.9))
    if_independent = eta_if_independent * np.sqrt(-np.log(0.9))
    one_shape, over_a_range = (
        assessed(table, {"batch": "lot"}, beta=beta, require="B10=10").requirements[0].bound for beta in (2, (1.5, 3))
    )
    assert 0 < over_a_range < one_shape < 0.7 * if_independent


def test_late_failures_that_no_model_explains_leave_the_bare_count():
    """Four of the five oldest units failed together, and nine failures are too few to fit a second mode."""
    early = frame(np.array([1, 3, 10, 30, 100]))
    table = pd.concat([early, frame(np.full(2000, np.inf), 300), frame(np.array([950, 960, 970, 980, np.inf]), 1000)])
    (mission,) = assessed(table, require="R(90|900)=0.8").requirements
    assert mission.bound == approx(stats.beta(1, 5).ppf(0.1))  # Clopper and Pearson's, for one survivor of five
    assert mission.verdict == "undecided"


def test_several_requirements_each_keep_the_verdict_that_they_have_alone():
    table = frame(spread(2, 40), 900)
    goals = ["B10=50", "B10=320", "B10=900"]
    together = assessed(table, require=goals)
    assert [each.verdict for each in together.requirements] == ["met", "undecided", "not met"]
    assert [each.bound for each in together.requirements] == [
        assessed(table, require=goal).requirements[0].bound for goal in goals
    ]
    assert all(word in together.headline for word in ("1 is met", "1 is undecided", "1 is not met"))
