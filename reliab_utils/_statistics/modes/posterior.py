"""The posterior of a mixture of Weibull modes: its draws, and what follows from them."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from reliab_utils._statistics.data.life_data import LifeData
from reliab_utils._statistics.errors import check_level
from reliab_utils._statistics.models.compound import Populations
from reliab_utils._statistics.models.families import WEIBULL
from reliab_utils._statistics.models.life import checked_ages, checked_fraction, plain
from reliab_utils._statistics.models.likelihood import BLOCK, row_terms
from reliab_utils._statistics.multimodal.mode_likelihood import log_sum
from reliab_utils._statistics.results import Floats, Table, Tabular, frozen

from .prior import ModePrior

MIXTURE = Populations()
UNCONVERGED = "NOT CONVERGED: don't rely on these figures."
COLUMNS = ("parameter", "mean", "sd", "5%", "median", "95%", "R-hat", "effective draws")
# More draws than these would add time, and no digit that is shown.
DRAWS_FOR_BANDS = 8000
DRAWS_FOR_MEMBERSHIP = 2000


@dataclass(frozen=True, repr=False, eq=False)
class Band(Tabular):
    """The posterior median of a quantity and its central credible interval, at one place or many.

    Attributes
    ----------
    median, low, high : float or array
        The median and the interval's two ends, at each age or percentage that was asked for.
    level : float
        The posterior probability that the interval contains the true value.
    converged : bool
        Whether the draws behind it converged.

    Examples
    --------
    >>> data = ru.draw_sample(ru.Life("weibull", beta=2, eta=100), units=30)
    >>> band = ru.sample_mixture(data, modes=1).b_life(10)
    >>> band.low < band.median < band.high
    True
    """

    median: float | Floats
    low: float | Floats
    high: float | Floats
    level: float
    converged: bool
    _heading: tuple[str, str]  # the quantity's name, and that of its places
    _places: Floats

    def _table(self) -> Table:
        columns = [np.ravel(column).tolist() for column in (self._places, self.median, self.low, self.high)]
        rows = [(place, median, (low, high)) for place, median, low, high in zip(*columns, strict=True)]
        caption, place_name = self._heading
        if not self.converged:
            caption += f". {UNCONVERGED}"
        return caption, (place_name, "median", f"{100 * self.level:g}% credible interval"), rows


@dataclass(frozen=True, repr=False, eq=False)
class Posterior(Tabular):
    """Draws from the posterior of a mixture of Weibull modes. `sample_mixture` makes one.

    Attributes
    ----------
    draws : mapping
        An array of draws for each parameter.
    r_hat : mapping
        For each parameter, how far independent runs disagree. It should be under 1.01.
    effective_draws : mapping
        For each parameter, how many independent draws these are worth. It should be 400 or more.
    converged : bool
        Whether every parameter meets both marks.
    data : LifeData
        What was fitted.
    prior : ModePrior
        The prior, with the limits that were used.
    notes : tuple of str
        Warnings, such as that the answer depends on a limit of the prior.

    Examples
    --------
    >>> data = ru.draw_sample(ru.Life("weibull", beta=2, eta=100), units=30)
    >>> posterior = ru.sample_mixture(data, modes=1)
    >>> list(posterior.draws), posterior.converged
    (['beta', 'eta'], True)
    """

    draws: Mapping[str, Floats]
    r_hat: Mapping[str, float]
    effective_draws: Mapping[str, float]
    converged: bool
    data: LifeData
    prior: ModePrior
    notes: tuple[str, ...]
    _modes: Floats  # weight, beta and eta, by mode and by draw

    def summary(self) -> pd.DataFrame:
        """A table of the posterior.

        Returns
        -------
        pandas.DataFrame
            A row for each parameter: its mean, standard deviation and quantiles, its diagnostics, and whether the run
            as a whole converged.

        Examples
        --------
        >>> data = ru.draw_sample(ru.Life("weibull", beta=2, eta=100), units=30)
        >>> list(ru.sample_mixture(data, modes=1).summary().index)
        ['beta', 'eta']
        """
        table = pd.DataFrame(self._rows(), columns=list(COLUMNS))
        return table.assign(converged=self.converged).set_index("parameter")

    def reliability(self, t: ArrayLike, *, level: float = 0.9) -> Band:
        """The chance that a new unit survives beyond age `t`.

        Parameters
        ----------
        t : float or array
            Ages, from 0 up.
        level : float
            The probability of the credible interval: 0.9 for 90%.

        Returns
        -------
        Band
            The median and the interval at each age.

        Examples
        --------
        >>> data = ru.draw_sample(ru.Life("weibull", beta=2, eta=100), units=30)
        >>> ru.sample_mixture(data, modes=1).reliability([20, 50]).median.shape
        (2,)
        """

        def at_age(age: float, *modes: Floats) -> Floats:
            return np.exp(MIXTURE.log_sf(age, *modes))

        return self._band(at_age, checked_ages(t), level, ("Reliability", "age"))

    def b_life(self, percent: ArrayLike, *, level: float = 0.9) -> Band:
        """The age by which `percent` in a hundred have failed.

        Parameters
        ----------
        percent : float or array
            Between 0 and 100: 10 for the B10 life.
        level : float
            The probability of the credible interval: 0.9 for 90%.

        Returns
        -------
        Band
            The median and the interval for each percentage.

        Examples
        --------
        >>> life = ru.Life("weibull", beta=2, eta=100)
        >>> band = ru.sample_mixture(ru.draw_sample(life, units=30), modes=1).b_life(10, level=0.99)
        >>> band.low < life.b_life(10) < band.high
        True
        """

        def at_percent(percent: float, *modes: Floats) -> Floats:
            return MIXTURE.quantile(percent / 100, *modes)

        return self._band(at_percent, 100 * checked_fraction(percent), level, ("B-life", "percent failed"))

    def membership(self) -> pd.DataFrame:
        """Which mode each unit belongs to, survivors included.

        Returns
        -------
        pandas.DataFrame
            Each row of the data, with the probability of each mode in the columns mode_a, mode_b and so on.

        Examples
        --------
        >>> data = ru.draw_sample(ru.Life("weibull", beta=2, eta=100), units=30)
        >>> list(ru.sample_mixture(data, modes=1).membership().columns)
        ['lower', 'upper', 'count', 'mode_a']
        """
        data = self.data
        modes = self._thinned(DRAWS_FOR_MEMBERSHIP)
        _, mode_count, draw_count = modes.shape
        # Reaching entry is part of what a unit has shown, so nothing is divided out here.
        as_seen = LifeData(np.where(data.is_inspected, data.last_alive, data.lower), data.upper)
        total = np.zeros((mode_count, len(data)))
        block = max(BLOCK // (3 * len(data)), 1)
        with np.errstate(all="ignore"):
            for start in range(0, draw_count, block):
                weight, beta, eta = modes[..., start : start + block]
                terms = np.log(weight)[..., None] + row_terms(WEIBULL, as_seen, beta, eta)
                total += np.exp(terms - log_sum(terms)).sum(axis=1)

        table = pd.DataFrame({"lower": data.lower, "upper": data.upper, "count": data.count})
        for letter, probability in zip("abc", total / total.sum(axis=0), strict=False):
            table[f"mode_{letter}"] = probability
        return table if self.converged else table.assign(warning=UNCONVERGED)

    def _thinned(self, most: int) -> Floats:
        count = self._modes.shape[2]
        evenly_spaced = np.linspace(0, count - 1, min(most, count)).astype(int)
        return self._modes[..., evenly_spaced]

    def _band(self, function: Callable[..., Floats], places: Floats, level: float, heading: tuple[str, str]) -> Band:
        check_level(level)
        modes = self._thinned(DRAWS_FOR_BANDS)
        shares = [0.5, (1 - level) / 2, (1 + level) / 2]
        with np.errstate(all="ignore"):
            quantiles = [np.quantile(function(place, *modes), shares) for place in places.ravel()]
        columns = np.array(quantiles).reshape(-1, 3).T
        median, low, high = (plain(frozen(column.reshape(places.shape))) for column in columns)
        return Band(median, low, high, level, self.converged, heading, places.copy())

    def _rows(self) -> list[tuple[object, ...]]:
        rows: list[tuple[object, ...]] = []
        for name, draws in self.draws.items():
            quantiles = np.quantile(draws, [0.05, 0.5, 0.95])
            diagnostics = self.r_hat[name], int(self.effective_draws[name])
            rows.append((name, draws.mean(), draws.std(), *quantiles, *diagnostics))
        return rows

    def _table(self) -> Table:
        modes = {1: "one Weibull mode", 2: "two Weibull modes", 3: "three Weibull modes"}[self._modes.shape[1]]
        lead = f"Posterior for {modes}, from {self.data.units:,} units, {self.data.failures:,} failed."
        return " ".join([lead, *self.notes]), COLUMNS, self._rows()
