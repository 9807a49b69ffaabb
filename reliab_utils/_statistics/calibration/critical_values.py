"""Likelihood-ratio bounds whose critical value is simulated, not read from the normal distribution.

The *root* of a value is the square root of its likelihood-ratio statistic, signed by the side of the estimate on which
it lies. A value is tested by resampling from the best fit that has that value. The bound is where the data's root
becomes as extreme, among the resamples' roots, as the level allows. This is the constrained parametric bootstrap of
DiCiccio, Martin and Stern, "Simple and accurate one-sided inference from signed roots of likelihood ratios" (2001).
"""

from __future__ import annotations

import copy
import math
from typing import NamedTuple

import numpy as np
from scipy import special

from reliab_utils._statistics.data.life_data import LifeData
from reliab_utils._statistics.models.life import Life
from reliab_utils._statistics.models.quantities import Quantity
from reliab_utils._statistics.results import Floats
from reliab_utils._statistics.solver.profile import Profile
from reliab_utils._statistics.solver.surface import LocationScaleSurface

from .ending import stopped_at_failure
from .resampling import Resampler, StoppedAtFailure, StoppedOnTime
from .stacked_fits import Line

MOST_FAILURES = 2000  # beyond this a bound takes seconds, and hardly moves
LEAST_TAIL = 0.0005  # a smaller one would take over 100,000 resamples for each value tested

RESAMPLES = 1600  # for each value tested, which sets a 95% critical value to about 0.05
# With many failures a bound lies close to its estimate, so fewer resamples place it as well. Each also costs more.
MANY_FAILURES = 30
FEWER_RESAMPLES = 1000
LEAST_IN_TAIL = 50  # at high levels, more are drawn
ENOUGH = 0.8  # of those wanted; a smaller shortfall is chance, and a larger one means that the draws ran out

# These are on the scale of the root.
# A critical value that was simulated near enough to the bound serves for the bound. It changes more slowly when the
# failures were seen at more ages, so what counts as near rises from 0.1 at two different ages to 0.3 at eight.
NEAR_BY_AGES = ((2, 8), (0.1, 0.3))
LONGEST_STEP = 1.0  # from one value tested to the next
# The furthest that a bound is moved towards the estimate. Beyond it, resamples from a fit to very few failures mislead
# more often than they help, and to stop short errs on the safe side.
MOST_NARROWING = 0.4
TIE = 0.01  # roots this close to the data's are equal to it but for rounding, and count as no less extreme


def is_within_reach(z: float) -> bool:
    """Whether a bound at this normal score can be simulated. An infinite score asks for no bound."""
    tail = special.ndtr(-abs(z))
    return bool(tail == 0 or tail >= LEAST_TAIL or math.isclose(tail, LEAST_TAIL, rel_tol=1e-3))


def seed_for(data: LifeData, seed: int) -> np.random.SeedSequence:
    """The seed, mixed with the failures' ranks, which don't depend on the unit of time or the order of the rows.

    With the seed alone, everyone who keeps the default would share one simulation error, and it would not average out.
    """
    order = np.argsort(data.last_seen)
    at_risk = data.count[order][::-1].cumsum()[::-1]
    failure_ages = np.unique(data.upper[~data.is_running])
    ranks = at_risk[np.searchsorted(data.last_seen[order], failure_ages)]
    return np.random.SeedSequence([int(seed), *ranks.tolist()])


class TestedValue(NamedTuple):
    root: float  # the size of the data's root there
    value: float  # on the link scale
    line: Line  # the best fit that has this value. It is kept as a line, since eta can overflow far from the estimate


