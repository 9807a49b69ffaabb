"""How often a one-sided 90% bound misses: `python benchmarks/calibration.py [DESIGN ...]`.

Prints a Markdown table of percentages, as lower bound / upper bound, with the plain likelihood-ratio bound's in
brackets. With --verdicts, each sample goes through `summarise` instead of `Fit.interval`, with a requirement that the
true B1 life just misses.

Exits with status 1 if a bound misses clearly more often than 12% of the time, in a design that is promised to hold.
"""

import argparse
import math
import sys
from collections.abc import Iterator

import joblib
import numpy as np
from calibration_designs import DESIGNS, Design
from scipy import special

import reliab_utils as ru
from reliab_utils._statistics.calibration.critical_values import MOST_NARROWING
from reliab_utils._statistics.models.quantities import quantity_named
from reliab_utils._statistics.solver.profile import Profile

LEVEL = 0.9
Z = special.ndtri(LEVEL)
MOST = 0.12
NOT_PROMISED = ("stopped-fleet",)  # its rows look like any fleet's, so the user has to say how it ended


def fits(design: Design, options: argparse.Namespace) -> Iterator[ru.Fit]:
    """The fits of the samples that would get a bound."""
    scale = design.scale()
    for index in range(options.samples):
        data = design.sample(scale, [options.seed, index])
        data = ru.LifeData(data.lower, data.upper, data.count, data.entry, stopped=options.stopped)
        fit, _ = ru.report.attempt(ru.fit, data, design.life.model)
        if fit is not None and data.failures >= 2:
            yield fit


def misses(fit: ru.Fit, life: ru.Life, name: str) -> tuple[float, float]:
    """For the plain bounds and the default ones: +1 if the lower bound misses, −1 if the upper does, and else 0."""
    quantity = quantity_named(fit.family, fit.family.spread if name == "shape" else name)
    profile = Profile(fit.maximum, quantity)
    truth = quantity.linked(*life.params.values())
    peak, _ = profile.peak_at(truth)
    root = math.sqrt(max(2 * (fit.maximum.value - peak.value), 0))
    side = np.sign(truth - profile.estimate)
    plain = -side if root > Z else 0
    if root <= Z - MOST_NARROWING:  # no bound is so close, so this saves time and changes nothing
        return plain, 0
    ends = fit.interval(quantity.name, LEVEL, None, "lower" if side < 0 else "upper")
    low, high = quantity.span.link(np.array(ends))
    return plain, 0 if low <= truth <= high else -side


def row_of_bounds(name: str, options: argparse.Namespace) -> tuple[list[str], float, int]:
    design = DESIGNS[name]
    found = []
    for fit in fits(design, options):
        with np.errstate(all="ignore"):
            outcomes = [ru.report.attempt(misses, fit, design.life, quantity)[0] for quantity in options.quantities]
        if None not in outcomes:
            found.append(outcomes)
    lower = np.mean(np.equal(found, 1), axis=0)
    upper = np.mean(np.equal(found, -1), axis=0)
    cells = []
    for sides in zip(100 * lower, 100 * upper, strict=True):
        cells.append(" / ".join(f"{default:.1f} ({plain:.1f})" for plain, default in sides))
    return cells, max(lower[:, 1].max(), upper[:, 1].max()), len(found)


def row_of_verdicts(name: str, options: argparse.Namespace) -> tuple[list[str], float, int]:
    design = DESIGNS[name]
    goal = 1.0001 * design.life.b_life(1)
    met = []
    for fit in fits(design, options):
        if fit.b_life(1) < goal:  # the bound is lower still, so this saves time and changes nothing
            met.append(False)
            continue
        answer = ru.summarise(fit.data, design.life.model, require=f"B1={goal}")
        met.append(answer.requirements[0].verdict == "met")
    return [f"{100 * np.mean(met):.1f}"], float(np.mean(met)), len(met)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("designs", nargs="*", default=list(DESIGNS), help=", ".join(DESIGNS))
    parser.add_argument("--quantities", nargs="+", default=["B1", "B10"], help="as in Fit.interval, or shape")
    parser.add_argument("--verdicts", action="store_true", help="count the requirements that are wrongly met")
    parser.add_argument("--stopped", choices=["at-failure", "on-time"], help="say how each test ended")
    parser.add_argument("--samples", type=int, default=1500, help="drawn for each row")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--jobs", type=int, default=-1)
    options = parser.parse_args()

    measure = row_of_verdicts if options.verdicts else row_of_bounds
    header = ["design", "failures", "samples", *(["wrongly met"] if options.verdicts else options.quantities)]
    print(f"| {' | '.join(header)} |")
    print("| --- " * len(header) + "|")
    calls = (joblib.delayed(measure)(name, options) for name in options.designs)
    rows = joblib.Parallel(options.jobs, return_as="generator")(calls)
    status = 0
    for name, (cells, worst, samples) in zip(options.designs, rows, strict=True):
        print(f"| `{name}` | {DESIGNS[name].failures} | {samples:,} | {' | '.join(cells)} |", flush=True)
        standard_error = math.sqrt(MOST * (1 - MOST) / samples)
        if worst > MOST + 2 * standard_error and name not in NOT_PROMISED:
            status = 1
    return status


if __name__ == "__main__":
    sys.exit(main())
