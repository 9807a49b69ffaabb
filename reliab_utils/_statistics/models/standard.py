"""The standard smallest-extreme-value and normal distributions: each kind of row's log-likelihood in z.

`density`, `survived` and `failed` give the term for a failure at z, a survivor to z and a failure before z, each with
its first and second derivatives. `between` gives the term for a failure from z to z + d, and then its derivatives by
z, d, z², z·d and d². All work on arrays of any shape.
"""

from __future__ import annotations

import numpy as np
from scipy import special

from reliab_utils._statistics.results import Floats, Numbers, Values

Terms = tuple[Floats, ...]

LOG_HALF = -0.693
LOG_NEGLIGIBLE = -36  # exp of this is lost when added to 1, so below it the chance of failure equals the hazard
LOG_CERTAIN_HAZARD = 4.4  # above this log hazard the chance of survival is under 1e-35
NARROW = 1e-4  # in z: across so short an interval, a difference of two normal tails would lose its digits


def log1mexp(x: Numbers) -> Floats:
    """log(1 − exp(x)) for x ≤ 0, accurate at both ends (Mächler 2012)."""
    return np.where(x > LOG_HALF, np.log(-np.expm1(x)), np.log1p(-np.exp(x)))


def log_hazard_at(fraction: Numbers) -> Values:
    """The logarithm of the cumulative hazard by which this fraction has failed: the height on Weibull paper."""
    return np.log(-np.log1p(-fraction))


class SmallestExtreme:
    """The logarithm of a Weibull life. The cumulative hazard is exp(z)."""

    def log_sf(self, z: Numbers) -> Floats:
        return -np.exp(z)

    def log_cdf(self, z: Numbers) -> Floats:
        return np.where(z < LOG_NEGLIGIBLE, z, log1mexp(-np.exp(z)))

    def at_log_hazard(self, log_hazard: Numbers) -> Values:
        """The z at which the cumulative hazard has this logarithm."""
        return log_hazard

    def log_mean(self, slope: Numbers) -> Floats:
        """The logarithm of the mean of exp(z / slope)."""
        return special.gammaln(1 + 1 / slope)

    def density(self, z: Floats) -> Terms:
        hazard = np.exp(z)
        return z - hazard, 1 - hazard, -hazard

    def survived(self, z: Floats) -> Terms:
        term = -np.exp(z)
        return term, term, term

    def failed(self, z: Floats) -> Terms:
        # Beyond these limits the derivatives no longer change, and below the lower the term falls as z does.
        hazard = np.exp(np.clip(z, LOG_NEGLIGIBLE, LOG_CERTAIN_HAZARD))
        odds = np.expm1(hazard)  # of failure
        term = np.minimum(z - LOG_NEGLIGIBLE, 0) - np.log1p(1 / odds)
        by_z = hazard / odds * (z < LOG_CERTAIN_HAZARD)
        by_zz = by_z * (1 - hazard - by_z)
        return term, by_z, by_zz

    def between(self, z: Floats, d: Floats) -> Terms:
        # Survive to z, then fail under the hazard gained by z + d. Narrow intervals lose no digits this way.
        hazard = np.exp(z)
        share_gained = -np.expm1(-d)  # of the hazard at z + d
        term, first, second = self.failed(z + d + np.log(share_gained))
        gain_by_d = 1 / share_gained  # the derivative of the logarithm of the hazard gained
        by_d = first * gain_by_d
        by_zd = second * gain_by_d
        by_dd = (second - first * (1 - share_gained)) * gain_by_d**2
        return term - hazard, first - hazard, by_d, second - hazard, by_zd, by_dd


class Normal:
    """The logarithm of a lognormal life."""

    def log_sf(self, z: Numbers) -> Floats:
        return special.log_ndtr(-z)

    def log_cdf(self, z: Numbers) -> Floats:
        return special.log_ndtr(z)

    def at_log_hazard(self, log_hazard: Numbers) -> Values:
        """The z at which the cumulative hazard has this logarithm."""
        return -special.ndtri_exp(-np.exp(log_hazard))

    def log_mean(self, slope: Numbers) -> Floats:
        """The logarithm of the mean of exp(z / slope)."""
        return 0.5 / np.square(slope)

    def density(self, z: Floats) -> Terms:
        return -(z**2 + np.log(2 * np.pi)) / 2, -z, np.full_like(z, -1.0)

    def survived(self, z: Floats) -> Terms:
        rate = np.sqrt(2 / np.pi) / special.erfcx(z / np.sqrt(2))  # the density over the tail, without underflow
        return self.log_sf(z), -rate, rate * (z - rate)

    def failed(self, z: Floats) -> Terms:
        term, by_z, by_zz = self.survived(-z)
        return term, -by_z, by_zz

    def between(self, z: Floats, d: Floats) -> Terms:
        pairs = zip(self._between_narrow(z, d), self._between_wide(z, d), strict=True)
        return tuple(np.where(d < NARROW, narrow, wide) for narrow, wide in pairs)

    def _between_wide(self, z: Floats, d: Floats) -> Terms:
        end = z + d
        middle = -abs(z + d / 2)  # by symmetry, work in the lower tail
        up_to_end = special.log_ndtr(middle + d / 2)
        term = up_to_end + log1mexp(special.log_ndtr(middle - d / 2) - up_to_end)
        # The density at each end, over the chance of the interval.
        at_start = np.exp(self.density(z)[0] - term)
        at_end = np.exp(self.density(end)[0] - term)
        by_z = at_end - at_start
        by_zz = z * at_start - end * at_end - by_z**2
        by_zd = -at_end * (end + by_z)
        by_dd = -at_end * (end + at_end)
        return term, by_z, at_end, by_zz, by_zd, by_dd

    def _between_narrow(self, z: Floats, d: Floats) -> tuple[Numbers, ...]:
        """The density at the middle, times the width."""
        middle = z + d / 2
        term = self.density(middle)[0] + np.log(d)
        by_d = 1 / d - middle / 2
        by_dd = -0.25 - 1 / d**2
        return term, -middle, by_d, -1.0, -0.5, by_dd


Standard = SmallestExtreme | Normal
SMALLEST_EXTREME = SmallestExtreme()
NORMAL = Normal()
