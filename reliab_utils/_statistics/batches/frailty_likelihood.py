"""The one likelihood of units in batches, with analytic derivatives.

Given its factor Z, a batch is an ordinary Weibull sample with cumulative hazard Z · exp(b·y − a). Its likelihood is
that averaged over Z. The gradient of the log of an average is the mean gradient given the batch's history, and its
Hessian is the mean Hessian plus the covariance of the gradient (Louis 1982).
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from reliab_utils._statistics.data.life_data import LifeData
from reliab_utils._statistics.data.merging import equal_rows
from reliab_utils._statistics.models.families import WEIBULL
from reliab_utils._statistics.results import Floats, Whole
from reliab_utils._statistics.solver.differences import Derivatives
from reliab_utils._statistics.solver.surface import LocationScaleSurface

from .factors import Frailty
from .quadrature import Histories, Quadrature, summing_matrix

LEAST_DISPERSION = 1e-7  # below this the derivatives by the dispersion lose their digits, and a straight line serves
MOST_WIDTH = 40  # of an interval in z: a wider one holds all the hazard


class Spans(NamedTuple):
    """Stretches of age, each by its end and its width in y. One that starts at age zero is infinitely wide."""

    end: Floats
    width: Floats

    @classmethod
    def between(cls, weibull: LocationScaleSurface, start: Floats, end: Floats) -> Spans:
        with np.errstate(divide="ignore"):
            return cls(weibull.y(end), weibull.width(start, end))

    def log_hazard(self, a: float, b: float) -> tuple[Floats, Floats, Floats]:
        """The log of the hazard gained in each, with its first two derivatives by b.

        It is found as a share of the hazard at the end, since on a flat line a difference would lose its digits.
        """
        width = np.minimum(self.width, MOST_WIDTH / b)
        share = -np.expm1(-b * width)
        by_b = width * (1 - share) / share
        return b * self.end - a + np.log(share), self.end + by_b, -by_b * (by_b + width)


def _in_standard_order(data: LifeData, labels: Whole) -> tuple[LifeData, Whole, Whole]:
    """Equal rows merged, and rows and batches sorted by what they hold, so that no result depends on their order.

    Returns those rows, the batch of each, and the new number of each batch in the order of the labels.
    """
    order, starts = equal_rows(np.array([data.lower, data.upper, data.entry, labels]))
    rows = np.column_stack([data.lower, data.upper, data.count, data.entry])[order[starts]]
    rows[:, 2] = np.add.reduceat(data.count[order], starts)
    _, first_rows, batch = np.unique(labels[order[starts]], return_index=True, return_inverse=True)
    contents = np.array([part.tobytes() for part in np.split(rows, first_rows[1:])], dtype=object)
    new_number = contents.argsort().argsort()
    by_batch = np.argsort(new_number[batch], kind="stable")
    return LifeData(*rows[by_batch].T, stopped=data.stopped), new_number[batch][by_batch], new_number


class FrailtyLikelihood:
    """The log-likelihood at (a, b, dispersion), in the coordinates of the pooled data's Weibull surface.

    `labels` names the batch of each row. A unit that entered late adds only the hazard since its entry.
    """

    def __init__(self, data: LifeData, labels: Whole) -> None:
        data, batch, self.place_of_batch = _in_standard_order(data, labels)
        self.data = data
        self.batch_of_row = batch
        self.batches = self.place_of_batch.size
        self.weibull = LocationScaleSurface(WEIBULL, data)
        count = data.count.astype(float)

        self.exact = np.bincount(batch, count * data.is_exact).astype(float)
        self.exact_y = count[data.is_exact] @ self.weibull.y(data.lower[data.is_exact])

        # Each unit survived from its entry until it was last known to work, and some then failed in an interval.
        worked = data.last_alive > data.entry
        self.survived = Spans.between(self.weibull, data.entry[worked], data.last_alive[worked])
        self.survived_by_batch = summing_matrix(batch[worked], count[worked], self.batches)
        found = data.is_inspected
        self.intervals = Spans.between(self.weibull, data.last_alive[found], data.upper[found])
        self.interval_batch = batch[found]
        self.intervals_by_batch = summing_matrix(batch[found], count[found], self.batches)

    def given_line(self, family: Frailty, a: float, b: float, dispersion: float, is_fine: bool = False) -> Quadrature:
        """What each batch's history says of its factor, on one line."""
        survived = self.survived_by_batch @ np.exp(self.survived.log_hazard(a, b)[0])
        return Quadrature(family, dispersion, self._histories(survived, self.intervals.log_hazard(a, b)[0]), is_fine)

    def value(self, a: float, b: float, nodes: Quadrature) -> float:
        """Each exact failure's Weibull failure rate stands outside the average."""
        of_rates = self.weibull.constant + self.exact.sum() * (np.log(b) - a) + b * self.exact_y
        return of_rates + nodes.log_average.sum()

    def derivatives(self, family: Frailty, a: float, b: float, dispersion: float) -> Derivatives:
        log_hazard, log_by_b, log_by_bb = self.survived.log_hazard(a, b)
        by_row = np.exp(log_hazard)
        hazard = self.survived_by_batch @ by_row
        hazard_by_b = self.survived_by_batch @ (by_row * log_by_b)
        hazard_by_bb = self.survived_by_batch @ (by_row * (log_by_b**2 + log_by_bb))
        log_gain, gain_by_b, gain_by_bb = self.intervals.log_hazard(a, b)
        d = max(dispersion, LEAST_DISPERSION)
        nodes = Quadrature(family, d, self._histories(hazard, log_gain))
        by_batch = self.intervals_by_batch
        exact = self.exact.sum()

        # The gradient given the factor, at every node.
        _, constant_slope, constant_curvature = family.constant(d)
        by_a = nodes.factor * hazard[:, None] - by_batch @ nodes.failed_slope
        by_b = by_batch @ (nodes.failed_slope * gain_by_b[:, None]) - nodes.factor * hazard_by_b[:, None]
        by_d = constant_slope + nodes.deviance / d**2
        scores = np.array([by_a, by_b, by_d])
        mean_scores = nodes.mean(scores)
        gradient = mean_scores.sum(axis=1) + np.array([-exact, exact / b + self.exact_y, 0])
        deviations = (scores - mean_scores[..., None]).reshape(3, -1)
        covariance = deviations * nodes.weights.ravel() @ deviations.T

        # The Hessian given the factor, averaged over the nodes.
        factor = nodes.mean(nodes.factor)
        row_weights = nodes.weights[self.interval_batch]
        slope = np.einsum("rn,rn->r", nodes.failed_slope, row_weights)
        curvature = np.einsum("rn,rn->r", nodes.failed_curvature, row_weights)
        by_aa = (by_batch @ curvature).sum() - factor @ hazard
        by_ab = factor @ hazard_by_b - (by_batch @ (curvature * gain_by_b)).sum()
        by_bb = (by_batch @ (curvature * gain_by_b**2 + slope * gain_by_bb)).sum() - factor @ hazard_by_bb
        by_dd = self.batches * constant_curvature - 2 * nodes.mean(nodes.deviance).sum() / d**3
        hessian = covariance + np.array([[by_aa, by_ab, 0], [by_ab, by_bb - exact / b / b, 0], [0, 0, by_dd]])

        shortfall = dispersion - d
        value = self.value(a, b, nodes) + shortfall * gradient[2]
        return value, gradient + shortfall * hessian[2] * (1, 1, 0), hessian

    def _histories(self, survived: Floats, log_gain: Floats) -> Histories:
        return Histories(self.exact, survived, log_gain, self.interval_batch, self.intervals_by_batch)
