"""Groups, models, systems and shared frailty."""

import mpmath
import numpy as np
import oracle
import pandas as pd
import pytest
from numpy import inf
from projects import ROOT
from pytest import approx
from scipy import integrate, optimize, stats

import reliab_utils as ru

DATA = ROOT / "data"


def disks(cracks, ages, blades=78):
    return [
        ru.LifeData([0, t], [t, inf], [k, blades - k]) if k else ru.LifeData(t, inf, blades)
        for k, t in zip(cracks, ages, strict=True)
    ]


@pytest.fixture(scope="module")
def unchamfered():
    runs = pd.read_csv(DATA / "rheinfurth_1985" / "table1.csv")
    return disks(runs.cracks, runs.test_time)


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
    groups = {i: ru.draw_sample(LIFE, ru.TimeCensoring(90), failures=100 * i, seed=i) for i in (1, 2)}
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
    assert system.interval(f"R({system.interval('B5')[0]})")[0] == approx(0.95)


def test_conditional_reliability_holds_where_reliability_underflows():
    assert ru.conditional_reliability(ru.Life("exponential", eta=1), 2, age=5000) == approx(np.exp(-2))


@pytest.mark.parametrize(("units", "needed"), [(2, 3), (2, 0), (2.5, 1)])
def test_an_impossible_system_is_refused(units, needed):
    with pytest.raises(ru.DataError):
        ru.System(ru.Life("exponential", eta=1), units, needed)


@pytest.mark.parametrize("variance", [0.001, 1.5, 30])
def test_the_frailty_likelihood_is_the_alternating_sum_in_high_precision(unchamfered, variance):
    fit = ru.fit_frailty(unchamfered, fixed={"beta": 1.1, "eta": 6e4, "variance": variance})
    with mpmath.workdps(60):
        exact, v = 0, mpmath.mpf(variance)
        for disk in unchamfered:
            k, hazard = disk.failures, (mpmath.mpf(disk.lower[-1]) / 60000) ** 1.1
            terms = (
                (-1) ** j * mpmath.binomial(k, j) * (1 + v * (78 - k + j) * hazard) ** (-1 / v) for j in range(k + 1)
            )
            exact += mpmath.log(sum(terms))
    assert fit.loglik == approx(float(exact), abs=1e-5)


def test_the_frailty_likelihood_for_every_kind_of_row_is_the_integral():
    groups = [oracle.mixed_sample(seed, units=5) for seed in range(3)]
    fit = ru.fit_frailty(groups, fixed={"beta": 1.5, "eta": 90, "variance": 0.5})

    def integrand(z, group):
        with np.errstate(divide="ignore"):
            return np.exp(oracle.loglik("weibull", group, 1.5, 90 * z ** (-1 / 1.5))) * stats.gamma.pdf(z, 2, scale=0.5)

    assert fit.loglik == approx(
        sum(np.log(integrate.quad(integrand, 0, 15, (g,), epsabs=0, epsrel=1e-7)[0]) for g in groups)
    )


def test_the_unchamfered_disks_differ_as_an_independent_computation_found(unchamfered):
    fit, test = ru.fit_frailty(unchamfered), ru.independence_test(unchamfered, samples=99)
    assert (fit.params["beta"], fit.params["variance"]) == approx((1.04, 1.59), abs=0.005)
    assert fit.group_reliability(3000, 78, 78) == approx(0.365, abs=5e-4)
    assert fit.group_reliability(3000, 2, 1) == approx(2 * fit.reliability(3000) - fit.group_reliability(3000, 2, 2))
    assert fit.reliability(fit.b_life(3)) == approx(0.97)
    assert (test.statistic, test.degrees_of_freedom) == approx((81.0, 16), abs=0.05)
    assert test.p_value == 1 / (1 + test.simulated.size)
    for end in fit.interval("variance"):
        assert 2 * (fit.loglik - ru.fit_frailty(unchamfered, {"variance": end}).loglik) == approx(2.7055, abs=1e-3)


def test_groups_that_are_alike_raise_no_alarm():
    alike = disks([1, 2, 3, 4, 5, 6], [10, 20, 30, 40, 50, 60])
    assert ru.independence_test(alike, samples=99).p_value > 0.9
    assert ru.fit_frailty(alike).params["variance"] == 0


@pytest.mark.parametrize(("where", "times"), [("middle", [30]), ("right", [60]), ("even", [20, 40])])
def test_placing_failures(where, times):
    placed = ru.place_failures(ru.LifeData([0, 70], [60, inf], [2, 5]), where)
    assert list(placed.upper) == approx([*times, inf]) and (placed.failures, placed.units) == (2, 7)


def test_left_placement_never_puts_a_failure_at_zero_and_random_is_uniform():
    assert ru.place_failures(ru.LifeData([0, 5], [4, 9]), "left") == ru.LifeData([5, 0], [5, 4])
    assert (
        stats.kstest(ru.place_failures(ru.LifeData(5, 9, 2000), "random").lower, stats.uniform(5, 4).cdf).pvalue > 0.01
    )


def test_a_bound_that_eta_overflows_before_reaching_is_the_edge_of_the_range():
    disks = ru.course.disks("unchamfered")
    shared, flat = ru.fit_frailty(disks), ru.fit_frailty(disks, fixed={"beta": 0.01})
    # An almost flat line is plausible at 90%, and its B1 life is as good as zero.
    assert 2 * (shared.loglik - flat.loglik) < stats.chi2.ppf(0.9, 1) and flat.b_life(1) < 1e-30
    assert shared.interval("B1")[0] == 0
