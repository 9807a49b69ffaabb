"""A warranty chart: a row for each batch shipped, and a column for each period in which some came back."""

import numpy as np
from numpy.typing import NDArray

from reliab_utils._statistics.errors import DataError
from reliab_utils._statistics.results import Floats

from .cells import Column, folded
from .lives import Lives, Reading
from .names import MONTHS, period_named, understand
from .numerals import read_numbers


def read_chart(reading: Reading) -> Lives:
    periods = [column for role, column in reading.roles.items() if role.startswith("period")]
    reading.read_numbers("shipped")
    returns = np.column_stack([read_numbers(column, reading.mark)[0] for column in periods])
    labels = [column for column in reading.cast.columns if column.position < reading.roles["shipped"].position]
    first, end = _periods_watched(returns, labels, periods)
    sound = reading.values["shipped"] - np.nansum(returns, axis=1)
    reading.refuse("shipped", sound < 0, "holds {cell}, but more came back. Give each period's own returns, not sums.")
    blocks = []
    for place, column in enumerate(periods):
        count, age = np.nan_to_num(returns[:, place]), (place - first).astype(float)
        column.refuse((count != 0) & (age < 0), "holds {cell}, but the batch had not been shipped. Correct it.")
        blocks.append((age, age + 1, count))
    by_month = all(understand(column.name).words & MONTHS.keys() for column in periods)
    reading.unit = "months" if by_month else understand(periods[0].name).unit or "periods"
    reading.said.append("A return in a batch's first period failed between the ages 0 and 1. The rest are survivors.")
    watched = np.maximum(end - first, 0).astype(float)
    return reading.lives(*blocks, (watched, watched + np.inf, sound))


def _periods_watched(returns: Floats, labels: list[Column], periods: list[Column]) -> tuple[NDArray[np.intp], ...]:
    """For each batch, the place of its first period, and the place after its last."""
    filled, (height, width) = ~np.isnan(returns), returns.shape
    steps, places, ends = np.arange(height), np.arange(width), np.full(height, width)
    some = np.nan_to_num(returns) != 0
    names = {period_named(column.name): place for place, column in enumerate(periods)}
    for column in labels:  # the periods are the calendar's, and each batch is labelled with its own
        own = np.array([names.get(folded(cell), -1) for cell in column.cells])
        if len(names) == width and (own[1:] >= 0).all() and height > 1 and not (some & (places < own[:, None])).any():
            starts_in_own = own[0] >= 0 and filled[steps, own].any()
            return own + (not starts_in_own), ends
    watched, since_shipped = filled.sum(axis=1), places >= steps[:, None]
    if (filled == since_shipped).all() or (filled.all() and height > 2 and not (some & ~since_shipped).any()):
        return steps, ends  # each batch begins one period after the last
    padded = filled.all() and height > 1 and not (some & ~since_shipped[:, ::-1]).any()
    calendar = height > 1 and any(folded(cell) in names and not cell.isdigit() for c in labels for cell in c.cells)
    if (filled == (places < watched[:, None])).all() and (np.diff(watched) <= 0).all() and not (padded or calendar):
        return 0 * steps, watched  # the periods are ages
    raise DataError(
        "it looks like a warranty chart, but doesn't show in which periods each batch was in service. Give the batches "
        "in order, write 0 for a period with no returns, and leave empty those before shipment or yet to come."
    )
