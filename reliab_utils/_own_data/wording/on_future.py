"""The forecast and the best age to replace, each with what it rests on."""

from __future__ import annotations

import math
from typing import Any

from reliab_utils._own_data.findings.analysis import Analysis
from reliab_utils._own_data.findings.outlook import Outlook, RiskyUnit
from reliab_utils._own_data.findings.policy import LEAST_SAVING, Advice, Policy
from reliab_utils._own_data.findings.readings import ByShape
from reliab_utils._own_data.findings.units import Units
from reliab_utils._phrases import counted
from reliab_utils._statistics.prediction.forecast import Forecast
from reliab_utils._statistics.prediction.replacement import Replacement
from reliab_utils._statistics.results import number

from .on_readings import conditions, name_of, provided
from .section import Block, Exhibit, Section, section_of
from .terms import confidence, duration, exact, quoted, share, span_of, with_unit

MOST_GROUPS_SHOWN = 12  # the JSON and the CSV hold them all
MOST_UNITS_SHOWN = 5


def forecast(analysis: Analysis) -> Section[Forecast]:
    outlook = analysis.outlook
    option = analysis.brief.option
    if analysis.plan is None:
        return section_of([f"No forecast was asked for. Give {option('horizon')} for one."])
    if outlook is None:
        return section_of(
            [f"A forecast needs a shape, from these failures or known from other parts ({option('beta')})."]
        )
    blocks: list[Block] = [forecast_paragraph(analysis, outlook)]
    if not outlook.has_units:
        return section_of(blocks)
    if outlook.plan.periods > 1:
        blocks.append(_by_period(outlook.forecast))
    if outlook.by_group:
        blocks.append(_by_group(outlook))
    if len({each.chance for each in outlook.riskiest}) > 1:  # otherwise there is nothing to choose between them
        blocks.append(_riskiest(analysis.units, outlook))
    return section_of(blocks, outlook.forecast)


def forecast_paragraph(analysis: Analysis, outlook: Outlook) -> str:
    if not outlook.has_units:
        return "No unit is still in service, so there is nothing to forecast."
    found = outlook.forecast
    plan = outlook.plan
    who = f"the {found.survivors:,} still running"
    if plan.new_units:
        who += f" and the {plan.new_units * plan.periods:,} new"
    if plan.horizon is None:
        when = f"in {counted(plan.periods, 'period')}, each unit at its own usage"
    else:
        when = f"in a further {duration(plan.horizon, analysis.brief.unit)}"
    interval = f"{confidence(found.level)} prediction interval: {span_of(found.interval)}"
    rests_on = provided(conditions(analysis.together, outlook.oldest_ahead))
    sentences = [f"Expect {_about(found.expected)} of {who} to fail {when} ({interval}){rests_on}."]

    together = analysis.together
    if not analysis.groups and not together.splits and len(together.readings) > 1 and together.lead.life:
        sentences.append(f"The figure is by {name_of(together.lead)}, and the interval spans every reading left open.")
    if any(isinstance(each.lead, ByShape) and not each.units.data.failures for each in analysis.judged):
        sentences.append("Where none has failed, the figure takes the life at its lower bound, and so errs high.")
    return " ".join([*sentences, *_who_is_counted(analysis, outlook)])


def _about(expected: float) -> str:
    """A number of failures to two digits. Unlike a reliability, it may be rounded up to 1."""
    return number(1.0 if 0.99 < expected < 1 else expected, 2)


def _who_is_counted(analysis: Analysis, outlook: Outlook) -> list[str]:
    plan = outlook.plan
    records = analysis.units.records
    sentences = []
    gone = analysis.units.data.survivors - outlook.forecast.survivors
    if gone:
        sentences.append(f"This leaves out {counted(gone, 'survivor')} no longer in service.")
    if records and not records.knows_service and outlook.forecast.survivors:
        sentences.append(
            f"Every survivor is assumed to be still running; name any state that means otherwise with "
            f"{analysis.brief.option('gone')}."
        )
    if plan.retire_at:
        sentences.append(
            f"Failures count only up to an age of {with_unit(exact(plan.retire_at), analysis.brief.unit)}."
        )
    if plan.new_units and plan.horizon is None:
        sentences.append("New units are assumed to run as much as the others do on average.")
    if plan.new_units and outlook.by_group:
        sentences.append("New units are assumed to be shared among the groups as the present ones are.")
    return sentences


