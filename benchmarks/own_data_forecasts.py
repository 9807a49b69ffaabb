"""How often the forecast by period is right, as a user meets it: `python benchmarks/own_data_forecasts.py`.

Each trial simulates a fleet's whole lives, writes down what would be known today with the ages rounded to the hour,
asks for a forecast, and counts the failures that then happen.
"""

import sys
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd
from harness import Result

import reliab_utils as ru

TRIALS = 400  # and half as many of those with groups, causes or batches, which are slower
PERIODS = 4
ETA = 10_000
Rng = np.random.Generator


@dataclass(frozen=True)
class Design:
    units: int
    oldest: float  # the ages today are spread evenly up to this
    usage: tuple[float, float]  # the least and the most running in a period
    retire_at: float | None = None
    new_units: int = 0
    kind: str = "plain"  # or "groups", "causes", "batches" or "gamma"


DESIGNS = {
    "own usage, 8 failures in 100": Design(100, 5000, (100, 1500)),
    "own usage and retirement, 8 failures in 100": Design(100, 5000, (100, 1500), retire_at=6000),
    "usage, retirement and new units, 25 failures in 500": Design(500, 4000, (100, 1500), 5000, new_units=100),
    "two groups of unlike life, 25 failures in 200": Design(200, 4000, (700, 700), new_units=20, kind="groups"),
    "two causes of unlike shape, 45 failures in 200": Design(200, 8000, (500, 500), kind="causes"),
    "20 batches of variance 1, 30 failures in 400": Design(400, 5000, (700, 700), kind="batches"),
    "a gamma life, 15 failures in 100": Design(100, 7000, (700, 700), kind="gamma"),
}


def simulated_lives(rng: Rng, kind: str, units: int) -> tuple[np.ndarray, np.ndarray]:
    """Each unit's life, and its group, cause or batch."""
    lives = ETA * rng.weibull(2, units)
    if kind == "groups":
        is_weak = np.arange(units) % 2 == 0
        return np.where(is_weak, 0.4 * lives, lives), np.where(is_weak, "weak", "sound")
    if kind == "causes":
        surge = 6 * ETA * rng.weibull(0.7, units)
        wear = 0.8 * ETA * rng.weibull(4, units)
        return np.minimum(surge, wear), np.where(surge < wear, "surge", "wear")
    if kind == "batches":
        batch = np.arange(units) * 20 // units
        return lives / np.sqrt(rng.gamma(1, 1, 20))[batch], np.char.add("lot ", (10 + batch).astype(str))
    if kind == "gamma":
        lives = ETA / 3 * rng.gamma(3, 1, units)
    return lives, np.full(units, "one")


def trial(rng: Rng, design: Design) -> list[float] | None:
    """Whether the total's interval covers, whether it is exceeded, and the share of the periods' that cover."""
    life, label = simulated_lives(rng, design.kind, design.units)
    age = np.ceil(design.oldest * rng.random(design.units))
    usage = rng.uniform(*design.usage, design.units).round()
    failed = life <= age
    gone = ~failed & (rng.random(design.units) < 0.05)
    state = np.select([failed, gone], ["failed", "retired"], "in service")
    table = pd.DataFrame({"hours": np.where(failed, np.ceil(life), age), "state": state, "monthly": usage})
    reading = {"usage": "monthly"}
    role = {"groups": "group", "causes": "cause", "batches": "batch"}.get(design.kind)
    if role:
        table["label"] = np.where(failed | (role != "cause"), label, "")
        reading[role] = "label"
    records = ru.read_records(table, **reading)

    schedule = {"periods": PERIODS, "retire_at": design.retire_at, "new_units": design.new_units}
    if role in ("group", "cause"):
        forecast = ru.Assessment(records, method="lr", **schedule).forecast.result
    else:  # the same forecast, without the time that the checks and the bounds take
        model = "gamma" if design.kind == "gamma" else "weibull"
        fit = ru.fit_frailty(records.batches) if role else ru.fit(records.data, model)
        assert fit.data == records.data  # so that the usage below is in the order of its rows
        forecast = ru.forecast_failures(fit, PERIODS * usage, in_service=state == "in service", **schedule)
    if forecast is None:
        return None

    running = state == "in service"
    limit = design.retire_at or np.inf
    periods_left = ((life - age) / usage)[running & (life <= limit)]
    for joined in range(PERIODS if design.new_units else 0):
        new_life = simulated_lives(rng, design.kind, design.new_units)[0]
        new_usage = rng.uniform(*design.usage, design.new_units)
        periods_left = np.append(periods_left, joined + (new_life / new_usage)[new_life <= limit])
    counts = np.histogram(periods_left, np.arange(PERIODS + 1))[0]
    low, high = np.transpose([period.interval for period in forecast.periods])
    total = counts.sum()
    is_exceeded = total > forecast.interval[1]
    return [forecast.interval[0] <= total and not is_exceeded, is_exceeded, np.mean((low <= counts) & (counts <= high))]


def coverage(names: list[str]) -> Iterator[Result]:
    for name in names:
        count = TRIALS if DESIGNS[name].kind in ("plain", "gamma") else TRIALS // 2
        outcomes = []
        for seed in range(count):
            outcome, _ = ru.report.attempt(trial, np.random.default_rng([2, seed]), DESIGNS[name])
            if outcome:
                outcomes.append(outcome)
        covers, exceeded, periods = np.mean(outcomes, axis=0)
        measured = f"{covers:.1%} of {len(outcomes)}, exceeded {exceeded:.1%}; a single period {periods:.1%}"
        is_met = covers >= 0.87 and exceeded < 0.075
        yield Result(f"90% prediction interval covers, {name}", measured, "87% or more, exceeded under 7.5%", is_met)


if __name__ == "__main__":
    chosen = [name for name in DESIGNS if all(word in name for word in sys.argv[1:])]
    print("| check | measured | target | met |\n| --- | --- | --- | --- |")
    for job, measured, target, met in coverage(chosen):
        print(f"| {job} | {measured} | {target} | {'yes' if met else 'no'} |", flush=True)
