"""The forecast for a user's fleet: the units in service, each by the life of its own group, causes or batch."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from reliab_utils._own_data.reading.records import Records
from reliab_utils._statistics.errors import NoEstimateError, attempt
from reliab_utils._statistics.handbook.weibayes import weibayes
from reliab_utils._statistics.prediction.fleet import Fleet
from reliab_utils._statistics.prediction.forecast import (
    FleetFailures,
    Forecast,
    chances_of_failing,
    forecast_from,
    mean_usage,
    tally_of,
)
from reliab_utils._statistics.prediction.plausible import (
    PlausibleLives,
    Prospect,
    known_life,
    prospect_of,
    prospect_without_failures,
)
from reliab_utils._statistics.results import Floats

from .basis import Basis, CausesBasis, ShapeBasis
from .brief import RunningPlan
from .by_group import Grounds
from .provisos import AtWeibayesBound, BeyondData, ExactParameters, LikeTheRest, Proviso
from .subsets import Subset

MOST_NAMED = 10  # units to pull first
FAR_AHEAD = 1.5  # times the greatest age seen; a forecast that reaches further says so
SHAPES_TRIED = 17  # of a range, to find the one that forecasts most failures


class RiskyUnit(NamedTuple):
    name: str
    group: str | None
    units: int  # that share the row
    age: float
    chance: float  # for each of them, over the whole forecast


class SecondOpinion(NamedTuple):
    """The forecast by a model that describes the data better than the leading one."""

    basis: Basis
    forecast: Forecast
    provisos: tuple[Proviso, ...]


class GroupOutlook(NamedTuple):
    forecast: Forecast
    provisos: tuple[Proviso, ...]
    second_opinion: SecondOpinion | None


@dataclass(frozen=True)
class Outlook:
    schedule: RunningPlan
    forecast: Forecast
    basis: Basis | None  # None if each group has its own
    provisos: tuple[Proviso, ...]
    groups: Mapping[str, GroupOutlook]
    riskiest: Sequence[RiskyUnit]
    gone: int  # survivors that have left service
    past_retirement: int  # units in service that are too old to be counted
    second_opinion: SecondOpinion | None

    @property
    def has_units(self) -> bool:
        return bool(self.forecast.survivors or self.schedule.new_units)


class Projection(NamedTuple):
    """Some units, and what the data say of their lives."""

    subset: Subset
    fleet: Fleet
    prospect: Prospect
    provisos: tuple[Proviso, ...]


@dataclass(frozen=True, eq=False)
class Forecaster:
    records: Records
    schedule: RunningPlan
    level: float

    @property
    def usage(self) -> Floats:
        """Each row's running in one period."""
        if self.records.usage is not None:
            return self.records.usage
        assert self.schedule.horizon
        return np.full(len(self.records.data), self.schedule.horizon / self.schedule.periods)

    def _typical_usage(self, subset: Subset) -> float:
        if not subset.in_service.any():
            subset = Subset(self.records)
        return mean_usage(subset.data, subset.in_service, self.usage[subset.rows])

    def _new_units(self, subset: Subset) -> float:
        """They are shared among the groups as the units in service are or, if there are none, as all the units are."""
        data = self.records.data
        counted = self.records.in_service if self.records.in_service.any() else np.ones(len(data), bool)
        return self.schedule.new_units * float(data.count[counted & subset.rows].sum() / data.count[counted].sum())

    def _fleet(self, subset: Subset, fitted_to: Subset) -> Fleet:
        """The subset's units in service, with their batches numbered as in the fit, and then any new units."""
        schedule = self.schedule
        fleet = Fleet.of(subset.data, subset.in_service, self.usage[subset.rows], schedule.periods, schedule.retire_at)
        first_new_batch = None
        if fitted_to.batches:
            chosen = (subset.rows & self.records.in_service)[fitted_to.rows]
            fleet = replace(fleet, batch=fitted_to.batch_of_row[chosen])
            first_new_batch = len(fitted_to.batches)
        return fleet.joined_by(self._new_units(subset), self._typical_usage(subset), first_new_batch)

    def project(self, grounds: Grounds) -> Projection:
        """It raises NoEstimateError if the units' own running says nothing of their lives."""
        if not grounds.bases:
            raise NoEstimateError("A forecast needs an estimate, or an assumed shape.")
        basis = grounds.bases[0]
        fleet = self._fleet(grounds.subset, grounds.subset)
        if isinstance(basis, ShapeBasis):
            prospect, own = self._at_worst_shape(basis, fleet)
        else:
            assert basis.life
            prospect = prospect_of(basis.life, new_batches=fleet.periods)
            own = basis.provisos("B10")
        provisos = [*own, *grounds.provisos]
        if prospect.plausible is None:
            prospect = Prospect(prospect.estimate, prospect.estimate)
            provisos.append(ExactParameters())
        oldest = float(basis.data.last_seen.max())
        if fleet.ages_after(fleet.periods).max(initial=0) > FAR_AHEAD * oldest:
            provisos.append(BeyondData(oldest))
        return Projection(grounds.subset, fleet, prospect, tuple(provisos))

    def _at_worst_shape(self, basis: ShapeBasis, fleet: Fleet) -> tuple[Prospect, tuple[Proviso, ...]]:
        data = basis.data
        level = None if data.failures else self.level

        def failures_at(shape: float) -> float:
            return _expected(fleet, known_life(weibayes(data, shape, level)))

        shape = max(np.unique(np.geomspace(*basis.shapes, SHAPES_TRIED)).tolist(), key=failures_at)
        provisos = basis.provisos_at(shape if basis.is_range else None)
        if not data.failures:
            return prospect_without_failures(data, shape, self.level), (*provisos, AtWeibayesBound())
        life = basis.fit_at(shape)
        if life is None:
            raise NoEstimateError("Even with the shape assumed, these data give no estimate of the life.")
        return prospect_of(life, new_batches=fleet.periods), provisos

    def part_of(self, whole: Projection, subset: Subset, provisos: tuple[Proviso, ...] = ()) -> Projection:
        """One group's units, by the life of all the units."""
        return Projection(subset, self._fleet(subset, whole.subset), whole.prospect, provisos)

    def forecast(self, subset: Subset, tallies: Sequence[FleetFailures]) -> Forecast:
        horizon = self.schedule.horizon or self.schedule.periods * self._typical_usage(subset)
        running = int(subset.data.count[subset.in_service].sum())
        return forecast_from(tallies, float(horizon), running, self.level)

    def second_opinion(self, grounds: Grounds) -> SecondOpinion | None:
        if len(grounds.bases) < 2 or isinstance(grounds.bases[0], CausesBasis):
            return None
        other = grounds.bases[1]
        projection = self.project(Grounds(grounds.subset, (other,)))
        forecast = self.forecast(grounds.subset, [tally_of(projection.fleet, projection.prospect)])
        return SecondOpinion(other, forecast, projection.provisos)

    def riskiest(self, projections: Sequence[Projection]) -> list[RiskyUnit]:
        records = self.records
        chances = np.zeros(len(records.data))
        for subset, fleet, prospect, _ in projections:
            rows = np.flatnonzero(subset.rows & records.in_service)
            chances[rows] = chances_of_failing(fleet, prospect.estimate)[: rows.size]  # any new units come last
        found = []
        for row in np.argsort(-chances, kind="stable")[:MOST_NAMED]:
            if chances[row] > 0:
                group = None if records.group_labels is None else records.group_labels[row]
                units = int(records.data.count[row])
                age = float(records.data.lower[row])
                found.append(RiskyUnit(records.unit_names[row], group, units, age, float(chances[row])))
        return found


