"""Corrections to likelihood-ratio tests and bounds for few failures, by formula.

A bound lies where the signed root of the likelihood-ratio statistic reaches a *score*, which with many failures is a
normal quantile. With r failures, the log-likelihood of a failure rate is r·log(m) − m, where m is the number of
failures that it expects. That of a Weibull shape has the same form when few of the units have failed. In both cases m
has a gamma distribution, which gives the right score exactly.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np
from scipy import special

Pair = tuple[float, float]

MOST_TELLING = 12  # failures for each parameter; benchmarks/bound_rates.py measures the bounds that this gives


def gamma_score(z: float, failures: int, freedom: float) -> float:
    """The signed root at the quantile of m that has the normal score `z`, if m is gamma with the shape `freedom`."""
    if math.isinf(z):
        return z
    if freedom <= 0:
        return -math.inf
    ratio = special.gammaincinv(freedom, special.ndtr(z)) / failures
    deviance = 2 * failures * (ratio - 1 - np.log(ratio))
    return math.copysign(math.sqrt(deviance), ratio - 1)


def scores_for_scale(scores: Pair, failures: int) -> Pair:
    """For a life when the shape is known. These are the Poisson limits, so the bounds are those of Weibayes."""
    low, high = scores
    return -gamma_score(-low, failures, failures + 1), -gamma_score(-high, failures, failures)


def scores_for_shape(scores: Pair, failures: int, scales: int) -> Pair:
    """For a shape. If the running stopped at a failure, each scale that is estimated uses up one failure."""
    low, high = scores
    return gamma_score(low, failures, failures - scales), gamma_score(high, failures, failures)


def scores_for_any(scores: Pair, failures: int, parameters: int) -> Pair:
    """For any quantity of a fit with so many free parameters, each but one of which uses up a failure.

    The lower bound on a shape needs the largest correction, and a life far from the data rests on the shape alone. So
    both ends get that one.
    """
    low, high = scores
    freedom = failures - max(parameters - 1, 0.5)  # with one parameter, a half allows for the count's being whole
    return gamma_score(low, failures, freedom), -gamma_score(-high, failures, freedom)


def irregular_score(z: float, failures: int, parameters: int) -> float:
    """The same for one end, if the likelihood needn't become normal however many units fail.

    A threshold or a slight mode is decided by the first few failures alone. So no more than `MOST_TELLING` count for
    each parameter.
    """
    _, size = scores_for_any((-math.inf, abs(z)), min(failures, MOST_TELLING * parameters), parameters)
    return math.copysign(size, z)


def p_of_one_shape(gain: float, failures: Sequence[int]) -> float:
    """The p-value of the log-likelihood gained by giving its own shape to each part, which has so many failures.

    A Weibull's shape is the inverse of its spread in log age, so this is a test of equal spreads. With few failures
    the plain statistic is too large, so it is divided by about its mean, as in Bartlett's correction.
    """
    correction = 1 + 1.5 * np.mean([1 / (count - 1) for count in failures])
    return float(special.chdtrc(len(failures) - 1, max(2 * gain, 0) / correction))
