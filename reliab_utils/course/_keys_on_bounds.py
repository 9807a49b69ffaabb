"""The keys of lessons 5 and 6, on what may be promised."""

from __future__ import annotations

from math import ceil, floor, log, sqrt
from statistics import fmean

from reliab_utils._statistics.data.life_data import LifeData
from reliab_utils._statistics.fit import fit
from reliab_utils._statistics.fitting.fitted import Fit
from reliab_utils._statistics.handbook.substantiation import substantiation_time

from ._datasets import actuators
from ._marking import AnswerKey
from ._mistakes import NOT_A_BOUND

TWO_DIGITS = 0.011  # the tolerance that lets 2.2 stand for 2.18
ANY_SEED = 0.25  # each seed gives another calibrated bound, up to a fifth away from the exact one
SEEDS_AVERAGED = 5


def _after_three_failures() -> Fit:
    mova = actuators("MOVA")
    first_three = mova.lower[:3]
    return fit(LifeData.from_times(first_three, [first_three[-1]] * (mova.units - 3)))


def _lower(early: Fit, what: str, method: str, level: float = 0.95, seed: int = 0) -> float:
    return early.interval(what, level, method, "lower", seed)[0]


def lower_bound_on_b1() -> AnswerKey:
    early = _after_three_failures()
    mistakes = {
        NOT_A_BOUND: early.b_life(1),
        'That is the calibrated bound, the default. Pass method="lr".': _lower(early, "B1", "calibrated"),
        "That is the Wald bound.": _lower(early, "B1", "wald"),
        "That end of a two-sided 95% interval is a 97.5% bound.": _lower(early, "B1", "lr", level=0.975),
        "That is the 90% bound. Pass the level.": _lower(early, "B1", "lr", level=0.9),
    }
    return AnswerKey(_lower(early, "B1", "lr"), mistakes)


def confidence_of_one_end() -> AnswerKey:
    mistakes = {
        "That is the confidence of both ends together. Only half of the misses are on this side.": 80,
        "That is how often this end misses, not how often it holds.": 10,
        "That would be an end of a 90% interval.": 95,
    }
    return AnswerKey(100 - 20 / 2, mistakes)


def monte_carlo_error() -> AnswerKey:
    variance = 0.05 * 0.95  # of one trial
    mistakes = {
        "That is the variance. Take its square root.": 100 * variance / 100,
        "That is the spread of a single trial. Divide by the square root of 100.": 100 * sqrt(variance),
        "You divided by 100 after taking the root, not before.": 100 * sqrt(variance) / 100,
    }
    return AnswerKey(100 * sqrt(variance / 100), mistakes, TWO_DIGITS)


def calibrated_bound_on_shape() -> AnswerKey:
    early = _after_three_failures()
    bounds = [_lower(early, "beta", "calibrated", seed=seed) for seed in range(SEEDS_AVERAGED)]
    mistakes = {
        "That is the plain likelihood-ratio bound. Leave the method out.": _lower(early, "beta", "lr"),
        "That is the Wald bound.": _lower(early, "beta", "wald"),
        NOT_A_BOUND: early.params["beta"],
    }
    return AnswerKey(fmean(bounds), mistakes, ANY_SEED)


def weibayes_by_hand() -> AnswerKey:
    divisor = -log(1 - 0.9)
    mistakes = {
        "Assuming one failure gives 63% confidence. For 90%, divide by −ln(0.1).": sqrt(5 * 800**2),
        "You added the hours as they are, which takes β as 1.": 5 * 800 / divisor,
        "You used one unit's time. Add t^β over all five.": sqrt(800**2 / divisor),
        "You divided by −ln(0.9), which gives 10% confidence.": sqrt(5 * 800**2 / -log(0.9)),
    }
    return AnswerKey(sqrt(5 * 800**2 / divisor), mistakes)


def length_of_test() -> AnswerKey:
    hours = substantiation_time(8, beta=1.3, life=1000, level=0.95)
    mistakes = {
        "That is the plan for 90%. Pass the level.": substantiation_time(8, beta=1.3, life=1000),
        "Assuming one failure gives only 63% confidence.": 1000 * 8 ** (-1 / 1.3),
        "You shared the hours out evenly, which takes β as 1.": 1000 * -log(0.05) / 8,
        "That is the total for all eight.": 8 * hours,
    }
    return AnswerKey(hours, mistakes)


def units_to_test() -> AnswerKey:
    at_the_goal = log(0.1) / log(0.9)  # the units needed if each ran for just the B10 life
    unrounded = at_the_goal / 2**2
    mistakes = {
        "You rounded down, which leaves the confidence short of 90%.": floor(unrounded),
        "Units come whole. Round up.": unrounded,
        "That is the number for a test of 1,000 h. A longer test needs fewer.": ceil(at_the_goal),
        "Doubling the time multiplies the evidence by 2^β, not by 2.": ceil(at_the_goal / 2),
        "You took 1,000 h as η. It is the B10 life.": ceil(-log(0.1) / 2**2),
    }
    return AnswerKey(ceil(unrounded), mistakes)


def cautious_shape() -> AnswerKey:
    return AnswerKey("lower", {"A high shape gives more credit for each hour past the goal, not less.": "higher"})
