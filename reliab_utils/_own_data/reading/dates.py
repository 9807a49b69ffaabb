"""Dates as people write them, as days since the spreadsheets' usual day zero."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from datetime import UTC, datetime, timedelta
from functools import cache
from typing import Any

import numpy as np

from reliab_utils._statistics.errors import DataError
from reliab_utils._statistics.results import Floats

from .cells import MISSING, Column, cell_from, folded, quoted
from .names import MONTHS, VOCABULARY
from .states import key, says_running

DAY_ZERO = datetime(1899, 12, 30)
YEARS = range(1901, 2099)  # databases write 1900 and 2099 for "no date"
ORDERS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}

MONTH = rf"(?:{'|'.join(MONTHS)})"
DATE = re.compile(  # three parts, since the parser would make up any that is missing
    rf"(?:[a-z]+,? )?(?:\d{{1,4}}[-/. ] ?\d\d?[-/. ] ?(?:\d\d?|\d{{4}})"
    rf"|\d{{1,4}}\D{{0,6}}{MONTH}\D{{0,5}}\d{{1,4}}"
    rf"|{MONTH}\W+\d\d?\D{{1,4}}\d{{2,4}})\.?(?:[ t,]+\d\d?:\d\d.{{0,24}})?"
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


@cache
def _parser() -> Any:
    from dateutil import parser  # only files with dates wait for it

    class Words(parser.parserinfo):
        MONTHS = [tuple(names.split()) for names in VOCABULARY["months"]]
        JUMP = [*parser.parserinfo.JUMP, "de"]

        def convertyear(self, year: int, century_specified: bool = False) -> int:
            return year + 2000 if year < 100 and not century_specified else year

    return parser.parser(Words())


def possible_days(cell: str, day_zero: datetime = DAY_ZERO, orders: Iterable[str] = ORDERS) -> Days:
    if DAY_NUMBER.fullmatch(cell):
        return dict.fromkeys(ORDERS, (day_zero - DAY_ZERO).days + float(cell.replace(",", ".")))
    try:
        moments = (
            dict.fromkeys(ORDERS, datetime.fromisoformat(cell))
            if ISO.fullmatch(cell)
            else _moments(folded(cell), orders)
        )
        return {order: _day(moment) for order, moment in moments.items() if moment.year in YEARS}
    except (ValueError, OverflowError):
        return {}


def _moments(text: str, orders: Iterable[str]) -> dict[str, datetime]:
    if not DATE.fullmatch(text):
        return {}
    first = re.findall(r"\d+", text)[0]
    if len(first) == 4 or re.search(rf"(?<![a-z]){MONTH}(?![a-z])", text):  # the order is evident
        return dict.fromkeys(ORDERS, _moment(text, "ymd" if len(first) == 4 else "dmy"))

    moments = {}
    for order in orders:
        moment = _moment(text, order)
        # The parser takes the order as a hint, and falls back on another without a word.
        leading = {"dmy": moment.day, "mdy": moment.month, "ymd": moment.year % 100}[order]
        could_lead = order != "ymd" or (len(first) == 2 and str(moment.year) not in text)
        if leading == int(first) and could_lead:
            moments[order] = moment
    return moments


def _moment(text: str, order: str) -> datetime:
    moment = _parser().parse(text.upper(), dayfirst=order == "dmy", yearfirst=order == "ymd")
    if str(moment.year) not in text and moment.date() > datetime.now().date():  # two digits never mean the future
        return moment.replace(year=moment.year - 100)
    return moment


def _day(moment: datetime) -> float:
    if moment.tzinfo:
        moment = moment.astimezone(UTC).replace(tzinfo=None)
    return (moment - DAY_ZERO) / timedelta(days=1)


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
        column.refuse(
            column.where(doubtful.__contains__), f"and no date settles the order of its parts. Give {choices}."
        )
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
