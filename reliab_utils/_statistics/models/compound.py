"""The models built from Weibull parts: shifted, mixed, competing and limited."""

from collections.abc import Callable, Iterable
from functools import reduce

import numpy as np

from reliab_utils._statistics.results import Floats, Numbers

from .families import FRACTION, POSITIVE, REAL, WEIBULL, Model


class Weibull3(Model):
    """A Weibull that starts at t0, which may be negative."""

    name, times = "weibull3", REAL
    ranges = {"beta": POSITIVE, "eta": POSITIVE, "t0": REAL}

    def log_pdf(self, t: Numbers, *params: Numbers) -> Floats:
        return self.log_hazard(t, *params) + self.log_sf(t, *params)

    def log_hazard(self, t: Numbers, *params: Numbers) -> Floats:
        beta, eta, t0 = params
        return np.where(t >= t0, WEIBULL.log_hazard(t - t0, beta, eta), -np.inf)

    def log_sf(self, t: Numbers, *params: Numbers) -> Floats:
        beta, eta, t0 = params
        return WEIBULL.log_sf(np.maximum(t - t0, 0), beta, eta)

    def quantile(self, fraction: Numbers, *params: Numbers) -> Floats:
        beta, eta, t0 = params
        return t0 + WEIBULL.quantile(fraction, beta, eta)

    def mean(self, *params: Numbers) -> Floats:
        beta, eta, t0 = params
        return t0 + WEIBULL.mean(beta, eta)


def solve_age(model: Model, fraction: Numbers, early: Numbers, late: Numbers, params: tuple[Numbers, ...]) -> Floats:
    """A quantile known to lie between two ages: Newton's method on Weibull paper, bisecting where that strays."""
    target = np.log(-np.log1p(-fraction))
    low, high = np.clip(np.log(early), -745, 709.7), np.clip(np.log(late), -745, 709.7)
    y, moved = (low + high) / 2, high - low
    for _ in range(200):
        height = model.log_cumulative_hazard(np.exp(y), *params)
        low, high = np.where(height < target, y, low), np.where(height < target, high, y)
        step = (target - height) / np.exp(model.log_hazard(np.exp(y), *params) + y - height)
        useful = (low <= y + step) & (y + step <= high) & (abs(step) <= np.maximum(abs(moved) / 2, 1e-12))
        moved = np.where(useful, step, (low + high) / 2 - y)
        y = y + moved
        if not (abs(moved) > 1e-12).any():
            break
    return np.where(y > 709, np.inf, np.where(y < -744, 0.0, np.exp(y)))


class Populations(Model):
    """Each unit belongs to one of several Weibull populations. The weights, betas and etas have a row for each."""

    def modes(self, *params: Numbers) -> Iterable[tuple[Numbers, Numbers, Numbers]]:
        """The log weight, beta and eta of each."""
        return zip(np.log(params[0]), np.asarray(params[1]), np.asarray(params[2]), strict=True)

    def _mix(self, formula: Callable[..., Floats], t: Numbers, params: tuple[Numbers, ...]) -> Floats:
        return reduce(np.logaddexp, (log_weight + formula(t, *mode) for log_weight, *mode in self.modes(*params)))

    def log_pdf(self, t: Numbers, *params: Numbers) -> Floats:
        return self._mix(lambda *args: WEIBULL.log_hazard(*args) + WEIBULL.log_sf(*args), t, params)

    def log_cdf(self, t: Numbers, *params: Numbers) -> Floats:
        return self._mix(WEIBULL.log_cdf, t, params)

    def log_sf(self, t: Numbers, *params: Numbers) -> Floats:
        failed = np.exp(self.log_cdf(t, *params))
        return np.where(failed < 0.5, np.log1p(-failed), self._mix(WEIBULL.log_sf, t, params))

    def quantile(self, fraction: Numbers, *params: Numbers) -> Floats:
        ends = [WEIBULL.quantile(fraction, *mode) for _, *mode in self.modes(*params)]
        return solve_age(self, fraction, reduce(np.minimum, ends), reduce(np.maximum, ends), params)

    def mean(self, *params: Numbers) -> Floats:
        return reduce(np.add, (np.exp(share) * WEIBULL.mean(*mode) for share, *mode in self.modes(*params)))


