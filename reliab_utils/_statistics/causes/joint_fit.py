"""The maximum of the causes' joint likelihood, and bounds on the life under any of them."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from typing import cast

import numpy as np

from reliab_utils._statistics.fitting.few_failures import p_of_one_shape
from reliab_utils._statistics.fitting.fitted import Fit, Pair
from reliab_utils._statistics.models.families import WEIBULL, Model
from reliab_utils._statistics.models.quantities import Quantity
from reliab_utils._statistics.results import Floats
from reliab_utils._statistics.solver.differences import Derivatives
from reliab_utils._statistics.solver.maximum import Maximum
from reliab_utils._statistics.solver.newton import Peak
from reliab_utils._statistics.solver.planes import Plane, maximise_on, project
from reliab_utils._statistics.solver.profile import Profile
from reliab_utils._statistics.solver.surface import LocationScaleSurface

from .joint_likelihood import JointLikelihood, place_of
from .unit_surface import MOST_STEPS, UnitSurface

# A shape that the data can't estimate is given a normal prior in its logarithm, about a constant rate, with this
# standard deviation. It puts nine shapes in ten between 0.085 and 12.
UNKNOWN_SHAPE_SPREAD = 1.5
# From so many rows of failures a profile is slow. Wald bounds then serve, if every cause has so many failures and a
# shape whose standard error is under this share of it.
MANY_ROWS = 2000
MANY_FAILURES = 500
SMALL_ERROR = 0.1


class JointFit:
    """Starts from each cause's `separate` fit. Those are the joint fit too, unless failures lie between two ages."""

    def __init__(self, separate: Mapping[str, Fit]) -> None:
        self.separate = separate
        self.numbers = {cause: i for i, cause in enumerate(separate)}
        self.is_coupled = len(separate) > 1 and any(fit.data.is_inspected.any() for fit in separate.values())

    @cached_property
    def likelihood(self) -> JointLikelihood:
        surfaces = [fit.maximum.surface for fit in self.separate.values()]
        steepest = max(fit.params["beta"] for fit in self.separate.values())
        return JointLikelihood(cast(list[LocationScaleSurface], surfaces), steepest)

    @cached_property
    def planes(self) -> list[Plane]:
        """Where the shapes that are held keep their values."""
        return [
            self.likelihood.lifted(i, plane)
            for i, fit in enumerate(self.separate.values())
            for plane in fit.maximum.planes
        ]

    @cached_property
    @np.errstate(all="ignore")
    def peak(self) -> Peak:
        start = np.concatenate([fit.maximum.x for fit in self.separate.values()])
        if not self.is_coupled:
            return Peak(start, sum(fit.loglik for fit in self.separate.values()), True)
        return maximise_on(self.likelihood.derivatives, start, self.planes, MOST_STEPS)

    @np.errstate(all="ignore")
    def maximum(self, model: Model, shown: Sequence[str]) -> Maximum:
        return Maximum(self._surface(model, shown, self.likelihood.derivatives), self.peak.x, self.planes)

    def _surface(self, model: Model, shown: Sequence[str], function: Callable[[Floats], Derivatives]) -> UnitSurface:
        return UnitSurface(model, self.likelihood, [self.numbers[cause] for cause in shown], function)

    @cached_property
    def is_large(self) -> bool:
        """Whether the default bounds are Wald's."""
        fits = self.separate.values()
        if sum(np.count_nonzero(~fit.data.is_running) for fit in fits) < MANY_ROWS:
            return False
        if any(fit.data.failures < MANY_FAILURES or fit.fixed for fit in fits):
            return False
        variances = self.maximum(WEIBULL, list(self.separate)).covariance.diagonal()
        return bool((np.sqrt(variances) / self.peak.x)[1::2].max() < SMALL_ERROR)

    def fit_of(self, cause: str) -> Fit:
        return CauseFit(self, cause) if self.is_coupled else self.separate[cause]

    @np.errstate(all="ignore")
    def p_one_shape(self, causes: Sequence[str]) -> float:
        """The likelihood-ratio test that these causes have the same shape."""
        numbers = np.array([self.numbers[cause] for cause in causes])
        # Each row gives one cause's beta, when multiplied by a point.
        shapes = np.eye(self.peak.x.size)[2 * numbers + 1] / self.likelihood.units[numbers, 0]
        planes = [*self.planes, *(Plane(shape - shapes[0], 0) for shape in shapes[1:])]
        flat = self.peak.x / max(shapes @ self.peak.x)  # so that no hazard overflows at the start
        start = project(flat, planes, np.eye(flat.size))
        with_one_shape = maximise_on(self.likelihood.derivatives, start, planes)
        failures = [self.separate[cause].data.failures for cause in causes]
        return p_of_one_shape(self.peak.value - with_one_shape.value, failures)

    def calibrated_bound(
        self, model: Model, shown: Sequence[str], quantity: Quantity, z: float, roots: Floats
    ) -> float:
        """The bound at the normal score `z`, on the link scale, if each cause alone would have its own at `roots`.

        Each cause's log-likelihood is scaled so that it falls by z²/2 at that root. The bound is then at least as wide
        as any one cause makes it, and a cause with few failures widens it only as far as that cause matters.
        A shape that is held is taken both as known and as unknown.
        """
        weights = (z / roots) ** 2
        maxima = [self._weighted_maximum(model, shown, weights, is_freed=False)]
        if self.planes:
            maxima.append(self._weighted_maximum(model, shown, weights, is_freed=True))
        if self.is_coupled:  # the weights then also weaken the link between the causes, which could narrow the bound
            maxima.append(self.maximum(model, shown))
        bounds = [Profile(maximum, quantity).likelihood_ratio(z) for maximum in maxima]
        return max(bounds) if z > 0 else min(bounds)

    def _weighted_maximum(self, model: Model, shown: Sequence[str], weights: Floats, is_freed: bool) -> Maximum:
        """The weighted log-likelihood, tilted so that its top stays where it is without the weights."""
        top = self._top_if_freed if is_freed else self.peak.x
        _, tilt, _ = self._weighted(top, weights, is_freed)

        def tilted(x: Floats) -> Derivatives:
            value, gradient, hessian = self._weighted(x, weights, is_freed)
            return value - tilt @ x, gradient - tilt, hessian

        return Maximum(self._surface(model, shown, tilted), top, [] if is_freed else self.planes)

    @cached_property
    def _top_if_freed(self) -> Floats:
        unweighted = np.ones(len(self.separate))
        return maximise_on(lambda x: self._weighted(x, unweighted, is_freed=True), self.peak.x, [], MOST_STEPS).x

    def _weighted(self, x: Floats, weights: Floats, is_freed: bool) -> Derivatives:
        """The weighted log-likelihood. If the held shapes are freed, it includes their log prior."""
        value, gradient, hessian = self.likelihood.derivatives(x, weights)
        for i, fit in enumerate(self.separate.values()):
            if is_freed and fit.fixed:
                slope = 2 * i + 1
                log_beta = np.log(x[slope] / self.likelihood.surfaces[i].unit)
                precision = weights[i] / UNKNOWN_SHAPE_SPREAD**2
                value -= precision * log_beta**2 / 2
                gradient[slope] -= precision * log_beta / x[slope]
                hessian[slope, slope] -= precision * (1 - log_beta) / x[slope] ** 2
        return value if math.isfinite(value) else -math.inf, gradient, hessian


class CauseFit(Fit):
    """One cause's Weibull, where the causes had to be fitted together. Its bounds allow for all the others."""

    separate: Fit  # this cause's fit to its own data alone
    _joint: JointFit
    _cause: str

    def __init__(self, joint: JointFit, cause: str) -> None:
        separate = joint.separate[cause]
        beta, eta = separate.maximum.surface.params(joint.peak.x[place_of(joint.numbers[cause])])
        super().__init__(WEIBULL, {"beta": beta, "eta": eta}, separate.data, joint.peak.value, separate.fixed)
        vars(self).update(separate=separate, _joint=joint, _cause=cause)

    @cached_property
    def maximum(self) -> Maximum:
        return self._joint.maximum(WEIBULL, [self._cause])

    @property
    def is_large(self) -> bool:
        return self._joint.is_large

    def calibrated_scores(self, profile: Profile, scores: Pair, seed: int) -> Pair:
        """Those of the separate fit, which rests on the same failures."""
        return self.separate.scores_for(profile.quantity.name, scores, seed)
