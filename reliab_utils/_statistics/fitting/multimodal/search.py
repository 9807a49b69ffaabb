"""Maximum likelihood for the mixture, competing and limited models, whose likelihoods have several peaks."""

from collections.abc import Iterator

import numpy as np
from scipy import special

from reliab_utils._statistics.data.life_data import LifeData
from reliab_utils._statistics.data.merging import coarse, failures_between, merged
from reliab_utils._statistics.errors import NoEstimateError
from reliab_utils._statistics.fitting.estimate import maximise
from reliab_utils._statistics.fitting.fitted import Fit
from reliab_utils._statistics.models.compound import Limited
from reliab_utils._statistics.models.families import WEIBULL, Model
from reliab_utils._statistics.results import Floats
from reliab_utils._statistics.solver.existence import require_ages, require_failures
from reliab_utils._statistics.solver.newton import Derivatives, Peak
from reliab_utils._statistics.solver.planes import climb_on

from .intervals import ModeFit
from .mode_likelihood import SLOTS, ModeSurface

# Each search starts by giving one mode the failures between two of their quantiles, and the other mode the rest.
WINDOWS = [(0.0, q) for q in (0.02, 0.08, 0.25, 0.5, 0.75, 0.92)] + [(q, 1.0) for q in (0.3, 0.6, 0.8, 0.93)]
WINDOWS += [(0.05, 0.25), (0.2, 0.45), (0.4, 0.65), (0.6, 0.85), (0.2, 0.9)]
STEEP = 30.0  # a steeper mode may be nothing but a chance cluster of failures
LEVEL = 1e-5  # log-likelihoods closer than this are the same


def fit_multimodal(model: Model, data: LifeData, fixed: dict[str, float]) -> Fit:
    """The highest regular peak: one at which no mode has vanished, or collapsed onto a failure or a chance cluster."""
    require_failures(data)
    require_ages(data, len(model.ranges) - len(fixed))
    with np.errstate(all="ignore"):
        search = Search(model, merged(data), fixed)
        peaks = search.regular_peaks()
        simpler = search.simpler_models()
        rivals = {name: max(map(search.height, points), default=-np.inf) for name, points in simpler.items()}
        if not peaks or (search.free.any() and peaks[0].value < max(rivals.values()) + LEVEL):
            raise NoEstimateError(search.why_not(rivals))
        params = dict(zip(model.ranges, search.exact.params(peaks[0].x), strict=True))
        edges = [x for points in simpler.values() for x in points]
    fit = ModeFit(model, params, data, peaks[0].value, fixed)
    vars(fit).update(_peaks=[peak.x for peak in peaks], _edges=edges, _ends=search.ends)
    return fit


def single_weibull(data: LifeData) -> Floats:
    """Log beta and log eta of one Weibull: the fit where there is one, otherwise a constant failure rate."""
    try:
        return np.log(list(maximise(WEIBULL, data, {}).params.values()))
    except NoEstimateError:
        return np.array([0.0, _log_scale(data, 1.0, data.failures)])


def _log_scale(data: LifeData, beta: float, failures: float) -> float:
    """The log eta at which all the units, open to this shape, expect so many failures."""
    return (special.logsumexp(beta * np.log(data.last_seen), b=data.count) - np.log(failures)) / beta


