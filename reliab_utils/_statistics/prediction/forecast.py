"""The failures to expect among working units, with intervals that allow for the uncertainty of the fit.

Under any one life, each unit fails within a period or doesn't, independently, so the count is close to the binomial
that has its mean and variance. That distribution is averaged over all the lives that the data leave plausible.
"""

from __future__ import annotations

import bisect
import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from reliab_utils._statistics.batches.frailty import FrailtyFit
from reliab_utils._statistics.data.life_data import LifeData, Mask
from reliab_utils._statistics.errors import DataError, NoEstimateError, check_between, check_level, check_whole
from reliab_utils._statistics.fitting.fitted import Fit
from reliab_utils._statistics.results import Floats, Table, Tabular, number

from .fleet import Fleet
from .plausible import POINTS, PlausibleLives, Prediction, equally_likely, predictions_of

MOST_PERIODS = 600  # fifty years by the month
MOST_TERMS = 2_000_000  # lives times rows that are held at once
LEAST_CHANCE = 1e-12  # a binomial with a smaller chance is a Poisson count to rounding error


@dataclass(frozen=True)
class Period:
    """The failures forecast for one period.

    Attributes
    ----------
    expected : float
        The number to expect in this period alone.
    interval : (int, int)
        Its prediction interval.
    cumulative : float
        The number to expect from now to the end of this period.
    cumulative_interval : (int, int)
        Its prediction interval, which is narrower than the sum of the periods' intervals.
    """

    expected: float
    interval: tuple[int, int]
    cumulative: float
    cumulative_interval: tuple[int, int]


@dataclass(frozen=True, repr=False)
class Forecast(Tabular):
    """The failures to expect. `forecast_failures` makes one.

    Attributes
    ----------
    horizon : float
        The further running of each unit, or its mean if the units differ in that.
    level : float
        The confidence of the intervals.
    survivors : int
        The number of units in service at the start.
    expected : float
        The number of failures to expect in all.
    interval : (int, int)
        Its prediction interval, which allows both for luck and for the uncertainty of the fit.
    interval_if_known : (int, int)
        The part of that which luck alone explains, if the fitted parameters were the true ones.
    periods : tuple of Period
        The same figures, period by period.
    """

    horizon: float
    level: float
    survivors: int
    expected: float
    interval: tuple[int, int]
    interval_if_known: tuple[int, int]
    periods: tuple[Period, ...]

    def _table(self) -> Table:
        caption = f"Failures among {self.survivors:,} units in service, over a further {number(self.horizon)}"
        rows = [
            ("expected", self.expected),
            (f"{100 * self.level:g}% prediction interval", self.interval),
            ("the same, if the fit were exact", self.interval_if_known),
        ]
        if len(self.periods) == 1:
            return caption, ("", "failures"), rows
        by_period = [(f"period {place}", each.expected, each.interval) for place, each in enumerate(self.periods, 1)]
        header = ("", "expected", f"{100 * self.level:g}% prediction interval")
        return caption, header, [*by_period, ("in all", self.expected, self.interval)]


def forecast_failures(
    fit: Fit,
    horizon: ArrayLike,
    *,
    level: float = 0.9,
    periods: int = 1,
    in_service: ArrayLike | None = None,
    retire_at: float | None = None,
    new_units: int = 0,
) -> Forecast:
    """How many of a fit's survivors will fail in further running. Units that replace failed ones are not counted.

    Parameters
    ----------
    fit : Fit
        The result of `fit` or `fit_frailty`. With batches, each batch's own record bears on its survivors.
    horizon : float or array
        The further running of each unit in all: one number, or one for each row of `fit.data`.
    level : float
        The confidence of the prediction intervals.
    periods : int
        The number of equal periods into which to cut the horizon.
    in_service : array of bool, optional
        For each row of `fit.data`, whether its survivors are still running. By default the data say.
    retire_at : float, optional
        The age at which a unit leaves service, or its warranty ends.
    new_units : int
        How many join at the start of each period. They run as much as the others do on average.

    Returns
    -------
    Forecast

    Examples
    --------
    >>> data = ru.LifeData([410, 620, 700, 830, 900], [410, 620, 700, 830, np.inf], count=[1, 1, 1, 1, 60])
    >>> forecast = ru.forecast_failures(ru.fit(data), horizon=300, periods=3)
    >>> [round(period.expected, 1) for period in forecast.periods]
    [1.3, 1.5, 1.7]
    """
    if not isinstance(fit, Fit) or not fit.free_count:
        raise DataError("A forecast needs a fit with a free parameter, as in forecast_failures(fit(data), horizon).")
    if fit.default_method is None:
        raise NoEstimateError("So few failures set no limit on a forecast. Fix the shape, as in fixed={'beta': ...}.")
    check_level(level)
    check_schedule(periods, retire_at, new_units)
    periods = int(periods)
    rows = _rows_in_service(fit.data, in_service)
    usage = _horizon_of_each_row(fit.data, horizon) / periods
    typical_usage = mean_usage(fit.data, rows, usage)

    fleet = Fleet.of(fit.data, rows, usage, periods, retire_at)
    if isinstance(fit, FrailtyFit):
        fleet = replace(fleet, batch=fit.batch_of_row[rows]).joined_by(new_units, typical_usage, len(fit.batches))
    else:
        fleet = fleet.joined_by(new_units, typical_usage)
    running = int(fit.data.count[rows].sum())
    tallies = [tally_of(fleet, prediction) for prediction in predictions_of(fit, new_batches=periods)]
    return spanning([forecast_from([tally], periods * typical_usage, running, level) for tally in tallies])


