"""Verdicts, forecasts and advice speak of the right units: each group, each cause, each batch, and those in service."""

import math
import re

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from made_records import assessed, chance_of_failing, frame, spread
from pytest import approx
from scipy import integrate, optimize

import reliab_utils as ru


def two_sites(weak=20, sound=120, until=np.inf):
    lives = np.concatenate([spread(3, weak, 100), spread(3, sound, 1000)])
    return frame(lives, until, site=np.repeat(["north", "south"], [weak, sound]))


def redesign():
    old = frame([412, 655, 790, 1020, 1180, 1433, 9000, 9000], 1500, design="old")
    return pd.concat([old, frame(np.full(6, 9000), 2000, design="new")])


def surge_and_wear(units=60, until=1100):
    lives = np.column_stack([spread(0.6, units, 2500), np.random.default_rng(1).permutation(spread(6, units))])
    first = lives.min(axis=1)
    return frame(first, until, Cause=np.where(first > until, "", np.array(["surge", "wear"])[lives.argmin(axis=1)]))


def lots(variance, count=24, size=25, seed=0):
    rng = np.random.default_rng(seed)
    factors = np.repeat(rng.gamma(1 / variance, variance, count) if variance else np.ones(count), size)
    lives = 1000 * np.sqrt(rng.standard_exponential(count * size) / factors)
    return frame(lives.round(1), 450, Lot=np.repeat([f"L{lot}" for lot in range(count)], size))


@pytest.mark.parametrize("model", ["weibull", "lognormal", "gamma"])
def test_a_fleet_is_not_met_while_one_site_is_far_short(model):
    records = ru.read_records(two_sites(weak=10, sound=190), group="site")
    assert ru.fit(records.data, model).interval("B10", side="lower")[0] > 100
    answer = ru.Assessment(records, model, require="B10=100").as_json()
    (requirement,) = answer["requirements"]
    assert requirement["verdict"] == "not met" and "the lives differ by group" in answer["doubts"]
    assert {name: each["verdict"] for name, each in requirement["groups"].items()} == {
        "north": "not met",
        "south": "met",
    }
    alone = ru.summarise(records.groups["north"], model, require="B10=100").requirements[0]
    assert requirement["bound"] == requirement["groups"]["north"]["bound"] == alone.bound
    assert '"north"' in answer["headline"]


def test_another_model_keeps_the_doubts_from_unused_columns_and_from_its_own_fit():
    assert 'the lives differ by "site"' in assessed(two_sites(), model="lognormal").doubts
    assert any("test of fit" in doubt for doubt in assessed(frame(spread(3, 150)), model="exponential").doubts)


def test_a_group_with_no_failure_is_drawn_at_its_weibayes_bound():
    ax = ru.plots.assessment(assessed(redesign(), {"group": "design"}, require="B10=800"), "groups")
    labels = ax.get_legend_handles_labels()[1]
    assert "β = 2.38" in labels[0] and "6 of 8 failed" in labels[0]
    assert labels[1].startswith("new") and "Weibayes" in labels[1]
    plt.close(ax.figure)


def test_shapes_that_differ_are_not_lent_as_one():
    lives = np.concatenate([spread(0.5, 8, 700), spread(15, 8, 5500), np.full(5, 1e9)])
    table = frame(lives, 9000, site=np.repeat(["A", "B", "C"], [8, 8, 5]))
    found = assessed(table, {"group": "site"}, require="B10=1000", method="lr")
    least_shape, _ = found.groups.result.fits["A"].interval("beta", method="lr")
    bound = 9000 * (5 * math.log(0.9) / math.log(0.1)) ** (1 / least_shape)
    assert found.requirements[0].groups["C"].bound == approx(bound, rel=1e-3)


@pytest.mark.parametrize("table", [surge_and_wear(), two_sites().drop(columns="site")])
def test_the_bounds_do_not_depend_on_the_goal(table):
    found = assessed(table, require=["B10=1", "B10=40", "B10=90", "B10=5000"], method="lr")
    assert found.doubts and len({(each.bound, each.upper) for each in found.requirements}) == 1
    assert [found.requirements[0].verdict, found.requirements[-1].verdict] == ["met", "not met"]


def test_the_best_age_the_forecast_and_the_bounds_come_from_causes_that_differ():
    answer = assessed(surge_and_wear(), planned_cost=1, unplanned_cost=5, horizon=100).as_json()
    params = [each["params"] for each in answer["causes"].values()]

    def surviving(age):
        return math.exp(-sum((age / each["eta"]) ** each["beta"] for each in params))

    def cost_rate(age):
        return (5 - 4 * surviving(age)) / integrate.quad(surviving, 0, age)[0]

    assert answer["replacement"]["age"] == approx(optimize.minimize_scalar(cost_rate, bounds=(100, 2000)).x, rel=1e-3)
    forecast = answer["forecast"]
    assert forecast["expected"] == approx(forecast["running"] * (1 - surviving(1200) / surviving(1100)))
    low, high = answer["from_causes"]["intervals"]["B10"]
    assert 0 < low < optimize.brentq(lambda age: surviving(age) - 0.9, 0, 1000) < high < 1000


