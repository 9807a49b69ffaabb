"""The posterior of a mixture of Weibull modes: its draws, and what follows from them."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .._data import LifeData
from .._errors import check_choice, check_level, check_whole
from .._models.life import checked_ages, checked_fraction, plain
from .._models.likelihood import BLOCK, row_terms
from .._models.models import WEIBULL
from .._results import Floats, FrozenDict, Table, Tabular, frozen
from .chains import LEAST_EFFECTIVE, MOST_R_HAT, diagnose, run_ensembles
from .mode_density import Problem, Space, check_modes, log_sum
from .prior import ModePrior

UNCONVERGED = "NOT CONVERGED: don't rely on these figures."
COLUMNS = ("mean", "sd", "5%", "median", "95%", "R-hat", "effective draws", "converged")


@dataclass(frozen=True, repr=False, eq=False)
class Band(Tabular):
    """The posterior median of a quantity and its central credible interval, at one place or many."""

    median: Any
    low: Any
    high: Any
    level: float
    converged: bool
    _heading: tuple[str, str]
    _at: Floats

    def _table(self) -> Table:
        columns = (np.ravel(column).tolist() for column in (self._at, self.median, self.low, self.high))
        rows = [(at, median, (low, high)) for at, median, low, high in zip(*columns, strict=True)]
        caption = self._heading[0] + ("" if self.converged else f". {UNCONVERGED}")
        return caption, (self._heading[1], "median", f"{100 * self.level:g}% credible interval"), rows


class Modes(NamedTuple):
    """Draws with a row for each mode."""

    weight: Floats
    beta: Floats
    eta: Floats

    def ordered(self, by: str) -> "Modes":
        order = np.argsort(getattr(self, by), axis=0)
        return Modes(*(np.take_along_axis(values, order, 0) for values in self))

    def named(self) -> dict[str, Floats]:
        letters = "abc"[: len(self.beta)]
        if letters == "a":
            return {"beta": self.beta[0], "eta": self.eta[0]}
        names = ["weight"] if letters == "ab" else [f"weight_{letter}" for letter in letters]
        shapes = {f"{n}_{letter}": getattr(self, n)[i] for i, letter in enumerate(letters) for n in ("beta", "eta")}
        return dict(zip(names, self.weight, strict=False)) | shapes

    def thinned(self, most: int) -> "Modes":
        kept = np.linspace(0, self.beta.shape[1] - 1, min(most, self.beta.shape[1])).astype(int)
        return Modes(*(values[:, kept] for values in self))

    def failed_by(self, t: Any) -> Floats:
        return (self.weight * -np.expm1(WEIBULL.log_sf(t, self.beta, self.eta))).sum(0)

    def surviving(self, t: Any) -> Floats:
        return np.minimum((self.weight * np.exp(WEIBULL.log_sf(t, self.beta, self.eta))).sum(0), 1)

    def quantile(self, fraction: float) -> Floats:
        """By bisection in log time, between the modes' own quantiles."""
        ends = np.log(self.eta) + np.log(-np.log1p(-fraction)) / self.beta
        low, high = ends.min(0), ends.max(0)
        for _ in range(40):
            middle = (low + high) / 2
            early = self.failed_by(np.exp(middle)) < fraction
            low, high = np.where(early, middle, low), np.where(early, high, middle)
        return np.exp((low + high) / 2)


