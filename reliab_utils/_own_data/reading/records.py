"""The reader's public face: `read_records`, `read_life_data`, and the records that they give."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from reliab_utils._statistics.data.life_data import LifeData, Mask
from reliab_utils._statistics.errors import DataError
from reliab_utils._statistics.results import Floats, FrozenDict, Table, Tabular

from .account import account_of
from .cells import Cells, Column, as_cells, cell_from, visible
from .columns import name_of
from .commands import Call
from .labels import FEWEST_BATCHES, MOST_CONDITIONS, MOST_GROUPS, Labels, by_cause, by_label, labelled, parted_by_each
from .offers import Inquiry
from .options import Options, checked_options
from .pipeline import Read, read_table
from .questions import Question
from .service import find_service, find_usage
from .sources.loading import TableSource

PYTHON_NOTE = 'In Python, a flag such as --as-of 2024-03-31 is the keyword as_of="2024-03-31".'


@dataclass(frozen=True, repr=False)
class Records(Tabular):
    """Life data, with the account of how they were read. `read_records` makes them.

    Attributes
    ----------
    data : LifeData
        All the units.
    name : str
        The name of the file.
    unit : str or None
        The unit of time, if the file or the option `unit` names one.
    groups : dict of str to LifeData
        The units of each group, if the option `group` was given.
    causes : dict of str to LifeData
        For each cause of failure, all the units, with the other causes' failures as survivors.
    batches : dict of str to LifeData
        The units of each batch, if the option `batch` or `batch_size` was given.
    account : dict of str to str
        By topic: the columns used and unused, the units of each kind, and the rows set aside.
    read_as : str
        The account as one text.
    notes : tuple of str
        What was assumed, and may be wrong.

    Examples
    --------
    >>> import pandas as pd
    >>> frame = pd.DataFrame({"hours": [410, 620, 1000], "failure mode": ["seal", "shaft", "none"]})
    >>> records = ru.read_records(frame)
    >>> records.causes["seal"].failures, records.causes["seal"].survivors
    (1, 2)
    """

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
    _read: Read = field(compare=False)
    _labels: Mapping[str, Labels] = field(compare=False)  # by role: group, cause and batch

    @property
    def read_as(self) -> str:
        """The account as one text."""
        return " ".join(f"{topic}: {text}" for topic, text in self.account.items())

    @cached_property
    def causes(self) -> Mapping[str, LifeData]:
        """For each cause of failure, all the units, with the other causes' failures as survivors."""
        return FrozenDict(by_cause(self.data, self._labels["cause"]) if "cause" in self._labels else {})

    @cached_property
    def batches(self) -> Mapping[str, LifeData]:
        """The units of each batch, if the option `batch` or `batch_size` was given."""
        return FrozenDict(by_label(self.data, self._labels["batch"]) if "batch" in self._labels else {})

    @cached_property
    def group_labels(self) -> Cells | None:
        """Internal: for each row of `data`, its key in `groups`."""
        return self._labels["group"].of_each() if "group" in self._labels else None

    @cached_property
    def batch_labels(self) -> Cells | None:
        """Internal: for each row of `data`, its key in `batches`."""
        return self._labels["batch"].of_each() if "batch" in self._labels else None

    @cached_property
    def cause_labels(self) -> Cells | None:
        """Internal: for each row of `data`, its key in `causes`, or "" for survivors."""
        if "cause" not in self._labels:
            return None
        return np.where(self.data.is_running, "", self._labels["cause"].of_each())

    @cached_property
    def unit_names(self) -> Cells:
        """Internal: for each row of `data`, the unit's name, or else its row in the file, as in "row 7"."""
        rows = self._read.lives.row
        column = _naming_column(self._read)
        names = column.cells[rows] if column else np.full(rows.size, "", dtype=object)
        unnamed = names == ""
        names[unnamed] = as_cells(f"row {number}" for number in self._read.reading.rows[rows[unnamed]].tolist())
        return names

    @cached_property
    def possible_groups(self) -> Mapping[str, Mapping[str, LifeData]]:
        """Internal: the data parted by each unused column of a few values, under the name that --group would take."""
        most = min(MOST_CONDITIONS, len(self.data) // 2)
        return parted_by_each(self.data, self._unused("", "other", "cause"), self._read.lives.row, 2, most)

    @cached_property
    def possible_batches(self) -> Mapping[str, Mapping[str, LifeData]]:
        """Internal: the same for each unused column of many repeated names, under the name that --batch would take."""
        rows = self._read.lives.row
        most = min(MOST_GROUPS, self.data.units // 2, len(self._read.reading.rows) - 1)
        return parted_by_each(self.data, self._unused("", "other", "serial"), rows, FEWEST_BATCHES, most)

    @cached_property
    def spare_labels(self) -> Mapping[str, Cells]:
        """For each unused column whose values repeat, the label of each row of `data`."""
        most = min(MOST_GROUPS, self.data.units // 2)
        spare = {column.handle: labelled(column, self._read.lives.row) for column in self._read.reading.spare}
        return FrozenDict({name: labels.of_each() for name, labels in spare.items() if 2 <= labels.used <= most})

    def command(self, **more: object) -> str:
        """Internal: the command or call that read these records, with these options too."""
        return self._call.spelled(more)

    def shell_command(self, **more: object) -> str:
        """Internal: as `command`, but for a file that was read from Python it is `reliab fit`."""
        return self._call.as_command(self.name, more)

    def _unused(self, *parts: str) -> list[Column]:
        reading = self._read.reading
        return [column for column in reading.spare if reading.columns.free[column] in parts]

    def _table(self) -> Table:
        rows = [*self.account.items(), *(("Note", note) for note in self.notes)]
        return f"How {self.name} was read", ("", ""), rows


def read_records(source: Any, **options: Any) -> Records:
    """Read life data from a file or a DataFrame, with the account of how they were read.

    Columns are found by their names and cells, so most tables need no option. A table that could be read in several
    ways is refused, with a call for each. The options are the flags of `reliab fit`, and docs/files.md shows the
    layouts. A column is given by its name, or by its number from 1.

    Parameters
    ----------
    source : str, path or DataFrame
        A CSV, TSV, text, xlsx, xls or ods file, or a pandas or polars DataFrame.
    **options
        Any of those that follow.
    time, state, count, cause, entry : column, optional
        Each unit's age, whether it failed, how many units the row stands for, the cause of its failure, and the age
        at which its record began.
    failures, survivors : column, optional
        Two lists of ages. Beside a column of ages, the numbers of units that had failed and that had not.
    lower, upper : column, optional
        When the unit was last seen working, and first seen failed.
    in_service, failed_on, ended_on : column, optional
        The dates on which the unit was new, failed, and was last seen.
    inspected, shipped : column, optional
        How many units were inspected once at the row's age, and the size of each batch in a warranty chart.
    first_failure, renewed : column, optional
        The names of the units in a log of repairs. Only each one's first failure counts, or each repair renews it.
    group, batch, usage : column, optional
        The groups to compare, the batches whose units may fail together, and each unit's running in one period.
    ignore : column or list of columns, optional
        Columns to leave unused.
    failed, running, gone : value or list of values, optional
        The states that mean failed, not failed, and not failed but no longer in service. "blank" is an empty cell.
    codes : {"r", "surpyval", "smrd", "letters"}, optional
        Whose codes for the kinds of censoring the states are.
    batch_size : int, optional
        Each row is a batch of so many units, with the number of them found failed.
    stopped : {"at-failure", "on-time"}, optional
        How the test ended, where the rows can't show it.
    as_of : str or date, optional
        The date on which the records end, or at which to take them as they stood.
    zero_time : "omit" or float, optional
        Leave out failures at time zero, or count them as failed before this time.
    skip_incomplete : bool, optional
        Set aside the rows in which a needed cell is empty.
    decimal : {"point", "comma"}, optional
        The decimal mark.
    date_order : {"dmy", "mdy", "ymd"}, optional
        The order of day, month and year.
    unit : str, optional
        What to call the unit of time. Nothing is converted.
    sheet : str or int, optional
        The sheet of a workbook, by name or by number from 1.
    header_row, last_row : int, optional
        The row that names the columns (0 if none does), and the last row of data.
    skip_rows : str, optional
        Rows to set aside, such as "7,12-15".
    separator : {"comma", "semicolon", "tab", "bar", "space", "none"}, optional
        What parts the columns of a text file.
    encoding : str, optional
        The encoding of a text file, such as "cp1251".

    Returns
    -------
    Records
        The life data as `data`. Check its `account` before you trust a fit.

    Raises
    ------
    DataError
        If the table can't be read, or could be read in more than one way.

    Examples
    --------
    >>> import pandas as pd
    >>> frame = pd.DataFrame({"hours": [410, 620, 1000], "status": [1, 1, 0], "quantity": [1, 1, 8]})
    >>> records = ru.read_records(frame, failed=1)
    >>> records.account["Units"]
    '10, of which 2 failed at a known age and 8 had not failed.'
    """
    return _read(source, options, function="read_records")


def read_life_data(source: Any, **options: Any) -> LifeData:
    """The life data in a file or a DataFrame. `read_records` also tells how they were read.

    Parameters
    ----------
    source : str, path or DataFrame
        A CSV, TSV, text, xlsx, xls or ods file, or a pandas or polars DataFrame.
    **options
        Those of `read_records`.

    Returns
    -------
    LifeData

    Examples
    --------
    >>> import pandas as pd
    >>> data = ru.read_life_data(pd.DataFrame({"hours": [410, 620, 1000], "state": ["F", "F", "S"]}))
    >>> data.failures, data.survivors
    (2, 1)
    """
    return _read(source, options, function="read_life_data").data


def read_for_command(path: str, options: Options, words: Sequence[str]) -> Records:
    """As `read_records`, for a command that was typed as these words."""
    return _read(path, options, words=words)


def _read(source: Any, given: Options, function: str = "", words: Sequence[str] = ()) -> Records:
    checked_options(given)
    path = os.fspath(source) if isinstance(source, str | os.PathLike) else None
    if path is None and not (hasattr(source, "iloc") or type(source).__name__ in ("DataFrame", "Series")):
        raise DataError(
            f"Expected the path of a file or a DataFrame, not {type(source).__name__}. "
            "For plain times, use LifeData.from_times(failures, survivors)."
        )
    name = "the DataFrame" if path is None else visible(Path(path).name or path)
    call = Call(path, given, function, tuple(words))
    try:
        return _records(name, _read_or_ask(TableSource(source), call), call)
    except MemoryError:
        raise DataError(f"{name}: it doesn't fit in memory. Keep only the needed columns and rows.") from None
    except DataError as error:
        refusal = DataError(f"{name}: {error}")
        if not words:
            refusal.add_note(PYTHON_NOTE)
        raise refusal from error.__cause__


def _read_or_ask(source: TableSource, call: Call) -> Read:
    def attempt(unchecked: Options) -> Read:
        options = checked_options(unchecked)
        return read_table(source.table(options), options)

    try:
        return attempt(call.given)
    except Question as question:
        columns = source.latest.columns if source.latest else None
        inquiry = Inquiry(question, call, attempt)
    read = inquiry.one_reading()
    if read is None:
        raise DataError(inquiry.refusal(columns))
    read.reading.said.append("The table could be read in other ways, which all give the same data.")
    return read


def _records(name: str, read: Read, call: Call) -> Records:
    reading = read.reading
    labels = _labels(read)
    if "group" in labels and labels["group"].used > MOST_GROUPS:
        raise DataError(f"--group gives {labels['group'].used:,} groups, past the limit of {MOST_GROUPS:,}.")
    unit = reading.unit if reading.options["unit"] is None else cell_from(reading.options["unit"])
    service = find_service(reading, read.lives)
    data = LifeData(*read.data.columns, stopped=read.data.stopped, in_service=service.in_service)
    groups = by_label(data, labels["group"]) if "group" in labels else {}
    usage = find_usage(reading, read.lives, service.in_service)
    notes = (*read.table.notes, *reading.notes)
    return Records(
        data=data,
        name=name,
        unit=unit or None,
        groups=FrozenDict(groups),
        account=account_of(read),
        notes=notes,
        omitted_at_zero=read.omitted_at_zero,
        in_service=service.in_service,
        knows_service=service.known,
        usage=usage,
        _call=call,
        _read=read,
        _labels=labels,
    )


def _labels(read: Read) -> dict[str, Labels]:
    reading = read.reading
    rows = read.lives.row
    labels = {"cause": read.causes} if read.causes else {}
    for role in ("group", "batch"):
        if reading.has(role):
            labels[role] = labelled(reading.roles[role], rows)
    if reading.options["batch_size"] and "batch" not in labels:
        labels["batch"] = Labels([f"row {number}" for number in reading.rows], rows)
    return labels


def _naming_column(read: Read) -> Column | None:
    """The column that names the units: by an option, by its header, or as a first column of words that all differ."""
    reading = read.reading
    columns = reading.columns
    named = [reading.roles[role] for role in ("first_failure", "renewed") if reading.has(role)]
    named += [column for column in reading.spare if columns.free[column] == "serial"]
    for column in reading.spare:
        may_name = columns.holds[column] == "words" and (column.position == 1 or name_of(column).has("IDENTITY name"))
        if not named and may_name and len(column.distinct) == len(column.cells):
            named.append(column)
    return named[0] if named else None
