"""Every method takes an age at entry, or refuses it.

A unit watched from new tells as much as one watched until some age, with another that enters at that age.
"""

import matplotlib.pyplot as plt
import numpy as np
import pytest
from pytest import approx
from scipy import stats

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
    "fit_frailty": lambda data: ru.fit_frailty([data, WHOLE], {"variance": 0.5}).loglik,
    "lr": lambda data: ru.fit(data).interval("B10", method="lr"),
    "wald": lambda data: ru.fit(data).interval("B10", method="wald"),
    "summarise": lambda data: ru.summarise(data, method="lr").intervals["mean"],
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


def test_a_bound_is_not_trapped_on_the_flat_line_that_late_entry_allows():
    entry = np.append([15.8, 22.5, 27.3], np.linspace(0.05, 30, 57))
    ages = np.append([23.4, 29.5, 33.2], entry[3:] + 15)
    data = ru.LifeData(ages, np.where(np.arange(60) < 3, ages, np.inf), entry=entry)
    fit, betas = ru.fit(data), np.geomspace(0.01, 30, 400)
    for z in np.arange(0.8, 1.9, 0.1):
        low = fit.interval("B50", stats.norm.cdf(z), side="lower", method="lr")[0]
        hazards = np.log(2) * (np.array([ages, entry])[..., None] / low) ** betas
        logliks = np.log(betas * hazards[0, :3] / ages[:3, None]).sum(0) - (hazards[0] - hazards[1]).sum(0)
        assert 2 * (fit.loglik - logliks.max()) == approx(z * z, abs=0.01)


def test_a_fit_that_late_entry_barely_pins_down_still_gets_bounds():
    fit = ru.fit(ru.LifeData([79.2, 9.22, 88.6], [79.2, 9.22, 88.6], entry=[24.6, 6.47, 43.0]), "lognormal")
    for what, estimate in (("mean", fit.mean), ("R(100|50)", fit.reliability(150) / fit.reliability(50))):
        low, high = fit.interval(what, method="lr")
        assert low < estimate < high
