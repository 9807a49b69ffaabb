"""Choosing the layout, and the columns that qualify its lives. Where several fit, or none, ask."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from reliab_utils._own_data.reading.cells import Column
from reliab_utils._own_data.reading.columns import Columns, name_of, named_with
from reliab_utils._own_data.reading.dates import gives_no_date
from reliab_utils._own_data.reading.lives import AGES, Lives, Reading, Roles
from reliab_utils._own_data.reading.options import COLUMNS, flag
from reliab_utils._own_data.reading.questions import Answers, Question, assigning
from reliab_utils._own_data.reading.states import key, states_in
from reliab_utils._phrases import listed
from reliab_utils._statistics.errors import DataError

from . import batch_rows, chart, dated, one_age, tallies, two_ends, two_lists
from .evidence import pairings, unnamed_ages

# The roles that make a layout what it is. The others may stand beside any layout.
DEFINING = {*AGES, "in_service", "inspected", "shipped"} - {"entry"}


class Layout(NamedTuple):
    """One way in which a table can give lives."""

    claims: Callable[[Columns], list[Roles]]
    read: Callable[[Reading], Lives]
    # The columns that could give its states. None for a layout that counts its failures, and so has no states.
    states: Callable[[Columns, Roles], list[Column]] | None


def _states_beside_age(columns: Columns, roles: Roles) -> list[Column]:
    """With no column of states, numbers named "failed" may be codes, and a date of failure with gaps tells too."""
    coded = [] if columns.find("state") else columns.find("state", "failed", "running")
    coded = [column for column in coded if column not in roles.values()]
    if found := coded or columns.states():
        return found
    dates = [column for column in columns.holding("dates") if columns.free[column] == "failed_on"]
    return [column for column in dates if column.where(gives_no_date).any()]


def _states_beside_ends(columns: Columns, roles: Roles) -> list[Column]:
    """Beside two ends, "failures" counts them, even if it holds only 0 and 1."""
    counts = _failures_counted(columns, roles)
    return [column for column in columns.states() if column not in counts]


def _failures_counted(columns: Columns, roles: Roles) -> list[Column]:
    """In a table of intervals that has no quantities, the columns that count the failures in each."""
    if not {"lower", "upper"} <= roles.keys() or "in_service" in roles or columns.find("count"):
        return []
    counts = columns.find("count", "failed")
    if counts or "state" in columns.chosen:
        return counts
    plural = named_with(tallies.counting_failures(columns), "failures number")
    return [column for column in plural if columns.free[column] == "state"]


ONE_AGE = Layout(one_age.claims, one_age.read, _states_beside_age)
TWO_LISTS = Layout(two_lists.claims, two_lists.read, two_lists.states)
TWO_ENDS = Layout(two_ends.claims, two_ends.read, _states_beside_ends)
DATED = Layout(dated.claims, dated.read, dated.states)
TALLIES = Layout(tallies.claims, tallies.read, None)
CHART = Layout(chart.claims, chart.read, None)
BATCH_ROWS = Layout(batch_rows.claims, batch_rows.read, None)  # only --batch-size calls for it
LAYOUTS = (ONE_AGE, TWO_LISTS, TWO_ENDS, DATED, TALLIES, CHART)


def choose(columns: Columns) -> tuple[Layout, Roles]:
    """The one layout that fits, and the role of each column that it uses."""
    fitting = _fitting(columns)
    if not fitting:
        if columns.options["batch_size"]:
            raise Question("--batch-size needs an age and a number failed. Name them with --time and --failures.")
        named = columns.chosen.keys() & (DEFINING - {"in_service"})
        if named:
            raise Question(f"no layout goes with {listed(sorted(map(flag, named)))} and the other columns.")
        raise Question("it doesn't say how long each unit ran.", unnamed_ages(columns))
    if len(fitting) > 1:
        answers: Answers = {}
        for _, roles in fitting:
            # To name a mere count as the number inspected would vouch for it, and so pass over its own checks.
            if "inspected" not in roles or columns.free.get(roles["inspected"], "inspected") == "inspected":
                answers |= assigning(**roles)
        answers |= pairings(columns, [roles["time"] for _, roles in fitting if roles.keys() == {"time"}])
        raise Question("the lives could be read from more than one set of columns.", answers)
    layout, roles = fitting[0]
    return layout, roles | _beside(columns, layout, roles)


def _fitting(columns: Columns) -> list[tuple[Layout, Roles]]:
    """The claims that use what the options name, and whose columns no other claim uses with more besides."""
    chosen = columns.chosen.keys()
    layouts = [BATCH_ROWS] if columns.options["batch_size"] else LAYOUTS
    claims = [(layout, roles) for layout in layouts for roles in layout.claims(columns)]
    claims = [(layout, roles) for layout, roles in claims if chosen & DEFINING <= roles.keys()]
    # Options that name a whole layout settle it, unless they name one list of two.
    if not chosen & {"failures", "survivors", "inspected"}:
        claims = [(layout, roles) for layout, roles in claims if roles.keys() <= chosen] or claims
    used = [set(roles.values()) for _, roles in claims]
    return [claim for claim, own in zip(claims, used, strict=True) if not any(own < other for other in used)]


def _beside(columns: Columns, layout: Layout, roles: Roles) -> Roles:
    """The columns that qualify a layout's lives: their state, quantity, cause and age at entry, and any chosen."""
    rivals = {"entry": columns.find("entry")}
    if "in_service" in roles and not rivals["entry"]:
        rivals["entry"] = columns.find("entry", dates=True)
    if layout.states:
        states = [column for column in layout.states(columns, roles) if column not in roles.values()]
        rivals["state"] = _without_echoes(states)
        rivals["count"] = _quantities(columns, roles, bool(states))
        rivals["cause"] = _plainest_cause(columns)
    elif clash := columns.chosen.keys() & {"state", "count", "cause"}:
        raise DataError(f"{flag(min(clash))} doesn't go with columns that count the failures. Leave it out.")

    beside = {role: column for role, column in columns.chosen.items() if role not in roles}
    for role in ("state", "count", "cause", "entry"):
        found = [column for column in rivals.get(role, []) if column not in roles.values()]
        if role in roles or role in beside or not found:
            continue
        if len(found) > 1:
            answers: Answers = {}
            for column in found:
                answers |= assigning(**{role: column})
            raise Question(f"{listed(found, most=8)} could each give {COLUMNS[role].meaning}.", answers)
        beside[role] = found[0]
    return beside


