"""The models built from Weibull parts: shifted, mixed, competing and limited."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import reduce

import numpy as np

from reliab_utils._statistics.results import Floats, Numbers

from .families import FRACTION, POSITIVE, REAL, WEIBULL, Model
from .standard import log_hazard_at

# The logarithms of the smallest and the largest float. An age that ends up beside one is 0 or infinite.
LOG_SMALLEST = -745
LOG_LARGEST = 709.7
LOG_ALL_FAILED = 7  # above this log hazard, the chance of survival is too small for a float
MOST_STEPS = 200
SETTLED = 1e-12  # a step in log age that no longer matters
MARGIN = 0.01  # in log age, around a bracket, so that a Newton step to an age at its very end stays inside
# The logarithms of the cumulative hazards over which a mean is summed. What lies outside adds under 1e-13 of it.
MEAN_STEP = 0.1
MEAN_GRID = np.arange(-30, 3.55, MEAN_STEP)


class Weibull3(Model):
    """A Weibull that starts at t0, which may be negative."""

    name = "weibull3"
    ranges = {"beta": POSITIVE, "eta": POSITIVE, "t0": REAL}
    times = REAL
    is_bent = True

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


def solve_age(
    on_paper: Callable[[Floats], tuple[Floats, Floats]], target: Numbers, early: Floats, late: Floats
) -> Floats:
    """The age at which a curve on Weibull paper reaches the height `target`, between the log ages `early` and `late`.

    `on_paper` gives the curve's height and slope at a log age. The curve is nearly straight, which suits Newton's
    method. A step that would leave the bracket, or that isn't half the size of the last, gives way to bisection.
    """
    low = np.clip(early, LOG_SMALLEST, LOG_LARGEST)
    high = np.clip(late, LOG_SMALLEST, LOG_LARGEST)
    log_age = (low + high) / 2
    step = high - low
    for _ in range(MOST_STEPS):
        height, slope = on_paper(log_age)
        too_early = height < target
        low = np.where(too_early, log_age, low)
        high = np.where(too_early, high, log_age)

        newton = (target - height) / slope
        stays_inside = (low <= log_age + newton) & (log_age + newton <= high)
        shrinks = abs(newton) <= np.maximum(abs(step) / 2, SETTLED)
        step = np.where(stays_inside & shrinks, newton, (low + high) / 2 - log_age)
        log_age = log_age + step
        if not (abs(step) > SETTLED).any():
            break
    age = np.where(log_age < LOG_SMALLEST + 1, 0.0, np.exp(log_age))
    return np.where(log_age > np.floor(LOG_LARGEST), np.inf, age)


def _weibull_log_pdf(t: Numbers, beta: Numbers, eta: Numbers) -> Floats:
    """As the hazard times the reliability, which also holds at age zero."""
    return WEIBULL.log_hazard(t, beta, eta) + WEIBULL.log_sf(t, beta, eta)


class Populations(Model):
    """Each unit belongs to one of several Weibull populations. The weights, betas and etas have a row for each."""

    def modes(self, *params: Numbers) -> Iterable[tuple[Numbers, Numbers, Numbers]]:
        """The log weight, beta and eta of each."""
        weights, betas, etas = params
        return zip(np.log(weights), np.asarray(betas), np.asarray(etas), strict=True)

    def _mix(self, log_formula: Callable[..., Floats], t: Numbers, params: tuple[Numbers, ...]) -> Floats:
        terms = [log_weight + log_formula(t, beta, eta) for log_weight, beta, eta in self.modes(*params)]
        return reduce(np.logaddexp, terms)

    def log_pdf(self, t: Numbers, *params: Numbers) -> Floats:
        return self._mix(_weibull_log_pdf, t, params)

    def log_cdf(self, t: Numbers, *params: Numbers) -> Floats:
        return self._mix(WEIBULL.log_cdf, t, params)

    def log_sf(self, t: Numbers, *params: Numbers) -> Floats:
        failed = np.exp(self.log_cdf(t, *params))  # while this is small, only it has the digits
        return np.where(failed < 0.5, np.log1p(-failed), self._mix(WEIBULL.log_sf, t, params))

    def quantile(self, fraction: Numbers, *params: Numbers) -> Floats:
        modes = [(np.exp(log_weight), beta, np.log(eta)) for log_weight, beta, eta in self.modes(*params)]

        def on_paper(log_age: Floats) -> tuple[Floats, Floats]:
            failed = surviving = density = np.zeros(())  # the density is per unit of log age
            for weight, beta, log_eta in modes:
                hazard = np.exp(np.minimum(beta * (log_age - log_eta), LOG_ALL_FAILED))
                own_survivors = weight * np.exp(-hazard)
                failed = failed - weight * np.expm1(-hazard)
                surviving = surviving + own_survivors
                density = density + beta * hazard * own_survivors
            overall_hazard = np.log1p(failed / surviving)  # which keeps its digits whichever of the two is small
            return np.log(overall_hazard), density / surviving / overall_hazard

        return solve_age(on_paper, log_hazard_at(fraction), *_bracket(fraction, modes))

    def mean(self, *params: Numbers) -> Floats:
        parts = [np.exp(log_weight) * WEIBULL.mean(beta, eta) for log_weight, beta, eta in self.modes(*params)]
        return reduce(np.add, parts)


def _bracket(fraction: Numbers, modes: Sequence[tuple[Numbers, Numbers, Numbers]]) -> tuple[Floats, Floats]:
    """Two log ages between which this fraction of a mixture has failed. Each mode is its weight, beta and log eta."""
    alone = [log_eta + log_hazard_at(fraction) / beta for _, beta, log_eta in modes]
    early = reduce(np.minimum, alone)
    late = reduce(np.maximum, alone)
    # The other populations add between none and all of their weight, which limits the share of this one that has
    # failed. A share outside 0 to 1 gives NaN, which fmax and fmin ignore.
    for i, (weight, beta, log_eta) in enumerate(modes):
        others = sum(other_weight for j, (other_weight, _, _) in enumerate(modes) if j != i)
        early = np.fmax(early, log_eta + log_hazard_at((fraction - others) / weight) / beta)
        late = np.fmin(late, log_eta + log_hazard_at(fraction / weight) / beta)
    return early - MARGIN, late + MARGIN


class Mixture(Populations):
    """Two populations, of which the first has a share `weight` of the units (Powell 2011, eq. 3)."""

    name = "mixture"
    is_bent = True
    ranges = {"weight": FRACTION, "beta_a": POSITIVE, "eta_a": POSITIVE, "beta_b": POSITIVE, "eta_b": POSITIVE}

    def modes(self, *params: Numbers) -> Iterable[tuple[Numbers, Numbers, Numbers]]:
        weight, beta_a, eta_a, beta_b, eta_b = params
        return (np.log(weight), beta_a, eta_a), (np.log1p(-weight), beta_b, eta_b)


class Competing(Model):
    """Every unit is open to all the Weibull modes, and fails by whichever comes first. Each has a beta and an eta."""

    name = "competing"
    is_bent = True
    ranges = {"beta_a": POSITIVE, "eta_a": POSITIVE, "beta_b": POSITIVE, "eta_b": POSITIVE}

    def _each(self, formula: Callable[..., Floats], at: Numbers, params: tuple[Numbers, ...]) -> list[Floats]:
        return [formula(at, beta, eta) for beta, eta in zip(params[::2], params[1::2], strict=True)]

    def log_hazard(self, t: Numbers, *params: Numbers) -> Floats:
        return reduce(np.logaddexp, self._each(WEIBULL.log_hazard, t, params))

    def log_sf(self, t: Numbers, *params: Numbers) -> Floats:
        return reduce(np.add, self._each(WEIBULL.log_sf, t, params))

    def quantile(self, fraction: Numbers, *params: Numbers) -> Floats:
        # On Weibull paper the curve is convex, and lies above each mode's line. So Newton's method descends to the
        # answer from the age at which the first mode alone would get there.
        target = log_hazard_at(fraction)
        betas = params[::2]
        alone = [np.log(eta) + target / beta for beta, eta in zip(betas, params[1::2], strict=True)]
        log_age = reduce(np.minimum, alone)
        for _ in range(MOST_STEPS):
            shares = [np.exp(beta * (log_age - own)) for beta, own in zip(betas, alone, strict=True)]  # of the target
            total = sum(shares)
            slope = sum(beta * share for beta, share in zip(betas, shares, strict=True)) / total
            step = np.where(np.isfinite(log_age), np.log(total) / slope, 0)
            log_age = log_age - step
            if not (abs(step) > SETTLED * (1 + abs(log_age))).any():
                break
        return np.exp(log_age)

    def mean(self, *params: Numbers) -> Floats:
        # The integral of the quantile function, by the trapezoid rule in the logarithm of the cumulative hazard.
        hazards = np.exp(MEAN_GRID)
        columns = [np.asarray(param)[..., None] for param in params]
        lives = self.quantile(-np.expm1(-hazards), *columns)
        return lives @ (MEAN_STEP * hazards * np.exp(-hazards))


class Limited(Model):
    """Only a fraction of the units can fail; those have Weibull lives."""

    name = "limited"
    ranges = {"fraction": FRACTION, "beta": POSITIVE, "eta": POSITIVE}
    may_last_for_ever = True
    is_bent = True

    def log_pdf(self, t: Numbers, *params: Numbers) -> Floats:
        can_fail, beta, eta = params
        return np.log(can_fail) + _weibull_log_pdf(t, beta, eta)

    def log_cdf(self, t: Numbers, *params: Numbers) -> Floats:
        can_fail, beta, eta = params
        return np.log(can_fail) + WEIBULL.log_cdf(t, beta, eta)

    def log_sf(self, t: Numbers, *params: Numbers) -> Floats:
        can_fail, beta, eta = params
        failed = np.exp(self.log_cdf(t, *params))  # while this is small, only it has the digits
        log_yet_to_fail = np.log(can_fail) + WEIBULL.log_sf(t, beta, eta)
        return np.where(failed < 0.5, np.log1p(-failed), np.logaddexp(np.log1p(-can_fail), log_yet_to_fail))

    def quantile(self, fraction: Numbers, *params: Numbers) -> Floats:
        can_fail, beta, eta = params
        return WEIBULL.quantile(np.minimum(fraction / can_fail, 1), beta, eta)

    def mean(self, *params: Numbers) -> Floats:
        return np.multiply(np.inf, params[0])  # some units last for ever
