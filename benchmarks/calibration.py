"""How often the default bounds miss, and how often a good design passes: `python benchmarks/calibration.py [TABLE]`.

Prints Markdown tables of percentages.

- `bounds`: misses of the one-sided 90% bounds of `Fit.interval`, with the plain likelihood-ratio bound's in brackets.
- `verdicts`: through `Assessment`, how often a goal that the true life just misses is met, and how often one that it
  clears by a fair margin is.

Exits with status 1 if a rate is clearly worse than its target.
"""

import argparse
import math
import sys
from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

import joblib
import numpy as np
import pandas as pd
from calibration_designs import DESIGNS, WEIBULL, Design
from scipy import special

import reliab_utils as ru
from reliab_utils._statistics.calibration.critical_values import MOST_NARROWING

LEVEL = 0.9
MOST_MISSES = 0.13
# No default bound is narrower than the plain one at this level. Where that holds the truth, no simulation is needed.
NARROWEST_LEVEL = special.ndtr(special.ndtri(LEVEL) - MOST_NARROWING)
Rng = np.random.Generator
Row = tuple[list[str], bool]  # the cells, and whether the targets are met


def is_clearly_above(rate: float, target: float, samples: int) -> bool:
    return rate > target + 2 * math.sqrt(target * (1 - target) / samples)


def fits(design: Design, options: argparse.Namespace) -> Iterator[ru.Fit]:
    """The fits of the samples that would get a bound."""
    scale = design.scale()
    for index in range(options.samples):
        data = design.sample(scale, [options.seed, index])
        fit, _ = ru.report.attempt(ru.fit, data, design.life.model)
        if fit is not None and data.failures >= 2:
            yield fit


def misses(fit: ru.Fit, life: ru.Life, percent: float, side: str) -> tuple[bool, bool]:
    """Whether the default bound on this B-life misses, and whether the plain one does."""
    truth = life.b_life(percent)

    def misses_by(level: float, method: str | None) -> bool:
        ends, _ = ru.report.attempt(fit.interval, f"B{percent:g}", level, method, side)
        return ends is not None and not ends[0] <= truth <= ends[1]

    if not misses_by(NARROWEST_LEVEL, "lr"):
        return False, False
    return misses_by(LEVEL, None), misses_by(LEVEL, "lr")


def row_of_bounds(name: str, options: argparse.Namespace) -> Row:
    design = DESIGNS[name]
    asked = [(1, "lower"), (10, "lower"), (10, "upper")]
    found = [[misses(fit, design.life, *each) for each in asked] for fit in fits(design, options)]
    rates = np.mean(found, axis=0)
    cells = [f"{100 * default:.1f} ({100 * plain:.1f})" for default, plain in rates]
    is_met = not is_clearly_above(rates[:, 0].max(), MOST_MISSES, len(found))
    return [f"`{name}`", str(design.failures), f"{len(found):,}", *cells], is_met


def records(lives: np.ndarray, ages: np.ndarray | float, **columns: object) -> pd.DataFrame:
    """As a user would keep them, in whole hours."""
    hours = np.ceil(np.minimum(lives, ages))
    return pd.DataFrame({"hours": hours, "state": np.where(lives <= ages, "failed", "running"), **columns})


def stopped_test(rng: Rng) -> pd.DataFrame:
    return records(WEIBULL.sample(60, rng), 400)


def fleet(rng: Rng) -> pd.DataFrame:
    return records(WEIBULL.sample(100, rng), rng.uniform(0, 550, 100))


def fleet_with_columns(rng: Rng) -> pd.DataFrame:
    return fleet(rng).assign(supplier=rng.choice(list("AB"), 100), lot=rng.choice(list("CDEFGHIJKL"), 100))


def fleet_at_third_failure(rng: Rng) -> pd.DataFrame:
    lives = WEIBULL.sample(100, rng)
    started = rng.uniform(0, 1000, 100)
    now = np.sort(started + lives)[2]
    return records(lives, now + 1e-9 - started)[started < now]


