"""The handbook's two ways to find t0, the age from which a curved Weibull plot becomes straight."""

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize

from reliab_utils._statistics.data.life_data import LifeData
from reliab_utils._statistics.errors import DataError, NoEstimateError, check_between

from .ranks import kept_points, median_ranks, squared_correlation


def three_point_t0(t1: float, t2: float, t3: float) -> float:
    """t0 from three ages on the plotted curve that are evenly spaced in height (Gray 1985, under Table 3)."""
    for name, age in {"t1": t1, "t2": t2, "t3": t3}.items():
        check_between(name, age)
    if not t1 < t2 < t3:
        raise DataError(f"The three ages must increase, not run {t1:g}, {t2:g}, {t3:g}. Read them from the bottom up.")
    early, late = float(t2) - float(t1), float(t3) - float(t2)
    if late - early <= 1e-14 * t3:
        raise NoEstimateError(
            f"No t0 straightens this curve: t2 ({t2:g}) must lie below the midpoint of t1 and t3. "
            "A plot that bends upwards so sharply suggests two failure modes, or the extreme_value model."
        )
    return float(t1) - early * (early / (late - early))  # the printed formula, rearranged to cancel less


def straightest_t0(data: LifeData, *, method: str = "benard", omit: ArrayLike = ()) -> float:
    """The t0 at which the median ranks have their highest r². `fit_ranks(data, fixed={"t0": t0})` draws the line."""
    ranks = median_ranks(data, method=method)
    kept = kept_points(ranks, omit)
    time, height, weight = ranks.time[kept], ranks._height[kept], ranks.count[kept]
    if np.unique(time).size < 3:
        raise NoEstimateError("A bend shows only with failures at three or more different ages. Leave t0 at zero.")
    first, span = float(time[0]), float(np.ptp(time))

    def crookedness(log_gap: float) -> float:
        return 1 - squared_correlation(np.log1p((time - first) / math.exp(log_gap)), height, weight)

    # The gap from t0 to the first failure, from the least that a float can hold to where all logarithms are straight.
    grid = np.arange(math.log(1e-13 * first), math.log(1e7 * span), 0.25)
    best = int(np.argmin([crookedness(log_gap) for log_gap in grid]))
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
    found = optimize.minimize_scalar(
        lambda offset: crookedness(grid[best] + offset), bounds=(-0.25, 0.25), options={"xatol": 1e-10}
    )
    return first - math.exp(grid[best] + found.x)
