"""The fit to units that come in batches, and its bounds."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from reliab_utils._statistics.data.life_data import LifeData, check_life_data, pooled
from reliab_utils._statistics.errors import DataError, NoEstimateError, attempt, check_choice, check_whole
from reliab_utils._statistics.fitting.estimate import fit_unimodal
from reliab_utils._statistics.fitting.fitted import Fit, Pair
from reliab_utils._statistics.models.families import WEIBULL
from reliab_utils._statistics.models.life import checked_ages, checked_params, plain
from reliab_utils._statistics.models.quantities import Quantity
from reliab_utils._statistics.results import Floats, FrozenDict, Table, Values, Whole, number
from reliab_utils._statistics.solver.existence import require_failures
from reliab_utils._statistics.solver.profile import Profile, find_bound

from .factors import FAMILIES, GAMMA, LIMIT_VARIANCE, Frailty
from .few_batches import corrected_scores, score_for_variance
from .frailty_likelihood import LEAST_DISPERSION, FrailtyLikelihood
from .frailty_surface import FrailtySurface
from .quadrature import Histories, Quadrature, summing_matrix
from .widest import widest_interval

Batches = Sequence[LifeData] | Mapping[str, LifeData]

NO_GAIN = 1e-9  # in log-likelihood over independent units: the best variance is then zero
ROUGH = 0.5  # in deviance: how far the point tried for an endless mean may fall short of the best
MOST_SHORTFALL = 3  # in log-likelihood: the data allow a family unless another makes them 20 times as likely
MOST_LIMIT_SHORTFALL = 2  # the same for the inverse Gaussian's limit: about what a test at the 5% level allows


class BatchSample:
    """What the fits of all the families share: the batches, their likelihood and the parameters that are held."""

    def __init__(self, batches: tuple[LifeData, ...], held: dict[str, float]) -> None:
        self.batches = batches
        self.held = held
        self.data = pooled(batches)
        self.batch_of_row = np.repeat(np.arange(len(batches)), [len(batch) for batch in batches])
        require_failures(self.data)
        self.likelihood = FrailtyLikelihood(self.data, self.batch_of_row)
        held_line = {name: value for name, value in held.items() if name != "variance"}
        self.independent = fit_unimodal(WEIBULL, self.likelihood.data, held_line)
        self._fits: dict[str, FrailtyFit] = {}

    @np.errstate(all="ignore")
    def fit(self, family: str) -> FrailtyFit:
        """The fit of one family alone."""
        if family not in self._fits:
            self._fits[family] = FrailtyFit(self, FAMILIES[family], *self._estimate(FAMILIES[family]), is_named=True)
        return self._fits[family]

    def _estimate(self, family: Frailty) -> tuple[dict[str, float], float]:
        surface = FrailtySurface(family, self.likelihood)
        peak = surface.highest_peak(self.independent, self.held)
        if_alike = self.independent.loglik
        gains_nothing = peak.value < if_alike + NO_GAIN + 1e-12 * abs(if_alike)
        are_alike = self.held["variance"] == 0 if "variance" in self.held else gains_nothing
        if are_alike:
            return {**self.independent.params, "variance": 0.0}, if_alike
        params = dict(zip(family.ranges, surface.params(peak.x), strict=True))
        if not (peak.converged and 0 < params["eta"] < math.inf and params["variance"] < math.inf):
            raise NoEstimateError(
                "The frailty likelihood has no maximum: these data can't tell how much the batches differ from how the "
                "failures rise with age. Assume a shape, or gather more data."
            )
        return params, peak.value


class FrailtyFit(Fit):
    """A Weibull whose hazard each batch multiplies by a factor of its own. `fit_frailty` makes one.

    Its reliability, B-lives and mean are those of one unit drawn from any batch, such as one not yet made. `beta` and
    `eta` are those within a batch whose factor is 1, and `variance` is that of the factors. The default `interval`
    allows for few batches and few failures, and is the widest over `families`. Another `method` gives the plain bounds
    of this fit's family alone.

    Attributes
    ----------
    batches : tuple of LifeData
        What was fitted. `data` holds them pooled.
    independent : Fit
        The plain Weibull fit, which takes all the units as independent.

    Examples
    --------
    >>> fit = ru.fit_frailty(ru.course.disks("unchamfered"))
    >>> print(f"{fit.independent.b_life(1):.0f} {fit.b_life(1):.0f}")
    414 993
    """

    batches: tuple[LifeData, ...]
    batch_of_row: Whole  # for each row of `data`, the position of its batch
    independent: Fit
    _sample: BatchSample
    _frailty: Frailty
    _is_named: bool  # whether the family was chosen, so that no other is considered

    def __init__(
        self, sample: BatchSample, family: Frailty, params: Mapping[str, float], loglik: float, is_named: bool
    ) -> None:
        super().__init__(family, params, sample.data, loglik, sample.held)
        alike = sample.independent
        vars(self).update(
            batches=sample.batches,
            batch_of_row=sample.batch_of_row,
            independent=Fit(WEIBULL, alike.params, sample.data, alike.loglik, alike.fixed),
            _sample=sample,
            _frailty=family,
            _is_named=is_named,
        )

    @cached_property
    def families(self) -> Mapping[str, FrailtyFit]:
        """The fit of each family that the data allow, by name, the best supported first."""
        names = [self._frailty.factors] if self._is_named else FAMILIES
        fits = {name: fit for name in names if (fit := attempt(self._sample.fit, name)[0])}
        best_first = sorted(fits, key=lambda name: -fits[name].loglik)
        least = fits[best_first[0]].loglik - MOST_SHORTFALL
        return FrozenDict({name: fits[name] for name in best_first if fits[name].loglik > least})

    @cached_property
    def _limit(self) -> FrailtyFit | None:
        """The fit of inverse Gaussian factors with an endless variance, if the data allow it.

        A sample from that limit often lacks its rare, very bad batches, and then seems to have a modest variance. The
        family's own bound on a life would be too high in a fifth of all its samples, so the limit gets one as well.
        """
        if "variance" in self.fixed or (self._is_named and self._frailty.factors != "inverse_gaussian"):
            return None
        fit, _ = attempt(fit_frailty, self.batches, {**self.fixed, "variance": LIMIT_VARIANCE}, "inverse_gaussian")
        best = max(each.loglik for each in self.families.values())
        return fit if fit is not None and fit.loglik > best - MOST_LIMIT_SHORTFALL else None

    @cached_property
    def p_value(self) -> float:
        """The p-value of a likelihood-ratio test that the batches are alike. A small one says that they differ."""
        if "variance" in self.fixed:
            return fit_frailty(self.batches, self.independent.fixed, self._frailty.factors).p_value
        return p_value_of_zero_variance(self.loglik - self.independent.loglik)

    def batch_reliability(self, t: ArrayLike, units: int | None = None) -> Values:
        """The chance that a whole new batch has no failure by age `t`.

        Parameters
        ----------
        t : float or array
            Ages, from 0 up.
        units : int, optional
            The size of the batch. By default the chance is averaged over the sizes of the batches that were fitted.

        Returns
        -------
        float or array
            The chance. The more that batches differ, the higher it is, since failures then bunch in a few.

        Examples
        --------
        >>> print(f"{ru.fit_frailty(ru.course.disks('unchamfered')).batch_reliability(3000):.3f}")
        0.365
        """
        if units is not None:
            check_whole("units", units)
        sizes = [batch.units for batch in self.batches] if units is None else [units]
        with np.errstate(all="ignore"):
            hazards = np.multiply.outer(self._weibull_hazard(t), np.array(sizes, float))
            log_chances, _ = self._frailty.survival(hazards, self.params["variance"])
        return plain(np.exp(log_chances).mean(axis=-1))

    def group_reliability(self, t: ArrayLike, units: int, needed: int) -> Values:
        """The chance that at least `needed` of a new batch's `units` are still working at age `t`.

        Parameters
        ----------
        t : float or array
            Ages, from 0 up.
        units : int
            The size of the batch.
        needed : int
            How many of them must work.

        Returns
        -------
        float or array
            The chance.

        Examples
        --------
        >>> fit = ru.fit_frailty(ru.course.disks("unchamfered"))
        >>> print(f"{fit.group_reliability(3000, units=78, needed=76):.2f}")
        0.67
        """
        check_whole("units", units)
        check_whole("needed", needed)
        if needed > units:
            raise DataError(f"A group of {units} units can't need {needed}. Give needed ≤ units.")
        chance = self.batch_reliability(t, units)
        with np.errstate(all="ignore"):
            hazard = self._weibull_hazard(t).clip(1e-300, 1e300)
            for failed in range(1, int(units - needed) + 1):
                chance += self._chance_of_exactly(failed, units, hazard.ravel()).reshape(hazard.shape)
        return plain(np.minimum(chance, 1.0))

    def _weibull_hazard(self, t: ArrayLike) -> Floats:
        return (checked_ages(t) / self.params["eta"]) ** self.params["beta"]

    def _chance_of_exactly(self, failed: int, units: int, hazard: Floats) -> Floats:
        """The likelihood of a batch found with so many failed, times the ways to choose them, at each hazard."""
        each = np.arange(hazard.size)
        by_batch = summing_matrix(each, np.full(each.size, float(failed)), each.size)
        histories = Histories(np.zeros(each.size), (units - failed) * hazard, np.log(hazard), each, by_batch)
        dispersion = max(self._frailty.dispersion(self.params["variance"]), LEAST_DISPERSION)
        log_ways = -np.log(units + 1) - special.betaln(failed + 1, units - failed + 1)
        return np.exp(log_ways + Quadrature(self._frailty, dispersion, histories).log_average)

    @property
    def is_worth_calibrating(self) -> bool:
        """Always, since the bounds rest on the number of batches, however many units have failed."""
        return True

    def bounds(self, quantity: Quantity, scores: Pair, method: str, seed: int) -> Pair:
        if quantity.name == "mean" and self.mean == math.inf:
            raise NoEstimateError(
                "No interval for the mean: the batches differ so much that the fitted mean life is infinite. "
                "Ask for a B-life, such as B50."
            )
        fits = readings_of(self, quantity.name) if method == self.default_method else [self]
        if quantity.name == "variance":
            ends = [fit._variance_bound(z, method) for fit in fits for z in scores]
        elif method == "wald":
            return super().bounds(quantity, scores, method, seed)
        else:
            profiles = [fit.profile(quantity.name) for fit in fits]
            if method == "calibrated" and profiles[0].varies:
                scores = self.calibrated_scores(profiles[0], scores, seed)
            if quantity.name == "mean" and any(fit._allows_endless_mean(scores[1]) for fit in fits):
                scores = scores[0], math.inf
            ends = list(widest_interval(profiles, scores))
        if all(fit.family is not self.family for fit in fits):  # the interval must still hold this fit's estimate
            ends.append(float(quantity.at(*self.params.values())))
        return min(ends), max(ends)

    def calibrated_scores(self, profile: Profile, scores: Pair, seed: int) -> Pair:
        gamma_profile = self._sample.fit("gamma").profile(profile.quantity.name)
        return corrected_scores(gamma_profile, self._sample.independent, scores, seed)

    def _allows_endless_mean(self, z: float) -> bool:
        """With gamma factors the mean is infinite once the variance reaches beta, which no profile can follow."""
        is_settled = {"beta", "variance"} <= set(self.fixed) or self.fixed.get("variance") == 0
        if self.family is not GAMMA or is_settled or not 0 < z < math.inf:
            return False
        surface = self._surface()
        near = surface.peak_holding(self.maximum.x, {"variance": self.params["beta"], **self.fixed}).x
        beta = self.fixed.get("variance") or float(surface.params(near)[0])
        peak = surface.peak_holding(near, {**self.fixed, "beta": beta, "variance": beta})
        return bool(2 * (self.loglik - peak.value) < z * z + ROUGH)

    def _variance_bound(self, z: float, method: str) -> float:
        """Found apart from the other bounds, since the estimate or the bound may lie at zero."""
        variance = self.params["variance"]
        if math.isinf(z):
            return max(z, 0.0)
        if "variance" in self.fixed:
            return variance
        if method == "wald":
            if not variance:
                raise NoEstimateError("No Wald interval for a variance that is estimated as 0. Use the default method.")
            return float(variance * np.exp(z * np.sqrt(self.covariance[2, 2]) / variance))
        if method == "calibrated":
            z = score_for_variance(z, len(self.batches))
        surface = self._surface()

        def deviance(u: float) -> float:
            peak = surface.peak_holding(self.maximum.x, {**self.fixed, "variance": surface.variance_at(u)})
            return 2 * (self.loglik - peak.value)

        u = find_bound(deviance, z, self.maximum.x[2], surface.noticeable_u, (0, self._frailty.most_u))
        return math.inf if u == math.inf else float(surface.variance_at(max(u, 0)))

    def _surface(self) -> FrailtySurface:
        return FrailtySurface(self._frailty, self._sample.likelihood)

    def _gradient_of(self, name: str) -> Floats:
        if name == "variance":
            return self.maximum.slopes(lambda beta, eta, variance: variance, self.maximum.x)[1]
        return super()._gradient_of(name)

    def _standard_error(self, name: str) -> float | str:
        if name == "variance" and name not in self.fixed and not self.params[name]:
            return "at its limit"
        return super()._standard_error(name)

    def _table(self) -> Table:
        caption, header, rows = super()._table()
        caption += f". The units are in {len(self.batches):,} batches, with {self._frailty.factors} factors"
        if "variance" not in self.fixed:
            caption += f"; a test that the batches are alike gives p = {number(self.p_value, 2)}"
        return caption, header, rows


def readings_of(fit: FrailtyFit, what: str) -> list[FrailtyFit]:
    """The fits over which the default bounds on one quantity are the widest."""
    readings = list(fit.families.values())
    if what not in fit.params and fit._limit is not None:
        readings.append(fit._limit)
    return readings


def p_value_of_zero_variance(gain: float) -> float:
    """From the gain in log-likelihood. Half of all samples gain nothing, so the chi-square tail is halved."""
    return float(special.chdtrc(1, 2 * gain) / 2) if gain > NO_GAIN else 1.0


def checked_batches(groups: Batches) -> tuple[LifeData, ...]:
    given = groups.values() if isinstance(groups, Mapping) else groups
    batches = tuple(given) if hasattr(given, "__iter__") else ()
    if len(batches) < 2:
        raise DataError("Give a list of two or more groups, each a LifeData.")
    for batch in batches:
        check_life_data(batch)
    return batches


def fit_frailty(groups: Batches, fixed: Mapping[str, float] | None = None, family: str | None = None) -> FrailtyFit:
    """Fit a Weibull to units that come in batches, such as disks, lots or sites, whose failure rates may differ.

    Each batch multiplies the hazard of all its units by a factor of its own, its frailty. The factors have mean 1 and a
    variance that is estimated. Where the batches differ no more than chance explains, that variance is 0 and the
    estimates are those of `fit`.

    Parameters
    ----------
    groups : list or mapping of LifeData
        Two or more batches, of any sizes and with any censoring, as in `Records.batches`. Include those that had no
        failure.
    fixed : mapping, optional
        Any of beta, eta and variance to hold at known values, such as {"beta": 2}.
    family : {"gamma", "lognormal", "inverse_gaussian"}, optional
        The distribution of the factors. Without it the estimates are the gamma's, and the default `interval` is the
        widest over the families that the data allow.

    Returns
    -------
    FrailtyFit
        The life of a unit from any batch, with bounds that allow for the batches, and a test of whether they differ.

    Examples
    --------
    >>> fit = ru.fit_frailty(ru.course.disks("unchamfered"))
    >>> print(f"variance {fit.params['variance']:.2f}, batches differ: {fit.p_value < 0.01}")
    variance 1.59, batches differ: True
    >>> low, high = fit.interval("R(3000)")
    >>> print(f"{low:.2f} to {high:.2f}", len(fit.families))
    0.91 to 0.98 3
    """
    if family is not None:
        check_choice("family of factors", family, FAMILIES)
    sample = BatchSample(checked_batches(groups), _checked_fixed(fixed))
    fit = sample.fit(family or "gamma")
    return fit if family else FrailtyFit(sample, GAMMA, fit.params, fit.loglik, is_named=False)


def _checked_fixed(fixed: Mapping[str, float] | None) -> dict[str, float]:
    """As for any model, but the variance may be held at zero."""
    if isinstance(fixed, Mapping) and fixed.get("variance") == 0:
        return checked_params(GAMMA, {**fixed, "variance": 1}) | {"variance": 0.0}
    return checked_params(GAMMA, fixed)
