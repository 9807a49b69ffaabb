"""Do groups of units share one life distribution? A likelihood-ratio test, and the ratio of two groups' lives."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import special

from reliab_utils._statistics.batches.between_groups import fit_of_group, loglik_with_own_scale, p_value_among_batches
from reliab_utils._statistics.batches.frailty import FrailtyFit, fit_frailty, readings_of
from reliab_utils._statistics.calibration.group_test import PLENTY, simulated_p_value
from reliab_utils._statistics.data.life_data import LifeData, check_life_data, pooled
from reliab_utils._statistics.data.merging import merged
from reliab_utils._statistics.errors import DataError, NoEstimateError, attempt, check_level, check_whole
from reliab_utils._statistics.fit import fit
from reliab_utils._statistics.fitting.fitted import Fit
from reliab_utils._statistics.models.catalogue import model_named
from reliab_utils._statistics.models.families import POSITIVE, WEIBULL
from reliab_utils._statistics.models.quantities import normal_scores, quantity_named
from reliab_utils._statistics.results import FrozenDict, Table, Tabular, Values, number
from reliab_utils._statistics.solver.profile import Profile

ANGLE_TOLERANCE = 0.01  # the bound is flat at its extreme, so this leaves an error of about its square
HUGE = 1e300  # in place of infinity, which the search can't compare


class RatioTerm(NamedTuple):
    """One group's part in a ratio: its profile, and the roots at which its own two bounds lie."""

    profile: Profile
    critical_roots: tuple[float, float]

    def at(self, share: float) -> float:
        """The log of the quantity at this share of the way to a bound: −1 is the lower bound, and +1 the upper."""
        return self.profile.likelihood_ratio(float(np.interp(share, (-1, 1), self.critical_roots)))


def _ratio_terms(fitted: Fit, what: str, level: float, seed: int) -> list[RatioTerm]:
    """One for each reading over which the fit's default bounds are the widest."""
    readings = readings_of(fitted, what) if isinstance(fitted, FrailtyFit) else [fitted]
    profiles = [reading.profile(what) for reading in readings]
    scores = normal_scores(level, "two-sided")
    if fitted.default_method == "calibrated":
        scores = fitted.calibrated_scores(profiles[0], scores, seed)
    return [RatioTerm(profile, scores) for profile in profiles]


def _ratio_bound(tops: list[RatioTerm], bottoms: list[RatioTerm], side: int) -> float:
    """The lower (−1) or upper (+1) profile-likelihood bound on a ratio of two independent groups' quantities.

    The groups' deviances add, so their shares of the way to a bound lie on a circle. The bound is the most extreme
    ratio on it.
    """
    from scipy import optimize  # slow to load, and every `reliab fit` imports this module

    top = max(tops, key=lambda term: side * term.at(side))
    bottom = min(bottoms, key=lambda term: side * term.at(-side))

    def loss(angle: float) -> float:
        log_ratio = top.at(side * math.cos(angle)) - bottom.at(-side * math.sin(angle))
        return max(-side * log_ratio, -HUGE)

    quarter = math.pi / 2
    least = min(loss(0), loss(quarter))
    if least > -HUGE:  # otherwise one group has no bound on this side, so the ratio has none
        between = optimize.minimize_scalar(loss, bounds=(0, quarter), options={"xatol": ANGLE_TOLERANCE})
        least = min(least, between.fun)
    return float(np.exp(-side * least))


@np.errstate(all="ignore")
def ratio_of(what: str, fitted: Fit, other: Fit, level: float, seed: int) -> tuple[float, float, float]:
    """A positive quantity of one fit over that of another to different units: the estimate, and its two bounds."""
    linked = [quantity_named(each.family, what).linked(*each.params.values()) for each in (fitted, other)]
    estimate = float(np.exp(linked[0] - linked[1]))
    if fitted.default_method is None or other.default_method is None:
        return estimate, 0.0, math.inf
    tops = _ratio_terms(fitted, what, level, seed)
    bottoms = _ratio_terms(other, what, level, seed)
    return estimate, _ratio_bound(tops, bottoms, -1), _ratio_bound(tops, bottoms, 1)


