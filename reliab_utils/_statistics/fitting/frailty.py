"""Units that come in groups, such as blades on a disk: are they independent, and what if they are not?"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from reliab_utils._statistics.data.life_data import LifeData, check_life_data
from reliab_utils._statistics.errors import DataError, NoEstimateError, check_whole
from reliab_utils._statistics.models.families import POSITIVE, WEIBULL, Model
from reliab_utils._statistics.models.life import checked_ages, checked_params, plain
from reliab_utils._statistics.models.quantities import Quantity
from reliab_utils._statistics.results import Floats, Numbers, Table, Tabular, Values, frozen, number
from reliab_utils._statistics.solver.differences import Derivatives, differences
from reliab_utils._statistics.solver.planes import Plane, climb_on
from reliab_utils._statistics.solver.surface import LocationScaleSurface, Surface

from .estimate import maximise
from .fitted import Fit

LEAST_VARIANCE = 1e-9  # below this the groups are alike to rounding error
NODES = np.linspace(-4.2, 3.6, 66)
WEIGHTS = np.cosh(NODES) * (NODES[1] - NODES[0])


class GammaFrailty(Model):
    """One unit from an unknown group, whose Weibull hazard is multiplied by a gamma variable of mean 1."""

    name = "frailty"
    ranges = {"beta": POSITIVE, "eta": POSITIVE, "variance": POSITIVE}

    def log_sf(self, t: Numbers, *params: Numbers) -> Floats:
        beta, eta, variance = params
        return -np.log1p(-variance * WEIBULL.log_sf(t, beta, eta)) / variance

    def log_pdf(self, t: Numbers, *params: Numbers) -> Floats:
        return WEIBULL.log_hazard(t, *params[:2]) + (1 + params[2]) * self.log_sf(t, *params)

    def quantile(self, fraction: Numbers, *params: Numbers) -> Floats:
        beta, eta, variance = params
        return eta * (np.expm1(-variance * np.log1p(-fraction)) / variance) ** (1 / beta)

    def mean(self, *params: Numbers) -> Floats:
        beta, eta, variance = params
        finite = eta * variance ** (-1 / beta) / beta * special.beta(1 / beta, 1 / variance - 1 / beta)
        return np.where(variance < beta, finite, np.inf)


FRAILTY = GammaFrailty()


def _average_over_frailty(variance: Floats, survived: Floats, exact: Floats, gains: Floats, counts: Floats) -> Floats:
    """log E[Z^exact · exp(−Z·survived) · Π (1 − exp(−Z·gains))^counts], by the trapezoid rule in log Z.

    The product runs over the last axis. Expanding it gives a closed form, but its terms alternate and cancel.
    """
    shape = 1 / np.maximum(variance, LEAST_VARIANCE)
    failures = exact + counts.sum(-1)
    if not failures.any():
        return -shape * np.log1p(survived / shape)
    peak = (shape + failures) / (shape + survived + (counts * gains).sum(-1))
    for _ in range(4):
        peak = (shape + exact + (counts / special.exprel(peak[..., None] * gains)).sum(-1)) / (shape + survived)
    width = (1 / np.sqrt(shape + failures))[..., None]
    s = np.log(peak)[..., None] + width * np.sinh(NODES)
    z = np.exp(s)
    terms = shape[..., None] * (s - np.expm1(s)) + exact[..., None] * s - z * survived[..., None]
    terms += (counts[..., None] * np.log(-np.expm1(-z[..., None, :] * gains[..., None]))).sum(-2)
    stirling = np.log(shape / (2 * np.pi)) / 2 - 1 / (12 * shape)
    constant = np.where(shape > 1e3, stirling, shape * (np.log(shape) - 1) - special.gammaln(shape))
    top = terms.max(-1)
    return constant + top + np.log(width[..., 0] * (np.exp(terms - top[..., None]) @ WEIGHTS))


class FrailtySurface(Surface):
    """The Weibull's own coordinates, which straighten its ridge, and the logarithm of the variance."""

    def __init__(self, groups: Sequence[LifeData]) -> None:
        super().__init__(FRAILTY, _pooled(groups))
        self.weibull = LocationScaleSurface(WEIBULL, self.data)
        self.starts = np.cumsum([0, *map(len, groups[:-1])])
        self.hit = np.array([group.failures > 0 for group in groups])
        self.exact = np.add.reduceat(self.data.count * self.data.is_exact, self.starts)[self.hit]
        # The interval rows of each group with failures, padded to one length with empty counts.
        rows = [
            start + np.flatnonzero(g.is_inspected) for start, g in zip(self.starts, groups, strict=True) if g.failures
        ]
        self.rows = np.array([np.pad(each, (0, max(map(len, rows)) - len(each)), constant_values=-1) for each in rows])
        self.counts = np.where(self.rows >= 0, self.data.count[self.rows], 0)

    def params(self, x: Floats) -> tuple[Values, ...]:
        return *self.weibull.params(x), np.exp(x[..., 2])

    def point(self, params: Mapping[str, float]) -> Floats:
        return np.append(self.weibull.point(params), np.log(params["variance"]))

    def plane(self, quantity: Quantity, value: float) -> Plane | None:
        if quantity.name in WEIBULL.ranges and (plane := self.weibull.plane(quantity, value)):
            return Plane(np.append(plane[0], 0), plane[1])
        return super().plane(quantity, value)

    def safe_start(self, x: Floats, planes: Sequence[Plane]) -> Floats:
        flat = [Plane(normal[:2], offset) for normal, offset in planes if not normal[2]]
        return super().safe_start(np.append(self.weibull.safe_start(x[:2], flat), x[2]), planes)

    def derivatives(self, x: Floats) -> Derivatives:
        return differences(self.values, x, np.eye(3), 2e-3 * np.array([1, min(x[1], 1), 1]))

    def values(self, x: Floats) -> Floats:
        data, (a, b, log_variance) = self.data, np.moveaxis(x[..., None], -2, 0)
        variance, beta = np.exp(log_variance), b / self.weibull.unit
        start, end = (np.exp(b * self.weibull.y(t) - a) for t in (data.lower, data.last_seen))
        survived = np.add.reduceat(start * data.count, self.starts, axis=-1)
        gains = np.where(self.counts > 0, (end - start)[..., self.rows], 1)
        none = np.zeros(1)
        total = (
            _average_over_frailty(variance, survived[..., self.hit], self.exact, gains, self.counts).sum(-1)
            + _average_over_frailty(variance, survived[..., ~self.hit], none, none, none).sum(-1)
            + np.log(beta * start[..., data.is_exact] / data.lower[data.is_exact]) @ data.count[data.is_exact]
        )
        return np.where(np.isnan(total) | (b[..., 0] <= 0), -np.inf, total)


