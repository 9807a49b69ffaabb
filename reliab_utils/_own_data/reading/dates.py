"""Dates as people write them, as days since the spreadsheets' day zero."""

from __future__ import annotations

import re
from collections.abc import Sequence
from datetime import UTC, datetime, timedelta

import numpy as np

from reliab_utils._statistics.errors import DataError
from reliab_utils._statistics.results import Floats

from .cells import LONGEST_QUOTE, MISSING, Column, cell_from, folded, quoted
from .names import MONTHS
from .questions import Answers
from .states import MEANING, key

DAY_ZERO = datetime(1899, 12, 30)
YEARS = range(1901, 2099)  # databases write 1900 and 2099 for "no date"
FIRST_SHORT_YEAR = 69  # as in POSIX, 69 is 1969 and 68 is 2068
ORDERS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}

ISO = re.compile(r"(?:19|2\d)\d\d-?\d\d-?\d\d(?!\d)")
DAY_NUMBER = re.compile(r"[1-7][0-9]{4}(?:[.,][0-9]+)?")  # a spreadsheet's, from 1927 to 2119
CLOCK = re.compile(r"[ t,]+(\d{1,2}):(\d\d)(?::(\d\d(?:\.\d+)?))? ?([ap]m)?(?: ?(?:z|utc))?$")
FILLER = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\W+|(?<=\d)(?:st|nd|rd|th)\b|\b(?:of|de)\b")
NOT_IN_A_DATE = re.compile(r"[^\w\s/.,-]|,\d{3}(?!\d)")

Days = dict[str, float]  # the day that a text means, under each of the ORDERS that it allows


def possible_days(text: str) -> Days:
    if moment := _iso_moment(text):
        return dict.fromkeys(ORDERS, _day(moment)) if moment.year in YEARS else {}
    text = folded(text[:LONGEST_QUOTE])
    if DAY_NUMBER.fullmatch(text):
        return dict.fromkeys(ORDERS, float(text.replace(",", ".")))
    text, hours = _without_clock(text)
    parts = re.findall(r"[0-9]+|[a-z]+", FILLER.sub(" ", text))
    if len(parts) != 3 or hours > 24 or NOT_IN_A_DATE.search(text):
        return {}
    days = {}
    for order in ORDERS:
        day = _day_from(parts, _evident_order(parts) or order)
        if day is not None:
            days[order] = day + hours / 24
    return days


def _iso_moment(text: str) -> datetime | None:
    if not ISO.match(text):
        return None
    try:
        moment = datetime.fromisoformat(text)
        return moment.astimezone(UTC).replace(tzinfo=None) if moment.tzinfo else moment
    except (ValueError, OverflowError):
        return None


def _without_clock(text: str) -> tuple[str, float]:
    """The text before any time of day, and that time in hours."""
    clock = CLOCK.search(text)
    if not clock:
        return text, 0.0
    hour, minute, second, half = clock.groups()
    hours = int(hour) % 12 if half else int(hour)
    if half == "pm":
        hours += 12
    return text[: clock.start()], hours + int(minute) / 60 + float(second or 0) / 3600


def _evident_order(parts: list[str]) -> str | None:
    if len(parts[0]) == 4 and parts[0].isdigit():
        return "ymd"
    if parts[0] in MONTHS:
        return "mdy"
    if parts[1] in MONTHS:
        return "dmy"
    return None


def _day(moment: datetime) -> float:
    return (moment - DAY_ZERO) / timedelta(days=1)


def _day_from(parts: list[str], order: str) -> float | None:
    part = dict(zip(order, parts, strict=True))
    try:
        year = int(part["y"])
        if len(part["y"]) == 2:
            year += 1900 if year >= FIRST_SHORT_YEAR else 2000
        month = MONTHS.get(part["m"]) or int(part["m"])
        moment = datetime(year, month, int(part["d"]))
    except (ValueError, OverflowError):
        return None
    return _day(moment) if year in YEARS else None


def spelled(day: float) -> str:
    moment = DAY_ZERO + timedelta(days=day)
    return moment.isoformat(" ", "minutes").removesuffix(" 00:00")


def gives_no_date(cell: str) -> bool:
    """Whether a cell among dates of failure is empty, or says that the unit has not failed."""
    if cell.casefold() in MISSING:
        return True
    return cell[0].isalpha() and (MEANING.get(key(cell)) == "running" or key(cell) == "no")


def read_dates(columns: Sequence[Column], order: str | None) -> tuple[list[Floats], str | None]:
    """The columns as days, NaN where empty, and the order of day and month if any cell depended on it."""
    orders = [order] if order else list(ORDERS)
    witness = ""  # the last cell that ruled an order out
    known: dict[str, Days] = {}
    for column in columns:
        for cell in column.distinct:
            if cell in known or gives_no_date(cell):
                continue
            known[cell] = possible_days(cell)
            allowed = [name for name in orders if name in known[cell]]
            if not allowed:
                _refuse_date(column, cell, orders[0], witness)
            if allowed != orders:
                orders = allowed
                witness = cell
    _ask_order(columns, known, orders)

    day_of = {cell: days[orders[0]] for cell, days in known.items()}
    values = [np.array([day_of.get(cell, np.nan) for cell in column.cells]) for column in columns]
    return values, orders[0] if len(orders) == 1 else None


def _refuse_date(column: Column, cell: str, order: str, witness: str) -> None:
    if not possible_days(cell):
        wanted = f"from {YEARS[0]} to {YEARS[-1]}"
    elif witness:
        wanted = f"with the {ORDERS[order]}, as {quoted(witness)} is"
    else:
        wanted = f"with the {ORDERS[order]}"
    rows = column.holding([cell])
    remedy = f"Write it as 2024-03-31, empty it if it stands for no date, or pass --skip-rows {column.first_row(rows)}."
    column.refuse(rows, f"which is not a date {wanted}. {remedy}")


def _ask_order(columns: Sequence[Column], known: dict[str, Days], orders: list[str]) -> None:
    """Ask, if the orders that remain give some cell different days."""
    for cell, days in known.items():
        if len({days[order] for order in orders}) > 1:
            answers: Answers = {f"it is {spelled(days[order])}": {"date_order": order} for order in orders}
            for column in columns:
                column.refuse(column.holding([cell]), "and no date settles the order of day and month.", answers)


def read_as_of(value: object, order: str | None) -> float:
    text = cell_from(value)
    found = {} if DAY_NUMBER.fullmatch(text) else possible_days(text)
    days = {found[order]} if order in found else set(found.values())
    if len(days) != 1:
        fault = "is ambiguous" if days else "is not a date"
        raise DataError(f"--as-of {quoted(text)} {fault}. Write it with the year first, as in 2024-03-31.")
    return days.pop()
