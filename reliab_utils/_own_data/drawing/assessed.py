"""The Weibull plot of an assessment. It carries its figures, methods and verdicts, so that it can stand alone."""

from __future__ import annotations

import os
import textwrap
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes

from reliab_utils._own_data.findings.analysis import Analysis
from reliab_utils._own_data.findings.judgement import Judgement
from reliab_utils._own_data.findings.readings import ByFit, ByShape, Reading
from reliab_utils._own_data.wording import on_plots
from reliab_utils._own_data.wording.assessment import Assessment
from reliab_utils._statistics.errors import DataError, check_choice
from reliab_utils._statistics.fitting.fitted import Fit
from reliab_utils._statistics.models.families import WEIBULL
from reliab_utils._statistics.models.life import Life
from reliab_utils._statistics.models.quantities import quantity_named
from reliab_utils.plots._canvas import COLOURS, GREY, LINES, literal, panels, use_style
from reliab_utils.plots._marks import life_line
from reliab_utils.plots._paper import ROOM_BELOW, paper_height, paper_percent, probability, weibull_paper
from reliab_utils.plots._rendering import rendered
from reliab_utils.plots._ticks import plain_log_ticks

from .periods import forecast

MOST_PARTS = 6
VERDICT_COLOURS = {"met": "#007a58", "not met": "#b84700", "undecided": GREY}
CURVE_AGES = 200
GOAL_MARGIN = 1.5  # the factor of age that is left clear on each side of a goal
FARTHEST_BOUND = 100  # a bound more than this factor below its goal runs off the paper
OFF_THE_PAPER = 1e30  # a factor that stands for an infinite one
STRETCH_OF_BOUND = 4  # the factor of age over which a bound with no points is shown
ROOM_FOR_LEGEND = 1.0  # above a goal, in the height of the paper
LEAST_PERCENT = 1e-6
FOOTNOTE_WIDTH = 115  # characters


def assessment(found: Assessment, by: str = "all", *, ax: Axes | None = None) -> Axes:
    """The Weibull plot of an assessment, with each requirement as a diamond on a bar between its bounds.

    Parameters
    ----------
    found : Assessment
        The assessment.
    by : {"all", "groups", "causes"}
        All the units together, with a line for each model left open, or a line for each of the six shortest-lived
        groups or causes. A group with no shape of its own is drawn at its Weibayes bound.
    ax : Axes, optional
        Where to draw; by default, a new figure.

    Returns
    -------
    Axes
        The axes drawn on.

    Examples
    --------
    >>> import pandas as pd
    >>> records = ru.read_records(pd.DataFrame({"hours": ["410", "620", "700", "830", "900+"]}))
    >>> ax = ru.plots.assessment(ru.Assessment(records, require="B10=200", method="lr"))
    """
    if not isinstance(found, Assessment):
        raise DataError(f"This plot takes an Assessment, not a {type(found).__name__}. For a fit, use probability.")
    check_choice("by", by, ("all", "causes", "groups"))
    analysis = found.analysis
    if not found.data.last_seen.any():
        raise DataError("Every unit is at age zero, which probability paper can't show.")
    ax = weibull_paper(ax, unit=analysis.brief.unit)
    parts = _parts(analysis, by)
    series = list(parts.values()) or [analysis.together.lead]
    has_band = not parts and isinstance(series[0], ByFit) and len(analysis.together.readings) == 1
    for name, reading in zip(parts or [None], series, strict=True):
        _draw_series(ax, reading, name, has_band)
    for judged in analysis.judgements:
        _mark_goal(ax, judged)

    # The goals may have widened the view, so the lines are drawn right across it last.
    for place, reading in enumerate(series):
        if life := _line_of(reading):
            _draw_curve(ax, life, COLOURS[place], ":")
    if not parts:
        _draw_other_readings(ax, analysis)
    elif by == "causes" and analysis.together.causes:
        _draw_curve(ax, analysis.together.causes, "black", "-", "the whole unit")
    if ax.get_legend_handles_labels()[0]:
        ax.legend(loc="upper left", fontsize=8)
    plain_log_ticks(ax.xaxis)
    _add_footnote(ax, on_plots.footnote(analysis, by, len(parts), has_band))
    return ax


def _parts(analysis: Analysis, by: str) -> dict[str, Reading]:
    readings: dict[str, Reading] = {}
    if by == "groups" and analysis.groups:
        readings = {name: part.lead for name, part in analysis.groups.parts.items() if part.units.data.last_seen.any()}
    elif by == "causes":
        readings = dict(analysis.by_each_cause)
    return dict(list(readings.items())[:MOST_PARTS])


def _line_of(reading: Reading) -> Life | None:
    """The estimate or, if there is none, the Weibayes bound."""
    return reading.life or (reading.line if isinstance(reading, ByShape) else None)


