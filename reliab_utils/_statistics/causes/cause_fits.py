"""A Weibull for each cause of failure, and the unit that is open to them all."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property

import numpy as np

from reliab_utils._statistics.data.life_data import LifeData, check_life_data
from reliab_utils._statistics.errors import DataError, NoEstimateError, attempt, check_choice, check_interval_method
from reliab_utils._statistics.fitting.estimate import fit_unimodal
from reliab_utils._statistics.fitting.fitted import Fit
from reliab_utils._statistics.models.compound import Competing
from reliab_utils._statistics.models.families import WEIBULL, Model
from reliab_utils._statistics.models.life import Life
from reliab_utils._statistics.models.quantities import Quantity, normal_scores, quantity_named
from reliab_utils._statistics.results import Floats, FrozenDict, Table, Values
from reliab_utils._statistics.solver.differences import Derivatives
from reliab_utils._statistics.solver.maximum import Maximum
from reliab_utils._statistics.solver.planes import Plane
from reliab_utils._statistics.solver.profile import Profile
from reliab_utils._statistics.solver.surface import Surface


class Series(Competing):
    """Independent Weibull causes, of which the first to strike ends the life. Their hazards add."""

    name = "causes"

    def __init__(self, causes: Iterable[str]) -> None:
        self.ranges = {f"{name}_{cause}": span for cause in causes for name, span in WEIBULL.ranges.items()}


class CausesSurface(Surface):
    """The causes' own surfaces side by side, two coordinates to each. Their log-likelihoods add."""

    def __init__(self, model: Model, parts: Sequence[Fit]) -> None:
        super().__init__(model, parts[0].data)
        self.maxima = [part.maximum for part in parts]
        self.places = [slice(2 * i, 2 * i + 2) for i in range(len(parts))]

    def params(self, x: Floats) -> tuple[Values, ...]:
        params: tuple[Values, ...] = ()
        for maximum, place in zip(self.maxima, self.places, strict=True):
            params += maximum.surface.params(x[..., place])
        return params

    def derivatives(self, x: Floats) -> Derivatives:
        total = 0.0
        gradient = np.zeros(x.size)
        hessian = np.zeros((x.size, x.size))
        for maximum, place in zip(self.maxima, self.places, strict=True):
            value, gradient[place], hessian[place, place] = maximum.surface.derivatives(x[place])
            total += value
        return total, gradient, hessian

    def plane(self, quantity: Quantity, value: float) -> None:
        """Nothing that is asked of the whole unit is constant on a plane."""

    def joint_maximum(self) -> Maximum:
        """Every cause at its own maximum, with a held shape still held."""
        x = np.concatenate([maximum.x for maximum in self.maxima])
        planes = []
        for maximum, place in zip(self.maxima, self.places, strict=True):
            for plane in maximum.planes:
                normal = np.zeros(x.size)
                normal[place] = plane.normal
                planes.append(Plane(normal, plane.offset))
        return Maximum(self, x, planes)


