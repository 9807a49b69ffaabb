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

    low, high = unit.interval("R(400)", method="lr")
    for end in (low, high):
        assert 2 * (top + optimize.minimize(loss, [0, 1, 1], (end,)).fun) == approx(stats.chi2.ppf(0.9, 1), abs=1e-3)
    assert unit.interval(f"B{100 * (1 - low)}", method="lr")[0] == approx(400, rel=1e-4)
    assert unit.interval("mean")[0] < unit.mean < unit.interval("mean")[1]


def test_a_unit_with_one_cause_has_that_causes_bounds():
    unit = ru.fit_causes(seal_and_wear())
    assert unit.without("seal").interval("B10") == unit.fits["wear"].interval("B10")
    few = ru.LifeData.from_times([180, 205, 245], [245] * 47)
    assert ru.fit_causes({"wear": few}).interval("B1", side="lower")[0] == approx(48, rel=0.2)


@pytest.mark.parametrize("what", ["B1", "B10", "R(300)", "mean"])
def test_by_default_a_unit_is_shown_no_better_than_by_plain_bounds_or_than_any_one_cause(what):
    unit = ru.fit_causes(seal_and_wear())
    low, high = unit.interval(what)
    plain_low, plain_high = unit.interval(what, method="lr")
    assert low < plain_low < plain_high < 1.0001 * high
    assert low < 1.0001 * min(fit.interval(what)[0] for fit in unit.fits.values())


def test_a_cause_with_one_late_failure_may_be_wearing_out():
    ages = np.append(np.linspace(20, 900, 12), [990] + [1000] * 30)
    unit = ru.fit_causes(by_cause(ages, ["seal"] * 12 + ["shaft"] + [""] * 30))
    wearing_out = unit.with_shape("shaft", 6)
    assert wearing_out.loglik > unit.loglik
    assert unit.interval("B70", side="lower")[0] < wearing_out.b_life(70) < unit.interval("B70", method="lr")[0]


def test_a_short_life_may_be_put_down_to_a_cause_that_hardly_counts_at_the_estimate():
    ages = np.concatenate([np.linspace(300, 1000, 60), [900, 980], [1000] * 40])
    unit = ru.fit_causes(by_cause(ages, ["seal"] * 60 + ["shaft"] * 2 + [""] * 40))
    assert unit.fits["shaft"].b_life(0.1) > 2 * unit.b_life(0.1)
    own, _ = unit.fits["shaft"].interval("B0.1", level=0.98, method="lr")
    assert unit.interval("B0.1", level=0.98, method="lr")[0] <= own * 1.0001
    assert unit.interval("B0.1")[0] <= unit.fits["shaft"].interval("B0.1")[0] * 1.0001


def test_with_no_shape_of_any_cause_there_is_no_bound():
    unit = ru.fit_causes(by_cause([100, 200, 300], ["seal", "shaft", ""]))
    assert unit.interval("B10") == (0, np.inf) and unit.p_one_shape is None


# Simulated: each row is an interval, a cause and a count.
INSPECTED = [(0, 500, "seal", 785), (0, 500, "shaft", 22), (500, 1000, "seal", 437), (500, 1000, "shaft", 190)]
INSPECTED += [(1000, 1500, "seal", 158), (1000, 1500, "shaft", 289), (1500, np.inf, "", 119)]


def inspected(rows, entry=None):
    lower, upper, labels, count = map(np.array, zip(*rows, strict=True))
    return {c: ru.LifeData(lower, np.where(labels == c, upper, np.inf), count, entry) for c in ("seal", "shaft")}


def loglik_by_quadrature(rows, x, entry=0):
    shapes, scales = np.exp(x[::2]), np.exp(x[1::2])

    def surviving(t):
        return np.exp(-sum((t / scales) ** shapes))

    def density(t, i):
        return shapes[i] / t * (t / scales[i]) ** shapes[i] * surviving(t)

    total = 0
    for low, high, cause, count in rows:
        if not cause:
            chance = surviving(low)
        elif low == high:
            chance = density(low, int(cause == "shaft"))
        else:
            chance = integrate.quad(density, low, high, args=(int(cause == "shaft"),))[0]
        total += count * np.log(chance / surviving(entry))
    return total


def highest(function, start):
    found = optimize.minimize(lambda x: -function(x), start, method="Nelder-Mead", options={"xatol": 1e-5})
    return found.x, -found.fun


