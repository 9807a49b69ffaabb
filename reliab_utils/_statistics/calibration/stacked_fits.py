"""Weibull or lognormal fits to a whole batch of samples at once. Callers silence NumPy's warnings."""

from collections.abc import Callable, Sequence
from functools import cached_property, partial

import numpy as np

from reliab_utils._statistics.data.life_data import Mask
from reliab_utils._statistics.models.families import LocationScale
from reliab_utils._statistics.models.quantities import Quantity, location_at
from reliab_utils._statistics.models.standard import NORMAL
from reliab_utils._statistics.results import Floats, Whole
from reliab_utils._statistics.solver.lines import LineLikelihood, Rows
from reliab_utils._statistics.solver.newton import Derivatives, Peak, climb

MOST_STEPS = 40
STRAGGLERS = 0.3  # the share of a large batch that goes on alone once the rest have converged


def padded(sample: Whole, size: int, *columns: Floats | Whole) -> Floats:
    """Columns whose rows are in the order of `sample`, each as an array with a column for every sample."""
    counts = np.bincount(sample, minlength=size)
    place = (np.arange(sample.size) - (counts.cumsum() - counts)[sample]) * size + sample
    arrays = np.zeros((len(columns), counts.max() * size))
    for array, column in zip(arrays, columns, strict=True):
        array[place] = column
    return arrays.reshape(len(columns), -1, size)


