"""The readings in words: what each is, why more than one is open, and what no reading can settle."""

from __future__ import annotations

from reliab_utils._own_data.findings.analysis import Analysis
from reliab_utils._own_data.findings.open_readings import OpenReadings
from reliab_utils._own_data.findings.readings import ByFit, ByShape, Reading, Why
from reliab_utils._own_data.findings.units import Units
from reliab_utils._phrases import counted, listed
from reliab_utils._statistics.comparison.ranking import Ranking
from reliab_utils._statistics.data.life_data import LifeData
from reliab_utils._statistics.errors import attempt
from reliab_utils._statistics.results import number

from .section import Block, Exhibit, Section, section_of
from .terms import MODEL_NAMES, confidence, model_name, p_words, quoted, shape_words, share, span_of

FAR = 2.0  # the factor by which an age must lie outside the data to earn a warning
FEWEST_FOR_POPULATIONS = 5  # failures
MOST_NAMED = 4


def name_of(reading: Reading) -> str:
    """What follows "by" or "from", as in "by a single lognormal fit"."""
    if reading.why is Why.WHOLE_BATCHES:
        return "counting each batch as one unit, since too few have failed to show how much batches differ"
    if isinstance(reading, ByShape) and reading.why is Why.LENT_SHAPE:
        return f"the worst of the shapes that the other units allow, {span_of(reading.shapes, 2)}"
    if isinstance(reading, ByShape):
        return "the worst of the shapes assumed" if reading.is_range else "the shape assumed"
    if reading.why is Why.NO_MODEL:
        return "the bare count of failures"
    if not isinstance(reading, ByFit):
        return "any shape"
    if reading.why is Why.CAUSES:
        return "a Weibull for each cause"
    if reading.why is Why.OWN_SHAPE:
        return "the data's own shape"
    if reading.column is not None:
        return f"a Weibull that takes {quoted(reading.column)} as batches"
    return f"a single {model_name(reading.fit)} fit" if reading.fit.family.is_simple else f"a {model_name(reading.fit)}"


def whose(units: Units) -> str:
    """As in ' for group "B"', or nothing for all the units."""
    names = [" ".join([column or "group", quoted(value)]) for column, value in units.parts]
    return f" for {' and '.join(names)}" if names else ""


def reasons(of: OpenReadings) -> list[str]:
    """Each completes "One Weibull is in doubt, because"."""
    found = [f"the lives differ by {quoted(str(split.column))}" for split in of.splits]
    found += [f"failures bunch by {quoted(column)}" for column in of.bunches]
    if of.causes_differ:
        found.append("the causes of failure seem to have different shapes")
    if of.check and of.check.rejects:
        if of.check.misfits and of.check.p_value is not None:
            found.append(f"it fails the test of fit ({p_words(of.check.p_value)})")
        else:
            found.append(f"the {model_name(of.check.contenders[0])} fits far better")
    if of.excess:
        side = "after" if of.excess.is_late else "by"
        when = f"{side} an age of {number(of.excess.age)}"
        found.append(f"{of.excess.failures:,} failed {when}, too many even by {name_of(of.lead)}")
    if of.disputing_shapes:
        found.append(f"the data put the shape at {span_of(of.disputing_shapes, 2)}, against the one assumed")
    return found


def doubts(analysis: Analysis) -> tuple[str, ...]:
    found = ["the lives differ by group"] if analysis.groups_differ else []
    found += [f"{reason}{whose(each.units)}" for each in analysis.judged for reason in reasons(each)]
    return tuple(found)


def why_several(of: OpenReadings) -> str:
    """Why these units have more readings than the one asked for, or nothing."""
    if not reasons(of):
        return ""
    names = [
        name_of(each) if isinstance(each, Reading) else f"each value of {quoted(str(each.column))}"
        for each in of.readings
    ]
    names = list(dict.fromkeys(names))
    how = "the widest by" if len(names) > 1 else "those by"
    subject = f"One {MODEL_NAMES[of.brief.model]} is in doubt{whose(of.units)}"
    return f"{subject}, because {', and '.join(reasons(of))}. The bounds are {how} {listed(names, most=MOST_NAMED)}."


def conditions(of: OpenReadings, age: float) -> list[str]:
    """What a statement about this age rests on that no computation can settle. Each can follow "if"."""
    found = []
    if of.brief.shapes and not (of.disputing_shapes or of.excess):
        found.append(shape_words(of.brief.shapes))
    if of.causes_differ:
        found.append("the causes act independently")
    data = of.units.data
    if age > data.last_seen.max():
        found.append(f"the model holds beyond the greatest age seen ({number(data.last_seen.max())})")
    elif age < data.entry.min():
        found.append("the model holds at ages before any unit was watched")
    return found


def provided(clauses: list[str]) -> str:
    """As in ", if this, and if that"."""
    return f", if {', and if '.join(clauses)}" if clauses else ""


def outside_data(data: LifeData, age: float) -> str:
    """Where the age lies, if that is far from any that the data speak of."""
    oldest = data.last_seen.max()
    first_failure = data.upper.min()
    if age > FAR * oldest > 0:
        return f"far beyond the data, which end at {number(oldest)}"
    if age < data.entry.min():
        return "before any unit was watched"
    if data.failures and FAR * age < first_failure:
        return f"far below the first failure seen ({number(first_failure)})"
    return ""


def dead_on_arrival(analysis: Analysis) -> list[str]:
    found = analysis.dead_on_arrival
    if found is None:
        return []
    low, high = found.interval
    bounds = f"{confidence(analysis.brief.level)} bounds: {share(low)} to {share(high)}"
    return [
        f"Of {found.units:,} units, {found.dead:,} failed at time zero, so {share(found.dead / found.units)} were dead "
        f"on arrival ({bounds}). "
        "Every life, reliability and verdict here is that of the units that start."
    ]


def models(of: OpenReadings) -> Section[Ranking]:
    check = of.check
    if check is None:
        return section_of(["The models are compared only for units that have a shape of their own, and are all alike."])
    name = MODEL_NAMES[of.brief.model]
    blocks: list[Block] = [f"There is no test of fit for the {name} with these failures."]
    if check.p_value is not None:
        fault = "a fault" if check.misfits else "no fault"
        blocks = [f"The test of fit finds {fault} with one {name} ({p_words(check.p_value)})."]
    if check.own.data.units < of.units.data.units:
        blocks.append(f"The models are fitted to {counted(check.own.data.units, 'unit')}, drawn at random.")
    best = check.contenders[0]
    rows = [(model_name(each), each.aicc - best.aicc, each.b_life(1), each.b_life(10)) for each in check.contenders]
    header = ("model", "AICc above the best", "B1", "B10")
    return section_of(
        [*blocks, Exhibit("The models that have an estimate, the best first.", header, rows)], check.ranking
    )


def populations(of: OpenReadings) -> Section[float]:
    from reliab_utils._statistics.modes.count import count_modes  # slow to load

    if of.check is None or of.check.own.data.failures < FEWEST_FOR_POPULATIONS:
        return section_of(["This is weighed only for five failures or more, among units that no column tells apart."])
    modes, _ = attempt(count_modes, of.check.own.data, max_modes=2, seed=of.brief.seed, draws=4000)
    if not modes or not modes.converged:
        return section_of(["The computation did not settle, so it gives no probability."])
    finding = (
        f"The probability of more than one population is {share(modes.several)}, from 25% before the data. "
        "Examine the failed parts: their ages can suggest a second cause, but can never rule one out."
    )
    return section_of([finding], modes.several)
