"""One Weibull shape for several sets of units."""

import numpy as np
import pytest
from pytest import approx
from scipy import optimize, stats

import reliab_utils as ru
from reliab_utils._statistics.comparison.shared_shape import SharedShape

SCHEMES = [ru.UniformCensoring(150), ru.PeriodicInspection(40, 160)]


@pytest.mark.parametrize("scheme", SCHEMES)
def test_the_shape_and_its_plain_bounds_are_those_of_the_parts_summed_profiles(scheme):
    parts = [ru.draw_sample(ru.Life("weibull", beta=2, eta=eta), scheme, units=20, seed=eta) for eta in (60, 100, 140)]
    parts.append(ru.LifeData([50, 90, 120], [50, 90, np.inf], entry=[10, 60, 30]))

    def loglik(beta):
        return sum(ru.fit(data, fixed={"beta": beta}).loglik for data in parts)

    best = optimize.minimize_scalar(lambda beta: -loglik(beta), bounds=(0.5, 8))
    shared = SharedShape([*parts, ru.LifeData.from_times([], [500])])
    assert shared.beta == approx(best.x, rel=1e-4)
    assert shared.loglik_at(3) == approx(loglik(3))
    for end in shared.interval(method="lr"):
        assert 2 * (-best.fun - loglik(end)) == approx(stats.chi2.ppf(0.9, 1), abs=1e-4)


def test_in_tests_stopped_at_an_early_failure_the_lower_bound_is_the_exact_one():
    parts = [ru.LifeData([*ages, ages[-1]], [*ages, np.inf], [1, 1, 1, 10**5]) for ages in ([3, 5, 9], [20, 60, 70])]
    log_gaps = np.log([9 / 3, 9 / 5, 70 / 20, 70 / 60]).sum()  # twice beta times this is chi-square on 8 degrees
    assert SharedShape(parts).interval()[0] == approx(stats.chi2.ppf(0.05, 8) / 2 / log_gaps, rel=1e-3)


def test_parts_with_a_failure_or_none_give_no_shape_but_can_differ_in_scale():
    shared = SharedShape([ru.LifeData.from_times([10]), ru.LifeData.from_times([], [100] * 9)])
    assert shared.interval() == (0, np.inf) and shared.p_one_shape is None
    beta = ru.fit(ru.LifeData.from_times([10], [100] * 9)).params["beta"]
    assert shared.p_one_scale() == approx(stats.chi2.sf(2 * np.log(1 + 9 * 10**beta), 1), rel=1e-4)
    with pytest.raises(ru.NoEstimateError):
        _ = shared.beta


def test_alike_parts_with_few_failures_are_seldom_said_to_differ():
    lives = np.random.default_rng(0).weibull(2, (100, 2, 4))
    found = [SharedShape(map(ru.LifeData.from_times, pair)) for pair in lives]
    assert sum(each.p_one_shape < 0.05 for each in found) <= stats.binom(100, 0.05).ppf(0.99)
    assert sum(each.p_one_scale() < 0.05 for each in found) <= stats.binom(100, 0.05).ppf(0.99)
