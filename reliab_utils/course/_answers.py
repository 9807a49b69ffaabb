"""Each exercise's right answer, and the answers that the usual mistakes give. All are computed when asked for.

Students keep copies of the lessons, so a number, once given to an exercise, always means that exercise.
"""

from collections.abc import Callable
from math import ceil, exp, log, sqrt

from reliab_utils._statistics.handbook.substantiation import substantiation_time
from reliab_utils._statistics.models.life import Life

from . import _fitted_keys as fitted
from ._fitted_keys import AS_FAILED, COMPLEMENT, DROPPED, MIDPOINTS, OTHER_CAUSE, Key


def _r(t: float, beta: float = 2, eta: float = 1000) -> float:
    return exp(-((t / eta) ** beta))


KEYS: dict[str, Callable[[], Key]] = {
    "1.1": lambda: Key(
        5000 / 2,
        {DROPPED: 1300 / 2, AS_FAILED: 5000 / 5, "That is the failure rate. The mean life is its inverse.": 2 / 5000},
    ),
    "1.2": fitted.controller_b10,
    "1.3": lambda: Key(
        100 * (1 - _r(500, 3)),
        {
            COMPLEMENT: 100 * _r(500, 3),
            "You left β out, which makes the hazard constant.": 100 * (1 - _r(500, 1)),
            "That is (t/η)^β itself. It still has to go into 1 − exp(−…).": 100 * 0.5**3,
        },
    ),
    "1.4": lambda: Key(
        max(("A", _r(100, 0.6, 50_000)), ("B", _r(100, 3, 2000)), key=lambda supplier: supplier[1])[0],
        {"You went by η. Compare the reliabilities at 100 h, where the shape matters more.": "A"},
    ),
    "2.1": lambda: Key(
        "left",
        {
            "Right censoring is for a unit that has not failed yet.": "right",
            "It is an interval, but one that starts at age zero has a name of its own.": "interval",
            "Truncation hides a unit altogether. This seal is on record.": "truncated",
        },
    ),
    "2.2": lambda: Key(
        _r(400) - _r(700),
        {
            "That is any failure before 700 h. You also know that it lasted 400 h.": 1 - _r(700),
            "You divided by R(400), as for a unit that entered then. It was watched from new.": 1 - _r(700) / _r(400),
            "That is the logarithm of the term.": log(_r(400) - _r(700)),
            MIDPOINTS: Life(beta=2, eta=1000).density(550),
        },
    ),
    "2.3": lambda: Key(
        _r(900) / _r(600),
        {
            "That ignores the truncation. A unit that failed before 600 h could not have been bought.": _r(900),
            "You reset its age to zero at purchase. It is 900 h old, not 300.": _r(300),
            "That is the term for a failure between the two ages.": _r(600) - _r(900),
        },
    ),
    "2.4": fitted.mixed_log,
    "3.1": lambda: Key(
        100 * 2.7 / 43.4,
        {
            "You took n as the number of failures. It is the number of units.": 100 * 2.7 / 10.4,
            "That is i/n, which would put the last of n failures at 100%.": 100 * 3 / 43,
            "That is the mean rank, i/(n + 1), not the median.": 100 * 3 / 44,
        },
    ),
    "3.2": lambda: Key(
        (second := 1 + (7 - 1) / (1 + 4)) + (7 - second) / (1 + 1),
        {DROPPED: 3, AS_FAILED: 6, "That is the second failure's rank. Take one more step.": second},
    ),
    "3.3": fitted.fpova_slope,
    "3.4": lambda: Key(
        5 / 6 * 3 / 4,
        {
            "You kept the unit removed at 150 h among those at risk at 200 h.": 4 / 6,
            DROPPED: 1 / 3,
            AS_FAILED: 3 / 6,
            "That is the second factor alone. Multiply by the chance of getting past 100 h.": 3 / 4,
            COMPLEMENT: 1 - 5 / 6 * 3 / 4,
        },
        tolerance=0.001,
    ),
    "4.1": fitted.late_dating,
    "4.2": fitted.inspected_seals,
    "4.3": lambda: Key(
        84 / 100,
        {
            "You left out the four that had failed by the first inspection.": 88 / 100,
            "That is the chance of lasting from 500 h to 1,000 h.": 84 / 96,
            COMPLEMENT: 16 / 100,
        },
        tolerance=0.001,
    ),
    "4.4": lambda: Key("no", {"One age gives one point on the paper, and any slope can pass through it.": "yes"}),
    "5.1": fitted.lower_b1,
    "5.2": lambda: Key(
        100 - 20 / 2,
        {
            "That is the confidence of both ends together. Only half of the misses are on this side.": 80,
            "That is how often this end misses, not how often it holds.": 10,
            "That would be an end of a 90% interval.": 95,
        },
    ),
    "5.3": lambda: Key(
        100 * sqrt(0.05 * 0.95 / 100),
        {
            "That is the variance. Take its square root.": 100 * 0.05 * 0.95 / 100,
            "That is the spread of a single trial. Divide by the square root of 100.": 100 * sqrt(0.05 * 0.95),
            "You divided by 100 after taking the root, not before.": sqrt(0.05 * 0.95),
        },
        tolerance=0.011,
    ),
    "5.4": fitted.lower_beta,
    "6.1": lambda: Key(
        800 * sqrt(5 / -log(0.1)),
        {
            "Assuming one failure gives 63% confidence. For 90%, divide by −ln(0.1).": 800 * sqrt(5),
            "You added the hours as they are, which takes β as 1.": 800 * 5 / -log(0.1),
            "You used one unit's time. Add t^β over all five.": 800 * sqrt(1 / -log(0.1)),
            "You divided by −ln(0.9), which gives 10% confidence.": 800 * sqrt(5 / -log(0.9)),
        },
    ),
    "6.2": lambda: Key(
        hours := substantiation_time(8, beta=1.3, life=1000, level=0.95),
        {
            "That is the plan for 90%. Pass the level.": substantiation_time(8, beta=1.3, life=1000),
            "Assuming one failure gives only 63% confidence.": 1000 * 8 ** (-1 / 1.3),
            "You shared the hours out evenly, which takes β as 1.": 1000 * -log(0.05) / 8,
            "That is the total for all eight.": 8 * hours,
            "That is the plan for three units, as older copies of this lesson ask. It now asks for eight.": 998.9,
        },
    ),
    "6.3": lambda: Key(
        ceil(exact := log(0.1) / log(0.9) / 2**2),
        {
            "You rounded down, which leaves the confidence short of 90%.": int(exact),
            "Units come whole. Round up.": exact,
            "That is the number for a test of 1,000 h. A longer test needs fewer.": ceil(4 * exact),
            "Doubling the time multiplies the evidence by 2^β, not by 2.": ceil(2 * exact),
            "You took 1,000 h as η. It is the B10 life.": ceil(-log(0.1) / 2**2),
        },
    ),
    "6.4": lambda: Key("lower", {"A steep slope gives more credit for each hour past the goal, not less.": "higher"}),
    "7.1": lambda: Key(
        0.1 * _r(500, 2, 300) + 0.9 * _r(500, 2, 2000),
        {
            "Multiplying is for competing modes. Here a unit has one mode only.": _r(500, 2, 300) * _r(500, 2, 2000),
            "The weights are swapped.": 0.9 * _r(500, 2, 300) + 0.1 * _r(500, 2, 2000),
            "You averaged η. Average the reliabilities.": _r(500, 2, 0.1 * 300 + 0.9 * 2000),
        },
    ),
    "7.2": lambda: Key(
        (a := _r(500, 1, 2000)) * (b := _r(500, 3)),
        {
            "Averaging is for a mixture. Here each unit must survive both modes.": (a + b) / 2,
            "That is the worse mode alone. The other can end a life too.": min(a, b),
            "Adding the chances of failure counts twice the units that both modes would fail.": a + b - 1,
            "That is for two parts in parallel, where both must fail.": 1 - (1 - a) * (1 - b),
        },
    ),
    "7.3": lambda: Key(
        200 + (shifted := 1000 * sqrt(-log(0.9))),
        {
            "That is counted from t0. Add t0 to get an age.": shifted,
            "You subtracted t0. The clock starts at t0, so add it.": shifted - 200,
            "t0 shifts every age. It doesn't add to η.": 1.2 * shifted,
        },
    ),
    "7.4": fitted.clean_disk,
    "7.5": lambda: Key(
        "too long",
        {
            "The units pulled were about to fail, and the fit credits them with an ordinary future.": "too short",
            "That needs the removals to be unrelated to the life left. Noise is related to it.": "unbiased",
        },
    ),
    "8.1": lambda: Key(
        7300 / 2,
        {OTHER_CAUSE: 5200 / 2, DROPPED: 1200 / 2, "You divided by the failures of both causes.": 7300 / 4},
    ),
    "8.2": fitted.seal_b10,
    "8.3": fitted.gain_without_seal,
    "8.4": fitted.far_tail,
    "8.5": lambda: Key("no", {"The test found no fault among the failures seen. B0.1 lies far below them.": "yes"}),
    "9.1": lambda: Key(
        "not met",
        {"Even the upper bound is short of the goal.": "met", "The goal is not between the bounds.": "undecided"},
    ),
    "9.2": fitted.old_fan_risk,
    "9.3": lambda: Key(
        60 * (1 - _r(300)) + 40 * (1 - _r(1100) / _r(800)),
        {
            "You took every pump as new. The older ones are at greater risk.": 100 * (1 - _r(300)),
            "Divide by R(800): the older pumps have got that far.": 60 * (1 - _r(300)) + 40 * (_r(800) - _r(1100)),
            "That counts failures before 800 h, which didn't happen.": 60 * (1 - _r(300)) + 40 * (1 - _r(1100)),
        },
    ),
}
