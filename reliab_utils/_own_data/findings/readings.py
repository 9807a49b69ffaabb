"""A reading: one way to take some units, which gives bounds. Every figure and verdict asks one for its numbers."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from enum import Enum, auto
from functools import cached_property

import numpy as np
from scipy import special

from reliab_utils._statistics.causes.cause_fits import Causes
from reliab_utils._statistics.data.life_data import LifeData
from reliab_utils._statistics.errors import attempt
from reliab_utils._statistics.fit import fit
from reliab_utils._statistics.fitting.few_failures import scores_for_any
from reliab_utils._statistics.fitting.fitted import Fit
from reliab_utils._statistics.handbook.weibayes import Weibayes, upper_lines, value_of, weibayes
from reliab_utils._statistics.models.families import WEIBULL
from reliab_utils._statistics.models.life import Life
from reliab_utils._statistics.models.quantities import quantity_named

from .brief import Brief
from .units import Units

SIDES = ("lower", "upper")
# A simulated bound moves with the seed by up to about 6% of its distance from the estimate. A goal within this share
# of that distance could get another verdict from another seed.
WITHIN_ERROR = 0.2
MOST_SEEDS = 10
SURE = 0.975  # that the goal lies on one side of the bound that endless simulation would give


class Why(Enum):
    """Why a reading is open."""

    ASKED_FOR = auto()
    ASSUMED_SHAPE = auto()
    LENT_SHAPE = auto()
    OWN_SHAPE = auto()  # the data reject the one assumed
    OTHER_MODEL = auto()  # the data reject the one asked for
    NO_MODEL = auto()  # the counts contradict even the best supported reading
    CAUSES = auto()
    BUNCHING = auto()  # by an unused column
    WHOLE_BATCHES = auto()  # too few failures show how much the batches differ


def estimate_of(life: Life, what: str) -> float:
    if what in life.params:
        return life.params[what]
    return float(value_of(what, life.family, *life.params.values()))


def no_bound(what: str, side: str) -> float:
    """The edge of the range of a life or a reliability."""
    return quantity_named(WEIBULL, what).span.high if side == "upper" else 0.0


@dataclass(frozen=True, eq=False)
class Reading:
    """By itself, this is the reading of units that could have any shape, and so gives no bound."""

    units: Units
    brief: Brief
    why: Why

    @property
    def life(self) -> Fit | Causes | None:
        """The estimate, if there is one."""
        return None

    @property
    def method(self) -> str:
        return ""

    @property
    def has_bounds(self) -> bool:
        return bool(self.method)

    def estimate(self, what: str) -> float | None:
        return estimate_of(self.life, what) if self.life else None

    def bound(self, what: str, side: str, goal: float | None = None) -> float:
        """The one-sided bound on a life or a reliability."""
        return no_bound(what, side)

    def end_of_range(self, what: str, side: str) -> float:
        """One end of the range that a table shows."""
        return self.bound(what, side)

    def interval(self, what: str) -> tuple[float, float]:
        return self.end_of_range(what, "lower"), self.end_of_range(what, "upper")


@dataclass(frozen=True, eq=False)
class ByFit(Reading):
    """A fit by maximum likelihood: to independent units, to batches, or to each cause."""

    fit: Fit | Causes
    column: str | None = None  # the unused one that names the batches
    is_quick: bool = False  # for one of very many groups, which gets a cautious formula in place of a simulation
    _found: dict[tuple[str, str, float, int], float] = field(default_factory=dict, init=False)

    @property
    def life(self) -> Fit | Causes:
        return self.fit

    @cached_property
    def method(self) -> str:
        return self.brief.method or self.fit.default_method or ""

    def bound(self, what: str, side: str, goal: float | None = None) -> float:
        """If the goal lies within the simulation's error of it, other seeds are tried until they settle on which side.

        Where they overturn the first seed's verdict, or can't settle it, the bound is the cautious end of their mean.
        """
        first = self._end(what, side, self.brief.level, self.brief.seed)
        if goal is None or self.method != "calibrated" or self.is_quick:
            return first
        span = quantity_named(WEIBULL, what).span
        with np.errstate(all="ignore"):
            target, estimate, linked = span.link(np.array([goal, estimate_of(self.fit, what), first]))
            if not abs(linked - target) < WITHIN_ERROR * abs(linked - estimate) < math.inf:
                return first
            cautious = float(span.unlink(self._cautious_mean(what, side, target)))
        return first if (first >= goal) == (cautious >= goal) else cautious

    def _cautious_mean(self, what: str, side: str, target: float) -> float:
        """On the link scale."""
        link = quantity_named(WEIBULL, what).span.link
        outwards = -1 if side == "lower" else 1
        ends = []
        for further in range(MOST_SEEDS):
            ends.append(link(self._end(what, side, self.brief.level, self.brief.seed + further)))
            if not math.isfinite(ends[-1]):
                return outwards * math.inf
            if further:
                error = special.stdtrit(further, SURE) * np.std(ends, ddof=1) / math.sqrt(len(ends))
                if abs(np.mean(ends) - target) >= error and (further > 1 or not error):
                    break
        return np.mean(ends) + outwards * error

    def end_of_range(self, what: str, side: str) -> float:
        """The range is two-sided, so each end is a one-sided bound with half the risk."""
        return self._end(what, side, (1 + self.brief.level) / 2, self.brief.seed)

    def _end(self, what: str, side: str, level: float, seed: int) -> float:
        request = (what, side, level, seed)
        if request not in self._found:
            method = self.brief.method
            if self.is_quick and self.method == "calibrated":
                _, score = scores_for_any(
                    (-math.inf, special.ndtri(level)), self.fit.data.failures, self.fit.free_count
                )
                level = min(float(special.ndtr(score)), math.nextafter(1, 0))
                method = "lr"
            span = quantity_named(self.fit.family, what).span
            ends = attempt(self.fit.interval, what, level, method, side, seed)[0] or (span.low, span.high)
            end = ends[SIDES.index(side)]
            self._found[request] = end if what in self.fit.params else max(end, 0.0)  # some models start before zero
        return self._found[request]


@dataclass(frozen=True, eq=False)
class ByShape(Reading):
    """Weibayes: a shape, or every shape of a range, that the user assumed or that other groups lent."""

    data: LifeData
    shapes: tuple[float, float]
    likeliest: float | None = None  # of a range that was lent

    @property
    def is_range(self) -> bool:
        return self.shapes[0] < self.shapes[1]

    @cached_property
    def life(self) -> Fit | None:
        return None if self.is_range else self.fit_at(self.shapes[0])

    @property
    def method(self) -> str:
        return "weibayes"

    @property
    def has_bounds(self) -> bool:
        return self.line is not None

    def fit_at(self, shape: float) -> Fit | None:
        return attempt(fit, self.data, "weibull", {"beta": shape})[0]

    @cached_property
    def line(self) -> Weibayes | None:
        """The lower bound on the life, or None if no unit is known to have run."""
        return attempt(weibayes, self.data, self.shapes, self.brief.level)[0]

    def bound(self, what: str, side: str, goal: float | None = None) -> float:
        if side == "lower" and self.line:
            return float(self.line.lines.values(what).min())
        if side == "upper" and self.data.failures:
            lines, _ = attempt(upper_lines, self.data, self.shapes, self.brief.level)
            if lines:
                return float(lines.values(what).max())
        return no_bound(what, side)

    def interval(self, what: str) -> tuple[float, float]:
        """Only the lower bound is shown."""
        return self.bound(what, "lower"), no_bound(what, "upper")

    def worst_shape(self, what: str) -> float | None:
        """In a range, the shape at which the lower bound is least."""
        return self.line.worst_shape(what) if self.is_range and self.line else None
