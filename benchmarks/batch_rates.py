"""How often bounds and tests go wrong on units that come in batches: `python benchmarks/batch_rates.py`.

Prints a Markdown table, from simulated samples with beta 2 and ages rounded up to whole hours. A lower bound that is
above the true life would pass a requirement that is just missed. The exit status is 1 if a calibrated one-sided 90%
bound does that in over 13% of a design's samples, by more than two standard errors, or if 40 batches take over 5 s.
"""

import argparse
import sys
import time
from typing import NamedTuple

import numpy as np

import reliab_utils as ru
from reliab_utils._statistics.batches.bunching import bunching_p_value
from reliab_utils.report import attempt

BETA = 2
ETA = 20_000
MOST_MISSES = 0.13
MOST_SECONDS = 5


class Design(NamedTuple):
    name: str
    sizes: list[int]
    variance: float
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
    Design("40 of 30, inspected 4 times", [30] * 40, 1, (3000, 9000), inspections=4),
]


def draw_batch(design: Design, size: int, rng: np.random.Generator) -> ru.LifeData:
    factor = rng.gamma(1 / design.variance, design.variance) if design.variance else 1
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


def true_b_life(design: Design, percent: float) -> float:
    hazard = -np.log1p(-percent / 100)
    if design.variance:
        hazard = np.expm1(design.variance * hazard) / design.variance
    return ETA * hazard ** (1 / BETA)


def trial(design: Design, percent: float, rng: np.random.Generator) -> list[float] | None:
    """What each column counts, for one sample; None if it has no calibrated bound."""
    batches = [draw_batch(design, size, rng) for size in design.sizes]
    fit, _ = attempt(ru.fit_frailty, batches, {"beta": BETA} if design.holds_shape else None)
    if fit is None or fit.calibration_refusal():
        return None
    what = f"B{percent:g}"
    truth = true_b_life(design, percent)
    independent, _ = fit.independent.interval(what, side="lower")
    calibrated, _ = fit.interval(what, method="calibrated", side="lower")
    quick_p = bunching_p_value(fit.independent, fit.batch_of_row)
    return [independent > truth, calibrated > truth, fit.p_value < 0.05, quick_p < 0.05, fit.data.failures]


def seconds_for_40_batches() -> float:
    design = DESIGNS[-1]
    rng = np.random.default_rng(0)
    batches = [draw_batch(design, size, rng) for size in design.sizes]
    start = time.process_time()
    fit = ru.fit_frailty(batches)
    for what in ("beta", "eta", "variance", "B1", "B10", "B50", "R(3000)", "mean"):
        attempt(fit.interval, what, method="calibrated")
    return time.process_time() - start


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--samples", type=int, default=300, help="drawn for each design")
    parser.add_argument("--percent", type=float, default=1, help="the B-life that is bounded")
    parser.add_argument("--designs", type=int, nargs="*", default=range(len(DESIGNS)), help="their positions, from 0")
    options = parser.parse_args()
    print("| batches | variance | failures | bounded | as independent | calibrated | p < 0.05 | quick p < 0.05 |")
    print("| --- " * 8 + "|")
    met = True
    for position in options.designs:
        design = DESIGNS[position]
        rng = np.random.default_rng([1985, position])
        trials = [trial(design, options.percent, rng) for _ in range(options.samples)]
        bounded = [each for each in trials if each is not None]
        *rates, failures = np.mean(bounded, axis=0)
        cells = [design.name, f"{design.variance:g}", f"{failures:.0f}", str(len(bounded))]
        cells += [f"{100 * rate:.1f}" for rate in rates]
        print(f"| {' | '.join(cells)} |", flush=True)
        error = np.sqrt(MOST_MISSES * (1 - MOST_MISSES) / len(bounded))
        met &= rates[1] <= MOST_MISSES + 2 * error
    seconds = seconds_for_40_batches()
    print(f"\nA fit to 40 batches with 8 calibrated intervals: {seconds:.1f} s")
    return 0 if met and seconds < MOST_SECONDS else 1


if __name__ == "__main__":
    sys.exit(main())
