"""Every kind of result shows itself as a table, in a terminal and in a notebook, with its own figures."""

import pytest

import reliab_utils as ru

LIFE = ru.Life("weibull", beta=3, eta=1000)
DATA = ru.LifeData.from_times(range(100, 1300, 100), survivors=[1500] * 8)

# Each result, with a figure that its table must hold, worked out by hand.
RESULTS = {
    "data": (lambda: DATA, "20 units"),
    "life": (lambda: LIFE, "1,000"),
    "ranks": (lambda: ru.median_ranks(DATA), "3.4314"),  # 0.7 / 20.4
    "ranking": (lambda: ru.rank_models(DATA, ["exponential"]), "eta 1,650"),  # (7,800 + 12,000) / 12
    "goodness": (lambda: ru.goodness_of_fit(ru.fit(DATA)), "450; 850"),  # after the fourth failure and the eighth
    "system": (lambda: ru.System(LIFE, units=8, needed=8), "442.50"),  # 1000 · (ln 2 / 8)^(1/3)
    "no replacement": (lambda: ru.best_replacement(LIFE, planned=2, unplanned=1), "0.0011198"),  # 1 / (1000 Γ(4/3))
    "replacement": (lambda: ru.best_replacement(LIFE, planned=1, unplanned=5), "0.0055992"),
    "forecast": (lambda: ru.forecast_failures(ru.fit(DATA, "exponential"), 1650), "5.0570"),  # 8 · (1 − 1/e)
    "periods": (lambda: ru.forecast_failures(ru.fit(DATA, "exponential"), 3300, periods=2), "5.0570"),
    "prior": (lambda: ru.ModePrior(beta=(0.5, 10)), "0.50000 to 10.000"),
    "count": (lambda: ru.count_modes(DATA, 2, draws=1000), "more than one"),
    "independence": (lambda: ru.independence_test(ru.course.disks("unchamfered"), samples=19), "0.050000"),  # 1 in 20
}


@pytest.mark.parametrize("name", RESULTS)
def test_a_result_shows_its_figures(name):
    make, figure = RESULTS[name]
    result = make()
    assert figure in repr(result)
    assert figure in result._repr_html_()
