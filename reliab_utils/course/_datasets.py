"""The papers' tables as life data, and one simulated file."""

from __future__ import annotations

import io
from pathlib import Path

import numpy as np
import pandas as pd

from reliab_utils._publishing.project import SHIPPED
from reliab_utils._publishing.tables import as_printed
from reliab_utils._statistics.data.life_data import LifeData, pooled
from reliab_utils._statistics.errors import check_choice

BLADES_PER_DISK = 78


def controllers() -> LifeData:
    """Patil's engine controllers, in hours, without the one survivor of age 0.

    Returns
    -------
    LifeData
        Exact failures and survivors.

    Examples
    --------
    >>> ru.course.controllers().failures
    26
    """
    log = _read("patil_1986", "appendix1.csv")
    return LifeData.from_times(log.failure_time.dropna(), log.censoring_time[log.censoring_time > 0])


def actuators(kind: str = "CCVA") -> LifeData:
    """One kind of Gray's valve actuators, in seconds.

    Gray prints no ages for the survivors, so each is given the age of the last failure.

    Parameters
    ----------
    kind : {"CCVA", "FPOVA", "MFVA", "MOVA"}, default "CCVA"
        The valve that the actuators work.

    Returns
    -------
    LifeData
        The failures in order of age, and then the survivors.

    Examples
    --------
    >>> mova = ru.course.actuators("MOVA")
    >>> mova.failures, mova.units
    (6, 48)
    """
    samples = _read("gray_1985", "samples.csv").set_index("actuators")
    single_kinds = [name for name in samples.index if "+" not in name]
    check_choice("kind", kind, single_kinds)
    times = _read("gray_1985", f"table{samples.table[kind]}.csv").time
    survivors = samples.units[kind] - times.size
    return LifeData.from_times(times, np.full(survivors, times.max()))


def disks(kind: str = "blended") -> list[LifeData]:
    """Rheinfurth's turbine blades, in seconds, disk by disk. Their cracks were found at inspections.

    Parameters
    ----------
    kind : {"blended", "unchamfered"}, default "blended"
        The new design, without its one unblended disk, or the old design.

    Returns
    -------
    list of LifeData
        The 78 blades of each disk.

    Examples
    --------
    >>> len(ru.course.disks("unchamfered"))
    18
    """
    check_choice("kind", kind, ("blended", "unchamfered"))
    if kind == "blended":
        cracked = _read("rheinfurth_1985", "table2a.csv")
        uncracked = _read("rheinfurth_1985", "table2b.csv").assign(inspection_time=0, cracks=0)
        runs = pd.concat([cracked[cracked.blended], uncracked])
    else:
        runs = _read("rheinfurth_1985", "table1.csv").assign(inspection_time=0)
    return [_disk(run.inspection_time, run.test_time, run.cracks) for run in runs.itertuples()]


def blades(kind: str = "blended") -> LifeData:
    """Rheinfurth's turbine blades, in seconds, with those of all the disks together.

    Parameters
    ----------
    kind : {"blended", "unchamfered"}, default "blended"
        The new design, without its one unblended disk, or the old design.

    Returns
    -------
    LifeData
        Cracks known only to lie in an interval, and survivors.

    Examples
    --------
    >>> ru.course.blades("blended").failures
    11
    """
    return pooled(disks(kind))


def fans_file() -> Path:
    """The untidy file of simulated cooling fans that lesson 9 reads.

    Returns
    -------
    Path
        Where it is.

    Examples
    --------
    >>> ru.course.fans_file().name
    'simulated_fans.csv'
    """
    return SHIPPED / "data" / "course" / "simulated_fans.csv"


def _read(paper: str, file: str) -> pd.DataFrame:
    """The table as printed, whatever has been edited since, for the exercises' answers rest on it."""
    lines = as_printed(SHIPPED / "data" / paper)[file]
    return pd.read_csv(io.StringIO("\n".join(lines)))


def _disk(last_clean: float, end: float, cracks: int) -> LifeData:
    survivors = LifeData([end], [np.inf], count=[BLADES_PER_DISK - cracks])
    if cracks == 0:
        return survivors
    return LifeData([last_clean], [end], count=[cracks]) + survivors
