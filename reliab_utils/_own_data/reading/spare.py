"""What stops a reading whose ages the user has not named: a spare column that could hold a role that the layout lacks,
or numbers that don't look like their role."""

from __future__ import annotations

import re
from collections.abc import Iterator

import numpy as np

from .cells import Column, folded
from .dates import gives_no_date
from .layouts import ages
from .lives import Draft
from .names import UNITS, understand
from .numerals import is_whole, rough_numbers
from .roles import AGE_KINDS, AGE_OPTIONS, Choice, holds, is_flag, kind_of, numbers_the_rows
from .states import FALSE, TRUE, key, may_be_running

KNOWN = {"label", "serial", "date", "in_service", "failed_on", "ended_on", "cause"}  # kinds that need no role
FEW = 6  # distinct values
YEARS = (1900, 2100)
CLOCK = re.compile(r"\d\d?:")
PLACEHOLDER = re.compile("9{5,}")


def ages_are_named(reading: Draft, choice: Choice) -> bool:
    if reading.named.keys() & AGE_OPTIONS:
        return True
    if not reading.named.keys() & {"failures", "survivors"} or reading.has("time", "upper"):
        return False
    # Beside a column of ages, --failures and --survivors are counts, so they don't yet say that these are lists.
    beside_ages = any(kind_of(column) in AGE_KINDS | {"period"} for column in reading.spare)
    return reading.has("state") or choice.layout.read is not ages.two_lists or not beside_ages


def spare_doubts(reading: Draft, choice: Choice) -> Iterator[str]:
    """A sentence on each spare column that could matter."""
    for column in reading.spare:
        if column in choice.left_over:
            yield f"{column} is left over, though its name suggests that it matters."
        elif role := _possible_role(reading, choice, column):
            yield f"{column} is left over, and may be {role}."


def _possible_role(reading: Draft, choice: Choice, column: Column) -> str | None:
    kind = kind_of(column)
    content = holds(column)
    takes = choice.layout.takes
    lacks_state = "state" in takes and not _marks_survivors(reading)
    if numbers_the_rows(column) or all(folded(cell) in UNITS for cell in column.sample):
        return None
    if understand(column.name).has("CHOSEN") and len(column.sample) > 1:
        return "a choice of rows to leave out"
    if lacks_state and kind != "serial" and _speaks_of_survival(column):
        return "the state"
    if content == "dates" and not column.filled.all() and _dates_survivors(reading, column, lacks_state):
        return "the date of a failure or a removal"
    if kind not in ("serial", "") and _lists_may_be_counts(reading):
        return "the age, with counts beside it"
    if kind in KNOWN or (kind == "type" and not lacks_state):
        return None

    beside_lists = reading.has("failures") and choice.layout.read is ages.two_lists
    if beside_lists and (content == "numbers" or _lists_may_be_counts(reading)):
        return "an age"
    if content == "numbers" and not is_flag(column):
        numbers = rough_numbers(column)
        counted = reading.has("count") and kind_of(reading.roles["count"]) == "count"
        if "count" in takes and not counted and "count" not in reading.named and is_whole(numbers):
            return "the quantity"
        if "entry" in takes and not reading.has("entry", "in_service") and _below_the_ages(reading, numbers):
            return "the age at entry"
        if reading.options["batch_size"] and not reading.has("lower") and _below_the_ages(reading, numbers):
            return "the last good inspection"
    if lacks_state and _has_few_values(column):
        return "the state"
    return None


def _speaks_of_survival(column: Column) -> bool:
    """Such cells stop the reading even under a label's name, such as "remarks" or "warranty claim"."""
    keys = {key(cell) for cell in column.sample}
    return any(len(word) > 1 and may_be_running(word) for word in keys) or (
        keys <= TRUE | FALSE | {"f", "s", "c"} and keys != {"1"}
    )


def _marks_survivors(reading: Draft) -> bool:
    """Whether the columns that have roles already say who has not failed."""
    if reading.has("state", "survivors", "failed_on") or reading.options["running"]:
        return True
    if reading.has("cause") and any(
        may_be_running(key(cell)) or key(cell) == "none" for cell in reading.roles["cause"].distinct
    ):
        return True
    age = reading.roles.get("time")
    return bool(age and any(cell[-1] == "+" or cell[0] == ">" for cell in age.sample))


def _dates_survivors(reading: Draft, column: Column, lacks_state: bool) -> bool:
    if not reading.has("failed_on") or reading.has("ended_on"):
        return lacks_state and kind_of(column) != "in_service"
    return bool((column.filled & reading.roles["failed_on"].where(gives_no_date)).any())


def _lists_may_be_counts(reading: Draft) -> bool:
    """Whether two lists have whole numbers in every row, and no word in their names that makes them ages."""
    if not reading.has("failures") or not reading.has("survivors") or reading.has("time", "upper", "state"):
        return False
    lists = reading.roles["failures"], reading.roles["survivors"]
    if any(kind_of(column) in AGE_KINDS for column in lists):
        return False
    return bool((lists[0].filled & lists[1].filled).any()) and all(is_whole(rough_numbers(each)) for each in lists)


def _below_the_ages(reading: Draft, numbers: np.ndarray) -> bool:
    roles = [role for role in ("time", "lower", "upper") if reading.has(role)] or ["failures", "survivors"]
    age = np.fmax.reduce([rough_numbers(reading.roles[role]) for role in roles if reading.has(role)])
    return bool((numbers > 0).any() and not (numbers < 0).any() and not (numbers > age).any())


def _has_few_values(column: Column) -> bool:
    values = len(column.sample) + (not column.filled.all())
    repeats = values < len(column.cells) or values == 2
    return (2 <= values <= FEW and repeats) or (values == 1 and column.sample[0] in ("0", "1", "S", "C"))


def value_doubts(reading: Draft) -> Iterator[str]:
    """A sentence on each column whose numbers belie the role that its header gave it."""
    for role, column in reading.roles.items():
        if role in reading.named or role not in reading.values or reading.has("in_service"):
            continue
        values = reading.values[role]
        given = values[np.isfinite(values)]
        name = understand(column.name)
        counts_up = given.size > 2 and (given == np.arange(given.size) + 1).all()
        if counts_up and role in ("count", "entry") and name.only("n entry units"):
            yield f"{column} may only number the rows."
        if role not in ("time", "failures", "survivors", "lower", "upper") or not given.size:
            continue
        if name.has("meter") and name.has("at"):
            yield f"{column} may hold a meter's readings, from which to subtract those when the units were new."
        if name.unit in (None, "years") and name.kind != "time" and YEARS[0] < given.min() <= given.max() < YEARS[1]:
            yield f"{column} may hold calendar years."
        if name.unit is None and given.max() < 60 and all(CLOCK.match(cell) for cell in column.sample):
            yield f"{column} may hold times of day, or minutes and seconds. Named, it is read as hours and minutes."
        if PLACEHOLDER.fullmatch(f"{given.max():.15g}"):
            yield f"{column} may have {given.max():.0f} in place of no value."
