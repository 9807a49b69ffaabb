"""What every benchmark shares: one way to time a job, and one way to report a figure against its target.

A module of benchmarks defines `jobs()`, which yields a `Result` for each figure.
"""

import time
from collections.abc import Callable
from typing import NamedTuple


class Result(NamedTuple):
    job: str
    measured: str  # with its unit
    target: str
    met: bool


def seconds(job: Callable[[], object], *, repeats: int = 5, clock: Callable[[], float] = time.process_time) -> float:
    """The least time of one call, over `repeats` rounds of at least 0.1 s each. Other load only ever adds time."""
    best = float("inf")
    for _ in range(repeats):
        calls = 0
        start = clock()
        while not calls or clock() - start < 0.1:
            job()
            calls += 1
        best = min(best, (clock() - start) / calls)
    return best


def duration(time: float) -> str:
    if time >= 1:
        return f"{time:.3g} s"
    if time >= 1e-3:
        return f"{time * 1e3:.3g} ms"
    return f"{time * 1e6:.3g} µs"


def within(job: str, time: float, limit: float) -> Result:
    return Result(job, duration(time), f"under {duration(limit)}", time < limit)
