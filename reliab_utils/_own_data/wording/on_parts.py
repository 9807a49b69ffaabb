"""The units taken apart: by group, by cause and by batch."""

from __future__ import annotations

from reliab_utils._own_data.findings.analysis import Analysis
from reliab_utils._own_data.findings.goals import is_of_life
from reliab_utils._own_data.findings.open_readings import MOST_IN_FULL
from reliab_utils._own_data.findings.readings import ByShape, Why
from reliab_utils._phrases import counted, listed
from reliab_utils._statistics.batches.frailty import FrailtyFit
from reliab_utils._statistics.causes.cause_fits import Causes
from reliab_utils._statistics.comparison.groups import GroupComparison
from reliab_utils._statistics.data.life_data import LifeData
from reliab_utils._statistics.results import number

from .section import Block, Exhibit, Section, section_of
from .terms import confidence, p_words, quoted, span_of


def _failed(data: LifeData) -> str:
    return f"{data.failures:,} of {data.units:,}"


def groups(analysis: Analysis) -> Section[GroupComparison]:
    if analysis.groups is None:
        return section_of([f"No groups were named. Give {analysis.brief.option('group')} to judge each by itself."])
    blocks: list[Block] = [" ".join(filter(None, [difference(analysis), _ratio(analysis)])), _by_group(analysis)]
    shown = list(analysis.groups.parts.items())[:MOST_IN_FULL]
    borrowers = {name: part.lead for name, part in shown if part.lead.why is Why.LENT_SHAPE}
    lent = next(iter(borrowers.values()), None)
    if isinstance(lent, ByShape):
        blocks.append(
            f"Too few have failed in {listed(map(quoted, borrowers))} to show a shape. The bounds there are one-sided, "
            f"and hold for every shape that the other groups allow, {span_of(lent.shapes, 2)}."
        )
    return section_of(blocks, analysis.comparison)


def difference(analysis: Analysis) -> str:
    p_value = analysis.p_groups_alike
    if p_value is None:
        return "The groups can't be compared."
    test = p_words(p_value) + (", allowing for batches" if analysis.units.batches else "")
    return (
        f"The groups differ ({test})."
        if analysis.groups_differ
        else f"The data don't show that the groups differ ({test})."
    )


def _ratio(analysis: Analysis) -> str:
    """Of the longest-lived group to the shortest."""
    names = analysis.compared_groups
    ratio = analysis.ratio(names[-1]) if len(names) > 1 else None
    if ratio is None:
        return ""
    return (
        f"B10 for {quoted(names[-1])} is {number(ratio.estimate, 2)} times that for {quoted(ratio.to)} "
        f"({confidence(analysis.brief.level)} bounds: {span_of(ratio.interval, 2)})."
    )


def _by_group(analysis: Analysis) -> Exhibit:
    assert analysis.groups
    brief = analysis.brief
    required = {goal.what for goal in brief.goals}
    names = [name for name in dict.fromkeys(["B10", *filter(is_of_life, brief.shown)]) if name not in required]
    has_shapes = brief.is_weibull and not brief.shapes
    rows = []
    for group, figures in list(analysis.figures_by_group.items())[:MOST_IN_FULL]:
        row: list[object] = [group, _failed(figures.of.units.data)]
        if has_shapes:
            row.append(figures.estimate("beta") if figures.of.lead is figures.of.asked_for else None)
        for name in names:
            row += [figures.estimate(name), figures.interval(name)]
        rows.append(row)
    caption = "Each group by itself" + (f", with {confidence(brief.level)} bounds." if names else ".")
    if len(rows) < len(analysis.groups.parts):
        caption += f" These are the {len(rows)} shortest-lived of {len(analysis.groups.parts):,}."
    header = [
        "group",
        "failed",
        *(["beta"] if has_shapes else []),
        *(title for name in names for title in (name, "bounds")),
    ]
    return Exhibit(caption, header, rows)


def causes(analysis: Analysis) -> Section[Causes]:
    found = analysis.together.causes
    if not analysis.units.causes:
        return section_of(
            [f"No causes of failure were named. If a column holds them, give {analysis.brief.option('cause')}."]
        )
    if found is None:
        return section_of(["The causes of failure can't be fitted one by one."])
    oldest = analysis.units.data.last_seen.max()
    changes = [
        f"{number(age)} without {quoted(cause)}" + (" (beyond any age seen)" if age > oldest else "")
        for cause, age in analysis.b10_without.items()
    ]
    finding = "Every failure has the same cause."
    if changes:
        finding = (
            f"With one cause designed out, B10 would be about {', or '.join(changes)}. "
            "That assumes that the causes act independently, which these data can't test."
        )
    blocks: list[Block] = [finding, _by_cause(analysis)]
    if analysis.brief.shapes or analysis.units.batches:
        blocks.append("Here each cause has the shape that its own failures give, and units are taken as independent.")
    return section_of(blocks, found)


def _by_cause(analysis: Analysis) -> Exhibit:
    rows = []
    for cause in list({**analysis.by_each_cause, **analysis.units.causes})[:MOST_IN_FULL]:
        row: list[object] = [cause, _failed(analysis.units.causes[cause])]
        own = analysis.by_each_cause.get(cause)
        for name in ("beta", "B10"):
            row += [own.estimate(name), own.interval(name)] if own else [None, None]
        rows.append(row)
    caption = f"Each cause as if it acted alone, with {confidence(analysis.brief.level)} bounds."
    if len(rows) < len(analysis.units.causes):
        caption += f" These are the {len(rows)} shortest-lived of {len(analysis.units.causes):,}."
    return Exhibit(caption, ("cause", "failed", "beta", "bounds", "B10", "bounds"), rows)


def batches(analysis: Analysis) -> Section[FrailtyFit]:
    if not analysis.units.batches:
        option = analysis.brief.option("batch")
        return section_of([f"The units are not in batches. Give {option} if those that share a lot may fail together."])
    found = analysis.batches
    if found is None:
        return section_of(["These data can't show how much the batches differ."])
    subject = f"the {counted(len(found.batches), 'batch', 'batches')} differ"
    if analysis.together.batches_differ:
        finding = f"Units of one batch tend to fail together: {subject} more than chance explains"
    else:
        finding = f"The data don't show that {subject}"
    scope = "Every figure allows for that, and is for a unit from any batch like these."
    unseen = "A worse kind of batch that happens not to be among them is not covered."
    blocks = [f"{finding} ({p_words(found.p_value)}). {scope} {unseen}"]
    for name, chance in analysis.whole_batch.items():
        blocks.append(f"The chance that a whole batch has no failure by the age in {name} is about {number(chance)}.")
    return section_of(blocks, found)
