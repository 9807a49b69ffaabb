"""What a notebook uses to become a report: its assumptions, its verdicts, and computed prose, tables and figures."""

from __future__ import annotations

from reliab_utils._phrases import counted, listed
from reliab_utils._statistics.errors import attempt
from reliab_utils._statistics.results import number

from ._output import say, show, table
from ._report import Report
from ._words import percent, rate, span, text

__all__ = [
    "Report",
    "attempt",
    "counted",
    "listed",
    "number",
    "percent",
    "rate",
    "say",
    "show",
    "span",
    "table",
    "text",
]
