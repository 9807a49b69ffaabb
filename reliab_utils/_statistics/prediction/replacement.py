"""Age replacement: renew a unit when it fails or reaches a set age, whichever comes first.

In the long run, the cost for each unit of running time is the expected cost of one unit's service divided by its
expected length (Barlow and Proschan, Mathematical Theory of Reliability, 1965). The best age makes that least.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from reliab_utils._statistics.errors import DataError, check_between
from reliab_utils._statistics.handbook.weibayes import WorstLine
from reliab_utils._statistics.models.life import Life, checked_ages, plain
from reliab_utils._statistics.results import Floats, Table, Tabular, Values, number

# Cumulative hazards, from next to no failures to next to no survivors, so close that the reliability is smooth between
# any two. Eight-point Gauss-Legendre quadrature then integrates each piece to rounding error.
HAZARD_GRID = np.geomspace(1e-14, 30, 1200)
NODES, WEIGHTS = np.polynomial.legendre.leggauss(8)
GREATEST_AGE = 1e300  # beyond this, sums of ages overflow
LEAST_SAVING = 1e-6  # a smaller one may be the error of the integral
NEGLIGIBLE_SHARE = 1e-6  # of failures before age zero


@dataclass(frozen=True, repr=False)
class Replacement(Tabular):
    """The cheapest age at which to replace a unit. `best_replacement` finds it.

    Attributes
    ----------
    life : Life
        The unit's life.
    planned, unplanned : float
        The cost of a planned replacement, and the whole cost of a failure.
    age : float
        The cheapest age, which is infinite if no planned replacement pays.

    Examples
    --------
    >>> policy = ru.best_replacement(ru.Life("weibull", beta=3, eta=1000), planned=1, unplanned=5)
    >>> print(f"{policy.saving:.0%}")
    46%
    """

    life: Life
    planned: float
    unplanned: float
    age: float

    @property
    def pays(self) -> bool:
        """Whether replacing at some age costs less than running to failure."""
        return self.age < math.inf

    @property
    def saving(self) -> float:
        """The share saved of the cost of running every unit to failure."""
        if not self.pays:
            return 0.0
        return 1 - self.cost_rate(self.age) / self.cost_rate(math.inf)

    def cost_rate(self, age: ArrayLike) -> Values:
        """The long-run cost for each unit of running time.

        Parameters
        ----------
        age : float or array
            The age at which units are replaced. Infinity means running them to failure.

        Returns
        -------
        float or array

        Examples
        --------
        >>> policy = ru.best_replacement(ru.Life("exponential", eta=1000), planned=1, unplanned=5)
        >>> print(f"{policy.cost_rate(np.inf):.3f}")
        0.005
        """
        ages = checked_ages(age, "An age")
        is_finite = ages < np.inf
        finite_ages = np.where(is_finite, ages, 0.0)
        share_failed = np.where(is_finite, -np.expm1(-self.life.cumulative_hazard(finite_ages)), 1.0)
        cost = self.planned + (self.unplanned - self.planned) * share_failed
        service = np.where(is_finite, _mean_service(self.life, finite_ages), self.life.mean)
        with np.errstate(all="ignore"):
            return plain(cost / service)

    def _table(self) -> Table:
        header = ("policy", "cost for each unit of time", "saving (%)")
        never = ("run to failure", self.cost_rate(math.inf), None)
        if not self.pays:
            return "No planned replacement pays", header, [never]
        best = (f"replace at {number(self.age)}", self.cost_rate(self.age), 100 * self.saving)
        return "The best age to replace", header, [never, best]


def best_replacement(life: Life, *, planned: float, unplanned: float) -> Replacement:
    """The age of replacement with the least long-run cost.

    Parameters
    ----------
    life : Life
        A fit, the result of `fit_causes`, or a distribution with known parameters.
    planned : float
        The cost of replacing a unit before it fails.
    unplanned : float
        The whole cost of a failure, the new unit included.

    Returns
    -------
    Replacement
        Its `age` is infinite if no planned replacement pays.

    Examples
    --------
    >>> round(ru.best_replacement(ru.Life("weibull", beta=3, eta=1000), planned=1, unplanned=5).age)
    503
    """
    _check_life(life)
    check_between("The planned cost", planned)
    check_between("The unplanned cost", unplanned)
    never = Replacement(life, float(planned), float(unplanned), math.inf)
    if unplanned <= planned or not math.isfinite(life.mean):
        return never

    # A grid finds the cheapest region, since the cost can have several dips, and Brent's method refines it.
    ages = _age_grid(life)
    rates = np.asarray(never.cost_rate(ages[1:]))
    if not rates.min() < (1 - LEAST_SAVING) * never.cost_rate(math.inf):
        return never
    from scipy import optimize  # slow to load, and a plain fit never comes here

    best = int(rates.argmin()) + 1
    neighbours = (ages[best - 1], ages[min(best + 1, ages.size - 1)])
    refined = optimize.minimize_scalar(never.cost_rate, bounds=neighbours, options={"xatol": 1e-9 * ages[best]})
    return Replacement(life, float(planned), float(unplanned), float(refined.x))


def _check_life(life: Life) -> None:
    if not isinstance(life, Life):
        raise DataError(f"Expected a fit or a Life, not {type(life).__name__}. Pass fit(data).")
    if isinstance(life.family, WorstLine):
        raise DataError("A range of shapes gives bounds, and no one distribution. Find the best age at each shape.")
    if life.reliability(0) < 1 - NEGLIGIBLE_SHARE:
        raise DataError(f"This {life.model} distribution has failures before age zero. Use a model of positive lives.")


def _age_grid(life: Life) -> Floats:
    """Zero, and the ages at which the life reaches each hazard of the grid."""
    ages = life.b_life(-100 * np.expm1(-HAZARD_GRID))
    usable = (ages > 0) & (ages < GREATEST_AGE)
    return np.unique(np.append(0.0, ages[usable]))


def _mean_service(life: Life, ages: Floats) -> Floats:
    """The mean running time of a unit that is taken out at each age, which is the integral of the reliability."""
    edges = np.union1d(_age_grid(life), ages)
    half_width = np.diff(edges)[:, None] / 2
    points = edges[:-1, None] + half_width * (1 + NODES)
    pieces = (half_width * life.reliability(points)) @ WEIGHTS
    integral = np.append(0, pieces.cumsum())
    return integral[np.searchsorted(edges, ages)]
