"""The things that an interval can be asked for: a parameter, "mean", "B10", "R(500)" or "R(500|3000)".

Bounds are sought on a quantity's link scale, on which every real number is a possible value.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import special

from reliab_utils._statistics.errors import DataError, check_choice, check_level
from reliab_utils._statistics.results import Floats, Numbers, Values

from .families import LocationScale, Model, Range
from .life import checked_ages, checked_fraction
from .standard import log1mexp, log_hazard_at

# A reliability is linked as minus the logarithm of its cumulative hazard, so that its bounds stay between 0 and 1.
RELIABILITY = Range(0.0, 1.0, lambda r: -np.log(-np.log(r)), lambda linked: np.exp(-np.exp(-linked)))
NUMBER = r"\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*"
BRIEFEST = 1e-4  # in z: a briefer mission would lose its digits, and gains hazard in proportion to its length
MOST_STEPS = 50
SETTLED = 1e-6  # after a Newton step this short, the error is about its square


class Quantity(NamedTuple):
    name: str
    span: Range
    linked: Callable[..., Values]  # its value on the link scale, from the model's parameters
    fraction: float | None = None  # for a B-life
    time: float | None = None  # for the reliability of a new unit
    mission: tuple[float, float] | None = None  # for any reliability: its length, and the age at its start

    def at(self, *params: Numbers) -> Values:
        """Its value on its own scale."""
        return self.span.unlink(self.linked(*params))


def quantity_named(model: Model, what: str) -> Quantity:
    what = str(what)
    if what in model.ranges:
        return parameter(model, what)
    if what == "mean":
        return Quantity(what, model.times, lambda *params: model.times.link(model.mean(*params)))
    if match := re.fullmatch(f"B{NUMBER}", what):
        return _b_life(model, what, percent=float(match[1]))
    if match := re.fullmatch(rf"R\({NUMBER}(?:\|{NUMBER})?\)", what):
        length, age = checked_ages([float(match[1]), float(match[2] or 0)])
        return _reliability(model, what, length, age)
    raise DataError(
        f"Can't give an interval for {what!r}. Ask for {', '.join(model.ranges)}, mean, a B-life such as B10, "
        "a reliability such as R(500), or R(500|3000) for 500 more at age 3000."
    )


def parameter(model: Model, name: str) -> Quantity:
    span = model.ranges[name]
    index = list(model.ranges).index(name)
    return Quantity(name, span, lambda *params: span.link(params[index]))


def _b_life(model: Model, name: str, percent: float) -> Quantity:
    fraction = float(checked_fraction(percent))

    def linked(*params: Numbers) -> Floats:
        return model.times.link(model.quantile(fraction, *params))

    return Quantity(name, model.times, linked, fraction=fraction)


def _reliability(model: Model, name: str, length: float, age: float) -> Quantity:
    def linked(*params: Numbers) -> Floats:
        at_end = model.log_cumulative_hazard(age + length, *params)
        if not age:
            return -at_end
        at_start = model.log_cumulative_hazard(age, *params)
        return -at_end - log1mexp(at_start - at_end)

    return Quantity(name, RELIABILITY, linked, time=None if age else length, mission=(length, age))


def anchor(model: LocationScale, quantity: Quantity, value: float) -> tuple[float, float] | None:
    """The point (y, z) that a line must pass through for the quantity to have this linked value, if there is one."""
    if quantity.name == model.location:
        return value, 0.0
    if quantity.fraction is not None:
        return value, model.standard.at_log_hazard(log_hazard_at(quantity.fraction))
    if quantity.time is not None:
        return model.times.link(quantity.time), model.standard.at_log_hazard(-value)
    return None


def location_at(model: LocationScale, quantity: Quantity, value: float, slope: Floats) -> Floats:
    """Where a line of each slope must lie in log time for a life or a reliability to have this linked value."""
    if point := anchor(model, quantity, value):
        y, z = point
        return y - z / slope
    if quantity.mission:
        return _location_for_mission(model, *quantity.mission, log_hazard=-value, slope=slope)
    return value - model.standard.log_mean(slope)


def _location_for_mission(model: LocationScale, length: float, age: float, log_hazard: float, slope: Floats) -> Floats:
    """Solve for the z at which the mission starts, so that it gains this hazard.

    The logarithm of the hazard gained is concave in z, so Newton's method rises to it from below.
    """
    true_width = slope * np.log1p(length / age)
    width = np.maximum(true_width, BRIEFEST)
    target = np.log(width / true_width) + log_hazard
    z = model.standard.at_log_hazard(target) - width
    for _ in range(MOST_STEPS):
        at_start, start_by_z, _ = model.standard.survived(z)
        at_end, end_by_z, _ = model.standard.survived(z + width)
        gained = at_start - at_end
        step = (np.log(gained) - target) * gained / (start_by_z - end_by_z)
        z = z - step
        if not (abs(step) > SETTLED).any():
            break
    z_at_start = z + (width - true_width) / 2  # a widened mission has the same middle
    return np.log(age) - z_at_start / slope


def normal_scores(level: float, side: str) -> tuple[float, float]:
    """Where the two ends of an interval lie on the standard normal scale. An end not asked for is infinite."""
    check_level(level)
    check_choice("side", side, ("two-sided", "lower", "upper"))
    if side == "two-sided":
        z = float(special.ndtri((1 + level) / 2))
        return -z, z
    z = float(special.ndtri(level))
    return (-z, np.inf) if side == "lower" else (-np.inf, z)
