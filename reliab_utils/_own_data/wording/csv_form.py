"""The answer for a spreadsheet: a row for each figure. Numbers are numbers, and a user's text stays text."""

from __future__ import annotations

import csv
import io
import math
import re
from collections.abc import Iterator
from typing import NamedTuple

from reliab_utils._own_data.findings.analysis import Analysis
from reliab_utils._own_data.findings.figures import Figures
from reliab_utils._own_data.findings.goals import is_of_life
from reliab_utils._own_data.findings.outlook import Outlook
from reliab_utils._own_data.findings.policy import Policy

from .on_future import described

FORMULA_START = re.compile(r"[\t\r]|\s*[=+\-@＝＋－＠]")  # a spreadsheet may run a cell that starts so


class CsvRow(NamedTuple):
    section: str
    group: str | None
    quantity: str
    estimate: float | None
    low: float | None = None
    high: float | None = None


def answer_csv(analysis: Analysis) -> str:
    file = io.StringIO()
    writer = csv.writer(file, lineterminator="\n")
    writer.writerow(CsvRow._fields)
    for row in _rows(analysis):
        writer.writerow([row.section, _text(row.group), row.quantity, *map(_figure, row[3:])])
    return file.getvalue()


def _text(name: str | None) -> str:
    """A leading apostrophe is how spreadsheets mark a cell as text."""
    one_line = " ".join((name or "").splitlines())
    return f"'{one_line}" if FORMULA_START.match(one_line) else one_line


def _figure(value: float | None) -> str:
    """A cell is empty where a figure doesn't exist, or is infinite."""
    return f"{value:.12g}" if value is not None and math.isfinite(value) else ""


def _rows(analysis: Analysis) -> Iterator[CsvRow]:
    for judged in analysis.judgements:
        for group, each in [(None, judged), *judged.groups.items()]:
            quantity = f"{each.goal.what}>={each.goal.least:.12g}: {each.verdict}"
            yield CsvRow("requirement", group, quantity, each.estimate, each.lower.value, each.upper.value)
    yield from _of_figures("fit", None, analysis.figures)
    if analysis.groups:
        yield CsvRow("groups", None, "p", analysis.p_groups_alike)
        for group, figures in analysis.figures_by_group.items():
            yield from _of_figures("groups", group, figures)
        for group, ratio in analysis.ratios.items():
            yield CsvRow("groups", group, "B10 over the shortest", ratio.estimate, *ratio.interval)
    if whole := analysis.by_causes:
        for name in dict.fromkeys(["B10", *filter(is_of_life, analysis.brief.shown)]):
            yield CsvRow("causes", None, name, whole.estimate(name), *whole.interval(name))
        for cause, own in analysis.by_each_cause.items():
            for name in ("beta", "eta", "B10"):
                yield CsvRow("causes", cause, name, own.estimate(name), *own.interval(name))
        for cause, age in analysis.b10_without.items():
            yield CsvRow("causes", cause, "B10 without it", age)
    if analysis.batches:
        yield CsvRow("batches", None, "count", len(analysis.batches.batches))
        yield CsvRow("batches", None, "p", analysis.batches.p_value)
        for name, chance in analysis.whole_batch.items():
            yield CsvRow("batches", None, f"{name} of a whole batch", chance)
    if analysis.outlook:
        yield from _of_outlook(analysis, analysis.outlook)
    for group, policy in [(None, analysis.policy), *analysis.policies_by_group.items()]:
        if policy:
            yield from _of_policy(group, policy)


def _of_figures(section: str, group: str | None, figures: Figures) -> Iterator[CsvRow]:
    for name in figures.names:
        low, high = figures.intervals.get(name, (None, None))
        yield CsvRow(section, group, name, figures.estimates.get(name), low, high)


def _of_outlook(analysis: Analysis, outlook: Outlook) -> Iterator[CsvRow]:
    for group, forecast in [(None, outlook.forecast), *outlook.of_groups().items()]:
        yield CsvRow("forecast", group, "running", forecast.survivors)
        yield CsvRow("forecast", group, "failures", forecast.expected, *forecast.interval)
        if len(forecast.periods) > 1:
            for place, period in enumerate(forecast.periods, 1):
                yield CsvRow("forecast", group, f"failures in period {place}", period.expected, *period.interval)
    for risky in outlook.riskiest:
        unit = described(analysis.units, risky)
        yield CsvRow("riskiest", unit["unit"], "age", unit["age"])
        yield CsvRow("riskiest", unit["unit"], "chance", risky.chance)


def _of_policy(group: str | None, policy: Policy) -> Iterator[CsvRow]:
    yield CsvRow("replacement", group, "age", policy.age, *policy.age_range)
    yield CsvRow("replacement", group, "saving", policy.best.saving)