@pytest.mark.parametrize("entry", [0, 500])
def test_inspected_causes_are_fitted_together(entry):
    rows = INSPECTED if not entry else [*INSPECTED[2:], (700, 700, "seal", 3), (600, 2500, "shaft", 5)]
    unit = ru.fit_causes(inspected(rows, entry))
    x, top = highest(lambda x: loglik_by_quadrature(rows, x, entry), np.log([1, 1000, 4, 1400]))
    assert list(unit.params.values()) == approx(np.exp(x), rel=1e-4)
    assert unit.loglik == approx(top, abs=1e-5)
    assert (unit.data.units, unit.data.survivors) == (sum(row[3] for row in rows), 119)
    if not entry:
        assert unit.b_life(10) == approx(105.3, abs=0.1)
        assert [fit.params["beta"] for fit in unit.fits.values()] == approx([1.00, 3.99], abs=0.005)


def test_one_inspected_causes_bounds_come_from_the_joint_likelihood():
    unit = ru.fit_causes(inspected(INSPECTED))
    x = np.log(list(unit.params.values()))
    low, _ = unit.fits["shaft"].interval("beta", method="lr")
    _, held = highest(lambda rest: loglik_by_quadrature(INSPECTED, np.insert(rest, 2, np.log(low))), np.delete(x, 2))
    assert 2 * (unit.loglik - held) == approx(stats.chi2.ppf(0.9, 1), abs=1e-3)
    assert unit.without("seal").interval("B10") == unit.fits["shaft"].interval("B10")


def test_a_forecast_for_one_inspected_cause_is_centred_on_its_joint_fit():
    shaft = ru.fit_causes(inspected(INSPECTED)).fits["shaft"]
    ages, count = shaft.data.lower[shaft.data.is_running], shaft.data.count[shaft.data.is_running]
    expected = count @ (1 - shaft.reliability(ages + 300) / shaft.reliability(ages))
    assert ru.forecast_failures(shaft, 300).expected == approx(expected, rel=0.02)


def test_causes_of_one_shape_are_one_weibull_whose_failures_are_shared_out_at_random():
    rows = [(0, 500, "seal", 30), (0, 500, "shaft", 12), (500, 900, "seal", 25), (500, 900, "shaft", 22)]
    unit = ru.fit_causes(inspected([*rows, (900, np.inf, "", 40)]))
    with_one_shape = ru.fit(unit.data).loglik + 55 * np.log(55 / 89) + 34 * np.log(34 / 89)
    statistic = 2 * (unit.loglik - with_one_shape) / (1 + 0.75 * (1 / 54 + 1 / 33))
    assert unit.p_one_shape == approx(stats.chi2.sf(statistic, 1), rel=1e-4)


def test_thousands_of_distinct_intervals_get_the_joint_fit_and_bounds_close_to_the_profiles():
    rng = np.random.default_rng(0)
    lives = rng.weibull([1, 4], (2100, 2)) * [1000, 1100]
    gap = rng.uniform(300, 500, 2100)
    lower = gap * np.floor(lives.min(axis=1) / gap)
    labels = np.array(["seal", "shaft"])[lives.argmin(axis=1)]
    rows = list(zip(lower, lower + gap, labels, [1] * 2100, strict=True))
    unit = ru.fit_causes(inspected(rows))
    assert unit.loglik == approx(loglik_by_quadrature(rows, np.log(list(unit.params.values()))), abs=0.2)
    low, high = unit.interval("B10", method="lr")
    assert unit.interval("B10") == approx((low, high), abs=0.03 * (high - low))


def test_the_units_keep_which_survivors_have_left_service():
    ages = [100, 200, 300, 300, 300, 400]
    in_service = [False, False, False, False, True, True]
    seal = ru.LifeData(ages, [100, 200] + [np.inf] * 4, in_service=in_service)
    shaft = ru.LifeData(ages, [np.inf, np.inf, 300] + [np.inf] * 3, in_service=in_service)
    data = ru.fit_causes({"seal": seal, "shaft": shaft}).data
    assert (data.failures, data.survivors, data.lower[data.in_service].tolist()) == (3, 3, [300, 400])


def test_another_causes_failure_at_an_age_that_no_survivor_has_is_refused():
    seal, shaft = ru.LifeData.from_times([1, 2], [3, 9]), ru.LifeData.from_times([4], [1, 2, 9])
    with pytest.raises(ru.DataError, match="every unit"):
        ru.fit_causes({"seal": seal, "shaft": shaft})
