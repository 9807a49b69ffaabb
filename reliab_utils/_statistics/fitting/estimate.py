"""Maximum likelihood for the models with a single peak: where each search starts, and what counts as arriving."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property

import numpy as np
from scipy import special

from reliab_utils._statistics.data.life_data import LifeData
from reliab_utils._statistics.errors import NoEstimateError, attempt
from reliab_utils._statistics.models.families import WEIBULL, Model
from reliab_utils._statistics.models.standard import log_hazard_at
from reliab_utils._statistics.results import Floats
from reliab_utils._statistics.solver.existence import ASSUME_SHAPE, require_maximum
from reliab_utils._statistics.solver.newton import MOST_STEPS
from reliab_utils._statistics.solver.planes import maximise_on
from reliab_utils._statistics.solver.profile import Profile
from reliab_utils._statistics.solver.surface import LocationScaleSurface, Surface, surface_for

from .fitted import Fit, Pair
from .right_censored import solve_weibull

GAMMA_SHAPES = 12  # tried as starts


class BorrowingFit(Fit):
    """A two-parameter fit that can't be simulated. For a life, a Weibull's critical values are close to its own."""

    @cached_property
    def _weibull(self) -> Fit | None:
        return attempt(fit_unimodal, WEIBULL, self.data, {})[0]

    def calibrated_scores(self, profile: Profile, scores: Pair, seed: int) -> Pair:
        name = profile.quantity.name
        if name in self.params or not self._weibull:
            return super().calibrated_scores(profile, scores, seed)
        return self._weibull.scores_for(name, scores, seed)


@np.errstate(all="ignore")
def fit_unimodal(model: Model, data: LifeData, fixed: dict[str, float], steps: int = MOST_STEPS) -> Fit:
    """The fit of a model whose likelihood has a single peak."""
    if model is WEIBULL and not fixed and (solved := solve_weibull(data)):
        return _finished(model, {"beta": solved.beta, "eta": solved.eta}, data, solved.loglik, fixed)

    require_maximum(model, data, fixed)
    surface = surface_for(model, data)
    planes = surface.planes(fixed)
    start = _line_start(surface) if isinstance(surface, LocationScaleSurface) else _gamma_start(surface, fixed)
    peak = maximise_on(surface.derivatives, surface.safe_start(start, planes), planes, steps)
    params = dict(zip(model.ranges, surface.params(peak.x), strict=True))
    if not peak.converged:
        where = ", ".join(f"{name} {value:.3g}" for name, value in params.items())
        remedy = "Try another fixed value, or gather more data." if fixed else ASSUME_SHAPE
        raise NoEstimateError(
            f"The {model.name} likelihood has no maximum for these data: it was still rising, or level, at {where}. "
            + remedy
        )
    return _finished(model, params, data, peak.value, fixed)


def _finished(model: Model, params: dict[str, float], data: LifeData, loglik: float, fixed: dict[str, float]) -> Fit:
    for name, span in model.ranges.items():
        if not span.low < params[name] < span.high:
            raise NoEstimateError(
                f"The {model.name} likelihood peaks at a value of {name} beyond the range of floating-point numbers, "
                f"because failures barely increase with age. {ASSUME_SHAPE}"
            )
    kind = BorrowingFit if not model.can_resample and len(params) - len(fixed) == 2 else Fit
    return kind(model, params, data, loglik, fixed)


def _share_failed(data: LifeData) -> float:
    """Kept below 1, so that it has a place on probability paper."""
    return data.failures / (data.units + 1)


def _line_start(surface: LocationScaleSurface) -> Floats:
    """A gentle slope, through the share that failed at the age of a typical failure."""
    z = surface.model.standard.at_log_hazard(log_hazard_at(_share_failed(surface.data)))
    return np.array([-z, 1.0])


def _gamma_start(surface: Surface, fixed: Mapping[str, float]) -> Floats:
    """Of many shapes, each with the scale that agrees with a Weibull fit at a typical failure, the best."""
    data = surface.data
    failed = ~data.is_running
    typical_age = np.exp(np.average(np.log(data.upper[failed]), weights=data.count[failed]))
    weibull, _ = attempt(fit_unimodal, WEIBULL, data, {})
    if weibull:
        beta = weibull.params["beta"]
        share = -np.expm1(-weibull.cumulative_hazard(typical_age))
    else:
        beta = 1.0
        share = _share_failed(data)

    if "shape" in fixed:
        shapes = np.full(1, fixed["shape"])
    else:  # a gamma matches a Weibull's early tail with shape beta, and its spread with about beta²
        shapes = np.geomspace(beta / 4, 4 * beta * (1 + beta), GAMMA_SHAPES)
    if "scale" in fixed:
        shapes = np.append(shapes, typical_age / fixed["scale"])
        scales = np.full(shapes.size, fixed["scale"])
    else:
        scales = typical_age / special.gammaincinv(shapes, np.clip(share, 1e-300, 0.99))
    points = np.log(np.column_stack([shapes, scales]))
    return points[np.argmax(surface.values(points))]
