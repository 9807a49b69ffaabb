"""The forecast for a user's fleet. Its figure is by the best supported reading, and its interval spans them all."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from reliab_utils._statistics.batches.frailty import FrailtyFit
from reliab_utils._statistics.models.life import Life
from reliab_utils._statistics.prediction.fleet import Fleet
from reliab_utils._statistics.prediction.forecast import (
    FleetFailures,
    Forecast,
    chances_of_failing,
    expected_failures,
    forecast_from,
    mean_usage,
    spanning,
    tally_of,
)
from reliab_utils._statistics.prediction.plausible import (
    Prediction,
    prediction_without_failures,
    predictions_of,
    unbounded,
)
from reliab_utils._statistics.results import Floats

from .brief import RunningPlan
from .by_count import ByCount
from .open_readings import ByColumn, OpenReadings
from .readings import ByShape, Reading
from .units import Units

MOST_NAMED = 10  # units to pull first
SHAPES_TRIED = 5  # of a range


class RiskyUnit(NamedTuple):
    row: int
    chance: float  # for each of its units, in the first period


@dataclass(frozen=True, eq=False)
class Projection:
    """Some units, and what one reading says of their lives."""

    units: Units
    fleet: Fleet
    prediction: Prediction

    @cached_property
    def tally(self) -> FleetFailures:
        return tally_of(self.fleet, self.prediction)


Scenario = list[Projection]  # one for each part of the units


def _expected(scenario: Scenario) -> float:
    return float(expected_failures([each.tally for each in scenario])[1, -1])


def _joined(parts: Sequence[list[Scenario]]) -> list[Scenario]:
    """Of each part's scenarios: the first ones together, those with fewest failures, and those with most."""
    joined = [[each for part in parts for each in part[0]]]
    if any(len(part) > 1 for part in parts):
        joined += [[each for part in parts for each in extreme(part, key=_expected)] for extreme in (min, max)]
    return joined


