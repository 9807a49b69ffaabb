"""The correction that likelihood-ratio bounds need when the batches, or the failures, are few.

The signed root of the likelihood-ratio statistic is then not standard normal, for three reasons.

- It is too wide, because the variance is estimated from those same batches. For the mean of n normal values the exact
  root follows from Student's t, and that is used with the effective number of batches.
- It is off centre, because the factors are skewed: most batches are better than average and a few are far worse, so a
  small sample usually looks too good. To first order the root's mean is −1/6 of the estimate's skewness.
- Few failures bias it as they would without batches. The plain fit's calibration measures that.

So at a variance of zero the bound is the plain fit's default one, widened a little. The correction is worked out for
gamma factors, and serves the other families too. To simulate batches would cost seconds for each bound.
benchmarks/batch_rates.py measures how well this does instead.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from scipy import special

from reliab_utils._statistics.fitting.fitted import Fit, Pair
from reliab_utils._statistics.results import Floats
from reliab_utils._statistics.solver.profile import Profile

from .frailty_surface import FrailtySurface

FEWEST_BATCHES = 2  # one alone would leave no degree of freedom
MOST_LOG_HAZARD = 100


class Influence(NamedTuple):
    """How the batches' failure rates bear on one estimate."""

    batches: float  # their effective number
    skewness: float  # that they give the estimate


def corrected_scores(profile: Profile, independent: Fit, scores: Pair, seed: int) -> Pair:
    """The signed roots at which bounds from a frailty fit's profile have the confidence of these normal scores."""
    surface = profile.maximum.surface
    assert isinstance(surface, FrailtySurface)
    a, b, u = profile.maximum.x
    with_batches = _influence(surface, (a, b), u * u, profile.ridge)

    plain_profile = independent.profile(profile.quantity.name)
    if_alike = _influence(surface, independent.maximum.x, 0.0, plain_profile.ridge)
    added_skewness = with_batches.skewness - if_alike.skewness
    plain_scores = scores
    if plain_profile.varies and independent.default_method == "calibrated":
        plain_scores = independent.calibrated_scores(plain_profile, scores, seed)

    corrected = []
    for z, plain_score in zip(scores, plain_scores, strict=True):
        if math.isinf(z):
            corrected.append(z)
        else:
            corrected.append(plain_score + _widened(z, with_batches.batches) - z + added_skewness / 6)
    return min(corrected), max(corrected)


def _influence(surface: FrailtySurface, line: Pair | Floats, variance: float, ridge: Floats) -> Influence:
    """`line` is (a, b), and `ridge` is the move in them that raises the estimate by one standard error.

    A batch that expects m failures has a negative binomial count. Its information about its own log hazard is
    m / (1 + variance·m), and the skewness of the count is (1 + variance·information) / √information.
    """
    expected, typical_y = _expected_failures(surface, line)
    information = expected / (1 + variance * expected)
    count_skewness = (1 + variance * information) / np.sqrt(information)
    log_hazard_change = ridge[1] * typical_y - ridge[0]
    shares = information * log_hazard_change**2  # of the estimate's variance
    shares /= max(shares.sum(), 1)
    batches = shares.sum() ** 2 / (shares @ shares)  # Satterthwaite's approximation
    skewness = (np.sign(log_hazard_change) * shares**1.5) @ count_skewness
    return Influence(max(float(np.nan_to_num(batches)), FEWEST_BATCHES), float(np.nan_to_num(skewness)))


def _expected_failures(surface: FrailtySurface, line: Pair | Floats) -> tuple[Floats, Floats]:
    """For each batch that ran at all: its hazard at a factor of 1, and the y about which that turns with the slope."""
    a, b = line
    data = surface.data
    hazard = np.zeros(len(data))
    hazard_by_b = np.zeros(len(data))
    for ages, sign in ((data.last_seen, 1), (data.entry, -1)):
        has_run = ages > 0
        y = surface.weibull.y(ages[has_run])
        reached = sign * data.count[has_run] * np.exp(np.minimum(b * y - a, MOST_LOG_HAZARD))
        hazard[has_run] += reached
        hazard_by_b[has_run] += reached * y
    expected = np.bincount(surface.likelihood.batch_of_row, hazard).astype(float)
    expected_by_b = np.bincount(surface.likelihood.batch_of_row, hazard_by_b)
    at_risk = expected > 0
    return expected[at_risk], expected_by_b[at_risk] / expected[at_risk]


def _widened(z: float, batches: float) -> float:
    """The signed root that has the confidence of the normal score z, for the mean of so many normal values."""
    t = special.stdtrit(batches - 1, special.ndtr(-abs(z)))
    return math.copysign(math.sqrt(batches * math.log1p(t * t / (batches - 1))), z)


def score_for_variance(z: float, batches: int) -> float:
    """The same for the variance of so many normal values, whose estimate is a multiple of a chi-square variable."""
    estimate_over_truth = special.chdtri(batches - 1, special.ndtr(z)) / batches
    deviance = batches * (estimate_over_truth - 1 - math.log(estimate_over_truth))
    return math.copysign(math.sqrt(deviance), 1 - estimate_over_truth)
