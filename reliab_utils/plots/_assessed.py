"""The Weibull plot of an assessment. It carries its figures, methods and verdicts, so that it can stand alone."""

from __future__ import annotations

import textwrap
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes

from reliab_utils._own_data.findings.analysis import Analysis
from reliab_utils._own_data.findings.basis import FitBasis, ShapeBasis
from reliab_utils._own_data.findings.goals import ETA_AS_B_LIFE
from reliab_utils._own_data.findings.judgement import Judgement
from reliab_utils._own_data.wording import on_plots
from reliab_utils._own_data.wording.assessment import Assessment
from reliab_utils._statistics.errors import DataError, check_choice
from reliab_utils._statistics.models.families import WEIBULL
from reliab_utils._statistics.models.life import Life
from reliab_utils._statistics.models.quantities import quantity_named

from ._canvas import BLUE, COLOURS, GREY, LINES, literal, panels, use_style
from ._marks import life_line, note
from ._paper import ROOM_BELOW, paper_height, paper_percent, probability, weibull_paper
from ._periods import forecast
from ._rendering import rendered
from ._ticks import plain_log_ticks

MOST_PARTS = 6
VERDICT_COLOURS = {"met": "#007a58", "not met": "#b84700", "undecided": GREY}
CURVE_AGES = 200
BOUND_PERCENTS = (0.01, 0.1, 1, 10, 50, 90)  # at which a bound that is no straight line is drawn
GOAL_MARGIN = 1.5  # the factor of age that is left clear on each side of a goal
FARTHEST_BOUND = 100  # a bound more than this factor below its goal runs off the paper
OFF_THE_PAPER = 1e30  # a factor that stands for an infinite one
STRETCH_OF_BOUND = 4  # the factor of age over which a bound with no points is shown
LEAST_PERCENT = 1e-6
FOOTNOTE_WIDTH = 115  # characters