class FrailtyFit(Fit):
    """Its reliability and B-lives are those of one unit from a group not yet seen."""

    _groups: tuple[LifeData, ...]

    def group_reliability(self, t: ArrayLike, units: int, needed: int) -> Values:
        """The chance that at least `needed` of a new group's `units` are still working at age `t`."""
        check_whole("units", units)
        check_whole("needed", needed)
        if needed > units:
            raise DataError(f"A group of {units} units can't need {needed}. Give needed ≤ units.")
        beta, eta, variance = self.params.values()
        hazard, total = np.maximum((checked_ages(t) / eta) ** beta, 1e-300), 0
        with np.errstate(all="ignore"):
            for failed in range(int(units - needed) + 1):
                ways = -np.log(units + 1) - special.betaln(failed + 1, units - failed + 1)
                terms = (units - failed) * hazard, np.array(0), hazard[..., None], np.array([failed])
                total += np.exp(ways + _average_over_frailty(np.asarray(variance), *terms))
        return plain(np.minimum(total, 1.0))

    def _surface(self) -> Surface:
        return FrailtySurface(self._groups)


def _pooled(groups: Sequence[LifeData]) -> LifeData:
    if isinstance(groups, LifeData) or len(groups) < 2:
        raise DataError("Give a list of two or more groups, each a LifeData.")
    for group in groups:
        check_life_data(group)
    data = LifeData(*map(np.concatenate, zip(*(group.columns for group in groups), strict=True)))
    if data.has_late_entry:
        raise DataError("Grouped units with an age at entry aren't supported. Use fit on the pooled data.")
    return data


