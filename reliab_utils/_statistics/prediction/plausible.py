"""The lives that the data leave plausible, each with a weight, so that a forecast can average over them.

The method is importance sampling. Points are spread around the estimate as a Student's t distribution would spread
them, and each is weighted by its likelihood divided by that density. The points lie on a fixed lattice, so the result
is the same on every run.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import special

from reliab_utils._statistics.batches.frailty import FrailtyFit
from reliab_utils._statistics.batches.frailty_surface import FrailtySurface
from reliab_utils._statistics.calibration.ending import stopped_at_failure
from reliab_utils._statistics.causes.cause_fits import Causes
from reliab_utils._statistics.causes.joint_fit import CauseFit
from reliab_utils._statistics.data.life_data import LifeData
from reliab_utils._statistics.errors import NoEstimateError
from reliab_utils._statistics.fitting.fitted import Fit
from reliab_utils._statistics.handbook.weibayes import weibayes
from reliab_utils._statistics.models.families import WEIBULL, LocationScale, Model
from reliab_utils._statistics.models.life import Life
from reliab_utils._statistics.models.likelihood import log_likelihood
from reliab_utils._statistics.results import Floats, Whole

from .fleet import with_pooled_survivors

POINTS = 987
# The lattice's step along each axis. 610 and 987 are neighbouring Fibonacci numbers, which cover a square most evenly.
# The others share no factor with 987, and serve the models of more than two parameters.
STRIDES = (1, 610, 409, 227, 719)
SHARES = (np.arange(POINTS) + 0.5) / POINTS
TAILS = 4  # degrees of freedom of the Student's t, whose tails outlast the likelihood's
MANY_FAILURES = 2000  # rows of them; from here on the likelihood is as good as normal
NEGLIGIBLE_WEIGHT = 1e-9  # relative to the greatest
FEWEST_EFFECTIVE_POINTS = 10  # with the weight on fewer, the lattice has missed the likelihood's form


class Term(NamedTuple):
    """A model, with an array of values for each of its parameters."""

    family: Model
    params: Sequence[Floats]


@dataclass(frozen=True, eq=False)
class PlausibleLives:
    """Many lives. In each, the terms' hazards add, and each batch multiplies the sum by its factor."""

    weights: Floats
    terms: Sequence[Term]
    factors: Floats | None = None  # a row for each life and a column for each batch

    def cumulative_hazard(self, ages: Floats, batch: Whole) -> Floats:
        """A row for each life, and a column for each age."""
        hazard = np.zeros((1, ages.size))
        for family, params in self.terms:
            hazard = hazard - family.log_sf(ages, *(values[:, None] for values in params))
        return hazard if self.factors is None else hazard * self.factors[:, batch]


class Prediction(NamedTuple):
    """What one reading of the data says of some units' lives."""

    estimate: PlausibleLives  # as if the parameters were known
    posterior: PlausibleLives


def known_life(life: Life) -> PlausibleLives:
    """One life, taken as certain."""
    params = [np.array([value]) for value in life.params.values()]
    return PlausibleLives(np.ones(1), [Term(life.family, params)])


@np.errstate(all="ignore")
def predictions_of(life: Fit | Causes, new_batches: int = 0) -> list[Prediction]:
    """One for each way in which the running may have ended, or the batches may vary. The best supported is first.

    `new_batches` are numbered after those of a fit to batches.
    """
    try:
        if isinstance(life, FrailtyFit):
            return [each for fit in life.families.values() for each in _of_one_family(fit, new_batches)]
        if isinstance(life, Causes):
            return [Prediction(known_life(life), _plausible_causes(life))]
        return [Prediction(known_life(life), _plausible_fits(life, power)) for power in _slope_powers(life)]
    except (NoEstimateError, np.linalg.LinAlgError):  # the likelihood is too irregular to average over
        return unbounded(life)


def unbounded(life: Life) -> list[Prediction]:
    """An estimate on which the data set no limits, so that anything from no unit to all of them may fail."""
    lives = [life, Life("exponential", eta=1e300), Life("exponential", eta=1e-300)]
    return [Prediction(known_life(each), known_life(each)) for each in lives]


def prediction_without_failures(data: LifeData, shape: float, level: float) -> Prediction:
    """For an assumed shape: the Weibayes bound, and the lives whose percentiles are the bounds at every level."""
    eta_if_one_expected = weibayes(data, shape).params["eta"]
    failures_expected = -np.log1p(-SHARES)
    etas = eta_if_one_expected * failures_expected ** (-1 / shape)
    lives = PlausibleLives(np.full(POINTS, 1 / POINTS), [Term(WEIBULL, [np.full(POINTS, shape), etas])])
    return Prediction(known_life(weibayes(data, shape, level)), lives)


def equally_likely(weights: Floats, order: int) -> Whole:
    """Indices that repeat each point in proportion to its weight. Each `order` shuffles them independently."""
    indices = np.minimum(np.searchsorted(weights.cumsum(), SHARES), weights.size - 1)
    return np.random.default_rng(order).permutation(indices)


def _offsets(dimensions: int) -> Floats:
    """Points that follow a Student's t along each axis."""
    places = np.outer(np.arange(POINTS), STRIDES[:dimensions]) % POINTS
    return special.stdtrit(TAILS, SHARES[places])