def test_units_that_have_left_are_not_forecast():
    states = ["failed"] * 4 + ["retired", "in service"]
    table = pd.DataFrame({"hours": [600, 900, 1100, 1400, 1500, 300], "state": states, "quantity": [1] * 4 + [40, 10]})
    answer = assessed(table, horizon=300).as_json()
    forecast = answer["forecast"]
    assert (forecast["running"], forecast["expected"]) == (
        10,
        approx(10 * chance_of_failing(answer["params"], 300, 300)),
    )
    assert "40 survivors no longer in service" in forecast["text"] and "assumed" not in forecast["text"]
    silent = table.replace({"retired": "censored", "in service": "censored"})
    assert "Every survivor is assumed to be still running" in assessed(silent, horizon=300).forecast.sentences[0]


def test_each_group_is_forecast_by_its_own_fit_and_the_riskiest_are_named():
    table = two_sites(until=110)
    table = pd.concat([table[table.site == "north"], two_sites(until=800).query("site == 'south'")])
    table.insert(0, "Serial", [f"P-{place}" for place in range(len(table))])
    answer = assessed(table, {"group": "site"}, horizon=30, periods=3, method="lr").as_json()
    forecast, params = answer["forecast"], answer["groups"]["params"]
    chances = {
        "north": chance_of_failing(params["north"], 110, 30),
        "south": chance_of_failing(params["south"], 800, 30),
    }
    running = table[table.state == "running"]
    assert forecast["expected"] == approx(running.site.map(chances).sum())
    assert forecast["groups"]["north"]["expected"] == approx((running.site == "north").sum() * chances["north"])
    assert sum(period["expected"] for period in forecast["periods"]) == approx(forecast["expected"])
    first = forecast["riskiest"][0]
    in_first_period = chance_of_failing(params["north"], 110, 10)
    assert (first["unit"], first["age"], first["chance"]) == (running.Serial.iloc[0], 110, approx(in_first_period))


def test_each_unit_runs_at_its_own_usage_until_it_is_retired():
    usage = np.resize([0, 20, 100], 45)
    table = frame(spread(2, 45), 700, monthly=usage)
    answer = assessed(table, {"usage": "monthly"}, periods=4, retire_at=950, method="lr").as_json()
    more = np.minimum(4 * usage[table.state == "running"], 250)
    assert answer["forecast"]["expected"] == approx(chance_of_failing(answer["params"], 700, more).sum())
    assert len(answer["forecast"]["periods"]) == 4


@pytest.mark.parametrize(
    ("reading", "options", "words"),
    [
        ({}, {"periods": 3}, "horizon="),
        ({}, {"new_units": 3}, "horizon="),
        ({}, {"horizon": 5, "periods": 0}, "whole number"),
        ({}, {"horizon": 5, "retire_at": -1}, "above 0"),
        ({"usage": "monthly"}, {}, "periods="),
        ({"usage": "monthly"}, {"horizon": 5, "periods": 2}, "one of them"),
    ],
)
def test_a_forecast_that_is_half_asked_for_is_refused(reading, options, words):
    with pytest.raises(ru.DataError, match=words):
        assessed(frame(spread(2, 9), 900, monthly=10.5), {"time": "hours", **reading}, **options)


def test_a_forecast_under_an_assumed_shape_uses_that_shape():
    table = frame([400, 750, 980, 5000, 5000], 1000)
    eta = math.sqrt((table.hours**2).sum() / 3)
    forecast = assessed(table, beta=2, horizon=200).as_json()["forecast"]
    assert forecast["expected"] == approx(2 * chance_of_failing({"beta": 2, "eta": eta}, 1000, 200))
    assert "if the shape is 2" in forecast["text"]


def test_batches_widen_the_bounds_and_give_the_chance_for_a_whole_batch():
    table = lots(variance=2)
    answer = assessed(table, {"batch": "Lot"}, show="R(200)", require="B1=50", method="lr").as_json()
    alone = assessed(table, {"ignore": "Lot"}, require="B1=50", method="lr").as_json()
    batches, (beta, eta, variance) = answer["batches"], answer["params"].values()
    assert (batches["count"], batches["variance"]) == (24, variance) and batches["p"] < 0.001
    assert batches["independent"] == approx(alone["params"])
    assert batches["whole"]["R(200)"] == approx((1 + variance * 25 * (200 / eta) ** beta) ** (-1 / variance))
    assert np.ptp(np.log(answer["intervals"]["B10"])) > 1.3 * np.ptp(np.log(alone["intervals"]["B10"]))
    assert answer["requirements"][0]["bound"] < alone["requirements"][0]["bound"]


def test_the_survivors_of_the_worst_batch_are_the_first_to_pull():
    table = lots(variance=2)
    worst = table[table.state == "failed"].Lot.value_counts().idxmax()
    first = assessed(table, {"batch": "Lot"}, horizon=100, method="lr").as_json()["forecast"]["riskiest"][0]
    assert table.Lot[int(re.search(r"\d+", first["unit"])[0]) - 1] == worst


def test_an_unused_column_is_a_reading_only_if_failures_bunch_in_it():
    assert assessed(lots(variance=2), method="lr").deciding_columns == ["Lot"]
    assert not assessed(lots(variance=0), method="lr").deciding_columns
