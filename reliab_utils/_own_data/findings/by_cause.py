"""The records taken apart by cause of failure."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

from reliab_utils._statistics.causes.cause_fits import fit_causes
from reliab_utils._statistics.data.life_data import LifeData
from reliab_utils._statistics.errors import attempt

from .basis import CausesBasis, FitBasis, estimate_of
from .brief import Brief
from .figures import Figures, figures_of
from .goals import is_of_life
from .shapes import SharedShape, shared_shape
from .subsets import Subset

# Bounds take time, so of very many causes or groups only the shortest-lived get them, and fewer still are calibrated.
MOST_BOUNDED = 40
MOST_CALIBRATED = 12


def method_for_part(rank: int, brief: Brief) -> str | None:
    """For the cause or group that has this rank from the shortest-lived. None is the default for its data."""
    if brief.method in ("lr", "wald"):
        return brief.method
    return None if rank < MOST_CALIBRATED else "lr"


@dataclass(frozen=True, eq=False)
class CauseFindings:
    parts: Mapping[str, LifeData]
    basis: CausesBasis

    @cached_property
    def shape(self) -> SharedShape | None:
        return shared_shape(each.data for each in self.basis.causes.fits.values())

    @property
    def differ_in_shape(self) -> bool:
        """If they don't, the unit's life is itself a Weibull."""
        return self.shape is not None and self.shape.differ

    @cached_property
    def bases(self) -> Mapping[str, FitBasis]:
        """For each cause that has a fit, the shortest-lived first."""
        fits = self.basis.causes.fits
        brief = replace(self.basis.brief, model="weibull")
        shortest_first = sorted(fits, key=lambda cause: fits[cause].b_life(10))
        return {
            cause: FitBasis(fits[cause], brief, method_for_part(rank, brief))
            for rank, cause in enumerate(shortest_first)
        }

    @cached_property
    def figures(self) -> Mapping[str, Figures]:
        return {cause: figures_of(self.bases[cause], ["B10"]) for cause in list(self.bases)[:MOST_BOUNDED]}

    @cached_property
    def unit_lives(self) -> Mapping[str, tuple[float, float, float]]:
        """The whole unit's B10, and whatever else is to be shown: the estimate and its bounds."""
        names = dict.fromkeys(["B10", *filter(is_of_life, self.basis.brief.shown)])
        return {name: (estimate_of(self.basis.causes, name), *self.basis.interval(name)) for name in names}

    @cached_property
    def b10_without(self) -> Mapping[str, float]:
        """The unit's B10 once each of the commonest causes is designed out."""
        causes = self.basis.causes
        commonest = sorted(causes.parts, key=lambda cause: -self.parts[cause].failures)[:MOST_CALIBRATED]
        if len(commonest) < 2:
            return {}
        return {cause: causes.without(cause).b_life(10) for cause in commonest}


def causes_basis(subset: Subset, brief: Brief) -> CausesBasis | None:
    causes = attempt(fit_causes, subset.causes)[0] if subset.records.causes else None
    if not causes:
        return None
    return CausesBasis(causes, subset.data, brief, ignores_batches=bool(subset.batches))
