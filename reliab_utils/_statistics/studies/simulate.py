"""How a method behaves when the truth is known: its misses on each side, its bias and its spread."""

import contextlib
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import joblib
import numpy as np
from tqdm import tqdm

from reliab_utils._statistics.calibration.critical_values import MODELS, check_request, refusal
from reliab_utils._statistics.data.placement import PLACES
from reliab_utils._statistics.errors import DataError, NoEstimateError, check_choice, check_interval_method, check_whole
from reliab_utils._statistics.fitting.fit import fit
from reliab_utils._statistics.models.catalogue import model_named
from reliab_utils._statistics.models.life import Life
from reliab_utils._statistics.models.quantities import normal_scores, quantity_named
from reliab_utils._statistics.results import Floats, FrozenDict, Table, Tabular, frozen, number

from .censoring import Censoring, Design, PeriodicInspection
from .trials import Outcomes, Trials

# A batch's size depends on the design alone, and its random numbers on its position, so workers can't change a result.
BATCH_SAMPLES = 1000
BATCH_UNITS = 100_000
SLOW_SAMPLES = 100  # slow work is handed out in parts of a batch, so that workers share it and the bar keeps moving


class Performance(NamedTuple):
    """One quantity, over the samples that have an estimate. Each `_error` is a Monte Carlo standard error."""

    truth: float
    coverage: float
    coverage_error: float
    lower_misses: float  # the share of samples whose lower bound lies above the truth
    lower_misses_error: float
    upper_misses: float  # and whose upper bound lies below it
    upper_misses_error: float
    bias: float  # the mean estimate less the truth
    bias_error: float
    spread: float  # the standard deviation of the estimates
    spread_error: float


@dataclass(frozen=True, repr=False, eq=False)
class Simulation(Tabular):
    """What `simulate` found. `result["B10"]` is that quantity's `Performance`."""

    method: str
    level: float
    samples: int
    too_few_failures: int  # set aside for having fewer than `min_failures`
    no_estimate: int  # of the rest
    mean_units: float
    mean_failures: float
    performance: Mapping[str, Performance]
    estimates: Mapping[str, Floats]  # one for each sample, NaN where there is none
    misses: Mapping[str, Floats]  # +1 where the lower bound is too high, −1 where the upper is too low, else 0 or NaN

    def __getitem__(self, quantity: str) -> Performance:
        check_choice("quantity", quantity, self.performance)
        return self.performance[quantity]

    def _table(self) -> Table:
        caption = (
            f"{100 * self.level:g}% {self.method} intervals on {self.samples:,} simulated samples, averaging "
            f"{number(self.mean_units)} units and {number(self.mean_failures)} failures. Left out: "
            + (f"{self.too_few_failures:,} with too few failures, " if self.too_few_failures else "")
            + f"{self.no_estimate:,} with no estimate. ± is one Monte Carlo standard error."
        )
        rows = [
            (
                name,
                found.truth,
                *(f"{found[i]:.1%} ± {found[i + 1]:.1%}" for i in (1, 3, 5)),
                *(f"{number(found[i])} ± {number(found[i + 1], 2)}" for i in (7, 9)),
            )
            for name, found in self.performance.items()
        ]
        return caption, ("quantity", "truth", "covered", "lower too high", "upper too low", "bias", "spread"), rows


