"""Age replacement: renew a unit when it fails or reaches a set age, whichever comes first."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from reliab_utils._statistics.errors import DataError, check_between
from reliab_utils._statistics.models.life import Life, checked_ages, plain
from reliab_utils._statistics.results import Floats, Table, Tabular, number

NODES, WEIGHTS = np.polynomial.legendre.leggauss(8)
LEAST_SAVING = 1e-6


@dataclass(frozen=True, repr=False)
class Replacement(Tabular):
    life: Life
    planned: float
    unplanned: float
    age: float  # infinite if no planned replacement pays

    @property
    def pays(self) -> bool:
        return self.age < math.inf

    @property
    def saving(self) -> float:
        """The share saved of the cost of running every unit to failure."""
        return 1 - self.cost_rate(self.age) / self.cost_rate(math.inf) if self.pays else 0.0

    def cost_rate(self, age: ArrayLike) -> Any:
        """The long-run cost for each unit of running time when replacing at `age`; inf is running to failure."""
        ages = checked_ages(age, "An age")
        finite = np.where(ages < np.inf, ages, 0.0)
        failed = np.where(ages < np.inf, -np.expm1(-self.life.cumulative_hazard(finite)), 1.0)
        service = np.where(ages < np.inf, _service(self.life, finite), self.life.mean)
        with np.errstate(all="ignore"):
            return plain((self.planned + (self.unplanned - self.planned) * failed) / service)

    def _table(self) -> Table:
        rows: list[tuple[object, ...]] = [("run to failure", self.cost_rate(math.inf), None)]
        if self.pays:
            rows.append((f"replace at {number(self.age)}", self.cost_rate(self.age), 100 * self.saving))
        caption = "The best age to replace" if self.pays else "No planned replacement pays"
        return caption, ("policy", "cost for each unit of time", "saving (%)"), rows


def _landmarks(life: Life) -> Floats:
    """Ages so close together that the reliability is smooth between any two."""
    ages = life.b_life(-100 * np.expm1(-np.geomspace(1e-14, 30, 1200)))
    return np.unique(np.append(0.0, ages[(ages > 0) & (ages < 1e300)]))


def _service(life: Life, ages: Floats) -> Floats:
    """The mean running time of a unit that is taken out at each age: the integral of the reliability."""
    marks = np.union1d(_landmarks(life), ages)
    half = np.diff(marks)[:, None] / 2
    pieces = (half * life.reliability(marks[:-1, None] + half * (1 + NODES))) @ WEIGHTS
    return np.append(0, pieces.cumsum())[np.searchsorted(marks, ages)]


def best_replacement(life: Life, *, planned: float, unplanned: float) -> Replacement:
    """The age that minimises the long-run cost. `unplanned` is the whole cost of a failure, the new unit included."""
    if not isinstance(life, Life):
        raise DataError(f"Expected a fit or a Life, not {type(life).__name__}. Pass fit(data).")
    if life.model == "weibayes":
        raise DataError("A range of shapes gives bounds, and no one distribution. Find the best age at each shape.")
    check_between("The planned cost", planned)
    check_between("The unplanned cost", unplanned)
    if life.reliability(0) < 1 - 1e-6:
        raise DataError(f"This {life.model} distribution has failures before age zero. Use a model of positive lives.")
    never = Replacement(life, float(planned), float(unplanned), math.inf)
    if unplanned <= planned or not math.isfinite(life.mean):
        return never
    ages = _landmarks(life)[1:]
    rates = np.asarray(never.cost_rate(ages))
    best = int(rates.argmin())
    if not rates[best] < (1 - LEAST_SAVING) * never.cost_rate(math.inf):
        return never
    from scipy import optimize  # slow to load, and a plain fit never comes here

    bracket = ages[best - 1] if best else 0.0, ages[min(best + 1, ages.size - 1)]
    found = optimize.minimize_scalar(never.cost_rate, bounds=bracket, options={"xatol": 1e-9 * ages[best]})
    return Replacement(life, float(planned), float(unplanned), float(found.x))