def _quantities(columns: Columns, roles: Roles, has_states: bool) -> list[Column]:
    found = columns.find("count") or _failures_counted(columns, roles)
    if has_states:  # a count of failures would give every survivor a quantity of 0
        return [column for column in found if not name_of(column).has("FAILED")]
    return found


def _plainest_cause(columns: Columns) -> list[Column]:
    """A second column of causes changes no life, so nothing is asked."""
    causes = columns.not_empty(columns.find("cause"))
    grouped = [column for column in causes if column is columns.chosen.get("group")]
    return (grouped or named_with(causes, "mode") or causes)[:1]


def _without_echoes(states: list[Column]) -> list[Column]:
    """Leave out a column of unexplained codes that parts the rows just as a column of plain states does."""
    if len(states) < 2:
        return states
    plain = [column for column in states if None not in states_in(column)]
    echoes = [column for column in states if column not in plain and any(_alike(column, each) for each in plain)]
    return [column for column in states if column not in echoes]


def _alike(first: Column, second: Column) -> bool:
    """Whether each cell of one always stands beside the same cell of the other."""
    pairs = np.unique(first.codes * len(second.distinct) + second.codes)
    left, right = np.divmod(pairs, len(second.distinct))
    keys = {(key(first.distinct[i]), key(second.distinct[j])) for i, j in zip(left, right, strict=True)}
    return len(keys) == len({word for word, _ in keys}) == len({word for _, word in keys})
