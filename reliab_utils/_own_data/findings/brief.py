"""What the user asked for, checked once."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from reliab_utils._own_data.reading.records import Records
from reliab_utils._statistics.errors import DataError, check_between, check_interval_method, check_level, check_whole
from reliab_utils._statistics.handbook.weibayes import Shape, shape_range
from reliab_utils._statistics.models.catalogue import model_named
from reliab_utils._statistics.models.quantities import quantity_named
from reliab_utils._statistics.prediction.forecast import check_schedule

from .goals import Goal, Goals, parsed_goals, quantity_name


@dataclass(frozen=True)
class Brief:
    model: str
    level: float
    method: str | None  # None leaves the choice to the data
    shapes: tuple[float, float] | None  # the least and the greatest that are assumed
    seed: int
    shown: tuple[str, ...]
    goals: tuple[Goal, ...]


def checked_brief(
    model: str,
    level: float,
    method: str | None,
    beta: Shape | None,
    seed: int,
    show: str | Iterable[str],
    require: Goals,
) -> Brief:
    family = model_named(model)
    check_level(level)
    check_whole("seed", seed, 0)
    if method is not None:
        check_interval_method(method)
    if beta is not None and (model != "weibull" or method):
        raise DataError("An assumed beta is for the Weibull and brings its own bounds. Give no other model or method.")
    shapes = None if beta is None else shape_range(beta)
    shown = tuple(quantity_name(typed) for typed in ([show] if isinstance(show, str) else show))
    goals = parsed_goals(require)
    for name in (*shown, *(goal.what for goal in goals)):
        quantity_named(family, name)
    return Brief(model, level, method, shapes, int(seed), shown, goals)


class RunningPlan(NamedTuple):
    """How the units will run, for a forecast."""

    horizon: float | None  # None if the records give each unit's usage
    periods: int
    retire_at: float | None
    new_units: int


def checked_schedule(
    records: Records, horizon: float | None, periods: int | None, retire_at: float | None, new_units: int
) -> RunningPlan | None:
    """None if no forecast was asked for."""
    has_usage = records.usage is not None
    if horizon is None and not has_usage:
        if periods is not None or retire_at is not None or new_units:
            raise DataError(
                "--periods, --retire-at and --new-units shape a forecast. Say how much more the units will run, "
                "with --horizon TIME or --usage COLUMN."
            )
        return None
    if horizon is not None:
        check_between("The horizon", horizon)
    if horizon is not None and has_usage:
        raise DataError("--horizon and --usage both say how much more the units will run. Give one of them.")
    if has_usage and periods is None:
        raise DataError("--usage gives each unit's running in one period. Say how many to forecast, with --periods N.")
    count = 1 if periods is None else periods
    check_schedule(count, retire_at, new_units)
    return RunningPlan(horizon, int(count), retire_at, int(new_units))


class Costs(NamedTuple):
    planned: float
    unplanned: float


def checked_costs(planned: float | None, unplanned: float | None) -> Costs | None:
    """None if no age to replace was asked for."""
    if planned is None and unplanned is None:
        return None
    if planned is None or unplanned is None:
        raise DataError("The best age to replace needs both costs, --planned-cost and --unplanned-cost.")
    check_between("The planned cost", planned)
    check_between("The unplanned cost", unplanned)
    return Costs(planned, unplanned)
