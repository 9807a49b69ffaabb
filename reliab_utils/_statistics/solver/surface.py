"""The log-likelihood as a surface to climb, in coordinates that suit the model."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial

import numpy as np

from reliab_utils._statistics.data.life_data import LifeData
from reliab_utils._statistics.models.families import POSITIVE, LocationScale, Model
from reliab_utils._statistics.models.likelihood import log_likelihood
from reliab_utils._statistics.models.quantities import Quantity, anchor, location_at, parameter
from reliab_utils._statistics.results import Floats, Numbers, Values

from .lines import LineLikelihood, Rows, kinds
from .newton import Derivatives, Peak, climb, numerical_derivatives

Plane = tuple[Floats, float]  # the points x at which normal · x = offset


class Surface:
    """For any model: each parameter mapped onto the whole line, with numerical derivatives."""

    def __init__(self, model: Model, data: LifeData) -> None:
        self.model, self.data = model, data

    def params(self, x: Floats) -> tuple[Values, ...]:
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
    """The coordinates (a, b) of the line z = b·y − a, with analytic derivatives.

    y is time or its logarithm, measured from a typical failure in units of the data's span.
    """

    model: LocationScale

    def __init__(self, model: LocationScale, data: LifeData) -> None:
        super().__init__(model, data)
        logs, count, failed = model.times == POSITIVE, data.count.astype(float), ~data.is_running
        self.centre = float(np.average(model.times.link(data.upper[failed]), weights=count[failed]))
        seen = np.concatenate([data.upper[failed], data.last_alive[data.has_survived | data.is_interval_censored]])
        self.unit = float(np.ptp(model.times.link(seen))) or (1.0 if logs else self.centre)
        rows = []
        for kind, mask, ages, sign in kinds(data):
            gap = data.upper[mask] - ages[mask] if kind == "between" else None
            width = gap if gap is None else (np.log1p(gap / ages[mask]) if logs else gap) / self.unit
            rows.append(Rows(kind, sign * count[mask], self.y(ages[mask]), width))
        self.likelihood = LineLikelihood(model.standard, rows)
        self.constant = -self.likelihood.exact * np.log(self.unit)
        if logs:
            self.constant -= count[data.is_exact] @ np.log(data.lower[data.is_exact])

    def y(self, t: Numbers) -> Floats:
        return (self.model.times.link(t) - self.centre) / self.unit

    def params(self, x: Floats) -> tuple[Values, ...]:
        slope = np.where(x[..., 1] > 0, x[..., 1], np.nan) / self.unit
        return self.model.from_line(self.centre + x[..., 0] / slope, slope)

    def point(self, params: Mapping[str, float]) -> Floats:
        location, slope = self.model.line(*(params[name] for name in self.model.ranges))
        return np.array([slope * (location - self.centre), slope * self.unit])

    def derivatives(self, x: Floats) -> Derivatives:
        value, gradient, hessian = self.likelihood.derivatives(x)
        return value + self.constant if value < np.inf else -np.inf, gradient, hessian

    def plane(self, quantity: Quantity, value: float) -> Plane | None:
        model = self.model
        if quantity.name == model.spread:
            return np.array([0.0, 1.0]), self.unit * np.exp(model.power * value)
        if point := anchor(model, quantity, value):
            return np.array([-1.0, (point[0] - self.centre) / self.unit]), point[1]
        return None

    def peak_where(self, quantity: Quantity, value: float, slopes: Sequence[float]) -> Peak:
        """The best line in log time that gives a life or a reliability this linked value, from each of some slopes."""

        def intercept(b: Floats) -> Floats:
            return b / self.unit * (location_at(self.model, quantity, value, b / self.unit) - self.centre)

        peaks = (climb(partial(self.likelihood.along, intercept), np.array([b]), steps=100) for b in slopes)
        b, height, converged = max(peaks, key=lambda peak: peak.value)
        return Peak(np.append(intercept(b), b), height + self.constant, converged)

    def planes(self, fixed: Mapping[str, float]) -> list[Plane]:
        return super().planes(fixed) + ([] if self.model.spread else [(np.array([0.0, 1.0]), self.unit)])

    def safe_start(self, x: Floats, planes: Sequence[Plane]) -> Floats:
        if len(planes) > 1:
            return super().safe_start(x, planes)
        # Keep every z small, so that no hazard overflows.
        if planes and planes[0][0][0] == 0:
            b = planes[0][1]
            return np.array([b * self.y(self.data.last_seen.max()), b])
        if planes:
            (_, y), z = planes[0]
            b = min(x[1], 1 / (1 + abs(y)))
            return np.array([b * y - z, b])
        return x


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
