"""The steps from a table to life data."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from reliab_utils._statistics.data.life_data import LifeData, RowError
from reliab_utils._statistics.errors import DataError

from .cells import FAULTS, Column, folded, likewise, quoted_list, rows_named
from .labels import Labels, find_causes
from .lives import Draft, Lives
from .names import UNITS, understand
from .options import Options
from .outcomes import read_states
from .questions import Question, asked
from .repairs import one_life_at_a_time
from .roles import choose, find_column, named_roles
from .service import Service, find_service
from .sources.table import Table
from .spare import ages_are_named, spare_doubts, value_doubts
from .states import key, may_be_running

MOST_DOUBTS = 5  # that a question gives


@dataclass(frozen=True)
class Read:
    """A table that has been read. The `lives`, the causes and the service go with the rows of `data`."""

    reading: Draft
    lives: Lives
    data: LifeData
    causes: Labels | None
    service: Service
    names: Column | None  # of the units
    omitted_at_zero: int

    @property
    def used_columns(self) -> list[Column]:
        return [*self.reading.roles.values(), *self.service.signs, *filter(None, [self.names])]


def read_table(table: Table, options: Options) -> Read:
    named = named_roles(table.columns, options)
    ignored = [find_column(table.columns, wanted, "ignore") for wanted in options["ignore"]]
    reading = Draft(table, options, dict(named), named, ignored)
    try:
        lives = _lives(reading)
    except Question as doubt:
        question = asked(str(doubt), table.columns, reading.roles)
        raise DataError(question + _doubt_about_states(reading)) from None

    lives, omitted = _past_zero(reading, lives)
    lives = _labelled_only(reading, lives, "batch")
    causes = find_causes(reading, _some(reading, lives))
    if reading.has("group"):  # only now is it known to give groups, and not causes
        labelled = _labelled_only(reading, lives, "group")
        causes = causes and causes.only(reading.keep[lives.row])
        lives = labelled
    service = find_service(reading, _some(reading, lives))
    data = _life_data(reading, lives, service)
    _note_missing_survivors(reading, data)
    return Read(reading, lives, data, causes, service, _naming_column(reading), omitted)


def _doubt_about_states(reading: Draft) -> str:
    """What would be asked next, so that one answer can settle both."""
    try:
        if reading.has("state") and reading.roles["state"] is not reading.roles.get("cause"):
            read_states(reading.roles["state"], reading.options, two_ends=reading.has("upper"))
    except DataError as doubt:
        return "" if isinstance(doubt, Question) else f"\n\nAlso, {doubt}"
    return ""


def _lives(reading: Draft) -> Lives:
    choice = choose(reading.table.columns, reading.named, reading.ignored, reading.options)
    reading.roles = choice.roles
    ages_named = ages_are_named(reading, choice)
    doubts = choice.doubts if ages_named else [*choice.doubts, *spare_doubts(reading, choice)]
    if doubts:
        raise Question(" ".join(doubts[:MOST_DOUBTS]))

    lives = _some(reading, choice.layout.read(reading))
    if not ages_named and (doubts := list(value_doubts(reading))):
        raise Question(" ".join(doubts))
    _check_options_used(reading)
    _check_planned_removals(reading, lives)
    _read_unit_column(reading)
    return one_life_at_a_time(reading, lives, ages_named)


def _some(reading: Draft, lives: Lives) -> Lives:
    if not lives.row.size:
        aside = "; ".join(reading.aside) or "rows that count no units"
        raise DataError(f"no unit is left once these are set aside: {aside}.")
    return lives


def _check_options_used(reading: Draft) -> None:
    options = reading.options
    explains_states = any(options[name] for name in ("failed", "running", "gone", "codes"))
    if explains_states and not reading.has("state") and not reading.limit_explained:
        raise DataError("--failed, --running, --gone and --codes need a column of states. Name it with --state.")
    if options["as_of"] is not None and not reading.has("in_service"):
        reading.notes.append("The date on which the records end was not used, since the lives are not from dates.")


def _check_planned_removals(reading: Draft, lives: Lives) -> None:
    """Where only a date or an interval says that a unit failed, its cause may say that it didn't."""
    if reading.has("cause") and not reading.has("state") and "cause" not in reading.named:
        planned = reading.roles["cause"].where(lambda cell: len(cell) > 1 and may_be_running(key(cell)))
        remedy = "If it is none, give it to --running or --gone. If it is one, name the column with --cause."
        reading.refuse(
            "cause", planned & reading.rows_of(lives.row[lives.failed]), f"which may be no failure. {remedy}"
        )


