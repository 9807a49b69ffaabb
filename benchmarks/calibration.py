"""How often each side of a 95% bound misses: `python benchmarks/calibration.py [DESIGN ...]`.

Prints a Markdown table, and exits with status 1 if a calibrated bound misses too often. A bound misses just when the
true value fails the test that defines the bound, so only that test is made. For the first samples of each design the
intervals are found as well, and the last column counts the bounds on which the two ways agree.
"""

import argparse
import csv
import sys
from collections.abc import Callable
from pathlib import Path

import joblib
import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike, NDArray
from scipy import optimize, special

import reliab_utils as ru
from reliab_utils._statistics.calibration.critical_values import MOST_NARROWING, Calibration
from reliab_utils._statistics.models.quantities import quantity_named
from reliab_utils._statistics.solver.profile import Profile

Z, MOST = special.ndtri(0.95), 0.065
WEIBULL, LOGNORMAL = ru.Life("weibull", beta=2, eta=100), ru.Life("lognormal", mu=4.6, sigma=0.6)
# What a design shows of some lives. Its ages are multiplied by a scale, which sets the number of failures expected.
Observer = Callable[[Callable[..., NDArray], float, Generator], ru.LifeData]


def rows(lives: NDArray, looks: NDArray, entry: ArrayLike = 0.0, timed: ArrayLike = False) -> ru.LifeData:
    """Each unit has a row of `looks`, the ages at which it is inspected. One that is `timed` is watched to the last."""
    looks = np.broadcast_to(looks, (lives.size, np.shape(looks)[-1]))
    lower, upper = (
        np.where(looks < lives[:, None], looks, 0).max(1),
        np.where(looks < lives[:, None], np.inf, looks).min(1),
    )
    exact = timed & (upper < np.inf)
    table = np.column_stack([np.where(exact, lives, lower), np.where(exact, lives, upper), entry + 0 * lives])
    table, count = np.unique(table, axis=0, return_counts=True)
    return ru.LifeData(table[:, 0], table[:, 1], count, table[:, 2])


def uniform(lives, scale, rng):
    return rows(lives(50), scale * rng.random((50, 1)), timed=True)


def set_age(lives, scale, rng):
    return rows(lives(50), [scale], timed=True)


def regular(lives, scale, rng):
    return rows(lives(60), scale * np.arange(1, 7) / 6)


def irregular(lives, scale, rng):
    return rows(lives(60), scale * rng.uniform(0.1, 0.4, (60, 4)).cumsum(1))


def once(lives, scale, rng):
    return rows(lives(60), scale * rng.uniform(0.1, 1, (60, 1)))


def late(lives, scale, rng):
    entry = scale * rng.uniform(0, 1, 60)
    return rows(lives(60, entry), entry[:, None] + scale / 2, entry, timed=True)


def mixed(lives, scale, rng):
    entry = scale * rng.uniform(0, 0.5, 60) * (rng.random(60) < 0.5)
    looks = entry[:, None] + scale * rng.uniform(0.1, 0.3, (60, 1)) * np.arange(1, 5)
    return rows(lives(60, entry), looks, entry, timed=rng.random(60) < 0.5)


def chamfered_looks() -> NDArray:
    """Each blade's two inspections. A disk for which the paper gives no earlier one has only the last."""
    tables = (Path(__file__).parents[1] / "data" / "rheinfurth_1985" / f"table2{part}.csv" for part in "ab")
    runs = [run for table in tables for run in csv.DictReader(table.read_text("utf-8").splitlines())]
    return np.array([(float(run.get("inspection_time", 0)), float(run["test_time"])) for run in runs]).repeat(78, 0)


BLADES = chamfered_looks()


def disks(lives, scale, rng):
    return rows(lives(len(BLADES)), scale * BLADES / BLADES.max())


def five_timed(lives, scale, rng):
    return ru.LifeData.from_times(lives(5))


def five_inspected(lives, scale, rng):
    return rows(lives(5), 20.0 * np.arange(1, 100))


DESIGNS: dict[str, tuple[ru.Life, Observer, tuple[int, ...]]] = {
    "disks": (WEIBULL, disks, (11,)),
    "regular": (WEIBULL, regular, (3, 5, 20)),
    "irregular": (WEIBULL, irregular, (5,)),
    "once": (WEIBULL, once, (5,)),
    "five-inspected": (WEIBULL, five_inspected, (5,)),
    "late": (WEIBULL, late, (5,)),
    "mixed": (WEIBULL, mixed, (8,)),
    "uniform": (WEIBULL, uniform, (3,)),
    "set-age": (WEIBULL, set_age, (5,)),
    "five-lognormal": (LOGNORMAL, five_timed, (5,)),
    "regular-lognormal": (LOGNORMAL, regular, (8,)),
}


