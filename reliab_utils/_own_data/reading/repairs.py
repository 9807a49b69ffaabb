"""Tables in which a unit has several rows: one for each visit, each stretch of its life, or each repair."""

from __future__ import annotations

import numpy as np

from reliab_utils._statistics.data.life_data import Mask
from reliab_utils._statistics.errors import DataError

from .cells import MISSING, Column, Indices, quoted
from .labels import labelled
from .lives import Draft, Lives
from .names import understand
from .roles import kind_of

FEWEST_FOLLOWED = 3  # units; fewer have rows in the order of a life by accident
MEANINGS = """Say what that means:

  each unit has one life, listed at each visit or split over rows  --first-failure COLUMN
  the ages run on from new, and each repair renews the unit        --renewed COLUMN
  the name is of a group or a batch of units                       --group COLUMN or --batch COLUMN
  each row is a life of its own, from new                          --ignore COLUMN"""


def one_life_at_a_time(reading: Draft, lives: Lives, ages_named: bool) -> Lives:
    """Each unit's life up to its first failure, or its lives between failures, as the options ask."""
    roles = [role for role in ("first_failure", "renewed") if reading.has(role)]
    if not roles:
        _refuse_repeats(reading, lives, ages_named)
        return lives
    if len(roles) > 1 or (lives.units != 1).any():
        raise DataError("--first-failure and --renewed go neither together, nor with quantities.")
    column = reading.roles[roles[0]]
    column.refuse(~column.filled & reading.keep, "but the row needs the name of its unit.")
    lives, first = _by_unit(lives, labelled(column, lives.row).member)
    return _first_lives(reading, lives, first) if reading.has("first_failure") else _renewed(reading, lives, first)


def _by_unit(lives: Lives, unit: Indices) -> tuple[Lives, Mask]:
    """The lives in order of unit and age, and which of them is its unit's first."""
    order = np.lexsort((lives.failed, lives.last_seen, unit))
    return lives.only(order), np.diff(unit[order], prepend=-1) != 0


def _first_lives(reading: Draft, lives: Lives, first: Mask) -> Lives:
    reading.said.append(f"Each unit in {reading.roles['first_failure']} counts once, up to its first failure.")
    start = np.flatnonzero(first)[np.cumsum(first) - 1]  # for each life, the place of its unit's first
    failures_before = lives.failed.cumsum(dtype=np.intp) - lives.failed
    unfailed_so_far = failures_before == failures_before[start]
    seen_before = np.where(first, 0, np.roll(lives.last_seen, 1))
    if reading.has("entry"):
        gaps = unfailed_so_far & ~first & (lives.entry > seen_before)
        reading.refuse(
            "entry", reading.rows_of(lives.row[gaps]), "but the unit's last row ended earlier. Close the gap."
        )

    # A failure that was found at a visit came after the visit before.
    after_last_visit = lives.failed & (seen_before < lives.upper)
    lower = np.where(after_last_visit, np.maximum(lives.lower, seen_before), lives.lower)
    ends_life = unfailed_so_far & (lives.failed | np.roll(first, -1))
    return lives._replace(lower=lower, entry=lives.entry[start]).only(ends_life)


def _renewed(reading: Draft, lives: Lives, first: Mask) -> Lives:
    if lives.entry.any() or (lives.failed & (lives.lower < lives.upper)).any():
        raise DataError("--renewed needs the age at each failure, and goes with neither intervals nor ages at entry.")
    column = reading.roles["renewed"]
    reading.said.append(f"Each failure renews the unit in {column}, so a life is the time since its last failure.")
    ends_life = lives.failed | np.roll(first, -1)
    lives, first = _by_unit(lives.only(ends_life), first.cumsum(dtype=np.intp)[ends_life])
    renewed_at = np.where(first, 0, np.roll(lives.lower, 1))
    lives = lives._replace(lower=lives.lower - renewed_at, upper=lives.upper - renewed_at)
    return lives.only(lives.failed | (lives.lower > 0))


def _refuse_repeats(reading: Draft, lives: Lives, ages_named: bool) -> None:
    """A unit's name must not repeat. Nor, under an unknown header, may names whose rows run as one life does."""
    if (lives.units != 1).any() or np.bincount(lives.row).max() > 1:
        return  # rows that count units name none
    names = reading.names_of_units
    repeats = {column: repeat for column in names if (repeat := _first_repeat(column, lives.row))}
    # Where serial numbers tell the rows apart, a name that repeats is of the machine that the units are in.
    serials = [column for column in names if understand(column.name).has("serial sn")]
    told_apart = serials and not repeats.keys() & serials
    if not names and not ages_named:
        unknown = [column for column in reading.spare if not kind_of(column) and _follows_units(column, lives)]
        repeats = {column: repeat for column in unknown if (repeat := _first_repeat(column, lives.row))}
    if repeats and not told_apart:
        column, (earlier, later) = next(iter(repeats.items()))
        rows = f"rows {reading.rows[earlier]} and {reading.rows[later]}"
        raise DataError(f"{column} names the same unit, {quoted(column.cells[later])}, in {rows}. {MEANINGS}")


def _first_repeat(column: Column, rows: Indices) -> tuple[int, int] | None:
    names = column.cells[rows]
    hashes = np.fromiter(map(hash, map(str.casefold, names.tolist())), np.int64, rows.size)
    if np.diff(np.sort(hashes)).all():  # quicker and smaller than a set of a million
        return None
    seen: dict[str, int] = {}
    for row, name in zip(rows.tolist(), map(str.casefold, names), strict=True):
        if name not in MISSING and seen.setdefault(name, row) != row:
            return seen[name], row
    return None


def _follows_units(column: Column, lives: Lives) -> bool:
    """Whether several names have rows of different ages, of which only the last is ever a failure."""
    lives, first = _by_unit(lives, column.codes[lives.row])
    last = np.roll(first, -1)
    ages_differ = (np.diff(lives.last_seen)[~first[1:]] > 0).all()
    followed = (last & ~first).sum() >= FEWEST_FOLLOWED
    return bool(ages_differ and followed and lives.failed.sum() > 1 and not lives.failed[~last].any())
