"""The doubts about one model for all the units, and the checks that raise them."""

from __future__ import annotations

from reliab_utils._own_data.findings.analysis import Analysis, DeadOnArrival
from reliab_utils._own_data.findings.figures import Figures
from reliab_utils._own_data.findings.model_checks import FEWEST_FAILURES, PRIOR_OF_SEVERAL, PopulationOdds
from reliab_utils._own_data.findings.shapes import SharedShape
from reliab_utils._own_data.findings.unused import BunchingColumn, SplittingColumn
from reliab_utils._statistics.comparison.ranking import Ranking
from reliab_utils._statistics.models.catalogue import SIMPLE
from reliab_utils._statistics.results import number

from .section import Block, Exhibit, Section, Suggestion, section_of
from .terms import MODEL_NAMES, basis_name, confidence, model_name, p_words, quoted, share, span_of, with_unit

# The probability of more than one population, above or below which it is worth a remark. It starts at 25%, and the
# lower mark is where the data have cut its odds to a third.
STRONG_EVIDENCE = 0.95
HINT = 0.75
FAVOURS_ONE = 0.1


def doubts(analysis: Analysis) -> tuple[str, ...]:
    """Each completes "One Weibull is in doubt, because"."""
    found = ["the lives differ by group"] if analysis.groups_differ else []
    found += [f"the lives differ by {quoted(each.column)}" for each in analysis.splitting_columns]
    found += [f"failures bunch by {quoted(each.column)}" for each in analysis.bunching_columns]
    if analysis.causes_differ:
        found.append("the causes of failure have different shapes")
    check = analysis.check_of_all
    if check and check.misfits and check.p_value is not None:
        found.append(f"it fails the test of fit ({p_words(check.p_value)})")
    if check and check.far_better:
        found.append(f"the {model_name(check.far_better)} fits far better")
    return tuple(found)


def dispute(shapes: tuple[float, float]) -> str:
    low, high = shapes
    return f"The data speak against the assumed shape: they put it between {number(low)} and {number(high)}."


def consequences(analysis: Analysis, unit: str) -> list[str | Suggestion]:
    """What bears on the headline: the units left out, the better model, and the columns that matter."""
    found: list[str | Suggestion] = []
    if analysis.dead_on_arrival:
        found.append(_dead_on_arrival(analysis.dead_on_arrival, analysis.brief.level))
    check = analysis.check_of_all
    if analysis.rival:
        found.append(_by_rival(analysis.rival, unit))
    elif check and check.casts_doubt and not analysis.causes_differ:
        found.append("No other model that was tried does clearly better, so judge the misfit by the plot.")
    if analysis.weibull:
        found += [_splitting(each, analysis.weibull.params["beta"]) for each in analysis.splitting_columns]
    found += [_bunching(each) for each in analysis.bunching_columns]
    return found


def _dead_on_arrival(found: DeadOnArrival, level: float) -> str:
    low, high = found.interval
    return (
        f"Of {found.units:,} units, {found.dead:,} failed at time zero, so {share(found.dead / found.units)} were dead "
        f"on arrival ({confidence(level)} bounds: {share(low)} to {share(high)}). "
        "Every life, reliability and verdict here is that of the units that start."
    )


def _by_rival(rival: Figures, unit: str) -> str:
    """What the better model says within the ages seen. Beyond them, a flexible model says little."""
    basis = rival.basis
    assert basis.life
    oldest = basis.data.last_seen.max()
    kind = "bounds" if basis.method == "calibrated" else "bounds, not calibrated"
    statements = []
    for name, age in rival.estimates.items():
        if basis.data.entry.min() < age <= oldest:
            statement = f"{name} is {with_unit(number(age), unit)}"
            if name in rival.intervals:
                statement += f" ({confidence(basis.brief.level)} {kind}: {span_of(rival.intervals[name])})"
            statements.append(statement)
    if len(statements) < len(rival.estimates):
        statements.append(
            f"{share(1 - basis.life.reliability(oldest))} fail by the greatest age seen ({number(oldest)})"
        )
    more = f"For more, use reliab fit with --model {basis.life.model}."
    return f"By {basis_name(basis)}, {' and '.join(statements)}. {more}"


