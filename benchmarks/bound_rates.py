"""How often one-sided 90% bounds miss, for the fits that have no calibration: `python benchmarks/bound_rates.py`.

Prints a Markdown table, from simulated samples with ages rounded up to whole hours. Each rate should be 10%.
"""

import argparse
from typing import NamedTuple

import numpy as np

import reliab_utils as ru
from reliab_utils.report import attempt

POWELL = {"beta_a": 0.7, "eta_a": 800, "beta_b": 3.7, "eta_b": 1500}
TWO_MODES = {"beta_a": 0.7, "eta_a": 8000, "beta_b": 3.7, "eta_b": 1500}


class Design(NamedTuple):
    name: str
    model: str  # "causes" fits each cause of a competing life by itself
    life: ru.Life
    units: int
    cutoff: float
    percent: float  # of the B-life that is bounded


DESIGNS = [
    Design("weibull3, beta 1.6", "weibull3", ru.Life("weibull3", beta=1.6, eta=500, t0=1000), 50, 1600, 1),
    Design("weibull3, beta 3.5", "weibull3", ru.Life("weibull3", beta=3.5, eta=500, t0=1000), 100, np.inf, 1),
    Design("mixture", "mixture", ru.Life("mixture", weight=0.5, **POWELL), 100, 1800, 10),
    Design("competing", "competing", ru.Life("competing", **TWO_MODES), 100, 1800, 10),
    Design("two causes", "causes", ru.Life("competing", **TWO_MODES), 30, 1000, 10),
    Design("two causes", "causes", ru.Life("competing", **TWO_MODES), 100, 1400, 10),
]


def as_data(ages: np.ndarray, failed: np.ndarray) -> ru.LifeData:
    return ru.LifeData.from_times(ages[failed], ages[~failed])


def draw_and_fit(design: Design, rng: np.random.Generator) -> tuple[ru.Life, int]:
    """The fit, and the number of failures."""
    if design.model != "causes":
        lives = np.ceil(design.life.sample(design.units, rng))
        data = as_data(np.minimum(lives, design.cutoff), lives <= design.cutoff)
        return ru.fit(data, design.model), data.failures
    params = design.life.params
    lives = {cause: params[f"eta_{cause}"] * rng.weibull(params[f"beta_{cause}"], design.units) for cause in "ab"}
    ends = np.minimum(np.minimum(lives["a"], lives["b"]), design.cutoff)
    causes = {cause: as_data(np.ceil(ends), own == ends) for cause, own in lives.items()}
    return ru.fit_causes(causes), sum(data.failures for data in causes.values())


def trial(design: Design, rng: np.random.Generator) -> tuple[int, bool, bool]:
    fit, failures = draw_and_fit(design, rng)
    low, high = fit.interval(f"B{design.percent:g}", level=0.8)  # each end is a one-sided 90% bound
    truth = design.life.b_life(design.percent)
    return failures, low > truth, high < truth


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--samples", type=int, default=200, help="drawn for each design")
    parser.add_argument("--designs", type=int, nargs="*", default=range(len(DESIGNS)), help="their positions, from 0")
    options = parser.parse_args()
    print("| fit | units | failures | life | bounded | lower bound too high | upper bound too low |")
    print("| --- " * 7 + "|")
    for position in options.designs:
        design = DESIGNS[position]
        rng = np.random.default_rng([2011, position])
        trials = [attempt(trial, design, rng)[0] for _ in range(options.samples)]
        bounded = [each for each in trials if each is not None]
        failures, too_high, too_low = np.mean(bounded, axis=0)
        cells = [design.name, design.units, f"{failures:.0f}", f"B{design.percent:g}", len(bounded)]
        cells += [f"{100 * too_high:.1f}", f"{100 * too_low:.1f}"]
        print(f"| {' | '.join(map(str, cells))} |", flush=True)


if __name__ == "__main__":
    main()
