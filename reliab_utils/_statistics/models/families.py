"""The life distributions. A model supplies formulas and nothing else.

Times and parameters broadcast against each other. Callers silence NumPy's floating-point warnings,
because an infinite logarithm is a proper answer here.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import special

from reliab_utils._statistics.results import Floats, Numbers, Values

from .standard import NORMAL, SMALLEST_EXTREME, Standard, log1mexp


class Range(NamedTuple):
    """Where a quantity can lie, and a map from there onto the whole line and back."""

    low: float
    high: float
    link: Callable[[Numbers], Values]
    unlink: Callable[[Numbers], Values]

    def stretch(self, linked: float) -> float:
        """The derivative of `unlink`, for a parameter's range."""
        if self.low == -np.inf:
            return 1.0
        return self.unlink(linked) * (1 - self.unlink(linked) / self.high)


POSITIVE = Range(0.0, np.inf, np.log, np.exp)
REAL = Range(-np.inf, np.inf, np.positive, np.positive)
FRACTION = Range(0.0, 1.0, special.logit, special.expit)


class Model:
    name: str
    ranges: dict[str, Range]  # the parameters, in the order in which the formulas take them
    times = POSITIVE

    def log_pdf(self, t: Numbers, *params: Numbers) -> Floats:
        raise NotImplementedError

    def log_sf(self, t: Numbers, *params: Numbers) -> Floats:
        raise NotImplementedError

    def log_cdf(self, t: Numbers, *params: Numbers) -> Floats:
        return log1mexp(self.log_sf(t, *params))

    def log_hazard(self, t: Numbers, *params: Numbers) -> Floats:
        return self.log_pdf(t, *params) - self.log_sf(t, *params)

    def log_cumulative_hazard(self, t: Numbers, *params: Numbers) -> Floats:
        log_cdf = self.log_cdf(t, *params)
        return np.where(log_cdf < -36, log_cdf, np.log(-self.log_sf(t, *params)))

    def quantile(self, fraction: Numbers, *params: Numbers) -> Floats:
        raise NotImplementedError

    def mean(self, *params: Numbers) -> Floats:
        raise NotImplementedError


class LocationScale(Model):
    """A model in which z = slope · (y − location) has a fixed distribution, y being time or its logarithm."""

    standard: Standard = SMALLEST_EXTREME
    location: str
    spread: str | None  # the parameter that sets the slope; without one the slope is 1
    power = -1  # slope = spread ** power

    def line(self, *params: Numbers) -> tuple[Values, Values]:
        """The location and the slope."""
        named = dict(zip(self.ranges, params, strict=True))
        slope = np.float_power(named[self.spread], self.power) if self.spread else 1.0
        return self.ranges[self.location].link(named[self.location]), slope

    def from_line(self, location: Numbers, slope: Numbers) -> tuple[Floats, ...]:
        at = self.ranges[self.location].unlink(location)
        return tuple(at if name == self.location else np.float_power(slope, self.power) for name in self.ranges)

    def _z(self, t: Numbers, *params: Numbers) -> Floats:
        location, slope = self.line(*params)
        return slope * (self.times.link(t) - location)

    def _log_stretch(self, t: Numbers, *params: Numbers) -> Floats:
        """The logarithm of dz/dt."""
        return np.log(self.line(*params)[1]) - (np.log(t) if self.times == POSITIVE else 0)

    def log_pdf(self, t: Numbers, *params: Numbers) -> Floats:
        return self.standard.density(self._z(t, *params))[0] + self._log_stretch(t, *params)

    def log_sf(self, t: Numbers, *params: Numbers) -> Floats:
        return self.standard.log_sf(self._z(t, *params))

    def log_cdf(self, t: Numbers, *params: Numbers) -> Floats:
        return self.standard.log_cdf(self._z(t, *params))

    def quantile(self, fraction: Numbers, *params: Numbers) -> Floats:
        location, slope = self.line(*params)
        return self.times.unlink(location + self.standard.at_log_hazard(np.log(-np.log1p(-fraction))) / slope)

    def mean(self, *params: Numbers) -> Floats:
        location, slope = self.line(*params)
        return np.exp(location + self.standard.log_mean(slope))


class Weibull(LocationScale):
    name, location, power = "weibull", "eta", 1
    spread: str | None = "beta"
    ranges = {"beta": POSITIVE, "eta": POSITIVE}

    def log_hazard(self, t: Numbers, *params: Numbers) -> Floats:
        log_eta, beta = self.line(*params)
        return np.log(beta) + special.xlogy(beta - 1, t) - beta * log_eta


class Exponential(Weibull):
    name, spread = "exponential", None
    ranges = {"eta": POSITIVE}


class Lognormal(LocationScale):
    name, location, spread, standard = "lognormal", "mu", "sigma", NORMAL
    ranges = {"mu": REAL, "sigma": POSITIVE}

    def log_hazard(self, t: Numbers, *params: Numbers) -> Floats:
        return np.where(t > 0, super().log_hazard(t, *params), -np.inf)


class ExtremeValue(LocationScale):
    name, location, spread, times = "extreme_value", "location", "scale", REAL
    ranges = {"location": REAL, "scale": POSITIVE}

    def log_hazard(self, t: Numbers, *params: Numbers) -> Floats:
        return self._z(t, *params) + self._log_stretch(t, *params)

    def mean(self, *params: Numbers) -> Floats:
        location, scale = params
        return np.subtract(location, np.euler_gamma * scale)


class Gamma(Model):
    name = "gamma"
    ranges = {"shape": POSITIVE, "scale": POSITIVE}

    def log_pdf(self, t: Numbers, *params: Numbers) -> Floats:
        shape, scale = params
        return special.xlogy(shape - 1, t / scale) - t / scale - special.gammaln(shape) - np.log(scale)

    def log_sf(self, t: Numbers, *params: Numbers) -> Floats:
        shape, x = np.broadcast_arrays(params[0], t / params[1])
        below = special.gammainc(shape, x)
        result, late = np.array(np.log1p(-below)), below > 0.5
        result[late] = np.log(special.gammaincc(shape[late], x[late]))
        far = (result < -600) & (x < np.inf)
        if far.any():  # SciPy underflows here, where Legendre's continued fraction converges fast
            k, x = shape[far], x[far]
            tail = np.zeros_like(x)
            for n in range(30, 0, -1):
                tail = n * (k - n) / (x + 2 * n + 1 - k + tail)
            result[far] = k * np.log(x) - x - special.gammaln(k) - np.log(x + 1 - k + tail)
        return result

    def log_cdf(self, t: Numbers, *params: Numbers) -> Floats:
        shape, x = np.broadcast_arrays(params[0], t / params[1])
        result = np.array(np.log(special.gammainc(shape, x)))
        far = result < -600
        if far.any():  # and here Kummer's series does
            k, x = shape[far], x[far]
            result[far] = k * np.log(x) - x - special.gammaln(k + 1) + np.log(special.hyp1f1(1, k + 1, x))
        return result

    def quantile(self, fraction: Numbers, *params: Numbers) -> Floats:
        return special.gammaincinv(params[0], fraction) * params[1]

    def mean(self, *params: Numbers) -> Floats:
        return np.multiply(params[0], params[1])


WEIBULL = Weibull()