def _draw_series(ax: Axes, reading: Reading, name: str | None, has_band: bool) -> None:
    brief = reading.brief
    data = reading.life.data if reading.life else reading.units.data
    line = _line_of(reading)
    label = on_plots.label(reading, name)
    if has_band and isinstance(line, Fit):
        in_table = [quantity_named(WEIBULL, what).fraction for what in brief.shown if what.startswith("B")]
        percents = [100 * fraction for fraction in in_table if fraction]
        probability(
            line, level=brief.level, label=label, ax=ax, method=brief.method, seed=brief.seed, exact_at=percents
        )
    else:
        probability(data, line, level=None, label=label, ax=ax)
    if line and not data.failures:  # no points set the view, so it takes in a fair stretch of the line
        oldest = float(data.last_seen.max())
        for age in (oldest / STRETCH_OF_BOUND, oldest):
            _make_room(ax, age, max(100 * (1 - line.reliability(age)), LEAST_PERCENT), age)


def _draw_other_readings(ax: Axes, analysis: Analysis) -> None:
    lead = analysis.together.lead
    others = [each for each in analysis.together.leaves() if each is not lead and each.life]
    for place, reading in enumerate(others[: MOST_PARTS - 1], 1):
        assert reading.life
        _draw_curve(ax, reading.life, COLOURS[place], LINES[place % len(LINES)], on_plots.other_label(reading))
    if isinstance(lead, ByShape) and lead.life and lead.line:
        _draw_curve(ax, lead.line, "black", "--", on_plots.bound_label(lead))


def _draw_curve(ax: Axes, life: Life, colour: str, style: Any, label: str = "") -> None:
    """Right across the paper."""
    life_line(ax, life, np.geomspace(*ax.get_xlim(), CURVE_AGES), colour=colour, style=style, label=label)


def _mark_goal(ax: Axes, judged: Judgement) -> None:
    """A mean, or a used unit's mission, has no place on the paper."""
    goal = judged.goal
    quantity = quantity_named(WEIBULL, goal.quantity)
    bounds = np.clip([judged.lower.value, judged.upper.value], goal.least / OFF_THE_PAPER, goal.least * OFF_THE_PAPER)
    colour = VERDICT_COLOURS[judged.verdict]
    bar = {"color": colour, "linewidth": 1.2, "markersize": 9, "markeredgewidth": 1.2}
    if quantity.fraction:
        age = goal.least
        percent = 100 * quantity.fraction
        _make_room(ax, age, percent, max(bounds[0], age / FARTHEST_BOUND))
        ax.plot(bounds, [percent, percent], "|-", **bar)  # type: ignore[arg-type]
    elif quantity.time:
        age = quantity.time
        percent = 100 * (1 - goal.least)
        _make_room(ax, age, percent, age)
        ax.plot([age, age], 100 * (1 - bounds), "_-", **bar)  # type: ignore[arg-type]
    else:
        return
    label = literal(on_plots.goal_label(judged))
    ax.plot(age, percent, "D", color=colour, markersize=8, markeredgecolor="white", zorder=5, label=label)


def _make_room(ax: Axes, age: float, percent: float, least_age: float) -> None:
    left, right = ax.get_xlim()
    ax.set_xlim(min(left, age / GOAL_MARGIN, least_age / 1.2), max(right, age * GOAL_MARGIN))
    bottom, top = paper_height(np.array(ax.get_ylim()))
    height = paper_height(percent)
    ax.set_ylim(paper_percent(min(bottom, height - ROOM_BELOW)), paper_percent(max(top, height + ROOM_FOR_LEGEND)))


def _add_footnote(ax: Axes, words: str) -> None:
    ax.annotate(
        literal(textwrap.fill(words, FOOTNOTE_WIDTH)),
        (0, 0),
        (0, -4),
        xycoords=("axes fraction", ax.xaxis.label),
        textcoords="offset points",
        verticalalignment="top",
        fontsize=7,
        color=GREY,
    )


def leading_view(found: Assessment) -> str:
    """What to plot `by`, if only one plot can be shown."""
    if _parts(found.analysis, "groups"):
        return "groups"
    return "causes" if _parts(found.analysis, "causes") else "all"


def save(found: Assessment, path: Path) -> None:
    """The plot of `reliab fit`, with the forecast under it if that has several periods."""
    use_style()
    plt.switch_backend("agg")
    outlook = found.analysis.outlook
    if outlook and outlook.has_units and outlook.plan.periods > 1:
        paper, below = panels(1, 2, height=8.4)
        forecast(found, ax=below)
    else:
        (paper,) = panels(1, height=4.9)
    assessment(found, leading_view(found), ax=paper)
    paper.set_title(literal(getattr(found.records, "name", "")))
    content = rendered(paper, path.suffix[1:].lower(), 200)
    path.parent.mkdir(parents=True, exist_ok=True)
    unfinished = path.with_name(f".{path.name}.{os.getpid()}")  # so that a failure leaves any earlier plot whole
    try:
        unfinished.write_bytes(content)
        unfinished.replace(path)
    finally:
        unfinished.unlink(missing_ok=True)
