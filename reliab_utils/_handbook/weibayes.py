"""What follows once the shape is assumed: Weibayes, and the tests that substantiate a life."""

import math

import numpy as np
from scipy import special

from .._data import LifeData, check_life_data
from .._errors import DataError, NoEstimateError, check_between, check_level, check_whole
from .._fitting.estimate import maximise
from .._models.life import Life
from .._models.models import WEIBULL
from .._results import Table

MOST_UNITS = 10**15


class Weibayes(Life):
    """A Weibull line of assumed slope. `weibayes` makes one."""

    data: LifeData
    level: float | None  # the confidence with which eta is a lower bound; None if it is an estimate

    def __init__(self, beta: float, eta: float, data: LifeData, level: float | None) -> None:
        self._set(WEIBULL, {"beta": beta, "eta": eta}, data=data, level=level)

    def _table(self) -> Table:
        kind = "maximum likelihood" if self.level is None else f"{100 * self.level:.6g}% lower bound, if beta is right"
        if self.level is not None and self.data._inspected.any():
            kind += "; cautious, with each failure at the start of its interval"
        rows = [("beta", self.params["beta"], "assumed"), ("eta", self.params["eta"], kind)]
        return f"Weibayes on {self.data.units:,} units, {self.data.failures:,} failed", ("parameter", "value", ""), rows


def weibayes(data: LifeData, beta: float, level: float | None = None) -> Weibayes:
    """The Weibull line of slope `beta` that fits best or, given `level`, the lower confidence bound on it.

    With no failure and no `level`, one failure is taken to be imminent, which gives the 63.2% lower bound.
    """
    check_life_data(data)
    check_between("beta", beta)
    beta = float(beta)
    if level is not None:
        check_level(level)
        # The failures' upper Poisson limit: half of chi-square on 2r + 2 degrees of freedom.
        expected = special.gammaincinv(data.failures + 1, level)
        return Weibayes(beta, _eta(data, beta, expected), data, float(level))
    if data._inspected.any():
        return Weibayes(beta, maximise(WEIBULL, data, {"beta": beta}).params["eta"], data, None)
    return Weibayes(beta, _eta(data, beta, data.failures or 1), data, None if data.failures else -math.expm1(-1))


@np.errstate(all="ignore")
def _eta(data: LifeData, beta: float, failures: float) -> float:
    """The eta at which the running time on record would be expected to give so many failures."""
    ran = data._last_alive > data.entry
    if not ran.any():
        raise NoEstimateError("No unit is known to have run for any time, so nothing bounds the life from below.")
    age, entry = data._last_alive[ran], data.entry[ran]
    # Ages are taken relative to the greatest, since their own powers overflow for a steep slope.
    exposure = data.count[ran] @ ((age / age.max()) ** beta * -np.expm1(beta * np.log1p((entry - age) / age)))
    return _representable("eta", age.max() * (exposure / failures) ** (1 / beta))


def _representable(name: str, value: float) -> float:
    if not 0 < value < math.inf:
        raise NoEstimateError(f"At this beta, {name} is beyond the range of floating-point numbers. Check beta.")
    return float(value)


def substantiation_time(
    units: int, *, beta: float, life: float, percent: float | None = None, level: float = 0.9, failures: int = 0
) -> float:
    """How long each of `units` must run, with at most `failures` failing, to show `life` with confidence `level`.

    `life` is eta or, given `percent`, that B-life. Failed units are not replaced.
    """
    hazard = _goal_hazard(beta, life, percent, level, failures)
    check_whole("units", units)
    if units <= failures:
        raise DataError(f"A test of {units} units that allows {failures} failures can't be failed. Use more units.")
    # The chance of failing at which a design that only just meets the goal passes 1 − level of its tests.
    failing = special.betaincinv(failures + 1, units - failures, level)
    with np.errstate(all="ignore"):
        return _representable("the test time", life * (-np.log1p(-failing) / hazard) ** (1 / beta))


def substantiation_units(
    time: float, *, beta: float, life: float, percent: float | None = None, level: float = 0.9, failures: int = 0
) -> int:
    """The fewest units that show `life` by each running for `time`. See `substantiation_time`."""
    hazard = _goal_hazard(beta, life, percent, level, failures)
    check_between("time", time)
    with np.errstate(all="ignore"):
        # The allowance keeps rounding error from adding a unit to a time that `substantiation_time` gave.
        failing = -np.expm1(-hazard * np.float64(time / life) ** beta * (1 + 1e-12))

    def enough(units: int) -> bool:
        return bool(special.betainc(failures + 1, units - failures, failing) >= level)

    too_few, plenty = int(failures), MOST_UNITS
    if not enough(plenty):
        raise NoEstimateError(f"A test as short as {time:g} would need more than 1e15 units. Test for longer.")
    while plenty - too_few > 1:
        middle = (too_few + plenty) // 2
        too_few, plenty = (too_few, middle) if enough(middle) else (middle, plenty)
    return plenty


def _goal_hazard(beta: float, life: float, percent: float | None, level: float, failures: int) -> float:
    """Checks a plan's arguments, and gives the cumulative hazard that the goal allows at the age `life`."""
    check_between("beta", beta)
    check_between("life", life)
    check_level(level)
    check_whole("failures", failures, 0)
    if percent is None:
        return 1.0
    check_between("percent (10 for the B10 life)", percent, 0, 100)
    return -math.log1p(-percent / 100)
