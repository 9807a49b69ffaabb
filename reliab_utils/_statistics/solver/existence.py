"""The data for which a likelihood has no maximum, recognised before any search, with the reason in plain words."""

from collections.abc import Mapping

import numpy as np

from reliab_utils._statistics.data.life_data import LifeData
from reliab_utils._statistics.errors import NoEstimateError
from reliab_utils._statistics.models.families import Model

ASSUME_SHAPE = "Assume the shape from experience, as in fixed={'beta': ...} or weibayes, or gather more data."


def require_failures(data: LifeData) -> None:
    if data.is_running.all():
        raise NoEstimateError(
            "No unit has failed, so the likelihood keeps rising as the life grows. "
            "Assume a shape and use weibayes, which gives a lower bound on the life."
        )


def require_ages(data: LifeData, free: int) -> None:
    """Inspections show one chance of survival at each age, and so can fix no more parameters than there are ages."""
    if data.is_exact.any():
        return
    ages = np.unique([data.entry, data.lower, data.upper])
    if (seen := np.count_nonzero((ages > 0) & (ages < np.inf))) < free:
        raise NoEstimateError(
            f"This model has {free} parameters to fit, which takes inspections at as many different ages, but these "
            f"data have {seen}. Fit a simpler model, or fix some parameters from experience."
        )


def require_maximum(model: Model, data: LifeData, fixed: Mapping[str, float]) -> None:
    """Without late entry or fixed parameters these conditions are complete; elsewhere the search has the last word."""
    require_failures(data)
    if fixed:
        return
    watched = data.lower > data.entry  # rows that were seen to survive some time
    if not watched.any():
        raise NoEstimateError(
            "Every unit had already failed when it was first checked, so the likelihood keeps rising as the life "
            "shrinks. Add the units that were found working, or inspect earlier."
        )
    if len(model.ranges) < 2:
        return
    latest, earliest = data.lower[watched].max(), data.upper.min()
    if latest <= earliest:
        raise NoEstimateError(
            f"Every failure could have happened at the same age, {earliest:g}, and no unit is known to have outlasted "
            f"it, so the data say nothing of how lives spread and the shape has no finite estimate. {ASSUME_SHAPE}"
        )
    if not data.has_late_entry and not data.lower[~data.is_running].any():
        failed, running = ~data.is_running, data.is_running & watched
        ages = [np.average(model.times.link(data.last_seen[r]), weights=data.count[r]) for r in (failed, running)]
        if ages[0] <= ages[1] + 1e-13 * abs(ages[1]):
            raise NoEstimateError(
                "Each unit was inspected once, and those found failed were no older, on average, than those found "
                f"working. The best curve is then flat, which no life distribution is. {ASSUME_SHAPE}"
            )
