"""The reliability of used units, and of systems of identical, independent units."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from reliab_utils._statistics.errors import DataError, check_whole
from reliab_utils._statistics.fitting.fitted import Fit
from reliab_utils._statistics.handbook.weibayes import WorstLine
from reliab_utils._statistics.models.families import WEIBULL
from reliab_utils._statistics.models.life import Life, checked_ages, checked_fraction, plain
from reliab_utils._statistics.models.quantities import quantity_named
from reliab_utils._statistics.results import Floats, Numbers, Table, Tabular, Values


def conditional_reliability(life: Life, mission: ArrayLike, age: ArrayLike) -> Values:
    """The chance of surviving `mission` more, having survived to `age`.

    Parameters
    ----------
    life : Life
        A fit, or a distribution with known parameters.
    mission : float or array
        The further running, in the data's unit of time.
    age : float or array
        The age at which the unit is known to be working.

    Returns
    -------
    float or array
        R(age + mission) / R(age), which is equation 8 of Rheinfurth (1985).

    Examples
    --------
    >>> life = ru.Life("weibull", beta=2, eta=1000)
    >>> print(f"{ru.conditional_reliability(life, mission=100, age=500):.3f}")
    0.896
    """
    length = checked_ages(mission, "A mission")
    start = checked_ages(age, "An age")
    hazard_so_far = life.cumulative_hazard(start)
    if not np.isfinite(hazard_so_far).all():
        raise DataError(f"Under this {life.model} model no unit reaches age {start.max():g}. Give a lower age.")
    if isinstance(life.family, WorstLine):  # the worst shape for the mission is not the worst for either of its ends
        return plain(np.exp(life.family.least(_log_weibull_mission, start, start + length)))
    # A ratio of reliabilities underflows for old units; a difference of hazards doesn't.
    return plain(np.exp(hazard_so_far - life.cumulative_hazard(start + length)))


def _log_weibull_mission(start: float, end: float, beta: Floats, eta: Floats) -> Floats:
    return WEIBULL.log_sf(end, beta, eta) - WEIBULL.log_sf(start, beta, eta)


@dataclass(frozen=True, repr=False)
class System(Tabular):
    """Identical, independent units, of which a given number must work.

    The number working is binomial (Rheinfurth 1985, equation 7), and its tail is an incomplete beta function.

    Parameters
    ----------
    life : Life
        The life of one unit. For `interval` it must be a fit.
    units : int
        The number of units in the system.
    needed : int
        How many must work: 1 for units in parallel, and all of them for units in series.

    Attributes
    ----------
    life, units, needed
        As given.

    Examples
    --------
    >>> pair = ru.System(ru.Life("weibull", beta=2, eta=1000), units=2, needed=1)
    >>> print(f"{pair.reliability(500):.3f}")
    0.951
    """

    life: Life
    units: int
    needed: int

    def __post_init__(self) -> None:
        check_whole("units", self.units)
        check_whole("needed", self.needed)
        if self.needed > self.units:
            raise DataError(f"A system of {self.units} units can't need {self.needed}. Give needed ≤ units.")

    def reliability(self, t: ArrayLike, age: ArrayLike = 0) -> Values:
        """The chance that the system lasts `t` more.

        Parameters
        ----------
        t : float or array
            The further running.
        age : float or array
            The age at which all the units are known to be working.

        Returns
        -------
        float or array

        Examples
        --------
        >>> disk = ru.System(ru.Life("weibull", beta=2, eta=1000), units=78, needed=78)
        >>> print(f"{disk.reliability(50, age=100):.3f}")
        0.377
        """
        if np.any(age):
            return self._system_reliability(conditional_reliability(self.life, t, age))
        return self._system_reliability(self.life.reliability(t))

    def b_life(self, percent: ArrayLike) -> Values:
        """The age by which a given share of such systems have failed.

        Parameters
        ----------
        percent : float or array
            10 for the B10 life.

        Returns
        -------
        float or array

        Examples
        --------
        >>> round(ru.System(ru.Life("weibull", beta=2, eta=1000), units=4, needed=4).b_life(10))
        162
        """
        return self.life.b_life(self._percent_of_units(checked_fraction(percent)))

    def interval(
        self, what: str, level: float = 0.9, method: str | None = None, side: str = "two-sided", seed: int = 0
    ) -> tuple[float, float]:
        """A confidence interval for the system's life or reliability.

        The system's reliability rises with the unit's, so the unit's bounds carry over exactly.

        Parameters
        ----------
        what : str
            A B-life such as "B10", a reliability such as "R(500)", or "R(500|3000)" for 500 more at age 3000.
        level : float
            The confidence.
        method : {"calibrated", "lr", "wald"}, optional
            As for `Fit.interval`.
        side : {"two-sided", "lower", "upper"}
            Which ends to find.
        seed : int
            The seed of the simulation behind "calibrated".

        Returns
        -------
        low, high : float

        Examples
        --------
        >>> unit = ru.fit(ru.LifeData.from_times([410, 620, 700, 830, 910]))
        >>> low, high = ru.System(unit, units=2, needed=1).interval("B10")
        >>> low > unit.interval("B10")[0]
        True
        """
        if not isinstance(self.life, Fit):
            raise DataError("An interval needs a maximum-likelihood fit. Build the system on the result of fit.")
        quantity = quantity_named(self.life.family, what)
        if quantity.fraction is not None:
            return self.life.interval(f"B{self._percent_of_units(quantity.fraction)}", level, method, side, seed)
        if quantity.mission is None:
            raise DataError(f"A system has no interval for {what!r}. Ask for a B-life or a reliability.")
        low, high = self.life.interval(what, level, method, side, seed)
        return self._system_reliability(low), self._system_reliability(high)

    @property
    def _fatal_failures(self) -> int:
        return self.units - self.needed + 1

    def _system_reliability(self, unit_reliability: Numbers) -> Values:
        return plain(special.betainc(self.needed, self._fatal_failures, unit_reliability))

    def _percent_of_units(self, fraction_of_systems: Numbers) -> Values:
        """The percentage of units that have failed by the age at which this fraction of systems have."""
        return plain(100 * special.betaincinv(self._fatal_failures, self.needed, fraction_of_systems))

    def _table(self) -> Table:
        rows = [(f"B{percent}", self.life.b_life(percent), self.b_life(percent)) for percent in (1, 10, 50)]
        return f"A system that needs {self.needed} of {self.units} units", ("life", "one unit", "the system"), rows
