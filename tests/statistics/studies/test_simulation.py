import pickle
import tracemalloc
from functools import partial

import numpy as np
import pytest
from pytest import approx
from scipy import optimize, stats

import reliab_utils as ru
from reliab_utils._statistics.calibration import stacked_fits as batch
from reliab_utils._statistics.studies import simulate as simulation
from reliab_utils._statistics.studies import trials
from reliab_utils._statistics.studies.design import Design

LIFE = ru.Life("weibull", beta=2, eta=100)
simulate = partial(ru.simulate, method="lr", progress=False)


def drawn(scheme, samples, units, placement=None):
    """The data sets of a simulation's first batch, at seed 0, and the seed of each one's calibration."""
    rng = np.random.default_rng(np.random.SeedSequence(0, spawn_key=(0,)))
    batch = Design(LIFE, scheme, units, None).draw(samples, rng)
    sets = [batch.one(i) for i in range(samples)]
    if placement:
        sets = [ru.place_failures(data, placement) for data in sets]
    return zip(sets, rng.integers(2**62, size=samples).tolist(), strict=True)


def truth(name):
    return {"beta": 2, "eta": 100, "B1": LIFE.b_life(1), "R(30)": LIFE.reliability(30), "mean": LIFE.mean}[name]


def miss(fit, name, level, method, seed=0):
    low, high = fit.interval(name, level, method, seed=seed)
    return int(low > truth(name)) - int(high < truth(name))


@pytest.mark.parametrize("method", ["lr", "wald"])
@pytest.mark.parametrize(
    ("scheme", "model", "placement"),
    [
        (ru.UniformCensoring(45), "weibull", None),
        (ru.FailureCensoring(2), "weibull", None),
        (ru.PeriodicInspection(15, 35), "weibull", None),
        (ru.PeriodicInspection(15, 35), "lognormal", None),
        (ru.PeriodicInspection(15, 45), "weibull", "left"),
        (ru.PeriodicInspection(15, 45), "weibull", "even"),
        (ru.PeriodicInspection(15, 45), "lognormal", "right"),
    ],
)
def test_a_batch_agrees_with_fitting_each_sample_and_finding_its_interval(scheme, model, placement, method):
    names = ["B1", "R(30)", *(["beta", "eta"] if model == "weibull" else [])]
    options = {"quantities": names, "model": model, "placement": placement, "method": method, "level": 0.6}
    result, refused = simulate(LIFE, scheme, units=25, samples=40, **options), 0
    for i, (data, _) in enumerate(drawn(scheme, 40, 25, placement)):
        try:
            fit = ru.fit(data, model)
        except ru.NoEstimateError:
            refused += 1
            assert np.isnan(result.misses["B1"][i])
            continue
        assert result.estimates["B1"][i] == approx(fit.b_life(1), rel=1e-6)
        assert [result.misses[name][i] for name in names] == [miss(fit, name, 0.6, method) for name in names]
    assert result.no_estimate == refused


@pytest.mark.parametrize(("level", "samples"), [(0.7, 25), (0.3, 3)])
def test_calibrated_misses_are_those_of_the_intervals(level, samples):
    scheme, names = ru.FailureCensoring(4), ["beta", "R(30)"]
    result = simulate(LIFE, scheme, units=12, samples=samples, quantities=names, method="calibrated", level=level)
    sets = list(drawn(scheme, samples, 12))
    expected = [[miss(ru.fit(data), name, level, "calibrated", seed) for data, seed in sets] for name in names]
    assert np.any(expected)
    assert [result.misses[name].tolist() for name in names] == expected


@pytest.mark.parametrize(("model", "units"), [("weibull", 15), ("weibull", 1200), ("gamma", 15)])
def test_by_default_it_measures_the_default_interval(model, units):
    scheme = ru.TimeCensoring(45)
    result = ru.simulate(LIFE, scheme, units=units, samples=12, quantities="B1", level=0.6, model=model, progress=False)
    expected = []
    for data, seed in drawn(scheme, 12, units):
        expected.append(miss(ru.fit(data, model), "B1", 0.6, None, seed) if data.failures > 1 else np.nan)
    assert np.nansum(np.abs(expected)) > 0
    assert np.array_equal(result.misses["B1"], expected, equal_nan=True)


