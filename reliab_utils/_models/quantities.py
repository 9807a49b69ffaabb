"""The things that an interval can be asked for: a parameter, "mean", "B10", "R(500)" or "R(500|3000)"."""

import re
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from .._errors import DataError, check_choice, check_level
from .life import checked_ages, checked_fraction
from .models import Model, Range
from .standard import log1mexp

# A reliability is linked through its cumulative hazard, so that its bounds stay between 0 and 1.
RELIABILITY = Range(0.0, 1.0, lambda r: -np.log(-np.log(r)), lambda v: np.exp(-np.exp(-v)))
NUMBER = r"\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*"


class Quantity(NamedTuple):
    name: str
    span: Range
    linked: Callable[..., Any]  # its value on the link scale, from the model's parameters
    fraction: float | None = None  # for a B-life
    time: float | None = None  # for the reliability of a new unit
    mission: tuple[float, float] | None = None  # for any reliability: its length, and the age at its start


def parameter(model: Model, name: str) -> Quantity:
    span, index = model.ranges[name], list(model.ranges).index(name)
    return Quantity(name, span, lambda *params: span.link(params[index]))


def quantity_named(model: Model, what: str) -> Quantity:
    what, times = str(what), model.times
    if what in model.ranges:
        return parameter(model, what)
    if what == "mean":
        return Quantity(what, times, lambda *params: times.link(model.mean(*params)))
    if match := re.fullmatch(f"B{NUMBER}", what):
        fraction = float(checked_fraction(float(match[1])))
        return Quantity(what, times, lambda *params: times.link(model.quantile(fraction, *params)), fraction=fraction)
    if match := re.fullmatch(rf"R\({NUMBER}(?:\|{NUMBER})?\)", what):
        length, age = checked_ages([float(match[1]), float(match[2] or 0)])

        def linked(*params: Any) -> Any:
            end = model.log_cumulative_hazard(age + length, *params)
            return -end - log1mexp(model.log_cumulative_hazard(age, *params) - end) if age else -end

        return Quantity(what, RELIABILITY, linked, time=None if age else length, mission=(length, age))
    raise DataError(
        f"Can't give an interval for {what!r}. Ask for {', '.join(model.ranges)}, mean, a B-life such as B10, "
        "a reliability such as R(500), or R(500|3000) for 500 more at age 3000."
    )


def normal_scores(level: float, side: str) -> tuple[float, float]:
    """Where the two ends of an interval lie on the standard normal scale. An end not asked for is infinite."""
    check_level(level)
    check_choice("side", side, ("two-sided", "lower", "upper"))
    z = float(special.ndtri((1 + level) / 2 if side == "two-sided" else level))
    return -np.inf if side == "upper" else -z, np.inf if side == "lower" else z
