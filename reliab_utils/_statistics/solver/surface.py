"""The log-likelihood as a surface to maximise, in coordinates that suit the model. A point on it is called x."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import partial

import numpy as np

from reliab_utils._statistics.data.life_data import LifeData
from reliab_utils._statistics.models.families import POSITIVE, LocationScale, Model
from reliab_utils._statistics.models.likelihood import log_likelihood
from reliab_utils._statistics.models.quantities import Quantity, anchor, location_at, parameter
from reliab_utils._statistics.results import Floats, Numbers, Values

from .differences import Derivatives, numerical_derivatives
from .lines import LineLikelihood, Rows, kinds
from .newton import Peak, maximise
from .planes import Plane, maximise_on, project

FLATTEST_START = 1e-5  # the slope b: the rise in z across all the data
STEPS_IN_SLOPE = 100  # for a search in the slope alone
# With late entry, a steep line and a flat one can each be a peak. So these multiples of the fit's slope are tried too.
OTHER_SLOPES = np.array([0.05, 1.5])


class Surface:
    """For any model: each parameter mapped onto the whole line, with numerical derivatives."""

    avoids_overflow = False  # whether the likelihood can still be computed where a parameter is too large for a float

    def __init__(self, model: Model, data: LifeData) -> None:
        self.model = model
        self.data = data

    def params(self, x: Floats) -> tuple[Values, ...]:
        """The parameters at a point, or at many, one in each row."""
        return tuple(span.unlink(x[..., i]) for i, span in enumerate(self.model.ranges.values()))

    def point(self, params: Mapping[str, float]) -> Floats:
        """The point that has these parameters."""
        return np.array([span.link(params[name]) for name, span in self.model.ranges.items()])

    def values(self, x: Floats) -> Floats:
        """The log-likelihood at a point, or at many."""
        return log_likelihood(self.model, self.data, *self.params(x))

    def derivatives(self, x: Floats) -> Derivatives:
        return numerical_derivatives(self.values, x)

    def plane(self, quantity: Quantity, value: float) -> Plane | None:
        """Where the quantity has this value on its link scale, if those points form a plane."""
        names = list(self.model.ranges)
        if quantity.name not in names:
            return None
        return Plane(np.eye(len(names))[names.index(quantity.name)], value)

    def planes(self, fixed: Mapping[str, float]) -> list[Plane]:
        """The planes on which the fixed parameters keep their values."""
        planes = []
        for name, value in fixed.items():
            quantity = parameter(self.model, name)
            if plane := self.plane(quantity, quantity.span.link(value)):
                planes.append(plane)
        return planes

    def safe_start(self, x: Floats, planes: Sequence[Plane]) -> Floats:
        """A point on the planes, near `x`, at which the log-likelihood should be finite."""
        return project(x, planes, np.eye(x.size))

    def peak_on(self, planes: Sequence[Plane], start: Floats, near: Floats, steps: int) -> Peak:
        """The best point on the planes. If the search from `start` fails, another begins at a safe point by `near`."""
        peak = maximise_on(self.derivatives, start, planes, steps)
        if peak.converged:
            return peak
        second_try = maximise_on(self.derivatives, self.safe_start(near, planes), planes, steps)
        return max(peak, second_try, key=lambda each: each.value)

    def restart(self, x: Floats, planes: Sequence[Plane]) -> Floats:
        """Where to begin a new search that should end near `x`, the end of an earlier one."""
        return x

    def peak_where(
        self, quantity: Quantity, value: float, near: Floats, top: Floats, planes: Sequence[Plane]
    ) -> Peak | None:
        """The best point on the planes at which the quantity has this linked value, searching from `near`.

        None unless the surface has a way of its own to find that. `top` is the unconstrained maximum.
        """
        return None


class LocationScaleSurface(Surface):
    """The coordinates (a, b) of the line z = b·y − a, with analytic derivatives.

    y is time or its logarithm, measured from a typical failure (`centre`) in units of the data's span (`unit`).
    """

    model: LocationScale
    avoids_overflow = True

    def __init__(self, model: LocationScale, data: LifeData) -> None:
        super().__init__(model, data)
        self.in_logs = model.times == POSITIVE
        count = data.count.astype(float)
        failed = ~data.is_running
        self.centre = float(np.average(model.times.link(data.upper[failed]), weights=count[failed]))
        ages_seen = np.concatenate([data.upper[failed], data.last_alive[data.has_survived | data.is_interval_censored]])
        self.unit = float(np.ptp(model.times.link(ages_seen)))
        if not self.unit:  # there is only one age
            self.unit = 1.0 if self.in_logs else self.centre

        rows = []
        for kind, mask, ages, sign in kinds(data):
            width = self.width(ages[mask], data.upper[mask]) if kind == "between" else None
            rows.append(Rows(kind, sign * count[mask], self.y(ages[mask]), width))
        self.likelihood = LineLikelihood(model.standard, rows)

        # Each exact failure's density is per unit of y. The factor dy/dt puts it on the time scale.
        self.constant = -self.likelihood.exact * np.log(self.unit)
        if self.in_logs:
            self.constant -= count[data.is_exact] @ np.log(data.lower[data.is_exact])

    def y(self, t: Numbers) -> Floats:
        return (self.model.times.link(t) - self.centre) / self.unit

    def width(self, start: Floats, end: Floats) -> Floats:
        """y(end) − y(start), with its digits kept however narrow the interval."""
        gap = end - start
        return (np.log1p(gap / start) if self.in_logs else gap) / self.unit

    def params(self, x: Floats) -> tuple[Values, ...]:
        a, b = x[..., 0], x[..., 1]
        slope = np.where(b > 0, b, np.nan) / self.unit
        return self.model.from_line(self.centre + a / slope, slope)

    def point(self, params: Mapping[str, float]) -> Floats:
        location, slope = self.model.line(*(params[name] for name in self.model.ranges))
        return np.array([slope * (location - self.centre), slope * self.unit])

    def derivatives(self, x: Floats) -> Derivatives:
        value, gradient, hessian = self.likelihood.derivatives(x)
        if not value < np.inf:
            return -np.inf, gradient, hessian
        return value + self.constant, gradient, hessian

    def plane(self, quantity: Quantity, value: float) -> Plane | None:
        if quantity.name == self.model.spread:
            return self._plane_of_slope(np.exp(self.model.power * value))
        if point := anchor(self.model, quantity, value):
            linked_age, z = point
            return Plane(np.array([-1.0, (linked_age - self.centre) / self.unit]), z)
        return None

    def planes(self, fixed: Mapping[str, float]) -> list[Plane]:
        planes = super().planes(fixed)
        if not self.model.spread:  # the exponential
            planes.append(self._plane_of_slope(1.0))
        return planes

    def _plane_of_slope(self, slope: float) -> Plane:
        return Plane(np.array([0.0, 1.0]), self.unit * slope)

    def safe_start(self, x: Floats, planes: Sequence[Plane]) -> Floats:
        """Keeps every z small, so that no hazard overflows."""
        if len(planes) != 1:
            return super().safe_start(x, planes)
        (coefficient_of_a, y), offset = planes[0]
        if coefficient_of_a == 0:  # the slope is held: put z = 0 at the greatest age
            b = offset
            return np.array([b * self.y(self.data.last_seen.max()), b])
        b = min(x[1], 1 / (1 + abs(y)))  # a point is held: take a flat line through it
        return np.array([b * y - offset, b])

    def restart(self, x: Floats, planes: Sequence[Plane]) -> Floats:
        """If each unit was inspected once, a search can end on a flat line, which is no place to start another."""
        if planes or x[1] > FLATTEST_START:
            return x
        return np.array([x[0], FLATTEST_START])

    def peak_where(
        self, quantity: Quantity, value: float, near: Floats, top: Floats, planes: Sequence[Plane]
    ) -> Peak | None:
        """A life or a reliability settles where a line of any slope lies, which leaves a search in the slope alone."""
        if planes or not self.in_logs or quantity.name == self.model.spread:
            return None

        def intercept(b: Floats) -> Floats:
            slope = b / self.unit
            return slope * (location_at(self.model, quantity, value, slope) - self.centre)

        def maximise_from(b: float) -> Peak:
            return maximise(partial(self.likelihood.along, intercept), np.array([b]), steps=STEPS_IN_SLOPE)

        peaks = [maximise_from(near[1])]
        if self.data.has_late_entry:
            peaks += [maximise_from(b) for b in top[1] * OTHER_SLOPES]
        elif not peaks[0].converged:
            peaks.append(maximise_from(near[1] / 1000))  # a flat line keeps every hazard from overflowing
        b, height, converged = max(peaks, key=lambda peak: peak.value)
        b = abs(b)  # where the best line is flat, the search's last and untried step can overshoot a slope of zero
        return Peak(np.append(intercept(b), b), height + self.constant, converged)


def surface_for(model: Model, data: LifeData) -> Surface:
    if isinstance(model, LocationScale):
        return LocationScaleSurface(model, data)
    return Surface(model, data)
