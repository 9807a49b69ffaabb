"""What the key of an exercise holds, and how an answer is marked by it.

A key is first turned into a marking scheme, which is plain data. `mark` reads the scheme here, and `exercises.js`
reads the same scheme on a lesson's page, so the two give the same feedback.
"""

from __future__ import annotations

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

THREE_DIGITS = 0.006  # the most by which rounding to three digits can move a number, and a little more
# Both Python and JavaScript read these. They take 2500, 2,500, 2.5e3, "2,500 hrs" and "90 percent", but not 0,84.
NUMBER = r"[-+]?(?:[1-9][0-9]{0,2}(?:,[0-9]{3})+|[0-9]*)(?:\.[0-9]*)?(?:e[-+]?[0-9]+)?"
UNITS = [
    "%|per ?cent|pct|(?:percentage )?points?",
    "h|hrs?|hours?|s|secs?|seconds?",
    "x|×|times(?: as long)?",
    "units|failures|pumps",
]
TYPED_NUMBER = rf"^({NUMBER})\s*(?:{'|'.join(UNITS)})?\.?$"
FILLERS = ["it", "is", "the", "censored", "censoring", "supplier", "valve", "shape", "beta", "one"]
SPELLINGS = {
    "truncated": ["truncation", "left truncated", "left truncation"],
    "yes": ["y", "true"],
    "no": ["n", "false"],
    "lower": ["low", "smaller", "1 5"],
    "higher": ["high", "larger", "3", "3 0"],
    "too long": ["long", "longer", "optimistic", "too high", "overestimated"],
    "too short": ["short", "shorter", "pessimistic", "too low", "underestimated"],
    "unbiased": ["not biased", "neither"],
    "not met": ["unmet", "failed"],
}
RIGHT = "Right."

Scheme = dict[str, Any]


@dataclass(frozen=True)
class AnswerKey:
    """An exercise's right answer, and for each usual mistake, what to tell the student and the answer that it gives."""

    right: float | str
    mistakes: Mapping[str, float | str]
    tolerance: float = THREE_DIGITS


def marking_scheme(key: AnswerKey) -> Scheme:
    return _word_scheme(key) if isinstance(key.right, str) else _number_scheme(key)


def mark(scheme: Scheme, typed: str) -> str:
    """The feedback on an answer."""
    typed = typed.strip().lower()
    if "words" in scheme:
        words = [word for word in re.findall("[a-z0-9]+", typed) if word not in scheme["fillers"]]
        return scheme["words"].get(" ".join(words), scheme["unreadable"])

    number = _number_in(typed, scheme["pattern"])
    if number is None:
        return scheme["unreadable"]
    for group in scheme["groups"]:
        near = [known for known in group if math.isclose(number, known["value"], rel_tol=scheme["tolerance"])]
        if near:
            return min(near, key=lambda known: abs(known["value"] - number))["feedback"]
    return scheme["otherwise"]


def _number_in(typed: str, pattern: str) -> float | None:
    found = re.match(pattern, typed.replace("−", "-"))
    if found is None:
        return None
    try:
        number = float(found[1].replace(",", ""))
    except ValueError:  # the pattern lets through a sign or a point with no digit
        return None
    return number if math.isfinite(number) else None


def _word_scheme(key: AnswerKey) -> Scheme:
    """The feedback for every spelling of every word that is on offer."""
    feedback = {str(key.right): RIGHT}
    for remark, word in key.mistakes.items():
        feedback[str(word)] = f"Not yet. {remark}"
    words = {}
    for word in feedback:
        for spelling in [word.lower(), *SPELLINGS.get(word, [])]:
            words[spelling] = feedback[word]
    choices = ", ".join(repr(word) for word in sorted(feedback))
    return {"right": RIGHT, "words": words, "fillers": FILLERS, "unreadable": f"Answer with one of: {choices}."}


def _number_scheme(key: AnswerKey) -> Scheme:
    """Groups of known answers, to be tried in turn. In the first group that has any near, the nearest is taken."""
    right = float(key.right)
    mistakes = [_known(float(value), f"Not yet. {remark}") for remark, value in key.mistakes.items()]
    hundredfold = "Not yet. That is out by a factor of 100: is a fraction or a percentage asked for?"
    return {
        "right": RIGHT,
        "pattern": TYPED_NUMBER,
        "tolerance": key.tolerance,
        "groups": [
            [_known(right, RIGHT)],
            mistakes,
            [_known(100 * right, hundredfold), _known(right / 100, hundredfold)],
        ],
        "otherwise": "Not yet, and it is none of the usual mistakes. Keep three digits, and check each step.",
        "unreadable": "Answer with one number, written as 1234.5 or 1,234.5.",
    }


def _known(value: float, feedback: str) -> dict[str, Any]:
    return {"value": float(f"{value:.8g}"), "feedback": feedback}  # later digits vary between machines
