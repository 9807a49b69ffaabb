"""Rank regression: the handbook's straight line through the points on Weibull paper.

With x the logarithm of age and y that of the cumulative hazard, a Weibull is the line y = β (x − log η). The line is
fitted to the median ranks by least squares, with the errors measured along x or along y.
"""

from __future__ import annotations

import math
from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from reliab_utils._statistics.data.life_data import LifeData, Mask
from reliab_utils._statistics.errors import DataError, NoEstimateError, check_choice
from reliab_utils._statistics.models.catalogue import model_named
from reliab_utils._statistics.models.life import Life, checked_params
from reliab_utils._statistics.results import Floats, FrozenDict, Table, Whole, frozen, number
from reliab_utils._statistics.solver.existence import ASSUME_SHAPE

from .ranks import METHODS, Ranks, median_ranks

SAME_AGE = 1e-12  # ages this close, relatively, differ only by rounding


class RankFit(Life):
    """A Weibull line fitted to median ranks by least squares. `fit_ranks` makes one.

    Attributes
    ----------
    data : LifeData
        The units that were ranked.
    ranks : Ranks
        The points.
    on_line : array of bool
        False for the points that were omitted.
    direction : {"x_on_y", "y_on_x"}
        The direction of the regression.
    fixed : mapping
        The parameters that were held.
    r_squared : float
        The squared correlation of the points on the line, whatever was fixed. It is NaN if they share one age.

    Examples
    --------
    >>> line = ru.fit_ranks(ru.LifeData.from_times([410, 620, 700, 830, 910]))
    >>> print(f"{line.r_squared:.2f}")
    0.97
    """

    data: LifeData
    ranks: Ranks
    on_line: Mask
    direction: str
    fixed: Mapping[str, float]
    r_squared: float

    def __init__(self, params: Mapping[str, float], **fields: object) -> None:
        model = "weibull3" if "t0" in params else "weibull"
        self._set(model_named(model), params, **fields)

    def _table(self) -> Table:
        caption = (
            f"{self.model} line by rank regression, {self.direction.replace('_', ' ')}, on "
            f"{METHODS[self.ranks.method]} median ranks; {self.data.units:,} units, {self.data.failures:,} failed"
        )
        omitted = int(self.ranks.count[~self.on_line].sum())
        if omitted:
            caption += f", {omitted:,} left off the line"
        caption += f"; r² {number(self.r_squared, 4)}"
        rows = [(name, value, "fixed" if name in self.fixed else "") for name, value in self.params.items()]
        return caption, ("parameter", "estimate", ""), rows


def fit_ranks(
    data: LifeData,
    direction: str = "x_on_y",
    fixed: Mapping[str, float] | None = None,
    *,
    method: str = "benard",
    omit: ArrayLike = (),
) -> RankFit:
    """Fit a line on Weibull paper, where x is log age and y the height of the median rank.

    Parameters
    ----------
    data : LifeData
        Exact failure times and survivors, all watched from new.
    direction : {"x_on_y", "y_on_x"}
        Whether to minimise the errors in age, as the handbook does, or in height.
    fixed : mapping, optional
        Values to hold for any of "beta", "eta" and "t0". The last is subtracted from every age.
    method : {"benard", "exact"}
        The kind of median rank.
    omit : list of float
        The ages of failures for the line to ignore. They keep their ranks, and so still lift the later points.

    Returns
    -------
    RankFit
        It has no confidence bounds. For those, use `fit`.

    Examples
    --------
    >>> line = ru.fit_ranks(ru.LifeData.from_times([410, 620, 700, 830, 910]))
    >>> print(f"beta {line.params['beta']:.1f}, eta {line.params['eta']:.0f}")
    beta 3.4, eta 774
    """
    check_choice("direction", direction, ("x_on_y", "y_on_x"))
    held = checked_params(model_named("weibull3"), fixed or {})
    ranks = median_ranks(data, method=method)
    kept = kept_points(ranks, omit)
    time = ranks.time[kept]
    t0 = held.get("t0", 0.0)
    if t0 >= time[0]:
        raise DataError(f"t0 is {t0:g}, but a unit failed at {time[0]:g}. Give a t0 before the first failure.")

    x = np.log(time - t0)
    y = ranks.height[kept]
    weight = ranks.count[kept]
    params = _least_squares(x, y, weight, direction, held) | held
    if not (0 < params["beta"] < math.inf and 0 < params["eta"] < math.inf):
        raise NoEstimateError(
            f"The best line has beta {params['beta']:.3g} and eta {params['eta']:.3g}, which is no Weibull "
            "distribution. Check the ages and any fixed value."
        )
    return RankFit(
        params,
        data=data,
        ranks=ranks,
        on_line=frozen(kept),
        direction=direction,
        fixed=FrozenDict(held),
        r_squared=squared_correlation(x, y, weight),
    )


def kept_points(ranks: Ranks, omit: ArrayLike) -> Mask:
    """Which points stay on the line when the failures at the ages `omit` are left off it."""
    try:
        ages = np.asarray(omit, dtype=float).ravel()
    except (TypeError, ValueError):
        raise DataError(f"omit must list the ages of failures, as in omit=[1.5], not {omit!r}.") from None
    kept = np.ones(ranks.time.size, bool)
    for age in ages:
        named = np.isclose(ranks.time, age, rtol=SAME_AGE, atol=0)
        if not named.any():
            raise DataError(f"omit names the age {age:.12g}, but no unit failed then. Give the ages of failures.")
        kept &= ~named
    if not kept.any():
        raise DataError("omit leaves no failure on the line. Leave out fewer.")
    return kept


def squared_correlation(x: Floats, y: Floats, weight: Whole) -> float:
    """The weighted r², or NaN if x doesn't vary."""
    if not np.ptp(x):
        return math.nan
    dx = x - np.average(x, weights=weight)
    dy = y - np.average(y, weights=weight)
    r_squared = (weight @ (dx * dy)) ** 2 / (weight @ dx**2) / (weight @ dy**2)
    return min(float(r_squared), 1.0)


@np.errstate(all="ignore")
def _least_squares(x: Floats, y: Floats, weight: Whole, direction: str, held: Mapping[str, float]) -> dict[str, float]:
    if "beta" not in held and "eta" not in held and not np.ptp(x):
        raise NoEstimateError(f"A line needs failures at two different ages, and these have one. {ASSUME_SHAPE}")

    # In either direction the line passes through the points' centre, unless eta gives it another pivot.
    if "eta" in held:
        pivot_x = math.log(held["eta"])
        pivot_y = 0.0
    else:
        pivot_x, pivot_y = np.average([x, y], axis=1, weights=weight)
    dx = x - pivot_x
    dy = y - pivot_y

    beta: float | Floats
    if "beta" in held:
        beta = held["beta"]
    elif direction == "x_on_y":
        beta = ((weight * dy) @ dy) / ((weight * dy) @ dx)
    else:
        beta = ((weight * dx) @ dy) / ((weight * dx) @ dx)
    eta = np.exp(pivot_x - np.divide(pivot_y, beta))
    return {"beta": float(beta), "eta": float(eta)}
