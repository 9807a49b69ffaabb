"""Dates as people write them, as days since the spreadsheets' day zero."""

import re
from collections.abc import Sequence
from datetime import UTC, datetime, timedelta

import numpy as np

from reliab_utils._statistics.errors import DataError
from reliab_utils._statistics.results import Floats

from .cells import MISSING, Answers, Column, cell_from, folded, quoted
from .names import MONTHS
from .states import MEANING, key

DAY_ZERO = datetime(1899, 12, 30)
YEARS = range(1901, 2099)  # databases write 1900 and 2099 for "no date"
ORDERS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
CLOCK = re.compile(r"[ t,]+(\d{1,2}):(\d\d)(?::(\d\d(?:\.\d+)?))? ?([ap]m)?(?: ?(?:z|utc))?$")
FILLER = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\W+|(?<=\d)(?:st|nd|rd|th)\b|\b(?:of|de)\b")
SERIAL = re.compile(r"[1-7][0-9]{4}(?:[.,][0-9]+)?")  # 1927 to 2119


def readings(text: str) -> dict[str, float]:
    """The day that the text means under each order of day, month and year that it allows."""
    try:
        if re.match(r"(?:19|2\d)\d\d-?\d\d-?\d\d(?!\d)", text):
            moment = datetime.fromisoformat(text)
            moment = moment.astimezone(UTC).replace(tzinfo=None) if moment.tzinfo else moment
            return dict.fromkeys(ORDERS, _day(moment)) if moment.year in YEARS else {}
    except (ValueError, OverflowError):
        pass
    text, hours = folded(text[:60]), 0.0
    if SERIAL.fullmatch(text):
        return dict.fromkeys(ORDERS, float(text.replace(",", ".")))
    if clock := CLOCK.search(text):
        hour = int(clock[1]) % 12 + 12 * (clock[4] == "pm") if clock[4] else int(clock[1])
        text, hours = text[: clock.start()], hour + int(clock[2]) / 60 + float(clock[3] or 0) / 3600
    parts = re.findall(r"[0-9]+|[a-z]+", FILLER.sub(" ", text))
    if len(parts) != 3 or hours > 24 or re.search(r"[^\w\s/.,-]|,\d{3}(?!\d)", text):
        return {}
    if len(parts[0]) == 4 and parts[0].isdigit():
        orders = dict.fromkeys(ORDERS, "ymd")
    elif parts[0] in MONTHS:
        orders = dict.fromkeys(ORDERS, "mdy")
    elif parts[1] in MONTHS:
        orders = dict.fromkeys(ORDERS, "dmy")
    else:
        orders = {order: order for order in ORDERS}
    days = {order: _from_parts(dict(zip(fields, parts, strict=True))) for order, fields in orders.items()}
    return {order: day + hours / 24 for order, day in days.items() if day is not None}


def _day(moment: datetime) -> float:
    return (moment - DAY_ZERO) / timedelta(days=1)


def _from_parts(parts: dict[str, str]) -> float | None:
    try:
        year = int(parts["y"])
        if len(parts["y"]) == 2:
            year += 1900 if year >= 69 else 2000
        moment = datetime(year, MONTHS.get(parts["m"]) or int(parts["m"]), int(parts["d"]))
    except (ValueError, OverflowError):
        return None
    return _day(moment) if year in YEARS else None


def spelled(day: float) -> str:
    return (DAY_ZERO + timedelta(days=day)).isoformat(" ", "minutes").removesuffix(" 00:00")


def read_dates(columns: Sequence[Column], order: str | None) -> tuple[list[Floats], str | None]:
    """The columns as days, NaN where empty, and the order of day and month if any cell depended on it."""
    possible, known = [order] if order else list(ORDERS), {}
    narrowed = ""
    for column in columns:
        for cell in dict.fromkeys(column.cells):
            unfailed = cell[:1].isalpha() and (MEANING.get(key(cell)) == "running" or key(cell) == "no")
            if cell in known or cell.casefold() in MISSING or unfailed:
                continue
            days = known[cell] = readings(cell)
            allowed = [name for name in possible if name in days]
            if not allowed:
                as_read = f" with the {ORDERS[possible[0]]}{narrowed}" if days else f" from {YEARS[0]} to {YEARS[-1]}"
                remedy = "Write it as 2024-03-31, empty it if it stands for no date, or pass --skip-rows {row}."
                column.refuse(column.holding([cell]), f"holds {{cell}}, which is not a date{as_read}. {remedy}")
            if allowed != possible:
                possible, narrowed = allowed, f", as {quoted(cell)} is"
    if doubt := next((cell for cell in known if len({known[cell][name] for name in possible}) > 1), None):
        answers: Answers = {f"it is {spelled(known[doubt][name])}": {"date_order": name} for name in possible}
        for column in columns:
            problem = "holds {cell}, and no date settles the order of day and month."
            column.refuse(column.holding([doubt]), problem, answers)
    day_of = {cell: days[possible[0]] for cell, days in known.items()}
    values = [np.array([day_of.get(cell, np.nan) for cell in column.cells]) for column in columns]
    return values, possible[0] if len(possible) == 1 else None


def read_as_of(value: object, order: str | None) -> float:
    text = cell_from(value)
    found = {} if SERIAL.fullmatch(text) else readings(text)
    days = {found[order]} if order in found else set(found.values())
    if len(days) != 1:
        fault = "is ambiguous" if days else "is not a date"
        raise DataError(f"--as-of {quoted(text)} {fault}. Write it with the year first, as in 2024-03-31.")
    return days.pop()
