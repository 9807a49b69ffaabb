"""The answer as a whole: its headline, its notes, and the order in which its parts are read."""

from __future__ import annotations

from reliab_utils._own_data.findings.analysis import Analysis
from reliab_utils._own_data.findings.basis import CausesBasis
from reliab_utils._own_data.reading.records import Records
from reliab_utils._statistics.errors import attempt
from reliab_utils._statistics.handbook.weibayes import weibayes

from . import on_checks, on_figures, on_goals
from .section import Block, Exhibit, Heading, Section, Suggestion, section_of
from .terms import MODEL_NAMES, capitalised, confidence, p_words, quoted, shape_words

USUAL_SHAPES = (0.5, 1, 2, 4)  # for which bounds are shown where there is no estimate


def headline(analysis: Analysis, unit: str) -> str:
    """The verdicts first, with whatever casts doubt on them."""
    if analysis.groups_differ:
        return _of_groups(analysis)
    tally = _tally(analysis)
    if analysis.is_in_doubt:
        reasons = ", and ".join(on_checks.doubts(analysis))
        doubt = f"one {MODEL_NAMES[analysis.brief.model]} is in doubt for these data, because {reasons}."
        if not tally:
            return capitalised(doubt)
        if analysis.grounds.bases and isinstance(analysis.grounds.bases[0], CausesBasis):
            return f"By a Weibull for each cause, {tally}. {capitalised(doubt)}"
        return capitalised(f"{tally}, but {doubt}")
    if analysis.disputing_shapes:
        dispute = on_checks.dispute(analysis.disputing_shapes)
        return f"{dispute} {capitalised(tally)}." if tally else dispute

    plain = on_figures.headline(analysis.figures, unit) if analysis.figures else on_figures.NO_ESTIMATE
    if not tally:
        return plain
    return f"{capitalised(tally)}." if analysis.brief.shapes else f"{capitalised(tally)}. {plain}"


def _tally(analysis: Analysis) -> str:
    if not analysis.judgements:
        return ""
    tally = on_goals.tally(analysis.judgements)
    if analysis.dead_on_arrival:
        tally += " by the units that start"
    if analysis.brief.shapes:
        return f"if {shape_words(analysis.brief.shapes)}, {tally}"
    return tally


def _of_groups(analysis: Analysis) -> str:
    groups = analysis.groups
    assert groups and groups.p_value is not None
    finding = f"The groups differ ({p_words(groups.p_value)}), so each is judged by itself."
    if analysis.judgements:
        first, *others = {str(each.group) for each in analysis.judgements}
        weakest = "the weakest group" if others else f"the weakest, {quoted(first)}"
        return f"{finding} Going by {weakest}, {_tally(analysis)}."
    if groups.shape and groups.shape.differ:
        return f"{finding} They differ in shape, so which is the worst depends on the age."
    shortest = next(iter(groups.bases), None)
    return finding if shortest is None else f"{finding} The shortest-lived, by B10, is {quoted(shortest)}."


def findings(analysis: Analysis, unit: str) -> list[str | Suggestion]:
    """What bears on the headline, and isn't in it."""
    found = on_checks.consequences(analysis, unit)
    is_displaced = analysis.is_in_doubt
    if analysis.disputing_shapes and is_displaced:
        found.append(on_checks.dispute(analysis.disputing_shapes))
    is_displaced = is_displaced or bool(analysis.disputing_shapes or analysis.judgements)
    if analysis.figures and analysis.brief.shapes and is_displaced and not analysis.groups_differ:
        found.append(on_figures.headline(analysis.figures, unit))
    return found


def summary(analysis: Analysis, unit: str) -> Section[None]:
    level = analysis.brief.level
    lead = headline(analysis, unit)
    further = findings(analysis, unit)
    verdicts = [on_goals.paragraph(each, level, unit) for each in analysis.judgements]
    blocks = [Heading(lead), *on_goals.table_and_provisos(analysis.judgements, level, unit), *further]
    return Section([lead, *verdicts, *map(str, further)], None, blocks)


def figures(analysis: Analysis, unit: str) -> Section[None]:
    """The table of all the units together, and the warnings on it and on the file."""
    blocks: list[Block] = []
    if analysis.figures:
        blocks.append(on_figures.table(analysis.figures, unit, _subject_of_figures(analysis)))
        notes = on_figures.printed_notes(analysis.figures, analysis.judgements)
    else:
        blocks += _bounds_at_usual_shapes(analysis)
        notes = [no_estimate(analysis)]
    return section_of([*blocks, *(f"Note: {note}" for note in [*notes, *analysis.records.notes])])


def no_estimate(analysis: Analysis) -> str:
    return on_figures.why_no_estimate(analysis.refusal, analysis.brief.shapes is not None)


def _subject_of_figures(analysis: Analysis) -> str:
    if analysis.is_in_doubt:
        return f"One {MODEL_NAMES[analysis.brief.model]} for all the units, which is in doubt, for comparison."
    return "A unit from any batch." if analysis.batches else ""


def _bounds_at_usual_shapes(analysis: Analysis) -> list[Block]:
    level = analysis.brief.level
    lines = [attempt(weibayes, analysis.records.data, shape, level)[0] for shape in USUAL_SHAPES]
    rows = [(f"β = {line.params['beta']:g}", line.b_life(1), line.b_life(10)) for line in lines if line]
    caption = (
        f"Bounds with {confidence(level)} confidence, if the Weibull shape is known. "
        "Beyond the ages seen they rest on it alone."
    )
    return [Exhibit(caption, ("shape", "B1 is at least", "B10 is at least"), rows)] if rows else []


def account_lines(records: Records) -> list[str]:
    """How the file was read, with the reader's warnings."""
    return [*_account(records), *(f"Note: {note}" for note in records.notes)]


def _account(records: Records) -> list[str]:
    return [f"{topic}: {text}" for topic, text in records.account.items()]


def reading(analysis: Analysis) -> Section[None]:
    records = analysis.records
    return section_of([f"How {records.name} was read", *_account(records)])
