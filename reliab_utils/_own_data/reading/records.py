"""The reader from end to end: source, grid, table, layout, lives, and the account of it all."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from reliab_utils._statistics.data.life_data import LifeData, Mask, RowError
from reliab_utils._statistics.errors import DataError
from reliab_utils._statistics.results import Floats, FrozenDict, Table, Tabular

from . import doubts, labels
from .cells import Answers, Cells, Column, Question, as_cells, cell_from, counted, listed, rows_named, visible
from .columns import Cast
from .layouts import choose
from .lives import Lives, Reading
from .offers import Call, with_offers
from .options import COLUMNS, PLACES, Options, checked_options
from .repairs import one_life_at_a_time
from .service import find_service, find_usage
from .sources import read_bytes, read_grid
from .table import Found, find_table


@dataclass(frozen=True, repr=False)
class Records(Tabular):
    """Life data, with the account of how they were read."""

    data: LifeData
    name: str
    unit: str | None
    groups: Mapping[str, LifeData]
    account: Mapping[str, str]
    notes: tuple[str, ...]
    omitted_at_zero: int
    """Internal: the units that failed at age zero, and were left out."""
    in_service: Mask = field(compare=False)
    """Internal: for each row of `data`, whether it holds survivors that have not left service."""
    knows_service: bool
    """Internal: False if the file can't tell who has left, so that every survivor was taken as in service."""
    usage: Floats | None = field(compare=False)
    """Internal: for each row of `data`, a unit's running in one period, if a column gives it."""
    _call: Call = field(compare=False)
    _labels: Mapping[str, labels.Labels] = field(compare=False)
    _spare: Mapping[Column, str] = field(compare=False)
    _rows: NDArray[np.intp] = field(compare=False)  # each life's place in the table
    _file_rows: NDArray[np.intp] = field(compare=False)

    @property
    def read_as(self) -> str:
        return " ".join(f"{topic}: {text}" for topic, text in self.account.items())

    @cached_property
    def causes(self) -> Mapping[str, LifeData]:
        """For each cause of failure, all the units, with the other causes' failures as survivors."""
        return FrozenDict(labels.by_cause(self.data, self._labels["cause"]) if "cause" in self._labels else {})

    @cached_property
    def batches(self) -> Mapping[str, LifeData]:
        """The units of each batch, if `batch` or `batch_size` was given."""
        return FrozenDict(labels.by_label(self.data, self._labels["batch"]) if "batch" in self._labels else {})

    @cached_property
    def group_labels(self) -> Cells | None:
        """Internal: for each row of `data`, its key in `groups`."""
        return labels.label_of_each(self._labels["group"]) if "group" in self._labels else None

    @cached_property
    def batch_labels(self) -> Cells | None:
        """Internal: for each row of `data`, its key in `batches`."""
        return labels.label_of_each(self._labels["batch"]) if "batch" in self._labels else None

    @cached_property
    def cause_labels(self) -> Cells | None:
        """Internal: for each row of `data`, its key in `causes`, or "" for survivors."""
        if "cause" not in self._labels:
            return None
        return np.where(self.data.is_running, "", labels.label_of_each(self._labels["cause"]))

    @cached_property
    def unit_names(self) -> Cells:
        """Internal: for each row of `data`, the unit's name, or else its row in the file, as in "row 7"."""
        column = next((column for column, part in self._spare.items() if part == "serial"), None)
        names = column.cells[self._rows] if column else [""] * len(self._rows)
        return as_cells(name or f"row {row}" for name, row in zip(names, self._file_rows, strict=True))

    @cached_property
    def possible_groups(self) -> Mapping[str, Mapping[str, LifeData]]:
        """Internal: the data parted by each unused column of a few values, under the name that --group would take."""
        columns = [column for column, part in self._spare.items() if part in ("", "other", "cause")]
        return labels.possible_groups(self.data, columns, self._rows)

    @cached_property
    def possible_batches(self) -> Mapping[str, Mapping[str, LifeData]]:
        """Internal: the same for each unused column of many repeated names, and --batch."""
        columns = [column for column, part in self._spare.items() if part in ("", "other", "serial")]
        return labels.possible_batches(self.data, columns, self._rows)

    def command(self, **more: object) -> str:
        """Internal: the command or call that read these records, with these options too."""
        return self._call.spelled(more)

    def shell_command(self, **more: object) -> str:
        """Internal: as `command`, but for a file that was read from Python it is `reliab fit`."""
        if self._call.words or self._call.path is None:
            return self.command(**more)
        options = {name: value for name, value in self._call.given.items() if value is not None}
        return Call({}, words=("reliab", "fit", self.name)).spelled(options | more)

    def _table(self) -> Table:
        rows = [*self.account.items(), *(("Note", note) for note in self.notes)]
        return f"How {self.name} was read", ("", ""), rows


