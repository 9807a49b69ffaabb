import numpy as np
import oracle
import pytest
from pytest import approx
from scipy import optimize, stats

import reliab_utils as ru
from reliab_utils._statistics.calibration import leaving
from reliab_utils._statistics.calibration.leaving import leaving_ages
from reliab_utils._statistics.calibration.resampling import StoppedOnTime
from reliab_utils._statistics.calibration.schedule import Schedule
from reliab_utils._statistics.models.quantities import quantity_named

LIFE = ru.Life("weibull", beta=2, eta=100)
DATA = ru.draw_sample(LIFE, ru.UniformCensoring(60), failures=5, seed=3)


def calibrated(data, what, **options):
    return ru.fit(data).interval(what, method="calibrated", **options)


def test_bounds_on_beta_for_two_complete_failures_are_exact_or_cautious():
    # The gap between two log lives, times beta, is the size of a standard logistic variable.
    data, gap = ru.LifeData.from_times([40, 110]), np.log(110 / 40)
    low, high = stats.logistic.ppf([0.525, 0.975]) / gap
    ours, usual = calibrated(data, "beta"), ru.fit(data).interval("beta", method="lr")
    assert ours[0] == approx(low, rel=0.3) and usual[0] > 5 * low
    assert high < ours[1] < usual[1]  # a bound is narrowed only so far


def test_a_test_that_stopped_at_a_failure_is_resampled_so():
    # With endless survivors, twice beta times the sum of log(last / earlier failure) is chi-squared on 2(r − 1).
    times = np.array([3.0, 5, 8, 10])
    data = ru.LifeData([*times, 10], [*times, np.inf], [1, 1, 1, 1, 10**6])
    exact = stats.chi2.ppf(0.05, 6) / (2 * np.log(10 / times).sum())
    assert calibrated(data, "beta")[0] == approx(exact, rel=0.1)
    assert ru.fit(data).interval("beta", method="lr")[0] > 1.5 * exact


def test_reliability_at_the_end_of_a_test_has_the_binomial_bounds():
    # Little but the count matters here, so the roots come in piles. Clopper and Pearson's bounds count all of the pile
    # that holds the data, and mid-p bounds count half. Both are taken among samples of two or more failures.
    def binomial_bound(more_extreme, share_of_pile):
        def excess(p):
            count = stats.binom(50, p)
            return (count.pmf(more_extreme).sum() + share_of_pile * count.pmf(5)) / count.sf(1) - 0.05

        return optimize.brentq(excess, 0.01, 0.5)

    data = ru.LifeData.from_times([3, 5, 6, 8, 9], [10] * 45, stopped="on-time")
    most, least = 1 - np.array(calibrated(data, "R(10)"))
    assert binomial_bound(range(2, 5), 0.5) < most < binomial_bound(range(2, 5), 1) + 0.003
    assert binomial_bound(range(6, 51), 1) - 0.003 < least < binomial_bound(range(6, 51), 0.5)
    assert 1 - ru.fit(data).interval("R(10)", method="lr")[0] < binomial_bound(range(2, 5), 0.5)


def test_with_two_failures_the_bound_on_reliability_lies_between_the_mid_p_and_the_exact_one():
    def binomial_bound(share_of_pile):
        def excess(p):
            return share_of_pile * stats.binom.pmf(2, 50, p) / stats.binom.sf(1, 50, p) - 0.05

        return optimize.brentq(excess, 0.01, 0.5)

    low, _ = calibrated(ru.LifeData.from_times([3, 9], [10] * 48), "R(10)", level=0.95, side="lower")
    assert binomial_bound(0.5) < 1 - low < binomial_bound(1) + 0.002


def test_neighbouring_b_lives_get_bounds_in_the_same_order():
    bounds = [calibrated(DATA, f"B{percent}", side="lower")[0] for percent in np.linspace(9, 11, 9)]
    assert (np.diff(bounds) > 0).all()


def test_very_narrow_intervals_are_calibrated_as_exact_times_are():
    narrow = ru.LifeData(np.where(DATA.is_exact, DATA.lower * (1 - 1e-6), DATA.lower), DATA.upper, stopped="on-time")
    exact = ru.LifeData(DATA.lower, DATA.upper, stopped="on-time")
    assert calibrated(narrow, "B1") == approx(calibrated(exact, "B1"), rel=1e-3)


def test_with_many_failures_there_is_little_to_correct():
    data = ru.draw_sample(LIFE, ru.UniformCensoring(150), failures=300)
    for what in ("beta", "eta", "B10", "R(50)"):
        usual = ru.fit(data).interval(what, method="lr")
        assert calibrated(data, what) == approx(usual, abs=0.07 * np.ptp(usual))


def test_it_mends_the_end_that_the_likelihood_ratio_gets_most_wrong():
    options = {"units": 4, "quantities": "B1", "samples": 400, "progress": False}
    assert ru.simulate(LIFE, method="lr", **options)["B1"].lower_misses > 0.12
    assert 0.02 < ru.simulate(LIFE, method="calibrated", **options)["B1"].lower_misses < 0.08


