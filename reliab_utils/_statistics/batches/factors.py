"""The life of a unit from any batch, when each batch multiplies a Weibull hazard by a factor of its own.

The factor, or frailty, has mean 1, and is gamma, lognormal or inverse Gaussian. In each family the density of its
logarithm w is exp(constant + tilt · w − deviance(w) / dispersion).
"""

from __future__ import annotations

import numpy as np
from scipy import special

from reliab_utils._statistics.models.families import POSITIVE, WEIBULL, Model, Range
from reliab_utils._statistics.results import Floats, Numbers, Values

VARIANCE = Range(0.0, np.inf, np.log1p, np.expm1)  # a variance of zero is allowed, and gives the plain Weibull
AS_GOOD_AS_ZERO = 1e-30  # stands in for it in the formulas that divide by the variance
SERIES_LIMIT = 1e-3  # of variance · (1 + 1/beta): below it, a difference of log gammas would lose its digits
STIRLING_LIMIT = 0.01  # of the variance: below it, Stirling's series has more digits than the log gamma function
BESSEL_LIMIT = 1e-9  # of the variance: SciPy's Bessel function takes no larger argument than about its inverse
LIMIT_VARIANCE = 1e5  # the greatest of inverse Gaussian factors, which are then as good as at their limit
TURN = np.sqrt(np.log1p(LIMIT_VARIANCE))
MOST_STEPS = 50
SETTLED = 1e-6  # after a Newton step this short, the error is about its square
NORMAL_SCORES = np.linspace(-12, 12, 161)  # over which a lognormal factor is averaged
NORMAL_WEIGHTS = special.softmax(-(NORMAL_SCORES**2) / 2)


class Frailty(Model):
    """What the families share. A `hazard` is the Weibull's cumulative one: that of a batch whose factor is 1."""

    name = "frailty"
    ranges = {"beta": POSITIVE, "eta": POSITIVE, "variance": VARIANCE}
    spread = "beta"  # the parameter that sets the slope, as in the Weibull
    factors: str  # the family's name
    tilt: float
    most_u: float  # a variance beyond that at this u is as good as infinite

    def deviance(self, w: Floats) -> tuple[Floats, Floats, Floats]:
        """With its first two derivatives."""
        raise NotImplementedError

    def constant(self, dispersion: float) -> tuple[float, float, float]:
        """With its first two derivatives. This is that of a normal density, from which the others depart."""
        return -np.log(2 * np.pi * dispersion) / 2, -0.5 / dispersion, 0.5 / dispersion**2

    def dispersion(self, variance: Numbers) -> Values:
        return variance

    def variance(self, dispersion: Numbers) -> Values:
        return dispersion

    def dispersion_at(self, u: Numbers) -> tuple[Values, Values, Values]:
        """Searches move in u, which is about the factors' standard deviation. With the first two derivatives by it."""
        return u * u, 2 * u, 2

    def u_at(self, variance: float) -> float:
        return np.sqrt(self.dispersion(variance))

    def survival(self, hazard: Numbers, variance: Numbers) -> tuple[Floats, Floats]:
        """The log chance that units which share a factor all survive this total hazard, and its mean if they do."""
        raise NotImplementedError

    def log_mean_stretch(self, power: Numbers, variance: Numbers) -> Floats:
        """log E[factor^(−power)]. With a power of 1/beta, the factors lengthen the mean life by this."""
        raise NotImplementedError

    def hazard_needed(self, overall: Numbers, variance: Numbers, share: Numbers = 0.0) -> Floats:
        """The hazard by which the units of all batches together gain the `overall` one, from a `share` of it on.

        This is Newton's method on the logarithms of both hazards. That curve is concave, and the start lies below it.
        """
        hazard = np.divide(overall, 1 - share)
        for _ in range(MOST_STEPS):
            at_end, factor_at_end = self.survival(hazard, variance)
            at_start, factor_at_start = self.survival(share * hazard, variance) if np.any(share) else (0, 0)
            gained = at_start - at_end
            slope = hazard * (factor_at_end - share * factor_at_start) / gained
            step = np.nan_to_num(np.log(overall / gained) / slope)
            hazard = hazard * np.exp(step)
            if not (abs(step) > SETTLED).any():
                break
        return hazard

    def log_sf(self, t: Numbers, *params: Numbers) -> Floats:
        beta, eta, variance = params
        return self.survival(-WEIBULL.log_sf(t, beta, eta), variance)[0]

    def log_hazard(self, t: Numbers, *params: Numbers) -> Floats:
        # The frailer units fail first, so the survivors' mean factor falls.
        beta, eta, variance = params
        _, mean_factor = self.survival(-WEIBULL.log_sf(t, beta, eta), variance)
        return WEIBULL.log_hazard(t, beta, eta) + np.log(mean_factor)

    def quantile(self, fraction: Numbers, *params: Numbers) -> Floats:
        beta, eta, variance = params
        return eta * self.hazard_needed(-np.log1p(-fraction), variance) ** (1 / beta)

    def mean(self, *params: Numbers) -> Floats:
        beta, eta, variance = params
        return WEIBULL.mean(beta, eta) * np.exp(self.log_mean_stretch(1 / beta, variance))


