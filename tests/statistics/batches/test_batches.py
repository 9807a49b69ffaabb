"""Batches that share a frailty: the fit, its bounds, and the tests of whether batches differ."""

import pickle

import mpmath
import numpy as np
import oracle
import pandas as pd
import pytest
from numpy import inf
from projects import ROOT
from pytest import approx
from scipy import integrate, optimize, special, stats

import reliab_utils as ru
from reliab_utils._statistics.batches.bunching import bunching_p_value
from reliab_utils._statistics.comparison.groups import ratio_of
from reliab_utils._statistics.solver.differences import differences

FAMILIES = ["gamma", "lognormal", "inverse_gaussian"]
DATA = ROOT / "data"


def factors_of(family, variance):
    if family == "gamma":
        return stats.gamma(1 / variance, scale=variance)
    if family == "lognormal":
        return stats.lognorm(np.sqrt(np.log1p(variance)), scale=(1 + variance) ** -0.5)
    return stats.invgauss(variance, scale=1 / variance)


def average(function, family, variance):
    """Over the factor, by SciPy's integration in its logarithm."""
    factors = factors_of(family, variance)

    def integrand(w):
        return function(np.exp(w)) * factors.pdf(np.exp(w)) * np.exp(w)

    return integrate.quad(integrand, -40, 8, points=[-5, -1, 0, 1], epsabs=0, epsrel=1e-8)[0]


def disks(cracks, ages, blades=78):
    return [
        ru.LifeData([0, t], [t, inf], [k, blades - k]) if k else ru.LifeData(t, inf, blades)
        for k, t in zip(cracks, ages, strict=True)
    ]


@pytest.fixture(scope="module")
def unchamfered():
    runs = pd.read_csv(DATA / "rheinfurth_1985" / "table1.csv")
    return disks(runs.cracks, runs.test_time)


@pytest.fixture(scope="module")
def blades():
    """Patil's 67 disks, and Rheinfurth's unblended one."""
    runs = pd.read_csv(DATA / "patil_1986" / "appendix2.csv")
    rows = [*zip(runs.cracks, runs.inspection_1, runs.censoring_time, strict=True), (13, 0, 1798)]
    return [ru.LifeData([a, t], [t, inf], [k, 78 - k]) if k else ru.LifeData(t, inf, 78) for k, a, t in rows]


def draw_batches(variance, count=12, units=40, seed=0, period=0, late=False):
    rng = np.random.default_rng(seed)
    batches = []
    for factor in rng.gamma(1 / variance, variance, count):
        lives = 100 * np.sqrt(rng.exponential(size=units) / factor)
        entry = rng.uniform(0, 10, units) * late
        lives, entry, end = lives[lives > entry], entry[lives > entry], rng.uniform(30, 60)
        lower = np.floor(lives / period) * period if period else lives
        lower = np.where(lives < end, np.where(lower > entry, lower, 0), end)
        upper = np.ceil(lives / period) * period if period else lives
        batches.append(ru.LifeData(lower, np.where(lives < end, upper, inf), entry=entry))
    return batches


def closed_form(batches, beta, eta, variance):
    """The log-likelihood for exact times, where the integral over the factor is a gamma function."""
    shape, total = 1 / variance, 0
    for batch in batches:
        times = batch.lower[batch.is_exact]
        hazard = ((batch.lower / eta) ** beta - (batch.entry / eta) ** beta).sum()
        total += np.log(beta / eta * (times / eta) ** (beta - 1)).sum() + shape * np.log(shape)
        total += special.gammaln(shape + times.size) - special.gammaln(shape)
        total -= (shape + times.size) * np.log(shape + hazard)
    return total


def hazard_for(reliability, variance):
    return (reliability**-variance - 1) / variance


def eta_for_mission(reliability, beta, variance):
    growth = reliability**-variance
    return (variance * (30**beta - growth * 20**beta) / (growth - 1)) ** (1 / beta)


ETA_FOR = {
    "B10": lambda life, beta, variance: life / hazard_for(0.9, variance) ** (1 / beta),
    "R(30)": lambda reliability, beta, variance: 30 / hazard_for(reliability, variance) ** (1 / beta),
    "R(10|20)": eta_for_mission,
    "eta": lambda eta, beta, variance: eta,
    "mean": lambda mean, beta, variance: (
        mean * beta * variance ** (1 / beta) / special.beta(1 / beta, 1 / variance - 1 / beta)
    ),
}


