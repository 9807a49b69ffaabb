"""Every method takes an age at entry, or refuses it.

A unit watched from new tells as much as one watched until some age, with another that enters at that age.
"""

import matplotlib.pyplot as plt
import numpy as np
import pytest
from pytest import approx

import reliab_utils as ru
from reliab_utils import plots

_rng = np.random.default_rng(0)
LIFE, AGE = _rng.weibull(4, 70) * np.repeat([2, 10], 35), _rng.uniform(6, 14, 70)
SEEN = np.minimum(LIFE, AGE)
WHOLE = ru.LifeData(SEEN, np.where(LIFE <= AGE, LIFE, np.inf))
CUT = SEEN * _rng.uniform(0.5, 0.95, 70)
SPLIT = ru.LifeData(WHOLE.lower, WHOLE.upper, entry=CUT) + ru.LifeData.from_times([], CUT)


def plotted(draw):
    def points(data):
        ax = draw(data)
        plt.close(ax.figure)
        return ax.lines[0].get_xydata()

    return points


SIMPLE = ("weibull", "exponential", "gamma", "lognormal", "extreme_value")
TAKEN = {
    **{model: lambda data, model=model: ru.fit(data, model).loglik for model in (*SIMPLE, "mixture")},
    "weibull3": lambda data: ru.fit(data, "weibull3", {"t0": 0.3}).loglik,
    "limited": lambda data: ru.fit(data, "limited", {"fraction": 0.9}).loglik,
    "lr": lambda data: ru.fit(data).interval("B10"),
    "wald": lambda data: ru.fit(data).interval("B10", method="wald"),
    "summarise": lambda data: ru.summarise(data).intervals["mean"],
    "weibayes": lambda data: ru.weibayes(data, 2, 0.9).params["eta"],
    "kaplan_meier": lambda data: ru.kaplan_meier(data).reliability,
    "nelson_hazard": lambda data: ru.nelson_hazard(data).cumulative_hazard,
    "turnbull": lambda data: ru.turnbull(data).at([2, 5, 9]),
    "goodness_of_fit": lambda data: ru.goodness_of_fit(ru.fit(data)).statistic,
    "compare_groups": lambda data: ru.compare_groups({"a": data, "b": ru.LifeData.from_times([1, 2, 4])}).statistic,
    "best_replacement": lambda data: ru.best_replacement(ru.fit(data), planned=1, unplanned=20).age,
    "probability": plotted(plots.probability),
    "hazard_plot": plotted(plots.hazard_plot),
}
REFUSED = {
    "fit_ranks": ru.fit_ranks,
    "median_ranks": ru.median_ranks,
    "straightest_t0": ru.straightest_t0,
    "fit_frailty": lambda data: ru.fit_frailty([data, WHOLE]),
    "independence_test": lambda data: ru.independence_test([data, WHOLE]),
}


@pytest.mark.parametrize("name", TAKEN)
def test_splitting_each_history_at_an_age_changes_nothing(name):
    assert TAKEN[name](SPLIT) == approx(TAKEN[name](WHOLE), rel=1e-4)


def test_splitting_changes_the_fit_if_the_entry_is_left_out():
    assert ru.fit(ru.LifeData(SPLIT.lower, SPLIT.upper)).params["eta"] > 1.2 * ru.fit(WHOLE).params["eta"]


def test_splitting_leaves_the_evidence_for_each_number_of_modes():
    whole = ru.count_modes(WHOLE, 2)
    split = ru.count_modes(SPLIT, 2, prior=whole.prior)
    assert dict(split.log_evidence) == approx(dict(whole.log_evidence), abs=0.1)


@pytest.mark.parametrize("name", REFUSED)
def test_a_method_that_cannot_take_late_entry_says_so(name):
    with pytest.raises(ru.DataError, match=r"entered late|age at entry"):
        REFUSED[name](SPLIT)


def test_splitting_moves_calibrated_bounds_no_more_than_a_seed_may():
    split, whole = (ru.fit(data).interval("B10", method="calibrated") for data in (SPLIT, WHOLE))
    assert split == approx(whole, rel=0.06)
