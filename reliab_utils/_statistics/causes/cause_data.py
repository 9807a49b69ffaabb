"""The data of several causes, each of which holds every unit, with the other causes' failures as survivors."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np

from reliab_utils._statistics.data.life_data import LifeData, check_life_data, pooled
from reliab_utils._statistics.errors import DataError

EVERY_UNIT = (
    "Each cause's data must hold every unit, with the other causes' failures as survivors at the last age at which "
    "they were known to be working. Without them each life would look too short. Records.causes has that form."
)


def check_causes(causes: Mapping[str, LifeData]) -> None:
    if not isinstance(causes, Mapping) or not causes:
        raise DataError("Give each cause's data by name, as in fit_causes(read_records(FILE, cause=COLUMN).causes).")
    for data in causes.values():
        check_life_data(data)
    if len({data.units for data in causes.values()}) > 1:
        raise DataError(EVERY_UNIT)


def whole_units(causes: Sequence[LifeData]) -> LifeData:
    """The units, with a failure of any of these causes as a failure. Each cause must have struck."""
    first, *others = causes
    if not others:
        return first
    failed = pooled([data.select(~data.is_running) for data in causes])

    # Take every failure away from the first cause's units, at the ages at which they entered and last worked.
    both = first + failed
    ages, place = np.unique(both.last_alive + 1j * both.entry, return_inverse=True)  # pairs sort faster as complex
    running = np.bincount(place, np.append(first.count, -failed.count))
    if running.min() < 0:
        raise DataError(EVERY_UNIT)
    in_service = np.minimum(np.bincount(place, both.count * both.in_service), running)

    parts = [failed]
    for count, is_in_service in ((in_service, True), (running - in_service, False)):
        kept = ages[count > 0]
        if kept.size:
            rows = kept.real, np.full(kept.size, np.inf), count[count > 0], kept.imag
            parts.append(LifeData(*rows, stopped=first.stopped, in_service=np.full(kept.size, is_in_service)))
    return pooled(parts)
