"""An age in each row: alone, with a plus for survivors, or beside a state."""

from __future__ import annotations

import numpy as np

from reliab_utils._own_data.reading.cells import Column
from reliab_utils._own_data.reading.columns import Columns, name_of, numbers_rows
from reliab_utils._own_data.reading.lives import AGES, Block, Lives, Reading, Roles, each_way, if_any
from reliab_utils._own_data.reading.numerals import rough_numbers
from reliab_utils._own_data.reading.outcomes import States
from reliab_utils._own_data.reading.questions import Answers, Question
from reliab_utils._own_data.reading.states import INEXACT, states_in
from reliab_utils._statistics.errors import DataError

PILE = 2  # run-outs are suspected where the greatest age has over this many times the units of any other
FEWEST_AGES = 2  # different ages; with one, nothing can be fitted either way
DIGITS = 12  # significant digits that a float keeps through arithmetic


def claims(columns: Columns) -> list[Roles]:
    ages = _named_ages(columns) or only_numbers(columns)
    if "time" not in columns.chosen:
        ages = columns.not_empty(ages)
    last_good = []  # beside a state, the age at which the unit was last seen working
    if ages and columns.find("state") and ("lower" in columns.chosen or name_of(ages[0]).has("end")):
        last_good = columns.find("lower")
    return each_way(time=ages, **if_any(lower=last_good)) + _entry_and_exit(columns)


def _named_ages(columns: Columns) -> list[Column]:
    if "time" in columns.chosen:
        return columns.find("time")
    ages = columns.find("time", "failures")
    if columns.not_empty(columns.find("time")):
        ages += columns.find("survivors")
    if not ages and not columns.find("upper", "end"):
        ages = columns.find("time", "failed")
    if not ages and (columns.find("entry") or columns.find("state")) and not columns.find("lower", "start"):
        ages = columns.find("time", "end")
    if ages and all(name_of(age).only("age") for age in ages):
        # A bare "age" may be the patient's, or the tyre's when its test began.
        unknown = [column for column in columns.holding("numbers") if not columns.free[column]]
        ages += [column for column in unknown if name_of(column).unit in ("weeks", "days")]
    return ages


def only_numbers(columns: Columns) -> list[Column]:
    """A column of unknown name gives the ages if no other column could."""
    if columns.with_part("survivors", "running", "lower", "start", "upper", "end", "failed_on", "ended_on"):
        return []
    numbers = [column for column in columns.holding("numbers") if columns.free[column] in ("", "other")]
    measures = [column for column in numbers if not name_of(column).has("IDENTITY NUMBER index row ref item")]
    if len(measures) != 1:
        return []
    (column,) = measures
    if columns.free[column] or (column.name and numbers_rows(column)):
        return []
    return measures


def _entry_and_exit(columns: Columns) -> list[Roles]:
    """Beside a state, a start that always comes before the end may be the age at entry, as in R's Surv."""
    states = columns.states()
    if not states or any(states_in(column, two_ends=True) & set(INEXACT) for column in states):
        return []
    ways = each_way(entry=columns.find("entry", "start"), time=columns.find("time", "end"))
    ways = [way for way in ways if name_of(way["entry"]).kind == "start" and name_of(way["time"]).kind == "end"]
    return [way for way in ways if (rough_numbers(way["entry"]) < rough_numbers(way["time"])).all()]


def read(reading: Reading) -> Lives:
    reading.read_numbers()
    role = next(role for role in AGES if reading.has(role))
    age = reading.values[role]
    states = reading.read_states(needed=not reading.open_ended.any())
    reading.require(role, np.isnan(age), "an age")
    if states is None:
        states = _states_from_ages(reading, role)
    elif role not in reading.columns.chosen and "before" not in states:
        _ask_if_inspected(reading.roles[role])

    lower = np.where(states == "before", 0, age)
    if reading.has("lower"):
        found_failed = (states == "failed") | (states == "between")
        last_good = reading.values["lower"]
        reading.require("lower", found_failed & np.isnan(last_good), "the last good age, which may be 0")
        lower = np.where(found_failed, last_good, lower)
    upper = np.where(states == "running", np.inf, age)
    return reading.lives(Block(lower, upper))


def _ask_if_inspected(column: Column) -> None:
    name = name_of(column)
    if name.has("inspection inspected checked") and not name.has("since"):
        answers: Answers = {"it failed at some earlier age": {"upper": column}, "it failed then": {"time": column}}
        raise Question(f"a unit found failed at {column} may have failed earlier.", answers)


def _states_from_ages(reading: Reading, role: str) -> States:
    """With no column of states, a survivor is marked by a plus, or is at the age at which the test was stopped."""
    if reading.open_ended.any():
        reading.said.append("A time marked + or > is a survivor's.")
        return np.where(reading.open_ended, "running", "failed")
    age = reading.values[role]
    limit = age[reading.keep].max(initial=0)
    spelling = f"{limit:.{DIGITS}g}"
    if _names_limit(reading.options["running"] + reading.options["gone"], limit, reading.roles[role]):
        reading.said.append(f"A time of {spelling} is a survivor's, and every other is a failure.")
        reading.limit_explained = True
        return np.where(age == limit, "running", "failed")

    reading.limit_explained = _names_limit(reading.options["failed"], limit, reading.roles[role])
    if not reading.limit_explained and role == "time" and (piled := _piled_at_limit(reading)):
        raise Question(
            f"{piled:,} units share the greatest age, {spelling}, as when a test is stopped, but none is marked as a "
            "survivor.",
            {"those had not failed": {"running": spelling}, "they all failed at that age": {"failed": spelling}},
        )
    reading.said.append("Every time is a failure.")
    return np.full(age.size, "failed")


def _names_limit(values: list[str], limit: float, column: Column) -> bool:
    """Whether an option such as --running is given. With no states, it can only name the greatest age."""
    for value in values:
        try:
            named = float(value)
        except ValueError:
            named = np.nan
        if not np.isclose(named, limit, rtol=10.0 ** (1 - DIGITS), atol=0):
            raise DataError(
                "--failed, --running and --gone need a column of states, so name it with --state. Without one, they "
                f"can only name the greatest age in {column}, which is {limit:.{DIGITS}g}."
            )
    return bool(values)


def _piled_at_limit(reading: Reading) -> int:
    """The units at the greatest age, if they look like run-outs: very many, or several at a round number."""
    quantity = reading.values.get("count", np.ones(len(reading.rows)))
    ages, place = np.unique(reading.values["time"][reading.keep], return_inverse=True)
    units = np.bincount(place, quantity[reading.keep])
    if ages.size < FEWEST_AGES or units[-1] < 2:
        return 0
    most_elsewhere = units[:-1].max()
    usual_digits = np.median([_significant_digits(age) for age in ages[-101:-1]])
    rounder = _significant_digits(ages[-1]) < usual_digits
    if units[-1] / PILE > most_elsewhere or (rounder and units[-1] >= most_elsewhere):
        return int(units[-1])
    return 0


def _significant_digits(number: float) -> int:
    mantissa = f"{number:.{DIGITS}e}".partition("e")[0]
    return len(mantissa.replace(".", "").rstrip("0"))
