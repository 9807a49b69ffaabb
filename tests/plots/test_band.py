import matplotlib.pyplot as plt
import numpy as np
import pytest
from pytest import approx

import reliab_utils as ru

FIT = ru.fit(ru.LifeData.from_times([410, 620, 700, 830, 1110]))


def band_at(percent, **options):
    """The ages at which the band's two edges cross this percentage."""
    ax = ru.plots.probability(FIT, **options)
    ages, percents = ax.collections[0].get_paths()[0].vertices[:-1].T
    plt.close(ax.figure)
    crossings = []
    for edge in np.split(np.arange(ages.size), 2):
        edge = edge[np.argsort(percents[edge])]
        crossings.append(np.exp(np.interp(np.log(percent), np.log(percents[edge]), np.log(ages[edge]))))
    return sorted(crossings)


@pytest.mark.parametrize(("percent", "options"), [(10, {}), (50, {}), (25, {"exact_at": [25]})])
def test_the_band_is_the_calibrated_interval(percent, options):
    assert band_at(percent, **options) == approx(FIT.interval(f"B{percent}", method="calibrated"))


def test_between_its_anchors_the_band_stays_close_to_the_interval():
    assert band_at(25) == approx(FIT.interval("B25", method="calibrated"), rel=0.05)


def test_another_method_can_be_asked_for():
    assert band_at(50, method="lr") == approx(FIT.interval("B50"), rel=0.01)
