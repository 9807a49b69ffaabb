"""The look that all figures share, and empty axes to draw on."""

from __future__ import annotations

from typing import Any

import matplotlib.pyplot as plt
from matplotlib.axes import Axes

# After Okabe and Ito's palette, which stays distinct under every common kind of colour blindness.
BLUE = "#0072B2"
ORANGE = "#D55E00"
GREEN = "#009E73"
GREY = "#444444"
COLOURS = (BLUE, ORANGE, GREEN, "#CC79A7", "#E69F00", "#56B4E9", GREY)
PALE_GREY = "#b5b5b5"
GRID_GREY = "#e6e6e6"
LINES: tuple[Any, ...] = ("-", "--", "-.", ":", (0, (5, 1, 1, 1, 1, 1)))
MARKERS = "os^Dv<>"
WIDTH = 6.8  # inches, for every figure, so that all lettering has one size on the page
STYLE: dict[Any, Any] = {
    "axes.prop_cycle": plt.cycler(color=COLOURS),
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.titlesize": 11,
    "axes.formatter.useoffset": False,
    "grid.color": GRID_GREY,
    "font.size": 10,
    "legend.fontsize": 9,
    "legend.framealpha": 0.9,
    "legend.edgecolor": "none",
    "lines.markersize": 5,
    "figure.figsize": (WIDTH, 3.9),
    "figure.constrained_layout.use": True,
    "text.parse_math": False,  # a user's "$" is a dollar sign
    "svg.hashsalt": "reliab",  # otherwise an SVG's ids are random
}


def use_style() -> None:
    """Give every later figure the look of the reports.

    Examples
    --------
    >>> ru.plots.use_style()
    """
    plt.style.use(["default", STYLE])  # from the defaults, since a matplotlibrc may ask for TeX or a missing font


def axes(xlabel: str = "", ylabel: str = "", *, height: float = 3.9, **settings: Any) -> Axes:
    """One labelled pair of axes, in a new figure.

    Parameters
    ----------
    xlabel, ylabel : str, optional
        The labels of the axes.
    height : float, default 3.9
        The figure's height in inches. Every figure has the same width.
    **settings
        Passed to matplotlib's `Axes.set`, as in xscale="log".

    Returns
    -------
    Axes
        The empty axes.

    Examples
    --------
    >>> ax = ru.plots.axes("Age (h)", "Failed (%)", xscale="log")
    >>> ax.get_xscale()
    'log'
    """
    return panels(1, xlabel=xlabel, ylabel=ylabel, height=height, **settings)[0]


def panels(
    columns: int, rows: int = 1, *, height: float = 3.2, sharex: bool = False, sharey: bool = False, **settings: Any
) -> list[Axes]:
    """A grid of axes in one new figure.

    Parameters
    ----------
    columns : int
        How many panels stand side by side.
    rows : int, default 1
        How many stand one above another.
    height : float, default 3.2
        The whole figure's height in inches.
    sharex, sharey : bool, default False
        Whether the panels share that axis. Only the outer panels then label it.
    **settings
        Passed to matplotlib's `Axes.set` for each panel, as in xlabel="Age".

    Returns
    -------
    list of Axes
        The panels, row by row.

    Examples
    --------
    >>> left, right = ru.plots.panels(2, sharey=True, ylabel="Failed (%)")
    >>> left.get_ylabel(), right.get_ylabel()
    ('Failed (%)', '')
    """
    _, grid = plt.subplots(
        rows, columns, figsize=(WIDTH, height), sharex=sharex, sharey=sharey, squeeze=False, layout="constrained"
    )
    for ax in grid.flat:
        ax.set(**settings)
        place = ax.get_subplotspec()
        if sharex and not place.is_last_row():
            ax.set_xlabel("")
        if sharey and not place.is_first_col():
            ax.set_ylabel("")
    return list(grid.flat)


def age_label(unit: str) -> str:
    return literal(f"Age ({unit})" if unit else "Age")


def literal(label: str) -> str:
    """A label that matplotlib will draw as typed: not as mathematics, and not hidden for its first character."""
    if plt.rcParams["text.parse_math"]:
        label = label.replace("$", r"\$")
    if label.startswith("_"):  # a legend leaves out a label that starts so
        label = " " + label
    return label
