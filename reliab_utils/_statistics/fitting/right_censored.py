"""The Weibull fit to exact failures and survivors: the commonest case, by a quick way of its own.

The speed targets for 50 units and for a million rows (benchmarks/fits.py) need it.

For any beta the best eta has a closed form, which leaves one equation in beta (Patil 1986, eq. 40 and 41):
1/beta + the mean log age of the failures = the mean log age of all units, each weighted by age^beta.
Newton's method solves it.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from reliab_utils._statistics.data.life_data import LifeData
from reliab_utils._statistics.results import Floats, Whole
from reliab_utils._statistics.solver.existence import SAME_AGE

BLOCK = 8192  # rows at a time: their working arrays stay in the processor's cache, however large the fleet
MOST_STEPS = 40
SETTLED = 1e-8  # after a Newton step of this share of beta, the error is about its square


class Solution(NamedTuple):
    beta: float
    eta: float
    loglik: float


def solve_weibull(data: LifeData) -> Solution | None:
    """The maximum, or None if these data are of another kind or have none."""
    if data.has_late_entry or data.is_inspected.any():
        return None
    ages, count, failed = data.lower, data.count, data.is_exact
    if not ages.all():  # a survivor of age zero says nothing, and has no logarithm
        has_run = ages > 0
        ages = ages[has_run]
        count = count[has_run]
        failed = failed[has_run]
    longest = float(ages.max(initial=0))
    relative_ages = ages / longest  # so that no power of an age overflows

    blocks = []
    failures = 0.0
    sum_of_failed_logs = 0.0
    for start in range(0, ages.size, BLOCK):
        rows = slice(start, start + BLOCK)
        log_ages = np.log(relative_ages[rows], out=relative_ages[rows])
        blocks.append((log_ages, count[rows]))
        failed_units = count[rows] * failed[rows]
        failures += float(failed_units.sum())
        sum_of_failed_logs += float(failed_units @ log_ages)
    if not sum_of_failed_logs < -SAME_AGE:  # no unit outlasted a failure
        return None

    beta = -failures / sum_of_failed_logs  # the root lies above this
    for _ in range(MOST_STEPS):
        if not 0 < beta < math.inf:
            break
        total, mean, variance = _weighted_moments(blocks, beta)
        step = (1 / beta + sum_of_failed_logs / failures - mean) / (1 / beta**2 + variance)
        beta += step
        if abs(step) < SETTLED * beta:
            log_scale = math.log(total / failures) + step * mean  # of (eta / longest)^beta, after that last step
            loglik = failures * (math.log(beta / longest) - log_scale - 1) + (beta - 1) * sum_of_failed_logs
            return Solution(beta, longest * np.exp(log_scale / beta), loglik)
    return None


def _weighted_moments(blocks: list[tuple[Floats, Whole]], beta: float) -> tuple[float, float, float]:
    """With each unit weighted by age^beta: the total weight, and the mean and variance of the log ages."""
    total = first = second = 0.0
    for log_ages, count in blocks:
        weights: Floats = np.exp(beta * log_ages) * count
        total += float(weights.sum())
        weights *= log_ages
        first += float(weights.sum())
        second += float(weights @ log_ages)
    mean = first / total
    return total, mean, second / total - mean**2
