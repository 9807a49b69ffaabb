"""The forecast and the best age to replace, each with what it rests on."""

from __future__ import annotations

import math

from reliab_utils._own_data.findings.analysis import Analysis
from reliab_utils._own_data.findings.basis import CausesBasis, ShapeBasis
from reliab_utils._own_data.findings.outlook import Outlook, SecondOpinion
from reliab_utils._own_data.findings.policy import ESTIMATE, LEAST_SAVING, Advice, Policy
from reliab_utils._own_data.findings.provisos import ExactParameters
from reliab_utils._phrases import counted
from reliab_utils._statistics.prediction.forecast import Forecast
from reliab_utils._statistics.prediction.replacement import Replacement
from reliab_utils._statistics.results import number

from .clauses import assumptions, opening_with
from .section import Block, Exhibit, Section, section_of
from .terms import basis_name, confidence, duration, exact, quoted, share, span_of, with_unit

MOST_GROUPS_SHOWN = 12  # the JSON and the CSV hold them all


def forecast(analysis: Analysis, unit: str) -> Section[Forecast]:
    outlook = analysis.outlook
    if analysis.schedule is None:
        return section_of(["No horizon was given. Pass --horizon TIME for a forecast."])
    if outlook is None:
        return section_of(["A forecast needs an estimate, or a shape known from other parts (--beta)."])
    blocks: list[Block] = [forecast_paragraph(analysis, outlook, unit)]
    if not outlook.has_units:
        return section_of(blocks)
    if outlook.schedule.periods > 1:
        blocks.append(_by_period(outlook.forecast))
    if outlook.groups:
        blocks.append(_by_group(outlook))
    if outlook.riskiest:
        blocks.append(_riskiest(outlook))
    # As in earlier releases, there is a result only if one Weibull can be fitted, which copied notebooks rely on.
    return section_of(blocks, outlook.forecast if analysis.weibull else None)


def forecast_paragraph(analysis: Analysis, outlook: Outlook, unit: str) -> str:
    if not outlook.has_units:
        return "The file holds no unit that is still in service, so there is nothing to forecast."
    found = outlook.forecast
    schedule = outlook.schedule
    who = f"the {found.survivors:,} still running"
    if schedule.new_units:
        who += f" and the {schedule.new_units * schedule.periods:,} new"
    if schedule.horizon is None:
        when = f"in {counted(schedule.periods, 'period')}, each unit at its own usage"
    else:
        when = f"in a further {duration(schedule.horizon, unit)}"
    interval = f"{confidence(found.level)} prediction interval: {span_of(found.interval)}"
    statement = f"expect {_about(found.expected)} of {who} to fail {when} ({interval})."

    sentences = [opening_with(outlook.provisos, statement)]
    if outlook.basis is None:
        sentences.append("Each group is forecast by its own fit.")
        forecast_groups = {name: each for name, each in outlook.groups.items() if each.forecast.expected}
        sentences += assumptions({quoted(name): each.provisos for name, each in forecast_groups.items()})
    elif isinstance(outlook.basis, CausesBasis):
        sentences.append("That is by a Weibull for each cause.")
    if analysis.batches and analysis.batches.fit.params["variance"] > 0:
        sentences.append("Each batch's own record bears on its units.")
    if outlook.second_opinion:
        sentences.append(_second_opinion("", outlook.second_opinion, found))
    for name, each in outlook.groups.items():
        if each.second_opinion:
            sentences.append(_second_opinion(f" in {quoted(name)}", each.second_opinion, each.forecast))
    return " ".join([*sentences, *_who_is_counted(analysis, outlook, unit)])


def _second_opinion(where: str, opinion: SecondOpinion, first: Forecast) -> str:
    second = opinion.forecast
    either = (min(first.interval[0], second.interval[0]), max(first.interval[1], second.interval[1]))
    interval = span_of(second.interval)
    if ExactParameters() in opinion.provisos:
        interval += ", which is too narrow"
    return (
        f"By {basis_name(opinion.basis)}, which describes the data better, expect {_about(second.expected)}{where} "
        f"({interval}), so allow for anything from {span_of(either)}."
    )


def _about(expected: float) -> str:
    """A number of failures to two digits. Unlike a reliability, it may be rounded up to 1."""
    return number(1.0 if 0.99 < expected < 1 else expected, 2)


def _who_is_counted(analysis: Analysis, outlook: Outlook, unit: str) -> list[str]:
    schedule = outlook.schedule
    sentences = []
    if outlook.gone:
        sentences.append(f"This leaves out {counted(outlook.gone, 'survivor')} no longer in service.")
    if not analysis.records.knows_service and outlook.forecast.survivors:
        sentences.append(
            "The file doesn't say who has left service, so every survivor is assumed to be still running. "
            "If a state means otherwise, name it with --gone."
        )
    if schedule.retire_at:
        limit = f"Failures count only up to an age of {with_unit(exact(schedule.retire_at), unit)}"
        if outlook.past_retirement:
            limit += f", which {counted(outlook.past_retirement, 'unit')} had reached already"
        sentences.append(f"{limit}.")
    if schedule.new_units and schedule.horizon is None:
        sentences.append("New units are assumed to run as much as the others do on average.")
    if schedule.new_units and len(outlook.groups) > 1:
        sentences.append("New units are assumed to be shared among the groups as the present ones are.")
    return sentences


