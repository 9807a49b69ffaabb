"""Requirements as users state them, such as B10=8000, each meaning "at least"."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np

from reliab_utils._statistics.errors import DataError, check_between
from reliab_utils._statistics.handbook.weibayes import value_of
from reliab_utils._statistics.models.families import WEIBULL
from reliab_utils._statistics.models.quantities import NUMBER, quantity_named
from reliab_utils._statistics.results import Floats

Goals = str | Iterable[str] | Mapping[str, float]
GOAL = re.compile(rf"(?P<what>(?:B[\d.]|R\(|mean|eta)[^<>=]*)(?:>?=|≥)(?P<least>{NUMBER})(?P<percent>%?)")
ETA_AS_B_LIFE = f"B{-100 * math.expm1(-1):.12g}"  # the age by which 63.2% have failed


class Goal(NamedTuple):
    what: str
    least: float

    @property
    def age(self) -> float:
        """The age that the goal speaks of."""
        return age_at_stake(self.what, self.least)

    @property
    def quantity(self) -> str:
        """A goal for eta means the age by which 63.2% fail, whatever the model."""
        return ETA_AS_B_LIFE if self.what == "eta" else self.what

    def as_b_life(self) -> Goal:
        """B10=500 for R(500)=0.9, which is the same requirement. A mean or a used unit's mission stays as it is."""
        time = quantity_named(WEIBULL, self.what).time
        if not time or 1 - self.least == 1:
            return Goal(self.quantity, self.least)
        return Goal(f"B{100 * (1 - self.least):.12g}", time)

    @np.errstate(all="ignore")
    def eta_needed(self, shapes: Floats) -> Floats:
        """At each shape, the eta of the Weibull that only just meets the goal."""
        mission = quantity_named(WEIBULL, self.what).mission
        if mission is None:
            return self.least / value_of(self.what, WEIBULL, shapes, np.ones_like(shapes))
        length, start = mission
        share_of_hazard = 1 - (start / (start + length)) ** shapes  # the part that falls within the mission
        return (start + length) * (share_of_hazard / -math.log(self.least)) ** (1 / shapes)


def quantity_name(typed: str) -> str:
    """What was typed as b10 or R( 500 ), in the form B10 or R(500)."""
    compact = "".join(str(typed).lower().split())
    if re.match(r"[br][\d.(]", compact):
        return compact.capitalize()
    return compact


def is_reliability(what: str) -> bool:
    return what.startswith("R(")


def is_of_life(what: str) -> bool:
    """Whether this is a life or a reliability, and not a parameter."""
    return what == "mean" or what.startswith(("B", "R("))


def age_at_stake(what: str, value: float) -> float:
    """The age that a statement about a life or a reliability speaks of."""
    mission = quantity_named(WEIBULL, what).mission
    return sum(mission) if mission else value


def parsed_goals(require: Goals) -> tuple[Goal, ...]:
    if isinstance(require, str):
        return (_parsed(require),)
    if isinstance(require, Mapping):
        return tuple(_parsed(f"{what}={least}") for what, least in require.items())
    return tuple(_parsed(typed) for typed in require)


def _parsed(typed: str) -> Goal:
    match = GOAL.fullmatch(quantity_name(typed))
    if not match or (match["percent"] and not is_reliability(match["what"])):
        raise DataError(
            f"Can't read the requirement {typed!r}. Give the least that will do, with no unit or commas, "
            'as in B10=8000, mean=20000 or "R(500)=0.99".'
        )
    what = match["what"]
    least = float(match["least"])
    if match["percent"]:
        least = float(f"{least / 100:.15g}")  # so that 99.9% is exactly what 0.999 is
    check_between(f"The goal for {what}", least, 0, quantity_named(WEIBULL, what).span.high)
    return Goal(what, least)
