"""Groups, models and systems."""

import numpy as np
import oracle
import pandas as pd
import pytest
from numpy import inf
from projects import ROOT
from pytest import approx
from scipy import optimize, stats

import reliab_utils as ru

DATA = ROOT / "data"


def test_exponential_groups_have_a_closed_form():
    groups = {"a": [1, 2, 3], "b": [10, 30], "c": [4]}
    test = ru.compare_groups({name: ru.LifeData.from_times(t) for name, t in groups.items()}, "exponential")
    statistic = 2 * (6 * np.log(50 / 6) - 3 * np.log(2) - 2 * np.log(20) - np.log(4))
    assert (test.statistic, test.degrees_of_freedom, test.p_value) == approx((statistic, 2, np.exp(-statistic / 2)))


LIFE = ru.Life("weibull", beta=2, eta=100)


@pytest.mark.parametrize(("failures", "slack"), [(40, 0.04), (150, 1e-9)])
def test_two_weibull_groups_cost_two_degrees_of_freedom(failures, slack):
    test = ru.compare_groups({i: ru.draw_sample(LIFE, ru.TimeCensoring(90), failures=failures, seed=i) for i in (1, 2)})
    assert test.p_value == approx(stats.chi2.sf(test.statistic, 2), abs=slack)
    assert test.calibrated == (failures < 100)


def test_the_p_value_of_small_lognormal_groups_is_that_of_normal_theory():
    def statistic(logs):
        return 9 * np.log(logs.var((-1, -2))) - 3 * np.log(logs.var(-1)).sum(-1)

    logs = np.array([[1.0, 1.4, 2.1], [2.0, 2.9, 3.3], [1.2, 2.2, 2.3]])
    test = ru.compare_groups({i: ru.LifeData.from_times(np.exp(row)) for i, row in enumerate(logs)}, "lognormal")
    exact = np.mean(statistic(np.random.default_rng(0).normal(size=(40_000, 3, 3))) > statistic(logs))
    assert (test.statistic, test.p_value) == (approx(statistic(logs)), approx(exact, abs=0.03))
    assert stats.chi2.sf(test.statistic, 4) < exact - 0.1


def test_groups_far_apart_get_a_tiny_p_value():
    old = ru.draw_sample(LIFE, units=12)
    assert 0 < ru.compare_groups({"old": old, "new": ru.LifeData(50 * old.lower, 50 * old.upper)}).p_value < 1e-8


@pytest.mark.parametrize(("units", "low", "high"), [(2, 0.2, 1), (60, 0, 1e-3)])
def test_a_group_with_no_failure_counts_by_how_many_it_should_have_had(units, low, high):
    old, new = ru.draw_sample(LIFE, ru.TimeCensoring(60), units=60), ru.LifeData(60, inf, units)
    test = ru.compare_groups({"old": old, "new": new})
    assert test.statistic == approx(2 * (ru.fit(old).loglik - ru.fit(old + new).loglik))
    assert low < test.p_value < high and list(test.fits) == ["old"] and "No unit has failed" in test.refused["new"]
    with pytest.raises(ru.NoEstimateError, match="'new'"):
        test.ratio("B10", "new", "old")


def test_with_many_failures_a_ratios_bounds_are_those_of_the_profile_likelihood():
    groups = {i: ru.draw_sample(LIFE, ru.TimeCensoring(90), failures=200 * i, seed=i) for i in (1, 2)}
    test = ru.compare_groups(groups)
    estimate, *bounds = test.ratio("B10", 1, 2)
    assert estimate == approx(test.fits[1].b_life(10) / test.fits[2].b_life(10))

    def loss(x, ratio):
        etas = np.exp(x[2]) * np.array([ratio, 1]) / (-np.log(0.9)) ** (1 / x[:2])
        return -sum(oracle.loglik("weibull", *each) for each in zip(groups.values(), x[:2], etas, strict=True))

    for ratio in bounds:
        least = optimize.minimize(loss, [2, 2, 3.5], ratio).fun
        assert 2 * (least + test.fits[1].loglik + test.fits[2].loglik) == approx(stats.chi2.ppf(0.9, 1), abs=0.01)
    assert bounds[0] < estimate < bounds[1]


def test_against_a_well_known_group_a_ratio_has_the_calibrated_bounds_of_the_other():
    few, many = ru.draw_sample(LIFE, units=4), ru.draw_sample(LIFE, ru.PeriodicInspection(20, 200), units=100_000)
    test = ru.compare_groups({"few": few, "many": many})
    expected = np.divide(ru.fit(few).interval("B10", method="calibrated"), test.fits["many"].b_life(10))
    assert test.ratio("B10", "few", "many")[1:] == approx(expected, rel=0.01)
    assert test.ratio("B10", "many", "few")[1:] == approx(1 / expected[::-1], rel=0.01)


