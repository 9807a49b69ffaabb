"""The posterior and the number of modes, against brute-force integration and by simulation-based calibration."""

from itertools import islice

import mode_oracle as oracle
import numpy as np
import pytest
from pytest import approx
from scipy import special, stats

import reliab_utils as ru
from reliab_utils._statistics.modes import importance, problem
from reliab_utils._statistics.modes.chains import diagnose, walk

PRIOR = ru.ModePrior(beta=(0.5, 8), eta=(100, 5000))
SMALL = {
    "exact": ru.LifeData.from_times([40, 110, 150, 1300, 1450, 1500, 1620], [900, 1800]),
    "every kind": ru.LifeData(
        [0, 60, 100, 1200, 1500, 700, 1800],
        [90, 60, 300, 1400, 1500, np.inf, np.inf],
        [2, 1, 1, 3, 2, 1, 2],
        [0, 0, 50, 400, 0, 200, 0],
    ),
}


@pytest.fixture(scope="module")
def posterior():
    return ru.sample_mixture(SMALL["every kind"], prior=PRIOR)


@pytest.fixture(scope="module")
def brute():
    return oracle.brute_force(SMALL["every kind"], PRIOR, 2, 200_000)


@pytest.mark.parametrize("case, prior", [("exact", None), ("every kind", PRIOR)])
def test_the_marginal_likelihoods_are_those_of_brute_force(case, prior):
    counted = ru.count_modes(SMALL[case], prior=prior, draws=6000)
    logs, errors = np.array([oracle.brute_force(SMALL[case], counted.prior, k, 250_000)[2:] for k in (1, 2, 3)]).T
    errors = np.hypot(errors, list(counted.log_evidence_error.values()))
    assert counted.converged and errors.max() < 0.1
    assert (abs(list(counted.log_evidence.values()) - logs) < 3.5 * errors).all()
    assert list(counted.probability.values()) == approx(special.softmax(logs), abs=0.04)


@pytest.mark.parametrize("case", SMALL)
def test_several_weighs_the_mixture_against_scipys_lognormal_and_gamma(case):
    data, counted = SMALL[case], ru.count_modes(SMALL[case], 2, prior=PRIOR)
    beta, eta = (values[0, :, None] for values in oracle.prior_draws(PRIOR, 1, 20_000, np.random.default_rng(0))[1:])
    shape = beta * (1 + beta) / 2
    rivals = stats.lognorm(np.pi / 6**0.5 / beta, scale=eta), stats.gamma(shape, scale=eta / shape)
    logs = [special.logsumexp(oracle.loglik(data, life.pdf, life.sf)) - np.log(beta.size) for life in rivals]
    logs += [oracle.brute_force(data, PRIOR, modes, 100_000)[2] for modes in (1, 2)]
    assert counted.several == approx(special.softmax(logs)[-1], abs=0.025)


@pytest.mark.parametrize("life", [ru.Life("lognormal", mu=0, sigma=1), ru.Life("gamma", shape=5, scale=1)])
def test_one_population_of_another_family_looks_like_two_weibulls_but_not_like_several(life):
    counted = ru.count_modes(ru.LifeData.from_times(life.b_life(np.arange(0.05, 100, 0.1))), 2, draws=2000)
    assert counted.converged and counted.probability[1] < 0.01 and counted.several < 0.1


@pytest.mark.parametrize("modes", [1, 2, 3])
def test_the_likelihood_of_many_points_is_the_plain_one(modes):
    data = oracle.observed(oracle.TABLE_1, 60, modes, 1800)
    weight, beta, eta = oracle.prior_draws(
        ru.ModePrior(beta=(0.5, 2), eta=(1000, 5000)), modes, 50, np.random.default_rng(0)
    )
    plain = oracle.loglik(data, *oracle.mixture(weight[..., None], beta[..., None], eta[..., None]))
    assert problem.MixtureLikelihood(data)(np.log(weight), beta, np.log(eta)) == approx(plain, rel=1e-9)


def on_a_grid(data, prior, betas, etas):
    """One mode's log marginal likelihood, where all of it lies between these betas and these etas."""
    betas, etas = np.geomspace(*betas, 40), np.geomspace(*etas, 40)
    heights = [oracle.loglik(data, *oracle.mixture([1], [beta], [etas[:, None]])) for beta in betas]
    cell = np.log(betas[1] / betas[0]) * np.log(etas[1] / etas[0])
    return special.logsumexp(heights) + np.log(cell / np.diff(np.log([prior.beta, prior.eta])).prod())


