"""What a finding can rest on, and what a reader should beware of. Each kind is worded in one place."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class Proviso:
    """Something that must be so, for a finding to hold."""


@dataclass(frozen=True)
class AssumedShape(Proviso):
    shapes: tuple[float, float]
    worst: float | None = None  # in a range, the shape that decided the finding


@dataclass(frozen=True)
class LentShape(Proviso):
    """A group with no estimate of its own takes the other groups' shape, or the range of their shapes."""

    shapes: tuple[float, float]


@dataclass(frozen=True)
class DisputedShape(Proviso):
    """The data's own bounds on the shape exclude all that was assumed."""


@dataclass(frozen=True)
class DoubtedModel(Proviso):
    model: str


@dataclass(frozen=True)
class BeyondData(Proviso):
    oldest: float


@dataclass(frozen=True)
class BelowData(Proviso):
    """The age at stake is far below the first failure, or before any unit was watched."""


@dataclass(frozen=True)
class IndependentCauses(Proviso):
    pass


@dataclass(frozen=True)
class IndependentUnits(Proviso):
    """Batches were named, but this finding couldn't allow for them."""


@dataclass(frozen=True)
class AtWeibayesBound(Proviso):
    """With no failure there is no estimate, so the forecast takes the life at its lower bound."""


@dataclass(frozen=True)
class LikeTheRest(Proviso):
    """A group's own running says nothing, so its forecast takes the fit of all the units."""


@dataclass(frozen=True)
class ExactParameters(Proviso):
    """A prediction interval couldn't allow for the uncertainty of the fit."""


@dataclass(frozen=True)
class UnprovenWearOut(Proviso):
    pass


@dataclass(frozen=True)
class Caution:
    """Something that a reader should know about a figure."""


@dataclass(frozen=True)
class Uncalibrated(Caution):
    has_many_failures: bool  # so that little is left to correct


@dataclass(frozen=True)
class CautiousEnding(Caution):
    """The rows can't show whether the test stopped at a failure, so the bounds are the wider of the two readings."""


@dataclass(frozen=True)
class TakenAsOnTime(Caution):
    """The rows look as if the records ended on a set date, but a fleet is often analysed because a unit just failed."""


@dataclass(frozen=True)
class HangsOnLentShape(Caution):
    """A goal is met at the lent shape, but not at every shape within its bounds."""

    shapes: tuple[float, float]
    bound: float


@dataclass(frozen=True)
class Extrapolated(Caution):
    """Any of the next three, in a table of several groups or causes."""

    what: str


@dataclass(frozen=True)
class FarBeyond(Caution):
    what: str
    age: float
    oldest: float


@dataclass(frozen=True)
class FarBelow(Caution):
    what: str
    age: float
    first_failure: float


@dataclass(frozen=True)
class BeforeEntry(Caution):
    what: str
    age: float


@dataclass(frozen=True)
class Remark(Caution):
    """A fit's own note, or the reason for which a method refused, as the statistics gave it."""

    text: str
    what: str | None = None  # the figure that it is about, if it is about only one
