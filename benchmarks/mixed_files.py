"""The time of `reliab fit` on files that combine its difficulties: `python benchmarks/mixed_files.py`.

Each simulated file has one kind of censoring, and by chance also late entry, a life that is not a Weibull, and a column
of groups, causes or batches. Prints a Markdown table, and then the files that miss their target, the slowest first.
"""

import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from own_data import command_seconds

SIZES = ((95, 80, 3), (100_000, 40, 6))  # the rows in a file, the files, and the target in seconds
CENSORING = ("exact times", "a stopped test", "regular inspections", "irregular inspections", "one inspection each")
PARTS = {"": (1,), "group": (2, 4, 8), "cause": (2, 4), "batch": (3, 10, 40)}


def draw_lives(rng: np.random.Generator, model: str, units: int, share_failed: float) -> NDArray:
    if model == "lognormal":
        return rng.lognormal(0, 0.7, units)
    if model == "mixture":
        is_weak = rng.random(units) < min(0.15, share_failed / 2)
        return np.where(is_weak, 0.1 * share_failed**0.5 * rng.weibull(0.8, units), rng.weibull(4, units))
    return rng.weibull(1.8, units)


def watch(rng: np.random.Generator, lives: NDArray, censoring: str, end: float, is_late: bool) -> pd.DataFrame:
    """The records of units that are watched to about the age `end`. Those that failed before entry are missing."""
    units = lives.size
    seen = np.ceil(np.full(units, end) if censoring == "a stopped test" else end * rng.uniform(0.3, 1.6, units))
    entry = np.floor(seen * rng.random(units) / 2) if is_late else np.zeros(units)
    lower = upper = lives
    if censoring == "one inspection each":
        lower = entry
        upper = seen
    elif "inspections" in censoring:
        step = np.ceil(end / 5 if censoring == "regular inspections" else end * rng.uniform(0.1, 0.3, units))
        last_round = np.floor(lives / step) * step
        lower = np.maximum(last_round, entry)
        upper = last_round + step
    failed = lives <= seen
    table = pd.DataFrame({"lower": np.where(failed, lower, seen), "upper": np.where(failed, upper, np.nan)})
    if is_late:
        table["age at entry"] = entry
    return table[lives > entry].copy()


def time_one_file(path: Path, units: int, index: int) -> dict[str, object]:
    rng = np.random.default_rng([index, units])
    censoring = rng.choice(CENSORING)
    is_late = rng.random() < 0.3
    model = rng.choice(["weibull", "weibull", "mixture", "lognormal"])
    column = rng.choice(["", "", "group", "cause", "batch"])
    parts = rng.choice(PARTS[column])
    share_failed = rng.choice([0.1, 0.3, 0.7] if units < 1000 else [100 / units, 0.05, 0.5])

    part = rng.integers(parts, size=units)
    scales = 50_000 * rng.lognormal(0, rng.choice([0, 0.4]), parts)
    lives = np.ceil(scales[part] * draw_lives(rng, model, units, share_failed))
    table = watch(rng, lives, censoring, np.quantile(lives, share_failed), is_late)
    failed = table["upper"].notna()
    options = []
    if column:
        table["label"] = np.char.add("L", part[table.index].astype(str))
        options = [f"--{column}", "label"]
    if column == "cause":
        table.loc[~failed, "label"] = ""
    table.to_csv(path, index=False)
    about = {"censoring": censoring, "late": is_late, "life": model, "parts": parts, "failures": failed.sum()}
    return {"seconds": command_seconds("fit", path, *options), "column": column or "none", **about}


def main() -> None:
    print("| rows | column | files | median | slowest | over the target |")
    print("| --- " * 6 + "|")
    missed = []
    with tempfile.TemporaryDirectory() as folder:
        for units, files, target in SIZES:
            times = pd.DataFrame(time_one_file(Path(folder, "mixed.csv"), units, index) for index in range(files))
            for column, seconds in times.groupby("column")["seconds"]:
                spread = f"{seconds.median():.1f} s | {seconds.max():.1f} s"
                print(f"| {units:,} | {column} | {seconds.size} | {spread} | {(seconds > target).sum()} |", flush=True)
            missed.append(times[times["seconds"] > target].assign(rows=units))
    print(pd.concat(missed).sort_values("seconds", ascending=False).to_string(index=False))


if __name__ == "__main__":
    main()
