"""Charts of unit histories, hazards, the likelihood and intervals."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike
from scipy import special

from reliab_utils._statistics.data.life_data import LifeData
from reliab_utils._statistics.errors import DataError
from reliab_utils._statistics.fitting.fitted import Fit
from reliab_utils._statistics.fitting.nonparametric import nelson_hazard
from reliab_utils._statistics.models.life import Life
from reliab_utils._statistics.models.quantities import parameter

from ._canvas import COLOURS, LINES, age_label, axes, literal, plain_log_ticks

MOST_ROWS = 120
SYMBOLS = {"beta": "Shape β", "eta": "Characteristic life η"}


def histories(data: LifeData, *, unit: str = "", ax: Axes | None = None) -> Axes:
    """One line for each row, from entry to what was last seen of it. Of many rows, an even selection is drawn."""
    order = np.lexsort((data.is_running, data.last_seen))
    if len(data) > MOST_ROWS:  # in proportion, but never so few failures that they vanish
        failed, running = order[~data.is_running[order]], order[data.is_running[order]]
        quota = min(failed.size, max(20, MOST_ROWS * failed.size // len(data)))
        picks = [
            rows[np.linspace(0, rows.size - 1, min(n, rows.size)).astype(int)]
            for rows, n in ((failed, quota), (running, max(MOST_ROWS - quota, 5)))
        ]
        order = order[np.isin(order, np.concatenate(picks))]
    ax = ax or axes(height=float(np.clip(1.3 + 0.11 * order.size, 2.4, 5.5)))
    y, alive, end = np.arange(order.size), data.last_alive[order], data.last_seen[order]
    size = 5 if order.size < 60 else 3.5
    ax.hlines(y, data.entry[order], alive, color="#b5b5b5", lw=1)
    if (rows := data.is_running[order]).any():
        ax.plot(end[rows], y[rows], ">", ms=size, color=COLOURS[0], mfc="white", label="still running")
    if (rows := data.is_exact[order]).any():
        ax.plot(end[rows], y[rows], "x", ms=size, mew=1.5, color=COLOURS[1], label="failed")
    if (rows := data.is_inspected[order]).any():
        ax.hlines(y[rows], alive[rows], end[rows], color=COLOURS[1], lw=size / 1.7, label="failed in this interval")
    if order.size <= 45:
        for row in np.flatnonzero(data.count[order] > 1):
            ax.annotate(
                f"×{data.count[order][row]:,}",
                (end[row], row),
                (6, 0),
                textcoords="offset points",
                va="center",
                size=7.5,
            )
    rows_label = (
        f"{order.size} of {len(data):,} rows"
        if order.size < len(data)
        else "Rows"
        if data.units > len(data)
        else "Units"
    )
    ax.set(xlabel=age_label(unit), ylabel=f"{rows_label}, by age", yticks=[], xlim=(0, 1.08 * end.max() or 1))
    ax.legend(loc="lower right")
    return ax


def hazard(lives: Mapping[str, Life], t: ArrayLike, *, unit: str = "", ax: Axes | None = None) -> Axes:
    """The hazard of each named distribution at the ages `t`."""
    ax = ax or axes()
    for index, (label, life) in enumerate(lives.items()):
        style = {"color": COLOURS[index % len(COLOURS)], "ls": LINES[index % len(LINES)]}
        ax.plot(t, life.hazard(t), label=literal(label), **style)  # type: ignore[arg-type]
    ax.set(xlabel=age_label(unit), ylabel=literal(f"Hazard (per {unit})" if unit else "Hazard"))
    ax.set_ylim(bottom=0)
    ax.legend()
    return ax


def hazard_plot(data: LifeData, life: Life | None = None, *, unit: str = "", ax: Axes | None = None) -> Axes:
    """Nelson's cumulative hazard on logarithmic axes, where a Weibull is a line of slope beta."""
    ax, curve = ax or axes(), nelson_hazard(data)
    if not curve.time.size:
        raise DataError("A hazard plot needs at least one failure. Use histories to picture these data.")
    unseen = life.cumulative_hazard(curve.given) if life and curve.given > 0 else 0
    ax.loglog(curve.time, unseen + curve.cumulative_hazard, "o", color=COLOURS[0], label="Nelson's estimate")
    if life:
        ages = np.geomspace(curve.time[0] / 1.3, curve.time[-1] * 1.3, 100)
        ax.plot(ages, life.cumulative_hazard(ages), color=COLOURS[1], label=f"{life.model} fit")
    ax.set(xlabel=age_label(unit), ylabel="Cumulative hazard")
    plain_log_ticks(ax.xaxis)
    plain_log_ticks(ax.yaxis)
    ax.legend()
    return ax


