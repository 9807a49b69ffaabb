"""Pretending to know when, inside its interval, each failure happened (Abernethy 1985, section 4)."""

from __future__ import annotations

import numpy as np

from reliab_utils._statistics.errors import DataError, check_choice, check_whole

from .life_data import LifeData, check_life_data

SHARE_OF_INTERVAL = {"left": 0.0, "middle": 0.5, "right": 1.0}
PLACES = (*SHARE_OF_INTERVAL, "even", "random")
MOST_PLACED = 10_000_000  # each takes a row of its own


def random_generator(seed: int | np.random.Generator) -> np.random.Generator:
    """The generator for a seed, or the caller's own."""
    if isinstance(seed, np.random.Generator):
        return seed
    check_whole("seed", seed, 0)
    return np.random.default_rng(int(seed))


def place_failures(data: LifeData, where: str, seed: int | np.random.Generator = 0) -> LifeData:
    """Invent an exact time for each failure that was found at an inspection.

    This exists to show what the habit costs. `fit` takes the intervals as they are.

    Parameters
    ----------
    data : LifeData
        Data with failures in intervals.
    where : {"left", "middle", "right", "even", "random"}
        The place in its interval. "even" spaces a row's failures equally. An interval that starts at age zero or at
        entry has no usable left end, so "left" keeps it as an interval.
    seed : int or numpy.random.Generator
        For "random".

    Returns
    -------
    LifeData
        The placed failures, and then the other rows.

    Examples
    --------
    >>> ru.place_failures(ru.LifeData([100], [200], count=[3]), "even").lower
    array([125., 150., 175.])
    """
    check_life_data(data)
    check_choice("placement", where, PLACES)
    rng = random_generator(seed)
    to_place = data.is_inspected
    if where == "left":
        to_place = to_place & (data.lower > data.entry)
    if not to_place.any():
        return data

    intervals = data.select(to_place)
    if where in SHARE_OF_INTERVAL:
        share = np.full(len(intervals), SHARE_OF_INTERVAL[where])
    else:
        count = intervals.count
        intervals = _one_unit_to_a_row(intervals)
        if where == "even":
            in_earlier_rows = np.repeat(count.cumsum() - count, count)
            rank_in_row = np.arange(len(intervals)) - in_earlier_rows + 1
            share = rank_in_row / np.repeat(count + 1, count)
        else:
            share = 1 - rng.random(len(intervals))  # never 0, which could be a failure at time zero

    times = intervals.last_alive + share * (intervals.upper - intervals.last_alive)
    placed = LifeData(times, times, intervals.count, intervals.entry, stopped=data.stopped)
    return placed if to_place.all() else placed + data.select(~to_place)


def _one_unit_to_a_row(data: LifeData) -> LifeData:
    if data.units > MOST_PLACED:
        raise DataError(f"Can't give {data.units:,} failures a time each. Fit the intervals as they are.")
    rows = np.repeat(np.arange(len(data)), data.count)
    return LifeData(data.lower[rows], data.upper[rows], entry=data.entry[rows])
