"""The posterior of a mixture of Weibull modes: its draws, and what follows from them."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from reliab_utils._statistics.data.life_data import LifeData
from reliab_utils._statistics.errors import check_choice, check_level, check_whole
from reliab_utils._statistics.fitting.multimodal.mode_likelihood import log_sum
from reliab_utils._statistics.models.compound import Populations
from reliab_utils._statistics.models.families import WEIBULL
from reliab_utils._statistics.models.life import checked_ages, checked_fraction, plain
from reliab_utils._statistics.models.likelihood import BLOCK, row_terms
from reliab_utils._statistics.results import Floats, FrozenDict, Table, Tabular, frozen

from .chains import ENSEMBLES, LEAST_EFFECTIVE, MOST_R_HAT, diagnose, walk
from .importance import samplers
from .prior import ModePrior
from .problem import Problem, Target, check_modes

MODES = Populations()
UNCONVERGED = "NOT CONVERGED: don't rely on these figures."
COLUMNS = ("mean", "sd", "5%", "median", "95%", "R-hat", "effective draws", "converged")


@dataclass(frozen=True, repr=False, eq=False)
class Band(Tabular):
    """The posterior median of a quantity and its central credible interval, at one place or many."""

    median: float | Floats
    low: float | Floats
    high: float | Floats
    level: float
    converged: bool
    _heading: tuple[str, str]
    _at: Floats

    def _table(self) -> Table:
        columns = (np.ravel(column).tolist() for column in (self._at, self.median, self.low, self.high))
        rows = [(at, median, (low, high)) for at, median, low, high in zip(*columns, strict=True)]
        caption = self._heading[0] + ("" if self.converged else f". {UNCONVERGED}")
        return caption, (self._heading[1], "median", f"{100 * self.level:g}% credible interval"), rows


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
    _modes: Floats  # weight, beta and eta, by mode and by draw

    def summary(self) -> pd.DataFrame:
        """A row for each parameter, with its diagnostics and whether the run as a whole converged."""
        return pd.DataFrame(self._rows(), columns=["parameter", *COLUMNS]).set_index("parameter")

    def reliability(self, t: ArrayLike, *, level: float = 0.9) -> Band:
        """The chance that a new unit survives beyond age `t`."""
        return self._band(lambda *at: np.exp(MODES.log_sf(*at)), checked_ages(t), level, ("Reliability", "age"))

    def b_life(self, percent: ArrayLike, *, level: float = 0.9) -> Band:
        """The age by which `percent` in a hundred have failed."""
        percents = 100 * checked_fraction(percent)
        return self._band(
            lambda p, *modes: MODES.quantile(p / 100, *modes), percents, level, ("B-life", "percent failed")
        )

    def membership(self) -> pd.DataFrame:
        """For a unit of each row of the data, survivors included, the probability that it belongs to each mode."""
        data, modes = self.data, self._thinned(2000)
        # Reaching entry is part of what a unit has shown, so nothing is divided out here.
        seen = LifeData(np.where(data.is_inspected, data.last_alive, data.lower), data.upper)
        total, size = np.zeros((modes.shape[1], len(data))), max(BLOCK // (3 * len(data)), 1)
        with np.errstate(all="ignore"):
            for start in range(0, modes.shape[2], size):
                weight, beta, eta = modes[..., start : start + size]
                terms = np.log(weight)[..., None] + row_terms(WEIBULL, seen, beta, eta)
                total += np.exp(terms - log_sum(terms)).sum(1)
        shares = {f"mode_{letter}": share for letter, share in zip("abc", total / total.sum(0), strict=False)}
        table = pd.DataFrame({"lower": data.lower, "upper": data.upper, "count": data.count, **shares})
        return table if self.converged else table.assign(warning=UNCONVERGED)

    def _thinned(self, most: int) -> Floats:
        count = self._modes.shape[2]
        return self._modes[..., np.linspace(0, count - 1, min(most, count)).astype(int)]

    def _band(self, function: Callable[..., Floats], at: Floats, level: float, heading: tuple[str, str]) -> Band:
        check_level(level)
        modes, cuts = self._thinned(8000), [0.5, (1 - level) / 2, (1 + level) / 2]
        with np.errstate(all="ignore"):
            ends = np.array([np.quantile(function(place, *modes), cuts) for place in at.ravel()]).reshape(-1, 3)
        median, low, high = (plain(frozen(end.reshape(at.shape))) for end in ends.T)
        return Band(median, low, high, level, self.converged, heading, at.copy())

    def _rows(self) -> list[tuple[object, ...]]:
        return [
            (
                *(name, x.mean(), x.std(), *np.quantile(x, [0.05, 0.5, 0.95])),
                *(self.r_hat[name], int(self.effective_draws[name]), self.converged),
            )
            for name, x in self.draws.items()
        ]

    def _table(self) -> Table:
        modes = ("one Weibull mode", "two Weibull modes", "three Weibull modes")[self._modes.shape[1] - 1]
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
    target, path, steps = Target(problem, int(modes)), list[list[Floats]](), 4
    with np.errstate(all="ignore"):
        # The ensembles share nothing but the data and the prior.
        streams = np.random.default_rng([int(seed), target.modes]).spawn(ENSEMBLES)
        walks = [walk(samplers(problem, target.modes, 1500 * 2**target.modes, rng)[-1]) for rng in streams]
        while len(path) < max_steps:
            steps = min(2 * steps, int(max_steps))
            path += [[next(each) for each in walks] for _ in range(steps - len(path))]
            chains = np.array(path[steps // 4 :: max(steps // 75, 1)]).swapaxes(0, 1)
            points = chains.reshape(-1, chains.shape[-1])
            log_weight, beta, log_eta = target.params(points)
            order = np.argsort(beta if order_by == "beta" else log_eta, axis=0)
            found = np.take_along_axis(np.array([np.exp(log_weight), beta, np.exp(log_eta)]), order[None], 1)
            draws = _named(*found)
            checks = {name: diagnose(values.reshape(chains.shape[:-1])) for name, values in draws.items()}
            worst, fewest = max(r for r, _ in checks.values()), min(size for _, size in checks.values())
            # Stopping as soon as a noisy diagnostic passes would flatter it, so aim well past the mark.
            if worst < (1 + MOST_R_HAT) / 2 and fewest > 2 * LEAST_EFFECTIVE:
                break
    converged = bool(worst < MOST_R_HAT and fewest >= LEAST_EFFECTIVE)
    notes = target.notes(points, np.full(len(points), 1 / len(points))) + _label_notes(found, order_by)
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


def _named(weight: Floats, beta: Floats, eta: Floats) -> dict[str, Floats]:
    if len(beta) == 1:
        return {"beta": beta[0], "eta": eta[0]}
    named = {"weight": weight[0]} if len(beta) == 2 else {f"weight_{m}": w for m, w in zip("abc", weight, strict=True)}
    for mode, shape, scale in zip("abc", beta, eta, strict=False):
        named |= {f"beta_{mode}": shape, f"eta_{mode}": scale}
    return named


def _label_notes(modes: Floats, by: str) -> list[str]:
    def apart(name: str) -> bool:
        low, high = np.quantile(np.sort(modes[1 if name == "beta" else 2], axis=0), [0.05, 0.95], axis=1)
        return bool((high[:-1] < low[1:]).all())

    other = "eta" if by == "beta" else "beta"
    if apart(by):
        return []
    remedy = f"Their {other}s differ clearly: pass order_by={other!r}. " if apart(other) else ""
    return [f"The modes' {by}s overlap, so their names are uncertain. {remedy}No reliability depends on the names."]
