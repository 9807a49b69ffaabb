"""Likelihood-ratio bounds whose critical value is simulated, not read from the normal distribution.

A value is tested by resampling from the best fit that has that value. The bound is where the data's signed root
of the likelihood-ratio statistic becomes as extreme as the level allows among the resamples' roots.
"""

import math

import numpy as np
from scipy import special

from reliab_utils._statistics.data.life_data import LifeData
from reliab_utils._statistics.errors import DataError
from reliab_utils._statistics.models.families import Model
from reliab_utils._statistics.models.life import Life
from reliab_utils._statistics.results import Floats
from reliab_utils._statistics.solver.profile import Profile
from reliab_utils._statistics.solver.surface import LocationScaleSurface

from .resampling import Plan

MODELS = ("weibull", "lognormal")
RESAMPLES = 1600  # with an estimate and two or more failures, for any test
LEAST_IN_TAIL = 50
SPACING = 0.5  # between the values tested, on the scale of the signed root
# On that scale, the furthest that a bound is moved towards the estimate. Beyond it, resamples from a fit to very few
# failures mislead more often than they help, and to stop short errs on the safe side.
MOST_NARROWING = 0.4
PILE = 1.3  # how many times the tail a pile of equal roots may hold before it is stepped over
PILE_SLACK = 0.12  # a slack below this may be that step alone
TIE = 0.01  # roots this close to the data's are equal to it but for rounding, and count as no less extreme
MOST_FAILURES = 2000
LEAST_TAIL = 0.0005


def refusal(model: Model, data: LifeData | None = None, fixed: bool = False) -> str | None:
    """Why bounds for this model and these data can't be calibrated, or None if they can."""
    if model.name not in MODELS:
        return f"Calibrated bounds are for the two-parameter Weibull and the lognormal, not the {model.name} model."
    if fixed:
        return "Calibrated bounds are for fits in which both parameters are estimated."
    if data and data.failures < 2:
        return "Calibrated bounds need two or more failures."
    if data and data.failures > MOST_FAILURES:
        return f"Calibrated bounds take at most {MOST_FAILURES:,} failures; with so many, little is left to correct."
    return None


def check_request(reason: str | None, scores: tuple[float, float]) -> None:
    if not reason and any(0 < special.ndtr(-abs(z)) < 0.999 * LEAST_TAIL for z in scores):
        reason = "Calibrated bounds would need too many resamples at a level beyond 99.9%, or 99.95% on one side."
    if reason:
        raise DataError(f"{reason} Use method='lr'.")


def seed_for(data: LifeData, seed: int) -> np.random.SeedSequence:
    """The seed, mixed with the failures' ranks, which don't depend on the unit of time or the order of the rows.

    With the seed alone, everyone who keeps the default would share one simulation error, and it would not average out.
    """
    order = np.argsort(data.last_seen)
    at_risk = data.count[order][::-1].cumsum()[::-1]
    ranks = at_risk[np.searchsorted(data.last_seen[order], np.unique(data.upper[~data.is_running]))]
    return np.random.SeedSequence([int(seed), *ranks.tolist()])


class Calibration:
    """The critical values for one quantity of one fit. Callers silence NumPy's warnings."""

    def __init__(self, fit: Life, profile: Profile, seed: int) -> None:
        assert isinstance(profile.maximum.surface, LocationScaleSurface)
        self.profile, self.surface = profile, profile.maximum.surface
        for_plan, self.seed = seed_for(self.surface.data, seed).spawn(2)
        self.plan = Plan(fit, self.surface.data, np.random.default_rng(for_plan))
        self.roots = np.zeros(0)

    def score(self, z: float, against: float | None = None) -> float:
        """The signed root at which a bound has the confidence that `z` has on the normal scale.

        Given `against`, the search stops as soon as it knows whether the root's size is below that.
        """
        side, tail, floor = math.copysign(1, z), float(special.ndtr(-abs(z))), abs(z) - MOST_NARROWING
        root = SPACING * round(abs(z) / SPACING)
        slack = self.slack(side, root, tail)
        step = SPACING if slack > 0 else -SPACING
        while step > 0 or root > floor:
            if against is not None and (step > 0) == (root >= against):
                return side * root
            further = self.slack(side, root + step, tail)
            if (further > 0) != (slack > 0):
                (inner, spare), (outer, short) = sorted([(root, slack), (root + step, further)])
                # On a pile the slack stays small and then drops, so a straight line would cross too early.
                while spare < PILE_SLACK and outer - inner > SPACING / 4:
                    if against is not None and not inner < against <= outer:
                        break
                    middle = (inner + outer) / 2
                    if (found := self.slack(side, middle, tail)) > 0:
                        inner, spare = middle, found
                    else:
                        outer, short = middle, found
                return side * max(inner + (outer - inner) * spare / (spare - short), floor)
            root, slack = root + step, further
        return side * floor

    def slack(self, side: float, root: float, tail: float) -> float:
        """How far the critical value exceeds `root`, at the value for which the data give that root."""
        value = self.profile.likelihood_ratio(side * root)
        if math.isinf(value):
            return 0.0  # the range ends here, so the search must
        wanted, quantity = max(RESAMPLES, math.ceil(LEAST_IN_TAIL / tail)), self.profile.quantity
        # Where no age is set in advance, a parameter's or a B-life's roots are the same whatever the value tested.
        if not (
            self.roots.size
            and self.plan.has_no_set_age
            and (quantity.fraction or quantity.name in self.plan.model.ranges)
        ):
            a, b = self.profile.peak_at(value)[0].x
            slope = b / self.surface.unit
            line = self.surface.centre + a / slope, slope  # eta itself can overflow, far from the estimate
            batches = self.plan.resamples(line, wanted, np.random.default_rng(self.seed))
            self.roots = np.concatenate([[], *(batch.signed_root(quantity, value) for batch in batches)])
        # Where two failures are rare, the draws run out and the resamples not made count as unremarkable. The chance
        # of being given a bound that misses is then still below the tail, and the bound stays finite.
        roots = side * self.roots[~np.isnan(self.roots)]
        return max(_critical(roots, tail, max(0.8 * wanted, roots.size)), root - 2) - root


def _critical(roots: Floats, tail: float, among: float) -> float:
    """The value that a share `tail` of so many roots exceed, or a little more where the roots pile up there.

    For a life near the end of a test, the root depends on little but the number of failures. A value inside such a
    pile would let all of it miss. So a longer tail is taken too, and moved out by half of what a normal one needs.
    """
    ranked, tails = np.append(np.sort(roots)[::-1], -np.inf), np.array([tail, PILE * tail])
    exact, longer = ranked[np.minimum(np.round(tails * among).astype(int) - 1, roots.size)]
    return max(exact + TIE, longer + np.ptp(special.ndtri(tails)) / 2)
