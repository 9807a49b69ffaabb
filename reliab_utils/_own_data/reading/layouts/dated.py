"""A date in service, and the date of failure, of last sight, or of the inspections on either side of a failure."""

from __future__ import annotations

import numpy as np

from reliab_utils._own_data.reading.cells import Column
from reliab_utils._own_data.reading.columns import Columns, name_of, named_with
from reliab_utils._own_data.reading.dates import DAY_NUMBER, ORDERS, read_as_of, read_dates, spelled
from reliab_utils._own_data.reading.lives import AGES, Block, Lives, Reading, Roles, each_way, if_any
from reliab_utils._own_data.reading.questions import Answers, Question
from reliab_utils._phrases import counted, listed
from reliab_utils._statistics.data.life_data import Mask
from reliab_utils._statistics.results import Floats

from . import two_ends


def claims(columns: Columns) -> list[Roles]:
    new = columns.find("in_service", dates=True)
    lower = columns.find("lower", dates=True)
    upper = columns.find("upper", dates=True)
    failed = columns.find("failed_on", dates=True) or _of_day_numbers(columns.with_part("failed", "failures"))
    ended = columns.find("ended_on", dates=True) or _of_day_numbers(columns.with_part("end"))

    inspected = "upper" in columns.chosen or not (failed or "ended_on" in columns.chosen)
    if lower and upper and inspected:
        return each_way(in_service=new, lower=lower, upper=upper)
    if failed:
        last_seen = if_any(ended_on=ended) or if_any(lower=lower)
        return each_way(in_service=new, failed_on=failed, **last_seen)
    if new and (columns.states() or columns.find("cause")):
        return each_way(in_service=new, ended_on=ended or named_with(lower, "seen"))
    return []


def _all_day_numbers(column: Column) -> bool:
    return all(map(DAY_NUMBER.fullmatch, column.sample))


def _of_day_numbers(found: list[Column]) -> list[Column]:
    """Those that hold a spreadsheet's day numbers, or are empty, as the dates of failure are if nothing has failed."""
    return [column for column in found if not name_of(column).unit and _all_day_numbers(column)]


def states(columns: Columns, roles: Roles) -> list[Column]:
    """Dates of failure say who failed, so only a column that is named as the states is checked against them."""
    if "ended_on" in roles and "failed_on" not in roles:
        return columns.states()
    return [column for column in columns.states() if column in columns.find("state")]


def read(reading: Reading) -> Lives:
    as_of, latest = _read_ages(reading)
    if reading.has("upper"):
        if as_of is not None:
            reading.notes.append("A survivor is known to work only up to its last inspection: --as-of doesn't age it.")
        lives = two_ends.read(reading)
    else:
        lives = _read_failures(reading, as_of, latest)
    return lives if as_of is None else _as_they_stood(reading, lives, as_of)


def _read_ages(reading: Reading) -> tuple[float | None, float]:
    """Put the ages in days among the values. Give the day of --as-of, and the latest day in the table."""
    first = reading.roles["in_service"]
    later = {role: reading.roles[role] for role in AGES if reading.has(role)}
    if "entry" in later and reading.columns.holds[later["entry"]] != "dates":
        del later["entry"]
    _check_day_numbers(reading, [first, *later.values()])
    (new, *days), order = read_dates([first, *later.values()], reading.options["date_order"])
    if order:
        reading.said.append(f"Ages are days from {first}; dates have the {ORDERS[order]}.")
    else:
        reading.said.append(f"Ages are days from {first}.")

    reading.require("in_service", np.isnan(new), "a date")
    reading.unit = "days"
    reading.values["in_service"] = new
    for role, day in zip(later, days, strict=True):
        if role == "entry":  # a unit that was new after the records began was watched from new
            day = np.maximum(day, new)
        reading.refuse(role, day < new, f"which is before the date in {first}. Correct it.")
        reading.values[role] = day - new

    latest = float(np.floor(np.nan_to_num([new, *days]).max()))
    if reading.options["as_of"] is None:
        return None, latest
    return read_as_of(reading.options["as_of"], order), latest


def _check_day_numbers(reading: Reading, dated: list[Column]) -> None:
    first = dated[0]
    may_be_survivors = name_of(first).only("still inservice") and "in_service" not in reading.columns.chosen
    if may_be_survivors and all(map(_all_day_numbers, dated)):
        answers: Answers = {"they are dates": {"in_service": first}, "they are ages": {"survivors": first}}
        raise Question(f"{listed(dated)} may hold ages, or dates as a spreadsheet's day numbers.", answers)
    if any(DAY_NUMBER.fullmatch(cell) for column in dated for cell in column.sample):
        reading.notes.append("Dates written as numbers were read as a spreadsheet's days, counted from 1900.")


def _read_failures(reading: Reading, as_of: float | None, latest: float) -> Lives:
    reading.read_numbers()
    role = "failed_on" if reading.has("failed_on") else "ended_on"
    end = reading.values[role]
    states = reading.read_states(needed=role == "ended_on")
    failed = ~np.isnan(end) if states is None else ~reading.said_running
    if role == "failed_on":
        answers: Answers = {"it is the date last seen": {"ended_on": reading.roles[role]}}
        reading.refuse(role, ~failed & ~np.isnan(end), "but the state says not failed.", answers)
    reading.require(role, failed & np.isnan(end), "the date of the failure")

    last_seen = _survivors_ages(reading, role, ~failed, as_of, latest)
    lower = np.where(failed, end, last_seen)
    if states is not None:
        lower[states == "before"] = 0
    return reading.lives(Block(lower, np.where(failed, end, np.inf)))


def _survivors_ages(reading: Reading, role: str, running: Mask, as_of: float | None, latest: float) -> Floats:
    """The age at the date last seen, or else at --as-of."""
    ages = reading.values.get("ended_on", reading.no_values)
    if reading.has("lower") and as_of is not None:
        reading.notes.append("The last good dates were not needed: the failures have dates, and --as-of is given.")
    elif reading.has("lower") and not reading.has("ended_on"):
        ages = reading.values["lower"]

    undated = running & np.isnan(ages) & reading.keep
    if as_of is None:
        comment = "so the unit is still running. Give --as-of the date on which the records end."
        answers: Answers = {"they end on the latest date that they hold": {"as_of": spelled(latest)}}
        reading.refuse(role, undated, comment, answers)
    elif undated.any():
        reading.said.append(f"Units with no date in {reading.roles[role]} were running on {spelled(as_of)}.")
        ages = np.where(undated, np.maximum(as_of - reading.values["in_service"], 0), ages)
    return ages


def _as_they_stood(reading: Reading, lives: Lives, as_of: float) -> Lives:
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
    reading.set_aside(reading.rows_of(lives.row[unseen]), "not in service by --as-of")
    cut_short = seen_later | failed_later
    reading.cut_short = reading.rows_of(lives.row[cut_short])

    lower = np.where(seen_later, as_of - new, lives.lower)
    lower = np.where(cut_short, np.maximum(lower, lives.entry), lower)
    upper = np.where(failed_later, np.inf, lives.upper)
    return lives._replace(lower=lower, upper=upper).only(~unseen)
