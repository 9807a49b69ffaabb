import numpy as np
import oracle
import pytest
from numpy import inf
from pytest import approx
from scipy import optimize, special, stats

import reliab_utils as ru

DROP = stats.chi2.ppf(0.9, 1) / 2
# For each model: parameters from a shape and a factor that stretches time, and the range of shapes to search.
STRETCHED = {
    "weibull": (lambda shape, s: (shape, s), (0.8, 4)),
    "gamma": (lambda shape, s: (shape, s), (0.8, 8)),
    "lognormal": (lambda shape, s: (np.log(s), shape), (0.3, 2)),
}


@pytest.mark.parametrize("what", ["B10", "mean", "R(60)"])
@pytest.mark.parametrize("model", STRETCHED)
def test_at_each_end_the_profile_has_fallen_by_half_the_chi_square_point(model, what):
    data = oracle.mixed_sample(11, late=True)
    fit, (params, shapes) = ru.fit(data, model), STRETCHED[model]
    for end in fit.interval(what, method="lr"):

        def profile(shape, end=end):
            law = oracle.SCIPY[model](*params(shape, 1))
            stretch = 60 / law.isf(end) if what == "R(60)" else end / (law.mean() if what == "mean" else law.ppf(0.1))
            return oracle.loglik(model, data, *params(shape, stretch))

        assert fit.loglik - oracle.best(profile, *shapes) == approx(DROP, abs=1e-4)


def test_conditional_reliability_and_extreme_value_ends_are_on_the_profile():
    data = oracle.mixed_sample(12)
    fit = ru.fit(data)
    for end in fit.interval("R(20|70)", method="lr"):
        height = oracle.best(
            lambda b, r=end: oracle.loglik("weibull", data, b, ((90**b - 70**b) / -np.log(r)) ** (1 / b)), 0.8, 4
        )
        assert fit.loglik - height == approx(DROP, abs=1e-4)
    fit = ru.fit(data, "extreme_value")
    for end in fit.interval("B1", method="lr"):
        height = oracle.best(
            lambda s, t=end: oracle.loglik("extreme_value", data, t - s * np.log(-np.log(0.99)), s), 15, 90
        )
        assert fit.loglik - height == approx(DROP, abs=1e-4)


def test_exponential_intervals_have_closed_forms():
    fit = ru.fit(ru.LifeData.from_times([10, 30, 50, 70], [40]), "exponential")
    z = stats.norm.ppf(0.975)
    assert fit.interval("eta", 0.95, "wald") == approx(50 * np.exp([-z / 2, z / 2]))
    assert fit.interval("R(10)", 0.95, "wald") == approx(np.exp(-10 / (50 * np.exp([-z / 2, z / 2]))))
    ends = [optimize.brentq(lambda x: 4 * (np.log(x / 50) + 50 / x - 1) - DROP, *span) for span in ((1, 50), (50, 999))]
    assert fit.interval("eta", method="lr") == approx(ends) and fit.interval("mean", method="lr") == approx(
        ends, rel=1e-6
    )


def test_wald_is_the_delta_method_on_the_log_scale():
    fit = ru.fit(oracle.mixed_sample(13))
    beta, eta = fit.params.values()
    slope = np.array([-np.log(-np.log(0.9)) / beta**2, 1 / eta])
    reach = special.ndtri(0.95) * np.sqrt(slope @ fit.covariance @ slope)
    assert fit.interval("B10", method="wald") == approx(fit.b_life(10) * np.exp([-reach, reach]), rel=1e-6)


@pytest.mark.parametrize("method", ["lr", "wald"])
@pytest.mark.parametrize(("what", "top"), [("beta", inf), ("B10", inf), ("mean", inf), ("R(50)", 1)])
def test_a_one_sided_95_is_an_end_of_the_two_sided_90(what, top, method):
    fit = ru.fit(oracle.mixed_sample(14))
    low, high = fit.interval(what, 0.9, method)
    assert fit.interval(what, 0.95, method, "lower") == approx((low, top))
    assert fit.interval(what, 0.95, method, "upper") == approx((0, high))
    assert fit.interval(what, 0.05, method, "lower") == approx((high, top))


def test_an_end_that_does_not_exist_is_the_edge():
    # A flat curve through 2 of 10 and 3 of 10 is well inside the interval, so beta can fall to 0.
    fit = ru.fit(ru.LifeData([0, 10, 0, 20], [10, inf, 20, inf], [2, 8, 3, 7]))
    assert (
        fit.interval("beta", method="lr")[0] == 0
        and fit.interval("eta", method="lr")[1] == inf
        and fit.interval("B1", method="lr")[0] == 0
    )
    assert fit.interval("mean", method="lr")[1] == inf


def test_a_quantity_that_cannot_vary_has_no_width():
    fit = ru.fit(oracle.mixed_sample(15), fixed={"eta": 90})
    assert fit.interval("R(90)", method="lr") == approx((np.exp(-1),) * 2)
    assert fit.interval("R(0)", method="lr") == (1, 1)


@pytest.mark.parametrize(
    "arguments",
    [("B0",), ("B100",), ("shape",), ("R(-1)",), ("beta", 90), ("beta", 0.9, "exact"), ("beta", 0.9, "lr", "left")],
)
def test_bad_requests_are_refused(arguments):
    with pytest.raises(ru.DataError):
        ru.fit(oracle.mixed_sample(1)).interval(*arguments)


@pytest.mark.parametrize("model", ["weibull", "lognormal"])
def test_the_risk_on_a_brief_mission_is_in_proportion_to_its_length(model):
    fit = ru.fit(ru.LifeData.from_times([10, 20, 35, 50], [60] * 6), model)
    brief, briefer = (np.log(fit.interval(f"R({length}|30)", method="lr")) / length for length in (1e-2, 1e-7))
    assert briefer == approx(brief, rel=1e-3)