def shape_within(shape: SharedShape | None, part: str, together: float | None) -> list[str]:
    """One shape is quoted for the parts only if they could share it."""
    if shape is None or shape.p_value is None:
        return []
    if shape.differ:
        spread = span_of((shape.least, shape.greatest), 2)
        return [f"The shape differs from one {part} to another ({p_words(shape.p_value)}), and runs from {spread}."]
    sentence = f"Within each {part} the shape is about {number(shape.common, 2)}"
    if together is None:
        return [f"{sentence}."]
    return [f"{sentence}, against {number(together, 2)} for all together."]


def _splitting(found: SplittingColumn, together: float) -> Suggestion:
    sentences = shape_within(found.shape, f"value of {quoted(found.column)}", together)
    step = f"To judge each value of {quoted(found.column)} by itself, run this"
    if found.may_hold_causes:
        step += " (with --cause for --group if it names why units failed)"
    return Suggestion(" ".join([*sentences, f"{step}:"]), found.command)


def _bunching(found: BunchingColumn) -> Suggestion:
    return Suggestion(
        f"Units that share one of the {found.batches:,} names in {quoted(found.column)} tend to fail together "
        f"({p_words(found.p_value)}). Bounds that take them as independent are too narrow. To allow for that, run:",
        found.command,
    )


def models(analysis: Analysis) -> Section[Ranking]:
    check = analysis.full_check
    if analysis.batches_differ:
        return section_of(["These checks assume that units fail independently. The batches differ, so none was made."])
    if check is None:
        return section_of(["The checks need an estimate, and there is none."])

    name = MODEL_NAMES[check.model]
    blocks: list[Block]
    if check.model not in SIMPLE:
        blocks = [f"There is no test of fit for the {name}."]
    elif check.p_value is None:
        blocks = [f"The test of fit needs {FEWEST_FAILURES} failures at several ages, so it was not made."]
    elif check.misfits:
        blocks = [f"The test of fit finds a fault with one {name} ({p_words(check.p_value)})."]
    else:
        blocks = [f"The test of fit finds no fault with one {name} ({p_words(check.p_value)})."]
    if check.sampled_units:
        blocks.append(f"To save time, the models are checked on {check.sampled_units:,} of the units, drawn at random.")
    if check.far_better and analysis.check and not analysis.check.far_better:
        blocks.append(
            f"The {model_name(check.far_better)} fits far better, though no other check hints at a fault, so the "
            "verdicts don't allow for it. Look at the plot, and try that model with reliab fit --model."
        )
    if not check.is_ranked:
        return section_of(blocks)
    assert check.ranking
    return section_of([*blocks, _ranking_table(check.ranking)], check.ranking)


def _ranking_table(ranking: Ranking) -> Exhibit:
    fits = ranking.fits.values()
    rows = [(model_name(each), each.aicc - ranking.best.aicc, each.b_life(1), each.b_life(10)) for each in fits]
    caption = "The models that have an estimate, the best first."
    if any(each.b_life(1) < 0 for each in fits):
        caption += " A life below 0 is a sign of a wrong model."
    return Exhibit(caption, ("model", "AICc above the best", "B1", "B10"), rows)


def populations(odds: PopulationOdds | None) -> Section[float]:
    if odds is None:
        return section_of(["This is weighed only where five failures or more have been fitted as independent."])
    if odds.chance is None:
        return section_of(["The computation did not settle, so it gives no probability."])

    if odds.chance > STRONG_EVIDENCE and odds.is_backed_by_aicc:
        reading = "That is strong evidence. Find each failure's cause, and give the causes in a column (--cause)."
    elif odds.chance > HINT:
        reading = "That is a hint to check against the failed parts, since AICc does not rule out one population."
    elif odds.chance < FAVOURS_ONE:
        reading = "The data favour one, as far as their ages reach."
    else:
        reading = "The data don't decide."
    if odds.chance > 0.99:
        chance = "above 99%"
    elif odds.chance < 0.01:
        chance = "below 1%"
    else:
        chance = f"{odds.chance:.0%}"
    finding = f"The probability of more than one population is {chance}, from {PRIOR_OF_SEVERAL:.0%} before the data."
    return section_of([f"{finding} {reading}", *odds.notes], odds.chance)