def fit_frailty(groups: Sequence[LifeData], fixed: Mapping[str, float] | None = None) -> FrailtyFit:
    """Fit a Weibull whose hazard each group multiplies by its own factor, gamma with mean 1 and unknown variance."""
    surface, held = FrailtySurface(groups), checked_params(FRAILTY, fixed or {})
    alike = maximise(WEIBULL, surface.data, {name: value for name, value in held.items() if name != "variance"})
    with np.errstate(all="ignore"):
        starts = np.array([surface.point({**alike.params, "variance": v, **held}) for v in (0.01, 0.1, 1, 5)])
        peak = climb_on(surface.derivatives, starts[surface.values(starts).argmax()], surface.planes(held))
    if "variance" not in held and peak.value < alike.loglik + 1e-6:
        raise NoEstimateError("The groups differ no more than chance explains, so the best variance is 0. Use fit.")
    if not peak.converged:
        raise NoEstimateError("The frailty likelihood has no maximum here. Fix beta or the variance, or use fit.")
    params = dict(zip(FRAILTY.ranges, surface.params(peak.x), strict=True))
    result = FrailtyFit(FRAILTY, params, surface.data, peak.value, held)
    vars(result)["_groups"] = tuple(groups)
    return result


@dataclass(frozen=True, repr=False, eq=False)
class IndependenceTest(Tabular):
    observed: Floats  # failures in each group
    expected: Floats
    statistic: float
    degrees_of_freedom: int
    p_value: float
    simulated: Floats  # the statistic in each simulated sample that had an estimate

    def _table(self) -> Table:
        rows = [("statistic", self.statistic), ("degrees of freedom", self.degrees_of_freedom)]
        rows += [("largest simulated statistic", self.simulated.max()), ("p, by simulation", self.p_value)]
        return (
            f"Pearson's test of {self.observed.size} groups, against {number(self.simulated.size)} simulated samples",
            ("", "value"),
            rows,
        )


def independence_test(groups: Sequence[LifeData], *, samples: int = 999, seed: int = 0) -> IndependenceTest:
    """Pearson's goodness-of-fit test of one Weibull for independent units, each group inspected once.

    Few failures are expected in a group, so the p-value comes from refitting simulated samples.
    """
    check_whole("samples", samples)
    model = maximise(WEIBULL, _pooled(groups), {})
    for index, group in enumerate(groups):
        if np.ptp(group.last_seen) or group.lower[~group.is_running].any() or not group.last_seen[0]:
            raise DataError(
                f"Group {index + 1} wasn't inspected just once, at one age above 0. Compare fit_frailty with fit."
            )
    ages, sizes = np.array([group.last_seen[0] for group in groups]), np.array([group.units for group in groups])

    def pearson(failed: Floats) -> float:
        counts = np.append(failed, sizes - failed)
        rows = np.append(0 * ages, ages), np.append(ages, np.inf + ages), counts
        chance = np.clip(
            1 - maximise(WEIBULL, LifeData(*(row[counts > 0] for row in rows)), {}).reliability(ages),
            1e-15,
            1 - 1e-15,
        )
        return float(((failed - sizes * chance) ** 2 / (sizes * chance * (1 - chance))).sum())

    observed, chance = np.array([group.failures for group in groups]), 1 - model.reliability(ages)
    statistics = []
    for failed in np.random.default_rng(seed).binomial(sizes, chance, (int(samples), ages.size)):
        try:
            statistics.append(pearson(failed))
        except NoEstimateError:  # the real sample has an estimate, so it is compared with others that do
            continue
    if not statistics:
        raise NoEstimateError("No simulated sample had an estimate. Ask for more samples.")
    statistic, simulated = pearson(observed), frozen(np.array(statistics))
    p_value = float((1 + (simulated >= statistic).sum()) / (1 + simulated.size))
    return IndependenceTest(frozen(observed), frozen(sizes * chance), statistic, ages.size - 2, p_value, simulated)
