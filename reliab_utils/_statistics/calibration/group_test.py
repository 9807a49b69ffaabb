"""The p-value for a comparison of groups, from resamples of each group under one distribution."""

from collections.abc import Collection

import numpy as np
from scipy import special

from reliab_utils._statistics.data.life_data import LifeData
from reliab_utils._statistics.models.life import Life

from .critical_values import seed_for
from .resampling import MOST_ROWS, PLANS, Plan
from .stacked_fits import Batch

PLENTY = 100  # failures in a group, beyond which more hardly change the distribution of a statistic
RESAMPLES = 2000
TAIL = 0.02  # smaller p-values come from a chi-square curve, stretched to meet the resamples here


@np.errstate(all="ignore")
def simulated_p_value(
    life: Life, pooled: LifeData, groups: Collection[LifeData], statistic: float, freedom: int, seed: int
) -> float:
    rng = np.random.default_rng(seed_for(pooled, seed))
    plans = [Plan(life, _thinned(data, rng), rng, pooled) for data in groups if data.last_seen.any()]
    rows = sum(min(data.failures, PLENTY) + 25 for data in groups)
    size = int(np.clip(MOST_ROWS // rows // PLANS * PLANS, PLANS, RESAMPLES))
    line, apart, together = plans[0].model.line(*life.params.values()), np.zeros(size), []
    for plan in plans:
        batch = plan.draw(line, size, rng)
        together += batch.rows
        if (own := batch.has_estimate).any():
            apart[own] += batch.of(own).peak.value
        if (thin := ~own & (batch.failures > 0)).any():
            apart[thin] += batch.of(thin).peak_at_slope(line[1]).value
    batch = Batch(plans[0].model, together, line, rough=True)
    simulated = 2 * (apart[batch.has_estimate] - batch.of(batch.has_estimate).peak.value)
    # Counts tie, and the resamples' statistics are right only to about 0.01.
    if (share := float(np.mean(simulated > statistic - 0.01))) >= TAIL:
        return share
    stretch = max(np.nanquantile(simulated, 1 - TAIL) / special.chdtri(freedom, TAIL), 1)
    return min(float(special.chdtrc(freedom, statistic / stretch)), TAIL)


def _thinned(data: LifeData, rng: np.random.Generator) -> LifeData:
    """A random share of the units, with no more failures than are plenty."""
    if data.failures <= PLENTY:
        return data
    count = rng.binomial(data.count, PLENTY / data.failures)
    return LifeData(data.lower[count > 0], data.upper[count > 0], count[count > 0], data.entry[count > 0])