@dataclass(frozen=True, repr=False)
class GroupComparison(Tabular):
    """What `compare_groups` found. The test and the ratios are computed when they are first asked for.

    Attributes
    ----------
    groups : dict of LifeData
        The data, by name.
    batches : dict of tuple of LifeData
        Each group's batches. It is empty if the units were given as independent.
    fits : dict of Fit
        The fit of each group that has an estimate of its own.
    refused : dict of str
        Why each other group has none.
    """

    groups: Mapping[str, LifeData]
    batches: Mapping[str, tuple[LifeData, ...]]
    fits: Mapping[str, Fit]
    refused: Mapping[str, str]
    model: str
    seed: int
    family: str | None

    @cached_property
    def pooled(self) -> Fit:
        """The fit to all the units together."""
        if self.batches:
            return fit_frailty([batch for batches in self.batches.values() for batch in batches], family=self.family)
        return fit(pooled(list(self.groups.values())), self.model)

    @cached_property
    def statistic(self) -> float:
        """Twice the log-likelihood gained by fitting the groups apart."""
        apart = [each.loglik for each in self.fits.values()]
        apart += [self._loglik_with_pooled_shape(name) for name in self.refused]
        return max(2 * (math.fsum(apart) - self.pooled.loglik), 0.0)

    @property
    def degrees_of_freedom(self) -> int:
        """The number of parameters that fitting the groups apart adds."""
        return (len(self.fits) - 1) * len(self.pooled.params) + len(self.refused)

    @property
    def calibrated(self) -> bool:
        """Whether the p-value comes from simulation, and not from the chi-square distribution."""
        few_failures = min(data.failures for data in self.groups.values()) < PLENTY
        return few_failures and self.pooled.family.is_simple and len(self.pooled.params) == 2

    @cached_property
    def p_value(self) -> float:
        """The chance of groups as different as these, if one distribution served them all."""
        if self.batches:
            batches = sum(map(len, self.batches.values()))
            return p_value_among_batches(self.statistic, self.degrees_of_freedom, batches, len(self.groups))
        if not self.calibrated:
            return float(special.chdtrc(self.degrees_of_freedom, self.statistic))
        groups = _in_standard_order(self.groups.values())
        # The gamma and the extreme value borrow the Weibull's distribution of the statistic, which is close to theirs.
        life = fit(pooled(groups), self.model if self.pooled.family.can_resample else "weibull")
        return simulated_p_value(life, life.data, groups, self.statistic, self.degrees_of_freedom, self.seed)

    def _loglik_with_pooled_shape(self, name: str) -> float:
        together = self.pooled
        if isinstance(together, FrailtyFit):
            return loglik_with_own_scale(self.batches[name], together, self.family)
        shape = "beta" if "beta" in together.params else "sigma"
        fitted, _ = attempt(fit, self.groups[name], self.model, {shape: together.params[shape]})
        return fitted.loglik if fitted else 0.0  # no unit failed, or all had at once: some scale explains that fully

    def ratio(self, what: str, group: str, other: str, level: float = 0.9, seed: int = 0) -> tuple[float, float, float]:
        """How many times as long one group lasts as another, with confidence bounds.

        Parameters
        ----------
        what : str
            A B-life such as "B10", "mean", or a positive parameter such as "beta".
        group, other : str
            The quantity in `group` is divided by that in `other`.
        level : float
            The confidence of the two-sided interval, which is built on each group's default bounds.
        seed : int
            For their calibration.

        Returns
        -------
        estimate, low, high : float

        Examples
        --------
        >>> old = ru.LifeData.from_times([100, 150, 210, 260, 330])
        >>> new = ru.LifeData.from_times([300, 450, 630, 780, 990])
        >>> estimate, low, high = ru.compare_groups({"old": old, "new": new}).ratio("B50", "new", "old")
        >>> print(f"{estimate:.1f}", low > 1)
        3.0 True
        """
        quantity = quantity_named(model_named(self.model), what)
        check_level(level)
        check_whole("seed", seed, 0)
        if quantity.span != POSITIVE or not model_named(self.model).is_simple or group == other:
            raise DataError("A ratio is between two groups, of a life or a positive parameter of a simple model.")
        return ratio_of(what, self._fit_of(group), self._fit_of(other), level, seed)

    def _fit_of(self, name: str) -> Fit:
        if name not in self.groups:
            raise DataError(f"There is no group {name!r}. Choose from: {', '.join(map(repr, self.groups))}.")
        if name in self.refused:
            raise _no_estimate(name, self.refused[name])
        return self.fits[name]

    def _table(self) -> Table:
        rows = [self._row(name, data, self.fits.get(name)) for name, data in self.groups.items()]
        rows.append(self._row("all together", self.pooled.data, self.pooled))
        source = "simulation" if self.calibrated else "the chi-square distribution"
        if self.batches:
            source += ", allowing for the batches"
        caption = (
            f"Likelihood-ratio test of one {self.model} for all groups: statistic {number(self.statistic)} "
            f"on {self.degrees_of_freedom} degrees of freedom, p = {number(self.p_value, 2)} by {source}"
        )
        return caption, ("group", "units", "failures", *self.pooled.params, "log-likelihood"), rows

    def _row(self, name: str, data: LifeData, fitted: Fit | None) -> list[object]:
        counts = [name, data.units, data.failures]
        if fitted is None:
            blanks = [None] * len(self.pooled.params)
            return [*counts, *blanks, None]
        return [*counts, *fitted.params.values(), fitted.loglik]