@pytest.mark.parametrize("late", [False, True])
def test_the_fit_is_the_maximum_of_the_closed_form(late):
    batches = draw_batches(0.5, late=late)
    fit = ru.fit_frailty(batches)
    best = optimize.minimize(lambda x: -closed_form(batches, *np.exp(x)), np.log([2, 100, 0.5]))
    assert list(fit.params.values()) == approx(np.exp(best.x), rel=1e-4)
    assert fit.loglik == approx(-best.fun, abs=1e-6)


def test_large_inspected_batches_have_the_likelihood_that_scipy_integrates():
    batches = draw_batches(0.2, count=3, units=3000, period=10)
    fit = ru.fit_frailty(batches)
    beta, eta, variance = fit.params.values()

    def log_average(batch):
        def log_integrand(factor):
            life = stats.weibull_min(beta, scale=eta / factor ** (1 / beta))
            given_factor = np.log(life.sf(batch.lower) - life.sf(batch.upper)).sum()
            return given_factor + stats.gamma.logpdf(factor, 1 / variance, scale=variance)

        top = optimize.minimize_scalar(lambda factor: -log_integrand(factor), bounds=(0.1, 5))
        area, _ = integrate.quad(lambda factor: np.exp(log_integrand(factor) + top.fun), top.x / 3, 2 * top.x)
        return np.log(area) - top.fun

    assert min(batch.failures for batch in batches) > 100
    assert fit.loglik == approx(sum(map(log_average, batches)), abs=1e-6)


@pytest.mark.parametrize("what", ETA_FOR)
def test_at_each_bound_the_closed_form_profile_has_fallen_by_half_the_chi_square_point(what):
    batches = draw_batches(0.4, count=20)
    fit = ru.fit_frailty(batches)
    for end in fit.interval(what, method="lr"):

        def loss(x, end=end):
            beta, variance = np.exp(x)
            return -closed_form(batches, beta, ETA_FOR[what](end, beta, variance), variance)

        best = optimize.minimize(loss, np.log([2, 0.4]), method="Nelder-Mead")
        assert 2 * (fit.loglik + best.fun) == approx(stats.chi2.ppf(0.9, 1), abs=2e-3)


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("u", [0, 1e-3, 0.7, 3])
def test_the_analytic_derivatives_are_those_of_the_likelihood(u, family):
    fit = ru.fit_frailty(draw_batches(1, 4, period=15, late=True) + draw_batches(3, 6, seed=1), family=family)
    surface, x = fit.maximum.surface, np.append(fit.maximum.x[:2] + 0.1, u)
    _, gradient, hessian = surface.derivatives(x)
    _, expected_gradient, expected_hessian = differences(surface.values, x, np.eye(3), np.full(3, 5e-4))
    assert gradient == approx(expected_gradient, abs=1e-5)
    assert hessian == approx(expected_hessian, abs=1e-3)


@pytest.mark.parametrize("variance", [0, 1e-9, 5e-4, 1e-3, 0.8])
@pytest.mark.parametrize("family", FAMILIES)
def test_the_mean_is_the_area_under_the_reliability(variance, family):
    fit = ru.fit_frailty(draw_batches(1, 2), {"beta": 2, "eta": 100, "variance": variance}, family)
    assert fit.mean == approx(integrate.quad(fit.reliability, 0, inf)[0], rel=1e-7)


def test_batches_that_are_alike_give_the_plain_fit_and_a_slightly_wider_bound():
    batch = ru.LifeData.from_times([30, 55], [60] * 20)
    fit = ru.fit_frailty({f"lot {i}": batch for i in range(10)})
    assert fit.params == {**fit.independent.params, "variance": 0} and fit.p_value == 1
    assert fit.interval("B1", method="lr") == approx(fit.independent.interval("B1", method="lr"), rel=1e-5)
    assert fit.interval("variance")[0] == 0 < fit.interval("variance")[1] < inf
    bound, plain = (each.interval("B1", method="calibrated", side="lower")[0] for each in (fit, fit.independent))
    assert 0.9 * plain < bound < plain
    assert fit.group_reliability(40, 20, 18) == approx(stats.binom.sf(17, 20, fit.reliability(40)), rel=1e-5)


