"""A maximum-likelihood fit, and the intervals that it gives."""

import math
from collections.abc import Mapping
from functools import cached_property

import numpy as np

from reliab_utils._statistics.calibration.critical_values import Calibration, check_request, refusal
from reliab_utils._statistics.data.life_data import LifeData
from reliab_utils._statistics.errors import check_interval_method, check_whole
from reliab_utils._statistics.models.families import Model
from reliab_utils._statistics.models.life import Life
from reliab_utils._statistics.models.quantities import normal_scores, parameter, quantity_named
from reliab_utils._statistics.results import Floats, FrozenDict, Table, frozen, number
from reliab_utils._statistics.solver.profile import Maximum, Profile
from reliab_utils._statistics.solver.surface import Surface, surface_for


class Fit(Life):
    """A life distribution fitted by maximum likelihood. `fit` makes one."""

    data: LifeData
    loglik: float
    fixed: Mapping[str, float]

    def __init__(
        self, model: Model, params: Mapping[str, float], data: LifeData, loglik: float, fixed: Mapping[str, float]
    ) -> None:
        self._set(model, {**params, **fixed}, data=data, loglik=float(loglik), fixed=FrozenDict(fixed))

    @property
    def free_count(self) -> int:
        return len(self.params) - len(self.fixed)

    @property
    def aicc(self) -> float:
        """Akaike's criterion with the small-sample correction, taking the units as the sample size."""
        k, spare = self.free_count, self.data.units - self.free_count - 1
        return -2 * self.loglik + 2 * k + 2 * k * (k + 1) / spare if spare > 0 else math.inf

    @cached_property
    def covariance(self) -> Floats:
        """The inverse of the observed information, in the order of `params`. A fixed parameter has zeros."""
        maximum, rows = self.maximum, []
        with np.errstate(all="ignore"):
            for name, span in self.family.ranges.items():
                linked, slope, _ = maximum.slopes(parameter(self.family, name).linked, maximum.x)
                rows.append(slope * span.stretch(linked) * (name not in self.fixed))
            jacobian = np.array(rows)
            return frozen(jacobian @ maximum.covariance @ jacobian.T)

    def interval(
        self, what: str, level: float = 0.9, method: str = "lr", side: str = "two-sided", seed: int = 0
    ) -> tuple[float, float]:
        """A confidence interval for a parameter, "mean", "B<percent>", "R(<time>)" or "R(<mission>|<age>)".

        An end that doesn't exist, or wasn't asked for, is the edge of the quantity's range.
        """
        check_interval_method(method)
        quantity, scores = quantity_named(self.family, what), normal_scores(level, side)
        if method == "calibrated":
            check_whole("seed", seed, 0)
            check_request(self.calibration_refusal(), scores)
        with np.errstate(all="ignore"):
            profile = Profile(self.maximum, quantity)
            if method == "calibrated" and profile.varies:
                calibration = Calibration(self, profile, seed)
                low, high = sorted(z if math.isinf(z) else calibration.score(z) for z in scores)
                scores = low, high
            bound = profile.wald if method == "wald" else profile.likelihood_ratio
            ends = (z if math.isinf(z) else bound(z) if profile.varies else profile.estimate for z in scores)
            low, high = (float(quantity.span.unlink(end)) for end in ends)
        return low, high

    def calibration_refusal(self) -> str | None:
        """Why `method="calibrated"` doesn't serve this fit, or None if it does."""
        return refusal(self.family, self.data, bool(self.fixed))

    def _surface(self) -> Surface:
        return surface_for(self.family, self.data)

    @cached_property
    def maximum(self) -> Maximum:
        with np.errstate(all="ignore"):
            surface = self._surface()
            return Maximum(surface, surface.point(self.params), surface.planes(self.fixed))

    def _table(self) -> Table:
        errors = np.sqrt(self.covariance.diagonal())
        rows = [
            (n, v, "fixed" if n in self.fixed else e) for (n, v), e in zip(self.params.items(), errors, strict=True)
        ]
        caption = (
            f"{self.model} fit by maximum likelihood to {self.data.units:,} units, {self.data.failures:,} failed; "
            f"log-likelihood {number(self.loglik, 6)}"
        )
        return caption, ("parameter", "estimate", "standard error"), rows
