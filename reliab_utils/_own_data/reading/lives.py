"""From columns with their roles to the bounds of each life: one function for each layout."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from reliab_utils._statistics.data.life_data import Mask
from reliab_utils._statistics.errors import DataError
from reliab_utils._statistics.results import Floats

from .cells import Answers, Column, Question, counted, listed, rows_named
from .columns import Cast
from .dates import ORDERS, SERIAL, read_as_of, read_dates, spelled
from .names import understand
from .numerals import decimal_mark, read_numbers
from .options import Options
from .states import States, key, read_states, says_running

Roles = dict[str, Column]
AGES = ("time", "failures", "survivors", "lower", "upper", "failed_on", "ended_on", "entry")


class Lives(NamedTuple):
    lower: Floats
    upper: Floats
    units: Floats
    entry: Floats
    row: NDArray[np.intp]  # the index of the table's row that gave this life

    def only(self, keep: Mask | NDArray[np.intp]) -> "Lives":
        return Lives._make(column[keep] for column in self)


@dataclass
class Reading:
    """One reading of a table as it goes on: the `values` read so far, the rows to `keep`, and the account of it."""

    cast: Cast
    roles: Roles
    options: Options
    separator: str | None
    unit: str | None = None
    mark: str = "."  # of decimals
    values: dict[str, Floats] = field(default_factory=dict)
    said: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    aside: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.rows = self.cast.columns[0].rows
        self.keep, self.plus = np.ones(len(self.rows), dtype=bool), np.zeros(len(self.rows), dtype=bool)
        self.empty = np.full(len(self.rows), np.nan)
        self.cut_short = np.zeros(len(self.rows), dtype=bool)  # rows whose story goes on after --as-of

    @property
    def spare(self) -> list[Column]:
        return [column for column in self.cast.free if column not in self.roles.values()]

    def set_aside(self, rows: Mask, why: str) -> None:
        if (rows := rows & self.keep).any():
            self.aside.append(f"{rows_named(self.rows[rows])} ({why})")
            self.keep &= ~rows

    def refuse(self, role: str, rows: Mask, problem: str, answers: Answers | None = None) -> None:
        self.roles[role].refuse(rows & self.keep, problem, answers)

    def require(self, role: str, missing: Mask, remedy: str, answers: Answers | None = None) -> None:
        if self.options["skip_incomplete"]:
            self.set_aside(missing, f"nothing in {self.roles[role]}")
        answers = (answers or {}) | {"such rows should be left out": {"skip_incomplete": True}}
        self.refuse(role, missing & ~self.roles[role].filled, f"is empty. {remedy}.", answers)
        self.refuse(role, missing, f"holds {{cell}}, which gives no value. {remedy}.", answers)

    def read_numbers(self, *counts: str) -> None:
        """Read the roles that hold ages, unless they were read as dates, and the quantity and these other counts."""
        counts = ("count", *counts)
        columns = {role: c for role, c in self.roles.items() if role in (*AGES, *counts) and role not in self.values}
        mark = self.options["decimal"] or decimal_mark([*columns.values()], self.separator, columns.get(counts[-1]))
        self.mark = mark
        self.said += ["Numbers have a decimal comma."] * (mark == ",")
        units = {self.unit: "the dates"} if self.unit else {}
        for role, column in columns.items():
            self.values[role], plus, in_cells = read_numbers(column, mark)
            if role in ("time", "failures", "lower"):
                self.plus |= plus
            elif role != "survivors":
                column.refuse(plus, "holds {cell}, but only a survivor's age can be open-ended. Correct it.")
            if role != "upper":
                column.refuse(np.isinf(self.values[role]), "holds {cell}, which is not a finite number. Correct it.")
            if role not in counts:
                units |= {unit: str(column) for unit in (understand(column.name).unit, in_cells) if unit}
        if len(units) > 1:
            mixed = listed([f"{unit} in {place}" for unit, place in units.items()])
            raise DataError(f"the times are in different units: {mixed}. Give them all in one unit.")
        self.unit = next(iter(units), None)
        for role in (role for role in counts if role in columns):
            self.require(role, np.isnan(self.values[role]), "Give the quantity")
        if "count" in columns:
            self.set_aside(self.values["count"] == 0, "a quantity of 0")

    def read_states(self, needed: bool = False) -> States | None:
        """The states, from their column, or else from the causes if those are `needed` or mark the survivors."""
        cause = self.roles.get("cause")
        marks = cause and (
            needed or self.options["running"] or self.options["gone"] or any(says_running(key(c)) for c in cause.sample)
        )
        if cause and marks:
            self.roles.setdefault("state", cause)
        if not (column := self.roles.get("state")):
            return None
        states, account = read_states(column, self.options, column is cause, "upper" in self.roles)
        blank: Answers = {"an empty cell means not failed": {"running": "blank"}}
        if column is cause or not (states == "failed").any():
            blank["an empty cell means failed"] = {"failed": "blank"}
        self.require("state", states == "", "Fill it in", blank)
        self.said.append(f"In {column}, {account}.")
        self.refuse("state", (states != "running") & self.plus, "holds {cell}, but the age is marked as a survivor's.")
        if not self.roles.keys() & {"lower", "upper"}:
            self.refuse("state", states == "between", "holds {cell}, which needs two ages. Add a lower and an upper.")
        return states

    def lives(self, *blocks: tuple[Floats, Floats] | tuple[Floats, Floats, Floats]) -> Lives:
        """Stack blocks of lower, upper and perhaps count. Each has a value for every row, and NaN for no life."""
        entry = self.values.get("entry", np.zeros(len(self.rows)))
        if "entry" in self.roles:
            for column in self.cast.find("truncation"):
                from_new = column.where(lambda cell: key(cell) in ("exact", "none", "no"))
                column.refuse(from_new & (entry > 0), f"holds {{cell}}, but {self.roles['entry']} is not 0.")
                entry = np.where(from_new, 0, entry)
            self.require("entry", np.isnan(entry), "Give 0 for a unit watched from new")
        stacked = []
        for lower, upper, *given in blocks:
            count = given[0] if given else self.values.get("count", np.ones(len(self.rows)))
            block = Lives(lower, upper, count, entry, np.arange(len(self.rows)))
            stacked.append(block.only(self.keep & ~np.isnan(lower) & (count != 0)))
        return Lives._make(map(np.concatenate, zip(*stacked, strict=True)))


def one_age(reading: Reading) -> Lives:
    reading.read_numbers()
    role = next(role for role in AGES if role in reading.roles)
    age, column = reading.values[role], reading.roles[role]
    states = reading.read_states(needed=not reading.plus.any())
    reading.require(role, np.isnan(age), "Give the time")
    if states is None:
        states = np.where(reading.plus, "running", "failed")
        reading.said.append(
            "A time marked + or > is a survivor's." if reading.plus.any() else "Every time is a failure."
        )
    elif role not in reading.cast.chosen and "before" not in states:
        name = understand(column.name)
        if name.has("inspection inspected checked") and not name.has("since"):
            answers: Answers = {"it failed at some earlier age": {"upper": column}, "it failed then": {"time": column}}
            raise Question(f"a unit found failed at {column} may have failed earlier.", answers)
    lower = np.where(states == "before", 0, age)
    if "lower" in reading.roles:
        found = (states == "failed") | (states == "between")
        reading.require("lower", found & np.isnan(reading.values["lower"]), "Give 0, the time or the last good age")
        lower = np.where(found, reading.values["lower"], lower)
    return reading.lives((lower, np.where(states == "running", np.inf, age)))


def two_lists(reading: Reading) -> Lives:
    roles, both_lists = reading.roles, reading.roles.keys() >= {"failures", "survivors"}
    if "state" in roles and both_lists:
        raise DataError("--state doesn't go with a list of failures beside a list of survivors. Use --time.")
    if "state" in roles or "survivors" not in roles:
        return one_age(reading)
    reading.read_numbers()
    failures, survivors = reading.values.get("failures", reading.empty), reading.values["survivors"]
    first = "failures" if both_lists else "survivors"
    reading.require(first, np.isnan(failures) & np.isnan(survivors), "Give the time")
    both = ~np.isnan(failures) & ~np.isnan(survivors)
    for role, ages in (("failures", failures), ("survivors", survivors)) if both.any() else ():
        # Two lists side by side have no gaps, and rows of one unit each never have two ages.
        gaps = np.isnan(ages) & (np.arange(ages.size) < np.flatnonzero(~np.isnan(ages))[-1]) & reading.keep
        if not reading.options["skip_incomplete"]:
            reading.refuse(role, gaps, "has a gap in its list.", {"no age is missing": {"skip_incomplete": True}})
        elif gaps.any():
            reading.aside.append(f"the gap in {roles[role]} at {rows_named(reading.rows[gaps])}")
        reading.refuse(role, both & (ages == 0), "is 0. If 0 stands for no value, empty the cell.")
    if shared := [roles[role] for role in ("count", "entry") if role in roles]:
        reading.refuse(first, both, f"has a survivor beside it, so {shared[0]} may speak of either. Give each a row.")
    return reading.lives((failures, np.where(reading.plus, np.inf, failures)), (survivors, survivors + np.inf))


def two_ends(reading: Reading) -> Lives:
    reading.read_numbers()
    states, roles = reading.read_states(), reading.roles
    lower, upper = reading.values.get("lower", reading.empty), reading.values["upper"]
    is_open = ~np.isfinite(upper) | (upper == -1)  # WeibullR writes an open end as -1
    upper = np.where(is_open, np.nan, upper)
    if "lower" not in roles:
        reading.require("upper", is_open, "Give the age")
        reading.said.append("Each unit was inspected once, and those found failed had failed at some earlier age.")
        return reading.lives((np.where(states == "running", upper, 0), np.where(states == "running", np.inf, upper)))
    start, end = roles["lower"], roles["upper"]
    reading.require("lower", np.isnan(lower) & is_open, f"Give it or {end}")
    reading.refuse("lower", reading.plus & ~is_open, "holds {cell}, a survivor's age, but the row has an end.")
    reading.said.append(f"Each unit failed between {start} and {end}; an empty end is open.")
    # A start and an end may also be a meter's readings, or with a state the ages at entry and exit.
    in_doubt = understand(start.name).kind == "start" and "lower" not in reading.cast.chosen
    interval: Answers = {"each unit failed at some age between them": {"lower": start, "upper": end}}
    late: Answers = {"they are the ages at entry and exit": {"entry": start, "time": end}} if in_doubt else {}
    if states is None:
        if in_doubt and "count" not in roles and (lower < upper)[reading.keep].all():
            raise Question(f"{start} and {end} may be a meter's readings. If so, give their difference.", interval)
        return reading.lives((np.nan_to_num(lower), np.where(is_open, np.inf, upper)))
    running, before, between = (states == state for state in ("running", "before", "between"))
    one, age = is_open | np.isnan(lower) | (lower == upper), np.fmax(lower, upper)
    exact = (states == "failed") & one & (before | between).any()  # the other kinds of failure have their own words
    closed = ~is_open & ~(between & (lower == upper))
    agrees = np.select([running | exact, before], [one, one | (lower == 0)], closed)
    reading.refuse("state", ~agrees, f"holds {{cell}}, which {start} and {end} contradict.", late)
    if in_doubt and not (running | before | between).any():
        raise Question(f"{start} and {end} may not be an interval of failure.", interval | late)
    lower = np.select([running | exact, before], [age, 0], np.nan_to_num(lower))
    return reading.lives((lower, np.where(running, np.inf, age)))


def tallies(reading: Reading) -> Lives:
    roles, values = reading.roles, reading.values
    other, role = "inspected" if "inspected" in roles else "survivors", "time" if "time" in roles else "upper"
    reading.read_numbers("failures", other)
    age, failed = values[role], values["failures"]
    reading.require(role, ~np.isfinite(age), "Give the age")
    if other == "survivors":
        if not reading.cast.chosen.keys() >= {"survivors", role}:
            ways: Answers = {"they count the failures in each period, and the units last seen at its end": dict(roles)}
            if role == "time":
                counts = {"failures": roles["failures"], other: roles[other]}
                ways = {"they count the units that failed, or were last seen, at each age": dict(roles)}
                ways["they count what was found when units were inspected once"] = {"upper": roles[role], **counts}
            raise Question(f"{roles['failures']} and {roles[other]} may count units.", ways)
        reading.said.append(f"{roles['failures']} and {roles[other]} count units.")
        lower = age if role == "time" else np.nan_to_num(values.get("lower", reading.empty))
        return reading.lives((lower, age, failed), (age, age + np.inf, values[other]))
    sound = values[other] - failed
    reading.refuse("failures", sound < 0, f"holds {{cell}}, which is more than {roles[other]}. Correct one of them.")
    name = understand(roles[other].name)
    followed = len(age) > 2 and failed[:-1].any() and (values[other][1:] == sound[:-1]).all()
    if other not in reading.cast.chosen and (followed or name.kind != "inspected"):
        once: Answers = {"each row is of different units, each inspected once": {"inspected": roles[other]}}
        raise Question(
            f"{roles[other]} may count the same units again in each row. If so, give each period a lower age, an upper "
            "age and its failures, and the survivors rows of their own.",
            {} if name.has("risk") else once,
        )
    reading.said.append("Each unit was inspected once, and those found failed had failed at some earlier age.")
    return reading.lives((0 * age, age, failed), (age, age + np.inf, sound))


def batch_rows(reading: Reading) -> Lives:
    reading.read_numbers("failures")
    size, age, failed = reading.options["batch_size"], reading.values["time"], reading.values["failures"]
    reading.require("time", np.isnan(age), "Give the age")
    reading.refuse("failures", failed > size, f"holds {{cell}}, which is more than the {size} of --batch-size.")
    reading.said.append(f"Each row is a batch of {size:,} units. Those found failed had failed at some earlier age.")
    lower = np.nan_to_num(reading.values.get("lower", reading.empty))
    return reading.lives((lower, age, failed), (age, age + np.inf, size - failed))


def dates(reading: Reading) -> Lives:
    roles, values = reading.roles, reading.values
    as_of, latest = _dates_as_ages(reading)
    if "upper" in roles:
        if as_of is not None:
            reading.notes.append("A survivor is known to work only up to its last inspection: --as-of doesn't age it.")
        return _as_they_stood(reading, two_ends(reading), as_of)
    reading.read_numbers()
    role = "failed_on" if "failed_on" in roles else "ended_on"
    end, states = values[role], reading.read_states(needed=role == "ended_on")
    failed = ~np.isnan(end) if states is None else states != "running"
    if role == "failed_on":
        last_seen: Answers = {"it is the date last seen": {"ended_on": roles[role]}}
        reading.refuse(role, ~failed & ~np.isnan(end), "holds {cell}, but the state says not failed.", last_seen)
    reading.require(role, failed & np.isnan(end), "Give the date of the failure")
    seen = values.get("ended_on", values.get("lower", reading.empty) if as_of is None else reading.empty)
    if "lower" in roles and as_of is not None:
        reading.notes.append("The last good dates were not needed: the failures have dates, and --as-of is given.")
    undated = ~failed & np.isnan(seen) & reading.keep
    if as_of is None:
        problem = "gives no date, so the unit is still running. Give --as-of the date on which the records end."
        ending: Answers = {"they end on the latest date that they hold": {"as_of": spelled(latest)}}
        reading.refuse(role, undated, problem, ending)
    elif undated.any():
        reading.said.append(f"Units with no date in {roles[role]} were running on {spelled(as_of)}.")
        seen = np.where(undated, np.maximum(as_of - values["in_service"], 0), seen)
    lower = np.where(failed, end if states is None else np.where(states == "before", 0, end), seen)
    return _as_they_stood(reading, reading.lives((lower, np.where(failed, end, np.inf))), as_of)


def _dates_as_ages(reading: Reading) -> tuple[float | None, float]:
    """Put the ages in days among the values. Give the day of --as-of, and the latest day in the table."""
    roles, first = reading.roles, reading.roles["in_service"]
    dated = [role for role in AGES if role in roles and (role != "entry" or reading.cast.holds[roles[role]] == "dates")]
    columns = [first, *(roles[role] for role in dated)]
    serial = [all(map(SERIAL.fullmatch, column.sample)) for column in columns]
    if all(serial) and understand(first.name).only("still inservice") and "in_service" not in reading.cast.chosen:
        answers: Answers = {"they are dates": {"in_service": first}, "they are ages": {"survivors": first}}
        raise Question(f"{listed(columns)} may hold ages, or dates as a spreadsheet's day numbers.", answers)
    if any(SERIAL.fullmatch(cell) for column in columns for cell in column.sample):
        reading.notes.append("Dates written as numbers were read as a spreadsheet's days, counted from 1900.")
    (new, *days), order = read_dates(columns, reading.options["date_order"])
    reading.said.append(f"Ages are days from {first}" + (f"; dates have the {ORDERS[order]}." if order else "."))
    reading.require("in_service", np.isnan(new), "Give the date")
    reading.unit, reading.values["in_service"] = "days", new
    for role, day in zip(dated, days, strict=True):
        day = np.maximum(day, new) if role == "entry" else day  # one new after the records began was watched from new
        reading.refuse(role, day < new, f"holds {{cell}}, which is before the date in {first}. Correct it.")
        reading.values[role] = day - new
    as_of = None if reading.options["as_of"] is None else read_as_of(reading.options["as_of"], order)
    return as_of, float(np.nan_to_num([new, *days]).max() // 1)


def _as_they_stood(reading: Reading, lives: Lives, as_of: float | None) -> Lives:
    """The lives as they were known at the end of the day of --as-of."""
    if as_of is None:
        return lives
    new = reading.values["in_service"][lives.row]
    unseen, failed_later, seen_later = (np.floor(new + age) > as_of for age in (lives.entry, lives.upper, lives.lower))
    failed_later &= np.isfinite(lives.upper) & ~unseen
    if unseen.any() or failed_later.any():
        later, absent = (counted(int(lives.units[rows].sum()), "unit") for rows in (failed_later, unseen))
        reading.notes.append(
            f"The lives are as they stood on {spelled(as_of)}. Failed later, and so counted as survivors: {later}. "
            f"Not yet in service or not yet watched, and so left out: {absent}."
        )
    reading.set_aside(np.isin(np.arange(len(reading.rows)), lives.row[unseen]), "not in service by --as-of")
    reading.cut_short[lives.row[seen_later | failed_later]] = True
    lower = np.where(seen_later, np.maximum(as_of - new, lives.entry), lives.lower)
    lower = np.where(failed_later, np.maximum(lower, lives.entry), lower)
    return lives._replace(lower=lower, upper=np.where(failed_later, np.inf, lives.upper)).only(~unseen)
