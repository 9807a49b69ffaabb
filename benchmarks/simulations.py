"""The simulation engine and calibrated bounds, against the time that a user should have to wait."""

import time
from collections.abc import Iterator
from functools import partial

import numpy as np
from harness import Result, seconds, within

import reliab_utils as ru

QUANTITIES = ("beta", "B0.1", "B1", "B10", "B20", "B50", "eta", "B90")


def table_3_1() -> None:
    for beta in (1.5, 2, 3):
        life = ru.Life("weibull", beta=beta, eta=100)
        for failures in (3, 5, 10, 20):
            censoring = ru.UniformCensoring.for_share(life, failures / 50)
            ru.simulate(life, censoring, failures=failures, method="lr", quantities=QUANTITIES, jobs=2, progress=False)


def slowest_interval(data: ru.LifeData) -> float:
    def interval(name: str) -> None:
        ru.fit(data).interval(name, method="calibrated")  # a new fit each time, since a fit remembers its simulations

    return max(seconds(partial(interval, name), repeats=2) for name in ("beta", "B1", "B10", "B50"))


def jobs() -> Iterator[Result]:
    # Once only, and by the clock on the wall, so that starting the workers counts.
    yield within("Table 3.1, 120,000 samples, two cores", seconds(table_3_1, repeats=1, clock=time.perf_counter), 20)
    life = ru.Life("weibull", beta=2, eta=100)
    samples = [ru.draw_sample(life, ru.FailureCensoring(r), units=50) for r in (2, 50)]
    samples += [ru.draw_sample(life, ru.UniformCensoring.for_share(life, r / 50), units=50) for r in (5, 10, 20)]
    yield within("calibrated interval, 50 units (slowest of 20)", max(map(slowest_interval, samples)), 0.3)
    inspected = [
        ru.draw_sample(life, ru.PeriodicInspection(end / 6, end), units=60) for end in life.b_life([10, 30, 90])
    ]
    ages = np.linspace(5, 50, 60)
    failed = life.sample(60) < ages
    inspected.append(ru.LifeData(np.where(failed, 0, ages), np.where(failed, ages, np.inf)))
    yield within("calibrated interval, 60 inspected units (slowest of 16)", max(map(slowest_interval, inspected)), 0.5)
    survivors = ru.LifeData(np.linspace(1, 10, 1000), np.full(1000, np.inf), 100)
    for failures in (5, 500):
        fleet = survivors + ru.LifeData.from_times(np.linspace(2, 9, failures))
        yield within(f"calibrated interval, 100,000 survivors and {failures} failures", slowest_interval(fleet), 5)
