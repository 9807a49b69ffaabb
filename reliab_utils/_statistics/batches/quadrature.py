"""The average of each batch's likelihood over its unknown factor Z, for any family of factors.

Exact failures and survivors give Z^exact · exp(−Z · the hazard survived), and each failure found at an inspection gives
1 − exp(−Z · the hazard gained in its interval). Times the density of log Z this has a single peak, and the nodes of
each batch are placed around its own.
"""

from __future__ import annotations

import functools
import math
from typing import NamedTuple

import numpy as np
from scipy import sparse

from reliab_utils._statistics.models.standard import SMALLEST_EXTREME
from reliab_utils._statistics.results import Floats, Whole

from .factors import Frailty

NARROW = 0.25  # in log Z. A narrower peak is nearly normal, and the narrower it is, the fewer nodes it needs
WIDEST = 0.6  # a wider peak still has one sharp side, which the nodes must resolve
SPACING = 0.7  # between the nodes of a wide peak, in its widths, near its centre
FINE_SPACING = 0.05
GROWTH = 0.06  # of that spacing, from each node to the next, far from the centre
WIDEST_SPREAD = 30  # in log Z: a standard deviation that no fit reaches
MOST_LOG_FACTOR = 150  # no node lies higher, and no deviance exceeds its exponential, so that nothing overflows
MOST_STEPS_TO_PEAK = 50

hermite_rule = functools.cache(np.polynomial.hermite_e.hermegauss)


def summing_matrix(batch: Whole, weights: Floats, batches: int) -> sparse.csr_array:
    """A matrix that turns a value for each row into the weighted sum for each batch."""
    return sparse.csr_array((weights, (batch, np.arange(batch.size))), shape=(batches, batch.size))


class Histories(NamedTuple):
    """All that bears on the batches' factors. The hazards are those for a factor of 1."""

    exact: Floats  # each batch's failures at known ages
    survived: Floats  # the total hazard that each batch's units are known to have survived
    log_gain: Floats  # for each row of inspected failures, the log of the hazard in its interval
    batch: Whole  # of each such row
    by_batch: sparse.csr_array  # sums over each batch's inspected failures


NO_HISTORY = Histories(np.zeros(1), np.zeros(1), np.zeros(0), np.zeros(0, int), sparse.csr_array((1, 0)))


class Quadrature:
    """Arrays have a row for each batch, and a column for each node.

    `log_average` is the result, and `weights` are the distribution of Z over the nodes, given each batch's history.
    With `is_fine`, the nodes lie close enough to draw factors from.
    """

    def __init__(self, family: Frailty, dispersion: float, histories: Histories, is_fine: bool = False) -> None:
        centre, spread = _peak(family, dispersion, histories)
        is_narrow = spread.max() < NARROW and not is_fine
        spacing = FINE_SPACING if is_fine else SPACING
        offsets, node_weights = _normal_nodes(spread) if is_narrow else _spreading_nodes(spread, spacing)
        log_factor = np.minimum(centre[:, None] + offsets, MOST_LOG_FACTOR)
        self.factor = np.exp(log_factor)
        self.deviance = np.minimum(family.deviance(log_factor)[0], math.exp(MOST_LOG_FACTOR))
        log_gains = log_factor[histories.batch] + histories.log_gain[:, None]
        failed, self.failed_slope, self.failed_curvature = SMALLEST_EXTREME.failed(log_gains)

        log_terms = (family.tilt + histories.exact[:, None]) * log_factor - self.deviance / dispersion
        log_terms += histories.by_batch @ failed - histories.survived[:, None] * self.factor
        highest = log_terms.max(axis=1)
        terms = np.exp(log_terms - highest[:, None]) * node_weights
        total = terms.sum(axis=1)
        self.log_average = family.constant(dispersion)[0] + highest + np.log(total)
        self.weights = terms / total[:, None]

    def mean(self, values: Floats) -> Floats:
        return (values * self.weights).sum(axis=-1)

    def quantiles(self, shares: Floats) -> Floats:
        """Of the factors, to the nearest node: a row for each share, and a column for each batch."""
        nodes = [np.searchsorted(so_far, shares) for so_far in self.weights.cumsum(axis=1)]
        return np.take_along_axis(self.factor, np.array(nodes), axis=1).T


def _peak(family: Frailty, dispersion: float, histories: Histories) -> tuple[Floats, Floats]:
    """Roughly where each integrand peaks in log Z, and its standard deviation there, by Newton's method."""
    exact, survived, log_gain, batch, by_batch = histories
    failures = exact + by_batch @ np.ones(batch.size)
    hazard = survived + by_batch @ np.exp(np.minimum(log_gain, 0)) / 2  # a failure comes about halfway
    centre = np.log((1 + dispersion * failures) / (1 + dispersion * hazard))  # right for gamma factors and exact ages
    for _ in range(MOST_STEPS_TO_PEAK):
        _, failed_slope, failed_curvature = SMALLEST_EXTREME.failed(centre[batch] + log_gain)
        _, deviance_slope, deviance_curvature = family.deviance(centre)
        expected = survived * np.exp(centre)
        slope = family.tilt + exact + by_batch @ failed_slope - expected - deviance_slope / dispersion
        curvature = expected - by_batch @ failed_curvature + deviance_curvature / dispersion
        centre = centre + (slope / curvature).clip(-2, 2)
        if not (slope**2 > 0.1 * curvature).any():  # within a third of a standard deviation
            break
    return centre, np.nan_to_num(1 / np.sqrt(curvature), nan=1.0).clip(1e-100, WIDEST_SPREAD)


def _normal_nodes(spread: Floats) -> tuple[Floats, Floats]:
    """The Gauss-Hermite rule, as offsets and weights. Large batches need it for speed (benchmarks/mixed_files.py)."""
    nodes, weights = hermite_rule(5 + math.ceil(50 * spread.max()))
    return np.outer(spread, nodes), np.outer(spread, weights * np.exp(nodes**2 / 2))


def _spreading_nodes(spread: Floats, spacing: float) -> tuple[Floats, Floats]:
    """The trapezoid rule, on nodes that spread out as a sinh.

    A wide peak's tails are exponential, and so reach as far as a multiple of its variance: a gamma's below, and an
    inverse Gaussian's above.
    """
    scale = np.minimum(spread, WIDEST) * spacing / GROWTH
    below = np.arcsinh((8 * spread + 22 * spread**2) / scale).max() / GROWTH
    above = np.arcsinh((6 * spread + 8 * np.minimum(spread, 2) ** 2) / scale).max() / GROWTH
    steps = GROWTH * np.arange(-math.ceil(below), math.ceil(above) + 1)
    return np.outer(scale, np.sinh(steps)), np.outer(scale, GROWTH * np.cosh(steps))
