"""What a simulation found: how often each side of an interval misses, and the estimates' bias and spread."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from reliab_utils._statistics.errors import NoEstimateError, check_choice
from reliab_utils._statistics.results import Floats, FrozenDict, Table, Tabular, frozen, html_table, number

from .trials import Outcomes, Trials

COLUMNS = ("truth", "covered", "lower too high", "upper too low", "bias", "spread")


class Performance(NamedTuple):
    """How a method did on one quantity, over the simulated samples that have an estimate.

    Attributes
    ----------
    truth : float
        The quantity's true value.
    coverage : float
        The share of samples whose interval contains it.
    lower_misses, upper_misses : float
        The share whose lower bound lies above it, and the share whose upper bound lies below it.
    bias : float
        The mean estimate less the truth.
    spread : float
        The standard deviation of the estimates.
    coverage_error, lower_misses_error, upper_misses_error, bias_error, spread_error : float
        The Monte Carlo standard error of each.
    """

    truth: float
    coverage: float
    coverage_error: float
    lower_misses: float
    lower_misses_error: float
    upper_misses: float
    upper_misses_error: float
    bias: float
    bias_error: float
    spread: float
    spread_error: float

    def _repr_html_(self) -> str:
        return html_table("Simulated. ± is one Monte Carlo standard error.", COLUMNS, [_cells(self)])


def _cells(found: Performance) -> tuple[object, ...]:
    covered = f"{found.coverage:.1%} ± {found.coverage_error:.1%}"
    too_high = f"{found.lower_misses:.1%} ± {found.lower_misses_error:.1%}"
    too_low = f"{found.upper_misses:.1%} ± {found.upper_misses_error:.1%}"
    bias = f"{number(found.bias)} ± {number(found.bias_error, 2)}"
    spread = f"{number(found.spread)} ± {number(found.spread_error, 2)}"
    return found.truth, covered, too_high, too_low, bias, spread


@dataclass(frozen=True, repr=False, eq=False)
class Simulation(Tabular):
    """What `simulate` found. `result["B10"]` is that quantity's `Performance`.

    Attributes
    ----------
    method, level : str, float
        The intervals that were judged. The method is "default" if none was named.
    samples : int
        How many were drawn.
    too_few_failures : int
        The samples set aside for having fewer than `min_failures`.
    no_estimate : int
        The other samples that were left out, because they have no estimate.
    mean_units, mean_failures : float
        The averages over all samples.
    performance : dict of Performance
        For each quantity, its rates of missing, its bias and its spread.
    estimates : dict of arrays
        For each quantity, every sample's estimate, or NaN. With two or three failures the estimates have such long
        tails that their bias and spread don't settle, so take the median of these.
    misses : dict of arrays
        For each quantity and sample: +1 if the lower bound is too high, −1 if the upper is too low, and else 0 or NaN.
    """

    method: str
    level: float
    samples: int
    too_few_failures: int
    no_estimate: int
    mean_units: float
    mean_failures: float
    performance: Mapping[str, Performance]
    estimates: Mapping[str, Floats]
    misses: Mapping[str, Floats]

    def __getitem__(self, quantity: str) -> Performance:
        check_choice("quantity", quantity, self.performance)
        return self.performance[quantity]

    def _table(self) -> Table:
        left_out = f"{self.no_estimate:,} with no estimate"
        if self.too_few_failures:
            left_out = f"{self.too_few_failures:,} with too few failures, {left_out}"
        caption = (
            f"{100 * self.level:g}% {self.method} intervals on {self.samples:,} simulated samples, averaging "
            f"{number(self.mean_units)} units and {number(self.mean_failures)} failures. Left out: {left_out}. "
            "± is one Monte Carlo standard error."
        )
        rows = [(name, *_cells(found)) for name, found in self.performance.items()]
        return caption, ("quantity", *COLUMNS), rows


def summary(trials: Trials, outcomes: Outcomes) -> Simulation:
    samples = outcomes.units.size
    used = ~np.isnan(outcomes.misses).any(axis=0)
    if used.sum() < 2:
        raise NoEstimateError(
            f"Only {used.sum()} of the {samples:,} samples had an estimate; they averaged "
            f"{outcomes.failures.mean():.3g} failures. Use more units, or censor later or inspect more often."
        )
    estimates = dict(zip(trials.truths, frozen(outcomes.estimates), strict=True))
    misses = dict(zip(trials.truths, frozen(outcomes.misses), strict=True))
    performance = {}
    for quantity in trials.quantities:
        name = quantity.name
        truth = float(quantity.span.unlink(trials.truths[name]))
        performance[name] = _performance(truth, estimates[name][used], misses[name][used])
    too_few = int((outcomes.failures < trials.min_failures).sum())
    no_estimate = samples - too_few - int(used.sum())
    mean_units = float(outcomes.units.mean())
    mean_failures = float(outcomes.failures.mean())
    return Simulation(
        method=trials.method or "default",
        level=trials.level,
        samples=samples,
        too_few_failures=too_few,
        no_estimate=no_estimate,
        mean_units=mean_units,
        mean_failures=mean_failures,
        performance=FrozenDict(performance),
        estimates=FrozenDict(estimates),
        misses=FrozenDict(misses),
    )


@np.errstate(all="ignore")
def _performance(truth: float, estimates: Floats, misses: Floats) -> Performance:
    n = estimates.size

    def share_and_error(outcome: int) -> tuple[float, float]:
        share = float(np.mean(misses == outcome))
        return share, math.sqrt(share * (1 - share) / n)

    mean = float(estimates.mean())
    spread = float(estimates.std(ddof=1))
    # The spread's error is taken from the fourth moment, since estimates from few failures are far from normal.
    squares = (estimates - mean) ** 2
    spread_error = float(squares.std() / (2 * spread * math.sqrt(n))) if spread else 0.0
    coverage, coverage_error = share_and_error(0)
    lower_misses, lower_misses_error = share_and_error(1)
    upper_misses, upper_misses_error = share_and_error(-1)
    return Performance(
        truth=truth,
        coverage=coverage,
        coverage_error=coverage_error,
        lower_misses=lower_misses,
        lower_misses_error=lower_misses_error,
        upper_misses=upper_misses,
        upper_misses_error=upper_misses_error,
        bias=mean - truth,
        bias_error=spread / math.sqrt(n),
        spread=spread,
        spread_error=spread_error,
    )
