"""The size of a test that would show some goals, at the worst of the shapes assumed."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from reliab_utils._statistics.errors import DataError, check_between
from reliab_utils._statistics.handbook.substantiation import chance_of_rejection, hazard_needed, units_needed
from reliab_utils._statistics.handbook.weibayes import INTERPOLATED_SHAPES, representable
from reliab_utils._statistics.results import FrozenDict

from .goals import Goal

MULTIPLES = (1, 1.5, 2, 3)  # of the life required, at which the chance of passing is given


class Sizing(NamedTuple):
    goals: Sequence[Goal]
    shapes: tuple[float, float]
    worst_shape: float  # the one that sets the size
    level: float
    units: int
    time: float
    failures: int
    pass_chance: Mapping[float, float]  # at the shape that sets the size
    least_pass_chance: Mapping[float, float]  # over all the shapes


@np.errstate(all="ignore")
def size_test(
    goals: Sequence[Goal],
    shapes: tuple[float, float],
    units: int | None,
    time: float | None,
    failures: int,
    level: float,
) -> Sizing:
    if not goals:
        raise DataError("A plan needs a requirement to show, such as B10=8000.")
    tried = np.unique(np.geomspace(*shapes, INTERPOLATED_SHAPES)) if shapes[0] < shapes[1] else np.array(shapes[:1])
    etas = np.max([goal.eta_needed(tried) for goal in goals], axis=0)  # of the design that only just meets them all

    if units is not None and time is None:
        times = etas * hazard_needed(units, failures, level) ** (1 / tried)
        time = representable("the test time", float(times.max()))
        hazards = (time / etas) ** tried
    elif time is not None and units is None:
        check_between("The time", time)
        hazards = (time / etas) ** tried
        units = units_needed(float(hazards.min()), failures, level)
    else:
        raise DataError("Give either the number of units on test or the time that each can run, not both.")

    # The size is set by the shape at which a design that only just meets the goals is likeliest to pass.
    worst = hazards.argmin()
    pass_chance = {}
    least_pass_chance = {}
    for multiple in MULTIPLES:
        own_hazards = hazards / multiple**tried
        pass_chance[multiple] = 1 - chance_of_rejection(units, failures, float(own_hazards[worst]))
        least_pass_chance[multiple] = 1 - chance_of_rejection(units, failures, float(own_hazards.max()))
    return Sizing(
        goals,
        shapes,
        float(tried[worst]),
        level,
        int(units),
        float(time),
        int(failures),
        FrozenDict(pass_chance),
        FrozenDict(least_pass_chance),
    )
