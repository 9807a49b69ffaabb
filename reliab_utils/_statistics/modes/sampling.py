"""`sample_mixture`: running the chains until they converge, and naming the modes in their draws."""

from __future__ import annotations

import numpy as np

from reliab_utils._statistics.data.life_data import LifeData
from reliab_utils._statistics.errors import check_choice, check_whole
from reliab_utils._statistics.results import Floats, FrozenDict, frozen

from .chains import ENSEMBLES, LEAST_EFFECTIVE, MOST_R_HAT, diagnose, walk
from .importance import samplers
from .posterior import UNCONVERGED, Posterior
from .prior import ModePrior
from .problem import Problem, Target, check_modes

FIRST_CHECK = 8  # steps; the run then doubles between checks
STEPS_KEPT = 75  # about so many, however long the run
PLACE = {"weight": 0, "beta": 1, "eta": 2}  # in an array of modes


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

    Parameters
    ----------
    data : LifeData
        Any life data with at least one failure.
    modes : {1, 2, 3}
        The number of populations. `count_modes` says how probable each number is.
    seed : int
        The same seed gives the same draws.
    prior : ModePrior, optional
        The limits for each mode's beta and eta. The default is `ModePrior()`.
    order_by : {"beta", "eta"}
        The modes are named a, b and c in rising order of this.
    max_steps : int
        The chains stop on converging, or after so many steps.

    Returns
    -------
    Posterior
        The draws, with credible intervals for B-lives and reliabilities. Check its `converged` and `notes`.

    Examples
    --------
    >>> life = ru.Life("mixture", weight=0.4, beta_a=1, eta_a=10, beta_b=6, eta_b=100)
    >>> posterior = ru.sample_mixture(ru.draw_sample(life, units=60))
    >>> print(f"{np.median(posterior.draws['weight']):.1f}")
    0.4
    """
    check_modes("modes", modes, 1)
    check_choice("order_by", order_by, ("beta", "eta"))
    check_whole("max_steps", max_steps, 4)
    problem = Problem(data, prior, seed)
    target = Target(problem, int(modes))
    with np.errstate(all="ignore"):
        run = _run_chains(target, int(seed), order_by, int(max_steps))

    converged = bool(run.worst_r_hat < MOST_R_HAT and run.fewest_effective >= LEAST_EFFECTIVE)
    equal_weights = np.full(len(run.points), 1 / len(run.points))
    notes = target.notes(run.points, equal_weights) + _naming_notes(run.modes, order_by)
    if not converged:
        detail = f"R-hat reaches {run.worst_r_hat:.3f} and effective draws fall to {run.fewest_effective:.0f}."
        notes.insert(0, f"{UNCONVERGED} {detail} Raise max_steps.")
    draws = FrozenDict({name: frozen(values) for name, values in run.draws.items()})
    r_hat = FrozenDict(run.r_hat)
    effective_draws = FrozenDict(run.effective_draws)
    return Posterior(draws, r_hat, effective_draws, converged, data, problem.prior, tuple(notes), run.modes)


class ChainDraws:
    """The draws that the chains have given so far, named and diagnosed."""

    def __init__(self, target: Target, path: Floats, order_by: str) -> None:
        """`path` holds points by step, ensemble and walker. Its first quarter is dropped, as the warm-up."""
        steps = len(path)
        warm_up = steps // 4
        thinning = max(steps // STEPS_KEPT, 1)
        chains = path[warm_up::thinning].swapaxes(0, 1)
        self.points = chains.reshape(-1, target.size)
        log_weight, beta, log_eta = target.params(self.points)
        modes = np.array([np.exp(log_weight), beta, np.exp(log_eta)])
        order = np.argsort(modes[PLACE[order_by]], axis=0)
        self.modes = np.take_along_axis(modes, order[None], axis=1)
        self.draws = _named(*self.modes)

        self.r_hat: dict[str, float] = {}
        self.effective_draws: dict[str, float] = {}
        for name, values in self.draws.items():
            self.r_hat[name], self.effective_draws[name] = diagnose(values.reshape(chains.shape[:-1]))
        self.worst_r_hat = max(self.r_hat.values())
        self.fewest_effective = min(self.effective_draws.values())


def _run_chains(target: Target, seed: int, order_by: str, max_steps: int) -> ChainDraws:
    # The ensembles share nothing but the data and the prior.
    walks = []
    for rng in np.random.default_rng([seed, target.modes]).spawn(ENSEMBLES):
        effort = 1500 * 2**target.modes  # in draws, doubled for each further mode
        *_, sampler = samplers(target.problem, target.modes, effort, rng)
        walks.append(walk(sampler))

    path: list[list[Floats]] = []
    steps = FIRST_CHECK
    while True:
        while len(path) < min(steps, max_steps):
            path.append([next(ensemble) for ensemble in walks])
        run = ChainDraws(target, np.array(path), order_by)
        # Stopping as soon as a noisy diagnostic passes would flatter it, so aim well past the mark.
        well_converged = run.worst_r_hat < (1 + MOST_R_HAT) / 2 and run.fewest_effective > 2 * LEAST_EFFECTIVE
        if well_converged or len(path) == max_steps:
            return run
        steps *= 2


def _named(weight: Floats, beta: Floats, eta: Floats) -> dict[str, Floats]:
    if len(beta) == 1:
        return {"beta": beta[0], "eta": eta[0]}
    if len(beta) == 2:
        named = {"weight": weight[0]}
    else:
        named = {f"weight_{letter}": share for letter, share in zip("abc", weight, strict=True)}
    for letter, shape, scale in zip("abc", beta, eta, strict=False):
        named[f"beta_{letter}"] = shape
        named[f"eta_{letter}"] = scale
    return named


def _naming_notes(modes: Floats, order_by: str) -> list[str]:
    def clearly_apart(name: str) -> bool:
        in_order = np.sort(modes[PLACE[name]], axis=0)
        low, high = np.quantile(in_order, [0.05, 0.95], axis=1)
        return bool((high[:-1] < low[1:]).all())

    if clearly_apart(order_by):
        return []
    other = "eta" if order_by == "beta" else "beta"
    remedy = f"Their {other}s differ clearly: pass order_by={other!r}. " if clearly_apart(other) else ""
    return [
        f"The modes' {order_by}s overlap, so their names are uncertain. {remedy}No reliability depends on the names."
    ]
