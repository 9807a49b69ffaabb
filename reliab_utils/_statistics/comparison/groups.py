"""Do groups of units share one life distribution? A likelihood-ratio test, and the ratio of two groups' lives."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import special

from reliab_utils._statistics.calibration.critical_values import MODELS, is_within_reach
from reliab_utils._statistics.calibration.group_test import PLENTY, simulated_p_value
from reliab_utils._statistics.data.life_data import LifeData, check_life_data, pooled
from reliab_utils._statistics.errors import DataError, NoEstimateError, attempt, check_level, check_whole
from reliab_utils._statistics.fit import fit
from reliab_utils._statistics.fitting.fitted import Fit
from reliab_utils._statistics.models.catalogue import SIMPLE, model_named
from reliab_utils._statistics.models.families import POSITIVE
from reliab_utils._statistics.models.quantities import Quantity, normal_scores, quantity_named
from reliab_utils._statistics.results import FrozenDict, Table, Tabular, number
from reliab_utils._statistics.solver.profile import Profile

LEAST_CALIBRATED_Z = 0.5  # below this, the two critical values could lie on one side of the estimate
ANGLE_TOLERANCE = 0.01  # the bound is flat at its extreme, so this leaves an error of about its square
HUGE = 1e300  # in place of infinity, which the search can't compare


class RatioTerm(NamedTuple):
    """One group's part in a ratio: its profile, and the roots at which its own two bounds lie."""

    profile: Profile
    critical_roots: tuple[float, float]

    def at(self, share: float) -> float:
        """The log of the quantity at this share of the way to a bound: −1 is the lower bound, and +1 the upper."""
        return self.profile.likelihood_ratio(float(np.interp(share, (-1, 1), self.critical_roots)))


def _ratio_term(fitted: Fit, quantity: Quantity, z: float, seed: int) -> RatioTerm:
    profile = Profile(fitted.maximum, quantity)
    can_calibrate = not fitted.calibration_refusal() and z > LEAST_CALIBRATED_Z and is_within_reach(z)
    if can_calibrate and fitted.data.failures < PLENTY:
        return RatioTerm(profile, fitted.calibrated_scores(profile, (-z, z), seed))
    return RatioTerm(profile, (-z, z))


def _ratio_bound(top: RatioTerm, bottom: RatioTerm, side: int) -> float:
    """The lower (−1) or upper (+1) profile-likelihood bound on a ratio of two independent groups' quantities.

    The groups' deviances add, so their shares of the way to a bound lie on a circle. The bound is the most extreme
    ratio on it.
    """
    from scipy import optimize  # slow to load, and every `reliab fit` imports this module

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
    quantity = quantity_named(fitted.family, what)
    _, z = normal_scores(level, "two-sided")
    top = _ratio_term(fitted, quantity, z, seed)
    bottom = _ratio_term(other, quantity, z, seed)
    estimate = float(np.exp(top.profile.estimate - bottom.profile.estimate))
    return estimate, _ratio_bound(top, bottom, -1), _ratio_bound(top, bottom, 1)


@dataclass(frozen=True, repr=False)
class GroupComparison(Tabular):
    """What `compare_groups` found.

    Attributes
    ----------
    p_value : float
        The chance of groups as different as these, if one distribution served them all.
    calibrated : bool
        Whether the p-value comes from simulation, and not from the chi-square limit.
    statistic, degrees_of_freedom : float, int
        Twice the log-likelihood gained by fitting the groups apart, and the number of parameters that this adds.
    groups : dict of LifeData
        The data, by name.
    fits : dict of Fit
        The fit of each group that has an estimate of its own.
    refused : dict of str
        Why each other group has none.
    pooled : Fit
        The fit to all the units together.
    """

    fits: Mapping[str, Fit]
    pooled: Fit
    statistic: float
    degrees_of_freedom: int
    p_value: float
    calibrated: bool
    groups: Mapping[str, LifeData]
    refused: Mapping[str, str]

    def ratio(self, what: str, group: str, other: str, level: float = 0.9, seed: int = 0) -> tuple[float, float, float]:
        """How many times as long one group lasts as another, with confidence bounds.

        Parameters
        ----------
        what : str
            A B-life such as "B10", "mean", or a positive parameter such as "beta".
        group, other : str
            The quantity in `group` is divided by that in `other`.
        level : float
            The confidence of the two-sided interval. With few failures its bounds are calibrated.
        seed : int
            For that calibration.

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
        quantity = quantity_named(self.pooled.family, what)
        check_level(level)
        check_whole("seed", seed, 0)
        if quantity.span != POSITIVE or self.pooled.model not in SIMPLE or group == other:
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
        source = "simulation" if self.calibrated else "the chi-square limit"
        caption = (
            f"Likelihood-ratio test of one {self.pooled.model} for all groups: statistic {number(self.statistic)} "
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


def compare_groups(groups: Mapping[str, LifeData], model: str = "weibull", seed: int = 0) -> GroupComparison:
    """Test whether groups of units, such as two designs, differ in their lives.

    This is a likelihood-ratio test of one distribution against one for each group. Unless every group has 100
    failures, the p-value is found by simulation. A group with too few failures for a shape of its own takes the pooled
    shape, and still has its own scale.

    Parameters
    ----------
    groups : dict of LifeData
        Two or more groups, by name.
    model : str
        Any model that `fit` takes.
    seed : int
        For the simulation.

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
    fits, refused = _fit_each(groups, model)
    together = fit(pooled(list(groups.values())), model)

    apart = sum(each.loglik for each in fits.values())
    apart += sum(_loglik_with_pooled_shape(groups[name], together) for name in refused)
    statistic = max(2 * (apart - together.loglik), 0.0)
    freedom = (len(fits) - 1) * len(together.params) + len(refused)

    few_failures = min(data.failures for data in groups.values()) < PLENTY
    calibrated = few_failures and model in SIMPLE and len(together.params) == 2
    if calibrated:
        # The gamma and the extreme value borrow the Weibull's distribution of the statistic, which is close to theirs.
        life = together if model in MODELS else fit(together.data)
        p_value = simulated_p_value(life, together.data, groups.values(), statistic, freedom, seed)
    else:
        p_value = float(special.chdtrc(freedom, statistic))
    return GroupComparison(
        fits=FrozenDict(fits),
        pooled=together,
        statistic=statistic,
        degrees_of_freedom=freedom,
        p_value=p_value,
        calibrated=calibrated,
        groups=FrozenDict(groups),
        refused=FrozenDict(refused),
    )


def _fit_each(groups: Mapping[str, LifeData], model: str) -> tuple[dict[str, Fit], dict[str, str]]:
    """The groups' own fits, and the reason for each that has none."""
    model_named(model)
    fits = {}
    refused = {}
    for name, data in groups.items():
        check_life_data(data)
        fitted, reason = attempt(fit, data, model)
        if fitted is not None:
            fits[name] = fitted
        elif model in MODELS:
            refused[name] = reason
        else:  # only a Weibull or a lognormal can lend its shape
            raise _no_estimate(name, reason)
    if not fits:
        raise _no_estimate(*next(iter(refused.items())))
    return fits, refused


def _loglik_with_pooled_shape(data: LifeData, together: Fit) -> float:
    shape = "beta" if together.model == "weibull" else "sigma"
    fitted, _ = attempt(fit, data, together.model, {shape: together.params[shape]})
    if fitted is None:  # no unit failed, or all had at once: an endless life, or none, explains that fully
        return 0.0
    return fitted.loglik
