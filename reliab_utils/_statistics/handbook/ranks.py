"""Median ranks and rank regression: the handbook's straight line on Weibull paper."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import special

from reliab_utils._statistics.data.life_data import LifeData, Mask, check_life_data
from reliab_utils._statistics.errors import DataError, NoEstimateError, check_choice, check_level
from reliab_utils._statistics.models.catalogue import model_named
from reliab_utils._statistics.models.life import Life, checked_params
from reliab_utils._statistics.results import Floats, FrozenDict, Table, Tabular, frozen, number
from reliab_utils._statistics.solver.existence import ASSUME_SHAPE

METHODS = {"benard": "Benard's", "exact": "exact"}
MOST_SINGLE_POINTS = 10_000
MOST_ROWS_SHOWN = 40


@dataclass(frozen=True, repr=False, eq=False)
class Ranks(Tabular):
    """The failures in order of age, as points for Weibull paper. `median_ranks` makes them."""

    time: Floats
    rank: Floats  # Johnson's adjusted rank
    fraction: Floats  # the median rank, from 0 to 1
    count: NDArray[np.int64]  # 1, unless the point stands for a run of ranks within a very large tie
    units: int
    method: str

    def band(self, level: float = 0.9) -> tuple[Floats, Floats]:
        """Beta-binomial limits on the fraction failed at each point. At 0.9 these are the 5% and 95% ranks.

        They are exact until a survivor drops out. After that they are the handbook's, and too narrow.
        """
        check_level(level)
        low, high = (_rank_quantile(self.rank, self.units, (1 + sign * level) / 2) for sign in (-1, 1))
        return low, high

    @property
    def _height(self) -> Floats:
        return np.log(-np.log1p(-self.fraction))

    def _table(self) -> Table:
        columns = (self.time, self.rank, *(100 * share for share in (self.fraction, *self.band())))
        caption = f"{METHODS[self.method]} median ranks of {self.count.sum():,} failures among {self.units:,} units"
        if self.time.size > MOST_ROWS_SHOWN:
            caption += f"; the first {MOST_ROWS_SHOWN} points"
        if self.rank[-1] + (self.count[-1] - 1) / 2 > self.count.sum() * (1 + 1e-9):
            caption += ". Survivors drop out before some failures, which makes the 5% to 95% band too narrow there"
        rows = np.column_stack(columns)[:MOST_ROWS_SHOWN].tolist()
        return caption, ("age", "adjusted rank", "median rank (%)", "5% rank", "95% rank"), rows


def _rank_quantile(rank: Floats, units: int, chance: float) -> Floats:
    return special.betaincinv(rank, np.maximum(units + 1 - rank, 1), chance)


def median_ranks(data: LifeData, *, method: str = "benard") -> Ranks:
    """Each failure's adjusted rank and median rank, by Benard's formula or "exact". At a tie, failures come first."""
    check_life_data(data)
    check_choice("method", method, METHODS)
    _require_order(data)
    ages, place = np.unique(data.lower, return_inverse=True)
    leaving, failing = np.zeros((2, ages.size), np.int64)
    np.add.at(leaving, place, data.count)
    np.add.at(failing, place, data.count * data.is_exact)
    at_risk = leaving[::-1].cumsum()[::-1]
    ages, at_risk, failing = ages[failing > 0], at_risk[failing > 0], failing[failing > 0]
    # Johnson's increment is (n + 1 − previous rank) / (1 + units at risk). It changes only when survivors drop out.
    step = np.cumprod((np.append(data.units, (at_risk - failing)[:-1]) + 1) / (at_risk + 1))
    failed, reached = np.append(0, failing.cumsum()), np.append(0, (step * failing).cumsum())
    cuts = _cuts(failed, reached, data.units)
    tie, count = np.searchsorted(failed, cuts[:-1], "right") - 1, np.diff(cuts)
    rank = reached[tie] + step[tie] * (cuts[:-1] - failed[tie] + (count + 1) / 2)
    fraction = (rank - 0.3) / (data.units + 0.4) if method == "benard" else _rank_quantile(rank, data.units, 0.5)
    fraction = np.minimum(fraction, np.nextafter(1, 0))
    return Ranks(frozen(ages[tie]), frozen(rank), frozen(fraction), frozen(count), data.units, method)


def _require_order(data: LifeData) -> None:
    remedy = "Use fit(data), whose likelihood takes such data as they are."
    if data.is_inspected.any():
        row = int(data.is_inspected.argmax())
        raise DataError(
            f"Ranks need exact failure times, but row {row + 1} failed somewhere between {data.lower[row]:g} and "
            f"{data.upper[row]:g}. {remedy}"
        )
    if data.has_late_entry:
        raise DataError(f"Ranks need units that were watched from new, and some of these entered late. {remedy}")
    if not data.failures:
        raise NoEstimateError("No unit has failed, so there is nothing to rank. Assume a shape and use weibayes.")


def _cuts(failed: NDArray[np.int64], reached: Floats, units: int) -> NDArray[np.int64]:
    """How many failures precede each point, and last their total."""
    if failed[-1] <= MOST_SINGLE_POINTS:
        return np.arange(failed[-1] + 1)
    # Tied failures share a point where they lie within 0.001 of each other on the paper. Its middle rank then
    # gives their mean height to seven digits, and a count of billions needs no more memory than one of thousands.
    reach = math.log(units + 1)
    ranks = (units + 1) * special.expit(np.arange(-reach, reach, 1e-3))
    return np.union1d(failed, np.minimum(np.interp(ranks, reached, failed).round().astype(np.int64), failed[-1]))


def kept_points(ranks: Ranks, omit: ArrayLike) -> Mask:
    """Which points stay on the line when the failures at the ages `omit` are left off it."""
    try:
        ages = np.asarray(omit, dtype=float).ravel()
    except (TypeError, ValueError):
        raise DataError(f"omit must list the ages of failures, as in omit=[1.5], not {omit!r}.") from None
    kept = np.ones(ranks.time.size, bool)
    for age in ages:
        named = np.isclose(ranks.time, age, rtol=1e-12, atol=0)
        if not named.any():
            raise DataError(f"omit names the age {age:.12g}, but no unit failed then. Give the ages of failures.")
        kept &= ~named
    if not kept.any():
        raise DataError("omit leaves no failure on the line. Leave out fewer.")
    return kept


def squared_correlation(x: Floats, y: Floats, weight: NDArray[np.int64]) -> float:
    if not np.ptp(x):
        return math.nan
    x, y = (v - np.average(v, weights=weight) for v in (x, y))
    return min(float((weight @ (x * y)) ** 2 / (weight @ x**2) / (weight @ y**2)), 1.0)


class RankFit(Life):
    """A Weibull line fitted to median ranks by least squares. `fit_ranks` makes one."""

    data: LifeData
    ranks: Ranks
    on_line: Mask  # false for the points of `ranks` that were omitted
    direction: str
    fixed: Mapping[str, float]
    r_squared: float  # of the points on the line, whatever was fixed; NaN if they share one age

    def __init__(self, params: Mapping[str, float], **fields: object) -> None:
        self._set(model_named("weibull3" if "t0" in params else "weibull"), params, **fields)

    def _table(self) -> Table:
        omitted = int(self.ranks.count[~self.on_line].sum())
        caption = (
            f"{self.model} line by rank regression, {self.direction.replace('_', ' ')}, on "
            f"{METHODS[self.ranks.method]} median ranks; {self.data.units:,} units, {self.data.failures:,} failed"
            + (f", {omitted:,} left off the line" if omitted else "")
            + f"; r² {number(self.r_squared, 4)}"
        )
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

    `fixed` may hold beta, eta and t0, which is subtracted from every age. The failures at the ages `omit` keep
    their ranks, and so lift the later points, but the line ignores them.
    """
    check_choice("direction", direction, ("x_on_y", "y_on_x"))
    held = checked_params(model_named("weibull3"), fixed or {})
    ranks = median_ranks(data, method=method)
    kept = kept_points(ranks, omit)
    time, t0 = ranks.time[kept], held.get("t0", 0.0)
    if t0 >= time[0]:
        raise DataError(f"t0 is {t0:g}, but a unit failed at {time[0]:g}. Give a t0 before the first failure.")
    x, y, weight = np.log(time - t0), ranks._height[kept], ranks.count[kept]
    params = {**_line(x, y, weight, direction, held), **held}
    if not all(0 < params[name] < math.inf for name in ("beta", "eta")):
        raise NoEstimateError(
            f"The best line has beta {params['beta']:.3g} and eta {params['eta']:.3g}, which is no Weibull "
            "distribution. Check the ages and any fixed value."
        )
    fields = {"data": data, "ranks": ranks, "on_line": frozen(kept), "direction": direction, "fixed": FrozenDict(held)}
    return RankFit(params, r_squared=squared_correlation(x, y, weight), **fields)


@np.errstate(all="ignore")
def _line(
    x: Floats, y: Floats, weight: NDArray[np.int64], direction: str, held: Mapping[str, float]
) -> dict[str, float]:
    if "beta" not in held and "eta" not in held and not np.ptp(x):
        raise NoEstimateError(f"A line needs failures at two different ages, and these have one. {ASSUME_SHAPE}")
    # In either direction the line passes through the points' centre, unless eta gives it another pivot.
    x0, y0 = (math.log(held["eta"]), 0.0) if "eta" in held else np.average([x, y], axis=1, weights=weight)
    dx, dy = x - x0, y - y0
    along = weight * (dy if direction == "x_on_y" else dx)
    beta = held.get("beta", (along @ dy) / (along @ dx))
    return {"beta": float(beta), "eta": float(np.exp(x0 - np.divide(y0, beta)))}