def test_the_seed_decides_the_result_and_matters_little():
    first, again, other = (calibrated(DATA, "beta", seed=seed) for seed in (1, 1, 2))
    assert first == again != other
    assert first == approx(other, rel=0.08)


def test_one_sided_bounds_are_the_ends_of_the_two_sided_interval():
    low, high = calibrated(DATA, "B10")
    assert calibrated(DATA, "B10", level=0.95, side="lower") == approx((low, np.inf))
    assert calibrated(DATA, "B10", level=0.95, side="upper") == approx((0, high))


def test_a_bound_does_not_depend_on_what_was_asked_before():
    data = ru.LifeData.from_times([3, 5, 6, 8, 9], [10] * 45, stopped="on-time")
    fit = ru.fit(data)
    fit.interval("R(10)", 0.5, "calibrated", "upper")
    assert fit.interval("R(10)", 0.5, "calibrated", "lower") == calibrated(data, "R(10)", level=0.5, side="lower")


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
    assert len(data) > 3 * StoppedOnTime.most_ages
    pooled = calibrated(data, "beta", level=0.8)
    monkeypatch.setattr(StoppedOnTime, "most_ages", 10**6)
    assert pooled == approx(calibrated(data, "beta", level=0.8), rel=0.08)


@pytest.mark.parametrize(
    "data",
    [
        ru.LifeData([3, 8, 10], [3, 8, np.inf], [1, 1, 10**12]),
        ru.LifeData.from_times([99.99, 100], np.linspace(0, 90, 40)),
        ru.LifeData.from_times([1e-6, 1e-3], [1e6] * 5),
        ru.LifeData.from_times([5, 5], [6]),
        ru.LifeData.from_times([5, 6, 7], [0, 1]),
        ru.LifeData([0, 4, 8], [4, 8, np.inf], [1, 2, 10**12]),
        ru.LifeData([0, 5, 7], [1e-9, 5, np.inf], [1, 2, 20]),
        ru.LifeData([5, 5.002, 5.004], [5.001, 5.003, 5.005]),
        ru.LifeData([0, 0, 2, 9], [2, 9, np.inf, np.inf], [1, 4, 9, 6]),
        ru.LifeData([5, 6, 8], [5, 6, 8], entry=[1, 2, 0]),
        ru.LifeData([5, 6, 8], [6, 7, 9], entry=[1, 2, 7.5]),
    ],
)
def test_awkward_data_get_ordered_bounds(data):
    fit = ru.fit(data)
    for what, estimate in (*fit.params.items(), ("B1", fit.b_life(1)), ("R(6)", fit.reliability(6))):
        low, high = fit.interval(what, method="calibrated")
        assert 0 <= low <= estimate <= high


def test_a_failed_units_censoring_time_follows_the_reversed_kaplan_meier_estimate(monkeypatch):
    # Censoring: 1 of 4 leave at age 1, 1 of 2 at age 3, the last at 5. Beyond age 2 that is an even chance.
    monkeypatch.setattr(leaving, "SCENARIOS", 4000)
    with np.errstate(all="ignore"):
        _, ages = leaving_ages(ru.LifeData.from_times([2], [1, 3, 5]), np.random.default_rng(0))
    assert [np.mean(ages == age) for age in (1, 3, 5)] == approx([0, 0.5, 0.5], abs=0.03)


@pytest.mark.parametrize(
    ("lower", "upper", "entry", "end", "expected"),
    [
        ([10, 40], [20, 50], 0, 60, [0, 10, 20, 30, 40, 50, 60]),
        ([10, 40], [20, 50], 20, 60, [20, 30, 40, 50, 60]),
        ([1, 8], [2, 16], 0, 16, [0, 1, 2, 4, 8, 16]),
        ([0, 0], [15, 40], 0, 60, [0, 60]),
    ],
)
def test_the_schedule_is_inferred_from_the_intervals(lower, upper, entry, end, expected):
    assert Schedule(ru.LifeData(lower, upper), slope=2).between(entry, end) == approx(expected)


@np.errstate(all="ignore")
def resampled(data, size, life=LIFE):
    rng = np.random.default_rng(0)
    return StoppedOnTime(life, data, rng).draw(life.family.line(*life.params.values()), size, rng)


@pytest.mark.parametrize("entry", [0, 20])
def test_resamples_fail_as_binomial_counts_do(entry):
    data = ru.LifeData([30, 60], [np.inf, np.inf], [20, 10], entry)
    chances = (1 - LIFE.reliability([30, 60]) / LIFE.reliability(entry)).tolist()
    exact = np.convolve(*(stats.binom.pmf(range(n + 1), n, p) for n, p in zip((20, 10), chances, strict=True)))
    assert np.bincount(resampled(data, 20_000).failures.astype(int))[:8] / 20_000 == approx(exact[:8], abs=0.01)


