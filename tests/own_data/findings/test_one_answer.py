"""One safe answer: the same by every route, and the widest over the readings that the data leave open.

The files in tests/cases/answers are made up. Each shows one way in which a requirement could be wrongly met.
"""

import json
import math

import numpy as np
import pandas as pd
import pytest
from made_records import assessed, frame, spread
from projects import ROOT
from pytest import approx
from scipy import stats

import reliab_utils as ru
from reliab_utils._cli import main
from reliab_utils._own_data.findings.by_count import excess_of_failures

CASES = ROOT / "tests" / "cases" / "answers"


def answer(name, reading=None, **options):
    return ru.Assessment(ru.read_records(CASES / f"{name}.csv", **(reading or {})), **options)


def test_every_route_gives_the_same_bound(tmp_path, capsys):
    table = frame([180, 205, 245, *[999] * 47], 245)
    table.to_csv(tmp_path / "test.csv", index=False)
    data = ru.read_life_data(table)
    main(["fit", str(tmp_path / "test.csv"), "--require", "B1=5", "--json"])
    printed = json.loads(capsys.readouterr().out)
    fit = ru.fit(data)
    bounds = [
        fit.interval("B1", side="lower")[0],
        ru.System(fit, units=1, needed=1).interval("B1", side="lower")[0],
        ru.summarise(data, require="B1=5").requirements[0].bound,
        printed["requirements"][0]["bound"],
    ]
    assert bounds == approx([bounds[0]] * 4) and bounds[0] == approx(48, rel=0.2)
    assert printed["intervals"]["B10"] == approx(fit.interval("B10"))
    assert fit.interval("B1", method="lr", side="lower")[0] == approx(120, rel=0.01)


def test_one_failure_gives_no_bound_without_a_shape():
    found = answer("one_failure", require="B1=800", horizon=100, planned_cost=1, unplanned_cost=9)
    assert (found.requirements[0].verdict, found.requirements[0].bound) == ("undecided", 0)
    assert found.fit.interval("B1") == (0, math.inf)
    assert found.forecast.result is None and found.replacement.result is None
    with pytest.raises(ru.NoEstimateError):
        ru.forecast_failures(found.fit, 100)
    eta = math.sqrt((990**2 + 9 * 1000**2) / (stats.chi2.ppf(0.9, 4) / 2))
    assert answer("one_failure", require="eta=1", beta=2).requirements[0].bound == approx(eta)


def test_each_group_is_judged_by_itself_whatever_the_test_of_their_difference():
    found = answer("tiny_group", {"group": "supplier"}, require="B10=1500")
    (requirement,) = found.requirements
    assert found.groups.result.p_value > 0.5 and requirement.verdict == "undecided"
    assert {name: each.verdict for name, each in requirement.groups.items()} == {"A": "met", "B": "undecided"}


@pytest.mark.parametrize(
    ("name", "reading"),
    [("order_AB", {"group": "supplier"}), ("unused_lot", {}), ("seed_flip", {}), ("causes_inspected", {})],
)
def test_the_order_of_rows_changes_no_result(name, reading):
    table = pd.read_csv(CASES / f"{name}.csv")
    results = []
    for rows in (table, table.sample(frac=1, random_state=0), table[::-1]):
        found = assessed(rows, reading, require="B10=400", horizon=100)
        forecast = found.forecast.result
        results.append(
            [found.requirements[0].bound, found.requirements[0].upper, forecast.expected, *forecast.interval]
        )
    assert results[1:] == [approx(results[0], rel=1e-4)] * 2


def test_an_assumed_shape_that_the_data_reject_is_not_the_only_reading():
    (requirement,) = answer("disputed_beta", beta=3, require="B10=800").requirements
    assert (requirement.verdict, requirement.bound) == ("undecided", approx(82, rel=0.1))