class Causes(Life):
    """The life of a unit that is open to several independent causes of failure. `fit_causes` makes one.

    Attributes
    ----------
    fits : mapping
        The Weibull fit of each cause that has one.
    refused : mapping
        For each cause that has none, the reason.

    Examples
    --------
    >>> seal = ru.LifeData.from_times([100, 300, 700], survivors=[500, 600, 800, 900])
    >>> wear = ru.LifeData.from_times([500, 600, 800], survivors=[100, 300, 700, 900])
    >>> list(ru.fit_causes({"seal": seal, "wear": wear}).fits)
    ['seal', 'wear']
    """

    fits: Mapping[str, Fit]
    refused: Mapping[str, str]
    parts: Mapping[str, Fit]
    """Internal: the fits, and a constant rate for each refused cause that has struck."""

    def __init__(self, parts: Mapping[str, Fit], refused: Mapping[str, str]) -> None:
        params: dict[str, float] = {}
        for cause, part in parts.items():
            params |= {f"{name}_{cause}": value for name, value in part.params.items()}
        fits = {cause: part for cause, part in parts.items() if cause not in refused}
        self._set(Series(parts), params, fits=FrozenDict(fits), refused=FrozenDict(refused), parts=FrozenDict(parts))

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
        parts = {cause: part for cause, part in self.parts.items() if cause not in gone}
        if not parts:
            raise NoEstimateError("No other cause has been seen, so the data can't say what would end the life then.")
        return Causes(parts, {cause: reason for cause, reason in self.refused.items() if cause not in gone})

    def interval(
        self, what: str, level: float = 0.9, method: str = "lr", side: str = "two-sided", seed: int = 0
    ) -> tuple[float, float]:
        """A confidence interval for the whole unit's life, which allows for the uncertainty in every cause.

        It is not calibrated, so with few failures a lower bound is too high more often than the level says. A cause
        that is counted at a constant rate keeps that shape.

        Parameters
        ----------
        what : str
            "mean", a B-life such as "B10", a reliability such as "R(500)", or "R(500|3000)" for 500 more at age 3000.
            For one cause's parameters, use its fit in `fits`.
        level : float
            The confidence level: 0.9 for 90%.
        method : {"lr", "wald"}
            By the likelihood ratio, or less accurately by the standard error.
        side : {"two-sided", "lower", "upper"}
            Both ends, or a one-sided bound.
        seed : int
            Unused. It is here so that the call is the same as for a `Fit`.

        Returns
        -------
        low, high : float
            An end that doesn't exist, or wasn't asked for, is the edge of the quantity's range.

        Examples
        --------
        >>> seal = ru.LifeData.from_times([100, 300, 700], survivors=[500, 600, 800, 900])
        >>> wear = ru.LifeData.from_times([500, 600, 800], survivors=[100, 300, 700, 900])
        >>> low, high = ru.fit_causes({"seal": seal, "wear": wear}).interval("B10")
        >>> print(f"{low:.0f} to {high:.0f}")
        11 to 397
        """
        check_interval_method(method)
        if str(what) in self.params:
            raise DataError(f"{what} belongs to one cause. Ask that cause's fit, as in fits[CAUSE].interval('beta').")
        quantity = quantity_named(self.family, what)
        scores = normal_scores(level, side)
        if method == "calibrated":
            raise DataError(f"{self.calibration_refusal()} Use method='lr'.")
        if len(self.parts) == 1:
            (only_cause,) = self.parts.values()
            return only_cause.interval(what, level, method, side)
        with np.errstate(all="ignore"):
            return Profile(self._maximum, quantity).interval(scores, wald=method == "wald")

    def calibration_refusal(self) -> str:
        """Internal: why `interval` can't calibrate, as a `Fit` would say it."""
        return "Calibrated bounds are for one cause at a time, not for the unit's life from all its causes."

    @cached_property
    def _maximum(self) -> Maximum:
        return CausesSurface(self.family, list(self.parts.values())).joint_maximum()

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

    A cause whose shape can't be estimated still counts in the unit's life, at a constant failure rate.

    Parameters
    ----------
    causes : mapping of str to LifeData
        Each cause's data. Each must hold every unit, with the other causes' failures as survivors, as
        `Records.causes` does.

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
    _check_causes(causes)
    parts = {}
    refused = {}
    for cause, data in causes.items():
        if not data.failures:
            refused[cause] = "No unit has failed of this cause, so it adds nothing to the unit's failure rate."
            continue
        own_fit = attempt(fit_unimodal, WEIBULL, data, {})[0] if data.failures > 1 else None
        if own_fit:
            parts[cause] = own_fit
        else:
            parts[cause] = fit_unimodal(WEIBULL, data, {"beta": 1.0})
            why = "One failure is too few" if data.failures == 1 else "The ages of these failures are not enough"
            refused[cause] = f"{why} to estimate a shape, so the unit's life counts this cause at a constant rate."
    if not parts:
        raise NoEstimateError("No unit has failed of any cause. Assume a shape and use weibayes.")
    return Causes(parts, refused)


def _check_causes(causes: Mapping[str, LifeData]) -> None:
    if not isinstance(causes, Mapping) or not causes:
        raise DataError("Give each cause's data by name, as in fit_causes(read_records(FILE, cause=COLUMN).causes).")
    for data in causes.values():
        check_life_data(data)
    unit_counts = {data.units for data in causes.values()}
    failures = sum(data.failures for data in causes.values())
    if len(unit_counts) > 1 or failures > max(unit_counts):
        raise DataError(
            "Each cause's data must hold every unit, with the other causes' failures as survivors. "
            "Without them each life would look too short. Records.causes has that form."
        )