class AssumedEnding:
    """One way in which the test may have ended, and the critical values that its resamples give for one quantity."""

    def __init__(self, resampler: Resampler, quantity: Quantity, seed: np.random.SeedSequence, resamples: int) -> None:
        self.resampler = resampler
        self.quantity = quantity
        self.seed = seed
        self.resamples = resamples
        self.roots = np.zeros(0)
        # If the roots are the same whatever the value tested, one set of resamples serves for all.
        is_life_or_parameter = quantity.fraction is not None or quantity.name in resampler.model.ranges
        self.is_pivotal = is_life_or_parameter and resampler.has_no_set_age

    def critical_value(self, z: float, tested: TestedValue) -> float:
        """The size of root that is as rare as the normal score `z`, if the truth is the tested value's line."""
        tail = float(special.ndtr(-abs(z)))
        wanted = max(self.resamples, math.ceil(LEAST_IN_TAIL / tail))
        if not (self.is_pivotal and self.roots.size):
            self.roots = self._resampled_roots(tested, wanted)
        # Where two failures are rare, the draws run out and the resamples not made count as unremarkable. The chance
        # of being given a bound that misses is then still below the tail, and the bound stays finite.
        not_made = max(round(ENOUGH * wanted) - self.roots.size, 0)
        outwards = np.append(math.copysign(1, z) * self.roots, np.full(not_made, -np.inf))
        by_quantile = np.quantile(outwards, 1 - tail, method="higher") + TIE

        # For a life near the end of a test the root depends on little but the count of failures. So the roots come in
        # piles, one of which holds the data's own. A quantile sticks on that pile, whereas the p-value counts all of
        # it. The bound lies further off by about the gap between the normal scores of the p-value and the tail.
        p_value = np.mean(outwards > tested.root - TIE)
        by_p_value = tested.root + special.ndtri(p_value) - special.ndtri(tail)
        return float(max(by_quantile, by_p_value))

    def _resampled_roots(self, tested: TestedValue, wanted: int) -> Floats:
        # Every value starts from the same seed, so that the critical value changes smoothly. The resampler spawns
        # streams from it, which would advance it if it weren't copied.
        rng = np.random.default_rng(copy.copy(self.seed))
        roots = np.zeros(0)
        for stack in self.resampler.resamples(tested.line, wanted, rng):
            roots = np.append(roots, stack.signed_root(self.quantity, tested.value))
        return roots[~np.isnan(roots)]


class Calibration:
    """The critical values for one quantity of one fit.

    Where the test may have stopped at a failure, both endings are resampled. If that ending asks for a wider bound,
    the bound moves towards it by the weight that `stopped_at_failure` gives.
    """

    def __init__(self, fit: Life, profile: Profile, seed: int) -> None:
        assert isinstance(profile.maximum.surface, LocationScaleSurface)
        self.profile = profile
        self.surface = profile.maximum.surface
        data = self.surface.data
        seed_for_leaving, seed_for_lives = seed_for(data, seed).spawn(2)
        resamples = FEWER_RESAMPLES if data.failures > MANY_FAILURES else RESAMPLES

        def assuming(ending: type[Resampler]) -> AssumedEnding:
            resampler = ending(fit, data, np.random.default_rng(seed_for_leaving))
            return AssumedEnding(resampler, profile.quantity, seed_for_lives, resamples)

        self.weight = stopped_at_failure(fit, data)
        if not self.weight:
            self.endings = [assuming(StoppedOnTime)]
        elif data.stopped and not data.is_inspected.any():
            self.endings = [assuming(StoppedAtFailure)]
        else:  # in doubt, or inspected: only a test that stopped on time is resampled with its inspections
            self.endings = [assuming(StoppedOnTime), assuming(StoppedAtFailure)]

    def score(self, z: float) -> float:
        """The root at which a bound has the confidence that `z` has on the normal scale."""
        roots = [self._root_of_bound(ending, z) for ending in self.endings]
        widening = max(roots) - roots[0]
        return math.copysign(1, z) * (roots[0] + self.weight * widening)

    def _root_of_bound(self, ending: AssumedEnding, z: float) -> float:
        """The size of root that equals its own critical value.

        Test the plain bound, then the critical value that it gave, and so on until the two nearly agree. With six
        timed failures or more, one test is usually enough.
        """
        data = self.surface.data
        failure_ages = np.unique(data.upper[~data.is_running])
        near = np.interp(failure_ages.size, *NEAR_BY_AGES)
        narrowest = abs(z) - MOST_NARROWING
        inside = -math.inf  # the bound lies between these two
        outside = math.inf
        root = abs(z)
        while outside - inside > near:
            tested = self._value_at(math.copysign(1, z), root)
            if tested is None:  # the range ends first, so the bound is its edge
                return root
            critical = max(ending.critical_value(z, tested), narrowest)
            if abs(critical - root) < near:
                return critical
            if critical > root:
                inside = root
            else:
                outside = root
            root = min(critical, root + LONGEST_STEP)
            if not inside < root < outside:
                root = (inside + outside) / 2
        return outside

    def _value_at(self, side: float, root: float) -> TestedValue | None:
        """The value on this side at which the data's root has this size. None if the range ends first."""
        value = self.profile.likelihood_ratio(side * root)
        if math.isinf(value):
            return None
        peak, _ = self.profile.peak_at(value)
        a, b = peak.x
        slope = b / self.surface.unit
        return TestedValue(root, value, line=(self.surface.centre + a / slope, slope))
