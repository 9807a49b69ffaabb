"""The life distributions. A model supplies formulas and nothing else.

Times and parameters broadcast against each other. Callers silence NumPy's floating-point warnings,
because an infinite logarithm is a proper answer here.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import special

from reliab_utils._statistics.results import Floats, Numbers, Values

from .standard import LOG_NEGLIGIBLE, NORMAL, SMALLEST_EXTREME, Standard, log1mexp, log_hazard_at

LOG_UNDERFLOW = -600  # a chance with a smaller logarithm is about to underflow
FRACTION_TERMS = 30  # of the gamma's continued fraction: ample so far out in the tail


class Range(NamedTuple):
    """Where a quantity can lie, with a map from there onto the whole line (`link`) and back (`unlink`)."""

    low: float
    high: float
    link: Callable[[Numbers], Values]
    unlink: Callable[[Numbers], Values]

    def stretch(self, linked: float) -> float:
        """The derivative of `unlink`, for a parameter's range."""
        if self.low == -np.inf:
            return 1.0
        value = self.unlink(linked)
        return value * (1 - value / self.high)


POSITIVE = Range(0.0, np.inf, np.log, np.exp)
REAL = Range(-np.inf, np.inf, np.positive, np.positive)
FRACTION = Range(0.0, 1.0, special.logit, special.expit)


class Model:
    """A family of life distributions. `sf` is the survival function, or reliability, and `cdf` is 1 − sf."""

    name: str
    ranges: dict[str, Range]  # the parameters, in the order in which the formulas take them
    times = POSITIVE  # where a life can lie
    may_last_for_ever = False  # whether some units never fail
    is_simple = False  # whether it has at most two parameters, and a likelihood with one peak
    is_bent = False  # whether its line on Weibull paper may turn sharply, at a threshold or between modes
    can_resample = False  # whether it is a line of any slope in log time, as calibration by simulation needs
    location: str = ""  # the parameter that only stretches or shifts every life, if there is one

    def log_pdf(self, t: Numbers, *params: Numbers) -> Floats:
        """A model supplies this or `log_hazard`, and the other follows."""
        return self.log_hazard(t, *params) + self.log_sf(t, *params)

    def log_sf(self, t: Numbers, *params: Numbers) -> Floats:
        raise NotImplementedError

    def log_cdf(self, t: Numbers, *params: Numbers) -> Floats:
        return log1mexp(self.log_sf(t, *params))

    def log_hazard(self, t: Numbers, *params: Numbers) -> Floats:
        return self.log_pdf(t, *params) - self.log_sf(t, *params)

    def log_cumulative_hazard(self, t: Numbers, *params: Numbers) -> Floats:
        log_cdf = self.log_cdf(t, *params)
        return np.where(log_cdf < LOG_NEGLIGIBLE, log_cdf, np.log(-self.log_sf(t, *params)))

    def quantile(self, fraction: Numbers, *params: Numbers) -> Floats:
        raise NotImplementedError

    def mean(self, *params: Numbers) -> Floats:
        raise NotImplementedError


class LocationScale(Model):
    """A model that is a straight line on its probability paper.

    z = slope · (y − location) has the `standard` distribution, where y is time or its logarithm.
    """

    is_simple = True
    standard: Standard = SMALLEST_EXTREME
    spread: str | None  # the parameter that sets the slope; without one the slope is 1
    power = -1  # slope = spread ** power

    def line(self, *params: Numbers) -> tuple[Values, Values]:
        """The location and the slope."""
        named = dict(zip(self.ranges, params, strict=True))
        location = self.ranges[self.location].link(named[self.location])
        slope = np.float_power(named[self.spread], self.power) if self.spread else 1.0
        return location, slope

    def from_line(self, location: Numbers, slope: Numbers) -> tuple[Floats, ...]:
        """The parameters of the line with this location and slope."""
        named = {self.location: self.ranges[self.location].unlink(location)}
        if self.spread:
            named[self.spread] = np.float_power(slope, self.power)
        return tuple(named[name] for name in self.ranges)

    def _z(self, t: Numbers, *params: Numbers) -> Floats:
        location, slope = self.line(*params)
        return slope * (self.times.link(t) - location)

    def _log_dz_dt(self, t: Numbers, *params: Numbers) -> Floats:
        _, slope = self.line(*params)
        if self.times == POSITIVE:
            return np.log(slope) - np.log(t)
        return np.log(slope)

    def log_pdf(self, t: Numbers, *params: Numbers) -> Floats:
        return self.standard.density(self._z(t, *params))[0] + self._log_dz_dt(t, *params)

    def log_sf(self, t: Numbers, *params: Numbers) -> Floats:
        return self.standard.log_sf(self._z(t, *params))

    def log_cdf(self, t: Numbers, *params: Numbers) -> Floats:
        return self.standard.log_cdf(self._z(t, *params))

    def quantile(self, fraction: Numbers, *params: Numbers) -> Floats:
        location, slope = self.line(*params)
        z = self.standard.at_log_hazard(log_hazard_at(fraction))
        return self.times.unlink(location + z / slope)

    def mean(self, *params: Numbers) -> Floats:
        location, slope = self.line(*params)
        return np.exp(location + self.standard.log_mean(slope))


