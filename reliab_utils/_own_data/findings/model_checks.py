"""Whether the model suits the data: its test of fit, the other models, and the number of populations."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from reliab_utils._statistics.comparison.ranking import Ranking, rank_models, with_models
from reliab_utils._statistics.data.life_data import LifeData
from reliab_utils._statistics.data.merging import merged
from reliab_utils._statistics.errors import attempt
from reliab_utils._statistics.fit import fit
from reliab_utils._statistics.fitting.fitted import Fit
from reliab_utils._statistics.models.catalogue import SIMPLE
from reliab_utils._statistics.prediction.fleet import with_pooled_survivors

from .shapes import SIGNIFICANT

PLAIN_MODELS = ("weibull", "exponential", "lognormal", "gamma", "extreme_value")
FLEXIBLE_MODELS = ("weibull3", "limited", "mixture", "competing")
FEWEST_FAILURES = 10  # for the test of fit and for the flexible models
MOST_ROWS = 20_000  # beyond this, the checks use a share of the rows,
SAMPLED_ROWS = 2000  # which holds about so many failures
SLOW_ROW_COST = 4  # an inspected or a late row takes as long as so many others
HINT_OF_MISFIT = 0.25  # a p-value; above it, a flexible model is hardly ever far better unless a plain one leads too
FAR_BEHIND = 10  # in AICc: a model so far behind has almost no support
CLEARLY_AHEAD = 2  # in AICc: models closer than this are about as good

FEWEST_FOR_POPULATIONS = 5  # failures
PRIOR_OF_SEVERAL = 0.25  # two Weibull populations start as one of four equally likely accounts


@dataclass(frozen=True)
class ModelCheck:
    model: str
    data: LifeData
    sampled_units: int | None  # if only a share was checked
    p_value: float | None  # of the test of fit, where it could be made
    ranking: Ranking | None
    has_flexible_models: bool = False

    def with_flexible_models(self) -> ModelCheck:
        if self.has_flexible_models or self.data.failures < FEWEST_FAILURES:
            return self
        ranking = attempt(with_models, self.ranking, self.data, FLEXIBLE_MODELS)[0]
        return replace(self, ranking=ranking, has_flexible_models=True)

    @property
    def hints_at_a_fault(self) -> bool:
        if self.p_value is None or self.p_value < HINT_OF_MISFIT:
            return True
        return any(self._lead(each) > CLEARLY_AHEAD for each in self._contenders)

    @property
    def misfits(self) -> bool:
        return self.p_value is not None and self.p_value < SIGNIFICANT

    @property
    def is_ranked(self) -> bool:
        """Whether the model has a place in the ranking. With very few units, AICc is infinite."""
        fits = self.ranking.fits if self.ranking else {}
        return self.model in fits and math.isfinite(fits[self.model].aicc)

    @property
    def _contenders(self) -> list[Fit]:
        """The other models, the best first.

        The exponential is a Weibull, so it casts no doubt on one, however far AICc favours it in a tiny sample.
        """
        if not self.ranking or not self.is_ranked:
            return []
        return [each for name, each in self.ranking.fits.items() if name not in ("exponential", self.model)]

    def _lead(self, other: Fit) -> float:
        assert self.ranking
        return self.ranking.fits[self.model].aicc - other.aicc

    @property
    def far_better(self) -> Fit | None:
        return next((each for each in self._contenders if self._lead(each) > FAR_BEHIND), None)

    @property
    def casts_doubt(self) -> bool:
        return self.misfits or self.far_better is not None

    @property
    def rival(self) -> Fit | None:
        """Where the model is in doubt, the best other that is clearly better and has a B1 above zero."""
        if not self.casts_doubt:
            return None
        better = [each for each in self._contenders if self._lead(each) > CLEARLY_AHEAD]
        return next((each for each in better if each.b_life(1) > 0), None)


def check_model(whole: Fit, seed: int) -> ModelCheck:
    """The flexible models take most of the time, so they are tried only if the quick checks hint at a fault."""
    data = _manageable(whole.data, seed)
    ranking = attempt(rank_models, data, dict.fromkeys([*PLAIN_MODELS, whole.model]))[0]
    own = ranking.fits.get(whole.model) if ranking else None
    sampled_units = None if data.units == whole.data.units else data.units
    check = ModelCheck(whole.model, data, sampled_units, _p_value_of_fit(own) if own else None, ranking)
    return check.with_flexible_models() if check.hints_at_a_fault else check


def quick_p_value_of_fit(whole: Fit, seed: int) -> float | None:
    """The test of fit alone, without the other models."""
    data = _manageable(whole.data, seed)
    own = whole if data is whole.data or whole.model not in SIMPLE else attempt(fit, data, whole.model)[0]
    return _p_value_of_fit(own) if own else None


def _p_value_of_fit(own: Fit) -> float | None:
    if own.data.failures < FEWEST_FAILURES or own.model not in SIMPLE:
        return None
    from reliab_utils._statistics.comparison.goodness import goodness_of_fit  # slow to load

    goodness = attempt(goodness_of_fit, own)[0]
    return goodness.p_value if goodness else None


def _is_quick_to_check(data: LifeData) -> bool:
    slow_rows = int(data.is_inspected.sum() + data.is_late.sum())
    return len(data) + (SLOW_ROW_COST - 1) * slow_rows <= MOST_ROWS


def _manageable(data: LifeData, seed: int) -> LifeData:
    """Data that can be checked in a second or two: the same with rows merged if that is enough, or a random share."""
    if _is_quick_to_check(data):
        return data
    if data.is_inspected.any():  # inspections at set ages give many equal rows
        condensed = with_pooled_survivors(merged(data))
        if _is_quick_to_check(condensed):
            return condensed
    share = SAMPLED_ROWS / (~data.is_running | data.is_late).sum()
    rng = np.random.default_rng([seed, len(data)])  # the seed alone may be the one that simulated these very data
    return with_pooled_survivors(data.select(rng.random(len(data)) < share))


class PopulationOdds(NamedTuple):
    chance: float | None  # of more than one; None if the computation did not settle
    is_backed_by_aicc: bool = False  # whether every model of one population is far behind
    notes: tuple[str, ...] = ()


def weigh_populations(ranking: Ranking | None, seed: int) -> PopulationOdds | None:
    """None with too few failures."""
    if not ranking or ranking.best.data.failures < FEWEST_FOR_POPULATIONS:
        return None
    from reliab_utils._statistics.modes.count import count_modes  # slow to load

    modes = attempt(count_modes, ranking.best.data, max_modes=2, seed=seed, draws=4000)[0]
    if not modes or not modes.converged:
        return PopulationOdds(None)

    def best_of(models: tuple[str, ...]) -> float:
        return min((each.aicc for name, each in ranking.fits.items() if name in models), default=math.inf)

    lead = best_of((*PLAIN_MODELS, "weibull3")) - best_of(("mixture", "limited"))
    return PopulationOdds(modes.several, lead > FAR_BEHIND, tuple(modes.notes))
