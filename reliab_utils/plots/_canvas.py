"""The look that all figures share, and empty axes to draw on."""

import io
import warnings
from typing import Any, cast

import matplotlib.pyplot as plt
import numpy as np
from matplotlib import patheffects, ticker
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure

from reliab_utils._statistics.results import number, power_of_ten

# After Okabe and Ito's palette, which stays distinct under every common kind of colour blindness.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#444444")
LINES = ("-", "--", "-.", ":", (0, (5, 1, 1, 1, 1, 1)))
MARKERS = "os^Dv<>"
WIDTH = 6.8  # inches, for every figure, so that all lettering has one size on the page
STAMPS = {"svg": ("Date", "Creator"), "png": ("Software",), "pdf": ("CreationDate", "Creator", "Producer")}
STYLE: dict[Any, Any] = {
    "axes.prop_cycle": plt.cycler(color=COLOURS),
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.titlesize": 11,
    "axes.formatter.useoffset": False,
    "grid.color": "#e6e6e6",
    "font.size": 10,
    "legend.fontsize": 9,
    "legend.framealpha": 0.9,
    "legend.edgecolor": "none",
    "lines.markersize": 5,
    "figure.figsize": (WIDTH, 3.9),
    "figure.constrained_layout.use": True,
    "text.parse_math": False,  # a user's "$" is a dollar sign
    "svg.hashsalt": "reliab",
}


def use_style() -> None:
    """Give every later figure the look of the reports."""
    plt.style.use(["default", STYLE])  # from the defaults, since a matplotlibrc may ask for TeX or a missing font


def axes(xlabel: str = "", ylabel: str = "", *, height: float = 3.9, **settings: Any) -> Axes:
    """One labelled pair of axes. `settings` go to matplotlib's `Axes.set`, as in xscale="log"."""
    return panels(1, xlabel=xlabel, ylabel=ylabel, height=height, **settings)[0]


def panels(
    columns: int, rows: int = 1, *, height: float = 3.2, sharex: bool = False, sharey: bool = False, **settings: Any
) -> list[Axes]:
    """A grid of axes in one figure, listed row by row. `height` is the whole figure's, in inches."""
    _, grid = plt.subplots(
        rows, columns, figsize=(WIDTH, height), sharex=sharex, sharey=sharey, squeeze=False, layout="constrained"
    )
    for ax in grid.flat:
        ax.set(**settings)
        if sharex and not ax.get_subplotspec().is_last_row():
            ax.set_xlabel("")
        if sharey and not ax.get_subplotspec().is_first_col():
            ax.set_ylabel("")
    return list(grid.flat)


def note(
    ax: Axes, words: str, at: tuple[float, float], offset: tuple[float, float] = (6, 0), colour: str = "black"
) -> None:
    """Label a line or a point directly. `offset` is in points, and the label extends away from the spot."""
    across, up = (int(np.sign(each)) for each in offset)
    sides: dict[str, Any] = {"ha": ("center", "left", "right")[across], "va": ("center", "bottom", "top")[up]}
    halo = [patheffects.withStroke(linewidth=3, foreground="white")]
    ax.annotate(literal(words), at, offset, textcoords="offset points", color=colour, path_effects=halo, **sides)


def age_label(unit: str) -> str:
    return literal(f"Age ({unit})" if unit else "Age")


def literal(label: str) -> str:
    """A label that matplotlib will draw as typed: not as mathematics, and not hidden for its first character."""
    label = label.replace("$", r"\$") if plt.rcParams["text.parse_math"] else label
    return " " + label if label.startswith("_") else label


class PlainLogFormatter(ticker.FuncFormatter):
    """Marks the axes whose ticks are ours, to be chosen again once their limits are final."""


def plain_log_ticks(axis: Axis) -> None:
    """Label a logarithmic axis 1, 10, 100, adding 2 and 5 where it spans little."""
    low, high = sorted(axis.get_view_interval())
    decades = np.log10(high) - np.log10(low)
    width = axis.axes.get_position().width if axis.axis_name == "x" else 1  # type: ignore[attr-defined]
    if decades < 0.7:
        axis.set_major_locator(ticker.MaxNLocator(3 if width < 0.5 else 5))
    elif width < 0.3:
        axis.set_major_locator(ticker.LogLocator(subs=(1, 3) if decades < 1.4 else (1,), numticks=3))
    elif decades < (1.4 if width < 0.5 else 2.6):
        axis.set_major_locator(ticker.LogLocator(subs=(1, 2, 5)))
    else:
        axis.set_major_locator(ticker.LogLocator(numticks=5 if width < 0.5 else 9))

    crowded = (decades > 2.6 and (low < 1e-4 or high > 1e6)) or (decades >= 1.4 and width < 0.3 and high > 5e3)

    def label(value: float, _: int) -> str:
        if crowded:
            return power_of_ten(round(np.log10(value)))
        return f"{value:,.12g}" if 1e-4 <= value < 1e7 or decades < 0.1 else number(value, 2).replace(".0×", "×")

    axis.set_major_formatter(PlainLogFormatter(label))
    axis.set_minor_formatter(ticker.NullFormatter())


def rendered(drawing: Axes | Figure, kind: str, dpi: int) -> bytes:
    """The figure's file, the same bytes every time. The figure is closed."""
    figure, file = cast(Figure, drawing.figure), io.BytesIO()
    for ax in figure.axes:
        for axis in (ax.xaxis, ax.yaxis):
            if isinstance(
                axis.get_major_formatter(), ticker.LogFormatterMathtext | PlainLogFormatter
            ) and not isinstance(axis.get_major_locator(), ticker.FixedLocator):
                plain_log_ticks(axis)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from font")  # the caption and tables carry such text
        figure.savefig(file, format=kind, dpi=dpi, metadata=dict.fromkeys(STAMPS[kind]))
    plt.close(figure)
    return file.getvalue()
