"""Checking a student's answer in a notebook."""

from __future__ import annotations

import html
import os
from collections.abc import Sequence
from numbers import Real
from typing import Any

import numpy as np
from IPython import get_ipython
from IPython.display import display

from reliab_utils._publishing.project import PART, STATIC
from reliab_utils._statistics.errors import check_choice
from reliab_utils._statistics.results import NO_MATH
from reliab_utils.plots._canvas import GREEN, ORANGE, PALE_GREY

from ._answers import KEYS
from ._marking import RIGHT, mark, marking_scheme

LARGEST_ANSWER = 1e300  # a whole number can be too large for a float
SOLUTION_HEADING = "# Worked solution"  # the first line of every solution's cell


class Feedback:
    """What `check` says of an answer. It shows itself in a notebook, and is true only if the answer is right."""

    def __init__(self, message: str, colour: str, part: dict[str, object] | None = None, silent: bool = False) -> None:
        self._message = message
        self._colour = colour
        self._part = part  # what a page needs to ask the question itself
        self._silent = silent

    def __bool__(self) -> bool:
        return self._colour == GREEN

    def __repr__(self) -> str:
        return self._message

    def _repr_html_(self) -> str:
        style = f"border-left:4px solid {self._colour};padding:.2em .7em"
        return f'<p class="feedback {NO_MATH}" style="{style}">{html.escape(self._message)}</p>'

    def _ipython_display_(self) -> None:
        if self._silent:
            return
        output: dict[str, object] = {"text/html": self._repr_html_(), "text/plain": self._message}
        if self._part:
            output[PART] = self._part
        display(output, raw=True)


def check(exercise: str, answer: object, *thousands: float) -> Feedback:
    """Judge the answer to an exercise, and name the mistake if it is a usual one. No answer stops the notebook.

    Parameters
    ----------
    exercise : str
        The exercise's number, such as "1.2".
    answer : float or str
        A number to about three digits, or a word in any ordinary spelling.
    *thousands : float
        The rest of a number that is typed with commas. Python takes 2,500 for two arguments.

    Returns
    -------
    Feedback
        It shows itself, and is true only if the answer is right.

    Examples
    --------
    >>> ru.course.check("1.1", 650)
    Not yet. You left the survivors out. Their running time is evidence too.
    """
    check_choice("exercise", exercise, KEYS)
    is_for_page = bool(os.environ.get(STATIC))
    if answer is None or answer is ...:
        part: dict[str, object] | None = None
        if is_for_page:
            part = {"part": "exercise", "exercise": exercise, "scheme": marking_scheme(KEYS[exercise]())}
        return Feedback("Not answered yet. Put your answer in place of the dots.", PALE_GREY, part)

    key = KEYS[exercise]()
    pieces = [*answer, *thousands] if isinstance(answer, tuple) else [answer, *thousands]
    typed = _as_typed(pieces)
    message = mark(marking_scheme(key), typed)
    if message != RIGHT:
        if len(pieces) > 1 and message.startswith("Not yet"):  # 5,200 / 2 arrives as 5 and 100
            message += f" (Your commas were read as {typed}. In a sum, leave them out.)"
        return Feedback(message, ORANGE)
    if is_for_page:  # where the value is folded away with its solution
        value = key.right if isinstance(key.right, str) else f"{key.right:,.4g}"
        return Feedback(f"Right: {value}.", GREEN)
    # Jupyter hides a solution's code but not its output, which would seem to approve the student's answer above it.
    return Feedback(RIGHT, GREEN, silent=_running_cell().startswith(SOLUTION_HEADING))


def _as_typed(pieces: Sequence[object]) -> str:
    """The answer as it would be typed on a page. Anything that is no number or word gives text that is neither."""
    if len(pieces) == 1:
        answer: Any = pieces[0]
        if isinstance(answer, np.ndarray) and answer.size == 1:
            answer = answer.item()
        is_number = isinstance(answer, Real) and not isinstance(answer, bool)
        if is_number:
            return repr(float(answer)) if abs(answer) < LARGEST_ANSWER else ""
        return str(answer)
    return ",".join([str(piece) for piece in pieces[:1]] + [_group_of_three(piece) for piece in pieces[1:]])


def _group_of_three(piece: object) -> str:
    """What follows a comma, with the zeros that Python dropped: it reads 000 as 0, and 050.5 as 50.5.

    It refuses 050, so a whole number from 1 to 99 followed a decimal comma. That is left short, and can't be read.
    """
    if isinstance(piece, float):
        whole, _, decimals = str(piece).partition(".")
        return f"{whole.zfill(3)}.{decimals}"
    if isinstance(piece, int) and piece == 0:
        return "000"
    return str(piece)


def _running_cell() -> str:
    shell = get_ipython()
    if shell is None:
        return ""
    return shell.history_manager.input_hist_raw[-1]