def test_ordinary_samples_never_need_the_single_fitter(monkeypatch):
    monkeypatch.setattr(trials, "fit", None)
    assert simulate(LIFE, ru.UniformCensoring(86), failures=10, samples=500).no_estimate == 0


def test_a_search_that_runs_out_of_steps_is_finished_by_the_single_fitter(monkeypatch):
    run = partial(simulate, LIFE, ru.UniformCensoring(86), failures=10, samples=30, level=0.5)
    usual = run()
    monkeypatch.setattr(batch, "MOST_STEPS", 2)
    assert run().estimates["beta"] == approx(usual.estimates["beta"])
    assert np.array_equal(run().misses["B10"], usual.misses["B10"])


@pytest.mark.parametrize("options", [{"method": "calibrated", "samples": 9}, {"model": "exponential", "samples": 20}])
def test_handing_out_slow_work_in_parts_changes_nothing(options, monkeypatch):
    run = partial(simulate, LIFE, ru.TimeCensoring(50), units=15, quantities="B10", level=0.7, **options)
    whole = run()
    monkeypatch.setattr(simulation, "SLOW_SAMPLES", 4)
    parts = run()
    assert np.array_equal(parts.estimates["B10"], whole.estimates["B10"], equal_nan=True)
    assert np.array_equal(parts.misses["B10"], whole.misses["B10"], equal_nan=True)


def test_the_mean_is_served_though_its_constraint_is_curved():
    result = simulate(LIFE, units=10, samples=12, quantities="mean", level=0.5)
    assert result.misses["mean"].tolist() == [miss(ru.fit(data), "mean", 0.5, "lr") for data, _ in drawn(None, 12, 10)]


def test_lognormal_figures_match_exact_theory():
    n, life = 5, ru.Life("lognormal", mu=1, sigma=0.5)
    result = simulate(life, units=n, model="lognormal", samples=20_000)
    mu, sigma = result["mu"], result["sigma"]
    # For mu the statistic is n·ln(1 + t²/(n − 1)), with Student's t. For sigma it is a function of a chi-squared.
    critical = stats.chi2.ppf(0.9, 1)
    each_side = stats.t.sf(np.sqrt((n - 1) * np.expm1(critical / n)), n - 1)
    low, high = (optimize.brentq(lambda w: w - n - n * np.log(w / n) - critical, *at) for at in ((1e-9, n), (n, 99)))
    estimate = stats.chi(n - 1, scale=0.5 / np.sqrt(n))
    for found, error, exact in (
        (mu.lower_misses, mu.lower_misses_error, each_side),
        (mu.upper_misses, mu.upper_misses_error, each_side),
        (mu.coverage, mu.coverage_error, 1 - 2 * each_side),
        (sigma.lower_misses, sigma.lower_misses_error, stats.chi2.sf(high, n - 1)),
        (sigma.upper_misses, sigma.upper_misses_error, stats.chi2.cdf(low, n - 1)),
        (sigma.bias, sigma.bias_error, estimate.mean() - 0.5),
        (sigma.spread, sigma.spread_error, estimate.std()),
    ):
        assert found == approx(exact, abs=3.5 * error)
    assert mu.bias_error == approx(0.5 / np.sqrt(n * 20_000), rel=0.03)
    assert mu.spread_error == approx(0.5 / np.sqrt(n * 40_000), rel=0.05)


def test_a_wrong_model_is_caught_missing():
    result = simulate(ru.Life("lognormal", mu=0, sigma=1), units=200, quantities=["B0.1"], samples=100)
    assert result["B0.1"].upper_misses > 0.95