def test_the_order_of_rows_and_groups_changes_neither_the_p_value_nor_a_ratio():
    groups = {name: ru.draw_sample(LIFE, ru.UniformCensoring(150), units=15, seed=i) for i, name in enumerate("abc")}
    backwards = {name: groups[name].select(np.arange(15)[::-1]) for name in "cba"}
    first, second = ru.compare_groups(groups), ru.compare_groups(backwards)
    assert first.p_value == second.p_value > 0.02
    assert first.ratio("B10", "a", "c") == approx(second.ratio("B10", "a", "c"), rel=1e-6)


def test_a_ratio_to_a_group_with_one_failure_has_no_bounds():
    groups = {"one": ru.LifeData.from_times([50], [90] * 5), "many": ru.draw_sample(LIFE, units=20)}
    assert ru.compare_groups(groups).ratio("B10", "one", "many")[1:] == (0, inf)


def test_the_p_value_of_very_many_lognormal_groups_is_that_of_normal_theory():
    def statistic(logs):
        return 600 * np.log(logs.var((-1, -2))) - 4 * np.log(logs.var(-1)).sum(-1)

    simulated = np.random.default_rng(0).normal(size=(2000, 150, 4))
    logs = simulated[np.argsort(statistic(simulated))[-200]]  # its true p-value is 0.1
    test = ru.compare_groups({i: ru.LifeData.from_times(np.exp(row)) for i, row in enumerate(logs)}, "lognormal")
    assert test.p_value == approx(0.1, abs=0.04)


def test_groups_with_no_estimate_are_named_and_shown_as_text():
    with pytest.raises(ru.NoEstimateError, match="'old'"):
        ru.compare_groups({"old": ru.LifeData(9, inf), "new": ru.LifeData(5, inf)})
    assert "<b>" not in ru.compare_groups({"<b>": oracle.mixed_sample(1), "b": oracle.mixed_sample(2)})._repr_html_()


def test_the_controllers_rank_as_an_independent_computation_found():
    log = pd.read_csv(DATA / "patil_1986" / "appendix1.csv")
    ranking = ru.rank_models(ru.LifeData.from_times(log.failure_time.dropna(), log.censoring_time.dropna()))
    logliks = {
        "lognormal": -215.062,
        "exponential": -216.634,
        "gamma": -216.182,
        "weibull": -216.386,
        "extreme_value": -237.339,
    }
    assert list(ranking.fits) == list(logliks)
    assert {name: fit.loglik for name, fit in ranking.fits.items()} == approx(logliks, abs=1e-3)


def test_a_model_with_no_estimate_is_listed_not_lost():
    ranking = ru.rank_models(ru.LifeData([5, 2], [5, inf], [1, 5]))
    assert list(ranking.fits) == ["exponential"] and len(ranking.refused) == 4


@pytest.mark.parametrize("needed", [1, 4, 6])
def test_a_system_is_binomial_and_its_bounds_are_the_units(needed):
    fit = ru.fit(oracle.mixed_sample(3))
    system = ru.System(fit, 6, needed)
    assert system.reliability(80) == approx(stats.binom.sf(needed - 1, 6, fit.reliability(80)))
    assert system.reliability(30, age=50) == approx(
        stats.binom.sf(needed - 1, 6, fit.reliability(80) / fit.reliability(50))
    )
    assert system.reliability(system.b_life(5)) == approx(0.95)
    assert system.interval("R(80)") == approx(stats.binom.sf(needed - 1, 6, fit.interval("R(80)")))
    assert system.interval(f"R({system.interval('B5', method='lr')[0]})", method="lr")[0] == approx(0.95)


def test_conditional_reliability_holds_where_reliability_underflows():
    assert ru.conditional_reliability(ru.Life("exponential", eta=1), 2, age=5000) == approx(np.exp(-2))


@pytest.mark.parametrize(("units", "needed"), [(2, 3), (2, 0), (2.5, 1)])
def test_an_impossible_system_is_refused(units, needed):
    with pytest.raises(ru.DataError):
        ru.System(ru.Life("exponential", eta=1), units, needed)


@pytest.mark.parametrize(("where", "times"), [("middle", [30]), ("right", [60]), ("even", [20, 40])])
def test_placing_failures(where, times):
    placed = ru.place_failures(ru.LifeData([0, 70], [60, inf], [2, 5]), where)
    assert list(placed.upper) == approx([*times, inf]) and (placed.failures, placed.units) == (2, 7)


def test_left_placement_never_puts_a_failure_at_zero_and_random_is_uniform():
    assert ru.place_failures(ru.LifeData([0, 5], [4, 9]), "left") == ru.LifeData([5, 0], [5, 4])
    assert (
        stats.kstest(ru.place_failures(ru.LifeData(5, 9, 2000), "random").lower, stats.uniform(5, 4).cdf).pvalue > 0.01
    )
