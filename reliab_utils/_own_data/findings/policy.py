"""The best age to replace a user's units, and how far it moves over the bounds on the shape and the open readings."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from enum import Enum, auto

from reliab_utils._statistics.batches.frailty import FrailtyFit, fit_frailty
from reliab_utils._statistics.causes.cause_fits import Causes
from reliab_utils._statistics.errors import attempt
from reliab_utils._statistics.fit import fit
from reliab_utils._statistics.models.life import Life
from reliab_utils._statistics.prediction.replacement import Replacement, best_replacement

from .brief import Costs
from .open_readings import OpenReadings
from .readings import ByFit, ByShape, Reading

LEAST_SAVING = 0.01  # a smaller share isn't worth the trouble of a policy
ESTIMATE = "the estimate"
ENDS = ("the lower bound", "the upper bound")


class Advice(Enum):
    FAILURE_COSTS_NO_MORE = auto()
    SAVES_TOO_LITTLE = auto()
    BEYOND_THE_DATA = auto()
    REPLACE = auto()


@dataclass(frozen=True)
class Policy:
    of: OpenReadings
    policies: Mapping[str, Replacement]  # by the leading reading, at the estimate of the shape and at its bounds
    others: list[Replacement]  # by the other readings

    @property
    def best(self) -> Replacement:
        return self.policies[ESTIMATE]

    @property
    def advice(self) -> Advice:
        if self.best.unplanned <= self.best.planned:
            return Advice.FAILURE_COSTS_NO_MORE
        if self.best.saving < LEAST_SAVING:
            return Advice.SAVES_TOO_LITTLE
        return Advice.BEYOND_THE_DATA if self.best.age > self.of.units.data.last_seen.max() else Advice.REPLACE

    @property
    def age(self) -> float | None:
        """The age that is advised, if one is."""
        return self.best.age if self.advice is Advice.REPLACE else None

    @property
    def age_range(self) -> tuple[float, float]:
        ages = [each.age for each in (*self.policies.values(), *self.others)]
        return min(ages), max(ages)

    @property
    def might_pay(self) -> bool:
        return any(each.saving >= LEAST_SAVING for each in (*self.policies.values(), *self.others))

    @property
    def overdue(self) -> int:
        """The units in service that are past the best age."""
        data = self.of.units.data
        return int(data.count[data.in_service & (data.lower > self.best.age)].sum())


def policy_of(of: OpenReadings, costs: Costs) -> Policy | None:
    """None if the units give no estimate of a life that can be costed."""

    def cheapest(life: Life | None) -> Replacement | None:
        return attempt(best_replacement, life, planned=costs.planned, unplanned=costs.unplanned)[0] if life else None

    policies = {name: policy for name, life in _lives(of.lead).items() if (policy := cheapest(life))}
    others = [policy for each in of.leaves() if each is not of.lead and (policy := cheapest(each.life))]
    return Policy(of, policies, others) if ESTIMATE in policies else None


def _lives(reading: Reading) -> dict[str, Life | None]:
    """The life at the estimate of the shape and at its bounds, with the rest fitted again for each."""
    if isinstance(reading, ByShape) and reading.is_range:
        least, greatest = reading.shapes
        middle = reading.likeliest or math.sqrt(least * greatest)
        return dict(zip((ESTIMATE, *ENDS), map(reading.fit_at, (middle, least, greatest)), strict=True))
    lives: dict[str, Life | None] = {ESTIMATE: reading.life}
    if isinstance(reading, ByFit):
        lives |= _at_bounds_on_shape(reading)
    return lives


def _at_bounds_on_shape(reading: ByFit) -> dict[str, Life | None]:
    life = reading.fit
    if isinstance(life, Causes):  # replacing by age can prevent only the cause that wears out most sharply
        cause = max(life.fits, key=lambda name: life.fits[name].params["beta"])
        shapes = ByFit(reading.units, reading.brief, reading.why, life.fits[cause]).interval("beta")
        held = [attempt(life.with_shape, cause, shape)[0] for shape in shapes]
        return dict(zip(ENDS, held, strict=True))
    if "beta" not in life.params or life.fixed:
        return {}
    lives: dict[str, Life | None] = {}
    for end, shape in zip(ENDS, reading.interval("beta"), strict=True):
        if isinstance(life, FrailtyFit):
            lives[end] = attempt(fit_frailty, life.batches, {"beta": shape})[0]
        else:
            lives[end] = attempt(fit, life.data, life.model, {"beta": shape})[0]
    return lives
