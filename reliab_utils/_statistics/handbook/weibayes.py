"""Weibayes: what follows once the Weibull's shape is assumed.

If β is known, ages raised to the power β are exponential, so the number of failures is a Poisson count whose mean is
the sum of (age / η)^β over the units. Limits on that mean are limits on η, even with no failure (W. Nelson, "Weibull
analysis of reliability data with few or no failures", Journal of Quality Technology 17, 1985).
"""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import special

from reliab_utils._statistics.data.life_data import LifeData, check_life_data
from reliab_utils._statistics.errors import DataError, NoEstimateError, check_between, check_level
from reliab_utils._statistics.fitting.estimate import fit_unimodal
from reliab_utils._statistics.models.families import WEIBULL, Model
from reliab_utils._statistics.models.life import Life
from reliab_utils._statistics.models.quantities import quantity_named
from reliab_utils._statistics.results import Floats, Numbers, Table

Shape = float | tuple[float, float]  # one shape, or the ends of a range

IMMINENT_FAILURE_LEVEL = -math.expm1(-1)  # 63.2%: the chance of some failure, where one is expected
SAME_SHAPE = 1e-9  # ends this close, relatively, are one shape
# Over a range, eta is computed at some shapes and interpolated to many. A least value that lies between two of the
# many is then missed by under a part in a million.
COMPUTED_SHAPES = 129
INTERPOLATED_SHAPES = 4097


class WeibullLines(NamedTuple):
    """Weibull lines of rising shape, each with its eta."""

    shapes: Floats
    etas: Floats

    def values(self, what: str) -> Floats:
        """A named quantity, such as "B10", on each line."""
        return value_of(what, WEIBULL, self.shapes, self.etas)


class WorstLine(Model):
    """Many Weibull lines, of which the least favourable answers each question. The parameters are not used."""

    name = "weibayes"
    ranges = WEIBULL.ranges

    def __init__(self, lines: WeibullLines) -> None:
        self.lines = lines

    def least(self, formula: Callable[..., Floats], *arguments: Numbers) -> Floats:
        """For each element of the arguments, the least of `formula(*arguments, beta, eta)` over the lines."""

        def over_lines(*element: float) -> float:
            return formula(*element, *self.lines).min()

        return np.vectorize(over_lines, otypes=[float])(*arguments)

    def log_sf(self, t: Numbers, *params: Numbers) -> Floats:
        return self.least(WEIBULL.log_sf, t)

    def log_pdf(self, t: Numbers, *params: Numbers) -> Floats:
        raise DataError(
            "A range of shapes gives bounds, and no one distribution, so it has no likelihood. "
            "Use weibayes with a single shape."
        )

    def log_hazard(self, t: Numbers, *params: Numbers) -> Floats:
        def negated(age: float, beta: Floats, eta: Floats) -> Floats:
            return -WEIBULL.log_hazard(age, beta, eta)

        return -self.least(negated, t)  # the worst hazard is the greatest

    def quantile(self, fraction: Numbers, *params: Numbers) -> Floats:
        return self.least(WEIBULL.quantile, fraction)

    def mean(self, *params: Numbers) -> Floats:
        return WEIBULL.mean(*self.lines).min()


class Weibayes(Life):
    """A Weibull line of assumed slope, or the worst case over a range of slopes. `weibayes` makes one.

    Attributes
    ----------
    data : LifeData
        The running on record.
    level : float or None
        The confidence with which the line is a lower bound on life, or None if it is an estimate.

    Examples
    --------
    >>> ru.weibayes(ru.LifeData.from_times([], survivors=[300, 400]), beta=2, level=0.9).level
    0.9
    """

    data: LifeData
    level: float | None
    lines: WeibullLines  # the line at each shape that was assumed

    def __init__(self, lines: WeibullLines, data: LifeData, level: float | None) -> None:
        model = WEIBULL if lines.shapes.size == 1 else WorstLine(lines)
        worst = lines.etas.argmin()
        params = {"beta": lines.shapes[worst], "eta": lines.etas[worst]}
        self._set(model, params, data=data, level=level, lines=lines)

    def worst_shape(self, what: str) -> float:
        """The shape, of those assumed, at which a quantity is least. It may lie inside the range.

        Parameters
        ----------
        what : str
            "eta", "mean", a B-life such as "B10", or a reliability such as "R(500)".

        Returns
        -------
        float

        Examples
        --------
        >>> unfailed = ru.LifeData.from_times([], survivors=[300, 400])
        >>> ru.weibayes(unfailed, beta=(1.5, 3), level=0.9).worst_shape("B10")
        1.5
        """
        worst = self.lines.values(what).argmin()
        return float(self.lines.shapes[worst])

    def _table(self) -> Table:
        shapes = self.lines.shapes
        about_beta = "assumed" if shapes.size == 1 else f"where eta is least, from {shapes[0]:g} to {shapes[-1]:g}"
        if self.level is None:
            about_eta = "maximum likelihood"
        else:
            about_eta = f"{100 * self.level:.6g}% lower bound, if beta is right"
            if self.data.is_inspected.any():
                about_eta += "; cautious, with each failure at the start of its interval"
        rows = [("beta", self.params["beta"], about_beta), ("eta", self.params["eta"], about_eta)]
        return f"Weibayes on {self.data.units:,} units, {self.data.failures:,} failed", ("parameter", "value", ""), rows


