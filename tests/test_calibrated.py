import numpy as np
import pytest
from pytest import approx
from scipy import optimize, stats

import reliab_utils as ru
from reliab_utils._simulation import resampling
from reliab_utils._simulation.resampling import Resamples, censoring_plans

LIFE = ru.Life("weibull", beta=2, eta=100)
DATA = ru.draw_sample(LIFE, ru.UniformCensoring(60), failures=5, seed=3)


def calibrated(data, what, **options):
    return ru.fit(data).interval(what, method="calibrated", **options)


def test_bounds_on_beta_for_two_complete_failures_are_exact_or_cautious():
    # The gap between two log lives, times beta, is the size of a standard logistic variable.
    data, gap = ru.LifeData.from_times([40, 110]), np.log(110 / 40)
    low, high = stats.logistic.ppf([0.525, 0.975]) / gap
    ours, usual = calibrated(data, "beta"), ru.fit(data).interval("beta")
    assert ours[0] == approx(low, rel=0.3) and usual[0] > 5 * low
    assert high < ours[1] < usual[1]  # a bound is narrowed only so far


def test_a_test_that_stopped_at_a_failure_is_resampled_so():
    # With endless survivors, twice beta times the sum of log(last / earlier failure) is chi-squared on 2(r − 1).
    times = np.array([3.0, 5, 8, 10])
    data = ru.LifeData([*times, 10], [*times, np.inf], [1, 1, 1, 1, 10**6])
    exact = stats.chi2.ppf(0.05, 6) / (2 * np.log(10 / times).sum())
    assert calibrated(data, "beta")[0] == approx(exact, rel=0.1)
    assert ru.fit(data).interval("beta")[0] > 1.5 * exact


def test_reliability_at_the_end_of_a_test_has_the_binomial_bound():
    # Only the count matters here, so the roots come in piles. The bound is for samples of two or more failures.
    exact = optimize.brentq(lambda p: stats.binom.pmf(2, 50, p) / stats.binom.sf(1, 50, p) - 0.05, 0.01, 0.5)
    low, _ = calibrated(ru.LifeData.from_times([3, 9], [10] * 48), "R(10)", level=0.95, side="lower")
    assert 1 - low == approx(exact, abs=0.006)


def test_with_many_failures_there_is_little_to_correct():
    data = ru.draw_sample(LIFE, ru.UniformCensoring(150), failures=300)
    for what in ("beta", "eta", "B10", "R(50)"):
        usual = ru.fit(data).interval(what)
        assert calibrated(data, what) == approx(usual, abs=0.07 * np.ptp(usual))


def test_it_mends_the_end_that_the_likelihood_ratio_gets_most_wrong():
    options = {"units": 4, "quantities": "B1", "samples": 400, "progress": False}
    assert ru.simulate(LIFE, **options)["B1"].lower_misses > 0.12
    assert 0.02 < ru.simulate(LIFE, method="calibrated", **options)["B1"].lower_misses < 0.08


def test_the_seed_decides_the_result_and_matters_little():
    first, again, other = (calibrated(DATA, "beta", seed=seed) for seed in (1, 1, 2))
    assert first == again != other
    assert first == approx(other, rel=0.08)


def test_one_sided_bounds_are_the_ends_of_the_two_sided_interval():
    low, high = calibrated(DATA, "B10")
    assert calibrated(DATA, "B10", level=0.95, side="lower") == approx((low, np.inf))
    assert calibrated(DATA, "B10", level=0.95, side="upper") == approx((0, high))


def test_higher_levels_give_wider_intervals():
    lows, highs = np.transpose([calibrated(DATA, "B1", level=level) for level in (0.1, 0.5, 0.8, 0.9, 0.99)])
    assert (np.diff(lows) < 0).all() and (np.diff(highs) > 0).all()


def test_a_bound_on_reliability_matches_the_bound_on_that_life():
    low, _ = calibrated(DATA, "B10")
    assert calibrated(DATA, f"R({low})")[0] == approx(0.9, abs=0.005)


@pytest.mark.parametrize("unit", [1e-100, 3600, 1e100])
def test_the_unit_of_time_does_not_matter(unit):
    scaled = ru.LifeData(unit * DATA.lower, unit * DATA.upper)
    assert np.divide(calibrated(scaled, "B10"), unit) == approx(calibrated(DATA, "B10"), rel=1e-3)


