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
from reliab_utils._statistics.results import Floats, Values
from reliab_utils._statistics.solver.differences import Derivatives
from reliab_utils._statistics.solver.maximum import Maximum
from reliab_utils._statistics.solver.newton import Peak
from reliab_utils._statistics.solver.planes import Plane, maximise_on, project
from reliab_utils._statistics.solver.profile import Profile
from reliab_utils._statistics.solver.surface import LocationScaleSurface, Surface

from .joint_likelihood import JointLikelihood, place_of

MOST_STEPS = 60
# A shape that the data can't estimate is given a normal prior in its logarithm, about a constant rate, with this
# standard deviation. It puts nine shapes in ten between 0.085 and 12.
UNKNOWN_SHAPE_SPREAD = 1.5


class CausesSurface(Surface):
    """A function of every cause's line, for questions about the life under the `shown` causes alone."""

    def __init__(
        self, model: Model, joint: JointFit, shown: Sequence[str], function: Callable[[Floats], Derivatives]
    ) -> None:
        super().__init__(model, joint.separate[shown[0]].data)
        self.joint = joint
        self.shown = shown
        self.function = function

    def params(self, x: Floats) -> tuple[Values, ...]:
        params: tuple[Values, ...] = ()
        for cause in self.shown:
            params += self.joint.separate[cause].maximum.surface.params(x[..., self.joint.places[cause]])
        return params

    def derivatives(self, x: Floats) -> Derivatives:
        return self.function(x)

    def plane(self, quantity: Quantity, value: float) -> Plane | None:
        """Nothing that is asked of several causes together is constant on a plane."""
        if len(self.shown) > 1:
            return None
        (cause,) = self.shown
        plane = self.joint.separate[cause].maximum.surface.plane(quantity, value)
        return self.joint.lifted(cause, plane) if plane else None


class JointFit:
    """Starts from each cause's `separate` fit. Those are the joint fit too, unless failures lie between two ages."""

    def __init__(self, separate: Mapping[str, Fit]) -> None:
        self.separate = separate
        self.places = {cause: place_of(i) for i, cause in enumerate(separate)}
        self.is_coupled = len(separate) > 1 and any(fit.data.is_inspected.any() for fit in separate.values())

    @cached_property
    def likelihood(self) -> JointLikelihood:
        surfaces = [fit.maximum.surface for fit in self.separate.values()]
        return JointLikelihood(cast(list[LocationScaleSurface], surfaces))

    def lifted(self, cause: str, plane: Plane) -> Plane:
        """A plane of one cause's surface, in the coordinates of them all."""
        normal = np.zeros(2 * len(self.separate))
        normal[self.places[cause]] = plane.normal
        return Plane(normal, plane.offset)

    @cached_property
    def planes(self) -> list[Plane]:
        """Where the shapes that are held keep their values."""
        return [self.lifted(cause, plane) for cause, fit in self.separate.items() for plane in fit.maximum.planes]

    @cached_property
    @np.errstate(all="ignore")
    def peak(self) -> Peak:
        start = np.concatenate([fit.maximum.x for fit in self.separate.values()])
        if not self.is_coupled:
            return Peak(start, sum(fit.loglik for fit in self.separate.values()), True)
        return maximise_on(self.likelihood.derivatives, start, self.planes, MOST_STEPS)

    @np.errstate(all="ignore")
    def maximum(self, model: Model, shown: Sequence[str]) -> Maximum:
        return Maximum(CausesSurface(model, self, shown, self.likelihood.derivatives), self.peak.x, self.planes)

    def fit_of(self, cause: str) -> Fit:
        return CauseFit(self, cause) if self.is_coupled else self.separate[cause]

    @np.errstate(all="ignore")
    def p_one_shape(self, causes: Sequence[str]) -> float:
        """The likelihood-ratio test that these causes have the same shape."""
        shapes = []  # each gives its cause's beta, when multiplied by a point
        for cause, surface in zip(self.separate, self.likelihood.surfaces, strict=True):
            if cause in causes:
                shapes.append(self.lifted(cause, Plane(np.array([0, 1 / surface.unit]), 0)).normal)
        planes = [*self.planes, *(Plane(shape - shapes[0], 0) for shape in shapes[1:])]
        flat = self.peak.x / max(np.array(shapes) @ self.peak.x)  # so that no hazard overflows at the start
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
        readings = [(self.peak.x, self.planes, False)]
        if self.planes:
            freed = maximise_on(lambda x: self._weighted(x, np.ones(weights.size), True), self.peak.x, [], MOST_STEPS)
            readings.append((freed.x, [], True))

        bounds = []
        for top, planes, is_freed in readings:
            _, tilt, _ = self._weighted(top, weights, is_freed)  # taken away below, so that the top stays where it is

            def function(x: Floats, tilt: Floats = tilt, is_freed: bool = is_freed) -> Derivatives:
                value, gradient, hessian = self._weighted(x, weights, is_freed)
                return value - tilt @ x, gradient - tilt, hessian

            maximum = Maximum(CausesSurface(model, self, shown, function), top, planes)
            bounds.append(Profile(maximum, quantity).likelihood_ratio(z))
        return max(bounds) if z > 0 else min(bounds)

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

    _joint: JointFit
    _cause: str

    def __init__(self, joint: JointFit, cause: str) -> None:
        separate = joint.separate[cause]
        beta, eta = separate.maximum.surface.params(joint.peak.x[joint.places[cause]])
        super().__init__(WEIBULL, {"beta": beta, "eta": eta}, separate.data, joint.peak.value, separate.fixed)
        vars(self).update(_joint=joint, _cause=cause)

    @cached_property
    def maximum(self) -> Maximum:
        return self._joint.maximum(WEIBULL, [self._cause])

    def calibrated_scores(self, profile: Profile, scores: Pair, seed: int) -> Pair:
        """Those of the separate fit, which rests on the same failures."""
        return self._joint.separate[self._cause].scores_for(profile.quantity.name, scores, seed)
