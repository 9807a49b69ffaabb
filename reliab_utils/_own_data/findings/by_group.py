"""The records taken apart by group: whether the groups differ, and the basis on which each is judged."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from reliab_utils._own_data.reading.records import Records
from reliab_utils._statistics.comparison.groups import GroupComparison, compare_groups, ratio_of
from reliab_utils._statistics.errors import attempt
from reliab_utils._statistics.models.catalogue import SIMPLE
from reliab_utils._statistics.models.families import POSITIVE

from .basis import Basis, FitBasis, ShapeBasis, own_basis
from .brief import Brief
from .by_cause import MOST_BOUNDED, MOST_CALIBRATED, causes_basis, method_for_part
from .figures import Figures, figures_of
from .model_checks import check_model, quick_p_value_of_fit
from .provisos import DoubtedModel, Proviso
from .shapes import SIGNIFICANT, SharedShape, bounds_on_shape, p_value_of_one_scale, shared_shape
from .subsets import Subset

MOST_RATIOS = 6


class Grounds(NamedTuple):
    """The bases on which some units are judged, the leading one first, and any doubt that remains."""

    subset: Subset
    bases: tuple[Basis, ...]
    provisos: tuple[Proviso, ...] = ()


class Ratio(NamedTuple):
    """A group's B10 as a multiple of another's."""

    to: str
    estimate: float
    interval: tuple[float, float]


@dataclass(frozen=True, eq=False)
class GroupFindings:
    records: Records
    brief: Brief
    pooled_shape: float | None  # of one Weibull for all the units
    causes_differ: bool

    @cached_property
    def _comparison(self) -> tuple[GroupComparison | None, str]:
        if len(self.records.groups) < 2:
            return None, "There is only one."
        return attempt(compare_groups, self.records.groups, self.brief.model, seed=self.brief.seed)

    @property
    def comparison(self) -> GroupComparison | None:
        return self._comparison[0]

    @property
    def refusal(self) -> str:
        """Why there is no comparison."""
        return self._comparison[1]

    @cached_property
    def p_value(self) -> float | None:
        """Where the groups' own fits can't be compared, their scales are, at one shape."""
        if self.comparison:
            return self.comparison.p_value
        shapes = self.brief.shapes or ([self.pooled_shape] if self.pooled_shape else [])
        parts = list(self.records.groups.values())
        if not shapes or len(parts) < 2 or not self.records.data.failures:
            return None
        return min(p_value_of_one_scale(parts, self.records.data, shape) for shape in shapes)

    @property
    def differ(self) -> bool:
        return self.p_value is not None and self.p_value < SIGNIFICANT

    @cached_property
    def shape(self) -> SharedShape | None:
        return shared_shape(self.records.groups.values())

    @cached_property
    def subsets(self) -> Mapping[str, Subset]:
        return {name: Subset(self.records, name) for name in self.records.groups}

    @cached_property
    def bases(self) -> Mapping[str, FitBasis | ShapeBasis]:
        """Each group's own fit or, if it has none, Weibayes at the others' shapes. The shortest-lived come first."""
        found = {}
        for name, subset in self.subsets.items():
            basis = attempt(own_basis, subset.data, subset.batches, self.brief)[0] or self._with_lent_shape(subset)
            if basis:
                found[name] = basis
        ordered: dict[str, FitBasis | ShapeBasis] = {}
        for rank, name in enumerate(sorted(found, key=lambda name: _b10_or_never(found[name]))):
            basis = found[name]
            if isinstance(basis, FitBasis):
                basis = replace(basis, asked_method=method_for_part(rank, self.brief))
            ordered[name] = basis
        return ordered

    def _with_lent_shape(self, subset: Subset) -> ShapeBasis | None:
        if self.shape and self.shape.differ:
            shapes = (self.shape.least, self.shape.greatest)
            return ShapeBasis(subset.data, shapes, self.brief, subset.batches, is_lent=True)
        if self._common_shape is None:
            return None
        shape, bounds = self._common_shape
        return ShapeBasis(
            subset.data, (shape, shape), self.brief, subset.batches, is_lent=True, plausible_shapes=bounds
        )

    @cached_property
    def _common_shape(self) -> tuple[float, tuple[float, float]] | None:
        """With its bounds. If no group has an estimate, it is that of all the units together."""
        if self.shape:
            return self.shape.common, bounds_on_shape(self.records.groups.values(), self.shape.common, self.brief.level)
        if self.pooled_shape:
            return self.pooled_shape, bounds_on_shape([self.records.data], self.pooled_shape, self.brief.level)
        return None

    @cached_property
    def grounds(self) -> Mapping[str, Grounds]:
        """For every group, in the file's order."""
        checked = list(self.bases)[:MOST_CALIBRATED]
        return {name: self._grounds_of(name, name in checked) for name in self.subsets}

    def _grounds_of(self, name: str, is_checked: bool) -> Grounds:
        """A group's own fit is open to the same doubts as that of all the units."""
        subset = self.subsets[name]
        basis = self.bases.get(name)
        if basis is None:
            return Grounds(subset, ())
        if not is_checked or not isinstance(basis, FitBasis):
            return Grounds(subset, (basis,))
        if self.causes_differ and (by_causes := causes_basis(subset, self.brief)):
            return Grounds(subset, (by_causes, basis))
        if not self._may_misfit(basis):
            return Grounds(subset, (basis,))
        check = check_model(basis.fit, self.brief.seed)
        if check.rival:
            return Grounds(subset, (basis, FitBasis(check.rival, self.brief)), (DoubtedModel(self.brief.model),))
        return Grounds(subset, (basis,), (DoubtedModel(self.brief.model),) if check.casts_doubt else ())

    def _may_misfit(self, basis: FitBasis) -> bool:
        """The other models are slow to fit, so a group is tried on them only if it fails the test of fit."""
        p_value = quick_p_value_of_fit(basis.fit, self.brief.seed)
        return p_value is not None and p_value < SIGNIFICANT / len(self.subsets)

    @cached_property
    def figures(self) -> Mapping[str, Figures]:
        found = {}
        for name in list(self.bases)[:MOST_BOUNDED]:
            figures = attempt(figures_of, self.bases[name], ["B10", *self.brief.shown])[0]
            if figures:
                found[name] = figures
        return found

    @cached_property
    def ratios(self) -> Mapping[str, Ratio]:
        """The longest-lived groups against the shortest. They take the units as independent, and the shapes as free."""
        has_ratios = self.brief.model in SIMPLE and SIMPLE[self.brief.model].times == POSITIVE
        if not self.comparison or not has_ratios or self.brief.shapes or self.records.batches:
            return {}
        fits = {name: basis.fit for name, basis in self.bases.items() if isinstance(basis, FitBasis)}
        shortest, *others = fits
        found = {}
        for name in others[-MOST_RATIOS:]:
            ratio = attempt(ratio_of, "B10", fits[name], fits[shortest], self.brief.level, self.brief.seed)[0]
            if ratio:
                found[name] = Ratio(shortest, ratio[0], ratio[1:])
        return found


def _b10_or_never(basis: Basis) -> float:
    estimate = basis.estimate("B10")
    return math.inf if estimate is None else estimate
