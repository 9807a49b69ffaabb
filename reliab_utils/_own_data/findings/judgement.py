"""The verdict on a goal. It follows from two one-sided bounds, which never depend on how high the goal is set."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from .basis import Basis, ShapeBasis, edge
from .figures import FAR
from .further import FurtherRunning, further_running
from .goals import Goal
from .provisos import BelowData, BeyondData, Caution, Proviso, Uncalibrated
from .subsets import Subset

VERDICTS = ("not met", "undecided", "met")  # the worst first


@dataclass(frozen=True)
class Judgement:
    goal: Goal
    lower: float
    upper: float
    bases: Sequence[Basis]  # the leading one first; none if the units give no bound at all
    provisos: tuple[Proviso, ...] = ()
    group: str | None = None  # the group that it speaks of, or that decided it
    groups: Mapping[str, Judgement] = field(default_factory=dict)
    further: FurtherRunning | None = None

    @property
    def verdict(self) -> str:
        if self.lower >= self.goal.least:
            return "met"
        return "not met" if self.upper < self.goal.least else "undecided"

    @property
    def estimate(self) -> float | None:
        return self.bases[0].estimate(self.goal.what) if self.bases else None

    @cached_property
    def cautions(self) -> tuple[Caution, ...]:
        found = [caution for basis in self.bases for caution in basis.cautions]
        if self.verdict == "met":
            found += [caution for basis in self.bases for caution in basis.cautions_if_met(self.goal)]
        if Uncalibrated(has_many_failures=False) in found:  # which is the graver
            found = [caution for caution in found if caution != Uncalibrated(has_many_failures=True)]
        return tuple(dict.fromkeys(found))


def judge(goal: Goal, bases: Sequence[Basis], provisos: Sequence[Proviso] = (), group: str | None = None) -> Judgement:
    """With several bases, the bounds are the widest that any gives, so a verdict needs all of them to agree."""
    judged = _bounded(goal, bases)
    if twin := goal.as_b_life():
        judged = _agreeing(judged, _bounded(twin, bases).verdict)
    own = [proviso for basis in bases for proviso in basis.provisos(goal.what)]
    everything = dict.fromkeys([*own, *provisos, *_reach(judged)])
    return replace(judged, provisos=tuple(everything), group=group)


def _bounded(goal: Goal, bases: Sequence[Basis]) -> Judgement:
    lower = min((basis.bound(goal.what, "lower") for basis in bases), default=edge(None, goal.what, "lower"))
    upper = max((basis.bound(goal.what, "upper") for basis in bases), default=edge(None, goal.what, "upper"))
    return Judgement(goal, float(lower), float(upper), tuple(bases))


def _agreeing(judged: Judgement, verdict: str) -> Judgement:
    """A reliability's bound is read off the B-lives' only to a tolerance. Within that, the B-life's verdict decides."""
    least = judged.goal.least
    just_short = math.nextafter(least, 0)
    lower = max(judged.lower, least) if verdict == "met" else min(judged.lower, just_short)
    upper = min(judged.upper, just_short) if verdict == "not met" else max(judged.upper, least)
    return replace(judged, lower=lower, upper=upper)


def _reach(judged: Judgement) -> list[Proviso]:
    """Whether the goal speaks of an age that the data don't."""
    if not judged.bases:
        return []
    basis = judged.bases[0]
    data = basis.data
    age = judged.goal.age
    oldest = float(data.last_seen.max())
    if age > oldest and judged.verdict != "not met":
        return [BeyondData(oldest)]
    is_far_below = FAR * age < data.upper.min() and not isinstance(basis, ShapeBasis)
    return [BelowData()] if is_far_below or age < data.entry.min() else []


def by_weakest(groups: Mapping[str, Judgement]) -> Judgement:
    """A goal is met only if every group meets it, and is missed if any group misses it."""
    weakest = min(groups.values(), key=lambda each: (VERDICTS.index(each.verdict), each.lower))
    lower = min(each.lower for each in groups.values())
    upper = min(each.upper for each in groups.values())
    return replace(weakest, lower=lower, upper=upper, groups=groups)


def with_next_step(judged: Judgement, subset: Subset | None = None) -> Judgement:
    """An undecided goal, with the running that would settle it, where one model alone judges it."""
    if judged.verdict != "undecided" or len(judged.bases) != 1:
        return judged
    basis = judged.bases[0]
    in_service = subset.in_service if subset else basis.data.is_running
    return replace(judged, further=further_running(judged.goal.as_b_life() or judged.goal, basis, in_service))
