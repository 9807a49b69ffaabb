"""How often bounds and tests go wrong on units that come in batches: `python benchmarks/batch_rates.py`.

Prints Markdown tables, from simulated samples with beta 2 and ages rounded up to whole hours. A lower bound that is
above the true life would pass a requirement that is just missed. The exit status is 1 if the default one-sided 90%
bound does that in over 13% of a design's samples, by more than two standard errors, or if 40 batches take over 5 s.
"""

import argparse
import sys
import time
from typing import NamedTuple

import numpy as np
from scipy import optimize, stats

import reliab_utils as ru
from reliab_utils.report import attempt

BETA = 2
ETA = 20_000
MOST_MISSES = 0.13
MOST_SECONDS = 5
GOAL = 0.5  # of the true life: a requirement that a good design should pass
FAMILIES = ("gamma", "lognormal", "inverse_gaussian")


class Design(NamedTuple):
    name: str
    sizes: list[int]
    variance: float  # of the factors
    ages: tuple[float, float]  # each batch is watched up to an age drawn between these
    inspections: int = 0  # evenly spaced; 0 for exact times
    holds_shape: bool = False


DESIGNS = [
    Design("18 of 78, each opened once", [78] * 18, 1, (1000, 6000), inspections=1),
    Design("18 of 78, exact times", [78] * 18, 2.5, (1000, 6000)),
    Design("8 of 78, exact times", [78] * 8, 1, (1000, 6000)),
    Design("8 of 78, exact times, alike", [78] * 8, 0, (1000, 6000)),
    Design("8 of 78, exact times, shape held", [78] * 8, 1, (1000, 6000), holds_shape=True),
    Design("8 of 500, inspected 4 times", [500] * 8, 1, (3000, 6000), inspections=4),
    Design("10 of 20 to 1,000, exact times", [20, 30, 50, 80, 100, 150, 200, 300, 500, 1000], 0.5, (2000, 6000)),
    Design("8 of 10, nearly all failed", [10] * 8, 0.5, (60_000, 80_000)),
    Design("4 of 200, exact times", [200] * 4, 1, (3000, 6000)),
    Design("68 of 78, opened twice, far apart", [78] * 68, 30, (500, 4000), inspections=2),
    Design("20 of 100, exact times, far apart", [100] * 20, 8, (3000, 6000)),
    Design("40 of 30, inspected 4 times", [30] * 40, 1, (3000, 9000), inspections=4),
    Design("68 of 78, opened twice, a few dreadful", [78] * 68, 10_000, (7000, 60_000), inspections=2),
]


def factors_of(family: str, variance: float) -> stats.rv_continuous:
    if family == "gamma":
        return stats.gamma(1 / variance, scale=variance)
    if family == "lognormal":
        return stats.lognorm(np.sqrt(np.log1p(variance)), scale=(1 + variance) ** -0.5)
    return stats.invgauss(variance, scale=1 / variance)


def draw_batches(design: Design, family: str, rng: np.random.Generator) -> list[ru.LifeData]:
    count = len(design.sizes)
    factors = factors_of(family, design.variance).rvs(count, rng) if design.variance else np.ones(count)
    return [draw_batch(design, size, factor, rng) for size, factor in zip(design.sizes, factors, strict=True)]


def draw_batch(design: Design, size: int, factor: float, rng: np.random.Generator) -> ru.LifeData:
    lives = ETA * (rng.exponential(size=size) / factor) ** (1 / BETA)
    end = np.ceil(rng.uniform(*design.ages))
    failed = lives[lives < end]
    if design.inspections:
        period = end / design.inspections
        lower = np.floor(failed / period) * period
        upper = lower + period
    else:
        lower = upper = np.ceil(failed)
    count = np.append(np.ones(failed.size), size - failed.size)
    present = count > 0
    return ru.LifeData(np.append(lower, end)[present], np.append(upper, np.inf)[present], count[present])


def true_b_life(design: Design, family: str, percent: float) -> float:
    factors = np.ones(1)
    if design.variance:
        factors = factors_of(family, design.variance).rvs(4_000_000, np.random.default_rng(0))
    hazard = optimize.brentq(lambda hazard: -np.expm1(-hazard * factors).mean() - percent / 100, 0, 1e6)
    return ETA * hazard ** (1 / BETA)