def contours(
    fit: Fit,
    *,
    levels: Sequence[float] = (0.5, 0.9, 0.99),
    label: str = "",
    colour: str = COLOURS[0],
    unit: str = "",
    ax: Axes | None = None,
) -> Axes:
    """Joint confidence regions for the two parameters of a fit: contours of the likelihood around its peak."""
    if len(fit.params) != 2 or fit.fixed:
        raise DataError("Contours need a fit with two parameters, both free.")
    ax, maximum = ax or axes(), fit.maximum
    # Walk out along rays from the peak: a grid in the parameters would miss a long, thin, curved region.
    angles = np.linspace(0, 2 * np.pi, 241)
    rays = np.column_stack([np.cos(angles), np.sin(angles)]) @ np.linalg.cholesky(maximum.covariance).T
    drops = -special.log1p(-np.asarray(levels))[:, None]
    radius, step = np.zeros((len(levels), angles.size)), 16.0
    with np.errstate(all="ignore"):
        for _ in range(16):
            inside = maximum.surface.values(maximum.x + (radius + step)[..., None] * rays) > maximum.value - drops
            radius, step = radius + step * inside, step / 2
        rings = maximum.surface.params(maximum.x + radius[..., None] * rays)
    (y_name, y_best), (x_name, x_best) = fit.params.items()
    for y, x in zip(*rings, strict=True):
        x = np.clip(x, -1e150, 1e150)
        ax.fill(x, y, color=colour, alpha=0.1, lw=0)
        ax.plot(x, y, color=colour, lw=0.9)
    ax.plot(x_best, y_best, "+", ms=9, mew=1.8, color=colour, label=literal(label))
    x_label = SYMBOLS.get(x_name, x_name) + (f" ({unit})" if unit and x_name != "sigma" else "")
    ax.set(xlabel=literal(x_label), ylabel=SYMBOLS.get(y_name, y_name))
    if parameter(fit.family, x_name).span.low == 0:
        ax.set_xscale("log")
        ax.set_xlim(right=min(ax.get_xlim()[1], 1e6 * x_best), auto=True)
        plain_log_ticks(ax.xaxis)
    if label:
        ax.legend()
    return ax


def intervals(
    estimates: Mapping[str, Sequence[float]],
    xlabel: str,
    *,
    log: bool = False,
    reference: float | None = None,
    ax: Axes | None = None,
) -> Axes:
    """A dot and a bar for each named (estimate, low, high). A bar with no end runs to the edge, with an arrow."""
    ax = ax or axes(height=1.1 + 0.38 * len(estimates))
    values = np.array(list(estimates.values()), dtype=float)
    drawable = np.isfinite(values) & ((values > 0) | (not log))
    y = np.arange(len(values))
    ax.set(xscale="log" if log else "linear", xlabel=literal(xlabel), ylim=(len(values) - 0.4, -0.6))
    ax.plot(values[drawable], np.broadcast_to(y[:, None], values.shape)[drawable], ls="none")
    if reference is not None:
        ax.axvline(reference, color=COLOURS[-1], ls=":", lw=1.2)
    edges = ax.set_xlim(ax.get_xlim())
    ends = np.where(drawable[:, 1:], values[:, 1:], edges)
    ax.hlines(y, ends[:, 0], ends[:, 1], color=COLOURS[0], lw=2)
    for side, arrow in enumerate("<>"):
        endless = ~drawable[:, side + 1]
        ax.plot(ends[endless, side], y[endless], arrow, color=COLOURS[0], clip_on=not endless.any())
    ax.plot(values[:, 0], y, "o", ms=7, color=COLOURS[0])
    ax.set_yticks(y, [literal(label) for label in estimates])
    ax.grid(False, axis="y")
    if log:
        plain_log_ticks(ax.xaxis)
    return ax