def read_records(source: Any, **options: Any) -> Records:
    """Read a CSV, text, xlsx, xls or ods file, or a DataFrame. The options mirror the flags of `reliab fit`."""
    return _read(source, options, "read_records")


def read_life_data(source: Any, **options: Any) -> LifeData:
    """The life data in a file or a DataFrame. `read_records` also tells how they were read."""
    return _read(source, options, "read_life_data").data


def read_for_command(path: str, options: Options, words: Sequence[str]) -> Records:
    """As `read_records`, for a command that was typed as these words."""
    return _read(path, options, words=words)


def _read(source: Any, given: Options, function: str = "", words: Sequence[str] = ()) -> Records:
    checked_options(given)
    is_path = isinstance(source, str | os.PathLike)
    if not (is_path or hasattr(source, "iloc") or type(source).__name__ in ("DataFrame", "Series")):
        raise DataError(
            f"Expected the path of a file or a DataFrame, not {type(source).__name__}. "
            "For plain times, use LifeData.from_times(failures, survivors)."
        )
    name = visible(Path(source).name or str(source)) if is_path else "the DataFrame"
    call = Call(
        given, f"ru.{function}({repr(str(source)) if is_path else 'frame'}", tuple(words), name if is_path else None
    )
    tables: dict[str, Found] = {}

    def attempt(unchecked: Options) -> Records:
        options = checked_options(unchecked)
        if (place := repr([options[option] for option in (*PLACES, "decimal")])) not in tables:
            tables.clear()
            tables[place] = find_table(read_grid(content, options), options)
        return _records(name, tables[place], options, call)

    try:
        content = read_bytes(Path(source)) if is_path else source
        return attempt(given)
    except MemoryError:
        raise DataError(f"{name}: it doesn't fit in memory. Keep only the needed columns and rows.") from None
    except DataError as error:
        asked = isinstance(error, Question) and with_offers(error, call, lambda options: attempt(options).data)
        named = DataError(f"{name}: {asked or error}")
        if " --" in str(error):
            named.add_note('In Python, a flag such as --as-of 2024-03-31 is the keyword as_of="2024-03-31".')
        raise named from error.__cause__


