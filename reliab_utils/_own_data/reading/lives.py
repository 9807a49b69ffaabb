"""Lives, and the reading of a table that is on its way to them. Each layout takes the steps that it needs."""

from __future__ import annotations

from itertools import product
from typing import NamedTuple

import numpy as np

from reliab_utils._phrases import listed
from reliab_utils._statistics.data.life_data import Mask
from reliab_utils._statistics.errors import DataError
from reliab_utils._statistics.results import Floats

from .cells import Column, Indices, rows_named
from .columns import Columns, name_of
from .dates import gives_no_date, possible_days
from .numerals import decimal_mark, read_numbers
from .outcomes import StateColumn, States
from .questions import Answers
from .states import key, keys_in, says_running

Roles = dict[str, Column]
AGES = ("time", "failures", "survivors", "lower", "upper", "failed_on", "ended_on", "entry")
MOST_RIVALS = 8  # columns tried for one role; far fewer are ever offered


def each_way(**rivals: list[Column]) -> list[Roles]:
    """Every way of giving each role a different one of its columns. There is none if a role has no column."""
    ways = product(*(columns[:MOST_RIVALS] for columns in rivals.values()))
    return [dict(zip(rivals, way, strict=True)) for way in ways if len(set(way)) == len(way)]


def if_any(**rivals: list[Column]) -> dict[str, list[Column]]:
    """The optional roles, for `each_way`: those that have a column."""
    return {role: columns for role, columns in rivals.items() if columns}


class Lives(NamedTuple):
    """The columns of LifeData, with the index of the table's row that gave each life."""

    lower: Floats
    upper: Floats
    units: Floats
    entry: Floats
    row: Indices

    @property
    def failed(self) -> Mask:
        return np.isfinite(self.upper)

    def only(self, keep: Mask | Indices) -> Lives:
        return Lives._make(column[keep] for column in self)


class Block(NamedTuple):
    """At most one life for each row of the table. A `lower` of NaN stands for none."""

    lower: Floats
    upper: Floats
    units: Floats | None = None  # by default, the row's quantity


def survivors_at(age: Floats, units: Floats | None = None) -> Block:
    return Block(age, np.full(age.size, np.inf), units)


