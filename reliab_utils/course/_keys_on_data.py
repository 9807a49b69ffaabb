"""The keys of lessons 1 to 4, on what the data say."""

from __future__ import annotations

from math import inf, log

from reliab_utils._statistics.data.life_data import LifeData
from reliab_utils._statistics.data.placement import place_failures
from reliab_utils._statistics.fit import fit
from reliab_utils._statistics.handbook.regression import fit_ranks
from reliab_utils._statistics.models.life import Life

from ._datasets import actuators, blades, controllers
from ._marking import AnswerKey
from ._mistakes import AS_FAILED, COMPLEMENT, DROPPED, MIDPOINTS, UPSIDE_DOWN, WHEN_FOUND, failures_only, reliability

EXACT_FRACTION = 0.001  # the tolerance where the answer is a short fraction, and a mistake lies near it


def mean_life_of_pumps() -> AnswerKey:
    failed_hours = 400 + 900
    all_hours = failed_hours + 1000 + 1200 + 1500
    mistakes = {
        DROPPED: failed_hours / 2,
        AS_FAILED: all_hours / 5,
        "That is the failure rate. The mean life is its inverse.": 2 / all_hours,
    }
    return AnswerKey(all_hours / 2, mistakes)


def b10_of_controllers() -> AnswerKey:
    data = controllers()
    proper = fit(data)
    all_failed = LifeData(data.lower, data.last_seen, data.count)
    mistakes = {
        DROPPED: fit(failures_only(data)).b_life(10),
        AS_FAILED: fit(all_failed).b_life(10),
        "That is B0.1. b_life takes a percentage: 10, not 0.1.": proper.b_life(0.1),
        "That is B90. The number in a B-life is the percentage failed, not surviving.": proper.b_life(90),
    }
    return AnswerKey(proper.b_life(10), mistakes)


def seals_failed() -> AnswerKey:
    working = reliability(500, beta=3)
    mistakes = {
        COMPLEMENT: 100 * working,
        "You left β out, which makes the hazard constant.": 100 * (1 - reliability(500, beta=1)),
        "That is (t/η)^β itself. It still has to go into 1 − exp(−…).": 100 * 0.5**3,
    }
    return AnswerKey(100 * (1 - working), mistakes)


def safer_valve() -> AnswerKey:
    a_is_safer = reliability(100, beta=0.6, eta=50_000) > reliability(100, beta=3, eta=2000)
    mistakes = {"You went by η. Compare the reliabilities at 100 h, where the shape matters more.": "A"}
    return AnswerKey("A" if a_is_safer else "B", mistakes)


def kind_of_entry() -> AnswerKey:
    mistakes = {
        "Right censoring is for a unit that has not failed yet.": "right",
        "It is an interval, but one that starts at age zero has a name of its own.": "interval",
        "Truncation hides a unit altogether. This seal is on record.": "truncated",
    }
    return AnswerKey("left", mistakes)


def interval_term() -> AnswerKey:
    term = reliability(400) - reliability(700)
    mistakes = {
        "That is any failure before 700 h. You also know that it lasted 400 h.": 1 - reliability(700),
        "You divided by R(400), as for a unit that entered then. It was watched from new.": term / reliability(400),
        "That is the logarithm of the term.": log(term),
        MIDPOINTS: Life("weibull", beta=2, eta=1000).density(550),
    }
    return AnswerKey(term, mistakes)


def truncated_term() -> AnswerKey:
    mistakes = {
        "That ignores the truncation. A unit that failed before 600 h could not have been bought.": reliability(900),
        "You reset its age to zero at purchase. It is 900 h old, not 300.": reliability(300),
        "That is the term for a failure between the two ages.": reliability(600) - reliability(900),
    }
    return AnswerKey(reliability(900) / reliability(600), mistakes)


def shape_of_bearings() -> AnswerKey:
    data = LifeData([0, 300, 550, 800], [300, 600, 550, inf], [2, 3, 1, 14])
    misread = {
        "You counted each row as one unit. Pass the counts.": LifeData(data.lower, data.upper),
        DROPPED: failures_only(data),
        WHEN_FOUND: place_failures(data, "right"),
        MIDPOINTS: place_failures(data, "middle"),
    }
    mistakes = {remark: fit(wrong).params["beta"] for remark, wrong in misread.items()}
    return AnswerKey(fit(data).params["beta"], mistakes)


