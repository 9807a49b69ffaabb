"""The reliability of used units, and of systems of identical, independent units."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from reliab_utils._statistics.errors import DataError, check_whole
from reliab_utils._statistics.fitting.fitted import Fit
from reliab_utils._statistics.handbook.weibayes import WorstLine
from reliab_utils._statistics.models.families import WEIBULL
from reliab_utils._statistics.models.life import Life, checked_ages, checked_fraction, plain
from reliab_utils._statistics.models.quantities import quantity_named
from reliab_utils._statistics.results import Table, Tabular


def conditional_reliability(life: Life, mission: ArrayLike, age: ArrayLike) -> Any:
    """Chance of surviving `mission` more, having survived to `age` (Rheinfurth 1985, eq. 8)."""
    mission, age = checked_ages(mission, "A mission"), checked_ages(age, "An age")
    spent = life.cumulative_hazard(age)
    if not np.isfinite(spent).all():
        raise DataError(f"Under this {life.model} model no unit reaches age {age.max():g}. Give a lower age.")
    if isinstance(life.family, WorstLine):  # the worst shape for the mission is not the worst for either of its ends
        drop = life.family.least(lambda a, b, *p: WEIBULL.log_sf(b, *p) - WEIBULL.log_sf(a, *p), age, age + mission)
        return plain(np.exp(drop))
    # A ratio of reliabilities underflows for old units; a difference of hazards doesn't.
    return plain(np.exp(spent - life.cumulative_hazard(age + mission)))


@dataclass(frozen=True, repr=False)
class System(Tabular):
    """`units` identical, independent units, of which `needed` must work: 1 is parallel, all is series."""

    life: Life
    units: int
    needed: int

    def __post_init__(self) -> None:
        check_whole("units", self.units)
        check_whole("needed", self.needed)
        if self.needed > self.units:
            raise DataError(f"A system of {self.units} units can't need {self.needed}. Give needed ≤ units.")

    def reliability(self, t: ArrayLike, age: ArrayLike = 0) -> Any:
        """The chance of lasting `t` more, when all units are working at `age` (Rheinfurth 1985, eq. 7)."""
        new = not np.any(age)
        return self._from_unit(self.life.reliability(t) if new else conditional_reliability(self.life, t, age))

    def b_life(self, percent: ArrayLike) -> Any:
        """The age by which `percent` of such systems in a hundred have failed."""
        return self.life.b_life(self._unit_percent(checked_fraction(percent)))

    def interval(
        self, what: str, level: float = 0.9, method: str = "lr", side: str = "two-sided", seed: int = 0
    ) -> tuple[float, float]:
        """As `Fit.interval`, for the system's "B<percent>", "R(<time>)" or "R(<mission>|<age>)"."""
        if not isinstance(self.life, Fit):
            raise DataError("An interval needs a maximum-likelihood fit. Build the system on the result of fit.")
        # The system's reliability rises with the unit's, so the unit's bounds carry over exactly.
        quantity = quantity_named(self.life.family, what)
        if quantity.fraction is not None:
            return self.life.interval(f"B{self._unit_percent(quantity.fraction)}", level, method, side, seed)
        if quantity.mission is None:
            raise DataError(f"A system has no interval for {what!r}. Ask for a B-life or a reliability.")
        low, high = self.life.interval(what, level, method, side, seed)
        return self._from_unit(low), self._from_unit(high)

    def _from_unit(self, reliability: Any) -> Any:
        return plain(special.betainc(self.needed, self.units - self.needed + 1, reliability))

    def _unit_percent(self, fraction: Any) -> Any:
        return plain(100 * special.betaincinv(self.units - self.needed + 1, self.needed, fraction))

    def _table(self) -> Table:
        rows = [(f"B{percent}", self.life.b_life(percent), self.b_life(percent)) for percent in (1, 10, 50)]
        return f"A system that needs {self.needed} of {self.units} units", ("life", "one unit", "the system"), rows
