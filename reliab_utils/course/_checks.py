"""Checking a student's answer, and naming the mistake behind a wrong one."""

import html
import math
import os
import re
from numbers import Real

import numpy as np

from reliab_utils._publishing.project import STATIC
from reliab_utils._statistics.errors import check_choice
from reliab_utils._statistics.results import NO_MATH

from ._answers import KEYS, Key

FILLER = re.compile(r"\b(?:it|is|the|censored|censoring|supplier|valve|shape|beta|β|one)\b")
SPELLINGS = {
    "truncated": "truncation, left truncated, left truncation",
    "yes": "y, true",
    "no": "n, false",
    "lower": "low, smaller, 1 5",
    "higher": "high, larger, 3, 3 0",
    "too long": "long, longer, optimistic, too high, overestimated",
    "too short": "short, shorter, pessimistic, too low, underestimated",
    "unbiased": "not biased, neither",
    "not met": "unmet, failed",
}


class Feedback:
    """Shows itself in a notebook. It is true only for a right answer."""

    def __init__(self, right: bool, message: str, colour: str = "#D55E00") -> None:
        self._right, self._message, self._colour = right, message, colour

    def __bool__(self) -> bool:
        return self._right

    def __repr__(self) -> str:
        return self._message

    def _repr_html_(self) -> str:
        style = f"border-left:4px solid {self._colour};padding:.2em .7em"
        return f'<p class="feedback {NO_MATH}" style="{style}">{html.escape(self._message)}</p>'


def check(exercise: str, answer: object) -> Feedback:
    """Judge the answer to an exercise, such as "1.2". No answer, right or wrong, stops the notebook."""
    check_choice("exercise", exercise, KEYS)
    if answer is None or answer is ...:
        return Feedback(False, "Not answered yet. In JupyterLab, put your answer in place of the dots.", "#a5a5a5")
    key = KEYS[exercise]()
    given: str | float
    if isinstance(key.right, str):
        typed = " ".join(FILLER.sub(" ", re.sub(r"[\W_]", " ", str(answer).lower())).split())
        words = sorted([key.right, *map(str, key.mistakes.values())])
        given = next((word for word in words if typed in (word.lower(), *SPELLINGS.get(word, word).split(", "))), "")
        if not given:
            return Feedback(False, f"Answer with one of: {', '.join(map(repr, words))}.")
    else:
        value = answer.item() if isinstance(answer, np.ndarray) and answer.size == 1 else answer
        if isinstance(value, bool) or not isinstance(value, Real):
            return Feedback(False, f"Answer with one number, not a {type(answer).__name__}.")
        given = float(value) if abs(value) < 1e300 else math.nan  # type: ignore[operator]
    if _same(given, key.right, key):
        # A page folds the solution's output away. Jupyter doesn't, so there the value would give the answer away.
        shown = f": {given:{'' if isinstance(given, str) else ',.4g'}}" if os.environ.get(STATIC) else ""
        return Feedback(True, f"Right{shown}.", "#009E73")
    near = {mistake: wrong for mistake, wrong in key.mistakes.items() if _same(given, wrong, key)}
    if near:
        nearest = min(near, key=lambda mistake: 0 if isinstance(given, str) else abs(given - float(near[mistake])))
        return Feedback(False, f"Not yet. {nearest}")
    if isinstance(given, float) and any(_same(given * factor, key.right, key) for factor in (100, 0.01)):
        return Feedback(False, "Not yet. That is out by a factor of 100: is a fraction or a percentage asked for?")
    return Feedback(False, "Not yet, and it is none of the usual mistakes. Keep three digits, and check each step.")


def _same(given: str | float, wanted: str | float, key: Key) -> bool:
    if isinstance(given, str) or isinstance(wanted, str):
        return given == wanted
    return math.isclose(given, wanted, rel_tol=key.tolerance)
