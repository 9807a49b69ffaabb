"""The parts of a comparison of groups that differ when each group's units come in batches.

Each group has its own shape, scale and variance. A batch that is shared between groups counts as a separate batch in
each. That ignores what its parts have in common, and so understates the evidence of a difference.
"""

from __future__ import annotations

from collections.abc import Sequence

from scipy import special

from reliab_utils._statistics.data.life_data import LifeData
from reliab_utils._statistics.errors import NoEstimateError, attempt

from .frailty import BatchSample, FrailtyFit, fit_frailty


def fit_of_group(batches: Sequence[LifeData], family: str | None) -> FrailtyFit:
    if len(batches) < 2:
        raise NoEstimateError("It has one batch, which can't show how its batches vary.")
    return fit_frailty(batches, family=family)


def loglik_with_own_scale(batches: Sequence[LifeData], together: FrailtyFit, family: str | None) -> float:
    """For a group that has no estimate of its own, and so takes the shape and the variance of all the batches."""
    held = {name: together.params[name] for name in ("beta", "variance")}
    fitted, _ = attempt(lambda: BatchSample(tuple(batches), held).fit(family or "gamma"))
    return fitted.loglik if fitted else 0.0  # no unit failed, or all had at once: some scale explains that fully


def p_value_among_batches(statistic: float, freedom: int, batches: int, groups: int) -> float:
    """The evidence lies in the batches, and each group's scale uses one up.

    So the statistic is shrunk in that proportion, which in the analysis of variance makes its far tail a chi-square's.
    """
    return float(special.chdtrc(freedom, statistic * (batches - groups) / batches))
