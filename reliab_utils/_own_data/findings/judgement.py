"""The verdict on a goal. It follows from two one-sided bounds, each the widest that any open reading gives."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

from reliab_utils._statistics.calibration.ending import stopped_at_failure
from reliab_utils._statistics.data.life_data import LifeData

from .further import FurtherRunning, further_running, read_again
from .goals import Goal, is_reliability
from .open_readings import Bound, ByColumn, OpenReadings
from .readings import Reading

VERDICTS = ("not met", "undecided", "met")  # the worst first


@dataclass(frozen=True)
class Judgement:
    goal: Goal
    lower: Bound
    upper: Bound
    of: OpenReadings
    groups: Mapping[str, Judgement] = field(default_factory=dict)  # the weakest first

    @property
    def verdict(self) -> str:
        if self.lower.value >= self.goal.least:
            return "met"
        return "not met" if self.upper.value < self.goal.least else "undecided"

    @property
    def deciding(self) -> Bound:
        return self.upper if self.verdict == "not met" else self.lower

    @property
    def estimate(self) -> float | None:
        return self.of.lead.estimate(self.goal.quantity)

    @cached_property
    def bound_if_on_time(self) -> float | None:
        """Where a bound falls short because a failure may have ended the running, what it would be otherwise."""
        reading = self.lower.reading
        data = reading.units.data
        if self.verdict != "undecided" or data.stopped or reading.life is None or reading.method != "calibrated":
            return None
        if not stopped_at_failure(reading.life, data):
            return None
        on_time = read_again(reading, LifeData(*data.columns, stopped="on-time"))
        if on_time is None:
            return None
        bound = on_time.bound(self.goal.quantity, "lower", self.goal.least)
        return bound if bound > self.lower.value else None

    @cached_property
    def further(self) -> FurtherRunning | None:
        """The running that would settle an undecided goal, where there is only one reading."""
        if self.verdict != "undecided" or len(self.of.readings) > 1:
            return None
        return further_running(self.goal.as_b_life(), self.of.lead)


def judge(goal: Goal, of: OpenReadings) -> Judgement:
    """B10=500 and R(500)=0.9 are one requirement. Simulation could part their verdicts, so the B-life's holds."""
    as_b_life = goal.as_b_life()
    judged = _bounded(as_b_life, of, as_b_life.least)
    if as_b_life == goal or not is_reliability(goal.what):
        return replace(judged, goal=goal)
    own = _bounded(goal, of, None)
    just_short = math.nextafter(goal.least, 0)
    lower = max(own.lower.value, goal.least) if judged.verdict == "met" else min(own.lower.value, just_short)
    upper = min(own.upper.value, just_short) if judged.verdict == "not met" else max(own.upper.value, goal.least)
    return Judgement(goal, Bound(lower, judged.lower.reading), Bound(upper, judged.upper.reading), of)


def _bounded(goal: Goal, of: OpenReadings, to_settle: float | None) -> Judgement:
    def widest(side: str) -> Bound:
        def ask(reading: Reading) -> float:
            return reading.bound(goal.what, side, to_settle)

        return of.widest(side, ask)

    return Judgement(goal, widest("lower"), widest("upper"), of)


def judge_groups(goal: Goal, groups: ByColumn) -> Judgement:
    """A goal is met only if every group meets it, and is missed if any group misses it."""
    judged = {name: judge(goal, part) for name, part in groups.parts.items()}
    weakest_first = dict(
        sorted(judged.items(), key=lambda item: (VERDICTS.index(item[1].verdict), item[1].lower.value))
    )
    weakest = next(iter(weakest_first.values()))
    lower = min((each.lower for each in judged.values()), key=lambda bound: bound.value)
    upper = min((each.upper for each in judged.values()), key=lambda bound: bound.value)
    if weakest.verdict == "not met":
        weakest = next(each for each in judged.values() if each.upper is upper)
    return Judgement(goal, lower, upper, weakest.of, weakest_first)
