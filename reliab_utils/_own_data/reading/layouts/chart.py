"""A warranty chart: the size of each batch shipped, and the number that came back in each period.

The batches may be the rows or the columns. Either way, `returns` here has a row for each batch.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import chain

import numpy as np

from reliab_utils._own_data.reading.cells import Column, Indices, folded
from reliab_utils._own_data.reading.lives import Block, Draft, Lives, Roles, survivors_at
from reliab_utils._own_data.reading.names import (
    MONTHS,
    names_period,
    names_shipments,
    period_named,
    place_of_shipments,
    understand,
)
from reliab_utils._statistics.errors import DataError
from reliab_utils._statistics.results import Floats

HOW_READ = "A return in a batch's first period failed between the ages 0 and 1. The rest are survivors."
TOO_MANY = "but more came back. Give each period's own returns, not sums."
TOO_EARLY = "but the batch had not been shipped. Correct it."


def chart_roles(free: list[Column], shipped: Column | None) -> Roles:
    """The roles, if a header or the label of a row says that these columns are a chart. `shipped` is the option's."""
    free = [column for column in free if column is not shipped and not understand(column.name).has("total")]
    place = place_of_shipments([column.name for column in free])
    if shipped is None and place is not None:
        shipped = free[place]
    if shipped:
        later = [column for column in free if column.position > shipped.position]
        periods = [column for column in later if names_period(column.name)] or later
        return {"shipped": shipped} | _numbered("period", periods) if periods else {}
    for place, labels in enumerate(free[:-2]):
        if _shipped_row(labels) is not None:
            return {"the periods": labels} | _numbered("batch", free[place + 1 :])
    return {}


def _numbered(word: str, columns: list[Column]) -> Roles:
    return {f"{word} {number}": column for number, column in enumerate(columns, 1)}


def _shipped_row(labels: Column) -> int | None:
    """The index of the row of numbers shipped, if the other labels could be periods."""
    for index in (0, len(labels.cells) - 1):
        if len(labels.cells) > 2 and names_shipments(labels.cells[index]):
            others = np.delete(labels.cells, index)
            if all(names_period(cell) or any(map(str.isdigit, cell)) for cell in others[:100]):
                return None if any(map(names_shipments, others[:100])) else index
    return None


def chart(reading: Draft) -> Lives:
    reading.said.append(HOW_READ)
    counts = [role for role in reading.roles if role.startswith(("period ", "batch "))]
    reading.read_numbers("shipped", *counts)
    columns = [reading.roles[role] for role in counts]
    numbers = np.array([reading.values[role] for role in counts])
    if reading.has("shipped"):
        return _batches_in_rows(reading, columns, numbers.T)
    return _batches_in_columns(reading, columns, numbers)


def _batches_in_rows(reading: Draft, periods: list[Column], returns: Floats) -> Lives:
    names = [column.name for column in periods]
    reading.unit = _unit(names)
    reading.require("shipped", np.isnan(reading.values["shipped"]), "the number shipped")
    labels = [column for column in reading.table.columns if column.position < reading.roles["shipped"].position]
    labels = [column for column in labels if any(map(names_period, column.sample))]
    reading.roles |= _numbered("label", labels)
    first, end = _periods_watched(returns, [list(column.cells) for column in labels], names)
    sound = reading.values["shipped"] - np.nansum(returns, axis=1)
    reading.refuse("shipped", sound < 0, TOO_MANY)

    blocks = []
    for place, column in enumerate(periods):
        count = np.nan_to_num(returns[:, place])
        age = (place - first).astype(float)
        column.refuse((count != 0) & (age < 0), TOO_EARLY)
        blocks.append(Block(age, age + 1, count))
    watched = np.maximum(end - first, 0).astype(float)
    return reading.lives(*blocks, survivors_at(watched, sound))


