"""Verdicts on requirements: the verdict and its bound, the reading that decided it, and the next step."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from reliab_utils._own_data.findings.further import GOOD_DESIGN
from reliab_utils._own_data.findings.goals import Goal, is_reliability
from reliab_utils._own_data.findings.judgement import VERDICTS, Judgement
from reliab_utils._own_data.findings.readings import ByFit, Why
from reliab_utils._phrases import counted, listed
from reliab_utils._statistics.models.families import WEIBULL
from reliab_utils._statistics.models.quantities import quantity_named
from reliab_utils._statistics.results import number

from .on_readings import MOST_NAMED, conditions, name_of, provided, whose
from .section import Exhibit
from .terms import confidence, duration, exact, quoted, share, with_unit

MOST_GROUPS_SHOWN = 12  # for each requirement; the JSON and the CSV hold them all
MOST_DIGITS = 8


def beside_goal(value: float, goal: Goal) -> str:
    """A figure with enough digits to tell it from the goal."""
    for digits in range(3, MOST_DIGITS + 1):
        if number(value, digits) != number(goal.least, digits):
            return number(value, digits)
    return f"just under {exact(goal.least)}" if value < goal.least else number(value)


def _figure(judged: Judgement, value: float) -> str:
    return with_unit(beside_goal(value, judged.goal), judged.of.brief.unit, judged.goal.what)


def tally(judgements: Sequence[Judgement]) -> str:
    """Of several requirements."""
    counts = Counter(each.verdict for each in judgements)
    if len(counts) == 1:
        return f"The requirements are {judgements[0].verdict}."
    parts = []
    for each in filter(counts.get, VERDICTS):
        verb = "is" if counts[each] == 1 else "are"
        parts.append(f"{counts[each]} {verb} {each}")
    return f"Of the requirements, {listed(parts)}."


def verdict(judged: Judgement) -> str:
    goal = judged.goal
    brief = judged.of.brief
    value, reading = judged.deciding
    least = with_unit(exact(goal.least), brief.unit, goal.what)
    demand = f"{judged.verdict.capitalize()}: {goal.what} must be at least {least}"
    if not value:
        return f"{demand}, and the data give no lower bound{whose(reading.units)}."
    claim = {"met": "is at least", "not met": "is at most", "undecided": "is only known to be at least"}[judged.verdict]
    evidence = f"with {confidence(brief.level)} confidence it {claim} {_figure(judged, value)}{whose(reading.units)}"
    clauses = [] if judged.verdict == "undecided" and not brief.shapes else _conditions(judged)
    records = judged.of.units.records
    if records and records.omitted_at_zero:
        evidence += ", among the units that start"
    return f"{demand}, and {evidence}{provided(clauses)}."


def _conditions(judged: Judgement) -> list[str]:
    if judged.verdict == "not met":  # the bound then speaks of an age below the goal
        age = judged.goal.age if is_reliability(judged.goal.what) else judged.upper.value
        return conditions(judged.of, age)
    parts = [each.of for each in judged.groups.values()] or [judged.of]
    youngest = min(parts, key=lambda part: part.units.data.last_seen.max())  # for which the goal is furthest off
    return conditions(youngest, judged.goal.age)


def deciding_reading(judged: Judgement) -> str:
    reading = judged.deciding.reading
    if not reading.method:
        failures = counted(reading.units.data.failures, "failure")
        if reading.units.batches and reading.units.data.failures > 1:
            return f"The {failures} can't show both the shape and how much the batches differ."
        return f"With {failures}, these records can't show the shape, and some shape would put the life as low as any."
    sentence = f"The bound comes from {name_of(reading)}"
    if judged.bound_if_on_time is not None:
        sentence += ", taking a failure to have ended the running, which the rows don't rule out"
    if judged.groups:
        return f"{sentence}. Each group is judged by itself: {_verdicts_of_groups(judged)}."
    return f"{sentence}."


def _verdicts_of_groups(judged: Judgement) -> str:
    """As in 'undecided for "B"; met for "A" and "C"'."""
    names: dict[str, list[str]] = {}
    for name, each in judged.groups.items():
        names.setdefault(each.verdict, []).append(quoted(name))
    return "; ".join(f"{verdict} for {listed(names[verdict], most=MOST_NAMED)}" for verdict in names)


def next_step(judged: Judgement) -> str:
    if judged.verdict == "met":
        return "No more running is needed for this requirement."
    if judged.verdict == "not met":
        return "More running is unlikely to change that. Improve the units, ease their duty or lower the goal."
    closing = _to_close_a_reading(judged)
    if closing and judged.further is None:
        return closing
    return f"{closing} {_to_run_further(judged)}".strip()


def _to_close_a_reading(judged: Judgement) -> str:
    """What the user may know that the data don't."""
    reading = judged.lower.reading
    option = judged.of.brief.option
    column = next((part.column for part in reading.units.parts if part.column is not None), None)
    if column is not None:
        return f"Find out why the lives differ by {quoted(column)}, and judge each with {option('group', column)}."
    if isinstance(reading, ByFit) and reading.column is not None:
        return f"Find out why failures bunch in some batches, and name them with {option('batch', reading.column)}."
    if reading.why is Why.OWN_SHAPE:
        return f"Find out why these units fail otherwise than assumed, or leave out {option('beta')}."
    if reading.why in (Why.OTHER_MODEL, Why.NO_MODEL):
        return f"Examine the failed parts, and if they show several causes, give those with {option('cause')}."
    if not reading.method or reading.why is Why.LENT_SHAPE:
        return f"If the shape is known from other parts that fail in the same way, give it with {option('beta')}."
    if judged.bound_if_on_time is not None and judged.bound_if_on_time >= judged.goal.least:
        return f"Only if the date of this analysis owed nothing to a failure, give {option('stopped', 'on-time')}."
    return ""