def trial(design: Design, family: str, what: str, truth: float, rng: np.random.Generator) -> list[float] | None:
    """What each column counts, for one sample; None if it has no estimate."""
    fit, _ = attempt(ru.fit_frailty, draw_batches(design, family, rng), {"beta": BETA} if design.holds_shape else None)
    bounds, _ = attempt(fit.interval, what, side="lower") if fit else (None, "")
    if fit is None or bounds is None:
        return None
    independent, _ = fit.independent.interval(what, method="lr", side="lower")
    return [independent > truth, bounds[0] > truth, bounds[0] > GOAL * truth, fit.p_value < 0.05, fit.data.failures]


def bound_rates(options: argparse.Namespace) -> bool:
    print("| batches | factors | variance | failures | bounded | as independent | default | passes | p < 0.05 |")
    print("| --- " * 9 + "|")
    met = True
    for position in options.designs:
        design = DESIGNS[position]
        for family in options.families if design.variance else FAMILIES[:1]:
            rng = np.random.default_rng([1985, position, FAMILIES.index(family)])
            truth = true_b_life(design, family, options.percent)
            trials = [trial(design, family, f"B{options.percent:g}", truth, rng) for _ in range(options.samples)]
            bounded = [each for each in trials if each is not None]
            *rates, failures = np.mean(bounded, axis=0)
            cells = [design.name, family, f"{design.variance:g}", f"{failures:.0f}", str(len(bounded))]
            cells += [f"{100 * rate:.1f}" for rate in rates]
            print(f"| {' | '.join(cells)} |", flush=True)
            met &= rates[1] <= MOST_MISSES + 2 * np.sqrt(MOST_MISSES * (1 - MOST_MISSES) / len(bounded))
    return met


def group_rates(options: argparse.Namespace) -> None:
    """How often two groups of batches are found to differ: when alike, when they share the batches, and when not."""
    print("\n| batches in each group | factors | alike | alike, sharing batches | one lasts twice as long |")
    print("| --- " * 5 + "|")
    for count in (2, 3, 6, 12):
        design = Design("", [30] * count, 0.7, (8000, 12_000))
        for family in options.families:
            rng = np.random.default_rng([1986, count, FAMILIES.index(family)])
            p_values = []
            for _ in range(options.samples):
                first, second = (draw_batches(design, family, rng) for _ in range(2))
                factors = factors_of(family, design.variance).rvs(count, rng)
                sharing = [[draw_batch(design, 30, factor, rng) for factor in factors] for _ in range(2)]
                better = [draw_batch(design, 30, factor / 2**BETA, rng) for factor in factors]
                p_values.append([p_value_of(*pair) for pair in ((first, second), sharing, (first, better))])
            rates = [f"{100 * rate:.1f}" for rate in np.mean(np.less(p_values, 0.05), axis=0)]
            print(f"| {count} of 30 | {family} | {' | '.join(rates)} |", flush=True)


def p_value_of(first: list[ru.LifeData], second: list[ru.LifeData]) -> float:
    p_value, _ = attempt(lambda: ru.compare_groups({"first": first, "second": second}).p_value)
    return 1.0 if p_value is None else p_value


def seconds_for_40_batches() -> float:
    design = next(each for each in DESIGNS if len(each.sizes) == 40)
    batches = draw_batches(design, "gamma", np.random.default_rng(0))
    start = time.process_time()
    fit = ru.fit_frailty(batches)
    for what in ("beta", "eta", "variance", "B1", "B10", "B50", "R(3000)", "mean"):
        attempt(fit.interval, what)
    return time.process_time() - start


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--samples", type=int, default=300, help="drawn for each design")
    parser.add_argument("--percent", type=float, default=1, help="the B-life that is bounded")
    parser.add_argument("--designs", type=int, nargs="*", default=range(len(DESIGNS)), help="their positions, from 0")
    parser.add_argument("--families", nargs="*", choices=FAMILIES, default=FAMILIES, help="of the true factors")
    parser.add_argument("--groups", action="store_true", help="measure the comparison of groups instead")
    options = parser.parse_args()
    if options.groups:
        group_rates(options)
        return 0
    met = bound_rates(options)
    seconds = seconds_for_40_batches()
    print(f"\nA fit to 40 batches with 8 default intervals: {seconds:.1f} s")
    return 0 if met and seconds < MOST_SECONDS else 1


if __name__ == "__main__":
    sys.exit(main())
