"""One Weibull shape for several sets of units, each with a scale of its own."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property

import numpy as np
from scipy import special

from reliab_utils._statistics.data.life_data import LifeData, pooled
from reliab_utils._statistics.errors import NoEstimateError, attempt
from reliab_utils._statistics.fitting.estimate import fit_unimodal
from reliab_utils._statistics.fitting.few_failures import Pair, p_of_one_shape, scores_for_shape
from reliab_utils._statistics.models.families import WEIBULL
from reliab_utils._statistics.models.quantities import normal_scores
from reliab_utils._statistics.models.standard import SMALLEST_EXTREME
from reliab_utils._statistics.results import Floats, Values
from reliab_utils._statistics.solver.differences import Derivatives
from reliab_utils._statistics.solver.lines import kinds
from reliab_utils._statistics.solver.newton import maximise
from reliab_utils._statistics.solver.profile import find_bound

LOG_SHAPES = (-7.0, 7.0)  # a shape beyond these is taken as zero or infinite
CLEAR_FALL = 1e-6  # in the log-likelihood


class SharedShape:
    """The fit by maximum likelihood. A part with no failure, or with no unit seen working, says nothing of the shape.

    `beta` raises NoEstimateError if the shape has no estimate, and `interval` then gives what bounds there are.
    """

    def __init__(self, parts: Iterable[LifeData]) -> None:
        self.parts = list(parts)
        self.telling = [data for data in self.parts if data.failures and (data.lower > data.entry).any()]

    @cached_property
    def _rows(self) -> list[tuple[str, Values, Values, Floats, Floats]]:
        """For each kind of term: its formula, and each row's part, units, log age and width in log age.

        Ages are relative to the greatest in their part, so that no power of one overflows.
        """
        data = pooled(self.telling)
        part = np.arange(len(self.telling)).repeat([len(each) for each in self.telling])
        oldest = np.array([each.last_seen.max() for each in self.telling])[part]
        rows = []
        for kind, mask, ages, sign in kinds(data):
            width = np.log1p((data.upper[mask] - ages[mask]) / ages[mask])
            rows.append((kind, part[mask], sign * data.count[mask], np.log(ages[mask] / oldest[mask]), width))
        return rows

    @cached_property
    def _log_jacobian(self) -> float:
        """From the density of a log age to that of an age."""
        return -sum(float(data.count[data.is_exact] @ np.log(data.lower[data.is_exact])) for data in self.telling)

    @np.errstate(all="ignore")
    def loglik_at(self, beta: float) -> float:
        """The highest log-likelihood with this shape."""
        if not self.telling:
            return 0.0
        size = len(self.telling)

        def by_height(heights: Floats) -> Derivatives:  # of each part's line, at its greatest age
            sums = np.zeros((3, size))
            for kind, part, units, y, width in self._rows:
                z = beta * y + heights[0, part]
                if kind == "between":
                    term, first, _, second, _, _ = SMALLEST_EXTREME.between(z, beta * width)
                else:
                    term, first, second = getattr(SMALLEST_EXTREME, kind)(z)
                if kind == "density":
                    term = term + np.log(beta)
                sums += [np.bincount(part, units * each, size) for each in (term, first, second)]
            return sums[0], sums[None, 1], sums[None, None, 2]

        # Start where the units, run to the ages at which they were last seen, would expect the failures seen.
        exposure = sum(np.bincount(part, units * np.exp(beta * y), size) for _, part, units, y, _ in self._rows)
        start = np.log([data.failures for data in self.telling]) - np.log(np.maximum(exposure, 1e-3))
        return float(maximise(by_height, start[None]).value.sum() + self._log_jacobian)

    @cached_property
    def _peak(self) -> tuple[float, float]:
        """The best log shape within `LOG_SHAPES`, and its log-likelihood."""
        from scipy import optimize  # slow to load

        found = optimize.minimize_scalar(lambda log_beta: -self.loglik_at(np.exp(log_beta)), bounds=LOG_SHAPES)
        return found.x, -found.fun

    @cached_property
    def beta(self) -> float:
        log_beta, loglik = self._peak
        if max(map(self.loglik_at, np.exp(LOG_SHAPES))) > loglik - CLEAR_FALL:
            raise NoEstimateError("These failures are too few or too alike to show a shape.")
        return float(np.exp(log_beta))

    def interval(self, level: float = 0.9, method: str | None = None, side: str = "two-sided") -> Pair:
        """Likelihood-ratio bounds on the shape, corrected for few failures unless the method is "lr" or "wald".

        One that doesn't exist is 0 or infinity.
        """
        scores = normal_scores(level, side)
        failures = sum(data.failures for data in self.telling)
        if failures < 2:
            return 0.0, np.inf
        log_beta, loglik = self._peak

        def deviance(value: float) -> float:
            return 2 * (loglik - self.loglik_at(np.exp(value)))

        if method not in ("lr", "wald"):
            scores = scores_for_shape(scores, failures, scales=len(self.telling))
        low, high = np.exp([find_bound(deviance, z, log_beta, failures**-0.5, LOG_SHAPES) for z in scores])
        return float(low), float(high)

    @cached_property
    def p_one_shape(self) -> float | None:
        """The test that the parts do share a shape. None unless two of them have shapes of their own."""
        tried = [attempt(fit_unimodal, WEIBULL, data, {})[0] for data in self.telling if data.failures > 1]
        fits = [fit for fit in tried if fit]
        if len(fits) < 2:
            return None
        together = self if len(fits) == len(self.telling) else SharedShape(fit.data for fit in fits)
        gain = sum(fit.loglik for fit in fits) - together._peak[1]
        return p_of_one_shape(gain, [fit.data.failures for fit in fits])

    def p_one_scale(self) -> float:
        """The test that the parts have the same scale too.

        The shape is held at that of all the units together, which makes the test cautious.
        """
        together = SharedShape([pooled(self.parts)])
        beta = float(np.exp(together._peak[0]))
        gain = self.loglik_at(beta) - together.loglik_at(beta)
        return float(special.chdtrc(len(self.parts) - 1, max(2 * gain, 0)))
