"""The units taken apart: by cause, by group and by batch."""

from __future__ import annotations

from collections.abc import Mapping

from reliab_utils._own_data.findings.analysis import Analysis
from reliab_utils._own_data.findings.basis import ShapeBasis
from reliab_utils._own_data.findings.by_cause import MOST_BOUNDED, MOST_CALIBRATED, CauseFindings
from reliab_utils._own_data.findings.by_group import GroupFindings
from reliab_utils._own_data.findings.figures import Figures
from reliab_utils._own_data.findings.provisos import CautiousEnding
from reliab_utils._phrases import counted
from reliab_utils._statistics.batches.frailty import FrailtyFit
from reliab_utils._statistics.causes.cause_fits import Causes
from reliab_utils._statistics.comparison.groups import GroupComparison
from reliab_utils._statistics.data.life_data import LifeData
from reliab_utils._statistics.results import number

from .clauses import assumptions, conditions, warnings_on
from .on_checks import shape_within
from .section import Block, Exhibit, Section, section_of
from .terms import confidence, p_words, quoted, span_of, with_unit


def _table(kind: str, parts: Mapping[str, LifeData], figures: Mapping[str, Figures], analysis: Analysis) -> list[Block]:
    """A row for each part that has figures, the shortest-lived first, and then the others. Its cautions follow it."""
    names = list(dict.fromkeys(name for each in figures.values() for name in each.names))
    rows = []
    for part in list({**figures, **parts})[:MOST_BOUNDED]:
        row: list[object] = [part, f"{parts[part].failures:,} of {parts[part].units:,}"]
        own = figures.get(part)
        for name in names:
            row.append(own.estimates.get(name) if own else None)
            row.append(own.intervals.get(name) if own else None)
        rows.append(row)

    caption = f"Each {kind} by itself, with {confidence(analysis.brief.level)} bounds."
    if any(isinstance(each.basis, ShapeBasis) for each in figures.values()):
        caption += " With a shape that is assumed or lent, they are one-sided Weibayes bounds."
    if len(parts) > MOST_BOUNDED:
        caption += f" These are the {MOST_BOUNDED} shortest-lived of {len(parts):,}."
    header = [kind, "failed", *(title for name in names for title in (name, "bounds"))]
    cautions = {quoted(part): each.cautions_in_brief for part, each in figures.items()}
    if _is_ending_named_elsewhere(analysis):
        cautions = {part: [each for each in own if each != CautiousEnding()] for part, own in cautions.items()}
    return [Exhibit(caption, header, rows), *warnings_on(cautions)]


def _is_ending_named_elsewhere(analysis: Analysis) -> bool:
    judgements = [each for judged in analysis.judgements for each in (judged, *judged.groups.values())]
    if any(CautiousEnding() in each.cautions for each in judgements):
        return True
    return analysis.figures is not None and CautiousEnding() in analysis.figures.basis.cautions


def causes(analysis: Analysis, unit: str) -> Section[Causes]:
    found = analysis.causes
    if not analysis.records.causes:
        return section_of(["The file names no causes of failure. If a column holds them, pass --cause COLUMN."])
    if found is None:
        return section_of(["The causes of failure can't be fitted one by one."])
    whole = found.basis.causes
    blocks: list[Block] = [
        " ".join([_unit_life(found, unit), *_designed_out(found)]),
        "The data cannot test that the causes act independently, or that removing one leaves the others as they are.",
    ]
    if analysis.brief.shapes or analysis.records.batches:
        blocks.append("Here each cause has the shape that its own failures give, and units are taken as independent.")
    blocks += [f"{quoted(cause)}: {reason}" for cause, reason in list(whole.refused.items())[:MOST_CALIBRATED]]
    blocks += _table("cause", found.parts, found.figures, analysis)
    return section_of(blocks, whole)


def _unit_life(found: CauseFindings, unit: str) -> str:
    premise = "Taking the causes as independent"
    if found.basis.causes.refused:
        premise += ", and any with too few failures as having a constant rate"
    bounds = f"{confidence(found.basis.brief.level)} bounds, not calibrated"
    statements = [
        f"{name} is {with_unit(number(estimate), unit, name)} ({bounds}: {span_of((low, high))})"
        for name, (estimate, low, high) in found.unit_lives.items()
    ]
    return f"{premise}, the unit's {', and its '.join(statements)}."


