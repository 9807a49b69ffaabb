"""Maximum likelihood for the mixture, competing and limited models, against a plain likelihood and SciPy's searches."""

import mode_oracle as oracle
import numpy as np
import pytest
from pytest import approx
from scipy import integrate, optimize, special, stats

import reliab_utils as ru

LIVES = {
    "mixture": oracle.TABLE_1,
    "competing": ru.Life("competing", beta_a=0.6, eta_a=4000, beta_b=5, eta_b=1400),
    "limited": ru.Life("limited", fraction=0.3, beta=1.8, eta=500),
}
each_model = pytest.mark.parametrize("model", LIVES)


def sample(model, seed=0, units=300):
    return oracle.observed(LIVES[model], units, seed, 1800)


def highest(model, data, start, tie=lambda params: params):
    """The plain log-likelihood at its peak near `start`. `tie` may set one parameter from the others."""
    names, shares = list(start), np.array([name in ("weight", "fraction") for name in start])

    def depth(x):
        params = tie(dict(zip(names, np.where(shares, special.expit(x), np.exp(x)), strict=True)))
        return -oracle.loglik(data, *oracle.law(model, *(params[name] for name in LIVES[model].params)))

    values = np.array(list(start.values()))
    with np.errstate(all="ignore"):
        return -optimize.minimize(depth, np.where(shares, special.logit(values), np.log(values))).fun


@each_model
def test_the_distribution_is_the_plain_formula(model):
    life, t = LIVES[model], np.array([1e-3, 30, 900, 2500])
    density, reliability = oracle.law(model, *life.params.values())
    assert life.reliability(t) == approx(reliability(t), rel=1e-12)
    assert life.hazard(t) == approx(density(t) / reliability(t), rel=1e-10)
    assert 1 - reliability(life.b_life([0.001, 1, 25])) == approx([1e-5, 0.01, 0.25], rel=1e-8)
    if model == "limited":
        assert life.mean == life.b_life(31) == np.inf
    else:
        assert life.mean == approx(integrate.quad(reliability, 0, 1e6, points=[1e3, 3e3, 3e4])[0], rel=1e-7)


@each_model
@pytest.mark.parametrize("seed, units", [(0, 150), (2, 1000)])
def test_the_fit_is_the_peak_under_every_kind_of_censoring(model, seed, units):
    data = sample(model, seed, units)
    fit = ru.fit(data, model)
    assert fit.loglik == approx(oracle.loglik(data, *oracle.law(model, *fit.params.values())), abs=1e-7)
    assert highest(model, data, fit.params) < fit.loglik + 1e-6
    assert highest(model, data, LIVES[model].params) < fit.loglik + 1e-6
    assert fit.params.get("beta_a", 0) < fit.params.get("beta_b", 1)


@each_model
def test_the_covariance_inverts_the_plain_likelihoods_curvature(model):
    data = sample(model)
    fit = ru.fit(data, model)
    best = np.array(list(fit.params.values()))
    steps = np.diag(1e-4 * best)

    def bend(u, v):
        corners = [(1, u + v), (-1, u - v), (-1, v - u), (1, -u - v)]
        return sum(sign * oracle.loglik(data, *oracle.law(model, *best + move)) for sign, move in corners) / 4e-8

    assert fit.covariance / np.outer(best, best) == approx(
        np.linalg.inv([[-bend(u, v) for u in steps] for v in steps]), rel=2e-3, abs=1e-6
    )


@pytest.mark.parametrize("model, name", [("mixture", "weight"), ("competing", "beta_b"), ("limited", "fraction")])
def test_an_interval_ends_where_the_profile_has_fallen_by_half_chi_square(model, name):
    data = sample(model)
    fit = ru.fit(data, model)
    others = {key: value for key, value in fit.params.items() if key != name}
    for end in fit.interval(name, method="lr"):
        profile = highest(model, data, others, lambda params, end=end: params | {name: end})
        assert 2 * (fit.loglik - profile) == approx(stats.chi2.ppf(0.9, 1), abs=2e-3)
        assert ru.fit(data, model, fixed={name: end}).loglik == approx(profile, abs=1e-4)


@each_model
def test_a_stack_of_points_has_the_derivatives_of_each(model):
    maximum = ru.fit(sample(model, units=60), model).maximum
    points = maximum.x + np.random.default_rng(0).normal(0, 0.1, (3, maximum.x.size))
    with np.errstate(all="ignore"):
        stacked = maximum.surface.derivatives(points.T)
        assert stacked[0] == approx(maximum.surface.values(points))
        for i, point in enumerate(points):
            for of_stack, alone in zip(stacked, maximum.surface.derivatives(point), strict=True):
                assert of_stack[..., i] == approx(alone)


