"""The p-value for a comparison of groups, by the parametric bootstrap: every group is resampled from the pooled fit."""

from __future__ import annotations

from collections.abc import Collection, Sequence

import numpy as np
from scipy import special

from reliab_utils._statistics.data.life_data import LifeData
from reliab_utils._statistics.data.merging import random_share
from reliab_utils._statistics.models.life import Life
from reliab_utils._statistics.results import Floats

from .critical_values import seed_for
from .ending import evidently_stopped_at_failure
from .leaving import SCENARIOS
from .resampling import MOST_ROWS, Resampler, StoppedAtFailure, StoppedOnTime
from .stacked_fits import StackedFits

PLENTY = 100  # failures in a group, beyond which more hardly change the distribution of a statistic
RESAMPLES = 2000
MOST_GROUPS = 50  # that are resampled; they are spread evenly through the groups, which come in order of size
SURVIVOR_ROWS = 25  # about as many as a resample of one group has
TAIL = 0.02  # smaller p-values come from a chi-square curve, stretched to meet the resamples here
TIE = 0.01  # counts tie, and the resamples' statistics are right only to about this


@np.errstate(all="ignore")
def simulated_p_value(
    life: Life, pooled: LifeData, groups: Sequence[LifeData], statistic: float, freedom: int, seed: int
) -> float:
    """The chance of so large a likelihood-ratio statistic if every group's units have this life."""
    places = np.unique(((np.arange(MOST_GROUPS) + 0.5) * len(groups) / MOST_GROUPS).astype(int))
    chosen = [groups[place] for place in places]
    simulated = _simulated_statistics(life, pooled, chosen, np.random.default_rng(seed_for(pooled, seed)))
    # Each group after the first adds an independent term, so the mean and the variance grow in proportion.
    times = (len(groups) - 1) / (len(chosen) - 1)
    mean = np.nanmean(simulated)
    simulated = times * mean + np.sqrt(times) * (simulated - mean)
    share = float(np.mean(simulated > statistic - TIE))
    if share >= TAIL:
        return share
    stretch = max(np.nanquantile(simulated, 1 - TAIL) / special.chdtri(freedom, TAIL), 1)
    return min(float(special.chdtrc(freedom, statistic / stretch)), TAIL)


def _simulated_statistics(
    life: Life, pooled: LifeData, groups: Collection[LifeData], rng: np.random.Generator
) -> Floats:
    resamplers = [_resampler(life, _thinned(data, rng), pooled, rng) for data in groups if data.last_seen.any()]
    model = resamplers[0].model
    line = model.line(*life.params.values())
    size = _resamples_that_fit_in_memory(groups)

    apart = np.zeros(size)
    all_rows = []
    for resampler in resamplers:
        stack = resampler.draw(line, size, rng)
        apart += _best_log_likelihoods(stack, pooled_slope=line[1])
        all_rows += stack.rows
    together = StackedFits(model, all_rows, line, rough=True)
    usable = together.has_estimate
    return 2 * (apart[usable] - together.select(usable).peak.value)


def _resampler(life: Life, data: LifeData, pooled: LifeData, rng: np.random.Generator) -> Resampler:
    if evidently_stopped_at_failure(data) and not data.is_inspected.any():
        return StoppedAtFailure(life, data, rng)
    return StoppedOnTime(life, data, rng, like=pooled)


def _resamples_that_fit_in_memory(groups: Collection[LifeData]) -> int:
    rows_in_each = sum(min(data.failures, PLENTY) + SURVIVOR_ROWS for data in groups)
    in_each_scenario = max(MOST_ROWS // rows_in_each // SCENARIOS, 1)
    return min(in_each_scenario * SCENARIOS, RESAMPLES)


def _best_log_likelihoods(stack: StackedFits, pooled_slope: float) -> Floats:
    """As for a real group: one with no shape of its own takes the pooled one, and one with no failure scores zero."""
    values = np.zeros(stack.size)
    own_shape = stack.has_estimate
    pooled_shape = ~own_shape & (stack.failures > 0)
    if own_shape.any():
        values[own_shape] = stack.select(own_shape).peak.value
    if pooled_shape.any():
        values[pooled_shape] = stack.select(pooled_shape).peak_at_slope(pooled_slope).value
    return values


def _thinned(data: LifeData, rng: np.random.Generator) -> LifeData:
    """A random share of the units, with no more failures than are plenty."""
    if data.failures <= PLENTY:
        return data
    return random_share(data, PLENTY / data.failures, rng)