def test_the_bound_has_no_cliff_where_the_variance_leaves_zero():
    variances, bounds = [], []
    for stretch in np.linspace(1.12, 1.24, 9):
        ages = np.array([20, 30, 40, 45, 50, 55, 58.0])
        batches = [ru.LifeData.from_times(ages * s, [60 * s] * 30) for s in (1 / stretch, stretch) * 4]
        fit = ru.fit_frailty(batches)
        variances.append(fit.params["variance"])
        bounds.append(fit.interval("B10", method="calibrated", side="lower")[0])
    assert variances[0] == 0 < variances[-1]
    assert abs(np.diff(np.log(bounds))).max() < 0.02


def test_a_held_shape_is_kept_and_narrows_the_calibrated_bound():
    batches = draw_batches(1)
    free, held = ru.fit_frailty(batches), ru.fit_frailty(batches, {"beta": 2})
    assert held.params["beta"] == held.independent.params["beta"] == 2
    widths = [np.ptp(np.log(fit.interval("B0.1", method="calibrated"))) for fit in (held, free)]
    assert widths[0] < widths[1]


def test_a_mean_that_may_be_infinite_has_no_upper_bound_and_one_that_is_has_no_interval():
    assert ru.fit_frailty(draw_batches(1.2, 8, seed=2)).interval("mean")[1] == inf
    with pytest.raises(ru.NoEstimateError, match="infinite"):
        ru.fit_frailty(ru.course.disks("unchamfered")).interval("mean")


def test_the_chance_for_a_whole_batch_is_averaged_over_the_sizes():
    fit = ru.fit_frailty(draw_batches(1, 4, units=10) + draw_batches(1, 4, units=50, seed=1))
    beta, eta, variance = fit.params.values()
    chances = (1 + variance * np.array([10, 50]) * (25 / eta) ** beta) ** (-1 / variance)
    assert fit.batch_reliability(25) == approx(chances.mean())
    assert fit.batch_reliability([25], units=50) == approx(chances[1:])


def test_the_quick_test_is_the_full_one_with_the_shape_held():
    fit = ru.fit_frailty(draw_batches(0.3, late=True), {"beta": 2})
    assert fit.p_value < 0.5
    assert bunching_p_value(fit.independent, fit.batch_of_row) == approx(fit.p_value, rel=1e-2)


def test_the_quick_test_finds_inspected_batches_and_not_shuffled_ones():
    fit = ru.fit_frailty(draw_batches(1, 20, period=15))
    shuffled = np.random.default_rng(0).permutation(fit.batch_of_row)
    assert bunching_p_value(fit.independent, fit.batch_of_row) < 1e-4
    assert bunching_p_value(fit.independent, shuffled) > 0.05


def test_a_fit_can_be_pickled_and_sampled():
    fit = pickle.loads(pickle.dumps(ru.fit_frailty(draw_batches(1))))
    assert stats.kstest(fit.sample(2000), lambda t: 1 - fit.reliability(t)).pvalue > 0.01
    assert ru.draw_sample(fit, ru.TimeCensoring(50), units=30).units == 30


@pytest.mark.parametrize("groups", [3, [[1, 2], [3, 4]], ru.LifeData([1], [1]), [ru.LifeData([1], [1])], "ab"])
@pytest.mark.parametrize("method", [ru.fit_frailty, ru.independence_test])
def test_anything_but_several_batches_is_refused(method, groups):
    with pytest.raises(ru.DataError):
        method(groups)


