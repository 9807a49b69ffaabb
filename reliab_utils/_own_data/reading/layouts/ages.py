"""Layouts whose rows give ages: one for each unit, the two ends of an interval, or two lists."""

from __future__ import annotations

import numpy as np

from reliab_utils._own_data.reading.lives import Block, Draft, Lives, survivors_at
from reliab_utils._own_data.reading.names import understand
from reliab_utils._own_data.reading.numerals import is_number, rough_number
from reliab_utils._own_data.reading.outcomes import States, dates_failures
from reliab_utils._own_data.reading.questions import Question
from reliab_utils._statistics.data.life_data import Mask
from reliab_utils._statistics.results import Floats

from .counts import INSPECTED_ONCE, follows_same_units

OPEN_END = -1  # as WeibullR writes it
ONE_AGE = "Leave each unit one age, or add a column of states."


def one_age(reading: Draft) -> Lives:
    """Each unit's age, when it failed or was last seen."""
    role = "time" if reading.has("time") else "failures"
    reading.read_numbers()
    age = reading.values[role]
    states = reading.read_states(needed=not reading.open_ended.any())
    reading.require(
        role, np.isnan(age), "an age", "If survivors' ages are in another column, name it with --survivors."
    )
    if states is None:
        running = reading.open_ended if reading.open_ended.any() else _run_outs(reading, role)
        return reading.lives(Block(age, np.where(running, np.inf, age)))

    if role not in reading.named:
        _check_failures_are_timed(reading, role, states)
    return reading.lives(Block(np.where(states == "before", 0, age), np.where(reading.said_running, np.inf, age)))


def _run_outs(reading: Draft, role: str) -> Mask:
    """With no states, units that pile up at the greatest age may have been running when the test was stopped."""
    age = reading.values[role]
    stopped_at = [rough_number(value) for value in reading.options["running"] + reading.options["gone"]]
    failed_at = [rough_number(value) for value in reading.options["failed"]]
    if stopped_at or failed_at:
        reading.limit_explained = bool(np.isin(stopped_at + failed_at, age).all())
        told = "had not failed" if stopped_at else "failed"
        reading.said.append(f"The units at {', '.join(f'{each:.15g}' for each in stopped_at or failed_at)} {told}.")
        return np.isin(age, stopped_at)

    ages, place = np.unique(age[reading.keep], return_inverse=True)
    units = np.bincount(place, reading.values.get("count", np.ones(age.size))[reading.keep])
    if ages.size > 1 and units[-1] > units[:-1].max():
        last = f"{ages[-1]:.15g}"
        problem = f"the greatest age, which {units[-1]:,.0f} units share, as run-outs do."
        remedy = f"If they had not failed, pass --running {last}. If they failed, pass --failed {last}."
        reading.roles[role].refuse(np.arange(age.size) == np.argmax(age == ages[-1]), f"{problem} {remedy}")
    return reading.no_rows()


def _check_failures_are_timed(reading: Draft, role: str, states: States) -> None:
    age = reading.roles[role]
    state = reading.roles["state"]
    if understand(age.name).kind == "inspection" and (states == "failed").any():
        raise Question(f"{age} may be the age at failure, or that at which the failure was found.")
    if reading.has("count") and all(map(is_number, state.sample)):
        failed = (states == "failed").astype(float)
        followed = follows_same_units(reading.values[role], reading.values["count"], failed)
        if followed or understand(state.name).kind == "failed_plural":
            raise Question(f"{state} may count the failures among the units in {reading.roles['count']}.")
    if dates_failures(state) and not reading.said_running.any() and not reading.options["failed"]:
        raise Question(f"every row has a date of failure, so {age} may be the length of a repair, and not a life.")


def inspected_once(reading: Draft) -> Lives:
    """The age at which each unit was inspected, and whether it was found failed."""
    reading.read_numbers()
    reading.read_states()
    age = reading.values["upper"]
    reading.require("upper", ~np.isfinite(age), "an age")
    reading.said.append(INSPECTED_ONCE)
    running = reading.said_running
    return reading.lives(Block(np.where(running, age, 0), np.where(running, np.inf, age)))


def two_ends(reading: Draft) -> Lives:
    """The ages between which each unit failed."""
    reading.read_numbers()
    states = reading.read_states()
    start = reading.roles["lower"]
    end = reading.roles["upper"]
    lower = reading.values["lower"]
    upper = reading.values["upper"]
    is_open = ~np.isfinite(upper) | (upper == OPEN_END)
    reading.require("lower", np.isnan(lower) & is_open, f"an age there or in {end}")
    reading.refuse("lower", reading.open_ended & ~is_open, "which is a survivor's age, but the row has an end.")
    reading.said.append(f"Each unit failed between {start} and {end}; an empty end is open.")

    only_starts = understand(start.name).kind == "start" and "lower" not in reading.named and not reading.has("count")
    if only_starts and (lower < upper).all() and not is_open.any():
        raise Question(f"{start} and {end} may be a meter's readings, the ages at entry and exit, or an interval.")
    if states is None:
        return reading.lives(Block(np.nan_to_num(lower), np.where(is_open, np.inf, upper)))
    return _two_ends_with_states(reading, states, lower, np.where(is_open, np.nan, upper))


