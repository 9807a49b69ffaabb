"""The likelihood of units in batches that share a gamma frailty, with analytic derivatives.

Given its factor Z, a batch is an ordinary Weibull sample with cumulative hazard Z · exp(b·y − a). Its likelihood is
that averaged over Z. Exact failures and survivors give Z^exact · exp(−Z · the hazard survived), and each failure found
at an inspection gives 1 − exp(−Z · the hazard gained in its interval). Expanding the product would give a closed form,
but its terms alternate and cancel, so the average is taken by the trapezoid rule in log Z.

The derivatives come from the same nodes. The gradient of the log of an average is the mean gradient given the batch's
record, and its Hessian is the mean Hessian plus the covariance of the gradient (Louis 1982).
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from scipy import sparse, special

from reliab_utils._statistics.batches.gamma_frailty import log_chance_of_none
from reliab_utils._statistics.models.standard import SMALLEST_EXTREME
from reliab_utils._statistics.results import Floats, Whole
from reliab_utils._statistics.solver.differences import Derivatives
from reliab_utils._statistics.solver.surface import LocationScaleSurface

# The nodes, in standard deviations from the peak, and their weights. They spread out as a sinh, since the lower tail
# is long.
GRID = np.linspace(-4.4, 3.6, 56)
SPREAD_NODES = np.sinh(GRID), np.cosh(GRID) * (GRID[1] - GRID[0])
# With a hundred failures in a batch the peak is narrow and nearly normal, so fewer nodes are as exact.
NARROW = 0.1  # in log Z
EVEN_NODES = np.linspace(-9.1, 9.1, 27), np.full(27, 0.7)
WIDEST = 0.6  # in log Z. A wider peak belongs to a batch in which all failed, and still has one sharp side
STEPS_TO_PEAK = 8
LEAST_VARIANCE = 1e-7  # below this the derivatives by the variance lose their digits, and a straight line serves
LARGE_SHAPE = 100  # beyond this, Stirling's series has more digits than the log gamma function
MOST_WIDTH = 40  # of an interval in z: a wider one holds all the hazard


def tally(batch: Whole, weights: Floats, batches: int) -> sparse.csr_array:
    """A matrix that turns a value for each row into the weighted sum for each batch."""
    return sparse.csr_array((weights, (batch, np.arange(batch.size))), shape=(batches, batch.size))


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


class Intervals(NamedTuple):
    """The rows of failures found at inspections."""

    batch: Whole
    by_batch: sparse.csr_array  # sums over each batch's failed units
    log_gain: Floats  # of the hazard in each interval, for a factor of 1


class Quadrature:
    """The average over Z for batches that each hold a failure. Arrays have a row for each, and a column for each node.

    `log_average` is the result, and `weights` are the distribution of Z over the nodes given each batch's record.
    """

    def __init__(self, variance: float, exact: Floats, survived: Floats, intervals: Intervals) -> None:
        shape = 1 / variance
        centre, width = _peak(shape, exact, survived, intervals)
        nodes, node_weights = EVEN_NODES if (width < NARROW).all() else SPREAD_NODES
        log_factor = centre[:, None] + width[:, None] * nodes
        self.factor = np.exp(log_factor)
        log_gains = log_factor[intervals.batch] + intervals.log_gain[:, None]
        failed, self.failed_slope, self.failed_curvature = SMALLEST_EXTREME.failed(log_gains)
        given_factor = exact[:, None] * log_factor - survived[:, None] * self.factor + intervals.by_batch @ failed

        # The log density of log Z is constant + shape · deviation.
        deviation = log_factor - np.expm1(log_factor)
        constant, constant_slope, constant_curvature = _gamma_constant(shape)
        by_shape = constant_slope + deviation
        self.density_by_variance = -(shape**2) * by_shape
        self.density_by_variance_twice = shape**3 * (shape * constant_curvature + 2 * by_shape)

        log_terms = given_factor + shape * deviation
        highest = log_terms.max(axis=1)
        terms = np.exp(log_terms - highest[:, None]) * node_weights
        total = terms.sum(axis=1)
        self.log_average = constant + highest + np.log(width * total)
        self.weights = terms / total[:, None]

    def mean(self, values: Floats) -> Floats:
        return (values * self.weights).sum(axis=-1)


def _peak(shape: float, exact: Floats, survived: Floats, intervals: Intervals) -> tuple[Floats, Floats]:
    """Roughly where each batch's integrand peaks in log Z, and its width there, by Newton's method from below."""
    power = shape + exact
    rate = shape + survived
    found = intervals.by_batch @ np.ones(intervals.batch.size)
    gained = intervals.by_batch @ np.exp(intervals.log_gain)
    centre = np.log((power + found) / (rate + gained))  # right if there are no intervals
    for _ in range(STEPS_TO_PEAK):
        _, first, second = SMALLEST_EXTREME.failed(centre[intervals.batch] + intervals.log_gain)
        expected = rate * np.exp(centre)
        curvature = expected - intervals.by_batch @ second
        step = (power + intervals.by_batch @ first - expected) / curvature
        centre = centre + step.clip(-2, 2)
        if not (step**2 * curvature > 0.1).any():  # within a third of a width
            break
    return centre, np.minimum(1 / np.sqrt(curvature), WIDEST)


def _gamma_constant(shape: float) -> tuple[float, float, float]:
    """shape · (log shape − 1) − log Γ(shape), and its first two derivatives."""
    if shape < LARGE_SHAPE:
        value = shape * (np.log(shape) - 1) - special.gammaln(shape)
        return value, np.log(shape) - special.digamma(shape), 1 / shape - special.zeta(2, shape)
    v = 1 / shape
    value = math.log(shape / (2 * math.pi)) / 2 - v / 12 + v**3 / 360
    slope = v / 2 + v**2 / 12 - v**4 / 120
    curvature = -(v**2) / 2 - v**3 / 6 + v**5 / 30
    return value, slope, curvature


class FrailtyLikelihood:
    """The log-likelihood at (a, b, variance), in the coordinates of the pooled data's Weibull surface.

    A unit that entered late adds only the hazard since its entry.
    """

    def __init__(self, weibull: LocationScaleSurface, batch_of_row: Whole) -> None:
        data = weibull.data
        count = data.count.astype(float)
        batches = int(batch_of_row.max()) + 1
        self.constant = weibull.constant
        self.has_failed = np.bincount(batch_of_row, ~data.is_running) > 0

        self.exact = np.bincount(batch_of_row, count * data.is_exact)[self.has_failed].astype(float)
        self.exact_y = count[data.is_exact] @ weibull.y(data.lower[data.is_exact])

        # Each unit survived from its entry until it was last known to work, and some then failed in an interval.
        worked = data.last_alive > data.entry
        self.survived = Spans.between(weibull, data.entry[worked], data.last_alive[worked])
        self.survived_by_batch = tally(batch_of_row[worked], count[worked], batches)

        found = data.is_inspected
        self.intervals = Spans.between(weibull, data.last_alive[found], data.upper[found])
        place_among_failed = self.has_failed.cumsum() - 1
        self.interval_batch = place_among_failed[batch_of_row[found]]
        self.intervals_by_batch = tally(self.interval_batch, count[found], self.exact.size)

    def derivatives(self, a: float, b: float, variance: float) -> Derivatives:
        workable = max(variance, LEAST_VARIANCE)
        log_hazard, log_by_b, log_by_bb = self.survived.log_hazard(a, b)
        # The hazard that each batch survived, and its first and second derivatives by b.
        by_row = np.exp(log_hazard) * np.array([np.ones_like(log_by_b), log_by_b, log_by_b**2 + log_by_bb])
        survived = (self.survived_by_batch @ by_row.T).T

        value, gradient, hessian = self._of_exact_rates(a, b)
        failed = self._of_failed_batches(a, b, workable, survived[:, self.has_failed])
        spared = _of_spared_batches(workable, survived[:, ~self.has_failed])
        for part_value, part_gradient, part_hessian in (failed, spared):
            value += part_value
            gradient += part_gradient
            hessian += part_hessian
        shortfall = variance - workable
        return value + shortfall * gradient[2], gradient + shortfall * hessian[2] * (1, 1, 0), hessian

    def _of_exact_rates(self, a: float, b: float) -> Derivatives:
        """Each exact failure's Weibull failure rate, which stands outside the average."""
        failures = self.exact.sum()
        value = self.constant + failures * (np.log(b) - a) + b * self.exact_y
        gradient = np.array([-failures, failures / b + self.exact_y, 0])
        return value, gradient, np.diag([0, -failures / b / b, 0])

    def _of_failed_batches(self, a: float, b: float, variance: float, survived: Floats) -> Derivatives:
        log_gain, gain_by_b, gain_by_bb = self.intervals.log_hazard(a, b)
        hazard, hazard_by_b, hazard_by_bb = survived
        by_batch = self.intervals_by_batch
        nodes = Quadrature(variance, self.exact, hazard, Intervals(self.interval_batch, by_batch, log_gain))

        # The gradient given the factor, at every node.
        by_a = nodes.factor * hazard[:, None] - by_batch @ nodes.failed_slope
        by_b = by_batch @ (nodes.failed_slope * gain_by_b[:, None]) - nodes.factor * hazard_by_b[:, None]
        scores = np.array([by_a, by_b, nodes.density_by_variance])
        mean_scores = nodes.mean(scores)
        deviations = (scores - mean_scores[..., None]).reshape(3, -1)
        covariance = deviations * nodes.weights.ravel() @ deviations.T

        # The Hessian given the factor, averaged over the nodes.
        factor = nodes.mean(nodes.factor)
        row_weights = nodes.weights[self.interval_batch]
        slope = (nodes.failed_slope * row_weights).sum(axis=1)
        curvature = (nodes.failed_curvature * row_weights).sum(axis=1)
        by_aa = (by_batch @ curvature).sum() - factor @ hazard
        by_ab = factor @ hazard_by_b - (by_batch @ (curvature * gain_by_b)).sum()
        by_bb = (by_batch @ (curvature * gain_by_b**2 + slope * gain_by_bb)).sum() - factor @ hazard_by_bb
        by_vv = nodes.mean(nodes.density_by_variance_twice).sum()
        mean_hessian = np.array([[by_aa, by_ab, 0], [by_ab, by_bb, 0], [0, 0, by_vv]])
        return nodes.log_average.sum(), mean_scores.sum(axis=1), mean_hessian + covariance


def _of_spared_batches(variance: float, survived: Floats) -> Derivatives:
    """Batches with no failure, whose average has a closed form."""
    hazard, hazard_by_b, hazard_by_bb = survived
    value = log_chance_of_none(hazard, variance)
    factor = 1 / (1 + variance * hazard)  # its mean, given that none failed
    expected = factor * hazard
    expected_by_b = factor * hazard_by_b

    by_v = -(value + expected).sum() / variance
    by_aa = -factor @ expected
    by_ab = factor @ expected_by_b
    by_bb = variance * expected_by_b @ expected_by_b - factor @ hazard_by_bb
    by_av = -expected @ expected
    by_bv = expected @ expected_by_b
    by_vv = (expected @ expected - 2 * by_v) / variance
    gradient = np.array([expected.sum(), -expected_by_b.sum(), by_v])
    hessian = np.array([[by_aa, by_ab, by_av], [by_ab, by_bb, by_bv], [by_av, by_bv, by_vv]])
    return value.sum(), gradient, hessian
