"""The search for the highest regular peak of a mixture, competing or limited likelihood.

Such a likelihood has several peaks, level edges where a mode vanishes, and spikes where a mode collapses onto one
failure. So Newton's method runs from many starts, and each end point is judged.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from reliab_utils._statistics.data.life_data import LifeData, Mask
from reliab_utils._statistics.data.merging import coarse, merged
from reliab_utils._statistics.errors import NoEstimateError
from reliab_utils._statistics.fitting.fitted import Fit
from reliab_utils._statistics.models.compound import Limited
from reliab_utils._statistics.models.families import Model
from reliab_utils._statistics.results import Floats
from reliab_utils._statistics.solver.differences import Derivatives
from reliab_utils._statistics.solver.existence import require_ages, require_failures
from reliab_utils._statistics.solver.newton import Peak, maximise

from .intervals import ModeFit
from .mode_surface import SLOTS, ModeSurface, full_point
from .region import NEGLIGIBLE, Landmarks
from .starts import Starts, single_weibull

STEEP = 30.0  # a steeper mode may be nothing but a chance cluster of failures
LEVEL = 1e-5  # log-likelihoods closer than this are the same
MOST_ROWS = 300  # longer data are searched on a coarse copy
# In log beta, from one Weibull's. Nothing lies beyond but a mode that has vanished or collapsed, and the way is long.
FURTHEST_SHAPE = 12
# A steep mode is believed only if it rests on so many distinct ages, and gains so much over one Weibull.
LEAST_STEEP_AGES = 4
LEAST_STEEP_GAIN = 10
MOST_STEPS = 128  # a search that has a peak to reach takes about 20; the rest creep along an edge
MOST_LEGS = 8
STEPS_IN_LEG = 16
UNRESOLVED = 20  # a mode this many times as steep as a steep one lies within one cell of the coarse copy
EMPTY = 5  # a population with exp(−5) units in it
FLATTER = 3  # how far a flat mode's log beta lies below that of one Weibull
FLAT_FAILURES = np.array([0.1, 0.3, 0.6, 1, 1.5, 2])  # that a flat mode expects
LAST_FAILURE_HAZARD = 3  # the most log hazard that a start may give the last failure


def fit_multimodal(model: Model, data: LifeData, fixed: dict[str, float]) -> Fit:
    """The highest regular peak: one at which no mode has vanished, or collapsed onto a failure or a chance cluster."""
    require_failures(data)
    require_ages(data, len(model.ranges) - len(fixed))
    with np.errstate(all="ignore"):
        search = Search(model, merged(data), fixed)
        peaks = search.regular_peaks()
        simpler = search.simpler_models()
        rivals = {name: max(map(search.height, points)) for name, points in simpler.items()}
        if not peaks or (search.free.any() and peaks[0].value < max(rivals.values()) + LEVEL):
            raise NoEstimateError(search.why_not(rivals))
        params = dict(zip(model.ranges, search.exact.params(peaks[0].x), strict=True))
    edges = [x for points in simpler.values() for x in points]
    landmarks = Landmarks([peak.x for peak in peaks], edges, [*search.dead_ends, *search.with_flat_mode()])
    return ModeFit(model, params, data, peaks[0].value, fixed, landmarks)


class Search:
    """Maximise from many starts on a coarse copy of the data, and finishes on the data themselves."""

    def __init__(self, model: Model, data: LifeData, fixed: dict[str, float]) -> None:
        self.model = model
        self.data = data
        self.exact = ModeSurface(model, data)
        self.rough = ModeSurface(model, coarse(data, STEEP)) if len(data) > MOST_ROWS else self.exact
        self.free = np.array([name not in fixed for name in model.ranges])
        self.held = np.array([span.link(fixed.get(name, np.nan)) for name, span in model.ranges.items()])
        self.shapes = [i for i, name in enumerate(model.ranges) if name.startswith("beta")]  # where the log betas are
        self.free_shapes = [shape for shape in self.shapes if self.free[shape]]

        self.single_log_beta, self.single_log_eta = single_weibull(data)
        self.single_height = self.height(self._as_one_weibull()[0])
        self.steep_beta = max(STEEP, 3 * np.exp(self.single_log_beta))
        self.dead_ends: list[Floats] = []  # where searches stopped, other than at a peak or in a collapse
        self.saw_collapse = False

    def height(self, x: Floats) -> float:
        return self.exact.derivatives(x)[0]

    def regular_peaks(self) -> list[Peak]:
        """The distinct regular peaks, highest first."""
        searches = self._maxima(self.rough, list(self._starts()))
        searches.sort(key=lambda peak: (not peak.converged, -peak.value))
        peaks: list[Peak] = []
        last_height = np.inf
        for peak in searches:
            if not np.isfinite(peak.value) or abs(peak.value - last_height) < LEVEL:
                continue
            last_height = peak.value
            if peak.converged and self.rough is not self.exact:
                (peak,) = self._maxima(self.exact, [peak.x])
            if self._has_collapsed(peak):
                self.saw_collapse = True
            elif peak.converged and self._is_in_order(peak.x):
                peaks.append(peak)
            else:
                self.dead_ends.append(peak.x)
        return sorted(peaks, key=lambda peak: -peak.value)

    def simpler_models(self) -> dict[str, list[Floats]]:
        """The points at the edge of this model where it becomes a simpler one, fitted."""
        found = {"weibull": self._as_one_weibull()}
        if self.model.name == "mixture":
            limited_peaks = Search(Limited(), self.data, {}).regular_peaks()
            if limited_peaks:
                found["limited"] = self._with_idle_mode(*limited_peaks[0].x)
        return {name: [self._holding_fixed(x) for x in points] for name, points in found.items()}

    def with_flat_mode(self) -> list[Floats]:
        """One Weibull, beside a mode so flat that the few failures which it expects come at next to no age.

        Even with no very early failure, the data allow a mode that expects about one. So the lower bound on an early
        life may lie near these points, though no peak does.
        """
        if self.model.name == "limited":
            return []
        flat_log_beta = self.single_log_beta - FLATTER
        points = []
        for share in FLAT_FAILURES / self.data.units:
            flat_log_eta = self.single_log_eta
            if self.model.name == "competing":  # it has no weight, so its scale must keep its failures few
                flat_log_eta = flat_log_eta - np.log(share) / np.exp(flat_log_beta)
            logit_weight = np.log(share)  # nearly, for a small share
            full = np.array([logit_weight, flat_log_beta, flat_log_eta, self.single_log_beta, self.single_log_eta])
            points += [self._holding_fixed(x) for x in self._namings(full)]
        return points

    def why_not(self, rivals: dict[str, float]) -> str:
        """The reason for finding no regular peak. `rivals` are the heights of the simpler models."""
        lead = f"The {self.model.name} likelihood has no regular maximum for these data: "
        if self.model.name == "limited" and self.saw_collapse:
            return lead + (
                "the failures are too few or too alike to show a shape. Fix beta from experience, or gather more data."
            )
        if self.model.name == "limited":
            return lead + (
                "the failures show no sign of levelling off, so nothing sets the fraction below 1. "
                "Fit the weibull model, or fix the fraction."
            )
        causes = []
        if self.saw_collapse:
            causes.append("a mode collapses onto one failure, tied ones or a chance cluster")
        if rivals.get("limited", -np.inf) > rivals["weibull"] + LEVEL:
            causes.append("a mode drifts off beyond the last failure, which leaves the limited model")
        reason = ", or ".join(causes) or "the data don't pin down two separate modes"
        return lead + (
            f"{reason}. Give rounded times as intervals, fix a shape from experience, fit a simpler model, "
            "or use count_modes and sample_mixture, which need no maximum."
        )

    def _holding_fixed(self, x: Floats) -> Floats:
        return np.where(self.free, x, self.held)

    def _as_one_weibull(self) -> list[Floats]:
        all_the_weight = NEGLIGIBLE + np.log(self.data.units)
        return self._with_idle_mode(all_the_weight, self.single_log_beta, self.single_log_eta)

    def _with_idle_mode(self, logit_weight: float, log_beta: float, log_eta: float) -> list[Floats]:
        """This mode, beside one that would cause no failure within the data."""
        idle_log_beta = max(log_beta, 0.0)
        beyond_the_data = (NEGLIGIBLE + np.log(self.data.units)) / np.exp(idle_log_beta)
        idle_log_eta = np.log(self.data.last_seen.max()) + beyond_the_data
        return self._namings(np.array([logit_weight, log_beta, log_eta, idle_log_beta, idle_log_eta]))

    def _namings(self, full: Floats) -> list[Floats]:
        """A full point as a point of this model, and again with the modes' names swapped if it has two."""
        slots = SLOTS[self.model.name]
        if self.model.name == "limited":
            return [full[slots]]
        swapped = np.array([-full[0], *full[3:], *full[1:3]])
        return [full[slots], swapped[slots]]

    def _starts(self) -> Iterator[Floats]:
        starts = Starts(self.rough.data, self.single_log_beta, most_beta=self.steep_beta / 2)
        for full in starts.of(self.model.name):
            namings = self._namings(full)
            if self.free.all():  # the names matter only when a parameter is fixed
                yield namings[0]
            else:
                yield from (self._reaching_last_failure(self._holding_fixed(x)) for x in namings)

    def _reaching_last_failure(self, start: Floats) -> Floats:
        """With each eta raised, if need be, so that a steep fixed shape leaves the last failure possible."""
        if self.model.name == "mixture":  # the other population can account for it
            return start
        last_failure = np.log(self.data.last_alive[~self.data.is_running].max())
        for shape in self.shapes:
            scale = shape + 1
            if self.free[scale] and not self.free[shape]:
                start[scale] = max(start[scale], last_failure - LAST_FAILURE_HAZARD / np.exp(start[shape]))
        return start

    def _maxima(self, surface: ModeSurface, starts: list[Floats]) -> list[Peak]:
        """Where each start leads. They run as one stack, which on short data is several times quicker."""
        if surface is self.exact:
            ends, _, converged = self._maximise(surface, np.column_stack(starts), MOST_STEPS)
        else:
            ends, converged = self._maximise_while_hopeful(surface, np.column_stack(starts))
        converged = np.broadcast_to(converged, len(starts))  # it is a single True if every parameter is fixed
        peaks = []
        spans = self.model.ranges.values()
        for x, has_converged in zip(ends.T, converged, strict=True):
            if not self._is_in_order(x):
                x = self._namings(full_point(self.model, x))[-1]
            in_range = all(span.low < param < span.high for span, param in zip(spans, surface.params(x), strict=True))
            peaks.append(Peak(x, surface.derivatives(x)[0], has_converged and in_range))
        return peaks

    def _maximise(self, surface: ModeSurface, starts: Floats, steps: int) -> Peak:
        """Maximise from each column, in the free parameters alone."""

        def with_fixed(free_part: Floats) -> Floats:
            x = starts.copy()
            x[self.free] = free_part
            return x

        def within_reach(free_part: Floats) -> Derivatives:
            x = with_fixed(free_part)
            height, gradient, hessian = surface.derivatives(x)
            too_far = (abs(x[self.free_shapes] - self.single_log_beta) > FURTHEST_SHAPE).any(axis=0)
            return np.where(too_far, -np.inf, height), gradient[self.free], hessian[self.free][:, self.free]

        peak = maximise(within_reach, starts[self.free], steps=steps)
        return peak._replace(x=with_fixed(peak.x))

    def _maximise_while_hopeful(self, surface: ModeSurface, starts: Floats) -> tuple[Floats, Mask]:
        """On long data with one mode, most searches creep on for a hundred steps towards an edge. So go in short legs,
        and stop once a mode is too steep for the coarse copy to show a peak, or a population holds no unit."""
        has_free_weight = self.model.name != "competing" and self.free[0]
        x = starts.copy()
        heights = np.full(x.shape[1], -np.inf)
        converged = np.zeros(x.shape[1], dtype=bool)
        hopeful = np.ones(x.shape[1], dtype=bool)
        for _ in range(MOST_LEGS):
            last_heights = heights.copy()
            x[:, hopeful], heights[hopeful], converged[hopeful] = self._maximise(surface, x[:, hopeful], STEPS_IN_LEG)
            too_steep = (x[self.free_shapes] > np.log(UNRESOLVED * self.steep_beta)).any(axis=0)
            is_empty = has_free_weight & (abs(x[0]) > np.log(self.data.units) + EMPTY)
            hopeful = (heights > last_heights + LEVEL) & ~(converged | too_steep | is_empty)
            if not hopeful.any():
                break
        return x, converged

    def _is_in_order(self, x: Floats) -> bool:
        """Mode a has the smaller beta, unless the caller has named the modes by fixing a parameter."""
        return not self.free.all() or x[self.shapes[0]] <= x[self.shapes[-1]]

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
                unconvincing = distinct_ages < LEAST_STEEP_AGES or peak.value < self.single_height + LEAST_STEEP_GAIN
                if at_one_age or (has_two_modes and unconvincing):
                    return True
            elif has_two_modes and at_one_age and failures.max() < 1.5 and not self.data.is_inspected.any():
                return True  # however flat, it explains just one exact failure
        return False