class Search:
    """Climbs from many starts on a coarse copy of the data, and finishes on the data themselves."""

    def __init__(self, model: Model, data: LifeData, fixed: dict[str, float]) -> None:
        self.model, self.data = model, data
        self.exact = ModeSurface(model, data)
        self.rough = ModeSurface(model, coarse(data, STEEP)) if len(data) > 300 else self.exact
        self.planes = self.exact.planes(fixed)
        self.free = np.array([name not in fixed for name in model.ranges])
        self.held = np.array([span.link(fixed.get(name, 0.5)) for name, span in model.ranges.items()])
        self.single = single_weibull(data)
        self.single_height = self.height(self._alone(*self.single)[0])
        self.steep = np.log(max(STEEP, 3 * np.exp(self.single[0])))
        self.shapes = [i for i, name in enumerate(model.ranges) if name.startswith("beta")]
        self.ends: list[Floats] = []  # where the climbs ended, other than in a collapse
        self.collapsed = False

    def height(self, x: Floats) -> float:
        return self.exact.derivatives(x)[0]

    def regular_peaks(self) -> list[Peak]:
        """The distinct regular peaks, highest first."""
        climbs = [self._climb(self.rough, start) for start in self._starts()]
        peaks: list[Peak] = []
        last = np.inf
        for peak in sorted(climbs, key=lambda peak: (not peak.converged, -peak.value)):
            if not np.isfinite(peak.value) or abs(peak.value - last) < LEVEL:
                continue
            last = peak.value
            if peak.converged and self.rough is not self.exact:
                peak = self._climb(self.exact, peak.x)
            if self._has_collapsed(peak):
                self.collapsed = True
            elif peak.converged and self._in_order(peak.x):
                peaks.append(peak)
            else:
                self.ends.append(peak.x)
        return sorted(peaks, key=lambda peak: -peak.value)

    def simpler_models(self) -> dict[str, list[Floats]]:
        """The points at the edge of this model where it becomes a simpler one, fitted."""
        found = {"weibull": self._alone(*self.single)}
        if self.model.name == "mixture":
            inner = Search(Limited(), self.data, {})
            for weight, *mode in (peak.x for peak in inner.regular_peaks()[:1]):
                found["limited"] = self._both_ways(np.array([weight, *mode, *self._idle(mode[0])]))
        return {name: [np.where(self.free, x, self.held) for x in points] for name, points in found.items()}

    def why_not(self, rivals: dict[str, float]) -> str:
        lead = f"The {self.model.name} likelihood has no regular maximum for these data: "
        if self.model.name == "limited":
            return lead + (
                "the failures are too few or too alike to show a shape. Fix beta from experience, or gather more data."
                if self.collapsed
                else "the failures show no sign of levelling off, so nothing sets the fraction below 1. "
                "Fit the weibull model, or fix the fraction."
            )
        causes = []
        if self.collapsed:
            causes.append("a mode collapses onto one failure, tied ones or a chance cluster")
        if rivals.get("limited", -np.inf) > rivals["weibull"] + LEVEL:
            causes.append("a mode drifts off beyond the last failure, which leaves the limited model")
        reason = ", or ".join(causes) or "the data don't pin down two separate modes"
        return lead + (
            f"{reason}. Give rounded times as intervals, fix a shape from experience, fit a simpler model, "
            "or use count_modes and sample_mixture, which need no maximum."
        )

    def _idle(self, log_beta: float) -> tuple[float, float]:
        """A mode that would cause no failure within the data."""
        log_beta = max(log_beta, 0.0)
        return log_beta, np.log(self.data.last_seen.max()) + (25 + np.log(self.data.units)) / np.exp(log_beta)

    def _alone(self, log_beta: float, log_eta: float) -> list[Floats]:
        sure = 0.0 if self.model.name == "competing" else 25 + np.log(self.data.units)
        return self._both_ways(np.array([sure, log_beta, log_eta, *self._idle(log_beta)]))

    def _both_ways(self, full: Floats) -> list[Floats]:
        ways = [full] if self.model.name == "limited" else [full, _swapped(full)]
        return [way[SLOTS[self.model.name]] for way in ways]

    def _starts(self) -> Iterator[Floats]:
        reached = self.data.last_alive[~self.data.is_running].max()
        for full in self._limited_starts() if self.model.name == "limited" else self._split_starts():
            for x in self._both_ways(full)[: 1 if self.free.all() else 2]:
                start = np.where(self.free, x, self.held)
                for i in self.shapes if self.model.name != "mixture" else ():
                    if not self.free[i] and self.free[i + 1]:  # a steep fixed shape must still reach the last failure
                        start[i + 1] = max(start[i + 1], np.log(reached) - 3 / np.exp(start[i]))
                yield start

    def _window(self, low: float, high: float) -> tuple[float, float, float]:
        """The number of failures between two quantiles, and a Weibull with their mean and spread in log time."""
        (taken,), (mean,), (spread,) = failures_between(self.rough.data, np.array([low, high]))
        beta = min(1.28 / spread, np.exp(self.steep) / 2) if spread > 1e-9 else 2 * np.exp(self.single[0])
        return taken, np.log(beta), mean + np.euler_gamma / beta

    def _limited_starts(self) -> Iterator[Floats]:
        failures, log_beta, log_eta = self._window(0, 1)
        for share in (failures / (self.data.units + 1)) ** np.array([1, 0.7, 0.4, 0.1]):
            stretch = np.log(share * (self.data.units + 1) / failures) / np.exp(log_beta)
            yield np.array([special.logit(share), log_beta, log_eta + stretch, 0, 0])

    def _split_starts(self) -> Iterator[Floats]:
        data = self.rough.data
        for low, high in WINDOWS:
            taken, log_beta, log_eta = self._window(low, high)
            # What is left after the early failures is steeper than the whole; what is left otherwise is flatter.
            other = self._window(high, 1)[1] if low == 0 else min(self.single[0], self._window(0, 1)[1]) - 0.2
            rest = _log_scale(data, np.exp(other), data.failures - taken)
            if self.model.name == "competing":
                if low == 0:
                    log_beta = min(log_beta, self.single[0] - 0.5)
                elif high < 1:
                    continue
                log_eta = _log_scale(data, np.exp(log_beta), taken)
            yield np.array([special.logit(taken / data.units), log_beta, log_eta, other, rest])

    def _climb(self, surface: ModeSurface, start: Floats) -> Peak:
        def bounded(x: Floats) -> Derivatives:
            # Nothing lies out there but a mode that has vanished or collapsed, and the way is long.
            if (abs(x[self.shapes] - self.single[0]) > 12)[self.free[self.shapes]].any():
                return -np.inf, np.zeros(x.size), np.zeros((x.size, x.size))
            return surface.derivatives(x)

        peak = climb_on(bounded, start, self.planes)
        if self.free.all() and not self._in_order(peak.x):
            peak = peak._replace(x=_swapped(np.append(np.zeros(5 - start.size), peak.x))[-start.size :])
        value = surface.derivatives(peak.x)[0]
        params = np.array(surface.params(peak.x))
        inside = all(span.low < p < span.high for span, p in zip(self.model.ranges.values(), params, strict=True))
        return Peak(peak.x, value, peak.converged and inside)

    def _in_order(self, x: Floats) -> bool:
        """Mode a has the smaller beta, unless the caller has named the modes by fixing a parameter."""
        return not self.free.all() or x[self.shapes[0]] <= x[self.shapes[-1]]

    def _has_collapsed(self, peak: Peak) -> bool:
        for index, failures in zip(self.shapes, self.exact.failures_by_mode(peak.x), strict=False):
            if not self.free[index] or failures.sum() < 0.5:
                continue
            ages = failures.sum() ** 2 / (failures @ failures)  # the effective number of distinct ages
            if peak.x[index] > self.steep:
                if ages < 1.5 or (len(self.shapes) > 1 and (ages < 4 or peak.value < self.single_height + 10)):
                    return True
            elif ages < 1.5 and not self.data.is_inspected.any() and len(self.shapes) > 1 and failures.max() < 1.5:
                return True
        return False


def _swapped(full: Floats) -> Floats:
    return np.array([-full[0], *full[3:], *full[1:3]])
