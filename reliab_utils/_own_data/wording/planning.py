"""The plan of a test that would show a requirement, as users meet it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from reliab_utils._own_data.findings.goals import Goals, parsed_goals
from reliab_utils._own_data.findings.sizing import Sizing, size_test
from reliab_utils._phrases import counted, listed
from reliab_utils._statistics.errors import check_level
from reliab_utils._statistics.handbook.weibayes import Shape, shape_range
from reliab_utils._statistics.results import number

from .json_form import plain_json
from .section import Block, Exhibit, Heading, as_html, as_text
from .terms import confidence, exact, goal_words, shape_words, share

FORMAT = 1


class SubstantiationPlan(Sizing):
    """A test that shows a requirement if it is passed. `plan_test` makes one.

    Attributes
    ----------
    units : int
        The number on test. Those that fail are not replaced.
    time : float
        How long each must run.
    failures : int
        The most that may fail.
    pass_chance : mapping of float to float
        The chance of passing if the true life is 1, 1.5, 2 or 3 times what is required. Over a range of shapes, it is
        that at `worst_shape`.
    worst_shape : float
        The shape, of those assumed, that sets the size of the test.
    """

    __slots__ = ()

    def as_json(self) -> dict[str, Any]:
        """The plan as `reliab plan --json` prints it.

        Returns
        -------
        dict

        Examples
        --------
        >>> ru.plan_test("B10=8000", beta=2, time=8000).as_json()["units"]
        22
        """
        content = {
            "format": FORMAT,
            "units": self.units,
            "time": self.time,
            "failures": self.failures,
            "pass_chance": _by_multiple(self.pass_chance),
            "least_pass_chance": _by_multiple(self.least_pass_chance),
            "level": self.level,
            "worst_shape": self.worst_shape,
            "text": _instruction(self),
        }
        return plain_json(content)

    def __repr__(self) -> str:
        return as_text(_blocks(self))

    def _repr_html_(self) -> str:
        return as_html(_blocks(self))


def plan_test(
    require: Goals,
    *,
    beta: Shape,
    units: int | None = None,
    time: float | None = None,
    failures: int = 0,
    level: float = 0.9,
) -> SubstantiationPlan:
    """The time or the units that a test needs to show a requirement, and the chance that a good design passes it.

    Parameters
    ----------
    require : str, list of str or mapping
        The least that will do, as in "B10=8000" or "R(500)=0.99". With several, the test shows them all.
    beta : float or (float, float)
        The Weibull shape known from other parts, or a range of shapes at every one of which the test must serve.
    units : int, optional
        The number on test, for which the time is found.
    time : float, optional
        How long each can run, for which the units are found. Give this or `units`.
    failures : int
        The most that may fail. Allowing one lengthens the test, but a good design is then likelier to pass.
    level : float
        The confidence.

    Returns
    -------
    SubstantiationPlan

    Examples
    --------
    >>> round(ru.plan_test("B10=8000", beta=2, units=6).time)
    15268
    >>> round(ru.plan_test("B10=8000", beta=2, units=6, failures=1).time)
    20826
    """
    check_level(level)
    return SubstantiationPlan(*size_test(parsed_goals(require), shape_range(beta), units, time, failures, level))


def _instruction(sizing: Sizing) -> str:
    outcome = "none fails" if not sizing.failures else f"no more than {counted(sizing.failures, 'fails', 'fail')}"
    goals = listed(goal_words(goal, "") for goal in sizing.goals)
    return (
        f"Run {counted(sizing.units, 'unit')} for {number(sizing.time, 5)} each. If {outcome}, that shows {goals} with "
        f"{confidence(sizing.level)} confidence, if {shape_words(sizing.shapes)}."
    )


def _by_multiple(chances: Mapping[float, float]) -> dict[str, float]:
    return {f"{multiple:g}": chance for multiple, chance in chances.items()}


def _blocks(sizing: Sizing) -> Sequence[Block]:
    caption = "The chance of passing, if the true life is so many times what is required."
    if sizing.shapes[0] == sizing.shapes[1]:
        columns = {"passes": sizing.pass_chance}
    else:
        caption += f" The size of the test is set by a shape of {sizing.worst_shape:.3g}."
        columns = {"passes, at that shape": sizing.pass_chance, "at the least": sizing.least_pass_chance}
    rows = [(exact(times), *(share(column[times]) for column in columns.values())) for times in sizing.pass_chance]
    return [
        Heading(_instruction(sizing)),
        Exhibit(caption, ("times", *columns), rows),
        "The shape must be known from other parts. Failed units aren't replaced, and the test is judged once.",
    ]
