"""The three-parameter Weibull by maximum likelihood, against plain searches of SciPy's likelihood."""

import math
import pickle

import numpy as np
import pytest
from numpy import inf
from pytest import approx
from scipy import optimize, stats
from statsmodels.tools.numdiff import approx_hess

import reliab_utils as ru


def loglik(data, beta, eta, t0):
    start = np.maximum(data.lower, data.entry)
    if min(beta, eta) <= 0 or t0 >= data.upper.min():
        return -1e300

    def log_alive(ages):
        return np.where(ages > 0, -((np.maximum(ages - t0, 0) / eta) ** beta), 0)

    with np.errstate(all="ignore"):
        inside = np.log(np.exp(log_alive(start)) - np.exp(log_alive(data.upper)))
        terms = np.where(data.lower == data.upper, stats.weibull_min.logpdf(data.upper, beta, t0, eta), inside)
    return max(data.count @ (terms - log_alive(data.entry)), -1e300)


def maximise(function, start):
    found = optimize.minimize(
        lambda x: -function(*x), start, method="Nelder-Mead", options={"xatol": 1e-6, "fatol": 1e-9, "maxfev": 4000}
    )
    return found.x, -found.fun


def even(beta, t0=100.0, units=60):
    """Lives at evenly spaced quantiles: a sample without luck."""
    return stats.weibull_min.ppf((np.arange(units) + 0.5) / units, beta, t0, 50)


def observed(kind, lives):
    rng = np.random.default_rng(0)
    if kind == "exact":
        return ru.LifeData.from_times(lives)
    if kind == "survivors":
        stop = rng.uniform(60, 220, lives.size)
        return ru.LifeData(np.minimum(lives, stop), np.where(lives < stop, lives, inf))
    if kind == "inspected":
        starts, counts = np.unique(8 * np.floor(lives / 8), return_counts=True)
        return ru.LifeData(starts, starts + 8, counts)
    entry = rng.uniform(60, 140, lives.size)
    return ru.LifeData(lives[lives > entry], lives[lives > entry], entry=entry[lives > entry])


@pytest.fixture(scope="module")
def regular():
    return ru.fit(observed("exact", even(3, units=150)), "weibull3")


@pytest.mark.parametrize("kind", ["exact", "survivors", "inspected", "late"])
@pytest.mark.parametrize("beta", [1.6, 3])
def test_the_fit_is_the_peak_that_a_search_from_the_truth_finds(kind, beta):
    data = observed(kind, even(beta))
    params, top = maximise(lambda *params: loglik(data, *params), [beta, 50, 100])
    fit = ru.fit(data, "weibull3")
    assert list(fit.params.values()) == approx(params, rel=1e-4)
    assert (fit.loglik, fit.log_likelihood(data)) == approx((top, top), abs=1e-6)


@pytest.mark.parametrize(("shift", "unit"), [(-105, 1), (1e7, 1), (0, 1e-30), (0, 1e30)])
def test_moving_and_scaling_the_ages_moves_and_scales_the_fit_even_to_a_negative_t0(regular, shift, unit):
    beta, eta, t0 = ru.fit(observed("exact", unit * (regular.data.lower + shift)), "weibull3").params.values()
    assert (beta, eta / unit, t0 / unit - shift) == approx(tuple(regular.params.values()), rel=1e-5)


@pytest.mark.parametrize(
    "fixed", [{"beta": 2.5}, {"eta": 60.0}, {"t0": 90.0}, {"t0": -20.0}, {"beta": 2.5, "eta": 60.0}]
)
def test_fixed_parameters_are_held_and_the_rest_maximised(fixed):
    data, truth = observed("survivors", even(3)), {"beta": 3, "eta": 140 - fixed.get("t0", 90), "t0": 100}
    free = [name for name in truth if name not in fixed]
    params, top = maximise(
        lambda *x: loglik(data, **fixed, **dict(zip(free, x, strict=True))), [truth[n] for n in free]
    )
    fit = ru.fit(data, "weibull3", fixed)
    assert fit.params == approx({**fixed, **dict(zip(free, params, strict=True))}, rel=1e-4)
    assert fit.loglik == approx(top, abs=1e-6)


@pytest.mark.parametrize(
    ("data", "fixed", "words"),
    [
        (observed("exact", even(0.7)), None, "nears the first failure"),
        (observed("exact", even(3)), {"beta": 1}, "nears the first failure"),
        (observed("exact", 400 - even(1)), None, "minus infinity"),
        (ru.LifeData.from_times([10, 20]), None, "no interior maximum"),
        (ru.LifeData([0, 10, 20], [10, 20, inf], [3, 9, 5]), None, "can't tell them apart"),
        (ru.LifeData([10, 20], [20, 30], [3, 1]), {"eta": 50}, "same age"),
        (ru.LifeData.from_times([], [10, 20]), None, "weibayes"),
    ],
)
def test_without_an_interior_maximum_there_is_no_estimate(data, fixed, words):
    with pytest.raises(ru.NoEstimateError, match=words):
        ru.fit(data, "weibull3", fixed)


def profile(lives, gaps):
    """The best log-likelihood of complete data at each gap below the first life, by bisection for beta."""
    logs = np.log(lives - lives.min() + gaps[:, None])
    x, low, high = logs - logs.max(1, keepdims=True), np.full(gaps.size, 1e-2), np.full(gaps.size, 1e6)
    for _ in range(50):
        beta = np.sqrt(low * high)
        weights = np.exp(beta[:, None] * x)
        rising = 1 / beta + x.mean(1) > (weights * x).sum(1) / weights.sum(1)
        low, high = np.where(rising, beta, low), np.where(rising, high, beta)
    return lives.size * (np.log(beta / weights.mean(1)) + beta * x.mean(1) - logs.mean(1) - 1)


