"""Records as people keep them: no small change in one may make a large change in its bound."""

import itertools

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import reliab_utils as ru
from reliab_utils._statistics.calibration.ending import stopped_at_failure
from reliab_utils._statistics.calibration.leaving import leaving_ages
from reliab_utils._statistics.calibration.resampling import StoppedAtFailure
from reliab_utils._statistics.calibration.schedule import Schedule

LIFE = ru.Life("weibull", beta=2, eta=1000)
FAILURES = [180, 205, 245]


def stopped_at(age, others=(), stopped=None):
    return ru.LifeData.from_times(FAILURES, [age] * 47 + list(others), stopped=stopped)


def lower_bound(data, what="B1"):
    return ru.fit(data).interval(what, side="lower")[0]


def weight(data):
    return stopped_at_failure(ru.fit(data), data)


def test_the_bound_moves_smoothly_with_the_hour_at_which_the_survivors_were_logged():
    bounds = [lower_bound(stopped_at(age)) for age in range(245, 268)]
    assert max(abs(np.log(later / earlier)) for earlier, later in itertools.pairwise(bounds)) < 0.12


@pytest.mark.parametrize("others", [[], [30], [30, 90], [260]])
def test_an_hour_or_an_odd_unit_leaves_a_stop_at_a_failure_as_it_was(others):
    assert lower_bound(stopped_at(246, others)) == approx(lower_bound(stopped_at(245)), rel=0.15)


@pytest.mark.parametrize("what", ["B1", "B10", "B50", "beta"])
def test_in_doubt_the_bound_is_the_more_cautious_of_the_two(what):
    stated = [lower_bound(stopped_at(246, stopped=ending), what) for ending in ("at-failure", "on-time")]
    assert lower_bound(stopped_at(246), what) == approx(min(stated), rel=0.02)


@pytest.mark.parametrize(("stopped", "freedom"), [("at-failure", 4), ("on-time", 6)])
def test_a_stated_ending_settles_it(stopped, freedom):
    # Among very many survivors, twice beta times the sum of log(end / failure) is chi-squared. A stop at a failure
    # costs two degrees of freedom. On time the count varies too, so that figure is only approximate.
    data = ru.LifeData([*FAILURES, 245], [*FAILURES, np.inf], [1, 1, 1, 10**5], stopped=stopped)
    exact = stats.chi2.ppf(0.1, freedom) / (2 * np.log(245 / np.array(FAILURES)).sum())
    assert lower_bound(data, "beta") == approx(exact, rel=0.15)


def test_a_stop_at_a_failure_stays_possible_unless_the_rows_rule_it_out():
    assert weight(ru.LifeData.from_times(FAILURES, np.linspace(215, 265, 47))) == 1
    assert weight(ru.LifeData.from_times([*FAILURES, 120, 90], [2000] * 47)) == 0
    assert weight(ru.LifeData.from_times(FAILURES, np.linspace(5, 400, 47))) == 1  # a fleet can never rule it out
    assert weight(ru.LifeData.from_times(FAILURES)) == 0
    assert weight(ru.LifeData([0, 0, 200, 240], [210, 250, np.inf, np.inf], [1, 5, 30, 20])) == 0  # each opened once


@pytest.mark.parametrize("entry", [0, 100])
@np.errstate(all="ignore")
def test_a_resampled_stop_has_the_exposure_of_so_many_failures(entry):
    # The hazard that all the units have gathered by the r-th failure is gamma with shape r, however they started.
    data = ru.LifeData([*FAILURES, 200, 250], [*FAILURES, np.inf, np.inf], [1, 1, 1, 20, 27], [0, 0, 0, entry, 0])
    rng = np.random.default_rng(0)
    stack = StoppedAtFailure(LIFE, data, rng).draw((np.log(1000), 2), 2000, rng)
    exposure = sum((rows.units * LIFE.cumulative_hazard(np.exp(rows.y))).sum(axis=0) for rows in stack.rows)
    assert (stack.failures == 3).all()
    assert stats.kstest(exposure, stats.gamma(3).cdf).pvalue > 0.01


def test_a_test_logged_at_the_next_hour_keeps_its_rate():
    rng = np.random.default_rng(0)
    misses = 0
    for _ in range(100):
        lives = np.ceil(np.sort(LIFE.sample(50, rng)))
        data = ru.LifeData.from_times(lives[:3], [lives[2] + 1] * 46 + [40])
        misses += lower_bound(data) > LIFE.b_life(1)
    assert 3 <= misses <= 16  # 10 are expected, and taking the end as set in advance gives about 25


def test_one_closely_watched_unit_gives_the_others_no_further_inspections():
    once = ru.LifeData([0, 0, 0], [200, 350, 500])
    schedule = Schedule(once + ru.LifeData([1400], [1450]), slope=2)
    assert schedule.between(0, 600) == approx([0, 600])


@np.errstate(all="ignore")
def test_a_unit_that_outlasted_the_rest_would_not_have_left_just_as_it_failed():
    _, ages = leaving_ages(ru.LifeData.from_times([150], [100] * 9), np.random.default_rng(0))
    assert (ages == 200).all()


@pytest.mark.parametrize(("failures", "method"), [(1, None), (2, "calibrated"), (100, "calibrated"), (300, "lr")])
def test_bounds_are_calibrated_by_default_up_to_a_hundred_failures_at_least(failures, method):
    data = ru.LifeData.from_times(np.arange(1, failures + 1), [400])
    assert ru.fit(data).default_method == method
