"""The course's bench: one simulated test, drawn as its data, its likelihood and its fit."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from reliab_utils._statistics.data.life_data import LifeData
from reliab_utils._statistics.errors import attempt
from reliab_utils._statistics.fit import fit
from reliab_utils._statistics.fitting.fitted import Fit
from reliab_utils._statistics.models.life import Life
from reliab_utils._statistics.models.likelihood import log_likelihood
from reliab_utils._statistics.results import Floats, number
from reliab_utils._statistics.studies.censoring import PeriodicInspection, TimeCensoring
from reliab_utils._statistics.studies.design import draw_sample
from reliab_utils.plots._canvas import BLUE, ORANGE, WIDTH
from reliab_utils.plots._marks import life_line

TRUE_ETA = 1000.0
# The axes never move, so that the eye can follow a slider.
OLDEST = 2000.0
LOG_ETA_LIMITS = (2, 4.5)  # to base 10
LOG_BETA_LIMITS = (-0.7, 1.1)
REGIONS = {0.5: "#3f95c5", 0.9: "#8fc1de", 0.99: "#d3e9f7"}  # the colour of each level of confidence
DROP_OF_INTEREST = 8  # of the log-likelihood; well outside the 99% region, whose drop is 4.6
DEEPEST_DROP = 50  # an endless one would spoil the interpolation between points of the grid


def experiment(
    shape: float = 2, stop_at_hours: float = 800, units: int = 40, inspect_every_hours: float = 0, seed: int = 1
) -> Figure:
    """Simulate a test of units whose true η is 1,000 h, and draw its data, its likelihood and its fit.

    Parameters
    ----------
    shape : float, default 2
        The true β.
    stop_at_hours : float, default 800
        The age at which the test stops.
    units : int, default 40
        How many units are tested.
    inspect_every_hours : float, default 0
        The time between inspections. With 0, failures are seen as they happen.
    seed : int, default 1
        Picks the random sample.

    Returns
    -------
    Figure
        Three panels, under a line that gives the fitted β.

    Examples
    --------
    >>> figure = ru.course.experiment(shape=3, units=20)
    >>> [ax.get_title() for ax in figure.axes]
    ['Data', 'Likelihood', 'Fit']
    """
    truth = Life("weibull", beta=shape, eta=TRUE_ETA)
    if inspect_every_hours:
        data = draw_sample(truth, PeriodicInspection(inspect_every_hours, stop_at_hours), units=units, seed=seed)
    else:
        data = draw_sample(truth, TimeCensoring(stop_at_hours), units=units, seed=seed)
    found, _ = attempt(fit, data)

    figure = Figure((WIDTH, 3.0))
    figure.set_layout_engine("none")  # placing the panels by hand halves the time to draw
    figure.text(0.5, 0.94, _headline(data, truth, found), horizontalalignment="center", size=9.5)
    _draw_data(_panel(figure, 0.04, "Data"), data)
    _draw_likelihood(_panel(figure, 0.375, "Likelihood"), data, truth, found)
    _draw_fit(_panel(figure, 0.715, "Fit"), truth, found, stop_at_hours)
    return figure


def _panel(figure: Figure, left: float, title: str) -> Axes:
    ax = figure.add_axes((left, 0.16, 0.25, 0.64))
    ax.set_title(title, y=1)
    return ax


def _headline(data: LifeData, truth: Life, found: Fit | None) -> str:
    counts = f"Simulated: {data.failures} of {data.units} failed."
    if found is None:
        return f"{counts} The likelihood has no single peak, so there is no fit."
    low, high = found.interval("beta")
    interval = f"90% interval {number(low, 2)} to {number(high, 2)}" if np.isfinite(high) else "too few to bound it"
    return f"{counts} Fitted β {number(found.params['beta'])} ({interval}), true β {truth.params['beta']:g}."


def _draw_data(ax: Axes, data: LifeData) -> None:
    """A line for each unit, in order of age."""
    by_age = np.lexsort((data.upper, data.lower))
    rows = np.repeat(by_age, data.count[by_age])
    lower = data.lower[rows]
    upper = data.upper[rows]
    running = data.is_running[rows]
    exact = data.is_exact[rows]
    y = np.arange(rows.size)
    size = min(4.5, 1 + 110 / rows.size)  # of the marks, which shrink as they crowd

    ax.hlines(y, 0, lower, color="#c8c8c8", linewidth=size / 4)
    ax.hlines(y[~running], lower[~running], upper[~running], color=ORANGE, linewidth=size / 2)
    ax.plot(lower[exact], y[exact], "x", color=ORANGE, markersize=size)
    ax.plot(lower[running], y[running], ">", color=BLUE, markerfacecolor="white", markersize=size)
    ax.set(xlabel="Age (h)", ylabel="Units", xlim=(0, 1.04 * OLDEST), xticks=[0, TRUE_ETA, OLDEST], yticks=[])


def _draw_likelihood(ax: Axes, data: LifeData, truth: Life, found: Fit | None) -> None:
    """The joint confidence regions. A coarse grid finds where they are, and a finer one draws them."""

    def on_grid(log_etas: Floats, log_betas: Floats) -> Floats:
        log_eta, log_beta = np.meshgrid(log_etas, log_betas)
        return log_likelihood(truth.family, data, 10**log_beta, 10**log_eta)

    log_etas = np.linspace(*LOG_ETA_LIMITS, 30)
    log_betas = np.linspace(*LOG_BETA_LIMITS, 30)
    heights = on_grid(log_etas, log_betas)
    near_peak = heights >= heights.max() - DROP_OF_INTEREST
    log_etas = _finer(log_etas, near_peak.any(axis=0))
    log_betas = _finer(log_betas, near_peak.any(axis=1))
    heights = on_grid(log_etas, log_betas)

    peak = found.loglik if found else heights.max()
    drop = np.minimum(peak - heights, DEEPEST_DROP)
    edges = [-np.log(1 - level) for level in REGIONS]  # half the chi-square quantile, with two degrees of freedom
    ax.contourf(log_etas, log_betas, drop, [-1, *edges], colors=list(REGIONS.values()))
    _mark_parameters(ax, truth, "*", ORANGE)
    if found:
        _mark_parameters(ax, found, "+", "black")
    ax.set_xticks([2, 3, 4], ["100", "1,000", "10,000"])
    ax.set_yticks(np.log10([0.3, 1, 3, 10]), ["0.3", "1", "3", "10"])
    ax.set(xlabel="η (h)", xlim=LOG_ETA_LIMITS, ylim=LOG_BETA_LIMITS)
    ax.set_ylabel("β", labelpad=0)


def _finer(grid: Floats, wanted: np.ndarray) -> Floats:
    """A finer grid over the wanted points of a coarse one, and a step and a half beyond."""
    margin = 1.5 * (grid[1] - grid[0])
    return np.linspace(grid[wanted].min() - margin, grid[wanted].max() + margin, 55)


def _mark_parameters(ax: Axes, life: Life, marker: str, colour: str) -> None:
    ax.plot(np.log10(life.params["eta"]), np.log10(life.params["beta"]), marker, color=colour, markersize=7)


def _draw_fit(ax: Axes, truth: Life, found: Fit | None, stop: float) -> None:
    ages = np.linspace(0, OLDEST, 150)
    ax.axvspan(stop, 2 * OLDEST, color="#eeeeee", linewidth=0, zorder=0)
    life_line(ax, truth, ages, colour=ORANGE, style="--", label="true")
    if found:
        life_line(ax, found, ages, colour=BLUE, label="fitted")
    ax.set(xlabel="Age (h)", xlim=(0, OLDEST), xticks=[0, TRUE_ETA, OLDEST], ylim=(0, 100), yticks=[0, 50, 100])
    ax.set_ylabel("Failed (%)", labelpad=-4)
    ax.legend(loc="lower right", fontsize=8, handlelength=1.5)