def _no_estimate(group: str, reason: str) -> NoEstimateError:
    return NoEstimateError(f"The group {group!r} has no estimate of its own. {reason}")


def _in_standard_order(groups: Iterable[LifeData]) -> list[LifeData]:
    """Rows and groups sorted by what they hold, so that no simulation depends on the order in which they came."""
    return sorted(map(merged, groups), key=lambda data: (data.units, [column.tolist() for column in data.columns]))


def compare_groups(
    groups: Mapping[str, LifeData | Sequence[LifeData]],
    model: str = "weibull",
    seed: int = 0,
    family: str | None = None,
) -> GroupComparison:
    """Test whether groups of units, such as two designs, differ in their lives.

    This is a likelihood-ratio test of one distribution against one for each group. Unless every group has 100
    failures, the p-value is found by simulation. A group with too few failures for a shape of its own takes the pooled
    shape, and still has its own scale.

    If the units come in batches, give each group as a list of them. The groups are then compared under the model of
    `fit_frailty`, so that differences between batches don't pass for differences between groups.

    Parameters
    ----------
    groups : dict of LifeData, or of lists of LifeData
        Two or more groups, by name.
    model : str
        Any model that `fit` takes. With batches it must be the Weibull.
    seed : int
        For the simulation.
    family : str, optional
        How batches vary, as in `fit_frailty`.

    Returns
    -------
    GroupComparison
        A small `p_value` says that the groups differ, and `ratio` says by how much.

    Examples
    --------
    >>> old = ru.LifeData.from_times([100, 150, 210, 260, 330])
    >>> new = ru.LifeData.from_times([630, 780], survivors=[1000] * 8)
    >>> ru.compare_groups({"old": old, "new": new}).p_value < 0.01
    True
    """
    if not isinstance(groups, Mapping) or len(groups) < 2:
        raise DataError("Give two or more groups by name, as in compare_groups({'old': old, 'new': new}).")
    check_whole("seed", seed, 0)
    formulas = model_named(model)
    batches = {name: tuple(parts) for name, parts in groups.items() if isinstance(parts, list | tuple)}
    if batches and (len(batches) < len(groups) or not all(batches.values()) or formulas is not WEIBULL):
        raise DataError("To compare groups of batches, give every group one batch or more, and use the Weibull.")
    units: dict[str, Values] = {name: pooled(batches[name]) if batches else data for name, data in groups.items()}

    fits: dict[str, Fit] = {}
    refused = {}
    for name, data in units.items():
        check_life_data(data)
        fitted, reason = attempt(fit_of_group, batches[name], family) if batches else attempt(fit, data, model)
        if fitted is None:
            refused[name] = reason
        else:
            fits[name] = fitted
    if refused and (not fits or not formulas.can_resample):  # only a Weibull or a lognormal can lend its shape
        raise _no_estimate(*next(iter(refused.items())))
    return GroupComparison(
        FrozenDict(units), FrozenDict(batches), FrozenDict(fits), FrozenDict(refused), model, seed, family
    )