def _by_period(found: Forecast) -> Exhibit:
    rows = []
    for place, each in enumerate(found.periods, 1):
        alone = (_about(each.expected), span_of(each.interval))
        rows.append((str(place), *alone, _about(each.cumulative), span_of(each.cumulative_interval)))
    caption = f"Failures in each period, with {confidence(found.level)} prediction intervals."
    return Exhibit(caption, ("period", "expected", "interval", "so far", "interval"), rows)


def _by_group(outlook: Outlook) -> Exhibit:
    assert outlook.by_group
    rows = [
        (name, number(each.survivors), _about(each.expected), span_of(each.interval))
        for name, each in outlook.of_groups(MOST_GROUPS_SHOWN).items()
    ]
    caption = f"Failures in each group by its own fit, with {confidence(outlook.forecast.level)} prediction intervals."
    if len(rows) < len(outlook.by_group.parts):
        caption += f" These are the {len(rows)} of {len(outlook.by_group.parts):,} groups with most."
    return Exhibit(caption, ("group", "running", "expected", "interval"), rows)


def described(units: Units, risky: RiskyUnit) -> dict[str, Any]:
    records = units.records
    row = risky.row
    groups = records.group_labels if records else None
    return {
        "unit": records.unit_names[row] if records else f"row {row + 1}",
        "group": None if groups is None else groups[row],
        "count": int(units.data.count[row]),
        "age": float(units.data.lower[row]),
        "chance": risky.chance,
    }


def _riskiest(units: Units, outlook: Outlook) -> Exhibit:
    header = ["unit", *(["group"] if outlook.by_group else []), "count", "age"]
    rows = []
    for each in outlook.riskiest[:MOST_UNITS_SHOWN]:
        facts = described(units, each)
        rows.append([*(facts[name] for name in header), share(each.chance)])
    when = "in the first period" if outlook.plan.periods > 1 else "in that time"
    return Exhibit(f"The units to pull first: those most likely to fail {when}.", [*header, "chance of failing"], rows)


def replacement(analysis: Analysis) -> Section[dict[str, Replacement]]:
    option = analysis.brief.option
    if analysis.costs is None:
        return section_of([f"No costs were given. Give {option('planned_cost')} and {option('unplanned_cost')}."])
    if analysis.policy is None:
        return section_of(["The best age to replace needs an estimate of a life that is above zero. There is none."])
    paragraphs = replacement_paragraphs(analysis, analysis.policy)
    return Section([" ".join(paragraphs)], dict(analysis.policy.policies), paragraphs)


def replacement_paragraphs(analysis: Analysis, policy: Policy) -> list[str]:
    if not analysis.policies_by_group or policy.advice is Advice.FAILURE_COSTS_NO_MORE:
        return [advice(policy)]
    paragraphs = []
    for name, own in analysis.policies_by_group.items():
        text = advice(own) if own else "It has no estimate of its life."
        paragraphs.append(f"For {quoted(name)}: {text}")
    return paragraphs


def advice(policy: Policy) -> str:
    best = policy.best
    age = with_unit(number(best.age), policy.of.brief.unit)
    earliest, latest = policy.age_range
    last = number(latest) if latest < math.inf else "never"
    spread = f"from {number(earliest)} to {last}"
    oldest = policy.of.units.data.last_seen.max()
    rests_on = provided(conditions(policy.of, min(best.age, oldest)))

    if policy.advice is Advice.FAILURE_COSTS_NO_MORE:
        return "No planned replacement pays, because a failure costs no more than one."
    if policy.advice is Advice.SAVES_TOO_LITTLE:
        reason = (
            f"it would save under {LEAST_SAVING:.0%}" if best.pays else "the failure rate doesn't seem to rise enough"
        )
        doubt = " The data can't rule out that one would." if policy.might_pay else ""
        return f"No planned replacement pays{rests_on}, because {reason}.{doubt}"
    if policy.advice is Advice.BEYOND_THE_DATA:
        return f"These data can't set an age to replace: the cheapest by the fit ({age}) lies beyond any age seen."

    sentences = [f"Replace units at about {age}{rests_on}."]
    if earliest < latest:
        sentences.append(f"Over the shapes and models that the data allow, the best age runs {spread}.")
    sentences.append(
        f"In the long run that saves {share(best.saving)} of the cost of running them to failure, and "
        f"{share(1 - best.life.reliability(best.age))} would still fail first."
    )
    if policy.overdue:
        sentences.append(f"Units in service already past that age: {policy.overdue:,}.")
    return " ".join(sentences)
