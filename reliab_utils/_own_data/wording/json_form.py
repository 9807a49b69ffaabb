"""The answer as JSON. Keys are only ever added."""

from __future__ import annotations

import json
from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from reliab_utils._own_data.findings.analysis import Analysis, BatchFindings
from reliab_utils._own_data.findings.by_cause import CauseFindings
from reliab_utils._own_data.findings.by_group import GroupFindings
from reliab_utils._own_data.findings.outlook import Outlook
from reliab_utils._own_data.findings.policy import Policy
from reliab_utils._statistics.prediction.forecast import Forecast

from . import on_checks, on_future, on_parts, on_whole
from .answer import Answer, Requirement

FORMAT = 1
Json = dict[str, Any]


def plain_json(content: Mapping[str, Any]) -> Json:
    """With lists for tuples, and with None for infinity, which JSON doesn't have."""
    return json.loads(json.dumps(content), parse_constant=lambda _: None)


def answer_json(analysis: Analysis, answer: Answer, unit: str) -> Json:
    records = analysis.records
    headline = on_whole.headline(analysis, unit)
    notes = [*map(str, on_whole.findings(analysis, unit)), *answer.notes, *records.notes]
    if analysis.is_in_doubt or analysis.disputing_shapes:
        notes.insert(0, headline)
    content: Json = {"format": FORMAT, "units": records.data.units, "failures": records.data.failures}
    content["model"] = analysis.brief.model
    content |= _fit(answer)
    content |= {"unit": records.unit, "headline": headline, "doubts": on_checks.doubts(analysis)}
    content |= {"read_as": records.read_as, "account": on_whole.account_lines(records), "notes": notes}
    if answer.requirements:
        content["requirements"] = [_requirement(each) for each in answer.requirements]
    if answer.worst_shapes:
        content["worst_shapes"] = answer.worst_shapes
    if analysis.causes:
        content["causes"] = _causes(analysis.causes)
        content["from_causes"] = _from_causes(analysis.causes)
    if analysis.groups:
        content["groups"] = _groups(analysis.groups)
        if analysis.groups.p_value is None:
            notes.append(on_parts.groups(analysis, unit).sentences[0])
    if analysis.batches:
        content["batches"] = _batches(analysis.batches)
    elif records.batches:
        notes += on_parts.batches(analysis, unit).sentences
    if analysis.outlook:
        content["forecast"] = _forecast(analysis, analysis.outlook, unit)
    if analysis.policy:
        content["replacement"] = _replacement(analysis, analysis.policy, unit)
    return plain_json(content)


def _fit(answer: Answer) -> Json:
    content: Json
    if answer.fit:
        content = {"params": answer.fit.params, "loglik": answer.fit.loglik}
    else:
        content = {"params": {"beta": answer.estimates.get("beta"), "eta": None}, "loglik": None}
    for name in ("level", "method", "intervals", "estimates", "pattern"):
        content[name] = getattr(answer, name)
    return content


def _requirement(requirement: Requirement) -> Json:
    content = {name: getattr(requirement, name) for name in ("what", "goal", "verdict", "bound", "upper", "text")}
    if requirement.groups:
        content["groups"] = {
            name: {"verdict": each.verdict, "bound": each.bound, "upper": each.upper, "text": each.text}
            for name, each in requirement.groups.items()
        }
    return content


def _causes(found: CauseFindings) -> Json:
    fits = found.basis.causes.fits
    content = {}
    for cause, data in found.parts.items():
        params = fits[cause].params if cause in fits else {"beta": None, "eta": None}
        intervals = found.figures[cause].intervals if cause in found.figures else {}
        without = found.b10_without.get(cause)
        content[cause] = {"failures": data.failures, "params": params, "intervals": intervals, "B10_without": without}
    return content


def _from_causes(found: CauseFindings) -> Json:
    return {
        "estimates": {name: figures[0] for name, figures in found.unit_lives.items()},
        "intervals": {name: figures[1:] for name, figures in found.unit_lives.items()},
        "p_one_shape": found.shape.p_value if found.shape else None,
    }


def _groups(found: GroupFindings) -> Json:
    fits = found.comparison.fits if found.comparison else {}
    content: Json = {"params": {name: each.params for name, each in fits.items()}, "p": found.p_value}
    content["ratios"] = {name: ratio._asdict() for name, ratio in found.ratios.items()}
    content["refused"] = found.comparison.refused if found.comparison else {}
    content["estimates"] = {name: each.estimates for name, each in found.figures.items()}
    content["intervals"] = {name: each.intervals for name, each in found.figures.items()}
    content["methods"] = {name: each.basis.method for name, each in found.figures.items()}
    content["p_one_shape"] = found.shape.p_value if found.shape else None
    return content


def _batches(found: BatchFindings) -> Json:
    return {
        "count": len(found.fit.batches),
        "p": found.fit.p_value,
        "variance": found.fit.params["variance"],
        "independent": found.fit.independent.params,
        "whole": found.whole,
    }


def _forecast(analysis: Analysis, outlook: Outlook, unit: str) -> Json:
    content = asdict(outlook.forecast)
    content["running"] = outlook.forecast.survivors
    content["riskiest"] = [
        {"unit": each.name, "age": each.age, "chance": each.chance, "count": each.units, "group": each.group}
        for each in outlook.riskiest
    ]
    if outlook.groups:
        content["groups"] = {name: _in_brief(each.forecast) for name, each in outlook.groups.items()}
    if outlook.second_opinion:
        content["by_better_model"] = _in_brief(outlook.second_opinion.forecast)
    content["text"] = on_future.forecast_paragraph(analysis, outlook, unit)
    return content


def _in_brief(forecast: Forecast) -> Json:
    return {"running": forecast.survivors, "expected": forecast.expected, "interval": forecast.interval}


def _replacement(analysis: Analysis, policy: Policy, unit: str) -> Json:
    content = _policy(policy)
    if analysis.policies_by_group:
        content["groups"] = {name: _policy(own) for name, own in analysis.policies_by_group.items() if own}
    content["text"] = " ".join(on_future.replacement_paragraphs(analysis, policy, unit))
    return content


def _policy(policy: Policy) -> Json:
    return {"age": policy.age, "saving": policy.best.saving, "range": policy.age_range}