def stopped_at_third_failure(rng: Rng) -> pd.DataFrame:
    lives = WEIBULL.sample(50, rng)
    return records(lives, np.sort(lives)[2])


def redesign(rng: Rng) -> pd.DataFrame:
    """Four old units that last half as long all fail, and lend their shape to three new ones if need be."""
    old = records(WEIBULL.sample(4, rng) / 2, np.inf, group="old")
    return pd.concat([old, records(WEIBULL.sample(3, rng), 500, group="new")])


def weak_supplier(rng: Rng) -> pd.DataFrame:
    """The column of suppliers isn't named, and one in four units is from the weaker, whose life is the one to judge."""
    is_weak = np.arange(120) < 30
    lives = WEIBULL.sample(120, rng) * np.where(is_weak, 1, 3)
    return records(lives, 700, supplier=np.where(is_weak, "B", "A"))


class Case(NamedTuple):
    draw: Callable[[Rng], pd.DataFrame]
    percent: float
    fair_goal: float
    least_passes: float = 0.0  # ten points under what bounds that took the easier readings on trust gave


CASES = {
    "60 units stopped at 400": Case(stopped_test, 10, 230, 0.51),
    "a fleet of 100, aged evenly to 550": Case(fleet, 10, 230, 0.61),
    "the same, with two unused columns of no effect": Case(fleet_with_columns, 10, 230, 0.61),
    "a fleet analysed at its third failure": Case(fleet_at_third_failure, 1, 30),
    "50 units stopped at the third failure": Case(stopped_at_third_failure, 1, 30),
    "3 new units beside 4 old ones, as groups": Case(redesign, 1, 30),
    "a weak supplier in an unused column": Case(weak_supplier, 10, 230),
}


def verdicts(table: pd.DataFrame, case: Case, goals: list[float]) -> list[bool]:
    found = ru.Assessment(
        ru.read_records(table, **({"group": "group"} if "group" in table else {})),
        require=[f"B{case.percent:g}={goal}" for goal in goals],
    )
    return [each.groups.get("new", each).verdict == "met" for each in found.requirements]


def row_of_verdicts(name: str, options: argparse.Namespace) -> Row:
    case = CASES[name]
    truth = WEIBULL.b_life(case.percent)
    tables = (case.draw(np.random.default_rng([options.seed, index])) for index in range(options.samples))
    wrongly_met, passes = np.mean([verdicts(table, case, [1.0001 * truth, case.fair_goal]) for table in tables], axis=0)
    is_met = not is_clearly_above(wrongly_met, MOST_MISSES, options.samples)
    is_met &= not is_clearly_above(1 - passes, 1 - case.least_passes, options.samples)
    life = f"B{case.percent:g} = {truth:.0f}"
    return [name, life, f"{100 * wrongly_met:.1f}", f"{case.fair_goal:g}", f"{100 * passes:.1f}"], is_met


TABLES = {
    "bounds": (row_of_bounds, DESIGNS, ["design", "failures", "samples", "B1 lower", "B10 lower", "B10 upper"]),
    "verdicts": (row_of_verdicts, CASES, ["records", "true life", "wrongly met", "a fair goal", "is met"]),
}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tables", nargs="*", default=list(TABLES), help=", ".join(TABLES))
    parser.add_argument("--only", default="", help="only the rows whose names hold this text")
    parser.add_argument("--samples", type=int, default=1000, help="drawn for each row")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--jobs", type=int, default=-1)
    options = parser.parse_args()

    all_met = True
    for table in options.tables:
        measure, names, header = TABLES[table]
        print(f"\n| {' | '.join(header)} |\n" + "| --- " * len(header) + "|")
        calls = (joblib.delayed(partial(measure, name))(options) for name in names if options.only in name)
        for cells, is_met in joblib.Parallel(options.jobs, return_as="generator")(calls):
            print(f"| {' | '.join(cells)} |", flush=True)
            all_met &= is_met
    return 0 if all_met else 1


if __name__ == "__main__":
    sys.exit(main())