def sample(life: ru.Life, observe: Observer, scale: float, seed: list[int], turn: float | None = None) -> ru.LifeData:
    """Given a `turn` from 0 to 1, the lives lie at evenly spaced quantiles, which takes most of the luck out."""
    rng = np.random.default_rng(seed)

    def lives(n: int, entry: ArrayLike = 0) -> NDArray:
        shares = rng.random(n) if turn is None else (rng.permutation(n) + turn) / n
        return life.b_life(100 - 100 * life.reliability(entry) * shares)

    return observe(lives, scale, rng)


def scale_for(life: ru.Life, observe: Observer, failures: int) -> float:
    def excess(scale: float) -> float:
        return np.mean([sample(life, observe, scale, [i], (i + 0.5) / 200).failures for i in range(200)]) - failures

    return optimize.brentq(excess, 1, 200, rtol=0.003) if excess(1) else 1.0


def misses(life: ru.Life, data: ru.LifeData, names: list[str], invert: bool) -> list[tuple[float, ...]] | None:
    """For each quantity, +1 if the lower bound misses and −1 if the upper does: plain, calibrated, and by interval."""
    if data.failures < 2:
        return None
    try:
        fit, found = ru.fit(data, life.model), []
        for name in names:
            quantity = quantity_named(fit.family, name)
            profile, truth = Profile(fit.maximum, quantity), quantity.linked(*life.params.values())
            root = np.sqrt(max(2 * (fit.maximum.value - profile.peak_at(truth)[0].value), 0))
            side, by_interval = np.sign(truth - profile.estimate), np.nan
            missed = root > Z - MOST_NARROWING and Calibration(fit, profile, 0).test(side * Z, root).slack < 0
            if invert:
                low, high = quantity.span.link(np.array(fit.interval(name, method="calibrated")))
                by_interval = int(low > truth) - int(high < truth)
            found.append((-side * (root > Z), -side * missed, by_interval))
    except ru.NoEstimateError:
        return None
    return found


def row(design: str, failures: int, options: argparse.Namespace) -> tuple[str, bool]:
    life, observe, _ = DESIGNS[design]
    names = [life.family.spread if name == "shape" else name for name in options.quantities]
    scale = scale_for(life, observe, failures)
    samples = (sample(life, observe, scale, [options.seed, failures, i]) for i in range(options.samples))
    with np.errstate(all="ignore"):
        found = [misses(life, data, names, i < options.inverted) for i, data in enumerate(samples)]
    plain, calibrated, by_interval = np.array([each for each in found if each]).T
    rates = np.array([[(kind == side).mean(1) for side in (1, -1)] for kind in (plain, calibrated)]).T
    cells = [" / ".join(f"{100 * new:.1f} ({100 * old:.1f})" for old, new in sides) for sides in rates]
    agreed = f"{(calibrated == by_interval).sum()} of {np.isfinite(by_interval).sum()}"
    line = f"| {design} | {failures} | {plain.shape[1]:,} | {' | '.join(cells)} | {agreed} |"
    return line, rates[..., 1].max() <= MOST


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("designs", nargs="*", default=DESIGNS, help=", ".join(DESIGNS))
    parser.add_argument("--failures", type=int, nargs="+", help="expected in a sample")
    parser.add_argument("--quantities", nargs="+", default=["shape", "B1", "B10", "B50"])
    parser.add_argument("--samples", type=int, default=5000, help="drawn for each row")
    parser.add_argument("--inverted", type=int, default=6, help="samples whose intervals are found too")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--jobs", type=int, default=-1)
    options, met = parser.parse_args(), True
    header = ["design", "expected failures", "samples", *options.quantities, "agree"]
    print(f"| {' | '.join(header)} |\n{'| --- ' * len(header)}|")
    cells = [(name, failures) for name in options.designs for failures in options.failures or DESIGNS[name][2]]
    for line, within in joblib.Parallel(options.jobs, return_as="generator")(
        joblib.delayed(row)(*cell, options) for cell in cells
    ):
        print(line, flush=True)
        met &= within
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
