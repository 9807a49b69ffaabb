"""Single fits, timed beside the peers. Every job starts from plain arrays or lists, so building the data counts."""

import csv
import subprocess
import sys
import tempfile
import time
import tracemalloc
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
import predictr
import surpyval
from harness import Result, duration, seconds
from numpy.typing import ArrayLike, NDArray

import reliab_utils as ru

PERCENTS = (0.1, 1, 10, 20, 50, 63.2, 90)  # Abernethy's
BLADES_PER_DISK = 78
TIME_ONE_FIT = """
import sys, numpy, harness, reliab_utils as ru
times = [numpy.load(f"{sys.argv[1]}/{name}.npy") for name in ("failures", "survivors")]
print(harness.seconds(lambda: ru.fit(ru.LifeData.from_times(*times)), repeats=4))
"""
Job = Callable[[], ArrayLike]


def against(job: str, ours: Job, peer: str, theirs: Job, times: float, repeats: int = 5) -> Result:
    """A race counts only if both give the same answer, to three digits. Ours should be `times` as fast."""
    gap = np.max(np.abs(np.divide(ours(), theirs()) - 1))
    # Turn about, so that a busy spell slows both.
    rounds = [(seconds(ours, repeats=1), seconds(theirs, repeats=1)) for _ in range(repeats)]
    mine, other = np.min(rounds, axis=0)
    measured = f"{duration(mine)} against {duration(other)}: {other / mine:.1f} times; answers differ by {gap:.0e}"
    return Result(job, measured, f"{times:g} times {peer}", bool(other >= times * mine and gap < 1e-3))


def censored(units: int) -> tuple[NDArray, NDArray]:
    """Simulated failure times and survivors' ages, a fifth of the units failing."""
    life = ru.Life("weibull", beta=2, eta=100)
    data = ru.draw_sample(life, ru.UniformCensoring.for_share(life, 0.2), units=units)
    return data.lower[data.upper < np.inf], data.lower[data.upper == np.inf]


def our_fit(failures: NDArray, survivors: NDArray) -> Job:
    return lambda: list(ru.fit(ru.LifeData.from_times(failures, survivors)).params.values())


def for_surpyval(failures: NDArray, survivors: NDArray) -> dict[str, NDArray]:
    """Its `x` is the age. Its `c` is 0 for an exact failure, 1 for a survivor, and −1 for a unit found failed."""
    return {"x": np.concatenate([failures, survivors]), "c": np.repeat([0, 1], [failures.size, survivors.size])}


def surpyval_fit(columns: dict[str, NDArray]) -> Job:
    return lambda: surpyval.Weibull.fit(**columns).params[::-1]


def small() -> Iterator[Result]:
    failures, survivors = censored(50)
    lists = failures.tolist(), survivors.tolist()
    columns = for_surpyval(failures, survivors)

    def predictr_fit() -> ArrayLike:
        analysis = predictr.Analysis(*lists)
        analysis.mle()
        return analysis.beta, analysis.eta

    def our_intervals() -> ArrayLike:
        fit = ru.fit(ru.LifeData.from_times(failures, survivors))
        return [fit.interval(name, method="lr") for name in ("beta", *(f"B{percent}" for percent in PERCENTS))]

    def surpyval_intervals() -> ArrayLike:
        fit = surpyval.Weibull.fit(**columns)
        options = {"alpha_ci": 0.1, "method": "lr"}
        return np.vstack([fit.param_cb("beta", **options), fit.quantile_cb(np.divide(PERCENTS, 100), **options)])

    job = "fit, 50 units, right-censored"
    ours = our_fit(failures, survivors)
    yield against(job, ours, "predictr", predictr_fit, times=2, repeats=15)
    yield against(job, ours, "surpyval", surpyval_fit(columns), times=100, repeats=15)
    job = "that fit, with 8 likelihood-ratio intervals"
    yield against(job, our_intervals, "surpyval", surpyval_intervals, times=100, repeats=3)
    yield default_interval()


