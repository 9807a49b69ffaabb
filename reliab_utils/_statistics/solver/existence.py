"""The data for which a likelihood has no maximum, recognised before any search, with the reason in plain words."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from reliab_utils._statistics.data.life_data import LifeData, Mask
from reliab_utils._statistics.errors import NoEstimateError
from reliab_utils._statistics.models.families import POSITIVE, Model
from reliab_utils._statistics.results import Values

from .lines import Rows

ASSUME_SHAPE = "Assume the shape from experience, as in fixed={'beta': ...} or weibayes, or gather more data."
SAME_AGE = 1e-12  # ages whose y differ by less than this are equal but for rounding


class Conditions(NamedTuple):
    """What a line's likelihood needs for a maximum. Each is true or false for one sample, or for each of a stack."""

    some_outlasted_a_failure: Values  # otherwise the best line is vertical
    failures_rise_with_age: Values  # otherwise it is flat


def conditions(rows: Sequence[Rows]) -> Conditions:
    """Without late entry these conditions are complete; with it the search has the last word."""
    latest_working: Values = -np.inf
    earliest_failed: Values = np.inf
    shows_a_slope: Values = False
    for kind, units, y, width in rows:
        present = units > 0
        if kind != "failed":
            latest_working = np.maximum(latest_working, np.where(present, y, -np.inf).max(0, initial=-np.inf))
        if kind != "survived":
            end = y if width is None else y + width
            earliest_failed = np.minimum(earliest_failed, np.where(present, end, np.inf).min(0, initial=np.inf))
        # A flat line gives no chance to an exact time or to an interval. A late entry is left to the search.
        rules_out_flat = present if kind in ("density", "between") else units < 0
        shows_a_slope = shows_a_slope | rules_out_flat.any(0)

    if not np.all(shows_a_slope):  # each unit was inspected once
        shows_a_slope = shows_a_slope | (_mean_y(rows, "failed") > _mean_y(rows, "survived") + SAME_AGE)
    return Conditions(latest_working > earliest_failed + SAME_AGE, shows_a_slope)


@np.errstate(invalid="ignore", divide="ignore")
def _mean_y(rows: Sequence[Rows], kind: str) -> Values:
    """NaN where a sample has no row of this kind."""
    chosen = [each for each in rows if each.kind == kind]
    total = sum((each.units * each.y).sum(0) for each in chosen)
    return np.divide(total, sum(each.units.sum(0) for each in chosen))


def has_maximum(rows: Sequence[Rows]) -> Mask:
    """For each sample of a stack, whether a line with both its parameters free has a best position."""
    met = conditions(rows)
    return met.some_outlasted_a_failure & met.failures_rise_with_age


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
    seen = np.count_nonzero((ages > 0) & (ages < np.inf))
    if seen < free:
        raise NoEstimateError(
            f"This model has {free} parameters to fit, which takes inspections at as many different ages, but these "
            f"data have {seen}. Fit a simpler model, or fix some parameters from experience."
        )


def require_maximum(model: Model, data: LifeData, fixed: Mapping[str, float]) -> None:
    """Refuse data that have no maximum, and say why. With `fixed` parameters that is left to the search."""
    require_failures(data)
    if fixed:
        return
    if not (data.lower > data.entry).any():
        raise NoEstimateError(
            "Every unit had already failed when it was first checked, so the likelihood keeps rising as the life "
            "shrinks. Add the units that were found working, or inspect earlier."
        )
    if len(model.ranges) < 2:
        return
    met = conditions(_as_watched(model, data))
    if not met.some_outlasted_a_failure:
        raise NoEstimateError(
            f"Every failure could have happened at the same age, {data.upper.min():g}, and no unit is known to have "
            "outlasted it, so the data say nothing of how lives spread and the shape has no finite estimate. "
            + ASSUME_SHAPE
        )
    if not met.failures_rise_with_age:
        raise NoEstimateError(
            "Each unit was inspected once, and those found failed were no older, on average, than those found "
            f"working. The best curve is then flat, which no life distribution is. {ASSUME_SHAPE}"
        )


def _as_watched(model: Model, data: LifeData) -> list[Rows]:
    """The rows as they were watched: to be working at entry is no evidence, as no other unit would be recorded."""
    first_failure = data.upper.min()

    def y(ages: Values) -> Values:
        relative = ages / first_failure
        return np.log(relative) if model.times == POSITIVE else relative

    count = data.count.astype(float)
    watched = data.lower > data.entry
    timed = watched & ~data.is_running  # an exact time is an interval of no width
    found_at_first_look = ~watched & ~data.is_running
    running = watched & data.is_running
    start = y(data.lower[timed])
    rows = [Rows("between", count[timed], start, y(data.upper[timed]) - start)]
    rows.append(Rows("failed", count[found_at_first_look], y(data.upper[found_at_first_look])))
    rows.append(Rows("survived", count[running], y(data.lower[running])))
    rows.append(Rows("survived", -count[data.is_late], y(data.entry[data.is_late])))
    return rows