class GammaFrailty(Frailty):
    """A few batches may be nearly immune, but very bad ones are rare."""

    factors = "gamma"
    tilt = 0.0
    most_u = 100.0

    def deviance(self, w: Floats) -> tuple[Floats, Floats, Floats]:
        excess = np.expm1(w)
        return excess - w, excess, np.exp(w)

    def constant(self, dispersion: float) -> tuple[float, float, float]:
        d = dispersion
        if d < STIRLING_LIMIT:
            value, slope, curvature = super().constant(d)
            return value - d / 12 + d**3 / 360, slope - 1 / 12 + d**2 / 120, curvature + d / 60
        shape = 1 / d
        by_shape = np.log(shape) - special.digamma(shape)
        curvature = shape**3 * (1 - shape * special.zeta(2, shape) + 2 * by_shape)
        return shape * (np.log(shape) - 1) - special.gammaln(shape), -(shape**2) * by_shape, curvature

    def survival(self, hazard: Numbers, variance: Numbers) -> tuple[Floats, Floats]:
        variance = np.maximum(variance, AS_GOOD_AS_ZERO)
        return -np.log1p(variance * hazard) / variance, 1 / (1 + variance * hazard)

    def hazard_needed(self, overall: Numbers, variance: Numbers, share: Numbers = 0.0) -> Floats:
        return overall * special.exprel(variance * overall) / (1 - share * np.exp(variance * overall))

    def log_mean_stretch(self, power: Numbers, variance: Numbers) -> Floats:
        shape = 1 / np.maximum(variance, AS_GOOD_AS_ZERO)
        exact = special.gammaln(shape - power) - special.gammaln(shape) + power * np.log(shape)
        first_term = variance * power * (power + 1) / 2
        series = first_term * (1 + variance * (2 * power + 1) / 6 + variance * first_term / 3)
        stretch = np.where(variance * (1 + power) < SERIES_LIMIT, series, exact)
        return np.where(power < shape, stretch, np.inf)


class LognormalFrailty(Frailty):
    """Batches lie evenly on both sides of a typical one, on a logarithmic scale."""

    factors = "lognormal"
    tilt = -0.5
    most_u = 20.0

    def deviance(self, w: Floats) -> tuple[Floats, Floats, Floats]:
        return w**2 / 2, w, np.ones_like(w)

    def constant(self, dispersion: float) -> tuple[float, float, float]:
        value, slope, curvature = super().constant(dispersion)
        return value - dispersion / 8, slope - 1 / 8, curvature

    def dispersion(self, variance: Numbers) -> Values:
        return np.log1p(variance)

    def variance(self, dispersion: Numbers) -> Values:
        return np.expm1(dispersion)

    def survival(self, hazard: Numbers, variance: Numbers) -> tuple[Floats, Floats]:
        sigma = np.sqrt(self.dispersion(variance))[..., None]
        factors = np.exp(sigma * NORMAL_SCORES - sigma**2 / 2)
        hazard = np.asarray(hazard)[..., None]
        # Each chance is taken relative to that at the least factor, so that their sum can't underflow.
        least = factors[..., :1]
        beyond_least = np.minimum(hazard, 1e300) * (factors - least)
        chances = np.exp(-beyond_least)
        chance = chances @ NORMAL_WEIGHTS
        log_chance = np.where(chance > 0.5, np.log1p(np.expm1(-beyond_least) @ NORMAL_WEIGHTS), np.log(chance))
        return log_chance - (hazard * least)[..., 0], (chances * factors) @ NORMAL_WEIGHTS / chance

    def log_mean_stretch(self, power: Numbers, variance: Numbers) -> Floats:
        return self.dispersion(variance) * power * (power + 1) / 2


class InverseGaussianFrailty(Frailty):
    """No batch is much better than a typical one, but a few may be far worse."""

    factors = "inverse_gaussian"
    tilt = -0.5
    most_u = TURN * np.pi / 2

    def dispersion_at(self, u: Numbers) -> tuple[Values, Values, Values]:
        """As the variance grows these factors tend to a limit, and the likelihood may rise all the way to it.

        So the variance turns back at `most_u`, where a search then finds an ordinary maximum.
        """
        angle = u / TURN
        dispersion = np.expm1((TURN * np.sin(angle)) ** 2)
        log_slope = TURN * np.sin(2 * angle)
        return dispersion, (1 + dispersion) * log_slope, (1 + dispersion) * (log_slope**2 + 2 * np.cos(2 * angle))

    def u_at(self, variance: float) -> float:
        return TURN * np.arcsin(np.minimum(np.sqrt(np.log1p(variance)) / TURN, 1))

    def deviance(self, w: Floats) -> tuple[Floats, Floats, Floats]:
        deviance = 2 * np.sinh(w / 2) ** 2
        return deviance, np.sinh(w), 1 + deviance

    def survival(self, hazard: Numbers, variance: Numbers) -> tuple[Floats, Floats]:
        hazard = np.minimum(hazard, 1e300)
        root = np.sqrt(1 + 2 * variance * hazard)
        return -2 * hazard / (1 + root), 1 / root

    def log_mean_stretch(self, power: Numbers, variance: Numbers) -> Floats:
        shape = 1 / np.maximum(variance, BESSEL_LIMIT)
        return np.log(np.sqrt(2 * shape / np.pi) * special.kve(power + 0.5, shape))


GAMMA = GammaFrailty()
FAMILIES = {family.factors: family for family in (GAMMA, LognormalFrailty(), InverseGaussianFrailty())}