def _two_ends_with_states(reading: Draft, states: States, lower: Floats, upper: Floats) -> Lives:
    """A state says what a row with one age means, and must agree with a row that has two."""
    running = states == "running"
    before = states == "before"
    between = states == "between"
    has_one_age = np.isnan(upper) | np.isnan(lower) | (lower == upper)
    age = np.fmax(lower, upper)
    # Where the other kinds of failure have words of their own, "failed" means at that very age.
    exact = (states == "failed") & has_one_age & (before | between).any()

    has_interval = ~np.isnan(upper) & ~(between & (lower == upper))
    agrees = np.select([running | exact, before], [has_one_age, has_one_age | (lower == 0)], has_interval)
    ends = f"{reading.roles['lower']} and {reading.roles['upper']}"
    remedy = "Correct the row, or if those are the ages at entry and exit, name them with --entry and --time."
    reading.refuse("state", ~agrees, f"which {ends} contradict. {remedy}")

    last_alive = np.select([running | exact, before], [age, 0], np.nan_to_num(lower))
    return reading.lives(Block(last_alive, np.where(running, np.inf, age)))


def two_lists(reading: Draft) -> Lives:
    """The ages at failure, and the survivors' ages, each perhaps with its own counts. The first may be missing."""
    reading.read_numbers("number of failures", "number of survivors")
    failures = reading.values.get("failures", reading.no_values)
    survivors = reading.values["survivors"]
    states = reading.read_states()
    if states is not None:
        return _chosen_by_state(reading, states)

    reading.require("survivors", np.isnan(failures) & np.isnan(survivors), "an age")
    side_by_side = ~np.isnan(failures) & ~np.isnan(survivors)
    if side_by_side.any():
        _check_side_by_side(reading, side_by_side)
        if reading.names_of_units:
            return _one_unit_a_row(reading, side_by_side)
        _check_lists(reading, side_by_side)
    failed = Block(failures, np.where(reading.open_ended, np.inf, failures), _own_counts(reading, "failures"))
    return reading.lives(failed, survivors_at(survivors, _own_counts(reading, "survivors")))


def _chosen_by_state(reading: Draft, states: States) -> Lives:
    running = reading.said_running
    role = "failures" if reading.has("failures") else "survivors"
    failures = reading.values[role]
    survivors = reading.values["survivors"]
    reading.require(role, ~running & np.isnan(failures), "the age at failure")
    reading.require("survivors", running & np.isnan(survivors), "the survivor's age")
    reading.said.append(
        f"A failure's age is in {reading.roles[role]}, and a survivor's in {reading.roles['survivors']}."
    )
    lower = np.select([running, states == "before"], [survivors, 0], failures)
    return reading.lives(Block(lower, np.where(running, np.inf, failures)))


def _check_side_by_side(reading: Draft, side_by_side: Mask) -> None:
    name = understand(reading.roles["survivors"].name)
    of_one_unit = reading.names_of_units or (name.kind == "running_time" and not name.only("RUNNING"))
    if of_one_unit and "survivors" not in reading.named:
        raise Question(f"row {reading.rows[side_by_side.argmax()]} has two ages, which may be of one unit or of two.")
    for role in ("failures", "survivors"):
        padded = side_by_side & (reading.values[role] == 0)
        reading.refuse(role, padded, "beside another age. If 0 stands for no value, empty the cell.")


def _one_unit_a_row(reading: Draft, side_by_side: Mask) -> Lives:
    """A named row is one unit. If it has an age at failure it failed, however long it has run since."""
    failures = reading.values["failures"]
    survivors = reading.values["survivors"]
    names = reading.names_of_units[0]
    says_unfailed = understand(reading.roles["survivors"].name).has("UNFAILED survived surviving")
    comment = f"but the one unit that {names} names has an age at failure too. {ONE_AGE}"
    reading.refuse("survivors", side_by_side & (says_unfailed | (survivors < failures)), comment)
    reading.said.append(f"Each row is one unit, which failed if it has an age in {reading.roles['failures']}.")
    age = np.where(np.isnan(failures), survivors, failures)
    return reading.lives(Block(age, np.where(np.isnan(failures) | reading.open_ended, np.inf, age)))


def _check_lists(reading: Draft, side_by_side: Mask) -> None:
    """Lists that share rows have no gaps, and no column that speaks of a row's one unit."""
    for role in ("count", "entry"):
        if reading.has(role):
            comment = f"with a failure beside it, so {reading.roles[role]} may speak of either. Give each unit a row."
            reading.refuse("survivors", side_by_side, comment)
    for role in ("failures", "survivors"):
        gaps = np.isnan(reading.values[role])
        gaps[np.flatnonzero(~gaps)[-1] :] = False
        reading.refuse(role, gaps, f"so a row may be one unit. {ONE_AGE} If these are two lists, close the gap.")


def _own_counts(reading: Draft, role: str) -> Floats | None:
    counting = f"number of {role}"
    if not reading.has(counting):
        return None
    counts = reading.values[counting]
    has_age = ~np.isnan(reading.values.get(role, reading.no_values))
    reading.refuse(counting, has_age & np.isnan(counts), "but the age beside it needs a quantity.")
    reading.refuse(counting, ~has_age & (counts > 0), "but those units have no age.")
    return counts
