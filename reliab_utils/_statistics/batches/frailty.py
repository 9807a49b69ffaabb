"""Units that come in batches, such as blades on a disk, where each batch has a failure rate of its own."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from functools import cached_property

import numpy as np
import scipy  # its optimize is slow to load, and loads on first use: every `reliab fit` imports this module
from numpy.typing import ArrayLike
from scipy import special

from reliab_utils._statistics.batches.gamma_frailty import FRAILTY, log_chance_of_none
from reliab_utils._statistics.data.life_data import LifeData, check_life_data, pooled
from reliab_utils._statistics.errors import DataError, NoEstimateError, check_whole
from reliab_utils._statistics.fitting.estimate import fit_unimodal
from reliab_utils._statistics.fitting.fitted import Fit, Pair
from reliab_utils._statistics.models.families import WEIBULL
from reliab_utils._statistics.models.life import checked_ages, checked_params, plain
from reliab_utils._statistics.models.quantities import Quantity
from reliab_utils._statistics.results import Floats, Table, Values, Whole, number
from reliab_utils._statistics.solver.profile import Profile

from .few_batches import corrected_scores, score_for_variance
from .frailty_likelihood import LEAST_VARIANCE, Intervals, Quadrature, tally
from .frailty_search import climb_holding, highest_peak
from .frailty_surface import FrailtySurface, batch_of_row

NO_GAIN = 1e-9  # in log-likelihood over independent units: the best variance is then zero
MOST_U = 100  # a bound on the variance beyond the square of this is given as infinite


class FrailtyFit(Fit):
    """A Weibull whose hazard each batch multiplies by a factor of its own. `fit_frailty` makes one.

    Its reliability, B-lives and mean are those of one unit drawn from any batch, such as one not yet made. `beta` and
    `eta` are those within a batch whose factor is 1, and `variance` is that of the factors. For `interval`, use
    method="calibrated": it allows for few batches as well as for few failures.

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
    independent: Fit
    _batch_surface: FrailtySurface

    def __init__(
        self,
        params: Mapping[str, float],
        loglik: float,
        fixed: Mapping[str, float],
        batches: tuple[LifeData, ...],
        independent: Fit,
        surface: FrailtySurface,
    ) -> None:
        super().__init__(FRAILTY, params, independent.data, loglik, fixed)
        vars(self).update(batches=batches, independent=independent, _batch_surface=surface)

    @cached_property
    def p_value(self) -> float:
        """The p-value of a likelihood-ratio test that the batches are alike. A small one says that they differ."""
        if "variance" in self.fixed:
            return fit_frailty(self.batches, self.independent.fixed).p_value
        return p_value_of_zero_variance(self.loglik - self.independent.loglik)

    @property
    def batch_of_row(self) -> Whole:
        """Internal: for each row of `data`, the position of its batch."""
        return batch_of_row(self.batches)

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
            return plain(np.exp(log_chance_of_none(hazards, self.params["variance"])).mean(axis=-1))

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
        intervals = Intervals(each, tally(each, np.full(each.size, float(failed)), each.size), np.log(hazard))
        variance = max(self.params["variance"], LEAST_VARIANCE)
        nodes = Quadrature(variance, np.zeros(each.size), (units - failed) * hazard, intervals)
        log_ways = -np.log(units + 1) - special.betaln(failed + 1, units - failed + 1)
        return np.exp(log_ways + nodes.log_average)

    def calibration_refusal(self) -> str | None:
        if set(self.fixed) - {"beta"}:
            return "Calibrated bounds for batches are for fits in which eta and the variance are both estimated."
        if self.data.failures < 2:
            return "Calibrated bounds need two or more failures."
        return None

    @property
    def is_worth_calibrating(self) -> bool:
        """Internal: always, since the bounds rest on the number of batches, however many units have failed."""
        return True

    def bounds(self, quantity: Quantity, scores: Pair, method: str, seed: int) -> Pair:
        if quantity.name == "variance":
            return self._variance_bound(scores[0], method), self._variance_bound(scores[1], method)
        if quantity.name == "mean" and self.mean == math.inf:
            raise NoEstimateError(
                "No interval for the mean: the batches differ so much that the fitted mean life is infinite. "
                "Ask for a B-life, such as B50."
            )
        profile = Profile(self.maximum, quantity)
        low, high = scores
        if method == "calibrated" and profile.varies:
            low, high = self.calibrated_scores(profile, scores, seed)
        if quantity.name == "mean" and method != "wald" and self._root_at_infinite_mean < high:
            high = math.inf
        return profile.interval((low, high), wald=method == "wald")

    def calibrated_scores(self, profile: Profile, scores: Pair, seed: int) -> Pair:
        return corrected_scores(profile, self.independent, scores, seed)

    def _deviance_holding(self, **held: float) -> float:
        peak = climb_holding(self._batch_surface, self.maximum.x, {**self.fixed, **held})
        return max(2 * (self.loglik - peak.value), 0)

    def _variance_bound(self, z: float, method: str) -> float:
        """Found apart from the other bounds, since the estimate or the bound may lie at zero."""
        variance = self.params["variance"]
        if math.isinf(z):
            return max(z, 0.0)
        if "variance" in self.fixed:
            return variance
        if method == "wald":
            if not variance:
                raise NoEstimateError("No Wald interval for a variance that is estimated as 0. Use method='lr'.")
            return float(variance * np.exp(z * np.sqrt(self.covariance[2, 2]) / variance))
        if method == "calibrated":
            z = score_for_variance(z, len(self.batches))

        def excess(u: float) -> float:
            return min(self._deviance_holding(variance=u * u), 1e6) - z * z

        inner = math.sqrt(variance)
        if z > 0:
            outer = inner + self._batch_surface.noticeable_u
            while excess(outer) < 0:
                if outer > MOST_U:
                    return math.inf
                inner, outer = outer, 2 * outer
        else:
            outer = 0.0
            if excess(outer) <= 0:
                return 0.0
        if excess(inner) >= 0:  # z is next to zero
            return inner**2
        return scipy.optimize.brentq(excess, inner, outer, xtol=1e-9, rtol=1e-7) ** 2

    @cached_property
    def _root_at_infinite_mean(self) -> float:
        """The signed root of the best fit whose variance equals its beta, which is where the mean becomes infinite."""

        def deviance(log_beta: float) -> float:
            return min(self._deviance_holding(beta=math.exp(log_beta), variance=math.exp(log_beta)), 1e6)

        held = [self.fixed[name] for name in ("beta", "variance") if name in self.fixed]
        if len(held) == 2 or held == [0]:
            return math.inf
        if held:
            return math.sqrt(deviance(math.log(held[0])))
        log_beta = math.log(self.params["beta"])
        best = scipy.optimize.minimize_scalar(deviance, bounds=(log_beta - 4, log_beta + 2), options={"xatol": 0.01})
        return math.sqrt(best.fun)

    def _surface(self) -> FrailtySurface:
        return self._batch_surface

    def _gradient_of(self, name: str) -> Floats:
        if name == "variance":
            return np.array([0, 0, 2 * self.maximum.x[2]])
        return super()._gradient_of(name)

    def _standard_error(self, name: str) -> float | str:
        if name == "variance" and name not in self.fixed and not self.params[name]:
            return "at its limit"
        return super()._standard_error(name)

    def _table(self) -> Table:
        caption, header, rows = super()._table()
        caption += f". The units are in {len(self.batches):,} batches"
        if "variance" not in self.fixed:
            caption += f"; a test that these are alike gives p = {number(self.p_value, 2)}"
        return caption, header, rows


