"""The log-likelihood of a line z = b·y − a on probability paper, with its derivatives, for one sample or a batch.

It is concave in (a, b) unless units entered late. In a batch, every array has a last axis that runs over the samples.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from reliab_utils._statistics.data.life_data import LifeData, Mask
from reliab_utils._statistics.models.standard import Standard
from reliab_utils._statistics.results import Floats

from .newton import Derivatives


class Rows(NamedTuple):
    """The rows of one kind. In a batch, the shorter samples are padded with rows of no units."""

    kind: str  # the name of its formula in `Standard`
    units: Floats
    y: Floats
    width: Floats | None = None  # of an interval that starts at y


def kinds(data: LifeData) -> Iterator[tuple[str, Mask, Floats, float]]:
    """Each kind of term that the data hold: its formula, its rows, the ages at which it is taken, and its sign."""
    every = [
        ("density", data.is_exact, data.lower, 1.0),
        ("failed", data.is_left_censored, data.upper, 1.0),
        ("between", data.is_interval_censored, data.last_alive, 1.0),
        ("survived", data.has_survived, data.lower, 1.0),
        ("survived", data.is_late, data.entry, -1.0),
    ]
    return (kind for kind in every if kind[1].any())


class LineLikelihood:
    """Up to a constant."""

    def __init__(self, standard: Standard, rows: Sequence[Rows]) -> None:
        self.exact = sum(each.units.sum(0) for each in rows if each.kind == "density")
        self.parts = [
            (getattr(standard, kind), y, width, np.array([units, weighted := units * y, weighted * y]))
            for kind, units, y, width in rows
        ]

    def derivatives(self, x: Floats) -> Derivatives:
        sums = np.dot if x.ndim == 1 else partial(np.einsum, "...rs,rs->...s")
        b, (a, slope) = x[1], x.astype(self.parts[0][1].dtype)
        value, by_a, by_b, curves = self.exact * np.log(b), 0.0, self.exact / b, np.zeros((3, *b.shape))
        for formula, y, width, moments in self.parts:
            if width is None:
                term, by_z, by_zz = formula(slope * y - a)
            else:
                term, by_z, by_d, by_zz, by_zd, by_dd = formula(slope * y - a, slope * width)
                crossed = sums(moments[:2], width * by_zd)
                by_b = by_b + sums(moments[0], width * by_d)
                curves[1] += crossed[0]
                curves[2] += 2 * crossed[1] + sums(moments[0], width**2 * by_dd)
            curves += (second := sums(moments, by_zz))
            same = term is by_zz  # a Weibull survivor's term is its own derivative
            first = second if same else sums(moments[:2], by_z)
            value, by_a, by_b = value + (first[0] if same else sums(moments[0], term)), by_a - first[0], by_b + first[1]
        hessian = np.array([[curves[0], -curves[1]], [-curves[1], curves[2] - self.exact / b / b]])
        return value, np.array([by_a, by_b]), hessian

    def along(self, intercept: Callable[[Floats], Floats], slope: Floats) -> Derivatives:
        """The derivatives by b alone, where a is a function of b. `slope` has a first axis of length one."""
        step = 1e-4 * slope
        less, a, more = intercept(np.concatenate([slope - step, slope, slope + step]))
        turn, bend = (more - less) / (2 * step), (more - 2 * a + less) / step**2
        value, (by_a, by_b), ((aa, ab), (_, bb)) = self.derivatives(np.array([a, slope[0]]))
        return value, by_a * turn + by_b, ((aa * turn + 2 * ab) * turn + bb + by_a * bend)[None]
