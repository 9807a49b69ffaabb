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

from reliab_utils._statistics.data.life_data import LifeData, Mask
from reliab_utils._statistics.errors import attempt
from reliab_utils._statistics.fit import fit
from reliab_utils._statistics.models.catalogue import SIMPLE
from reliab_utils._statistics.models.life import Life

from .basis import Basis, FitBasis, ShapeBasis
from .goals import Goal

SLIGHT_CHANCE = 0.1
GOOD_DESIGN = 2  # with no failure to go by, the chance is that of a design which lasts so many times what is required
ROUND_FIGURES = [float(f"{digits}e{power}") for power in range(-12, 14) for digits in range(10, 100)]
# A calibrated bound is slow, so only this many amounts are tried, between the plan by plain bounds and the longest.
CALIBRATED_CANDIDATES = 15
SHORTEST_SHARE = 0.01  # of the longest; a plan shorter than this is all but sure to succeed anyway


class FurtherRunning(NamedTuple):
    units: int  # those in service, or new ones
    time: float | None  # for each of them; None if any plan that would do has only a slight chance
    is_of_new_units: bool
    chance: float  # of no failure
    is_by_fit: bool  # or else the chance is that of a good design


def further_running(goal: Goal, basis: Basis, in_service: Mask) -> FurtherRunning | None:
    """None where the basis is one, such as a fit to batches, for which such a plan can't be made."""
    is_simple_fit = isinstance(basis, FitBasis) and basis.fit.model in SIMPLE and not basis.ignores_batches
    is_weibayes = isinstance(basis, ShapeBasis) and not basis.batches
    if not (is_simple_fit or is_weibayes):
        return None
    search = PlanSearch(goal, basis, in_service)
    return search.shortest() if search.lives else None


@dataclass(frozen=True, eq=False)
class PlanSearch:
    """An amount is the further running of each unit in service or, if there is none, a number of new units."""

    goal: Goal
    basis: Basis
    in_service: Mask

    @cached_property
    def lives(self) -> list[Life]:
        """The lives by which the chance of success is reckoned. The worst of them counts."""
        if not isinstance(self.basis, ShapeBasis):
            return [self.basis.life] if self.basis.life else []
        if self.basis.data.failures:
            return [life for shape in self.basis.shapes if (life := self.basis.fit_at(shape))]
        etas = GOOD_DESIGN * self.goal.eta_needed(np.array(self.basis.shapes))
        pairs = zip(self.basis.shapes, etas.tolist(), strict=True)
        return [Life("weibull", beta=shape, eta=eta) for shape, eta in pairs if 0 < eta < math.inf]

    def chance(self, amount: float) -> float:
        data = self.basis.data
        if self.in_service.any():
            start = data.lower[self.in_service]
            end = start + amount
            units = data.count[self.in_service]
        else:
            start = np.zeros(1)
            end = np.array([self.goal.age])
            units = np.array([math.ceil(amount)])
        with np.errstate(all="ignore"):
            expected = [units @ (life.cumulative_hazard(end) - life.cumulative_hazard(start)) for life in self.lives]
        return math.exp(-max(expected))

    def data_after(self, amount: float) -> LifeData:
        data = self.basis.data
        if not self.in_service.any():
            return data + LifeData([self.goal.age], [np.inf], [math.ceil(amount)])
        ages = np.where(self.in_service, data.lower + amount, data.lower)
        return LifeData(ages, data.upper, data.count, data.entry, stopped="on-time")

    def is_enough(self, amount: float, method: str) -> bool:
        data = self.data_after(amount)
        after: Basis
        if isinstance(self.basis, ShapeBasis):
            after = replace(self.basis, data=data)
        elif refit := attempt(fit, data, self.basis.brief.model)[0]:
            after = FitBasis(refit, self.basis.brief, method)
        else:
            return False
        return after.bound(self.goal.what, "lower") >= self.goal.least

    def sufficient(self, amounts: list[float], method: str) -> list[float]:
        """Those of these rising amounts that are enough."""
        if not amounts or not self.is_enough(amounts[-1], method):
            return []
        first = bisect.bisect_left(amounts, True, hi=len(amounts) - 1, key=lambda each: self.is_enough(each, method))
        return amounts[first:]

    def shortest(self) -> FurtherRunning:
        too_long = bisect.bisect_left(ROUND_FIGURES, True, key=lambda each: not self.chance(each) >= SLIGHT_CHANCE)
        amounts = ROUND_FIGURES[:too_long]
        if self.basis.method == "calibrated":
            amounts = self.sufficient(amounts, "lr")
            amounts = [each for each in amounts if each >= SHORTEST_SHARE * amounts[-1]]
            step = max(1, math.ceil(len(amounts) / CALIBRATED_CANDIDATES))
            amounts = sorted(amounts[::-step])
        amounts = self.sufficient(amounts, self.basis.method)

        is_by_fit = self.basis.data.failures > 0
        running = int(self.basis.data.count[self.in_service].sum())
        if not amounts:
            return FurtherRunning(running, None, not running, 0.0, is_by_fit)
        if running:
            return FurtherRunning(running, amounts[0], False, self.chance(amounts[0]), is_by_fit)
        return FurtherRunning(math.ceil(amounts[0]), self.goal.age, True, self.chance(amounts[0]), is_by_fit)