def p_value_of_zero_variance(gain: float) -> float:
    """From the gain in log-likelihood. Half of all samples gain nothing, so the chi-square tail is halved."""
    return float(special.chdtrc(1, 2 * gain) / 2) if gain > NO_GAIN else 1.0


def checked_batches(groups: Sequence[LifeData] | Mapping[str, LifeData]) -> tuple[LifeData, ...]:
    given = groups.values() if isinstance(groups, Mapping) else groups
    batches = tuple(given) if hasattr(given, "__iter__") else ()
    if len(batches) < 2:
        raise DataError("Give a list of two or more groups, each a LifeData.")
    for batch in batches:
        check_life_data(batch)
    return batches


def fit_frailty(
    groups: Sequence[LifeData] | Mapping[str, LifeData], fixed: Mapping[str, float] | None = None
) -> FrailtyFit:
    """Fit a Weibull to units that come in batches, such as disks, lots or sites, whose failure rates may differ.

    Each batch multiplies the hazard of all its units by a factor of its own, its frailty. The factors are gamma, with
    mean 1 and a variance that is estimated. Where the batches differ no more than chance explains, that variance is
    0 and the estimates are those of `fit`.

    Parameters
    ----------
    groups : list or mapping of LifeData
        Two or more batches, of any sizes and with any censoring, as in `Records.batches`. Include those that had no
        failure.
    fixed : mapping, optional
        Any of beta, eta and variance to hold at known values, such as {"beta": 2}.

    Returns
    -------
    FrailtyFit
        The life of a unit from any batch, with bounds that allow for the batches, and a test of whether they differ.

    Examples
    --------
    >>> fit = ru.fit_frailty(ru.course.disks("unchamfered"))
    >>> print(f"variance {fit.params['variance']:.2f}, batches differ: {fit.p_value < 0.01}")
    variance 1.59, batches differ: True
    >>> low, high = fit.interval("R(3000)", method="calibrated")
    >>> print(f"{low:.2f} to {high:.2f}")
    0.94 to 0.98
    """
    batches = checked_batches(groups)
    held = _checked_fixed(fixed)
    held_line = {name: value for name, value in held.items() if name != "variance"}
    independent = fit_unimodal(WEIBULL, pooled(batches), held_line)
    with np.errstate(all="ignore"):
        surface = FrailtySurface(batches)
        peak = highest_peak(surface, independent, held)
        params = dict(zip(FRAILTY.ranges, surface.params(peak.x), strict=True))

    if "variance" in held:
        are_alike = held["variance"] == 0
    else:
        are_alike = peak.value < independent.loglik + NO_GAIN + 1e-12 * abs(independent.loglik)
    if are_alike:
        return FrailtyFit(
            {**independent.params, "variance": 0.0}, independent.loglik, held, batches, independent, surface
        )
    if not (peak.converged and 0 < params["eta"] < math.inf):
        raise NoEstimateError(
            "The frailty likelihood has no maximum: these data can't tell how much the batches differ from how the "
            "failures rise with age. Fix beta or the variance, as in fixed={'beta': ...}, or gather more data."
        )
    return FrailtyFit(params, peak.value, held, batches, independent, surface)


def _checked_fixed(fixed: Mapping[str, float] | None) -> dict[str, float]:
    """As for any model, but the variance may be held at zero."""
    if isinstance(fixed, Mapping) and fixed.get("variance") == 0:
        return checked_params(FRAILTY, {**fixed, "variance": 1}) | {"variance": 0.0}
    return checked_params(FRAILTY, fixed)
