"""Analytic derivatives for the mixture, competing and limited models, and a shorter stand-in for long data."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from .._data import LifeData
from .._models.models import Model
from .._models.standard import SMALLEST_EXTREME, Terms
from .._results import Floats
from .._solver.newton import Derivatives
from .._solver.surface import Surface

# Beyond this hazard before entry, dividing by the chance of reaching entry leaves only rounding error.
MOST_HAZARD_AT_ENTRY = 1e7
# Where each model's parameters sit among (logit weight, log beta_a, log eta_a, log beta_b, log eta_b).
SLOTS = {"mixture": slice(0, 5), "competing": slice(1, 5), "limited": slice(0, 3)}


def merged(data: LifeData, width: float = 0.0) -> LifeData:
    """Equal rows as one. With a `width` in log time, close rows too, at their mean: good for searching only."""
    times = np.array([data.lower, data.upper, data.entry])
    with np.errstate(divide="ignore"):
        cells = np.vstack([np.floor(np.log(times) / width) if width else times, data._exact])
    order = np.lexsort(cells)
    cells, times, count = cells[:, order], times[:, order], data.count[order]
    first = np.flatnonzero(np.append(True, (cells[:, 1:] != cells[:, :-1]).any(0)))
    total = np.add.reduceat(count, first)
    if not width:
        return LifeData(times[0, first], times[1, first], total, times[2, first])
    lower, upper, entry = np.add.reduceat(times * count, first, axis=1) / total
    return LifeData(lower, upper, total, np.minimum(entry, np.nextafter(upper, 0)))


def failure_ages(data: LifeData) -> tuple[Floats, Floats]:
    """A typical log age for each row of failures, in order, and the rows' counts."""
    failed = ~data._running
    y = np.log(data._last_alive[failed] / 2 + data.upper[failed] / 2)
    order = np.argsort(y)
    return y[order], data.count[failed][order].astype(float)


def coarse(data: LifeData, steepest: float) -> LifeData:
    """A few hundred rows with nearly the same likelihood as `data`, for shapes up to `steepest`."""
    y, count = failure_ages(data)
    spread = np.sqrt(np.cov(y, aweights=count, ddof=0))
    # Merging shifts the peak in proportion to width², and a standard error falls as 1 / √failures.
    width = min(0.7 / steepest, spread / 40) * min(1.0, 1e4 / count.sum()) ** 0.25
    return merged(data, width if spread > 1e-9 else 0.0)


class Rows(NamedTuple):
    """Rows of one kind. `formula` gives a term and its derivatives by z, as in `_standard`."""

    formula: Callable[..., Terms]
    y: Floats
    units: Floats
    width: Floats | None = None


def _log_hazard(z: Any, d: Any = None) -> Terms:
    """The logarithm of the hazard gathered up to z, or from z to z + d."""
    if d is None:
        return z, np.ones_like(z), 0.0
    shortfall = -np.expm1(-d)
    return z + d + np.log(shortfall), np.ones_like(z), 1 / shortfall, 0.0, 0.0, -np.exp(-d) / shortfall**2


