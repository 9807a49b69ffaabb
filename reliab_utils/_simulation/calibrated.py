"""Likelihood-ratio bounds whose critical value is simulated, not read from the normal distribution.

A value is tested by resampling from the best fit that has that value. The bound is where the data's signed root
of the likelihood-ratio statistic becomes as extreme as the level allows among the resamples' roots.
"""

import math
from collections.abc import Mapping

import numpy as np
from scipy import special

from .._data import LifeData
from .._errors import DataError, check_whole
from .._models.models import WEIBULL, Model
from .._models.quantities import Quantity
from .._results import Floats
from .._solver.profile import Maximum, Profile
from .._solver.surface import LocationScaleSurface
from .batch import anchor
from .resampling import Resamples, censoring_plans, stopped_at_failure

BLOCK = 2000  # resamples drawn at once
LEAST_RESAMPLES = 1500  # with two or more failures, for any test
LEAST_IN_TAIL = 50
SPACING = 0.5  # between the values tested, on the scale of the signed root
# On that scale, the furthest that a bound is moved towards the estimate. Beyond it, resamples from a fit to very few
# failures mislead more often than they help, and to stop short errs on the safe side.
MOST_NARROWING = 0.4
PILE = 1.3  # how many times the tail a pile of equal roots may hold before it is stepped over
PILE_SLACK = 0.12  # a slack below this may be that step alone
MOST_DRAWS = 4  # for each resample wanted
MOST_FAILURES = 2000
LEAST_TAIL = 0.0005


def _unserved(reason: str) -> DataError:
    return DataError(f"Calibrated bounds {reason}. Use method='lr'.")


def check_request(model: Model, quantity: Quantity, scores: tuple[float, float]) -> None:
    if model is not WEIBULL:
        raise _unserved(f"are for the two-parameter Weibull, not the {model.name} model")
    if quantity.name not in model.ranges and quantity.fraction is None and quantity.time is None:
        raise _unserved(f"are for beta, eta, B-lives and the reliability of a new unit, not {quantity.name}")
    if any(0 < special.ndtr(-abs(z)) < 0.999 * LEAST_TAIL for z in scores):
        raise _unserved("would need too many resamples at a level beyond 99.9%, or 99.95% on one side")


def _check_data(data: LifeData) -> None:
    if data._inspected.any():
        raise _unserved("need exact failure times, and some of these are known only to lie in an interval")
    if data._truncated:
        raise _unserved("need units that were watched from new, and some of these entered late")
    if data.failures < 2:
        raise _unserved("need two or more failures")
    if data.failures > MOST_FAILURES:
        raise _unserved(f"take at most {MOST_FAILURES:,} failures; with so many, there is nothing left to correct")


def _failure_ranks(data: LifeData) -> list[int]:
    """How many units were still at risk at each age at which one failed."""
    order = np.argsort(data.lower)
    at_risk = data.count[order][::-1].cumsum()[::-1]
    return at_risk[np.searchsorted(data.lower[order], np.unique(data.lower[data._exact]))].tolist()


