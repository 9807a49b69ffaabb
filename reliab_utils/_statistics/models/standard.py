"""The standard smallest-extreme-value and normal distributions: each kind of row's log-likelihood in z.

`density`, `survived` and `failed` give a term with its first and second derivatives. `between` gives the term for
a failure from z to z + d, then its derivatives by z, d, z², z·d and d². All work on arrays of any shape.
"""

import numpy as np
from scipy import special

from reliab_utils._statistics.results import Floats, Numbers, Values

Terms = tuple[Floats, ...]


def log1mexp(x: Numbers) -> Floats:
    """log(1 − exp(x)) for x ≤ 0, accurate at both ends."""
    return np.where(x > -0.693, np.log(-np.expm1(x)), np.log1p(-np.exp(x)))


class SmallestExtreme:
    """The logarithm of a Weibull life. The cumulative hazard is exp(z)."""

    def log_sf(self, z: Numbers) -> Floats:
        return -np.exp(z)

    def log_cdf(self, z: Numbers) -> Floats:
        return np.where(z < -36, z, log1mexp(-np.exp(z)))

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
        hazard = np.exp(np.clip(z, -40, 4.4))  # beyond these the derivatives no longer change
        slope = hazard / np.expm1(hazard) * (z < 4.4)
        return self.log_cdf(z), slope, slope * (1 - hazard - slope)

    def between(self, z: Floats, d: Floats) -> Terms:
        # Survive to z, then fail under the hazard gained, exp(s). Narrow intervals lose no digits this way.
        shortfall, hazard = -np.expm1(-d), np.exp(z)
        term, first, second = self.failed(z + d + np.log(shortfall))
        s_d = 1 / shortfall
        by_dd = (second - first * np.exp(-d)) * s_d**2
        return term - hazard, first - hazard, first * s_d, second - hazard, second * s_d, by_dd


class Normal:
    """The logarithm of a lognormal life."""

    def log_sf(self, z: Numbers) -> Floats:
        return special.log_ndtr(-z)

    def log_cdf(self, z: Numbers) -> Floats:
        return special.log_ndtr(z)

    def at_log_hazard(self, log_hazard: Numbers) -> Values:
        return -special.ndtri_exp(-np.exp(log_hazard))

    def log_mean(self, slope: Numbers) -> Floats:
        return 0.5 / np.square(slope)

    def density(self, z: Floats) -> Terms:
        return -(z**2 + np.log(2 * np.pi)) / 2, -z, np.full_like(z, -1.0)

    def survived(self, z: Floats) -> Terms:
        hazard = np.sqrt(2 / np.pi) / special.erfcx(z / np.sqrt(2))
        return self.log_sf(z), -hazard, hazard * (z - hazard)

    def failed(self, z: Floats) -> Terms:
        term, first, second = self.survived(-z)
        return term, -first, second

    def between(self, z: Floats, d: Floats) -> Terms:
        end, middle = z + d, z + d / 2
        near = special.log_ndtr(d / 2 - abs(middle))  # by symmetry, work in the lower tail
        term = near + log1mexp(special.log_ndtr(-d / 2 - abs(middle)) - near)
        at_start, at_end = np.exp(self.density(z)[0] - term), np.exp(self.density(end)[0] - term)
        by_z = at_end - at_start
        by_zz = z * at_start - end * at_end - by_z**2
        wide = term, by_z, at_end, by_zz, -at_end * (end + by_z), -at_end * (end + at_end)
        narrow: list[Numbers] = [self.density(middle)[0] + np.log(d), -middle, 1 / d - middle / 2]
        narrow += [-1.0, -0.5, -0.25 - 1 / d**2]
        return tuple(np.where(d < 1e-4, a, b) for a, b in zip(narrow, wide, strict=True))


Standard = SmallestExtreme | Normal
SMALLEST_EXTREME, NORMAL = SmallestExtreme(), Normal()
