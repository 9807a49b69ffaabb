"""Ticks for logarithmic axes that read as ordinary numbers."""

from __future__ import annotations

import numpy as np
from matplotlib import ticker
from matplotlib.axis import Axis
from matplotlib.figure import Figure

from reliab_utils._statistics.results import number, power_of_ten

# The room that labels have, as a share of the figure's width.
HALF_PANEL = 0.5
THIRD_PANEL = 0.3
# The span of an axis, in powers of ten.
TINY_SPAN = 0.1  # labels need all their digits to differ
NEARLY_LINEAR = 0.7  # 1, 2, 5 would give two ticks at most
SHORT_SPAN = 1.4  # there is room between the powers of ten even in a small panel
LONG_SPAN = 2.6  # there is room only for the powers of ten
# Numbers that are short enough to write out.
SMALLEST_WRITTEN = 1e-4
LARGEST_WRITTEN = 1e7
LARGEST_ON_A_LONG_SPAN = 1e6
LARGEST_IN_A_THIRD_PANEL = 5e3


class PlainLogFormatter(ticker.FuncFormatter):
    """Marks the axes whose ticks are ours, to be chosen again once their limits are final."""


def plain_log_ticks(axis: Axis) -> None:
    """Label a logarithmic axis 1, 10, 100, adding 2 and 5 where it spans little."""
    low, high = sorted(axis.get_view_interval())
    decades = np.log10(high) - np.log10(low)
    room = 1.0
    if axis is axis.axes.xaxis:
        room = axis.axes.get_position().width
    as_powers = _is_crowded(low, high, decades, room)

    def label(value: float, _: int) -> str:
        if as_powers:
            return power_of_ten(round(np.log10(value)))
        if SMALLEST_WRITTEN <= value < LARGEST_WRITTEN or decades < TINY_SPAN:
            return f"{value:,.12g}"
        return number(value, 2).replace(".0×", "×")

    axis.set_major_locator(_locator(decades, room))
    axis.set_major_formatter(PlainLogFormatter(label))
    axis.set_minor_formatter(ticker.NullFormatter())


def settle_log_ticks(figure: Figure) -> None:
    """Choose the ticks of a finished figure's logarithmic axes, unless its author has placed them."""
    for ax in figure.axes:
        for axis in (ax.xaxis, ax.yaxis):
            is_log = isinstance(axis.get_major_formatter(), ticker.LogFormatterMathtext | PlainLogFormatter)
            is_placed = isinstance(axis.get_major_locator(), ticker.FixedLocator)
            if is_log and not is_placed:
                plain_log_ticks(axis)


def _locator(decades: float, room: float) -> ticker.Locator:
    is_small = room < HALF_PANEL
    if decades < NEARLY_LINEAR:
        return ticker.MaxNLocator(3 if is_small else 5)
    if room < THIRD_PANEL:
        return ticker.LogLocator(subs=(1, 3) if decades < SHORT_SPAN else (1,), numticks=3)
    if decades < (SHORT_SPAN if is_small else LONG_SPAN):
        return ticker.LogLocator(subs=(1, 2, 5))
    return ticker.LogLocator(numticks=5 if is_small else 9)


def _is_crowded(low: float, high: float, decades: float, room: float) -> bool:
    """Whether the labels would run into each other if written out."""
    if decades > LONG_SPAN and (low < SMALLEST_WRITTEN or high > LARGEST_ON_A_LONG_SPAN):
        return True
    return decades >= SHORT_SPAN and room < THIRD_PANEL and high > LARGEST_IN_A_THIRD_PANEL
