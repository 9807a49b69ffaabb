"""The readings that the data leave open, and the one rule for them: an answer's bounds are the widest of theirs."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import special

from reliab_utils._statistics.batches.frailty import FrailtyFit, fit_frailty
from reliab_utils._statistics.causes.cause_fits import Causes, fit_causes
from reliab_utils._statistics.comparison.shared_shape import SharedShape
from reliab_utils._statistics.errors import attempt
from reliab_utils._statistics.fit import fit
from reliab_utils._statistics.fitting.fitted import Fit

from .brief import Brief
from .by_count import ByCount, Excess, excess_of_failures
from .model_checks import HINT_OF_MISFIT, SIGNIFICANT, ModelCheck, check_model
from .readings import ByFit, ByShape, Reading, Why
from .units import Names, Units
from .unused import bunching_columns, splitting_columns

MOST_IN_FULL = 12  # parts that get checks and simulations; these are the shortest-lived
SHAPES_TRIED_ON_BATCHES = 3  # of a range; each takes a fit and its bounds
ANY_SHAPE = (0.05, 50.0)  # beyond any seen in practice


class Bound(NamedTuple):
    value: float
    reading: Reading  # the one that gives it


Ask = Callable[[Reading], float]


def _by_value(bound: Bound) -> float:
    return bound.value


@dataclass(frozen=True, eq=False)
class OpenReadings:
    """Some units, and every way to take them that the data leave open."""

    units: Units
    brief: Brief
    among: ByColumn | None = None  # the parts of which these units are one
    is_checked: bool = True

    # The rule.

    @cached_property
    def readings(self) -> tuple[Reading | ByColumn, ...]:
        """The best supported comes first."""
        by_count = [ByCount(self.units, self.brief, Why.NO_MODEL, self.excess)] if self.excess else []
        return (*self.splits, *self._by_models, *by_count)

    def widest(self, side: str, ask: Ask) -> Bound:
        """The outermost of what each reading says on this side."""
        bounds = [
            each.weakest(side, ask) if isinstance(each, ByColumn) else Bound(ask(each), each) for each in self.readings
        ]
        return min(bounds, key=_by_value) if side == "lower" else max(bounds, key=_by_value)

    def interval(self, what: str) -> tuple[float, float]:
        """The range of a life or a reliability, for a table."""
        low = self.widest("lower", lambda reading: reading.end_of_range(what, "lower"))
        if isinstance(self.lead, ByShape):
            return low.value, self.lead.interval(what)[1]
        high = self.widest("upper", lambda reading: reading.end_of_range(what, "upper"))
        return low.value, high.value

    @property
    def lead(self) -> Reading:
        """The best supported reading of the units together, which gives the estimates."""
        return next(each for each in self.readings if isinstance(each, Reading))

    def leaves(self) -> Iterator[Reading]:
        """Every reading, those of the parts included."""
        for each in self.readings:
            if isinstance(each, Reading):
                yield each
            else:
                for part in each.parts.values():
                    yield from part.leaves()

    # The model that was asked for.

    @cached_property
    def _plain(self) -> tuple[Fit | None, str]:
        return attempt(fit, self.units.data, self.brief.model)

    @property
    def plain_fit(self) -> Fit | None:
        """It takes the units as independent."""
        return self._plain[0]

    @cached_property
    def _for_batches(self) -> tuple[FrailtyFit | None, str]:
        return attempt(fit_frailty, self.units.batches) if self.units.batches else (None, "")

    @property
    def refusal(self) -> str:
        """Why the model has no fit, or nothing."""
        return self._plain[1] or self._for_batches[1]

    @cached_property
    def asked_for(self) -> ByFit | None:
        """Its fit with no shape assumed, allowing for any batches, whether or not the data reject it."""
        found = self._for_batches[0] if self.units.batches else self.plain_fit
        if found is None:
            return None
        is_quick = not self._is_in_full and found.family.is_simple and found.data.failures > 1
        return ByFit(self.units, self.brief, Why.ASKED_FOR, found, is_quick=is_quick)

    @property
    def _has_own_shape(self) -> bool:
        return self.asked_for is not None and bool(self.asked_for.method)

    @property
    def _is_in_full(self) -> bool:
        return self.among is None or self.units.parts[-1].value in self.among.in_full

    # What may be wrong with it.

    @property
    def _gets_checks(self) -> bool:
        return self.is_checked and self._is_in_full

    @cached_property
    def splits(self) -> tuple[ByColumn, ...]:
        """The units taken apart by each unused column by which their lives differ."""
        if not self._gets_checks:
            return ()
        return tuple(ByColumn(self.units, self.brief, *each) for each in splitting_columns(self.units).items())

    @cached_property
    def bunches(self) -> Mapping[str, Units]:
        """The units in batches, by each unused column in which failures bunch."""
        if not self._gets_checks or not self.plain_fit or self.units.batch_labels is not None:
            return {}
        return bunching_columns(self.units, self.plain_fit)

    @cached_property
    def causes(self) -> Causes | None:
        return attempt(fit_causes, self.units.causes)[0] if self.units.causes else None

    @property
    def _p_causes_alike(self) -> float:
        """In shape. If they are, the unit's life is itself a Weibull."""
        p_value = self.causes.p_one_shape if self._gets_checks and self.causes else None
        return 1.0 if p_value is None else p_value

    @property
    def causes_differ(self) -> bool:
        """A hint is enough to open a reading, since a cause with few failures can hardly give more."""
        return self._p_causes_alike < HINT_OF_MISFIT

    @property
    def batches_differ(self) -> bool:
        found = self._for_batches[0]
        return found is not None and found.p_value < SIGNIFICANT

    @cached_property
    def _by_causes_or_batches(self) -> Fit | Causes | None:
        """The fit that allows for them, if they matter and it leaves no excess of failures."""
        readings = [*self._by_columns, self.asked_for] if self.batches_differ else self._by_columns
        life = readings[0].life if readings and readings[0] else None
        return None if life is None or excess_of_failures(life, self.units.data) else life

    @cached_property
    def check(self) -> ModelCheck | None:
        """The tests of the model. They take the units as alike, so they are set aside where a column explains more."""
        if not self._gets_checks or not self._has_own_shape or self.plain_fit is None or self.splits:
            return None
        explained = self._by_causes_or_batches
        if explained and self.causes_differ:
            return None
        parts_tested = len(self.among.in_full) if self.among else 1
        check = check_model(self.plain_fit, self.brief.seed, SIGNIFICANT / parts_tested)
        if check and explained and not check.outweighs(explained.loglik - self.plain_fit.loglik):
            return None
        return check

    @cached_property
    def excess(self) -> Excess | None:
        """Failures that even the best supported model can't explain. This check is quick, so every part gets it."""
        lead = self._by_models[0]
        life = lead.line if isinstance(lead, ByShape) else lead.life
        if life is None or self.splits or not self.is_checked:
            return None
        return excess_of_failures(life, self.units.data)

    @property
    def is_rejected(self) -> bool:
        return self.check is not None and self.check.rejects

    @property
    def is_in_doubt(self) -> bool:
        """Whether the model asked for may misdescribe the units."""
        return bool(self.splits or self.bunches or self.causes_differ or self.is_rejected or self.excess)

    @cached_property
    def disputing_shapes(self) -> tuple[float, float] | None:
        """The data's own bounds on the shape, if they exclude all that was assumed."""
        if self.brief.shapes is None or self.asked_for is None or not self.is_checked:
            return None
        least, greatest = self.brief.shapes
        if least <= self.asked_for.fit.params["beta"] <= greatest:
            return None
        low, high = self.asked_for.interval("beta")
        return (low, high) if greatest < low or high < least else None

    # The readings that follow.

    @cached_property
    def _by_models(self) -> list[Reading]:
        if self.brief.shapes is None:
            return self._by_own_shape or self._by_lent_shape
        by_assumed_shape = self._by_shapes(self.brief.shapes, Why.ASSUMED_SHAPE)
        if not (self.disputing_shapes or self.causes_differ or self.is_rejected):
            return by_assumed_shape
        own = [replace(each, why=Why.OWN_SHAPE) if each is self.asked_for else each for each in self._by_own_shape]
        return [*own, *by_assumed_shape]

    @cached_property
    def _by_columns(self) -> list[Reading]:
        found: list[Reading] = []
        for column, units in self.bunches.items():
            for_batches, _ = attempt(fit_frailty, units.batches)
            if for_batches:
                found.append(ByFit(units, self.brief, Why.BUNCHING, for_batches, column))
            else:
                found.append(Reading(units, self.brief, Why.BUNCHING))
        if self.causes and self.causes_differ:
            found.append(ByFit(self.units, self.brief, Why.CAUSES, self.causes))
        return found

    @cached_property
    def _by_own_shape(self) -> list[Reading]:
        if self.asked_for is None or not self._has_own_shape:
            return []
        found: list[Reading] = []
        for each in self.check.about_as_good() if self.check and self.is_rejected else ():
            is_own = each.model == self.brief.model
            found.append(self.asked_for if is_own else ByFit(self.units, self.brief, Why.OTHER_MODEL, each))
        found += self._by_columns
        # The other fits take the units as independent, so they can't replace one that allows for batches.
        is_replaced = (self.is_rejected or self._p_causes_alike < SIGNIFICANT) and not self.units.batches
        if not is_replaced and self.asked_for not in found:
            found.append(self.asked_for)
        return found

    @property
    def _by_lent_shape(self) -> list[Reading]:
        lent = self.among.lent_shapes if self.among else None
        if lent is None:
            return [Reading(self.units, self.brief, Why.ASKED_FOR)]
        least, likeliest, greatest = lent
        return self._by_shapes((least, greatest), Why.LENT_SHAPE, likeliest)

    def _by_shapes(self, shapes: tuple[float, float], why: Why, likeliest: float | None = None) -> list[Reading]:
        found: list[Reading] = [ByShape(self.units, self.brief, why, self.units.data, shapes, likeliest)]
        for column, units in [(None, self.units)] if self.units.batches else self.bunches.items():
            tried = np.unique(np.geomspace(*shapes, SHAPES_TRIED_ON_BATCHES)).tolist()
            fits = [attempt(fit_frailty, units.batches, {"beta": shape})[0] for shape in tried]
            by_fits = [ByFit(units, self.brief, why, each, column) for each in fits if each]
            if len(by_fits) < len(tried) or not by_fits[0].method:
                found.append(ByShape(units, self.brief, Why.WHOLE_BATCHES, units.one_of_each_batch(), shapes))
            elif len(tried) == 1:
                found = [*by_fits, *found]
            else:
                found += by_fits
        return found


