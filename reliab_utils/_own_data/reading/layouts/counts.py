"""Layouts whose rows count the failures at an age, or in a period."""

from __future__ import annotations

import numpy as np

from reliab_utils._own_data.reading.cells import Indices
from reliab_utils._own_data.reading.lives import Block, Draft, Lives, survivors_at
from reliab_utils._own_data.reading.questions import Question
from reliab_utils._statistics.results import Floats

INSPECTED_ONCE = "Each unit was inspected once, and those found failed had failed at some earlier age."


def _read(reading: Draft, *counts: str) -> list[Floats]:
    """The ages and these counts, all of which every row needs."""
    age = "time" if reading.has("time") else "upper"
    reading.read_numbers(*counts)
    reading.require(age, ~np.isfinite(reading.values[age]), "an age")
    for role in counts:
        reading.require(role, np.isnan(reading.values[role]), "a count", "Write 0 for none.")
    return [reading.values[role] for role in (age, *counts)]


def follows_same_units(age: Floats, units: Floats, failed: Floats) -> bool:
    """Whether the numbers of units stay or fall with age, as if the same ones were counted again."""
    if age.size < 2 or not (units > 1).all():
        return False
    if np.ptp(units) == 0:
        return True
    if age.size < 3 or np.unique(age).size < age.size:
        return False
    order = np.argsort(age)
    drop = -np.diff(units[order])
    at_start, at_end = failed[order][:-1], failed[order][1:]
    running_totals = drop.min() == 0 and (at_end >= at_start).all()
    return bool(running_totals) or any(failures.any() and (drop >= failures).all() for failures in (at_start, at_end))


def _cohorts(reading: Draft) -> Indices:
    """For each row, a code for its group and batch. Rows whose codes differ hold different units."""
    cohort = np.zeros(len(reading.rows), dtype=np.intp)
    for column in (reading.roles[label] for label in ("group", "batch") if reading.has(label)):
        cohort = cohort * len(column.distinct) + column.codes
    return cohort


def inspected(reading: Draft) -> Lives:
    """At each age, the number of units that were inspected, each once, and the number found failed."""
    age, failed, units = _read(reading, "failures", "inspected")
    reading.refuse("failures", failed > units, f"which is more than {reading.roles['inspected']}. Correct one of them.")
    are_different = "inspected" in reading.named or np.unique(_cohorts(reading)).size == age.size
    if not are_different and follows_same_units(age, units, failed):
        raise Question(
            f"{reading.roles['inspected']} may count the same units again in each row, and the failures may be running "
            "totals. If so, give each period its own failures and its number at risk. --inspected is only for rows "
            "of different units."
        )
    reading.said.append(INSPECTED_ONCE)
    return reading.lives(Block(np.zeros(age.size), age, failed), survivors_at(age, units - failed))


def counts_at_ages(reading: Draft) -> Lives:
    """The numbers that failed and that were last seen working: at an age, or by the end of a period."""
    age, failed, sound = _read(reading, "failures", "survivors")
    if reading.has("time"):
        lower = age
        when = f"at the age in {reading.roles['time']}"
    else:
        lower = np.nan_to_num(reading.values.get("lower", reading.no_values))
        when = f"after {reading.roles.get('lower', 'age 0')} and by {reading.roles['upper']}"
    reading.said.append(f"Each row counts failures {when}, and survivors that were last seen then.")
    return reading.lives(Block(lower, age, failed), survivors_at(age, sound))


def periods(reading: Draft) -> Lives:
    """The same units, inspected again and again. Each group or batch is followed by itself."""
    role = "at_risk" if reading.has("at_risk") else "remaining"
    end, failed, units = _read(reading, "failures", role)
    at_start = units if role == "at_risk" else units + failed
    at_end = at_start - failed
    reading.refuse("failures", at_end < 0, f"which is more than {reading.roles[role]}. Correct one of them.")

    cohort = _cohorts(reading)
    kept = np.flatnonzero(reading.keep)
    order = kept[np.lexsort((end[kept], cohort[kept]))]
    goes_on = cohort[order[1:]] == cohort[order[:-1]]
    earlier = order[:-1][goes_on]
    later = order[1:][goes_on]

    start = np.zeros(end.size)
    start[later] = end[earlier]
    leaving = at_end.copy()
    leaving[earlier] -= at_start[later]
    apart = "If the rows follow several sets of units, name the column that parts them with --group or --batch."
    reading.refuse("upper", reading.rows_of(later[end[later] == end[earlier]]), f"as another row does. {apart}")
    too_many = reading.rows_of(later[leaving[earlier] < 0])
    reading.refuse(role, too_many, f"so the period starts with more units than the last one left. {apart}")
    if reading.has("lower"):
        differs = np.nan_to_num(reading.values["lower"]) != start
        reading.refuse("lower", differs, "but each period must start where the last one ended, and the first at 0.")

    reading.left_service = reading.rows_of(earlier)
    reading.said.append(
        f"Each row is a period that ends at {reading.roles['upper']}. Units that are missing from the next row, "
        "without having failed, left at the end of the period."
    )
    return reading.lives(Block(start, end, failed), survivors_at(end, leaving))


def batch_rows(reading: Draft) -> Lives:
    """A batch in each row: its age, the number found failed, and perhaps its last good inspection."""
    size = reading.options["batch_size"]
    age, failed = _read(reading, "failures")
    reading.refuse("failures", failed > size, f"which is more than the {size:,} of --batch-size. Correct one of them.")
    when = f"between {reading.roles['lower']} and" if reading.has("lower") else "at some age before"
    reading.said.append(f"Each row is a batch of {size:,} units, whose failures came {when} the row's age.")
    last_good = np.nan_to_num(reading.values.get("lower", reading.no_values))
    return reading.lives(Block(last_good, age, failed), survivors_at(age, size - failed))