class Batch:
    """The samples' rows, with y in log time. Every search starts from the line `near`, a location and a slope.

    A `rough` batch finds log-likelihoods to about 0.001, which is far below the error of a simulation. It also gives
    the height that a likelihood levels off at, where that has no peak.
    """

    def __init__(self, model: LocationScale, rows: Sequence[Rows], near: tuple[float, float], rough: bool) -> None:
        self.model, self.rows, self.near, self.rough = model, [each for each in rows if each.y.size], near, rough
        self.size = rows[0].y.shape[1] if rows else 0

    def of(self, chosen: Mask | Whole) -> "Batch":
        index = np.flatnonzero(chosen) if chosen.dtype == bool else chosen
        rows = []
        for kind, units, y, width in self.rows:
            used = slice(np.flatnonzero((units := units.take(index, 1)).any(1)).max(initial=-1) + 1)
            rows.append(
                Rows(kind, units[used], y[used].take(index, 1), None if width is None else width[used][:, index])
            )
        return Batch(self.model, rows, self.near, self.rough)

    @cached_property
    def failures(self) -> Floats:
        return sum((r.units.sum(0) for r in self.rows if r.kind != "survived"), np.zeros(self.size))

    @cached_property
    def has_estimate(self) -> Mask:
        """The conditions of `require_maximum`: some unit outlasted a failure, and the best line is not flat."""
        latest, earliest = np.full(self.size, -np.inf), np.full(self.size, np.inf)
        rising = sum(r.units.sum(0) for r in self.rows if r.kind in ("density", "between")) > 0
        for kind, units, y, width in self.rows:
            if kind != "failed":
                latest = np.maximum(latest, np.where(units > 0, y, -np.inf).max(0))
            if kind != "survived":
                earliest = np.minimum(earliest, np.where(units > 0, y if width is None else y + width, np.inf).min(0))
        if not np.all(rising):
            running = [r for r in self.rows if r.kind == "survived"]
            ages, alive = sum((r.units * r.y).sum(0) for r in running), sum(r.units.sum(0) for r in running)
            rising = rising | (self.origin * alive > ages + 1e-12 * alive)
        return rising & (latest > earliest + 1e-12)

    @cached_property
    def origin(self) -> Floats:
        """Each sample's y is measured from its own typical failure, which keeps the digits of a steep line."""
        total = sum(np.einsum("rs,rs->s", r.units, r.y) for r in self.rows if r.kind != "survived")
        return np.where(self.failures > 0, total / self.failures, self.near[0])

    @cached_property
    def likelihood(self) -> LineLikelihood:
        # Single precision is several times faster, but too coarse where one term is subtracted from another.
        subtracts = any(r.units.min() < 0 or (r.kind == "between" and self.model.standard is NORMAL) for r in self.rows)
        dtype, rows = np.float32 if self.rough and not subtracts else np.float64, []
        for kind, units, y, width in self.rows:
            width = None if width is None else np.where(units > 0, width, 1).astype(dtype)
            rows.append(Rows(kind, units.astype(dtype), (y - self.origin).astype(dtype) * (units != 0), width))
        return LineLikelihood(self.model.standard, rows)

    def _through(self, location: Floats | float, slope: Floats | float) -> Floats:
        return np.array(np.broadcast_arrays(slope * (location - self.origin), slope))

    def _climb(self, function: Callable[["Batch", Floats], Derivatives], start: Floats) -> Peak:
        leave = STRAGGLERS * (self.size > 200)
        peak = climb(lambda x: function(self, x), start, 0.02 if self.rough else 1e-9, MOST_STEPS, leave)
        if 0 < (rest := ~peak.converged).mean() <= leave:
            for whole, part in zip(peak, self.of(rest)._climb(function, peak.x[:, rest]), strict=True):
                whole[..., rest] = part
        return peak if self.rough else peak._replace(value=np.where(peak.converged, peak.value, np.nan))

    @cached_property
    def peak(self) -> Peak:
        return self._climb(lambda batch, x: batch.likelihood.derivatives(x), self._through(*self.near))

    def peak_at_slope(self, slope: Floats | float) -> Peak:
        """The best line of this slope, which is the same for every sample."""

        def along(batch: Batch, a: Floats) -> Derivatives:
            value, gradient, hessian = batch.likelihood.derivatives(np.array([a[0], np.full(a.size, slope)]))
            return value, gradient[:1], hessian[:1, :1]

        return self._climb(along, self._through(self.near[0], slope)[:1])

    def signed_root(self, quantity: Quantity, value: float) -> Floats:
        """The root of the likelihood-ratio statistic for the linked value, positive if that is above the estimate."""
        model, (a, b) = self.model, self.peak.x
        location = partial(location_at, model, quantity, value)

        def along(batch: Batch, slope: Floats) -> Derivatives:
            return batch.likelihood.along(lambda slopes: slopes * (location(slopes) - batch.origin), slope)

        if quantity.name == model.spread:
            held, above = self.peak_at_slope(np.exp(model.power * value)), value - model.power * np.log(b)
        else:
            held, above = self._climb(along, np.full((1, b.size), self.near[1])), location(b) - self.origin - a / b
        return np.sign(above) * np.sqrt(np.maximum(2 * (self.peak.value - held.value), 0))

    def linked(self, quantity: Quantity, shift: Floats | float = 0.0) -> Floats:
        """Each sample's estimate, on the link scale; NaN where there is none."""
        a, b = np.where(self.peak.converged, self.peak.x + shift, np.nan)
        return quantity.linked(*self.model.from_line(self.origin + a / b, b))

    @cached_property
    def _information(self) -> Floats:
        return -self.likelihood.derivatives(self.peak.x)[2]

    def wald(self, quantity: Quantity, value: float) -> Floats:
        """How many standard errors the linked value lies above each estimate."""
        (aa, ab), (_, bb) = self._information
        step = 1e-6 * np.array([np.ones_like(aa), self.peak.x[1]])
        by_a, by_b = (
            (self.linked(quantity, step * axis) - self.linked(quantity, -step * axis)) / (2 * length)
            for axis, length in zip(np.eye(2)[..., None], step, strict=True)
        )
        variance = (bb * by_a**2 - 2 * ab * by_a * by_b + aa * by_b**2) / (aa * bb - ab**2)
        return (value - self.linked(quantity)) / np.sqrt(variance)
