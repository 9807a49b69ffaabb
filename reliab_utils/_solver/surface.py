"""The log-likelihood as a surface to climb, in coordinates that suit the model."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from .._data import LifeData
from .._models.likelihood import log_likelihood
from .._models.models import POSITIVE, LocationScale, Model
from .._models.quantities import Quantity, parameter
from .._results import Floats
from .newton import Derivatives, Peak, climb, numerical_derivatives

Plane = tuple[Floats, float]  # the points x at which normal · x = offset


class Surface:
    """For any model: each parameter mapped onto the whole line, with numerical derivatives."""

    def __init__(self, model: Model, data: LifeData) -> None:
        self.model, self.data = model, data

    def params(self, x: Floats) -> tuple[Any, ...]:
        """The parameters at a point, or at many, one in each row."""
        return tuple(span.unlink(x[..., i]) for i, span in enumerate(self.model.ranges.values()))

    def point(self, params: Mapping[str, float]) -> Floats:
        return np.array([span.link(params[name]) for name, span in self.model.ranges.items()])

    def values(self, x: Floats) -> Floats:
        return log_likelihood(self.model, self.data, *self.params(x))

    def derivatives(self, x: Floats) -> Derivatives:
        return numerical_derivatives(self.values, x)

    def plane(self, quantity: Quantity, value: float) -> Plane | None:
        """Where the quantity has this value on its link scale, if those points form a plane."""
        names = list(self.model.ranges)
        return (np.eye(len(names))[names.index(quantity.name)], value) if quantity.name in names else None

    def planes(self, fixed: Mapping[str, float]) -> list[Plane]:
        """The planes on which the fixed parameters keep their values."""
        found = (self.plane(parameter(self.model, n), self.model.ranges[n].link(v)) for n, v in fixed.items())
        return [plane for plane in found if plane]

    def safe_start(self, x: Floats, planes: Sequence[Plane]) -> Floats:
        """A point on the planes, near `x`, at which the log-likelihood should be finite."""
        return project(x, planes, np.eye(x.size))


class LocationScaleSurface(Surface):
    """Coordinates (a, b) with z = b·y − a, in which the log-likelihood is concave unless units entered late.

    y is time or its logarithm, measured from a typical failure in units of the data's span.
    """

    model: LocationScale

    def __init__(self, model: LocationScale, data: LifeData) -> None:
        super().__init__(model, data)
        logs, standard = model.times == POSITIVE, model.standard
        start, count = data._last_alive, data.count.astype(float)
        running = data._running & (start > 0)
        before, between = data._inspected & (start == 0), data._inspected & (start > 0)
        late, failed = data.entry > 0, ~data._running
        self.centre = float(np.average(model.times.link(data.upper[failed]), weights=count[failed]))
        seen = model.times.link(np.concatenate([data.upper[failed], start[running | between]]))
        self.unit = float(np.ptp(seen)) or (1.0 if logs else self.centre)
        self.groups = [
            (formula, y := self.y(times[rows]), _moments(sign * count[rows], y))
            for formula, rows, times, sign in (
                (standard.density, data._exact, start, 1),
                (standard.survived, running, start, 1),
                (standard.failed, before, data.upper, 1),
                (standard.survived, late, data.entry, -1),
            )
            if rows.any()
        ]
        self.intervals = None
        if between.any():
            y, width = self.y(start[between]), data.upper[between] - start[between]
            width = (np.log1p(width / start[between]) if logs else width) / self.unit
            self.intervals = y, width, _moments(count[between], y)
        self.exact = float(count[data._exact].sum())
        self.constant = -self.exact * np.log(self.unit)
        if logs:
            self.constant -= count[data._exact] @ np.log(start[data._exact])

    def y(self, t: Any) -> Any:
        return (self.model.times.link(t) - self.centre) / self.unit

    def params(self, x: Floats) -> tuple[Any, ...]:
        slope = np.where(x[..., 1] > 0, x[..., 1], np.nan) / self.unit
        return self.model.from_line(self.centre + x[..., 0] / slope, slope)

    def point(self, params: Mapping[str, float]) -> Floats:
        location, slope = self.model.line(*(params[name] for name in self.model.ranges))
        return np.array([slope * (location - self.centre), slope * self.unit])

    def derivatives(self, x: Floats) -> Derivatives:
        a, b = x.tolist()
        if not b > 0:
            return -np.inf, np.zeros(2), np.zeros((2, 2))
        value, slopes = self.constant + self.exact * np.log(b), np.array([0, self.exact / b])
        curves = np.array([0, 0, -self.exact / b / b])
        for formula, y, moments in self.groups:
            term, first, second = formula(b * y - a)
            value += moments[0] @ term
            slopes += moments[:2] @ first
            curves += moments @ second
        if self.intervals:
            y, width, moments = self.intervals
            term, by_z, by_d, by_zz, by_zd, by_dd = self.model.standard.between(b * y - a, b * width)
            value += moments[0] @ term
            slopes += moments[:2] @ by_z
            slopes[1] += moments[0] @ (width * by_d)
            curves += moments @ by_zz
            curves[1:] += moments[:2] @ (width * by_zd) * (1, 2)
            curves[2] += moments[0] @ (width**2 * by_dd)
        slopes[0] *= -1
        hessian = np.array([[curves[0], -curves[1]], [-curves[1], curves[2]]])
        return float(value) if value < np.inf else -np.inf, slopes, hessian

    def plane(self, quantity: Quantity, value: float) -> Plane | None:
        model = self.model
        if quantity.name == model.spread:
            return np.array([0.0, 1.0]), self.unit * np.exp(model.power * value)
        if quantity.name == model.location:
            return np.array([-1.0, (value - self.centre) / self.unit]), 0.0
        if quantity.fraction is not None:
            z = model.standard.at_log_hazard(np.log(-np.log1p(-quantity.fraction)))
            return np.array([-1.0, (value - self.centre) / self.unit]), z
        if quantity.time is not None:
            return np.array([-1.0, self.y(quantity.time)]), model.standard.at_log_hazard(-value)
        return None

    def planes(self, fixed: Mapping[str, float]) -> list[Plane]:
        return super().planes(fixed) + ([] if self.model.spread else [(np.array([0.0, 1.0]), self.unit)])

    def safe_start(self, x: Floats, planes: Sequence[Plane]) -> Floats:
        if len(planes) > 1:
            return super().safe_start(x, planes)
        # Keep every z small, so that no hazard overflows.
        if planes and planes[0][0][0] == 0:
            b = planes[0][1]
            return np.array([b * self.y(self.data._last_seen.max()), b])
        if planes:
            (_, y), z = planes[0]
            b = min(x[1], 1 / (1 + abs(y)))
            return np.array([b * y - z, b])
        return x


def _moments(weight: Floats, y: Floats) -> Floats:
    return np.array([weight, weight * y, weight * y * y])


def surface_for(model: Model, data: LifeData) -> Surface:
    return LocationScaleSurface(model, data) if isinstance(model, LocationScale) else Surface(model, data)


def project(x: Floats, planes: Sequence[Plane], metric: Floats) -> Floats:
    """The point on all the planes nearest to `x`, where `metric` is the covariance that measures nearness."""
    if not planes:
        return x
    if len(planes) == 1:
        normal, offset = planes[0]
        along = metric @ normal
        return x + along * ((offset - normal @ x) / (normal @ along))
    normals, offsets = map(np.array, zip(*planes, strict=True))
    return x + metric @ normals.T @ np.linalg.lstsq(normals @ metric @ normals.T, offsets - normals @ x)[0]


def directions(planes: Sequence[Plane], size: int) -> Floats:
    """Orthonormal columns that span the movements which the planes allow."""
    if not planes:
        return np.eye(size)
    if size == 2 and len(planes) == 1:
        p, q = planes[0][0]
        return np.array([[q], [-p]]) / np.hypot(p, q)
    return np.linalg.svd(np.array([normal for normal, _ in planes]))[2][len(planes) :].T


def climb_on(derivatives: Callable[[Floats], Derivatives], start: Floats, planes: Sequence[Plane]) -> Peak:
    """Climb from a point on the planes without leaving them."""
    if not planes:
        return climb(derivatives, start)
    basis = directions(planes, start.size)
    origin = start - basis @ (start @ basis)

    def within(u: Floats) -> Derivatives:
        value, gradient, hessian = derivatives(origin + basis @ u)
        return value, gradient @ basis, basis.T @ hessian @ basis

    peak = climb(within, start @ basis)
    return peak._replace(x=origin + basis @ peak.x)
