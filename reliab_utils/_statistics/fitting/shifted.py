"""The three-parameter likelihood as a curve in t0: at each t0, the best two-parameter fit to the shifted ages.

t0 is held as its gap below the first failure, which keeps its digits however close the two come.
"""

import math
from collections.abc import Callable, Mapping

import numpy as np
from scipy import optimize

from reliab_utils._statistics.data.life_data import LifeData
from reliab_utils._statistics.errors import DataError, NoEstimateError
from reliab_utils._statistics.models.families import WEIBULL
from reliab_utils._statistics.results import Floats

from .estimate import maximise
from .fitted import Fit

STEP = 0.5  # between the gaps tried, in their logarithm
MOST_CORNERS = 40


class ShiftProfile:
    """The highest log-likelihood at each gap, holding any `fixed` beta or eta."""

    def __init__(self, data: LifeData, fixed: Mapping[str, float]) -> None:
        self.data, self.fixed = data, {name: value for name, value in fixed.items() if name != "t0"}
        self.first = float(data.upper.min())
        # The density at an exact failure becomes infinite as t0 reaches it, if beta is below 1.
        self.exact_first = bool((data.lower == self.first).any(where=data.is_exact))

    def shifted(self, gap: float) -> LifeData:
        """The ages counted from t0. No unit can fail before then, so earlier ages become zero."""
        data = self.data

        def since(ages: Floats) -> Floats:
            return np.maximum(ages - self.first + gap, 0)

        # With a negative t0, "failed before" includes before age zero, and an entry of zero is still no late entry.
        lower = np.where(data.is_left_censored, 0, since(data.last_alive))
        return LifeData(lower, since(data.upper), data.count, np.where(data.is_late, since(data.entry), 0))

    def fit(self, gap: float) -> Fit:
        return maximise(WEIBULL, self.shifted(gap), self.fixed)

    def height(self, gap: float) -> float:
        """NaN where the shifted ages have no estimate."""
        try:
            return self.fit(gap).loglik
        except (NoEstimateError, DataError):
            return math.nan

    def corners(self) -> Floats:
        """The gaps at which t0 meets the start of an interval, where the curve can come to a point."""
        starts = np.unique(self.data.last_alive[self.data.is_inspected])
        return self.first - starts[(starts > 0) & (starts < self.first)][-MOST_CORNERS:]

    def scan(self) -> tuple[Floats, Floats]:
        """Gaps and their heights, from next to the first failure out to where the curve has all but levelled."""
        data = self.data
        near = float(np.ptp(data.upper[~data.is_running])) or self.first
        far = max(float(data.last_seen.max() - data.last_alive.min()), near) * max(self.fixed.get("beta", 1), 1)
        ends = max(1e-9 * near, 1e-13 * self.first), 1e4 * max(far, self.fixed.get("eta", 0), 1e-9 * self.first)
        grid = np.exp(np.arange(math.log(ends[0]), math.log(ends[1]), STEP)).tolist()
        found = {gap: self.height(gap) for gap in [*grid, *self.corners().tolist()]}
        # A shallow peak can hide between two gaps. It would be where the curve comes nearest to level.
        for _ in range(3):
            gaps, heights = np.array(sorted(found.items())).T
            slope = abs(np.diff(heights) / np.diff(np.log(gaps)))
            for i in np.flatnonzero((slope[1:-1] < np.minimum(slope[:-2], slope[2:])) & (slope[2:] > 1e-5)):
                middles = np.sqrt(gaps[i : i + 3]) * np.sqrt(gaps[i + 1 : i + 4])
                found |= {gap: self.height(gap) for gap in middles.tolist()}
        gaps, heights = np.array(sorted(found.items())).T
        return gaps, heights

    def peaks(self, gaps: Floats, heights: Floats) -> list[float]:
        """The gaps of the maxima from which the scanned curve falls away on both sides, highest first."""
        found = []
        for i in 1 + np.flatnonzero((heights[1:-1] > heights[:-2]) & (heights[1:-1] >= heights[2:])):
            if _falls(heights[i:]) and _falls(heights[i::-1]):
                gap = highest(self.height, gaps[i - 1 : i + 2])
                # With beta up to 1, a bump is only an entry or an inspection on the flank of the infinite spike.
                if not self.exact_first or self.fit(gap).params["beta"] > 1:
                    found.append(gap)
        return sorted(found, key=self.height, reverse=True)


def noise(height: float) -> float:
    """More than the rounding error in a log-likelihood of this size."""
    return 1e-7 + 1e-10 * abs(height)


def _falls(heights: Floats) -> bool:
    """Whether the first clear change from the first height is downwards."""
    change = heights - heights[0]
    clear = change[~(abs(change) <= noise(heights[0]))]
    return bool(clear.size and clear[0] < 0)


def highest(function: Callable[[float], float], gaps: Floats, tolerance: float = 1e-9) -> float:
    """The gap at which a function peaks, given three gaps of which the middle one is the best."""
    low, middle, high = gaps.tolist()
    with np.errstate(all="ignore"):
        found = optimize.minimize_scalar(
            lambda offset: -function(middle * math.exp(offset)),
            bounds=(math.log(low / middle), math.log(high / middle)),
            options={"xatol": tolerance},
        )
    return middle * math.exp(found.x) if -found.fun > function(middle) else middle
