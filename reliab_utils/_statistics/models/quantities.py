"""The things that an interval can be asked for: a parameter, "mean", "B10", "R(500)" or "R(500|3000)"."""

import re
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import special

from reliab_utils._statistics.errors import DataError, check_choice, check_level
from reliab_utils._statistics.results import Floats, Numbers, Values

from .families import LocationScale, Model, Range
from .life import checked_ages, checked_fraction
from .standard import log1mexp

# A reliability is linked through its cumulative hazard, so that its bounds stay between 0 and 1.
RELIABILITY = Range(0.0, 1.0, lambda r: -np.log(-np.log(r)), lambda v: np.exp(-np.exp(-v)))
NUMBER = r"\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*"


class Quantity(NamedTuple):
    name: str
    span: Range
    linked: Callable[..., Values]  # its value on the link scale, from the model's parameters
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

        def linked(*params: Numbers) -> Floats:
            end = model.log_cumulative_hazard(age + length, *params)
            return -end - log1mexp(model.log_cumulative_hazard(age, *params) - end) if age else -end

        return Quantity(what, RELIABILITY, linked, time=None if age else length, mission=(length, age))
    raise DataError(
        f"Can't give an interval for {what!r}. Ask for {', '.join(model.ranges)}, mean, a B-life such as B10, "
        "a reliability such as R(500), or R(500|3000) for 500 more at age 3000."
    )


def anchor(model: LocationScale, quantity: Quantity, value: float) -> tuple[float, float] | None:
    """The linked age and the z that a line must pass through for the quantity to have this linked value, if any."""
    if quantity.name == model.location:
        return value, 0.0
    if quantity.fraction is not None:
        return value, model.standard.at_log_hazard(np.log(-np.log1p(-quantity.fraction)))
    if quantity.time is not None:
        return model.times.link(quantity.time), model.standard.at_log_hazard(-value)
    return None


def location_at(model: LocationScale, quantity: Quantity, value: float, slope: Floats) -> Floats:
    """Where a line of each slope must lie in log time for a life or a reliability to have this linked value."""
    if point := anchor(model, quantity, value):
        return point[0] - point[1] / slope
    if not quantity.mission:
        return value - model.standard.log_mean(slope)
    # The log of the hazard gained on the mission is concave in z, so Newton's method climbs to it from below.
    length, age = quantity.mission
    brief = slope * np.log1p(length / age)
    width = np.maximum(brief, 1e-4)  # a briefer mission would lose its digits, and gains hazard in proportion
    target = np.log(width / brief) - value
    z = model.standard.at_log_hazard(target) - width
    for _ in range(50):
        (start, by_start, _), (end, by_end, _) = model.standard.survived(z), model.standard.survived(z + width)
        z = z - (step := (np.log(start - end) - target) * (start - end) / (by_start - by_end))
        if not (abs(step) > 1e-6).any():
            break
    return np.log(age) - (z + (width - brief) / 2) / slope


def normal_scores(level: float, side: str) -> tuple[float, float]:
    """Where the two ends of an interval lie on the standard normal scale. An end not asked for is infinite."""
    check_level(level)
    check_choice("side", side, ("two-sided", "lower", "upper"))
    z = float(special.ndtri((1 + level) / 2 if side == "two-sided" else level))
    return -np.inf if side == "upper" else -z, np.inf if side == "lower" else z
