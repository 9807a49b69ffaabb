"""The likelihood of Weibull modes: its value at thousands of points at once, and its derivatives at one.

Parameters are arrays with a row for each mode. A row of data is an interval of age, which a unit reached in working
order and then failed in, unless it is a survivor. An exact time is an interval of no width.
"""

from functools import reduce
from typing import Literal, NamedTuple

import numpy as np
from scipy import special

from reliab_utils._statistics.data.life_data import LifeData
from reliab_utils._statistics.models.families import Model
from reliab_utils._statistics.models.standard import SMALLEST_EXTREME
from reliab_utils._statistics.results import Floats
from reliab_utils._statistics.solver.newton import Derivatives
from reliab_utils._statistics.solver.surface import Surface

BLOCK = 30_000  # terms computed at once: few enough to stay in the processor's cache
MOST_LOG_HAZARD = 200  # a cap, so that a climb can start anywhere and a share of zero never meets an infinity
# Beyond this hazard before entry, dividing by the chance of reaching entry leaves only rounding error.
MOST_HAZARD_AT_ENTRY = 1e7
# Where each model's parameters sit among (logit weight, log beta_a, log eta_a, log beta_b, log eta_b).
SLOTS = {"mixture": slice(0, 5), "competing": slice(1, 5), "limited": slice(0, 3)}


def log_sum(terms: Floats) -> Floats:
    """The logarithm of the sum of exponentials over the first axis. SciPy's is several times slower."""
    if len(terms) == 1:
        return terms[0]
    plain = terms.clip(-600, 600)  # exp is slow where it underflows
    total = np.log(reduce(np.add, np.exp(plain, out=plain)))
    if (far := abs(total) > 550).any():
        total[far] = np.logaddexp.reduce(terms[:, far])
    return total


class Rows(NamedTuple):
    """Rows of one kind, in log time. Late entry divides by a survivor's term, so it has negative `units`."""

    kind: Literal["exact", "inspected", "alive"]
    end: Floats
    width: Floats  # infinite for a failure before a first inspection
    units: Floats

    def terms(self, beta: Floats, log_eta: Floats) -> Floats:
        """Each mode's log-likelihood for one unit of each row, on a new last axis, but for an exact time's log beta."""
        # A product of matrices is several times quicker than broadcasting.
        line = np.stack([beta, beta * (self.end[0] - log_eta)], -1)
        z, beta = line @ np.array([self.end - self.end[0], np.ones(self.end.size)]), beta[..., None]
        if self.kind != "inspected":
            z.clip(None, MOST_LOG_HAZARD, out=z)
        if self.kind == "alive":
            return np.negative(np.exp(z, out=z), out=z)
        if self.kind == "exact":
            return np.subtract(z, np.exp(z), out=z)
        drop = beta * self.width
        share = -np.expm1(-drop.clip(0, 40))  # of the hazard so far; this keeps its digits in a narrow interval
        failed = np.log(-np.expm1((-np.exp(z.clip(-600, 600)) * share).clip(-40, 0)))
        return failed + (z + 600).clip(None, 0) - np.exp((z - drop).clip(-600, MOST_LOG_HAZARD))

    def total(self, terms: Floats) -> Floats:
        """The log-likelihood of all these rows, from each unit's terms."""
        if self.units[0] < 0:
            terms = np.where(terms < -MOST_HAZARD_AT_ENTRY, np.nan, terms)
        return terms @ self.units

    def mixed(self, terms: Floats, log_weight: Floats, beta: Floats) -> Floats:
        """Each unit's term, when its mode is unknown."""
        mixed = log_sum(terms + (log_weight + np.log(beta) * (self.kind == "exact"))[..., None])
        if self.kind == "alive" and self.units.max() > 1e4:  # so many would multiply the rounding error
            return np.where(mixed > -0.1, np.log1p((np.exp(log_weight)[..., None] * np.expm1(terms)).sum(0)), mixed)
        return mixed


