"""How often `count_modes` finds a second population, rightly and wrongly: `python benchmarks/mode_rates.py`.

Each simulated sample is judged twice: by a probability under 0.1 for one Weibull, and by `several` over 0.9. Prints a
Markdown table. The exit status is 1 if, by `several`, a row has over 10% false alarms or under 95% detections.
"""

import argparse
import sys

from joblib import Parallel, delayed

import reliab_utils as ru

EARLY = ru.Life("weibull", beta=0.7, eta=800)  # this and the next are the modes of Powell's Table 1
LATE = ru.Life("weibull", beta=3.7, eta=1500)
LOGNORMAL = ru.Life("lognormal", mu=0, sigma=1)
GAMMA = ru.Life("gamma", shape=4, scale=1)
CUTOFF = ru.TimeCensoring(1800)


def both(weight: float) -> ru.Life:
    return ru.Life("mixture", weight=weight, beta_a=0.7, eta_a=800, beta_b=3.7, eta_b=1500)


# Each row holds a description, the true life, the censoring and the units.
ONE_WEIBULL = [
    ("Weibull, beta 0.7, cut off at 1800", EARLY, CUTOFF, 100),
    ("Weibull, beta 3.7, all failed", LATE, None, 100),
    ("Weibull, beta 3.7, 80% survivors of all ages", LATE, ru.UniformCensoring.for_share(LATE, 0.2), 100),
]
ONE_OF_ANOTHER_FAMILY = [
    ("lognormal, sigma 1, half surviving", LOGNORMAL, ru.TimeCensoring(1), 100),
    ("lognormal, sigma 1, half surviving", LOGNORMAL, ru.TimeCensoring(1), 1000),
    ("lognormal, sigma 1, all failed", LOGNORMAL, None, 1000),
    ("gamma, shape 4, half surviving", GAMMA, ru.TimeCensoring(GAMMA.b_life(50)), 100),
    ("gamma, shape 4, all failed", GAMMA, None, 1000),
]
TWO_MODES = [
    ("both of Powell's modes, weight 0.25", both(0.25), CUTOFF, 1000),
    ("both of Powell's modes, weight 0.5", both(0.5), CUTOFF, 1000),
    ("both of Powell's modes, weight 0.75", both(0.75), CUTOFF, 1000),
]
CELLS = [*ONE_WEIBULL, *ONE_OF_ANOTHER_FAMILY, *TWO_MODES]


def trial(row: int, seed: int, draws: int, max_modes: int) -> tuple[bool, bool, bool]:
    """For one sample: whether one Weibull is rejected, whether several are found, and whether it is unconverged."""
    _, life, censoring, units = CELLS[row]
    data = ru.draw_sample(life, censoring, units=units, seed=seed)
    counted = ru.count_modes(data, max_modes, seed, draws=draws)
    return counted.probability[1] < 0.1, counted.several > 0.9, not counted.converged


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--samples", type=int, default=50, help="drawn for each row")
    parser.add_argument("--draws", type=int, default=2000, help="the effort of each count")
    parser.add_argument("--max-modes", type=int, default=3)
    parser.add_argument("--jobs", type=int, default=-1)
    options = parser.parse_args()
    met = True
    size = options.samples
    print(f"| truth, {size} samples each | units | not one Weibull | several | not converged |\n" + "| --- " * 5 + "|")
    for row, (truth, life, _, units) in enumerate(CELLS):
        jobs = (delayed(trial)(row, row * size + i, options.draws, options.max_modes) for i in range(size))
        verdicts = Parallel(options.jobs)(jobs)
        rejected, several, unconverged = map(sum, zip(*verdicts, strict=True))
        print(f"| {truth} | {units:,} | {rejected} | {several} | {unconverged} |", flush=True)
        if life.model == "mixture":
            met &= several >= 0.95 * size
        else:
            met &= several <= 0.1 * size
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
