"""A date in service, and the date of failure, of last sight, or of the inspections on either side of a failure."""

from __future__ import annotations

import numpy as np

from reliab_utils._own_data.reading.dates import DAY_NUMBER, ORDERS, may_be_date, read_as_of, read_dates, spelled
from reliab_utils._own_data.reading.lives import AGES, Block, Draft, Lives
from reliab_utils._own_data.reading.names import understand
from reliab_utils._own_data.reading.questions import Question
from reliab_utils._phrases import counted
from reliab_utils._statistics.data.life_data import Mask
from reliab_utils._statistics.results import Floats

from .ages import two_ends

QUIET_GAPS = 2
QUIET_DAYS = 7  # at the least, since it takes days to act on a failure


def dated(reading: Draft) -> Lives:
    _read_ages(reading)
    as_of = reading.options["as_of"]
    if as_of is not None:
        as_of = read_as_of(as_of, reading.date_order)
    if reading.has("upper"):
        if as_of is not None:
            reading.notes.append("A survivor is known to work only up to its last inspection, and is no older here.")
        lives = two_ends(reading)
    else:
        lives = _read_failures(reading, as_of)
    if as_of is not None:
        lives = _as_they_stood(reading, lives, as_of)
    if reading.stopped is None and _ends_quietly(reading.values["in_service"][lives.row], lives):
        reading.stopped = "on-time"
        reading.said.append("The records go on well after the last failure, so they were not closed at a failure.")
    return lives


def _ends_quietly(new: Floats, lives: Lives) -> bool:
    """Whether the time since the last failure is several times the mean gap between the failures."""
    days = new + lives.last_seen
    failures = days[lives.failed]
    if np.unique(failures).size < 2:
        return False
    mean_gap = np.ptp(failures) / (lives.units[lives.failed].sum() - 1)
    return bool(days.max() - failures.max() >= max(QUIET_GAPS * mean_gap, QUIET_DAYS))


def _read_ages(reading: Draft) -> None:
    """Put the ages in days among the values."""
    first = reading.roles["in_service"]
    later = {role: reading.roles[role] for role in AGES if reading.has(role)}
    if "entry" in later and not all(map(may_be_date, later["entry"].sample)):
        del later["entry"]
    columns = [first, *later.values()]
    may_be_ages = "in_service" not in reading.named and understand(first.name).only("still inservice")
    if may_be_ages and any(map(DAY_NUMBER.fullmatch, first.sample)):
        raise Question(f"{first} may hold survivors' ages, or dates as a spreadsheet's day numbers.")
    day_zero = reading.table.day_zero
    if any(DAY_NUMBER.fullmatch(cell) for column in columns for cell in column.sample):
        reading.notes.append(f"Dates written as numbers were read as a spreadsheet's days since {day_zero:%Y-%m-%d}.")

    (new, *days), order = read_dates(columns, reading.date_order, day_zero)
    reading.date_order = order
    reading.said.append(f"Ages are days from {first}" + (f"; dates have the {ORDERS[order]}." if order else "."))
    reading.require("in_service", np.isnan(new), "a date")
    reading.unit = "days"
    reading.values["in_service"] = new
    for role, day in zip(later, days, strict=True):
        if role == "entry":  # a unit that was new after the records began was watched from new
            day = np.maximum(day, new)
        reading.refuse(role, day < new, f"which is before the date in {first}. Correct it.")
        reading.values[role] = day - new


def _read_failures(reading: Draft, as_of: float | None) -> Lives:
    reading.read_numbers()
    role = "failed_on" if reading.has("failed_on") else "ended_on"
    end = reading.values[role]
    states = reading.read_states(needed=role == "ended_on")
    failed = ~np.isnan(end) if states is None else ~reading.said_running
    if role == "failed_on":
        comment = "but the state says not failed. If this is the date last seen, name it with --ended-on."
        reading.refuse(role, ~failed & ~np.isnan(end), comment)
    reading.require(role, failed & np.isnan(end), "the date of the failure")

    last_seen = _survivors_ages(reading, role, ~failed, as_of)
    lower = np.where(failed, end, last_seen)
    if states is not None:
        lower[states == "before"] = 0
    return reading.lives(Block(lower, np.where(failed, end, np.inf)))


def _survivors_ages(reading: Draft, role: str, running: Mask, as_of: float | None) -> Floats:
    """The age at the date last seen, or else at --as-of."""
    ages = reading.values.get("ended_on", reading.no_values)
    undated = running & np.isnan(ages) & reading.keep
    if as_of is None:
        comment = "so the unit is still running. Give the date on which the records end, with --as-of DATE."
        reading.refuse(role, undated, comment)
    elif undated.any():
        reading.said.append(f"Units with no date in {reading.roles[role]} were running on {spelled(as_of)}.")
        ages = np.where(undated, np.maximum(as_of - reading.values["in_service"], 0), ages)
    return ages


def _as_they_stood(reading: Draft, lives: Lives, as_of: float) -> Lives:
    """The lives as they were known at the end of the day of --as-of."""
    new = reading.values["in_service"][lives.row]
    unseen = np.floor(new + lives.entry) > as_of
    seen_later = np.floor(new + lives.lower) > as_of
    failed_later = (np.floor(new + lives.upper) > as_of) & lives.failed & ~unseen
    if unseen.any() or failed_later.any():
        later = counted(int(lives.units[failed_later].sum()), "unit")
        absent = counted(int(lives.units[unseen].sum()), "unit")
        reading.notes.append(
            f"The lives are as they stood on {spelled(as_of)}. Failed later, and so counted as survivors: {later}. "
            f"Not yet in service or not yet watched, and so left out: {absent}."
        )
    reading.set_aside(reading.rows_of(lives.row[unseen]), f"not in service by {spelled(as_of)}")
    cut_short = seen_later | failed_later
    reading.cut_short = reading.rows_of(lives.row[cut_short])

    lower = np.where(seen_later, as_of - new, lives.lower)
    lower = np.where(cut_short, np.maximum(lower, lives.entry), lower)
    upper = np.where(failed_later, np.inf, lives.upper)
    return lives._replace(lower=lower, upper=upper).only(~unseen)