def check_schedule(periods: int, retire_at: float | None, new_units: int) -> None:
    check_whole("The number of periods", periods)
    if periods > MOST_PERIODS:
        raise DataError(f"A forecast takes at most {MOST_PERIODS} periods, not {periods:,}. Use longer periods.")
    if retire_at is not None:
        check_between("The age of retirement", retire_at)
    check_whole("The number of new units", new_units, 0)


def mean_usage(data: LifeData, rows: Mask, usage: Floats) -> float:
    """The mean over the units in service or, if there are none, over all."""
    if not np.ptp(usage):
        return float(usage[0])
    counted = rows if rows.any() else np.ones_like(rows)
    return float(np.average(usage[counted], weights=data.count[counted]))


def _rows_in_service(data: LifeData, in_service: ArrayLike | None) -> Mask:
    if in_service is None:
        return data.in_service
    rows = np.asarray(in_service)
    if rows.dtype != bool or rows.shape != data.lower.shape:
        raise DataError(f"in_service needs True or False for each of the {len(data):,} rows of the fit's data.")
    return rows & data.is_running


def _horizon_of_each_row(data: LifeData, horizon: ArrayLike) -> Floats:
    if np.ndim(horizon) == 0:
        check_between("horizon", horizon)
        return np.full(len(data), horizon, dtype=float)
    running = np.asarray(horizon)
    if running.shape != data.lower.shape or running.dtype.kind not in "iuf" or not np.isfinite(running).all():
        raise DataError(f"Give one horizon, or a finite number for each of the {len(data):,} rows of the fit's data.")
    if (running < 0).any():
        raise DataError(f"A horizon must be 0 or more, not {running.min():g}.")
    return running.astype(float)


class Counts(NamedTuple):
    """The mean and variance of numbers of failures.

    The first axis holds each period alone and then the total so far, the second the periods, and the last the lives.
    """

    mean: Floats
    variance: Floats
    weights: Floats


class FleetFailures(NamedTuple):
    """The failures in one fleet."""

    units: float
    if_known: Counts
    plausible: Counts


def tally_of(fleet: Fleet, prediction: Prediction) -> FleetFailures:
    plausible = _counts(fleet.condensed(), prediction.posterior)
    return FleetFailures(float(fleet.units.sum()), _counts(fleet, prediction.estimate), plausible)


def forecast_from(tallies: Sequence[FleetFailures], horizon: float, survivors: int, level: float) -> Forecast:
    """The forecast for several fleets together, each of which has its own, independent fit."""
    plausible = _added([tally.plausible for tally in tallies])
    most = math.ceil(sum(tally.units for tally in tallies))
    alone, so_far = expected_failures(tallies)

    def interval(counts: Counts, kind: int, period: int) -> tuple[int, int]:
        return _central_counts(counts.mean[kind, period], counts.variance[kind, period], counts.weights, most, level)

    periods = tuple(
        Period(float(alone[period]), interval(plausible, 0, period), float(total), interval(plausible, 1, period))
        for period, total in enumerate(so_far)
    )
    if_known = interval(_added([tally.if_known for tally in tallies]), 1, -1)
    return Forecast(
        horizon, level, survivors, periods[-1].cumulative, periods[-1].cumulative_interval, if_known, periods
    )


