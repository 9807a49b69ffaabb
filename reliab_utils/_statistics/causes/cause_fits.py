"""A Weibull for each cause of failure, and the unit that is open to them all."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from functools import cached_property

import numpy as np

from reliab_utils._statistics.data.life_data import LifeData
from reliab_utils._statistics.errors import DataError, NoEstimateError, attempt, check_choice
from reliab_utils._statistics.fitting.default_bounds import Fitted
from reliab_utils._statistics.fitting.estimate import fit_unimodal
from reliab_utils._statistics.fitting.few_failures import scores_for_any
from reliab_utils._statistics.fitting.fitted import Fit, Pair
from reliab_utils._statistics.models.compound import Competing
from reliab_utils._statistics.models.families import WEIBULL
from reliab_utils._statistics.models.quantities import Quantity
from reliab_utils._statistics.results import FrozenDict, Table
from reliab_utils._statistics.solver.maximum import Maximum
from reliab_utils._statistics.solver.profile import Profile

from .cause_data import check_causes, whole_units
from .joint_fit import JointFit

MOST_SIMULATED = 6  # causes; with more, their critical values come from a formula, which is quicker and more cautious
LEAST_CALIBRATED_Z = 0.5  # below this, a critical value could lie on the other side of the estimate


class Series(Competing):
    """Independent Weibull causes, of which the first to strike ends the life. Their hazards add."""

    name = "causes"

    def __init__(self, causes: Iterable[str]) -> None:
        self.ranges = {f"{name}_{cause}": span for cause in causes for name, span in WEIBULL.ranges.items()}


class Causes(Fitted):
    """The life of a unit that is open to several independent causes of failure. `fit_causes` makes one.

    Attributes
    ----------
    fits : mapping
        The Weibull fit of each cause that has one.
    refused : mapping
        For each cause that has none, the reason.
    data : LifeData
        The units, with a failure of any cause as a failure.
    loglik : float
        The log-likelihood of the ages and their causes. A fit that knows no causes can't be compared with it.

    Examples
    --------
    >>> seal = ru.LifeData.from_times([100, 300, 700], survivors=[500, 600, 800, 900])
    >>> wear = ru.LifeData.from_times([500, 600, 800], survivors=[100, 300, 700, 900])
    >>> list(ru.fit_causes({"seal": seal, "wear": wear}).fits)
    ['seal', 'wear']
    """

    fits: Mapping[str, Fit]
    refused: Mapping[str, str]
    parts: Mapping[str, Fit]  # the fits, and a constant rate for each refused cause that has struck
    joint: JointFit  # of every cause that has struck, even one that has since been designed out

    def __init__(self, joint: JointFit, counted: Iterable[str], refused: Mapping[str, str], data: LifeData) -> None:
        parts = FrozenDict({cause: joint.fit_of(cause) for cause in counted})
        params = {f"{name}_{cause}": value for cause, part in parts.items() for name, value in part.params.items()}
        fits = FrozenDict({cause: part for cause, part in parts.items() if cause not in refused})
        self._set(Series(parts), params, fits=fits, refused=FrozenDict(refused), data=data, parts=parts, joint=joint)

    @property
    def loglik(self) -> float:
        return float(self.joint.peak.value)

    @cached_property
    def p_one_shape(self) -> float | None:
        """The p-value of the likelihood-ratio test that the causes in `fits` share one shape. None with under two."""
        return self.joint.p_one_shape(list(self.fits)) if len(self.fits) > 1 else None

    def with_shape(self, cause: str, beta: float) -> Causes:
        """The causes fitted again, with this one's shape held."""
        held = fit_unimodal(WEIBULL, self.parts[cause].data, {"beta": beta})
        return Causes(JointFit({**self.joint.separate, cause: held}), self.parts, self.refused, self.data)

    def without(self, *causes: str) -> Causes:
        """The unit once these causes are designed out, if the change leaves the others as they are.

        Parameters
        ----------
        *causes : str
            Their names.

        Returns
        -------
        Causes
            The life under the remaining causes.

        Examples
        --------
        >>> seal = ru.LifeData.from_times([100, 300, 700], survivors=[500, 600, 800, 900])
        >>> wear = ru.LifeData.from_times([500, 600, 800], survivors=[100, 300, 700, 900])
        >>> unit = ru.fit_causes({"seal": seal, "wear": wear})
        >>> print(f"{unit.b_life(10):.0f} {unit.without('seal').b_life(10):.0f}")
        168 491
        """
        by_name = {str(cause): cause for cause in (*self.fits, *self.refused)}
        for cause in causes:
            check_choice("cause", str(cause), by_name)
        gone = {by_name[str(cause)] for cause in causes}
        counted = [cause for cause in self.parts if cause not in gone]
        if not counted:
            raise NoEstimateError("No other cause has been seen, so the data can't say what would end the life then.")
        refused = {cause: reason for cause, reason in self.refused.items() if cause not in gone}
        return Causes(self.joint, counted, refused, self.data)

    def interval(
        self, what: str, level: float = 0.9, method: str | None = None, side: str = "two-sided", seed: int = 0
    ) -> tuple[float, float]:
        """As `Fit.interval`, for a life or a reliability of the whole unit.

        It allows for the uncertainty in every cause. The calibrated bounds also allow for any shape in a cause
        that is counted at a constant rate.

        Examples
        --------
        >>> seal = ru.LifeData.from_times([100, 300, 700], survivors=[500, 600, 800, 900])
        >>> wear = ru.LifeData.from_times([500, 600, 800], survivors=[100, 300, 700, 900])
        >>> low, high = ru.fit_causes({"seal": seal, "wear": wear}).interval("B10", method="lr")
        >>> print(f"{low:.0f} to {high:.0f}")
        11 to 397
        """
        if str(what) in self.params:
            raise DataError(f"{what} belongs to one cause. Ask that cause's fit, as in fits[CAUSE].interval('beta').")
        if len(self.parts) == 1 and self.fits:
            (only_cause,) = self.fits.values()
            return only_cause.interval(what, level, method, side, seed)
        return super().interval(what, level, method, side, seed)

    @property
    def free_count(self) -> int:
        return sum(part.free_count for part in self.parts.values())

    @property
    def is_worth_calibrating(self) -> bool:
        return any(part.is_worth_calibrating or part.fixed for part in self.parts.values())

    @property
    def is_large(self) -> bool:
        return self.joint.is_large

    @cached_property
    def _maximum(self) -> Maximum:
        return self.joint.maximum(self.family, list(self.parts))

    def bounds(self, quantity: Quantity, scores: Pair, method: str, seed: int) -> Pair:
        profile = Profile(self._maximum, quantity)
        if method != "calibrated" or not profile.varies:
            return profile.interval(scores, wald=method == "wald")
        if not self.fits:  # nothing is known of any shape
            return quantity.span.low, quantity.span.high
        low, high = (float(quantity.span.unlink(self._calibrated_bound(profile, z, seed))) for z in scores)
        return low, high

    def _calibrated_bound(self, plain: Profile, z: float, seed: int) -> float:
        if math.isinf(z) or abs(z) < LEAST_CALIBRATED_Z:
            return plain.likelihood_ratio(z)
        roots = [self._critical_root(fit, plain.quantity.name, z, seed) for fit in self.joint.separate.values()]
        return self.joint.calibrated_bound(self.family, list(self.parts), plain.quantity, z, np.array(roots))

    def _critical_root(self, fit: Fit, what: str, z: float, seed: int) -> float:
        """The size of root at which one cause's own bound lies, but no less than a plain bound's."""
        scores = (z, math.inf) if z < 0 else (-math.inf, z)
        if fit.is_worth_calibrating and len(self.joint.separate) <= MOST_SIMULATED:
            low, high = fit.scores_for(what, scores, seed)
        else:
            low, high = scores_for_any(scores, fit.data.failures, fit.free_count)
        return max(-low if z < 0 else high, abs(z))

    def _table(self) -> Table:
        rows: list[tuple[object, ...]] = []
        for cause, fit in self.fits.items():
            rows.append((cause, fit.data.failures, fit.params["beta"], fit.params["eta"], fit.b_life(10)))
        failures = sum(part.data.failures for part in self.parts.values())
        rows.append(("the whole unit", failures, None, None, self.b_life(10)))
        reasons = [f"{cause}: {reason}" for cause, reason in self.refused.items()]
        caption = " ".join(["A Weibull for each cause, the causes being taken as independent.", *reasons])
        return caption, ("cause", "failures", "beta", "eta", "B10"), rows