class Calibration:
    """The critical values for one quantity of one Weibull fit. Callers silence NumPy's warnings."""

    def __init__(self, params: Mapping[str, float], data: LifeData, quantity: Quantity, seed: int) -> None:
        _check_data(data)
        self.surface = surface = LocationScaleSurface(WEIBULL, data)
        self.profile = Profile(Maximum(surface, surface.point(params), []), quantity)
        # With the seed alone, everyone who keeps the default would share one simulation error, and it would not
        # average out of the miss rate. The ranks of the failures don't depend on the unit of time or the row order.
        for_plans, self.seed = np.random.SeedSequence([seed, *_failure_ranks(data)]).spawn(2)
        self.ages, self.plans = censoring_plans(data, params["beta"], BLOCK, np.random.default_rng(for_plans))
        self.stop = data.failures if stopped_at_failure(data) else 0

    def bound(self, z: float) -> float:
        """The likelihood-ratio bound, on the link scale, at any signed root."""
        return self.profile.likelihood_ratio(z) if z else self.profile.estimate

    def score(self, z: float, against: float | None = None) -> float:
        """The signed root at which a bound has the confidence that `z` has on the normal scale.

        Given `against`, the search stops as soon as it knows whether the root's size is below that.
        """
        side, tail, floor = math.copysign(1, z), float(special.ndtr(-abs(z))), abs(z) - MOST_NARROWING
        root = SPACING * round(abs(z) / SPACING)
        slack = self._slack(side, root, tail)
        step = SPACING if slack > 0 else -SPACING
        while step > 0 or root > floor:
            if against is not None and (step > 0) == (root >= against):
                return side * root
            further = self._slack(side, root + step, tail)
            if (further > 0) != (slack > 0):
                (inner, spare), (outer, short) = sorted([(root, slack), (root + step, further)])
                # On a pile the slack stays small and then drops, so a straight line would cross too early.
                while spare < PILE_SLACK and outer - inner > SPACING / 4:
                    if against is not None and not inner < against <= outer:
                        break
                    middle = (inner + outer) / 2
                    if (found := self._slack(side, middle, tail)) > 0:
                        inner, spare = middle, found
                    else:
                        outer, short = middle, found
                return side * max(inner + (outer - inner) * spare / (spare - short), floor)
            root, slack = root + step, further
        return side * floor

    def _slack(self, side: float, root: float, tail: float) -> float:
        """How far the critical value exceeds `root`, at the value for which the data give that root."""
        value = self.bound(side * root)
        if math.isinf(value):
            return 0.0  # the range ends here, so the search must
        a, b = self.profile.peak_at(value)[0].x
        beta = b / self.surface.unit
        log_eta = self.surface.centre + a / beta  # eta itself can overflow, far from the estimate
        through = anchor(WEIBULL, self.profile.quantity, value)
        wanted = max(LEAST_RESAMPLES, math.ceil(LEAST_IN_TAIL / tail))
        rng, roots = np.random.default_rng(self.seed), np.zeros(0)
        # Where two failures are rare, the draws run out and the resamples not made count as unremarkable. The chance
        # of being given a bound that misses is then still below the tail, and the bound stays finite.
        for _ in range(math.ceil(MOST_DRAWS * wanted / BLOCK)):
            resamples = Resamples(self.ages, self.plans, beta, log_eta, rng, self.stop)
            roots = np.append(roots, side * resamples.signed_roots(through))
            if roots.size >= wanted:
                break
        return max(_critical(roots, tail, max(wanted, roots.size)), root - 2) - root


def _critical(roots: Floats, tail: float, among: int) -> float:
    """The value that a share `tail` of so many roots exceed, or a little more where the roots pile up there.

    For a life near the end of a test, the root depends on little but the number of failures. A value inside such a
    pile would let all of it miss. So a longer tail is taken too, and moved out by half of what a normal one needs.
    """
    ranked, tails = np.append(np.sort(roots)[::-1], -np.inf), np.array([tail, PILE * tail])
    exact, longer = ranked[np.minimum(np.round(tails * among).astype(int) - 1, roots.size)]
    return max(exact, longer + np.ptp(special.ndtri(tails)) / 2)


def calibrated_interval(
    model: Model,
    params: Mapping[str, float],
    data: LifeData,
    fixed: Mapping[str, float],
    quantity: Quantity,
    scores: tuple[float, float],
    seed: int,
) -> tuple[float, float]:
    check_whole("seed", seed, 0)
    check_request(model, quantity, scores)
    if fixed:
        raise _unserved("are for fits in which both beta and eta are estimated")
    with np.errstate(all="ignore"):
        calibration = Calibration(params, data, quantity, int(seed))
        profile = calibration.profile
        ends = (
            z if math.isinf(z) else calibration.bound(calibration.score(z)) if profile.varies else profile.estimate
            for z in scores
        )
        low, high = sorted(float(quantity.span.unlink(end)) for end in ends)
    return low, high
