"""Weibayes and the substantiation plans."""

import math

import numpy as np
import oracle
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy import inf
from pytest import approx
from scipy import optimize, stats

import reliab_utils as ru

SOME_FAILED = ru.LifeData([30, 40, 120], [30, 40, inf])  # the squares add up to 130²
NONE_FAILED = ru.LifeData.from_times([], [30, 40, 120])


def eta(*args, **options):
    return ru.weibayes(*args, **options).params["eta"]


def test_failures_and_survivors_both_add_their_running_time():
    line = ru.weibayes(SOME_FAILED, 2)
    assert line.params == approx({"beta": 2, "eta": 130 / math.sqrt(2)})
    assert line.level is None and "maximum likelihood" in repr(line)


def test_with_no_failure_the_answer_is_labelled_as_a_63_percent_bound():
    line = ru.weibayes(NONE_FAILED, 2)
    assert (line.params["eta"], line.level) == approx((130, 1 - 1 / math.e))
    assert "63.2121% lower bound" in repr(line)


@pytest.mark.parametrize("level", [0.1, 0.5, 0.9, 0.999999])
def test_the_bound_is_the_life_at_which_so_few_failures_have_the_stated_chance(level):
    assert ru.weibayes(NONE_FAILED, 2, level).reliability(NONE_FAILED.lower).prod() == approx(1 - level)
    assert stats.poisson.cdf(2, (130 / eta(SOME_FAILED, 2, level)) ** 2) == approx(1 - level)


def test_only_the_running_after_entry_counts():
    assert eta(ru.LifeData([50, 130], [50, inf], [1, 3], entry=[30, 120]), 2) == approx(math.sqrt(40**2 + 3 * 50**2))
    assert eta(ru.LifeData([1e12 + 1], [inf], entry=[1e12]), 1) == approx(1, rel=1e-9)


@pytest.mark.parametrize("late", [False, True])
@pytest.mark.parametrize("seed", range(3))
def test_under_every_kind_of_censoring_the_estimate_is_the_peak_of_scipys_likelihood(seed, late):
    data = oracle.mixed_sample(seed, late=late)
    peak = optimize.minimize_scalar(lambda scale: -oracle.loglik("weibull", data, 1.7, scale), bounds=(40, 400)).x
    assert eta(data, 1.7) == approx(peak, rel=1e-5)
    assert eta(data, 1.7, 0.9) < peak


def test_a_bound_counts_an_inspected_failure_at_the_start_of_its_interval():
    line = ru.weibayes(ru.LifeData([30, 40, 120], [35, 90, inf]), 2, 0.9)
    assert line.params["eta"] == approx(eta(SOME_FAILED, 2, 0.9))
    assert "cautious" in repr(line)


@pytest.mark.parametrize("late", [False, True])
@pytest.mark.parametrize("oldest", [25, 60, 400])
def test_a_90_percent_bound_is_too_high_in_at_most_a_tenth_of_fleets(oldest, late):
    rng, ages, misses = np.random.default_rng(oldest), np.linspace(oldest / 5, oldest, 20), 0
    entry = ages / 2 * late
    for _ in range(500):
        life = np.sqrt(entry**2 + 100**2 * rng.exponential(size=20))
        misses += eta(ru.LifeData(np.minimum(life, ages), np.where(life < ages, life, inf), entry=entry), 2, 0.9) > 100
    assert misses <= stats.binom.ppf(0.999, 500, 0.1)


def test_a_steep_slope_and_huge_ages_do_not_overflow():
    assert eta(ru.LifeData([1e200], [inf], [1024]), 100) == approx(1e200 * 2**0.1)


@pytest.mark.parametrize(
    ("arguments", "error", "words"),
    [
        ((SOME_FAILED, 0), ru.DataError, "beta"),
        ((SOME_FAILED, math.nan), ru.DataError, "beta"),
        ((SOME_FAILED, 2, 90), ru.DataError, "0.9 for 90%"),
        (([1, 2], 2), ru.DataError, "from_times"),
        ((ru.LifeData([0], [inf]), 2), ru.NoEstimateError, "run for any time"),
        ((ru.LifeData([0], [5]), 2, 0.9), ru.NoEstimateError, "run for any time"),
        ((NONE_FAILED, 1e-5), ru.NoEstimateError, "Check beta"),
    ],
)
def test_weibayes_refuses_what_it_cannot_answer(arguments, error, words):
    with pytest.raises(error, match=words):
        ru.weibayes(*arguments)


def test_zero_failure_plans_match_their_closed_forms():
    for units in (3, 10**12):
        expected = 1000 * (math.log(20) / units) ** (1 / 1.3)
        assert ru.substantiation_time(units, beta=1.3, life=1000, level=0.95) == approx(expected, rel=1e-9, abs=0)
    # Run to the goal itself, the plan is the success run: 0.9²² and 0.95⁵⁹ are the first below 0.1 and 0.05.
    assert ru.substantiation_units(500, beta=7, life=500, percent=10) == 22
    assert ru.substantiation_units(500, beta=0.4, life=500, percent=5, level=0.95) == 59


@settings(max_examples=100, derandomize=True, deadline=None)
@given(st.integers(1, 5000), st.integers(0, 6), st.floats(0.3, 8), st.floats(0.01, 90), st.floats(0.5, 0.999))
def test_a_borderline_design_passes_with_the_stated_risk_and_the_two_plans_agree(spare, failures, beta, percent, level):
    goal, units = (
        {"beta": beta, "life": 700, "percent": percent, "level": level, "failures": failures},
        spare + failures,
    )
    time = ru.substantiation_time(units, **goal)
    failing = 1 - (1 - percent / 100) ** ((time / 700) ** beta)
    assert stats.binom.cdf(failures, units, failing) == approx(1 - level)
    assert ru.substantiation_units(time, **goal) == units
    assert ru.substantiation_units(time * (1 - 1e-6), **goal) == units + 1


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"failures": 3}, "can't be failed"),
        ({"failures": -1}, "whole number"),
        ({"units": 2.5}, "whole number"),
        ({"percent": 100}, "B10"),
        ({"level": 1}, "level"),
        ({"life": -5}, "life"),
    ],
)
def test_impossible_plans_are_refused(change, words):
    with pytest.raises(ru.DataError, match=words):
        ru.substantiation_time(**{"units": 3, "beta": 2, "life": 100, **change})


def test_very_short_and_very_long_tests():
    with pytest.raises(ru.NoEstimateError, match="Test for longer"):
        ru.substantiation_units(1e-9, beta=3, life=100)
    assert ru.substantiation_units(1e300, beta=3, life=1, failures=2) == 3


def test_a_range_of_shapes_refuses_a_likelihood_in_plain_words():
    data = ru.LifeData.from_times([410, 620], [700])
    with pytest.raises(ru.DataError, match="single shape"):
        ru.weibayes(data, (1, 3), 0.9).log_likelihood(data)