def _expected(fleet: Fleet, lives: PlausibleLives) -> float:
    return float(fleet.units @ chances_of_failing(fleet, lives))


def outlook_of(
    schedule: RunningPlan, level: float, together: Grounds, groups: Mapping[str, Grounds], groups_differ: bool
) -> Outlook:
    """It raises NoEstimateError if the records say nothing of the lives."""
    everyone = together.subset
    records = everyone.records
    forecaster = Forecaster(records, schedule, level)
    whole = forecaster.project(together)

    parts = {}
    for name, grounds in groups.items():
        if groups_differ:
            own = attempt(forecaster.project, grounds)[0]
            parts[name] = own or forecaster.part_of(whole, grounds.subset, (LikeTheRest(),))
        else:
            parts[name] = forecaster.part_of(whole, grounds.subset)
    tallies = {name: tally_of(part.fleet, part.prospect) for name, part in parts.items()}
    by_group = {}
    for name, part in parts.items():
        opinion = forecaster.second_opinion(groups[name]) if groups_differ else None
        by_group[name] = GroupOutlook(forecaster.forecast(part.subset, [tallies[name]]), part.provisos, opinion)

    data = records.data
    gone = int(data.count[data.is_running & ~records.in_service].sum())
    past_retirement = int(data.count[records.in_service & (data.lower >= (schedule.retire_at or np.inf))].sum())
    if groups_differ:
        forecast = forecaster.forecast(everyone, list(tallies.values()))
        riskiest = forecaster.riskiest(list(parts.values()))
        return Outlook(schedule, forecast, None, (), by_group, riskiest, gone, past_retirement, None)

    forecast = forecaster.forecast(everyone, [tally_of(whole.fleet, whole.prospect)])
    leading = together.bases[0]
    opinion = forecaster.second_opinion(together)
    riskiest = forecaster.riskiest([whole])
    return Outlook(schedule, forecast, leading, whole.provisos, by_group, riskiest, gone, past_retirement, opinion)
