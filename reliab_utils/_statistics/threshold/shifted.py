"""The three-parameter likelihood as a curve in t0: at each t0, the best two-parameter fit to the shifted ages.

t0 is held as its gap below the first failure, which keeps its digits however close the two come.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from functools import cached_property

import numpy as np
from scipy import optimize

from reliab_utils._statistics.data.life_data import LifeData
from reliab_utils._statistics.errors import attempt
from reliab_utils._statistics.fitting.estimate import fit_unimodal
from reliab_utils._statistics.fitting.fitted import Fit
from reliab_utils._statistics.models.families import WEIBULL
from reliab_utils._statistics.results import Floats

STEP = 0.5  # between the gaps tried, in their logarithm
NEAREST = 1e-9  # the least gap tried, as a share of the failures' spread
RESOLVED = 1e-13  # or of the first failure's age, if more: a smaller gap would be lost in rounding
FURTHEST = 1e4  # the greatest, in spans of the data. By there the curve has all but levelled
LOST_FOR_GOOD = 3  # gaps in a row with no estimate: a still earlier t0 only flattens the hazard further
MOST_STEPS = 100  # of the search at one gap. It takes about ten, unless there is no peak and it creeps on for ever
REFINEMENTS = 3
LEVEL = 1e-5  # a slope of the curve, against the log gap, that is as good as none
MOST_CORNERS = 40


class ShiftProfile:
    """The highest log-likelihood, or height, at each gap, holding any `fixed` beta or eta."""

    def __init__(self, data: LifeData, fixed: Mapping[str, float]) -> None:
        self.data = data
        self.fixed = {name: value for name, value in fixed.items() if name != "t0"}
        self.first = float(data.upper.min())
        # The density at an exact failure becomes infinite as t0 reaches it, if beta is below 1.
        self.first_is_exact = bool((data.lower == self.first).any(where=data.is_exact))

    def shifted(self, gap: float) -> LifeData:
        """The ages counted from t0. No unit can fail before then, so earlier ages become zero."""
        data = self.data

        def since_t0(ages: Floats) -> Floats:
            return np.maximum(ages - self.first + gap, 0)

        # With a negative t0, "failed before" includes before age zero, and an entry of zero is still no late entry.
        lower = np.where(data.is_left_censored, 0, since_t0(data.last_alive))
        entry = np.where(data.is_late, since_t0(data.entry), 0)
        return LifeData(lower, since_t0(data.upper), data.count, entry, stopped=data.stopped)

    def fit(self, gap: float) -> Fit:
        return fit_unimodal(WEIBULL, self.shifted(gap), self.fixed, MOST_STEPS)

    def height(self, gap: float) -> float:
        """NaN where the shifted ages have no estimate."""
        fit, _ = attempt(self.fit, gap)
        return fit.loglik if fit else math.nan

    def corners(self) -> Floats:
        """The gaps at which t0 meets the start of an interval, where the curve can come to a point."""
        starts = np.unique(self.data.last_alive[self.data.is_inspected])
        before_first = starts[(starts > 0) & (starts < self.first)]
        return self.first - before_first[-MOST_CORNERS:]

    @cached_property
    def scan(self) -> tuple[Floats, Floats]:
        """Gaps and their heights, from next to the first failure out to where the curve has all but levelled."""
        least, greatest = self._range_of_gaps()
        grid = np.exp(np.arange(math.log(least), math.log(greatest), STEP))
        found = self._outwards(grid)
        found |= {gap: self.height(gap) for gap in self.corners().tolist()}
        # A shallow peak can hide between two gaps. It would be where the curve comes nearest to level.
        for _ in range(REFINEMENTS):
            gaps, heights = np.array(sorted(found.items())).T
            slopes = abs(np.diff(heights) / np.diff(np.log(gaps)))
            flatter_than_neighbours = slopes[1:-1] < np.minimum(slopes[:-2], slopes[2:])
            for i in np.flatnonzero(flatter_than_neighbours & (slopes[2:] > LEVEL)):
                roots = np.sqrt(gaps[i : i + 4])
                middles = roots[:-1] * roots[1:]
                found |= {gap: self.height(gap) for gap in middles.tolist()}
        gaps, heights = np.array(sorted(found.items())).T
        return gaps, heights

    def _outwards(self, grid: Floats) -> dict[float, float]:
        """The height at each gap in turn, until the estimate has been lost for good. Each failed search is slow."""
        found = {}
        lost = None  # how many gaps in a row have had no estimate, since one had
        for gap in grid.tolist():
            found[gap] = self.height(gap)
            if math.isfinite(found[gap]):
                lost = 0
            elif lost is not None:
                lost += 1
            if lost == LOST_FOR_GOOD:
                break
        return found

    def _range_of_gaps(self) -> tuple[float, float]:
        data = self.data
        spread = float(np.ptp(data.upper[~data.is_running])) or self.first
        span = max(float(data.last_seen.max() - data.last_alive.min()), spread)
        span *= max(self.fixed.get("beta", 1), 1)  # a steep fixed shape puts t0 that much further off
        span = max(span, self.fixed.get("eta", 0), NEAREST * self.first)
        return max(NEAREST * spread, RESOLVED * self.first), FURTHEST * span

    def peaks(self) -> list[float]:
        """The gaps of the maxima from which the scanned curve falls away on both sides, highest first."""
        gaps, heights = self.scan
        found = []
        above_neighbours = (heights[1:-1] > heights[:-2]) & (heights[1:-1] >= heights[2:])
        for i in 1 + np.flatnonzero(above_neighbours):
            if not (_falls(heights[i:]) and _falls(heights[i::-1])):
                continue
            gap = highest(self.height, gaps[i - 1 : i + 2])
            # With beta up to 1, a bump is only an entry or an inspection on the flank of the infinite spike.
            if not self.first_is_exact or self.fit(gap).params["beta"] > 1:
                found.append(gap)
        return sorted(found, key=self.height, reverse=True)


def noise(height: float) -> float:
    """More than the rounding error in a log-likelihood of this size."""
    return 1e-7 + 1e-10 * abs(height)


def _falls(heights: Floats) -> bool:
    """Whether the first clear change from the first height is downwards."""
    changes = heights - heights[0]
    is_noise = abs(changes) <= noise(heights[0])
    clear = changes[~is_noise]
    return bool(clear.size and clear[0] < 0)


@np.errstate(all="ignore")
def highest(function: Callable[[float], float], gaps: Floats, tolerance: float = 1e-9) -> float:
    """The gap at which a function peaks, by Brent's method, given three gaps of which the middle one is the best."""
    low, middle, high = gaps.tolist()
    found = optimize.minimize_scalar(
        lambda log_ratio: -function(middle * math.exp(log_ratio)),
        bounds=(math.log(low / middle), math.log(high / middle)),
        options={"xatol": tolerance},
    )
    return middle * math.exp(found.x) if -found.fun > function(middle) else middle
