"""The default bounds of the fits that have no simulation."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import reliab_utils as ru

FEW = ru.LifeData.from_times([180, 205, 245], [245] * 47)


@pytest.mark.parametrize("failures", [[70], [20, 50, 70]])
def test_an_exponentials_bounds_are_the_chi_square_limits(failures):
    data = ru.LifeData.from_times(failures, [100] * 5)
    running, r = sum(failures) + 500, len(failures)
    limits = 2 * running / stats.chi2.ppf([0.95, 0.05], [2 * r + 2, 2 * r])
    assert ru.fit(data, "exponential").interval("eta") == approx(limits, rel=1e-6)


def test_with_the_shape_held_the_lower_bound_is_that_of_weibayes():
    low, _ = ru.fit(FEW, fixed={"beta": 2}).interval("B10", side="lower")
    assert low == approx(ru.weibayes(FEW, beta=2, level=0.9).b_life(10), rel=1e-6)


def test_a_gammas_shape_gets_the_exact_bound_when_a_tiny_share_of_the_units_has_failed():
    # Its early tail is then a power of age, so 2 · shape · Σ log(245 / t) is chi-square on 4 degrees of freedom.
    data = ru.LifeData([20, 90, 245, 245], [20, 90, 245, np.inf], [1, 1, 1, 10**7])
    exact = stats.chi2.ppf(0.1, 4) / 2 / np.log(245 / np.array([20, 90])).sum()
    assert ru.fit(data, "gamma").interval("shape", side="lower")[0] == approx(exact, rel=0.01)


@pytest.mark.parametrize(("model", "fixed"), [("gamma", None), ("extreme_value", None), ("weibull", {"eta": 500})])
def test_the_default_is_wider_than_the_plain_interval(model, fixed):
    fit = ru.fit(FEW, model, fixed)
    (low, high), (plain_low, plain_high) = fit.interval("B1"), fit.interval("B1", method="lr")
    assert low < plain_low < plain_high < high
