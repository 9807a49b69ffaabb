"""Run the benchmarks: `python benchmarks/run.py [fits] [simulations] [modes] [own_data]`, all by default.

Prints a Markdown table, and exits with status 1 if a target is missed or a peer's answer disagrees with ours.
"""

import importlib
import os
import platform
import sys
from importlib.metadata import version

GROUPS = ("fits", "simulations", "modes", "own_data")


def main(groups: list[str]) -> int:
    if unknown := set(groups) - set(GROUPS):
        print(f"No benchmarks named {', '.join(sorted(unknown))}. Choose from: {', '.join(GROUPS)}.", file=sys.stderr)
        return 2
    for library in ("OPENBLAS", "OMP", "MKL"):  # before NumPy loads: idle threads would count as CPU time
        os.environ[f"{library}_NUM_THREADS"] = "1"
    packages = ", ".join(f"{name} {version(name)}" for name in ("numpy", "scipy", "surpyval", "predictr"))
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}, {packages}\n")
    print("| job | measured | target | met |\n| --- | --- | --- | --- |")
    all_met = True
    for group in groups or GROUPS:
        for job, measured, target, met in importlib.import_module(group).jobs():
            verdict = "yes" if met else "no"
            print(f"| {job} | {measured} | {target} | {verdict} |", flush=True)
            all_met &= met
    return 0 if all_met else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
