"""Turnbull's (1976) estimate: where a curve fitted to interval data can step, and how far it steps there.

Steps are numbered in order of age. A row spans the steps from `first` up to, but not including, `stop`.
"""

from __future__ import annotations

import numpy as np
from scipy import optimize

from reliab_utils._statistics.data.life_data import LifeData
from reliab_utils._statistics.errors import NoEstimateError
from reliab_utils._statistics.results import Floats, Whole

# The ends of all rows are put in order on one line, each as 3 × the rank of its age + one of these. So at a tie an
# exact failure opens first, then rows close, and then intervals open.
EXACT_OPENS, CLOSES, INTERVAL_OPENS = 0, 1, 2
MOST_ROUNDS = 12
EM_STEPS = 30  # in each round
CERTAIN = 500  # a hazard beyond which failure is certain to every digit
NO_FAILURES = 1e-6  # a step that accounts for fewer is none
LEVEL = 1e-5  # a slope of the log-likelihood, for each unit exposed, that counts as zero


def covering(first: Whole, stop: Whole, weight: Floats | Whole, size: int) -> Floats:
    """For each of `size` steps, the total weight of the rows that span it."""
    changes = np.bincount(first, weight, size + 1) - np.bincount(stop, weight, size + 1)
    return changes.cumsum()[:size]


def turnbull_steps(data: LifeData) -> tuple[Floats, Floats, Floats]:
    """The ages at which each step starts and ends, and its hazard."""
    failed = ~data.is_running
    ages, ranks = np.unique(np.concatenate([data.last_alive, data.upper, data.entry]), return_inverse=True)
    alive, upper, entry = 3 * ranks.reshape(3, -1)
    opens = alive + np.where(data.is_exact, EXACT_OPENS, INTERVAL_OPENS)
    closes = upper + CLOSES
    enters = entry + INTERVAL_OPENS

    # A step can only lie between an opening and the closing, or late entry, that directly follows it.
    marks = np.union1d(opens, np.append(closes[failed], entry[data.is_late] + CLOSES))
    is_closing = marks % 3 == CLOSES
    places = np.flatnonzero(~is_closing[:-1] & is_closing[1:])
    starts = marks[places]
    ends = marks[places + 1]

    entered, first, stop = np.searchsorted(ends, [enters, opens, closes], side="right")
    survived = covering(entered, first, data.count, places.size)
    hazards = _best_hazards(first[failed], stop[failed], data.count[failed], survived)
    falls = hazards > 0
    return ages[starts[falls] // 3], ages[ends[falls] // 3], hazards[falls]


def _best_hazards(first: Whole, stop: Whole, count: Whole, survived: Floats) -> Floats:
    """The hazard of each step, from the rows of failures and the units known to have survived each step.

    Steps of the EM algorithm set the scale, and L-BFGS-B finishes. The likelihood is concave, so its slopes show
    whether that has reached the top.
    """
    # A step that no unit is known to have survived takes everything, and so explains every row that spans it.
    is_certain = (survived == 0) & (covering(first, stop, count, survived.size) > 0)
    certain_so_far = np.append(0, is_certain.cumsum())
    unexplained = certain_so_far[stop] == certain_so_far[first]
    likelihood = StepLikelihood(first[unexplained], stop[unexplained], count[unexplained].astype(float), survived)

    hazards = np.where(survived > 0, 1 / survived.size, 0.0)
    for _ in range(MOST_ROUNDS):
        for _ in range(EM_STEPS):
            hazards = hazards * (1 - likelihood.slope_per_unit(hazards))
        hazards = likelihood.polished(hazards)
        slope = likelihood.slope_per_unit(hazards)
        is_a_step = hazards * likelihood.exposed > NO_FAILURES
        room_to_gain = np.where(is_a_step, abs(slope), -slope)  # a hazard of zero can only rise
        if (room_to_gain < LEVEL).all():
            return np.where(is_certain, np.inf, np.where(is_a_step, hazards, 0.0))
    raise NoEstimateError("Turnbull's estimate did not converge. Round the inspection times, so that fewer differ.")


class StepLikelihood:
    """Σ count · log(1 − exp(−the hazard that a row spans)) − Σ survived · hazard."""

    def __init__(self, first: Whole, stop: Whole, count: Floats, survived: Floats) -> None:
        self.first = first
        self.stop = stop
        self.count = count
        self.survived = survived
        self.exposed = np.maximum(survived + covering(first, stop, count, survived.size), 1)
        self.floor = np.log1p(count / max(survived.max(), 1)) / 2  # at the maximum no row's hazard is this low

    def loss(self, hazards: Floats) -> tuple[float, Floats]:
        """Minus the log-likelihood, and its gradient. Below the floor it goes on as a straight line, to stay finite."""
        so_far = np.append(0, hazards.cumsum())
        spanned = so_far[self.stop] - so_far[self.first]
        safe = np.clip(spanned, self.floor, CERTAIN)
        slope = self.count / np.expm1(safe)
        from_failures = self.count @ np.log(-np.expm1(-safe)) + slope @ (spanned - safe)
        gradient = self.survived - covering(self.first, self.stop, slope, hazards.size)
        return self.survived @ hazards - from_failures, gradient

    def slope_per_unit(self, hazards: Floats) -> Floats:
        return self.loss(hazards)[1] / self.exposed

    def polished(self, hazards: Floats) -> Floats:
        """After a quasi-Newton search, in which each hazard is measured in about its standard error."""
        scale = np.sqrt(np.maximum(hazards, 0.01 / self.exposed) / self.exposed)

        def scaled_loss(scaled: Floats) -> tuple[float, Floats]:
            loss, gradient = self.loss(scaled * scale)
            return loss, gradient * scale

        found = optimize.minimize(
            scaled_loss,
            hazards / scale,
            jac=True,
            method="L-BFGS-B",
            bounds=optimize.Bounds(0, np.inf),
            options={"ftol": 0, "gtol": 1e-9, "maxiter": 1000},
        )
        return found.x * scale
