"""The best age to replace a user's units, and how far it moves over the bounds on the shape."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from enum import Enum, auto

from reliab_utils._statistics.errors import attempt
from reliab_utils._statistics.models.life import Life
from reliab_utils._statistics.prediction.replacement import Replacement, best_replacement

from .basis import Basis, CausesBasis, FitBasis, ShapeBasis, fit_with_shape
from .brief import Costs
from .by_group import Grounds
from .figures import outside_data
from .provisos import BelowData, Proviso, UnprovenWearOut

LEAST_SAVING = 0.01  # a smaller share isn't worth the trouble of a policy
LOOSE = 2  # the factor by which the best age may move over the shape's bounds, and still be plain advice
ESTIMATE = "the estimate"
ENDS = ("the lower bound", "the upper bound")


class Advice(Enum):
    FAILURE_COSTS_NO_MORE = auto()
    SAVES_TOO_LITTLE = auto()
    BEYOND_THE_DATA = auto()
    REPLACE = auto()


@dataclass(frozen=True)
class Policy:
    basis: Basis
    policies: Mapping[str, Replacement]  # at the estimate of the shape, and at its bounds
    shapes: Mapping[str, float]  # for each of those
    cause: str | None  # the one whose shape that is, if the causes have their own
    advice: Advice
    provisos: tuple[Proviso, ...]
    overdue: int  # units in service that are past the best age

    @property
    def best(self) -> Replacement:
        return self.policies[ESTIMATE]

    @property
    def age(self) -> float | None:
        """The age that is advised, if one is."""
        return self.best.age if self.advice is Advice.REPLACE else None

    @property
    def age_range(self) -> tuple[float, float]:
        ages = [each.age for each in self.policies.values()]
        return min(ages), max(ages)

    @property
    def is_loose(self) -> bool:
        earliest, latest = self.age_range
        return latest > LOOSE * earliest

    @property
    def might_pay(self) -> bool:
        """Whether it pays at any of the shapes."""
        return any(each.saving >= LEAST_SAVING for each in self.policies.values())


def policy_of(grounds: Grounds, costs: Costs) -> Policy | None:
    """None if the units give no estimate of a life that can be costed."""
    if not grounds.bases:
        return None
    basis = grounds.bases[0]
    cause = _steepest_cause(basis)
    lives = _lives(grounds, cause)
    policies = {}
    for name, life in lives.items():
        policy = attempt(best_replacement, life, planned=costs.planned, unplanned=costs.unplanned)[0]
        if policy:
            policies[name] = policy
    if ESTIMATE not in policies:
        return None
    parameter = "beta" if cause is None else f"beta_{cause}"
    shapes = {name: lives[name].params[parameter] for name in policies if parameter in lives[name].params}

    best = policies[ESTIMATE]
    data = basis.data
    if costs.unplanned <= costs.planned:
        return Policy(basis, policies, shapes, cause, Advice.FAILURE_COSTS_NO_MORE, (), 0)
    own = basis.provisos_at(None) if isinstance(basis, ShapeBasis) else basis.provisos("B10")
    provisos = [*own, *grounds.provisos]
    if best.saving < LEAST_SAVING:
        advice = Advice.SAVES_TOO_LITTLE
    elif best.age > data.last_seen.max():
        advice = Advice.BEYOND_THE_DATA
    else:
        advice = Advice.REPLACE
        if not isinstance(basis, ShapeBasis) and shapes and (len(shapes) < 3 or min(shapes.values()) <= 1):
            provisos.append(UnprovenWearOut())
        if outside_data(data, "", best.age):
            provisos.append(BelowData())
    overdue = int(data.count[grounds.subset.in_service & (data.lower > best.age)].sum())
    return Policy(basis, policies, shapes, cause, advice, tuple(provisos), overdue)


def _steepest_cause(basis: Basis) -> str | None:
    """The cause that wears out most sharply, which is the one that replacing by age can prevent."""
    if not isinstance(basis, CausesBasis) or not basis.causes.fits:
        return None
    fits = basis.causes.fits
    return max(fits, key=lambda cause: fits[cause].params["beta"])


def _lives(grounds: Grounds, cause: str | None) -> dict[str, Life]:
    """The life at the estimate of the shape and at its bounds, with the scale fitted again for each."""
    basis = grounds.bases[0]
    lives: dict[str, Life | None] = {ESTIMATE: basis.life}
    if isinstance(basis, ShapeBasis) and basis.is_range:
        lives[ESTIMATE] = basis.fit_at(math.sqrt(basis.shapes[0] * basis.shapes[1]))
        for end, shape in zip(ENDS, basis.shapes, strict=True):
            lives[end] = basis.fit_at(shape)
    elif isinstance(basis, FitBasis) and basis.brief.model == "weibull":
        for end, shape in _bounds_on_shape(basis).items():
            lives[end] = fit_with_shape(basis.data, grounds.subset.batches, shape)
    elif isinstance(basis, CausesBasis) and cause is not None:
        own = basis.causes.fits[cause]
        for end, shape in _bounds_on_shape(FitBasis(own, basis.brief)).items():
            lives[end] = attempt(basis.causes.with_shape, cause, shape)[0]
    return {name: life for name, life in lives.items() if life}


def _bounds_on_shape(basis: FitBasis) -> dict[str, float]:
    interval = attempt(basis.interval, "beta")[0] or ()
    return {end: shape for end, shape in zip(ENDS, interval, strict=False) if 0 < shape < math.inf}