def spanning(forecasts: Sequence[Forecast]) -> Forecast:
    """The first of these forecasts for the same units, with every interval widened to take in those of the others."""

    def span(intervals: Iterable[tuple[int, int]]) -> tuple[int, int]:
        lows, highs = zip(*intervals, strict=True)
        return min(lows), max(highs)

    periods = []
    for versions in zip(*(each.periods for each in forecasts), strict=True):
        alone = span(each.interval for each in versions)
        so_far = span(each.cumulative_interval for each in versions)
        periods.append(replace(versions[0], interval=alone, cumulative_interval=so_far))
    return replace(forecasts[0], interval=periods[-1].cumulative_interval, periods=tuple(periods))


def expected_failures(tallies: Sequence[FleetFailures]) -> Floats:
    """Two rows, each with a column for each period: the failures in it alone, and the total so far."""
    return np.sum([tally.if_known.mean @ tally.if_known.weights for tally in tallies], axis=0)


@np.errstate(all="ignore")
def chances_of_failing(fleet: Fleet, lives: PlausibleLives) -> Floats:
    """For each row, a unit's chance of failing by the end of the last period."""
    final_ages = fleet.ages_after(fleet.periods)
    chances = np.zeros(fleet.ages.size)
    for rows in _blocks(fleet, lives):
        at_start = lives.cumulative_hazard(fleet.ages[rows], fleet.batch[rows])
        chances[rows] = lives.weights @ _failed_by(final_ages, rows, at_start, fleet, lives)
    return chances


@np.errstate(all="ignore")
def _counts(fleet: Fleet, lives: PlausibleLives) -> Counts:
    mean = np.zeros((2, fleet.periods, lives.weights.size))
    variance = np.zeros_like(mean)
    for rows in _blocks(fleet, lives):
        at_start = lives.cumulative_hazard(fleet.ages[rows], fleet.batch[rows])
        before = np.zeros_like(at_start)
        for period in range(fleet.periods):
            so_far = _failed_by(fleet.ages_after(period + 1), rows, at_start, fleet, lives)
            for kind, chance in enumerate([so_far - before, so_far]):
                mean[kind, period] += chance @ fleet.units[rows]
                variance[kind, period] += (chance * (1 - chance)) @ fleet.units[rows]
            before = so_far
    return Counts(mean, variance, lives.weights)


def _blocks(fleet: Fleet, lives: PlausibleLives) -> Iterator[slice]:
    size = MOST_TERMS // lives.weights.size
    for start in range(0, fleet.ages.size, size):
        yield slice(start, start + size)


def _failed_by(ages: Floats, rows: slice, at_start: Floats, fleet: Fleet, lives: PlausibleLives) -> Floats:
    """Under each life, the chance that a unit of each of these rows fails between now and its later age."""
    gained = lives.cumulative_hazard(ages[rows], fleet.batch[rows]) - at_start
    chance = np.where(np.isnan(gained), 1.0, -np.expm1(-gained))  # NaN: both hazards have overflowed
    return np.where(ages[rows] > fleet.ages[rows], chance, 0.0)


def _added(parts: Sequence[Counts]) -> Counts:
    """The counts of independent fleets, summed."""
    if len(parts) == 1:
        return parts[0]
    mean = np.zeros((*parts[0].mean.shape[:-1], POINTS))
    variance = np.zeros_like(mean)
    for order, part in enumerate(parts):
        chosen = equally_likely(part.weights, order)
        mean += part.mean[..., chosen]
        variance += part.variance[..., chosen]
    return Counts(mean, variance, np.full(POINTS, 1 / POINTS))


@np.errstate(all="ignore")
def _central_counts(mean: Floats, variance: Floats, weights: Floats, most: int, level: float) -> tuple[int, int]:
    """The central counts of a mixture of binomials, each matched to a mean and variance: exact for a single age."""
    chance = np.clip(np.nan_to_num(1 - variance / mean), LEAST_CHANCE, 1)
    trials = mean / chance

    def chance_of_at_most(count: int) -> float:
        can_exceed = trials > count + 1e-9  # beyond rounding error
        exceeds = np.where(can_exceed, special.betainc(count + 1, trials - count, chance), 0.0)
        return float(1 - weights @ exceeds)

    low = bisect.bisect_left(range(most), (1 - level) / 2, key=chance_of_at_most)
    high = bisect.bisect_left(range(most), (1 + level) / 2, key=chance_of_at_most)
    return low, high
