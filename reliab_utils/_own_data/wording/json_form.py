"""The answer as JSON. A format that loses a key gets a new number."""

from __future__ import annotations

import json
from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from reliab_utils._own_data.findings.analysis import Analysis
from reliab_utils._own_data.findings.goals import is_of_life
from reliab_utils._own_data.findings.judgement import Judgement
from reliab_utils._own_data.findings.outlook import Outlook
from reliab_utils._own_data.findings.policy import Policy

from . import on_figures, on_future, on_goals, on_readings, on_whole

FORMAT = 2
Json = dict[str, Any]


def plain_json(content: Mapping[str, Any]) -> Json:
    """With lists for tuples, and with None for infinity, which JSON doesn't have."""
    return json.loads(json.dumps(content), parse_constant=lambda _: None)


def answer_json(analysis: Analysis) -> Json:
    records = analysis.units.records
    data = analysis.units.data
    figures = analysis.figures
    life = figures.life
    notes = [
        *on_whole.findings(analysis),
        *on_figures.notes(figures, figures.names),
        *(records.notes if records else ()),
    ]
    content: Json = {
        "format": FORMAT,
        "units": data.units,
        "failures": data.failures,
        "unit": analysis.brief.unit or None,
        "model": analysis.brief.model,
        "params": life.params if life else {"beta": figures.estimates.get("beta"), "eta": None},
        "loglik": life.loglik if life else None,
        "level": analysis.brief.level,
        "method": figures.asked_for.method,
        "estimates": figures.estimates,
        "intervals": figures.intervals,
        "pattern": analysis.pattern,
        "headline": on_whole.headline(analysis),
        "doubts": on_readings.doubts(analysis),
        "account": on_whole.account_lines(records) if records else [],
        "notes": notes,
    }
    if analysis.judgements:
        content["requirements"] = [_requirement(each) for each in analysis.judgements]
    if figures.worst_shapes:
        content["worst_shapes"] = figures.worst_shapes
    if analysis.by_causes:
        content |= _causes(analysis)
    if analysis.groups:
        content["groups"] = _groups(analysis)
    if analysis.batches:
        content["batches"] = _batches(analysis)
    if analysis.outlook:
        content["forecast"] = _forecast(analysis, analysis.outlook)
    if analysis.policy:
        content["replacement"] = _replacement(analysis, analysis.policy)
    return plain_json(content)


def _verdict(judged: Judgement, text: str) -> Json:
    return {"verdict": judged.verdict, "bound": judged.lower.value, "upper": judged.upper.value, "text": text}


def _requirement(judged: Judgement) -> Json:
    content = {"what": judged.goal.what, "goal": judged.goal.least} | _verdict(judged, on_goals.paragraph(judged))
    if judged.groups:
        content["groups"] = {name: _verdict(each, on_goals.verdict(each)) for name, each in judged.groups.items()}
    return content


def _causes(analysis: Analysis) -> Json:
    whole = analysis.by_causes
    causes = analysis.together.causes
    assert whole and causes
    each_cause = {}
    for cause, data in analysis.units.causes.items():
        own = analysis.by_each_cause.get(cause)
        each_cause[cause] = {
            "failures": data.failures,
            "params": causes.fits[cause].params if cause in causes.fits else {"beta": None, "eta": None},
            "intervals": {name: own.interval(name) for name in ("beta", "eta", "B10")} if own else {},
            "B10_without": analysis.b10_without.get(cause),
        }
    names = ["B10", *filter(is_of_life, analysis.brief.shown)]
    from_causes = {
        "estimates": {name: whole.estimate(name) for name in names},
        "intervals": {name: whole.interval(name) for name in names},
        "p_one_shape": causes.p_one_shape,
    }
    return {"causes": each_cause, "from_causes": from_causes}


def _groups(analysis: Analysis) -> Json:
    assert analysis.groups
    parts = analysis.groups.parts
    figures = analysis.figures_by_group
    return {
        "p": analysis.p_groups_alike,
        "p_one_shape": analysis.groups.shared_shape.p_one_shape,
        "ratios": {name: ratio._asdict() for name, ratio in analysis.ratios.items()},
        "params": {name: part.asked_for.fit.params for name, part in parts.items() if part.asked_for},
        "refused": {name: part.refusal for name, part in parts.items() if not part.asked_for},
        "estimates": {name: each.estimates for name, each in figures.items()},
        "intervals": {name: each.intervals for name, each in figures.items()},
        "methods": {name: each.asked_for.method for name, each in figures.items()},
    }


def _batches(analysis: Analysis) -> Json:
    fit = analysis.batches
    assert fit
    return {
        "count": len(fit.batches),
        "p": fit.p_value,
        "variance": fit.params["variance"],
        "independent": fit.independent.params,
        "whole": analysis.whole_batch,
    }


def _forecast(analysis: Analysis, outlook: Outlook) -> Json:
    content = asdict(outlook.forecast)
    content["running"] = content.pop("survivors")
    content["riskiest"] = [on_future.described(analysis.units, each) for each in outlook.riskiest]
    if outlook.by_group:
        content["groups"] = {
            name: {"running": each.survivors, "expected": each.expected, "interval": each.interval}
            for name, each in outlook.of_groups().items()
        }
    content["text"] = on_future.forecast_paragraph(analysis, outlook)
    return content


def _replacement(analysis: Analysis, policy: Policy) -> Json:
    content = _policy(policy)
    if analysis.policies_by_group:
        content["groups"] = {name: _policy(own) for name, own in analysis.policies_by_group.items() if own}
    content["text"] = " ".join(on_future.replacement_paragraphs(analysis, policy))
    return content


def _policy(policy: Policy) -> Json:
    return {"age": policy.age, "saving": policy.best.saving, "range": policy.age_range}
