"""The table of some units: parameters and lives with their ranges, and what they say of how the units fail."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from reliab_utils._statistics.causes.cause_fits import Causes
from reliab_utils._statistics.fitting.fitted import Fit

from .goals import age_at_stake, is_of_life
from .open_readings import OpenReadings
from .readings import ByFit, ByShape, Reading, Why

USUAL_LIVES = ("B1", "B10", "mean")
NEAR_ONE = 1.5  # a shape counts as 1 if its bounds contain 1 and lie within this factor of it,
AT_ONE = 1.05  # or if they lie within this factor, whether they contain it or not


@dataclass(frozen=True, eq=False)
class Figures:
    """The parameters are those of the model that was asked for. The lives and reliabilities span the open readings."""

    of: OpenReadings
    lives: Sequence[str]

    @cached_property
    def asked_for(self) -> Reading:
        if self.of.brief.shapes:
            return next(
                each for each in self.of.readings if isinstance(each, Reading) and each.why is Why.ASSUMED_SHAPE
            )
        return self.of.lead if self.of.lead.why is Why.LENT_SHAPE else self.of.asked_for or self.of.lead

    @property
    def life(self) -> Fit | Causes | None:
        return self.asked_for.life

    @property
    def exist(self) -> bool:
        """Whether there is any estimate or bound."""
        return bool(self.asked_for.line if isinstance(self.asked_for, ByShape) else self.life)

    @property
    def names(self) -> list[str]:
        if not self.exist:
            return []
        if self.life:
            parameters = list(self.life.params)
        else:  # there is only a Weibayes bound
            is_range = isinstance(self.asked_for, ByShape) and self.asked_for.is_range
            parameters = ["eta"] if is_range else ["beta", "eta"]
        return list(dict.fromkeys([*parameters, *self.lives]))

    def _is_assumed(self, name: str) -> bool:
        return name == "beta" and (self.of.brief.shapes is not None or isinstance(self.asked_for, ByShape))

    def estimate(self, name: str) -> float | None:
        if is_of_life(name):
            return self.of.lead.estimate(name)
        if self._is_assumed(name) and isinstance(self.asked_for, ByShape) and not self.asked_for.is_range:
            return self.asked_for.shapes[0]
        return self.asked_for.estimate(name)

    def interval(self, name: str) -> tuple[float, float] | None:
        if is_of_life(name):
            return self.of.interval(name)
        return None if self._is_assumed(name) else self.asked_for.interval(name)

    @cached_property
    def estimates(self) -> dict[str, float]:
        return {name: value for name in self.names if (value := self.estimate(name)) is not None}

    @cached_property
    def intervals(self) -> dict[str, tuple[float, float]]:
        return {name: ends for name in self.names if (ends := self.interval(name))}

    @property
    def worst_shapes(self) -> dict[str, float]:
        """In a range of shapes, the one at which each Weibayes bound is least."""
        if not isinstance(self.asked_for, ByShape):
            return {}
        return {name: shape for name in self.names if name != "beta" and (shape := self.asked_for.worst_shape(name))}

    def age_of(self, name: str) -> float:
        """The age that a life or a reliability speaks of: by its estimate, or else by its lower bound."""
        estimate = self.estimate(name)
        return age_at_stake(name, self.of.interval(name)[0] if estimate is None else estimate)

    @property
    def pattern(self) -> str | None:
        """How the failure rate changes with age, going by the bounds on a Weibull's estimated shape."""
        brief = self.of.brief
        if brief.shapes or not brief.is_weibull or not isinstance(self.asked_for, ByFit):
            return None
        if self.of.is_in_doubt:
            return "can't tell"
        low, high = self.asked_for.interval("beta")
        margin = NEAR_ONE if low <= 1 <= high else AT_ONE
        if 1 / margin < low and high < margin:
            return "random"
        if high < 1:
            return "early failures"
        return "wear-out" if low > 1 else "can't tell"
