"""Lives, and the reading of a table that is on its way to them. Each layout takes the steps that it needs."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from reliab_utils._phrases import listed
from reliab_utils._statistics.data.life_data import Mask
from reliab_utils._statistics.errors import DataError
from reliab_utils._statistics.results import Floats

from .cells import Column, Indices, quoted_list, rows_named
from .names import understand
from .numerals import read_numbers, unit_in_cells
from .options import Options
from .outcomes import States, read_states
from .sources.table import Table
from .states import FALSE, key, says_running

Roles = dict[str, Column]
AGES = ("time", "failures", "survivors", "lower", "upper", "failed_on", "ended_on", "entry")
SKIPPING = "Fill it in, or else set such rows aside with --skip-incomplete."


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

    @property
    def last_seen(self) -> Floats:
        return np.where(self.failed, self.upper, self.lower)

    def only(self, keep: Mask | Indices) -> Lives:
        return Lives._make(column[keep] for column in self)


class Block(NamedTuple):
    """At most one life for each row of the table. A `lower` of NaN stands for none."""

    lower: Floats
    upper: Floats
    units: Floats | None = None  # by default, the row's quantity


def survivors_at(age: Floats, units: Floats | None = None) -> Block:
    return Block(age, np.full(age.size, np.inf), units)


class Draft:
    """A reading of a table as it goes on: the `values` read so far, the rows to `keep`, and the account of it."""

    def __init__(self, table: Table, options: Options, roles: Roles, named: Roles, ignored: list[Column]) -> None:
        self.table = table
        self.options = options
        self.roles = roles
        self.named = named  # the roles that options gave
        self.ignored = ignored
        self.rows = table.rows
        self.values: dict[str, Floats] = {}
        self.no_values = np.full(len(self.rows), np.nan)
        self.unit: str | None = None
        self.mark: str | None = options["decimal"]
        self.date_order: str | None = options["date_order"]
        self.stopped: str | None = options["stopped"]
        self.limit_explained = False  # whether an option says what became of the units at the greatest age

        self.keep = ~self.no_rows()
        self.open_ended = self.no_rows()  # ages written as 123+
        self.said_running = self.no_rows()
        self.cut_short = self.no_rows()  # lives that go on after --as-of
        self.left_service = self.no_rows()  # survivors that the layout itself shows to have left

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
        """The columns that hold something, but have no role and were not to be ignored."""
        taken = [*self.roles.values(), *self.ignored]
        return [column for column in self.table.columns if column not in taken and column.sample]

    @property
    def names_of_units(self) -> list[Column]:
        """The columns that name the units, by an option or else by their headers."""
        named = [self.roles[role] for role in ("first_failure", "renewed") if self.has(role)]
        return named or [column for column in self.spare if understand(column.name).kind == "serial"]

    def set_aside(self, rows: Mask, why: str) -> None:
        rows = rows & self.keep
        if rows.any():
            self.aside.append(f"{rows_named(self.rows[rows])} ({why})")
            self.keep &= ~rows

    def refuse(self, role: str, rows: Mask, comment: str) -> None:
        self.roles[role].refuse(rows & self.keep, comment)

    def require(self, role: str, missing: Mask, needed: str, remedy: str = "") -> None:
        """Refuse the rows that lack what is needed, unless --skip-incomplete sets them aside."""
        if self.options["skip_incomplete"] and (missing & self.keep).any():
            self.set_aside(missing, f"nothing in {self.roles[role]}")
            self.notes.append(f"Rows that lack {needed} were left out. If they are survivors, life looks too short.")
        self.refuse(role, missing, " ".join(filter(None, [f"but the row needs {needed}.", remedy, SKIPPING])))

    def read_numbers(self, *counts: str) -> None:
        """Read the roles that hold ages, unless they were read as dates, and the quantity, usage and these counts."""
        counts = tuple(role for role in ("count", *counts) if self.has(role))
        unread = {role: column for role, column in self.roles.items() if role in (*AGES, *counts, "usage")}
        unread = {role: column for role, column in unread.items() if role not in self.values}
        counting = [self.roles[role] for role in counts]
        numerals, self.mark = read_numbers(list(unread.values()), counting, self.mark, self.table.separator == ",")
        if self.mark == ",":
            self.said.append("Numbers have a decimal comma.")

        units = {self.unit: "the dates"} if self.unit else {}
        for role, column in unread.items():
            self.values[role] = numerals[column].values
            if role in ("time", "failures", "lower") and role not in counts:
                self.open_ended |= numerals[column].open_ended
            elif role != "survivors":
                column.refuse(numerals[column].open_ended, "but only a survivor's age can be open-ended. Correct it.")
            if role != "upper":
                column.refuse(np.isinf(self.values[role]), "which is not a finite number. Correct it.")
            if role in counts:
                column.refuse((self.values[role] < 0) | (self.values[role] % 1 > 0), "but counts are whole, from 0 up.")
            elif role != "usage":
                found = (understand(column.name).unit, unit_in_cells(column, numerals[column]))
                units |= {unit: str(column) for unit in found if unit}
        if len(units) > 1:
            mixed = listed([f"{unit} in {place}" for unit, place in units.items()])
            raise DataError(f"the times are in different units: {mixed}. Give them all in one unit.")
        self.unit = next(iter(units), None)

        if self.has("count"):
            self.require("count", np.isnan(self.values["count"]), "a quantity")
            self.set_aside(self.values["count"] == 0, "a quantity of 0")

    def read_states(self, needed: bool = False) -> States | None:
        """The states, from their column, or else from the causes if those are `needed` or mark the survivors."""
        cause = self.roles.get("cause")
        if cause and not self.has("state"):
            explained = self.options["running"] or self.options["gone"]
            if needed or explained or any(says_running(key(cell)) for cell in cause.distinct):
                self.roles["state"] = cause
        column = self.roles.get("state")
        if column is None:
            return None
        states, account = read_states(column, self.options, column is cause, self.has("upper"))
        self.said.append(f"In {column}, {account}.")
        self.said_running = states == "running"

        self.require(
            "state", states == "", "a state", "If empty has a meaning, give --running blank or --failed blank."
        )
        vouched = "cause" in self.named or self.options["failed"]
        if column is cause and not self.said_running.any() and not vouched:
            raise DataError(
                f"only {column} says who failed, and no word in it is known to mark a survivor. It holds "
                f"{quoted_list(column.sample)}. Give those that are not failures to --running or --gone. If all "
                "are causes of failure, name the column with --cause."
            )
        self.refuse("state", self.open_ended & ~self.said_running, "but the age is marked as a survivor's.")
        if not self.has("lower", "upper"):
            self.refuse("state", states == "between", "which needs two ages. Name them with --lower and --upper.")
        return states

    def lives(self, *blocks: Block) -> Lives:
        """The lives of the rows that are kept, one block after another."""
        entry = self._entry()
        quantity = self.values.get("count", np.ones(len(self.rows)))
        parts = []
        for block in blocks:
            units = quantity if block.units is None else block.units
            part = Lives(block.lower, block.upper, units, entry, np.arange(len(self.rows)))
            wanted = self.keep & ~np.isnan(block.lower) & (units != 0)
            parts.append(part if wanted.all() else part.only(wanted))
        return Lives._make(map(np.concatenate, zip(*parts, strict=True)))

    def _entry(self) -> Floats:
        """Each row's age at entry. An indicator of truncation must agree with it."""
        entry = self.values.get("entry", np.zeros(len(self.rows)))
        if indicator := self.roles.get("truncation"):
            right = indicator.where(lambda cell: "right" in key(cell) or "interval" in key(cell))
            if understand(indicator.name).has("right upper"):
                right = indicator.where(lambda cell: key(cell) not in {"", "inf", *FALSE})
            indicator.refuse(right, "so units that outlived some age were never recorded. No fit here allows for that.")
            from_new = indicator.where(lambda cell: key(cell) in {"exact", "none", "inf", *FALSE})
            indicator.refuse(from_new & (entry > 0), "but the age at entry is not 0.")
            if not self.has("entry"):
                indicator.refuse(~from_new & indicator.filled, "but no column gives the age at entry. Give --entry.")
            entry = np.where(from_new, 0, entry)

        missing = np.isnan(entry)
        if missing.any() and "entry" in self.named and not (entry == 0).any() and not self.options["skip_incomplete"]:
            self.notes.append(f"Units with no value in {self.roles['entry']} were taken as watched from new.")
            return np.nan_to_num(entry)
        if missing.any():
            remedy = "That is 0 for a unit watched from new. If no cell is 0, --entry takes empty ones as such."
            self.require("entry", missing, "an age at entry", remedy)
        return entry
