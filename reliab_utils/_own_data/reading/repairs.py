"""A log in which a unit has several rows, with its age since new in each."""

from __future__ import annotations

import numpy as np

from reliab_utils._statistics.data.life_data import Mask
from reliab_utils._statistics.errors import DataError

from .cells import Column, Indices
from .columns import named_with
from .lives import Lives, Reading
from .questions import Answers, Question

FEWEST_FALLING = 4  # steps; fewer go from the newest to the oldest by accident


def one_life_at_a_time(reading: Reading, lives: Lives) -> Lives:
    """Each unit's life up to its first failure, or its lives between failures, as the options ask."""
    roles = [role for role in ("first_failure", "renewed") if reading.has(role)]
    if not roles:
        for column in reading.columns.with_part("serial"):
            _check_repeats(reading, lives, column)
        return lives
    if len(roles) > 1 or lives.entry.any() or (lives.units != 1).any():
        raise DataError("--first-failure and --renewed go neither together, nor with quantities or ages at entry.")
    column = reading.roles[roles[0]]
    column.refuse(~column.filled & reading.keep, "but the row needs the name of its unit.")

    lives = lives.only(np.lexsort((lives.upper, lives.lower, column.codes[lives.row])))
    lives = lives.only(lives.failed | _last_of_each(column.codes[lives.row]))
    first = np.roll(_last_of_each(column.codes[lives.row]), 1)
    if reading.has("first_failure"):
        reading.said.append(f"Each unit in {column} counts once, up to its first failure.")
        return lives.only(first)

    if (lives.failed & (lives.lower < lives.upper)).any():
        raise DataError("--renewed needs the age at each failure, and some are known only to lie in an interval.")
    reading.said.append(f"Each failure renews the unit in {column}, so a life is the time since its last failure.")
    renewed_at = np.where(first, 0, np.roll(lives.lower, 1))
    lives = lives._replace(lower=lives.lower - renewed_at, upper=lives.upper - renewed_at)
    return lives.only(lives.failed | (lives.lower > 0))


def _last_of_each(unit: Indices) -> Mask:
    """In rows sorted by unit, each unit's last."""
    return np.append(unit[1:] != unit[:-1], True)


def _check_repeats(reading: Reading, lives: Lives, column: Column) -> None:
    """Ask where the ages of a unit that repeats may be counted from new, and say so where they can't be."""
    if reading.has("entry", "inspected", "shipped") or len(set(column.cells)) == len(column.cells):
        return
    lives = lives.only(column.filled[lives.row])
    unit = column.codes[lives.row]
    units = np.unique(unit).size
    if units == unit.size:
        return
    new = reading.values.get("in_service", np.zeros(len(reading.rows)))[lives.row]
    one_start_each = len(set(zip(unit, new, strict=True))) == units
    named_as_gaps = named_with(list(reading.roles.values()), "between tbf")
    if one_start_each and not named_as_gaps and (lives.units == 1).all() and _runs_on(lives, unit):
        answers: Answers = {
            "only each unit's first failure should count": {"first_failure": column},
            "the ages run on from new, and each repair makes the unit as good as new": {"renewed": column},
            "each row is a life of its own, from new": {"ignore": column},
        }
        raise Question(
            f"{column} names the same unit in several rows, as a log of repairs or inspections does.", answers
        )
    reading.notes.append(
        f"Column {column.position} names the same unit in several rows, and each row was read as a life of its own, "
        "from new. That is wrong if the rows are repeated inspections, or repairs that don't renew it."
    )


def _runs_on(lives: Lives, unit: Indices) -> bool:
    """Whether the ages look counted from new: each unit's end in its one row as a survivor, or are in order."""
    by_age = np.lexsort((lives.upper, lives.lower, unit))
    if (lives.failed[by_age] != _last_of_each(unit[by_age])).all():
        return True

    by_row = np.lexsort((lives.row, unit))
    has_next = ~_last_of_each(unit[by_row])[:-1]
    steps = np.diff(lives.lower[by_row])[has_next]
    # In a table sorted by age, the order within a unit says nothing.
    table_steps = np.diff(lives.lower[np.argsort(lives.row)])
    rising = (steps >= 0).all() and (table_steps < 0).any()
    falling = (steps <= 0).all() and (table_steps > 0).any() and steps.size >= FEWEST_FALLING

    goes_on_after_failure = lives.failed[by_row][:-1][has_next].any()
    most_repeat = (np.unique(unit, return_counts=True)[1] > 1).mean() > 0.5
    return bool((rising or falling) and (goes_on_after_failure or most_repeat))
