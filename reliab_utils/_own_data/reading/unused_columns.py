"""A reading must account for every column whose name or cells say that it could be an age, a state or a count."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from reliab_utils._statistics.errors import DataError
from reliab_utils._statistics.results import Floats

from .cells import MISSING, Column, among, folded, quoted, quoted_list
from .columns import Columns, holds_years, name_of, numbers_rows
from .layouts.evidence import SAME_SIZE
from .lives import Lives, Reading, Roles
from .names import BRACKETS, PATTERNS, UNITS, words
from .numerals import all_whole, numbers_given, rough_numbers
from .outcomes import MOST_NAMED
from .questions import Answers, Question, assigning, ignoring
from .states import (
    FALSE,
    INEXACT,
    MEANING,
    SIDES,
    TRUE,
    holds_codes,
    key,
    keys_in,
    may_be_running,
    phrase_and_words,
    says_running,
)
from .unused_counts import ask_about_quantities


def check_unused_states(columns: Columns, roles: Roles) -> None:
    """Before taking every age as a failure, look for a column that may say otherwise, whatever its name."""
    tells_states = roles.keys() & {"state", "survivors", "in_service", "inspected", "shipped", "batch 1"}
    if tells_states or columns.options["batch_size"] or "cause" in columns.chosen:
        return
    if {"lower", "upper"} <= roles.keys() and not (roles["lower"].cells == roles["upper"].cells).any():
        return
    doubted = []
    answers: Answers = {}
    for column, seen in columns.of_few_values().items():
        if column not in roles.values() and _may_be_states(columns, column, seen):
            doubted.append(column)
            answers |= assigning(state=column)
    if doubted:
        held = quoted_list(sorted(doubted[0].distinct), most=4)
        raise Question(f"{doubted[0]} may say which units failed: it holds {held}.", answers, doubted)

    cause = roles.get("cause")
    for_removal = cause and name_of(cause).has("reason") and not name_of(cause).has("FAILED")
    if cause and for_removal and not any(map(says_running, keys_in(cause))):
        problem = f"{cause} may give reasons for removal that are not failures. Name any such with --running."
        raise Question(problem, assigning(cause=cause))


def _may_be_states(columns: Columns, column: Column, seen: set[str]) -> bool:
    kind = name_of(column).kind
    content = columns.holds[column]
    if content == "nothing":
        return seen == {"", "*"}
    if seen <= SIDES or seen <= {"l", "r"}:
        return kind in ("", "state")
    if holds_codes(column) and content != "flags" and len(seen) > 1:
        usual_codes = seen == {"1", "2"} or seen & {"0", "-1"}
        return "r" in seen or bool(usual_codes and not kind)
    if content == "numbers":
        return False
    if seen - {""} <= TRUE | FALSE | {"f", "x", "+", "*"}:
        return seen != {"1"}
    return _reads_like_states(column, seen)


def _reads_like_states(column: Column, seen: set[str]) -> bool:
    some_failed = any(MEANING.get(word) == "failed" for word in seen if len(word) > 1)
    if seen >= {"f", "s"} or (some_failed and not seen <= MEANING.keys()):
        return True
    if any(says_running(word) for cell in seen - {"none"} for word in phrase_and_words(cell)):
        return True
    in_another_script = not re.search("[a-z]", folded(column.name))
    return in_another_script and 1 < len(seen) <= 3 and len(seen) < len(column.cells)


def check_truncation(columns: Columns, roles: Roles) -> None:
    """An indicator of truncation must bear out the ages at entry, which is the only kind that the fits allow for."""
    for column in columns.find("truncation"):
        if name_of(column).has("right upper") and columns.holds[column] == "numbers":
            on_the_right = column.where(lambda cell: cell[:1].isdigit())
        else:
            on_the_right = column.where(lambda cell: key(cell).split(" ")[0] in ("right", "interval"))
        column.refuse(
            on_the_right,
            "so units that outlived some age were never recorded, and no fit here allows for that. "
            "Add the survivors, if their number is known.",
        )
        if "entry" not in roles:
            late = column.where(lambda cell: key(cell).split(" ")[0] in TRUE | {"left"})
            column.refuse(late, "but no column gives the age at entry. Name one with --entry.")


class Doubt(NamedTuple):
    """What an unused column may mean, and the readings in which it does."""

    problem: str  # follows the column's name
    answers: Answers


def check_unused(reading: Reading, lives: Lives) -> None:
    """Ask about the first unused column that speaks against this reading."""
    audit = Audit(reading, lives)
    unused = reading.spare
    cause = reading.roles.get("cause")
    if cause in reading.columns.free and cause is not reading.roles.get("state"):
        unused.append(cause)
    for column in unused:
        if doubt := next(audit.doubts(column), None):
            raise Question(f"{column} {doubt.problem}", doubt.answers, [column])
    ask_about_quantities(reading, audit.failed, audit.running)


class Audit:
    """The unused columns set against the lives. All arrays cover the columns' `spread` of rows."""

    def __init__(self, reading: Reading, lives: Lives) -> None:
        self.reading = reading
        self.spread = reading.columns.all[0].spread
        self.rows = reading.rows[self.spread]
        self.failed = reading.rows_of(lives.row[lives.failed])[self.spread]
        self.running = reading.rows_of(lives.row[~lives.failed])[self.spread]
        first_known = reading.no_values.copy()
        first_known[lives.row] = np.where(lives.lower > 0, lives.lower, lives.upper)
        self.age = first_known[self.spread]
        self.time = reading.roles.get("time")
        counts_failures = reading.has("shipped", "batch 1", "inspected") or reading.options["batch_size"]
        self.all_failed = not (counts_failures or reading.has("state", "survivors", "upper", "in_service"))

    def doubts(self, column: Column) -> Iterator[Doubt]:
        part = self.reading.columns.free[column]
        content = self.reading.columns.holds[column]
        self._refuse_other_times(column, part)
        yield from self._about_rows(column, part)
        if content == "numbers":
            yield from self._about_earlier_ages(column, part)
            yield from self._about_other_units(column, part)
        if content in ("words", "flags"):
            yield from self._about_inspections(column, part)
        if content == "words" and not self.reading.has("state"):
            yield from self._about_false_failures(column)
        if content in ("words", "dates"):
            yield from self._about_other_endings(column, part, content)

    def _cells(self, column: Column) -> list[str]:
        """The different cells of the spread, and of the last rows, where summaries stand."""
        return list(dict.fromkeys([*column.cells[self.spread], *column.cells[-MOST_NAMED:]]))

    def _refuse_other_times(self, column: Column, part: str) -> None:
        if name_of(column).has("unit units uom"):
            units = {UNITS.get(folded(cell)) for cell in self._cells(column)}
            if len(units) > 1 and None not in units:
                raise DataError(f"{column} says that the times are in different units. Give them all in one unit.")
        if part == "untimed" and not self.reading.has("upper"):
            raise DataError(
                f"{column} speaks of failures at unknown times. Give those in two columns, lower and upper."
            )

    def _about_rows(self, column: Column, part: str) -> Iterator[Doubt]:
        both = self.failed & self.running
        is_list = self.reading.has("survivors") and not self.reading.has("time", "upper")
        if part == "serial" and is_list and both.any():
            row = self.rows[both.argmax()]
            yield Doubt(f"gives each row to one unit, but row {row} has both a failure and a survivor.", {})
        if name_of(column).has("CHOSEN") and len(set(map(key, self._cells(column)))) == 2:
            yield Doubt("may mark rows to leave out. If so, delete those rows.", {})

    def _about_earlier_ages(self, column: Column, part: str) -> Iterator[Doubt]:
        reading = self.reading
        if reading.has("entry", "in_service", "shipped", "batch 1"):
            return
        numbers = rough_numbers(column, reading.mark)
        later = numbers > self.age
        named = part in ("perhaps entry", "start", "lower")
        beside_ends = part == "time" and reading.has("upper") and not later.any()
        if named or beside_ends or (part in ("", "other") and self._looks_like_entry(column, numbers)):
            answers = self._as_last_good(column) if part == "lower" else {}
            answers |= assigning(entry=column)
            if later.mean() > 0.5:  # then it is no earlier age, whatever its name
                answers = ignoring([column])
            yield Doubt(
                "may give an earlier age in each life, such as the age at which the unit's record began. "
                "If it is a meter's reading when the part was fitted, subtract it instead.",
                answers,
            )
        if part == "in_service" and self.time and not later.any() and not holds_years(column):
            yield Doubt(f"may be a meter's reading when each part was fitted. If so, subtract it from {self.time}.", {})

    def _as_last_good(self, column: Column) -> Answers:
        if self.reading.has("state") and not self.reading.has("lower"):
            return assigning(lower=column)
        if self.time and self.all_failed:
            return assigning(lower=column, upper=self.time)
        return {}

    def _looks_like_entry(self, column: Column, numbers: Floats) -> bool:
        """Whether a column that may be anything, by its name, is always below the age and of the same size."""
        name = name_of(column)
        something_else = words("OTHER CONDITION NUMBER IDENTITY DATE CURVE sn name item") - words("LOOSE")
        measured = not name.unit and (BRACKETS.search(column.name) or re.search("[%°]", column.name))
        bare_label = name.words and name.only("LOOSE")  # as "test" is, which numbers the tests
        if name.words & something_else or bare_label or measured or numbers_rows(column) or holds_years(column):
            return False
        known = ~np.isnan(numbers) & np.isfinite(self.age)
        entry = numbers[known]
        age = self.age[known]
        if not entry.size or entry.min() < 0 or not (entry < age).mean() > 0.5:
            return False
        below = np.where(self.failed[known], entry < age, entry <= age)
        return bool(below.all() and entry.max() >= SAME_SIZE * np.median(age))

    def _about_other_units(self, column: Column, part: str) -> Iterator[Doubt]:
        """Numbers that may speak of units which the reading leaves out, or takes for failures."""
        reading = self.reading
        time = self.time
        if part == "at risk":
            answers: Answers = {"each row is of different units, each inspected once": {"inspected": column}}
            if name_of(column).has("risk"):
                answers = {}
            yield Doubt("may count units that have no row. If so, give the survivors rows.", answers)
        if time and self.all_failed:
            unnamed_list = not part and name_of(time).has("FAILED") and not column.filled.all()
            if part in ("survivors", "perhaps survivors") or unnamed_list:
                yield Doubt("may hold the survivors' ages.", assigning(failures=time, survivors=column))
            if part == "upper":
                yield Doubt("may hold the ages by which the units had failed.", assigning(lower=time, upper=column))
            numbers = numbers_given(column, reading.mark)
            if not part and all_whole(numbers) and not numbers.all() and not name_of(column).unit:
                yield Doubt("may count the failures in each row. If each row is a batch of N, pass --batch-size N.", {})
        if part in ("survivors", "running") and not reading.has("state", "in_service"):
            yield Doubt("may speak of survivors that would be left out. If so, give each a row and a state.", {})

    def _about_inspections(self, column: Column, part: str) -> Iterator[Doubt]:
        """Signs that the failures were found at an inspection, and so came before the ages given."""
        if self.reading.has("upper"):
            return
        cells = self._cells(column)[:MOST_NAMED]
        inexact = [cell for cell in cells if MEANING.get(key(cell)) in INEXACT]
        if inexact and (part == "state" or "censor" in folded(inexact[0])):
            raise Question(f"{column} speaks of failures at unknown times.", assigning(state=column))
        each_inspected = part == "inspected" and keys_in(column) <= TRUE
        if each_inspected and self.time and self.reading.has("state") and not self.reading.has("lower"):
            answers: Answers = {"those found failed had failed at some earlier age": {"upper": self.time}}
            yield Doubt("may say that each unit was inspected once, at the age given.", answers)

    def _about_false_failures(self, column: Column) -> Iterator[Doubt]:
        """Words that suggest that a row which would count as a failure is none."""
        cells = dict.fromkeys(column.cells[self.spread][self.failed])
        if planned := [cell for cell in cells if PATTERNS["planned"].search(folded(cell))]:
            answers: Answers = {"such rows are survivors": {"cause": column, "running": planned[:MOST_NAMED]}}
            yield Doubt(f"holds {quoted(planned[0])} in a row that would count as a failure.", answers)
        if column.position == 1:
            labels = [cell for cell in self._cells(column) if PATTERNS["statistic"].fullmatch(folded(cell))]
            if labels:
                rows = column.rows[column.holding(labels)][:MOST_NAMED]
                answers = {"it is a summary": {"skip_rows": [str(row) for row in rows]}}
                yield Doubt(f"holds {quoted(labels[0])}, as a summary's row would.", answers)

    def _about_other_endings(self, column: Column, part: str, content: str) -> Iterator[Doubt]:
        """Dates or words that tell another story of how some lives ended."""
        reading = self.reading
        if self.all_failed and part in ("failed_on", "ended_on") and not column.filled.all():
            answers: Answers = {"a unit with a date there failed, and the others had not": {"state": column}}
            yield Doubt("has gaps, which suggests that not every unit failed.", answers)
        of_failures = name_of(column).has("FAILED")
        if content == "words" and not of_failures:
            return
        silent = [cell for cell in self._cells(column) if cell.casefold() in MISSING or may_be_running(key(cell))]
        tells = ~among(column.cells[self.spread], silent)

        outranks_states = content == "dates" or not (self.failed.any() and reading.has("state"))
        wrong = tells & self.running & ~self.failed
        if of_failures and outranks_states and wrong.any() and not tells.all():
            yield Doubt(f"tells of a failure in row {self.rows[wrong.argmax()]}, a survivor's. Correct the row.", {})

        aged_by_option = (
            reading.options["as_of"] is not None and reading.has("failed_on") and not reading.has("ended_on")
        )
        only_survivors = (tells & self.running).any() and self.failed.any() and not (tells & self.failed).any()
        if content == "dates" and aged_by_option and only_survivors:
            yield Doubt("may say when units left service unfailed.", assigning(ended_on=column))
