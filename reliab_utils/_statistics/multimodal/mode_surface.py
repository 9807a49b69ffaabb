"""The mixture, competing and limited likelihoods with analytic derivatives, which their many searches need for speed.

All three are cases of one full point: (logit weight, log beta_a, log eta_a, log beta_b, log eta_b). Below, u is a
mode's log beta and m its log eta. An array of `derivatives` holds those by u, m, u², u·m and m² on its first axis,
then the two modes, and last the rows. A point may also be a stack of points, one in each column, and that axis then
comes before the rows.

In each model a row's likelihood holds a sum of two parts, one from each mode. The derivative of the logarithm of a
sum is the parts' own derivatives, weighted by their `shares` of it. The second derivative also gains the variance of
the first between the parts.

benchmarks/modes.py and benchmarks/mixed_files.py measure that speed.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy import special

from reliab_utils._statistics.data.life_data import LifeData
from reliab_utils._statistics.models.families import Model
from reliab_utils._statistics.models.standard import SMALLEST_EXTREME
from reliab_utils._statistics.results import Floats, Values
from reliab_utils._statistics.solver.differences import Derivatives
from reliab_utils._statistics.solver.surface import Surface

from .mode_likelihood import MOST_LOG_HAZARD, MixtureLikelihood, ModeRows

FULL = 5
LOG_BETAS = np.array([1, 3])  # their places in a full point
LOG_ETAS = np.array([2, 4])
LEAST_LOG_HAZARD = -800  # exp of this is zero, and unlike −inf it can be multiplied by that
WIDEST = 700  # in z: a wider interval holds all the hazard, and exp of it would overflow


class Contribution(NamedTuple):
    """What the rows of one kind add to the log-likelihood at a full point, and each mode's share in each row."""

    value: Values
    gradient: Floats
    hessian: Floats
    shares: Floats


class ModeSurface(Surface):
    slots: slice  # the model's part of a full point

    def __init__(self, model: Model, data: LifeData) -> None:
        super().__init__(model, data)
        self.likelihood = MixtureLikelihood(data)

    def derivatives(self, x: Floats) -> Derivatives:
        full = self.full_point(x)
        parts = [self.contribution(rows, full) for rows in self.likelihood.rows]
        value = self.likelihood.constant + np.sum([part.value for part in parts], axis=0)
        gradient = np.sum([part.gradient for part in parts], axis=0)
        hessian = np.sum([part.hessian for part in parts], axis=0)
        height = np.where(value < np.inf, value, -np.inf)[()]  # NaN too is outside the domain
        return height, gradient[self.slots], hessian[self.slots, self.slots]

    def failures_by_mode(self, x: Floats) -> Floats:
        """How many of each row's failures each of the two modes accounts for."""
        failed = [rows for rows in self.likelihood.rows if rows.kind != "alive"]
        return np.hstack([self.contribution(rows, self.full_point(x)).shares * rows.units for rows in failed])

    def full_point(self, x: Floats) -> Floats:
        full = np.zeros((FULL, *x.shape[1:]))
        full[self.slots] = x
        return full

    def contribution(self, rows: ModeRows, full: Floats) -> Contribution:
        raise NotImplementedError


def of_populations(rows: ModeRows, full: Floats, second_can_fail: bool) -> Contribution:
    """Each mode has its chance of the row, and the weighted chances add."""
    beta = np.exp(full[LOG_BETAS])
    log_eta = full[LOG_ETAS]
    terms = rows.terms(beta, log_eta)
    _, before = _hazard_before(rows, beta, log_eta)
    if rows.kind == "alive":
        derivatives = -before
    else:
        log_hazard, derivatives = _log_hazard_within(rows, beta, log_eta)
        if rows.kind == "inspected":  # the chain rule, from the log hazard to the log chance of failing under it
            _, first, second = SMALLEST_EXTREME.failed(log_hazard)
            by_u, by_m = derivatives[:2]
            products = np.array([by_u * by_u, by_u * by_m, by_m * by_m])
            derivatives *= first
            derivatives[2:] += second * products
        derivatives -= before
    if not second_can_fail:
        terms[1] = 0 if rows.kind == "alive" else -np.inf
        derivatives[:, 1] = 0

    log_weight = special.log_expit([full[0], -full[0]])
    value = rows.total(rows.mixed(terms, log_weight, beta))
    prior_log_odds = full[0]
    if rows.kind == "exact":
        prior_log_odds = prior_log_odds + full[1] - full[3]  # the log betas that `terms` leaves out
    log_odds = prior_log_odds[..., None] + terms[0] - terms[1]
    shares = special.expit([log_odds, -log_odds])

    gradient, hessian = _of_log_sum(derivatives, shares, rows.units)
    weight_a, weight_b = np.exp(log_weight)
    units_a, units_b = shares @ rows.units
    gradient[0] = units_a * weight_b - units_b * weight_a
    hessian[0, 0] -= rows.units.sum() * weight_a * weight_b
    return Contribution(value, gradient, hessian, shares)


