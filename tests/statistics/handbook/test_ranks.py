"""Median ranks, rank regression and the graphical corrections for t0."""

import itertools
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy import inf
from pytest import approx
from scipy import optimize, stats

import reliab_utils as ru

FPOVA = ru.LifeData.from_times([622, 805, 1566, 1848, 4056, 5460], [5460] * 41)  # Gray 1985, Table 3
MIXED = ru.LifeData.from_times([30, 49, 82, 90, 96], [10, 45, 100])
ROWS = st.lists(st.tuples(st.integers(1, 8), st.booleans(), st.integers(1, 4)), min_size=1, max_size=10)


def height(fraction):
    return np.log(-np.log(1 - fraction))


def on_a_line(beta, eta, t0=0.0, units=9):
    """Failures placed exactly at Benard's ranks."""
    fraction = (np.arange(1, units + 1) - 0.3) / (units + 0.4)
    return ru.LifeData.from_times(stats.weibull_min.ppf(fraction, beta, t0, eta))


def test_an_adjusted_rank_is_the_mean_rank_over_every_order_in_which_the_survivors_could_fail():
    failed = [False, True, False, True, True, False, True]
    orders = np.array(
        [
            order
            for order in itertools.permutations(range(1, 8))
            if all(order[i] < order[j] for i in range(7) for j in range(i + 1, 7) if failed[i])
        ]
    )
    ages = np.arange(1.0, 8)
    ranks = ru.median_ranks(ru.LifeData(ages, np.where(failed, ages, inf)))
    assert ranks.rank == approx(orders.mean(axis=0)[failed])


@settings(max_examples=100, derandomize=True, deadline=None)
@given(ROWS.filter(lambda rows: any(failed for _, failed, _ in rows)))
def test_rows_in_any_order_with_ties_and_counts_rank_as_units_taken_one_by_one(rows):
    units = sorted((age, not failed) for age, failed, count in rows for _ in range(count))
    n, expected = len(units), [0]
    for place, (_, survived) in enumerate(units):
        if not survived:
            expected.append(expected[-1] + (n + 1 - expected[-1]) / (1 + n - place))
    ages, failed, counts = zip(*rows, strict=True)
    ranks = ru.median_ranks(ru.LifeData(ages, np.where(failed, ages, inf), counts))
    assert ranks.rank == approx(expected[1:])
    assert ranks.time.tolist() == [age for age, survived in units if not survived]
    assert ranks.fraction == approx((np.array(expected[1:]) - 0.3) / (n + 0.4))


def test_at_a_tie_the_failure_comes_before_the_survivor():
    assert ru.median_ranks(ru.LifeData([5, 5, 9], [inf, 5, 9])).rank == approx([1, 2.5])


def test_exact_ranks_and_bands_solve_the_binomial_equation():
    ranks, order = ru.median_ranks(FPOVA, method="exact"), np.arange(1, 7)
    fractions = ranks.fraction, *ranks.band(), *ranks.band(0.5)
    for fraction, chance in zip(fractions, (0.5, 0.05, 0.95, 0.25, 0.75), strict=True):
        assert stats.binom.sf(order - 1, 47, fraction) == approx(chance)
    assert np.floor(1000 * ranks.fraction).tolist() == [14, 35, 56, 77, 98, 119]  # as Gray prints them


def test_survivors_that_drop_out_before_any_failure_add_nothing_to_the_band():
    with_young = ru.median_ranks(ru.LifeData([1, 5, 7, 9], [inf, 5, 7, inf], [90, 1, 1, 3]))
    without = ru.median_ranks(ru.LifeData([5, 7, 9], [5, 7, inf], [1, 1, 3]))
    assert np.array(with_young.band()) == approx(np.array(without.band()))


