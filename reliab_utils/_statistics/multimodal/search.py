"""The search for the highest regular peak of a mixture, competing or limited likelihood.

Such a likelihood has several peaks, level edges where a mode vanishes, and spikes where a mode collapses onto one
failure. So Newton's method runs from many starts, and each end point is judged.
"""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from reliab_utils._statistics.data.life_data import LifeData
from reliab_utils._statistics.data.merging import coarse, merged
from reliab_utils._statistics.errors import NoEstimateError
from reliab_utils._statistics.fitting.fitted import Fit
from reliab_utils._statistics.models.families import Model
from reliab_utils._statistics.results import Floats
from reliab_utils._statistics.solver.differences import Derivatives
from reliab_utils._statistics.solver.existence import require_ages, require_failures
from reliab_utils._statistics.solver.newton import Peak, maximise

from .intervals import ModeFit
from .region import NEGLIGIBLE, Landmarks
from .starts import Starts, single_weibull
from .variants import Variant, variant_for

LEVEL = 1e-5  # log-likelihoods closer than this are the same
MOST_ROWS = 300  # longer data are searched on a coarse copy
ROUNDS = 8
STEPS_IN_ROUND = 16  # a search that has a peak to reach takes about 20 steps; the rest creep along an edge
# A mode steeper than this may be nothing but a chance cluster of failures. It is believed only if it rests on so many
# distinct ages, and gains so much over one Weibull.
STEEP = 30.0
LEAST_STEEP_AGES = 4
LEAST_STEEP_GAIN = 10


def fit_multimodal(model: Model, data: LifeData, fixed: dict[str, float]) -> Fit:
    """The highest regular peak: one at which no mode has vanished, or collapsed onto a failure or a chance cluster."""
    require_failures(data)
    require_ages(data, len(model.ranges) - len(fixed))
    with np.errstate(all="ignore"):
        search = Search(model, merged(data), fixed)
        peaks = search.regular_peaks()
        edges = search.edges()
        best_edge = max(map(search.height, edges))
        if not peaks or (search.free.any() and peaks[0].value < best_edge + LEVEL):
            raise NoEstimateError(search.why_not(best_edge))
        params = dict(zip(model.ranges, search.exact.params(peaks[0].x), strict=True))
    with_flat_mode = search.points(search.exact.with_flat_mode(*search.single))
    landmarks = Landmarks([peak.x for peak in peaks], edges, search.unconverged + with_flat_mode)
    return ModeFit(model, params, data, peaks[0].value, fixed, landmarks)


