"""The question that the reader asks when it can't tell which column holds what."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from reliab_utils._statistics.errors import DataError

from .cells import Column, shortened
from .options import COLUMNS

MOST_SHOWN = 40  # columns
WAYS = """\
  a row for each unit              --time COLUMN --state COLUMN [--count COLUMN] [--entry COLUMN]
  two lists of ages                --failures COLUMN --survivors COLUMN
  counts at each age               --time COLUMN --failures COLUMN --survivors COLUMN
  failures between two ages        --lower COLUMN --upper COLUMN [--count COLUMN]
  each unit inspected once         --upper COLUMN --state COLUMN
                                or --time COLUMN --inspected COLUMN --failures COLUMN
  the same units, inspected again  --upper COLUMN --failures COLUMN --remaining COLUMN
                                or --upper COLUMN --failures COLUMN --at-risk COLUMN
  dates                            --in-service COLUMN --failed-on COLUMN [--ended-on COLUMN]"""


class Question(DataError):
    """A doubt that naming the columns settles. `asked` puts it to the user."""


def part_of(role: str) -> str:
    """What messages and the account call a column in this role."""
    return COLUMNS[role].part if role in COLUMNS else role


def asked(doubt: str, columns: Sequence[Column], roles: Mapping[str, Column]) -> str:
    taken = {column: f"taken as {part_of(role)}" for role, column in roles.items()}
    shown = columns[:MOST_SHOWN]
    names = [shortened(column.name, 32) for column in shown]
    glimpses = [_glimpse(column) for column in shown]
    lines = []
    for column, name, glimpse in zip(shown, names, glimpses, strict=True):
        name = name.ljust(max(map(len, names)))
        glimpse = glimpse.ljust(max(map(len, glimpses)))
        lines.append(f"{column.position:3}  {name}  {glimpse}  {taken.get(column, '')}".rstrip())
    if len(columns) > MOST_SHOWN:
        lines.append(f"     and {len(columns) - MOST_SHOWN:,} more")
    request = f"{doubt[0].upper()}{doubt[1:]} Name the columns, by name or number, in one of these ways:"
    return "\n\n".join(["say which columns hold what.", "\n".join(lines), request, WAYS])


def _glimpse(column: Column) -> str:
    cells = [shortened(cell, 16) for cell in column.sample[:3]]
    return ", ".join([*cells, "..."] if len(column.sample) > 3 else cells) or "(empty)"
