"""What the reader raises when a table can be read in more than one way."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from reliab_utils._phrases import listed
from reliab_utils._statistics.errors import DataError

from .options import COLUMNS

if TYPE_CHECKING:
    from .cells import Column

Answers = dict[str, Mapping[str, object]]  # what may be the case, and the options that say so


class Question(DataError):
    """The table leaves something open.

    Give only the `answers` for which the file holds evidence; there may be none. `doubted` are unused columns that
    may matter. Ignoring them is one more answer, but it is never the only one offered, since nothing speaks for it.
    """

    def __init__(self, problem: str, answers: Answers | None = None, doubted: Sequence[Column] = ()) -> None:
        super().__init__(problem)
        self.answers = answers or {}
        self.doubted = list(doubted)


def assigning(**roles: Column) -> Answers:
    """The answer that gives these columns these roles. A role that has no option follows from the others."""
    options = {role: column for role, column in roles.items() if role in COLUMNS}
    clauses = [f"{column} is {COLUMNS[role].part}" for role, column in options.items()]
    return {listed(clauses): options}


def ignoring(columns: Sequence[Column]) -> Answers:
    """The answer that leaves these columns unused."""
    verb = "has" if len(columns) == 1 else "have"
    return {f"{listed(columns, most=8)} {verb} no bearing": {"ignore": list(columns)}}
