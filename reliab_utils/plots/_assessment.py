"""The Weibull plot of an assessment, with its requirements marked."""

from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes

from reliab_utils._own_data.findings.assessment import Assessment
from reliab_utils._own_data.findings.requirements import Requirement
from reliab_utils._statistics.comparison.groups import GroupComparison
from reliab_utils._statistics.errors import check_choice
from reliab_utils._statistics.fitting.causes import Causes
from reliab_utils._statistics.handbook.weibayes import weibayes
from reliab_utils._statistics.models.families import WEIBULL
from reliab_utils._statistics.models.life import Life
from reliab_utils._statistics.models.quantities import quantity_named

from ._canvas import COLOURS, literal, use_style
from ._marks import note
from ._paper import paper_height, paper_percent, probability, weibull_paper
from ._rendering import rendered
from ._ticks import plain_log_ticks

MOST_PARTS = 6
VERDICTS = {"met": "#007a58", "not met": "#b84700"}


def assessment(found: Assessment, by: str = "all", *, ax: Axes | None = None) -> Axes:
    """All the units on Weibull paper or, by "causes" or "groups", each of the six with most failures."""
    check_choice("by", by, ("all", "causes", "groups"))
    data, level, ax = found.records.data, found.level, weibull_paper(ax, unit=found._unit)
    curves: list[tuple[str, Life | None, str, str]]
    if parts := by != "all" and _parts(found, by):
        for name, each in sorted(parts.fits.items(), key=lambda item: -item[1].data.failures)[:MOST_PARTS]:
            probability(each.data, each, level=None, label=name[:40], ax=ax)
        curves = [("the whole unit", parts if isinstance(parts, Causes) else None, "-", "black")]
    else:
        fit = found._free.fit if found.beta is None or found._free.pattern else None
        bound = weibayes(data, found.beta, level) if found.beta is not None and found.answer.method else None
        label = f"{fit.model.replace('weibull', 'Weibull')} fit, in its {100 * level:g}% band" if fit else ""
        limit = f"{100 * level:g}% bound at the assumed shape"
        probability(data, fit or bound, level=level, label=label or limit * bool(bound), ax=ax)
        curves = [
            ("", fit or bound, ":", COLOURS[0]),
            (*found._rival, "-", "black"),
            (limit, fit and bound, "--", "black"),
        ]
    for requirement in found.requirements:
        _mark(ax, requirement, by if parts else "all")
    ages = np.geomspace(*ax.get_xlim(), 200)
    for label, life, style, colour in curves:
        if life:
            failed = -100 * np.expm1(-life.cumulative_hazard(ages))
            ax.plot(ages, np.where(failed > 0, failed, np.nan), style, color=colour, lw=1.2, label=literal(label))
    if ax.get_legend_handles_labels()[0]:
        ax.legend(loc="upper left")
    plain_log_ticks(ax.xaxis)
    return ax


def _parts(found: Assessment, by: str) -> Causes | GroupComparison | None:
    parts = getattr(found, by).result
    return parts if parts and parts.fits else None


def save(found: Assessment, path: Path) -> None:
    use_style()
    plt.switch_backend("agg")
    ax = assessment(found, "causes" if _parts(found, "causes") else "groups")
    ax.set_title(literal(found.records.name + " (one Weibull is in doubt)" * bool(found.doubts)))
    content = rendered(ax, path.suffix[1:].lower(), 200)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content)


def _mark(ax: Axes, requirement: Requirement, by: str) -> None:
    """The goal as a diamond, on a bar between its one-sided bounds. A mean or a mission has no place on the paper."""
    verdict = "required" if by == "groups" else requirement.verdict  # the verdict is not on any one group
    what, goal, colour = requirement.what, requirement.goal, VERDICTS.get(verdict, COLOURS[-1])
    quantity = quantity_named(WEIBULL, "B63.212" if what == "eta" else what)
    values = np.clip([goal, requirement.bound, requirement.upper], goal / 1e30, goal * 1e30)
    if quantity.fraction:
        ages, failed = values, np.full(3, 100 * quantity.fraction)
    elif quantity.time:
        ages, failed = np.full(3, quantity.time), 100 * (1 - values)
    else:
        return
    (left, right), (bottom, top) = ax.get_xlim(), paper_height(np.array(ax.get_ylim()))
    ax.set_xlim(min(left, ages[0] / 1.5, max(ages[1], ages[0] / 100) / 1.2), max(right, ages[0] * 1.5))
    ax.set_ylim(
        paper_percent(min(bottom, paper_height(failed[0]) - 0.7)),
        paper_percent(max(top, paper_height(failed[0]) + 0.7)),
    )
    if by == "all":
        ax.plot(ages[1:], failed[1:], "|-" if quantity.fraction else "_-", color=colour, lw=1.2, ms=9, mew=1.2)
    ax.plot(ages[0], failed[0], "D", color=colour, ms=8, mec="white", zorder=5)
    left, right = ax.get_xlim()  # the label goes to the side away from the line, if there is room
    up, place = requirement.verdict == "met", np.log(ages[0] / left) / np.log(right / left)
    offset = -6 if place > (0.3 if up else 0.65) else 6, 6 if up else -7
    note(ax, f"{what} ≥ {goal:,.12g}: {verdict}", (ages[0], failed[0]), offset, colour)
