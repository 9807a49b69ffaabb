"""A Weibull for each cause, and the unit that is open to them all."""

import pickle

import numpy as np
import pytest
from pytest import approx
from scipy import integrate, optimize, special, stats

import reliab_utils as ru


def by_cause(ages, labels):
    ages, labels = np.asarray(ages, float), np.asarray(labels)
    return {
        c: ru.LifeData.from_times(ages[labels == c], ages[labels != c]) for c in dict.fromkeys(labels.tolist()) if c
    }


def simulated(seed, units=90):
    lives = np.random.default_rng(seed).weibull([0.8, 2, 5], (units, 3)) * [4000, 1200, 900]
    return by_cause(lives.min(axis=1), np.array(["seal", "shaft", "bearing"])[lives.argmin(axis=1)])


@pytest.mark.parametrize("seed", range(3))
def test_the_unit_survives_only_if_it_survives_each_cause_as_scipy_fits_it(seed):
    causes, lives = simulated(seed), {}
    unit = ru.fit_causes(causes)
    for cause, data in causes.items():
        failed = data.upper < np.inf
        beta, _, eta = stats.weibull_min.fit(stats.CensoredData(data.lower[failed], right=data.lower[~failed]), floc=0)
        assert unit.fits[cause].params == approx({"beta": beta, "eta": eta}, rel=1e-3)
        lives[cause] = stats.weibull_min(unit.fits[cause].params["beta"], scale=unit.fits[cause].params["eta"])

    def surviving(t):
        return np.prod([life.sf(t) for life in lives.values()], axis=0)

    assert unit.reliability([10, 500]) == approx(surviving([10, 500]))
    assert surviving(unit.b_life([0.01, 10, 99])) == approx([0.9999, 0.9, 0.01])
    assert unit.mean == approx(integrate.quad(surviving, 0, 5000)[0])
    assert unit.hazard(300) == approx(sum(life.pdf(300) / life.sf(300) for life in lives.values()))
    assert unit.without("seal").reliability(500) == approx(lives["shaft"].sf(500) * lives["bearing"].sf(500))
    assert unit.without("seal", "shaft").b_life(10) == approx(lives["bearing"].ppf(0.1))
    assert pickle.loads(pickle.dumps(unit)).params == unit.params


def test_a_cause_with_one_failure_is_listed_and_counts_at_a_constant_rate():
    unit = ru.fit_causes(by_cause([100, 200, 300, 400, 500], ["seal", "seal", "shaft", "seal", ""]))
    assert list(unit.fits) == ["seal"] and "One failure" in unit.refused["shaft"] and "shaft" in repr(unit)
    assert unit.reliability(250) == approx(unit.fits["seal"].reliability(250) * np.exp(-250 / 1500))
    assert unit.without("shaft").b_life(10) == approx(unit.fits["seal"].b_life(10))


def test_causes_that_drop_each_others_failures_are_refused():
    with pytest.raises(ru.DataError, match="every unit"):
        ru.fit_causes({"seal": ru.LifeData.from_times([1, 2, 3]), "shaft": ru.LifeData.from_times([4, 5, 6])})


def test_only_a_known_cause_can_be_designed_out_and_not_the_last():
    unit = ru.fit_causes(simulated(0))
    with pytest.raises(ru.DataError, match="Did you mean 'seal'"):
        unit.without("seals")
    with pytest.raises(ru.NoEstimateError, match="No other cause"):
        unit.without("seal", "shaft").without("bearing")


def seal_and_wear():
    seal = ru.LifeData.from_times([100, 300, 700], survivors=[500, 600, 800, 900])
    wear = ru.LifeData.from_times([500, 600, 800], survivors=[100, 300, 700, 900])
    return {"seal": seal, "wear": wear}


def test_at_each_bound_on_the_unit_the_joint_likelihood_has_fallen_by_half_the_chi_square_point():
    causes = seal_and_wear()
    unit = ru.fit_causes(causes)
    top = sum(fit.loglik for fit in unit.fits.values())

    def loss(x, reliability):
        # The two causes share the hazard that this reliability allows by age 400.
        hazards = -np.log(reliability) * special.expit([x[2], -x[2]])
        total = 0
        for data, beta, hazard in zip(causes.values(), np.exp(x[:2]), hazards, strict=True):
            life = stats.weibull_min(beta, scale=400 / hazard ** (1 / beta))
            total += np.where(data.is_exact, life.logpdf(data.lower), life.logsf(data.lower)).sum()
        return -total

    low, high = unit.interval("R(400)")
    for end in (low, high):
        assert 2 * (top + optimize.minimize(loss, [0, 1, 1], (end,)).fun) == approx(stats.chi2.ppf(0.9, 1), abs=1e-3)
    assert unit.interval(f"B{100 * (1 - low)}")[0] == approx(400, rel=1e-4)
    assert unit.interval("mean")[0] < unit.mean < unit.interval("mean")[1]


def test_a_unit_with_one_cause_left_has_that_causes_bounds_and_none_is_calibrated():
    unit = ru.fit_causes(seal_and_wear())
    assert unit.without("seal").interval("B10") == unit.fits["wear"].interval("B10")
    with pytest.raises(ru.DataError, match="one cause at a time"):
        unit.interval("B10", method="calibrated")
