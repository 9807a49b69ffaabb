"""Figures of life data and fits. Each function draws on `ax`, or on a new figure, and returns the axes."""

from ._assessment import assessment
from ._canvas import COLOURS, axes, note, panels, use_style
from ._charts import contours, hazard, hazard_plot, histories, intervals
from ._paper import probability, weibull_paper

__all__ = [
    "COLOURS",
    "assessment",
    "axes",
    "contours",
    "hazard",
    "hazard_plot",
    "histories",
    "intervals",
    "note",
    "panels",
    "probability",
    "use_style",
    "weibull_paper",
]