def _designed_out(found: CauseFindings) -> list[str]:
    oldest = found.basis.data.last_seen.max()
    changes = []
    for cause, age in found.b10_without.items():
        change = f"{number(age)} without {quoted(cause)}"
        changes.append(f"{change} (beyond any age seen)" if age > oldest else change)
    return [f"With one cause designed out, B10 would be about {', or '.join(changes)}."] if changes else []


def groups(analysis: Analysis, unit: str) -> Section[GroupComparison]:
    found = analysis.groups
    if found is None:
        return section_of(["No groups were named. Pass --group COLUMN to compare suppliers, sites or designs."])
    blocks: list[Block] = [" ".join([_difference(found), *_ratios(found)])]
    if found.p_value is not None and analysis.records.batches:
        blocks.append("That test takes the units as independent, so it finds a difference too readily among batches.")
    if found.differ and found.brief.model == "weibull" and not found.brief.shapes:
        blocks += shape_within(found.shape, "group", found.pooled_shape)
    blocks += _with_lent_shapes(found, unit)
    blocks += _table("group", analysis.records.groups, found.figures, analysis)
    if found.differ and not analysis.judgements:  # which would have said these already
        blocks += assumptions({quoted(name): each.provisos for name, each in analysis.grounds_by_group.items()})
    return section_of(blocks, found.comparison)


def _difference(found: GroupFindings) -> str:
    if found.p_value is None:
        return f"The groups can't be compared. {found.refusal}"
    test = p_words(found.p_value) if found.comparison else f"{p_words(found.p_value)}, at one shape for all"
    if found.differ:
        return f"The groups differ ({test})."
    return f"The data don't show that the groups differ ({test})."


def _ratios(found: GroupFindings) -> list[str]:
    sentences = []
    for name, ratio in found.ratios.items():
        bounds = f"{confidence(found.brief.level)} bounds"
        if any(found.bases[each].method != "calibrated" for each in (name, ratio.to)):
            bounds += ", not calibrated"
        sentences.append(
            f"B10 for {quoted(name)} is {number(ratio.estimate, 2)} times that for {quoted(ratio.to)} "
            f"({bounds}: {span_of(ratio.interval, 2)})."
        )
    return sentences


def _with_lent_shapes(found: GroupFindings, unit: str) -> list[str]:
    sentences = []
    for name, basis in found.bases.items():
        if not (isinstance(basis, ShapeBasis) and basis.is_lent):
            continue
        sentence = f"{quoted(name)} has no estimate of its own."
        if name in found.figures:
            least = with_unit(number(found.figures[name].intervals["B10"][0]), unit)
            sentence += (
                f" Its B10 is at least {least}, with {confidence(found.brief.level)} confidence, "
                f"{conditions(basis.provisos('B10'))}."
            )
        sentences.append(sentence)
    return sentences[:MOST_CALIBRATED]


def batches(analysis: Analysis, unit: str) -> Section[FrailtyFit]:
    found = analysis.batches
    if not analysis.records.batches:
        return section_of(["No batches were named. Pass --batch COLUMN if units that share a lot may fail together."])
    if found is None:
        return section_of(
            [
                "The batches can't be allowed for, since these data give no estimate of how much they differ. "
                "The bounds take the units as independent, and are too narrow if those of a batch fail together."
            ]
        )
    fit = found.fit
    subject = f"the {counted(len(fit.batches), 'batch', 'batches')} differ"
    if analysis.batches_differ:
        finding = f"Units of one batch tend to fail together: {subject} more than chance explains"
    else:
        finding = f"The data don't show that {subject}"
    blocks: list[Block] = [
        f"{finding} ({p_words(fit.p_value)}). "
        "The estimates and bounds allow for batches, and are for a unit from any batch.",
    ]
    if fit.params["variance"] > 0:
        blocks.append(
            "Each batch multiplies the failure rate by a factor of its own, whose mean is 1 and whose variance is "
            f"about {number(fit.params['variance'], 2)}. The shape beta is that within a batch. If the units were "
            f"independent, beta would be {number(fit.independent.params['beta'])}, and B1 would be "
            f"{with_unit(number(fit.independent.b_life(1)), unit)}."
        )
    for name, chance in found.whole.items():
        blocks.append(f"The chance that a whole batch has no failure by the age in {name} is {number(chance)}.")
    return section_of(blocks, fit)