def test_a_small_sample_gets_an_estimate_exactly_when_a_fine_grid_shows_a_peak():
    outcomes = set()
    for seed in range(30):
        lives = 100 + 50 * np.random.default_rng(seed).weibull(2, 8)
        heights = profile(lives, np.geomspace(1e-4, 1e4, 1500))
        peaks = heights[1:-1][(heights[1:-1] > heights[:-2]) & (heights[1:-1] > heights[2:])]
        outcomes.add(peaks.size > 0)
        if peaks.size:
            assert ru.fit(observed("exact", lives), "weibull3").loglik == approx(peaks.max(), abs=1e-4)
        else:
            with pytest.raises(ru.NoEstimateError):
                ru.fit(observed("exact", lives), "weibull3")
    assert outcomes == {True, False}


HELD = {  # the three parameters, given the value of a quantity and two numbers that are free
    "t0": lambda value, beta, eta: (beta, eta, value),
    "beta": lambda value, eta, t0: (value, eta, t0),
    "B1": lambda value, beta, eta: (beta, eta, value - eta * (-math.log(0.99)) ** (1 / beta)),
    "mean": lambda value, beta, eta: (beta, eta, value - eta * math.gamma(1 + 1 / beta)),
    "R(120)": lambda value, beta, eta: (beta, eta, 120 - eta * (-math.log(value)) ** (1 / beta)),
}


@pytest.mark.parametrize("what", HELD)
def test_at_each_end_of_an_interval_the_likelihood_has_fallen_by_the_chi_square_amount(regular, what):
    for end in regular.interval(what, method="lr"):
        _, top = maximise(
            lambda *x, v=end: loglik(regular.data, *HELD[what](v, *x)), [50, 100] if what == "beta" else [3, 55]
        )
        assert 2 * (regular.loglik - top) == approx(stats.chi2.ppf(0.9, 1), abs=1e-3)


def test_a_one_sided_bound_is_one_end_of_the_wider_interval(regular):
    assert regular.interval("B1", 0.95, side="lower", method="lr") == approx(
        (regular.interval("B1", 0.9, method="lr")[0], inf)
    )


def test_below_beta_2_the_lower_bound_on_t0_takes_two_degrees_of_freedom_and_wald_is_refused():
    lives = even(1.5)
    fit = ru.fit(observed("exact", lives), "weibull3")
    low, _ = fit.interval("t0", method="lr")
    assert 2 * (fit.loglik - profile(lives, lives.min() - np.array([low]))) == approx([stats.chi2.ppf(0.95, 2)])
    assert "standard errors don't apply" in repr(fit)
    with pytest.raises(ru.NoEstimateError, match="far from normal"):
        fit.interval("t0", method="wald")


def test_when_t0_may_reach_the_first_failure_beta_has_no_lower_bound_but_a_life_has():
    lives = even(1.6, units=15)
    fit = ru.fit(observed("exact", lives), "weibull3")
    assert (fit.interval("t0")[1], fit.interval("beta")[0]) == (lives.min(), 0)
    assert 0 < fit.interval("B10")[0] < ru.fit(fit.data, "weibull3", {"t0": 100}).interval("B10", method="lr")[0]


def test_when_the_extreme_value_limit_is_plausible_t0_and_beta_are_unbounded():
    fit = ru.fit(observed("exact", even(8, units=30)), "weibull3")
    assert 2 * (fit.loglik - ru.fit(fit.data, "extreme_value").loglik) < stats.chi2.ppf(0.9, 1)
    assert (fit.interval("t0", method="lr")[0], fit.interval("beta", method="lr")[1]) == (-inf, inf)


def test_the_covariance_inverts_the_curvature(regular):
    curvature = approx_hess(np.array(list(regular.params.values())), lambda x: loglik(regular.data, *x))
    covariance = np.linalg.inv(-curvature)
    assert regular.covariance == approx(covariance, rel=5e-3)
    wald = stats.norm.interval(0.9, regular.params["t0"], math.sqrt(covariance[2, 2]))
    assert regular.interval("t0", method="wald") == approx(wald, rel=1e-3)


@pytest.mark.parametrize("method", ["lr", "wald"])
def test_a_known_t0_gives_the_intervals_of_the_shifted_ages(method):
    fit, plain = ru.fit(observed("exact", even(2)), "weibull3", {"t0": 100}), ru.fit(observed("exact", even(2, 0)))
    assert fit.interval("B10", method=method) == approx(100 + np.array(plain.interval("B10", method=method)))
    for ours, theirs in [("beta", "beta"), ("R(130)", "R(30)"), ("R(10|130)", "R(10|30)"), ("R(50|80)", "R(30)")]:
        assert fit.interval(ours, method=method) == approx(plain.interval(theirs, method=method))
    assert fit.interval("R(99)", method=method) == (1, 1)


def test_requests_that_cannot_be_met_are_refused(regular):
    with pytest.raises(ru.DataError, match="Give a t0 before"):
        ru.fit(regular.data, "weibull3", {"t0": regular.data.lower.min()})


@pytest.mark.parametrize("what", ["t0", "B1", "R(120)"])
def test_the_default_interval_is_wider_than_the_plain_one(regular, what):
    (low, high), (plain_low, plain_high) = regular.interval(what), regular.interval(what, method="lr")
    assert low < plain_low < plain_high < high


def test_a_fit_survives_pickling(regular):
    assert pickle.loads(pickle.dumps(regular)).interval("t0", method="lr") == regular.interval("t0", method="lr")
