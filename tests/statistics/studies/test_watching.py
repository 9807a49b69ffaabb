import numpy as np
import pytest
from pytest import approx
from scipy import stats

import reliab_utils as ru

LIFE = ru.Life("weibull", beta=2, eta=100)


def samples_like(data, number=30, life=LIFE):
    return [ru.draw_sample(life, like=data, seed=seed) for seed in range(number)]


@pytest.mark.parametrize(
    "scheme",
    [None, ru.TimeCensoring(90), ru.FailureCensoring(3), ru.PeriodicInspection(30, 120), ru.UniformCensoring(150)],
)
def test_samples_like_a_known_design_miss_as_that_design_does(scheme):
    mine = ru.draw_sample(LIFE, scheme, units=25, seed=2)
    options = {"method": "lr", "quantities": "B1", "samples": 3000, "progress": False}
    inferred = ru.simulate(LIFE, like=mine, **options)
    known = ru.simulate(LIFE, scheme, units=25, **options)
    assert inferred.mean_units == 25
    assert inferred.mean_failures == approx(known.mean_failures, rel=0.2)
    assert inferred["B1"].lower_misses == approx(known["B1"].lower_misses, abs=0.03)


def test_a_test_that_stopped_at_its_third_failure_always_does():
    for data in samples_like(ru.LifeData.from_times([18, 20, 24], [24] * 47)):
        assert (data.failures, data.survivors) == (3, 47)
        assert data.lower[data.is_running] == approx(data.lower[data.is_exact].max())


def test_the_analyst_of_each_sample_knows_how_the_test_ended():
    samples = samples_like(ru.LifeData.from_times([18, 20, 24], [24] * 47, stopped="on-time"))
    assert {data.stopped for data in samples} == {"on-time"}
    assert len({data.failures for data in samples}) > 2


def test_failures_are_found_at_the_same_inspections():
    mine = ru.LifeData([0, 40, 80, 120], [40, 80, 120, np.inf], [3, 6, 6, 5])
    assert {age for data in samples_like(mine) for age in data.upper} == {40, 80, 120, np.inf}


def test_a_unit_that_enters_late_has_lasted_until_then():
    mine = ru.LifeData(np.arange(151, 651), np.arange(151, 651), entry=150)
    (data,) = samples_like(mine, 1)
    assert set(data.entry) == {150}
    assert stats.kstest((data.lower / 100) ** 2 - 1.5**2, "expon").pvalue > 0.01


def test_late_entry_is_allowed_for_in_the_fits():
    entry = np.repeat([0, 60.0], 100)
    mine = ru.LifeData(entry + 30, np.where(np.arange(200) % 4, np.inf, entry + 30), entry=entry, stopped="on-time")
    result = ru.simulate(LIFE, like=mine, method="lr", samples=1000, progress=False)
    assert result["beta"].coverage == approx(0.9, abs=0.03)
    assert np.median(result.estimates["beta"]) == approx(2, rel=0.05)


def test_data_with_no_failure_are_a_plan_for_a_test():
    samples = samples_like(ru.LifeData.from_times([], [50] * 200), 20)
    assert np.mean([data.failures for data in samples]) == approx(200 * (1 - np.exp(-0.25)), rel=0.1)
