"""The ages between which each unit failed. With a state and only an upper end, each unit was inspected once."""

from __future__ import annotations

from itertools import combinations

import numpy as np

from reliab_utils._own_data.reading.columns import Columns, name_of
from reliab_utils._own_data.reading.lives import Block, Lives, Reading, Roles, each_way
from reliab_utils._own_data.reading.outcomes import States
from reliab_utils._own_data.reading.questions import Answers, Question
from reliab_utils._own_data.reading.states import states_in
from reliab_utils._statistics.results import Floats

OPEN_END = -1  # as WeibullR writes it
INSPECTED_ONCE = "Each unit was inspected once, and those found failed had failed at some earlier age."


def claims(columns: Columns) -> list[Roles]:
    lower = columns.find("lower", "start")
    upper = columns.find("upper", "end")
    if "upper" in columns.chosen and not lower and columns.states():
        return each_way(upper=upper)
    if lower or upper:
        return each_way(lower=lower, upper=upper)

    # Where the states call for two ends, two ages of one name are those ends, as R's time and time2 are.
    ages = sorted(columns.find("time"), key=lambda column: column.name)
    twins = [(first, second) for first, second in combinations(ages, 2) if name_of(first) == name_of(second)]
    if twins and any("between" in states_in(column, two_ends=True) for column in columns.find("state")):
        return [{"lower": first, "upper": second} for first, second in twins]
    return []


def read(reading: Reading) -> Lives:
    reading.read_numbers()
    states = reading.read_states()
    upper = reading.values["upper"]
    upper = np.where(np.isinf(upper) | (upper == OPEN_END), np.nan, upper)
    is_open = np.isnan(upper)
    if not reading.has("lower"):
        reading.require("upper", is_open, "an age")
        reading.said.append(INSPECTED_ONCE)
        running = reading.said_running
        return reading.lives(Block(np.where(running, upper, 0), np.where(running, np.inf, upper)))

    lower = reading.values["lower"]
    start = reading.roles["lower"]
    end = reading.roles["upper"]
    reading.require("lower", np.isnan(lower) & is_open, f"an age there or in {end}")
    reading.refuse("lower", reading.open_ended & ~is_open, "which is a survivor's age, but the row has an end.")
    reading.said.append(f"Each unit failed between {start} and {end}; an empty end is open.")
    if states is not None:
        return _read_with_states(reading, states, lower, upper)
    _ask_if_meter(reading, lower, upper)
    return reading.lives(Block(np.nan_to_num(lower), np.where(is_open, np.inf, upper)))


def _ask_if_meter(reading: Reading, lower: Floats, upper: Floats) -> None:
    """A bare start and end in every row may be a meter's readings. Inspections show in ends that recur."""
    start = reading.roles["lower"]
    end = reading.roles["upper"]
    if name_of(start).kind != "start" or "lower" in reading.columns.chosen or reading.has("count"):
        return
    if not (lower < upper)[reading.keep].all():
        return
    answers: Answers = {}
    if np.unique([lower, upper]).size < 2 * lower.size:
        answers["each unit failed at some age between them"] = {"lower": start, "upper": end}
    raise Question(
        f"{start} and {end} may be a meter's readings. If so, give their difference. If each unit failed at some age "
        "between them, name them with --lower and --upper.",
        answers,
    )


def _read_with_states(reading: Reading, states: States, lower: Floats, upper: Floats) -> Lives:
    """A state says what a row with one age means, and must agree with a row that has two."""
    running = states == "running"
    before = states == "before"
    between = states == "between"
    one_age = np.isnan(upper) | np.isnan(lower) | (lower == upper)
    age = np.fmax(lower, upper)
    # Where the other kinds of failure have words of their own, "failed" means at that very age.
    exact = (states == "failed") & one_age & (before | between).any()

    has_interval = ~np.isnan(upper) & ~(between & (lower == upper))
    agrees = np.select([running | exact, before], [one_age, one_age | (lower == 0)], has_interval)
    ends = f"{reading.roles['lower']} and {reading.roles['upper']}"
    remedy = "Correct the row, or if those are the ages at entry and exit, name them with --entry and --time."
    reading.refuse("state", ~agrees, f"which {ends} contradict. {remedy}")

    last_alive = np.select([running | exact, before], [age, 0], np.nan_to_num(lower))
    return reading.lives(Block(last_alive, np.where(running, np.inf, age)))