def test_where_a_flat_line_is_plausible_the_bounds_on_reliability_still_fall_with_age():
    disks = ru.course.disks("unchamfered")
    fit = ru.fit_frailty(disks)
    lows = [fit.interval(f"R({age})", method="lr")[0] for age in (100, 721, 1500, 3000)]
    assert np.diff(lows).max() < 1e-6 and lows[-1] > 0.9
    assert fit.interval("beta", method="calibrated")[0] == 0

    # On a flat line age plays no part, and each disk's count is binomial given its factor.
    def flat_loss(log_variance):
        variance = np.exp(log_variance)
        factors = stats.gamma.ppf((np.arange(4000) + 0.5) / 4000, 1 / variance, scale=variance)
        hazards = hazard_for(lows[0], variance) * factors
        cracks = np.array([[disk.failures] for disk in disks])
        return -np.log(np.mean((-np.expm1(-hazards)) ** cracks * np.exp(-hazards * (78 - cracks)), axis=1)).sum()

    best = optimize.minimize_scalar(flat_loss, bounds=(-1, 2))
    assert 2 * (fit.loglik + best.fun) == approx(stats.chi2.ppf(0.9, 1), abs=0.02)


@pytest.mark.parametrize("variance", [0.001, 1.5, 30])
def test_the_frailty_likelihood_is_the_alternating_sum_in_high_precision(unchamfered, variance):
    fit = ru.fit_frailty(unchamfered, fixed={"beta": 1.1, "eta": 6e4, "variance": variance})
    with mpmath.workdps(60):
        exact, v = 0, mpmath.mpf(variance)
        for disk in unchamfered:
            k, hazard = disk.failures, (mpmath.mpf(disk.lower[-1]) / 60000) ** 1.1
            terms = (
                (-1) ** j * mpmath.binomial(k, j) * (1 + v * (78 - k + j) * hazard) ** (-1 / v) for j in range(k + 1)
            )
            exact += mpmath.log(sum(terms))
    assert fit.loglik == approx(float(exact), abs=1e-5)


@pytest.mark.parametrize("family", FAMILIES)
def test_the_frailty_likelihood_for_every_kind_of_row_is_the_integral(family):
    groups = [oracle.mixed_sample(seed, units=5) for seed in range(3)]
    fit = ru.fit_frailty(groups, {"beta": 1.5, "eta": 90, "variance": 0.5}, family)

    @np.errstate(all="ignore")
    def given_factor(factor, group):
        return np.nan_to_num(np.exp(oracle.loglik("weibull", group, 1.5, 90 * factor ** (-1 / 1.5))))

    chances = [average(lambda factor, group=group: given_factor(factor, group), family, 0.5) for group in groups]
    assert fit.loglik == approx(np.log(chances).sum())


def test_the_unchamfered_disks_differ_as_an_independent_computation_found(unchamfered):
    fit, test = ru.fit_frailty(unchamfered), ru.independence_test(unchamfered, samples=99)
    assert (fit.params["beta"], fit.params["variance"]) == approx((1.04, 1.59), abs=0.005)
    assert fit.group_reliability(3000, 78, 78) == approx(0.365, abs=5e-4)
    assert fit.group_reliability(3000, 2, 1) == approx(2 * fit.reliability(3000) - fit.group_reliability(3000, 2, 2))
    assert fit.reliability(fit.b_life(3)) == approx(0.97)
    assert (test.statistic, test.degrees_of_freedom) == approx((81.0, 16), abs=0.05)
    assert test.p_value == 1 / (1 + test.simulated.size)
    for end in fit.interval("variance", method="lr"):
        assert 2 * (fit.loglik - ru.fit_frailty(unchamfered, {"variance": end}).loglik) == approx(2.7055, abs=1e-3)


def test_groups_that_are_alike_raise_no_alarm():
    alike = disks([1, 2, 3, 4, 5, 6], [10, 20, 30, 40, 50, 60])
    assert ru.independence_test(alike, samples=99).p_value > 0.9
    assert ru.fit_frailty(alike).params["variance"] == 0


def test_a_bound_that_eta_overflows_before_reaching_is_the_edge_of_the_range():
    disks = ru.course.disks("unchamfered")
    shared, flat = ru.fit_frailty(disks), ru.fit_frailty(disks, fixed={"beta": 0.01})
    # An almost flat line is plausible at 90%, and its B1 life is as good as zero.
    assert 2 * (shared.loglik - flat.loglik) < stats.chi2.ppf(0.9, 1) and flat.b_life(1) < 1e-30
    assert shared.interval("B1", method="lr")[0] == 0


