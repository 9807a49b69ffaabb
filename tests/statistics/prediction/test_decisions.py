"""The forecast, the best age to replace, the test of fit and the short answer."""

import itertools
import math

import numpy as np
import pytest
from pytest import approx
from scipy import integrate, optimize, special, stats

import reliab_utils as ru


def fleet(seed, units, beta, oldest):
    """Simulated units of staggered ages with eta 1, and the life left in each survivor."""
    rng = np.random.default_rng(seed)
    life, age = rng.weibull(beta, units), oldest * rng.random(units)
    return ru.LifeData.from_times(life[life <= age], age[life > age]), (life - age)[life > age]


def test_the_expected_failures_are_the_sum_of_each_survivors_chance():
    data, _ = fleet(0, 3000, 2, 0.5)
    fit, ages = ru.fit(data), data.lower[data.upper == np.inf]
    life = stats.weibull_min(fit.params["beta"], scale=fit.params["eta"])
    chances = 1 - life.sf(ages + 0.2) / life.sf(ages)
    forecast = ru.forecast_failures(fit, 0.2)
    exact = np.ones(1)
    for chance in chances:
        exact = np.convolve(exact, [1 - chance, chance])
    assert forecast.expected == approx(chances.sum())
    assert forecast.interval_if_known == approx(np.searchsorted(exact.cumsum(), [0.05, 0.95]), abs=1)
    assert forecast.interval[0] < forecast.interval_if_known[0] < forecast.interval_if_known[1] < forecast.interval[1]


@pytest.mark.parametrize("level", [0.5, 0.9, 0.99])
def test_the_interval_for_a_constant_rate_is_the_binomial_averaged_over_a_gamma(level):
    data = ru.LifeData([10, 25, 40, 70, 100], [10, 25, 40, 70, np.inf], [1, 1, 1, 1, 200])
    rates = stats.gamma(4, scale=1 / 20_145).ppf((np.arange(2000) + 0.5) / 2000)
    at_most = stats.binom.cdf(np.arange(201)[:, None], 200, -np.expm1(-500 * rates)).mean(axis=1)
    ends = np.searchsorted(at_most, [(1 - level) / 2, (1 + level) / 2])
    assert ru.forecast_failures(ru.fit(data, "exponential"), 500, level=level).interval == tuple(ends)


def test_the_prediction_interval_covers_and_one_that_trusts_the_fit_does_not():
    hits = []
    for seed in range(200):
        data, left = fleet(seed, 120, 1.5, 0.35)
        forecast = ru.forecast_failures(ru.fit(data), 0.4)
        hits.append([a <= (left <= 0.4).sum() <= b for a, b in (forecast.interval, forecast.interval_if_known)])
    ours, naive = np.mean(hits, axis=0)
    assert ours == approx(0.9, abs=3 * math.sqrt(0.9 * 0.1 / 200))
    assert naive < 0.7


@pytest.mark.parametrize(("stopped", "informative"), [(100, 6), (90, 5)])
def test_with_rare_failures_the_interval_is_a_poisson_averaged_over_two_gammas(stopped, informative):
    """A failure that itself stops the test tells nothing of the shape."""
    times, rng = np.array([20, 35, 50, 60, 80, 90]), np.random.default_rng(0)
    ending = "at-failure" if stopped == times[-1] else "on-time"
    data = ru.LifeData([*times, stopped], [*times, np.inf], [1] * 6 + [10**7], stopped=ending)
    beta = rng.gamma(informative, 1 / np.log(stopped / times).sum(), 200_000)
    counts = rng.poisson(rng.gamma(6, size=beta.size) * (2**beta - 1))
    assert ru.forecast_failures(ru.fit(data), stopped).interval == approx(np.quantile(counts, [0.05, 0.95]), abs=1.5)


def test_a_forecast_at_its_extremes():
    fit = ru.fit(ru.LifeData.from_times([3, 5, 6, 8, 9], [7, 10, 10]))
    assert ru.forecast_failures(fit, 1e-9).interval == (0, 0)
    assert ru.forecast_failures(fit, 1e300).interval == (3, 3)
    assert ru.forecast_failures(ru.fit(ru.LifeData.from_times([3, 5])), 1).expected == 0
    with pytest.raises(ru.DataError, match="horizon"):
        ru.forecast_failures(fit, -1)
    with pytest.raises(ru.DataError, match="needs a fit"):
        ru.forecast_failures(ru.Life(beta=2, eta=1), 1)


