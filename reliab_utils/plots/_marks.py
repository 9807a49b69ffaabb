"""Labels, marks and lines, added to axes that exist."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib import patheffects
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from reliab_utils._statistics.errors import DataError
from reliab_utils._statistics.models.life import Life

from ._canvas import BLUE, ORANGE, literal

# How a label is aligned, by the sign of its offset, so that it extends away from its spot.
ALIGNED_ACROSS = {-1: "right", 0: "center", 1: "left"}
ALIGNED_UP = {-1: "top", 0: "center", 1: "bottom"}


def note(
    ax: Axes, words: str, at: tuple[float, float], offset: tuple[float, float] = (6, 0), colour: str = "black"
) -> None:
    """Label a line or a point directly, in place of a legend.

    Parameters
    ----------
    ax : Axes
        The axes to write on.
    words : str
        The label, which is drawn as typed.
    at : (x, y)
        The spot, in the units of the data.
    offset : (right, up), default (6, 0)
        From the spot to the label, in points. The label extends away from the spot.
    colour : str, default "black"
        The label's colour.

    Examples
    --------
    >>> ax = ru.plots.axes()
    >>> ru.plots.note(ax, "the odd disk", at=(0.5, 0.5), offset=(0, 6))
    """
    _label(ax, words, at, offset, colour, "data")


def mark(
    ax: Axes,
    at: tuple[float, float],
    words: str = "",
    offset: tuple[float, float] = (8, 0),
    *,
    colour: str | None = None,
    printed: bool = False,
) -> None:
    """Mark one value: a dot for ours, or a cross for what a paper prints. The cross shows on top of the dot.

    Parameters
    ----------
    ax : Axes
        The axes to draw on.
    at : (x, y)
        The spot, in the units of the data.
    words : str, optional
        Its label.
    offset : (right, up), default (8, 0)
        From the spot to the label, in points.
    colour : str, optional
        By default a dot is blue and a cross is orange.
    printed : bool, default False
        Whether the value is a paper's.

    Examples
    --------
    >>> ax = ru.plots.weibull_paper()
    >>> ru.plots.mark(ax, (414, 1), "ours", offset=(-8, 8))
    >>> ru.plots.mark(ax, (413, 1), "the paper", printed=True)
    """
    x, y = at
    if printed:
        colour = colour or ORANGE
        ax.plot(x, y, "x", color=colour, markersize=8, markeredgewidth=2.2, zorder=4)
    else:
        colour = colour or BLUE
        ax.plot(x, y, "o", color=colour, markersize=10, zorder=3)
    if words:
        note(ax, words, at, offset, colour)


def reference_line(ax: Axes, *, x: float | None = None, y: float | None = None, label: str = "") -> None:
    """Draw a dotted line right across the axes, at a value to compare with.

    Parameters
    ----------
    ax : Axes
        The axes to draw on.
    x, y : float
        Give one: `x` for an upright line, or `y` for a level one.
    label : str, optional
        Written at the line's top, or at its right end.

    Examples
    --------
    >>> ax = ru.plots.axes("Disk", "Shape β")
    >>> ru.plots.reference_line(ax, y=1, label="wear-out above")
    """
    if x is not None and y is None:
        ax.axvline(x, color="black", linestyle=":", linewidth=1)
        _label(ax, label, (x, 1), (4, -2), "black", ("data", "axes fraction"))
    elif y is not None and x is None:
        ax.axhline(y, color="black", linestyle=":", linewidth=1)
        _label(ax, label, (1, y), (-2, 3), "black", ("axes fraction", "data"))
    else:
        raise DataError("Give either x or y, as in reference_line(ax, y=1).")


def life_line(ax: Axes, life: Life, ages: ArrayLike, *, colour: str = BLUE, style: Any = "-", label: str = "") -> None:
    """Draw the percentage that a distribution has failing by each age, on Weibull paper or on any axes.

    Parameters
    ----------
    ax : Axes
        The axes to draw on.
    life : Life
        A fit, or a distribution with known parameters.
    ages : array
        The ages through which the line is drawn. On Weibull paper, a Weibull needs only the first and the last.
    colour : str, default blue
        The line's colour.
    style : str, default "-"
        Its style in matplotlib's notation, such as "--" or ":".
    label : str, optional
        Its name in a legend.

    Examples
    --------
    >>> ax = ru.plots.weibull_paper()
    >>> ru.plots.life_line(ax, ru.Life("weibull", beta=2, eta=1000), [100, 1000])
    >>> ax.lines[0].get_ydata().round(1).tolist()
    [1.0, 63.2]
    """
    failed = -100 * np.expm1(-life.cumulative_hazard(ages))
    drawable = np.where(failed > 0, failed, np.nan)  # Weibull paper has no place for 0%
    ax.plot(ages, drawable, color=colour, linestyle=style, label=literal(label))


def _label(
    ax: Axes, words: str, at: tuple[float, float], offset: tuple[float, float], colour: str, coordinates: Any
) -> None:
    if not words:
        return
    across, up = offset
    ax.annotate(
        literal(words),
        at,
        offset,
        xycoords=coordinates,
        textcoords="offset points",
        horizontalalignment=ALIGNED_ACROSS[int(np.sign(across))],
        verticalalignment=ALIGNED_UP[int(np.sign(up))],
        color=colour,
        path_effects=[patheffects.withStroke(linewidth=3, foreground="white")],  # legible across a line
    )
