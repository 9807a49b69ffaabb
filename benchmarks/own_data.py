"""A user's own data: a million rows, every kind of file, a few failures in a large fleet, and a report."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
from harness import Result, within
from own_data_rates import fleet

KINDS = (
    *("exact times", "late entry", "regular inspections", "irregular inspections", "one inspection each"),
    *("group", "cause", "batch"),
)


def command_seconds(*arguments: object) -> float:
    """The processor time of a whole command, start-up included. Windows doesn't report it, so there the clock's."""
    before, start = os.times(), time.perf_counter()
    subprocess.run([sys.executable, "-m", "reliab_utils", *map(str, arguments)], check=True, capture_output=True)
    return sum(os.times()[2:4]) - sum(before[2:4]) or time.perf_counter() - start


def _write(path: Path, units: int) -> Path:
    data, _ = fleet(np.random.default_rng(0), units, 1.8, 1.5, "staggered")
    states = np.where(data.upper < np.inf, "F", "S")
    rows = (
        f"P{i},{1 + 5000 * age:.4f},{state},{'AB'[i % 2]}\n"
        for i, (age, state) in enumerate(zip(data.lower, states, strict=True))
    )
    path.write_text("serial,hours,state,site\n" + "".join(rows), encoding="utf-8")
    return path


def _write_kind(path: Path, kind: str, units: int) -> Path:
    """A simulated file of one kind of censoring, or with a column of groups, causes or batches."""
    rng = np.random.default_rng(0)
    seen = rng.uniform(500, 7500, units).round(1)
    entry = (seen * rng.random(units) / 2).round(1) if kind == "late entry" else np.zeros(units)
    life = np.ceil(50_000 * ((entry / 5000) ** 1.8 + rng.standard_exponential(units)) ** (1 / 1.8)) / 10
    step = 500 if kind == "regular inspections" else rng.uniform(200, 800, units).round(1)
    failed = life <= seen
    lower = upper = life
    if kind == "one inspection each":
        lower = np.zeros(units)
        upper = seen
    elif "inspections" in kind:
        lower = np.floor(life / step) * step
        upper = lower + step
    table = pd.DataFrame({"lower": np.where(failed, lower, seen), "upper": np.where(failed, upper, np.nan)})
    if kind == "late entry":
        table["age at entry"] = entry
    elif kind == "cause":
        table["label"] = np.where(failed, np.where(life < 2000 * rng.weibull(1, units), "surge", "wear"), "")
    elif kind in ("group", "batch"):
        table["label"] = np.char.add("L", rng.integers(4 if kind == "group" else 40, size=units).astype(str))
    table.round(1).to_csv(path, index=False)
    return path


def kinds_of_file(folder: Path) -> Iterator[Result]:
    for kind in KINDS:
        options = [f"--{kind}", "label"] if kind in ("group", "cause", "batch") else []
        for rows, target in ((90, 3), (10_000, 6), (100_000, 6)):
            seconds = command_seconds("fit", _write_kind(folder / "kind.csv", kind, rows), *options)
            yield within(f"reliab fit, {rows:,} rows, {kind}", seconds, target)


def jobs() -> Iterator[Result]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        one, two = (command_seconds("fit", _write(folder / "big.csv", rows), "--json") for rows in (10**6, 2 * 10**6))
        yield within("reliab fit, a million rows of CSV", one, 5)
        yield Result("the same, two million rows", f"{two / one:.1f} times as long", "under 2.5 times", two < 2.5 * one)
        yield from kinds_of_file(folder)
        few = folder / "few.csv"
        rows = [f"{age},F,1" for age in range(250, 1750, 250)] + [f"{age},S,85" for age in range(50, 2050, 100)]
        few.write_text("\n".join(["hours,state,count", *rows]), encoding="utf-8")
        yield within("reliab fit, 6 failures in 1,706 units", command_seconds("fit", few), 1.5)
        yield within("reliab report, the same", command_seconds("report", few, "--out", folder / "few"), 8)
        options = "--group", "site", "--horizon", 1000, "--planned-cost", 1, "--unplanned-cost", 10, "--out", folder
        yield within(
            "reliab report, 1000 units", command_seconds("report", _write(folder / "small.csv", 1000), *options), 30
        )
