"""Figures of life data and fits.

A chart, such as `probability` or `histories`, draws on `ax` or on a new figure, and returns the axes. `axes`, `panels`
and `weibull_paper` give empty axes, and `note`, `mark`, `reference_line` and `life_line` add to axes that you have.
"""

from __future__ import annotations

from ._assessed import assessment
from ._canvas import BLUE, COLOURS, GREEN, GREY, ORANGE, axes, panels, use_style
from ._charts import hazard, hazard_plot, intervals
from ._contours import contours
from ._marks import life_line, mark, note, reference_line
from ._paper import probability, weibull_paper
from ._periods import forecast
from ._timelines import histories, inspections

__all__ = [
    "BLUE",
    "COLOURS",
    "GREEN",
    "GREY",
    "ORANGE",
    "assessment",
    "axes",
    "contours",
    "forecast",
    "hazard",
    "hazard_plot",
    "histories",
    "inspections",
    "intervals",
    "life_line",
    "mark",
    "note",
    "panels",
    "probability",
    "reference_line",
    "use_style",
    "weibull_paper",
]
