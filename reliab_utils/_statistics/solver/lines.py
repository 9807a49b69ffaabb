"""The log-likelihood of a line z = b·y − a on probability paper, with its derivatives, for one sample or a stack.

It is concave in (a, b) unless units entered late. In a stack, every array has a last axis that runs over the samples.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from reliab_utils._statistics.data.life_data import LifeData, Mask
from reliab_utils._statistics.models.standard import Standard
from reliab_utils._statistics.results import Floats

from .differences import Derivatives, slopes_and_curvatures

SLOPE_STEP = 1e-4  # as a share of the slope, for the derivatives of an intercept


class Rows(NamedTuple):
    """The rows of one kind. In a stack, the shorter samples are padded with rows of no units.

    A late entry divides the likelihood by a survivor's term, so it is a "survived" row with negative units.
    """

    kind: str  # the name of its formula in `Standard`: "density", "failed", "between" or "survived"
    units: Floats
    y: Floats
    width: Floats | None = None  # of an interval that starts at y


def kinds(data: LifeData) -> Iterator[tuple[str, Mask, Floats, float]]:
    """Each kind of term that the data hold: its formula, its rows, the ages at which it is taken, and its sign."""
    every_kind = [
        ("density", data.is_exact, data.lower, 1.0),
        ("failed", data.is_left_censored, data.upper, 1.0),
        ("between", data.is_interval_censored, data.last_alive, 1.0),
        ("survived", data.has_survived, data.lower, 1.0),
        ("survived", data.is_late, data.entry, -1.0),
    ]
    for kind, mask, ages, sign in every_kind:
        if mask.any():
            yield kind, mask, ages, sign


def _sum_each_sample(weights: Floats, terms: Floats) -> Floats:
    return np.einsum("...rs,rs->...s", weights, terms)


class LineLikelihood:
    """The log-likelihood, up to a constant."""

    def __init__(self, standard: Standard, rows: Sequence[Rows]) -> None:
        self.exact = sum(each.units.sum(0) for each in rows if each.kind == "density")  # the exact failures
        self.parts = []
        for kind, units, y, width in rows:
            # A derivative by b is one by z, times y. So every sum below is weighted by units times 1, y or y².
            weighted = units * y
            moments = np.array([units, weighted, weighted * y])
            self.parts.append((getattr(standard, kind), y, width, moments))
        self.precision = rows[0].y.dtype if rows else np.dtype(float)

    def derivatives(self, x: Floats) -> Derivatives:
        """The value at x = (a, b), with its gradient and Hessian."""
        total = np.dot if x.ndim == 1 else _sum_each_sample
        a, b = x.astype(self.precision)
        slope = x[1]  # in full precision
        # The density of an exact failure has the factor dz/dy = b.
        value = self.exact * np.log(slope)
        by_a = 0.0
        by_b = self.exact / slope
        curvatures = np.zeros((3, *slope.shape))  # the second derivatives by −a twice, by −a and b, and by b twice

        for formula, y, width, moments in self.parts:
            if width is None:
                term, by_z, by_zz = formula(b * y - a)
            else:  # the interval's width in z is d = b·width
                term, by_z, by_d, by_zz, by_zd, by_dd = formula(b * y - a, b * width)
                crossed = total(moments[:2], width * by_zd)
                by_b = by_b + total(moments[0], width * by_d)
                curvatures[1] += crossed[0]
                curvatures[2] += 2 * crossed[1] + total(moments[0], width**2 * by_dd)
            second = total(moments, by_zz)
            if term is by_zz:  # a Weibull survivor's term is its own derivative, which spares calibration two sums
                first = second
                value = value + second[0]
            else:
                first = total(moments[:2], by_z)
                value = value + total(moments[0], term)
            by_a = by_a - first[0]
            by_b = by_b + first[1]
            curvatures += second

        by_aa = curvatures[0]
        by_ab = -curvatures[1]
        by_bb = curvatures[2] - self.exact / slope / slope
        return value, np.array([by_a, by_b]), np.array([[by_aa, by_ab], [by_ab, by_bb]])

    def along(self, intercept: Callable[[Floats], Floats], slope: Floats) -> Derivatives:
        """The derivatives by b alone, where a is a function of b. `slope` has a first axis of length one."""
        b = slope[0]
        step = SLOPE_STEP * slope
        a, per_step, per_step_squared = slopes_and_curvatures(intercept, b, step)
        a_by_b = per_step[0] / step[0]
        a_by_bb = per_step_squared[0, 0] / step[0] ** 2

        value, (by_a, by_b), hessian = self.derivatives(np.array([a, b]))
        (by_aa, by_ab), (_, by_bb) = hessian
        first = by_a * a_by_b + by_b
        second = (by_aa * a_by_b + 2 * by_ab) * a_by_b + by_bb + by_a * a_by_bb
        return value, np.array([first]), np.array([[second]])
