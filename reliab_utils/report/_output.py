"""A cell's outputs: computed prose, tables and figures, the same in Jupyter and on the page."""

from __future__ import annotations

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

RASTER_DPI = 160  # for the parts of a figure that are drawn as pixels
# A coordinate's digits beyond a hundredth of a point. Numbers in brackets are scale factors, which need theirs.
NEEDLESS_DIGITS = re.compile(r"(\.\d{2})\d+(?=[ \n])(?![^(<]*\))")


def say(markdown: str) -> None:
    """Show prose whose numbers and conclusions are computed.

    Parameters
    ----------
    markdown : str
        The prose. Its indentation is ignored. Wrap any text from a user in `text`.

    Examples
    --------
    >>> ru.report.say(f"The B1 life is **{ru.report.number(413.6)} s**.")
    {'text/markdown': 'The B1 life is **414 s**.'}
    """
    # Indentation comes from the code that holds the string, and would turn the prose into a code block.
    display({"text/markdown": re.sub(r"(?m)^[ \t]+", "", markdown).strip()}, raw=True)


def table(rows: pd.DataFrame | Mapping[Any, Mapping[str, Any]], caption: str, *, digits: int = 3) -> None:
    """Show a table. A pair of numbers shows as an interval, and text stays text.

    Parameters
    ----------
    rows : DataFrame or dict
        A DataFrame, or {row: {column: value}}.
    caption : str
        What the table holds, as plain text.
    digits : int, default 3
        Significant digits.

    Examples
    --------
    >>> ru.report.table({"old": {"β": 0.581, "interval": (0.35, 0.87)}}, "The shape.")
    {'text/html': '...0.350 to 0.870...', 'text/plain': 'The shape.'}
    """
    if isinstance(rows, pd.DataFrame):
        header, body = _from_frame(rows)
    else:
        header, body = _from_mapping(rows)
    show_html(html_table(caption, header, body, digits), caption)


def show(drawing: Axes | Figure, caption: str, *, alt: str) -> None:
    """Show a finished figure, and close it.

    Parameters
    ----------
    drawing : Axes or Figure
        The figure, or any axes of it.
    caption : str
        What to see in it, as plain text.
    alt : str
        A description for one who can't see it.

    Examples
    --------
    >>> ax = ru.plots.histories(ru.LifeData.from_times([120], [500]))
    >>> ru.report.show(ax, "One of two has failed.", alt="A short line and a long one.")
    {'text/html': '<figure...', 'text/plain': 'One of two has failed.'}
    """
    show_html(figure_html(drawing, caption, alt), caption)


def figure_html(drawing: Axes | Figure, caption: str, alt: str) -> str:
    svg = rendered(drawing, "svg", RASTER_DPI).decode()
    svg = NEEDLESS_DIGITS.sub(r"\1", svg)
    svg = re.sub(r"\s+", " ", svg)
    return (
        f'<figure class="{NO_MATH}"><img src="{data_address(svg.encode(), "image/svg+xml")}" alt="{html.escape(alt)}">'
        f"<figcaption>{html.escape(caption)}</figcaption></figure>"
    )


def data_address(content: bytes, media_type: str) -> str:
    """An address that holds the file itself, so that a page needs no other."""
    return f"data:{media_type};base64,{base64.b64encode(content).decode()}"


def show_html(markup: str, summary: str) -> None:
    display({"text/html": markup, "text/plain": summary}, raw=True)


def _from_frame(frame: pd.DataFrame) -> tuple[list[Any], list[list[Any]]]:
    only_numbers_rows = frame.index.names == [None] and frame.index.dtype.kind == "i"
    if not only_numbers_rows:
        frame = frame.reset_index()
    header = ["" if name == "index" else name for name in frame.columns]
    body = []
    for row in frame.itertuples(index=False):
        body.append([None if _is_missing(value) else value for value in row])
    return header, body


def _is_missing(value: Any) -> bool:
    return pd.api.types.is_scalar(value) and pd.isna(value)


def _from_mapping(rows: Mapping[Any, Mapping[str, Any]]) -> tuple[list[Any], list[list[Any]]]:
    columns: list[str] = []
    for row in rows.values():
        columns += [column for column in row if column not in columns]
    body = []
    for name, row in rows.items():
        body.append([name] + [row.get(column) for column in columns])
    return ["", *columns], body