def simulate(
    life: Life,
    censoring: Censoring | None = None,
    *,
    units: int | None = None,
    failures: int | None = None,
    method: str = "lr",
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
    """Draw samples from `life` as `draw_sample` does, fit `model` to each, and judge its two-sided intervals.

    `placement` first gives inspected failures a time, as `place_failures` does. The work runs in `jobs` processes
    (−1 for every core), or on the Dask cluster whose `scheduler` has that address. The same seed and `samples`
    give the same samples for every method, model, placement and number of workers.
    """
    design = Design(life, censoring, units, failures)
    check_interval_method(method)
    check_whole("samples", samples, 2)
    check_whole("min_failures", min_failures, 0)
    check_whole("seed", seed, 0)
    if jobs != -1:
        check_whole("jobs, unless it is -1 for every core,", jobs)
    if placement is not None:
        check_choice("placement", placement, PLACES)
        if not isinstance(censoring, PeriodicInspection):
            raise DataError("Only failures found by inspection can be placed. Use PeriodicInspection, or no placement.")
    scores, truths = normal_scores(level, "two-sided"), _truths(life, model, quantities)
    if method == "calibrated":
        check_request(refusal(model_named(model)), scores)
        min_failures = max(min_failures, 2)
    trials = Trials(design, fit, model, method, level, truths, placement, int(min_failures), int(seed))
    batches = []
    with (
        _workers(int(jobs), scheduler) as parallel,
        tqdm(total=samples, unit=" samples", delay=1, leave=False, disable=not progress) as bar,
    ):
        for outcomes in parallel(joblib.delayed(trials.run)(*task) for task in _tasks(trials, int(samples))):
            batches.append(outcomes)
            bar.update(outcomes.units.size)
    return _summary(trials, Outcomes._make(np.concatenate(part, axis=-1) for part in zip(*batches, strict=True)))


def _tasks(trials: Trials, samples: int) -> Iterator[tuple[int, int, int, int]]:
    """The arguments of each call of `Trials.run`."""
    most = max(1, min(BATCH_SAMPLES, int(BATCH_UNITS / trials.design.mean_units)))
    step = most if trials.model in MODELS and trials.method != "calibrated" else SLOW_SAMPLES
    for batch, first in enumerate(range(0, samples, most)):
        size = min(most, samples - first)
        for start in range(0, size, step):
            yield batch, size, start, min(start + step, size)


@np.errstate(all="ignore")
def _truths(life: Life, model: str, names: Sequence[str] | None) -> dict[str, float]:
    """The true value of each quantity, on the scale on which the fitted model links it."""
    fitted, truths = model_named(model), {}
    if names is None:
        names = [*(fitted.ranges if model == life.model else ()), "B10"]
    for name in [names] if isinstance(names, str) else names:
        quantity = quantity_named(fitted, name)
        if name in fitted.ranges and model != life.model:
            raise DataError(
                f"{name} has no true value when a {model} model is fitted to {life.model} lives. "
                f"Ask for B-lives or reliabilities, or pass model={life.model!r}."
            )
        true = quantity_named(life.family, name)
        linked = true.linked(*life.params.values())
        truths[name] = float(linked if true.span == quantity.span else quantity.span.link(true.span.unlink(linked)))
        if not math.isfinite(truths[name]):
            raise DataError(f"The true {name} is at the edge of its range, so no bound can miss it. Ask for another.")
    if not truths:
        raise DataError("Name at least one quantity, such as 'beta' or 'B10'.")
    return truths


@contextlib.contextmanager
def _workers(jobs: int, scheduler: str | None) -> Iterator[joblib.Parallel]:
    if scheduler is None:
        yield joblib.Parallel(jobs, return_as="generator")
        return
    try:
        from distributed import Client
    except ImportError:
        raise DataError("A Dask cluster needs the extra 'cluster': pip install 'reliab-utils[cluster]'.") from None
    if not isinstance(scheduler, str) or not scheduler:
        raise DataError(f"scheduler must be an address, such as 'tcp://127.0.0.1:8786', not {scheduler!r}.")
    try:
        client = Client(scheduler, set_as_default=False)
    except (OSError, ValueError) as error:
        raise DataError(f"No Dask scheduler answers at {scheduler}. Check the address, and that it runs.") from error
    with client, joblib.parallel_config("dask", client=client):
        yield joblib.Parallel(-1, return_as="generator")


def _summary(trials: Trials, outcomes: Outcomes) -> Simulation:
    used, samples = ~np.isnan(outcomes.misses).any(0), outcomes.units.size
    too_few = int((outcomes.failures < trials.min_failures).sum())
    if used.sum() < 2:
        raise NoEstimateError(
            f"Only {used.sum()} of the {samples:,} samples had an estimate; they averaged "
            f"{outcomes.failures.mean():.3g} failures. Use more units, or censor later or inspect more often."
        )
    estimates = FrozenDict(zip(trials.truths, frozen(outcomes.estimates), strict=True))
    misses = FrozenDict(zip(trials.truths, frozen(outcomes.misses), strict=True))
    spans = {name: quantity_named(model_named(trials.model), name).span for name in trials.truths}
    performance = FrozenDict(
        (name, _performance(spans[name].unlink(truth), estimates[name][used], misses[name][used]))
        for name, truth in trials.truths.items()
    )
    counts = samples, too_few, samples - too_few - int(used.sum())
    means = float(outcomes.units.mean()), float(outcomes.failures.mean())
    return Simulation(trials.method, trials.level, *counts, *means, performance, estimates, misses)


@np.errstate(all="ignore")
def _performance(truth: float, estimates: Floats, misses: Floats) -> Performance:
    n, figures = estimates.size, [truth]
    for kind in (0, 1, -1):
        share = float(np.mean(misses == kind))
        figures += share, math.sqrt(share * (1 - share) / n)
    spread, squares = estimates.std(ddof=1), (estimates - estimates.mean()) ** 2
    # By the fourth moment, since estimates from few failures are far from normal.
    spread_error = squares.std() / (2 * spread * math.sqrt(n)) if spread else 0.0
    figures += estimates.mean() - truth, spread / math.sqrt(n), spread, spread_error
    return Performance._make(map(float, figures))
