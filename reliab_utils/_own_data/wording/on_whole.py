"""The answer as a whole: what leads it, and the account of the file that ends it."""

from __future__ import annotations

from typing import TYPE_CHECKING

from reliab_utils._own_data.findings.analysis import Analysis

from . import on_figures, on_goals, on_readings
from .section import Block, Heading, Section
from .terms import quoted

if TYPE_CHECKING:
    from reliab_utils._own_data.reading.records import Records


def headline(analysis: Analysis) -> str:
    if len(analysis.judgements) > 1:
        return on_goals.tally(analysis.judgements)
    if analysis.judgements:
        return on_goals.verdict(analysis.judgements[0])
    return findings(analysis)[0]


def findings(analysis: Analysis) -> list[str]:
    """How the units fail, or why one model won't say."""
    found = [sentence for each in analysis.judged if (sentence := on_readings.why_several(each))]
    if analysis.groups is None:
        is_said = analysis.brief.goals and (analysis.brief.shapes or not analysis.together.lead.method)
        if not found and not is_said:
            found = [on_figures.finding(analysis.figures)]
    elif not analysis.brief.goals:
        shortest = quoted(next(iter(analysis.groups.parts)))
        found.insert(0, f"Each group is judged by itself. By the estimates of B10, the shortest-lived is {shortest}.")
    return [*found, *on_readings.dead_on_arrival(analysis)]


def summary(analysis: Analysis) -> Section[None]:
    lead = headline(analysis)
    judgements = analysis.judgements
    blocks: list[Block] = [Heading(lead)]
    for judged in judgements:
        why = f"{on_goals.meaning(judged)} {on_goals.deciding_reading(judged)}"
        blocks.append(why if len(judgements) == 1 else f"{on_goals.verdict(judged)} {why}")
        blocks.append(f"Next: {on_goals.next_step(judged)}")
    blocks += [sentence for sentence in findings(analysis) if sentence != lead]
    sentences = [str(block) for block in blocks]
    if judgements:
        blocks.append(on_goals.table(judgements))
    return Section(sentences, None, blocks)


def account_lines(records: Records) -> list[str]:
    """How the file was read, with the reader's warnings."""
    lines = [f"{topic}: {text}" for topic, text in records.account.items()]
    return [*lines, *(f"Note: {note}" for note in records.notes)]
