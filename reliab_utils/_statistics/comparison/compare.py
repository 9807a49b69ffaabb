"""Comparisons by likelihood: of groups under one model, and of models on one set of data."""

import functools
import math
import operator
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np
from scipy import special

from reliab_utils._statistics.calibration.critical_values import MODELS, Calibration
from reliab_utils._statistics.calibration.group_test import PLENTY, simulated_p_value
from reliab_utils._statistics.data.life_data import LifeData, check_life_data
from reliab_utils._statistics.errors import DataError, NoEstimateError, check_whole
from reliab_utils._statistics.fitting.fit import fit
from reliab_utils._statistics.fitting.fitted import Fit
from reliab_utils._statistics.models.catalogue import SIMPLE
from reliab_utils._statistics.models.families import POSITIVE
from reliab_utils._statistics.models.quantities import normal_scores, quantity_named
from reliab_utils._statistics.results import Fixed, FrozenDict, Table, Tabular, number
from reliab_utils._statistics.solver.profile import Profile


@dataclass(frozen=True, repr=False)
class GroupComparison(Tabular):
    fits: Mapping[str, Fit]  # of the groups that have an estimate of their own
    pooled: Fit
    statistic: float
    degrees_of_freedom: int
    p_value: float
    calibrated: bool  # whether the p-value comes from simulation, and not from the chi-square limit
    groups: Mapping[str, LifeData]
    refused: Mapping[str, str]  # why the other groups have no estimate

    @np.errstate(all="ignore")
    def ratio(self, what: str, group: str, other: str, level: float = 0.9, seed: int = 0) -> tuple[float, float, float]:
        """A quantity such as "B10" in `group`, divided by that in `other`: the estimate, then its bounds."""
        from scipy import optimize  # slow to load, and every `reliab fit` imports this module

        quantity, z = quantity_named(self.pooled.family, what), normal_scores(level, "two-sided")[1]
        check_whole("seed", seed, 0)
        if quantity.span != POSITIVE or self.pooled.model not in SIMPLE or group == other:
            raise DataError("A ratio is between two groups, of a life or a positive parameter of a simple model.")
        profiles, stretches = [], []
        for name in (group, other):
            if name not in self.groups:
                raise DataError(f"There is no group {name!r}. Choose from: {', '.join(map(repr, self.groups))}.")
            if name in self.refused:
                raise NoEstimateError(f"The group {name!r} has no estimate of its own. {self.refused[name]}")
            fitted = self.fits[name]
            profiles.append(profile := Profile(fitted.maximum, quantity))
            served = fitted.data.failures < PLENTY and not fitted.calibration_refusal() and 0.5 < z < 3.29
            stretches.append(list(map(Calibration(fitted, profile, seed).score, (-z, z))) if served else [-z, z])

        def bound(side: int) -> float:
            # The two groups share the allowance z². Each one's root follows the line through its two critical values.
            def reach(angle: float) -> float:
                scores = side * math.cos(angle), -side * math.sin(angle)
                roots = (np.interp(score, (-1, 1), ends) for score, ends in zip(scores, stretches, strict=True))
                top, bottom = map(Profile.likelihood_ratio, profiles, roots)
                return max(side * (bottom - top), -1e300)

            found = optimize.minimize_scalar(reach, bounds=(0, math.pi / 2), options={"xatol": 1e-3}).fun
            return float(np.exp(-side * min(found, reach(0), reach(math.pi / 2))))

        return float(np.exp(profiles[0].estimate - profiles[1].estimate)), bound(-1), bound(1)

    def _table(self) -> Table:
        rows = []
        for name, data, each in [
            *((n, d, self.fits.get(n)) for n, d in self.groups.items()),
            ("all together", self.pooled.data, self.pooled),
        ]:
            found = [*each.params.values(), each.loglik] if each else [None] * (len(self.pooled.params) + 1)
            rows.append((name, data.units, data.failures, *found))
        caption = (
            f"Likelihood-ratio test of one {self.pooled.model} for all groups: statistic {number(self.statistic)} "
            f"on {self.degrees_of_freedom} degrees of freedom, p = {number(self.p_value, 2)}"
            + (" by simulation" if self.calibrated else " by the chi-square limit")
        )
        return caption, ("group", "units", "failures", *self.pooled.params, "log-likelihood"), rows


def compare_groups(groups: Mapping[str, LifeData], model: str = "weibull", seed: int = 0) -> GroupComparison:
    """Test whether one distribution serves all the groups as well as one for each.

    A group with too few failures for a shape of its own takes the pooled shape, and still has its own scale.
    """
    if not isinstance(groups, Mapping) or len(groups) < 2:
        raise DataError("Give two or more groups by name, as in compare_groups({'old': old, 'new': new}).")
    check_whole("seed", seed, 0)
    fits, refused = {}, {}
    for name, data in groups.items():
        check_life_data(data)
        try:
            fits[name] = fit(data, model)
        except NoEstimateError as error:
            refused[name] = str(error)
    if refused and (model not in MODELS or not fits):
        name, reason = next(iter(refused.items()))
        raise NoEstimateError(f"The group {name!r} has no estimate of its own. {reason}")
    pooled = fit(functools.reduce(operator.add, groups.values()), model)
    apart = sum(each.loglik for each in fits.values()) + sum(_best_with_shape(groups[n], pooled) for n in refused)
    statistic = max(2 * (apart - pooled.loglik), 0.0)
    freedom = (len(fits) - 1) * len(pooled.params) + len(refused)
    p_value = float(special.chdtrc(freedom, statistic))
    few = min(data.failures for data in groups.values()) < PLENTY
    if calibrated := few and model in SIMPLE and len(pooled.params) == 2:
        # The gamma and the extreme value borrow the Weibull's distribution of the statistic, which is close to theirs.
        life = pooled if model in MODELS else fit(pooled.data)
        p_value = simulated_p_value(life, pooled.data, groups.values(), statistic, freedom, seed)
    return GroupComparison(
        FrozenDict(fits), pooled, statistic, freedom, p_value, calibrated, FrozenDict(groups), FrozenDict(refused)
    )


def _best_with_shape(data: LifeData, pooled: Fit) -> float:
    shape = "beta" if pooled.model == "weibull" else "sigma"
    try:
        return fit(data, pooled.model, {shape: pooled.params[shape]}).loglik
    except NoEstimateError:  # no unit failed, or all had at once: an endless life, or none, explains that fully
        return 0.0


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
