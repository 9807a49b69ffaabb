"""Tests of whether failures bunch in some batches more than independent units would."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from reliab_utils._statistics.data.life_data import LifeData, pooled
from reliab_utils._statistics.errors import DataError, NoEstimateError, attempt, check_whole
from reliab_utils._statistics.fitting.estimate import fit_unimodal
from reliab_utils._statistics.fitting.fitted import Fit
from reliab_utils._statistics.models.families import WEIBULL
from reliab_utils._statistics.results import Floats, Table, Tabular, Whole, frozen, number

from .factors import GAMMA
from .frailty import checked_batches, p_value_of_zero_variance
from .frailty_likelihood import FrailtyLikelihood
from .frailty_surface import FrailtySurface


@np.errstate(all="ignore")
def bunching_p_value(fit: Fit, labels: Whole) -> float:
    """A quick test that the batches are alike. `labels` names the batch of each row of the plain fit's data.

    It is the test of `fit_frailty` with the shape held, which errs towards finding no bunching.
    """
    surface = FrailtySurface(GAMMA, FrailtyLikelihood(fit.data, labels))
    peak = surface.highest_peak(fit, {"beta": fit.params["beta"]})
    return p_value_of_zero_variance(peak.value - fit.loglik)


@dataclass(frozen=True, repr=False, eq=False)
class IndependenceTest(Tabular):
    """Pearson's test of whether units in groups fail independently. `independence_test` makes one.

    Attributes
    ----------
    observed, expected : array
        The failures in each group, and the number that one Weibull for independent units expects.
    statistic : float
        Pearson's statistic.
    degrees_of_freedom : int
        About what the statistic should be, if the units are independent.
    p_value : float
        The share of simulated samples with a statistic as large.
    simulated : array
        The statistic in each simulated sample that had an estimate.

    Examples
    --------
    >>> test = ru.independence_test(ru.course.disks("unchamfered"), samples=19)
    >>> print(f"{test.statistic:.0f} on {test.degrees_of_freedom}")
    81 on 16
    """

    observed: Floats
    expected: Floats
    statistic: float
    degrees_of_freedom: int
    p_value: float
    simulated: Floats

    def _table(self) -> Table:
        rows = [
            ("statistic", self.statistic),
            ("degrees of freedom", self.degrees_of_freedom),
            ("largest simulated statistic", self.simulated.max()),
            ("p, by simulation", self.p_value),
        ]
        samples = number(self.simulated.size)
        return (
            f"Pearson's test of {self.observed.size} groups, against {samples} simulated samples",
            ("", "value"),
            rows,
        )


def independence_test(groups: Sequence[LifeData], *, samples: int = 999, seed: int = 0) -> IndependenceTest:
    """Pearson's goodness-of-fit test of one Weibull for independent units, each group inspected once.

    Few failures are expected in a group, so the p-value comes from refitting simulated samples. For other kinds of
    data, use the `p_value` of `fit_frailty`.

    Parameters
    ----------
    groups : list of LifeData
        Two or more groups. All the units of a group were inspected at one age, and found failed or working.
    samples : int
        How many samples to simulate. The p-value can't be below 1 / (samples + 1).
    seed : int
        The same seed gives the same p-value.

    Returns
    -------
    IndependenceTest
        A small p-value says that the failures bunch, or that their ages don't follow a Weibull.

    Examples
    --------
    >>> ru.independence_test(ru.course.disks("unchamfered"), samples=19).p_value
    0.05
    """
    check_whole("samples", samples)
    check_whole("seed", seed, 0)
    batches = checked_batches(groups)
    data = pooled(batches)
    if data.has_late_entry:
        raise DataError("This test can't take an age at entry. Use the p_value of fit_frailty.")
    fit = fit_unimodal(WEIBULL, data, {})
    ages = np.array([_inspection_age(batch, position) for position, batch in enumerate(batches, start=1)])
    sizes = np.array([batch.units for batch in batches])
    observed = np.array([batch.failures for batch in batches])
    chance = 1 - fit.reliability(ages)

    statistics = []
    for failed in np.random.default_rng(int(seed)).binomial(sizes, chance, (int(samples), ages.size)):
        statistic, _ = attempt(_pearson, ages, sizes, failed)
        if statistic is not None:  # the real sample has an estimate, so it is compared with others that do
            statistics.append(statistic)
    if not statistics:
        raise NoEstimateError("No simulated sample had an estimate. Ask for more samples.")

    simulated = frozen(np.array(statistics))
    statistic = _pearson(ages, sizes, observed)
    p_value = float((1 + (simulated >= statistic).sum()) / (1 + simulated.size))
    return IndependenceTest(frozen(observed), frozen(sizes * chance), statistic, ages.size - 2, p_value, simulated)


def _inspection_age(batch: LifeData, position: int) -> float:
    age = batch.last_seen[0]
    seen_earlier = batch.lower[~batch.is_running].any()
    if not age or seen_earlier or (batch.last_seen != age).any():
        raise DataError(
            f"Group {position} wasn't inspected just once, at one age above 0. Compare fit_frailty with fit."
        )
    return age


def _pearson(ages: Floats, sizes: Whole, failed: Whole) -> float:
    """The statistic for these counts, against their own Weibull fit."""
    lower = np.append(np.zeros(ages.size), ages)
    upper = np.append(ages, np.full(ages.size, np.inf))
    count = np.append(failed, sizes - failed)
    fit = fit_unimodal(WEIBULL, LifeData(lower[count > 0], upper[count > 0], count[count > 0]), {})
    chance = np.clip(1 - fit.reliability(ages), 1e-15, 1 - 1e-15)
    expected = sizes * chance
    return float(((failed - expected) ** 2 / (expected * (1 - chance))).sum())
