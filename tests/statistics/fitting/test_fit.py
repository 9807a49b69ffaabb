import json

import mpmath
import numpy as np
import oracle
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy import inf
from projects import ROOT
from pytest import approx
from scipy import optimize

import reliab_utils as ru

MODELS = list(oracle.SCIPY)
CASES = json.loads((ROOT / "tests" / "cases" / "hard_fits.json").read_text("utf-8"))


def data_of(case):
    lower, upper, *rest = zip(*case["rows"], strict=True)
    return ru.LifeData(lower, [inf if t is None else t for t in upper], *rest)


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_awkward_samples_reach_their_known_maximum(case):
    expect = case["expect"]
    if isinstance(expect, str):
        with pytest.raises({"no_estimate": ru.NoEstimateError, "data_error": ru.DataError}[expect]):
            ru.fit(data_of(case))
        return
    fit = ru.fit(data_of(case))
    assert fit.params == approx({"beta": expect["beta"], "eta": expect["eta"]}, rel=1e-6, abs=0)
    assert (fit.loglik, fit.log_likelihood(fit.data)) == approx((expect["loglik"],) * 2, rel=1e-8)
    for what, ends in expect["lr90"].items():
        assert fit.interval(what, method="lr") == approx(ends, rel=1e-4, abs=0)


@pytest.mark.parametrize("case", [c for c in CASES if isinstance(c["expect"], dict)], ids=lambda case: case["name"])
@pytest.mark.parametrize("model", MODELS[1:])
def test_no_nearby_point_beats_the_other_models_on_awkward_samples(case, model):
    data = data_of(case)
    fit = ru.fit(data, model)
    assert fit.log_likelihood(data) == approx(fit.loglik, rel=1e-7)
    for name, value in fit.params.items():
        for factor in (0.999, 1.001):
            assert ru.Life(model, **{**fit.params, name: value * factor}).log_likelihood(data) < fit.loglik


@pytest.mark.parametrize("late", [False, True])
@pytest.mark.parametrize("model", MODELS)
def test_fit_and_covariance_agree_with_a_plain_search_on_scipy(model, late):
    data = oracle.mixed_sample(3, late=late)
    fit = ru.fit(data, model)
    ours = np.array(list(fit.params.values()))

    def loss(factors):
        return -oracle.loglik(model, data, *ours * factors)

    plain = optimize.minimize(loss, np.full(ours.size, 1.1), method="Nelder-Mead", options={"xatol": 1e-6})
    assert plain.x == approx(1, abs=1e-4)
    assert fit.loglik == approx(-plain.fun)
    steps = 1e-4 * np.eye(ours.size)
    hessian = [
        [(loss(1 + a + b) - loss(1 + a - b) - loss(1 - a + b) + loss(1 - a - b)) / 4e-8 for a in steps] for b in steps
    ]
    assert fit.covariance == approx(np.linalg.inv(hessian) * np.outer(ours, ours), rel=1e-3)


@pytest.mark.parametrize(
    ("model", "name", "value", "other"),
    [
        ("weibull", "beta", 4, (10, 500)),
        ("weibull", "eta", 300, (0.1, 5)),
        ("gamma", "shape", 0.5, (10, 2000)),
        ("gamma", "scale", 20, (0.5, 20)),
        ("lognormal", "mu", 5.5, (0.1, 9)),
        ("lognormal", "sigma", 2, (1, 9)),
        ("extreme_value", "location", 150, (20, 300)),
        ("extreme_value", "scale", 90, (20, 300)),
    ],
)
def test_a_fixed_parameter_is_held_and_the_other_is_best(model, name, value, other):
    data = oracle.mixed_sample(4)
    fit = ru.fit(data, model, fixed={name: value})
    held = list(fit.params).index(name)
    assert fit.params[name] == value and not fit.covariance[held].any()
    assert fit.loglik == approx(
        oracle.best(lambda x: oracle.loglik(model, data, *[(value, x), (x, value)][held]), *other)
    )
    assert fit.interval(name, method="lr") == approx((value, value))


@pytest.mark.parametrize("model", MODELS)
def test_the_curves_are_scipys(model):
    fit = ru.fit(oracle.mixed_sample(5), model)
    law, t = oracle.SCIPY[model](**fit.params), np.array([1, 40, 250.0])
    assert fit.reliability(t) == approx(law.sf(t))
    assert fit.hazard(t) == approx(law.pdf(t) / law.sf(t))
    assert fit.density(t) == approx(law.pdf(t))
    assert fit.b_life([1, 50]) == approx(law.ppf([0.01, 0.5]))
    assert fit.mean == approx(law.mean())
    assert np.mean(fit.sample(20_000, seed=1) < law.ppf(0.3)) == approx(0.3, abs=0.01)


