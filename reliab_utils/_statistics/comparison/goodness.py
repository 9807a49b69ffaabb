"""Goodness of fit under any censoring: would the data rather have another failure rate in some band of ages?

The ages are cut into bands that hold about equal numbers of failures. A wider model multiplies the fitted hazard by a
factor of its own in each band. The likelihood that this gains is compared with the chi-square distribution.
"""

from __future__ import annotations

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
from reliab_utils._statistics.solver.differences import slopes

FEWEST_FAILURES = 10  # with fewer, almost any model passes
MOST_BANDS = 8  # more would spread the test's power too thinly
# The search works in standard errors, and so do these three.
STEP = 1e-3  # for the gradient
FLAT = 1e-3  # the gradient at which the search stops
NEARLY_FLAT = 0.05  # and the most that it may have left if it stops for another reason
WORST_LOSS = 1e12  # in place of infinity, which BFGS can't step back from
DECISIVE = 1e-6  # a p-value so small that it doesn't matter how much more searching would lower it


@dataclass(frozen=True, repr=False)
class Goodness(Tabular):
    """What `goodness_of_fit` found.

    Attributes
    ----------
    p_value : float
        The chance of so poor a fit if the model were right.
    model : str
        The model that was tested.
    edges : tuple of float
        The ages at which one band ends and the next begins.
    statistic : float
        Twice the log-likelihood gained by freeing the failure rate in each band, with Bartlett's correction.
    """

    model: str
    edges: tuple[float, ...]
    statistic: float
    p_value: float

    @property
    def degrees_of_freedom(self) -> int:
        """One fewer than the number of bands."""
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
    """A model whose hazard is multiplied by a factor in each band but the first.

    Its parameters are those of `base`, and then the factors' logarithms.
    """

    def __init__(self, base: Model, edges: Floats) -> None:
        self.base = base
        self.edges = edges

    def _split(self, params: tuple[Numbers, ...]) -> tuple[tuple[Numbers, ...], tuple[Numbers, ...]]:
        count = len(self.base.ranges)
        return params[:count], params[count:]

    def log_sf(self, t: Numbers, *params: Numbers) -> Floats:
        own, log_factors = self._split(params)
        base_hazard = -self.base.log_sf(t, *own)
        starts = [-self.base.log_sf(edge, *own) for edge in self.edges]
        ends = [*starts[1:], np.array(np.inf)]
        hazard = np.minimum(base_hazard, starts[0])
        for start, end, log_factor in zip(starts, ends, log_factors, strict=True):
            gained_in_band = np.clip(base_hazard, start, end) - start
            hazard = hazard + np.exp(log_factor) * gained_in_band
        return -hazard

    def log_hazard(self, t: Numbers, *params: Numbers) -> Floats:
        own, log_factors = self._split(params)
        by_band = np.concatenate([np.zeros_like(log_factors[0]), *log_factors], axis=-1)
        band = np.searchsorted(self.edges, t)
        return self.base.log_hazard(t, *own) + by_band[..., band]


def goodness_of_fit(fit: Fit) -> Goodness:
    """Test whether a fitted model has the right shape for its data, under any censoring.

    Parameters
    ----------
    fit : Fit
        Of a Weibull, exponential, gamma, lognormal or extreme-value model, to ten failures or more.

    Returns
    -------
    Goodness
        A small `p_value` says that the model is wrong. With few failures, a large one says little.

    Examples
    --------
    >>> data = ru.draw_sample(ru.Life("weibull", beta=3, eta=100), units=50)
    >>> ru.goodness_of_fit(ru.fit(data, "exponential")).p_value < 0.001
    True
    """
    if not isinstance(fit, Fit) or not fit.family.is_simple:
        raise DataError(f"The goodness of fit is tested for a fit of one of these models: {', '.join(SIMPLE)}.")
    edges = _band_edges(fit.data, fit.free_count)
    gain, converged = _gain_from_bands(fit, edges)
    bartlett = 1 + (edges.size + 2) / (6 * fit.data.failures)  # his correction for comparing exponential rates
    statistic = max(2 * gain, 0.0) / bartlett
    p_value = float(special.chdtrc(edges.size, statistic))
    if not converged and p_value > DECISIVE:
        raise NoEstimateError("The wider model of the goodness-of-fit test has no maximum. Judge by the plot.")
    return Goodness(fit.model, tuple(edges.tolist()), statistic, p_value)


@np.errstate(all="ignore")
def _gain_from_bands(fit: Fit, edges: Floats) -> tuple[float, bool]:
    """How far the banded model's log-likelihood rises above the fit's, and whether the search reached its top.

    A point holds the moves from the fit in standard errors, in which every direction is about equally curved.
    """
    maximum = fit.maximum
    banded = Banded(fit.family, edges)
    axes = maximum.covariance_root()
    error_of_log_factor = math.sqrt((edges.size + 1) / fit.data.failures)

    def losses(points: Floats) -> Floats:
        moves, factor_moves = np.split(points, [fit.free_count], axis=1)
        params = maximum.surface.params(maximum.x + moves @ axes.T)
        log_factors = error_of_log_factor * factor_moves.T
        return np.minimum(fit.loglik - log_likelihood(banded, fit.data, *params, *log_factors), WORST_LOSS)

    def loss_and_gradient(point: Floats) -> tuple[float, Floats]:
        loss, changes = slopes(losses, point, STEP * np.eye(point.size))
        return loss, changes / STEP

    start = np.zeros(fit.free_count + edges.size)
    found = optimize.minimize(loss_and_gradient, start, jac=True, method="BFGS", options={"gtol": FLAT})
    return -float(found.fun), bool(abs(found.jac).max() <= NEARLY_FLAT)


def _band_edges(data: LifeData, free: int) -> Floats:
    """Ages that part the failures into bands of about equal numbers."""
    if data.failures < FEWEST_FAILURES:
        raise NoEstimateError(
            f"A test of fit needs {FEWEST_FAILURES} failures, and these data hold {data.failures}. "
            "With so few, almost any model passes."
        )
    failed = ~data.is_running
    ages, which = np.unique(data.upper[failed], return_inverse=True)
    # Each age at which failures are seen supports one parameter, and the model has taken its share.
    bands = min(math.isqrt(data.failures), MOST_BANDS, ages.size - free + 1, ages.size)
    if bands < 2:
        raise NoEstimateError("The failures were seen at too few different ages to test the fit: any model fits them.")
    failed_so_far = np.bincount(which, data.count[failed]).cumsum()
    targets = data.failures * np.arange(1, bands) / bands
    last_in_band = np.unique(abs(failed_so_far[:-1, None] - targets).argmin(axis=0))

    # A band that ended just on a failure would look crowded at its end, and false alarms would double.
    is_exact = np.bincount(which, data.is_exact[failed]) > 0
    midway_to_next = (ages[last_in_band] + ages[last_in_band + 1]) / 2
    return np.where(is_exact[last_in_band], midway_to_next, ages[last_in_band])
