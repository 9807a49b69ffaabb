"""Whether an unused column of whole numbers says how many units each row stands for."""

from __future__ import annotations

import re

import numpy as np

from reliab_utils._phrases import listed
from reliab_utils._statistics.data.life_data import Mask
from reliab_utils._statistics.results import Floats

from .cells import Column
from .columns import holds_years, name_of, numbers_rows
from .lives import Reading
from .numerals import rough_numbers
from .questions import Answers, Question, assigning, ignoring

MEASUREMENT = re.compile(r"[%°]|[(\[](?!units|pcs|items|n\b|no\b|qty)")  # a unit in the header
MOST_UNNAMED = 3  # more unexplained columns of whole numbers than this are a study's measurements


def ask_about_quantities(reading: Reading, failed: Mask, running: Mask) -> None:
    """The masks say which of the columns' `spread` of rows gave failures, and which survivors."""
    counted = any(role.startswith("the number of") for role in reading.roles)
    if counted or reading.has("count", "inspected", "shipped", "batch 1") or reading.options["batch_size"]:
        return
    likely = [column for column in reading.spare if _likely(reading, column, failed)]
    possible = [column for column in reading.spare if column in likely or _possible(reading, column)]
    if not possible:
        return
    answers: Answers = {}
    for column in possible if len(possible) <= MOST_UNNAMED else likely:
        if not (running & (rough_numbers(column) == 0)).any():  # as a quantity, it would leave survivors out
            answers |= assigning(count=column)
    age = reading.roles.get("time")
    if age and age in reading.columns.free and name_of(age).only("age"):  # a bare "age" may be the patient's
        for column in possible:
            answers |= {} if column in likely else assigning(time=column)
    if not answers and not any(reading.columns.free[column] in ("count", "perhaps count") for column in possible):
        answers = ignoring(possible)
    problem = f"{listed(possible, last='or', most=8)} may give how many units each row stands for."
    raise Question(problem, answers, possible)


def _whole_numbers(column: Column) -> Floats:
    """The whole numbers of the column's sample, however their thousands are marked."""
    bare = [re.sub(r"[,. '](?=\d{3}\b)|[.,]0*$", "", cell) for cell in column.sample]
    return np.array([cell for cell in bare if re.fullmatch("[0-9]{1,15}", cell)], dtype=float)


def _could_count(reading: Reading, column: Column) -> bool:
    """Whether the column holds only whole numbers, which are neither ages, years nor the rows' own numbers."""
    if reading.columns.holds[column] != "numbers" or name_of(column).unit or holds_years(column):
        return False
    numbering = numbers_rows(column) and (column.position == 1 or len(column.sample) > 4)
    return not numbering and _whole_numbers(column).size == len(column.sample)


def _likely(reading: Reading, column: Column, failed: Mask) -> bool:
    """Whether the name says so, or the numbers run as quantities do: 1 for most failures, more for the survivors."""
    part = reading.columns.free[column]
    if part in ("perhaps count", "count"):
        return 2 * _whole_numbers(column).size > len(column.sample)
    if part == "serial" or not _could_count(reading, column):
        return False
    if part in ("failed", "shipped", "inspected"):
        return True
    numbers = rough_numbers(column)
    mostly_one = 2 * (numbers[failed] == 1).sum() > failed.sum()
    return bool(mostly_one and (numbers[~failed] > 4 * numbers[failed].max()).any())


def _possible(reading: Reading, column: Column) -> bool:
    """Whether whole numbers under an unknown name look like nothing else."""
    if reading.columns.free[column] or MEASUREMENT.search(column.name) or not _could_count(reading, column):
        return False
    numbers = _whole_numbers(column)
    different = np.unique(numbers).size
    close_together = numbers.size > 4 and np.ptp(numbers) < numbers.size
    serial_numbers = different == numbers.size and (numbers.min() >= 10_000 or close_together)
    few_settings = numbers.min() >= 20 and 4 * different <= numbers.size
    many_zeros = (numbers == 0).mean() > 0.25
    return not (serial_numbers or few_settings or many_zeros)
