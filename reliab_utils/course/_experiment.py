"""The course's bench: one simulated test, drawn as its data, its likelihood and its fit."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from reliab_utils._statistics.data.life_data import LifeData
from reliab_utils._statistics.errors import NoEstimateError
from reliab_utils._statistics.fitting.fit import fit
from reliab_utils._statistics.fitting.fitted import Fit
from reliab_utils._statistics.models.life import Life
from reliab_utils._statistics.models.likelihood import log_likelihood
from reliab_utils._statistics.results import number
from reliab_utils._statistics.studies.censoring import PeriodicInspection, TimeCensoring
from reliab_utils._statistics.studies.design import draw_sample
from reliab_utils.plots._canvas import COLOURS, WIDTH

ETA, OLDEST = 1000.0, 2000.0
BLUE, RED = COLOURS[:2]


def experiment(
    shape: float = 2, stop_at_hours: float = 800, units: int = 40, inspect_every_hours: float = 0, seed: int = 1
) -> Figure:
    """Simulate a test of units whose true eta is 1000 h. With no inspection interval, failure times are exact."""
    truth = Life("weibull", beta=shape, eta=ETA)
    stop = (
        PeriodicInspection(inspect_every_hours, stop_at_hours) if inspect_every_hours else TimeCensoring(stop_at_hours)
    )
    data = draw_sample(truth, stop, units=units, seed=seed)
    try:
        found = fit(data)
        low, high = (number(end, 2) for end in found.interval("beta"))
        outcome = f"Fitted β {number(found.params['beta'])} (90% interval {low} to {high}), true β {shape:g}."
    except NoEstimateError:
        found, outcome = None, "The likelihood has no single peak, so there is no fit."
    # The axes never move, so the eye can follow a slider. Placing them by hand also halves the time to draw.
    figure = Figure((WIDTH, 3.0))
    figure.set_layout_engine("none")
    left, middle, right = (figure.add_axes((x, 0.16, 0.25, 0.64)) for x in (0.04, 0.375, 0.715))
    figure.text(0.5, 0.94, f"Simulated: {data.failures} of {units} failed. {outcome}", ha="center", size=9.5)
    _draw_data(left, data)
    _draw_likelihood(middle, data, truth, found)
    _draw_fit(right, truth, found, stop_at_hours)
    for ax, title in ((left, "Data"), (middle, "Likelihood"), (right, "Fit")):
        ax.set_title(title, y=1)
    return figure


def _draw_data(ax: Axes, data: LifeData) -> None:
    rows = np.repeat(np.arange(len(data)), data.count)
    rows = rows[np.lexsort((data.upper[rows], data.lower[rows]))]
    lower, upper, y = data.lower[rows], data.upper[rows], np.arange(rows.size)
    size, running = min(4.5, 1 + 110 / rows.size), upper == np.inf
    ax.hlines(y, 0, lower, color="#c8c8c8", lw=size / 4)
    ax.hlines(y[~running], lower[~running], upper[~running], color=RED, lw=size / 2)
    ax.plot(lower[lower == upper], y[lower == upper], "x", color=RED, ms=size)
    ax.plot(lower[running], y[running], ">", color=BLUE, mfc="white", ms=size)
    ax.set(xlabel="Age (h)", ylabel="Units", xlim=(0, 1.04 * OLDEST), xticks=[0, ETA, OLDEST], yticks=[])


def _draw_likelihood(ax: Axes, data: LifeData, truth: Life, found: Fit | None) -> None:
    box = np.array([[2, 4.5], [-0.7, 1.1]])  # the logarithms of eta, and of beta
    for points in (30, 55):  # a coarse grid finds the region, and a finer one draws it
        log_eta, log_beta = grid = np.meshgrid(*np.linspace(box[:, 0], box[:, 1], points).T)
        heights = log_likelihood(truth.family, data, 10**log_beta, 10**log_eta)
        near, margin = np.array(grid)[:, heights >= heights.max() - 8], 1.5 * np.ptp(box, axis=1) / points
        box = np.column_stack([near.min(1) - margin, near.max(1) + margin])
    drop = np.minimum((found.loglik if found else heights.max()) - heights, 50)
    ax.contourf(log_eta, log_beta, drop, [-1, *-np.log([0.5, 0.1, 0.01])], colors=["#3f95c5", "#8fc1de", "#d3e9f7"])
    for life, marker, colour in ((truth, "*", RED), (found, "+", "black")):
        if life:
            ax.plot(np.log10(life.params["eta"]), np.log10(life.params["beta"]), marker, color=colour, ms=7)
    ax.set_xticks([2, 3, 4], ["100", "1,000", "10,000"])
    ax.set_yticks(np.log10([0.3, 1, 3, 10]), ["0.3", "1", "3", "10"])
    ax.set(xlabel="η (h)", xlim=(2, 4.5), ylim=(-0.7, 1.1))
    ax.set_ylabel("β", labelpad=0)


def _draw_fit(ax: Axes, truth: Life, found: Fit | None, stop: float) -> None:
    ages = np.linspace(0, OLDEST, 150)
    ax.axvspan(stop, 2 * OLDEST, color="#eeeeee", lw=0, zorder=0)
    for life, style, colour, label in ((truth, "--", RED, "true"), (found, "-", BLUE, "fitted")):
        if life:
            ax.plot(ages, 100 * (1 - life.reliability(ages)), style, color=colour, label=label)
    ax.set(xlabel="Age (h)", xlim=(0, OLDEST), xticks=[0, ETA, OLDEST], ylim=(0, 100), yticks=[0, 50, 100])
    ax.set_ylabel("Failed (%)", labelpad=-4)
    ax.legend(loc="lower right", fontsize=8, handlelength=1.5)