class Mixture(Populations):
    """Two populations, of which the first has a share `weight` of the units (Powell 2011, eq. 3)."""

    name = "mixture"
    ranges = {"weight": FRACTION, "beta_a": POSITIVE, "eta_a": POSITIVE, "beta_b": POSITIVE, "eta_b": POSITIVE}

    def modes(self, *params: Numbers) -> Iterable[tuple[Numbers, Numbers, Numbers]]:
        return zip((np.log(params[0]), np.log1p(-params[0])), params[1::2], params[2::2], strict=True)


class Competing(Model):
    """Every unit is open to all the Weibull modes, and fails by whichever comes first. Each has a beta and an eta."""

    name = "competing"
    ranges = {"beta_a": POSITIVE, "eta_a": POSITIVE, "beta_b": POSITIVE, "eta_b": POSITIVE}

    def _each(self, formula: Callable[..., Floats], at: Numbers, params: tuple[Numbers, ...]) -> Iterable[Floats]:
        return (formula(at, beta, eta) for beta, eta in zip(params[::2], params[1::2], strict=True))

    def log_pdf(self, t: Numbers, *params: Numbers) -> Floats:
        return self.log_hazard(t, *params) + self.log_sf(t, *params)

    def log_hazard(self, t: Numbers, *params: Numbers) -> Floats:
        return reduce(np.logaddexp, self._each(WEIBULL.log_hazard, t, params))

    def log_sf(self, t: Numbers, *params: Numbers) -> Floats:
        return reduce(np.add, self._each(WEIBULL.log_sf, t, params))

    def quantile(self, fraction: Numbers, *params: Numbers) -> Floats:
        # By then no mode has gathered more than the whole hazard, and one has gathered at least an equal share.
        shares = -np.expm1(np.log1p(-fraction) / (len(params) // 2)), fraction
        early, late = (reduce(np.minimum, self._each(WEIBULL.quantile, share, params)) for share in shares)
        return solve_age(self, fraction, early, late, params)

    def mean(self, *params: Numbers) -> Floats:
        # The integral of the quantile function, by the trapezoid rule in the logarithm of the cumulative hazard.
        step = 0.1
        hazards = np.exp(np.arange(-30, 3.55, step))
        lives = self.quantile(-np.expm1(-hazards), *(np.asarray(p)[..., None] for p in params))
        return lives @ (step * hazards * np.exp(-hazards))


class Limited(Model):
    """Only a fraction of the units can fail; those have Weibull lives."""

    name = "limited"
    ranges = {"fraction": FRACTION, "beta": POSITIVE, "eta": POSITIVE}

    def log_pdf(self, t: Numbers, *params: Numbers) -> Floats:
        return np.log(params[0]) + WEIBULL.log_hazard(t, *params[1:]) + WEIBULL.log_sf(t, *params[1:])

    def log_cdf(self, t: Numbers, *params: Numbers) -> Floats:
        return np.log(params[0]) + WEIBULL.log_cdf(t, *params[1:])

    def log_sf(self, t: Numbers, *params: Numbers) -> Floats:
        failed = np.exp(self.log_cdf(t, *params))
        late = np.logaddexp(np.log1p(-params[0]), np.log(params[0]) + WEIBULL.log_sf(t, *params[1:]))
        return np.where(failed < 0.5, np.log1p(-failed), late)

    def quantile(self, fraction: Numbers, *params: Numbers) -> Floats:
        return WEIBULL.quantile(np.minimum(fraction / params[0], 1), *params[1:])

    def mean(self, *params: Numbers) -> Floats:
        return np.multiply(np.inf, params[0])
