"""A user's own data: a million rows, a few failures in a large fleet, and a report on a thousand units."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from harness import Result, within
from own_data_rates import fleet


def _command_seconds(*arguments: object) -> float:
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


def jobs() -> Iterator[Result]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        one, two = (_command_seconds("fit", _write(folder / "big.csv", rows), "--json") for rows in (10**6, 2 * 10**6))
        yield within("reliab fit, a million rows of CSV", one, 5)
        yield Result("the same, two million rows", f"{two / one:.1f} times as long", "under 2.5 times", two < 2.5 * one)
        few = folder / "few.csv"
        rows = [f"{age},F,1" for age in range(250, 1750, 250)] + [f"{age},S,85" for age in range(50, 2050, 100)]
        few.write_text("\n".join(["hours,state,count", *rows]), encoding="utf-8")
        yield within("reliab fit, 6 failures in 1,706 units", _command_seconds("fit", few), 1.5)
        yield within("reliab report, the same", _command_seconds("report", few, "--out", folder / "few"), 8)
        options = "--group", "site", "--horizon", 1000, "--planned-cost", 1, "--unplanned-cost", 10, "--out", folder
        yield within(
            "reliab report, 1000 units", _command_seconds("report", _write(folder / "small.csv", 1000), *options), 30
        )
