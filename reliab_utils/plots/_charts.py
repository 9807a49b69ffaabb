"""Charts of hazards, and of estimates with their intervals."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import cycle

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from reliab_utils._statistics.data.life_data import LifeData
from reliab_utils._statistics.errors import DataError, check_choice
from reliab_utils._statistics.models.life import Life
from reliab_utils._statistics.models.standard import NORMAL
from reliab_utils._statistics.nonparametric.steps import nelson_hazard
from reliab_utils._statistics.results import Floats

from ._canvas import BLUE, COLOURS, LINES, ORANGE, age_label, axes, literal
from ._marks import reference_line
from ._ticks import plain_log_ticks

OVERHANG = 1.3  # a fitted line runs past the data by this factor of age, on each side


def hazard(lives: Mapping[str, Life], t: ArrayLike, *, unit: str = "", ax: Axes | None = None) -> Axes:
    """Draw the hazard of each distribution: its failure rate among the units that have reached each age.

    Parameters
    ----------
    lives : dict of Life
        Fits or known distributions, by their names in the legend.
    t : array
        The ages.
    unit : str, optional
        The unit of time, for the labels.
    ax : Axes, optional
        Where to draw; by default, a new figure.

    Returns
    -------
    Axes
        The axes drawn on.

    Examples
    --------
    >>> seal = ru.Life("weibull", beta=2, eta=1000)
    >>> ru.plots.hazard({"seal": seal}, np.linspace(0, 2000), unit="h").get_ylabel()
    'Hazard (per h)'
    """
    ax = ax or axes()
    for label, colour, style in zip(lives, cycle(COLOURS), cycle(LINES)):
        ax.plot(t, lives[label].hazard(t), label=literal(label), color=colour, linestyle=style)
    ax.set(xlabel=age_label(unit), ylabel=literal(f"Hazard (per {unit})" if unit else "Hazard"))
    ax.set_ylim(bottom=0)
    ax.legend()
    return ax


def hazard_plot(
    data: LifeData, life: Life | None = None, *, paper: str = "weibull", unit: str = "", ax: Axes | None = None
) -> Axes:
    """Draw Nelson's cumulative hazard on axes that make one model a straight line.

    Draw it on each paper, and the one on which the points lie straightest suggests the model.

    Parameters
    ----------
    data : LifeData
        The data, with at least one failure.
    life : Life, optional
        A fit or a known distribution, drawn as a line.
    paper : {"weibull", "exponential", "lognormal"}, default "weibull"
        The model that is straight. A Weibull's slope is its shape, and an exponential passes through the origin.
    unit : str, optional
        The unit of time, for the axis's label.
    ax : Axes, optional
        Where to draw; by default, a new figure.

    Returns
    -------
    Axes
        The axes drawn on.

    Examples
    --------
    >>> data = ru.LifeData.from_times([100, 200], [300, 300])
    >>> ru.plots.hazard_plot(data).lines[0].get_ydata().round(2).tolist()
    [0.25, 0.58]
    """
    check_choice("paper", paper, ("weibull", "exponential", "lognormal"))
    curve = nelson_hazard(data)
    if not curve.time.size:
        raise DataError("A hazard plot needs at least one failure. Use histories to picture these data.")
    ax = ax or axes()
    hazard_before_entry = 0.0
    if life and curve.given > 0:  # the data say nothing of the ages before any unit was watched
        hazard_before_entry = life.cumulative_hazard(curve.given)
    ax.plot(curve.time, hazard_before_entry + curve.cumulative_hazard, "o", color=BLUE, label="Nelson's estimate")
    if life:
        ages = np.geomspace(curve.time[0] / OVERHANG, curve.time[-1] * OVERHANG, 100)
        ax.plot(ages, life.cumulative_hazard(ages), color=ORANGE, label=f"{life.model} fit")
    ax.set(xlabel=age_label(unit), ylabel="Cumulative hazard")
    if paper == "exponential":
        ax.set(xlim=(0, None), ylim=(0, None))
    else:
        ax.set(xscale="log", yscale="log")
        plain_log_ticks(ax.xaxis)
        plain_log_ticks(ax.yaxis)
    if paper == "lognormal":
        _to_normal_scores(ax)
    ax.legend()
    return ax


def _to_normal_scores(ax: Axes) -> None:
    """Space an axis of cumulative hazards as the normal scores of the shares that have failed by them."""
    low, high = ax.get_ylim()
    ticks = [tick for tick in ax.get_yticks() if low <= tick <= high]

    def score(hazard: Floats) -> Floats:
        return NORMAL.at_log_hazard(np.log(np.maximum(hazard, 1e-300)))

    ax.set_yscale("function", functions=(score, lambda z: -NORMAL.log_sf(z)))
    ax.set_yticks(ticks, [f"{tick:g}" for tick in ticks])
    ax.set_ylim(low, high)


def intervals(
    estimates: Mapping[str, Sequence[float]],
    xlabel: str,
    *,
    log: bool = False,
    reference: float | None = None,
    ax: Axes | None = None,
    colours: Sequence[str] | None = None,
) -> Axes:
    """Draw a dot for each estimate, on a bar for its interval. The first is at the top, at a height of 0.

    Parameters
    ----------
    estimates : dict
        An (estimate, low, high) for each name. A bar with no end runs to the edge, and ends in an arrow.
    xlabel : str
        What is estimated.
    log : bool, default False
        Whether the axis is logarithmic.
    reference : float, optional
        A value at which to draw a dotted line.
    ax : Axes, optional
        Where to draw; by default, a new figure.
    colours : list of str, optional
        A colour for each estimate; by default, all are blue.

    Returns
    -------
    Axes
        The axes drawn on.

    Examples
    --------
    >>> ax = ru.plots.intervals({"old": (0.6, 0.4, 0.9), "new": (1.8, 0.9, 3.2)}, "Shape β", reference=1)
    >>> [label.get_text() for label in ax.get_yticklabels()]
    ['old', 'new']
    """
    colours = [BLUE] * len(estimates) if colours is None else list(colours)
    if len(colours) != len(estimates):
        raise DataError(f"Give one colour for each of the {len(estimates)} estimates, not {len(colours)}.")
    ax = ax or axes(height=1.1 + 0.38 * len(estimates))
    values = np.array(list(estimates.values()), dtype=float)
    drawable = np.isfinite(values)
    if log:
        drawable &= values > 0
    y = np.arange(len(values))
    ax.set(xscale="log" if log else "linear", xlabel=literal(xlabel), ylim=(len(values) - 0.4, -0.6))

    # Fix the edges round all that can be drawn, so that the endless bars have somewhere to end.
    ax.plot(values[drawable], np.zeros(drawable.sum()), linestyle="none")
    if reference is not None:
        reference_line(ax, x=reference)
    left_edge, right_edge = ax.set_xlim(ax.get_xlim())
    has_low = drawable[:, 1]
    has_high = drawable[:, 2]
    lows = np.where(has_low, values[:, 1], left_edge)
    highs = np.where(has_high, values[:, 2], right_edge)

    ax.hlines(y, lows, highs, colors=colours, linewidth=2)
    for row, colour in enumerate(colours):
        ax.plot(values[row, 0], row, "o", markersize=7, color=colour)
        if not has_low[row]:
            ax.plot(left_edge, row, "<", color=colour, clip_on=False)
        if not has_high[row]:
            ax.plot(right_edge, row, ">", color=colour, clip_on=False)
    ax.set_yticks(y, [literal(label) for label in estimates])
    ax.grid(False, axis="y")
    if log:
        plain_log_ticks(ax.xaxis)
    return ax