def _batches_in_columns(reading: Draft, batches: list[Column], numbers: Floats) -> Lives:
    labels = reading.roles["the periods"]
    is_shipped = np.arange(len(reading.rows)) == _shipped_row(labels)
    names = list(labels.cells[~is_shipped])
    reading.unit = _unit(names)
    first, end = _periods_watched(numbers[:, ~is_shipped], [[column.name for column in batches]], names)

    place = np.cumsum(~is_shipped) - 1.0  # of each row among the periods
    blocks = []
    for batch, column in enumerate(batches):
        column.refuse(is_shipped & np.isnan(numbers[batch]), "but the batch needs the number shipped.")
        count = np.where(is_shipped, 0, np.nan_to_num(numbers[batch]))
        sound = np.where(is_shipped, numbers[batch] - count.sum(), 0)
        age = place - first[batch]
        column.refuse(sound < 0, TOO_MANY)
        column.refuse((count != 0) & (age < 0), TOO_EARLY)
        watched = np.full(age.size, max(end[batch] - first[batch], 0), dtype=float)
        blocks += [Block(age, age + 1, count), survivors_at(watched, sound)]
    return reading.lives(*blocks)


def _unit(periods: list[str]) -> str:
    if all(understand(name).words & MONTHS.keys() for name in periods):
        return "months"
    return understand(periods[0]).unit or "periods"


def _periods_watched(returns: Floats, labels: list[list[str]], periods: list[str]) -> tuple[Indices, Indices]:
    """For each batch, the place of its first period, and the place after its last.

    `labels` has a list for each way in which the batches are labelled.
    """
    batches, width = returns.shape
    to_the_end = np.full(batches, width)
    places = {period_named(name): place for place, name in enumerate(periods)}
    for names in labels:
        first = _first_by_label(returns, names, places)
        if first is not None:
            return first, to_the_end
    if _is_staircase(returns):
        return np.arange(batches), to_the_end
    by_calendar = batches > 1 and any(folded(name) in places and not name.isdigit() for name in chain(*labels))
    if not by_calendar and _is_by_age(returns):
        return np.zeros(batches, dtype=np.intp), (~np.isnan(returns)).sum(axis=1)
    raise DataError(
        "it looks like a warranty chart, but doesn't show in which periods each batch was in service. Give the batches "
        "in order, write 0 for a period with no returns, and leave empty those before shipment or yet to come."
    )


def _first_by_label(returns: Floats, names: Sequence[str], places: dict[str, int]) -> Indices | None:
    """Where the periods are the calendar's, and each batch is labelled with its own. The first may precede them."""
    batches, width = returns.shape
    own = np.array([places.get(folded(name), -1) for name in names])
    if batches < 2 or len(places) < width or (own[1:] < 0).any():
        return None
    before_shipment = np.arange(width) < own[:, None]
    if np.nan_to_num(returns)[before_shipment].any():
        return None
    entries_in_own = own[0] >= 0 and not np.isnan(returns[np.arange(batches), own]).all()
    return own if entries_in_own else own + 1


def _since_shipped(returns: Floats) -> np.ndarray:
    """The cells in use if each batch begins one period after the last."""
    batches, width = returns.shape
    return np.arange(width) >= np.arange(batches)[:, None]


def _is_staircase(returns: Floats) -> bool:
    """Whether the periods are the calendar's, with nothing or zeros before each batch begins."""
    filled = ~np.isnan(returns)
    in_use = _since_shipped(returns)
    padded = filled.all() and len(returns) > 2 and not returns[~in_use].any()
    return bool((filled == in_use).all() or padded)


def _is_by_age(returns: Floats) -> bool:
    """Whether the periods are ages, with the cells yet to come left empty. Zeros there could be periods gone by."""
    filled = ~np.isnan(returns)
    watched = filled.sum(axis=1)
    from_the_start = (filled == (np.arange(returns.shape[1]) < watched[:, None])).all()
    yet_to_come = ~_since_shipped(returns)[:, ::-1]
    padded = filled.all() and len(returns) > 1 and not returns[yet_to_come].any()
    return bool(from_the_start and (np.diff(watched) <= 0).all() and not padded)
