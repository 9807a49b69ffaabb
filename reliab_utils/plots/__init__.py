"""Figures of life data and fits.

A chart, such as `probability` or `histories`, draws on `ax` or on a new figure, and returns the axes. `axes`, `panels`
and `weibull_paper` give empty axes, and `note`, `mark`, `reference_line` and `life_line` add to axes that you have.
"""

from __future__ import annotations

from importlib import import_module
from typing import Any

from ._canvas import BLUE, COLOURS, GREEN, GREY, ORANGE, axes, panels, use_style
from ._charts import hazard, hazard_plot, intervals
from ._contours import contours
from ._marks import life_line, mark, note, reference_line
from ._paper import probability, weibull_paper
from ._timelines import histories, inspections

# These draw a user's own answer. They load on first use, so that a paper never loads that tool.
OF_OWN_DATA = {"assessment": "assessed", "forecast": "periods"}


def __getattr__(name: str) -> Any:
    if name not in OF_OWN_DATA:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"reliab_utils._own_data.drawing.{OF_OWN_DATA[name]}"), name)


def __dir__() -> list[str]:
    return __all__


__all__ = [
    "BLUE",
    "COLOURS",
    "GREEN",
    "GREY",
    "ORANGE",
    "axes",
    "contours",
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
__all__ += list(OF_OWN_DATA)
