"""Comparing what was read with what a file's author meant, and with what its extract reads to."""

import json
from collections import Counter

import numpy as np

import reliab_utils as ru


def tally(rows):
    """The units of each kind of life, from life data or rows of lower, upper and perhaps count and entry."""
    data = rows if isinstance(rows, ru.LifeData) else ru.LifeData(*zip(*rows, strict=True))
    units = Counter()
    for lower, upper, count, entry in zip(*data.columns, strict=True):
        units[lower, upper, entry] += count
    return units


def check_extract(records, folder, also=()):
    """The extract must read to the same records, with its options passed through JSON. Gives its text."""
    text, options = records.extract(also)
    path = folder / "extract.csv"
    path.write_text(text, "utf-8")
    again = ru.read_records(path, **json.loads(json.dumps(options)))
    for name in ("data", "groups", "causes", "batches", "unit", "omitted_at_zero", "knows_service"):
        assert getattr(again, name) == getattr(records, name), name
    for name in ("usage", "unit_names"):
        assert np.array_equal(getattr(again, name), getattr(records, name)), name
    assert np.array_equal(again.data.in_service, records.data.in_service)
    return text
