"""Life data parted by the labels in a column: into groups, or by cause of failure."""

import unicodedata

import numpy as np
from numpy.typing import NDArray

from reliab_utils._statistics.data.life_data import LifeData
from reliab_utils._statistics.errors import DataError

from .cells import MISSING, Cells, Column, as_cells
from .lives import Lives, Reading
from .names import understand
from .states import key, says_running

MOST_GROUPS, MOST_CAUSES, MOST_CONDITIONS = 1000, 50, 8
NO_CAUSE = "cause not given"
Labels = tuple[list[str], NDArray[np.intp]]  # the different labels, and the place among them of each life's


def labelled(column: Column, rows: NDArray[np.intp]) -> Labels:
    """Labels that differ only in case, spacing or a full stop are one, under its first spelling."""
    cells, index = column.levels
    spellings: dict[str, tuple[int, str]] = {}
    same = (" ".join(unicodedata.normalize("NFKC", cell).casefold().split()).rstrip(".") for cell in cells)
    places = [spellings.setdefault(a, (len(spellings), str(cell)))[0] for a, cell in zip(same, cells, strict=True)]
    return [label for _, label in spellings.values()], np.array(places)[index[rows]]


def by_group(data: LifeData, labels: Labels) -> dict[str, LifeData]:
    names, member = labels
    if len(present := np.unique(member)) > MOST_GROUPS:
        raise DataError(f"--group gives {len(present):,} groups, past the limit of {MOST_GROUPS:,}. Choose another.")
    return {names[place]: data.select(member == place) for place in present}


def by_cause(data: LifeData, labels: Labels) -> dict[str, LifeData]:
    """For each cause, all the units. One that failed of another cause is a survivor from when it last worked."""
    (names, member), causes = labels, {}
    for place in np.unique(member[~data.is_running]):
        own = (member == place) & ~data.is_running
        lower, upper = np.where(own, data.lower, data.last_alive), np.where(own, data.upper, np.inf)
        causes[names[place]] = LifeData(lower, upper, data.count, data.entry, stopped=data.stopped)
    return causes


def find_causes(reading: Reading, lives: Lives) -> Labels | None:
    """Each life's cause. A column holds causes, whatever its name, if --group names it and it labels no survivor."""
    roles, failed = reading.roles, np.isfinite(lives.upper)
    if not (column := roles.get("cause", roles.get("group"))):
        return None
    names, member = labelled(column, lives.row)
    blank, running = (np.array([test(key(name)) for name in names]) for test in (MISSING.__contains__, says_running))
    only_failures = (blank | running)[member[~failed]].all() or column is roles.get("state") is roles.get("cause")
    if column is not roles.get("cause"):
        if not only_failures or failed.all() or column in reading.cast.ignored:
            return None
    elif not (only_failures or "cause" in reading.cast.chosen or understand(column.name).has("FAILED cause")):
        del roles["cause"]  # a mode that survivors have too is a way of running
        return None
    roles["cause"] = column
    if column is not roles.get("state"):
        denied = column.where(lambda cell: says_running(key(cell)) and key(cell) not in ("none", "no"))
        denied &= np.bincount(lives.row[failed], minlength=denied.size) > 0
        column.refuse(denied, "holds {cell}, but the unit failed.", {f"{column} has no bearing": {"ignore": column}})
    if column is roles.get("group"):
        del roles["group"]
        reading.notes.append(
            "--group names the causes of failure, and groups would each lack the units that other causes took. So each "
            "cause was given all the units, with the other causes' failures as survivors. If they are not causes, "
            "pass the column to --ignore as well."
        )
    member = np.where((blank | running)[member], len(names), member)
    if (found := len(np.unique(member[failed]))) > (MOST_GROUPS if "cause" in reading.cast.chosen else MOST_CAUSES):
        reading.notes.append(f"Column {column.position} names {found:,} causes, which are too many to fit one by one.")
        return None
    if found > 1 and (lives.lower < lives.upper)[failed].any():
        reading.notes.append(
            "A unit that failed between two ages counts for the other causes as a survivor at the earlier age. "
            "That makes each cause look somewhat worse than it is, the more so the wider the intervals."
        )
    return [*names, NO_CAUSE], member


def label_of_each(labels: Labels) -> Cells:
    return as_cells(labels[0])[labels[1]]


def by_label(data: LifeData, labels: Labels) -> dict[str, LifeData]:
    names, member = labels
    order = np.argsort(member, kind="stable")
    parts = np.split(order, np.flatnonzero(np.diff(member[order])) + 1)
    return {names[member[rows[0]]]: LifeData(*(c[rows] for c in data.columns), stopped=data.stopped) for rows in parts}


def possible_groups(data: LifeData, columns: list[Column], rows: NDArray[np.intp]) -> dict[str, dict[str, LifeData]]:
    """The data parted by each of these columns that is filled with a few values, such as temperatures."""
    few = [column for column in columns if len(set(column.sample)) <= 2 * MOST_CONDITIONS and column.filled.all()]
    parted = {column.handle: labelled(column, rows) for column in few}
    most = min(MOST_CONDITIONS, len(rows) // 2)
    return {name: by_group(data, labels) for name, labels in parted.items() if 1 < len(np.unique(labels[1])) <= most}


def possible_batches(data: LifeData, columns: list[Column], rows: NDArray[np.intp]) -> dict[str, dict[str, LifeData]]:
    """The data parted by each of these columns that is filled with many names, which repeat."""
    found = {}
    for column in columns:
        if column.filled.all() and len(set(column.cells[:20_000])) <= MOST_GROUPS:
            labels = labelled(column, rows)
            if 5 <= len(np.unique(labels[1])) <= min(MOST_GROUPS, data.units // 2, len(set(rows)) - 1):
                found[column.handle] = by_label(data, labels)
    return found
