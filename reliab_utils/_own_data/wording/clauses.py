"""Every proviso as a clause that can follow "if", and every caution as a sentence."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import TypeVar

from reliab_utils._own_data.findings import provisos as kinds
from reliab_utils._own_data.findings.goals import is_reliability
from reliab_utils._own_data.findings.provisos import Caution, Proviso
from reliab_utils._phrases import listed
from reliab_utils._statistics.results import number

from .terms import MODEL_NAMES, capitalised, shape_words

Kind = TypeVar("Kind")
MOST_SUBJECTS = 6  # that are named before a proviso which they share

FIXED_CLAUSES: dict[type[Proviso], str] = {
    kinds.DisputedShape: "this shape is right though the data speak against it",
    kinds.BelowData: "the model holds at ages far below those of the failures seen",
    kinds.IndependentCauses: "the causes act independently",
    kinds.IndependentUnits: "units of one batch fail independently",
    kinds.AtWeibayesBound: "the life is as short as the Weibayes bound allows",
    kinds.LikeTheRest: "its units are like those of the other groups",
    kinds.ExactParameters: "the fitted parameters are exact, which makes the interval too narrow",
    kinds.UnprovenWearOut: "the units do wear out, which is not established",
}


def clause(proviso: Proviso) -> str:
    match proviso:
        case kinds.AssumedShape(shapes, None):
            return shape_words(shapes)
        case kinds.AssumedShape(shapes, worst):
            return f"{shape_words(shapes)} (the worst case is {worst:.3g})"
        case kinds.LentShape((least, greatest)) if least == greatest:
            return f"it shares the shape {least:.2g} that the other failures give"
        case kinds.LentShape((least, greatest)):
            return f"its shape lies among those of the other groups, from {least:.2g} to {greatest:.2g}"
        case kinds.DoubtedModel(model):
            return f"one {MODEL_NAMES[model]} is right, which is in doubt"
        case kinds.BeyondData(oldest):
            return f"the model holds beyond the greatest age seen ({number(oldest)})"
    return FIXED_CLAUSES[type(proviso)]


def conditions(provisos: Iterable[Proviso]) -> str:
    """The provisos as "if this, and if that"."""
    return ", and ".join(f"if {clause(proviso)}" for proviso in provisos)


def opening_with(provisos: Sequence[Proviso], statement: str) -> str:
    """A sentence that leads with what it rests on."""
    if not provisos:
        return capitalised(statement)
    return capitalised(f"{conditions(provisos)}, {statement}")


def assumptions(provisos: Mapping[str, Sequence[Proviso]]) -> list[str]:
    """The lines under a table whose rows have these names and provisos. Each proviso is said once."""
    clauses: dict[tuple[str, ...], list[str]] = {}
    for proviso, subjects in _subjects_of(provisos).items():
        clauses.setdefault(tuple(subjects), []).append(f"that {clause(proviso)}")
    widest_first = sorted(clauses, key=len, reverse=True)
    return [_about(each, len(provisos), f"this assumes {', and '.join(clauses[each])}.") for each in widest_first]


def warnings_on(cautions: Mapping[str, Sequence[Caution]]) -> list[str]:
    """The same for cautions."""
    sentences = []
    for caution, subjects in _subjects_of(cautions).items():
        sentences.append(_about(subjects, len(cautions), _caution_words(caution)))
    return sentences


def _subjects_of(items: Mapping[str, Sequence[Kind]]) -> dict[Kind, list[str]]:
    subjects: dict[Kind, list[str]] = {}
    for subject, own in items.items():
        for item in own:
            subjects.setdefault(item, []).append(subject)
    return subjects


def _about(subjects: Sequence[str], out_of: int, statement: str) -> str:
    if len(subjects) == out_of:
        return capitalised(statement)
    return f"For {listed(subjects, most=MOST_SUBJECTS)}, {statement}"


def warning(caution: Caution) -> str:
    return capitalised(_caution_words(caution))


def _caution_words(caution: Caution) -> str:
    match caution:
        case kinds.Uncalibrated(has_many_failures=True):
            return "the bounds are not calibrated, which matters little with so many failures."
        case kinds.Uncalibrated():
            return "the bounds are not calibrated, and may be too narrow."
        case kinds.CautiousEnding():
            return (
                "the bounds take the cautious reading of how the running ended, since the rows can't show whether it "
                "stopped because of a failure. Settle that with --stopped at-failure or --stopped on-time."
            )
        case kinds.TakenAsOnTime():
            return (
                "the bounds take the records as ending on a set date. If a fresh failure prompted this analysis, they "
                "are a little too bold, so pass --stopped at-failure."
            )
        case kinds.HangsOnLentShape((least, greatest), bound):
            return (
                f"the verdict hangs on that shape, which is only an estimate. Over its bounds, from {least:.2g} to "
                f"{greatest:.2g}, the lower bound is {number(bound)}."
            )
        case kinds.Extrapolated(what):
            return f"{_subject(what)} lies far from the ages seen, so it rests on the model more than on the data."
        case kinds.FarBeyond(what, age, oldest):
            return (
                f"{_subject(what)} ({number(age)}) lies far beyond the data, at {number(age / oldest, 2)} times the "
                f"greatest age seen ({number(oldest)}). It rests on the model alone, and the bounds don't allow for a "
                "wrong model."
            )
        case kinds.BeforeEntry(what, age):
            return f"{_subject(what)} ({number(age)}) lies before any unit was watched, so it rests on the model alone."
        case kinds.FarBelow(what, age, first_failure):
            return (
                f"{_subject(what)} ({number(age)}) lies far below the first failure seen ({number(first_failure)}), "
                "so it leans on the model more than on the data."
            )
        case kinds.Remark(text):
            return text
    raise NotImplementedError(caution)


def _subject(what: str) -> str:
    if what == "mean":
        return "the mean life"
    return f"the age in {what}" if is_reliability(what) else what
