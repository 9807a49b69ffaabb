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


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--samples", type=int, default=1000)
    parser.add_argument("--ratios", type=int, default=400, help="samples on which the ratio's bounds are found")
    options, rng = parser.parse_args(), np.random.default_rng(0)
    print("| design | chi-square limit | simulated | simulated, all samples | ratio of B10 |\n" + "| --- " * 5 + "|")
    for design, (censoring, sizes, with_ratio) in DESIGNS.items():
        p_values, bounds, others = [], [], []
        while len(p_values) < options.samples:
            groups = {f"{i}": ru.draw_sample(LIFE, censoring, units=n, seed=rng) for i, n in enumerate(sizes)}
            if min(data.failures for data in groups.values()) < 3:
                with contextlib.suppress(ru.NoEstimateError):
                    others.append(ru.compare_groups(groups, seed=len(others)).p_value)
                continue
            test = ru.compare_groups(groups, seed=len(p_values))
            p_values.append((stats.chi2.sf(test.statistic, test.degrees_of_freedom), test.p_value))
            if with_ratio and len(bounds) < options.ratios:
                bounds.append(test.ratio("B10", "0", "1", seed=len(bounds))[1:])
        limit, simulated = 100 * np.mean(np.less(p_values, 0.05), axis=0)
        misses = 100 * np.mean([(low > 1, high < 1) for low, high in bounds], axis=0) if bounds else []
        overall, ratio = 100 * np.mean(np.append(np.array(p_values)[:, 1], others) < 0.05), map("{:.1f}".format, misses)
        print(f"| {design} | {limit:.1f} | {simulated:.1f} | {overall:.1f} | {' / '.join(ratio)} |", flush=True)


if __name__ == "__main__":
    main()
