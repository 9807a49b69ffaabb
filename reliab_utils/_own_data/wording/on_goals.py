"""Verdicts on requirements: each as a paragraph that stands alone, and all as a table with its provisos."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence

from reliab_utils._own_data.findings.further import GOOD_DESIGN, SLIGHT_CHANCE
from reliab_utils._own_data.findings.goals import Goal, is_reliability
from reliab_utils._own_data.findings.judgement import VERDICTS, Judgement
from reliab_utils._phrases import counted, listed
from reliab_utils._statistics.results import number

from .clauses import Kind, assumptions, conditions, warning, warnings_on
from .section import Block, Exhibit
from .terms import (
    basis_name,
    capitalised,
    confidence,
    duration,
    exact,
    goal_words,
    quoted,
    shape_words,
    share,
    with_unit,
)

MOST_GROUPS_SHOWN = 12  # for each requirement; the JSON and the CSV hold them all
MOST_DIGITS = 8
REPEATED_LOOKS = (
    "Each further look at growing records adds to the risk of a false verdict, so fix the running in advance and judge "
    "it once."
)


def beside_goal(value: float, goal: Goal) -> str:
    """A figure with enough digits to tell it from the goal."""
    for digits in range(3, MOST_DIGITS + 1):
        if number(value, digits) != number(goal.least, digits):
            return number(value, digits)
    return f"just under {exact(goal.least)}" if value < goal.least else number(value)


def tally(judgements: Sequence[Judgement]) -> str:
    """As in "the requirement is met"."""
    counts = Counter(each.verdict for each in judgements)
    if len(judgements) == 1:
        return f"the requirement is {judgements[0].verdict}"
    if len(counts) == 1:
        return f"the requirements are {judgements[0].verdict}"
    parts = []
    for verdict in VERDICTS:
        if counts[verdict]:
            verb = "is" if counts[verdict] == 1 else "are"
            parts.append(f"{counts[verdict]} {verb} {verdict}")
    return f"of the requirements, {listed(parts)}"


def with_tally(judgements: Sequence[Judgement], shapes: tuple[float, float] | None, headline: str) -> str:
    """The headline of a fit that isn't in doubt, led by the verdicts if there are any."""
    if not judgements:
        return headline
    if shapes:
        return f"If {shape_words(shapes)}, {tally(judgements)}."
    return f"{capitalised(tally(judgements))}. {headline}"


def paragraph(judged: Judgement, level: float, unit: str) -> str:
    """The verdict with all that it rests on, for a reader who sees nothing else."""
    sentences = [verdict_sentence(judged, level, unit), *_about_groups(judged), *_about_models(judged, unit)]
    sentences += [warning(caution) for caution in judged.cautions]
    if judged.verdict == "undecided" and judged.bases:
        sentences += [*_next_step(judged, unit), REPEATED_LOOKS]
    return " ".join(sentences)


def verdict_sentence(judged: Judgement, level: float, unit: str) -> str:
    goal = judged.goal
    demand = f"{goal.what} must be at least {with_unit(exact(goal.least), unit, goal.what)}"
    if not judged.bases:
        return f"Undecided: {demand}, and that can't be judged without an estimate or a shape."
    bound = judged.upper if judged.verdict == "not met" else judged.lower
    figure = with_unit(beside_goal(bound, goal), unit, goal.what)
    evidence = {
        "met": f"it is at least {figure}",
        "not met": f"it is at most {figure}",
        "undecided": f"it can only be said to be at least {figure}",
    }[judged.verdict]
    if judged.group is not None:
        evidence += f" for {quoted(judged.group)}"
    if judged.provisos:
        evidence += f", {conditions(judged.provisos)}"
    return f"{judged.verdict.capitalize()}: {demand}, and with {confidence(level)} confidence {evidence}."


def _about_models(judged: Judgement, unit: str) -> list[str]:
    """Which model gave the bounds, where that isn't simply the one asked for."""
    if not judged.bases:
        return []
    leading, *others = judged.bases
    if not others:
        is_by_causes = leading.life is not None and leading.life.model == "causes"
        return [f"The bounds are those of {basis_name(leading)}."] if is_by_causes else []
    sentence = f"The bounds are the wider of those by {basis_name(leading)} and by {basis_name(others[0])}"
    estimate = others[0].estimate(judged.goal.what)
    if estimate is not None:
        sentence += f", whose estimate is {with_unit(number(estimate), unit, judged.goal.what)}"
    return [f"{sentence}."]


def _about_groups(judged: Judgement) -> list[str]:
    if judged.group is not None:
        return ["The groups differ, and that one is the weakest."]
    short = [quoted(name) for name, each in judged.groups.items() if each.verdict == "not met"]
    if not short or judged.verdict == "not met":
        return []
    return [f"That is for all the groups together. Taken alone, it is not met by {listed(short, most=6)}."]