def test_the_band_keeps_its_level_when_survivors_drop_out_between_failures():
    # Of 30 units one fails, 24 leave, and then two more fail.
    rng = np.random.default_rng(0)
    fraction_at_last = 1 - np.prod([rng.beta(at_risk, 1, 20_000) for at_risk in (30, 5, 4)], axis=0)
    low, high = ru.median_ranks(ru.LifeData([1, 2, 3, 4, 5], [1, inf, 3, 4, inf], [1, 24, 1, 1, 3])).band()
    assert [np.mean(fraction_at_last < low[-1]), np.mean(fraction_at_last > high[-1])] == approx([0.05] * 2, abs=0.01)


@pytest.mark.parametrize("method", ["benard", "exact"])
def test_both_directions_are_scipys_regressions(method):
    ranks = ru.median_ranks(MIXED, method=method)
    x, y = np.log(ranks.time), height(ranks.fraction)
    across, up = stats.linregress(y, x), stats.linregress(x, y)
    fit = ru.fit_ranks(MIXED, method=method)
    assert fit.params == approx({"beta": 1 / across.slope, "eta": math.exp(across.intercept)})
    assert fit.r_squared == approx(across.rvalue**2)
    fit = ru.fit_ranks(MIXED, "y_on_x", method=method)
    assert fit.params == approx({"beta": up.slope, "eta": math.exp(-up.intercept / up.slope)})


@pytest.mark.parametrize("direction", ["x_on_y", "y_on_x"])
@pytest.mark.parametrize(("fixed", "free"), [({"beta": 2.5}, "eta"), ({"eta": 120}, "beta")])
def test_with_one_parameter_fixed_the_other_minimises_the_squared_errors(direction, fixed, free):
    ranks = ru.median_ranks(MIXED)

    def errors(value):
        line = {**fixed, free: math.exp(value[0])}
        across = np.log(ranks.time / line["eta"]) - height(ranks.fraction) / line["beta"]
        return across if direction == "x_on_y" else across * line["beta"]

    best = math.exp(optimize.least_squares(errors, [1.0], ftol=1e-14, xtol=1e-14).x[0])
    assert ru.fit_ranks(MIXED, direction, fixed).params == approx({**fixed, free: best})


@pytest.mark.parametrize(("beta", "eta"), [(0.2, 1e-200), (1, 1), (60, 1e200)])
def test_points_on_a_line_give_that_line(beta, eta):
    fit = ru.fit_ranks(on_a_line(beta, eta))
    assert (*fit.params.values(), fit.r_squared) == approx((beta, eta, 1), rel=1e-9, abs=0)


def test_an_omitted_failure_keeps_its_rank():
    ages = on_a_line(2, 100).lower
    fit = ru.fit_ranks(ru.LifeData.from_times([0.01, *ages[1:]]), omit=[0.01])
    assert fit.params == approx({"beta": 2, "eta": 100})
    assert fit.on_line.tolist() == [False] + [True] * 8
    assert "1 left off the line" in repr(fit)


def test_huge_counts_give_the_line_of_the_single_units_in_little_memory():
    ages, counts = np.array([10.0, 20, 40]), np.array([30_000, 50_000, 20_000])
    x, y = np.log(np.repeat(ages, counts)), height((np.arange(1, 100_001) - 0.3) / 100_000.4)
    line, fit = stats.linregress(y, x), ru.fit_ranks(ru.LifeData(ages, ages, counts))
    assert (fit.params["beta"], fit.r_squared) == approx((1 / line.slope, line.rvalue**2), rel=1e-6)
    vast = ru.fit_ranks(ru.LifeData(ages, ages, counts * 10**9))
    assert vast.params == approx(fit.params, rel=1e-3)
    assert vast.ranks.count.sum() == 10**14 and vast.ranks.time.size < 100_000


def test_one_failure_needs_a_slope():
    data = ru.LifeData.from_times([50], [60, 70])
    with pytest.raises(ru.NoEstimateError, match="two different ages"):
        ru.fit_ranks(data)
    assert ru.fit_ranks(data, fixed={"beta": 2}).reliability(50) == approx(1 - 0.7 / 3.4)


