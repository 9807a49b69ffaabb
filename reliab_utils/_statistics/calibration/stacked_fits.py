"""Weibull or lognormal fits to a whole stack of samples at once.

This is the fast path that calibrated bounds and `simulate` need to meet their targets in benchmarks/simulations.py.
It maximises the same likelihood as a single fit, that of the line z = b·y − a, with a column for each sample.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np

from reliab_utils._statistics.data.life_data import Mask
from reliab_utils._statistics.models.families import LocationScale
from reliab_utils._statistics.models.quantities import Quantity, location_at
from reliab_utils._statistics.models.standard import NORMAL
from reliab_utils._statistics.results import Floats, Whole
from reliab_utils._statistics.solver.differences import Derivatives, slopes
from reliab_utils._statistics.solver.existence import has_maximum
from reliab_utils._statistics.solver.lines import LineLikelihood, Rows
from reliab_utils._statistics.solver.newton import Peak, maximise

Line = tuple[float, float]  # the location in log time, and the slope

MOST_STEPS = 40  # from a start near the truth, Newton's method takes about five
ROUGH_TOLERANCE = 0.02  # of the gain still promised, most of which is then added on
FINE_TOLERANCE = 1e-9
LARGE_STACK = 200  # samples, above which the last few to converge are worth taking aside
STRAGGLERS = 0.3  # the share of a large stack that then goes on alone
WALD_STEP = 1e-6  # for the slope of a quantity


def place_in_sample(sample: Whole) -> Whole:
    """For rows that are in the order of `sample`, how many of the same sample come before each."""
    lengths = np.bincount(sample)
    starts = lengths.cumsum() - lengths
    return np.arange(sample.size) - starts[sample]


def padded(sample: Whole, size: int, *columns: Floats | Whole) -> Floats:
    """Columns whose rows are in the order of `sample`, each as an array with a column for every sample.

    The shorter samples are filled up with zeros.
    """
    row = place_in_sample(sample)
    place = row * size + sample
    longest = row.max(initial=-1) + 1
    arrays = np.zeros((len(columns), longest * size))
    for array, column in zip(arrays, columns, strict=True):
        array[place] = column
    return arrays.reshape(len(columns), -1, size)


def _of_samples(rows: Rows, samples: Whole) -> Rows:
    """These samples' rows, without the padding that only the others needed."""
    units = rows.units.take(samples, axis=1)
    rows_in_use = np.flatnonzero(units.any(axis=1))
    length = rows_in_use.max(initial=-1) + 1
    y = rows.y[:length].take(samples, axis=1)
    width = None if rows.width is None else rows.width[:length].take(samples, axis=1)
    return Rows(rows.kind, units[:length], y, width)