def test_the_shortened_copy_of_long_data_leaves_the_marginal_likelihood_as_on_a_grid():
    data = ru.draw_sample(ru.Life("weibull", beta=2, eta=1000), ru.UniformCensoring(3000), units=1500)
    counted = ru.count_modes(data, 2, prior=PRIOR, draws=4000)
    assert counted.log_evidence[1] == approx(on_a_grid(data, PRIOR, (1.6, 2.5), (880, 1130)), abs=0.04)


def test_two_modes_of_one_shape_count_under_both_namings():
    """Groups that are far apart leave no doubt about any unit's mode, so the integral is a product."""
    etas = 300, 3000
    groups = [ru.LifeData.from_times(ru.Life("weibull", beta=8, eta=eta).b_life(np.arange(2, 100, 4))) for eta in etas]
    runs = [ru.count_modes(groups[0] + groups[1], 2, seed, draws=1000) for seed in range(8)]
    parts = [on_a_grid(g, runs[0].prior, (3, 18), (0.8 * eta, 1.2 * eta)) for g, eta in zip(groups, etas, strict=True)]
    expected = np.log(2) + special.betaln(25.5, 25.5) - special.betaln(0.5, 0.5) + sum(parts)
    assert [run.log_evidence[2] for run in runs] == approx([expected] * 8, abs=0.25)


def test_a_mode_that_lies_beyond_the_data_counts_in_full():
    """It makes a plain that is lower than the peak but far wider. Brute force draws the other mode from a small box."""
    edges, rng, count = np.append(np.linspace(0, 1, 11), np.inf), np.random.default_rng(0), 150_000
    life = ru.Life("limited", fraction=0.55, beta=1.7, eta=0.6)
    data = ru.LifeData(edges[:-1], edges[1:], np.round(-2000 * np.diff([*life.reliability(edges[:-1]), 0])))
    prior, box = ru.ModePrior(eta=(0.01, 100)), np.log([[1.3, 0.4], [2.3, 1.0]])
    _, (beta,), (eta,) = oracle.prior_draws(prior, 1, count, rng)
    weight, (near_beta, near_eta) = rng.uniform(0.3, 0.9, count), np.exp(rng.uniform(*box, (count, 2))).T
    modes = np.array([[weight, 1 - weight], [near_beta, beta], [near_eta, eta]])[..., None]
    heights = oracle.loglik(data, *oracle.mixture(*modes)) + stats.beta.logpdf(weight, 0.5, 0.5)
    volume = 2 * 0.6 * np.diff(box, axis=0).prod() / np.diff(np.log([prior.beta, prior.eta])).prod()
    expected = special.logsumexp(heights) + np.log(volume / count)
    found = [ru.count_modes(data, 2, seed, prior=prior, draws=2000).log_evidence[2] for seed in range(3)]
    assert found == approx([expected] * 3, abs=0.3)


def test_the_stated_error_is_the_scatter_between_seeds():
    runs = [ru.count_modes(SMALL["exact"], 2, seed, draws=1000) for seed in range(25)]
    assert np.std([run.probability[1] for run in runs], ddof=1) == approx(np.mean([r.error[1] for r in runs]), rel=0.5)


@pytest.mark.parametrize("seed", range(2))
def test_table_1_has_two_modes_and_one_weibull_raises_no_alarm(seed):
    stop = ru.TimeCensoring(1800)
    two = ru.draw_sample(oracle.TABLE_1, stop, units=1000, seed=seed)
    one = ru.draw_sample(ru.Life("weibull", beta=1.5, eta=1200), stop, units=100, seed=seed)
    two, one = (ru.count_modes(data, 2, draws=2000) for data in (two, one))
    assert two.probability[1] < 0.1 < one.probability[1] and one.several < 0.9 < two.several


@pytest.mark.parametrize("seed", range(4))
def test_the_unit_of_time_changes_no_probability(seed):
    data = SMALL["every kind"]
    seconds = ru.LifeData(3600 * data.lower, 3600 * data.upper, data.count, 3600 * data.entry)
    first, second = (ru.count_modes(each, 2, seed, draws=4000) for each in (data, seconds))
    assert second.prior.eta == approx(3600 * np.array(first.prior.eta))
    assert second.probability == approx(first.probability, abs=1e-6)


def test_the_draws_have_the_quantiles_of_brute_force(posterior, brute):
    (weights, betas, etas), shares, *_ = brute
    plain = {"weight": weights[0], "beta_a": betas[0], "eta_a": etas[0], "beta_b": betas[1], "eta_b": etas[1]}
    assert posterior.converged and posterior.draws.keys() == plain.keys()
    for name, values in plain.items():
        cuts = np.quantile(posterior.draws[name], [0.05, 0.5, 0.95])
        assert (values < cuts[:, None]) @ shares == approx([0.05, 0.5, 0.95], abs=0.03), name


