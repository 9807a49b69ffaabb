"""Requirements such as "B10 of at least 8,000": whether the data meet them, and what would settle it."""

import bisect
import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np

from reliab_utils._statistics.data.life_data import LifeData
from reliab_utils._statistics.errors import DataError, check_between
from reliab_utils._statistics.handbook.weibayes import Shape, shape_range, value_of, weibayes
from reliab_utils._statistics.models.families import WEIBULL
from reliab_utils._statistics.models.quantities import NUMBER, quantity_named
from reliab_utils._statistics.results import number

Goals = str | Iterable[str] | Mapping[str, float]
ROUND_FIGURES = [digits * 10.0**power for power in range(-12, 16) for digits in range(10, 100)]


@dataclass(frozen=True)
class Requirement:
    what: str
    goal: float
    verdict: str  # "met", "not met" or "undecided"
    bound: float  # the one-sided lower bound
    upper: float  # and the upper
    text: str
    _advice: str = ""  # the end of the text, on what would settle it


def quantity_name(typed: str) -> str:
    """ "b10" and "R( 500 )" as "B10" and "R(500)"."""
    return re.sub(r"^[br](?=[\d.(])", lambda letter: letter[0].upper(), "".join(str(typed).lower().split()))


def parsed_goals(require: Goals) -> list[tuple[str, float]]:
    if isinstance(require, Mapping):
        require = [f"{what}={goal}" for what, goal in require.items()]
    goals = []
    for typed in [require] if isinstance(require, str) else require:
        match = re.fullmatch(rf"((?:B[\d.]|R\(|mean|eta)[^<>=]*)(?:>?=|≥){NUMBER}(%?)", quantity_name(typed))
        if not match or (match[3] and match[1][0] != "R"):
            raise DataError(
                f"Can't read the requirement {typed!r}. Give the least that will do, with no unit or commas, "
                'as in B10=8000, mean=20000 or "R(500)=0.99".'
            )
        what, goal = match[1], float(match[2] + "e-2" * bool(match[3]))
        check_between(f"The goal for {what}", goal, 0, quantity_named(WEIBULL, what).span.high)
        goals.append((what, goal))
    return goals


def age_at_stake(what: str, value: float) -> float:
    """The age that a statement about a life or a reliability speaks of."""
    mission = quantity_named(WEIBULL, what).mission
    return sum(mission) if mission else value


def in_unit(figure: str, unit: str, what: str = "") -> str:
    return figure if what.startswith("R") else f"{figure} {unit}".strip()


def shape_words(beta: Shape) -> str:
    low, high = shape_range(beta)
    return f"the shape is {low:g}" if low == high else f"the shape is between {low:g} and {high:g}"


def judged(what: str, goal: float, low: float, high: float, level: float, unit: str, proviso: str) -> Requirement:
    """The verdict of two one-sided bounds. `proviso` is what it rests on, which belongs in the same sentence."""

    def shown(value: float) -> str:  # with enough digits to tell it from the goal
        digits = next((n for n in range(3, 9) if number(value, n) != number(goal, n)), 3)
        return in_unit(number(value, digits), unit, what)

    verdict = "met" if low >= goal else "not met" if high < goal else "undecided"
    evidence = {
        "met": f"it is at least {shown(low)}",
        "not met": f"it is at most {shown(high)}",
        "undecided": f"it can only be said to be at least {shown(low)}",
    }[verdict]
    text = (
        f"{verdict.capitalize()}: {what} must be at least {in_unit(f'{goal:,.12g}', unit, what)}, "
        f"and with {100 * level:g}% confidence {evidence}{proviso}."
    )
    return Requirement(what, goal, verdict, low, high, text)


def further_running(data: LifeData, what: str, goal: float, beta: Shape, level: float, unit: str) -> str:
    """The running, with no failure, after which the Weibayes bound would reach the goal. Empty if it does already."""
    age = age_at_stake(what, goal)

    def after(amount: float) -> LifeData:
        if data.survivors:
            return LifeData(data.lower + amount * data.is_running, data.upper, data.count, data.entry)
        return data + LifeData([age], [np.inf], [min(math.ceil(amount), 10**15)])

    def shows(records: LifeData) -> bool:
        return bool(value_of(what, WEIBULL, *weibayes(records, beta, level).lines).min() >= goal)

    if data.last_alive.any() and shows(data):
        return ""
    amount = ROUND_FIGURES[
        bisect.bisect(ROUND_FIGURES, False, hi=len(ROUND_FIGURES) - 1, key=lambda a: shows(after(a)))
    ]
    if data.survivors:
        each = f"each of the {data.survivors:,} survivors" if data.survivors > 1 else "the one survivor"
        running = f"{each} ran about {amount:,.12g} more {unit or 'units of time'}"
    else:
        running = (
            f"{math.ceil(amount):,} more unit{'s' * (amount > 1)} ran to an age of {in_unit(f'{age:,.12g}', unit)}"
        )
    return f"Supposing that {shape_words(beta)}, it would be met if {running} with no failure."
