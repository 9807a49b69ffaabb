"""Shorter stand-ins for long data, on which a search is quick, and rough summaries from which it can start."""

import numpy as np

from reliab_utils._statistics.results import Floats

from .life_data import LifeData


def merged(data: LifeData, width: float = 0.0) -> LifeData:
    """Equal rows as one. With a `width` in log time, close rows too, at their mean: good for searching only."""
    times = np.array([data.lower, data.upper, data.entry])
    with np.errstate(divide="ignore"):
        cells = np.vstack([np.floor(np.log(times) / width) if width else times, data.is_exact])
    order = np.lexsort(cells)
    cells, times, count = cells[:, order], times[:, order], data.count[order]
    first = np.flatnonzero(np.append(True, (cells[:, 1:] != cells[:, :-1]).any(0)))
    total = np.add.reduceat(count, first)
    if not width:
        return LifeData(times[0, first], times[1, first], total, times[2, first])
    lower, upper, entry = np.add.reduceat(times * count, first, axis=1) / total
    return LifeData(lower, upper, total, np.minimum(entry, np.nextafter(upper, 0)))


def failure_ages(data: LifeData) -> tuple[Floats, Floats]:
    """A typical log age for each row of failures, in order, and the rows' counts."""
    failed = ~data.is_running
    y = np.log(data.last_alive[failed] / 2 + data.upper[failed] / 2)
    order = np.argsort(y)
    return y[order], data.count[failed][order].astype(float)


def coarse(data: LifeData, steepest: float) -> LifeData:
    """A few hundred rows with nearly the same likelihood as `data`, for shapes up to `steepest`."""
    y, count = failure_ages(data)
    spread = np.sqrt(np.cov(y, aweights=count, ddof=0))
    # Merging shifts the peak in proportion to width², and a standard error falls as 1 / √failures.
    width = min(0.7 / steepest, spread / 40) * min(10.0, 1e4 / count.sum()) ** 0.25
    return merged(data, width if spread > 1e-9 else 0.0)


def runs(data: LifeData, cuts: Floats) -> tuple[Floats, Floats, Floats]:
    """The number, mean and standard deviation in log time of the failures between each quantile and the next row's."""
    y, count = failure_ages(data)
    cuts = count.sum() * cuts[..., None]
    inside = np.diff(np.clip(np.append(0, count.cumsum()), cuts[:-1], cuts[1:]))
    taken = inside.sum(-1)
    mean = inside @ y / taken
    return taken, mean, np.sqrt((inside * (y - mean[..., None]) ** 2).sum(-1) / taken)
