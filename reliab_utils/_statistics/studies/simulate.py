"""How a method behaves when the truth is known."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

import joblib
import numpy as np
from tqdm import tqdm

from reliab_utils._statistics.data.life_data import LifeData
from reliab_utils._statistics.data.placement import PLACES
from reliab_utils._statistics.errors import DataError, check_choice, check_interval_method, check_level, check_whole
from reliab_utils._statistics.models.catalogue import model_named
from reliab_utils._statistics.models.life import Life
from reliab_utils._statistics.models.quantities import quantity_named

from .censoring import Censoring, PeriodicInspection
from .design import Design
from .performance import Simulation, summary
from .trials import Outcomes, Task, Trials
from .workers import workers

# Samples are drawn in rounds, which bounds the memory. A round's size depends on the design alone, and its random
# numbers on its position, so the number of workers can't change a result.
ROUND_SAMPLES = 1000
ROUND_UNITS = 100_000
SLOW_SAMPLES = 100  # slow work is handed out in parts of a round, so that workers share it and the bar keeps moving


def simulate(
    life: Life,
    censoring: Censoring | None = None,
    *,
    units: int | None = None,
    failures: int | None = None,
    like: LifeData | None = None,
    method: str | None = None,
    quantities: Sequence[str] | None = None,
    level: float = 0.9,
    samples: int = 10_000,
    model: str = "weibull",
    placement: str | None = None,
    min_failures: int = 0,
    seed: int = 0,
    jobs: int = 1,
    scheduler: str | None = None,
    progress: bool = True,
) -> Simulation:
    """Measure how often a method's intervals miss, on samples drawn from a known life.

    Parameters
    ----------
    life : Life
        The true distribution: a `Life`, or any fit.
    censoring : UniformCensoring, TimeCensoring, FailureCensoring or PeriodicInspection, optional
        How the units are watched. Without it, every unit runs until it fails. The intervals are not told of it, and
        infer it from each sample as they would from a user's file.
    units : int, optional
        The size of each sample.
    failures : int, optional
        In place of `units`: units are added to a sample until so many have failed.
    like : LifeData, optional
        In place of those three: each sample has as many units as these data, which enter, leave and are inspected as
        theirs were. If the data stopped at a failure, so does each sample.
    method : {"calibrated", "lr", "wald"}, optional
        The kind of interval. By default each sample gets that of `Fit.interval`. "lr" and "wald" are far quicker.
    quantities : list of str, optional
        Names as in `Fit.interval`. By default B10, and the parameters if `model` is the true one.
    level : float
        The confidence of the two-sided interval. Each of its ends is also judged alone.
    samples : int
        How many to draw.
    model : str
        The model to fit, which may differ from the truth. Models other than the Weibull and the lognormal are fitted
        one sample at a time, which is far slower.
    placement : {"left", "middle", "right", "even", "random"}, optional
        First give each inspected failure a time, as `place_failures` does.
    min_failures : int
        Set aside the samples with fewer. The default and calibrated bounds need one for each parameter.
    seed : int
        With `samples`, decides the samples, whatever the method, model, placement or number of workers.
    jobs : int
        The number of processes, or -1 for one on every core.
    scheduler : str, optional
        The address of a Dask scheduler, such as "tcp://127.0.0.1:8786", to run there instead.
    progress : bool
        Whether to show a bar on standard error, after the first second.

    Returns
    -------
    Simulation
        `result["B10"]` has that quantity's `coverage`, `lower_misses`, `upper_misses`, `bias` and `spread`.

    Examples
    --------
    Each end of a 90% interval should miss 5% of the time. With five failures, the plain lower bound on B1 does worse.

    >>> life = ru.Life("weibull", beta=2, eta=100)
    >>> mine = ru.LifeData.from_times([41, 62, 70, 83, 111])
    >>> result = ru.simulate(life, like=mine, method="lr", quantities=["B1"], samples=2000, progress=False)
    >>> result["B1"].lower_misses > 0.1
    True
    """
    design = Design(life, censoring, units, failures, like)
    if method is not None:
        check_interval_method(method)
    check_level(level)
    check_whole("samples", samples, 2)
    check_whole("min_failures", min_failures, 0)
    check_whole("seed", seed, 0)
    if jobs != -1:
        check_whole("jobs, unless it is -1 for every core,", jobs)
    if placement is not None:
        check_choice("placement", placement, PLACES)
        if not isinstance(censoring, PeriodicInspection):
            raise DataError("Only failures found by inspection can be placed. Use PeriodicInspection, or no placement.")
    truths = {name: _true_value(life, model, name) for name in _names(life, model, quantities)}
    if method in (None, "calibrated"):
        min_failures = max(min_failures, len(model_named(model).ranges))

    trials = Trials(design, model, method, level, truths, placement, int(min_failures), int(seed))
    calls = (joblib.delayed(trials.run)(task) for task in _tasks(trials, int(samples)))
    parts = []
    with (
        workers(int(jobs), scheduler) as parallel,
        tqdm(total=samples, unit=" samples", delay=1, leave=False, disable=not progress) as bar,
    ):
        for outcomes in parallel(calls):
            parts.append(outcomes)
            bar.update(outcomes.units.size)
    joined = (np.concatenate(field, axis=-1) for field in zip(*parts, strict=True))
    return summary(trials, Outcomes(*joined))


def _tasks(trials: Trials, samples: int) -> Iterator[Task]:
    round_size = max(1, min(ROUND_SAMPLES, int(ROUND_UNITS / trials.design.mean_units)))
    part_size = round_size if trials.is_stacked and trials.is_plain else SLOW_SAMPLES
    for number, first in enumerate(range(0, samples, round_size)):
        size = min(round_size, samples - first)
        for start in range(0, size, part_size):
            yield Task(number, size, range(start, min(start + part_size, size)))


def _names(life: Life, model: str, quantities: Sequence[str] | None) -> list[str]:
    if quantities is None:
        return [*life.params, "B10"] if model == life.model else ["B10"]
    names = [quantities] if isinstance(quantities, str) else list(quantities)
    if not names:
        raise DataError("Name at least one quantity, such as 'beta' or 'B10'.")
    return names


@np.errstate(all="ignore")
def _true_value(life: Life, model: str, name: str) -> float:
    """A quantity's true value, on the scale on which the fitted model links it."""
    family = model_named(model)
    as_fitted = quantity_named(family, name)
    if name in family.ranges and model != life.model:
        raise DataError(
            f"{name} has no true value when a {model} model is fitted to {life.model} lives. "
            "Ask for B-lives or reliabilities, or fit the true model."
        )
    as_true = quantity_named(life.family, name)
    value = as_true.linked(*life.params.values())
    if as_true.span != as_fitted.span:
        value = as_fitted.span.link(as_true.span.unlink(value))
    if not math.isfinite(value):
        raise DataError(f"The true {name} is at the edge of its range, so no bound can miss it. Ask for another.")
    return float(value)