@dataclass(frozen=True, eq=False)
class Forecaster:
    plan: RunningPlan
    together: OpenReadings

    @cached_property
    def usage(self) -> Floats:
        """Each row's running in one period."""
        everyone = self.together.units
        if everyone.records and everyone.records.usage is not None:
            return everyone.records.usage
        assert self.plan.horizon
        return np.full(len(everyone.data), self.plan.horizon / self.plan.periods)

    def _typical_usage(self, units: Units) -> float:
        if not units.data.in_service.any():
            units = self.together.units
        return mean_usage(units.data, units.data.in_service, self.usage[units.rows])

    def _new_units(self, units: Units) -> float:
        """They are shared among the parts as the units in service are or, if there are none, as all the units are."""
        data = self.together.units.data
        counted = data.count * data.in_service if data.in_service.any() else data.count
        return self.plan.new_units * float(counted[units.rows].sum() / counted.sum())

    def fleet(self, units: Units, is_in_batches: bool = False) -> Fleet:
        """The units in service, and then any new units."""
        plan = self.plan
        in_service = units.data.in_service
        fleet = Fleet.of(units.data, in_service, self.usage[units.rows], plan.periods, plan.retire_at)
        first_new_batch = None
        if is_in_batches:
            fleet = replace(fleet, batch=units.batch_of_row[in_service])
            first_new_batch = len(units.batches)
        return fleet.joined_by(self._new_units(units), self._typical_usage(units), first_new_batch)

    def scenarios(self, of: OpenReadings) -> list[Scenario]:
        """The best supported comes first."""
        found: list[Scenario] = []
        for each in of.readings:
            if isinstance(each, ByColumn):
                found += _joined([self.scenarios(part) for part in each.parts.values()])
            elif not isinstance(each, ByCount) or each.excess.is_late:  # early failures don't bear on the survivors
                found += [[projection] for projection in self._projections(each)]
        return found

    def _projections(self, reading: Reading) -> list[Projection]:
        units = reading.units
        fleet = self.fleet(units, isinstance(reading.life, FrailtyFit))
        if isinstance(reading, ByShape):
            predictions = self._at_each_shape(reading, fleet)
        else:
            predictions = predictions_of(reading.life, new_batches=fleet.periods) if reading.life else []
        if not predictions:  # their own running says nothing, so the figure is that for units like the rest
            predictions = unbounded(self._like_the_rest())
        return [Projection(units, fleet, prediction) for prediction in predictions]

    def _like_the_rest(self) -> Life:
        lead = self.together.lead
        life = lead.life or (lead.line if isinstance(lead, ByShape) else None)
        assert life
        return life

    def _at_each_shape(self, reading: ByShape, fleet: Fleet) -> list[Prediction]:
        """The likeliest shape comes first or, if the user assumed a range, the one that gives most failures."""
        if reading.line is None:
            return []

        def at(shape: float) -> list[Prediction]:
            if not reading.data.failures:
                return [prediction_without_failures(reading.data, shape, reading.brief.level)]
            life = reading.fit_at(shape)
            return predictions_of(life) if life else []

        shapes = np.unique(np.geomspace(*reading.shapes, SHAPES_TRIED)).tolist()
        predictions = [each for shape in shapes for each in at(shape)]
        predictions.sort(key=lambda each: -fleet.units @ chances_of_failing(fleet, each.estimate))
        return [*at(reading.likeliest), *predictions] if reading.likeliest else predictions

    def forecast(self, units: Units, scenarios: Sequence[Scenario]) -> Forecast:
        horizon = float(self.plan.horizon or self.plan.periods * self._typical_usage(units))
        running = int(units.data.count[units.data.in_service].sum())
        level = self.together.brief.level
        return spanning([forecast_from([each.tally for each in one], horizon, running, level) for one in scenarios])

    def riskiest(self, scenario: Scenario) -> list[RiskyUnit]:
        """By the first period, since that is when they would be pulled. Over a long forecast nearly all may fail."""
        chances = np.zeros(len(self.together.units.data))
        for each in scenario:
            rows = each.units.rows[each.units.data.in_service]
            in_first_period = chances_of_failing(replace(each.fleet, periods=1), each.prediction.estimate)
            chances[rows] = in_first_period[: rows.size]  # any new units come last
        worst_first = np.argsort(-chances, kind="stable")[:MOST_NAMED]
        return [RiskyUnit(int(row), float(chances[row])) for row in worst_first if chances[row] > 0]


@dataclass(frozen=True, eq=False)
class Outlook:
    forecaster: Forecaster
    by_group: ByColumn | None

    @property
    def plan(self) -> RunningPlan:
        return self.forecaster.plan

    @cached_property
    def _of_groups(self) -> dict[str, list[Scenario]]:
        parts = self.by_group.parts if self.by_group else {}
        return {name: self.forecaster.scenarios(part) for name, part in parts.items()}

    @cached_property
    def _scenarios(self) -> list[Scenario]:
        if self.by_group:
            return _joined(list(self._of_groups.values()))
        return self.forecaster.scenarios(self.forecaster.together)

    @cached_property
    def forecast(self) -> Forecast:
        return self.forecaster.forecast(self.forecaster.together.units, self._scenarios)

    @property
    def has_units(self) -> bool:
        return bool(self.forecast.survivors or self.plan.new_units)

    def of_groups(self, most: int | None = None) -> dict[str, Forecast]:
        """Of all the groups or so many of them, those with most failures first."""
        if self.by_group is None:
            return {}
        names = sorted(self._of_groups, key=lambda name: -_expected(self._of_groups[name][0]))[:most]
        return {
            name: self.forecaster.forecast(self.by_group.parts[name].units, self._of_groups[name]) for name in names
        }

    @cached_property
    def riskiest(self) -> list[RiskyUnit]:
        return self.forecaster.riskiest(self._scenarios[0])

    @property
    def oldest_ahead(self) -> float:
        """The greatest age that a unit will reach."""
        fleet = self.forecaster.fleet(self.forecaster.together.units)
        return float(fleet.ages_after(self.plan.periods).max(initial=0))
