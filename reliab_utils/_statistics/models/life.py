"""A life distribution with all its parameters set."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from reliab_utils._statistics.data.life_data import LifeData
from reliab_utils._statistics.errors import DataError, check_between, check_choice
from reliab_utils._statistics.results import Floats, FrozenDict, Numbers, Table, Tabular, Values

from .catalogue import model_named
from .families import Model
from .likelihood import log_likelihood


def checked_params(model: Model, params: Mapping[str, float]) -> dict[str, float]:
    for name, value in params.items():
        check_choice(f"{model.name} parameter", name, model.ranges)
        check_between(name, value, model.ranges[name].low, model.ranges[name].high)
    return {name: float(params[name]) for name in model.ranges if name in params}


def checked_ages(t: ArrayLike, name: str = "A time") -> Floats:
    ages = np.asarray(t, dtype=float)
    if not (ages >= 0).all():
        raise DataError(f"{name} must be 0 or more, not {ages[~(ages >= 0)][0]}.")
    return ages


def checked_fraction(percent: ArrayLike) -> Floats:
    percents = np.asarray(percent, dtype=float)
    inside = (percents > 0) & (percents < 100)
    if not inside.all():
        raise DataError(f"A B-life takes a percentage between 0 and 100 (10 for B10), not {percents[~inside][0]:g}.")
    return percents / 100


def plain(values: Numbers) -> Values:
    """A Python float for a single value, otherwise the array."""
    return float(values) if np.ndim(values) == 0 else values


class Life(Tabular):
    """A life distribution, such as `Life("weibull", beta=2, eta=100)`. Every fit is one too."""

    family: Model
    params: Mapping[str, float]

    def __init__(self, model: str = "weibull", **params: float) -> None:
        family = model_named(model)
        values = checked_params(family, params)
        if missing := [name for name in family.ranges if name not in values]:
            raise DataError(f"The {model} model also needs {' and '.join(missing)}.")
        self._set(family, values)

    def _set(self, model: Model, params: Mapping[str, float], **fields: object) -> None:
        """For constructors: nothing can be set afterwards."""
        vars(self).update(family=model, params=FrozenDict({n: float(params[n]) for n in model.ranges}), **fields)

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError(f"A result can't be changed, so {name} can't be set.")

    @property
    def model(self) -> str:
        return self.family.name

    @property
    def mean(self) -> float:
        with np.errstate(all="ignore"):
            return float(self.family.mean(*self.params.values()))

    def b_life(self, percent: ArrayLike) -> Values:
        """The age by which `percent` in a hundred have failed."""
        with np.errstate(all="ignore"):
            return plain(self.family.quantile(checked_fraction(percent), *self.params.values()))

    def cumulative_hazard(self, t: ArrayLike) -> Values:
        with np.errstate(all="ignore"):
            return plain(0.0 - self.family.log_sf(checked_ages(t), *self.params.values()))

    def reliability(self, t: ArrayLike) -> Values:
        """The chance of surviving beyond age `t`."""
        return plain(np.exp(-self.cumulative_hazard(t)))

    def hazard(self, t: ArrayLike) -> Values:
        """The failure rate at age `t` among the units still running."""
        with np.errstate(all="ignore"):
            return plain(np.exp(self.family.log_hazard(checked_ages(t), *self.params.values())))

    def density(self, t: ArrayLike) -> Values:
        reliability = self.reliability(t)
        return plain(np.where(reliability > 0, self.hazard(t), 0.0) * reliability)

    def log_likelihood(self, data: LifeData) -> float:
        """The log-likelihood of any data under this distribution, the units being independent."""
        return float(log_likelihood(self.family, data, *self.params.values()))

    def sample(self, size: int | tuple[int, ...], seed: int | np.random.Generator = 0) -> Floats:
        """Simulated lives."""
        with np.errstate(all="ignore"):
            return self.family.quantile(np.random.default_rng(seed).random(size), *self.params.values())

    def _table(self) -> Table:
        return f"{self.model} distribution", ("parameter", "value"), list(self.params.items())