@pytest.mark.parametrize("seed", [3, 38])
def test_an_early_life_has_no_lower_bound_if_a_flat_mode_could_explain_it(seed):
    data = ru.draw_sample(ru.Life("weibull", beta=2, eta=1000), ru.TimeCensoring(700), units=80, seed=seed)
    fit = ru.fit(data, "competing")
    # Beside one Weibull, this mode has failed 1% of the units by an age of 0.001.
    flat_mode = (0.05, 0.001 / (-np.log(0.99)) ** 20)
    height = oracle.loglik(data, *oracle.law("competing", *flat_mode, *ru.fit(data).params.values()))
    assert 2 * (fit.loglik - height) < stats.chi2.ppf(0.9, 1)
    assert fit.interval("B1", method="lr")[0] < 0.001


def test_a_b_life_interval_is_a_profile_too_and_mirrors_that_of_the_reliability():
    data = sample("mixture")
    fit = ru.fit(data, "mixture")
    others = {key: value for key, value in fit.params.items() if key != "weight"}
    for side, age in enumerate(fit.interval("B20", method="lr")):

        def tie(p, age=age):
            a, b = oracle.sf(age, p["beta_a"], p["eta_a"]), oracle.sf(age, p["beta_b"], p["eta_b"])
            return p | {"weight": (0.8 - b) / (a - b)}

        assert 2 * (fit.loglik - highest("mixture", data, others, tie)) == approx(stats.chi2.ppf(0.9, 1), abs=2e-3)
        assert fit.interval(f"R({age})", method="lr")[side] == approx(0.8, abs=1e-4)


@each_model
def test_the_unit_of_time_scales_eta_and_counts_equal_repeated_rows(model):
    data = sample(model, units=140)
    fit = ru.fit(data + data, model)
    scaled = ru.fit(ru.LifeData(1e6 * data.lower, 1e6 * data.upper, 2, 1e6 * data.entry), model)
    assert scaled.params == approx({k: v * (1e6 if k[:3] == "eta" else 1) for k, v in fit.params.items()}, rel=1e-6)


def test_a_finished_weak_batch_is_its_share_and_its_own_weibull():
    failures = stats.weibull_min(2, scale=10).ppf(np.arange(0.5, 20) / 20)
    fit = ru.fit(ru.LifeData.from_times(failures) + ru.LifeData([1e4], [np.inf], 10**7 - 20), "limited")
    beta, _, eta = stats.weibull_min.fit(failures, floc=0)
    assert fit.params == approx({"fraction": 2e-6, "beta": beta, "eta": eta}, rel=1e-4)
    assert fit.interval("B10", method="lr") == (np.inf, np.inf)


def test_a_search_can_start_where_a_steep_fixed_shape_overflows_the_hazard():
    failures = np.array([1e-9, 1e-6, 1e-3, 1, 900])
    fit = ru.fit(ru.LifeData.from_times(failures, [1800] * 5), "limited", fixed={"beta": 60})
    assert fit.params == approx({"fraction": 0.5, "beta": 60, "eta": np.mean(failures**60) ** (1 / 60)}, rel=1e-6)


def test_a_fraction_that_may_be_one_has_no_upper_bound_and_no_wald_interval():
    fit = ru.fit(ru.draw_sample(LIVES["limited"], ru.TimeCensoring(500), units=100, seed=1), "limited")
    assert 2 * (fit.loglik - ru.fit(fit.data).loglik) < stats.chi2.ppf(0.9, 1)
    assert fit.interval("fraction", method="lr")[1] == 1
    with pytest.raises(ru.NoEstimateError, match="No Wald interval"):
        fit.interval("fraction", method="wald")


@pytest.mark.parametrize("extra", [[9000.0], [1000.0] * 3])
def test_a_lone_or_tied_failure_never_becomes_a_mode(extra):
    data = ru.LifeData.from_times([*oracle.TABLE_1.b_life(np.arange(0.5, 80)), *extra], [2000] * 20)
    fit = ru.fit(data, "mixture")
    assert fit.params["beta_b"] < 10 and 0.2 < fit.params["weight"] < 0.8


@pytest.mark.parametrize(
    "model, failures, survivors, cause",
    [
        ("mixture", [5, 5, 5, 9, 9, 9], [], "collapses"),
        ("mixture", [7], [10] * 5, "no regular maximum"),
        ("competing", [7, 7], [], "no regular maximum"),
        ("limited", [1, 2, 3, 5, 8], [], "levelling off"),
        ("limited", [3, 3], [10] * 5, "too few or too alike"),
    ],
)
def test_without_a_regular_peak_there_is_no_estimate(model, failures, survivors, cause):
    with pytest.raises(ru.NoEstimateError, match=cause):
        ru.fit(ru.LifeData.from_times(failures, survivors), model)


def test_inspections_fix_no_more_parameters_than_they_have_ages():
    data = ru.LifeData([0, 10, 20], [10, 20, np.inf], [10, 20, 70])
    with pytest.raises(ru.NoEstimateError, match=r"3 parameters to fit.*these data have 2"):
        ru.fit(data, "limited")
    fit = ru.fit(data, "limited", fixed={"fraction": 0.5})
    assert fit.reliability([10, 20]) == pytest.approx([0.9, 0.7])