class Search:
    """Maximises from many starts on a coarse copy of the data, and finishes on the data themselves."""

    def __init__(self, model: Model, data: LifeData, fixed: dict[str, float]) -> None:
        self.data = data
        self.exact = variant_for(model, data)
        self.rough = variant_for(model, coarse(data, STEEP)) if len(data) > MOST_ROWS else self.exact
        self.free = np.array([name not in fixed for name in model.ranges])
        self.held = np.array([span.link(fixed.get(name, np.nan)) for name, span in model.ranges.items()])
        self.shapes = [i for i, name in enumerate(model.ranges) if name.startswith("beta")]  # where the log betas are

        self.single = single_weibull(data)
        self.all_the_weight = NEGLIGIBLE + np.log(data.units)  # as a logit
        self.one_weibull = self._with_idle_mode(self.all_the_weight, *self.single)
        self.steep_beta = max(STEEP, 3 * np.exp(self.single[0]))
        self.unconverged: list[Floats] = []  # where searches stopped, other than at a peak or in a collapse
        self.saw_collapse = False

    def height(self, x: Floats) -> float:
        return self.exact.derivatives(x)[0]

    def points(self, fulls: Iterable[Floats]) -> list[Floats]:
        """These full points under each naming of the modes, with the fixed parameters at their values."""
        return [np.where(self.free, x, self.held) for full in fulls for x in self.exact.namings(full)]

    def regular_peaks(self) -> list[Peak]:
        """The distinct regular peaks, highest first."""
        fulls = self.rough.starts(Starts(self.rough.data, self.single[0], most_beta=self.steep_beta / 2))
        if self.free.all():
            starts = [full[self.exact.slots] for full in fulls]
        else:  # the modes' names now matter, and a steep fixed shape needs a start that reaches the last failure
            last_failure = self.single[0], np.log(self.data.upper[~self.data.is_running].max())
            starts = self.points([*fulls, np.array([0, *last_failure, *last_failure])])
        peaks: list[Peak] = []
        last_height = np.inf
        for peak in sorted(self._maxima(self.rough, starts), key=lambda peak: (not peak.converged, -peak.value)):
            if not np.isfinite(peak.value) or abs(peak.value - last_height) < LEVEL:
                continue
            last_height = peak.value
            if peak.converged and self.rough is not self.exact:
                (peak,) = self._maxima(self.exact, [peak.x])
            if self._has_collapsed(peak):
                self.saw_collapse = True
            elif peak.converged:
                peaks.append(peak)
            else:
                self.unconverged.append(peak.x)
        return sorted(peaks, key=lambda peak: -peak.value)

    def edges(self) -> list[Floats]:
        """The points at the edge of this model where it becomes a simpler one, fitted."""
        fulls = [self.one_weibull]
        if self.exact.nested:
            nested_peaks = Search(self.exact.nested, self.data, {}).regular_peaks()
            fulls += [self._with_idle_mode(*peak.x) for peak in nested_peaks[:1]]
        return self.points(fulls)

    def why_not(self, best_edge: float) -> str:
        """The reason for finding no regular peak."""
        variant = self.exact
        causes = [variant.if_collapsed] if self.saw_collapse else []
        if variant.nested and best_edge > max(map(self.height, self.points([self.one_weibull]))) + LEVEL:
            causes.append(f"a mode drifts off beyond the last failure, which leaves the {variant.nested.name} model")
        reason = ", or ".join(causes) or variant.if_level
        return f"The {variant.model.name} likelihood has no regular maximum for these data: {reason}. {variant.remedy}"

    def _with_idle_mode(self, logit_weight: float, log_beta: float, log_eta: float) -> Floats:
        """This mode, beside one that would cause no failure within the data."""
        idle_log_beta = max(log_beta, 0.0)
        idle_log_eta = np.log(self.data.last_seen.max()) + self.all_the_weight / np.exp(idle_log_beta)
        return np.array([logit_weight, log_beta, log_eta, idle_log_beta, idle_log_eta])

    def _maxima(self, surface: Variant, starts: list[Floats]) -> list[Peak]:
        """Where each start leads. They go as one stack, in rounds, and those that have stopped gaining drop out."""
        x = np.column_stack(starts)
        heights = np.full(len(starts), -np.inf)
        converged = np.zeros(len(starts), dtype=bool)
        going = ~converged
        for _ in range(ROUNDS):
            last_heights = heights.copy()
            x[:, going], heights[going], converged[going] = self._one_round(surface, x[:, going])
            is_spike = (x[self.shapes] > 2 * np.log(self.steep_beta)).any(axis=0)
            going = (heights > last_heights + LEVEL) & ~converged & ~is_spike
            if not going.any():
                break

        peaks = []
        spans = surface.model.ranges.values()
        for end, height, has_converged in zip(x.T, heights, converged, strict=True):
            # Mode a has the smaller beta, unless the caller has named the modes by fixing a parameter.
            if self.free.all() and end[self.shapes[0]] > end[self.shapes[-1]]:
                end = surface.namings(surface.full_point(end))[-1]
            in_range = all(span.low < param < span.high for span, param in zip(spans, surface.params(end), strict=True))
            peaks.append(Peak(end, height, has_converged and in_range))
        return peaks

    def _one_round(self, surface: Variant, starts: Floats) -> Peak:
        """Maximise from each column, in the free parameters alone."""

        def with_fixed(free_part: Floats) -> Floats:
            x = starts.copy()
            x[self.free] = free_part
            return x

        def derivatives(free_part: Floats) -> Derivatives:
            height, gradient, hessian = surface.derivatives(with_fixed(free_part))
            return height, gradient[self.free], hessian[self.free][:, self.free]

        peak = maximise(derivatives, starts[self.free], steps=STEPS_IN_ROUND)
        return peak._replace(x=with_fixed(peak.x))

    def _has_collapsed(self, peak: Peak) -> bool:
        """Whether a mode with a free shape has shrunk onto a single age or a chance cluster."""
        has_two_modes = len(self.shapes) > 1
        for shape, failures in zip(self.shapes, self.exact.failures_by_mode(peak.x), strict=False):
            has_vanished = failures.sum() < 0.5
            if has_vanished or not self.free[shape]:
                continue
            distinct_ages = failures.sum() ** 2 / (failures @ failures)  # their effective number
            at_one_age = distinct_ages < 1.5
            if peak.x[shape] > np.log(self.steep_beta):
                gain = peak.value - self.height(self.one_weibull[self.exact.slots])
                if at_one_age or (has_two_modes and (distinct_ages < LEAST_STEEP_AGES or gain < LEAST_STEEP_GAIN)):
                    return True
            elif has_two_modes and at_one_age and failures.max() < 1.5 and not self.data.is_inspected.any():
                return True  # however flat, it explains just one exact failure
        return False
