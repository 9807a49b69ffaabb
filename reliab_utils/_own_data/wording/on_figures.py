"""The figures of all the units: how they fail, the table, and its warnings."""

from __future__ import annotations

import math

from reliab_utils._own_data.findings.analysis import Analysis
from reliab_utils._own_data.findings.figures import Figures
from reliab_utils._own_data.findings.goals import is_of_life
from reliab_utils._own_data.findings.readings import ByShape
from reliab_utils._phrases import listed
from reliab_utils._statistics.errors import attempt
from reliab_utils._statistics.handbook.weibayes import weibayes
from reliab_utils._statistics.results import number

from .on_readings import name_of, outside_data
from .section import Block, Exhibit, Section, section_of
from .terms import METHOD_NAMES, MODEL_NAMES, confidence, shape_words, with_unit

PATTERNS = {
    "early failures": "Early failures: the failure rate falls with age.",
    "random": "Random failures: the failure rate changes little, if at all, with age.",
    "wear-out": "Wear-out: the failure rate rises with age.",
    "can't tell": "These data can't tell whether the failure rate falls, stays level or rises with age.",
}
USUAL_SHAPES = (0.5, 1, 2, 4)  # for which bounds are shown where the data give no shape


def finding(figures: Figures) -> str:
    """For units whose model is not in doubt."""
    brief = figures.of.brief
    if not figures.of.lead.has_bounds:
        return "These data can't tell how the units fail."
    if brief.shapes:
        least = with_unit(number(figures.of.interval("B10")[0]), brief.unit)
        return f"If {shape_words(brief.shapes)}, B10 is at least {least}, with {confidence(brief.level)} confidence."
    if figures.pattern:
        return PATTERNS[figures.pattern]
    return f"The {MODEL_NAMES[brief.model]}, fitted by maximum likelihood."


def why_no_bound(figures: Figures) -> str:
    brief = figures.of.brief
    if brief.shapes:
        return "No unit is known to have run for any time, so nothing bounds the life from below."
    # The rest of a refusal is a remedy in terms of the fitting functions.
    cause = figures.of.refusal.split(". ")[0].removesuffix(".") or "So few failures can't show the shape"
    return f"{cause}. A Weibull shape known from other parts ({brief.option('beta')}) gives a lower bound on the life."


def shown_names(figures: Figures) -> list[str]:
    """What has a requirement gets its range there. A mean beyond the ages seen is shown only to those who ask."""
    brief = figures.of.brief
    hidden = {goal.what for goal in brief.goals}
    if "mean" in figures.names and figures.age_of("mean") > figures.of.units.data.last_seen.max():
        hidden |= {"mean"} - set(brief.shown)
    if figures.of.is_in_doubt or figures.of.disputing_shapes:
        hidden |= {name for name in figures.names if not is_of_life(name)}
    return [name for name in figures.names if name not in hidden]


def table(figures: Figures) -> Exhibit:
    brief = figures.of.brief
    names = shown_names(figures)
    every_column: dict[str, list[object]] = {
        "estimate": [figures.estimate(name) for name in names],
        "bounds": [figures.interval(name) for name in names],
        "least at the shape": [figures.worst_shapes.get(name) for name in names],
    }
    columns = {title: cells for title, cells in every_column.items() if any(cell is not None for cell in cells)}
    lead = figures.of.lead
    caption = f"Estimates by {name_of(lead)}, with {confidence(brief.level)} {METHOD_NAMES[lead.method]}."
    if brief.unit:
        caption += f" Lives are in {brief.unit}."
    return Exhibit(caption, ("", *columns), list(zip(names, *columns.values(), strict=True)))


def notes(figures: Figures, names: list[str]) -> list[str]:
    """The warnings on these figures."""
    if not figures.of.lead.has_bounds:
        return [why_no_bound(figures)]
    found = []
    if isinstance(figures.asked_for, ByShape) and figures.of.brief.shapes:
        found.append("The shape must be known from other parts. One estimated from these data would not do.")
    by_place: dict[str, list[str]] = {}
    for name in filter(is_of_life, names):
        age = figures.age_of(name)
        if 0 < age < math.inf and (place := outside_data(figures.of.units.data, age)):
            by_place.setdefault(place, []).append("the mean" if name == "mean" else name)
    for place, subjects in by_place.items():
        found.append(f"For {listed(subjects)}, the age lies {place}, so the model counts for more than the data.")
    return [*found, *getattr(figures.life, "notes", ())]


def section(analysis: Analysis) -> Section[None]:
    figures = analysis.figures
    blocks: list[Block] = [table(figures)] if figures.of.lead.has_bounds else _at_usual_shapes(analysis)
    return section_of([*blocks, *(f"Note: {note}" for note in notes(figures, shown_names(figures)))])


def _at_usual_shapes(analysis: Analysis) -> list[Block]:
    level = analysis.brief.level
    data = analysis.units.one_of_each_batch() if analysis.units.batches else analysis.units.data
    lines = [attempt(weibayes, data, shape, level)[0] for shape in USUAL_SHAPES]
    rows = [(f"β = {line.params['beta']:g}", line.b_life(1), line.b_life(10)) for line in lines if line]
    caption = f"Bounds with {confidence(level)} confidence, if the Weibull shape is known."
    return [Exhibit(caption, ("shape", "B1 is at least", "B10 is at least"), rows)] if rows else []
