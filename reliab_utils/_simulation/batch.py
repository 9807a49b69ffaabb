"""Weibull or lognormal fits to a whole batch of samples at once.

Each sample has a line z = b·y − a, y being log time, and its log-likelihood is concave in (a, b).
Arrays of points have a in their first row and b in their second. Callers silence NumPy's warnings.
"""

import copy
from typing import Any, NamedTuple

import numpy as np

from .._data import Mask
from .._models.models import LocationScale
from .._models.quantities import Quantity
from .._results import Floats
from .samples import Samples, Whole

MOST_STEPS = 50


def anchor(model: LocationScale, quantity: Quantity, value: float) -> tuple[float, float] | None:
    """The log time and the z that a line must pass through for the quantity to have this linked value, if any."""
    if quantity.name == model.location:
        return value, 0.0
    if quantity.fraction is not None:
        return value, model.standard.at_log_hazard(np.log(-np.log1p(-quantity.fraction)))
    if quantity.time:
        return np.log(quantity.time), model.standard.at_log_hazard(-value)
    return None


class Rows(NamedTuple):
    """The rows of one kind. Those of a sample are adjacent, and `sizes` says how many each sample has."""

    kind: str  # the name of its formula in `_standard`
    sizes: Whole
    units: Floats
    y: Floats
    width: Floats  # of an interval, in log time

    def of(self, samples: Mask) -> "Rows":
        rows = samples.repeat(self.sizes)
        return Rows(self.kind, self.sizes[samples], self.units[rows], self.y[rows], self.width[rows])


class Batch:
    """The log-likelihoods of many samples, each up to a constant. Log time is measured from `centre`."""

    def __init__(self, model: LocationScale, samples: Samples, centre: float) -> None:
        self.model = model
        sample, lower, upper, units = samples
        exact, running = lower == upper, upper == np.inf
        before = (lower == 0) & ~running
        y, width = np.log(np.where(before, upper, lower)) - centre, np.log1p((upper - lower) / lower)
        kinds = {"density": exact, "survived": running & (lower > 0), "failed": before}
        kinds["between"] = ~(exact | running | before)
        self.exact = samples.total(exact)
        self.rows = [
            Rows(kind, np.bincount(sample[rows], minlength=samples.size), 1.0 * units[rows], y[rows], width[rows])
            for kind, rows in kinds.items()
            if rows.any()
        ]

    def of(self, samples: Mask) -> "Batch":
        chosen = copy.copy(self)
        chosen.exact, chosen.rows = self.exact[samples], [rows.of(samples) for rows in self.rows]
        return chosen

    def derivatives(self, x: Floats) -> Floats:
        """Six rows: the value, then its derivatives by a, b, a², a·b and b²."""
        a, b = x
        found = np.zeros((6, b.size))
        found[[0, 2, 5]] = self.exact * np.log(b), self.exact / b, -self.exact / b**2
        for kind, sizes, units, y, width in self.rows:
            slope, formula = b.repeat(sizes), getattr(self.model.standard, kind)
            z = slope * y - a.repeat(sizes)
            if kind == "between":
                term, by_z, by_d, by_zz, by_zd, by_dd = formula(z, slope * width)
                by_b, by_zb = by_z * y + by_d * width, by_zz * y + by_zd * width
                by_bb = by_zb * y + (by_zd * y + by_dd * width) * width
            else:
                term, by_z, by_zz = formula(z)
                by_b, by_zb = by_z * y, by_zz * y
                by_bb = by_zb * y
            present = sizes > 0
            starts = (sizes.cumsum() - sizes)[present]
            sums = [np.add.reduceat(units * part, starts) for part in (term, by_z, by_b, by_zz, by_zb, by_bb)]
            found[:, present] += np.array(sums) * [[1], [-1], [1], [1], [-1], [1]]
        return found

    def climb(self, start: tuple[float, float], along: tuple[float, float] | None = None) -> tuple[Floats, Floats]:
        """Each sample's peak and the derivatives there, moving freely or `along` one direction; NaN if not reached."""
        batch, index = self, np.arange(self.exact.size)
        peaks, maxima = np.full((2, index.size), np.nan), np.full((6, index.size), np.nan)
        x, step = np.outer(start, np.ones(index.size)), np.zeros((2, index.size))
        height = np.full(index.size, -np.inf)
        for _ in range(MOST_STEPS):
            found = batch.derivatives(x + step)
            uphill = (found[0] >= height - 1e-10 * (1 + abs(height))) & np.isfinite(found).all(0)
            x, height = np.where(uphill, x + step, x), np.where(uphill, found[0], height)
            step = np.where(uphill, _newton_step(found, along), step / 2)
            gain = (found[1:3] * step).sum(0)
            done = uphill & (abs(gain) < 1e-9) & (abs(step[1]) < 1e-5 * x[1]) & (abs(step[0]) < 1e-5 * (1 + abs(x[0])))
            peaks[:, index[done]], maxima[:, index[done]] = (x + step)[:, done], found[:, done]
            if done.all():
                break
            if done.any():
                batch, index, x, step, height = (
                    batch.of(~done),
                    index[~done],
                    x[:, ~done],
                    step[:, ~done],
                    height[~done],
                )
            step /= np.maximum(1, -step[1] / (0.8 * x[1]))  # the slope stays positive
        return peaks, maxima


def _newton_step(found: Floats, along: tuple[float, float] | None) -> Floats:
    _, a, b, aa, ab, bb = found
    if along is None:
        return np.array([ab * b - bb * a, ab * a - aa * b]) / (aa * bb - ab**2)
    p, q = along
    return np.outer(along, -(p * a + q * b) / (p * p * aa + 2 * p * q * ab + q * q * bb))


class BatchFit:
    """Every sample's fit. Searches start from the line through `near`, a (location, slope). NaN marks a failure."""

    def __init__(self, model: LocationScale, samples: Samples, wanted: Mask, near: tuple[float, float]) -> None:
        self.model, (self.centre, self.slope) = model, near
        self.batch = Batch(model, samples, self.centre).of(wanted)
        self.x, self.maximum = self.batch.climb((0.0, self.slope))

    def linked(self, quantity: Quantity, shift: Any = 0.0) -> Floats:
        a, b = self.x + shift
        return quantity.linked(*self.model.from_line(self.centre + a / b, b))

    def wald(self, quantity: Quantity, value: float) -> Floats:
        """How many standard errors the linked value lies above each estimate."""
        aa, ab, bb = -self.maximum[3:]
        step = 1e-6 * np.array([np.ones_like(aa), self.x[1]])
        by_a, by_b = (
            (self.linked(quantity, step * axis) - self.linked(quantity, -step * axis)) / (2 * length)
            for axis, length in zip(np.eye(2)[..., None], step, strict=True)
        )
        variance = (bb * by_a**2 - 2 * ab * by_a * by_b + aa * by_b**2) / (aa * bb - ab**2)
        return (value - self.linked(quantity)) / np.sqrt(variance)

    def signed_root(self, quantity: Quantity, value: float) -> Floats:
        """The root of the likelihood-ratio statistic for the linked value, positive if that is above the estimate."""
        if quantity.name == self.model.spread:
            _, held = self.batch.climb((0.0, np.exp(self.model.power * value)), (1.0, 0.0))
        elif through := anchor(self.model, quantity, value):
            y, z = through[0] - self.centre, through[1]
            _, held = self.batch.climb((self.slope * y - z, self.slope), (y, 1.0))
        else:
            return np.full_like(self.maximum[0], np.nan)
        return np.sign(value - self.linked(quantity)) * np.sqrt(np.maximum(2 * (self.maximum[0] - held[0]), 0))
