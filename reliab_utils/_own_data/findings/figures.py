"""The table of a fit: its parameters and lives with their bounds, and what they say of how the units fail."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from reliab_utils._statistics.data.life_data import LifeData
from reliab_utils._statistics.errors import NoEstimateError, attempt

from .basis import FitBasis, ShapeBasis, edge, estimate_of
from .goals import age_at_stake, is_of_life
from .provisos import BeforeEntry, Caution, Extrapolated, FarBelow, FarBeyond, Remark

USUAL_LIVES = ("B1", "B10", "mean")
NEAR_ONE = 1.5  # a shape counts as 1 if its bounds contain 1 and lie within this factor of it,
AT_ONE = 1.05  # or if they lie within this factor, whether they contain it or not
FAR = 2.0  # the factor by which an age must lie outside the data to earn a warning


@dataclass(frozen=True)
class Figures:
    basis: FitBasis | ShapeBasis
    estimates: Mapping[str, float]
    intervals: Mapping[str, tuple[float, float]]
    remarks: tuple[Remark, ...] = ()
    worst_shapes: Mapping[str, float] = field(default_factory=dict)  # in a range, where each bound is least

    @property
    def names(self) -> list[str]:
        return list({**self.estimates, **self.intervals})

    @property
    def pattern(self) -> str | None:
        """How the failure rate changes with age, going by the bounds on a Weibull's estimated shape."""
        if isinstance(self.basis, ShapeBasis) or self.basis.brief.model != "weibull" or "beta" not in self.intervals:
            return None
        if self.basis.data.failures < 2:
            return "can't tell"
        low, high = self.intervals["beta"]
        margin = NEAR_ONE if low <= 1 <= high else AT_ONE
        if 1 / margin < low and high < margin:
            return "random"
        if high < 1:
            return "early failures"
        return "wear-out" if low > 1 else "can't tell"

    def age_of(self, name: str) -> float:
        """The age that a life or a reliability speaks of: by its estimate, or else by its lower bound."""
        value = self.estimates[name] if name in self.estimates else self.intervals[name][0]
        return age_at_stake(name, value)

    def warning_for(self, name: str) -> Caution | None:
        if not is_of_life(name) or not 0 < self.age_of(name) < math.inf:
            return None
        return outside_data(self.basis.data, name, self.age_of(name))

    @property
    def cautions_in_brief(self) -> list[Caution]:
        """For one row of a table of groups or causes."""
        return [*self.basis.cautions, *(Extrapolated(name) for name in self.names if self.warning_for(name))]

    def is_worth_printing(self, name: str) -> bool:
        """A mean beyond the ages seen rests on the model alone, so it is printed only for those who ask."""
        brief = self.basis.brief
        if name != "mean" or name in brief.shown or any(goal.what == name for goal in brief.goals):
            return True
        return bool(self.age_of(name) <= self.basis.data.last_seen.max())


def outside_data(data: LifeData, what: str, age: float) -> Caution | None:
    """A warning if the age lies far from any that the data speak of."""
    oldest = float(data.last_seen.max())
    first_failure = float(data.upper.min())
    if age > FAR * oldest > 0:
        return FarBeyond(what, age, oldest)
    if age < data.entry.min():
        return BeforeEntry(what, age)
    if FAR * age < first_failure < math.inf:
        return FarBelow(what, age, first_failure)
    return None


def figures_of(basis: FitBasis | ShapeBasis, lives: Sequence[str], with_parameters: bool = True) -> Figures:
    """The parameters and these lives or reliabilities. It raises NoEstimateError if the units have not run at all."""
    if isinstance(basis, ShapeBasis):
        return _with_assumed_shape(basis, lives)
    names = [*basis.fit.params, *lives] if with_parameters else lives
    estimates = {name: estimate_of(basis.fit, name) for name in names}
    remarks = [Remark(note) for note in getattr(basis.fit, "notes", ())]
    intervals = {}
    for name in estimates:
        try:
            intervals[name] = basis.interval(name)
        except NoEstimateError as error:
            plain = replace(basis, asked_method="lr")
            if basis.method == "calibrated" and not basis.asked_method and attempt(plain.interval, name)[0]:
                return figures_of(plain, lives, with_parameters)  # only the calibration failed
            remarks.append(Remark(str(error), name))
    return Figures(basis, estimates, intervals, tuple(remarks))


def _with_assumed_shape(basis: ShapeBasis, lives: Sequence[str]) -> Figures:
    line = basis.lower_line
    names = [name for name in ("eta", *lives) if name != "beta"]
    intervals = {name: (basis.bound(name, "lower"), edge(None, name, "upper")) for name in names}
    if basis.is_range:
        return Figures(basis, {}, intervals, worst_shapes={name: line.worst_shape(name) for name in names})
    if basis.is_lent:  # the shape is the other groups', so the group has no estimates of its own
        return Figures(basis, {}, intervals)
    estimates = {"beta": basis.shapes[0]}
    if basis.life:
        estimates |= {name: estimate_of(basis.life, name) for name in names}
    return Figures(basis, estimates, intervals)
