"""The reader's public face: `read_records`, `read_life_data`, and the records that they give."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from reliab_utils._statistics.data.life_data import LifeData
from reliab_utils._statistics.errors import DataError
from reliab_utils._statistics.results import Floats, FrozenDict, Table, Tabular

from .account import account_of
from .cells import Cells, as_cells, cell_from, quoted, visible
from .extract import extract
from .labels import MOST_GROUPS, Labels, by_cause, by_label, labelled, records_outcomes, same_parts
from .options import OPTIONS, Options, checked_options, flag, several
from .pipeline import Read, read_table
from .service import find_usage
from .sources.loading import load
from .sources.table import find_table

KEYWORDS = {flag(name): name for name in OPTIONS}
FLAG = re.compile(r"(--[a-z-]*[a-z])(?: ([A-Z]{3,}\b|[0-9][0-9.e+]*(?<!\.))| (point|comma|[dmy]{3}|omit|blank)\b)?")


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
    """The units that failed at age zero, and were left out."""
    knows_service: bool
    """False if the file can't tell who has left, so that every survivor was taken as in service."""
    usage: Floats | None = field(compare=False)
    """For each row of `data`, a unit's running in one period, if a column gives it."""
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
        """For each row of `data`, its key in `groups`."""
        return self._labels["group"].of_each() if "group" in self._labels else None

    @cached_property
    def batch_labels(self) -> Cells | None:
        """For each row of `data`, its key in `batches`."""
        return self._labels["batch"].of_each() if "batch" in self._labels else None

    @cached_property
    def unit_names(self) -> Cells:
        """For each row of `data`, the unit's name, or else its row in the file, as in "row 7"."""
        rows = self._read.lives.row
        column = self._read.names
        names = column.cells[rows] if column else np.full(rows.size, "", dtype=object)
        unnamed = names == ""
        names[unnamed] = as_cells(f"row {number}" for number in self._read.reading.rows[rows[unnamed]].tolist())
        return names

    @cached_property
    def spare_labels(self) -> Mapping[str, Cells]:
        """For each column with no role whose values repeat, the label of each row of `data`.

        Left out are those to be ignored, those that part the rows just as a used one does, and those that only record
        what happened to a unit.
        """
        reading = self._read.reading
        rows = self._read.lives.row
        most = min(MOST_GROUPS, self.data.units // 2)
        used = [column for role, column in reading.roles.items() if role not in ("count", "state", "cause")]
        found = {}
        for column in reading.spare:
            if column in self._read.service.signs or len(set(column.cells[:: 1 + rows.size // 10**4])) > 3 * most:
                continue  # which spares a million serial numbers the labelling
            labels = labelled(column, rows)
            if not 2 <= labels.used <= most or records_outcomes(column, labels, self.data.is_running):
                continue
            parts = [other.codes[rows] for other in used if len(other.sample) <= labels.used]
            if not any(same_parts(labels.member, part) for part in parts):
                found[column.handle] = labels.of_each()
        return FrozenDict(found)

    def extract(self, also: Iterable[str] = ()) -> tuple[str, dict[str, Any]]:
        """Only the columns that were used, and those named in `also`, for a copy that can be passed on.

        Returns CSV text, to be saved as UTF-8, and the options of `read_records` under which it gives these records.
        """
        return extract(self._read, self.unit, several(also))

    def _table(self) -> Table:
        rows = [*self.account.items(), *(("Note", note) for note in self.notes)]
        return f"How {self.name} was read", ("", ""), rows


def read_records(source: Any, **options: Any) -> Records:
    """Read life data from a file or a DataFrame, with the account of how they were read.

    A column gets its role from an option or from a word in its header, so most tables need no option. A table that
    could be read in several ways is refused, and the message names the option that settles it. The options are the
    flags of `reliab fit`, and docs/files.md shows the layouts.
    A column is given by its name, or by its number from 1.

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
    at_risk, remaining : column, optional
        With `upper` and `failures`, each row is a period, and this counts the units working at its start, or its end.
    first_failure, renewed : column, optional
        The names of units that have several rows. Only each one's first failure counts, or each repair renews it.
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
    try:
        return read_for_command(source, options)
    except DataError as error:
        raise DataError(FLAG.sub(_as_keyword, str(error))) from error.__cause__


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
    return read_records(source, **options).data


def read_for_command(source: Any, given: Options) -> Records:
    """As `read_records`, but a refusal speaks of flags."""
    options = checked_options(given)
    is_path = isinstance(source, str | os.PathLike)
    if not (is_path or hasattr(source, "iloc") or type(source).__name__ in ("DataFrame", "Series")):
        raise DataError(
            f"Expected the path of a file or a DataFrame, not {type(source).__name__}. "
            "For plain times, use LifeData.from_times(failures, survivors)."
        )
    name = visible(Path(source).name or str(source)) if is_path else "the DataFrame"
    try:
        return _records(name, read_table(find_table(load(source, options), options), options))
    except MemoryError:
        raise DataError(f"{name}: it doesn't fit in memory. Keep only the needed columns and rows.") from None
    except DataError as error:
        raise DataError(f"{name}: {error}") from error.__cause__


def _as_keyword(found: re.Match[str]) -> str:
    """A flag in a message, and its value, as Python has them."""
    option, bare, word = found.groups()
    if option not in KEYWORDS:
        return found[0]
    placeholder = "True" if OPTIONS[KEYWORDS[option]].value is None else "..."
    value = quoted(word) if word else bare or placeholder
    return f"{KEYWORDS[option]}={value}"


def _records(name: str, read: Read) -> Records:
    reading = read.reading
    labels = _labels(read)
    if "group" in labels and labels["group"].used > MOST_GROUPS:
        raise DataError(f"--group gives {labels['group'].used:,} groups, past the limit of {MOST_GROUPS:,}.")
    unit = reading.unit if reading.options["unit"] is None else cell_from(reading.options["unit"])
    groups = by_label(read.data, labels["group"]) if "group" in labels else {}
    usage = find_usage(reading, read.lives, read.data.in_service)
    return Records(
        data=read.data,
        name=name,
        unit=unit or None,
        groups=FrozenDict(groups),
        account=account_of(read),
        notes=tuple(dict.fromkeys(reading.notes)),
        omitted_at_zero=read.omitted_at_zero,
        knows_service=read.service.known,
        usage=usage,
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
