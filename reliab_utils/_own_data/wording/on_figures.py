"""The figures of a fit: how the units fail, the table, and its warnings."""

from __future__ import annotations

from collections.abc import Sequence

from reliab_utils._own_data.findings.basis import ShapeBasis
from reliab_utils._own_data.findings.figures import Figures
from reliab_utils._own_data.findings.judgement import Judgement
from reliab_utils._own_data.findings.provisos import Caution, Uncalibrated
from reliab_utils._statistics.results import number

from .clauses import warning
from .section import Exhibit
from .terms import confidence, method_name, model_name, shape_words, with_unit

PATTERNS = {
    "early failures": "Early failures: the failure rate falls with age.",
    "random": "Random failures: the failure rate changes little, if at all, with age.",
    "wear-out": "Wear-out: the failure rate rises with age.",
    "can't tell": "These data can't tell whether the failure rate falls, stays level or rises with age.",
}
NO_ESTIMATE = "These data can't tell how the units fail."
SHAPE_IS_ASSUMED = (
    "The shape is assumed, not estimated, and the bounds hold only if it is right. It must come from other parts: "
    "a shape estimated from these same data makes the bounds far too bold."
)


def headline(figures: Figures, unit: str) -> str:
    basis = figures.basis
    if not isinstance(basis, ShapeBasis):
        if figures.pattern:
            return PATTERNS[figures.pattern]
        return f"The {model_name(basis.fit)}, fitted by maximum likelihood."
    least = with_unit(number(figures.intervals["B10"][0]), unit)
    sentence = (
        f"If {shape_words(basis.shapes)}, B10 is at least {least}, with {confidence(basis.brief.level)} confidence."
    )
    if figures.worst_shapes:
        return f"{sentence} The worst case is a shape of {figures.worst_shapes['B10']:.3g}."
    return sentence


def why_no_estimate(refusal: str, shape_was_assumed: bool) -> str:
    if shape_was_assumed:
        return refusal
    return f"{refusal} A Weibull shape known from other parts (--beta) gives a lower bound on the life."


def table(figures: Figures, unit: str, subject: str = "") -> Exhibit:
    """`subject` is a sentence on what the figures are of, where that needs saying."""
    basis = figures.basis
    every_column = {
        "estimate": figures.estimates,
        "bounds": figures.intervals,
        "least at the shape": figures.worst_shapes,
    }
    columns = {title: column for title, column in every_column.items() if column}
    names = [name for name in figures.names if figures.is_worth_printing(name)]
    rows = [(name, *(column.get(name) for column in columns.values())) for name in names]

    bounds = f"{confidence(basis.brief.level)} {method_name(basis)}"
    if Uncalibrated(has_many_failures=True) in basis.cautions:
        bounds += " (with so many failures, a one-sided 90% bound is wrong in about 12% of samples at most)"
    caption = [subject, f"Estimates with {bounds}." if figures.estimates else f"{bounds}."]
    if unit:
        caption.append(f"Lives are in {unit}.")
    return Exhibit(" ".join(filter(None, caption)), ("", *columns), rows)


def all_notes(figures: Figures) -> list[str]:
    return _notes(figures, figures.names, already_said=())


def printed_notes(figures: Figures, judgements: Sequence[Judgement]) -> list[str]:
    """Without those on figures that aren't printed, or that stand under the requirements already."""
    names = [name for name in figures.names if figures.is_worth_printing(name)]
    return _notes(figures, names, already_said=[caution for each in judgements for caution in each.cautions])


def _notes(figures: Figures, names: Sequence[str], already_said: Sequence[Caution]) -> list[str]:
    remarks = [each for each in figures.remarks if each.what is None or each.what in names]
    cautions = [*figures.basis.cautions, *remarks, *map(figures.warning_for, names)]
    in_caption = Uncalibrated(has_many_failures=True)
    notes = [warning(each) for each in cautions if each and each != in_caption and each not in already_said]
    if isinstance(figures.basis, ShapeBasis):
        notes.insert(0, SHAPE_IS_ASSUMED)
    return list(dict.fromkeys(notes))
