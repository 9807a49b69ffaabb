"""Several failure modes: the fit beside a peer's, and the posterior against the time that a user should wait."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import surpyval
from fits import for_surpyval
from harness import Result, duration, seconds, within

import reliab_utils as ru

TABLE_1 = ru.Life("mixture", weight=0.5, beta_a=0.7, eta_a=800, beta_b=3.7, eta_b=1500)  # Powell's
CUTOFF = ru.TimeCensoring(1800)


def two_mode_fit(data: ru.LifeData) -> Result:
    """Both answers are scored by one likelihood, so that a difference in constants can't decide the matter."""
    failures = data.lower[data.upper < np.inf]
    survivors = data.lower[data.upper == np.inf]
    columns = for_surpyval(failures, survivors)

    def ours() -> ru.Life:
        return ru.fit(ru.LifeData.from_times(failures, survivors), "mixture")

    def theirs() -> ru.Life:
        model = surpyval.MixtureModel(dist=surpyval.Weibull, m=2)
        model.fit(**columns)
        (eta_a, beta_a), (eta_b, beta_b) = model.params
        return ru.Life("mixture", weight=model.w[0], beta_a=beta_a, eta_a=eta_a, beta_b=beta_b, eta_b=eta_b)

    lead = ours().log_likelihood(data) - theirs().log_likelihood(data)
    mine, other = np.min([(seconds(ours, repeats=1), seconds(theirs, repeats=1)) for _ in range(3)], axis=0)
    return Result(
        "two-mode fit, 10,000 units",
        f"{duration(mine)} against {duration(other)}: {other / mine:.1f} times; log-likelihood higher by {lead:.1e}",
        "3 times surpyval, log-likelihood as high",
        bool(other >= 3 * mine and lead > -1e-8),
    )


def posterior(data: ru.LifeData) -> Result:
    runs = []
    time = seconds(lambda: runs.append(ru.sample_mixture(data)), repeats=2)
    r_hat = max(runs[0].r_hat.values())
    draws = min(runs[0].effective_draws.values())
    return Result(
        "two-mode posterior, 10,000 units",
        f"{duration(time)}; R-hat {r_hat:.4f}, {draws:,.0f} effective draws",
        "under 15 s; R-hat under 1.01, 400 effective draws",
        time < 15 and r_hat < 1.01 and draws >= 400,
    )


def jobs() -> Iterator[Result]:
    large = ru.draw_sample(TABLE_1, CUTOFF, units=10_000)
    yield two_mode_fit(large)
    yield posterior(large)
    lives = TABLE_1, ru.Life("weibull", beta=0.7, eta=800), ru.Life("weibull", beta=3.7, eta=1500)
    times = [seconds(partial(ru.count_modes, ru.draw_sample(life, CUTOFF, units=100)), repeats=2) for life in lives]
    yield within("count_modes, 100 units, up to three modes (slowest of 3)", max(times), 5)
