"""The words on the plot of an assessment."""

from __future__ import annotations

from reliab_utils._own_data.findings.analysis import Analysis
from reliab_utils._own_data.findings.judgement import Judgement
from reliab_utils._own_data.findings.readings import ByFit, ByShape, Reading, Why
from reliab_utils._phrases import counted
from reliab_utils._statistics.results import number

from .on_readings import name_of, whose
from .terms import METHOD_NAMES, confidence, exact

LONGEST_NAME = 30  # characters of a group's or a cause's name
MOST_PARAMETERS_SHOWN = 3
SYMBOLS = {"beta": "β", "eta": "η", "mu": "μ", "sigma": "σ"}


def label(reading: Reading, part: str | None) -> str:
    """For the line of all the units, or of one group or cause."""
    data = reading.life.data if reading.life else reading.units.data
    name = None if part is None else f"{part[:LONGEST_NAME]} ({data.failures:,} of {data.units:,} failed)"
    if isinstance(reading, ByShape) and reading.life is None:
        return f"{name}: {bound_label(reading)}" if name else bound_label(reading)
    if reading.life is None:
        return name or ""
    name = name or name_of(reading)
    params = reading.life.params
    if len(params) > MOST_PARAMETERS_SHOWN:
        return name
    figures = [f"{SYMBOLS.get(each, each)} = {number(value)}" for each, value in params.items()]
    if part is not None and reading.why is Why.ASSUMED_SHAPE:
        figures[0] += " (assumed)"
    return f"{name}: {', '.join(figures)}"


def bound_label(reading: ByShape) -> str:
    least, greatest = reading.shapes
    shapes = f"β from {least:.3g} to {greatest:.3g}" if reading.is_range else f"β = {least:.3g}"
    return f"{confidence(reading.brief.level)} Weibayes bound, if {shapes}"


def other_label(reading: Reading) -> str:
    return whose(reading.units).removeprefix(" for ")[: 2 * LONGEST_NAME] or name_of(reading)


def goal_label(judged: Judgement) -> str:
    return f"{judged.goal.what} ≥ {exact(judged.goal.least)}: {judged.verdict}"


def footnote(analysis: Analysis, by: str, parts_drawn: int, has_band: bool) -> str:
    """The counts, and the names of the methods."""
    data = analysis.units.data
    lead = analysis.together.lead
    level = confidence(analysis.brief.level)
    sentences = [f"{counted(data.failures, 'failure')} among {counted(data.units, 'unit')}."]
    if data.failures:
        estimate = "Turnbull's" if data.is_inspected.any() else "Kaplan and Meier's"
        sentences.append(f"Points: {estimate} estimate.")
    if parts_drawn or lead.life:
        sentences.append("Fits: maximum likelihood.")
    if has_band and isinstance(lead, ByFit):
        sentences.append(f"Band: {level} {METHOD_NAMES[lead.method]}.")
    parts = len(analysis.groups.parts if analysis.groups and by == "groups" else analysis.units.causes)
    if 0 < parts_drawn < parts:
        sentences.append(f"{parts_drawn} of the {parts:,} {by} are drawn, the shortest-lived first.")
    if analysis.judgements:
        whom = ", for the weakest group" if analysis.groups else ""
        sentences.append(f"Bars: the one-sided {level} bounds that judge each requirement{whom}.")
    return " ".join(sentences)
