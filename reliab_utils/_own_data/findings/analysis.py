"""All the findings on one set of records. Each is worked out when it is first needed, and only once."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from scipy import special

from reliab_utils._own_data.reading.records import Records
from reliab_utils._statistics.batches.frailty import FrailtyFit
from reliab_utils._statistics.errors import DataError, NoEstimateError, attempt
from reliab_utils._statistics.fit import fit
from reliab_utils._statistics.fitting.fitted import Fit
from reliab_utils._statistics.models.quantities import quantity_named

from .basis import Basis, FitBasis, ShapeBasis, own_basis
from .brief import Brief, Costs, RunningPlan
from .by_cause import MOST_CALIBRATED, CauseFindings, causes_basis
from .by_group import Grounds, GroupFindings
from .figures import USUAL_LIVES, Figures, figures_of
from .goals import Goal
from .judgement import Judgement, by_weakest, judge, with_next_step
from .model_checks import ModelCheck, PopulationOdds, check_model, weigh_populations
from .outlook import Outlook, outlook_of
from .policy import Policy, policy_of
from .provisos import DisputedShape, DoubtedModel, Proviso
from .shapes import SIGNIFICANT
from .subsets import Subset
from .unused import BunchingColumn, SplittingColumn, bunching_columns, splitting_columns


class DeadOnArrival(NamedTuple):
    dead: int
    units: int
    interval: tuple[float, float]  # on their share


class BatchFindings(NamedTuple):
    fit: FrailtyFit
    whole: Mapping[str, float]  # for each R(t) that was asked about, the chance that a whole batch has no failure


@dataclass(frozen=True, eq=False)
class Analysis:
    records: Records
    brief: Brief
    schedule: RunningPlan | None = None
    costs: Costs | None = None

    def __post_init__(self) -> None:
        if self.records.batches and self.brief.model != "weibull":
            raise DataError("Batches are allowed for in the Weibull only. Leave out --model, or the batches.")

    # The fit of all the units together.

    @cached_property
    def everyone(self) -> Subset:
        return Subset(self.records)

    @cached_property
    def _figures(self) -> tuple[Figures | None, str]:
        try:
            basis = own_basis(self.records.data, self.everyone.batches, self.brief)
            return figures_of(basis, [*USUAL_LIVES, *self.brief.shown]), ""
        except NoEstimateError as error:
            return None, str(error)

    @property
    def figures(self) -> Figures | None:
        return self._figures[0]

    @property
    def refusal(self) -> str:
        """Why there are no figures."""
        return self._figures[1]

    @cached_property
    def free_basis(self) -> FitBasis | None:
        """The fit with no shape assumed, where the data give one."""
        if self.brief.shapes is None:
            basis = self.figures.basis if self.figures else None
        else:
            basis = attempt(own_basis, self.records.data, self.everyone.batches, replace(self.brief, shapes=None))[0]
        return basis if isinstance(basis, FitBasis) else None

    @cached_property
    def weibull(self) -> Fit | None:
        """One Weibull for independent units, against which the columns are tested whatever the model."""
        return attempt(fit, self.records.data)[0]

    @cached_property
    def dead_on_arrival(self) -> DeadOnArrival | None:
        """With Clopper and Pearson's bounds, written out because a fit must not wait for statsmodels."""
        dead = self.records.omitted_at_zero
        if not dead:
            return None
        started = self.records.data.units
        low = special.betaincinv(dead, started + 1, (1 - self.brief.level) / 2)
        high = special.betaincinv(dead + 1, started, (1 + self.brief.level) / 2)
        return DeadOnArrival(dead, dead + started, (float(low), float(high)))

    # The units taken apart.

    @cached_property
    def causes(self) -> CauseFindings | None:
        basis = causes_basis(self.everyone, self.brief)
        return CauseFindings(self.records.causes, basis) if basis else None

    @property
    def causes_differ(self) -> bool:
        return self.causes is not None and self.causes.differ_in_shape

    @cached_property
    def groups(self) -> GroupFindings | None:
        if not self.records.groups:
            return None
        pooled_shape = self.weibull.params["beta"] if self.weibull else None
        return GroupFindings(self.records, self.brief, pooled_shape, self.causes_differ)

    @property
    def groups_differ(self) -> bool:
        return self.groups is not None and self.groups.differ

    @cached_property
    def batches(self) -> BatchFindings | None:
        basis = self.figures.basis if self.figures else None
        if isinstance(basis, ShapeBasis) and basis.is_range:
            basis = self.free_basis
        if basis is None or not isinstance(basis.life, FrailtyFit):
            return None
        whole = {}
        for name in (*self.brief.shown, *(goal.what for goal in self.brief.goals)):
            if time := quantity_named(basis.life.family, name).time:
                whole[name] = float(basis.life.batch_reliability(time))
        return BatchFindings(basis.life, whole)

    @property
    def batches_differ(self) -> bool:
        return self.batches is not None and self.batches.fit.p_value < SIGNIFICANT

    # The checks.

    @cached_property
    def check(self) -> ModelCheck | None:
        """Its tests take the units as independent, so where batches differ it would find fault with any model."""
        if self.free_basis is None or self.batches_differ:
            return None
        own = self.free_basis.fit
        return check_model(own.independent if isinstance(own, FrailtyFit) else own, self.brief.seed)

    @property
    def check_of_all(self) -> ModelCheck | None:
        """The check, unless the groups differ. Their mixture then explains a misfit, and each is checked by itself."""
        return None if self.groups_differ else self.check

    @cached_property
    def full_check(self) -> ModelCheck | None:
        """With every model, for a reader who wants to see them all."""
        return self.check.with_flexible_models() if self.check else None

    @cached_property
    def populations(self) -> PopulationOdds | None:
        return weigh_populations(self.full_check.ranking if self.full_check else None, self.brief.seed)

    @cached_property
    def splitting_columns(self) -> list[SplittingColumn]:
        """This test too takes the units as independent."""
        if not self.weibull or self.batches_differ:
            return []
        return splitting_columns(self.records, self.weibull)

    @cached_property
    def bunching_columns(self) -> list[BunchingColumn]:
        if not self.weibull or self.records.batches:
            return []
        return bunching_columns(self.records, self.weibull)

    @cached_property
    def disputing_shapes(self) -> tuple[float, float] | None:
        """The data's own bounds on the shape, if they exclude all that was assumed."""
        if self.brief.shapes is None or self.free_basis is None or self.records.data.failures < 2:
            return None
        bounds = attempt(self.free_basis.interval, "beta")[0]
        least, greatest = self.brief.shapes
        if bounds and (greatest < bounds[0] or bounds[1] < least):
            return bounds
        return None

    @property
    def is_in_doubt(self) -> bool:
        """Whether one distribution, for independent units or for the batches named, may misdescribe all the units."""
        if self.groups_differ or self.causes_differ or self.splitting_columns or self.bunching_columns:
            return True
        return self.check is not None and self.check.casts_doubt

    @cached_property
    def rival(self) -> Figures | None:
        """The figures of the model that fits better, where nothing in the file explains the misfit."""
        if self.causes_differ or not self.check_of_all or not self.check_of_all.rival:
            return None
        basis = FitBasis(self.check_of_all.rival, self.brief, ignores_batches=bool(self.records.batches))
        return figures_of(basis, ["B1", "B10"], with_parameters=False)

    # What follows from the checks.

    @cached_property
    def grounds(self) -> Grounds:
        """How all the units are judged together."""
        if self.figures is None:
            return Grounds(self.everyone, ())
        own = self.figures.basis
        bases: tuple[Basis, ...] = (own,)
        if self.causes and self.causes_differ:
            by_causes = self.causes.basis
            bases = (own, by_causes) if self.brief.shapes or self.records.batches else (by_causes,)
        elif self.rival:
            bases = (own, self.rival.basis)

        provisos: list[Proviso] = []
        is_unexplained = self.splitting_columns or self.bunching_columns or self.groups_differ
        if is_unexplained or (own in bases and self.is_in_doubt):
            provisos.append(DoubtedModel(self.brief.model))
        if self.disputing_shapes:
            provisos.append(DisputedShape())
        return Grounds(self.everyone, bases, tuple(provisos))

    @cached_property
    def grounds_by_group(self) -> Mapping[str, Grounds]:
        """Each group's own, with any doubt that taking the groups apart doesn't remove."""
        if not self.groups:
            return {}
        remaining: tuple[Proviso, ...] = ()
        if self.splitting_columns or self.bunching_columns or (self.is_in_doubt and not self.groups_differ):
            remaining = (DoubtedModel(self.brief.model),)
        if self.disputing_shapes and not self.groups_differ:
            remaining += (DisputedShape(),)
        return {
            name: grounds._replace(provisos=tuple(dict.fromkeys(grounds.provisos + remaining)))
            for name, grounds in self.groups.grounds.items()
        }

    @cached_property
    def judgements(self) -> tuple[Judgement, ...]:
        return tuple(self._judged(goal) for goal in self.brief.goals)

    def _judged(self, goal: Goal) -> Judgement:
        groups = {name: judge(goal, each.bases, each.provisos, name) for name, each in self.grounds_by_group.items()}
        if self.groups_differ:
            weakest = by_weakest(groups)
            assert weakest.group is not None
            return with_next_step(weakest, self.grounds_by_group[weakest.group].subset)
        together = judge(goal, self.grounds.bases, self.grounds.provisos)
        return with_next_step(replace(together, groups=groups), self.everyone)

    @cached_property
    def outlook(self) -> Outlook | None:
        return self.outlook_for(self.schedule) if self.schedule else None

    def outlook_for(self, schedule: RunningPlan) -> Outlook | None:
        """None if the records say nothing of the lives."""
        groups = self.grounds_by_group
        return attempt(outlook_of, schedule, self.brief.level, self.grounds, groups, self.groups_differ)[0]

    @cached_property
    def policy(self) -> Policy | None:
        """One age to replace all the units."""
        return policy_of(self.grounds, self.costs) if self.costs else None

    @cached_property
    def policies_by_group(self) -> Mapping[str, Policy | None]:
        """Where the groups differ, an age for each of the shortest-lived."""
        if not self.costs or not self.groups or not self.groups_differ:
            return {}
        names = list(self.groups.bases)[:MOST_CALIBRATED]
        return {name: policy_of(self.grounds_by_group[name], self.costs) for name in names}