def weibayes(data: LifeData, beta: Shape, level: float | None = None) -> Weibayes:
    """The Weibull line of an assumed slope that fits best, or the lower confidence bound on it.

    Parameters
    ----------
    data : LifeData
        The running on record. It need hold no failure.
    beta : float or (float, float)
        The shape, known from other parts that fail in the same way. A shape estimated from these same data makes the
        bound far too bold. With a range, each life and reliability is the least over that range.
    level : float, optional
        The confidence of a one-sided lower bound. Without it the line is the estimate. If there is no failure either,
        one is taken to be imminent, which gives the 63.2% lower bound.

    Returns
    -------
    Weibayes
        A life distribution, with `b_life` and `reliability` like any other.

    Examples
    --------
    >>> unfailed = ru.LifeData.from_times([], survivors=[300, 400])
    >>> round(ru.weibayes(unfailed, beta=2, level=0.9).b_life(10))
    107
    """
    check_life_data(data)
    ends = shape_range(beta)
    if level is not None:
        check_level(level)
        # The failures' upper Poisson limit: half of chi-square on 2r + 2 degrees of freedom.
        most_expected = special.gammaincinv(data.failures + 1, level)
        return Weibayes(_lines_expecting(most_expected, data, data.last_alive, ends), data, float(level))
    if not data.failures:
        return Weibayes(_lines_expecting(1, data, data.last_alive, ends), data, IMMINENT_FAILURE_LEVEL)
    if not data.is_inspected.any():
        return Weibayes(_lines_expecting(data.failures, data, data.last_alive, ends), data, None)

    def best_eta(shape: float) -> float:  # with inspections it has no closed form
        return fit_unimodal(WEIBULL, data, {"beta": shape}).params["eta"]

    return Weibayes(_lines(ends, best_eta), data, None)


def upper_lines(data: LifeData, beta: Shape, level: float) -> WeibullLines:
    """The upper bound on eta at each shape: 2r degrees of freedom, and each failure at its latest."""
    least_expected = special.gammaincinv(data.failures, 1 - level)
    return _lines_expecting(least_expected, data, data.last_seen, shape_range(beta))


def shape_range(beta: Shape) -> tuple[float, float]:
    """The least and the greatest shape assumed, which are equal for a single shape."""
    is_range = isinstance(beta, tuple | list) or np.ndim(beta) > 0
    ends: list[float] = list(beta) if is_range else [beta, beta]  # type: ignore[arg-type, list-item]
    for end in ends:
        check_between("beta", end)
    if len(ends) != 2 or ends[0] > ends[1]:
        raise DataError(f"A range of shapes is two numbers with the lower first, such as 1.5 and 3, not {beta!r}.")
    return float(ends[0]), float(ends[1])


def _lines_expecting(failures: float, data: LifeData, ages: Floats, ends: tuple[float, float]) -> WeibullLines:
    """The lines on which running the units to these ages would be expected to give so many failures."""
    ran = ages > data.entry
    if not ran.any():
        raise NoEstimateError("No unit is known to have run for any time, so nothing bounds the life from below.")
    age = ages[ran]
    count = data.count[ran]
    oldest = age.max()
    with np.errstate(all="ignore"):
        log_entry_share = np.log1p((data.entry[ran] - age) / age)

    @np.errstate(all="ignore")
    def eta_at(shape: float) -> float:
        # Ages are taken relative to the oldest, since their own powers overflow for a steep slope.
        share_watched = -np.expm1(shape * log_entry_share)
        exposure = count @ ((age / oldest) ** shape * share_watched)
        return representable("eta", oldest * (exposure / failures) ** (1 / shape))

    return _lines(ends, eta_at)


def _lines(ends: tuple[float, float], eta_at: Callable[[float], float]) -> WeibullLines:
    least, greatest = ends
    if least * (1 + SAME_SHAPE) > greatest:
        return WeibullLines(np.array([least]), np.array([eta_at(least)]))
    from scipy import interpolate  # slow to load

    knots = np.geomspace(least, greatest, COMPUTED_SHAPES)
    etas = [eta_at(knot) for knot in knots.tolist()]
    log_eta = interpolate.CubicSpline(np.log(knots), np.log(etas))
    shapes = np.geomspace(least, greatest, INTERPOLATED_SHAPES)
    return WeibullLines(shapes, np.exp(log_eta(np.log(shapes))))


@np.errstate(all="ignore")
def value_of(what: str, model: Model, *params: Floats | float) -> Floats:
    """A named quantity, such as "B10", at each set of parameters."""
    return quantity_named(model, what).at(*params)


def representable(name: str, value: float) -> float:
    """The value, unless an extreme shape has made it overflow or underflow."""
    if not 0 < value < math.inf:
        raise NoEstimateError(f"At this beta, {name} is beyond the range of floating-point numbers. Check beta.")
    return float(value)
