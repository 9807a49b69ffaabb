"""What the bare counts of failures show: whether they contradict a model, and the bounds that hold without one."""

from __future__ import annotations

import bisect
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import special

from reliab_utils._statistics.data.life_data import LifeData
from reliab_utils._statistics.models.families import WEIBULL
from reliab_utils._statistics.models.life import Life
from reliab_utils._statistics.models.quantities import quantity_named
from reliab_utils._statistics.prediction.fleet import with_pooled_survivors

from .readings import Reading, no_bound

# A model is contradicted if, even at this multiple of its failure rate, so many failures would be this unlikely. The
# multiple spares the slight misfits that every large file has. The chance is small because many ages are tried.
TOLERATED_EXCESS = 1.5
TOO_UNLIKELY = 0.001
MOST_AGES = 16  # tried from each end, spaced evenly in the logarithm of the failures' rank
MOST_ROWS = 2000  # beyond this, the rows of close ages share one hazard


class Excess(NamedTuple):
    """More failures than a model allows, before an age or after it."""

    failures: int
    age: float
    is_late: bool


@np.errstate(all="ignore")
def excess_of_failures(life: Life, data: LifeData) -> Excess | None:
    """A late excess if there is one, since that also upsets a forecast.

    A unit found failed at an inspection is taken to have been at risk until then, which errs towards finding none.
    """
    data = with_pooled_survivors(data)
    failed = ~data.is_running
    if not failed.any():
        return None
    ages = np.union1d(data.entry, data.last_seen)
    ages = ages[np.unique(np.linspace(0, ages.size - 1, MOST_ROWS).astype(int))]
    hazards = life.cumulative_hazard(ages)
    at_entry = np.interp(data.entry, ages, hazards)
    at_end = np.interp(data.last_seen, ages, hazards)
    ranks = np.unique(np.geomspace(1, failed.sum(), MOST_AGES).astype(int)) - 1

    def is_too_many(rows: np.ndarray, low: float, high: float) -> bool:
        expected = data.count @ (np.clip(at_end, low, high) - np.clip(at_entry, low, high))
        return bool(special.gammainc(data.count[rows].sum(), TOLERATED_EXCESS * expected) < TOO_UNLIKELY)

    # A stretch that began just at a failure would look crowded, so that failure isn't counted.
    for age in np.unique(np.sort(data.last_alive[failed])[::-1][ranks]):
        later = failed & (data.last_alive >= age) & (data.upper > age)
        if later.any() and is_too_many(later, np.interp(age, ages, hazards), np.inf):
            return Excess(int(data.count[later].sum()), float(age), is_late=True)
    for age in np.unique(np.sort(data.upper[failed])[ranks])[::-1]:
        earlier = data.upper <= age
        if is_too_many(earlier, 0, life.cumulative_hazard(age)):
            return Excess(int(data.count[earlier].sum()), float(age), is_late=False)
    return None


@dataclass(frozen=True, eq=False)
class ByCount(Reading):
    """Clopper and Pearson's bounds on the share that fails, which need no model and say nothing beyond the data."""

    excess: Excess

    @property
    def method(self) -> str:
        return "count"

    def bound(self, what: str, side: str, goal: float | None = None) -> float:
        quantity = quantity_named(WEIBULL, what)
        share = self._most_failing if side == "lower" else self._fewest_failing
        if quantity.mission:
            length, start = quantity.mission
            return 1 - share(start, start + length)
        if quantity.fraction is None:
            return no_bound(what, side)
        data = self.units.data
        ages = np.unique([0, *data.last_alive, *data.upper, np.inf]).tolist()
        beyond = bisect.bisect_right(ages, quantity.fraction, 1, len(ages) - 1, key=lambda age: share(0, age))
        return ages[beyond - 1] if side == "lower" else ages[beyond]

    def _most_failing(self, start: float, end: float) -> float:
        """Every unit that may have failed between the two ages counts, beside only those that were seen to last."""
        data = self.units.data
        failed = data.count[~data.is_running & (data.last_alive < end) & (data.upper > start)].sum()
        lasted = data.count[(data.entry <= start) & (data.last_alive >= end)].sum()
        return float(special.betaincinv(failed + 1, lasted, self.brief.level)) if lasted else 1.0

    def _fewest_failing(self, start: float, end: float) -> float:
        data = self.units.data
        failed = data.count[(data.last_alive >= start) & (data.upper <= end)].sum()
        others = data.count[data.last_seen >= start].sum() - failed
        return float(special.betaincinv(failed, others + 1, 1 - self.brief.level)) if failed else 0.0