class Reading:
    """One reading of a table as it goes on: the `values` read so far, the rows to `keep`, and the account of it."""

    def __init__(self, columns: Columns, roles: Roles, separator: str | None) -> None:
        self.columns = columns
        self.options = columns.options
        self.roles = roles
        self.separator = separator
        self.rows = columns.all[0].rows  # as the file numbers them
        self.values: dict[str, Floats] = {}
        self.no_values = np.full(len(self.rows), np.nan)
        self.unit: str | None = None
        self.mark = "."  # of decimals
        self.limit_explained = False  # whether an option says what became of the units at the greatest age

        self.keep = ~self.no_rows()
        self.open_ended = self.no_rows()  # ages written as 123+
        self.said_running = self.no_rows()
        self.incomplete = self.no_rows()  # set aside by --skip-incomplete
        self.cut_short = self.no_rows()  # lives that go on after --as-of

        self.said: list[str] = []
        self.notes: list[str] = []
        self.aside: list[str] = []

    def no_rows(self) -> Mask:
        return np.zeros(len(self.rows), dtype=bool)

    def rows_of(self, lives: Indices) -> Mask:
        """The rows of the table at these indices."""
        rows = self.no_rows()
        rows[lives] = True
        return rows

    def has(self, *roles: str) -> bool:
        """Whether a column plays any of these roles."""
        return any(role in self.roles for role in roles)

    @property
    def spare(self) -> list[Column]:
        """The columns that hold something, but that neither the reading nor an option accounts for."""
        unused = [column for column in self.columns.free if column not in self.roles.values()]
        return self.columns.not_empty(unused)

    def set_aside(self, rows: Mask, why: str) -> None:
        rows = rows & self.keep
        if rows.any():
            self.aside.append(f"{rows_named(self.rows[rows])} ({why})")
            self.keep &= ~rows

    def refuse(self, role: str, rows: Mask, comment: str, answers: Answers | None = None) -> None:
        self.roles[role].refuse(rows & self.keep, comment, answers)

    def require(self, role: str, missing: Mask, needed: str, answers: Answers | None = None) -> None:
        """Refuse the rows that lack what is needed, unless --skip-incomplete sets them aside."""
        if self.options["skip_incomplete"]:
            self.incomplete |= missing & self.keep
            self.set_aside(missing, f"nothing in {self.roles[role]}")
        skipping: Answers = {"such rows should be left out": {"skip_incomplete": True}}
        self.refuse(role, missing, f"but the row needs {needed}.", (answers or {}) | skipping)

    def read_numbers(self, *counts: str) -> None:
        """Read the roles that hold ages, unless they were read as dates, and the quantity and these other counts."""
        counts = ("count", *counts)
        unread = [role for role in self.roles if role in (*AGES, *counts) and role not in self.values]
        numeric = [self.roles[role] for role in unread]
        self.mark = self.options["decimal"] or decimal_mark(numeric, self.separator, self.roles.get(counts[-1]))
        if self.mark == ",":
            self.said.append("Numbers have a decimal comma.")

        units = {self.unit: "the dates"} if self.unit else {}
        for role, column in zip(unread, numeric, strict=True):
            unit_in_cells = self._read_column(role, column)
            if role not in counts:
                units |= {unit: str(column) for unit in (name_of(column).unit, unit_in_cells) if unit}
        if len(units) > 1:
            mixed = listed([f"{unit} in {place}" for unit, place in units.items()])
            raise DataError(f"the times are in different units: {mixed}. Give them all in one unit.")
        self.unit = next(iter(units), None)

        for role in counts:
            if role in unread:
                self.require(role, np.isnan(self.values[role]), "a quantity")
        if "count" in unread:
            self.set_aside(self.values["count"] == 0, "a quantity of 0")

    def _read_column(self, role: str, column: Column) -> str | None:
        """Put a column's numbers among the values, and give the unit that its cells name."""
        numerals = read_numbers(column, self.mark)
        self.values[role] = numerals.values
        if role in ("time", "failures", "lower"):
            self.open_ended |= numerals.open_ended
        elif role != "survivors":
            column.refuse(numerals.open_ended, "but only a survivor's age can be open-ended. Correct it.")
        if role != "upper":
            column.refuse(np.isinf(numerals.values), "which is not a finite number. Correct it.")
        return numerals.unit

    def read_states(self, needed: bool = False) -> States | None:
        """The states, from their column, or else from the causes if those are `needed` or mark the survivors."""
        cause = self.roles.get("cause")
        if cause and not self.has("state"):
            explained = self.options["running"] or self.options["gone"]
            if needed or explained or any(map(says_running, keys_in(cause))):
                self.roles["state"] = cause
        column = self.roles.get("state")
        if column is None:
            return None
        if self.columns.holds[column] == "dates":
            states, account = _states_from_dates(column)
        else:
            states, account = StateColumn(column, self.options, column is cause, self.has("upper")).read()
        self.said.append(f"In {column}, {account}.")
        self.said_running = states == "running"

        blank: Answers = {"an empty cell means not failed": {"running": "blank"}}
        if column is cause or not (states == "failed").any():
            blank["an empty cell means failed"] = {"failed": "blank"}
        self.require("state", states == "", "a state", blank)
        self.refuse("state", self.open_ended & ~self.said_running, "but the age is marked as a survivor's.")
        if not self.has("lower", "upper"):
            self.refuse("state", states == "between", "which needs two ages. Add a lower and an upper.")
        return states

    def lives(self, *blocks: Block) -> Lives:
        """The lives of the rows that are kept, one block after another."""
        entry = self._entry()
        quantity = self.values.get("count", np.ones(len(self.rows)))
        parts = []
        for block in blocks:
            units = quantity if block.units is None else block.units
            part = Lives(block.lower, block.upper, units, entry, np.arange(len(self.rows)))
            parts.append(part.only(self.keep & ~np.isnan(block.lower) & (units != 0)))
        return Lives._make(map(np.concatenate, zip(*parts, strict=True)))

    def _entry(self) -> Floats:
        """Each row's age at entry. An indicator of truncation beside it must agree."""
        if not self.has("entry"):
            return np.zeros(len(self.rows))
        column = self.roles["entry"]
        entry = self.values["entry"]
        for indicator in self.columns.find("truncation"):
            from_new = indicator.where(lambda cell: key(cell) in ("exact", "none", "no"))
            indicator.refuse(from_new & (entry > 0), f"but {column} is not 0.")
            entry = np.where(from_new, 0, entry)

        missing = np.isnan(entry)
        answers: Answers = {}
        if missing.any() and not (entry == 0).any() and not self.options["skip_incomplete"]:
            if "entry" in self.columns.chosen:  # and as no cell is 0, the empty ones stand for it
                self.notes.append(f"Units with no value in column {column.position} were taken as watched from new.")
                return np.nan_to_num(entry)
            answers["such units were watched from new"] = {"entry": column}
        self.require("entry", missing, "an age at entry, which is 0 for a unit watched from new", answers)
        return entry


def _states_from_dates(column: Column) -> tuple[States, str]:
    """A date of failure tells that the unit failed, even where its age is given in running hours."""
    undated = column.where(gives_no_date)
    column.refuse(~undated & ~column.where(possible_days), "which is not a date. Correct it, or empty it.")
    return np.where(undated, "running", "failed"), "a date means failed, and no date means not failed"