def _weights(log_target: Floats, offsets: Floats) -> Floats:
    log_lattice_density = -(TAILS + 1) / 2 * np.log1p(offsets**2 / TAILS).sum(1)
    logs = np.where(np.isnan(log_target), -np.inf, log_target - log_lattice_density)
    weights = np.exp(logs - logs.max())
    weights = np.where(weights > NEGLIGIBLE_WEIGHT, weights, 0.0)
    weights /= weights.sum()
    if not 1 / (weights @ weights) >= FEWEST_EFFECTIVE_POINTS:
        raise NoEstimateError("The likelihood is too far from normal to average over.")
    return weights


def _plausible_fits(fit: Fit, slope_power: int) -> PlausibleLives:
    if isinstance(fit, CauseFit):
        return _centred_on(fit, _plausible_fits(fit.separate, slope_power))
    maximum = fit.maximum
    has_slope = isinstance(fit.family, LocationScale)
    offsets = _offsets(fit.free_count)
    points = maximum.x + offsets @ maximum.covariance_root().T
    if has_slope:  # it is the second coordinate, and must be positive
        possible = points[:, 1] > 0
        offsets = offsets[possible]
        points = points[possible]
    params = np.broadcast_arrays(*maximum.surface.params(points))

    if (~fit.data.is_running).sum() > MANY_FAILURES:
        log_target = -(offsets**2).sum(1) / 2
    else:
        log_target = log_likelihood(fit.family, with_pooled_survivors(fit.data), *params)
    if has_slope:
        log_target = log_target - slope_power * np.log(points[:, 1])
    weights = _weights(log_target, offsets)
    kept = weights > 0
    return PlausibleLives(weights[kept], [Term(fit.family, [values[kept] for values in params])])


def _slope_powers(fit: Fit) -> list[int]:
    """The power of 1 / slope by which to weight the likelihood, for each way in which the running may have ended.

    2 is exact for a test stopped at a failure. If it stopped at a set age, the last failure tells of the slope too, and
    1 suits. The likelihood must vanish as fast at slope zero, which takes as many failures with a known start, and no
    late entry.
    """
    data = fit.data
    if data.has_late_entry or not isinstance(fit.family, LocationScale) or fit.free_count < 2:
        return [0]
    powers = {1}
    if stopped_at_failure(fit, data):
        powers = {2} if data.stopped else {1, 2}
    failures_with_a_start = int(data.count[~data.is_running & (data.lower > 0)].sum())
    return sorted({min(power, failures_with_a_start) for power in powers})


def _centred_on(fit: CauseFit, of_separate: PlausibleLives) -> PlausibleLives:
    """The lives around a cause's separate fit, under the stretch of log age that takes that fit to the joint one."""
    betas, etas = of_separate.terms[0].params
    steepening = fit.params["beta"] / fit.separate.params["beta"]
    etas = fit.params["eta"] * (etas / fit.separate.params["eta"]) ** (1 / steepening)
    return PlausibleLives(of_separate.weights, [Term(WEIBULL, [betas * steepening, etas])])


def _plausible_causes(causes: Causes) -> PlausibleLives:
    """The causes' plausible lives, paired off independently."""
    terms = []
    for order, part in enumerate(causes.parts.values()):
        lives = _plausible_fits(part, _slope_powers(part)[0])
        chosen = equally_likely(lives.weights, order)
        terms += [Term(family, [values[chosen] for values in params]) for family, params in lives.terms]
    return PlausibleLives(np.full(POINTS, 1 / POINTS), terms)


def _of_one_family(fit: FrailtyFit, new_batches: int) -> list[Prediction]:
    """Each batch's factor is drawn given its own history, with the variance between batches held at its estimate.

    On another line the factors keep their spread, and move with their mean. For gamma factors and exact ages, that is
    exact.
    """
    if not fit.params["variance"]:
        return predictions_of(fit.independent)
    surface = fit.maximum.surface
    assert isinstance(surface, FrailtySurface)
    best = fit.maximum.x
    factors = surface.draw_factors(best, SHARES, new_batches)
    best_line = Term(WEIBULL, [np.array([fit.params["beta"]]), np.array([fit.params["eta"]])])
    estimate = PlausibleLives(np.full(POINTS, 1 / POINTS), [best_line], factors)
    points, offsets = _lines_around(surface, best, fit.fixed)
    logliks, mean_factors = zip(*map(surface.value_and_mean_factors, points), strict=True)
    weights = _weights(np.array(logliks), offsets)
    moves = np.array(mean_factors) / surface.value_and_mean_factors(best)[1]
    moved = factors * np.column_stack([moves, np.ones((POINTS, new_batches))])
    kept = weights > 0
    betas, etas, _ = surface.params(points[kept])
    return [Prediction(estimate, PlausibleLives(weights[kept], [Term(WEIBULL, [betas, etas])], moved[kept]))]


def _lines_around(surface: FrailtySurface, best: Floats, fixed: Mapping[str, float]) -> tuple[Floats, Floats]:
    """Points around a fit to batches, and the lattice's offsets that gave them. They are spread in a and log b."""
    free = 1 if "beta" in fixed else 2
    stretch = np.array([1, best[1]])
    information = -surface.derivatives(best)[2][:2, :2] * np.outer(stretch, stretch)
    root = np.linalg.cholesky(np.linalg.inv(information[:free, :free]))
    offsets = _offsets(free)
    moves = np.zeros((POINTS, 2))
    moves[:, :free] = offsets @ root.T
    return np.column_stack([best[0] + moves[:, 0], best[1] * np.exp(moves[:, 1]), np.full(POINTS, best[2])]), offsets
