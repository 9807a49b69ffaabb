"""The failures to expect among the survivors, with an interval that allows for the uncertainty of the fit.

The count's distribution is averaged over all parameter values, each weighted by its likelihood. The average is taken
on a fixed lattice, so nothing here is random.
"""

import bisect
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import special

from reliab_utils._statistics.data.life_data import LifeData
from reliab_utils._statistics.errors import DataError, check_between, check_level
from reliab_utils._statistics.fitting.fitted import Fit
from reliab_utils._statistics.models.families import LocationScale
from reliab_utils._statistics.models.life import Life
from reliab_utils._statistics.models.likelihood import log_likelihood
from reliab_utils._statistics.results import Floats, Table, Tabular, number

POINTS, STRIDE = 987, 610  # neighbouring Fibonacci numbers, which spread a lattice most evenly over a square
TAILS = 4  # degrees of freedom of the Student's t that places the lattice; its tails outlast the likelihood's
MOST_AGES = 1000
MANY_FAILURES = 2000  # from here on the likelihood is as good as normal


@dataclass(frozen=True, repr=False)
class Forecast(Tabular):
    horizon: float
    level: float
    survivors: int
    expected: float
    interval: tuple[int, int]
    interval_if_known: tuple[int, int]  # too narrow: it takes the fitted parameters for the true ones

    def _table(self) -> Table:
        rows = [
            ("expected", self.expected),
            (f"{100 * self.level:g}% prediction interval", self.interval),
            ("the same, if the fit were exact", self.interval_if_known),
        ]
        caption = f"Failures among {self.survivors:,} survivors, if each runs for {number(self.horizon)} more"
        return caption, ("", "failures"), rows


def forecast_failures(fit: Fit, horizon: float, *, level: float = 0.9) -> Forecast:
    """How many of the fit's survivors will fail if each runs for `horizon` more. Replacements are not counted."""
    if not isinstance(fit, Fit) or not isinstance(fit.family, LocationScale) or not fit.free_count:
        raise DataError(
            "A forecast needs a weibull, exponential, lognormal or extreme_value fit with a free parameter, "
            "as in forecast_failures(fit(data), horizon)."
        )
    check_between("horizon", horizon)
    check_level(level)
    data = fit.data
    if not data.survivors:
        return Forecast(float(horizon), level, 0, 0.0, (0, 0), (0, 0))
    ages, units = data.lower[data.is_running], data.count[data.is_running].astype(float)
    with np.errstate(all="ignore"):
        mean, variance = _moments(fit, [np.array([value]) for value in fit.params.values()], ages, units, horizon)
        known = _central(mean, variance, np.ones(1), data.survivors, level)
        params, weights = _plausible(fit)
        interval = _central(*_moments(fit, params, *_pooled(ages, units), horizon), weights, data.survivors, level)
    return Forecast(float(horizon), level, data.survivors, float(mean[0]), interval, known)


def expected_failures(life: Life, data: LifeData, horizon: float) -> float:
    ages, units = data.lower[data.is_running], data.count[data.is_running].astype(float)
    with np.errstate(all="ignore"):
        return float(_moments(life, [np.array([value]) for value in life.params.values()], ages, units, horizon)[0][0])


def _plausible(fit: Fit) -> tuple[list[Floats], Floats]:
    """Parameter values that cover the likelihood, and their weights."""
    maximum, data = fit.maximum, fit.data
    index = np.arange(POINTS)
    shares = (np.column_stack([index, index * STRIDE % POINTS])[:, : fit.free_count] + 0.5) / POINTS
    offsets = special.stdtrit(TAILS, shares)
    root = np.linalg.cholesky(maximum.basis.T @ maximum.covariance @ maximum.basis)
    x = maximum.x + offsets @ (maximum.basis @ root).T
    offsets, x = offsets[x[:, 1] > 0], x[x[:, 1] > 0]
    params = maximum.surface.params(x)
    if (~data.is_running).sum() > MANY_FAILURES:
        logs = -(offsets**2).sum(1) / 2
    else:
        logs = log_likelihood(fit.family, with_pooled_survivors(data), *params)
    logs = logs + (TAILS + 1) / 2 * np.log1p(offsets**2 / TAILS).sum(1)
    logs -= _slope_power(data) * np.log(x[:, 1])
    weights = np.exp(logs - logs.max())
    kept = weights > 1e-9
    return [values[kept] for values in params], weights[kept] / weights[kept].sum()


def _slope_power(data: LifeData) -> int:
    """The power of 1 / slope by which to weight the likelihood, so that intervals miss as often as they claim.

    2 is exact for a test stopped at a failure. If it stopped at a set age, the last failure tells of the slope too, and
    1 suits; 2 would forecast too few. The likelihood must vanish as fast at slope zero, which takes as many failures
    with a known start, and no late entry.
    """
    failed = ~data.is_running
    stopped_at_failure = data.lower[data.is_running].max() == data.lower[data.is_exact].max(initial=0)
    return (
        0 if data.has_late_entry else min(1 + int(stopped_at_failure), int(data.count[failed & (data.lower > 0)].sum()))
    )


def _pooled(ages: Floats, units: Floats) -> tuple[Floats, Floats]:
    """Very many ages merged into groups, each narrow both in age and in its share of the units."""
    if ages.size <= MOST_AGES:
        return ages, units
    marks = np.linspace(0, 1, MOST_AGES // 2)
    group = np.searchsorted(np.union1d(np.quantile(ages, marks), marks * ages.max()), ages)
    total = np.bincount(group, units).astype(float)
    return np.bincount(group, units * ages)[total > 0] / total[total > 0], total[total > 0]


def with_pooled_survivors(data: LifeData) -> LifeData:
    watched = data.is_running & (data.entry == 0)
    if watched.sum() <= MOST_AGES:
        return data
    ages, units = _pooled(data.lower[watched], data.count[watched].astype(float))
    return data.select(~watched) + LifeData(ages, np.full(ages.size, np.inf), units)


def _moments(life: Life, params: list[Floats], ages: Floats, units: Floats, horizon: float) -> tuple[Floats, Floats]:
    """The mean and variance of the count, for each set of parameters."""
    columns = [values[:, None] for values in params]
    drop = life.family.log_sf(ages + horizon, *columns) - life.family.log_sf(ages, *columns)
    chance = -np.expm1(np.where(np.isnan(drop), -np.inf, drop))
    return chance @ units, (chance * (1 - chance)) @ units


def _central(mean: Floats, variance: Floats, weights: Floats, most: int, level: float) -> tuple[int, int]:
    """The central counts of a mixture of binomials, each matched to a mean and variance: exact for a single age."""
    chance = np.clip(np.nan_to_num(1 - variance / mean), 1e-12, 1)
    trials = mean / chance

    def at_most(count: int) -> Any:
        return 1 - weights @ np.where(trials > count + 1e-9, special.betainc(count + 1, trials - count, chance), 0.0)

    low, high = (bisect.bisect_left(range(most), share, key=at_most) for share in ((1 - level) / 2, (1 + level) / 2))
    return low, high
