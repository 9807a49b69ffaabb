"""The handbook's two ways to find t0, the age from which a curved Weibull plot becomes straight."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize

from reliab_utils._statistics.data.life_data import LifeData
from reliab_utils._statistics.errors import DataError, NoEstimateError, check_between

from .ranks import median_ranks
from .regression import kept_points, squared_correlation

ROUNDING = 1e-14  # relative to an age, a difference this small may be rounding error
# The search is over the gap from t0 to the first failure. It runs from the least share of that failure's age that a
# float can hold, to the multiple of the ages' span at which every logarithm is as good as straight.
LEAST_GAP = 1e-13
GREATEST_GAP = 1e7
GRID_STEP = 0.25  # in the logarithm of the gap


def three_point_t0(t1: float, t2: float, t3: float) -> float:
    """t0 from three ages on the plotted curve that are evenly spaced in height (Gray 1985, under Table 3).

    Parameters
    ----------
    t1, t2, t3 : float
        The ages, read from the bottom of the plot up.

    Returns
    -------
    float
        The t0 that, once subtracted, puts the three points on a straight line.

    Examples
    --------
    >>> ru.three_point_t0(110, 120, 140)
    100.0
    """
    check_between("t1", t1)
    check_between("t2", t2)
    check_between("t3", t3)
    if not t1 < t2 < t3:
        raise DataError(f"The three ages must increase, not run {t1:g}, {t2:g}, {t3:g}. Read them from the bottom up.")
    lower_step = float(t2) - float(t1)
    upper_step = float(t3) - float(t2)
    if upper_step - lower_step <= ROUNDING * t3:
        raise NoEstimateError(
            f"No t0 straightens this curve: t2 ({t2:g}) must lie below the midpoint of t1 and t3. "
            "A plot that bends upwards so sharply suggests two failure modes, or the extreme_value model."
        )
    # The printed formula, rearranged to cancel less.
    return float(t1) - lower_step * (lower_step / (upper_step - lower_step))


def straightest_t0(data: LifeData, *, method: str = "benard", omit: ArrayLike = ()) -> float:
    """The t0 at which the median ranks have their highest r².

    A coarse grid finds the best region, since r² can have several peaks, and Brent's method refines it.

    Parameters
    ----------
    data : LifeData
        Exact failure times at three or more different ages, and any survivors.
    method : {"benard", "exact"}
        The kind of median rank.
    omit : list of float
        The ages of failures for the line to ignore.

    Returns
    -------
    float
        It may be negative. `fit_ranks(data, fixed={"t0": t0})` gives the line.

    Examples
    --------
    >>> round(ru.straightest_t0(ru.LifeData.from_times([105, 112, 125, 150, 210])))
    103
    """
    ranks = median_ranks(data, method=method)
    kept = kept_points(ranks, omit)
    time = ranks.time[kept]
    height = ranks.height[kept]
    weight = ranks.count[kept]
    if np.unique(time).size < 3:
        raise NoEstimateError("A bend shows only with failures at three or more different ages. Leave t0 at zero.")
    first = float(time[0])

    def unexplained(log_gap: float) -> float:
        x = np.log1p((time - first) / math.exp(log_gap))  # log(age − t0), less a constant
        return 1 - squared_correlation(x, height, weight)

    grid = np.arange(math.log(LEAST_GAP * first), math.log(GREATEST_GAP * np.ptp(time)), GRID_STEP)
    best = int(np.argmin([unexplained(log_gap) for log_gap in grid]))
    if best == grid.size - 1:
        raise NoEstimateError(
            "The plot keeps straightening as t0 runs to minus infinity, so no t0 is best. "
            "Try the extreme_value model, which is that limit, or two failure modes."
        )
    if best == 0:
        raise NoEstimateError(
            f"The plot keeps straightening as t0 nears the first failure, {first:g}, so no t0 is best. "
            "Leave t0 at zero, or fix it from what is known of the part."
        )
    refined = optimize.minimize_scalar(
        lambda offset: unexplained(grid[best] + offset), bounds=(-GRID_STEP, GRID_STEP), options={"xatol": 1e-10}
    )
    return first - math.exp(grid[best] + refined.x)
