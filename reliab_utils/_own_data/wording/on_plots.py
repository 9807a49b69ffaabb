"""The words on the plot of an assessment."""

from __future__ import annotations

from reliab_utils._own_data.findings.analysis import Analysis
from reliab_utils._own_data.findings.basis import Basis, FitBasis, ShapeBasis
from reliab_utils._own_data.findings.judgement import Judgement
from reliab_utils._phrases import counted
from reliab_utils._statistics.results import number

from .terms import MODEL_NAMES, basis_name, confidence, exact, method_name, model_name, quoted

LONGEST_NAME = 30  # characters of a group's or a cause's name
MOST_PARAMETERS_BESIDE_NAME = 2  # with more, they take a line of their own
SYMBOLS = {"beta": "β", "eta": "η", "mu": "μ", "sigma": "σ"}


def title(analysis: Analysis) -> str:
    name = analysis.records.name
    if analysis.groups_differ:
        return f"{name} (the groups differ)"
    return f"{name} (one {MODEL_NAMES[analysis.brief.model]} is in doubt)" if analysis.is_in_doubt else name


def fit_label(basis: Basis, part: str | None = None) -> str:
    assert basis.life
    figures = [f"{SYMBOLS.get(name, name)} = {number(value)}" for name, value in basis.life.params.items()]
    if isinstance(basis, ShapeBasis):
        figures[0] += " (assumed)"
    name = model_name(basis.life) if part is None else _part_name(basis, part)
    gap = "\n" if len(figures) > MOST_PARAMETERS_BESIDE_NAME else " "
    return f"{name}:{gap}{', '.join(figures)}"


def bound_label(basis: ShapeBasis, part: str | None = None) -> str:
    least, greatest = basis.shapes
    shapes = f"β = {least:.3g}" if least == greatest else f"β from {least:.3g} to {greatest:.3g}"
    label = f"{confidence(basis.brief.level)} Weibayes bound, if {shapes}"
    line = basis.line_if_any
    if line and least == greatest:
        label += f": η ≥ {number(line.params['eta'])}"
    return label if part is None else f"{_part_name(basis, part)}: {label}"


def _part_name(basis: Basis, part: str) -> str:
    return f"{part[:LONGEST_NAME]} ({basis.data.failures:,} of {basis.data.units:,} failed)"


def rival_label(basis: Basis) -> str:
    return f"{basis_name(basis)}, which fits better"


def goal_label(judged: Judgement) -> str:
    label = f"{judged.goal.what} ≥ {exact(judged.goal.least)}: {judged.verdict}"
    if judged.group is not None:
        return f"{label} for {quoted(judged.group[:LONGEST_NAME])}"
    return f"{label} for all together" if judged.groups else label


def footnote(analysis: Analysis, by: str, parts_drawn: int) -> str:
    """The counts, and the names of the methods."""
    data = analysis.records.data
    level = confidence(analysis.brief.level)
    sentences = [f"{counted(data.failures, 'failure')} among {counted(data.units, 'unit')}."]
    if data.failures:
        estimate = "Turnbull's" if data.is_inspected.any() else "Kaplan and Meier's"
        sentences.append(f"Points: {estimate} estimate.")
    basis = analysis.figures.basis if analysis.figures else None
    if parts_drawn or (basis and basis.life):
        sentences.append("Fits: maximum likelihood.")
    if by == "all" and isinstance(basis, FitBasis):
        sentences.append(f"Band: {level} {method_name(basis)}.")
    parts = len(analysis.records.groups if by == "groups" else analysis.records.causes)
    if 0 < parts_drawn < parts:
        sentences.append(f"{parts_drawn} of the {parts:,} {by} are drawn, the shortest-lived first.")
    if analysis.judgements:
        sentences.append(f"Bars: the one-sided {level} bounds that judge each requirement.")
    return " ".join(sentences)
