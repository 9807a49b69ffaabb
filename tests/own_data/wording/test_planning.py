"""`reliab plan`, against the binomial distribution."""

import json

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import reliab_utils as ru
from reliab_utils._cli import main


def chance_of_passing(plan, beta, b10):
    failing = 1 - 0.9 ** ((plan.time / b10) ** beta)
    return stats.binom(plan.units, failing).cdf(plan.failures)


@pytest.mark.parametrize(("failures", "time"), [(0, 15_268), (1, 20_826)])
def test_the_command_gives_the_time_and_the_chance_of_passing(capsys, failures, time):
    flags = ["--require", "B10=8000", "--beta", "2", "--units", "6", "--failures", str(failures)]
    assert main(["plan", *flags, "--json"]) == 0
    found = json.loads(capsys.readouterr().out)
    assert (found["units"], round(found["time"]), found["failures"]) == (6, time, failures)
    plan = ru.plan_test("B10=8000", beta=2, units=6, failures=failures)
    assert found["pass_chance"] == approx({f"{k:g}": chance_of_passing(plan, 2, 8000 * k) for k in (1, 1.5, 2, 3)})
    assert found["pass_chance"]["1"] == approx(0.1)
    assert main(["plan", *flags]) == 0 and f"Run 6 units for {time:,} each" in capsys.readouterr().out


@pytest.mark.parametrize("size", [{"units": 6}, {"units": 200}, {"time": 3000}, {"time": 20_000}])
def test_over_a_range_of_shapes_the_plan_is_just_enough_at_the_worst(size):
    plan = ru.plan_test("B10=8000", beta=(1.5, 3), failures=1, **size)
    risks = [chance_of_passing(plan, beta, 8000) for beta in np.linspace(1.5, 3, 31)]
    assert 0.04 < max(risks) <= 0.1 + 1e-9 and plan.pass_chance[1] == approx(max(risks))


def test_every_form_of_one_requirement_gets_one_plan():
    eta = 8000 / np.sqrt(-np.log(0.9))
    mission = np.exp((3000**2 - 4000**2) / eta**2)
    forms = ["B10=8000", "R(8000)=90%", {"eta": eta}, {"mean": eta * np.sqrt(np.pi) / 2}, {"R(1000|3000)": mission}]
    forms.append(["B1=5", "B10=8000"])
    assert [ru.plan_test(each, beta=2, units=6).time for each in forms] == approx([15_268.04] * 6)


@pytest.mark.parametrize(
    "options", [{}, {"units": 6, "time": 5}, {"units": 2, "failures": 2}, {"time": -1}, {"units": 6, "level": 90}]
)
def test_a_plan_that_makes_no_sense_is_refused(options):
    with pytest.raises(ru.DataError):
        ru.plan_test("B10=8000", beta=2, **options)
