"""False alarms of `compare_groups` on groups that are alike, and misses of its `ratio`.

Run `python benchmarks/group_rates.py`. Samples are drawn until enough have three or more failures in every group.
"""

import argparse
import contextlib

import numpy as np
from scipy import stats

import reliab_utils as ru

LIFE = ru.Life("weibull", beta=2, eta=100)
DESIGNS = {  # the censoring, the units in each group, and whether the ratio is checked too
    "two groups of 4, all failed": (None, (4, 4), True),
    "four groups of 3, all failed": (None, (3, 3, 3, 3), False),
    "two groups of 30, stopped at failure 3": (ru.FailureCensoring(3), (30, 30), False),
    "30 and 60 units, a seventh failing": (ru.UniformCensoring.for_share(LIFE, 1 / 7), (30, 60), True),
    "two groups of 40, inspected six times": (ru.PeriodicInspection(6, 36), (40, 40), False),
}


def percent_false_alarms(p_values: list[float]) -> float:
    return 100 * np.mean(np.less(p_values, 0.05))


def ratio_misses(bounds: list[tuple[float, float]]) -> str:
    """The percentages of lower bounds above the true ratio, which is 1, and of upper bounds below it."""
    if not bounds:
        return ""
    low, high = np.transpose(bounds)
    return f"{100 * np.mean(low > 1):.1f} / {100 * np.mean(high < 1):.1f}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--samples", type=int, default=1000)
    parser.add_argument("--ratios", type=int, default=400, help="samples on which the ratio's bounds are found")
    options = parser.parse_args()
    rng = np.random.default_rng(0)
    print("| design | chi-square limit | simulated | simulated, all samples | ratio of B10 |\n" + "| --- " * 5 + "|")
    for design, (censoring, sizes, with_ratio) in DESIGNS.items():
        by_limit = []  # p-values, as are the next two
        by_simulation = []
        with_few_failures = []
        bounds = []
        while len(by_simulation) < options.samples:
            groups = {f"{i}": ru.draw_sample(LIFE, censoring, units=n, seed=rng) for i, n in enumerate(sizes)}
            if min(data.failures for data in groups.values()) < 3:
                with contextlib.suppress(ru.NoEstimateError):
                    with_few_failures.append(ru.compare_groups(groups, seed=len(with_few_failures)).p_value)
                continue
            test = ru.compare_groups(groups, seed=len(by_simulation))
            by_limit.append(stats.chi2.sf(test.statistic, test.degrees_of_freedom))
            by_simulation.append(test.p_value)
            if with_ratio and len(bounds) < options.ratios:
                _, low, high = test.ratio("B10", "0", "1", seed=len(bounds))
                bounds.append((low, high))
        limit = percent_false_alarms(by_limit)
        simulated = percent_false_alarms(by_simulation)
        overall = percent_false_alarms(by_simulation + with_few_failures)
        print(f"| {design} | {limit:.1f} | {simulated:.1f} | {overall:.1f} | {ratio_misses(bounds)} |", flush=True)


if __name__ == "__main__":
    main()