def _read_unit_column(reading: Draft) -> None:
    """A column such as "unit" may give the unit of time in each row."""
    for column in reading.spare:
        if understand(column.name).has("unit units uom") and all(folded(cell) in UNITS for cell in column.sample):
            units = {UNITS[folded(cell)] for cell in column.distinct if folded(cell) in UNITS}
            if len(units) > 1:
                raise DataError(f"{column} gives different units: {quoted_list(sorted(units))}. Give all times in one.")
            reading.unit = reading.unit or units.pop()
            reading.roles["the unit of time"] = column


def _past_zero(reading: Draft, lives: Lives) -> tuple[Lives, int]:
    """The lives with any failures at age zero dealt with, and the number of units left out for that."""
    at_zero = (lives.lower == 0) & (lives.upper == 0)
    if not at_zero.any():
        return lives, 0
    where = rows_named(reading.rows[lives.row[at_zero]])
    choice = reading.options["zero_time"]
    if choice is None:
        raise DataError(
            f"in {where}, a unit failed at time zero, which no life distribution allows. If it failed before some "
            "short time, give --zero-time TIME. If it was dead on arrival, --zero-time omit leaves it out."
        )
    if choice == "omit":
        reading.aside.append(f"{where} (failed at time zero)")
        reading.notes.append("Units that failed at time zero are left out: the results are for those that started.")
        return lives.only(~at_zero), int(lives.units[at_zero].sum())
    reading.said.append(f"Failures at time zero ({where}) count as failed before {choice:g}.")
    return lives._replace(upper=np.where(at_zero, choice, lives.upper)), 0


def _labelled_only(reading: Draft, lives: Lives, role: str) -> Lives:
    """Every life needs its group or its batch, if a column gives them."""
    if not reading.has(role):
        return lives
    column = reading.roles[role]
    reading.refuse(role, column.where(FAULTS.__contains__), "")
    reading.require(role, ~column.filled, f"a {role}")
    return lives.only(reading.keep[lives.row])


def _life_data(reading: Draft, lives: Lives, service: Service) -> LifeData:
    try:
        return LifeData(*lives[:4], stopped=reading.stopped, in_service=service.in_service)
    except RowError as error:
        row = reading.rows[lives.row[error.index]]
        raise DataError(f"in row {row}, {error.problem}{likewise(error.others)}") from None


def _note_missing_survivors(reading: Draft, data: LifeData) -> None:
    if not data.survivors and reading.roles.get("state") in (None, reading.roles.get("cause")):
        reading.notes.append(
            "Nothing in the file marks a survivor, so all units were taken as failed. If others are still running, "
            "add them: leaving them out makes the life look shorter than it is."
        )
    if reading.table.stated_units > data.units:
        reading.notes.append(
            f"The rows above the header speak of {reading.table.stated_units:,} units, but the table holds "
            f"{data.units:,}. If the rest are survivors, add them."
        )


def _naming_column(reading: Draft) -> Column | None:
    """The column that names the units. One that repeats unexplained is a label, which isn't the report's to copy."""
    called_name = [column for column in reading.spare if folded(column.name) == "name"]
    for column in reading.names_of_units + called_name:
        mostly_distinct = 2 * len(column.sample) > min(column.filled.sum(), 500)
        if mostly_distinct or column in reading.roles.values():
            return column
    return None