def test_bands_and_membership_are_those_of_brute_force(posterior, brute):
    (weights, betas, etas), shares, *_ = brute
    reliability = oracle.mixture(weights, betas, etas)[1]
    band, life = posterior.reliability(500, level=0.8), posterior.b_life(10, level=0.8)
    for end, share in (("low", 0.1), ("median", 0.5), ("high", 0.9)):
        assert (reliability(500) < getattr(band, end)) @ shares == approx(share, abs=0.03)
        assert (reliability(getattr(life, end)) < 0.9) @ shares == approx(share, abs=0.03)
    members, kept = posterior.membership(), shares > 1e-12
    for row, chance in ((4, oracle.pdf), (5, oracle.sf), (6, oracle.sf)):  # a failure, a late entrant and a survivor
        a, b = weights[:, kept] * chance(members.lower[row], betas[:, kept], etas[:, kept])
        assert members.mode_a[row] == approx(a / (a + b) @ shares[kept], abs=0.025)


def test_moves_on_a_shortened_copy_of_the_data_still_sample_the_real_posterior(monkeypatch):
    """Here the copy is made wrong on purpose, and the reference is a grid."""
    data = ru.draw_sample(ru.Life("weibull", beta=2, eta=1000), units=200)
    monkeypatch.setattr(problem, "coarse", lambda data, _: ru.LifeData(1.04 * data.lower, 1.04 * data.upper))
    betas, etas = np.geomspace(1.3, 3, 50), np.geomspace(750, 1350, 50)
    heights = [oracle.loglik(data, *oracle.mixture([1], [beta], [etas[:, None]])) for beta in betas]
    draws = ru.sample_mixture(data, 1, prior=PRIOR).draws["eta"]
    assert draws.mean() == approx(special.softmax(heights).sum(0) @ etas, rel=0.005)


def test_one_mode_and_three_have_the_reliability_of_brute_force():
    for modes in (1, 3):
        draws, shares, *_ = oracle.brute_force(SMALL["exact"], PRIOR, modes, 100_000)
        band = ru.sample_mixture(SMALL["exact"], modes, prior=PRIOR).reliability(1000)
        ends = np.array([[band.low], [band.median], [band.high]])
        assert band.converged and (oracle.mixture(*draws)[1](1000) < ends) @ shares == approx(
            [0.05, 0.5, 0.95], abs=0.03
        )


def calibration_p_value(repeats=30):
    """Simulation-based calibration: a truth drawn from the prior must rank uniformly among its posterior's draws.

    Each repeat runs one ensemble. The ranks are of the five parameters and of the likelihood.
    """
    rng, ranks = np.random.default_rng(0), []
    while len(ranks) < repeats:
        truth = oracle.prior_draws(PRIOR, 2, 1, rng)
        mode = rng.choice(2, 20, p=truth[0][:, 0])
        lives, stops = truth[2][mode, 0] * rng.weibull(truth[1][mode, 0]), rng.uniform(0, 1000, 20)
        if (failed := lives < stops).any():  # choosing by the data alone leaves the posterior as it is
            data = ru.LifeData.from_times(lives[failed], stops[~failed])
            with np.errstate(all="ignore"):
                sampler = importance.samplers(problem.Problem(data, PRIOR, 0), 2, 6000, rng)[-1]
                log_weight, beta, log_eta = sampler.target.params(next(islice(walk(sampler), 3, None)))
            weight, beta, eta = map(np.hstack, zip(truth, (np.exp(log_weight), beta, np.exp(log_eta)), strict=True))
            height = oracle.loglik(data, *oracle.mixture(weight[..., None], beta[..., None], eta[..., None]))
            values = np.array([weight[0], *beta, *eta, height])
            ranks.append(((values < values[:, :1]).sum(1) + rng.random(6)) / values.shape[1])
    return 6 * stats.kstest(ranks, "uniform").pvalue.min()  # Bonferroni


def test_the_sampler_is_calibrated():
    assert calibration_p_value() > 0.01


def test_calibration_exposes_a_sampler_that_forgets_the_survivors(monkeypatch):
    whole = problem.MixtureLikelihood
    monkeypatch.setattr(problem, "MixtureLikelihood", lambda data: whole(data.select(~data.is_running)))
    assert calibration_p_value() < 0.01


