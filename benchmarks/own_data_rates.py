"""Error rates of the forecast, and of the checks on one Weibull: `python benchmarks/own_data_rates.py`."""

import contextlib
from collections.abc import Callable, Iterator

import numpy as np
import pandas as pd
from harness import Result

import reliab_utils as ru
from reliab_utils._statistics.comparison.shared_shape import SharedShape

TRIALS = 1000
SHIFTS = ["early", "middle", "night"]
Rng = np.random.Generator
# Each fleet: units, shape, oldest age, horizon, and how it is watched. The characteristic life is 1.
FLEETS = {
    "3 failures in 40, staggered": (40, 2.0, 0.5, 0.4, "staggered"),
    "5 failures in 100, one age": (100, 2.0, 0.227, 0.3, "together"),
    "10 failures in 300, staggered": (300, 1.5, 0.2, 0.2, "staggered"),
    "30 failures in 1000, early failures": (1000, 0.6, 0.0065, 0.02, "staggered"),
    "25 failures in 200, inspected": (200, 2.5, 0.45, 0.2, "inspected"),
    "20 failures in 300, late entry": (300, 2.0, 0.5, 0.3, "late"),
}


def fleet(rng: Rng, units: int, beta: float, oldest: float, watch: str) -> tuple[ru.LifeData, np.ndarray]:
    """Simulated records, and the life that is left in each survivor."""
    age = oldest * (rng.random(units) if watch in ("staggered", "late") else np.ones(units))
    entry = age / 2 if watch == "late" else np.zeros(units)
    life = (entry**beta + rng.standard_exponential(units)) ** (1 / beta)
    failed, step = life <= age, oldest / 8
    before, after = (
        (np.floor(life / step) * step, np.ceil(life / step) * step) if watch == "inspected" else (life, life)
    )
    data = ru.LifeData(np.where(failed, before, age), np.where(failed, after, np.inf), entry=entry)
    return data, (life - age)[~failed]


def _trials(trial: Callable[[Rng], object], count: int) -> np.ndarray:
    """The outcomes of those trials whose data have an estimate."""
    outcomes = []
    for seed in range(count):
        with contextlib.suppress(ru.NoEstimateError):
            outcomes.append(trial(np.random.default_rng([1, seed])))
    return np.array(outcomes)


def prediction(count: int = TRIALS) -> Iterator[Result]:
    for name, (units, beta, oldest, horizon, watch) in FLEETS.items():

        def trial(rng: Rng, plan: tuple = (units, beta, oldest, watch), horizon: float = horizon) -> list[bool]:
            data, left = fleet(rng, *plan)
            forecast, failed = ru.forecast_failures(ru.fit(data), horizon), (left <= horizon).sum()
            covered = [low <= failed <= high for low, high in (forecast.interval, forecast.interval_if_known)]
            return [*covered, failed > forecast.interval[1]]

        ours, naive, over = _trials(trial, count).mean(axis=0)
        measured = f"{ours:.1%}, exceeded {over:.1%} (taking the fit as exact: {naive:.1%})"
        met = 0.88 <= ours <= 0.95 and over < 0.07
        yield Result(f"90% prediction interval covers, {name}", measured, "88% to 95%, exceeded under 7%", met)


def false_alarms(count: int = TRIALS) -> Iterator[Result]:
    plans = {"12 failures, no survivors": (12, 2.0, 100.0, "together")}
    plans |= {name: (*plan[:3], plan[4]) for name, plan in list(FLEETS.items())[3:]}
    for name, plan in plans.items():
        rate = (_trials(lambda rng, p=plan: ru.goodness_of_fit(ru.fit(fleet(rng, *p)[0])).p_value, count) < 0.05).mean()
        yield Result(f"test of fit rejects a true Weibull at 5%, {name}", f"{rate:.1%}", "under 7%", rate < 0.07)


def false_doubts(count: int = 200) -> Iterator[Result]:
    """All the checks together, on true Weibull lives with an unused column that has no effect."""
    for name, units in {"15 failures in 40": 40, "75 failures in 200": 200}.items():

        def trial(rng: Rng, units: int = units) -> bool:
            data, _ = fleet(rng, units, 2.0, 1.3, "staggered")
            table = {"hours": 1000 * data.lower, "failed": data.upper < np.inf, "shift": rng.choice(SHIFTS, units)}
            records = ru.read_records(pd.DataFrame(table))
            return bool(ru.Assessment(records, method="lr").doubts)

        rate = _trials(trial, count).mean()
        yield Result(f"a true Weibull is put in doubt, {name}", f"{rate:.1%}", "under 10%", rate < 0.1)


def false_differences_in_shape(count: int = TRIALS) -> Iterator[Result]:
    """Two groups of one shape and unlike scale, with the ages rounded."""
    for name, plan in {"4 failures each": (4, 2.0, 100.0), "about 6 failures in 80 each": (80, 2.0, 0.5)}.items():

        def trial(rng: Rng, plan: tuple = plan) -> bool:
            samples = [fleet(rng, *plan, "staggered")[0] for _ in range(2)]
            scaled = zip(samples, (1000, 5000), strict=True)
            shape = SharedShape(ru.LifeData(np.ceil(k * each.lower), np.ceil(k * each.upper)) for each, k in scaled)
            return shape.p_one_shape is not None and shape.p_one_shape < 0.05

        rate = _trials(trial, count).mean()
        yield Result(f"one shape is rejected at 5%, {name}", f"{rate:.1%}", "under 7%", rate < 0.07)


if __name__ == "__main__":
    print("| check | measured | target | met |\n| --- | --- | --- | --- |")
    for figures in (prediction, false_alarms, false_doubts, false_differences_in_shape):
        for job, measured, target, met in figures():
            print(f"| {job} | {measured} | {target} | {'yes' if met else 'no'} |", flush=True)
