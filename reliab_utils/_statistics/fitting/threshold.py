"""The three-parameter Weibull by maximum likelihood: its interior maximum, and the intervals that it can bear."""

import math
from collections.abc import Mapping
from functools import cached_property

import numpy as np
from scipy import optimize, special

from reliab_utils._statistics.calibration.critical_values import check_request
from reliab_utils._statistics.data.life_data import LifeData
from reliab_utils._statistics.errors import DataError, NoEstimateError, check_interval_method
from reliab_utils._statistics.models.families import WEIBULL, Model
from reliab_utils._statistics.models.quantities import Quantity, normal_scores, quantity_named
from reliab_utils._statistics.results import Floats, Numbers, Table, Values, frozen, number
from reliab_utils._statistics.solver.existence import require_failures, require_maximum
from reliab_utils._statistics.solver.planes import Plane
from reliab_utils._statistics.solver.surface import Surface

from .fitted import Fit
from .shifted import ShiftProfile, highest, noise

FIX_T0 = "Use the two-parameter weibull model, or fix t0 from what is known of the part, as in fixed={'t0': ...}."


def fit_weibull3(model: Model, data: LifeData, fixed: Mapping[str, float]) -> Fit:
    require_failures(data)
    curve = ShiftProfile(data, fixed)
    if "t0" in fixed:
        if fixed["t0"] >= curve.first:
            raise DataError(
                f"t0 is fixed at {fixed['t0']:g}, but a unit had failed by {curve.first:g}. Give a t0 before that."
            )
        return ThresholdFit(model, curve, curve.first - fixed["t0"], fixed)
    # A fixed eta anchors nothing while t0 is free: lives can still bunch at any one age.
    require_maximum(WEIBULL, data, fixed if "beta" in fixed else {})
    gaps, heights = curve.scan()
    if not (peaks := curve.peaks(gaps, heights)):
        raise NoEstimateError(f"The weibull3 likelihood has no interior maximum: {_why(curve, heights)} {FIX_T0}")
    return ThresholdFit(model, curve, peaks[0], fixed, (gaps, heights))


def _why(curve: ShiftProfile, heights: Floats) -> str:
    known = heights[np.isfinite(heights)]
    if known.size < 3:
        return "the other parameters have no estimate at the values of t0 tried."
    if not curve.exact_first and (known > known.max() - noise(known.max())).sum() > 2:
        return "many values of t0 fit equally well, so the data can't tell them apart."
    inwards = f"it keeps rising as t0 nears the first failure, {curve.first:g}"
    outwards = "it keeps rising as t0 runs to minus infinity, where the model becomes extreme_value"
    valley = known.argmin()
    return f"{inwards if valley == known.size - 1 else outwards if valley == 0 else f'{outwards}, and {inwards}'}."


class _ScaledSurface(Surface):
    """t0 is measured from its estimate in steps of `unit`, so that no derivative steps past the first failure."""

    def __init__(self, model: Model, data: LifeData, t0: float, unit: float) -> None:
        super().__init__(model, data)
        self.t0, self.unit = t0, unit

    def params(self, x: Floats) -> tuple[Values, ...]:
        beta, eta, steps = super().params(x)
        return beta, eta, self.t0 + self.unit * steps

    def point(self, params: Mapping[str, float]) -> Floats:
        return super().point({**params, "t0": self._steps(params["t0"])})

    def plane(self, quantity: Quantity, value: float) -> Plane | None:
        return super().plane(quantity, self._steps(value) if quantity.name == "t0" else value)

    def _steps(self, t0: float) -> float:
        return (t0 - self.t0) / self.unit if self.unit else 0.0