class ModeSurface(Surface):
    """Every row's term is the logarithm of a sum over two modes, so one chain rule serves all three models."""

    def __init__(self, model: Model, data: LifeData) -> None:
        super().__init__(model, data)
        self.slots, self.competing = SLOTS[model.name], model.name == "competing"
        start, count, standard = data._last_alive, data.count.astype(float), SMALLEST_EXTREME
        before, between = data._inspected & (start == 0), data._inspected & (start > 0)
        alive, late = (start > 0) & (data._running | self.competing), data.entry > 0
        width = np.log1p((data.upper[between] - start[between]) / start[between])
        kinds = {
            "exact": Rows(standard.density, np.log(start[data._exact]), count[data._exact]),
            "before": Rows(standard.failed, np.log(data.upper[before]), count[before]),
            "between": Rows(standard.between, np.log(start[between]), count[between], width),
            "alive": Rows(standard.survived, np.log(start[alive]), count[alive]),
            "entry": Rows(standard.survived, np.log(data.entry[late]), -count[late]),
        }
        self.kinds = {kind: rows for kind, rows in kinds.items() if rows.y.size}
        self.constant = -kinds["exact"].units @ kinds["exact"].y

    def derivatives(self, x: Floats) -> Derivatives:
        full = np.zeros(5)
        full[self.slots] = x
        value, gradient, hessian = self.constant, np.zeros(5), np.zeros((5, 5))
        for kind in self.kinds:
            part = self._part(kind, full)
            value, gradient, hessian = value + part[0], gradient + part[1], hessian + part[2]
        return float(value) if value < np.inf else -np.inf, gradient[self.slots], hessian[self.slots, self.slots]

    def failures_by_mode(self, x: Floats) -> Floats:
        """How many of each row's failures each of the two modes accounts for."""
        full = np.zeros(5)
        full[self.slots] = x
        kinds = [kind for kind in self.kinds if kind not in ("alive", "entry")]
        odds = np.concatenate([full[0] - np.diff(self._terms(kind, full)[0], axis=0)[0] for kind in kinds])
        return special.expit([odds, -odds]) * np.concatenate([self.kinds[kind].units for kind in kinds])

    def _terms(self, kind: str, full: Floats) -> Floats:
        """Each mode's term for each row, then its derivatives by u, m, u², u·m and m² (log beta and log eta)."""
        rows, failed = self.kinds[kind], kind not in ("alive", "entry")
        formula = _log_hazard if self.competing and failed else rows.formula
        beta = np.exp(full[1::2, None])
        z = np.minimum(beta * (rows.y - full[2::2, None]), 200)  # so that a share of zero never meets an infinity
        if rows.width is None:
            term, by_z, by_zz = formula(z)
            by_u, bend = by_z * z, by_zz * z
            by_uu = bend * z + by_u
        else:
            d = beta * rows.width
            term, by_z, by_d, by_zz, by_zd, by_dd = formula(z, d)
            by_u, bend = by_z * z + by_d * d, by_zz * z + by_zd * d
            by_uu = bend * z + (by_zd * z + by_dd * d) * d + by_u
        terms = np.empty((6, *z.shape))
        terms[0], terms[1], terms[2] = term, by_u, -beta * by_z
        terms[3], terms[4], terms[5] = by_uu, -beta * (bend + by_z), beta**2 * by_zz
        if kind == "exact":
            terms[0] += full[1::2, None]
            terms[1] += 1
        if self.model.name == "limited":  # its second mode never fails
            terms[:, 1] = 0
            terms[0, 1] = -np.inf if failed else 0
        return terms

    def _part(self, kind: str, full: Floats) -> Derivatives:
        terms, count = self._terms(kind, full), self.kinds[kind].units
        (a, b), failed = terms[0], kind not in ("alive", "entry")
        gradient, hessian = np.zeros(5), np.zeros((5, 5))
        if self.competing and not failed:
            total, shares = a + b, np.ones((2, 1))
        else:
            odds = full[0] + a - b
            shares, weights = special.expit([odds, -odds]), special.expit([full[0], -full[0]])
            if self.competing:
                total = np.logaddexp(a, b)
            else:
                total = np.logaddexp(a + np.log(weights[0]), b + np.log(weights[1]))
                if not failed:  # a huge count of survivors would multiply the rounding error
                    total = np.where(total > -0.1, np.log1p(weights @ np.expm1(terms[0])), total)
                gradient[0] = count @ (shares[0] * weights[1] - shares[1] * weights[0])
                hessian[0, 0] = -count.sum() * weights.prod()
            if self.competing and kind != "exact":  # so far, the logarithm of the hazard within the interval
                total, first, second = SMALLEST_EXTREME.failed(total)
                slopes = (terms[1:3] * shares).swapaxes(0, 1).reshape(4, -1)
                hessian[1:, 1:] += slopes * (count * second) @ slopes.T
            else:
                first = 1.0
            gap = np.array([np.ones_like(a), terms[1, 0], terms[2, 0], -terms[1, 1], -terms[2, 1]])
            hessian += gap * (count * first * shares[0] * shares[1]) @ gap.T
            shares = shares * first
        if kind == "entry" and total.min() < -MOST_HAZARD_AT_ENTRY:
            return -np.inf, gradient, hessian
        sums = (terms[1:] * shares) @ count
        gradient[1:] = sums[:2].T.ravel()
        hessian[1:3, 1:3] += sums[[[2, 3], [3, 4]], 0]
        hessian[3:, 3:] += sums[[[2, 3], [3, 4]], 1]
        return count @ total, gradient, hessian
