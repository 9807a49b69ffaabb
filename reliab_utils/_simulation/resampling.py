"""Resamples of right-censored data from a Weibull distribution, and the likelihood-ratio statistic of each.

All times here are logarithms. Callers silence NumPy's warnings.
"""

from collections.abc import Callable

import numpy as np

from .._data import LifeData
from .._errors import NoEstimateError
from .._results import Floats
from .samples import Whole

MOST_AGES = 32


def stopped_at_failure(data: LifeData) -> bool:
    """Whether no unit left before the last failure or outlasted it, as when a test is run until so many fail."""
    ages = data.lower[data._running & (data.lower > 0)]
    return bool((ages == data.lower[data._exact].max()).all())


def censoring_plans(data: LifeData, beta: float, plans: int, rng: np.random.Generator) -> tuple[Floats, Floats]:
    """The ages at which units leave the test, and for each plan a row of how many are due to leave at each.

    A survivor keeps its age. A failed unit's is unknown, so it is drawn, beyond its failure, from the Kaplan-Meier
    estimate with the roles of failure and survival reversed.
    """
    running = data._running & (data.lower > 0)
    if stopped_at_failure(data):
        return np.array([np.inf]), np.full((plans, 1), float(data.count[data.lower > 0].sum()))
    failures = np.sort(data.lower[data._exact].repeat(data.count[data._exact]))
    # What the estimate leaves over goes to the greatest age seen: nothing shows that the test would have gone on.
    ages, which = np.unique(np.append(data.lower[running], data.lower.max()), return_inverse=True)
    leaving = np.bincount(which, np.append(data.count[running], 0))
    at_risk = leaving[::-1].cumsum()[::-1] + (failures.size - np.searchsorted(failures, ages, "right"))
    hazard = np.concatenate([[0], -np.log1p(-leaving[:-1] / at_risk[:-1]), [np.inf]]).cumsum()
    reached = hazard[np.searchsorted(ages, failures)] + rng.standard_exponential((plans, failures.size))
    drawn = np.searchsorted(hazard, reached, "right") - 1
    group, pooled = _pooled(np.log(ages), np.maximum(leaving, 1), beta)
    cells = group[drawn] + pooled.size * np.arange(plans)[:, None]
    added = np.bincount(cells.ravel(), minlength=plans * pooled.size).reshape(plans, -1)
    return pooled, added.astype(float) + np.bincount(group, leaving)


def _pooled(ages: Floats, units: Floats, beta: float) -> tuple[Whole, Floats]:
    """A group for each age, and for each group the one age that gives its units the same cumulative hazard."""
    if ages.size <= MOST_AGES:
        return np.arange(ages.size), ages
    exposure = units * np.exp(beta * (ages - ages[-1]))
    share = (units / units.sum() + exposure / exposure.sum()) / 2
    _, group = np.unique(np.floor(MOST_AGES * (share.cumsum() - share / 2)), return_inverse=True)
    oldest = ages[np.append(group[1:] > group[:-1], True)]
    mean = np.bincount(group, units * np.exp(beta * (ages - oldest[group]))) / np.bincount(group, units)
    return group, oldest + np.log(mean) / beta