def _next_step(judged: Judgement, unit: str) -> list[str]:
    """What might settle an undecided requirement."""
    sentences = []
    estimate = judged.estimate
    falls_short = estimate is not None and estimate < judged.goal.least
    if falls_short:
        sentences.append("The estimate is short of the goal, which may well be out of reach.")
    further = judged.further
    if further is None:
        return sentences
    if further.time is None:
        sentences.append(
            "More running is unlikely to show it soon: the chance of running long enough with no failure is under "
            f"{share(SLIGHT_CHANCE)}."
        )
        return sentences

    if further.is_of_new_units:
        running = f"{counted(further.units, 'more unit')} ran to an age of {with_unit(exact(further.time), unit)}"
    else:
        who = "the one unit in service" if further.units == 1 else f"each of the {further.units:,} units in service"
        running = f"{who} ran about {duration(further.time, unit)} more"
    judge = "By the fit" if further.is_by_fit else f"If the true life is {GOOD_DESIGN} times what is required"
    sentences.append(f"It would be met if {running} with no failure.")
    sentences.append(f"{judge}, the chance of that is {share(further.chance)}.")
    return sentences


def table_and_provisos(judgements: Sequence[Judgement], level: float, unit: str) -> list[Block]:
    if not judgements:
        return []
    rows = [row for judged in judgements for row in _rows_of(judged)]
    blocks: list[Block] = [_table(judgements, level, unit)]
    for provisos in _by_subject(rows, lambda row: row.provisos, len(judgements)):
        blocks += assumptions(provisos)
    for cautions in _by_subject(rows, lambda row: row.cautions, len(judgements)):
        blocks += warnings_on(cautions)
    for judged in judgements:
        is_in_headline = len(judged.bases) == 1 and judged.group is None
        sentences = [] if is_in_headline else _about_models(judged, unit)
        if judged.group is None:
            sentences += _about_groups(judged)
        if judged.verdict == "undecided":
            sentences += _next_step(judged, unit)
        if sentences and (len(judgements) > 1 or judged.group is not None):
            sentences.insert(0, f"{capitalised(_row_name(judged, len(judgements)))}:")
        if sentences:
            blocks.append(" ".join(sentences))
    if any(judged.verdict == "undecided" and judged.bases for judged in judgements):
        blocks.append(REPEATED_LOOKS)
    return blocks


def _by_subject(
    rows: Sequence[Judgement], items_of: Callable[[Judgement], Sequence[Kind]], requirements: int
) -> list[dict[str, list[Kind]]]:
    """What all of a group's rows share, under the group's name, and then the rest, under each row's."""
    shared: dict[str, list[Kind]] = {}
    for row in rows:
        so_far = shared.get(_group_name(row), items_of(row))
        shared[_group_name(row)] = [item for item in so_far if item in items_of(row)]
    own = {
        _row_name(row, requirements): [item for item in items_of(row) if item not in shared[_group_name(row)]]
        for row in rows
    }
    return [shared, own]


def _group_name(judged: Judgement) -> str:
    return "all the units" if judged.group is None else quoted(judged.group)


def _rows_of(judged: Judgement) -> list[Judgement]:
    """All the units together, unless the groups differ, and then the groups from the weakest."""
    groups = sorted(judged.groups.values(), key=lambda each: (VERDICTS.index(each.verdict), each.lower))
    together = [judged] if judged.group is None else []
    return [*together, *groups[:MOST_GROUPS_SHOWN]]


def _row_name(judged: Judgement, requirements: int) -> str:
    if requirements == 1:
        return _group_name(judged)
    if judged.group is None:
        return goal_words(judged.goal, "")
    return f"{goal_words(judged.goal, '')} in {quoted(judged.group)}"


def _table(judgements: Sequence[Judgement], level: float, unit: str) -> Exhibit:
    has_groups = any(judged.groups for judged in judgements)
    rows = []
    for judged in judgements:
        for each in _rows_of(judged):
            goal = each.goal
            row = [goal.what, exact(goal.least)]
            if has_groups:
                row.append("all together" if each.group is None else each.group)
            row.append("" if each.estimate is None else beside_goal(each.estimate, goal))
            row += [beside_goal(each.lower, goal), beside_goal(each.upper, goal), each.verdict]
            rows.append(row)

    caption = f"Each goal is the least that will do. Each bound is one-sided, with {confidence(level)} confidence."
    if unit and not all(is_reliability(judged.goal.what) for judged in judgements):
        caption += f" Lives are in {unit}."
    if len(judgements[0].groups) > MOST_GROUPS_SHOWN:
        caption += f" These are the weakest {MOST_GROUPS_SHOWN} of {len(judgements[0].groups):,} groups."
    group_column = ["group"] if has_groups else []
    return Exhibit(caption, ["", "goal", *group_column, "estimate", "lower bound", "upper bound", "verdict"], rows)
