"""Which model suits one set of data best? The models in order of Akaike's criterion."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from reliab_utils._statistics.data.life_data import LifeData, check_life_data
from reliab_utils._statistics.errors import NoEstimateError, attempt
from reliab_utils._statistics.fit import fit
from reliab_utils._statistics.fitting.fitted import Fit
from reliab_utils._statistics.models.catalogue import SIMPLE, model_named
from reliab_utils._statistics.results import Fixed, FrozenDict, Table, Tabular, number


@dataclass(frozen=True, repr=False)
class Ranking(Tabular):
    """What `rank_models` found.

    Attributes
    ----------
    fits : dict of Fit
        Each model's fit, by its name, with the best first.
    refused : dict of str
        Why each other model has no estimate.
    """

    fits: Mapping[str, Fit]
    refused: Mapping[str, str]

    @property
    def best(self) -> Fit:
        """The fit with the lowest AICc."""
        return next(iter(self.fits.values()))

    def _table(self) -> Table:
        rows: list[tuple[object, ...]] = []
        for name, each in self.fits.items():
            params = ", ".join(f"{parameter} {number(value, 4)}" for parameter, value in each.params.items())
            rows.append((name, params, Fixed(each.loglik), Fixed(each.aicc - self.best.aicc)))
        for name in self.refused:
            rows.append((name, "no estimate", None, None))
        header = ("model", "parameters", "log-likelihood", "AICc above the best")
        return "Models ranked by AICc, the best first", header, rows


def rank_models(data: LifeData, models: Iterable[str] = tuple(SIMPLE)) -> Ranking:
    """Fit several models to the same data, and order them from best to worst.

    They are judged by AICc, which rewards likelihood and charges for each parameter. A difference of under 2 means
    little, and with few failures most differences are that small.

    Parameters
    ----------
    data : LifeData
        The failures and survivors.
    models : list of str
        Any that `fit` takes. By default, the five that have one or two parameters.

    Returns
    -------
    Ranking

    Examples
    --------
    >>> data = ru.LifeData.from_times([820, 900, 950, 1010, 1060, 1100])
    >>> ru.rank_models(data, ["exponential", "weibull"]).best.model
    'weibull'
    """
    check_life_data(data)
    names = [models] if isinstance(models, str) else models
    return with_models(None, data, names)


def with_models(ranking: Ranking | None, data: LifeData, names: Iterable[str]) -> Ranking:
    """An earlier ranking of these data, if there is one, with any of these models that it hasn't tried."""
    fits = dict(ranking.fits) if ranking else {}
    refused = dict(ranking.refused) if ranking else {}
    for name in names:
        model_named(name)  # an unknown name is an error, and not a model with no estimate
        if name in fits or name in refused:
            continue
        fitted, reason = attempt(fit, data, name)
        if fitted is None:
            refused[name] = reason
        else:
            fits[name] = fitted
    if not fits:
        raise NoEstimateError(next(iter(refused.values()), "Name at least one model to fit."))
    in_order = sorted(fits.values(), key=lambda each: each.aicc)
    if math.isinf(in_order[0].aicc):
        raise NoEstimateError("AICc needs two more units than a model has parameters. Gather more data.")
    return Ranking(FrozenDict({each.model: each for each in in_order}), FrozenDict(refused))
