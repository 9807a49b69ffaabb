"""What is said about a user's records: each kind of misleading statement, and a case in which it must not be made."""

import re

import matplotlib.pyplot as plt
import numpy as np
import pytest
from made_records import assessed, frame, spread
from pytest import approx
from scipy import optimize, stats

import reliab_utils as ru


def scipy_fit(ages, failed):
    beta, _, eta = stats.weibull_min.fit(stats.CensoredData(ages[failed], right=ages[~failed]), floc=0)
    return {"beta": beta, "eta": eta}


def test_a_sound_weibull_gets_a_plain_verdict_and_plain_advice():
    table = frame(spread(3, 200), 1200, Shift=np.resize(["day", "night"], 200))
    found = assessed(table, require="B10=300", planned_cost=1, unplanned_cost=10)
    assert found.headline.startswith("Met") and found.pattern == "wear-out" and not found.doubts
    assert re.match(r"Replace units at about \d+ hours\.", found.replacement.sentences[0])


def test_an_age_to_replace_beyond_the_data_is_withheld_and_a_loose_one_gives_its_range():
    young = assessed(frame(spread(2, 2000), 120), planned_cost=1, unplanned_cost=5, horizon=500)
    assert young.replacement.sentences[0].startswith("These data can't set an age")
    assert "if the model holds beyond" in young.forecast.sentences[0]
    loose = assessed(frame(spread(1.4, 25)), planned_cost=1, unplanned_cost=5).as_json()["replacement"]
    earliest, latest = loose["range"]
    assert earliest < loose["age"] and latest is None  # at the least shape, no replacement pays
    assert f"{loose['age']:.0f} hours" in loose["text"] and f"{earliest:.0f} to never" in loose["text"]


def test_a_column_that_splits_the_lives_leads_and_hides_the_pooled_shape():
    lives = np.concatenate([spread(2, 30, eta) for eta in (100, 400, 1600, 10**6)])
    found = assessed(frame(lives, 5000, Temperature=np.repeat([80, 60, 40, 10], 30)))
    assert found.fit.params["beta"] < 1 and found.pattern == "can't tell"
    assert "Temperature" in found.headline and "beta" not in repr(found.figures)
    assert found.intervals["B10"][0] < stats.weibull_min(2, scale=100).ppf(0.1)


def test_a_column_of_no_effect_is_seldom_said_to_split_the_lives():
    rng = np.random.default_rng(0)
    tables = (frame(rng.weibull(2, 9), Shift=np.resize(["a", "b", "c"], 9)) for _ in range(60))
    assert sum(bool(assessed(table, method="lr").deciding_columns) for table in tables) <= 2


def test_a_rejected_model_gives_way_to_those_that_fit():
    lives = np.concatenate([spread(4, 30, 100), spread(4, 70, 1000)])
    found = assessed(frame(lives), require="B10=10")
    (requirement,) = found.requirements
    assert found.doubts and "mixture" in requirement.text and found.populations.result > 0.95
    assert found.estimates["B10"] == approx(np.quantile(lives, 0.1), rel=0.03)
    assert requirement.bound == approx(ru.fit(found.data, "mixture").interval("B10", side="lower")[0])


@pytest.mark.parametrize("weak", [0, 0.1])
def test_a_large_file_is_checked_on_a_fair_share_of_its_rows(weak):
    rng = np.random.default_rng(0)
    ages, lives = (
        15_000 * rng.random(30_000),
        rng.weibull(3, 30_000) * rng.choice([200, 1000], 30_000, p=[weak, 1 - weak]),
    )
    found = assessed(frame(lives, ages))
    assert bool(found.doubts) == bool(weak) and found.models.result.best.data.units < 30_000
    assert found.models.result.fits["weibull"].params == approx(found.fit.params, rel=0.05)


def test_one_lognormal_population_is_no_evidence_of_two():
    found = assessed(frame(stats.lognorm(1, scale=100).ppf((np.arange(300) + 0.5) / 300)))
    assert found.models.result.best.model == "lognormal" and found.populations.result < 0.25


