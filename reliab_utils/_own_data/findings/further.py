"""The further running, free of failures, after which the same analysis would find an undecided goal met.

Such a plan is worth having only if it might succeed, so the search stops where the chance of no failure gets slight.
"""

from __future__ import annotations

import bisect
import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from reliab_utils._statistics.data.life_data import LifeData
from reliab_utils._statistics.errors import attempt
from reliab_utils._statistics.fit import fit
from reliab_utils._statistics.models.life import Life

from .goals import Goal
from .readings import ByFit, ByShape, Reading

SLIGHT_CHANCE = 0.1
GOOD_DESIGN = 2  # with no failure to go by, the chance is that of a design which lasts so many times what is required
ROUND_FIGURES = [float(f"{digits}e{power}") for power in range(-12, 14) for digits in range(10, 100)]
CANDIDATES = (
    15  # for a calibrated bound, which is slow: the amounts tried, from the plan by plain bounds to the longest
)
SHORTEST_SHARE = 0.01  # of the longest; a plan shorter than this is all but sure to succeed anyway


class FurtherRunning(NamedTuple):
    units: int  # those in service, or new ones
    time: float | None  # for each of them; None if any plan that would do has only a slight chance
    is_of_new_units: bool
    chance: float  # of no failure


def read_again(reading: Reading, data: LifeData) -> Reading | None:
    """The same reading of other data. Of the fits, only a plain one is made again."""
    if isinstance(reading, ByShape):
        return replace(reading, data=data)
    if not isinstance(reading, ByFit) or not reading.fit.family.is_simple:
        return None
    again, _ = attempt(fit, data, reading.fit.model)
    return replace(reading, fit=again) if again else None


def further_running(goal: Goal, reading: Reading) -> FurtherRunning | None:
    """None for a reading, such as a fit to batches, for which such a plan can't be made."""
    if read_again(reading, reading.units.data) is None:
        return None
    search = PlanSearch(goal, reading, reading.units.data)
    return search.shortest() if search.lives else None


@dataclass(frozen=True, eq=False)
class PlanSearch:
    """An amount is the further running of each unit in service or, if there is none, a number of new units."""

    goal: Goal
    reading: Reading
    data: LifeData

    @cached_property
    def lives(self) -> list[Life]:
        """The lives by which the chance of success is reckoned. The worst of them counts."""
        if not isinstance(self.reading, ByShape):
            return [self.reading.life] if self.reading.life else []
        shapes = self.reading.shapes if self.reading.likeliest is None else (self.reading.likeliest,)
        if self.data.failures:
            return [life for shape in shapes if (life := self.reading.fit_at(shape))]
        etas = GOOD_DESIGN * self.goal.eta_needed(np.array(shapes))
        pairs = zip(shapes, etas.tolist(), strict=True)
        return [Life("weibull", beta=shape, eta=eta) for shape, eta in pairs if 0 < eta < math.inf]

    def chance(self, amount: float) -> float:
        data = self.data
        if data.in_service.any():
            start = data.lower[data.in_service]
            end = start + amount
            units = data.count[data.in_service]
        else:
            start = np.zeros(1)
            end = np.array([self.goal.age])
            units = np.array([math.ceil(amount)])
        with np.errstate(all="ignore"):
            expected = [units @ (life.cumulative_hazard(end) - life.cumulative_hazard(start)) for life in self.lives]
        return math.exp(-max(expected))

    def data_after(self, amount: float) -> LifeData:
        """How the running ended stays as open as it is now: a token hour more must not pass for a stop on time."""
        data = self.data
        if data.in_service.any():
            ages = np.where(data.in_service, data.lower + amount, data.lower)
            return LifeData(ages, data.upper, data.count, data.entry, stopped=data.stopped)
        return data + LifeData([self.goal.age], [np.inf], [math.ceil(amount)], stopped=data.stopped)

    def is_enough(self, reading: Reading, amount: float, to_settle: float | None = None) -> bool:
        after = read_again(reading, self.data_after(amount))
        return after is not None and after.bound(self.goal.what, "lower", to_settle) >= self.goal.least

    def sufficient(self, reading: Reading, amounts: list[float]) -> list[float]:
        """Those of these rising amounts that are enough."""
        if not amounts or not self.is_enough(reading, amounts[-1]):
            return []
        first = bisect.bisect_left(amounts, True, hi=len(amounts) - 1, key=lambda each: self.is_enough(reading, each))
        return amounts[first:]

    def shortest(self) -> FurtherRunning:
        too_long = bisect.bisect_left(ROUND_FIGURES, True, key=lambda each: not self.chance(each) >= SLIGHT_CHANCE)
        amounts = ROUND_FIGURES[:too_long]
        if self.reading.method == "calibrated":
            plain = replace(self.reading, brief=replace(self.reading.brief, method="lr"))
            amounts = self.sufficient(plain, amounts)
            amounts = [each for each in amounts if each >= SHORTEST_SHARE * amounts[-1]]
            step = max(1, math.ceil(len(amounts) / CANDIDATES))
            amounts = sorted(amounts[::-step])
        amounts = self.sufficient(self.reading, amounts)
        # The first may clear the goal by less than the simulation's error, and would then not be met.
        amount = next((each for each in amounts if self.is_enough(self.reading, each, self.goal.least)), None)

        running = int(self.data.count[self.data.in_service].sum())
        if amount is None:
            return FurtherRunning(running, None, not running, 0.0)
        if running:
            return FurtherRunning(running, amount, False, self.chance(amount))
        return FurtherRunning(math.ceil(amount), self.goal.age, True, self.chance(amount))
