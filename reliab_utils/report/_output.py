"""A cell's outputs: computed prose, tables and figures, the same in Jupyter and on the page."""

import base64
import html
import re
from collections.abc import Mapping
from typing import Any

import pandas as pd
from IPython.display import display
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from reliab_utils._statistics.results import NO_MATH, html_table
from reliab_utils.plots._rendering import rendered


def say(markdown: str) -> None:
    """Show prose whose numbers and conclusions are computed. Wrap any text from a user in `text`."""
    # Indentation comes from the code that holds the string, and would turn the prose into a code block.
    display({"text/markdown": re.sub(r"(?m)^[ \t]+", "", markdown).strip()}, raw=True)


def table(rows: pd.DataFrame | Mapping[Any, Mapping[str, Any]], caption: str, *, digits: int = 3) -> None:
    """Show a DataFrame, or {row: {column: value}}. A pair shows as an interval, and text stays text."""
    if isinstance(rows, pd.DataFrame):
        frame = rows if rows.index.names == [None] and rows.index.dtype.kind == "i" else rows.reset_index()
        header = ["" if name == "index" else name for name in frame.columns]
        body = [
            [None if value is pd.NA or value != value else value for value in row]
            for row in frame.itertuples(index=False)
        ]
    else:
        header = ["", *dict.fromkeys(column for row in rows.values() for column in row)]
        body = [[name, *(row.get(column) for column in header[1:])] for name, row in rows.items()]
    show_html(html_table(caption, header, body, digits), caption)


def show(drawing: Axes | Figure, caption: str, *, alt: str) -> None:
    """Show a finished figure. The caption says what to see in it; `alt` describes it to one who can't see it."""
    show_html(figure_html(drawing, caption, alt), caption)


def figure_html(drawing: Axes | Figure, caption: str, alt: str) -> str:
    return (
        f'<figure class="{NO_MATH}"><img src="{image_address(drawing)}" alt="{html.escape(alt)}">'
        f"<figcaption>{html.escape(caption)}</figcaption></figure>"
    )


def show_html(markup: str, summary: str) -> None:
    display({"text/html": markup, "text/plain": summary}, raw=True)


def image_address(drawing: Axes | Figure) -> str:
    svg = re.sub(
        r"(\.\d{2})\d+(?=[ \n])(?![^(<]*\))", r"\1", rendered(drawing, "svg", 160).decode()
    )  # drop sub-pixel digits
    return "data:image/svg+xml;base64," + base64.b64encode(re.sub(r"\s+", " ", svg).encode()).decode()
