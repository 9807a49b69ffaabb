"""The causes' joint likelihood as a surface, for questions about the life under some or all of them."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence

import numpy as np
from scipy import special

from reliab_utils._statistics.models.families import Model
from reliab_utils._statistics.models.quantities import Quantity
from reliab_utils._statistics.models.standard import log_hazard_at
from reliab_utils._statistics.results import Floats, Values
from reliab_utils._statistics.solver.differences import Derivatives
from reliab_utils._statistics.solver.newton import Peak
from reliab_utils._statistics.solver.planes import Plane, maximise_on, project
from reliab_utils._statistics.solver.surface import Surface

from .joint_likelihood import JointLikelihood, place_of

MOST_STEPS = 60


class UnitSurface(Surface):
    """`function` is the likelihood, or a weighted form of it. The life is that under the `shown` causes alone."""

    avoids_overflow = True

    def __init__(
        self, model: Model, joint: JointLikelihood, shown: Sequence[int], function: Callable[[Floats], Derivatives]
    ) -> None:
        super().__init__(model, joint.surfaces[0].data)
        self.joint = joint
        self.shown = np.array(shown)
        self.function = function

    def params(self, x: Floats) -> tuple[Values, ...]:
        return tuple(value for i in self.shown for value in self.joint.surfaces[i].params(x[..., place_of(i)]))

    def derivatives(self, x: Floats) -> Derivatives:
        return self.function(x)

    def plane(self, quantity: Quantity, value: float) -> Plane | None:
        """Nothing that is asked of several causes together is constant on a plane."""
        cause, *others = self.shown
        plane = None if others else self.joint.surfaces[cause].plane(quantity, value)
        return self.joint.lifted(cause, plane) if plane else None

    def peak_where(
        self, quantity: Quantity, value: float, near: Floats, top: Floats, planes: Sequence[Plane]
    ) -> Peak | None:
        """A B-life, or a new unit's reliability, sets the sum of the causes' cumulative hazards at one age.

        Any lines can be given that sum by raising them all alike, which leaves a search with no constraint.
        """
        if quantity.fraction:
            log_age, log_hazard = value, log_hazard_at(quantity.fraction)
        elif quantity.time:
            log_age, log_hazard = np.log(quantity.time), -value
        else:
            return None
        y = ((log_age - self.joint.centres) / self.joint.units).ravel()[self.shown]
        lines = np.zeros((self.shown.size, top.size))  # times a point, each shown cause's log hazard at that age
        lines[np.arange(y.size), 2 * self.shown] = -1
        lines[np.arange(y.size), 2 * self.shown + 1] = y
        upwards = np.zeros(top.size)  # the move that adds 1 to each of those
        upwards[2 * self.shown] = -1

        def raised(x: Floats) -> Floats:
            return x + upwards * (log_hazard - np.logaddexp.reduce(lines @ x))

        def derivatives(x: Floats) -> Derivatives:
            height, gradient, hessian = self.function(raised(x))
            shares = special.softmax(lines @ x)
            sum_by_x = shares @ lines
            sum_by_xx = (lines.T * shares) @ lines - np.outer(sum_by_x, sum_by_x)
            jacobian = np.eye(x.size) - np.outer(upwards, sum_by_x)
            return height, gradient @ jacobian, jacobian.T @ hessian @ jacobian - (gradient @ upwards) * sum_by_xx

        def starts_blaming_one_cause() -> Iterator[Floats]:
            """Its line alone is turned about its failures, or else raised, to reach that hazard."""
            for cause, line, own_y in zip(self.shown, lines, y, strict=True):
                a, b = top[place_of(cause)]
                shortfall = log_hazard - line @ top
                start = top.copy()
                start[place_of(cause)] = (a, b + shortfall / own_y) if own_y < -shortfall / b else (a - shortfall, b)
                yield project(start, planes, np.eye(top.size))

        # A life shorter than the estimate may be put down to any one cause, so there can be a peak for each.
        starts = [near]
        if log_hazard > np.logaddexp.reduce(lines @ top):
            starts.append(max(starts_blaming_one_cause(), key=lambda start: self.function(raised(start))[0]))
        peaks = [
            maximise_on(derivatives, start, [*planes, Plane(upwards, float(upwards @ start))], MOST_STEPS)
            for start in starts
        ]
        best = max(peaks, key=lambda peak: peak.value)
        return best._replace(x=raised(best.x))
