"""How often `count_modes` finds a second population, rightly and wrongly: `python benchmarks/mode_rates.py`.

Each simulated sample is judged twice: by a probability under 0.1 for one Weibull, and by `several` over 0.9. Prints a
Markdown table. The exit status is 1 if, by `several`, a row has over 10% false alarms or under 95% detections.
"""

import argparse
import sys

from joblib import Parallel, delayed

import reliab_utils as ru

EARLY, LATE = ru.Life("weibull", beta=0.7, eta=800), ru.Life("weibull", beta=3.7, eta=1500)  # Powell's Table 1
LOGNORMAL, GAMMA = ru.Life("lognormal", mu=0, sigma=1), ru.Life("gamma", shape=4, scale=1)
CUTOFF = ru.TimeCensoring(1800)


def both(weight: float) -> ru.Life:
    return ru.Life("mixture", weight=weight, beta_a=0.7, eta_a=800, beta_b=3.7, eta_b=1500)


CELLS = [
    ("Weibull, beta 0.7, cut off at 1800", EARLY, CUTOFF, 100),
    ("Weibull, beta 3.7, all failed", LATE, None, 100),
    ("Weibull, beta 3.7, 80% survivors of all ages", LATE, ru.UniformCensoring.for_share(LATE, 0.2), 100),
    *(("lognormal, sigma 1, half surviving", LOGNORMAL, ru.TimeCensoring(1), units) for units in (100, 1000)),
    ("lognormal, sigma 1, all failed", LOGNORMAL, None, 1000),
    ("gamma, shape 4, half surviving", GAMMA, ru.TimeCensoring(GAMMA.b_life(50)), 100),
    ("gamma, shape 4, all failed", GAMMA, None, 1000),
    *((f"both of Powell's modes, weight {weight}", both(weight), CUTOFF, 1000) for weight in (0.25, 0.5, 0.75)),
]


def trial(row: int, seed: int, draws: int, max_modes: int) -> tuple[bool, bool, bool]:
    _, life, censoring, units = CELLS[row]
    counted = ru.count_modes(ru.draw_sample(life, censoring, units=units, seed=seed), max_modes, seed, draws=draws)
    return counted.probability[1] < 0.1, counted.several > 0.9, not counted.converged


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--samples", type=int, default=50, help="drawn for each row")
    parser.add_argument("--draws", type=int, default=2000, help="the effort of each count")
    parser.add_argument("--max-modes", type=int, default=3)
    parser.add_argument("--jobs", type=int, default=-1)
    options, met = parser.parse_args(), True
    size = options.samples
    print(f"| truth, {size} samples each | units | not one Weibull | several | not converged |\n" + "| --- " * 5 + "|")
    for row, (truth, life, _, units) in enumerate(CELLS):
        jobs = (delayed(trial)(row, row * size + i, options.draws, options.max_modes) for i in range(size))
        rejected, several, unconverged = map(sum, zip(*Parallel(options.jobs)(jobs), strict=True))
        print(f"| {truth} | {units:,} | {rejected} | {several} | {unconverged} |", flush=True)
        met &= several >= 0.95 * size if life.model == "mixture" else several <= 0.1 * size
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