@dataclass(frozen=True, repr=False, eq=False)
class Posterior(Tabular):
    """Draws from the posterior of a mixture. `sample_mixture` makes one."""

    draws: Mapping[str, Floats]
    r_hat: Mapping[str, float]
    effective_draws: Mapping[str, float]
    converged: bool
    data: LifeData
    prior: ModePrior
    notes: tuple[str, ...]
    _modes: Modes

    def summary(self) -> pd.DataFrame:
        """A row for each parameter, with its diagnostics and whether the run as a whole converged."""
        return pd.DataFrame(self._rows(), columns=["parameter", *COLUMNS]).set_index("parameter")

    def reliability(self, t: ArrayLike, *, level: float = 0.9) -> Band:
        """The chance that a new unit survives beyond age `t`."""
        return self._band(Modes.surviving, checked_ages(t), level, ("Reliability", "age"))

    def b_life(self, percent: ArrayLike, *, level: float = 0.9) -> Band:
        """The age by which `percent` in a hundred have failed."""
        percents = 100 * checked_fraction(percent)
        return self._band(lambda modes, p: modes.quantile(p / 100), percents, level, ("B-life", "percent failed"))

    def membership(self) -> pd.DataFrame:
        """For a unit of each row of the data, survivors included, the probability that it belongs to each mode."""
        data, modes = self.data, self._modes.thinned(2000)
        # Reaching entry is part of what a unit has shown, so nothing is divided out here.
        seen = LifeData(np.where(data._inspected, data._last_alive, data.lower), data.upper)
        total, size = np.zeros((len(modes.beta), len(data))), max(BLOCK // (3 * len(data)), 1)
        with np.errstate(all="ignore"):
            for start in range(0, modes.beta.shape[1], size):
                weight, beta, eta = (values[:, start : start + size] for values in modes)
                terms = np.log(weight)[..., None] + row_terms(WEIBULL, seen, beta, eta)
                total += np.exp(terms - log_sum(terms)).sum(1)
        shares = {f"mode_{letter}": share for letter, share in zip("abc", total / total.sum(0), strict=False)}
        table = pd.DataFrame({"lower": data.lower, "upper": data.upper, "count": data.count, **shares})
        return table if self.converged else table.assign(warning=UNCONVERGED)

    def _band(self, function: Any, at: Floats, level: float, heading: tuple[str, str]) -> Band:
        check_level(level)
        modes, cuts = self._modes.thinned(8000), [0.5, (1 - level) / 2, (1 + level) / 2]
        with np.errstate(all="ignore"):
            ends = np.array([np.quantile(function(modes, place), cuts) for place in at.ravel()]).reshape(-1, 3)
        median, low, high = (plain(frozen(end.reshape(at.shape))) for end in ends.T)
        return Band(median, low, high, level, self.converged, heading, at.copy())

    def _rows(self) -> list[tuple[Any, ...]]:
        return [
            (
                *(name, x.mean(), x.std(), *np.quantile(x, [0.05, 0.5, 0.95])),
                *(self.r_hat[name], int(self.effective_draws[name]), self.converged),
            )
            for name, x in self.draws.items()
        ]

    def _table(self) -> Table:
        modes = ("one Weibull mode", "two Weibull modes", "three Weibull modes")[len(self._modes.beta) - 1]
        lead = f"Posterior for {modes}, from {self.data.units:,} units, {self.data.failures:,} failed."
        return " ".join([lead, *self.notes]), ("parameter", *COLUMNS[:-1]), [row[:-1] for row in self._rows()]


def sample_mixture(
    data: LifeData,
    modes: int = 2,
    seed: int = 0,
    *,
    prior: ModePrior | None = None,
    order_by: str = "beta",
    max_steps: int = 192,
) -> Posterior:
    """Sample the posterior of a mixture of Weibull modes, under any mix of censoring.

    Modes are named a, b, c by rising `order_by`: "beta" or "eta". The walkers stop on converging, or at `max_steps`.
    """
    check_modes("modes", modes, 1)
    check_choice("order_by", order_by, ("beta", "eta"))
    check_whole("max_steps", max_steps, 4)
    problem = Problem(data, prior, seed)
    space = Space(problem.prior, int(modes))
    with np.errstate(all="ignore"):
        for chains in run_ensembles(problem, space, int(seed), int(max_steps)):
            points = chains.reshape(-1, space.size)
            log_weight, beta, log_eta = space.params(points)
            found = Modes(np.exp(log_weight), beta, np.exp(log_eta)).ordered(order_by)
            draws = found.named()
            checks = {name: diagnose(values.reshape(len(chains), -1)) for name, values in draws.items()}
            worst, fewest = max(r for r, _ in checks.values()), min(size for _, size in checks.values())
            # Stopping as soon as a noisy diagnostic passes would flatter it, so aim well past the mark.
            if worst < (1 + MOST_R_HAT) / 2 and fewest > 2 * LEAST_EFFECTIVE:
                break
    converged = bool(worst < MOST_R_HAT and fewest >= LEAST_EFFECTIVE)
    crowding = space.crowding(points, np.full(len(points), 1 / len(points)))
    notes = problem.tie_notes() + problem.limit_notes(crowding) + _label_notes(found, order_by)
    if not converged:
        detail = f"R-hat reaches {worst:.3f} and effective draws fall to {fewest:.0f}. Raise max_steps."
        notes.insert(0, f"{UNCONVERGED} {detail}")
    return Posterior(
        FrozenDict({name: frozen(values) for name, values in draws.items()}),
        FrozenDict({name: check[0] for name, check in checks.items()}),
        FrozenDict({name: check[1] for name, check in checks.items()}),
        converged,
        data,
        problem.prior,
        tuple(notes),
        found,
    )


def _label_notes(modes: Modes, by: str) -> list[str]:
    def apart(name: str) -> bool:
        low, high = np.quantile(np.sort(getattr(modes, name), axis=0), [0.05, 0.95], axis=1)
        return bool((high[:-1] < low[1:]).all())

    other = "eta" if by == "beta" else "beta"
    if apart(by):
        return []
    remedy = f"Their {other}s differ clearly: pass order_by={other!r}. " if apart(other) else ""
    return [f"The modes' {by}s overlap, so their names are uncertain. {remedy}No reliability depends on the names."]
