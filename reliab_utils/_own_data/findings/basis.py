"""A basis: some units, the model by which they are judged, and the method of their bounds.

Every figure, verdict and forecast asks a basis for its numbers, so all of them agree.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from reliab_utils._statistics.batches.frailty import fit_frailty
from reliab_utils._statistics.calibration.ending import stopped_at_failure
from reliab_utils._statistics.causes.cause_fits import Causes
from reliab_utils._statistics.data.life_data import LifeData
from reliab_utils._statistics.errors import NoEstimateError, attempt
from reliab_utils._statistics.fit import fit
from reliab_utils._statistics.fitting.default_bounds import default_method
from reliab_utils._statistics.fitting.fitted import MOST_BY_DEFAULT, Fit
from reliab_utils._statistics.handbook.weibayes import Weibayes, upper_lines, value_of, weibayes
from reliab_utils._statistics.models.catalogue import SIMPLE
from reliab_utils._statistics.models.families import WEIBULL
from reliab_utils._statistics.models.life import Life
from reliab_utils._statistics.models.quantities import quantity_named

from .brief import Brief
from .goals import ETA_AS_B_LIFE, Goal
from .provisos import (
    AssumedShape,
    Caution,
    CautiousEnding,
    HangsOnLentShape,
    IndependentCauses,
    IndependentUnits,
    LentShape,
    Proviso,
    TakenAsOnTime,
    Uncalibrated,
)

MANY_ROWS = 50_000  # of failures; from here on Wald bounds match likelihood-ratio ones to four digits, and are quicker
FEW_FAILURES = 10  # with more, it hardly matters whether the last one prompted the analysis
MOST_CAUSES_CALIBRATED = 6
SHAPES_TRIED_ON_BATCHES = 3  # of a range; each takes a fit and its bounds
# The search for the B-life whose bound is a given age: its steps, its tolerance in log age, and the log hazards that
# a percentage can express.
MOST_STEPS = 5
CLOSE_ENOUGH = 0.002
LOG_HAZARDS = (-25.0, 3.0)


def estimate_of(life: Life, what: str) -> float:
    if what in life.params:
        return life.params[what]
    return float(value_of(what, life.family, *life.params.values()))


def edge(life: Life | None, what: str, side: str) -> float:
    """The end of a quantity's range, which stands for a bound that can't be found."""
    span = quantity_named(life.family if life else WEIBULL, what).span
    return span.low if side == "lower" else span.high


class Trial(NamedTuple):
    """A B-life that was tried, by the logarithm of its hazard, and that of its bound over the age sought."""

    log_hazard: float
    excess: float


def _slope_between(one: Trial, other: Trial) -> float:
    rise = other.excess - one.excess
    return (other.log_hazard - one.log_hazard) / rise if rise else 0.0


class Basis:
    data: LifeData
    brief: Brief

    @property
    def life(self) -> Fit | Causes | None:
        """The estimate, if there is one."""
        raise NotImplementedError

    @property
    def method(self) -> str:
        raise NotImplementedError

    def bound(self, what: str, side: str) -> float:
        """The one-sided "lower" or "upper" bound."""
        raise NotImplementedError

    def provisos(self, what: str) -> tuple[Proviso, ...]:
        return ()

    @property
    def cautions(self) -> tuple[Caution, ...]:
        return ()

    def cautions_if_met(self, goal: Goal) -> tuple[Caution, ...]:
        """What matters only to someone who is about to rely on the lower bound."""
        return ()

    def estimate(self, what: str) -> float | None:
        return estimate_of(self.life, self.name_for(what)) if self.life else None

    def name_for(self, what: str) -> str:
        """A goal for eta means the age by which 63.2% fail, which a model other than that asked for calls a B-life."""
        if what == "eta" and self.life and self.life.model != self.brief.model:
            return ETA_AS_B_LIFE
        return what


@dataclass(frozen=True, eq=False)
class FitBasis(Basis):
    """A fit by maximum likelihood, to independent units or to batches."""

    fit: Fit
    brief: Brief
    asked_method: str | None = None
    ignores_batches: bool = False

    @property
    def data(self) -> LifeData:  # type: ignore[override]
        return self.fit.data

    @property
    def life(self) -> Fit:
        return self.fit

    @cached_property
    def method(self) -> str:
        if self.asked_method:
            return self.asked_method
        if self.fit.model in SIMPLE and (~self.data.is_running).sum() >= MANY_ROWS:
            return "wald"
        return default_method(self.fit) or "lr"

    def interval(self, what: str) -> tuple[float, float]:
        return self.fit.interval(what, self.brief.level, self.method, seed=self.brief.seed)

    def bound(self, what: str, side: str) -> float:
        name = self.name_for(what)
        direct = self._direct_bound(name, side)
        time = quantity_named(self.fit.family, name).time
        if self.method == "lr" or not time or not 0 < direct < 1:
            return direct
        return self._reliability_from_b_lives(time, side, direct)

    def _direct_bound(self, what: str, side: str) -> float:
        try:
            low, high = self.fit.interval(what, self.brief.level, self.method, side, self.brief.seed)
        except NoEstimateError:
            return edge(self.fit, what, side)
        return low if side == "lower" else high

    def _reliability_from_b_lives(self, time: float, side: str, direct: float) -> float:
        """The reliability that goes with the B-life whose bound is `time`.

        R(500) ≥ 0.9 and B10 ≥ 500 are one statement, and likelihood-ratio bounds treat them alike. Calibrated and Wald
        bounds don't quite, so the bounds on reliability are read off those on B-lives, by the secant method.
        """
        log_hazard = math.log(-math.log(direct))
        slope = self.fit.params.get("beta", 1.0)  # of log hazard against log age: a first guess
        tried: list[Trial] = []
        while len(tried) < MOST_STEPS and LOG_HAZARDS[0] < log_hazard < LOG_HAZARDS[1]:
            age = self._direct_bound(f"B{-100 * math.expm1(-math.exp(log_hazard)):.12g}", side)
            if not 0 < age < math.inf:
                break
            trial = Trial(log_hazard, math.log(age / time))
            if tried and _slope_between(tried[-1], trial) > 0:
                slope = _slope_between(tried[-1], trial)
            tried.append(trial)
            log_hazard -= float(np.clip(slope * trial.excess, -1, 1))
            if abs(trial.excess) < CLOSE_ENOUGH:
                return math.exp(-math.exp(log_hazard))

        # A simulated bound moves in small jumps, so the search may never land on the age, but only on each side of it.
        short = max((each for each in tried if each.excess < 0), default=None)
        beyond = min((each for each in tried if each.excess > 0), default=None)
        if short is None or beyond is None:
            return direct
        return math.exp(-math.exp(short.log_hazard - short.excess * _slope_between(short, beyond)))

    def provisos(self, what: str) -> tuple[Proviso, ...]:
        return (IndependentUnits(),) if self.ignores_batches else ()

    @property
    def cautions(self) -> tuple[Caution, ...]:
        if self.method != "calibrated":
            return (Uncalibrated(self.fit.model in SIMPLE and self.data.failures > MOST_BY_DEFAULT),)
        return (CautiousEnding(),) if stopped_at_failure(self.fit, self.data) else ()

    def cautions_if_met(self, goal: Goal) -> tuple[Caution, ...]:
        data = self.data
        if (
            self.method != "calibrated"
            or data.stopped
            or data.failures > FEW_FAILURES
            or stopped_at_failure(self.fit, self.data)
        ):
            return ()
        is_fleet = np.unique(data.lower[data.is_running]).size > 1 and not data.is_inspected.any()
        return (TakenAsOnTime(),) if is_fleet else ()


@dataclass(frozen=True, eq=False)
class CausesBasis(Basis):
    """A Weibull for each cause of failure, in units that are open to them all."""

    causes: Causes
    data: LifeData
    brief: Brief
    ignores_batches: bool = False

    @property
    def life(self) -> Causes:
        return self.causes

    @property
    def method(self) -> str:
        return "lr"

    def interval(self, what: str) -> tuple[float, float]:
        """Two-sided: each end is a one-sided bound with half the risk."""
        halved = replace(self, brief=replace(self.brief, level=(1 + self.brief.level) / 2))
        return halved.bound(what, "lower"), halved.bound(what, "upper")

    def bound(self, what: str, side: str) -> float:
        """A unit can be shown no better than any one of its causes, whose own bounds can be calibrated."""
        name = self.name_for(what)
        ends, _ = attempt(self.causes.interval, name, self.brief.level, "lr", side)
        if ends is None:
            return edge(self.causes, name, side)
        if side == "upper":
            return ends[1]
        weakest = sorted(self.causes.fits.values(), key=lambda each: each.b_life(10))[:MOST_CAUSES_CALIBRATED]
        own_bounds = [FitBasis(each, self.brief).bound(name, side) for each in weakest]
        return min([ends[0], *own_bounds])

    def provisos(self, what: str) -> tuple[Proviso, ...]:
        return (IndependentCauses(), IndependentUnits()) if self.ignores_batches else (IndependentCauses(),)

    @property
    def cautions(self) -> tuple[Caution, ...]:
        fewest = min(part.data.failures for part in self.causes.parts.values())
        return (Uncalibrated(fewest > MOST_BY_DEFAULT),)


@dataclass(frozen=True, eq=False)
class ShapeBasis(Basis):
    """Weibayes: a shape, or the worst of a range of shapes, that the user assumed or that other groups lent."""

    data: LifeData
    shapes: tuple[float, float]
    brief: Brief
    batches: Sequence[LifeData] = ()
    is_lent: bool = False
    plausible_shapes: tuple[float, float] | None = None  # the bounds on a shape that is lent

    @property
    def is_range(self) -> bool:
        return self.shapes[0] < self.shapes[1]

    @cached_property
    def life(self) -> Fit | None:
        return None if self.is_range else self.fit_at(self.shapes[0])

    @property
    def method(self) -> str:
        return "weibayes"

    @cached_property
    def lower_line(self) -> Weibayes:
        return weibayes(self.data, self.shapes, self.brief.level)

    @cached_property
    def line_if_any(self) -> Weibayes | None:
        """The same, or None if no unit is known to have run."""
        return attempt(lambda: self.lower_line)[0]

    def fit_at(self, shape: float) -> Fit | None:
        return fit_with_shape(self.data, self.batches, shape)

    @cached_property
    def _fits_to_batches(self) -> list[Fit]:
        if not self.batches:
            return []
        shapes = np.unique(np.geomspace(*self.shapes, SHAPES_TRIED_ON_BATCHES)).tolist()
        fits = [self.fit_at(shape) for shape in shapes]
        return [each for each in fits if each and each.model != "weibull"]

    def bound(self, what: str, side: str) -> float:
        """With batches, it is the wider of the Weibayes bound and those that allow for them."""
        for_batches = [FitBasis(each, self.brief).bound(what, side) for each in self._fits_to_batches]
        try:
            if side == "lower":
                return min([float(self.lower_line.lines.values(what).min()), *for_batches])
            if self.data.failures:
                lines = upper_lines(self.data, self.shapes, self.brief.level)
                return max([float(lines.values(what).max()), *for_batches])
        except NoEstimateError:
            pass
        return edge(None, what, side)

    def cautions_if_met(self, goal: Goal) -> tuple[Caution, ...]:
        if self.plausible_shapes is None:
            return ()
        bound = replace(self, shapes=self.plausible_shapes).bound(goal.what, "lower")
        return (HangsOnLentShape(self.plausible_shapes, bound),) if bound < goal.least else ()

    def worst_shape(self, what: str) -> float | None:
        """In a range, the shape at which the lower bound is least."""
        return self.line_if_any.worst_shape(what) if self.is_range and self.line_if_any else None

    def provisos(self, what: str) -> tuple[Proviso, ...]:
        return self.provisos_at(self.worst_shape(what))

    def provisos_at(self, worst: float | None) -> tuple[Proviso, ...]:
        shape = LentShape(self.shapes) if self.is_lent else AssumedShape(self.shapes, worst)
        if self.batches and not self._fits_to_batches:
            return shape, IndependentUnits()
        return (shape,)


def fit_with_shape(data: LifeData, batches: Sequence[LifeData], shape: float) -> Fit | None:
    """The Weibull of this shape that fits best, allowing for any batches if it can."""
    if not data.failures:
        return None
    with_batches = attempt(fit_frailty, batches, {"beta": shape})[0] if batches else None
    return with_batches or attempt(fit, data, "weibull", {"beta": shape})[0]


def own_basis(data: LifeData, batches: Sequence[LifeData], brief: Brief) -> FitBasis | ShapeBasis:
    """The basis that the brief asks for. It raises NoEstimateError if that needs an estimate and there is none."""
    if brief.shapes:
        return ShapeBasis(data, brief.shapes, brief, batches)
    with_batches = attempt(fit_frailty, batches)[0] if batches else None
    if with_batches:
        return FitBasis(with_batches, brief, brief.method)
    return FitBasis(fit(data, brief.model), brief, brief.method, ignores_batches=bool(batches))
