"""A log in which a unit has several rows, with its age since new in each."""

import numpy as np
from numpy.typing import NDArray

from reliab_utils._statistics.errors import DataError

from .cells import Answers, Column, Question
from .lives import Lives, Reading
from .names import understand


def one_life_at_a_time(reading: Reading, lives: Lives) -> Lives:
    """Each unit's life up to its first failure, or its lives between failures, as the options ask."""
    roles = [role for role in ("first_failure", "renewed") if role in reading.roles]
    if not roles:
        for column in (column for column, part in reading.cast.free.items() if part == "serial"):
            _check_repeats(reading, lives, column)
        return lives
    column = reading.roles[roles[0]]
    if len(roles) > 1 or lives.entry.any() or (lives.units != 1).any():
        raise DataError("--first-failure and --renewed go neither together, nor with quantities or ages at entry.")
    column.refuse(~column.filled & reading.keep, "is empty. Name the unit.")
    unit = column.levels[1][lives.row]
    order = np.lexsort((lives.upper, lives.lower, unit))
    lives, unit = lives.only(order), unit[order]
    counts = np.isfinite(lives.upper) | np.append(unit[1:] != unit[:-1], True)  # each failure, and the last sight
    lives, unit = lives.only(counts), unit[counts]
    first = np.insert(unit[1:] != unit[:-1], 0, True)
    if roles == ["first_failure"]:
        reading.said.append(f"Each unit in {column} counts once, up to its first failure.")
        return lives.only(first)
    if (np.isfinite(lives.upper) & (lives.lower < lives.upper)).any():
        raise DataError("--renewed needs the age at each failure, and some are known only to lie in an interval.")
    reading.said.append(f"Each failure renews the unit in {column}, so a life is the time since its last failure.")
    since = np.where(first, 0, np.roll(lives.lower, 1))
    lives = lives._replace(lower=lives.lower - since, upper=lives.upper - since)
    return lives.only(np.isfinite(lives.upper) | (lives.lower > 0))


def _runs_on(lives: Lives, unit: NDArray[np.intp]) -> bool:
    """Whether the ages look counted from new: each unit's are in order, or end in its one row as a survivor."""
    failed, by_age = np.isfinite(lives.upper), np.lexsort((lives.upper, lives.lower, unit))
    if (failed[by_age] == np.append(np.diff(unit[by_age]) == 0, False)).all():
        return True
    order = np.lexsort((lives.row, unit))
    same = np.diff(unit[order]) == 0
    steps, overall = np.diff(lives.lower[order])[same], np.diff(lives.lower[np.argsort(lives.row)])
    # In a table sorted by age, the order within a unit says nothing.
    in_order = any((way * steps >= 0).all() and (way * overall < 0).any() for way in (1, -1)[: 1 + (steps.size > 3)])
    repeats = np.unique(unit, return_counts=True)[1] > 1
    return in_order and bool(failed[order][:-1][same].any() or repeats.mean() > 0.5)


def _check_repeats(reading: Reading, lives: Lives, column: Column) -> None:
    """Ask where the ages of a unit that repeats may be counted from new, and say so where they can't be."""
    lives = lives.only(column.filled[lives.row])
    if reading.roles.keys() & {"entry", "inspected", "shipped"} or len(set(column.cells)) == len(column.cells):
        return
    unit = column.levels[1][lives.row]
    if not unit.size or (rows := np.bincount(unit)).max() < 2:
        return
    between = any(understand(column.name).has("between tbf") for column in reading.roles.values())
    new = reading.values.get("in_service", np.zeros(len(reading.rows)))[lives.row]
    one_start = len(set(zip(unit, new, strict=True))) == (rows > 0).sum()
    if one_start and not between and (lives.units == 1).all() and _runs_on(lives, unit):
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
