"""A fit's confidence bounds on Weibull paper. They are those of `Fit.interval` on a few B-lives, the anchors."""

from __future__ import annotations

from collections.abc import Collection
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection

from reliab_utils._statistics.errors import attempt
from reliab_utils._statistics.fitting.default_bounds import Fitted
from reliab_utils._statistics.results import Floats, number

from ._heights import View, paper_height, paper_percent

USUAL_ANCHORS = (1, 10, 50)
WIDEST_GAP = 1.0  # in height, from one anchor of a band to the next,
MOST_GAPS = 8  # unless that would take more than about so many
EDGE_POINTS = 40
FAR_OUTSIDE = 1e3  # times the view's ages: where a bound that doesn't exist is cut off
OPACITY = 0.13


class Request(NamedTuple):
    """The arguments of `Fit.interval`, and the percentages that must be anchors."""

    level: float
    method: str | None
    seed: int
    exact_at: Collection[float]


def draw_bounds(ax: Axes, fit: Fitted, view: View, request: Request, colour: str) -> None:
    """A band, or else a bar at each anchor. The bounds of a bent line can leap between anchors, so it gets bars."""
    percents = _anchors(view, request.exact_at, fill=not fit.family.is_bent)
    lives = fit.b_life(percents)
    percents = percents[(lives > 0) & (lives < np.inf)]
    bounds, _ = attempt(_intervals, fit, percents, request)
    if bounds is None or not np.any((bounds > 0) & (bounds < np.inf)):
        remark(ax, f"no {number(100 * request.level, 2)}% bounds exist")
        return

    lows, highs = np.clip(bounds, view.left / FAR_OUTSIDE, view.right * FAR_OUTSIDE).T
    if fit.family.is_bent:
        ax.hlines(percents, lows, highs, color=colour, alpha=3 * OPACITY, linewidth=4)
        return

    # Each edge of a straight line's band bows towards the line, so the chords between anchors lie outside it.
    heights = paper_height(percents)
    along = np.union1d(heights, np.linspace(heights[0], heights[-1], EDGE_POINTS))
    on_line = fit.b_life(paper_percent(along))
    edges = []
    for ends in (lows, highs):
        distance = np.log(ends / fit.b_life(percents))
        edges.append(on_line * np.exp(np.interp(along, heights, distance)))
    ages = np.append(edges[0], edges[1][::-1])
    shade(ax, ages, paper_percent(np.append(along, along[::-1])), colour)


def shade(ax: Axes, ages: Floats, percents: Floats, colour: str) -> None:
    """Fill an outline, which leaves the axes' limits as they are."""
    outline = np.column_stack([ages, percents])
    ax.add_collection(PolyCollection([outline], color=colour, alpha=OPACITY, linewidth=0), autolim=False)


def remark(ax: Axes, words: str) -> None:
    ax.text(0.98, 0.03, words, horizontalalignment="right", transform=ax.transAxes)


def _anchors(view: View, exact_at: Collection[float], fill: bool) -> Floats:
    """The percentages in order. To `fill` is to add the view's two ends, and more wherever a gap is wide."""
    bottom, middle, top = paper_percent(np.linspace(view.bottom, view.top, 3))
    usual = [percent for percent in USUAL_ANCHORS if bottom < percent < top]
    percents = np.unique([*(usual or [middle]), *exact_at])
    if not fill:
        return percents
    widest = max(WIDEST_GAP, (view.top - view.bottom) / MOST_GAPS)
    percents = np.union1d(percents, [bottom, top])
    heights = paper_height(percents)
    for start, gap in zip(heights, np.diff(heights), strict=False):
        between = np.linspace(start, start + gap, int(gap // widest) + 2)[1:-1]
        percents = np.union1d(percents, paper_percent(between))
    return percents


def _intervals(fit: Fitted, percents: Floats, request: Request) -> Floats:
    level, method, seed, _ = request
    return np.array([fit.interval(f"B{percent:.12g}", level, method, seed=seed) for percent in percents])