def of_competing_modes(rows: ModeRows, full: Floats) -> Contribution:
    """The modes' hazards add. A unit survives their sum before its interval, and then fails under their sum within."""
    beta = np.exp(full[LOG_BETAS])
    log_eta = full[LOG_ETAS]
    hazard, before = _hazard_before(rows, beta, log_eta)
    value = rows.total(-hazard.sum(axis=0))
    gradient, hessian = _in_full_coordinates(-before @ rows.units)
    if rows.kind == "alive":
        return Contribution(value, gradient, hessian, np.zeros_like(hazard))

    log_hazards, derivatives = _log_hazard_within(rows, beta, log_eta)
    shares = special.expit(log_hazards - log_hazards[::-1])
    term = np.logaddexp(*log_hazards)
    weights = rows.units
    if rows.kind == "inspected":  # the chain rule, from the log of the summed hazard to the log chance of failing
        term, first, second = SMALLEST_EXTREME.failed(term)
        # The gradient of the log of the summed hazard, by each mode's u and m in the order of a full point.
        slopes = (derivatives[:2] * shares).swapaxes(0, 1).reshape(4, *term.shape)
        hessian[1:, 1:] += _outer_products(slopes, rows.units * second)
        weights = rows.units * first
    failing_gradient, failing_hessian = _of_log_sum(derivatives, shares, weights)
    value += term @ rows.units
    return Contribution(value, gradient + failing_gradient, hessian + failing_hessian, shares)


def _of_log_sum(derivatives: Floats, shares: Floats, weights: Floats) -> tuple[Floats, Floats]:
    """The gradient and Hessian of the logarithm of a sum of two parts, summed over the rows with these weights."""
    gradient, hessian = _in_full_coordinates(np.vecdot(derivatives, shares * weights))
    # The first part's gradient less the second's. The logit of the weight moves their log ratio one for one.
    difference = np.array([np.ones_like(shares[0]), *derivatives[:2, 0], *-derivatives[:2, 1]])
    hessian += _outer_products(difference, weights * shares[0] * shares[1])
    return gradient, hessian


def _outer_products(vectors: Floats, weights: Floats) -> Floats:
    """Each row's vector times its own transpose, summed over the rows with these weights."""
    return np.vecdot(vectors[:, None], weights * vectors)


def _in_full_coordinates(sums: Floats) -> tuple[Floats, Floats]:
    """Each mode's five derivatives, put in their places in a gradient and a Hessian."""
    stack = sums.shape[2:]
    gradient = np.zeros((FULL, *stack))
    hessian = np.zeros((FULL, FULL, *stack))
    by_u, by_m, by_uu, by_um, by_mm = sums
    gradient[LOG_BETAS] = by_u
    gradient[LOG_ETAS] = by_m
    hessian[LOG_BETAS, LOG_BETAS] = by_uu
    hessian[LOG_BETAS, LOG_ETAS] = hessian[LOG_ETAS, LOG_BETAS] = by_um
    hessian[LOG_ETAS, LOG_ETAS] = by_mm
    return gradient, hessian


def _hazard_before(rows: ModeRows, beta: Floats, log_eta: Floats) -> tuple[Floats, Floats]:
    """Each mode's cumulative hazard at the start of each row's interval, and its derivatives."""
    beta = beta[..., None]
    z = beta * (rows.end - log_eta[..., None]) - beta * rows.width
    z = z.clip(LEAST_LOG_HAZARD, MOST_LOG_HAZARD)
    hazard = np.exp(z)
    by_u = z * hazard
    by_m = -beta * hazard
    return hazard, np.array([by_u, by_m, (z + 1) * by_u, (z + 1) * by_m, -beta * by_m])


def _log_hazard_within(rows: ModeRows, beta: Floats, log_eta: Floats) -> tuple[Floats, Floats]:
    """The logarithm of each mode's hazard within each row's interval, or of its rate at an exact time."""
    beta = beta[..., None]
    z = beta * (rows.end - log_eta[..., None])
    derivatives = np.zeros((5, *z.shape))
    by_u, by_m, by_uu, by_um, _ = derivatives  # views, filled in below
    by_m[:] = by_um[:] = -beta
    if rows.kind == "exact":
        by_u[:] = z + 1
        by_uu[:] = z
        return z + np.log(beta), derivatives
    width = np.minimum(beta * rows.width, WIDEST)
    log_share_by_u = width / np.expm1(width)  # of the share of the hazard so far that lies within the interval
    by_u[:] = z + log_share_by_u
    by_uu[:] = z + log_share_by_u * (1 - log_share_by_u - width)
    return z + np.log(-np.expm1(-width)), derivatives
