"""Life data parted by the labels in a column: into groups, into batches, or by cause of failure."""

from __future__ import annotations

import unicodedata
from typing import NamedTuple

import numpy as np

from reliab_utils._statistics.data.life_data import LifeData, Mask
from reliab_utils._statistics.data.merging import rows_of_each

from .cells import FAULTS, MISSING, Cells, Column, Indices, as_cells
from .lives import Draft, Lives
from .names import understand
from .roles import STATE_KINDS
from .states import FALSE, TRUE, key, may_deny_failure, says_running

MOST_GROUPS = 1000  # each gets a fit of its own
MOST_CAUSES = 50  # unless --cause asks for more; so many are more likely free text
NO_CAUSE = "cause not given"


class Labels(NamedTuple):
    """A label for each life."""

    names: list[str]
    member: Indices  # the place of each life's label among the names

    @property
    def used(self) -> int:
        return int(np.count_nonzero(np.bincount(self.member)))

    def only(self, keep: Mask) -> Labels:
        return Labels(self.names, self.member[keep])

    def of_each(self) -> Cells:
        return as_cells(self.names)[self.member]


def labelled(column: Column, rows: Indices) -> Labels:
    """The labels of these rows. Those that differ only in case, spacing or a full stop take the first spelling."""
    places: dict[str, int] = {}
    names: list[str] = []
    place_of_cell = []
    for cell in column.distinct:
        plain = " ".join(unicodedata.normalize("NFKC", cell).casefold().split()).rstrip(".")
        if plain not in places:
            places[plain] = len(names)
            names.append(str(cell))
        place_of_cell.append(places[plain])
    return Labels(names, np.array(place_of_cell)[column.codes[rows]])


def same_parts(first: Indices, second: Indices) -> bool:
    """Whether two columns of codes part the rows in the same way."""
    pairs = np.unique(first * (second.max() + 1) + second).size
    return pairs == np.count_nonzero(np.bincount(first)) == np.count_nonzero(np.bincount(second))


def records_outcomes(column: Column, labels: Labels, running: Mask) -> bool:
    """Whether a column only says what happened to each unit, as remarks do, and not what kind of unit it is."""
    of_survivors = {key(labels.names[place]) for place in np.unique(labels.member[running])}
    of_failures = {key(labels.names[place]) for place in np.unique(labels.member[~running])}
    if not of_survivors:
        return False
    if understand(column.name).kind in STATE_KINDS | {"cause"} and of_survivors.isdisjoint(of_failures):
        return True
    if of_survivors <= FALSE - {"0"} and of_failures <= TRUE | FALSE:  # yes and no; a lot may be called 0
        return True
    return all(word in MISSING or may_deny_failure(word) for word in of_survivors)


def by_label(data: LifeData, labels: Labels) -> dict[str, LifeData]:
    return {labels.names[labels.member[rows[0]]]: data.select(rows) for rows in rows_of_each(labels.member)}


def by_cause(data: LifeData, labels: Labels) -> dict[str, LifeData]:
    """For each cause, all the units. One that failed of another cause is a survivor from when it last worked."""
    causes = {}
    for place in np.unique(labels.member[~data.is_running]):
        own = (labels.member == place) & ~data.is_running
        lower = np.where(own, data.lower, data.last_alive)
        upper = np.where(own, data.upper, np.inf)
        causes[labels.names[place]] = LifeData(
            lower, upper, data.count, data.entry, stopped=data.stopped, in_service=data.in_service
        )
    return causes


def find_causes(reading: Draft, lives: Lives) -> Labels | None:
    """Each life's cause. A column holds causes, whatever its name, if --group names it and it labels no survivor."""
    roles = reading.roles
    column = roles.get("cause") or roles.get("group")
    if column is None:
        return None
    column.refuse(column.where(FAULTS.__contains__), "")
    labels = labelled(column, lives.row)
    keys = [key(name) for name in labels.names]
    no_cause = np.array([word in MISSING or says_running(word) for word in keys])[labels.member]
    if not _holds_causes(reading, column, lives, bool(no_cause[~lives.failed].all())):
        roles.pop("cause", None)
        return None

    roles["cause"] = column
    if column is not roles.get("state"):
        denies = column.where(lambda cell: says_running(key(cell)) and key(cell) not in ("none", "no"))
        column.refuse(denies & reading.rows_of(lives.row[lives.failed]), "but the unit failed. Correct one of them.")
    if column is roles.get("group"):
        del roles["group"]
        reading.notes.append(
            "--group names the causes of failure, and groups would each lack the units that other causes took. So each "
            "cause was given all the units, with the other causes' failures as survivors. If they are not causes, "
            "pass the column to --ignore as well."
        )
    causes = Labels([*labels.names, NO_CAUSE], np.where(no_cause, len(labels.names), labels.member))
    return causes if _can_be_parted(reading, causes, lives) else None


def _holds_causes(reading: Draft, column: Column, lives: Lives, only_of_failures: bool) -> bool:
    if column is not reading.roles.get("cause"):
        return only_of_failures and not lives.failed.all() and column not in reading.ignored
    # A "mode" that survivors have too is a way of running, unless its name or an option says otherwise.
    vouched = "cause" in reading.named or understand(column.name).has("FAILED cause")
    return only_of_failures or vouched or column is reading.roles.get("state")


def _can_be_parted(reading: Draft, causes: Labels, lives: Lives) -> bool:
    """Whether the causes are few enough to fit one by one."""
    found = causes.only(lives.failed).used
    most = MOST_GROUPS if "cause" in reading.named else MOST_CAUSES
    if found > most:
        position = reading.roles["cause"].position
        reading.notes.append(f"Column {position} names {found:,} causes, which are too many to fit one by one.")
        return False
    return True
