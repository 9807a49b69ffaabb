"""Comparisons by likelihood: of groups under one model, and of models on one set of data."""

import functools
import math
import operator
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from scipy import special

from .._data import LifeData
from .._errors import DataError, NoEstimateError
from .._fit import fit
from .._fitting.fit import Fit
from .._models.catalogue import SIMPLE
from .._results import Fixed, FrozenDict, Table, Tabular, number


@dataclass(frozen=True, repr=False)
class GroupComparison(Tabular):
    fits: Mapping[str, Fit]
    pooled: Fit
    statistic: float
    degrees_of_freedom: int
    p_value: float

    def _table(self) -> Table:
        rows = [
            (name, each.data.units, each.data.failures, *each.params.values(), each.loglik)
            for name, each in [*self.fits.items(), ("all together", self.pooled)]
        ]
        caption = (
            f"Likelihood-ratio test of one {self.pooled.model} for all groups: statistic {number(self.statistic)} "
            f"on {self.degrees_of_freedom} degrees of freedom, p = {number(self.p_value, 2)}"
        )
        return caption, ("group", "units", "failures", *self.pooled.params, "log-likelihood"), rows


def compare_groups(groups: Mapping[str, LifeData], model: str = "weibull") -> GroupComparison:
    """Test whether one distribution serves all the groups as well as one for each."""
    if not isinstance(groups, Mapping) or len(groups) < 2:
        raise DataError("Give two or more groups by name, as in compare_groups({'old': old, 'new': new}).")
    fits = {}
    for name, data in groups.items():
        try:
            fits[name] = fit(data, model)
        except NoEstimateError as error:
            raise NoEstimateError(f"The group {name!r} has no estimate of its own. {error}") from None
    pooled = fit(functools.reduce(operator.add, groups.values()), model)
    statistic = max(2 * (sum(each.loglik for each in fits.values()) - pooled.loglik), 0.0)
    freedom = (len(fits) - 1) * len(pooled.params)
    return GroupComparison(FrozenDict(fits), pooled, statistic, freedom, float(special.chdtrc(freedom, statistic)))


@dataclass(frozen=True, repr=False)
class Ranking(Tabular):
    fits: Mapping[str, Fit]  # the best first
    refused: Mapping[str, str]  # the models with no estimate, and why

    @property
    def best(self) -> Fit:
        return next(iter(self.fits.values()))

    def _table(self) -> Table:
        def described(each: Fit) -> str:
            return ", ".join(f"{name} {number(value, 4)}" for name, value in each.params.items())

        rows: list[tuple[object, ...]] = [
            (name, described(each), Fixed(each.loglik), Fixed(each.aicc - self.best.aicc))
            for name, each in self.fits.items()
        ]
        rows += [(name, "no estimate", None, None) for name in self.refused]
        return (
            "Models ranked by AICc, the best first",
            ("model", "parameters", "log-likelihood", "AICc above the best"),
            rows,
        )


def rank_models(data: LifeData, models: Iterable[str] = tuple(SIMPLE)) -> Ranking:
    """Fit each model and order them by AICc."""
    fits, refused = [], {}
    for model in [models] if isinstance(models, str) else models:
        try:
            fits.append(fit(data, model))
        except NoEstimateError as error:
            refused[model] = str(error)
    if not fits:
        raise NoEstimateError(next(iter(refused.values()), "Name at least one model to fit."))
    fits.sort(key=lambda each: each.aicc)
    if math.isinf(fits[0].aicc):
        raise NoEstimateError("AICc needs two more units than a model has parameters. Gather more data.")
    return Ranking(FrozenDict({each.model: each for each in fits}), FrozenDict(refused))