@pytest.mark.parametrize(
    ("name", "goal", "role", "column"),
    [("unused_group", 1200, "group", "supplier"), ("unused_lot", 800, "batch", "lot")],
)
def test_an_unused_column_by_which_lives_differ_is_a_reading_until_it_is_ignored(name, goal, role, column):
    found = answer(name, require={"B10": goal})
    (named,) = answer(name, {role: column}, require={"B10": goal}).requirements
    (ignored,) = answer(name, {"ignore": column}, require={"B10": goal}).requirements
    assert found.requirements[0].bound == approx(named.bound) and found.deciding_columns == [column]
    assert (found.requirements[0].verdict, ignored.verdict) == ("undecided", "met")


def test_a_column_by_which_only_the_shape_differs_is_a_reading_too():
    table = frame([*spread(0.7, 30), *spread(5, 30)], site=np.repeat(["a", "b"], 30))
    assert assessed(table, require="B10=1").requirements[0].bound < stats.weibull_min(0.7, scale=1000).ppf(0.1)


def test_remarks_that_only_failures_have_are_no_reading():
    table = frame(spread(2, 60), 700)
    table["finding"] = np.where(table.state == "failed", np.resize(["worn", "", "bent"], 60), "")
    assert not assessed(table).deciding_columns


def test_a_lent_shape_is_every_shape_that_the_lenders_allow():
    found = answer("lent", {"group": "design"}, require="B10=450")
    new = found.requirements[0].groups["new"]
    least_shape, _ = ru.fit(found.records.groups["old"]).interval("beta", method="lr")
    assert new.verdict == "undecided" and new.bound == approx(420, rel=0.03)
    assert new.bound <= 600 * (3 * math.log(0.9) / math.log(0.1)) ** (1 / least_shape)


def test_a_fleet_may_have_been_analysed_at_a_fresh_failure_unless_that_is_ruled_out():
    (open_ended,) = answer("fresh_failure", require="B1=190").requirements
    (on_time,) = answer("fresh_failure", {"stopped": "on-time"}, require="B1=190").requirements
    assert (open_ended.verdict, on_time.verdict) == ("undecided", "met")
    assert open_ended.bound == approx(165, rel=0.12) and "stopped='on-time'" in open_ended.text


def test_a_forecast_spans_the_models_that_fit_about_as_well():
    found = answer("bathtub", horizon=300)
    forecast = found.forecast.result
    by_mixture = ru.forecast_failures(ru.fit(found.data, "mixture"), 300)
    assert forecast.expected == approx(208, abs=1)
    assert forecast.interval[0] <= by_mixture.interval[0] < 159 < forecast.interval[1] < forecast.survivors


def test_groups_of_batches_are_compared_as_such():
    groups = answer("groups_alike_batches", {"group": "supplier", "batch": "lot"}).as_json()["groups"]
    (ratio,) = groups["ratios"].values()
    assert groups["p"] > 0.05 and ratio["interval"][0] < 1 < ratio["interval"][1]


def test_batches_with_no_failure_count_as_one_unit_each():
    table = frame(np.full(40, 9e9), 1000, lot=np.repeat(list("abcd"), 10))
    (requirement,) = assessed(table, {"batch": "lot"}, beta=2, require="eta=1").requirements
    assert requirement.bound == approx(1000 * math.sqrt(4 / math.log(10)))


def test_no_seed_meets_a_goal_that_only_its_own_error_reaches():
    data = ru.read_life_data(CASES / "seed_flip.csv")
    bounds = [ru.fit(data).interval("B1", side="lower", seed=seed)[0] for seed in range(6)]
    luckiest = int(np.argmax(bounds))
    (requirement,) = ru.summarise(data, require={"B1": 0.999 * max(bounds)}, seed=luckiest).requirements
    assert requirement.verdict == "undecided" and requirement.bound < requirement.goal


def test_a_forecast_from_a_plain_fit_leaves_out_scrapped_units():
    fit = ru.fit(ru.read_life_data(CASES / "retired.csv"))
    life = stats.weibull_min(fit.params["beta"], scale=fit.params["eta"])
    assert ru.forecast_failures(fit, 300).expected == approx(10 * (1 - life.sf(1300) / life.sf(1000)))