def test_brute_force_exposes_moves_without_their_hastings_factor(monkeypatch, brute):
    monkeypatch.setattr(importance.Sampler, "log_weights", lambda self, x: self.target.log_density(x))
    broken = ru.sample_mixture(SMALL["every kind"], prior=PRIOR, max_steps=8)
    low, high = np.quantile(broken.draws["weight"], [0.05, 0.95])
    assert ((brute[0][0][0] > low) & (brute[0][0][0] < high)) @ brute[1] < 0.84


def test_ensembles_that_disagree_are_caught():
    chains = np.random.default_rng(0).normal(size=(4, 10, 100))
    assert diagnose(chains) == approx((1, 4000), rel=0.2) and diagnose(chains)[0] < 1.01
    assert diagnose(chains + np.eye(4, 1)[..., None])[0] > 1.05


def test_walkers_that_all_drift_in_time_are_caught():
    chains = np.random.default_rng(0).normal(size=(4, 10, 100))
    assert diagnose(chains + np.linspace(0, 1, 10)[:, None])[0] > 1.02


def test_walkers_that_never_move_count_once_each():
    stuck = np.random.default_rng(0).normal(size=(4, 1, 100)).repeat(10, axis=1)
    assert diagnose(stuck)[1] == approx(400, rel=0.3)


def test_a_run_that_drifts_is_not_called_converged(monkeypatch):
    def drifting(sampler):
        return (x + np.array([0, 0.05 * step]) for step, x in enumerate(walk(sampler)))

    monkeypatch.setattr("reliab_utils._statistics.modes.sampling.walk", drifting)
    assert not ru.sample_mixture(SMALL["exact"], 1, max_steps=24).converged


def test_an_unconverged_run_says_so_wherever_it_is_shown(monkeypatch):
    monkeypatch.setattr("reliab_utils._statistics.modes.sampling.LEAST_EFFECTIVE", 10_000)
    short = ru.sample_mixture(SMALL["exact"], 1, max_steps=4)
    assert not short.converged and not short.summary().converged.any()
    for shown in (short, short.b_life(10), short.reliability([1, 2]), short.membership()):
        assert "NOT CONVERGED" in repr(shown) and "NOT CONVERGED" in shown._repr_html_()


def test_the_seed_decides_the_draws():
    first, again, other = (ru.sample_mixture(SMALL["exact"], 1, seed, max_steps=4).draws["eta"] for seed in (1, 1, 2))
    assert (first == again).all() and (first != other).all()


def test_modes_of_one_shape_are_named_by_eta_on_request():
    life = ru.Life("mixture", weight=0.3, beta_a=4, eta_a=300, beta_b=4, eta_b=2000)
    data = ru.LifeData.from_times(life.b_life(np.arange(1, 100, 2)))
    assert "order_by='eta'" in " ".join(ru.sample_mixture(data, max_steps=4).notes)
    medians = ru.sample_mixture(data, order_by="eta", max_steps=4).summary()["median"]
    assert medians.to_dict() == approx(dict(life.params), rel=0.1)


def test_ties_and_a_binding_limit_are_pointed_out():
    notes = " ".join(ru.count_modes(ru.LifeData.from_times([500] * 10 + [100, 900, 1300]), 2, draws=2000).notes)
    assert "10 failures share one exact time" in notes and "upper limit for beta" in notes


@pytest.mark.parametrize(
    "call, remedy",
    [
        (lambda: ru.count_modes([1, 2, 3]), "Expected LifeData"),
        (lambda: ru.count_modes(SMALL["exact"], 4), "at most 3"),
        (lambda: ru.count_modes(SMALL["exact"], prior={"beta": (1, 2)}), "ModePrior"),
        (lambda: ru.sample_mixture(SMALL["exact"], 0), "1 or more"),
        (lambda: ru.sample_mixture(SMALL["exact"], seed=-1), "seed"),
        (lambda: ru.ModePrior(beta=(3, 1)), "upper limit for beta"),
        (lambda: ru.ModePrior(eta=(0, np.inf)), "lower limit for eta"),
        (lambda: ru.ModePrior(eta=5), "two limits"),
        (lambda: ru.count_modes(ru.LifeData.from_times([0, 1, 2])), "zero_time"),
    ],
)
def test_bad_input_is_refused_with_a_remedy(call, remedy):
    with pytest.raises(ru.DataError, match=remedy):
        call()


@pytest.mark.parametrize("method", [ru.count_modes, ru.sample_mixture])
def test_survivors_alone_give_no_answer(method):
    with pytest.raises(ru.NoEstimateError, match="weibayes"):
        method(ru.LifeData.from_times([], [5, 6]))
