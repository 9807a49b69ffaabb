"""One attempt at a table, with one set of options: from its columns to life data, or to an error."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from reliab_utils._statistics.data.life_data import LifeData, RowError
from reliab_utils._statistics.errors import DataError

from . import summaries, unused_columns
from .cells import likewise, rows_named
from .columns import Columns
from .labels import Labels, find_causes
from .layouts.choice import choose
from .lives import Lives, Reading
from .options import Options
from .questions import Answers, Question
from .repairs import one_life_at_a_time
from .sources.extent import FoundTable

FEW_GAPS = 0.1  # of the rows; so few empty cells are slips, and not a way of marking the survivors


@dataclass(frozen=True)
class Read:
    """A table that has been read. The `lives` and the labels go with the rows of `data`."""

    table: FoundTable
    reading: Reading
    lives: Lives
    data: LifeData
    causes: Labels | None
    omitted_at_zero: int

    def skips_a_kind(self) -> bool:
        """Whether the rows that --skip-incomplete set aside may be all the survivors, or all the failures."""
        skipped = self.reading.incomplete
        if not skipped.any():
            return False
        if not self.data.failures:
            return True
        marked = (skipped & self.reading.said_running).any()
        return bool(not self.data.survivors and (marked or skipped.mean() > FEW_GAPS))


def read_table(table: FoundTable, options: Options) -> Read:
    columns = Columns(table.columns, options)
    summaries.refuse_curve(columns)
    layout, roles = choose(columns)
    summaries.refuse_bare_counts(columns, roles)
    unused_columns.check_truncation(columns, roles)
    unused_columns.check_unused_states(columns, roles)

    reading = Reading(columns, roles, table.separator)
    lives = _some(reading, layout.read(reading))
    _check_options_used(reading)
    summaries.refuse_false_ages(reading)
    unused_columns.check_unused(reading, lives)
    _note_lesser_doubts(reading, lives)

    lives = one_life_at_a_time(reading, lives)
    lives, omitted = _past_zero(reading, lives)
    lives = _labelled_only(reading, lives, "batch")
    causes = find_causes(reading, lives)
    if reading.has("group"):  # only now is it known to give groups, and not causes
        labelled = _labelled_only(reading, lives, "group")
        causes = causes and causes.only(reading.keep[lives.row])
        lives = labelled
    read = Read(table, reading, lives, _life_data(reading, _some(reading, lives)), causes, omitted)
    _note_missing_units(read)
    return read


def _some(reading: Reading, lives: Lives) -> Lives:
    if not lives.row.size:
        aside = "; ".join(reading.aside) or "empty rows"
        raise DataError(f"no unit is left once these are set aside: {aside}.")
    return lives


def _check_options_used(reading: Reading) -> None:
    options = reading.options
    explains_states = any(options[name] for name in ("failed", "running", "gone", "codes"))
    if explains_states and not reading.has("state") and not reading.limit_explained:
        raise DataError("--failed, --running, --gone and --codes need a column of states. Name it with --state.")
    if options["as_of"] is not None and not reading.has("in_service"):
        reading.notes.append("--as-of was not used, because the lives were not read from dates.")


def _note_lesser_doubts(reading: Reading, lives: Lives) -> None:
    time = reading.roles.get("time")
    if time and time.name and reading.columns.free.get(time) == "":
        reading.notes.append(
            f"Column {time.position} was taken for the age because it holds the only numbers. Check it."
        )
    unmarked = reading.roles.get("state") in (None, reading.roles.get("cause"))
    if unmarked and (lives.lower == lives.upper).all():
        reading.notes.append(
            "Nothing in the file marks a survivor, so all units were taken as failed. If others are still running, "
            "add them: leaving them out makes the life look shorter than it is."
        )


def _note_missing_units(read: Read) -> None:
    notes = read.reading.notes
    if read.table.stated_units > read.data.units:
        notes.append(
            f"The rows above the header speak of {read.table.stated_units:,} units, but the table holds "
            f"{read.data.units:,}. If the rest are survivors, add them."
        )
    if read.skips_a_kind():
        notes.append(
            "The rows left out by --skip-incomplete may be all the survivors, or all the failures. Check them."
        )


def _past_zero(reading: Reading, lives: Lives) -> tuple[Lives, int]:
    """The lives with any failures at age zero dealt with, and the number of units left out for that."""
    at_zero = (lives.lower == 0) & (lives.upper == 0)
    if not at_zero.any():
        return lives, 0
    where = rows_named(reading.rows[lives.row[at_zero]])
    choice = reading.options["zero_time"]
    if choice is None:
        ages = np.concatenate([lives.lower, lives.upper])
        least = f"{ages[ages > 0].min(initial=1):.6g}"
        answers: Answers = {
            "such units were dead on arrival": {"zero_time": "omit"},
            f"they failed before the age {least} (any other may be given)": {"zero_time": least},
        }
        raise Question(f"in {where}, a unit failed at time zero, which no life distribution allows.", answers)
    if choice == "omit":
        reading.aside.append(f"{where} (failed at time zero)")
        reading.notes.append("Units that failed at time zero are left out: the results are for those that started.")
        return lives.only(~at_zero), int(lives.units[at_zero].sum())
    reading.said.append(f"Failures at time zero ({where}) count as failed before {choice:g}.")
    return lives._replace(upper=np.where(at_zero, choice, lives.upper)), 0


def _labelled_only(reading: Reading, lives: Lives, role: str) -> Lives:
    """Every life needs its group or its batch, if a column gives them."""
    if not reading.has(role):
        return lives
    reading.require(role, ~reading.roles[role].filled, f"a {role}")
    return lives.only(reading.keep[lives.row])


def _life_data(reading: Reading, lives: Lives) -> LifeData:
    try:
        return LifeData(lives.lower, lives.upper, lives.units, lives.entry, stopped=reading.options["stopped"])
    except RowError as error:
        row = reading.rows[lives.row[error.index]]
        raise DataError(f"in row {row}, {error.problem}{likewise(error.others)}") from None
