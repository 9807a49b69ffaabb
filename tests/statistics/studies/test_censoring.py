import numpy as np
import pytest
from pytest import approx
from scipy import special, stats

import reliab_utils as ru

LIFE = ru.Life("weibull", beta=2, eta=100)


@pytest.mark.parametrize("share", [1e-4, 0.06, 0.4, 0.99])
def test_the_uniform_limit_gives_the_share_of_the_closed_form(share):
    c = ru.UniformCensoring.for_share(LIFE, share).limit / 100
    assert 1 - np.sqrt(np.pi) / 2 * special.erf(c) / c == approx(share, rel=1e-6)


def test_an_uncensored_sample_follows_the_true_model_and_not_another():
    lives = ru.draw_sample(LIFE, units=5000).lower
    assert stats.kstest(lives, stats.weibull_min(2, scale=100).cdf).pvalue > 0.01
    assert stats.kstest(lives, stats.weibull_min(2.4, scale=100).cdf).pvalue < 0.01


def test_time_censoring_counts_its_survivors_in_one_row():
    data = ru.draw_sample(LIFE, ru.TimeCensoring(50), units=20_000)
    assert data.lower[data.upper == np.inf].tolist() == [50]
    assert data.failures / data.units == approx(1 - np.exp(-0.25), abs=0.01)


def test_failure_censoring_stops_at_that_failure():
    lives = np.sort(ru.draw_sample(LIFE, units=30, seed=4).lower)
    data = ru.draw_sample(LIFE, ru.FailureCensoring(4), units=30, seed=4)
    assert data == ru.LifeData([*lives[:4], lives[3]], [*lives[:4], np.inf], [1, 1, 1, 1, 26])


def test_inspection_bins_the_lives_and_ends_with_a_short_interval():
    lives = ru.draw_sample(LIFE, units=500, seed=1).lower
    edges = [0, 40, 80, 100, np.inf]
    data = ru.draw_sample(LIFE, ru.PeriodicInspection(40, 100), units=500, seed=1)
    assert data == ru.LifeData(edges[:-1], edges[1:], np.histogram(lives, edges)[0])


def test_the_last_inspection_is_at_the_end_despite_rounding():
    data = ru.draw_sample(ru.Life("exponential", eta=1), ru.PeriodicInspection(0.3, 0.9), units=200)
    assert data.upper.tolist() == [0.3, 0.6, 0.9, np.inf]


def test_a_sample_grown_to_its_failures_ends_with_one_and_has_a_negative_binomial_size():
    scheme, rng = ru.UniformCensoring.for_share(LIFE, 0.1), np.random.default_rng(0)
    samples = [ru.draw_sample(LIFE, scheme, failures=3, seed=rng) for _ in range(400)]
    assert all(data.failures == 3 and data.upper[-1] < np.inf for data in samples)
    sizes = [data.units for data in samples]
    assert np.mean(sizes) == approx(30, abs=2.5)
    assert np.std(sizes) == approx(stats.nbinom(3, 0.1).std(), rel=0.15)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ru.draw_sample(LIFE), "either units"),
        (lambda: ru.draw_sample(LIFE, units=5, failures=2), "either units"),
        (lambda: ru.draw_sample(LIFE, units=2.5), "whole number"),
        (lambda: ru.draw_sample(LIFE, units=5, seed=None), "seed"),
        (lambda: ru.draw_sample("weibull", units=5), "must be a fit or a Life"),
        (lambda: ru.draw_sample(LIFE, "uniform", units=5), "UniformCensoring"),
        (lambda: ru.draw_sample(LIFE, ru.FailureCensoring(6), units=5), "6 or more"),
        (lambda: ru.draw_sample(LIFE, ru.FailureCensoring(6), failures=6), "give units"),
        (lambda: ru.draw_sample(LIFE, ru.TimeCensoring(1e-6), failures=3), "censor later"),
        (lambda: ru.draw_sample(ru.Life("extreme_value", location=1, scale=5), units=50), "zero or less"),
        (lambda: ru.draw_sample(ru.Life("limited", fraction=0.1, beta=2, eta=1), units=50), "never fail"),
        (lambda: ru.UniformCensoring(-1), "limit"),
        (lambda: ru.UniformCensoring.for_share(LIFE, 6), "share"),
        (lambda: ru.UniformCensoring.for_share(ru.Life("limited", fraction=0.1, beta=2, eta=1), 0.2), "can't be"),
        (lambda: ru.PeriodicInspection(0, 10), "period"),
    ],
)
def test_an_impossible_design_is_refused(call, message):
    with pytest.raises(ru.DataError, match=message):
        call()


@pytest.mark.parametrize("outlier", [False, True])
def test_a_fleet_that_is_fitted_in_blocks_solves_the_likelihood_equations(outlier):
    data = ru.draw_sample(LIFE, ru.UniformCensoring(86), units=80_001)
    if outlier:  # a row that decides the fit, and that a sample of the rows leaves out
        data += ru.LifeData([500], [np.inf], 10**6)
    beta, eta = ru.fit(data).params.values()
    y, failed = np.log(data.lower / eta), data.upper < np.inf
    hazard = data.count * np.exp(beta * y)
    assert hazard.sum() == approx(data.failures, rel=1e-9)
    assert hazard @ y - y[failed].sum() == approx(data.failures / beta, rel=1e-9)
