"""All the findings on one set of records. Each is worked out when it is first needed, and only once."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from scipy import special

from reliab_utils._statistics.batches.frailty import FrailtyFit
from reliab_utils._statistics.comparison.groups import GroupComparison, compare_groups
from reliab_utils._statistics.errors import DataError, attempt
from reliab_utils._statistics.models.quantities import quantity_named

from .brief import Brief, Costs, RunningPlan
from .figures import USUAL_LIVES, Figures
from .judgement import Judgement, judge, judge_groups
from .model_checks import SIGNIFICANT
from .open_readings import MOST_IN_FULL, ByColumn, OpenReadings
from .outlook import Forecaster, Outlook
from .policy import Policy, policy_of
from .readings import ByFit, Why
from .units import Units

MOST_WITH_FIGURES = 40  # groups or causes, the shortest-lived
MOST_RATIOS = 6


class DeadOnArrival(NamedTuple):
    dead: int
    units: int
    interval: tuple[float, float]  # on their share


class Ratio(NamedTuple):
    """A group's B10 as a multiple of another's."""

    to: str
    estimate: float
    interval: tuple[float, float]


@dataclass(frozen=True, eq=False)
class Analysis:
    units: Units
    brief: Brief
    plan: RunningPlan | None = None
    costs: Costs | None = None

    def __post_init__(self) -> None:
        if self.units.batch_labels is not None and not self.brief.is_weibull:
            raise DataError("Batches are allowed for in the Weibull only. Leave out the model, or the batches.")

    @cached_property
    def groups(self) -> ByColumn | None:
        labels = self.units.records.group_labels if self.units.records else None
        return None if labels is None else ByColumn(self.units, self.brief, None, labels)

    @cached_property
    def together(self) -> OpenReadings:
        """All the units. Where groups are named, it is they that are checked and judged."""
        return OpenReadings(self.units, self.brief, is_checked=self.groups is None)

    @property
    def judged(self) -> list[OpenReadings]:
        return list(self.groups.parts.values()) if self.groups else [self.together]

    @cached_property
    def figures(self) -> Figures:
        return Figures(self.together, (*USUAL_LIVES, *self.brief.shown))

    @property
    def pattern(self) -> str | None:
        """Groups that differ flatten the line through them all, so it says nothing of how any of them fails."""
        pattern = self.figures.pattern
        return "can't tell" if pattern and self.groups_differ else pattern

    @cached_property
    def judgements(self) -> tuple[Judgement, ...]:
        if self.groups:
            return tuple(judge_groups(goal, self.groups) for goal in self.brief.goals)
        return tuple(judge(goal, self.together) for goal in self.brief.goals)

    @cached_property
    def dead_on_arrival(self) -> DeadOnArrival | None:
        """With Clopper and Pearson's bounds, written out because a fit must not wait for statsmodels."""
        dead = self.units.records.omitted_at_zero if self.units.records else 0
        if not dead:
            return None
        started = self.units.data.units
        low = special.betaincinv(dead, started + 1, (1 - self.brief.level) / 2)
        high = special.betaincinv(dead + 1, started, (1 + self.brief.level) / 2)
        return DeadOnArrival(dead, dead + started, (float(low), float(high)))

    # Groups. Their comparison describes them, and has no say in any verdict.

    @cached_property
    def figures_by_group(self) -> Mapping[str, Figures]:
        parts = list(self.groups.parts.items())[:MOST_WITH_FIGURES] if self.groups else []
        return {name: Figures(part, ("B10", *self.brief.shown)) for name, part in parts}

    @cached_property
    def comparison(self) -> GroupComparison | None:
        if self.groups is None:
            return None
        parts = {name: part.units for name, part in self.groups.parts.items()}
        if self.units.batches:
            groups = {name: units.batches or [units.data] for name, units in parts.items()}
            return attempt(compare_groups, groups, seed=self.brief.seed)[0]
        plain = {name: units.data for name, units in parts.items()}
        return attempt(compare_groups, plain, self.brief.model, self.brief.seed)[0]

    @cached_property
    def p_groups_alike(self) -> float | None:
        comparison = self.comparison
        return attempt(lambda: comparison.p_value)[0] if comparison else None

    @property
    def groups_differ(self) -> bool:
        return self.p_groups_alike is not None and self.p_groups_alike < SIGNIFICANT

    @cached_property
    def compared_groups(self) -> list[str]:
        """The shortest-lived group that has a shape of its own, and then the longest-lived."""
        if self.groups is None or self.comparison is None or self.brief.shapes:
            return []
        names = [name for name, part in self.groups.parts.items() if part.asked_for and part.asked_for.method]
        return names[:1] + names[1:][-MOST_RATIOS:]

    def ratio(self, group: str) -> Ratio | None:
        assert self.comparison
        shortest = self.compared_groups[0]
        found, _ = attempt(self.comparison.ratio, "B10", group, shortest, self.brief.level, self.brief.seed)
        return Ratio(shortest, found[0], found[1:]) if found else None

    @cached_property
    def ratios(self) -> Mapping[str, Ratio]:
        return {name: ratio for name in self.compared_groups[1:] if (ratio := self.ratio(name))}

    # Causes and batches, among all the units.

    @cached_property
    def by_causes(self) -> ByFit | None:
        causes = self.together.causes
        return ByFit(self.units, self.brief, Why.CAUSES, causes) if causes else None

    @cached_property
    def by_each_cause(self) -> Mapping[str, ByFit]:
        """For the causes that have a fit, the shortest-lived first."""
        fits = self.together.causes.fits if self.together.causes else {}
        shortest_first = sorted(fits, key=lambda cause: fits[cause].b_life(10))[:MOST_WITH_FIGURES]
        return {cause: ByFit(self.units, self.brief, Why.CAUSES, fits[cause]) for cause in shortest_first}

    @cached_property
    def b10_without(self) -> Mapping[str, float]:
        """The unit's B10 once each of the commonest causes is designed out."""
        causes = self.together.causes
        failures = {cause: data.failures for cause, data in self.units.causes.items() if data.failures}
        if causes is None or len(failures) < 2:
            return {}
        commonest = sorted(failures, key=lambda cause: -failures[cause])[:MOST_IN_FULL]
        return {cause: causes.without(cause).b_life(10) for cause in commonest}

    @property
    def batches(self) -> FrailtyFit | None:
        own = self.together.asked_for
        lives = [self.figures.life, own.fit if own else None]
        return next((life for life in lives if isinstance(life, FrailtyFit)), None)

    @cached_property
    def whole_batch(self) -> Mapping[str, float]:
        """For each R(t) that was asked about, the chance that a whole batch has no failure."""
        chances = {}
        for name in (*self.brief.shown, *(goal.what for goal in self.brief.goals)):
            if self.batches and (time := quantity_named(self.batches.family, name).time):
                chances[name] = float(self.batches.batch_reliability(time))
        return chances

    # What comes next.

    @cached_property
    def outlook(self) -> Outlook | None:
        """None if no forecast was asked for, or the records say nothing of the lives."""
        if self.plan is None or not self.together.lead.has_bounds:
            return None
        return Outlook(Forecaster(self.plan, self.together), self.groups)

    @cached_property
    def policy(self) -> Policy | None:
        """One age to replace all the units."""
        return policy_of(self.together, self.costs) if self.costs else None

    @cached_property
    def policies_by_group(self) -> Mapping[str, Policy | None]:
        if not self.costs or not self.groups:
            return {}
        parts = list(self.groups.parts.items())[:MOST_IN_FULL]
        return {name: policy_of(part, self.costs) for name, part in parts}
