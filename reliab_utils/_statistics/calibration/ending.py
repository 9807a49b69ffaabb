"""How a test ended: at a time set in advance, or when a failure happened."""

from __future__ import annotations

from reliab_utils._statistics.data.life_data import LifeData
from reliab_utils._statistics.models.life import Life


def stopped_at_failure(life: Life, data: LifeData) -> float:
    """1 if every survivor is as old as the last failure, as when a test is run until so many fail, and otherwise 0."""
    ages = data.lower[data.has_survived]
    if data.is_inspected.any() or data.has_late_entry or not ages.size:
        return 0.0
    last_failure = data.lower[data.is_exact].max(initial=0)
    return float((ages == last_failure).all())
