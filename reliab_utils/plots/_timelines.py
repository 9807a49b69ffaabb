"""Life data drawn as it was observed: a line for each unit or batch."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from reliab_utils._statistics.data.life_data import LifeData
from reliab_utils._statistics.errors import DataError
from reliab_utils._statistics.results import Whole

from ._canvas import BLUE, ORANGE, PALE_GREY, age_label, axes

MOST_ROWS = 120  # more lines would run together
FEWEST_FAILURES = 20  # drawn however rare they are, so that they don't vanish from a selection
FEWEST_SURVIVORS = 5
MOST_ROWS_WITH_LARGE_MARKS = 59
MOST_ROWS_WITH_COUNTS = 45  # more counts would overlap


def histories(data: LifeData, *, unit: str = "", ax: Axes | None = None) -> Axes:
    """Draw a line for each row of the data, from its entry to what was last seen of it.

    Parameters
    ----------
    data : LifeData
        The data. Of more than 120 rows, an even selection is drawn.
    unit : str, optional
        The unit of time, for the axis's label.
    ax : Axes, optional
        Where to draw; by default, a new figure.

    Returns
    -------
    Axes
        The axes drawn on.

    Examples
    --------
    >>> ax = ru.plots.histories(ru.LifeData.from_times([120, 340], [500, 500]), unit="h")
    >>> ax.get_xlabel()
    'Age (h)'
    """
    rows = _rows_to_draw(data)
    ax = ax or axes(height=_figure_height(rows.size))
    y = np.arange(rows.size)
    alive = data.last_alive[rows]
    end = data.last_seen[rows]
    running = data.is_running[rows]
    exact = data.is_exact[rows]
    inspected = data.is_inspected[rows]
    size = 5 if rows.size <= MOST_ROWS_WITH_LARGE_MARKS else 3.5

    ax.hlines(y, data.entry[rows], alive, color=PALE_GREY, linewidth=1)
    if running.any():
        ax.plot(end[running], y[running], ">", ms=size, color=BLUE, markerfacecolor="white", label="still running")
    if exact.any():
        ax.plot(end[exact], y[exact], "x", ms=size, color=ORANGE, markeredgewidth=1.5, label="failed")
    if inspected.any():
        label = "failed in this interval"
        ax.hlines(y[inspected], alive[inspected], end[inspected], color=ORANGE, linewidth=size / 1.7, label=label)
    if rows.size <= MOST_ROWS_WITH_COUNTS:
        for height, age, count in zip(y.tolist(), end, data.count[rows], strict=True):
            if count > 1:
                _write_count(ax, f"×{count:,}", age, height)

    if rows.size < len(data):
        what = f"{rows.size} of {len(data):,} rows"
    elif data.units > len(data):
        what = "Rows"
    else:
        what = "Units"
    ax.set(xlabel=age_label(unit), ylabel=f"{what}, by age", yticks=[], xlim=(0, 1.08 * end.max() or 1))
    ax.legend(loc="lower right")
    return ax


def inspections(
    length: ArrayLike, start: ArrayLike, end: ArrayLike, found: ArrayLike, *, unit: str = "", ax: Axes | None = None
) -> Axes:
    """Draw a line for each batch, such as a disk of blades, that is thick where its failures appeared.

    The batches are sorted by length. A number beside a line counts its failures, where there were more than one.

    Parameters
    ----------
    length : array
        How long each batch ran.
    start, end : array
        The ages between which its failures appeared. They are ignored where it had none.
    found : array
        How many failures it had.
    unit : str, optional
        The unit of time, for the axis's label.
    ax : Axes, optional
        Where to draw; by default, a new figure.

    Returns
    -------
    Axes
        The axes drawn on.

    Examples
    --------
    >>> ax = ru.plots.inspections(length=[900, 400], start=[600, 0], end=[900, 400], found=[3, 0], unit="s")
    >>> [count.get_text() for count in ax.texts]
    ['3']
    """
    try:
        batches = np.column_stack(np.broadcast_arrays(length, start, end, found)).astype(float)
    except ValueError:
        raise DataError("length, start, end and found must each hold one number for every batch.") from None
    batches = batches[np.argsort(batches[:, 0], kind="stable")]
    ax = ax or axes(height=_figure_height(len(batches)))
    for y, (ran, first, last, failures) in enumerate(batches):
        ax.hlines(y, 0, ran, color=PALE_GREY, linewidth=1.2)
        if failures > 0:
            ax.hlines(y, first, last, color=ORANGE, linewidth=3)
        if failures > 1:
            _write_count(ax, f"{failures:,.0f}", ran, y)
    ax.set(xlabel=age_label(unit), yticks=[])
    ax.set_xlim(left=0, auto=True)
    return ax


def _rows_to_draw(data: LifeData) -> Whole:
    """The rows in order of age. Of too many, failures and survivors are each thinned evenly."""
    by_age = np.lexsort((data.is_running, data.last_seen))
    if len(data) <= MOST_ROWS:
        return by_age
    failed = by_age[~data.is_running[by_age]]
    running = by_age[data.is_running[by_age]]
    fair_share = MOST_ROWS * failed.size // len(data)
    failed = _thinned(failed, max(fair_share, FEWEST_FAILURES))
    running = _thinned(running, max(MOST_ROWS - failed.size, FEWEST_SURVIVORS))
    return by_age[np.isin(by_age, np.concatenate([failed, running]))]


def _thinned(rows: Whole, most: int) -> Whole:
    places = np.linspace(0, rows.size - 1, min(most, rows.size))
    return rows[places.astype(int)]


def _figure_height(lines: int) -> float:
    """In inches: room for the axis, and a little for each line."""
    return float(np.clip(1.3 + 0.11 * lines, 2.4, 5.5))


def _write_count(ax: Axes, words: str, age: float, y: float) -> None:
    ax.annotate(words, (age, y), (6, 0), textcoords="offset points", verticalalignment="center", size=8)