def assessment(found: Assessment, by: str = "all", *, ax: Axes | None = None) -> Axes:
    """The Weibull plot of an assessment, with each requirement as a diamond on a bar between its bounds.

    Parameters
    ----------
    found : Assessment
        The assessment.
    by : {"all", "groups", "causes"}
        All the units together, in the band that the table uses, or a line for each of the six shortest-lived groups or
        causes. A group with no estimate is drawn at its Weibayes bound.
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
    if not analysis.records.data.last_seen.any():
        raise DataError("Every unit is at age zero, which probability paper can't show.")
    ax = weibull_paper(ax, unit=found.unit)
    parts = _parts(analysis, by)
    for name, basis in parts.items():
        _draw_part(ax, name, basis)
    if not parts:
        _draw_all(ax, analysis)
    whole = [analysis.figures.basis] if analysis.figures else []
    for basis in parts.values() or whole:
        if isinstance(basis, ShapeBasis):
            _show_bound(ax, basis)
    for judged in analysis.judgements:
        _mark_goal(ax, judged)

    # The goals may have widened the view, so these come last.
    for series, basis in enumerate(parts.values()):
        if isinstance(basis, ShapeBasis) and _is_drawn_as_bound(basis) and basis.line_if_any:
            _draw_curve(ax, basis.line_if_any, COLOURS[series], LINES[series % len(LINES)])
    if not parts:
        _draw_other_curves(ax, analysis)
    elif by == "causes" and analysis.causes:
        _draw_curve(ax, analysis.causes.basis.causes, "black", "-", "the whole unit")
    if ax.get_legend_handles_labels()[0]:
        ax.legend(loc="upper left", fontsize=8)
    plain_log_ticks(ax.xaxis)
    _add_footnote(ax, on_plots.footnote(analysis, by if parts else "all", len(parts)))
    return ax


def _parts(analysis: Analysis, by: str) -> dict[str, FitBasis | ShapeBasis]:
    bases: dict[str, FitBasis | ShapeBasis] = {}
    if by == "groups" and analysis.groups:
        bases = dict(analysis.groups.bases)
    elif by == "causes" and analysis.causes:
        bases = dict(analysis.causes.bases)
    drawn = [(name, basis) for name, basis in bases.items() if basis.data.last_seen.any()]
    return dict(drawn[:MOST_PARTS])


def _draw_part(ax: Axes, name: str, basis: FitBasis | ShapeBasis) -> None:
    if isinstance(basis, ShapeBasis) and _is_drawn_as_bound(basis):
        probability(basis.data, basis.line_if_any, level=None, label=on_plots.bound_label(basis, name), ax=ax)
    else:
        probability(basis.data, basis.life, level=None, label=on_plots.fit_label(basis, name), ax=ax)


def _is_drawn_as_bound(basis: ShapeBasis) -> bool:
    return basis.is_lent or basis.life is None


def _show_bound(ax: Axes, basis: ShapeBasis) -> None:
    """With no failure there are no points to set the view, so it takes in a fair stretch of the line."""
    line = basis.line_if_any
    if line and not basis.data.failures:
        oldest = float(basis.data.last_seen.max())
        for age in (oldest / STRETCH_OF_BOUND, oldest):
            _make_room(ax, age, max(100 * (1 - line.reliability(age)), LEAST_PERCENT), age)


def _draw_all(ax: Axes, analysis: Analysis) -> None:
    if analysis.figures is None:
        probability(analysis.records.data, ax=ax)
        return
    basis = analysis.figures.basis
    if isinstance(basis, FitBasis):
        label = on_plots.fit_label(basis)
        in_table = [quantity_named(WEIBULL, name).fraction for name in analysis.brief.shown if name.startswith("B")]
        percents = [100 * fraction for fraction in in_table if fraction]
        level = analysis.brief.level
        seed = analysis.brief.seed
        probability(basis.fit, level=level, label=label, ax=ax, method=basis.method, seed=seed, exact_at=percents)
    elif basis.life:
        probability(basis.data, basis.life, level=None, label=on_plots.fit_label(basis), ax=ax)
    else:
        label = on_plots.bound_label(basis)
        probability(basis.data, basis.lower_line, level=None, label=label, ax=ax)


def _draw_other_curves(ax: Axes, analysis: Analysis) -> None:
    if analysis.figures is None:
        return
    basis = analysis.figures.basis
    if basis.life:
        _draw_curve(ax, basis.life, BLUE, ":")
    if isinstance(basis, ShapeBasis):
        _draw_bound(ax, basis)
    if analysis.causes and analysis.causes_differ:
        _draw_curve(ax, analysis.causes.basis.causes, "black", "-", "a Weibull for each cause")
    elif analysis.rival and analysis.rival.basis.life:
        _draw_curve(ax, analysis.rival.basis.life, "black", "-", on_plots.rival_label(analysis.rival.basis))


def _draw_bound(ax: Axes, basis: ShapeBasis) -> None:
    if basis.batches and basis.data.failures:
        ages = [basis.bound(f"B{percent}", "lower") for percent in BOUND_PERCENTS]
        ax.plot(ages, BOUND_PERCENTS, "--", color="black", linewidth=1.2, label="the bound that allows for batches")
    elif basis.life:
        _draw_curve(ax, basis.lower_line, "black", "--", on_plots.bound_label(basis))
    else:
        _draw_curve(ax, basis.lower_line, BLUE, ":")


def _draw_curve(ax: Axes, life: Life, colour: str, style: Any, label: str = "") -> None:
    """Right across the paper."""
    life_line(ax, life, np.geomspace(*ax.get_xlim(), CURVE_AGES), colour=colour, style=style, label=label)


def _mark_goal(ax: Axes, judged: Judgement) -> None:
    """A mean, or a used unit's mission, has no place on the paper."""
    goal = judged.goal
    quantity = quantity_named(WEIBULL, ETA_AS_B_LIFE if goal.what == "eta" else goal.what)
    bounds = np.clip([judged.lower, judged.upper], goal.least / OFF_THE_PAPER, goal.least * OFF_THE_PAPER)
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
    ax.plot(age, percent, "D", color=colour, markersize=8, markeredgecolor="white", zorder=5)

    # The label goes to the side away from the line, which passes below a goal that is met, if there is room.
    left, right = ax.get_xlim()
    across = np.log(age / left) / np.log(right / left)
    offset = (-6 if across > 0.45 else 6, 6) if judged.verdict == "met" else (-6 if across > 0.55 else 6, -7)
    note(ax, on_plots.goal_label(judged), (age, percent), offset, colour)


def _make_room(ax: Axes, age: float, percent: float, least_age: float) -> None:
    left, right = ax.get_xlim()
    ax.set_xlim(min(left, age / GOAL_MARGIN, least_age / 1.2), max(right, age * GOAL_MARGIN))
    bottom, top = paper_height(np.array(ax.get_ylim()))
    height = paper_height(percent)
    ax.set_ylim(paper_percent(min(bottom, height - ROOM_BELOW)), paper_percent(max(top, height + ROOM_BELOW)))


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
    """The plot of `reliab fit`, with the forecast under it if there is one."""
    use_style()
    plt.switch_backend("agg")
    outlook = found.analysis.outlook
    if outlook and outlook.has_units:
        paper, below = panels(1, 2, height=8.4)
        forecast(found, ax=below)
    else:
        (paper,) = panels(1, height=4.9)
    assessment(found, leading_view(found), ax=paper)
    paper.set_title(literal(on_plots.title(found.analysis)))
    content = rendered(paper, path.suffix[1:].lower(), 200)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content)
