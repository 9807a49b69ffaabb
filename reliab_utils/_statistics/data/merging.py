"""Merging rows and splitting them, and rough summaries of the failures from which a search can start."""

from __future__ import annotations

import numpy as np

from reliab_utils._statistics.results import Floats, Whole

from .life_data import LifeData

NO_SPREAD = 1e-9  # in log time: failures this close together are at one age


def equal_rows(keys: Floats) -> tuple[Whole, Whole]:
    """The order that brings equal rows together, and where in that order each set of equal rows starts.

    `keys` holds one array for each column to compare. The last sorts first, as in `np.lexsort`.
    `np.add.reduceat(count[order], starts)` then gives the units in each set.
    """
    order = np.lexsort(keys)
    in_order = keys[:, order]
    differs_from_previous = (in_order[:, 1:] != in_order[:, :-1]).any(axis=0)
    return order, np.flatnonzero(np.append(True, differs_from_previous))


def merged(data: LifeData, width: float = 0.0) -> LifeData:
    """Equal rows as one. With a `width` in log time, close rows too, at their mean: good for searching only."""
    times = np.array([data.lower, data.upper, data.entry])
    with np.errstate(divide="ignore"):
        cells = np.floor(np.log(times) / width) if width else times
    order, starts = equal_rows(np.vstack([cells, data.is_exact]))
    times = times[:, order]
    count = data.count[order]
    total = np.add.reduceat(count, starts)
    if width:
        lower, upper, entry = np.add.reduceat(times * count, starts, axis=1) / total
        entry = np.minimum(entry, np.nextafter(upper, 0))  # rounding must not move an entry up to its failure
    else:
        lower, upper, entry = times[:, starts]
    return LifeData(lower, upper, total, entry, stopped=data.stopped)


def rows_of_each(labels: Whole) -> list[Whole]:
    """The positions of each label's rows, in the labels' sorted order."""
    order, starts = equal_rows(np.asarray([labels], dtype=float))
    return np.split(order, starts[1:])


def random_share(data: LifeData, share: float, rng: np.random.Generator) -> LifeData:
    """Each unit is kept with this chance."""
    count = rng.binomial(data.count, min(share, 1))
    kept = count > 0
    return LifeData(data.lower[kept], data.upper[kept], count[kept], data.entry[kept], stopped=data.stopped)


def coarse(data: LifeData, steepest: float) -> LifeData:
    """A few hundred rows with nearly the same likelihood as `data`, for shapes up to `steepest`."""
    log_ages, count = failure_ages(data)
    spread = np.sqrt(np.cov(log_ages, aweights=count, ddof=0))
    if spread <= NO_SPREAD:
        return merged(data)
    # Across one cell, the steepest hazard at most doubles, and the failures' spread takes 40 cells.
    width = min(0.7 / steepest, spread / 40)
    # That suits 10,000 failures. Merging shifts the peak as width², and a standard error falls as 1 / √failures.
    widening = min(10.0, 1e4 / count.sum()) ** 0.25
    return merged(data, width * widening)


def failure_ages(data: LifeData) -> tuple[Floats, Floats]:
    """A typical log age for each row of failures, in order, and the rows' counts."""
    failed = ~data.is_running
    log_ages = np.log(data.last_alive[failed] / 2 + data.upper[failed] / 2)
    order = np.argsort(log_ages)
    return log_ages[order], data.count[failed][order].astype(float)


def failures_between(data: LifeData, quantiles: Floats) -> tuple[Floats, Floats, Floats]:
    """The number of failures between each quantile and the next, and their mean and standard deviation in log time.

    The quantiles rise along the first axis. A row of data that straddles one is shared between its two sides.
    """
    log_ages, count = failure_ages(data)
    cuts = count.sum() * quantiles[..., None]
    so_far = np.append(0, count.cumsum())
    inside = np.diff(np.clip(so_far, cuts[:-1], cuts[1:]))
    failures = inside.sum(axis=-1)
    mean = inside @ log_ages / failures
    squares = (inside * (log_ages - mean[..., None]) ** 2).sum(axis=-1)
    return failures, mean, np.sqrt(squares / failures)