def test_the_units_to_pull_are_ranked_by_the_first_period():
    table = pd.concat([frame(spread(3, 12), monthly=10), frame([9e9, 9e9], [300, 1100], monthly=[100, 30])])
    found = assessed(table, {"usage": "monthly"}, periods=40).as_json()
    assert [each["age"] for each in found["forecast"]["riskiest"]] == [1100, 300]


def test_options_are_named_as_the_user_gives_them(capsys):
    main(["fit", str(CASES / "one_failure.csv"), "--require", "B1=800"])
    in_terminal = capsys.readouterr().out
    in_python = repr(answer("one_failure", require="B1=800").summary)
    assert "--beta" in in_terminal and "beta=" not in in_terminal
    assert "beta=" in in_python and "--" not in in_python


def test_the_printed_answer_gives_a_required_quantity_one_range():
    printed = repr(answer("fresh_failure", require="B10=300"))
    rows_of_tables = [line for line in printed.splitlines() if "  " in line.strip()]
    assert sum(row.startswith("B10") for row in rows_of_tables) == 1


def with_weak_units(units, weak, until, **columns):
    """A sound Weibull, among which a few units fail at about 50 hours."""
    lives = np.random.default_rng(0).permutation([*spread(4, weak, 50), *spread(3, units - weak, 2000)])
    return frame(lives, until, **columns)


def test_a_shape_that_one_early_failure_contradicts_gives_no_met():
    table = frame([5, *[9e9] * 40], 1000)
    b1, b10 = assessed(table, beta=3, require=["B1=400", "B10=400"]).requirements
    assert (b1.verdict, b1.bound, b10.verdict) == ("undecided", 0, "met")
    (reliability,) = assessed(table, beta=3, require="R(100)=0.99").requirements
    assert reliability.bound == approx(stats.binomtest(40, 41, alternative="greater").proportion_ci(0.9).low)


def test_weak_units_do_not_hide_behind_batches_that_differ():
    table = with_weak_units(400, 14, 1500, lot=np.resize([f"L{lot}" for lot in range(10)], 400))
    table.loc[(table.lot == "L0") & (table.hours > 900), ["hours", "state"]] = [900, "failed"]
    assert assessed(table, {"batch": "lot"}, require="B1=100").requirements[0].bound < 60


def test_weak_units_do_not_hide_in_one_of_very_many_groups():
    others = [frame(spread(3, 12, 1500), site=f"s{place}") for place in range(12)]
    table = pd.concat([*others, with_weak_units(400, 14, 2500, site="weak").assign(hours=lambda t: t.hours * 2)])
    weak = assessed(table, {"group": "site"}, require="B1=200").requirements[0].groups["weak"]
    assert weak.bound < 120


def test_the_counts_seldom_contradict_a_true_model():
    life = ru.Life("weibull", beta=2, eta=1000)
    samples = (ru.draw_sample(life, ru.UniformCensoring(1200), units=80, seed=seed) for seed in range(200))
    assert sum(excess_of_failures(ru.fit(data), data) is not None for data in samples) <= 2


def test_a_supplier_whose_units_all_failed_is_a_reading():
    table = pd.concat([frame(spread(2, 8, 100), supplier="B"), frame(np.full(200, 9e9), 1000, supplier="A")])
    assert assessed(table, require="B10=500").requirements[0].verdict != "met"


@pytest.mark.parametrize(
    ("goal", "meaning"),
    [
        ("B0.1=10", "age by which 0.1% fail"),
        ("R(50)=0.9", "reaching an age of 50."),
        ("R(50|200)=0.9", "a further 50, from an age of 200."),
    ],
)
def test_an_answer_says_what_its_requirement_means(goal, meaning):
    data = ru.LifeData.from_times([180, 205, 245, 300], [400] * 5)
    assert meaning in str(ru.summarise(data, require=goal, method="lr"))