def _by_period(found: Forecast) -> Exhibit:
    rows = [
        (
            str(place),
            _about(each.expected),
            span_of(each.interval),
            _about(each.cumulative),
            span_of(each.cumulative_interval),
        )
        for place, each in enumerate(found.periods, 1)
    ]
    caption = f"Failures in each period, with {confidence(found.level)} prediction intervals."
    return Exhibit(caption, ("period", "expected", "interval", "so far", "interval"), rows)


def _by_group(outlook: Outlook) -> Exhibit:
    most_first = sorted(outlook.groups.items(), key=lambda item: -item[1].forecast.expected)
    rows = [
        (name, number(each.forecast.survivors), _about(each.forecast.expected), span_of(each.forecast.interval))
        for name, each in most_first[:MOST_GROUPS_SHOWN]
    ]
    fit = "its own fit" if outlook.basis is None else "the fit of all the units"
    caption = f"Failures in each group by {fit}, with {confidence(outlook.forecast.level)} prediction intervals."
    if len(rows) < len(most_first):
        caption += f" These are the {len(rows)} of {len(most_first):,} groups with most."
    return Exhibit(caption, ("group", "running", "expected", "interval"), rows)


def _riskiest(outlook: Outlook) -> Exhibit:
    units = outlook.riskiest
    columns: dict[str, list[object]] = {"unit": [each.name for each in units]}
    if outlook.groups:
        columns["group"] = [each.group for each in units]
    if any(each.units > 1 for each in units):
        columns["units"] = [each.units for each in units]
    columns["age"] = [exact(float(f"{each.age:.6g}")) for each in units]
    columns["chance of failing"] = [share(each.chance) for each in units]
    caption = "The units to pull first: those most likely to fail within the forecast."
    return Exhibit(caption, list(columns), list(zip(*columns.values(), strict=True)))


def replacement(analysis: Analysis, unit: str) -> Section[dict[str, Replacement]]:
    policy = analysis.policy
    if analysis.costs is None:
        return section_of(["No costs were given. Pass --planned-cost and --unplanned-cost."])
    if policy is None:
        return section_of(["The best age to replace needs an estimate of a life that is above zero. There is none."])
    paragraphs = replacement_paragraphs(analysis, policy, unit)
    blocks: list[Block] = [*paragraphs]
    if len(policy.shapes) > 1 and not analysis.policies_by_group:
        blocks.append(_by_shape(policy))
    return Section([" ".join(paragraphs)], dict(policy.policies), blocks)


def replacement_paragraphs(analysis: Analysis, policy: Policy, unit: str) -> list[str]:
    if not analysis.policies_by_group or policy.advice is Advice.FAILURE_COSTS_NO_MORE:
        return [advice(policy, unit)]
    sentences = ["The groups differ, so each has its own best age."]
    for name, own in analysis.policies_by_group.items():
        words = advice(own, unit) if own else "It has no estimate of its life."
        sentences.append(f"{quoted(name)}: {words}")
    if policy.age is not None:
        sentences.append(f"One fit of all the units would give {with_unit(number(policy.age), unit)}.")
    return sentences


def advice(policy: Policy, unit: str) -> str:
    best = policy.best
    age = with_unit(number(best.age), unit)
    earliest, latest = policy.age_range
    last = number(latest) if latest < math.inf else "never"
    spread = f"from {number(earliest)} to {last}"
    shapes = "over the shapes assumed" if isinstance(policy.basis, ShapeBasis) else "within the bounds on the shape"

    if policy.advice is Advice.FAILURE_COSTS_NO_MORE:
        return "No planned replacement pays, because a failure costs no more than one."
    if policy.advice is Advice.SAVES_TOO_LITTLE:
        rises = best.pays or policy.shapes.get(ESTIMATE, 0) > 1
        reason = f"it would save under {LEAST_SAVING:.0%}" if rises else "the failure rate doesn't seem to rise enough"
        if policy.might_pay:
            reason += f", though it might {shapes}"
        return opening_with(policy.provisos, f"no planned replacement pays, because {reason}.")
    if policy.advice is Advice.BEYOND_THE_DATA:
        oldest = number(policy.basis.data.last_seen.max())
        reason = f"the cheapest by the fit ({age}) lies beyond any age seen ({oldest})"
        if earliest < latest:
            reason += f", and {shapes} it runs {spread}"
        return opening_with(policy.provisos, f"these data can't set an age to replace, because {reason}.")

    statement = f"replace units at about {age}"
    if policy.is_loose:
        statement += f", though {shapes} the best age runs {spread}"
    sentences = [
        opening_with(policy.provisos, f"{statement}."),
        f"In the long run that saves {share(best.saving)} of the cost of running them to failure, and "
        f"{share(1 - best.life.reliability(best.age))} would still fail first.",
    ]
    if isinstance(policy.basis, CausesBasis):
        sentences.append("That is by a Weibull for each cause.")
    if policy.overdue:
        sentences.append(f"Units in service already past that age: {policy.overdue:,}.")
    return " ".join(sentences)


def _by_shape(policy: Policy) -> Exhibit:
    rows = [
        (name, policy.shapes[name], each.age if each.pays else "never", 100 * each.saving)
        for name, each in policy.policies.items()
    ]
    if isinstance(policy.basis, ShapeBasis):
        shapes = "the middle of the shapes assumed and at their ends"
    elif policy.cause is None:
        shapes = "the estimated shape and at its bounds"
    else:
        shapes = f"the estimated shape of {quoted(policy.cause)} and at its bounds"
    caption = f"The cheapest age at {shapes}, with eta fitted again for each."
    return Exhibit(caption, ("shape", "beta", "cheapest age", "saving (%)"), rows)
