"""Weibull probability paper, on which a Weibull distribution is a straight line."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection

from reliab_utils._statistics.data.life_data import LifeData
from reliab_utils._statistics.errors import DataError, NoEstimateError
from reliab_utils._statistics.fitting.band import calibrated_band
from reliab_utils._statistics.fitting.default_bounds import default_method
from reliab_utils._statistics.fitting.fitted import Fit
from reliab_utils._statistics.models.catalogue import SIMPLE
from reliab_utils._statistics.models.life import Life
from reliab_utils._statistics.nonparametric.steps import turnbull
from reliab_utils._statistics.results import Floats, number

from ._canvas import COLOURS, GRID_GREY, LINES, MARKERS, age_label, axes, literal
from ._marks import life_line
from ._ticks import plain_log_ticks

MOST_POINTS = 600  # more would only make the file larger
POINT_SPACING = 1 / 40  # of the points that are kept, in log age plus height: closer ones overlap
MOST_TICKS = 15
LINE_AGES = 120
BAND_POINTS = 24  # along each edge; each costs an interval
FAR_OUTSIDE = 1e3  # times the view's ages: where a band with no bound is cut off
MOST_ROWS_FOR_LR_BAND = 20_000  # with more it is slow, and Wald's band is as good
OVERHANG = 0.12  # a line runs past the data by this share of their span in log age, on each side

# Heights on the paper, where 0 is 63.2% failed.
LOWEST_HEIGHT = -40  # about 4e-16 %
HIGHEST_HEIGHT = 2.2  # about 99.99%
ROOM_BELOW = 0.7
ROOM_ABOVE = 0.5

# Axes that are Weibull paper have this attribute, a list of the View of each series drawn on them.
# Their scales can't tell whether they are: a panel inherits a scale that it shares.
VIEWS = "_reliab_views"


def paper_height(percent: Any) -> Any:
    """The height on the paper of a percentage failed: ln(-ln R)."""
    failed = np.clip(percent / 100, 1e-300, 1 - 1e-15)  # 0% and 100% are infinitely far away
    return np.log(-np.log1p(-failed))


def paper_percent(height: Any) -> Any:
    """The percentage failed at a height on the paper."""
    cumulative_hazard = np.exp(np.minimum(height, 50))  # this is 100% already, and more could overflow
    return -100 * np.expm1(-cumulative_hazard)


@dataclass(frozen=True)
class View:
    """The part of the paper that one series needs: ages across, and heights up."""

    left: float
    right: float
    bottom: float
    top: float


class PercentLocator(ticker.Locator):
    """Ticks at round percentages: the roundest first, and then as many others as there is room for."""

    def __call__(self) -> Any:
        low, high = sorted(self.axis.get_view_interval())  # type: ignore[union-attr]
        least_gap = (paper_height(high) - paper_height(low)) / MOST_TICKS
        tens = 10.0 ** np.arange(1, -40, -1)
        candidates = np.concatenate([tens, [50, 90, 99, 99.9], 5 * tens[1:], 2 * tens, 3 * tens, [70]])
        ticks: list[float] = []
        for tick in candidates[(low <= candidates) & (candidates <= high)]:
            gaps = np.abs(paper_height(np.array(ticks)) - paper_height(tick))
            if np.all(gaps > least_gap):
                ticks.append(tick)
        return sorted(ticks)


def weibull_paper(ax: Axes | None = None, *, unit: str = "") -> Axes:
    """Empty Weibull paper. Plot ages on it against the percentage failed, from 0 to 100.

    Parameters
    ----------
    ax : Axes, optional
        The axes to turn into paper; by default, those of a new figure.
    unit : str, optional
        The unit of time, for the axis's label.

    Returns
    -------
    Axes
        The paper.

    Examples
    --------
    >>> ax = ru.plots.weibull_paper(unit="h")
    >>> points = ax.plot([100, 300, 900], [1, 9, 55], "o")
    """
    ax = ax or axes(height=4.4)
    if not hasattr(ax, VIEWS):
        setattr(ax, VIEWS, [])
        ax.set_xscale("log")
        ax.set_yscale("function", functions=(paper_height, paper_percent))
        ax.yaxis.set_major_locator(PercentLocator())
        ax.yaxis.set_major_formatter(lambda value, _: f"{value:g}")
        ax.set(xlabel=age_label(unit), ylabel="Failed (%)")
        ax.grid(True, color=GRID_GREY)
    return ax


def probability(
    data: LifeData | Life,
    life: Life | None = None,
    *,
    level: float | None = 0.9,
    points: bool = True,
    label: str = "",
    unit: str = "",
    ax: Axes | None = None,
    colour: str | None = None,
    method: str | None = None,
    seed: int = 0,
    exact_at: Collection[float] = (),
) -> Axes:
    """Draw a Weibull plot: the data as points, a distribution as a line, and for a fit its confidence band.

    The points are an estimate that assumes no model, so they show whether the line suits the data. Draw again on the
    same axes to add a series; each gets its own colour, marker and line.

    Parameters
    ----------
    data : LifeData or Fit
        The data, or a fit, which is drawn with its own data.
    life : Life, optional
        A fit or a known distribution, to draw through `data`.
    level : float or None, default 0.9
        The confidence of the band at each age. None draws no band.
    points : bool, default True
        Whether to draw the points.
    label : str, optional
        The series' name in a legend.
    unit : str, optional
        The unit of time, for the axis's label.
    ax : Axes, optional
        Where to draw; by default, a new figure.
    colour : str, optional
        The series' colour; by default, the next of `COLOURS`.
    method : {"calibrated", "lr", "wald"}, optional
        How the band is found, as in `Fit.interval`. By default it is the method that `summarise` uses, so with up to
        150 failures the band of a Weibull or a lognormal is calibrated.
    seed : int, default 0
        For that calibration.
    exact_at : list of float, optional
        A calibrated band equals the interval on B1, B10 and B50, and is interpolated between them. These are further
        percentages at which it must equal it.

    Returns
    -------
    Axes
        The axes drawn on.

    Examples
    --------
    >>> fit = ru.fit(ru.LifeData.from_times([150, 340, 560, 800], [1000] * 6))
    >>> ax = ru.plots.probability(fit, unit="h")
    >>> ax.lines[0].get_ydata().round().tolist()
    [5.0, 15.0, 25.0, 35.0]
    """
    data, life = _data_and_life(data, life)
    if not np.any(data.last_seen > 0):
        raise DataError("Every unit is at age zero, which probability paper can't show.")
    ax = weibull_paper(ax, unit=unit)
    views: list[View] = getattr(ax, VIEWS)
    series = len(views)
    colour = colour or COLOURS[series % len(COLOURS)]
    ages, failed = plotted_points(data, life)
    line_ages = _line_ages(data, ages)

    if points:
        kept = _distinct_points(ages, failed)
        marker = MARKERS[series % len(MARKERS)]
        point_label = None if life else literal(label)
        ax.plot(ages[kept], 100 * failed[kept], marker, markersize=4.5, color=colour, label=point_label)
    if life:
        life_line(ax, life, line_ages, colour=colour, style=LINES[series % len(LINES)], label=label)
    view = _view(line_ages, failed, life)
    if isinstance(life, Fit) and level:
        try:
            band_ages, band_percents = _band_outline(life, view, level, method, seed, exact_at)
        except NoEstimateError:
            remark = f"no {number(100 * level, 2)}% band exists"
            ax.text(0.98, 0.03, remark, horizontalalignment="right", transform=ax.transAxes)
        else:
            outline = np.column_stack([band_ages, band_percents])
            ax.add_collection(PolyCollection([outline], color=colour, alpha=0.13, linewidth=0), autolim=False)

    views.append(view)
    _show_all(ax, views)
    if label:
        ax.legend(loc="upper left")
    return ax


def plotted_points(data: LifeData, life: Life | None = None) -> tuple[Floats, Floats]:
    """Ages and fractions failed, placed so that a line which fits passes through the middle of them.

    They come from Turnbull's estimate, which is a staircase. An exact failure's point is halfway up its step. A step
    found by inspection has no known age, so its point is halfway along the level stretch that follows. The corner of
    a step would always lie above a good line.
    """
    curve = turnbull(data)
    after_step = -np.expm1(-curve.cumulative_hazard)
    before_step = np.append(0, after_step[:-1])
    level_until = np.append(curve.start[1:], data.last_seen.max())[: after_step.size]
    is_exact = curve.start == curve.time

    failed = np.where(is_exact, (before_step + after_step) / 2, after_step)
    ages = np.where(is_exact, curve.time, np.sqrt(curve.time) * np.sqrt(level_until))
    on_paper = failed < 1
    if life and curve.given > 0:  # the fit supplies the failures from before any unit was watched
        failed = 1 - (1 - failed) * life.reliability(curve.given)
        on_paper &= failed < 1
    return ages[on_paper], failed[on_paper]


def _band_outline(
    fit: Fit, view: View, level: float, method: str | None, seed: int, exact_at: Collection[float]
) -> tuple[Floats, Floats]:
    """The ages and percentages around the band: along one edge, and back along the other."""
    method = method or _band_method(fit)
    if method == "calibrated":
        percents = paper_percent(np.linspace(view.bottom, view.top, BAND_POINTS))
        percents, lows, highs = calibrated_band(fit, percents, level, seed, exact_at)
        ages = np.clip(np.append(lows, highs[::-1]), view.left / FAR_OUTSIDE, view.right * FAR_OUTSIDE)
        return ages, np.append(percents, percents[::-1])
    # By age, since some models never reach a high percentage.
    ages = np.geomspace(view.left, view.right, BAND_POINTS)
    lows, highs = np.transpose([fit.interval(f"R({age})", level, method) for age in ages.tolist()])
    reliabilities = np.append(lows, highs[::-1])
    return np.append(ages, ages[::-1]), 100 * (1 - reliabilities)


def _band_method(fit: Fit) -> str:
    method = default_method(fit)
    if method is None:
        raise NoEstimateError("So few failures give no bound.")
    is_slow = fit.model not in SIMPLE or len(fit.data) > MOST_ROWS_FOR_LR_BAND
    return "wald" if method == "lr" and is_slow else method


def _data_and_life(data: object, life: object) -> tuple[LifeData, Life | None]:
    """What to draw, whether the call was probability(data, life) or probability(fit)."""
    if isinstance(data, Life) and life is None:
        life = data
        data = getattr(life, "data", None)
        if not isinstance(data, LifeData):
            raise DataError(f"This {type(life).__name__} holds no data to draw. Call probability(data, life).")
    if not isinstance(data, LifeData):
        raise DataError(f"probability takes life data or a fit, not a {type(data).__name__}. Make a LifeData first.")
    if life is not None and not isinstance(life, Life):
        raise DataError(f"The line must be a fit or a Life, not a {type(life).__name__}.")
    return data, life


def _line_ages(data: LifeData, point_ages: Floats) -> Floats:
    """Ages from a little before the first point to a little after the oldest unit."""
    seen = data.last_seen[data.last_seen > 0]
    first = point_ages.min() if point_ages.size else seen.min()
    last = seen.max()
    margin = np.clip(last / first, 1.05, 1e6) ** OVERHANG
    return np.geomspace(first / margin, last * margin, LINE_AGES)


def _distinct_points(ages: Floats, failed: Floats) -> Any:
    """Which points to draw. Too many are thinned evenly along the paper, which keeps all of the sparse lower tail."""
    if ages.size <= MOST_POINTS:
        return np.arange(ages.size)
    distance_along = paper_height(100 * failed) + np.log(ages)
    _, first_at_each_spot = np.unique(np.round(distance_along / POINT_SPACING), return_index=True)
    return first_at_each_spot


def _view(line_ages: Floats, failed: Floats, life: Life | None) -> View:
    """A view of all the points and the line's upper end. The line's lower end may be cut off."""
    fractions = list(failed)
    if life:
        line_start, line_end = -np.expm1(-life.cumulative_hazard(line_ages[[0, -1]]))
        fractions.append(line_end)
        fractions.append(max(line_start, min(fractions) / 3))
    if not fractions:
        fractions = [0.01, 0.5]
    heights = np.clip(paper_height(100 * np.array(fractions)), LOWEST_HEIGHT, 2)
    top = min(heights.max() + ROOM_ABOVE, HIGHEST_HEIGHT)
    return View(line_ages[0], line_ages[-1], heights.min() - ROOM_BELOW, top)


def _show_all(ax: Axes, views: list[View]) -> None:
    bottom = min(view.bottom for view in views)
    top = max(view.top for view in views)
    ax.set_xlim(min(view.left for view in views), max(view.right for view in views))
    ax.set_ylim(paper_percent(bottom), paper_percent(top))
    plain_log_ticks(ax.xaxis)
