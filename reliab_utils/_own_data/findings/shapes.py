"""Whether parts of the records share a Weibull shape, and whether they differ in scale. Both are likelihood ratios."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from scipy import special

from reliab_utils._statistics.data.life_data import LifeData
from reliab_utils._statistics.errors import attempt
from reliab_utils._statistics.fit import fit
from reliab_utils._statistics.fitting.fitted import Fit
from reliab_utils._statistics.handbook.weibayes import weibayes

SIGNIFICANT = 0.05
SEARCH_MARGIN = 10  # the factor by which the common shape is sought beyond the parts' own


class SharedShape(NamedTuple):
    common: float  # the one shape that suits the parts best
    least: float  # of the parts' own shapes
    greatest: float
    p_value: float | None  # of the test that they have one shape; None with fewer than two to compare

    @property
    def differ(self) -> bool:
        return self.p_value is not None and self.p_value < SIGNIFICANT


def shared_shape(parts: Iterable[LifeData]) -> SharedShape | None:
    """None if no part has an estimate."""
    failed = [data for data in parts if data.failures]
    fits = [own for data in failed if (own := attempt(fit, data)[0])]
    if not fits:
        return None
    shapes = [own.params["beta"] for own in fits]
    common = shapes[0] if len(failed) == 1 else _best_shape(failed, shapes)
    telling = [own for own in fits if own.data.failures > 1]
    p_value = _p_value_of_one_shape(telling, common if len(telling) == len(failed) else None)
    if telling:
        shapes = [own.params["beta"] for own in telling]
    return SharedShape(common, min(shapes), max(shapes), p_value)


def _p_value_of_one_shape(fits: list[Fit], common: float | None) -> float | None:
    """A Weibull's shape is the inverse of its spread in log age, so this is a test of equal spreads.

    With few failures the plain statistic is too large. It is divided by about its mean for normal samples of those
    sizes, as in Bartlett's correction.
    """
    if len(fits) < 2:
        return None
    parts = [own.data for own in fits]
    common = common or _best_shape(parts, [own.params["beta"] for own in fits])
    statistic = 2 * (sum(own.loglik for own in fits) - log_likelihood_with_shape(parts, common))
    correction = 1 + 1.5 * np.mean([1 / (data.failures - 1) for data in parts])
    return float(special.chdtrc(len(fits) - 1, max(statistic, 0) / correction))


def _best_shape(parts: list[LifeData], own_shapes: list[float]) -> float:
    from scipy import optimize  # slow to load

    def loss(log_shape: float) -> float:
        return -log_likelihood_with_shape(parts, float(np.exp(log_shape)))

    ends = np.log([min(own_shapes) / SEARCH_MARGIN, max(own_shapes) * SEARCH_MARGIN])
    with np.errstate(all="ignore"):
        return float(np.exp(optimize.minimize_scalar(loss, bounds=ends).x))


def bounds_on_shape(parts: Iterable[LifeData], common: float, level: float) -> tuple[float, float]:
    """Likelihood-ratio bounds on the common shape, each of which is within the search's margin of it."""
    from scipy import optimize  # slow to load

    failed = [data for data in parts if data.failures]
    lowest_allowed = log_likelihood_with_shape(failed, common) - special.chdtri(1, 1 - level) / 2

    def room(shape: float) -> float:
        return log_likelihood_with_shape(failed, shape) - lowest_allowed

    def bound(limit: float) -> float:
        return float(optimize.brentq(room, common, limit, rtol=1e-3)) if room(limit) < 0 else limit

    return bound(common / SEARCH_MARGIN), bound(common * SEARCH_MARGIN)


def log_likelihood_with_shape(parts: Iterable[LifeData], shape: float) -> float:
    """With one shape, and a scale for each part. A part that has no estimate can be explained perfectly."""
    lines = [attempt(weibayes, data, shape)[0] for data in parts if data.failures]
    return sum(line.log_likelihood(line.data) for line in lines if line)


def p_value_of_one_scale(parts: list[LifeData], together: LifeData, shape: float) -> float:
    """The test that the parts have the same scale, if all have this shape."""
    gain = log_likelihood_with_shape(parts, shape) - log_likelihood_with_shape([together], shape)
    return float(special.chdtrc(len(parts) - 1, max(2 * gain, 0)))
