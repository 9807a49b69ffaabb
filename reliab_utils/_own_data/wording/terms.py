"""The names of things, and numbers as parts of a sentence."""

from __future__ import annotations

from reliab_utils._own_data.findings.goals import Goal, is_reliability
from reliab_utils._statistics.models.life import Life
from reliab_utils._statistics.results import number

MODEL_NAMES = {
    "weibull": "Weibull",
    "exponential": "exponential",
    "lognormal": "lognormal",
    "gamma": "gamma",
    "extreme_value": "smallest extreme value distribution",
    "weibull3": "Weibull with a failure-free period",
    "limited": "Weibull in which only some units can fail",
    "mixture": "mixture of two Weibull populations",
    "competing": "model of two competing causes",
}
METHOD_NAMES = {
    "calibrated": "calibrated bounds",
    "lr": "likelihood-ratio bounds",
    "wald": "Wald bounds",
    "weibayes": "one-sided Weibayes bounds",
}
SMALLEST_P_SHOWN = 0.001
SMALLEST_SHARE_SHOWN = 1e-6


def model_name(life: Life) -> str:
    if life.params.get("t0", 0) < 0:
        return "Weibull that starts before age zero"
    return MODEL_NAMES.get(life.model, "Weibull that allows for batches")


def quoted(name: str) -> str:
    return f'"{name}"'


def confidence(level: float) -> str:
    return f"{100 * level:g}%"


def share(fraction: float) -> str:
    """As a percentage to two digits, which is never 100% if the fraction is short of 1."""
    if 0.99 < fraction < 1:
        return "over 99%"
    if 0 < fraction < SMALLEST_SHARE_SHOWN:
        return f"under {SMALLEST_SHARE_SHOWN:.4%}"
    return f"{number(100 * fraction, 2)}%"


def exact(value: float) -> str:
    """A figure that the user gave, or a round one."""
    return f"{value:,.12g}"


def with_unit(figure: str, unit: str, what: str = "") -> str:
    """A life with its unit of time, if that is known. A reliability has none."""
    if not unit or is_reliability(what):
        return figure
    return f"{figure} {unit}"


def duration(time: float, unit: str) -> str:
    return f"{exact(time)} {unit or 'units of time'}"


def span_of(interval: tuple[float, float], digits: int = 3) -> str:
    return f"{number(interval[0], digits)} to {number(interval[1], digits)}"


def p_words(p_value: float) -> str:
    if p_value < SMALLEST_P_SHOWN:
        return f"p < {SMALLEST_P_SHOWN}"
    return f"p = {number(p_value, 2)}"


def shape_words(shapes: tuple[float, float]) -> str:
    least, greatest = shapes
    if least == greatest:
        return f"the shape is {least:g}"
    return f"the shape is between {least:g} and {greatest:g}"


def goal_words(goal: Goal, unit: str) -> str:
    """As in "B10 of at least 8,000 hours"."""
    return f"{goal.what} of at least {with_unit(exact(goal.least), unit, goal.what)}"
