"""Maximum likelihood: where each search starts, and what counts as having arrived."""

import contextlib
import math
from collections.abc import Mapping

import numpy as np
from scipy import special

from reliab_utils._statistics.data.life_data import LifeData
from reliab_utils._statistics.errors import NoEstimateError
from reliab_utils._statistics.models.families import WEIBULL, Model
from reliab_utils._statistics.results import Floats
from reliab_utils._statistics.solver.existence import ASSUME_SHAPE, require_maximum
from reliab_utils._statistics.solver.planes import climb_on
from reliab_utils._statistics.solver.surface import LocationScaleSurface, Surface, surface_for

from .fitted import Fit

BLOCK = 8192  # rows at a time: their working arrays stay in the processor's cache, however large the fleet


def maximise(model: Model, data: LifeData, fixed: dict[str, float]) -> Fit:
    """The fit of a model whose likelihood has a single peak."""
    with np.errstate(all="ignore"):
        if model is WEIBULL and not fixed and (quick := _right_censored_weibull(data)):
            return quick
        require_maximum(model, data, fixed)
        surface = surface_for(model, data)
        planes = surface.planes(fixed)
        peak = climb_on(surface.derivatives, surface.safe_start(_start(surface, fixed), planes), planes)
        params = dict(zip(model.ranges, surface.params(peak.x), strict=True))
    if not peak.converged:
        stopped = ", ".join(f"{name} {value:.3g}" for name, value in params.items())
        raise NoEstimateError(
            f"The {model.name} likelihood has no maximum for these data: it was still rising, or level, at {stopped}. "
            + ("Try another fixed value, or gather more data." if fixed else ASSUME_SHAPE)
        )
    return _finished(model, params, data, peak.value, fixed)


def _finished(model: Model, params: dict[str, float], data: LifeData, loglik: float, fixed: dict[str, float]) -> Fit:
    for name, span in model.ranges.items():
        if not span.low < params[name] < span.high:
            raise NoEstimateError(
                f"The {model.name} likelihood peaks at a value of {name} beyond the range of floating-point numbers, "
                f"because failures barely increase with age. {ASSUME_SHAPE}"
            )
    return Fit(model, params, data, loglik, fixed)


def _right_censored_weibull(data: LifeData) -> Fit | None:
    """The common case: eta has a closed form, which leaves one equation in beta (Patil 1986, eq. 40 and 41)."""
    if data.has_late_entry or data.is_inspected.any():
        return None
    t, count, failed = data.lower, data.count, data.is_exact
    if not t.all():
        t, count, failed = t[t > 0], count[t > 0], failed[t > 0]
    longest = float(t.max(initial=0))  # a sample of the rows may hold only new units
    ages, blocks, failures, logs = t / longest, [], 0.0, 0.0
    for start in range(0, t.size, BLOCK):
        rows = slice(start, start + BLOCK)
        y, units = np.log(ages[rows], out=ages[rows]), count[rows]
        blocks.append((y, units))
        lost = units * failed[rows]
        failures, logs = failures + float(lost.sum()), logs + float(lost @ y)
    beta = -failures / logs if logs < 0 else math.nan  # the root lies above this
    if len(blocks) > 8:  # the fit of a sample of the rows saves most of the passes over them all
        with contextlib.suppress(NoEstimateError):
            rough = _right_censored_weibull(LifeData(*(column[:: len(blocks)] for column in data.columns)))
            beta = max(beta, rough.params["beta"]) if rough else beta
    for _ in range(40):
        if not 0 < beta < math.inf:
            break
        total = first = second = 0.0
        for y, units in blocks:
            weights = units * np.exp(beta * y)
            total += float(weights.sum())
            weights *= y
            first, second = first + float(weights.sum()), second + float(weights @ y)
        mean = first / total
        step = (1 / beta + logs / failures - mean) / (1 / beta**2 + second / total - mean**2)
        beta += step
        if abs(step) < 1e-8 * beta:
            log_scale = math.log(total / failures) + step * mean  # of (eta / longest) ** beta
            loglik = failures * (math.log(beta / longest) - log_scale - 1) + (beta - 1) * logs
            return _finished(WEIBULL, {"beta": beta, "eta": longest * np.exp(log_scale / beta)}, data, loglik, {})
    return None


def _start(surface: Surface, fixed: Mapping[str, float]) -> Floats:
    data = surface.data
    if isinstance(surface, LocationScaleSurface):
        share = data.failures / (data.units + 1)
        return np.array([-surface.model.standard.at_log_hazard(np.log(-np.log1p(-share))), 1.0])
    # The gamma: of many shapes, each made to agree with a Weibull fit at a typical failure, take the best.
    failed = ~data.is_running
    typical = np.exp(np.average(np.log(data.upper[failed]), weights=data.count[failed]))
    try:
        weibull = maximise(WEIBULL, data, {})
        beta, share = weibull.params["beta"], -np.expm1(-weibull.cumulative_hazard(typical))
    except NoEstimateError:
        beta, share = 1.0, data.failures / (data.units + 1)
    shapes = np.full(1, fixed["shape"]) if "shape" in fixed else np.geomspace(beta / 4, 4 * beta * (1 + beta), 12)
    if "scale" in fixed:
        shapes = np.append(shapes, typical / fixed["scale"])
    scales = fixed.get("scale", typical / special.gammaincinv(shapes, np.clip(share, 1e-300, 0.99)))
    points = np.log(np.column_stack(np.broadcast_arrays(shapes, scales)))
    return points[np.argmax(surface.values(points))]
