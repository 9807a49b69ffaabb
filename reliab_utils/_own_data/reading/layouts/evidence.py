"""The readings that the cells suggest, where the names don't settle which columns hold the ages."""

from __future__ import annotations

from itertools import permutations

import numpy as np

from reliab_utils._own_data.reading.cells import Column
from reliab_utils._own_data.reading.columns import Columns, holds_years, name_of, named_with, numbers_rows
from reliab_utils._own_data.reading.dates import gives_no_date
from reliab_utils._own_data.reading.numerals import numbers_given, rough_numbers
from reliab_utils._own_data.reading.questions import Answers, assigning
from reliab_utils._own_data.reading.states import holds_codes

# An earlier age is of the later one's own size. If even its greatest value is below this share of the median age, the
# column is more likely some other measurement.
SAME_SIZE = 0.15
MOST_WORDS_OF_STATE = 3  # different words in an unnamed column that is taken as a sign of states


def unnamed_ages(columns: Columns) -> Answers:
    """The readings of a table in which no layout knows the names."""
    answers = _dates_as_lives(columns)
    numbers = _possible_ages(columns)
    has_states = _shows_states(columns)
    is_log = bool(columns.holding("dates")) and not has_states
    # States show that the rows are units, so that one of the columns is their age.
    if (has_states or len(numbers) == 1) and not is_log:
        for column in numbers:
            if columns.free[column] not in ("lower", "upper"):
                answers |= assigning(time=column)
    if has_states or any(_has_gaps(column) for column in numbers):
        answers |= pairings(columns, numbers)
    if len(columns.all) == 2 and not any(column.name for column in columns.all):
        answers["this is one column with decimal commas"] = {"decimal": "comma"}
        if len(numbers) == 2:
            answers |= assigning(time=columns.all[0])
    return answers


def _possible_ages(columns: Columns) -> list[Column]:
    """The columns of numbers whose names and cells don't say that they are something else."""
    found = []
    for column in columns.holding("numbers"):
        counts_or_labels = columns.free[column] in ("serial", "state", "count", "cause", "shipped", "inspected")
        if counts_or_labels or name_of(column).has("NO_LIFE id serial sn"):
            continue
        numbers = numbers_given(column)
        no_ages = (numbers < 0).all() or 2 * (numbers == 1).sum() >= numbers.size  # quantities are mostly 1
        if no_ages or numbers_rows(column) or holds_codes(column) or holds_years(column):
            continue
        found.append(column)
    # A load or a voltage may be a strength, but only where nothing else could be the life.
    likelier = [column for column in found if columns.free[column] != "other" or name_of(column).has("TIME UNIT")]
    return likelier or found


def _shows_states(columns: Columns) -> bool:
    if columns.states() or columns.find("cause") or columns.holding("flags"):
        return True
    for column, seen in columns.of_few_values().items():
        few_words = columns.holds[column] == "words" and 1 < len(seen) <= MOST_WORDS_OF_STATE
        if not columns.free[column] and (few_words or (len(seen) > 1 and holds_codes(column))):
            return not columns.holding("dates")
    return False


def _has_gaps(column: Column) -> bool:
    return bool(np.isnan(rough_numbers(column)).any())


def _dates_as_lives(columns: Columns) -> Answers:
    """Two dates may be the ends of a life, unless the table is about how long repairs took."""
    if named_with(columns.all, "DOWNTIME"):
        return {}
    dates = [column for column in columns.holding("dates") if columns.free[column] != "in_service"]
    named_starts = columns.find("in_service", dates=True)
    has_states = bool(columns.states())
    answers: Answers = {}
    for new in named_starts or [column for column in dates if not name_of(column).has("FAILED")]:
        for end in dates:
            has_gaps = end.where(gives_no_date).any()
            if end is new or not (named_starts or has_states or has_gaps):
                continue
            if has_states and not has_gaps:
                answers |= assigning(in_service=new, ended_on=end)
            else:
                answers |= assigning(in_service=new, failed_on=end)
    return answers


def pairings(columns: Columns, ages: list[Column]) -> Answers:
    """The ways in which two columns of ages may belong together."""
    units = {name_of(column).unit for column in ages} - {None}
    if len(ages) != 2 or len(units) > 1:
        return {}
    has_states = bool(columns.states())
    answers: Answers = {}
    for first, second in permutations(ages):
        if _comes_before(first, second):
            answers |= _as_earlier_age(first, second, has_states)
        if _may_be_lists(first, second, has_states):
            answers |= assigning(failures=first, survivors=second)
    return answers


def _comes_before(first: Column, second: Column) -> bool:
    """Whether the first is never above the second, and is of the same size."""
    earlier = rough_numbers(first)
    later = rough_numbers(second)
    if (earlier > later).any() or not (earlier < later).any():
        return False
    return bool(np.nanmax(earlier) >= SAME_SIZE * np.nanmedian(later))


def _as_earlier_age(first: Column, second: Column, has_states: bool) -> Answers:
    answers: Answers = {}
    if not has_states or _has_gaps(second):
        answers |= assigning(lower=first, upper=second)
    elif name_of(first).has("SEEN last"):
        answers |= assigning(lower=first, time=second)
    mostly_earlier = (rough_numbers(first) == rough_numbers(second)).mean() < 0.5
    if mostly_earlier and not _has_gaps(second):
        answers |= assigning(entry=first, time=second)
    return answers


def _may_be_lists(failures: Column, survivors: Column, has_states: bool) -> bool:
    """The names say which list is which. Failing that, the failures come first, and one list is the shorter."""
    by_name = _leaning(failures) - _leaning(survivors)
    has_gaps = _has_gaps(failures) or _has_gaps(survivors)
    if by_name:
        return by_name > 0 and (has_gaps or has_states)
    return has_gaps and not has_states and failures.position < survivors.position


def _leaning(column: Column) -> int:
    """1 for a name that speaks of failures, -1 for one that speaks of survivors, and 0 for neither or both."""
    name = name_of(column)
    return int(name.has("FAILED ttf")) - int(name.has("UNFAILED RUNNING inservice"))
