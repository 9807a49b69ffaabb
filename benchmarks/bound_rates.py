"""How often the default one-sided 90% bounds miss, beyond the plain Weibull: `python benchmarks/bound_rates.py`.

Prints a Markdown table, from simulated samples with ages rounded up to whole hours. A bound should miss in at most 13%
of the samples that have a fit. A design passes if its lower bound reaches the goal, which is a share of its true life.
"""

import argparse
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

import reliab_utils as ru
from reliab_utils.report import attempt

WEIBULL = ru.Life("weibull", beta=2, eta=1000)
POWELL = ru.Life("mixture", weight=0.5, beta_a=0.7, eta_a=800, beta_b=3.7, eta_b=1500)
WEAK_FEW = ru.Life("mixture", weight=0.15, beta_a=2, eta_a=200, beta_b=3, eta_b=1500)
TWO_MODES = ru.Life("competing", beta_a=0.7, eta_a=8000, beta_b=3.7, eta_b=1500)
ALIKE_MODES = ru.Life("competing", beta_a=2, eta_a=1500, beta_b=3, eta_b=1200)
LIMITED = ru.Life("limited", fraction=0.3, beta=1.8, eta=500)


def with_threshold(beta: float) -> ru.Life:
    return ru.Life("weibull3", beta=beta, eta=500, t0=1000)


class Design(NamedTuple):
    life: ru.Life
    units: int
    percent: float  # of the B-life that is bounded
    goal: float  # as a share of that life
    cutoff: float = np.inf
    most_failures: int | None = None  # at which the test stops
    fixed: Mapping[str, float] | None = None
    by_cause: bool = False  # whether the causes of a competing life are known
    inspected_every: float = 0


DESIGNS = {
    "exponential": Design(ru.Life("exponential", eta=1000), 30, 10, 0.4, cutoff=150),
    "weibull, beta held": Design(WEIBULL, 60, 10, 0.7, cutoff=300, fixed={"beta": 2}),
    "weibull, eta held": Design(WEIBULL, 50, 1, 0.5, most_failures=3, fixed={"eta": 1000}),
    "gamma": Design(ru.Life("gamma", shape=3, scale=300), 60, 10, 0.7, cutoff=400),
    "gamma, stopped at a failure": Design(ru.Life("gamma", shape=3, scale=300), 50, 1, 0.3, most_failures=3),
    "extreme value": Design(ru.Life("extreme_value", location=1000, scale=100), 10, 10, 0.8),
    "extreme value, stopped at a failure": Design(
        ru.Life("extreme_value", location=1000, scale=100), 50, 1, 0.5, most_failures=3
    ),
    "weibull3, beta 1.1": Design(with_threshold(1.1), 60, 10, 0.95),
    "weibull3, beta 1.6": Design(with_threshold(1.6), 50, 1, 0.9, cutoff=1600),
    "weibull3, beta 2.5": Design(with_threshold(2.5), 25, 1, 0.8),
    "weibull3, beta 3.5": Design(with_threshold(3.5), 100, 1, 0.9),
    "weibull3, beta 2.2, many units": Design(with_threshold(2.2), 400, 0.1, 0.95),
    "mixture": Design(POWELL, 100, 1, 0.1, cutoff=1800),
    "mixture, few units": Design(POWELL, 30, 10, 0.2, cutoff=1800),
    "mixture, a weak few": Design(WEAK_FEW, 60, 1, 0.2, cutoff=1500),
    "competing": Design(TWO_MODES, 100, 10, 0.4, cutoff=1800),
    "limited": Design(LIMITED, 40, 1, 0.2, cutoff=1000),
    "two causes, few failures": Design(TWO_MODES, 30, 10, 0.3, cutoff=1000, by_cause=True),
    "two causes": Design(TWO_MODES, 100, 10, 0.4, cutoff=1400, by_cause=True),
    "two causes, stopped at a failure": Design(ALIKE_MODES, 50, 1, 0.2, most_failures=5, by_cause=True),
    "two causes, often one with one failure": Design(ALIKE_MODES, 60, 10, 0.7, cutoff=400, by_cause=True),
    "two causes, inspected": Design(TWO_MODES, 100, 10, 0.4, cutoff=1500, by_cause=True, inspected_every=500),
}


def draw_and_fit(design: Design, rng: np.random.Generator) -> ru.Life:
    if design.by_cause:
        params = design.life.params
        by_cause = [params[f"eta_{cause}"] * rng.weibull(params[f"beta_{cause}"], design.units) for cause in "ab"]
        lives = np.min(by_cause, axis=0)
    else:
        lives = np.maximum(design.life.sample(design.units, rng), 1)
    end = np.sort(lives)[design.most_failures - 1] if design.most_failures else design.cutoff
    step = design.inspected_every or 1
    found = step * np.ceil(np.minimum(lives, end) / step)
    last_working = found - design.inspected_every * (lives <= end)

    def with_failures(failed: np.ndarray) -> ru.LifeData:
        return ru.LifeData(last_working, np.where(failed & (lives <= end), found, np.inf))

    if design.by_cause:
        return ru.fit_causes({cause: with_failures(own == lives) for cause, own in zip("ab", by_cause, strict=True)})
    return ru.fit(with_failures(lives <= end), design.life.model, design.fixed)


def outcomes(design: Design, fit: ru.Life, method: str | None) -> list[bool]:
    """Whether the lower bound is too high, the upper is too low, and the design passes. A refusal is no bound."""
    ends, _ = attempt(fit.interval, f"B{design.percent:g}", 0.8, method)  # each end is a one-sided 90% bound
    low, high = ends or (-np.inf, np.inf)
    truth = design.life.b_life(design.percent)
    return [low > truth, high < truth, low >= design.goal * truth]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--samples", type=int, default=200, help="drawn for each design")
    parser.add_argument("designs", nargs="*", default=[""], help="the starts of their names; by default, all")
    parser.add_argument("--plain", action="store_true", help="also give the rates for method='lr', in brackets")
    options = parser.parse_args()
    print("| fit | units | failures | life | fitted | lower too high | upper too low | goal | passes |")
    print("| --- " * 9 + "|")
    for position, (name, design) in enumerate(DESIGNS.items()):
        if not name.startswith(tuple(options.designs)):
            continue
        rng = np.random.default_rng([2011, position])
        fits = [fit for _ in range(options.samples) if (fit := attempt(draw_and_fit, design, rng)[0])]
        rates = [f"{rate:.1%}" for rate in np.mean([outcomes(design, fit, None) for fit in fits], axis=0)]
        if options.plain:
            plain = np.mean([outcomes(design, fit, "lr") for fit in fits], axis=0)
            rates = [f"{rate} ({other:.1%})" for rate, other in zip(rates, plain, strict=True)]
        too_high, too_low, passes = rates
        failures = np.mean([fit.data.failures for fit in fits])
        cells = [name, design.units, f"{failures:.0f}", f"B{design.percent:g}", len(fits), too_high, too_low]
        print(f"| {' | '.join(map(str, [*cells, design.goal, passes]))} |", flush=True)


if __name__ == "__main__":
    main()