def benards_rank() -> AnswerKey:
    mistakes = {
        "You took n as the number of failures. It is the number of units.": 100 * (3 - 0.3) / (10 + 0.4),
        "That is i/n, which would put the last of n failures at 100%.": 100 * 3 / 43,
        "That is the mean rank, i/(n + 1), not the median.": 100 * 3 / (43 + 1),
    }
    return AnswerKey(100 * (3 - 0.3) / (43 + 0.4), mistakes)


def adjusted_rank() -> AnswerKey:
    first = 7 / (1 + 6)
    second = first + (7 - first) / (1 + 4)
    third = second + (7 - second) / (1 + 1)
    mistakes = {DROPPED: 3, AS_FAILED: 6, "That is the second failure's rank. Take one more step.": second}
    return AnswerKey(third, mistakes)


def slope_of_y_on_x() -> AnswerKey:
    data = actuators("FPOVA")
    mistakes = {
        "That is the regression of x on y, the default. Pass the direction.": fit_ranks(data).params["beta"],
        "That is the maximum-likelihood slope. Use fit_ranks.": fit(data).params["beta"],
        DROPPED: fit_ranks(failures_only(data), "y_on_x").params["beta"],
    }
    return AnswerKey(fit_ranks(data, "y_on_x").params["beta"], mistakes)


def kaplan_meier_step() -> AnswerKey:
    past_both = 5 / 6 * 3 / 4
    mistakes = {
        "You kept the unit removed at 150 h among those at risk at 200 h.": 4 / 6,
        DROPPED: 1 / 3,
        AS_FAILED: 3 / 6,
        "That is the second factor alone. Multiply by the chance of getting past 100 h.": 3 / 4,
        COMPLEMENT: 1 - past_both,
    }
    return AnswerKey(past_both, mistakes, EXACT_FRACTION)


def cost_of_late_dating() -> AnswerKey:
    data = blades("unchamfered")
    proper = fit(data).b_life(1)
    late = fit(place_failures(data, "right")).b_life(1)
    middle = fit(place_failures(data, "middle")).b_life(1)
    mistakes = {
        UPSIDE_DOWN: proper / late,
        "That ratio is for the middles of the intervals. The cracks were found at the right ends.": middle / proper,
        "That is the late-dated B1 life itself. Divide it by the proper one.": late,
    }
    return AnswerKey(late / proper, mistakes)


def b1_of_inspected_seals() -> AnswerKey:
    data = LifeData([0, 500, 1000, 1500], [500, 1000, 1500, inf], [4, 12, 20, 64])
    misread = {
        WHEN_FOUND: place_failures(data, "right"),
        MIDPOINTS: place_failures(data, "middle"),
        DROPPED: failures_only(data),
    }
    mistakes = {remark: fit(wrong).b_life(1) for remark, wrong in misread.items()}
    return AnswerKey(fit(data).b_life(1), mistakes)


def turnbull_by_counting() -> AnswerKey:
    mistakes = {
        "You left out the four that had failed by the first inspection.": 88 / 100,
        "That is the chance of lasting from 500 h to 1,000 h.": 84 / 96,
        COMPLEMENT: 16 / 100,
    }
    return AnswerKey(84 / 100, mistakes, EXACT_FRACTION)


def one_inspection() -> AnswerKey:
    return AnswerKey("no", {"One age gives one point on the paper, and any slope can pass through it.": "yes"})


def reliability_from_periods() -> AnswerKey:
    past_all = 76 / 80 * 42 / 50
    mistakes = {
        "You counted the 26 that were taken away as failures.": 42 / 80,
        "You credited the 26 that were taken away with lasting to 400 h. Nobody saw that.": 68 / 80,
        "That is the second period alone. Multiply by the chance of getting through the first.": 42 / 50,
        "You left out the 26 that were taken away. They did get through the first period.": 42 / 54,
        COMPLEMENT: 1 - past_all,
    }
    return AnswerKey(past_all, mistakes)