def fit_causes(causes: Mapping[str, LifeData]) -> Causes:
    """Fit a Weibull to each cause of failure, and combine them into the life of the whole unit.

    The causes are fitted together, since a failure found at an inspection leaves open how long its unit withstood the
    others. A cause whose shape can't be estimated still counts in the unit's life, at a constant failure rate.

    Parameters
    ----------
    causes : mapping of str to LifeData
        Each cause's data. Each must hold every unit, with the other causes' failures as survivors at the last age
        at which they were known to be working, as `Records.causes` does.

    Returns
    -------
    Causes
        The unit's life, with each cause's own fit in `fits`.

    Examples
    --------
    >>> seal = ru.LifeData.from_times([100, 300, 700], survivors=[500, 600, 800, 900])
    >>> wear = ru.LifeData.from_times([500, 600, 800], survivors=[100, 300, 700, 900])
    >>> unit = ru.fit_causes({"seal": seal, "wear": wear})
    >>> print(f"{unit.fits['wear'].params['beta']:.1f} {unit.b_life(10):.0f}")
    4.2 168
    """
    check_causes(causes)
    struck = {cause: data for cause, data in causes.items() if data.failures}
    if not struck:
        raise NoEstimateError("No unit has failed of any cause. Assume a shape and use weibayes.")
    units = whole_units(list(struck.values()))
    joint = _fit_jointly(struck)

    refused = {}
    for cause, data in causes.items():
        if not data.failures:
            refused[cause] = "No unit has failed of this cause, so it adds nothing to the unit's failure rate."
        elif joint.separate[cause].fixed:
            why = "One failure is too few" if data.failures == 1 else "The ages of these failures are not enough"
            refused[cause] = f"{why} to estimate a shape, so the unit's life counts this cause at a constant rate."
    return Causes(joint, struck, refused, units)


def _fit_jointly(causes: Mapping[str, LifeData]) -> JointFit:
    """With a constant rate for each cause whose shape has no estimate, alone or among the others."""
    separate = {}
    for cause, data in causes.items():
        own_fit = attempt(fit_unimodal, WEIBULL, data, {})[0] if data.failures > 1 else None
        separate[cause] = own_fit or _at_constant_rate(data)

    joint = JointFit(separate)
    while joint.is_coupled and not joint.peak.converged:
        free = [cause for cause, fit in separate.items() if not fit.fixed]
        if not free:
            raise NoEstimateError("The causes' joint likelihood has no maximum for these data. Fit the units as one.")
        runaway = max(free, key=lambda cause: abs(np.log(joint.fit_of(cause).params["beta"])))
        separate[runaway] = _at_constant_rate(causes[runaway])
        joint = JointFit(separate)
    return joint


def _at_constant_rate(data: LifeData) -> Fit:
    return fit_unimodal(WEIBULL, data, {"beta": 1.0})
