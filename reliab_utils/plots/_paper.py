"""Weibull probability paper, on which a Weibull distribution is a straight line."""

from typing import Any

import numpy as np
from matplotlib import ticker
from matplotlib.axes import Axes

from reliab_utils._statistics.data.life_data import LifeData
from reliab_utils._statistics.errors import DataError, NoEstimateError
from reliab_utils._statistics.fitting.fitted import Fit
from reliab_utils._statistics.fitting.nonparametric import turnbull
from reliab_utils._statistics.models.catalogue import SIMPLE
from reliab_utils._statistics.models.life import Life
from reliab_utils._statistics.results import Floats, number

from ._canvas import COLOURS, LINES, MARKERS, age_label, axes, literal, plain_log_ticks

MOST_POINTS = 600


def _height(percent: Any) -> Any:
    return np.log(-np.log1p(-np.clip(percent / 100, 1e-300, 1 - 1e-15)))


def _percent(height: Any) -> Any:
    return -100 * np.expm1(-np.exp(np.minimum(height, 50)))


class _PercentLocator(ticker.Locator):
    def __call__(self) -> Any:
        low, high = sorted(self.axis.get_view_interval())  # type: ignore[union-attr]
        room = (_height(high) - _height(low)) / 15
        kept: list[float] = []
        decades = 10.0 ** np.arange(1, -40, -1)
        for tick in [*decades, 50, 90, 99, 99.9, *5 * decades[1:], *2 * decades, *3 * decades, 70]:
            if low <= tick <= high and all(abs(_height(tick) - _height(other)) > room for other in kept):
                kept.append(tick)
        return sorted(kept)


def weibull_paper(ax: Axes | None = None, *, unit: str = "") -> Axes:
    """Empty paper. Plot ages against the percentage failed, from 0 to 100."""
    ax = ax or axes(height=4.4)
    if "_reliab_spans" not in vars(ax):  # the scales can't tell: a panel inherits one that it shares
        vars(ax)["_reliab_spans"] = []
        ax.set_xscale("log")
        ax.set_yscale("function", functions=(_height, _percent))
        ax.yaxis.set_major_locator(_PercentLocator())
        ax.yaxis.set_major_formatter(lambda value, _: f"{value:g}")
        ax.set(xlabel=age_label(unit), ylabel="Failed (%)")
        ax.grid(True, color="#e6e6e6")
    return ax


def plotted_points(data: LifeData, life: Life | None = None) -> tuple[Floats, Floats]:
    """Ages and fractions failed, placed so that a line which fits passes through the middle of them.

    An exact failure's point is halfway up its step. A step found by inspection has no known age, so its point is
    halfway along the level stretch that follows. The corner of a step would always lie above a good line.
    """
    curve = turnbull(data)
    after, exact = -np.expm1(-curve.cumulative_hazard), curve.start == curve.time
    failed = np.where(exact, (after + np.append(0, after[:-1])) / 2, after)
    level_until = np.append(curve.start[1:], data.last_seen.max())[: after.size]
    ages = np.where(exact, curve.time, np.sqrt(curve.time) * np.sqrt(level_until))
    if life and curve.given > 0:  # the fit supplies the failures from before the curve begins
        failed = np.where(failed < 1, 1 - (1 - failed) * life.reliability(curve.given), 1)
    return ages[failed < 1], failed[failed < 1]


def probability(
    data: LifeData,
    life: Life | None = None,
    *,
    level: float | None = 0.9,
    points: bool = True,
    label: str = "",
    unit: str = "",
    ax: Axes | None = None,
) -> Axes:
    """The data's model-free estimate on Weibull paper, with a line for `life` and, for a fit, its confidence band.

    Draw again on the same axes to add a series; each gets its own colour, marker and line.
    """
    ax = weibull_paper(ax, unit=unit)
    spans: list[Floats] = vars(ax)["_reliab_spans"]
    style = {"color": COLOURS[len(spans) % len(COLOURS)]}
    ages, failed = plotted_points(data, life)
    seen = data.last_seen[data.last_seen > 0]
    if not seen.size:
        raise DataError("Every unit is at age zero, which probability paper can't show.")
    first, last = (ages.min() if ages.size else seen.min()), seen.max()
    margin = np.clip(last / first, 1.05, 1e6) ** 0.12
    grid = np.geomspace(first / margin, last * margin, 120)
    heights = [*failed[:1], *failed[-1:]]
    if points:
        # Thin evenly along the paper, which keeps every point of the sparse lower tail.
        keep = np.unique(np.round((_height(100 * failed) + np.log(ages)) * MOST_POINTS / 15), return_index=True)[1]
        keep = keep if ages.size > MOST_POINTS else np.arange(ages.size)
        marker = MARKERS[len(spans) % len(MARKERS)]
        ax.plot(ages[keep], 100 * failed[keep], marker, ms=4.5, label=None if life else literal(label), **style)  # type: ignore[arg-type]
    if life:
        line = -np.expm1(-life.cumulative_hazard(grid))
        shown = np.where(line > 0, 100 * line, np.nan)
        ax.plot(grid, shown, ls=LINES[len(spans) % len(LINES)], label=literal(label), **style)  # type: ignore[arg-type]
        heights += [line[-1], max(line[0], min([*heights, line[-1]]) / 3)]
    if isinstance(life, Fit) and level:
        _band(ax, life, np.geomspace(grid[0], grid[-1], 24), level, style["color"])
    reach = np.clip(_height(100 * np.array(heights or [0.01, 0.5])), -40, 2)
    spans.append(np.array([grid[0], grid[-1], reach.min() - 0.7, reach.max() + 0.5]))
    lows, highs = np.min(spans, axis=0), np.max(spans, axis=0)
    ax.set(xlim=(lows[0], highs[1]), ylim=(_percent(lows[2]), _percent(min(highs[3], 2.2))))
    plain_log_ticks(ax.xaxis)
    if label:
        ax.legend(loc="upper left")
    return ax


def _band(ax: Axes, fit: Fit, ages: Floats, level: float, colour: str) -> None:
    """Pointwise bounds: likelihood ratio, or Wald where that would be slow."""
    method = "lr" if fit.model in SIMPLE and len(fit.data) <= 20_000 else "wald"
    try:
        bounds = np.array([fit.interval(f"R({age})", level, method) for age in ages.tolist()])
    except NoEstimateError:
        ax.text(0.98, 0.03, f"no {number(100 * level, 2)}% band exists", ha="right", transform=ax.transAxes)
    else:
        ax.fill_between(ages, *(100 * (1 - bounds.T)), color=colour, alpha=0.13, lw=0)