def test_counts_mean_the_same_as_repeated_rows():
    counted = ru.LifeData([5, 9, 7, 12], [5, 9, np.inf, np.inf], [2, 1, 10, 20])
    assert calibrated(counted, "B1") == approx(
        calibrated(ru.LifeData.from_times([5, 5, 9], [7] * 10 + [12] * 20), "B1")
    )


def test_the_order_of_the_rows_does_not_matter():
    assert calibrated(ru.LifeData(DATA.lower[::-1], DATA.upper[::-1]), "B1") == approx(calibrated(DATA, "B1"))


def test_pooling_the_ages_changes_less_than_the_seed_may(monkeypatch):
    data = ru.draw_sample(LIFE, ru.UniformCensoring(25), failures=4, seed=1)
    assert len(data) > 3 * resampling.MOST_AGES
    pooled = calibrated(data, "beta", level=0.8)
    monkeypatch.setattr(resampling, "MOST_AGES", 10**6)
    assert pooled == approx(calibrated(data, "beta", level=0.8), rel=0.08)


@pytest.mark.parametrize(
    "data",
    [
        ru.LifeData([3, 8, 10], [3, 8, np.inf], [1, 1, 10**12]),
        ru.LifeData.from_times([99.99, 100], np.linspace(0, 90, 40)),
        ru.LifeData.from_times([1e-6, 1e-3], [1e6] * 5),
        ru.LifeData.from_times([5, 5], [6]),
        ru.LifeData.from_times([5, 6, 7], [0, 1]),
    ],
)
def test_awkward_data_get_ordered_bounds(data):
    fit = ru.fit(data)
    for what, estimate in (*fit.params.items(), ("B1", fit.b_life(1)), ("R(6)", fit.reliability(6))):
        low, high = fit.interval(what, method="calibrated")
        assert 0 <= low <= estimate <= high


def test_a_failed_units_censoring_time_follows_the_reversed_kaplan_meier_estimate():
    # Censoring: 1 of 4 leave at age 1, 1 of 2 at age 3, the last at 5. Beyond age 2 that is an even chance.
    with np.errstate(all="ignore"):
        ages, plans = censoring_plans(ru.LifeData.from_times([2], [1, 3, 5]), 1.0, 4000, np.random.default_rng(0))
    assert np.exp(ages) == approx([1, 3, 5])
    assert plans.mean(0) == approx([1, 1.5, 1.5], abs=0.03)


@np.errstate(all="ignore")
def resampled(plans):
    return Resamples(np.log([30, 60]), np.tile([20.0, 10.0], (plans, 1)), 2, np.log(100), np.random.default_rng(0))


def test_resamples_fail_as_binomial_counts_do():
    chances = np.convolve(*(stats.binom.pmf(range(n + 1), n, 1 - LIFE.reliability(t)) for n, t in ((20, 30), (10, 60))))
    assert np.bincount(resampled(20_000).failures)[2:9] / 20_000 == approx(chances[2:9], abs=0.01)


def test_each_resamples_root_puts_the_truth_at_the_end_of_its_own_interval():
    resamples = resampled(25)
    for what, truth, through in (("beta", 2, None), ("eta", 100, (np.log(100), 0.0))):
        for i, root in enumerate(resamples.signed_roots(through)):
            ages, units = np.exp(resamples.y[:, i] + resamples.top[i]), resamples.units[:, i]
            upper = np.append(ages[:-2], [np.inf, np.inf])
            fit = ru.fit(ru.LifeData(ages[units > 0], upper[units > 0], units[units > 0]))
            assert fit.interval(what, stats.norm.cdf(root), side="upper")[1] == approx(truth, rel=2e-3)


@pytest.mark.parametrize(
    ("fit", "what", "options"),
    [
        (ru.fit(DATA, "lognormal"), "B10", {}),
        (ru.fit(DATA, fixed={"beta": 2}), "B10", {}),
        (ru.fit(DATA), "mean", {}),
        (ru.fit(DATA), "R(10|20)", {}),
        (ru.fit(DATA), "B10", {"level": 0.9999}),
        (ru.fit(DATA + ru.LifeData([10], [20])), "B10", {}),
        (ru.fit(DATA + ru.LifeData([20], [20], entry=[5])), "B10", {}),
        (ru.fit(ru.LifeData.from_times([5], [9, 12])), "B10", {}),
        (ru.fit(ru.LifeData([1, 2, 3], [1, 2, 3], 1000)), "B10", {}),
    ],
)
def test_what_it_cannot_serve_is_pointed_to_the_likelihood_ratio(fit, what, options):
    with pytest.raises(ru.DataError, match="Use method='lr'"):
        fit.interval(what, method="calibrated", **options)