def test_inspected_resamples_fill_the_intervals_in_proportion():
    first, later, _ = resampled(ru.LifeData([0, 40, 60], [20, 60, np.inf], [1, 2, 47]), 2000).rows
    found = [first.units.sum(), *(later.units[np.isclose(later.y, np.log(age))].sum() for age in (20, 40))]
    assert np.divide(found, 2000 * 50) == approx(-np.diff(LIFE.reliability([0, 20, 40, 60])), rel=0.04)


def as_life_data(batch, i):
    """Late entry is left out, and comes back as the ages and units to divide by."""
    rows = []
    for kind, units, y, width in batch.rows:
        ages = np.exp(y[:, i])
        upper = {"survived": np.inf + ages, "between": ages * np.exp(0 if width is None else width[:, i])}
        rows += zip(ages * (kind != "failed"), upper.get(kind, ages), units[:, i], strict=True)
    entered = [(age, np.inf, -units) for age, _, units in rows if units < 0]
    return [ru.LifeData(*zip(*each, strict=True)) for each in ([row for row in rows if row[2] > 0], entered) if each]


@pytest.mark.parametrize("model", ["weibull", "lognormal"])
@pytest.mark.parametrize("data", [DATA, oracle.mixed_sample(1, units=8)])
@np.errstate(all="ignore")
def test_each_resamples_root_puts_the_truth_at_the_end_of_its_own_interval(model, data):
    life = ru.fit(data, model)
    batch = resampled(data, 200, life)
    batch = batch.select(np.flatnonzero(batch.failures >= 3)[:6])
    fits = [ru.fit(as_life_data(batch, i)[0], model) for i in range(6)]
    for what in (*life.params, "mean", "R(10|20)"):
        quantity = quantity_named(life.family, what)
        truth = quantity.linked(*life.params.values())
        for fit, root in zip(fits, batch.signed_root(quantity, truth), strict=True):
            ends = quantity.span.link(np.array(fit.interval(what, 2 * stats.norm.cdf(abs(root) + 1e-9) - 1, "lr")))
            assert ends[int(root > 0)] == approx(truth, abs=0.02 * np.ptp(ends) / min(abs(root), 1) ** 2)


@np.errstate(all="ignore")
def test_a_resample_with_late_entry_reaches_the_peak_that_scipy_finds():
    batch = resampled(oracle.mixed_sample(2, late=True), 200)
    for i in range(3):
        seen, entered = as_life_data(batch, i)

        def loglik(x, seen=seen, entered=entered):
            return oracle.loglik("weibull", seen, *np.exp(x)) - oracle.loglik("weibull", entered, *np.exp(x))

        best = -optimize.minimize(lambda x: -loglik(x), np.log([2, 100])).fun
        start = batch.likelihood.derivatives(batch.point(np.log(100), 2))[0][i]
        assert batch.peak.value[i] - start == approx(best - loglik(np.log([2, 100])), abs=0.01)


def test_lognormal_bounds_on_complete_data_are_students_and_chi_squared():
    logs = np.array([3.1, 4.0, 4.4, 4.9, 5.6])
    fit = ru.fit(ru.LifeData.from_times(np.exp(logs)), "lognormal")
    mean, sd = logs.mean(), logs.std(ddof=1)
    assert fit.interval("mu", method="calibrated") == approx(stats.t.interval(0.9, 4, mean, sd / 5**0.5), abs=0.07)
    assert fit.interval("sigma", method="calibrated")[1] == approx(2 * sd / stats.chi.ppf(0.05, 4), rel=0.08)
    tolerance_bound = mean - sd * stats.nct.ppf(0.95, 4, stats.norm.ppf(0.9) * 5**0.5) / 5**0.5
    assert np.log(fit.interval("B10", method="calibrated")[0]) == approx(tolerance_bound, abs=0.25)
    assert np.log(fit.interval("B10", method="lr")[0]) > tolerance_bound + 0.6


def test_it_mends_the_lower_bound_on_inspected_units():
    options = {"units": 5, "quantities": "B1", "samples": 250, "progress": False}
    scheme = ru.PeriodicInspection(20, 1000)
    assert ru.simulate(LIFE, scheme, method="lr", **options)["B1"].lower_misses > 0.11
    assert 0.02 < ru.simulate(LIFE, scheme, method="calibrated", **options)["B1"].lower_misses < 0.08


@pytest.mark.parametrize("late", [False, True])
def test_mixed_rows_get_the_same_bounds_in_any_unit_and_order(late):
    data = oracle.mixed_sample(3, units=10, late=late)
    other = ru.LifeData(3600 * data.lower[::-1], 3600 * data.upper[::-1], data.count[::-1], 3600 * data.entry[::-1])
    assert np.divide(calibrated(other, "B10"), 3600) == approx(calibrated(data, "B10"), rel=1e-3)


def test_a_level_too_high_to_simulate_still_gets_a_bound_wider_than_the_plain_one():
    fit = ru.fit(DATA)
    assert fit.interval("B1", 0.9999)[0] < fit.interval("B1", 0.9999, "lr")[0]


def test_one_failure_cannot_be_calibrated():
    with pytest.raises(ru.DataError, match="2 or more failures"):
        calibrated(ru.LifeData.from_times([5], [9, 12]), "B10")
