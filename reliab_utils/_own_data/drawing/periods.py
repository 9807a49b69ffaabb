"""The chart of a forecast."""

from __future__ import annotations

import numpy as np
from matplotlib import ticker
from matplotlib.axes import Axes

from reliab_utils._own_data.wording.assessment import Assessment
from reliab_utils._statistics.errors import DataError
from reliab_utils._statistics.prediction.forecast import Forecast
from reliab_utils.plots._canvas import BLUE, GREY, axes, literal


def forecast(found: Assessment | Forecast, *, ax: Axes | None = None) -> Axes:
    """The failures to expect in each period, with their prediction intervals.

    Parameters
    ----------
    found : Assessment or Forecast
        An assessment with a horizon or a usage, or the result of `forecast_failures`.
    ax : Axes, optional
        Where to draw; by default, a new figure.

    Returns
    -------
    Axes
        The axes drawn on.

    Examples
    --------
    >>> fit = ru.fit(ru.LifeData.from_times([410, 620, 700, 830], survivors=[900] * 60))
    >>> ax = ru.plots.forecast(ru.forecast_failures(fit, horizon=600, periods=6))
    >>> len(ax.patches)
    6
    """
    if isinstance(found, Forecast):
        return _by_period(found, "Period", ax)
    outlook = found.analysis.outlook if isinstance(found, Assessment) else None
    if outlook is None:
        raise DataError("There is no forecast to draw. Pass a Forecast, or an Assessment with a horizon and a fit.")
    plan = outlook.plan
    if plan.horizon is None:
        return _by_period(outlook.forecast, "Period", ax)
    length = f"{plan.horizon / plan.periods:,.4g} {found.analysis.brief.unit}".strip()
    return _by_period(outlook.forecast, f"Period, each of {length}", ax)


def _by_period(found: Forecast, label: str, ax: Axes | None) -> Axes:
    ax = ax or axes(height=3.2)
    periods = np.arange(1, len(found.periods) + 1)
    low, high = np.transpose([each.interval for each in found.periods])
    ax.bar(periods, [each.expected for each in found.periods], color=BLUE, alpha=0.6, label="expected")
    ax.vlines(periods, low, high, color=GREY, linewidth=1.2, label=f"{100 * found.level:g}% prediction interval")
    top = 1.25 * max(ax.dataLim.ymax, 1)  # with room for the legend
    ax.set(xlabel=literal(label), ylabel="Failures in the period", xlim=(0.4, periods[-1] + 0.6), ylim=(0, top))
    ax.xaxis.set_major_locator(ticker.MaxNLocator(integer=True, min_n_ticks=1))
    ax.yaxis.set_major_locator(ticker.MaxNLocator(integer=True))
    ax.legend(loc="upper left", ncols=2)
    return ax
