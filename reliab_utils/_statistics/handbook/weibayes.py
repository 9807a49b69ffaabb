"""What follows once the shape is assumed: Weibayes, and the tests that substantiate a life."""

import math
from collections.abc import Callable

import numpy as np
from scipy import special

from reliab_utils._statistics.data.life_data import LifeData, check_life_data
from reliab_utils._statistics.errors import DataError, NoEstimateError, check_between, check_level, check_whole
from reliab_utils._statistics.fitting.estimate import maximise
from reliab_utils._statistics.models.families import WEIBULL, Model
from reliab_utils._statistics.models.life import Life
from reliab_utils._statistics.models.quantities import quantity_named
from reliab_utils._statistics.results import Floats, Numbers, Table

MOST_UNITS = 10**15
Shape = float | tuple[float, float]


class WorstLine(Model):
    """Many Weibull lines, of which the least favourable answers each question. The parameters are not used."""

    name, ranges = "weibayes", WEIBULL.ranges

    def __init__(self, shapes: Floats, etas: Floats) -> None:
        self.lines = shapes, etas

    def least(self, formula: Callable[..., Floats], *arguments: Numbers) -> Floats:
        return np.vectorize(lambda *each: formula(*each, *self.lines).min(), otypes=[float])(*arguments)

    def log_sf(self, t: Numbers, *params: Numbers) -> Floats:
        return self.least(WEIBULL.log_sf, t)

    def log_hazard(self, t: Numbers, *params: Numbers) -> Floats:
        return -self.least(lambda *each: -WEIBULL.log_hazard(*each), t)

    def quantile(self, fraction: Numbers, *params: Numbers) -> Floats:
        return self.least(WEIBULL.quantile, fraction)

    def mean(self, *params: Numbers) -> Floats:
        return WEIBULL.mean(*self.lines).min()


class Weibayes(Life):
    """A Weibull line of assumed slope, or the worst case over a range of slopes. `weibayes` makes one."""

    data: LifeData
    level: float | None  # the confidence with which eta is a lower bound; None if it is an estimate
    _lines: tuple[Floats, Floats]  # each shape, and its eta

    def __init__(self, shapes: Floats, etas: Floats, data: LifeData, level: float | None) -> None:
        model, least = WEIBULL if shapes.size == 1 else WorstLine(shapes, etas), etas.argmin()
        self._set(model, {"beta": shapes[least], "eta": etas[least]}, data=data, level=level, _lines=(shapes, etas))

    def worst_shape(self, what: str) -> float:
        """The shape at which "eta", "mean", a B-life such as "B10" or a reliability such as "R(500)" is least."""
        return float(self._lines[0][value_of(what, WEIBULL, *self._lines).argmin()])

    def _table(self) -> Table:
        kind = "maximum likelihood" if self.level is None else f"{100 * self.level:.6g}% lower bound, if beta is right"
        if self.level is not None and self.data.is_inspected.any():
            kind += "; cautious, with each failure at the start of its interval"
        shapes = self._lines[0]
        assumed = "assumed" if shapes.size == 1 else f"where eta is least, from {shapes[0]:g} to {shapes[-1]:g}"
        rows = [("beta", self.params["beta"], assumed), ("eta", self.params["eta"], kind)]
        return f"Weibayes on {self.data.units:,} units, {self.data.failures:,} failed", ("parameter", "value", ""), rows


def weibayes(data: LifeData, beta: Shape, level: float | None = None) -> Weibayes:
    """The Weibull line of slope `beta` that fits best or, given `level`, the lower confidence bound on it.

    With no failure and no `level`, one failure is taken to be imminent, which gives the 63.2% lower bound.
    With `beta=(low, high)`, each life and reliability is the least over that range of shapes.
    """
    check_life_data(data)
    shapes = shape_range(beta)
    if level is not None:
        check_level(level)
        # The failures' upper Poisson limit: half of chi-square on 2r + 2 degrees of freedom.
        expected = special.gammaincinv(data.failures + 1, level)
        return Weibayes(*_lines(shapes, lambda b: _eta(data, data.last_alive, b, expected)), data, float(level))
    if data.is_inspected.any():
        return Weibayes(*_lines(shapes, lambda b: maximise(WEIBULL, data, {"beta": b}).params["eta"]), data, None)
    lines = _lines(shapes, lambda b: _eta(data, data.last_alive, b, data.failures or 1))
    return Weibayes(*lines, data, None if data.failures else -math.expm1(-1))


def upper_lines(data: LifeData, beta: Shape, level: float) -> tuple[Floats, Floats]:
    """Shapes, and the upper bound on eta at each: 2r degrees of freedom, and each failure at its latest."""
    expected = special.gammaincinv(data.failures, 1 - level)
    return _lines(shape_range(beta), lambda b: _eta(data, data.last_seen, b, expected))


def shape_range(beta: Shape) -> tuple[float, float]:
    ends = list(beta) if isinstance(beta, tuple | list) or np.ndim(beta) else [beta, beta]  # type: ignore[arg-type]
    for end in ends:
        check_between("beta", end)
    if len(ends) != 2 or ends[0] > ends[1]:
        raise DataError(f"A range of shapes is two numbers with the lower first, such as 1.5 and 3, not {beta!r}.")
    return float(ends[0]), float(ends[1])


def _lines(ends: tuple[float, float], eta_at: Callable[[float], float]) -> tuple[Floats, Floats]:
    """Shapes so close together that a least value between two of them is missed by under a part in a million."""
    if ends[0] * (1 + 1e-9) > ends[1]:
        return np.array(ends[:1]), np.array([eta_at(ends[0])])
    from scipy import interpolate  # slow to load

    knots, shapes = np.geomspace(*ends, 129), np.geomspace(*ends, 4097)
    curve = interpolate.CubicSpline(np.log(knots), np.log([eta_at(knot) for knot in knots.tolist()]))
    return shapes, np.exp(curve(np.log(shapes)))


@np.errstate(all="ignore")
def _eta(data: LifeData, ages: Floats, beta: float, failures: float) -> float:
    """The eta at which running to these ages would be expected to give so many failures."""
    ran = ages > data.entry
    if not ran.any():
        raise NoEstimateError("No unit is known to have run for any time, so nothing bounds the life from below.")
    age, entry = ages[ran], data.entry[ran]
    # Ages are taken relative to the greatest, since their own powers overflow for a steep slope.
    exposure = data.count[ran] @ ((age / age.max()) ** beta * -np.expm1(beta * np.log1p((entry - age) / age)))
    return _representable("eta", age.max() * (exposure / failures) ** (1 / beta))


@np.errstate(all="ignore")
def value_of(what: str, model: Model, *params: Floats | float) -> Floats:
    """A named quantity, such as "B10", at each set of parameters."""
    quantity = quantity_named(model, what)
    return quantity.span.unlink(quantity.linked(*params))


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