def _to_run_further(judged: Judgement) -> str:
    further = judged.further
    brief = judged.of.brief
    if judged.estimate is not None and judged.estimate < judged.goal.least:
        otherwise = "The estimate is short of the goal too, so more running may well show that it is not met."
    else:
        otherwise = "More running will narrow the bounds. Decide in advance how long to run, and judge only at the end."
    if further is None:
        return otherwise
    if further.time is None:
        return f"{otherwise} Settling it will take a long run, in which more units will probably fail."

    if further.is_of_new_units:
        running = f"{counted(further.units, 'more unit')} ran to an age of {with_unit(exact(further.time), brief.unit)}"
    else:
        who = "the one unit in service" if further.units == 1 else f"each of the {further.units:,} units in service"
        running = f"{who} ran about {duration(further.time, brief.unit)} more"
    basis = "by the fit" if judged.of.units.data.failures else f"if the life is {GOOD_DESIGN} times what is required"
    return (
        f"It would be met{whose(judged.of.units)} if {running} with no failure, "
        f"and the chance of that is {share(further.chance)} {basis}. Decide on that running in advance."
    )


def meaning(judged: Judgement) -> str:
    """What the requirement's quantity is, for a reader who doesn't know its name."""
    what = judged.goal.what
    if what == "mean":
        return "The mean is the average life."
    if what == "eta":
        return "Eta is the age by which 63.2% fail."
    mission = quantity_named(WEIBULL, what).mission
    if mission is None:
        return f"{what} is the age by which {what.removeprefix('B')}% fail."
    length, start = (with_unit(exact(age), judged.of.brief.unit) for age in mission)
    if mission[1] == 0:
        return f"{what} is the chance of reaching an age of {length}."
    return f"{what} is the chance of lasting a further {length}, from an age of {start}."


def paragraph(judged: Judgement) -> str:
    """For a reader who sees nothing else."""
    return f"{verdict(judged)} {deciding_reading(judged)} {next_step(judged)}"


def table(judgements: Sequence[Judgement]) -> Exhibit:
    brief = judgements[0].of.brief
    groups = len(judgements[0].groups)
    rows = []
    for judged in judgements:
        for group, each in list(judged.groups.items())[:MOST_GROUPS_SHOWN] or [("", judged)]:
            goal = each.goal
            estimate = "" if each.estimate is None else beside_goal(each.estimate, goal)
            bounds = f"{beside_goal(each.lower.value, goal)} to {beside_goal(each.upper.value, goal)}"
            rows.append(
                [f"{goal.what} ≥ {exact(goal.least)}", *([group] if groups else []), each.verdict, estimate, bounds]
            )

    caption = f"Each end of a range is a one-sided bound, with {confidence(brief.level)} confidence."
    if brief.unit and not all(is_reliability(judged.goal.what) for judged in judgements):
        caption += f" Lives are in {brief.unit}."
    if groups > MOST_GROUPS_SHOWN:
        caption += f" These are the weakest {MOST_GROUPS_SHOWN} of {groups:,} groups."
    return Exhibit(caption, ["goal", *(["group"] if groups else []), "verdict", "estimate", "range"], rows)