class ThresholdFit(Fit):
    """A weibull3 fit. Its likelihood-ratio bounds are the widest of the two-parameter bounds over the plausible t0."""

    _curve: ShiftProfile
    _gap: float
    _scan: tuple[Floats, Floats]

    def __init__(
        self, model: Model, curve: ShiftProfile, gap: float, fixed: Mapping[str, float], scan: object = None
    ) -> None:
        best = curve.fit(gap)
        super().__init__(model, {**best.params, "t0": curve.first - gap}, curve.data, best.loglik, fixed)
        vars(self).update(_curve=curve, _gap=gap, _scan=scan)

    @property
    def _regular(self) -> bool:
        """Whether the estimates tend to be normal. The information about t0 is infinite unless beta exceeds 2."""
        return "t0" in self.fixed or self.params["beta"] > 2

    def _surface(self) -> Surface:
        return _ScaledSurface(self.family, self.data, self.params["t0"], 0.0 if "t0" in self.fixed else self._gap)

    @cached_property
    def covariance(self) -> Floats:
        """As for any fit, but NaN if the peak is a point, with no curvature to invert."""
        pointed = "t0" not in self.fixed and np.isclose(self._curve.corners(), self._gap, rtol=1e-3, atol=0).any()
        if not (pointed and not self._regular) and ((found := super().covariance).diagonal() >= 0).all():
            return found
        return frozen(np.full((3, 3), np.nan))

    def interval(
        self, what: str, level: float = 0.9, method: str = "lr", side: str = "two-sided", seed: int = 0
    ) -> tuple[float, float]:
        check_interval_method(method)
        quantity, scores = quantity_named(self.family, what), normal_scores(level, side)
        if "t0" in self.fixed:
            return self._given(self._gap, quantity, level, method, side, seed)
        if method == "calibrated":
            check_request(self.calibration_refusal(), scores)
        if method == "wald":
            if not self._regular or np.isnan(self.covariance).any():
                raise NoEstimateError(
                    f"No Wald interval: at beta {self.params['beta']:.3g} the estimate of t0 is far from normal, "
                    "so standard errors don't describe it. Use method='lr'."
                )
            return super().interval(what, level, method, side)
        low, high = (self._bound(quantity, z) for z in scores)
        return low, high

    def calibration_refusal(self) -> str | None:
        if "t0" in self.fixed:
            return self._curve.fit(self._gap).calibration_refusal()
        return "Calibrated bounds for weibull3 need t0 to be fixed."

    def _given(
        self, gap: float, quantity: Quantity, level: float, method: str, side: str, seed: int = 0
    ) -> tuple[float, float]:
        """The interval if t0 were known to lie `gap` before the first failure."""
        t0, name, shift = self.fixed.get("t0", self._curve.first - gap), quantity.name, 0.0
        settled = t0 if name == "t0" else None
        if quantity.mission:
            length, age = map(float, quantity.mission)
            if age + length <= t0:
                settled = 1.0
            name = f"R({length}|{age - t0})" if age > max(t0, 0) else f"R({age + length - t0})"
        elif name not in self.params:
            shift = t0
        if settled is not None:
            return quantity.span.low if side == "upper" else settled, quantity.span.high if side == "lower" else settled
        low, high = self._curve.fit(gap).interval(name, level, method, side, seed)
        return quantity.span.low if side == "upper" else low + shift, high + shift

    def _bound(self, quantity: Quantity, z: float) -> float:
        """The least or greatest value of a quantity among the fits that are close enough to the peak."""
        sign, name = math.copysign(1, z), quantity.name
        edge = quantity.span.high if z > 0 else quantity.span.low
        if math.isinf(z):
            return edge
        if not z or name in self.fixed:
            with np.errstate(all="ignore"):
                return float(quantity.span.unlink(quantity.linked(*self.params.values())))
        gaps, meets_spike, endless = self._plausible(z)
        if name == "t0":
            least, most = 0.0 if meets_spike else gaps[0], math.inf if endless else gaps[-1]
            return float(self._curve.first - (least if z > 0 else most))
        if meets_spike and "beta" not in self.fixed:
            raise NoEstimateError(
                f"No likelihood-ratio interval for {name}: at this level the data allow t0 to reach the first "
                f"failure, {self._curve.first:g}, where the likelihood no longer limits the other parameters. {FIX_T0}"
            )
        if endless and z > 0 and name in self.params:
            return edge

        def reach(gap: float) -> float:
            spare = math.sqrt(max(self._spare(gap, self._curve.fit(gap).loglik, z), 0))
            level = min(float(special.ndtr(spare)), 1 - 1e-15)
            return sign * self._given(gap, quantity, level, "lr", "upper" if z > 0 else "lower")[z > 0]

        reaches = [reach(gap) for gap in gaps.tolist()]
        best = int(np.argmax(reaches))
        if reaches[best] == sign * edge:
            return edge
        around = gaps[np.clip([best - 1, best, best + 1], 0, gaps.size - 1)]
        return sign * reach(highest(reach, around, 1e-3 * math.log(around[2] / around[0])))

    def _spare(self, gap: Numbers, height: Numbers, z: float) -> Values:
        """What is left of z², the allowance for twice the fall in log-likelihood, after moving t0 to this gap."""
        fall = 2 * (self.loglik - height)
        if self._curve.exact_first and not self._regular:
            # Towards earlier t0 the statistic then nears chi-square on two degrees of freedom, its law at beta 1.
            # Judged on one, a 95% lower bound would be too high in up to a quarter of samples.
            fall = fall * np.where(gap > self._gap, z * z / (-2 * special.log_ndtr(-abs(z))), 1)
        return z * z - fall

    def _plausible(self, z: float) -> tuple[Floats, bool, bool]:
        """Gaps that span all those with some allowance to spare, and whether they run on at each end."""
        gaps, heights = self._scan
        at = int(np.searchsorted(gaps, self._gap))
        gaps, heights = np.insert(gaps, at, self._gap), np.insert(heights, at, self.loglik)
        # The spike at the first failure is an artefact of exact times. It ends at the lowest point before the peak.
        valley = int(np.nanargmin(heights[:at])) if self._curve.exact_first else 0
        gaps, heights = gaps[valley:], heights[valley:]
        near, far = np.flatnonzero(self._spare(gaps, heights, z) >= 0)[[0, -1]]
        if np.isnan(heights[max(near - 1, 0) : far + 2]).any():
            raise NoEstimateError(f"No interval: beta and eta have no estimate at some plausible t0. {FIX_T0}")

        def crossing(inside: int, outside: int) -> float:
            if not 0 <= outside < gaps.size:
                return gaps[inside]
            ends = gaps[inside], gaps[outside]
            return optimize.brentq(
                lambda gap: self._spare(gap, self._curve.fit(gap).loglik, z), *ends, xtol=1e-10 * min(ends)
            )

        low, high = crossing(near, near - 1), crossing(far, far + 1)
        spread = np.geomspace(low, high, max(7, math.ceil(math.log(high / low) / 0.75)))
        tried = np.union1d(spread, [gap for gap in (self._gap, *self._curve.corners()) if low < gap < high])
        return tried, near == 0, far == gaps.size - 1

    def _table(self) -> Table:
        caption, header, rows = super()._table()
        if "t0" not in self.fixed and self._curve.exact_first and "beta" not in self.fixed:
            caption += ", at the interior maximum"
        if not self._regular:
            caption += f". With beta at {number(self.params['beta'])}, not above 2, standard errors don't apply"
            rows = [(name, value, "fixed" if name in self.fixed else "") for name, value in self.params.items()]
        return caption, header, rows
