"""Substantiation tests: how many units must run, and for how long, to show a life when the shape is known.

Each unit fails within the test or doesn't, so the number of failures is binomial. A plan shows the goal with 90%
confidence if a design that only just meets it would pass one time in ten. Failed units are not replaced.
"""

from __future__ import annotations

import bisect
import math

import numpy as np
from scipy import special

from reliab_utils._statistics.errors import DataError, NoEstimateError, check_between, check_level, check_whole

from .weibayes import representable

MOST_UNITS = 10**15
ROUNDING = 1e-12  # an allowance, so that rounding error doesn't add a unit to a time that `substantiation_time` gave


def substantiation_time(
    units: int, *, beta: float, life: float, percent: float | None = None, level: float = 0.9, failures: int = 0
) -> float:
    """How long each unit must run to show a life.

    Parameters
    ----------
    units : int
        The number on test.
    beta : float
        The Weibull shape, known from other parts that fail in the same way.
    life : float
        The life to be shown: eta or, given `percent`, that B-life.
    percent : float, optional
        10 for the B10 life.
    level : float
        The confidence.
    failures : int
        The most that may fail in a test that passes.

    Returns
    -------
    float
        The running time of each unit.

    Examples
    --------
    >>> round(ru.substantiation_time(6, beta=2, life=8000, percent=10))
    15268
    """
    check_between("beta", beta)
    check_between("life", life)
    hazard = hazard_needed(units, failures, level)
    with np.errstate(all="ignore"):
        time = life * (np.float64(hazard) / _hazard_at_life(percent)) ** (1 / beta)
    return representable("the test time", time)


def substantiation_units(
    time: float, *, beta: float, life: float, percent: float | None = None, level: float = 0.9, failures: int = 0
) -> int:
    """The fewest units that show a life by each running for a given time.

    Parameters
    ----------
    time : float
        The running time of each unit.
    beta : float
        The Weibull shape, known from other parts that fail in the same way.
    life : float
        The life to be shown: eta or, given `percent`, that B-life.
    percent : float, optional
        10 for the B10 life.
    level : float
        The confidence.
    failures : int
        The most that may fail in a test that passes.

    Returns
    -------
    int

    Examples
    --------
    >>> ru.substantiation_units(8000, beta=2, life=8000, percent=10)
    22
    """
    check_between("beta", beta)
    check_between("life", life)
    check_between("time", time)
    with np.errstate(all="ignore"):
        hazard = _hazard_at_life(percent) * np.float64(time / life) ** beta
    return units_needed(hazard, failures, level)


def hazard_needed(units: int, failures: int, level: float) -> float:
    """The cumulative hazard that each unit must go through, on a design that only just meets the goal."""
    check_level(level)
    check_whole("failures", failures, 0)
    check_whole("units", units)
    if units <= failures:
        raise DataError(f"A test of {units} units that allows {failures} failures can't be failed. Use more units.")
    chance_of_failing = special.betaincinv(failures + 1, units - failures, level)
    with np.errstate(all="ignore"):
        return float(-np.log1p(-chance_of_failing))


def units_needed(hazard: float, failures: int, level: float) -> int:
    """The fewest units, if each goes through this cumulative hazard on a design that only just meets the goal."""
    check_level(level)
    check_whole("failures", failures, 0)

    def is_enough(units: int) -> bool:
        return chance_of_rejection(units, failures, hazard * (1 + ROUNDING)) >= level

    if not is_enough(MOST_UNITS):
        raise NoEstimateError("So short a test would need more than 1e15 units. Test for longer.")
    candidates = range(int(failures) + 1, MOST_UNITS + 1)
    return candidates[bisect.bisect_left(candidates, True, key=is_enough)]


def chance_of_rejection(units: int, failures: int, hazard: float) -> float:
    """The chance that more than `failures` of the units fail, if each goes through this cumulative hazard."""
    chance_of_failing = -math.expm1(-hazard)
    return float(special.betainc(failures + 1, units - failures, chance_of_failing))


def _hazard_at_life(percent: float | None) -> float:
    """The cumulative hazard at a B-life, or at eta."""
    if percent is None:
        return 1.0
    check_between("percent (10 for the B10 life)", percent, 0, 100)
    return -math.log1p(-percent / 100)
