"""A fit whose likelihood has several peaks and level edges, and its intervals."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from reliab_utils._statistics.data.life_data import LifeData
from reliab_utils._statistics.data.merging import merged
from reliab_utils._statistics.errors import NoEstimateError
from reliab_utils._statistics.fitting.few_failures import irregular_score
from reliab_utils._statistics.fitting.fitted import Fit, Pair
from reliab_utils._statistics.models.families import Model
from reliab_utils._statistics.models.quantities import Quantity

from .region import Landmarks, Region
from .variants import Variant, variant_for


class ModeFit(Fit):
    """Its likelihood-ratio intervals span every peak and edge that the data allow, not only the highest peak."""

    _landmarks: Landmarks

    def __init__(
        self,
        model: Model,
        params: Mapping[str, float],
        data: LifeData,
        loglik: float,
        fixed: Mapping[str, float],
        landmarks: Landmarks,
    ) -> None:
        super().__init__(model, params, data, loglik, fixed)
        vars(self)["_landmarks"] = landmarks

    def _surface(self) -> Variant:
        return variant_for(self.family, merged(self.data))

    @property
    def is_worth_calibrating(self) -> bool:
        return True

    def bounds(self, quantity: Quantity, scores: Pair, method: str, seed: int) -> Pair:
        if not self.free_count or quantity.name in self.fixed:  # nothing varies
            return super().bounds(quantity, scores, "wald", seed)
        if method != "wald":
            roots = (
                scores if method == "lr" else [irregular_score(z, self.data.failures, self.free_count) for z in scores]
            )
            low, high = (float(quantity.span.unlink(self._linked_bound(quantity, root))) for root in roots)
            return low, high

        region = Region(self, self._landmarks, z=max(abs(z) for z in scores if np.isfinite(z)))
        has_rivals = region.inside([*self._landmarks.peaks[1:], *self._landmarks.edges])
        if has_rivals or np.isinf(quantity.linked(*self.params.values())):
            raise NoEstimateError(
                f"No Wald interval for {quantity.name}: the estimate is infinite, or another peak or a simpler model "
                "fits about as well, so the curvature at this peak says too little. Use the default method."
            )
        return super().bounds(quantity, scores, method, seed)

    def _linked_bound(self, quantity: Quantity, z: float) -> float:
        if np.isinf(z):
            return z
        if z == 0:
            return float(quantity.linked(*self.params.values()))
        return Region(self, self._landmarks, abs(z)).furthest(quantity, float(np.sign(z)))
