"""Goodness of fit under any censoring: would the data rather have another failure rate in some band of ages?"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import optimize, special

from reliab_utils._statistics.data.life_data import LifeData
from reliab_utils._statistics.errors import DataError, NoEstimateError
from reliab_utils._statistics.fitting.fitted import Fit
from reliab_utils._statistics.models.catalogue import SIMPLE
from reliab_utils._statistics.models.families import Model
from reliab_utils._statistics.models.likelihood import log_likelihood
from reliab_utils._statistics.results import Floats, Numbers, Table, Tabular, number

FEWEST_FAILURES = 10
MOST_BANDS = 8


@dataclass(frozen=True, repr=False)
class Goodness(Tabular):
    model: str
    edges: tuple[float, ...]  # the ages at which one band ends and the next begins
    statistic: float
    p_value: float

    @property
    def degrees_of_freedom(self) -> int:
        return len(self.edges)

    def _table(self) -> Table:
        rows = [
            ("bands meet at the ages", "; ".join(map(number, self.edges))),
            ("likelihood-ratio statistic", number(self.statistic)),
            ("degrees of freedom", str(self.degrees_of_freedom)),
            ("p-value", number(self.p_value, 2)),
        ]
        return f"The {self.model} fit against one whose failure rate is free to step between bands", ("", ""), rows


class Banded(Model):
    """A model whose hazard is multiplied by a factor of its own in each band of ages but the first."""

    def __init__(self, base: Model, edges: Floats) -> None:
        self.base, self.edges, self.size = base, edges, len(base.ranges)

    def log_sf(self, t: Numbers, *params: Numbers) -> Floats:
        own, log_factors = params[: self.size], params[self.size :]
        plain = self.base.log_sf(t, *own)
        marks = [self.base.log_sf(edge, *own) for edge in self.edges]
        total = np.maximum(plain, marks[0])
        for start, end, log_factor in zip(marks, [*marks[1:], np.array(-np.inf)], log_factors, strict=True):
            total = total + np.exp(log_factor) * (np.clip(plain, end, start) - start)
        return total

    def log_pdf(self, t: Numbers, *params: Numbers) -> Floats:
        log_factors = np.concatenate([np.zeros_like(params[-1]), *params[self.size :]], axis=-1)
        log_hazard = self.base.log_hazard(t, *params[: self.size]) + log_factors[..., np.searchsorted(self.edges, t)]
        return log_hazard + self.log_sf(t, *params)


def goodness_of_fit(fit: Fit) -> Goodness:
    """A likelihood-ratio test of the fit. A small p-value says that the model has the wrong shape for the data."""
    if not isinstance(fit, Fit) or fit.model not in SIMPLE:
        raise DataError(f"The goodness of fit is tested for a fit of one of these models: {', '.join(SIMPLE)}.")
    data, edges = fit.data, _edges(fit.data, fit.free_count)
    with np.errstate(all="ignore"):
        maximum, banded = fit.maximum, Banded(fit.family, edges)
        # In units of standard errors, every direction is about equally curved.
        axes = maximum.basis @ np.linalg.cholesky(maximum.basis.T @ maximum.covariance @ maximum.basis)
        size, error = fit.free_count + edges.size, math.sqrt((edges.size + 1) / data.failures)
        steps = 1e-3 * np.vstack([np.zeros(size), np.eye(size), -np.eye(size)])

        def loss(u: Floats) -> tuple[float, Floats]:
            own, factors = np.split(u + steps, [fit.free_count], axis=1)
            params = maximum.surface.params(maximum.x + own @ axes.T)
            values = np.minimum(fit.loglik - log_likelihood(banded, data, *params, *(error * factors.T)), 1e12)
            return values[0], (values[1 : size + 1] - values[size + 1 :]) / 2e-3

        found = optimize.minimize(loss, np.zeros(size), jac=True, method="BFGS", options={"gtol": 1e-3})
    statistic = max(-2 * float(found.fun), 0.0)
    statistic /= 1 + (edges.size + 2) / (6 * data.failures)  # Bartlett's correction for comparing exponential rates
    p_value = float(special.chdtrc(edges.size, statistic))
    if abs(found.jac).max() > 0.05 and p_value > 1e-6:  # more climbing could only lower the p-value
        raise NoEstimateError("The wider model of the goodness-of-fit test has no maximum. Judge by the plot.")
    return Goodness(fit.model, tuple(edges.tolist()), statistic, p_value)


def _edges(data: LifeData, free: int) -> Floats:
    """Ages that part the failures into bands of about equal numbers."""
    if data.failures < FEWEST_FAILURES:
        raise NoEstimateError(
            f"A test of fit needs {FEWEST_FAILURES} failures, and these data hold {data.failures}. "
            "With so few, almost any model passes."
        )
    ages, which = np.unique(data.upper[~data.is_running], return_inverse=True)
    so_far = np.bincount(which, data.count[~data.is_running]).cumsum()
    # Each age at which failures are seen supports one parameter, and the model has taken its share.
    bands = min(math.isqrt(data.failures), MOST_BANDS, ages.size - free + 1, ages.size)
    if bands < 2:
        raise NoEstimateError("The failures were seen at too few different ages to test the fit: any model fits them.")
    targets = data.failures * np.arange(1, bands) / bands
    last = np.unique(abs(so_far[:-1, None] - targets).argmin(axis=0))
    # A band that ended just on a failure would look crowded at its end, and the test would cry wolf twice as often.
    exact = np.bincount(which, data.is_exact[~data.is_running])[last] > 0
    return np.where(exact, (ages[last] + ages[last + 1]) / 2, ages[last])