@pytest.mark.parametrize("family", FAMILIES)
def test_a_units_life_is_the_weibulls_averaged_over_the_factor(family):
    fit = ru.fit_frailty(draw_batches(1, 2), {"beta": 2, "eta": 100, "variance": 1.5}, family)
    assert fit.reliability(50) == approx(average(lambda z: np.exp(-z / 4), family, 1.5))
    assert fit.density(50) == approx(average(lambda z: z / 100 * np.exp(-z / 4), family, 1.5))
    assert fit.reliability(fit.b_life([0.001, 50, 99])) == approx([0.99999, 0.5, 0.01], rel=1e-9)
    enough = average(lambda z: stats.binom.sf(7, 10, np.exp(-z / 4)), family, 1.5)
    assert fit.group_reliability(50, 10, 8) == approx(enough)
    assert list(fit.reliability([0, inf])) == [1, 0]


@pytest.mark.parametrize(
    ("family", "loglik", "life", "bound"),
    [("gamma", -142.85, 2521, 1745), ("lognormal", -140.74, 2891, 1472), ("inverse_gaussian", -140.76, 2711, 1005)],
)
def test_the_blades_are_fitted_as_separate_programs_found(blades, family, loglik, life, bound):
    fit = ru.fit_frailty(blades, family=family)
    assert (fit.loglik, fit.b_life(1)) == (approx(loglik, abs=0.006), approx(life, abs=1))
    assert fit.interval("B1", 0.95, "lr", "lower")[0] == approx(bound, abs=2)
    assert list(fit.families) == [family]


def test_with_no_family_named_the_estimates_are_the_gammas_and_the_bounds_the_widest(blades):
    fit = ru.fit_frailty(blades)
    assert fit.params == ru.fit_frailty(blades, family="gamma").params
    assert list(fit.families) == ["lognormal", "inverse_gaussian", "gamma"]
    lows, highs = zip(*(ru.fit_frailty(blades, family=name).interval("B1") for name in FAMILIES), strict=True)
    assert fit.interval("B1") == approx((min(lows), max(highs)), rel=1e-4)
    assert min(lows) < 0.7 * lows[0]


def loglik_at_the_limit(batches, beta, b1):
    """Inverse Gaussian factors of endless variance let a total hazard s be survived with chance exp(−√s)."""
    total = 0
    for batch in batches:
        cracks = int(batch.failures)
        start, end = (mpmath.log(0.99) ** 2 * (age / b1) ** beta for age in (batch.lower[0], batch.lower[-1]))
        with mpmath.workdps(60):
            hazards = [(78 - cracks + j) * end + (cracks - j) * start for j in range(cracks + 1)]
            terms = [(-1) ** j * mpmath.binomial(cracks, j) * mpmath.exp(-(s**0.5)) for j, s in enumerate(hazards)]
            total += float(mpmath.log(sum(terms)))
    return total


def test_the_default_bound_allows_for_the_inverse_gaussians_limit_where_the_data_do(blades):
    def profile(b1):
        return -optimize.minimize_scalar(lambda beta: -loglik_at_the_limit(blades, beta, b1), bounds=(1, 4)).fun

    fit = ru.fit_frailty(blades)
    best = profile(1510)
    assert best > max(profile(1400), profile(1600), -140.74 - 2)
    bound, _ = fit.interval("B1", side="lower")
    # The plain cut-off is 1.28, and so few cracked disks call for somewhat more.
    assert 1.4 < np.sqrt(2 * (best - profile(bound))) < 1.7


def test_a_ratio_is_no_surer_than_its_numerators_own_bound(unchamfered):
    comparison = ru.compare_groups({"old": unchamfered, "new": ru.course.disks("blended")})
    _, least_gain, _ = comparison.ratio("B1", "new", "old", level=0.8)
    least_new, _ = comparison.fits["new"].interval("B1", level=0.8)
    assert least_gain < 1.02 * least_new / min(fit.b_life(1) for fit in comparison.fits["old"].families.values())


def test_a_ratio_to_a_known_life_has_the_numerators_own_bounds(blades):
    fit = ru.fit_frailty(blades)
    known = ru.fit(ru.LifeData([0, 1, 2], [1, 2, inf], [10**9] * 3))
    _, *bounds = ratio_of("B1", fit, known, 0.8, seed=0)
    assert np.multiply(bounds, known.b_life(1)) == approx(fit.interval("B1", 0.8), rel=0.002)


