"""Which survivors are still in service, and how much each of them runs in a period."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from reliab_utils._statistics.data.life_data import Mask
from reliab_utils._statistics.results import Floats

from .cells import Column
from .dates import gives_no_date
from .lives import Draft, Lives
from .names import understand
from .outcomes import named_states
from .roles import holds
from .states import IN_SERVICE, TRUE, key, says_gone

MOST_PHRASES = 50_000  # different cells that are searched for words; more would take seconds
Signs = dict[Column, Mask]  # the columns that tell who has left service, each with the rows that have


class Service(NamedTuple):
    """Who is in service."""

    in_service: Mask  # for each life
    known: bool  # False if the file can't tell, so that every survivor is taken as in service
    signs: Signs


def find_service(reading: Draft, lives: Lives) -> Service:
    """A survivor has left if it has a date of removal, or a word such as "retired", or one that --gone names."""
    survivors = reading.rows_of(lives.row[~lives.failed])
    said_in_service = _said_in_service(reading)
    signs = {column: rows for column, rows in _signs_in_words(reading).items() if (rows & survivors).any()}
    signs |= {column: rows & ~said_in_service for column, rows in _signs_in_dates(reading).items()}

    gone = reading.left_service.copy()
    for rows in signs.values():
        gone |= rows
    gone &= ~reading.cut_short  # what came after --as-of had not yet happened
    if signs:
        telling = " or ".join(map(str, signs))
        left = int(lives.units[~lives.failed & gone[lives.row]].sum())
        reading.said.append(f"By {telling}, {left:,} of the survivors had left service.")
    known = bool(signs or reading.has("at_risk", "remaining") or said_in_service[survivors].all())
    return Service(~lives.failed & ~gone[lives.row], known, signs)


def _spare_named(reading: Draft, words: str) -> list[Column]:
    return [column for column in reading.spare if understand(column.name).has(words)]


def _said_in_service(reading: Draft) -> Mask:
    state = reading.roles.get("state")
    if state is None or holds(state) == "dates":
        return reading.no_rows()
    if understand(state.name).has("inservice running active"):  # as in a column "In service" of yes and no
        return state.where(lambda cell: key(cell) in IN_SERVICE | TRUE)
    return state.where(lambda cell: key(cell) in IN_SERVICE)


def _signs_in_words(reading: Draft) -> Signs:
    columns = [reading.roles[role] for role in ("state", "cause") if reading.has(role)]
    if reading.has("upper") and np.isinf(reading.values["upper"]).any():  # a word stands for the open end
        columns.append(reading.roles["upper"])
    columns += _spare_named(reading, "STATE CAUSE DISPOSAL")
    signs = {}
    for column in columns:
        if holds(column) == "dates" or len(column.distinct) > MOST_PHRASES:
            continue
        keys = {cell: key(cell) for cell in column.distinct}
        if column is reading.roles.get("state"):
            meaning_gone = named_states(reading.options["gone"], set(keys.values()))
        elif understand(column.name).only("REMOVED is"):  # as in a column "Retired" of yes and no
            meaning_gone = set(TRUE)
        else:
            meaning_gone = set()
        gone = [word in meaning_gone or says_gone(word) for word in keys.values()]
        signs[column] = np.array(gone)[column.codes]
    if reading.limit_explained and reading.options["gone"]:
        signs[reading.roles.get("time") or reading.roles["failures"]] = ~reading.no_rows()
    return signs


def _signs_in_dates(reading: Draft) -> Signs:
    signs = {}
    for column in _spare_named(reading, "REMOVED"):
        if holds(column) == "dates":
            signs[column] = ~column.where(gives_no_date)
    if last_seen := reading.roles.get("ended_on"):
        dated = ~np.isnan(reading.values["ended_on"])
        undated = ~dated & np.isnan(reading.values.get("failed_on", reading.no_values))
        # An end date that some units lack is the end of service. One that all have may be the end of the records.
        name = understand(last_seen.name)
        if name.has("REMOVED") or (undated.any() and not name.has("SEEN")):
            signs[last_seen] = dated
    return signs


def find_usage(reading: Draft, lives: Lives, in_service: Mask) -> Floats | None:
    """Each life's running in one period. Only the units in service need it, and the others have 0 if it is missing."""
    if not reading.has("usage"):
        return None
    usage = reading.values["usage"]
    needed = reading.rows_of(lives.row[in_service])
    reading.refuse(
        "usage", needed & np.isnan(usage), "but a unit in service needs its usage, which is 0 if it is idle."
    )
    reading.refuse("usage", usage < 0, "but a usage is a number from 0 up. Correct it.")
    return np.nan_to_num(usage)[lives.row]