def test_the_share_dead_on_arrival_has_exact_bounds():
    found = assessed(frame([0, 0, 0, *spread(2, 37)]), {"zero_time": "omit"}, require="B10=100")
    low, high = stats.binomtest(3, 40).proportion_ci(0.9)
    words = " ".join(found.summary.sentences)
    assert f"7.5% were dead on arrival (90% bounds: {100 * low:.1f}% to {100 * high:.0f}%)" in words
    assert "units that start" in found.headline


def test_a_forecast_with_no_unit_still_reads():
    table = frame(spread(2, 60), 1200).rename(columns={"hours": "time"})
    assert "in a further 5 units of time" in assessed(table, horizon=5).forecast.sentences[0]


def test_each_cause_is_fitted_with_the_others_as_survivors():
    lives = np.random.default_rng(0).weibull([0.7, 4], (80, 2)) * [2000, 1000]
    ages, causes = (
        np.append(lives.min(axis=1), 700),
        np.append(np.array(["surge", "wear"])[lives.argmin(axis=1)], "rust"),
    )
    found = assessed(frame(ages, Cause=causes), {"cause": "Cause"})
    result = found.as_json()["causes"]
    surge, wear = (scipy_fit(ages, causes == cause) for cause in ("surge", "wear"))
    assert [result[cause]["params"] for cause in ("surge", "wear")] == [approx(surge, 1e-3), approx(wear, 1e-3)]
    assert result["wear"]["intervals"]["beta"][0] < 4 < result["wear"]["intervals"]["beta"][1]
    assert (result["rust"]["failures"], result["rust"]["params"]["beta"]) == (1, None)
    b10 = optimize.brentq(lambda t: (t / wear["eta"]) ** wear["beta"] + t / ages.sum() + np.log(0.9), 1, 1e4)
    assert result["surge"]["B10_without"] == approx(b10, rel=1e-3)
    assert "different shapes" in found.headline and "independently" in repr(found)


def test_a_requirement_is_not_met_if_one_cause_alone_falls_short():
    lives = np.column_stack([spread(0.6, 40, 2000), np.random.default_rng(1).permutation(spread(6, 40))])
    records = ru.read_records(frame(lives.min(axis=1), Cause=np.array(["surge", "wear"])[lives.argmin(axis=1)]))
    goal = 0.99 * ru.fit(records.data).interval("B1", method="calibrated", side="lower")[0]
    found = ru.Assessment(records, require={"B1": goal})
    assert found.requirements[0].verdict == "not met"
    assert found.requirements[0].bound < stats.weibull_min(0.6, scale=2000).ppf(0.01) < goal


def test_groups_are_given_the_ratio_of_their_lives_and_one_with_no_failure_a_bound():
    lives = np.concatenate([spread(2, 25, 100), spread(2, 25, 250), np.full(10, 1e6)])
    found = assessed(
        frame(lives, 900, Design=np.repeat(["old", "new", "newest"], [25, 25, 10])),
        {"group": "Design"},
        require="B10=40",
    )
    assert 'for group "old"' in found.requirements[0].text
    groups = found.as_json()["groups"]
    assert groups["ratios"]["new"]["estimate"] == approx(2.5, rel=1e-4) and groups["p"] < 0.001
    least_shape = groups["intervals"]["old"]["beta"][0]
    lows = [900 * (10 * -np.log(0.9) / np.log(10)) ** (1 / shape) for shape in (least_shape, 2)]
    assert lows[0] < groups["intervals"]["newest"]["B10"][0] < lows[1]


@pytest.mark.parametrize("what", ["B10=300", "R(300)=0.9"])
def test_the_plot_marks_a_requirement_where_it_lies(what):
    ax = ru.plots.assessment(assessed(frame(spread(3, 25)), require=what))
    (diamond,) = (line for line in ax.get_lines() if line.get_marker() == "D")
    assert diamond.get_xydata().tolist() == [approx([300, 10])]
    plt.close(ax.figure)


def test_the_exponential_casts_no_doubt_on_the_weibull_that_contains_it():
    found = assessed(frame(spread(1, 4)))
    fits = ru.rank_models(found.records.data).fits
    assert fits["weibull"].aicc - fits["exponential"].aicc > 10  # by the correction for four units alone
    assert not found.doubts
