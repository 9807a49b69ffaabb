"""Which survivors are still in service, and how much each of them runs in a period."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from reliab_utils._statistics.data.life_data import Mask
from reliab_utils._statistics.results import Floats

from .cells import Column
from .columns import name_of, named_with
from .dates import gives_no_date
from .lives import Lives, Reading
from .numerals import decimal_mark, read_numbers
from .outcomes import named_states
from .states import IN_SERVICE, TRUE, key, says_gone

MOST_PHRASES = 50_000  # different cells that are searched for words; more would take seconds
Signs = dict[Column, Mask]  # the columns that tell who has left service, each with the rows that have


class Service(NamedTuple):
    """Who is in service."""

    in_service: Mask  # for each life
    known: bool  # False if the file can't tell, so that every survivor is taken as in service


def find_service(reading: Reading, lives: Lives) -> Service:
    """A survivor has left if it has a date of removal, or a word such as "retired", or one that --gone names."""
    survivors = reading.rows_of(lives.row[~lives.failed])
    said_in_service = _said_in_service(reading)
    signs = {column: rows for column, rows in _signs_in_words(reading).items() if (rows & survivors).any()}
    signs |= {column: rows & ~said_in_service for column, rows in _signs_in_dates(reading).items()}

    gone = reading.no_rows()
    for rows in signs.values():
        gone |= rows
    gone &= ~reading.cut_short  # what came after --as-of had not yet happened
    if signs:
        telling = " or ".join(map(str, signs))
        left = int(lives.units[~lives.failed & gone[lives.row]].sum())
        reading.said.append(f"By {telling}, {left:,} of the survivors had left service.")
    return Service(~lives.failed & ~gone[lives.row], bool(signs) or bool(said_in_service[survivors].all()))


def _said_in_service(reading: Reading) -> Mask:
    state = reading.roles.get("state")
    if state is None or reading.columns.holds[state] == "dates":
        return reading.no_rows()
    if name_of(state).has("inservice running active"):  # as in a column "In service" of yes and no
        return state.where(lambda cell: key(cell) in IN_SERVICE | TRUE)
    return state.where(lambda cell: key(cell) in IN_SERVICE)


def _signs_in_words(reading: Reading) -> Signs:
    columns = [reading.roles[role] for role in ("state", "cause") if reading.has(role)]
    columns += named_with(reading.spare, "STATE CAUSE DISPOSAL")
    signs = {}
    for column in columns:
        if reading.columns.holds[column] == "dates" or len(column.distinct) > MOST_PHRASES:
            continue
        keys = {cell: key(cell) for cell in column.distinct}
        if column is reading.roles.get("state"):
            meaning_gone = named_states(reading.options["gone"], set(keys.values()))
        elif name_of(column).only("REMOVED is"):  # as in a column "Retired" of yes and no
            meaning_gone = set(TRUE)
        else:
            meaning_gone = set()
        signs[column] = column.holding(cell for cell, word in keys.items() if word in meaning_gone or says_gone(word))
    if reading.limit_explained and reading.options["gone"]:
        signs[reading.roles.get("time") or reading.roles["failures"]] = ~reading.no_rows()
    return signs


def _signs_in_dates(reading: Reading) -> Signs:
    signs = {}
    for column in named_with(reading.spare, "REMOVED"):
        if reading.columns.holds[column] == "dates":
            signs[column] = ~column.where(gives_no_date)
    if last_seen := reading.roles.get("ended_on"):
        dated = ~np.isnan(reading.values["ended_on"])
        undated = ~dated & np.isnan(reading.values.get("failed_on", reading.no_values))
        # An end date that some units lack is the end of service. One that all have may be the end of the records.
        name = name_of(last_seen)
        if name.has("REMOVED") or (undated.any() and not name.has("SEEN")):
            signs[last_seen] = dated
    return signs


def find_usage(reading: Reading, lives: Lives, in_service: Mask) -> Floats | None:
    """Each life's running in one period. Only the units in service need it, and the others have 0 if it is missing."""
    column = reading.roles.get("usage")
    if column is None:
        return None
    mark = reading.options["decimal"] or decimal_mark([column], reading.separator)
    usage = read_numbers(column, mark).values
    needed = reading.rows_of(lives.row[in_service])
    column.refuse(needed & np.isnan(usage), "but a unit in service needs its usage, which is 0 if it is idle.")
    column.refuse((usage < 0) | np.isinf(usage), "but a usage is a number from 0 up. Correct it.")
    return np.nan_to_num(usage)[lives.row]
