"""Small random data of every kind of censoring, through every fit and interval: only our two errors may come out."""

import numpy as np
import pytest
from numpy import inf

import reliab_utils as ru
from reliab_utils._statistics.models.catalogue import MODELS, SIMPLE
from reliab_utils.report import attempt

KINDS = ("exact", "tied", "inspected once", "inspected often", "late entry", "everything")


def small_sample(kind, rng):
    units = rng.integers(2, 14)
    lives = rng.weibull(rng.choice([0.5, 1, 2, 8]), units)
    ends = rng.uniform(0.1, 2, units).round(rng.choice([1, 3]))
    style = rng.choice(KINDS[:4], units) if kind in ("late entry", "everything") else np.full(units, kind)
    lower = np.select(
        [style == "tied", style == "inspected once", style == "inspected often"],
        [np.ceil(4 * lives) / 4, 0, np.floor(3 * lives) / 3],
        lives,
    )
    upper = np.select([style == "inspected once", style == "inspected often"], [ends, lower + 1 / 3], lower)
    failed = lives < ends
    lower, upper = np.where(failed, lower, ends), np.where(failed, upper, inf)
    entry = lower * rng.random(units) * rng.integers(0, 2, units) if kind == "late entry" else np.zeros(units)
    count = rng.choice([1, 1, 2, 50], units) if rng.random() < 0.3 else None
    unit = 10.0 ** rng.integers(-3, 7)
    return ru.LifeData(unit * lower, unit * upper, count, unit * entry)


def check_intervals(fit, data, rng, names, methods=("lr", "wald")):
    age = float(np.median(data.last_seen))
    what = rng.choice([*names, "B1", "B50", "mean", f"R({age})", f"R({age / 4}|{age})"])
    assert repr(fit)
    for method in methods:
        ends, _ = attempt(fit.interval, str(what), rng.choice([0.6, 0.9, 0.99]), method)
        assert ends is None or ends[0] <= ends[1], (what, method, ends)


def try_model(model, kind, seed):
    rng = np.random.default_rng([seed, KINDS.index(kind)])
    data = small_sample(kind, rng)
    fit, _ = attempt(ru.fit, data, model)
    if fit:
        methods = ("lr", "wald", "calibrated") if seed % 8 == 0 else ("lr", "wald")
        check_intervals(fit, data, rng, list(fit.params), methods)
    return fit


def try_batches(kind, seed):
    rng = np.random.default_rng([seed, KINDS.index(kind)])
    data = small_sample(kind, rng) + small_sample(kind, np.random.default_rng(seed))
    labels = np.arange(len(data)) % rng.integers(2, 5)
    fixed = {"beta": 1.5} if seed % 3 == 0 else None
    fit, _ = attempt(ru.fit_frailty, [data.select(labels == label) for label in set(labels)], fixed)
    if fit:
        assert fit.loglik >= fit.independent.loglik and 0 <= fit.p_value <= 1
        methods = ("lr", "wald", "calibrated") if seed % 4 == 0 else ("lr", "wald")
        check_intervals(fit, data, rng, list(fit.params), methods)
    return fit


def try_causes(kind, seed):
    rng = np.random.default_rng([seed, KINDS.index(kind)])
    data = small_sample(kind, rng)
    first = rng.random(len(data)) < 0.5
    causes = {}
    for name, own in (("a", first), ("b", ~first)):
        lower = np.where(own, data.lower, data.last_alive)
        causes[name] = ru.LifeData(lower, np.where(own, data.upper, inf), data.count, data.entry)
    unit, _ = attempt(ru.fit_causes, causes)
    if unit:
        check_intervals(unit, data, rng, [])
    return unit


# In SciPy 1.14, SLSQP can overstep a bound by rounding. It then clips the point, and warns.
@pytest.mark.filterwarnings("ignore:Values in x were outside bounds:RuntimeWarning")
@pytest.mark.parametrize("model", MODELS)
def test_every_model(model):
    seeds = range(8) if model in SIMPLE else [0]
    fits = [try_model(model, kind, seed) for kind in KINDS for seed in seeds]
    assert any(fits) or model not in SIMPLE


@pytest.mark.parametrize("trial", [try_batches, try_causes])
def test_batches_and_causes(trial):
    fits = [trial(kind, seed) for kind in KINDS for seed in (1, 2, 6)]
    assert any(fits)


def test_a_bound_beyond_which_the_best_line_is_flat_is_the_edge_of_the_range():
    data = ru.LifeData([0, 0, 0, 900, 1500, 2400], [2000, 2600, 3000, inf, inf, inf])
    fit = ru.fit(data)
    # A flat line through the half that failed is within the 99% contour, and allows any eta.
    assert 2 * (fit.loglik - 6 * np.log(0.5)) < 3.9
    assert fit.interval("eta", 0.99) == (0, inf)
    low, high = fit.interval("eta", method="calibrated")
    assert low < fit.params["eta"] < high