class StackedFits:
    """The samples' rows, with y in log time. Every search starts from the line `near`.

    A `rough` stack finds log-likelihoods to about 0.001, which is far below the error of a simulation. It also gives
    the height that a likelihood levels off at, where that has no peak.
    """

    def __init__(self, model: LocationScale, rows: Sequence[Rows], near: Line, rough: bool) -> None:
        self.model = model
        self.rows = [each for each in rows if each.y.size]
        self.near = near
        self.rough = rough
        self.size = rows[0].y.shape[1] if rows else 0

    def select(self, chosen: Mask | Whole) -> StackedFits:
        samples = np.arange(self.size)[chosen]
        return StackedFits(self.model, [_of_samples(rows, samples) for rows in self.rows], self.near, self.rough)

    @property
    def _failure_rows(self) -> list[Rows]:
        return [rows for rows in self.rows if rows.kind != "survived"]

    @cached_property
    def failures(self) -> Floats:
        return sum((rows.units.sum(axis=0) for rows in self._failure_rows), np.zeros(self.size))

    @cached_property
    def has_estimate(self) -> Mask:
        return has_maximum(self.rows)

    @cached_property
    def origin(self) -> Floats:
        """Each sample's y is measured from its own mean failure, which keeps the digits of a steep line."""
        total = sum(np.einsum("rs,rs->s", rows.units, rows.y) for rows in self._failure_rows)
        return np.where(self.failures > 0, total / self.failures, self.near[0])

    @cached_property
    def likelihood(self) -> LineLikelihood:
        # Single precision is several times faster, but too coarse where one term is subtracted from another.
        dtype = np.float32 if self.rough and not any(map(self._subtracts, self.rows)) else np.float64
        centred = []
        for kind, units, y, width in self.rows:
            # Padding is given a harmless age and width, so that its terms are finite before they are multiplied by 0.
            is_real = units != 0
            y = (y - self.origin).astype(dtype) * is_real
            if width is not None:
                width = np.where(is_real, width, 1).astype(dtype)
            centred.append(Rows(kind, units.astype(dtype), y, width))
        return LineLikelihood(self.model.standard, centred)

    def _subtracts(self, rows: Rows) -> bool:
        is_late_entry = rows.units.min() < 0
        return is_late_entry or (rows.kind == "between" and self.model.standard is NORMAL)

    def point(self, location: float, slope: Floats | float) -> Floats:
        """This line's (a, b) in each sample."""
        return np.array(np.broadcast_arrays(slope * (location - self.origin), slope))

    def _maximise(self, derivatives: Callable[[StackedFits, Floats], Derivatives], start: Floats) -> Peak:
        stragglers = STRAGGLERS if self.size > LARGE_STACK else 0.0
        tolerance = ROUGH_TOLERANCE if self.rough else FINE_TOLERANCE
        peak = maximise(lambda x: derivatives(self, x), start, tolerance, MOST_STEPS, stragglers)
        unfinished = ~peak.converged
        if 0 < unfinished.mean() <= stragglers:
            finished = self.select(unfinished)._maximise(derivatives, peak.x[:, unfinished])
            peak.x[:, unfinished] = finished.x
            peak.value[unfinished] = finished.value
            peak.converged[unfinished] = finished.converged
        if self.rough:
            return peak
        return peak._replace(value=np.where(peak.converged, peak.value, np.nan))

    @cached_property
    def peak(self) -> Peak:
        return self._maximise(lambda stack, x: stack.likelihood.derivatives(x), self.point(*self.near))

    def peak_at_slope(self, slope: float) -> Peak:
        """The best line of this slope, which is the same for every sample."""

        def by_intercept(stack: StackedFits, x: Floats) -> Derivatives:
            a = x[0]
            value, gradient, hessian = stack.likelihood.derivatives(np.array([a, np.full(a.size, slope)]))
            return value, gradient[:1], hessian[:1, :1]

        return self._maximise(by_intercept, self.point(self.near[0], slope)[:1])

    def _peak_where(self, quantity: Quantity, value: float) -> Peak:
        """The best line that gives a life or a reliability this linked value. Its slope then fixes its intercept."""

        def by_slope(stack: StackedFits, x: Floats) -> Derivatives:
            def intercept(b: Floats) -> Floats:
                return b * (location_at(self.model, quantity, value, b) - stack.origin)

            return stack.likelihood.along(intercept, x)

        return self._maximise(by_slope, np.full((1, self.size), self.near[1]))

    def signed_root(self, quantity: Quantity, value: float) -> Floats:
        """The root of the likelihood-ratio statistic for the linked value, positive if that is above the estimate."""
        a, b = self.peak.x
        if quantity.name == self.model.spread:
            held = self.peak_at_slope(np.exp(self.model.power * value))
            above = value - self.model.power * np.log(b)
        else:
            held = self._peak_where(quantity, value)
            above = location_at(self.model, quantity, value, b) - self.origin - a / b
        deviance = np.maximum(2 * (self.peak.value - held.value), 0)
        return np.sign(above) * np.sqrt(deviance)

    def _linked_at(self, quantity: Quantity, x: Floats) -> Floats:
        a, b = x
        return quantity.linked(*self.model.from_line(self.origin + a / b, b))

    def estimates(self, quantity: Quantity) -> Floats:
        """Each sample's estimate, on the link scale; NaN where there is none."""
        return self._linked_at(quantity, np.where(self.peak.converged, self.peak.x, np.nan))

    @cached_property
    def _information(self) -> Floats:
        _, _, hessian = self.likelihood.derivatives(self.peak.x)
        return -hessian

    def wald(self, quantity: Quantity, value: float) -> Floats:
        """How many standard errors the linked value lies above each estimate, by the delta method."""

        def at_each(points: Floats) -> Floats:
            return self._linked_at(quantity, points.swapaxes(0, 1))

        steps = WALD_STEP * np.array([np.ones(self.size), self.peak.x[1]])
        _, changes = slopes(at_each, self.peak.x, np.eye(2)[..., None] * steps)
        by_a, by_b = changes / steps
        (aa, ab), (_, bb) = self._information
        variance = (bb * by_a**2 - 2 * ab * by_a * by_b + aa * by_b**2) / (aa * bb - ab**2)
        return (value - self.estimates(quantity)) / np.sqrt(variance)
