"""The papers' tables as life data, and one simulated file."""

from pathlib import Path

import numpy as np
import pandas as pd

from reliab_utils._publishing.project import data_folder
from reliab_utils._statistics.data.life_data import LifeData
from reliab_utils._statistics.errors import check_choice

BLADES_PER_DISK = 78


def _read(paper: str, file: str) -> pd.DataFrame:
    return pd.read_csv(data_folder(paper) / file, encoding="utf-8")


def controllers() -> LifeData:
    """Patil's engine controllers, in hours, without the one survivor of age 0."""
    log = _read("patil_1986", "appendix1.csv")
    return LifeData.from_times(log.failure_time.dropna(), log.censoring_time[log.censoring_time > 0])


def actuators(kind: str = "CCVA") -> LifeData:
    """One kind of Gray's valve actuators, in seconds. The survivors' unprinted ages are set to the last failure's."""
    samples = _read("gray_1985", "samples.csv").set_index("actuators")
    check_choice("kind", kind, [name for name in samples.index if "+" not in name])
    times = _read("gray_1985", f"table{samples.table[kind]}.csv").time
    return LifeData.from_times(times, np.full(samples.units[kind] - times.size, times.max()))


def fans_file() -> Path:
    """An untidy file of simulated cooling fans."""
    return data_folder("course") / "simulated_fans.csv"


def disks(kind: str = "blended") -> list[LifeData]:
    """Rheinfurth's "blended" or "unchamfered" turbine blades, in seconds, disk by disk."""
    check_choice("kind", kind, ("blended", "unchamfered"))
    if kind == "blended":
        runs = pd.concat([_read("rheinfurth_1985", "table2a.csv").query(kind), _read("rheinfurth_1985", "table2b.csv")])
    else:
        runs = _read("rheinfurth_1985", "table1.csv")
    return [
        LifeData([clean, end], [end, np.inf], [cracks, BLADES_PER_DISK - cracks])
        if cracks
        else LifeData(end, np.inf, BLADES_PER_DISK)
        for clean, end, cracks in runs.reindex(columns=["inspection_time", "test_time", "cracks"]).fillna(0).to_numpy()
    ]


def blades(kind: str = "blended") -> LifeData:
    """The blades of all those disks together."""
    first, *others = disks(kind)
    return sum(others, first)
