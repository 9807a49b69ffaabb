"""Which survivors are still in service, and how much each of them runs in a period."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from reliab_utils._statistics.data.life_data import Mask
from reliab_utils._statistics.results import Floats

from .cells import Column
from .lives import Lives, Reading
from .names import understand
from .numerals import decimal_mark, read_numbers
from .states import IN_SERVICE, key, named_states, says_gone


class Service(NamedTuple):
    in_service: Mask  # for each life
    known: bool  # False if the file can't tell, so that every survivor is taken as in service


def find_service(reading: Reading, lives: Lives) -> Service:
    """A survivor has left if it has a date of removal, or a word such as "retired", or one that --gone names."""
    survivors = np.isinf(lives.upper)
    said_in_service = np.zeros(len(reading.rows), dtype=bool)
    if state := reading.roles.get("state"):
        said_in_service = state.where(lambda cell: key(cell) in IN_SERVICE)

    signs = _signs_in_words(reading, lives.row[survivors])
    for column, removed in _signs_in_dates(reading).items():
        signs[column] = removed & ~said_in_service
    gone = np.zeros(len(reading.rows), dtype=bool)
    for rows in signs.values():
        gone |= rows
    gone &= ~reading.cut_short  # what happened after --as-of had not yet happened

    known = bool(signs) or bool(said_in_service[lives.row[survivors]].all())
    return Service(survivors & ~gone[lives.row], known)


def _signs_in_words(reading: Reading, survivor_rows: np.ndarray) -> dict[Column, Mask]:
    """The columns that say of some survivor that it has left, each with the rows of which it says so."""
    telling = [reading.roles[role] for role in ("state", "cause") if role in reading.roles]
    telling += [column for column in reading.spare if understand(column.name).has("STATE CAUSE DISPOSAL")]
    signs = {}
    for column in telling:
        named = named_states(reading.options["gone"], column)
        gone = column.holding(cell for cell in column.levels[0] if key(cell) in named or says_gone(key(cell)))
        if gone[survivor_rows].any():
            signs[column] = gone
    return signs


def _signs_in_dates(reading: Reading) -> dict[Column, Mask]:
    """The columns of dates of removal, each with the rows that have one."""
    last_seen = reading.roles.get("ended_on")
    signs = {}
    for column in reading.spare:
        if reading.cast.holds[column] == "dates" and understand(column.name).has("REMOVED"):
            signs[column] = column.where(lambda cell: any(map(str.isdigit, cell)))
    if last_seen:
        dated = ~np.isnan(reading.values["ended_on"])
        name = understand(last_seen.name)
        # An end date that some units lack is the end of service. One that all have may be the end of the records.
        undated = ~dated & np.isnan(reading.values.get("failed_on", reading.empty))
        if name.has("REMOVED") or (undated.any() and not name.has("SEEN")):
            signs[last_seen] = dated
    return signs


def find_usage(reading: Reading, lives: Lives, in_service: Mask) -> Floats | None:
    """Each life's running in one period. Only the units in service need it, and the others have 0 if it is missing."""
    column = reading.roles.get("usage")
    if column is None:
        return None
    mark = reading.options["decimal"] or decimal_mark([column], reading.separator, None)
    usage = read_numbers(column, mark)[0]
    needed = np.bincount(lives.row[in_service], minlength=usage.size) > 0
    column.refuse(needed & np.isnan(usage), "gives no usage for a unit in service. Give it, or 0 for an idle unit.")
    column.refuse((usage < 0) | np.isinf(usage), "holds {cell}, but a usage is a number from 0 up. Correct it.")
    return np.nan_to_num(usage)[lives.row]
