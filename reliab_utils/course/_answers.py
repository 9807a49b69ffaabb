"""Each exercise's right answer, and the answers that the usual mistakes give. All are computed when asked for.

Students keep copies of the lessons, so a number, once given to an exercise, always means that exercise.
"""

from collections.abc import Callable, Mapping
from math import ceil, exp, inf, log, sqrt
from typing import NamedTuple

from .._data import LifeData
from .._fit import fit
from .._fitting.frailty import fit_frailty
from .._handbook.ranks import fit_ranks
from .._handbook.weibayes import substantiation_time
from .._models.life import Life
from .._placement import place_failures
from ._datasets import actuators, blades, controllers, disks


class Key(NamedTuple):
    right: float | str
    mistakes: Mapping[str, float | str]
    tolerance: float = 0.006  # enough for three digits


DROPPED = "You left the survivors out. Their running time is evidence too."
AS_FAILED = "You counted the survivors as failures. Their lives are longer than their ages."
WHEN_FOUND = "You dated each failure at the inspection that found it. It happened earlier, at a time unknown."
MIDPOINTS = "You put each failure in the middle of its interval. Fit the intervals as they are."
COMPLEMENT = "That is the chance of the opposite event. Subtract it from the whole."


def _failures_only(data: LifeData) -> LifeData:
    return data._select(~data._running)


def _all_failed(data: LifeData) -> LifeData:
    return LifeData(data.lower, data._last_seen, data.count)


def _beta(data: LifeData) -> float:
    return fit(data).params["beta"]


def _r(t: float, beta: float = 2, eta: float = 1000) -> float:
    return exp(-((t / eta) ** beta))


def _controller_b10() -> Key:
    data = controllers()
    return Key(
        fit(data).b_life(10),
        {
            DROPPED: fit(_failures_only(data)).b_life(10),
            AS_FAILED: fit(_all_failed(data)).b_life(10),
            "That is B0.1. b_life takes a percentage: 10, not 0.1.": fit(data).b_life(0.1),
            "That is B90. The number in a B-life is the percentage failed, not surviving.": fit(data).b_life(90),
        },
    )


def _mixed_log() -> Key:
    data = LifeData([0, 300, 550, 800], [300, 600, 550, inf], [2, 3, 1, 14])
    return Key(
        _beta(data),
        {
            "You counted each row as one unit. Pass the counts.": _beta(LifeData(data.lower, data.upper)),
            DROPPED: _beta(_failures_only(data)),
            WHEN_FOUND: _beta(place_failures(data, "right")),
            MIDPOINTS: _beta(place_failures(data, "middle")),
        },
    )


def _fpova_slope() -> Key:
    data = actuators("FPOVA")
    return Key(
        fit_ranks(data, "y_on_x").params["beta"],
        {
            "That is the regression of x on y, the default. Pass the direction.": fit_ranks(data).params["beta"],
            "That is the maximum-likelihood slope. Use fit_ranks.": _beta(data),
            DROPPED: fit_ranks(_failures_only(data), "y_on_x").params["beta"],
        },
    )


def _late_dating() -> Key:
    data = blades("unchamfered")
    proper, late, middle = (fit(d).b_life(1) for d in (data, *(place_failures(data, w) for w in ("right", "middle"))))
    return Key(
        late / proper,
        {
            "The ratio is upside down.": proper / late,
            "That ratio is for the middles of the intervals. The cracks were found at the right ends.": middle / proper,
            "That is the late-dated B1 life itself. Divide it by the proper one.": late,
        },
    )


def _inspected_seals() -> Key:
    data = LifeData([0, 500, 1000, 1500], [500, 1000, 1500, inf], [4, 12, 20, 64])
    mistakes = {WHEN_FOUND: place_failures(data, "right"), MIDPOINTS: place_failures(data, "middle")}
    mistakes[DROPPED] = _failures_only(data)
    return Key(fit(data).b_life(1), {mistake: fit(wrong).b_life(1) for mistake, wrong in mistakes.items()})


def _mova_at(age: float) -> LifeData:
    data = actuators("MOVA")
    failed = data.upper[data.upper <= age]
    return LifeData.from_times(failed, [age] * (data.units - failed.size))


def _lower_b1() -> Key:
    early = fit(_mova_at(6725))
    return Key(
        early.interval("B1", 0.95, side="lower")[0],
        {
            "That is the estimate, not a bound on it.": early.b_life(1),
            "That is the Wald bound.": early.interval("B1", 0.95, "wald", "lower")[0],
            "That end of a two-sided 95% interval is a 97.5% bound.": early.interval("B1", 0.95)[0],
            "That is the 90% bound. Pass the level.": early.interval("B1", side="lower")[0],
        },
    )


def _lower_beta() -> Key:
    early = fit(_mova_at(6725))
    return Key(
        early.interval("beta", 0.95, "calibrated", "lower")[0],
        {
            "That is the likelihood-ratio bound, the default.": early.interval("beta", 0.95, side="lower")[0],
            "That is the Wald bound.": early.interval("beta", 0.95, "wald", "lower")[0],
            "That is the estimate, not a bound on it.": early.params["beta"],
        },
        tolerance=0.02,
    )


def _clean_disk() -> Key:
    shared = fit_frailty(disks("unchamfered"))
    independent = "That takes the blades as independent. Those on one disk share its luck."
    return Key(
        shared.group_reliability(2000, 78, 78),
        {
            independent: fit(blades("unchamfered")).reliability(2000) ** 78,
            "Raising one blade's reliability to the 78th power assumes independence.": shared.reliability(2000) ** 78,
            "That is the reliability of one blade, not of all 78.": shared.reliability(2000),
        },
    )


KEYS: dict[str, Callable[[], Key]] = {
    "1.1": lambda: Key(
        5000 / 2,
        {DROPPED: 1300 / 2, AS_FAILED: 5000 / 5, "That is the failure rate. The mean life is its inverse.": 2 / 5000},
    ),
    "1.2": _controller_b10,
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
    "2.4": _mixed_log,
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
    "3.3": _fpova_slope,
    "3.4": lambda: Key(
        5 / 6 * 3 / 4,
        {
            "You kept the unit removed at 150 h among those at risk at 200 h.": 4 / 6,
            DROPPED: 1 / 3,
            AS_FAILED: 3 / 6,
            "That is the second factor alone. Multiply by the chance of getting past 100 h.": 3 / 4,
            COMPLEMENT: 1 - 5 / 6 * 3 / 4,
        },
    ),
    "4.1": _late_dating,
    "4.2": _inspected_seals,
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
    "5.1": _lower_b1,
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
    "5.4": _lower_beta,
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
        substantiation_time(3, beta=1.3, life=1000, level=0.95),
        {
            "That is the plan for 90%. Pass the level.": substantiation_time(3, beta=1.3, life=1000),
            "Assuming one failure gives only 63% confidence.": 1000 * 3 ** (-1 / 1.3),
            "That is the total for all three.": 3 * substantiation_time(3, beta=1.3, life=1000, level=0.95),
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
    "7.4": _clean_disk,
    "7.5": lambda: Key(
        "too long",
        {
            "The units pulled were about to fail, and the fit credits them with an ordinary future.": "too short",
            "That needs the removals to be unrelated to the life left. Noise is related to it.": "unbiased",
        },
    ),
}
