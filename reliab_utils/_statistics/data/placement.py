"""Pretending to know when, inside its interval, each failure happened (Abernethy 1985, section 4)."""

import numpy as np

from reliab_utils._statistics.errors import DataError, check_choice, check_whole

from .life_data import LifeData, check_life_data

PLACES = ("left", "middle", "right", "even", "random")
MOST_PLACED = 10_000_000


def place_failures(data: LifeData, where: str, seed: int | np.random.Generator = 0) -> LifeData:
    """Invent an exact time for each interval failure: "left", "middle", "right", "even" or "random".

    This exists to show what the habit costs; `fit` needs none of it. An interval that starts at age zero or at entry
    has no usable left end, so "left" keeps it as an interval.
    """
    check_life_data(data)
    check_choice("placement", where, PLACES)
    if not isinstance(seed, np.random.Generator):
        check_whole("seed", seed, 0)
        seed = np.random.default_rng(int(seed))
    placed = data.is_inspected & (data.lower > data.entry) if where == "left" else data.is_inspected
    if not placed.any():
        return data
    start, end, count, entry = (column[placed] for column in (data.last_alive, *data.columns[1:]))
    if where in ("even", "random"):  # each failure gets a time of its own, so here counts must become rows
        if count.sum() > MOST_PLACED:
            raise DataError(f"Can't give {count.sum():,} failures a time each. Fit the intervals as they are.")
        row = np.repeat(np.arange(count.size), data.count[placed])
        rank = np.arange(row.size) - (count.cumsum() - count)[row] + 1
        share = rank / (count[row] + 1) if where == "even" else 1 - seed.random(row.size)
        start, end, count, entry = start[row], end[row], np.ones_like(row), entry[row]
    else:
        share = np.array({"left": 0.0, "middle": 0.5, "right": 1.0}[where])
    times = start + share * (end - start)
    exact = LifeData(times, times, count, entry)
    return exact if placed.all() else exact + data.select(~placed)
