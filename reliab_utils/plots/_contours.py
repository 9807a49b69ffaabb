"""Joint confidence regions for two parameters."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from reliab_utils._statistics.errors import DataError, check_level
from reliab_utils._statistics.fitting.fitted import Fit
from reliab_utils._statistics.results import Floats

from ._canvas import BLUE, axes, literal
from ._ticks import plain_log_ticks

RAYS = 241  # one every 1.5 degrees, and the first again to close the ring
FIRST_STEP = 16.0  # in standard errors; a ring that is further out than twice this is cut off
BISECTIONS = 16
LARGEST_DRAWN = 1e150  # matplotlib overflows on larger numbers
WIDEST_VIEW = 1e6  # a region that runs on for ever is shown up to this multiple of the estimate
AXIS_LABELS = {"beta": "Shape β", "eta": "Characteristic life η"}


def contours(
    fit: Fit,
    *,
    levels: Sequence[float] = (0.5, 0.9, 0.99),
    label: str = "",
    colour: str = BLUE,
    unit: str = "",
    ax: Axes | None = None,
) -> Axes:
    """Draw joint confidence regions for a fit's two parameters: contours of the likelihood around its peak.

    Parameters
    ----------
    fit : Fit
        A result of `fit` with two parameters, both free.
    levels : list of float, default (0.5, 0.9, 0.99)
        The confidence of each region.
    label : str, optional
        The fit's name in a legend.
    colour : str, default blue
        The regions' colour.
    unit : str, optional
        The unit of time, for the axis's label.
    ax : Axes, optional
        Where to draw; by default, a new figure. Draw again on the same axes to compare fits.

    Returns
    -------
    Axes
        The axes drawn on.

    Examples
    --------
    >>> fit = ru.fit(ru.LifeData.from_times([150, 340, 560, 800], [1000] * 6))
    >>> ru.plots.contours(fit, unit="h").get_xlabel()
    'Characteristic life η (h)'
    """
    if not isinstance(fit, Fit):
        raise DataError(
            f"Contours show a likelihood, and this {type(fit).__name__} has none. Pass the result of ru.fit(data)."
        )
    if len(fit.params) != 2 or fit.fixed:
        raise DataError("Contours need a fit with two parameters, both free.")
    for level in levels:
        check_level(level)

    ax = ax or axes()
    for level in levels:
        y, x = _ring(fit, level)
        x = np.clip(x, -LARGEST_DRAWN, LARGEST_DRAWN)
        ax.fill(x, y, color=colour, alpha=0.1, linewidth=0)
        ax.plot(x, y, color=colour, linewidth=0.9)
    y_name, x_name = fit.params
    x_best = fit.params[x_name]
    ax.plot(x_best, fit.params[y_name], "+", markersize=9, markeredgewidth=1.8, color=colour, label=literal(label))

    x_label = AXIS_LABELS.get(x_name, x_name)
    if unit and x_name != "sigma":
        x_label += f" ({unit})"
    ax.set(xlabel=literal(x_label), ylabel=AXIS_LABELS.get(y_name, y_name))
    if fit.family.ranges[x_name].low == 0:
        ax.set_xscale("log")
        ax.set_xlim(right=min(ax.get_xlim()[1], WIDEST_VIEW * x_best), auto=True)
        plain_log_ticks(ax.xaxis)
    if label:
        ax.legend()
    return ax


def _ring(fit: Fit, level: float) -> Sequence[Floats]:
    """The two parameters' values around the edge of the region at one level.

    The edge is where the log-likelihood has dropped by half the chi-square quantile with two degrees of freedom,
    which is -ln(1 - level). It is found by bisection along rays from the peak, since a grid in the parameters would
    miss a long, thin, curved region. The rays are stretched by the covariance, so that they meet the edge evenly.
    """
    peak = fit.maximum
    at_edge = peak.value + np.log1p(-level)
    angles = np.linspace(0, 2 * np.pi, RAYS)
    circle = np.column_stack([np.cos(angles), np.sin(angles)])
    rays = circle @ peak.covariance_root().T

    radius = np.zeros(RAYS)
    step = FIRST_STEP
    with np.errstate(all="ignore"):  # far out along a ray, the likelihood may underflow
        for _ in range(BISECTIONS):
            further = radius + step
            inside = peak.surface.values(peak.x + further[:, None] * rays) > at_edge
            radius = np.where(inside, further, radius)
            step /= 2
        return peak.surface.params(peak.x + radius[:, None] * rays)