@dataclass(frozen=True, eq=False)
class ByColumn:
    """The units taken apart by a column. They are only as good as their weakest part."""

    units: Units
    brief: Brief
    column: str | None  # None for the column of groups that the user named
    labels: Names

    @cached_property
    def parts(self) -> Mapping[str, OpenReadings]:
        """The shortest-lived first."""
        by_value = self.units.split_by(self.column, self.labels)
        parts = {value: OpenReadings(units, self.brief, self) for value, units in by_value.items()}
        return dict(sorted(parts.items(), key=lambda item: _b10_or_never(item[1].plain_fit)))

    @cached_property
    def in_full(self) -> frozenset[str]:
        return frozenset(list(self.parts)[:MOST_IN_FULL])

    def weakest(self, side: str, ask: Ask) -> Bound:
        return min((part.widest(side, ask) for part in self.parts.values()), key=_by_value)

    @cached_property
    def shared_shape(self) -> SharedShape:
        return SharedShape(part.units.data for part in self.parts.values())

    @cached_property
    def lent_shapes(self) -> tuple[float, float, float] | None:
        """For a part with no shape of its own: the least, the likeliest and the greatest that the others allow."""
        likeliest, _ = attempt(lambda: self.shared_shape.beta)
        if likeliest is None or self.shared_shape.interval(self.brief.level)[0] == 0:
            return None
        lenders = [self.shared_shape]
        p_value = self.shared_shape.p_one_shape
        if p_value is not None and p_value < SIGNIFICANT:
            lenders = [SharedShape([data]) for data in self.shared_shape.telling if data.failures > 1]
        # The borrower's own bound already has the full confidence, and independent errors add in squares. So the
        # bounds that are corrected for few failures need reach only 1/√2 as far. They matter where lenders have few.
        lesser_level = math.erf(abs(special.ndtri(self.brief.level)) / 2) or self.brief.level
        ends = [[each.interval(self.brief.level, "lr"), each.interval(lesser_level)] for each in lenders]
        least, greatest = np.clip([np.min(ends), np.max(ends)], *ANY_SHAPE).tolist()
        return least, min(max(likeliest, least), greatest), greatest


def _b10_or_never(life: Fit | None) -> float:
    return life.b_life(10) if life else math.inf
