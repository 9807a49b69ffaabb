"""With --batch-size, a batch in each row: its age, the number found failed, and perhaps its last good inspection."""

from __future__ import annotations

import numpy as np

from reliab_utils._own_data.reading.cells import Column
from reliab_utils._own_data.reading.columns import Columns, name_of, named_with, numbers_rows
from reliab_utils._own_data.reading.lives import Block, Lives, Reading, Roles, each_way, if_any, survivors_at
from reliab_utils._own_data.reading.numerals import all_whole, numbers_given, rough_numbers

from .tallies import counting_failures


def claims(columns: Columns) -> list[Roles]:
    failed = columns.find("failures", "failed") + counting_failures(columns)
    if "failures" in columns.chosen:
        failed = columns.find("failures")
    else:
        failed = [column for column in dict.fromkeys(failed) if not name_of(column).unit] or _small_numbers(columns)
    ages = columns.find("time", "upper", "end", "failures")
    ages = [column for column in ages if column not in failed]
    if not ages:
        ages = [column for column in columns.holding("numbers") if not columns.free[column] and column not in failed]
    last_good = columns.find("lower") or _earlier_inspections(columns, ages)
    ages = [column for column in ages if column not in last_good]
    return each_way(time=ages, failures=failed, **if_any(lower=last_good))


def _small_numbers(columns: Columns) -> list[Column]:
    """The columns that could count a batch's failures, whatever they are called."""
    found = []
    for column in columns.holding("numbers", "flags"):
        numbers = numbers_given(column)
        small = all_whole(numbers) and numbers.max() <= columns.options["batch_size"]
        if small and columns.free[column] in ("", "count", "perhaps count") and not numbers_rows(column):
            found.append(column)
    return found


def _earlier_inspections(columns: Columns, ages: list[Column]) -> list[Column]:
    """An "inspection time" that never comes after the batch's age is its last good inspection."""
    inspections = named_with(columns.with_part("time"), "SEEN")
    others = [column for column in ages if column not in inspections]
    if len(others) != 1:
        return []
    return [column for column in inspections if not (rough_numbers(column) > rough_numbers(others[0])).any()]


def read(reading: Reading) -> Lives:
    reading.read_numbers("failures")
    size = reading.options["batch_size"]
    age = reading.values["time"]
    failed = reading.values["failures"]
    reading.require("time", np.isnan(age), "an age")
    reading.refuse("failures", failed > size, f"which is more than the {size:,} of --batch-size. Correct one of them.")

    when = f"between {reading.roles['lower']} and" if reading.has("lower") else "at some age before"
    reading.said.append(f"Each row is a batch of {size:,} units, whose failures came {when} {reading.roles['time']}.")
    last_good = np.nan_to_num(reading.values.get("lower", reading.no_values))
    return reading.lives(Block(last_good, age, failed), survivors_at(age, size - failed))
