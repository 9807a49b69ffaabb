"""The models built from Weibull parts: shifted, mixed, competing and limited."""

from typing import Any

import numpy as np

from .models import FRACTION, POSITIVE, REAL, WEIBULL, Model


class Weibull3(Model):
    """A Weibull that starts at t0, which may be negative."""

    name, times = "weibull3", REAL
    ranges = {"beta": POSITIVE, "eta": POSITIVE, "t0": REAL}

    def log_pdf(self, t: Any, *params: Any) -> Any:
        return self.log_hazard(t, *params) + self.log_sf(t, *params)

    def log_hazard(self, t: Any, *params: Any) -> Any:
        beta, eta, t0 = params
        return np.where(t >= t0, WEIBULL.log_hazard(t - t0, beta, eta), -np.inf)

    def log_sf(self, t: Any, *params: Any) -> Any:
        beta, eta, t0 = params
        return WEIBULL.log_sf(np.maximum(t - t0, 0), beta, eta)

    def quantile(self, fraction: Any, *params: Any) -> Any:
        beta, eta, t0 = params
        return t0 + WEIBULL.quantile(fraction, beta, eta)

    def mean(self, *params: Any) -> Any:
        beta, eta, t0 = params
        return t0 + WEIBULL.mean(beta, eta)


def solve_age(model: Model, fraction: Any, early: Any, late: Any, params: tuple[Any, ...]) -> Any:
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


class Mixture(Model):
    """Each unit belongs to one of two Weibull populations (Powell 2011, eq. 3)."""

    name = "mixture"
    ranges = {"weight": FRACTION, "beta_a": POSITIVE, "eta_a": POSITIVE, "beta_b": POSITIVE, "eta_b": POSITIVE}

    def _mix(self, formula: Any, t: Any, weight: Any, *modes: Any) -> Any:
        return np.logaddexp(np.log(weight) + formula(t, *modes[:2]), np.log1p(-weight) + formula(t, *modes[2:]))

    def log_pdf(self, t: Any, *params: Any) -> Any:
        return self._mix(lambda *args: WEIBULL.log_hazard(*args) + WEIBULL.log_sf(*args), t, *params)

    def log_cdf(self, t: Any, *params: Any) -> Any:
        return self._mix(WEIBULL.log_cdf, t, *params)

    def log_sf(self, t: Any, *params: Any) -> Any:
        failed = np.exp(self.log_cdf(t, *params))
        return np.where(failed < 0.5, np.log1p(-failed), self._mix(WEIBULL.log_sf, t, *params))

    def quantile(self, fraction: Any, *params: Any) -> Any:
        ends = WEIBULL.quantile(fraction, *params[1:3]), WEIBULL.quantile(fraction, *params[3:])
        return solve_age(self, fraction, np.minimum(*ends), np.maximum(*ends), params)

    def mean(self, *params: Any) -> Any:
        return params[0] * WEIBULL.mean(*params[1:3]) + (1 - params[0]) * WEIBULL.mean(*params[3:])


class Competing(Model):
    """Every unit is open to two Weibull modes, and fails by whichever comes first."""

    name = "competing"
    ranges = {"beta_a": POSITIVE, "eta_a": POSITIVE, "beta_b": POSITIVE, "eta_b": POSITIVE}

    def log_pdf(self, t: Any, *params: Any) -> Any:
        return self.log_hazard(t, *params) + self.log_sf(t, *params)

    def log_hazard(self, t: Any, *params: Any) -> Any:
        return np.logaddexp(WEIBULL.log_hazard(t, *params[:2]), WEIBULL.log_hazard(t, *params[2:]))

    def log_sf(self, t: Any, *params: Any) -> Any:
        return WEIBULL.log_sf(t, *params[:2]) + WEIBULL.log_sf(t, *params[2:])

    def quantile(self, fraction: Any, *params: Any) -> Any:
        # By then neither mode has gathered more than the whole hazard, and one has gathered at least half.
        early, late = (
            np.minimum(WEIBULL.quantile(share, *params[:2]), WEIBULL.quantile(share, *params[2:]))
            for share in (-np.expm1(np.log1p(-fraction) / 2), fraction)
        )
        return solve_age(self, fraction, early, late, params)

    def mean(self, *params: Any) -> Any:
        # The integral of the quantile function, by the trapezoid rule in the logarithm of the cumulative hazard.
        step = 0.1
        hazards = np.exp(np.arange(-30, 3.55, step))
        lives = self.quantile(-np.expm1(-hazards), *(np.asarray(p)[..., None] for p in params))
        return lives @ (step * hazards * np.exp(-hazards))


class Limited(Model):
    """Only a fraction of the units can fail; those have Weibull lives."""

    name = "limited"
    ranges = {"fraction": FRACTION, "beta": POSITIVE, "eta": POSITIVE}

    def log_pdf(self, t: Any, *params: Any) -> Any:
        return np.log(params[0]) + WEIBULL.log_hazard(t, *params[1:]) + WEIBULL.log_sf(t, *params[1:])

    def log_cdf(self, t: Any, *params: Any) -> Any:
        return np.log(params[0]) + WEIBULL.log_cdf(t, *params[1:])

    def log_sf(self, t: Any, *params: Any) -> Any:
        failed = np.exp(self.log_cdf(t, *params))
        late = np.logaddexp(np.log1p(-params[0]), np.log(params[0]) + WEIBULL.log_sf(t, *params[1:]))
        return np.where(failed < 0.5, np.log1p(-failed), late)

    def quantile(self, fraction: Any, *params: Any) -> Any:
        return WEIBULL.quantile(np.minimum(fraction / params[0], 1), *params[1:])

    def mean(self, *params: Any) -> Any:
        return np.inf * params[0]