def _records(name: str, table: Found, options: Options, call: Call) -> Records:
    cast = Cast(table.columns, options)
    roles, reader = choose(cast)
    doubts.check_truncation(cast, roles)
    roles |= doubts.unnamed_state(cast, roles)
    reading = Reading(cast, roles, options, table.separator)
    lives = reader(reading)
    if "state" not in roles and (options["failed"] or options["running"] or options["gone"] or options["codes"]):
        raise DataError("--failed, --running, --gone and --codes need a column of states. Name it with --state.")
    if options["as_of"] is not None and "in_service" not in roles:
        reading.notes.append("--as-of was not used, because the lives were not read from dates.")
    doubts.second_look(reading, _some(reading, lives))
    lives, omitted = _past_zero(reading, one_life_at_a_time(reading, lives))
    if "batch" in roles:
        reading.require("batch", ~roles["batch"].filled, "Name the batch")
        lives = lives.only(reading.keep[lives.row])
    causes = labels.find_causes(reading, lives)
    if "group" in roles:
        reading.require("group", ~roles["group"].filled, "Name the group")
        causes = causes and (causes[0], causes[1][reading.keep[lives.row]])
        lives = lives.only(reading.keep[lives.row])
    try:
        data = LifeData(*_some(reading, lives)[:4], stopped=options["stopped"])
    except RowError as error:
        more = f" The same holds for {counted(error.others, 'more row')}." if error.others else ""
        raise DataError(f"in row {reading.rows[lives.row[error.index]]}, {error.problem}{more}") from None
    if table.stated_units > data.units:
        reading.notes.append(
            f"The rows above the header speak of {table.stated_units:,} units, but the table holds {data.units:,}. "
            "If the rest are survivors, add them."
        )
    found: dict[str, labels.Labels] = {
        role: labels.labelled(roles[role], lives.row) for role in ("group", "batch") if role in roles
    }
    if causes:
        found["cause"] = causes
    if options["batch_size"] and "batch" not in found:
        found["batch"] = [f"row {row}" for row in reading.rows], lives.row
    groups = labels.by_group(data, found["group"]) if "group" in found else {}
    unit = reading.unit if options["unit"] is None else cell_from(options["unit"])
    service = find_service(reading, lives)
    return Records(
        data,
        name,
        unit or None,
        FrozenDict(groups),
        _account(table, reading, data),
        (*table.notes, *reading.notes),
        omitted,
        service.in_service,
        service.known,
        find_usage(reading, lives, service.in_service),
        call,
        found,
        {column: cast.free[column] for column in reading.spare},
        lives.row,
        reading.rows[lives.row],
    )


def _some(reading: Reading, lives: Lives) -> Lives:
    if not lives.row.size:
        raise DataError(f"no unit is left once these are set aside: {'; '.join(reading.aside) or 'empty rows'}.")
    return lives


def _past_zero(reading: Reading, lives: Lives) -> tuple[Lives, int]:
    """The lives with any failures at age zero dealt with, and the number of units left out for that."""
    at_zero, choice = (lives.lower == 0) & (lives.upper == 0), reading.options["zero_time"]
    if not at_zero.any():
        return lives, 0
    where = rows_named(reading.rows[lives.row[at_zero]])
    if choice is None:
        ages = np.concatenate([lives.lower, lives.upper])
        least = f"{ages[(ages > 0) & (ages < np.inf)].min(initial=1):.6g}"
        answers: Answers = {"such units were dead on arrival": {"zero_time": "omit"}}
        answers[f"they failed before the age {least} (any other may be given)"] = {"zero_time": least}
        raise Question(f"in {where}, a unit failed at time zero, which no life distribution allows.", answers)
    if choice != "omit":
        reading.said.append(f"Failures at time zero ({where}) count as failed before {choice:g}.")
        return lives._replace(upper=np.where(at_zero, choice, lives.upper)), 0
    reading.aside.append(f"{where} (failed at time zero)")
    reading.notes.append("Units that failed at time zero are left out: the results are for those that started.")
    return lives.only(~at_zero), int(lives.units[at_zero].sum())


def _account(table: Found, reading: Reading, data: LifeData) -> Mapping[str, str]:
    roles = reading.roles
    kinds = {
        "failed at a known age": data.is_exact,
        "failed between two ages": data.is_inspected & (data.lower > 0),
        "failed before an age": data.is_inspected & (data.lower == 0),
        "had not failed": data.is_running,
        "entered late": data.entry > 0,
    }
    units = [f"{data.count[rows].sum():,} {kind}" for kind, rows in kinds.items() if rows.any()]
    used = [f"{column} as {COLUMNS[role].part if role in COLUMNS else role}" for role, column in roles.items()]
    account = {
        "Source": f"{table.origin}.",
        "Columns used": f"{', '.join(used)}.",
        "Columns unused": f"{listed([c for c in table.columns if c not in roles.values()], most=40) or 'none'}.",
        "Reading": " ".join(reading.said),
        "Units": f"{data.units:,}, of which {listed(units)}.",
        "Set aside": f"{'; '.join(table.aside + reading.aside) or 'nothing'}.",
    }
    return FrozenDict({topic: text for topic, text in account.items() if text})
