"""Columns that the user didn't name, by which the lives differ or the failures bunch."""

from __future__ import annotations

from reliab_utils._statistics.batches.bunching import bunching_p_value
from reliab_utils._statistics.comparison.groups import compare_groups
from reliab_utils._statistics.comparison.shared_shape import SharedShape
from reliab_utils._statistics.data.life_data import LifeData
from reliab_utils._statistics.data.merging import merged
from reliab_utils._statistics.errors import attempt
from reliab_utils._statistics.fitting.fitted import Fit

from .units import Names, Units, numbered

FALSE_ALARMS = 0.01  # for each kind of test, shared among the columns that are tried
MOST_GROUPS = 8  # values of a column that is tried as groups
MOST_ROWS = 20_000  # of a part; beyond this, rows of close ages are merged for the test
CLOSE_AGES = 0.005  # in log age
FEWEST_BATCHES = 5  # fewer can't show whether failures bunch


def splitting_columns(units: Units) -> dict[str, Names]:
    if not units.data.failures:
        return {}
    tried = {column: labels for column, labels in units.spare_labels.items() if 1 < len(set(labels)) <= MOST_GROUPS}
    return {
        column: labels
        for column, labels in tried.items()
        if _p_value_of_split(units, labels) < FALSE_ALARMS / len(tried)
    }


def _p_value_of_split(units: Units, labels: Names) -> float:
    """Of the tests that the parts share a scale and that they share a shape."""
    parts = units.split_by(None, labels)
    shared = SharedShape(_in_few_rows(part.data) for part in parts.values())
    p_values = [attempt(shared.p_one_scale)[0], shared.p_one_shape]
    p_value = 2 * min((each for each in p_values if each is not None), default=1.0)
    if p_value < FALSE_ALARMS and all(part.batches for part in parts.values()):
        # Those tests take the units as independent, so batches alone can set them off.
        for_batches, _ = attempt(lambda: compare_groups({name: part.batches for name, part in parts.items()}).p_value)
        return p_value if for_batches is None else for_batches
    return p_value


def _in_few_rows(data: LifeData) -> LifeData:
    return merged(data, CLOSE_AGES) if len(data) > MOST_ROWS else data


def bunching_columns(units: Units, independent: Fit) -> dict[str, Units]:
    tried = {column: labels for column, labels in units.spare_labels.items() if len(set(labels)) >= FEWEST_BATCHES}
    found = {}
    for column, labels in tried.items():
        if bunching_p_value(independent, numbered(labels)[1]) < FALSE_ALARMS / len(tried):
            found[column] = units.in_batches(labels)
    return found