class MixtureLikelihood:
    """The log-likelihood of a mixture of any number of Weibull modes (Powell 2011, eq. 3), for any kind of row."""

    @np.errstate(divide="ignore")
    def __init__(self, data: LifeData) -> None:
        start, count = data.last_alive, data.count.astype(float)
        width = np.log1p((data.upper - start) / start)
        kinds = (
            (Rows("exact", data.upper, width, count), data.is_exact),
            (Rows("inspected", data.upper, width, count), data.is_inspected),
            (Rows("alive", start, 0 * count, count), data.has_survived),
            (Rows("alive", data.entry, 0 * count, -count), data.is_late),
        )
        self.rows = [Rows(r.kind, np.log(r.end[at]), r.width[at], r.units[at]) for r, at in kinds if at.any()]
        self.constant = -count[data.is_exact] @ np.log(start[data.is_exact])

    def __call__(self, log_weight: Floats, beta: Floats, log_eta: Floats) -> Floats:
        total = np.full(beta.shape[1], self.constant)
        for rows in self.rows:
            size = max(BLOCK // (len(beta) * rows.end.size), 1)
            for at in (slice(start, start + size) for start in range(0, total.size, size)):
                terms = rows.terms(beta[:, at], log_eta[:, at])
                total[at] += rows.total(rows.mixed(terms, log_weight[:, at], beta[:, at]))
        return np.where(total < np.inf, total, -np.inf)


class ModeSurface(Surface):
    """The same likelihood with analytic derivatives, for the mixture, competing and limited models."""

    def __init__(self, model: Model, data: LifeData) -> None:
        super().__init__(model, data)
        self.likelihood, self.slots = MixtureLikelihood(data), SLOTS[model.name]

    def derivatives(self, x: Floats) -> Derivatives:
        value, gradient, hessian = self.likelihood.constant, np.zeros(5), np.zeros((5, 5))
        for part in (self._part(rows, x) for rows in self.likelihood.rows):
            value, gradient, hessian = value + part[0], gradient + part[1], hessian + part[2]
        return float(value) if value < np.inf else -np.inf, gradient[self.slots], hessian[self.slots, self.slots]

    def failures_by_mode(self, x: Floats) -> Floats:
        """How many of each row's failures each of the two modes accounts for."""
        return np.hstack([self._part(rows, x)[3] * rows.units for rows in self.likelihood.rows if rows.kind != "alive"])

    def _part(self, rows: Rows, x: Floats) -> tuple[float, Floats, Floats, Floats]:
        """The value, gradient and Hessian from rows of one kind, and each mode's share in each row."""
        full, gradient, hessian = np.zeros(5), np.zeros(5), np.zeros((5, 5))
        full[self.slots] = x
        beta, log_eta, units = np.exp(full[1::2]), full[2::2], rows.units
        before, within = _hazards(rows, beta[:, None], log_eta[:, None])
        if self.model.name == "competing":  # the hazards add, and then the unit fails or doesn't
            value, shares = rows.total(-before[0].sum(0)), special.expit(within[0] - within[0, ::-1])
            first, sums, slopes = np.full(units.size, float(rows.kind != "alive")), -before[1:] @ units, within[1:]
            term = np.logaddexp(*within[0])
            if rows.kind == "inspected":
                term, first, second = SMALLEST_EXTREME.failed(term)
                both = (slopes[:2] * shares).swapaxes(0, 1).reshape(4, -1)
                hessian[1:, 1:] += both * (units * second) @ both.T
            value, units = value + term @ units * (rows.kind != "alive"), units * first
        else:  # each mode has its chance of the row, and the chances add
            log_weight = special.log_expit([full[0], -full[0]])
            terms, sums, slopes = rows.terms(beta, log_eta), np.zeros((5, 2)), within[1:]
            if rows.kind == "inspected":
                _, first, second = SMALLEST_EXTREME.failed(within[0])
                slopes = first * slopes
                slopes[2:] += second * within[[1, 1, 2]] * within[[1, 2, 2]]
            slopes = slopes - before[1:]
            if self.model.name == "limited":  # its second mode never fails
                terms[1], slopes[:, 1] = 0 if rows.kind == "alive" else -np.inf, 0
            weight, odds = np.exp(log_weight), full[0] + terms[0] - terms[1]
            odds += full[1] - full[3] if rows.kind == "exact" else 0
            value, shares = rows.total(rows.mixed(terms, log_weight, beta)), special.expit([odds, -odds])
            gradient[0] = units @ (shares[0] * weight[1] - shares[1] * weight[0])
            hessian[0, 0] = -units.sum() * weight.prod()
        gap = np.vstack([np.ones(units.size), slopes[:2, 0], -slopes[:2, 1]])
        hessian += gap * (units * shares[0] * shares[1]) @ gap.T
        sums = sums + (slopes * shares) @ units
        gradient[1:] = sums[:2].T.ravel()
        hessian[1:3, 1:3] += sums[[[2, 3], [3, 4]], 0]
        hessian[3:, 3:] += sums[[[2, 3], [3, 4]], 1]
        return float(value), gradient, hessian, shares


def _hazards(rows: Rows, beta: Floats, log_eta: Floats) -> tuple[Floats, Floats]:
    """Each mode's hazard before each row's interval, and the logarithm of its hazard within it.

    Each comes with its derivatives by u, m, u², u·m and m², where u is log beta and m is log eta.
    """
    z, d = beta * (rows.end - log_eta), beta * rows.width
    before, within = np.zeros((2, 6, *z.shape))
    start = np.clip(z - d, -800, MOST_LOG_HAZARD)
    before[0], before[1], before[2], before[5] = 1, start, -beta, beta**2
    before[3], before[4] = start * (start + 1), -beta * (start + 1)
    if rows.kind == "exact":
        within[0], within[1], within[2::2], within[3] = z + np.log(beta), z + 1, -beta, z
    elif rows.kind == "inspected":
        d = np.minimum(d, 700)
        g = d / np.expm1(d)
        within[0], within[1], within[2::2], within[3] = z + np.log(-np.expm1(-d)), z + g, -beta, z + g * (1 - g - d)
    return before * np.exp(start), within
