"""Whether the data reject a model, and which others then fit about as well as the best."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from reliab_utils._statistics.comparison.ranking import Ranking, rank_models, with_models
from reliab_utils._statistics.data.life_data import LifeData
from reliab_utils._statistics.data.merging import merged, random_share
from reliab_utils._statistics.errors import attempt
from reliab_utils._statistics.fitting.fitted import Fit
from reliab_utils._statistics.models.catalogue import MODELS, SIMPLE
from reliab_utils._statistics.prediction.fleet import with_pooled_survivors

SIGNIFICANT = 0.05
FEWEST_FAILURES = 10  # for the test of fit, and for the models of three parameters or more
MOST_ROWS = 20_000  # beyond this, the checks use a share of the rows,
SAMPLED_ROWS = 2000  # which holds about so many failures
SLOW_ROW_COST = 4  # an inspected or a late row takes as long as so many others
HINT_OF_MISFIT = 0.25  # a p-value; above it, a flexible model is hardly ever far better unless a plain one leads too
# These three are differences in AICc.
HINT_OF_LEAD = 2
ABOUT_AS_GOOD = 6  # a model that is 20 times less likely than the best, after the charge for its parameters
FAR_BEHIND = 10


@dataclass(frozen=True)
class ModelCheck:
    own: Fit  # to the units that were checked, which in a large file are a random share
    ranking: Ranking
    p_value: float | None  # of the test of fit, where it could be made
    significant: float

    @property
    def contenders(self) -> list[Fit]:
        """The best first. A model that has 1% of the units fail before they exist is none.

        Nor is the exponential, unless it was asked for. It is a Weibull, however far AICc favours it in a tiny sample.
        """
        others = [each for each in self.ranking.fits.values() if each.free_count > 1 and each.b_life(1) > 0]
        return sorted({self.own, *others}, key=lambda each: (each.aicc, each.model))

    @property
    def lag(self) -> float:
        """How far the model lies behind the best. With very few units AICc is infinite, and shows nothing."""
        return self.own.aicc - self.contenders[0].aicc if math.isfinite(self.own.aicc) else 0.0

    @property
    def misfits(self) -> bool:
        return self.p_value is not None and self.p_value < self.significant

    @property
    def rejects(self) -> bool:
        return self.misfits or self.lag > FAR_BEHIND

    def outweighs(self, gain_from_batches: float) -> bool:
        """Whether the misfit is too large to be put down to batches, which gain so much in log-likelihood."""
        return self.lag > min(max(2 * gain_from_batches, FAR_BEHIND), 2 * FAR_BEHIND)

    def about_as_good(self) -> list[Fit]:
        best = self.contenders[0]
        return [each for each in self.contenders if each.aicc <= best.aicc + ABOUT_AS_GOOD]


def check_model(whole: Fit, seed: int, significant: float) -> ModelCheck | None:
    """The flexible models take most of the time, so they are tried only if the quick checks hint at a fault."""
    data = _manageable(whole.data, seed)
    ranking, _ = attempt(rank_models, data, dict.fromkeys([*SIMPLE, whole.model]))
    if ranking is None or whole.model not in ranking.fits:
        return None
    own = ranking.fits[whole.model]
    check = ModelCheck(own, ranking, _p_value_of_fit(own), significant)
    is_clean = check.p_value is not None and check.p_value > HINT_OF_MISFIT and check.lag <= HINT_OF_LEAD
    if is_clean or data.failures < FEWEST_FAILURES:
        return check
    return ModelCheck(own, with_models(ranking, data, MODELS), check.p_value, significant)


def _p_value_of_fit(own: Fit) -> float | None:
    if own.data.failures < FEWEST_FAILURES or not own.family.is_simple:
        return None
    from reliab_utils._statistics.comparison.goodness import goodness_of_fit  # slow to load

    goodness, _ = attempt(goodness_of_fit, own)
    return goodness.p_value if goodness else None


def _is_quick_to_check(data: LifeData) -> bool:
    slow_rows = int(data.is_inspected.sum() + data.is_late.sum())
    return len(data) + (SLOW_ROW_COST - 1) * slow_rows <= MOST_ROWS


def _manageable(data: LifeData, seed: int) -> LifeData:
    """Data that can be checked in a second or two: the same with rows merged if that is enough, or a random share."""
    if _is_quick_to_check(data):
        return data
    in_order = merged(with_pooled_survivors(data))  # so that the share drawn doesn't depend on the order of the rows
    if _is_quick_to_check(in_order):
        return in_order
    share = SAMPLED_ROWS / (~in_order.is_running | in_order.is_late).sum()
    rng = np.random.default_rng([seed, data.units])  # the seed alone may be the one that simulated these very data
    return random_share(in_order, share, rng)
