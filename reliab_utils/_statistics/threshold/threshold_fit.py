"""The three-parameter Weibull by maximum likelihood: its interior maximum, and the intervals that it can bear."""

from __future__ import annotations

import math
from collections.abc import Mapping
from functools import cached_property

import numpy as np
from scipy import special

from reliab_utils._statistics.data.life_data import LifeData
from reliab_utils._statistics.errors import DataError, NoEstimateError, attempt
from reliab_utils._statistics.fitting.few_failures import irregular_score
from reliab_utils._statistics.fitting.fitted import Fit, Pair
from reliab_utils._statistics.models.families import WEIBULL, Model
from reliab_utils._statistics.models.quantities import Quantity
from reliab_utils._statistics.results import Floats, Table, Values, frozen, number
from reliab_utils._statistics.solver.existence import require_failures, require_maximum
from reliab_utils._statistics.solver.planes import Plane
from reliab_utils._statistics.solver.surface import Surface

from .shifted import ShiftProfile, noise
from .threshold_bounds import PlausibleGaps, bounds_given

FIX_T0 = "Use the two-parameter weibull model, or fix t0 from what is known of the part, as in fixed={'t0': ...}."
LEAST_REGULAR_BETA = 2  # up to this shape, the information about t0 is infinite (Smith 1985)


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
    peaks = curve.peaks()
    if not peaks:
        raise NoEstimateError(f"The weibull3 likelihood has no interior maximum: {_why_not(curve)}. {FIX_T0}")
    return ThresholdFit(model, curve, peaks[0], fixed)


def _why_not(curve: ShiftProfile) -> str:
    _, heights = curve.scan
    known = heights[np.isfinite(heights)]
    if known.size < 3:
        return "the other parameters have no estimate at the values of t0 tried"
    equally_high = known > known.max() - noise(known.max())
    if not curve.first_is_exact and equally_high.sum() > 2:
        return "many values of t0 fit equally well, so the data can't tell them apart"
    inwards = f"it keeps rising as t0 nears the first failure, {curve.first:g}"
    outwards = "it keeps rising as t0 runs to minus infinity, where the model becomes extreme_value"
    lowest = known.argmin()
    if lowest == known.size - 1:
        return inwards
    if lowest == 0:
        return outwards
    return f"{outwards}, and {inwards}"


class ThresholdSurface(Surface):
    """t0 is measured from its estimate in steps of `unit`, so that no derivative steps past the first failure."""

    def __init__(self, model: Model, data: LifeData, t0: float, unit: float) -> None:
        super().__init__(model, data)
        self.t0 = t0
        self.unit = unit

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
    """A weibull3 fit."""

    _curve: ShiftProfile
    _gap: float

    def __init__(self, model: Model, curve: ShiftProfile, gap: float, fixed: Mapping[str, float]) -> None:
        best = curve.fit(gap)
        super().__init__(model, {**best.params, "t0": curve.first - gap}, curve.data, best.loglik, fixed)
        vars(self).update(_curve=curve, _gap=gap)

    @property
    def _is_regular(self) -> bool:
        """Whether the estimates tend to be normal."""
        return "t0" in self.fixed or self.params["beta"] > LEAST_REGULAR_BETA

    def _surface(self) -> Surface:
        unit = 0.0 if "t0" in self.fixed else self._gap
        return ThresholdSurface(self.family, self.data, self.params["t0"], unit)

    @cached_property
    def covariance(self) -> Floats:
        """As for any fit, but NaN if the peak is a point, with no curvature to invert."""
        unknown = frozen(np.full((3, 3), np.nan))
        at_a_corner = np.isclose(self._curve.corners(), self._gap, rtol=1e-3, atol=0).any()
        if at_a_corner and not self._is_regular:
            return unknown
        covariance, _ = attempt(lambda: super(ThresholdFit, self).covariance)
        return covariance if covariance is not None and (covariance.diagonal() >= 0).all() else unknown

    @property
    def is_worth_calibrating(self) -> bool:
        return "t0" not in self.fixed or super().is_worth_calibrating

    def bounds(self, quantity: Quantity, scores: Pair, method: str, seed: int) -> Pair:
        if "t0" in self.fixed:
            return bounds_given(self.fixed["t0"], self._curve.fit(self._gap), quantity, scores, method, seed)
        if method != "wald":
            low, high = (self._bound(quantity, z, is_plain=method == "lr") for z in scores)
            return low, high
        if not self._is_regular or np.isnan(self.covariance).any():
            raise NoEstimateError(
                f"No Wald interval: at beta {self.params['beta']:.3g} the estimate of t0 is far from normal, "
                "so standard errors don't describe it. Use the default method."
            )
        return super().bounds(quantity, scores, method, seed)

    def _bound(self, quantity: Quantity, z: float, is_plain: bool) -> float:
        """The plain or the calibrated bound that has the confidence of the normal score `z`."""
        root = z if is_plain else irregular_score(z, self.data.failures, self.free_count)
        if math.isinf(root):
            return quantity.span.high if root > 0 else quantity.span.low
        if not root or quantity.name in self.fixed:
            return float(quantity.at(*self.params.values()))
        discount = 1.0
        if self._curve.first_is_exact and not self._is_regular:
            # The deviance then nears chi-square on two degrees of freedom, its law at beta 1. A plain bound allows for
            # that only towards earlier t0.
            on_two_degrees = -2 * special.log_ndtr(-abs(z))
            if is_plain:
                discount = z * z / on_two_degrees
            else:
                root = math.copysign(max(abs(root), math.sqrt(on_two_degrees)), z)
        return PlausibleGaps(self._curve, self._gap, self.loglik, root, discount).bound(quantity)

    def _standard_error(self, name: str) -> float | str:
        return super()._standard_error(name) if self._is_regular or name in self.fixed else ""

    def _table(self) -> Table:
        caption, header, rows = super()._table()
        if self._curve.first_is_exact and "t0" not in self.fixed and "beta" not in self.fixed:
            caption += ", at the interior maximum"
        if not self._is_regular:
            caption += f". With beta at {number(self.params['beta'])}, not above 2, standard errors don't apply"
        return caption, header, rows
