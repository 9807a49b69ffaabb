"""The account of a reading, which users check before they trust a fit."""

from __future__ import annotations

from collections.abc import Mapping

from reliab_utils._phrases import listed
from reliab_utils._statistics.results import FrozenDict

from .pipeline import Read
from .questions import part_of


def account_of(read: Read) -> Mapping[str, str]:
    """A sentence or two on each topic."""
    data = read.data
    reading = read.reading
    before = data.is_inspected & (data.lower == 0)
    kinds = {
        "failed at a known age": data.is_exact,
        "failed between two ages": data.is_inspected & ~before,
        "failed before an age": before,
        "had not failed": data.is_running,
        "entered late": data.entry > 0,
    }
    units = [f"{data.count[rows].sum():,} {kind}" for kind, rows in kinds.items() if rows.any()]
    used = [f"{column} as {part_of(role)}" for role, column in reading.roles.items()]
    if read.names and read.names not in reading.roles.values():
        used.append(f"{read.names} as the unit's name")
    unused = [column for column in reading.table.columns if column not in read.used_columns]
    aside = "; ".join(reading.table.aside + reading.aside) or "nothing"

    account = {"Source": f"{reading.table.origin}."}
    account["Columns used"] = f"{', '.join(used)}."
    account["Columns unused"] = f"{listed(unused, most=40)}."
    if reading.said:
        account["Reading"] = " ".join(reading.said)
    account["Units"] = f"{data.units:,}, of which {listed(units)}."
    account["Set aside"] = f"{aside}."
    return FrozenDict(account)
