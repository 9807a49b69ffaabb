import numpy as np
import oracle
import pytest
from numpy import inf
from pytest import approx
from scipy import optimize, stats
from statsmodels.duration.survfunc import SurvfuncRight

import reliab_utils as ru


def test_kaplan_meier_and_nelson_on_paper():
    # At age 2, two of five fail; the survivor at 2 is still at risk. At age 7, one of two fails.
    data = ru.LifeData([2, 2, 7, 9], [2, inf, 7, inf], [2, 1, 1, 1])
    assert ru.kaplan_meier(data).at([1, 2, 8]) == approx([1, 3 / 5, 3 / 10])
    assert ru.nelson_hazard(data).cumulative_hazard == approx([2 / 5, 2 / 5 + 1 / 2])


def test_kaplan_meier_with_late_entry_and_counts_is_statsmodels_on_repeated_rows():
    rng = np.random.default_rng(2)
    t, failed, count = rng.integers(5, 30, 60), rng.random(60) < 0.6, rng.integers(1, 4, 60)
    entry = rng.uniform(0, 0.5, 60) * t
    theirs = SurvfuncRight(np.repeat(t, count), np.repeat(failed, count), entry=np.repeat(entry, count))
    ours = ru.kaplan_meier(ru.LifeData(t, np.where(failed, t, inf), count, entry))
    assert ours.at(theirs.surv_times) == approx(theirs.surv_prob)


def test_a_unit_is_not_at_risk_at_the_age_it_enters():
    assert ru.kaplan_meier(ru.LifeData([4, 6, 9], [4, inf, inf], entry=[0, 0, 4])).at(4) == approx(1 / 2)


def test_intervals_are_sent_to_turnbull():
    with pytest.raises(ru.DataError, match="turnbull"):
        ru.kaplan_meier(ru.LifeData([1, 2], [1, 3]))


@pytest.mark.parametrize("seed", range(4))
def test_turnbull_with_one_inspection_each_is_the_isotonic_regression(seed):
    rng = np.random.default_rng(seed)
    ages = np.sort(rng.uniform(1, 200, 300))
    failed = 100 * rng.weibull(1.5, 300) < ages
    curve = ru.turnbull(ru.LifeData(np.where(failed, 0, ages), np.where(failed, ages, inf)))
    assert 1 - curve.at(ages) == approx(optimize.isotonic_regression(failed.astype(float)).x, abs=1e-4)


@pytest.mark.parametrize("late", [False, True])
def test_turnbull_reaches_the_likelihood_of_plain_em_on_a_fine_grid(late):
    data = oracle.mixed_sample(21, units=25, late=late)
    ends = np.unique([*data.lower, *data.upper[data.upper < inf], *data.entry, 999])
    grid = np.sort([*ends[1:], *(ends[:-1] + ends[1:]) / 2])
    seen = grid > data.entry[:, None]
    allowed = seen & (grid <= data.upper[:, None]) & ((grid > data.lower[:, None]) | (grid == data.upper[:, None]))
    mass = np.full(grid.size, 1 / grid.size)
    for _ in range(8000):
        mass *= (data.count / (allowed @ mass)) @ allowed / ((data.count / (seen @ mass)) @ seen)
    curve = ru.turnbull(data)
    ours = -np.diff(np.append(1, np.append(curve.at(grid[:-1]), 0)))
    plain, best = (data.count @ np.log((allowed @ each) / (seen @ each)) for each in (mass, ours))
    assert plain - 1e-6 <= best <= plain + 0.02


def test_bounds_with_no_censoring_are_the_binomials():
    curve = ru.kaplan_meier(ru.LifeData([2, 5, 9], [2, 5, 9], [1, 3, 6]))
    for age, working in ((1, 10), (2, 9), (6, 6), (9, 0), (12, 0)):
        assert curve.interval(age, 0.9) == approx(tuple(stats.binomtest(working, 10).proportion_ci(0.9)))
    assert curve.interval(0) == (1, 1)


def test_bounds_with_counts_and_late_entry_near_greenwoods_on_repeated_rows():
    rng = np.random.default_rng(2)
    t, failed, count = rng.integers(5, 30, 60), rng.random(60) < 0.6, rng.integers(500, 900, 60)
    entry = rng.uniform(0, 0.5, 60) * t
    theirs = SurvfuncRight(np.repeat(t, count), np.repeat(failed, count), entry=np.repeat(entry, count))
    low, high = ru.kaplan_meier(ru.LifeData(t, np.where(failed, t, inf), count, entry)).interval(theirs.surv_times[:-1])
    assert (high - low) / 2 == approx(stats.norm.ppf(0.95) * theirs.surv_prob_se[:-1], rel=0.03)


def test_the_lower_bound_falls_as_units_leave_and_is_zero_beyond_the_last():
    low, high = ru.kaplan_meier(ru.LifeData.from_times([2], [3, 4, 5, 6])).interval([2, 3.5, 5.5, 7])
    assert (np.diff(low) < 0).all() and low[-1] == 0 and np.ptp(high) == 0


def test_each_bound_misses_no_more_than_it_should():
    life, ages = ru.Life(beta=2, eta=100), np.array([20, 50, 80])
    curves = (ru.kaplan_meier(ru.draw_sample(life, ru.UniformCensoring(120), units=30, seed=i)) for i in range(300))
    low, high = np.transpose([curve.interval(ages, 0.8) for curve in curves], (1, 0, 2))
    for misses in (low > life.reliability(ages), high < life.reliability(ages)):
        assert 0.01 < misses.mean(0).max() < 0.1


def test_bounds_are_refused_for_inspections():
    with pytest.raises(ru.DataError, match="exact failure times"):
        ru.turnbull(ru.LifeData([1, 2], [1, 3])).interval(2)


@pytest.mark.parametrize("early", [ru.LifeData([0, 0], [200, 200], 9, entry=[1, 5]), ru.LifeData([3], [3], entry=[1])])
def test_a_curve_that_late_entry_collapses_is_given_from_a_later_age(early):
    curve = ru.turnbull(early + ru.LifeData([300, 400, 500], [300, 400, inf], [2, 1, 1], entry=10))
    assert curve.given == 10 and "reach age 10" in curve.note and curve.note in repr(curve)
    assert curve.at([250, 300, 400]) == approx([1, 1 / 2, 1 / 4])


def test_one_straggler_does_not_displace_the_curve():
    curve = ru.kaplan_meier(ru.LifeData([1, 2, 9], [1, 2, inf], entry=[0, 0, 5]))
    assert (curve.given, curve.at(1)) == (0, 0.5) and "don't count" in curve.note