def default_interval() -> Result:
    """Ours is calibrated and the peer's is plain, so the answers aren't compared."""
    failures, survivors = censored(50)
    columns = for_surpyval(failures, survivors)

    def ours() -> ArrayLike:
        return ru.fit(ru.LifeData.from_times(failures, survivors)).interval("B10")

    def theirs() -> ArrayLike:
        return surpyval.Weibull.fit(**columns).quantile_cb(0.1, alpha_ci=0.1, method="lr")

    mine, other = np.min([(seconds(ours, repeats=1), seconds(theirs, repeats=1)) for _ in range(5)], axis=0)
    measured = f"{duration(mine)} against {duration(other)}: {other / mine:.1f} times"
    return Result(
        "that fit, with the default interval on B10", measured, "5 times surpyval's plain one", other >= 5 * mine
    )


def blades() -> Iterator[Result]:
    table = Path(__file__).parents[1] / "data" / "rheinfurth_1985" / "table1.csv"
    runs = csv.DictReader(table.read_text(encoding="utf-8").splitlines())
    cracks, ends = np.array([(int(run["cracks"]), int(run["test_time"])) for run in runs]).T
    # A row for the cracked blades of each disk that has any, and then a row for every disk's sound blades.
    ages = np.append(ends[cracks > 0], ends)
    count = np.append(cracks[cracks > 0], BLADES_PER_DISK - cracks)
    cracked = np.arange(ages.size) < (cracks > 0).sum()
    lower = np.where(cracked, 0, ages)
    upper = np.where(cracked, ages, np.inf)

    def ours() -> ArrayLike:
        return list(ru.fit(ru.LifeData(lower, upper, count)).params.values())

    theirs = surpyval_fit({"x": ages, "c": np.where(cracked, -1, 1), "n": count})
    yield against("Rheinfurth's unchamfered fit", ours, "surpyval", theirs, times=30, repeats=15)


def in_new_process(rows: int) -> float:
    """After a large fit the allocator keeps enough memory to make a smaller one cheaper than it would be alone."""
    with tempfile.TemporaryDirectory() as folder:
        failures, survivors = censored(rows)
        np.save(Path(folder, "failures.npy"), failures)
        np.save(Path(folder, "survivors.npy"), survivors)
        return float(subprocess.check_output([sys.executable, "-c", TIME_ONE_FIT, folder], cwd=Path(__file__).parent))


def large() -> Iterator[Result]:
    job = "fit, a million distinct rows"
    failures, survivors = censored(10**6)
    ours = our_fit(failures, survivors)
    yield against(job, ours, "surpyval", surpyval_fit(for_surpyval(failures, survivors)), times=8, repeats=2)
    tracemalloc.start()
    ours()
    peak = tracemalloc.get_traced_memory()[1] / 1e6
    tracemalloc.stop()
    yield Result(job, f"{peak:.0f} MB allocated at the peak", "under 400 MB", peak < 400)
    rounds = [[in_new_process(rows) for rows in (10**5, 10**6, 10**7)] for _ in range(2)]
    tenth, whole, tenfold = np.min(rounds, axis=0)
    # The largest fit needs fresh memory from the system, which makes its time vary widely.
    steps = ("100,000 to a million", whole / tenth, 13), ("a million to ten million", tenfold / whole, 20)
    for rows, ratio, most in steps:
        yield Result(f"fit, from {rows} rows", f"{ratio:.1f} times the time", f"at most {most} times", ratio <= most)


def imports() -> Iterator[Result]:
    def start(code: str) -> float:
        return seconds(lambda: subprocess.run([sys.executable, "-c", code], check=True), clock=time.perf_counter)

    theirs = start("import surpyval")
    # Our names load on first use, so the bare import alone would flatter us.
    for code, share, target in (("import reliab_utils", 0.5, "half of"), ("from reliab_utils import fit", 1, "under")):
        ours = start(code)
        measured = f"{duration(ours)} against {duration(theirs)}"
        yield Result(f"`{code}`", measured, f"{target} surpyval's time", ours <= share * theirs)


def jobs() -> Iterator[Result]:
    for group in (small, blades, large, imports):
        yield from group()
