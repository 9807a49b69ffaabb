"""Dates as people write them, as days since the spreadsheets' usual day zero."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from datetime import datetime, timedelta
from functools import lru_cache

import numpy as np

from reliab_utils._statistics.errors import DataError
from reliab_utils._statistics.results import Floats

from .cells import MISSING, Column, cell_from, folded, quoted
from .names import MONTHS
from .states import key, says_running

DAY_ZERO = datetime(1899, 12, 30)
YEARS = range(1901, 2099)  # databases write 1900 and 2099 for "no date"
ORDERS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}

MONTH = rf"(?:{'|'.join(MONTHS)})"
NAMED_MONTH = re.compile(rf"(?<![a-z]){MONTH}(?![a-z])")
DATE = re.compile(  # perhaps a weekday, then three parts, then perhaps a time
    rf"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?(?P<date>\d{{1,4}}[-/. ] ?\d\d?[-/. ] ?(?:\d\d?|\d{{4}})"
    rf"|\d{{1,4}}\D{{0,6}}{MONTH}\D{{0,5}}\d{{1,4}}"
    rf"|{MONTH}\W+\d\d?\D{{1,4}}\d{{2,4}})\.?(?:[ t,]+(?P<time>\d\d?:\d\d.{{0,24}}))?"
)
ISO = re.compile(r"(?:19|20)\d\d(-?)\d\d\1\d\d(?:[T ]\d\d:[\d:.+\-Z]+)?")
DAY_NUMBER = re.compile(r"[1-7][0-9]{4}(?:[.,][0-9]+)?")  # a spreadsheet's, from 1927 to 2119

Days = dict[str, float]  # the day that a text means, under each of the ORDERS that it allows


def is_date(cell: str) -> bool:
    """Whether a cell is written as a date, and not as a number."""
    return bool(DATE.fullmatch(folded(cell)))


def may_be_date(cell: str) -> bool:
    return is_date(cell) or bool(DAY_NUMBER.fullmatch(cell) or ISO.fullmatch(cell))


def gives_no_date(cell: str) -> bool:
    """Whether a cell among dates of failure is empty, or says that the unit has not failed."""
    return cell.casefold() in MISSING or (cell[0].isalpha() and says_running(key(cell)))


def possible_days(cell: str, day_zero: datetime = DAY_ZERO, orders: Iterable[str] = ORDERS) -> Days:
    if DAY_NUMBER.fullmatch(cell):
        return dict.fromkeys(ORDERS, (day_zero - DAY_ZERO).days + float(cell.replace(",", ".")))
    days = {}
    for order in orders:
        with suppress(ValueError, OverflowError):
            moment = _moment(cell, order)
            if moment.year in YEARS:
                days[order] = _since_day_zero(moment) / timedelta(days=1)
    return days


def _moment(cell: str, order: str) -> datetime:
    if ISO.fullmatch(cell):
        return datetime.fromisoformat(cell)
    written = DATE.fullmatch(folded(cell))
    if written is None:
        raise ValueError(cell)
    return _midnight(written["date"], order) + _time_of_day(written["time"])


def _midnight(date: str, order: str) -> datetime:
    """The `order` counts only where neither a month's name nor a leading year of four digits makes it evident."""
    parts = re.findall(r"\d+", date)
    if name := NAMED_MONTH.search(date):
        parts.insert(1, str(MONTHS[name[0]]))
        order = "dmy"
    if len(parts[0]) == 4:
        order = "ymd"
    written = dict(zip(order, parts, strict=True))
    year, month, day = (int(written[letter]) for letter in "ymd")
    if len(written["y"]) == 2:  # which never means the future
        year += 1900 if datetime(2000 + year, month, day) > datetime.now() else 2000
    return datetime(year, month, day)


@lru_cache(maxsize=4096)
def _time_of_day(time: str | None) -> timedelta:
    if time is None:
        return timedelta()
    from dateutil import parser  # only files with such times wait for it

    return _since_day_zero(parser.parse(time.upper(), default=DAY_ZERO))


def _since_day_zero(moment: datetime) -> timedelta:
    return moment.replace(tzinfo=None) - (moment.utcoffset() or timedelta()) - DAY_ZERO


def spelled(day: float) -> str:
    return (DAY_ZERO + timedelta(days=day)).isoformat(" ").removesuffix(" 00:00:00")


def read_dates(columns: Sequence[Column], order: str | None, day_zero: datetime) -> tuple[list[Floats], str | None]:
    """The columns as days, NaN where empty, and the order of day and month if the cells or the option gave one."""
    orders = [order] if order else list(ORDERS)
    known: dict[str, Days] = {}
    for column in columns:
        for cell in column.distinct:
            if cell in known or gives_no_date(cell):
                continue
            known[cell] = possible_days(cell, day_zero, orders)
            allowed = [name for name in orders if name in known[cell]]
            if not allowed:
                wanted = f"with the {ORDERS[orders[0]]}" if possible_days(cell) else f"from {YEARS[0]} to {YEARS[-1]}"
                remedy = "Write it as 2024-03-31, or empty it if it stands for no date."
                column.refuse(column.cells == cell, f"which is not a date {wanted}. {remedy}")
            orders = allowed

    doubtful = {cell for cell, days in known.items() if len({days[name] for name in orders}) > 1}
    choices = " or ".join(f"--date-order {name}" for name in orders)
    values = []
    for column in columns:
        if doubtful:
            comment = f"and no date settles the order of its parts. Give {choices}."
            column.refuse(column.where(doubtful.__contains__), comment)
        days = [known[cell][orders[0]] if cell in known else np.nan for cell in column.distinct]
        values.append(np.array(days)[column.codes])
    return values, orders[0] if len(orders) == 1 else None


def read_as_of(value: object, order: str | None) -> float:
    text = cell_from(value)
    found = {} if DAY_NUMBER.fullmatch(text) else possible_days(text)
    days = {found[order]} if order in found else set(found.values())
    if len(days) != 1:
        fault = "is ambiguous" if days else "is not a date"
        raise DataError(f"{quoted(text)}, given to --as-of, {fault}. Write it with the year first, as in 2024-03-31.")
    return days.pop()