@pytest.mark.parametrize("method", [ru.median_ranks, ru.fit_ranks, ru.straightest_t0])
@pytest.mark.parametrize(
    ("data", "error", "words"),
    [
        (ru.LifeData([1, 2, 4], [1, 3, 4]), ru.DataError, r"row 2 .* Use fit\(data\)"),
        (ru.LifeData([0, 2, 4], [1, 2, 4]), ru.DataError, r"row 1 .* Use fit\(data\)"),
        (ru.LifeData([1, 2, 4], [1, 2, 4], entry=[0, 1, 0]), ru.DataError, r"entered late. Use fit\(data\)"),
        (ru.LifeData.from_times([], [5]), ru.NoEstimateError, "weibayes"),
        ([1, 2, 3], ru.DataError, "from_times"),
    ],
)
def test_data_without_an_order_of_failure_are_refused(method, data, error, words):
    with pytest.raises(error, match=words):
        method(data)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"direction": "rrx"}, "x_on_y"),
        ({"method": "bernard"}, "Did you mean 'benard'"),
        ({"fixed": {"shape": 2}}, "beta"),
        ({"fixed": {"beta": 0}}, "above 0"),
        ({"fixed": {"t0": 30}}, "before the first failure"),
        ({"omit": [45]}, "no unit failed then"),
        ({"omit": "first"}, "ages of failures"),
        ({"omit": [30, 49, 82, 90, 96]}, "no failure on the line"),
    ],
)
def test_bad_options_are_refused(options, words):
    with pytest.raises(ru.DataError, match=words):
        ru.fit_ranks(MIXED, **options)


def test_an_eta_that_would_need_a_falling_line_is_refused():
    with pytest.raises(ru.NoEstimateError, match="no Weibull"):
        ru.fit_ranks(FPOVA, fixed={"eta": 1})


def test_the_three_point_formula_gives_grays_values():
    assert [round(ru.three_point_t0(*ages)) for ages in [(622, 850, 5460), (1778, 4500, 23834)]] == [610, 1332]


@pytest.mark.parametrize("t0", [-40, 0, 75, 1e6])
def test_both_corrections_find_the_t0_of_a_shifted_line(t0):
    assert ru.three_point_t0(t0 + 50, t0 + 150, t0 + 450) == approx(t0, abs=1e-9)
    data = on_a_line(2, 200, t0)
    found = ru.straightest_t0(data)
    assert found == approx(t0, abs=1e-3)
    assert ru.fit_ranks(data, fixed={"t0": found}).params == approx({"beta": 2, "eta": 200, "t0": found}, rel=1e-4)


@pytest.mark.parametrize("seed", range(8))
def test_no_t0_on_a_fine_grid_is_straighter(seed):
    data = ru.LifeData.from_times(100 + 50 * np.random.default_rng(seed).weibull(1.3, 12), [120, 150])
    ranks = ru.median_ranks(data)
    x = np.log(ranks.time - ranks.time[0] + np.geomspace(1e-6, 1e6, 2000)[:, None])
    best = stats.pearsonr(*np.broadcast_arrays(x, height(ranks.fraction)), axis=1).statistic.max() ** 2
    assert best - 1e-12 <= ru.fit_ranks(data, fixed={"t0": ru.straightest_t0(data)}).r_squared < best + 1e-5


def test_curves_that_no_t0_straightens_are_refused():
    with pytest.raises(ru.DataError, match="must increase"):
        ru.three_point_t0(5, 3, 9)
    for ages in [(1, 2, 3), (1, 8, 9), (0.1, 0.2, 0.1 + 0.2)]:
        with pytest.raises(ru.NoEstimateError, match="midpoint"):
            ru.three_point_t0(*ages)
    for ages, words in [([1, 90, 97, 99, 100], "minus infinity"), ([5, 5, 9], "three or more")]:
        with pytest.raises(ru.NoEstimateError, match=words):
            ru.straightest_t0(ru.LifeData.from_times(ages))