def test_samples_without_an_estimate_are_counted():
    run = partial(simulate, LIFE, ru.TimeCensoring(LIFE.b_life(5)), units=20, samples=4000)
    result = run()
    assert result.no_estimate / 4000 == approx(0.95**20, abs=0.025)
    assert np.isnan(result.estimates["beta"]).sum() == result.no_estimate
    assert f"{result.no_estimate:,} with no estimate" in repr(result)
    strict = run(min_failures=2)
    assert (strict.too_few_failures / 4000, strict.no_estimate) == (approx(stats.binom.cdf(1, 20, 0.05), abs=0.025), 0)


def test_when_nothing_can_be_fitted_it_says_so():
    with pytest.raises(ru.NoEstimateError, match="Only 0 of the 20"):
        simulate(LIFE, ru.PeriodicInspection(50, 50), units=30, samples=20)


def test_memory_does_not_grow_with_the_units_simulated():
    tracemalloc.start()
    simulate(LIFE, ru.UniformCensoring(86), units=2000, samples=1000, method="wald")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 40e6  # the rows of all the samples together would take 64 MB


def test_one_worker_two_and_a_dask_cluster_give_identical_results():
    distributed = pytest.importorskip("distributed")

    def run(**options):
        result = simulate(LIFE, ru.UniformCensoring(60), failures=5, samples=3500, **options)
        return dict(result.performance), [values.tobytes() for values in result.estimates.values()]

    alone = run()
    assert run(seed=1) != alone
    assert run(jobs=2) == alone
    local = {"host": "127.0.0.1", "protocol": "tcp", "scheduler_port": 0, "dashboard_address": None}
    local["scheduler_kwargs"] = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(n_workers=2, threads_per_worker=1, processes=False, **local) as cluster:
        assert run(scheduler=cluster.scheduler_address) == alone
        assert any(worker.state.executed_count for worker in cluster.workers.values())


def test_a_scheduler_that_does_not_answer_is_named(monkeypatch):
    def refuse(address, **options):
        raise OSError("Timed out")

    monkeypatch.setattr(pytest.importorskip("distributed"), "Client", refuse)
    with pytest.raises(ru.DataError, match="No Dask scheduler answers at nowhere"):
        simulate(LIFE, units=10, scheduler="nowhere")


def test_a_result_is_immutable_and_can_be_pickled():
    result = simulate(LIFE, units=10, samples=20)
    assert pickle.loads(pickle.dumps(result))["B10"] == result["B10"]
    with pytest.raises(ValueError, match="read-only"):
        result.estimates["beta"][0] = 0
    with pytest.raises(AttributeError):
        result.samples = 0


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "walt"}, "Did you mean 'wald'"),
        ({"samples": 1}, "samples"),
        ({"level": 90}, "level"),
        ({"jobs": 0}, "jobs"),
        ({"quantities": []}, "at least one"),
        ({"quantities": ["R(0)"]}, "edge"),
        ({"model": "lognormal", "quantities": ["mu"]}, "no true value"),
        ({"placement": "left"}, "PeriodicInspection"),
        ({"like": ru.LifeData.from_times([1, 2])}, "Give nothing else"),
        ({"like": [1, 2], "units": None}, "Expected LifeData"),
    ],
)
def test_a_bad_request_is_refused(options, message):
    with pytest.raises(ru.DataError, match=message):
        simulate(LIFE, **{"units": 10, "samples": 10} | options)


def frailty_fit():
    return ru.fit_frailty(list(ru.course.disks("unchamfered")))


def causes_fit():
    seal = ru.LifeData.from_times([310, 545, 1120], [700, 980, 1200, 1500])
    shaft = ru.LifeData.from_times([700, 980], [310, 545, 1120, 1200, 1500])
    return ru.fit_causes({"seal": seal, "shaft": shaft})


@pytest.mark.parametrize("make", [frailty_fit, causes_fit])
def test_any_fit_can_be_the_truth(make):
    life = make()
    lives = ru.draw_sample(life, units=2000).lower
    assert stats.kstest(lives, lambda t: 1 - life.reliability(t)).pvalue > 0.01
    assert simulate(life, units=20, samples=20)["B10"].truth == approx(life.b_life(10))
    assert pickle.loads(pickle.dumps(Design(life, None, 5, None))).life.b_life(10) == life.b_life(10)
