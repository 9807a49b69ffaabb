"""Whatever the records, the answer can be shown in every form, and a user's text stays text in each."""

import contextlib
import csv
import io
import json
import re

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from made_records import assessed, frame, spread
from pytest import approx

import reliab_utils as ru

KINDS = ("exact", "stopped at a failure", "inspected once", "inspected often", "late entry", "mixed", "no failure")


def random_table(rng, kind):
    units = int(rng.integers(2, 14))
    life = (1000 * rng.weibull(rng.choice([0.6, 2, 8]), units)).round(-1) + 10
    seen = rng.uniform(100, 2500, units).round(-2)
    if kind == "stopped at a failure":
        seen = np.full(units, np.median(life).round(-1))
    if kind == "no failure":
        life = seen + 10
    failed = life <= seen
    ends = {
        "inspected once": (np.zeros(units), seen),
        "inspected often": (np.ceil(life / 300) * 300 - 300, np.ceil(life / 300) * 300),
        "mixed": (life * rng.choice([0, 0.5, 1], units), life),
    }
    lower, upper = ends.get(kind, (life, life))
    table = pd.DataFrame({"lower": np.where(failed, lower, seen), "upper": np.where(failed, upper, np.nan)})
    table["quantity"] = np.where(failed, rng.choice([1, 1, 1, 2], units), rng.choice([1, 1, 30], units))
    if kind in ("late entry", "mixed"):
        table["age at entry"] = (table.lower * rng.uniform(0, 0.9, units)).round()
    table["site"] = rng.choice(["a", "b", "c"], units)
    table["why"] = np.where(failed, rng.choice(["seal", "shaft"], units), "")
    return table


def random_case(seed):
    """A table, how to read it, and what to ask."""
    rng = np.random.default_rng(seed)
    table = random_table(rng, KINDS[seed % len(KINDS)])
    roles = [{}, {"group": "site"}, {"batch": "site"}, {"cause": "why"}, {"group": "site", "cause": "why"}]
    models = [{}, {}, {}, {"beta": 2}, {"beta": (1, 3)}, {"model": "gamma"}, {"model": "lognormal"}, {"method": "wald"}]
    options = {"require": str(rng.choice(["B10=300", "R(400)=0.8", "mean=900", "R(50|500)=0.9"])), "horizon": 200}
    options |= {"periods": int(rng.integers(1, 4)), "new_units": int(rng.integers(2)), **rng.choice(models)}
    reading = rng.choice(roles)
    if "batch" in reading:
        options.pop("model", None)
    named = {"lower": "lower", "upper": "upper"}
    return table, named | reading, options | {"planned_cost": 1, "unplanned_cost": 6}


def show_in_every_form(table, reading, options):
    found = assessed(table, reading, **options)
    assert not re.search(r"\b(nan|None)\b", repr(found) + repr(found.models) + repr(found.details))
    assert "<table>" in found._repr_html_()
    for each in found.requirements:
        assert (each.verdict == "met") == (each.bound >= each.goal)
    json.dumps(found.as_json(), allow_nan=False)
    assert {len(row) for row in csv.reader(io.StringIO(found.as_csv()))} == {6}
    for by in ("groups", "causes") if reading.keys() & {"group", "cause"} else ("all",):
        ru.plots.assessment(found, by)
    if found.forecast.result:
        ru.plots.forecast(found)


@pytest.mark.parametrize("seed", range(21))
def test_only_our_two_errors_come_out_of_small_random_data(seed):
    plt.switch_backend("agg")
    with contextlib.suppress(ru.DataError, ru.NoEstimateError):
        show_in_every_form(*random_case(seed))
    plt.close("all")


def test_units_that_were_each_inspected_once_get_an_answer():
    table = pd.DataFrame({"lower": [0, 880, 0, 1560, 2410, 0], "upper": [2640, None, 2020, None, None, 2670]})
    show_in_every_form(table, {}, {"require": "B10=500", "horizon": 100})
    plt.close("all")


def test_most_of_the_random_cases_are_read_and_have_an_estimate():
    """Otherwise the test above would pass by refusing them all."""
    answered = 0
    for seed in range(21):
        table, reading, _ = random_case(seed)
        with contextlib.suppress(ru.DataError):
            answered += bool(ru.report.attempt(ru.fit, ru.read_records(table, **reading).data)[0])
    assert answered >= 12


def test_the_spreadsheet_holds_numbers_as_numbers_and_names_as_text():
    names = ["=1+1", "@SUM(A1)", 'a,"b"']
    table = frame(np.concatenate([spread(2, 8, eta) for eta in (100, 300, 900)]), 700, site=np.repeat(names, 8))
    found = assessed(table, {"group": "site"}, require="B10=20", horizon=50, periods=2, method="lr")
    sheet = pd.read_csv(io.StringIO(found.as_csv()))
    assert list(sheet.columns) == ["section", "group", "quantity", "estimate", "low", "high"]
    assert (sheet.dtypes[3:] == "float64").all()
    assert set(sheet.query("section == 'groups'").group.dropna()) == {"'=1+1", "'@SUM(A1)", 'a,"b"'}
    answer = found.as_json()
    b10 = sheet.query("section == 'fit' and quantity == 'B10'").iloc[0]
    assert [b10.estimate, b10.low, b10.high] == approx([answer["estimates"]["B10"], *answer["intervals"]["B10"]])


def test_an_assessment_shows_as_html_with_what_was_asked_for_first():
    table = frame(spread(2, 20), 900, site=np.resize(["<b>", "$x$"], 20))
    page = assessed(table, {"group": "site"}, require="B10=20", horizon=50, method="lr")._repr_html_()
    assert "<b>" not in page and "&lt;b&gt;" in page
    assert page.index("verdict") < page.index("prediction interval") < page.index("Each group by itself")
    assert "replace" not in page and "cause" not in page


def test_the_plot_carries_its_figures_its_counts_and_its_methods():
    found = assessed(frame(spread(2, 12), 1100))
    ax = ru.plots.assessment(found)
    words = " ".join(" ".join([*ax.get_legend_handles_labels()[1], *(each.get_text() for each in ax.texts)]).split())
    params = found.fit.params
    assert f"β = {params['beta']:.2f}, η = {params['eta']:,.0f}" in words
    assert all(each in words for each in ("8 failures among 12 units", "maximum likelihood", "calibrated"))
    plt.close(ax.figure)
