"""Weibull probability paper, on which a Weibull distribution is a straight line."""

from __future__ import annotations

from collections.abc import Collection
from typing import Any

import numpy as np
from matplotlib import ticker
from matplotlib.axes import Axes

from reliab_utils._statistics.data.life_data import LifeData
from reliab_utils._statistics.errors import DataError
from reliab_utils._statistics.fitting.default_bounds import Fitted
from reliab_utils._statistics.handbook.regression import RankFit
from reliab_utils._statistics.models.life import Life
from reliab_utils._statistics.modes.posterior import UNCONVERGED, Posterior
from reliab_utils._statistics.nonparametric.steps import turnbull
from reliab_utils._statistics.results import Floats

from ._band import Request, draw_bounds, remark, shade
from ._canvas import COLOURS, GRID_GREY, LINES, MARKERS, age_label, axes, literal
from ._heights import View, paper_height, paper_percent
from ._ticks import plain_log_ticks

MOST_POINTS = 600  # more would only make the file larger
POINT_SPACING = 1 / 40  # of the points that are kept, in log age plus height: closer ones overlap
MOST_TICKS = 15
LINE_AGES = 120
OVERHANG = 0.12  # a line runs past the data by this share of their span in log age, on each side

# Heights on the paper, where 0 is 63.2% failed.
LOWEST_HEIGHT = -40  # about 4e-16 %
HIGHEST_HEIGHT = 2.2  # about 99.99%
ROOM_BELOW = 0.7
ROOM_ABOVE = 0.5

# Axes that are Weibull paper have this attribute, a list of the View of each series drawn on them.
# Their scales can't tell whether they are: a panel inherits a scale that it shares.
VIEWS = "_reliab_views"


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
    data: LifeData | Life | Posterior,
    life: Life | Posterior | None = None,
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

    A result of `fit_ranks` is drawn with the median ranks that it was fitted to, against age minus any t0, and an
    omitted point is hollow. One of `sample_mixture` is drawn as its median and its credible band. A fit with a
    threshold, several modes or several causes has bars at B1, B10 and B50 in place of a band.

    Parameters
    ----------
    data : LifeData, Fit or Posterior
        The data, or a fit of any kind, which is drawn with its own data.
    life : Life or Posterior, optional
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
        How the band is found, as in `Fit.interval` and with the same default.
    seed : int, default 0
        For a calibrated band.
    exact_at : list of float, optional
        The band equals the interval on B1, B10, B50 and a few other lives, and is interpolated between them. These are
        further percentages at which it must equal it.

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
    t0 = 0.0
    if isinstance(life, RankFit) and life.data == data:
        t0 = life.params.get("t0", 0.0)
        shown = life.ranks.time > t0
        ages, failed, filled = life.ranks.time[shown] - t0, life.ranks.fraction[shown], life.on_line[shown]
        life = Life("weibull", beta=life.params["beta"], eta=life.params["eta"])
    else:
        ages, failed = _plotted_points(data, life)
        filled = np.ones(ages.size, bool)
    if t0:
        ax.set_xlabel(age_label(unit).replace("Age", "Age − t0"))
    line_ages = _line_ages(data.last_seen - t0, ages)

    if points:
        kept = _distinct_points(ages, failed)
        look: dict[str, Any] = {"marker": MARKERS[series % len(MARKERS)], "markersize": 4.5, "color": colour}
        solid = kept[filled[kept]]
        ax.plot(ages[solid], 100 * failed[solid], linestyle="none", label=None if life else literal(label), **look)
        if not filled.all():
            ax.plot(ages[~filled], 100 * failed[~filled], linestyle="none", markerfacecolor="white", **look)
    line = None
    if life:
        line = _share_failed(life, line_ages)
        drawable = np.where(line > 0, 100 * line, np.nan)  # the paper has no place for 0%
        ax.plot(line_ages, drawable, color=colour, linestyle=LINES[series % len(LINES)], label=literal(label))
    view = _view(line_ages, failed, line)

    if isinstance(life, Fitted) and level:
        draw_bounds(ax, life, view, Request(level, method, seed, exact_at), colour)
    if isinstance(life, Posterior) and level:
        band = life.reliability(line_ages, level=level)
        reliabilities = np.append(band.low, np.flip(band.high))
        shade(ax, np.append(line_ages, line_ages[::-1]), 100 * (1 - reliabilities), colour)
    if isinstance(life, Posterior) and not life.converged:
        remark(ax, UNCONVERGED)

    views.append(view)
    _show_all(ax, views)
    if label:
        ax.legend(loc="upper left")
    return ax


def _plotted_points(data: LifeData, life: Life | Posterior | None) -> tuple[Floats, Floats]:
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
        failed = 1 - (1 - failed) * (1 - _share_failed(life, curve.given))
        on_paper &= failed < 1
    return ages[on_paper], failed[on_paper]


def _share_failed(life: Life | Posterior, ages: Floats | float) -> Any:
    if isinstance(life, Posterior):
        return 1 - life.reliability(ages).median
    return -np.expm1(-life.cumulative_hazard(ages))


def _data_and_life(data: object, life: object) -> tuple[LifeData, Life | Posterior | None]:
    """What to draw, whether the call was probability(data, life) or probability(fit)."""
    if isinstance(data, Life | Posterior) and life is None:
        life = data
        data = getattr(life, "data", None)
        if not isinstance(data, LifeData):
            raise DataError(f"This {type(life).__name__} holds no data to draw. Call probability(data, life).")
    if not isinstance(data, LifeData):
        raise DataError(f"probability takes life data or a fit, not a {type(data).__name__}. Make a LifeData first.")
    if life is not None and not isinstance(life, Life | Posterior):
        raise DataError(f"The line must be a fit or a Life, not a {type(life).__name__}.")
    return data, life


def _line_ages(last_seen: Floats, point_ages: Floats) -> Floats:
    """Ages from a little before the first point to a little after the oldest unit."""
    seen = last_seen[last_seen > 0]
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


def _view(line_ages: Floats, failed: Floats, line: Floats | None) -> View:
    """A view of all the points and the line's upper end. The line's lower end may be cut off."""
    fractions = list(failed)
    if line is not None:
        line_start, line_end = line[[0, -1]]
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
