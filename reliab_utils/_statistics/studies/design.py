"""Simulated life data: a true life, a scheme of censoring, and a rule for the size of a sample."""

from __future__ import annotations

import math

import numpy as np

from reliab_utils._statistics.data.life_data import LifeData, check_life_data
from reliab_utils._statistics.data.placement import random_generator
from reliab_utils._statistics.errors import DataError, check_whole
from reliab_utils._statistics.models.life import Life
from reliab_utils._statistics.results import Floats

from .censoring import Censoring, FailureCensoring, check_true_life
from .samples import Samples
from .watching import AsWatched

MOST_UNITS = 10_000_000  # in one simulated sample, each of which has to be given a life
LEAST_SHARE = 1e-300  # in place of zero, which can't be divided by


class Design:
    """How samples are made: of so many units, or of as many as it takes to see so many failures."""

    def __init__(
        self,
        life: Life,
        censoring: Censoring | None,
        units: int | None,
        failures: int | None,
        like: LifeData | None = None,
    ) -> None:
        check_true_life(life)
        self.life = life.distribution  # a fit's data need not travel to the workers
        self.censoring = _checked_censoring(censoring)
        if like is not None:
            check_life_data(like)
            if (censoring, units, failures) != (None, None, None):
                raise DataError("The data given as like set the units and how they are watched. Give nothing else.")
            units = like.failures + int(like.count[like.has_survived].sum())
        if (units is None) == (failures is None):
            raise DataError(
                "Give either units (the sample size), failures (units are added until so many fail) or like (data "
                "whose units the samples copy)."
            )
        if failures is None:
            check_whole("units", units)
        else:
            check_whole("failures", failures)
        self.units = int(units or 0)
        self.failures = int(failures or 0)
        if isinstance(censoring, FailureCensoring) and self.units < censoring.failures:
            raise DataError(f"To stop at failure {censoring.failures}, give units: {censoring.failures} or more.")

        self.mean_units: float = self.units
        if self.failures:
            self.mean_units = self.failures / max(self.censoring.share_failing(life), LEAST_SHARE)
        if self.mean_units > MOST_UNITS:
            raise DataError(
                f"A sample would hold about {self.mean_units:.3g} units, and at most {MOST_UNITS:,} can be simulated. "
                "Ask for fewer, or censor later."
            )
        if like is not None:
            self.censoring = AsWatched(like, self.life)

    def draw(self, samples: int, rng: np.random.Generator) -> Samples:
        drawn = self._of_fixed_size(samples, rng) if self.units else self._until_enough_fail(samples, rng)
        return drawn.merged() if self.censoring.has_ties else drawn

    def _of_fixed_size(self, samples: int, rng: np.random.Generator) -> Samples:
        lower, upper = self._observed((samples, self.units), rng)
        sample = np.arange(samples).repeat(self.units)
        entry = np.broadcast_to(self.censoring.entry, (samples, self.units)).ravel()
        return Samples(sample, lower, upper, np.ones_like(sample), entry)

    def _until_enough_fail(self, samples: int, rng: np.random.Generator) -> Samples:
        """Units are independent, so one long stream of them, cut after every r-th failure, is a run of samples."""
        pieces = []
        missing = samples * self.failures
        while missing > 0:
            units = math.ceil(missing * self.mean_units / self.failures)
            lower, upper = self._observed((1, units), rng)
            pieces.append((lower, upper))
            missing -= int(np.isfinite(upper).sum())
        lower, upper = np.concatenate(pieces, axis=1)
        failed = np.isfinite(upper)
        earlier_failures = failed.cumsum() - failed
        sample = earlier_failures // self.failures
        return Samples(sample, lower, upper, np.ones_like(sample), np.zeros_like(lower)).select(sample < samples)

    def _observed(self, shape: tuple[int, int], rng: np.random.Generator) -> tuple[Floats, Floats]:
        lives = self._lives(shape, rng)
        lower, upper = self.censoring.observe(lives, rng)
        if not (lives > 0).all():
            raise DataError(f"This {self.life.model} distribution gives lives of zero or less. Choose another.")
        if not (lower < np.inf).all():
            raise DataError("Some units of this distribution never fail, so the test must stop at an age. Censor it.")
        return lower.ravel(), upper.ravel()

    def _lives(self, shape: tuple[int, int], rng: np.random.Generator) -> Floats:
        """A unit that enters late is known to have lasted until then."""
        if not np.any(self.censoring.entry):
            return self.life.sample(shape, rng)
        hazard = self.life.cumulative_hazard(self.censoring.entry) + rng.standard_exponential(shape)
        percent_failed = -100 * np.expm1(-hazard)
        if percent_failed.max() == 100:
            raise DataError(f"With this {self.life.model} distribution, no unit would last until its age at entry.")
        return np.asarray(self.life.b_life(percent_failed))


def _checked_censoring(censoring: object) -> Censoring:
    if censoring is None:
        return Censoring()
    if not isinstance(censoring, Censoring):
        raise DataError(
            "censoring must be None, UniformCensoring(limit), TimeCensoring(time), FailureCensoring(failures) "
            f"or PeriodicInspection(period, end), not {censoring!r}."
        )
    return censoring


def draw_sample(
    life: Life,
    censoring: Censoring | None = None,
    *,
    units: int | None = None,
    failures: int | None = None,
    like: LifeData | None = None,
    seed: int | np.random.Generator = 0,
) -> LifeData:
    """One simulated data set.

    Parameters
    ----------
    life : Life
        The true distribution: a `Life`, or any fit. Units are drawn independently, so with a frailty fit each comes
        from a batch of its own.
    censoring : UniformCensoring, TimeCensoring, FailureCensoring or PeriodicInspection, optional
        How the units are watched. Without it, every unit runs until it fails.
    units : int, optional
        The sample size.
    failures : int, optional
        In place of `units`: units are added until so many have failed.
    like : LifeData, optional
        In place of those three: as many units as these data have, watched in the same way.
    seed : int or numpy.random.Generator
        The same seed gives the same sample.

    Returns
    -------
    LifeData

    Examples
    --------
    >>> life = ru.Life("weibull", beta=2, eta=100)
    >>> ru.draw_sample(life, ru.UniformCensoring(60), failures=5, seed=1).failures
    5
    """
    rng = random_generator(seed)
    design = Design(life, censoring, units, failures, like)
    return design.draw(1, rng).one(0, design.censoring.stopped)