class Weibull(LocationScale):
    name = "weibull"
    can_resample = True
    ranges = {"beta": POSITIVE, "eta": POSITIVE}
    location = "eta"
    spread: str | None = "beta"
    power = 1

    def log_hazard(self, t: Numbers, *params: Numbers) -> Floats:
        log_eta, beta = self.line(*params)
        return np.log(beta) + special.xlogy(beta - 1, t) - beta * log_eta


class Exponential(Weibull):
    name = "exponential"
    can_resample = False
    ranges = {"eta": POSITIVE}
    spread = None


class Lognormal(LocationScale):
    name = "lognormal"
    can_resample = True
    ranges = {"mu": REAL, "sigma": POSITIVE}
    standard = NORMAL
    location = "mu"
    spread = "sigma"

    def log_hazard(self, t: Numbers, *params: Numbers) -> Floats:
        return np.where(t > 0, super().log_hazard(t, *params), -np.inf)


class ExtremeValue(LocationScale):
    """The smallest extreme value distribution, in time itself. It gives some chance to a life below zero."""

    name = "extreme_value"
    ranges = {"location": REAL, "scale": POSITIVE}
    times = REAL
    location = "location"
    spread = "scale"

    def log_hazard(self, t: Numbers, *params: Numbers) -> Floats:
        return self._z(t, *params) + self._log_dz_dt(t, *params)

    def mean(self, *params: Numbers) -> Floats:
        location, scale = params
        return np.subtract(location, np.euler_gamma * scale)


class Gamma(Model):
    """SciPy's incomplete gamma functions underflow far out in each tail, so there the logarithm is found directly."""

    name = "gamma"
    is_simple = True
    ranges = {"shape": POSITIVE, "scale": POSITIVE}
    location = "scale"

    def log_pdf(self, t: Numbers, *params: Numbers) -> Floats:
        shape, scale = params
        x = t / scale
        return special.xlogy(shape - 1, x) - x - special.gammaln(shape) - np.log(scale)

    def log_sf(self, t: Numbers, *params: Numbers) -> Floats:
        shape, x = np.broadcast_arrays(params[0], t / params[1])
        failed = special.gammainc(shape, x)
        result = np.array(np.log1p(-failed))
        late = failed > 0.5
        result[late] = np.log(special.gammaincc(shape[late], x[late]))
        far = (result < LOG_UNDERFLOW) & (x < np.inf)
        if far.any():
            result[far] = _log_far_upper_tail(shape[far], x[far])
        return result

    def log_cdf(self, t: Numbers, *params: Numbers) -> Floats:
        shape, x = np.broadcast_arrays(params[0], t / params[1])
        result = np.array(np.log(special.gammainc(shape, x)))
        far = result < LOG_UNDERFLOW
        if far.any():
            result[far] = _log_far_lower_tail(shape[far], x[far])
        return result

    def quantile(self, fraction: Numbers, *params: Numbers) -> Floats:
        shape, scale = params
        return special.gammaincinv(shape, fraction) * scale

    def mean(self, *params: Numbers) -> Floats:
        shape, scale = params
        return np.multiply(shape, scale)


def _log_far_upper_tail(shape: Floats, x: Floats) -> Floats:
    """By Legendre's continued fraction, summed from its far end."""
    rest = np.zeros_like(x)
    for n in range(FRACTION_TERMS, 0, -1):
        rest = n * (shape - n) / (x + 2 * n + 1 - shape + rest)
    log_numerator = shape * np.log(x) - x - special.gammaln(shape)
    return log_numerator - np.log(x + 1 - shape + rest)


def _log_far_lower_tail(shape: Floats, x: Floats) -> Floats:
    """By Kummer's series."""
    log_first_term = shape * np.log(x) - x - special.gammaln(shape + 1)
    return log_first_term + np.log(special.hyp1f1(1, shape + 1, x))


WEIBULL = Weibull()