def test_a_family_that_the_data_exclude_is_left_out():
    assert "inverse_gaussian" not in ru.fit_frailty(draw_batches(4, count=60, units=3000, period=20)).families
    with pytest.raises(ru.DataError, match="lognormal"):
        ru.fit_frailty(draw_batches(1, 2), family="normal")


def test_the_order_of_rows_and_batches_changes_nothing():
    batches = draw_batches(1, 6, units=15, late=True)
    backwards = [batch.select(np.arange(len(batch))[::-1]) for batch in reversed(batches)]
    first, second = ru.fit_frailty(batches), ru.fit_frailty(backwards)
    assert (first.params, first.interval("B1")) == (second.params, second.interval("B1"))
    assert ru.forecast_failures(first, 20).expected == approx(ru.forecast_failures(second, 20).expected, rel=1e-9)


@pytest.mark.parametrize("family", FAMILIES)
def test_a_forecast_weighs_each_batchs_factor_by_its_own_history(family):
    batches = [ru.LifeData.from_times([20, 30, 35, 38], [40] * 16), ru.LifeData(40, inf, 50)]
    fit = ru.fit_frailty(batches, {"beta": 2, "variance": 1.5}, family)
    eta = fit.params["eta"]
    expected = 0
    for batch in batches:
        survived = batch.count @ (batch.lower / eta) ** 2

        def chance(extra, batch=batch, survived=survived):
            return average(lambda z: z**batch.failures * np.exp(-z * (survived + extra)), family, 1.5)

        expected += batch.survivors * (1 - chance((60**2 - 40**2) / eta**2) / chance(0))
    assert ru.forecast_failures(fit, 20).expected == approx(expected, rel=0.01)


def test_alike_suppliers_whose_lots_differ_are_not_found_to_differ():
    rows = pd.read_csv(ROOT / "tests" / "statistics" / "batches" / "groups_alike_batches.csv")
    rows["upper"] = rows.hours.astype(float).where(rows.state == "failed", inf)
    lots = {}
    for supplier, own in rows.groupby("supplier"):
        lots[supplier] = [ru.LifeData(lot.hours, lot.upper) for _, lot in own.groupby("lot")]
    test = ru.compare_groups(lots)
    assert ru.compare_groups(test.groups).p_value < 0.001 and test.p_value > 0.05
    estimate, low, high = test.ratio("B10", "A", "B")
    assert estimate == approx(ru.fit_frailty(lots["A"]).b_life(10) / ru.fit_frailty(lots["B"]).b_life(10))
    assert low < estimate < 1 < high


def test_groups_of_batches_that_do_differ_are_found_even_if_one_has_no_estimate():
    old = draw_batches(0.3, 8)
    new = [ru.LifeData(4 * batch.lower, 4 * batch.upper) for batch in draw_batches(0.3, 8, seed=1)]
    test = ru.compare_groups({"old": old, "new": new})
    assert test.p_value < 0.01 and 1 < test.ratio("B10", "new", "old")[1] < 4
    spared = ru.compare_groups({"old": old, "new": [ru.LifeData(60, inf, 40)] * 8, "one": old[:1]})
    assert spared.p_value < 0.01 and list(spared.refused) == ["new", "one"]


@pytest.mark.parametrize("other", [ru.LifeData(60, inf, 40), [], [[1, 2]]])
def test_groups_of_batches_are_compared_only_with_groups_of_batches(other):
    with pytest.raises(ru.DataError):
        ru.compare_groups({"old": draw_batches(1, 3), "new": other})


@pytest.mark.parametrize("fixed", [{"variance": 0}, {"variance": 0.5}, {"eta": 100}, {"beta": 2, "variance": 0.5}])
def test_with_anything_held_the_default_lower_bound_lies_below_the_plain_one(fixed):
    fit = ru.fit_frailty(draw_batches(1, 6), fixed)
    assert 0 < fit.interval("B1")[0] < fit.interval("B1", method="lr")[0] < fit.b_life(1)
