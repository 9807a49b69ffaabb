import matplotlib.pyplot as plt
import numpy as np
import pytest
from pytest import approx

import reliab_utils as ru

FIT = ru.fit(ru.LifeData.from_times([410, 620, 700, 830, 1110]))


def band_at(percent, fit=FIT, **options):
    """The ages at which the band's two edges cross this percentage."""
    ax = ru.plots.probability(fit, **options)
    ages, percents = ax.collections[0].get_paths()[0].vertices[:-1].T
    plt.close(ax.figure)
    crossings = []
    for edge in np.split(np.arange(ages.size), 2):
        edge = edge[np.argsort(percents[edge])]
        crossings.append(np.exp(np.interp(np.log(percent), np.log(percents[edge]), np.log(ages[edge]))))
    return sorted(crossings)


@pytest.mark.parametrize("model", ["weibull", "lognormal", "exponential", "gamma"])
@pytest.mark.parametrize(("percent", "options"), [(10, {}), (50, {}), (25, {"exact_at": [25]})])
def test_the_band_is_the_default_interval(model, percent, options):
    fit = ru.fit(FIT.data, model)
    assert band_at(percent, fit, **options) == approx(fit.interval(f"B{percent}"))


@pytest.mark.parametrize("percent", [5, 15, 33, 70, 85])
def test_between_its_anchors_the_band_is_close_to_the_interval_and_no_narrower(percent):
    low, high = FIT.interval(f"B{percent}", method="lr")
    band_low, band_high = band_at(percent, method="lr")
    assert 0.9 * low < band_low < 1.001 * low
    assert 0.999 * high < band_high < 1.1 * high


@pytest.mark.parametrize("model", ["weibull3", "limited"])
def test_a_bent_line_gets_the_default_interval_as_bars(model):
    truth = ru.Life("limited", fraction=0.6, beta=2.5, eta=100)
    fit = ru.fit(ru.draw_sample(truth, ru.TimeCensoring(200), units=80), model)
    ax = ru.plots.probability(fit)
    bars = {segment[0, 1]: segment[:, 0] for segment in ax.collections[0].get_segments()}
    assert bars[10] == approx(fit.interval("B10"))
    plt.close(ax.figure)


def test_one_failure_gets_no_band():
    ax = ru.plots.probability(ru.fit(ru.LifeData.from_times([400], [500] * 9)))
    assert not ax.collections and len(ax.texts) == 1
    plt.close(ax.figure)