def test_gamma_tails_keep_their_digits_where_scipy_underflows():
    life = ru.Life("gamma", shape=300, scale=1)
    assert life.cumulative_hazard(2500) == approx(float(-mpmath.log(mpmath.gammainc(300, 2500, regularized=True))))
    early = float(mpmath.log(mpmath.gammainc(300, 0, 2, regularized=True)))
    assert life.log_likelihood(ru.LifeData([0], [2])) == approx(early)


def test_the_exponential_is_total_time_over_failures_and_aicc_follows():
    fit = ru.fit(ru.LifeData([10, 30, 50], [10, 30, inf], [1, 2, 3], entry=[0, 5, 20]), "exponential")
    assert fit.params == approx({"eta": (10 + 2 * 25 + 3 * 30) / 3})
    assert fit.aicc == approx(2 * 3 * (np.log(50) + 1) + 2 + 4 / (6 - 2))


def test_aicc_counts_only_the_free_parameters():
    data = oracle.mixed_sample(6)
    assert ru.fit(data, fixed={"beta": 1}).aicc == approx(ru.fit(data, "exponential").aicc)


@pytest.mark.parametrize("model", MODELS)
def test_counts_equal_repeated_rows_and_a_survivor_at_zero_says_nothing(model):
    data = oracle.mixed_sample(7)
    repeated = ru.LifeData(np.repeat(data.lower, data.count), np.repeat(data.upper, data.count)) + ru.LifeData(0, inf)
    assert ru.fit(repeated, model).params == approx(ru.fit(data, model).params)
    assert ru.fit(data, model).log_likelihood(repeated) == approx(ru.fit(data, model).loglik)


@settings(derandomize=True, max_examples=40, deadline=None, database=None)
@given(seed=st.integers(0, 999), power=st.integers(-12, 12), model=st.sampled_from(MODELS))
def test_the_unit_of_time_scales_the_lives_and_changes_nothing_else(seed, power, model):
    data, unit = oracle.mixed_sample(seed, late=seed % 2), 10.0**power
    scaled = ru.LifeData(data.lower * unit, data.upper * unit, data.count, data.entry * unit)
    assert ru.fit(scaled, model).b_life([30, 70]) / unit == approx(ru.fit(data, model).b_life([30, 70]), rel=1e-5)


rows = st.tuples(st.integers(0, 6), st.sampled_from([0, 1, 3, inf]), st.sampled_from([1, 2, 1000]))


@settings(derandomize=True, max_examples=250, deadline=None, database=None)
@given(st.lists(rows.filter(lambda row: row[0] + row[1] > 0), min_size=1, max_size=5), st.sampled_from(MODELS))
def test_any_small_sample_gives_a_maximum_or_a_reason(sample, model):
    lower, width, count = np.transpose(sample)
    data = ru.LifeData(lower, lower + width, count)
    try:
        fit = ru.fit(data, model)
    except ru.NoEstimateError as error:
        assert "still rising" not in str(error)  # every such case is recognised before the search
        return
    low, high = fit.interval("B20", method="lr")
    assert low < fit.b_life(20) < high
    for name, value in fit.params.items():
        assert ru.Life(model, **{**fit.params, name: value * 1.01}).log_likelihood(data) <= fit.loglik + 1e-9


@pytest.mark.parametrize(
    ("lower", "upper", "words"),
    [
        ([5, 9], [inf, inf], "No unit has failed"),
        ([0, 0], [5, 9], "already failed"),
        ([2, 5], [inf, 5], "same age"),
        ([0, 9], [5, inf], "no older"),
    ],
)
def test_no_estimate_says_why(lower, upper, words):
    with pytest.raises(ru.NoEstimateError, match=words):
        ru.fit(ru.LifeData(lower, upper))


def test_a_search_that_runs_away_is_not_returned():
    with pytest.raises(ru.NoEstimateError, match="still rising"):
        ru.fit(ru.LifeData([5, 2], [5, inf]), fixed={"eta": 5})


@pytest.mark.parametrize(
    "options", [{"model": "weibul"}, {"fixed": {"shape": 2}}, {"fixed": {"beta": -1}}, {"fixed": {"beta": "2"}}]
)
def test_bad_arguments_are_refused(options):
    with pytest.raises(ru.DataError):
        ru.fit(oracle.mixed_sample(1), **options)