class Resamples:
    """One resample for each plan, less those with under two failures. Given `stop`, each ends at that failure.

    Each is a column of `y`, log ages measured from its own greatest, which is `top`, with the `units` at each.
    The failures come first, padded with empty rows, and then the survivors.
    """

    def __init__(
        self, ages: Floats, plans: Floats, beta: float, log_eta: float, rng: np.random.Generator, stop: int = 0
    ) -> None:
        self.beta, running = beta, plans - stop
        if stop:
            gaps = rng.standard_exponential((len(plans), stop)) / (plans - np.arange(stop))
            plan, hazard = np.arange(len(plans)).repeat(stop), gaps.cumsum(1).ravel()
        else:
            plan, hazard = _fail(running, np.exp(beta * (ages - log_eta)), rng)
        failures = np.bincount(plan, minlength=len(plans))
        kept, most = np.flatnonzero(failures >= 2), failures.max()
        order = np.argsort(plan.astype(np.int16), kind="stable")
        failed = np.arange(most) < failures[:, None]
        lives = np.full(failed.shape, -np.inf)
        lives[failed] = log_eta + np.log(hazard[order]) / beta
        lives, failed, running = lives[kept].T, failed[kept].T, running[kept].T
        oldest = np.where(running.any(0), ages[-1 - (running[::-1] > 0).argmax(0)], -np.inf)
        self.top = np.maximum(lives.max(0, initial=-np.inf), -np.inf if stop else oldest)
        lives = np.where(failed, lives - self.top, 0)
        self.failures, self.logs = failures[kept], lives.sum(0)
        # Single precision makes the exponentials several times faster, and its error is far below the simulation's.
        self.units, self.y = np.empty((2, most + ages.size, kept.size), np.float32)
        self.units[:most], self.units[most:] = failed, running
        self.y[:most], self.y[most:] = lives, np.minimum(ages[:, None] - self.top, 0)

    def signed_roots(self, through: tuple[float, float] | None) -> Floats:
        """The signed root of the likelihood-ratio statistic for what is true of every resample.

        That is its beta, or, if `through` is given, that log H is `through[1]` at the log age `through[0]`.
        The root is positive where the estimate of beta, or of the life, falls short of the truth.
        """
        r, logs, start = self.failures, self.logs, np.full(self.top.size, self.beta)
        everything = np.arange(r.size)
        at_start = self._moments(start, everything)

        def free(b: Floats, i: Whole, log_sum: Floats, mean: Floats, variance: Floats) -> tuple[Floats, ...]:
            value = r[i] * (np.log(b * r[i]) - log_sum - 1) + b * logs[i]
            return value, r[i] / b + logs[i] - r[i] * mean, r[i] * (1 / b**2 + variance)

        beta, best = self._climb(free, start, at_start)
        if through is None:
            return np.sign(self.beta - beta) * np.sqrt(
                np.maximum(2 * (best - free(start, everything, *at_start)[0]), 0)
            )
        y, z = through[0] - self.top, through[1]

        def held(b: Floats, i: Whole, log_sum: Floats, mean: Floats, variance: Floats) -> tuple[Floats, ...]:
            hazard, gap, moved = np.exp(z - b * y[i] + log_sum), mean - y[i], logs[i] - r[i] * y[i]
            value = r[i] * (np.log(b) + z) + b * moved - hazard
            return value, r[i] / b + moved - hazard * gap, r[i] / b**2 + hazard * (variance + gap**2)

        estimated_z = np.log(r) + beta * y - self._moments(beta, everything)[0]
        return np.sign(estimated_z - z) * np.sqrt(np.maximum(2 * (best - self._climb(held, start, at_start)[1]), 0))

    def _moments(self, beta: Floats, which: Whole) -> tuple[Floats, ...]:
        """The logarithm of the sum of age ** beta, and the mean and variance of y under those weights."""
        whole = which.size == self.top.size
        y, units = (self.y, self.units) if whole else (self.y.take(which, 1), self.units.take(which, 1))
        weights = beta.astype(np.float32) * y
        np.exp(weights, out=weights)
        sums = np.empty((3, which.size))
        for power, factor in enumerate((units, y, y)):
            weights *= factor
            sums[power] = weights.sum(0)
        mean, square = sums[1:] / sums[0]
        return np.log(sums[0]), mean, square - mean**2

    def _climb(
        self, curve: Callable[..., tuple[Floats, ...]], b: Floats, moments: tuple[Floats, ...]
    ) -> tuple[Floats, Floats]:
        """Where a concave function of beta peaks for each resample, and its height: Newton's method in a bracket."""
        rows, low, high = np.arange(b.size), np.zeros(b.size), np.full(b.size, np.inf)
        peaks, heights = np.empty((2, b.size))
        for attempt in range(200):
            value, slope, curvature = curve(b, rows, *moments)
            low, high = np.where(slope > 0, b, low), np.where(slope > 0, high, b)
            step = slope / curvature
            # The rest of the way is taken from the parabola, which leaves an error far below the simulation's own.
            peaks[rows], heights[rows] = b + step, value + slope * step / 2
            going = ~(slope * step < 1e-3)
            if not going.any():
                return peaks, heights
            # A step in log beta keeps beta positive. On the steep side of an exponential, halving is quicker.
            trial = b * np.exp(np.clip(step / b, -1.5, 1.5))
            crawling = (attempt > 8) & (attempt % 2 == 1) & (high < np.inf)
            b = np.where((trial > low) & (trial < high) & ~crawling, trial, (low + high) / 2)
            rows, b, low, high = rows[going], b[going], low[going], high[going]
            moments = self._moments(b, rows)
        raise NoEstimateError("The resamples of these data can't all be fitted. Use method='lr'.")


def _fail(running: Floats, limit: Floats, rng: np.random.Generator) -> tuple[Whole, Floats]:
    """Take the units that fail out of `running`, and give each one's row and its cumulative hazard at failure.

    A unit in column j fails if that hazard is below `limit[j]`. The first of m units to fail does so after an
    exponential hazard divided by m, so a cell costs a draw for each failure, however many survive.
    """
    first = rng.standard_exponential(running.shape)
    cells = np.flatnonzero(first < running * limit)
    left = running.reshape(-1)
    hazard = first.ravel()[cells] / left[cells]
    found = [(cells, hazard)]
    while cells.size:
        left[cells] -= 1
        hazard = hazard + rng.standard_exponential(cells.size) / left[cells]
        failing = hazard < limit[cells % limit.size]
        cells, hazard = cells[failing], hazard[failing]
        found.append((cells, hazard))
    cells, hazard = map(np.concatenate, zip(*found, strict=True))
    return cells // limit.size, hazard
