"""The forecast by period, with each unit's own running, retirement, new units, other models and batches."""

import numpy as np
import pytest
from made_records import chance_of_failing
from pytest import approx
from scipy import stats

import reliab_utils as ru


def staggered(seed, units, oldest=0.6):
    rng = np.random.default_rng(seed)
    life, age = rng.weibull(2, units), oldest * rng.random(units)
    return ru.LifeData(np.minimum(life, age), np.where(life <= age, life, np.inf))


@pytest.mark.parametrize("units", [150, 4000])
def test_each_period_agrees_with_running_the_fleet_forward(units):
    data, rng = staggered(0, units), np.random.default_rng(1)
    fit, usage, in_service = ru.fit(data), rng.uniform(0, 0.1, units), rng.random(units) < 0.8
    found = ru.forecast_failures(fit, 3 * usage, periods=3, in_service=in_service, retire_at=0.55, new_units=40)

    rows = in_service & data.is_running
    ages = np.concatenate([data.lower[rows], np.zeros(120)])
    rates = np.concatenate([usage[rows], np.full(120, usage[rows].mean())])
    joined = np.concatenate([np.zeros(rows.sum()), np.repeat([0, 1, 2], 40)])
    so_far = []
    for period in (1, 2, 3):
        more = np.minimum(rates * np.maximum(period - joined, 0), np.maximum(0.55 - ages, 0))
        so_far.append(chance_of_failing(fit.params, ages, more))
    assert [each.cumulative for each in found.periods] == approx(np.sum(so_far, axis=1))
    assert [each.expected for each in found.periods] == approx(np.diff(np.sum(so_far, axis=1), prepend=0))
    counts = (rng.random((2000, ages.size)) < so_far[-1]).sum(axis=1)
    assert found.interval_if_known == approx(np.quantile(counts, [0.05, 0.95]), abs=1.5)
    assert found.survivors == rows.sum()
    assert found.interval[0] <= found.interval_if_known[0] and found.interval_if_known[1] <= found.interval[1]


def test_cutting_the_horizon_into_periods_leaves_the_total_alone():
    fit = ru.fit(staggered(0, 200))
    whole, cut = ru.forecast_failures(fit, 0.3), ru.forecast_failures(fit, 0.3, periods=5)
    assert (cut.expected, cut.interval) == (approx(whole.expected), whole.interval)
    assert cut.periods[0].interval == ru.forecast_failures(fit, 0.06).interval


def test_a_forecast_spans_both_endings_unless_one_is_stated():
    def interval(stopped):
        data = ru.LifeData.from_times([20, 50, 80, 90], [91] * 300, stopped=stopped)
        return ru.forecast_failures(ru.fit(data), 100).interval

    assert interval(None) == (interval("at-failure")[0], interval("on-time")[1])
    assert interval("at-failure")[1] < interval("on-time")[1]


def test_a_gamma_of_shape_one_forecasts_as_the_exponential_does():
    data = ru.LifeData([10, 25, 40, 70, 100], [10, 25, 40, 70, np.inf], [1, 1, 1, 1, 200])
    gamma = ru.forecast_failures(ru.fit(data, "gamma", {"shape": 1}), 500)
    exponential = ru.forecast_failures(ru.fit(data, "exponential"), 500)
    assert (gamma.expected, gamma.interval) == (approx(exponential.expected), approx(exponential.interval, abs=1))


def test_a_batch_is_forecast_by_the_gamma_that_its_own_record_leaves():
    rng = np.random.default_rng(0)
    lives = np.sqrt(rng.standard_exponential((20, 30)) / rng.gamma(0.5, 2, (20, 1)))
    fit = ru.fit_frailty([ru.LifeData.from_times(row[row <= 0.4], np.full((row > 0.4).sum(), 0.4)) for row in lives])
    beta, eta, variance = fit.params.values()
    shape = 1 / variance + (lives <= 0.4).sum(axis=1)
    rate = 1 / variance + ((np.minimum(lives, 0.4) / eta) ** beta).sum(axis=1)
    chances = 1 - (1 + ((0.6 / eta) ** beta - (0.4 / eta) ** beta) / rate) ** -shape
    found = ru.forecast_failures(fit, 0.2)
    assert found.expected == approx((lives > 0.4).sum(axis=1) @ chances, rel=0.005)
    binomial = stats.binom(found.survivors, found.expected / found.survivors).interval(0.9)
    assert found.interval[0] < binomial[0] and binomial[1] < found.interval[1]


@pytest.mark.parametrize(
    "options",
    [{"horizon": [1, 2]}, {"in_service": [True]}, {"periods": 2.5}, {"periods": 10**6}, {"new_units": -1}],
)
def test_a_schedule_that_does_not_suit_the_data_is_refused(options):
    with pytest.raises(ru.DataError):
        ru.forecast_failures(ru.fit(staggered(0, 50)), **({"horizon": 1} | options))
