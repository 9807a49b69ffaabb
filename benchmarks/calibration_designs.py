"""The ways of keeping records on which calibration.py measures the bounds. Every sample is simulated.

A design shows some lives as a user would record them. Its ages are multiplied by a scale, which is set so that the
wanted number of failures is expected. The true life has a scale of about 1,000 hours.
"""

import csv
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import optimize

import reliab_utils as ru

WEIBULL = ru.Life("weibull", beta=2, eta=1000)
LOGNORMAL = ru.Life("lognormal", mu=6.9, sigma=0.6)


def rows(lives: NDArray, looks: ArrayLike, entry: ArrayLike = 0.0, timed: ArrayLike = False) -> ru.LifeData:
    """Each unit has a row of `looks`, the ages at which it is inspected. One that is `timed` is watched to the last."""
    looks = np.broadcast_to(looks, (lives.size, np.shape(looks)[-1]))
    working = looks < lives[:, None]
    lower = np.where(working, looks, 0).max(axis=1)
    upper = np.where(working, np.inf, looks).min(axis=1)
    exact = timed & (upper < np.inf)
    lower[exact] = upper[exact] = lives[exact]
    table = np.column_stack([lower, upper, np.broadcast_to(entry, lives.shape)])
    table, count = np.unique(table, axis=0, return_counts=True)
    return ru.LifeData(table[:, 0], table[:, 1], count, table[:, 2])


def in_whole_hours(data: ru.LifeData) -> ru.LifeData:
    """Every age is logged at the next whole hour, and an age of entry at the hour before."""
    return ru.LifeData(np.ceil(data.lower), np.ceil(data.upper), data.count, np.floor(data.entry))


def uniform(lives, scale, rng):
    return rows(lives(50), scale * rng.random((50, 1)), timed=True)


def set_age(lives, scale, rng):
    return rows(lives(50), [scale], timed=True)


def regular(lives, scale, rng):
    return rows(lives(60), scale * np.arange(1, 7) / 6)


def irregular(lives, scale, rng):
    return rows(lives(60), scale * rng.uniform(0.1, 0.4, (60, 4)).cumsum(axis=1))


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
    looks = []
    for table in ("table2a.csv", "table2b.csv"):
        text = (Path(__file__).parents[1] / "data" / "rheinfurth_1985" / table).read_text("utf-8")
        for run in csv.DictReader(text.splitlines()):
            looks.append((float(run.get("inspection_time", 0)), float(run["test_time"])))
    return np.repeat(looks, 78, axis=0)


BLADES = chamfered_looks()


def disks(lives, scale, rng):
    return rows(lives(len(BLADES)), scale * BLADES / BLADES.max())


def with_odd_units(design):
    """The design in whole hours, with one unit that is watched closely for far longer, and one withdrawn early."""

    def observe(lives, scale, rng):
        watched = rows(lives(1), scale * np.arange(1, 31) / 10)
        withdrawn = rows(lives(1), [scale / 10], timed=True)
        return in_whole_hours(design(lives, scale, rng) + watched + withdrawn)

    return observe


def complete(lives, scale, rng, units, withdrawn=0):
    """Every unit runs until it fails, but for some that are taken off early."""
    ends = np.full(units + withdrawn, 1e9)
    ends[:withdrawn] = rng.uniform(0, 600, withdrawn)
    return rows(lives(ends.size), ends[:, None], timed=True)


def five_inspected(lives, scale, rng):
    return rows(lives(5), 200.0 * np.arange(1, 100))


def stopped(lives, scale, rng, failures=3, units=50, noticed_every=1, stagger=0, withdrawn=0, timed=True):
    """The test stops when a round of checks finds that so many have failed. Units start over `stagger` hours."""
    life = lives(units)
    start = rng.uniform(0, stagger, units)
    most = np.full(units, np.inf)
    most[:withdrawn] = rng.uniform(0, 150, withdrawn)
    failure_times = np.sort((start + life)[life < most])
    stop = noticed_every * np.ceil(failure_times[failures - 1] / noticed_every)
    end = np.minimum(stop - start, most)
    started = end > 0
    if timed:
        return in_whole_hours(rows(life[started], end[started, None], timed=True))
    looks = np.minimum(np.arange(noticed_every, stop + 1, noticed_every), end[:, None])
    return rows(life[started], looks[started])


class Design(NamedTuple):
    observe: Callable[..., ru.LifeData]
    failures: int  # expected
    life: ru.Life = WEIBULL
    scaled: bool = True  # False if the design itself sets the number of failures

    def sample(self, scale: float, seed: list[int], turn: float | None = None) -> ru.LifeData:
        """Given a `turn` from 0 to 1, the lives lie at evenly spaced quantiles, which takes most of the luck out."""
        rng = np.random.default_rng(seed)

        def lives(count: int, entry: ArrayLike = 0) -> NDArray:
            shares = rng.random(count) if turn is None else (rng.permutation(count) + turn) / count
            return self.life.b_life(100 - 100 * self.life.reliability(entry) * shares)

        return self.observe(lives, scale, rng)

    def scale(self) -> float:
        def excess(scale: float) -> float:
            failures = [self.sample(scale, [i], (i + 0.5) / 200).failures for i in range(200)]
            return np.mean(failures) - self.failures

        return optimize.brentq(excess, 20, 2000, rtol=0.003) if self.scaled else 1.0


def stopped_design(failures=3, **how):
    return Design(partial(stopped, failures=failures, **how), failures, scaled=False)


def complete_design(units, life=WEIBULL, **how):
    return Design(partial(complete, units=units, **how), units, life, scaled=False)


DESIGNS = {
    "stopped": stopped_design(),
    "stopped-withdrawn": stopped_design(withdrawn=1),
    "stopped-staggered": stopped_design(stagger=50),
    "stopped-very-staggered": stopped_design(stagger=200),
    "stopped-next-day": stopped_design(noticed_every=24),
    "stopped-inspected": stopped_design(noticed_every=24, timed=False),
    "stopped-fleet": stopped_design(stagger=1000, units=100),
    "stopped-ten": stopped_design(10, units=20),
    "complete-withdrawn": complete_design(5, withdrawn=2),
    "complete-20": complete_design(20),
    "complete-50": complete_design(50),
    "complete-160": complete_design(160),
    "set-age": Design(set_age, 5),
    "set-age-3": Design(set_age, 3),
    "uniform": Design(uniform, 3),
    "uniform-8": Design(uniform, 8),
    "disks": Design(disks, 11),
    "regular-3": Design(regular, 3),
    "regular": Design(regular, 5),
    "regular-20": Design(regular, 20),
    "irregular": Design(irregular, 5),
    "once": Design(once, 5),
    "five-inspected": Design(five_inspected, 5, scaled=False),
    "late": Design(late, 5),
    "mixed": Design(mixed, 8),
    "five-lognormal": complete_design(5, LOGNORMAL),
    "regular-lognormal": Design(regular, 8, LOGNORMAL),
    "set-age-odd": Design(with_odd_units(set_age), 5),
    "regular-odd": Design(with_odd_units(regular), 5),
    "once-odd": Design(with_odd_units(once), 5),
    "late-odd": Design(with_odd_units(late), 5),
}
