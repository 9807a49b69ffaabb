"""The life of a unit from any batch, when each batch multiplies a Weibull hazard by a factor of its own."""

from __future__ import annotations

import numpy as np
from scipy import special

from reliab_utils._statistics.models.families import POSITIVE, WEIBULL, Model, Range
from reliab_utils._statistics.results import Floats, Numbers

VARIANCE = Range(0.0, np.inf, np.sqrt, np.square)  # a variance of zero is allowed, and gives the plain Weibull
AS_GOOD_AS_ZERO = 1e-30  # stands in for it in the formulas that divide by the variance
SERIES_LIMIT = 1e-3  # of variance · (1 + 1/beta): below it, a difference of log gammas would lose its digits


class GammaFrailty(Model):
    """The factor, or frailty, is gamma with mean 1. Averaged over it, R(t) = (1 + variance · H(t))^(−1/variance).

    H(t) is the Weibull's cumulative hazard, which is that of a batch whose factor is 1.
    """

    name = "frailty"
    ranges = {"beta": POSITIVE, "eta": POSITIVE, "variance": VARIANCE}
    spread = "beta"  # the parameter that sets the slope, as in the Weibull

    def log_sf(self, t: Numbers, *params: Numbers) -> Floats:
        beta, eta, variance = params
        return log_chance_of_none(-WEIBULL.log_sf(t, beta, eta), variance)

    def log_hazard(self, t: Numbers, *params: Numbers) -> Floats:
        # The frailer units fail first, so the survivors' mean factor falls: it is 1 / (1 + variance · H).
        beta, eta, variance = params
        return WEIBULL.log_hazard(t, beta, eta) + variance * self.log_sf(t, *params)

    def log_pdf(self, t: Numbers, *params: Numbers) -> Floats:
        return self.log_hazard(t, *params) + self.log_sf(t, *params)

    def quantile(self, fraction: Numbers, *params: Numbers) -> Floats:
        beta, eta, variance = params
        return eta * hazard_needed(-np.log1p(-fraction), variance) ** (1 / beta)

    def mean(self, *params: Numbers) -> Floats:
        beta, eta, variance = params
        return WEIBULL.mean(beta, eta) * np.exp(log_mean_stretch(beta, variance))


def log_chance_of_none(hazard: Numbers, variance: Numbers) -> Floats:
    """The log chance that units which share one factor all survive, when their Weibull hazards add up to this."""
    variance = np.maximum(variance, AS_GOOD_AS_ZERO)
    return -np.log1p(variance * hazard) / variance


def hazard_needed(overall_hazard: Numbers, variance: Numbers) -> Floats:
    """The Weibull hazard H at which the units of all batches together have this cumulative hazard."""
    return overall_hazard * special.exprel(variance * overall_hazard)


def log_mean_stretch(beta: Numbers, variance: Numbers) -> Floats:
    """log E[factor^(−1/beta)], by which the factors lengthen the mean life. It is infinite from variance = beta on."""
    power = 1 / beta
    shape = 1 / np.maximum(variance, AS_GOOD_AS_ZERO)
    exact = special.gammaln(shape - power) - special.gammaln(shape) + power * np.log(shape)
    first_term = variance * power * (power + 1) / 2
    series = first_term * (1 + variance * (2 * power + 1) / 6 + variance * first_term / 3)
    stretch = np.where(variance * (1 + power) < SERIES_LIMIT, series, exact)
    return np.where(variance < beta, stretch, np.inf)


FRAILTY = GammaFrailty()