@pytest.mark.parametrize(("beta", "eta", "ratio"), list(itertools.product([1.5, 3, 20], [1e-3, 1e9], [3, 1e4])))
def test_the_best_age_solves_the_textbook_condition(beta, eta, ratio):
    def service(t):
        return special.gamma(1 + 1 / beta) * special.gammainc(1 / beta, t**beta)

    best = optimize.brentq(
        lambda t: beta * t ** (beta - 1) * service(t) + math.expm1(-(t**beta)) - 1 / (ratio - 1), 0, 9
    )
    policy = ru.best_replacement(ru.Life(beta=beta, eta=eta), planned=2, unplanned=2 * ratio)
    assert policy.age == approx(eta * best, rel=1e-5)
    assert policy.saving == approx(
        1 - (1 - 1 / ratio) * beta * best ** (beta - 1) * special.gamma(1 + 1 / beta), abs=1e-6
    )


def test_the_cost_of_a_policy_under_another_model():
    policy, life = (
        ru.best_replacement(ru.Life("lognormal", mu=2, sigma=0.4), planned=1, unplanned=6),
        stats.lognorm(0.4, scale=math.e**2),
    )
    assert policy.cost_rate([4, np.inf]) == approx(
        [(1 + 5 * life.cdf(4)) / integrate.quad(life.sf, 0, 4)[0], 6 / life.mean()]
    )


@pytest.mark.parametrize(("beta", "unplanned"), [(0.5, 100), (1, 1e6), (3, 1), (3, 0.5)])
def test_no_replacement_pays_without_wear_out_or_a_dearer_failure(beta, unplanned):
    policy = ru.best_replacement(ru.Life(beta=beta, eta=10), planned=1, unplanned=unplanned)
    assert (policy.pays, policy.age, policy.saving) == (False, math.inf, 0)


def test_the_test_of_an_exponential_compares_failures_with_exposure_in_each_band():
    data, _ = fleet(1, 120, 1.4, 2)
    result = ru.goodness_of_fit(ru.fit(data, "exponential"))
    edges = np.array([0, *result.edges, np.inf])
    exposure = (np.clip(data.lower[:, None], edges[:-1], edges[1:]) - edges[:-1]).sum(axis=0)
    seen = np.bincount(np.searchsorted(result.edges, data.upper[data.upper < np.inf]))
    g = stats.power_divergence(seen, seen.sum() * exposure / exposure.sum(), lambda_="log-likelihood").statistic
    assert result.statistic == approx(g / (1 + (seen.size + 1) / (6 * seen.sum())), rel=1e-4)
    assert result.p_value == approx(stats.chi2.sf(result.statistic, seen.size - 1))


def test_a_true_weibull_is_not_rejected_too_often_and_a_weak_batch_is_found():
    p_values = [ru.goodness_of_fit(ru.fit(fleet(seed, 40, 2, 2)[0])).p_value for seed in range(200)]
    assert 0.05 < np.mean(np.less(p_values, 0.2)) < 0.2 + 2 * math.sqrt(0.2 * 0.8 / 200)
    mixed = np.random.default_rng(0).weibull(4, 60) * np.repeat([1, 10], 30)
    assert ru.goodness_of_fit(ru.fit(ru.LifeData.from_times(mixed))).p_value < 1e-4


def test_a_fit_that_cannot_be_tested_says_why():
    with pytest.raises(ru.NoEstimateError, match="needs 10 failures"):
        ru.goodness_of_fit(ru.fit(ru.LifeData.from_times([1, 2, 4])))
    with pytest.raises(ru.NoEstimateError, match="too few different ages"):
        ru.goodness_of_fit(ru.fit(ru.LifeData([0, 1, 2], [1, 2, np.inf], 20)))


@pytest.mark.parametrize(
    ("beta", "units", "pattern"),
    [(0.5, 40, "early failures"), (1, 200, "random"), (3, 40, "wear-out"), (1.3, 4, "can't tell")],
)
def test_the_verdict_follows_the_bounds_on_the_shape(beta, units, pattern):
    times = stats.weibull_min(beta).ppf((np.arange(units) + 0.5) / units)
    answer = ru.summarise(ru.LifeData.from_times(times))
    assert (answer.pattern, answer.method) == (pattern, "calibrated" if units <= 150 else "lr")


def test_at_three_failures_the_bounds_on_the_mean_are_widened():
    answer = ru.summarise(ru.LifeData.from_times([2, 7, 11]))
    (low, high), (plain_low, plain_high) = answer.intervals["mean"], answer.fit.interval("mean", method="lr")
    assert low < plain_low and plain_high < high


def test_a_life_far_beyond_the_data_is_warned_of():
    far = ru.summarise(ru.LifeData([1, 3, 8, 10], [1, 3, 8, np.inf], [1, 1, 1, 500]), method="lr")
    (note,) = far.notes
    assert "B10 and the mean" in note and "far beyond the data" in note
    assert not ru.summarise(fleet(0, 300, 2, 2)[0]).notes
