"""The search for the highest peak of a frailty likelihood, with any of its parameters held."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from reliab_utils._statistics.errors import attempt
from reliab_utils._statistics.fitting.estimate import fit_unimodal
from reliab_utils._statistics.fitting.fitted import Fit
from reliab_utils._statistics.models.families import WEIBULL
from reliab_utils._statistics.results import Floats
from reliab_utils._statistics.solver.newton import Peak
from reliab_utils._statistics.solver.planes import maximise_on, project

from .frailty_surface import MOST_STEPS, FrailtySurface

START_VARIANCES = (0.01, 0.1, 1, 5)
STEEPER = 2  # times the plain fit's beta
LEAST_STEEPER_BETA = 2
CLEARLY_HIGHER = 1e-4  # in log-likelihood: more than two climbs to one peak differ by


def highest_peak(surface: FrailtySurface, independent: Fit, held: Mapping[str, float]) -> Peak:
    """Climb from the plain fit, and also from a steeper line with a large variance.

    Batches that differ widely flatten the pooled line, and the likelihood can then have a peak near each.
    """
    plain_line = np.array([surface.point({**independent.params, "variance": v, **held}) for v in START_VARIANCES])
    usual = climb_holding(surface, plain_line[surface.values(plain_line).argmax()], held)
    if not held.keys().isdisjoint(("beta", "variance")):
        return usual
    beta = max(STEEPER * independent.params["beta"], LEAST_STEEPER_BETA)
    steep_line, _ = attempt(fit_unimodal, WEIBULL, independent.data, {"beta": beta})
    if steep_line is None:
        return usual
    steep_start = surface.point({**steep_line.params, "variance": START_VARIANCES[-1], **held})
    steeper = climb_holding(surface, steep_start, held)
    return steeper if steeper.value > usual.value + CLEARLY_HIGHER else usual


def climb_holding(surface: FrailtySurface, near: Floats, held: Mapping[str, float]) -> Peak:
    """The best point with these parameters held, from near a point or else from a safe one."""
    planes = surface.planes(held)
    peak = maximise_on(surface.derivatives, project(near, planes, np.eye(3)), planes, MOST_STEPS)
    if peak.converged:
        return peak
    second_try = maximise_on(surface.derivatives, surface.safe_start(near, planes), planes, MOST_STEPS)
    return max(peak, second_try, key=lambda each: each.value)
