"""What the user asked for, checked once."""

from __future__ import annotations

import shlex
from dataclasses import dataclass
from typing import NamedTuple

from reliab_utils._statistics.errors import DataError, check_between, check_interval_method, check_level, check_whole
from reliab_utils._statistics.models.catalogue import model_named
from reliab_utils._statistics.models.families import WEIBULL
from reliab_utils._statistics.models.quantities import quantity_named
from reliab_utils._statistics.prediction.forecast import check_schedule

from .goals import Goal


@dataclass(frozen=True)
class Brief:
    model: str
    level: float
    method: str | None  # None leaves the choice to the data
    shapes: tuple[float, float] | None  # the least and the greatest that are assumed
    seed: int
    shown: tuple[str, ...]
    goals: tuple[Goal, ...]
    unit: str  # of time, or nothing if it isn't known
    flags: bool  # whether the user gave the options on a command line

    @property
    def is_weibull(self) -> bool:
        return model_named(self.model) is WEIBULL

    def option(self, name: str, value: object = None) -> str:
        """An option as this user would give it."""
        if self.flags:
            flag = f"--{name.replace('_', '-')}"
            return flag if value is None else f"{flag} {shlex.quote(str(value))}"
        return f"{name}=..." if value is None else f"{name}={value!r}"

    def __post_init__(self) -> None:
        family = model_named(self.model)
        check_level(self.level)
        check_whole("seed", self.seed, 0)
        if self.method is not None:
            check_interval_method(self.method)
        if self.shapes and (not self.is_weibull or self.method):
            raise DataError(
                "An assumed beta is for the Weibull and brings its own bounds. Give no other model or method."
            )
        for name in (*self.shown, *(goal.what for goal in self.goals)):
            quantity_named(family, name)


class RunningPlan(NamedTuple):
    """How the units will run, for a forecast."""

    horizon: float | None  # None if the records give each unit's usage
    periods: int
    retire_at: float | None
    new_units: int


def checked_plan(
    brief: Brief, has_usage: bool, horizon: float | None, periods: int | None, retire_at: float | None, new_units: int
) -> RunningPlan | None:
    """None if no forecast was asked for."""
    either = f"{brief.option('horizon')} or {brief.option('usage')}"
    if horizon is None and not has_usage:
        if periods is not None or retire_at is not None or new_units:
            raise DataError(f"A forecast needs to know how much more the units will run. Give {either}.")
        return None
    if horizon is not None:
        check_between("The horizon", horizon)
    if horizon is not None and has_usage:
        raise DataError(f"Give {either}, and only one of them. Both say how much more the units will run.")
    if has_usage and periods is None:
        raise DataError(f"The usage is for one period. Say how many to forecast, with {brief.option('periods')}.")
    count = 1 if periods is None else periods
    check_schedule(count, retire_at, new_units)
    return RunningPlan(horizon, int(count), retire_at, int(new_units))


class Costs(NamedTuple):
    planned: float
    unplanned: float


def checked_costs(brief: Brief, planned: float | None, unplanned: float | None) -> Costs | None:
    """None if no age to replace was asked for."""
    if planned is None and unplanned is None:
        return None
    if planned is None or unplanned is None:
        both = f"{brief.option('planned_cost')} and {brief.option('unplanned_cost')}"
        raise DataError(f"The best age to replace needs both costs, {both}.")
    check_between("The planned cost", planned)
    check_between("The unplanned cost", unplanned)
    return Costs(planned, unplanned)
