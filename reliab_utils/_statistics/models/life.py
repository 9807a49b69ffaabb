"""A life distribution with all its parameters set."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from reliab_utils._statistics.data.life_data import LifeData, check_life_data
from reliab_utils._statistics.data.placement import random_generator
from reliab_utils._statistics.errors import DataError, check_between, check_choice, check_whole
from reliab_utils._statistics.results import Floats, FrozenDict, Numbers, Table, Tabular, Values

from .catalogue import model_named
from .families import Model
from .likelihood import log_likelihood


def checked_params(model: Model, params: Mapping[str, float] | None) -> dict[str, float]:
    """Some or all of a model's parameters, as floats in the model's order."""
    if params is None:
        return {}
    if not hasattr(params, "items"):
        example = next(iter(model.ranges))
        raise DataError(f"Give parameters by name, as in {{{example!r}: 0.5}}, not as {params!r}.")
    for name, value in params.items():
        check_choice(f"{model.name} parameter", name, model.ranges)
        check_between(name, value, model.ranges[name].low, model.ranges[name].high)
    return {name: float(params[name]) for name in model.ranges if name in params}


def checked_ages(t: ArrayLike, name: str = "A time") -> Floats:
    ages = _as_floats(t, name)
    valid = ages >= 0
    if not valid.all():
        raise DataError(f"{name} must be 0 or more, not {ages[~valid][0]}.")
    return ages


def checked_fraction(percent: ArrayLike) -> Floats:
    percents = _as_floats(percent, "A B-life's percentage")
    valid = (percents > 0) & (percents < 100)
    if not valid.all():
        raise DataError(f"A B-life takes a percentage between 0 and 100 (10 for B10), not {percents[~valid][0]:g}.")
    return percents / 100


def _as_floats(values: ArrayLike, name: str) -> Floats:
    try:
        return np.asarray(values, dtype=float)
    except (TypeError, ValueError, OverflowError):
        shown = repr(values) if isinstance(values, str) else f"this {type(values).__name__}"
        raise DataError(f"{name} must be a number or a list of numbers, not {shown}.") from None


def plain(values: Numbers) -> Values:
    """A Python float for a single value, otherwise the array."""
    return float(values) if np.ndim(values) == 0 else values


class Life(Tabular):
    """A life distribution with known parameters. Every fit is one too.

    Parameters
    ----------
    model : str
        "weibull" (beta, eta), "exponential" (eta), "lognormal" (mu, sigma), "gamma" (shape, scale),
        "extreme_value" (location, scale), "weibull3" (beta, eta, t0), "limited" (fraction, beta, eta),
        "competing" (beta_a, eta_a, beta_b, eta_b) or "mixture" (weight, and those four). `fit` describes each.
    **params : float
        Every parameter of that model, by name.

    Attributes
    ----------
    params : mapping
        The value of each parameter.

    Examples
    --------
    >>> life = ru.Life("weibull", beta=2, eta=1000)
    >>> print(f"{life.b_life(10):.0f} {life.reliability(500):.3f}")
    325 0.779
    """

    family: Model  # the model's formulas
    params: Mapping[str, float]

    def __init__(self, model: str = "weibull", **params: float) -> None:
        family = model_named(model)
        values = checked_params(family, params)
        missing = [name for name in family.ranges if name not in values]
        if missing:
            raise DataError(f"The {model} model also needs {' and '.join(missing)}.")
        self._set(family, values)

    def _set(self, model: Model, params: Mapping[str, float], **fields: object) -> None:
        """For the constructors of this class and its subclasses: nothing can be set afterwards."""
        in_order = FrozenDict({name: float(params[name]) for name in model.ranges})
        vars(self).update(family=model, params=in_order, **fields)

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError(f"A result can't be changed, so {name} can't be set.")

    @property
    def distribution(self) -> Life:
        """The same distribution as a plain `Life`, without a fit's data."""
        bare = Life.__new__(Life)
        bare._set(self.family, self.params)
        return bare

    @property
    def model(self) -> str:
        """The model's name."""
        return self.family.name

    @property
    def mean(self) -> float:
        """The mean life, which may be infinite."""
        with np.errstate(all="ignore"):
            return float(self.family.mean(*self.params.values()))

    def b_life(self, percent: ArrayLike) -> Values:
        """The age by which `percent` in a hundred have failed.

        Parameters
        ----------
        percent : float or array
            Between 0 and 100: 10 for the B10 life, 50 for the median.

        Returns
        -------
        float or array
            That age, or infinity if so many never fail.

        Examples
        --------
        >>> ru.Life("weibull", beta=2, eta=1000).b_life([1, 10]).round()
        array([100., 325.])
        """
        with np.errstate(all="ignore"):
            return plain(self.family.quantile(checked_fraction(percent), *self.params.values()))

    def reliability(self, t: ArrayLike) -> Values:
        """The chance that a new unit survives beyond age `t`.

        Parameters
        ----------
        t : float or array
            Ages, from 0 up.

        Returns
        -------
        float or array
            R(t).

        Examples
        --------
        >>> print(f"{ru.Life('weibull', beta=2, eta=1000).reliability(1000):.3f}")
        0.368
        """
        return plain(np.exp(-self.cumulative_hazard(t)))

    def cumulative_hazard(self, t: ArrayLike) -> Values:
        """The failure rate summed from age 0 to age `t`.

        Parameters
        ----------
        t : float or array
            Ages, from 0 up.

        Returns
        -------
        float or array
            −log R(t), which keeps its digits where R(t) is next to 0 or 1.

        Examples
        --------
        >>> print(f"{ru.Life('weibull', beta=2, eta=1000).cumulative_hazard(500):.2f}")
        0.25
        """
        with np.errstate(all="ignore"):
            log_reliability = self.family.log_sf(checked_ages(t), *self.params.values())
        return plain(0.0 - log_reliability)  # a bare minus sign would give −0.0

    def hazard(self, t: ArrayLike) -> Values:
        """The failure rate at age `t` among the units still running.

        Parameters
        ----------
        t : float or array
            Ages, from 0 up.

        Returns
        -------
        float or array
            Failures per unit of running time.

        Examples
        --------
        >>> print(f"{ru.Life('weibull', beta=2, eta=1000).hazard(500):.4f}")
        0.0010
        """
        with np.errstate(all="ignore"):
            return plain(np.exp(self.family.log_hazard(checked_ages(t), *self.params.values())))

    def density(self, t: ArrayLike) -> Values:
        """The probability density of the life at age `t`.

        Parameters
        ----------
        t : float or array
            Ages, from 0 up.

        Returns
        -------
        float or array
            The hazard times the reliability.

        Examples
        --------
        >>> print(f"{ru.Life('exponential', eta=100).density(0):.2f}")
        0.01
        """
        reliability = self.reliability(t)
        hazard = np.where(reliability > 0, self.hazard(t), 0.0)  # it may be infinite where no unit is left
        return plain(hazard * reliability)

    def log_likelihood(self, data: LifeData) -> float:
        """How well this distribution explains some data, the units being independent.

        Parameters
        ----------
        data : LifeData
            Any data, with any mix of censoring.

        Returns
        -------
        float
            The log-likelihood on the time scale, with no combinatorial constant.

        Examples
        --------
        >>> survivors = ru.LifeData.from_times([], survivors=[100, 200])
        >>> print(f"{ru.Life('exponential', eta=100).log_likelihood(survivors):.1f}")
        -3.0
        """
        check_life_data(data)
        return float(log_likelihood(self.family, data, *self.params.values()))

    def sample(self, size: int | tuple[int, ...], seed: int | np.random.Generator = 0) -> Floats:
        """Simulated lives of independent units. For censored data, use `draw_sample`.

        Parameters
        ----------
        size : int or tuple of int
            How many, or the shape of the array.
        seed : int or numpy.random.Generator
            The same seed gives the same lives.

        Returns
        -------
        array
            The age at which each unit fails.

        Examples
        --------
        >>> ru.Life("weibull", beta=2, eta=1000).sample(3, seed=1).round()
        array([ 847., 1734.,  395.])
        """
        lengths = np.atleast_1d(np.array(size, dtype=object))
        for length in lengths:
            check_whole("size", length, 0)
        # NumPy's other kinds of seed, such as a list of integers, are left for it to judge.
        rng = random_generator(seed) if isinstance(seed, int | float | str) else np.random.default_rng(seed)
        fractions = rng.random(tuple(map(int, lengths)))
        with np.errstate(all="ignore"):
            return self.family.quantile(fractions, *self.params.values())

    def _table(self) -> Table:
        return f"{self.model} distribution", ("parameter", "value"), list(self.params.items())
