"""What the keys share: the mistakes that come up in several exercises, and the Weibull formula."""

from __future__ import annotations

from math import exp

from reliab_utils._statistics.data.life_data import LifeData

DROPPED = "You left the survivors out. Their running time is evidence too."
AS_FAILED = "You counted the survivors as failures. Their lives are longer than their ages."
WHEN_FOUND = "You dated each failure at the inspection that found it. It happened earlier, at a time unknown."
MIDPOINTS = "You put each failure in the middle of its interval. Fit the intervals as they are."
OTHER_CAUSE = "You dropped the units that failed of the other cause. Until then, they had survived this one."
COMPLEMENT = "That is the chance of the opposite event. Subtract it from the whole."
UPSIDE_DOWN = "The ratio is upside down."
NOT_A_BOUND = "That is the estimate, not a bound on it."


def reliability(t: float, beta: float = 2, eta: float = 1000) -> float:
    """R(t) from the formula, by default for the Weibull that most exercises use."""
    return exp(-((t / eta) ** beta))


def failures_only(data: LifeData) -> LifeData:
    return data.select(~data.is_running)
