"""The chart of a forecast."""

from __future__ import annotations

import numpy as np
from matplotlib import ticker
from matplotlib.axes import Axes

from reliab_utils._own_data.wording.assessment import Assessment
from reliab_utils._statistics.errors import DataError
from reliab_utils._statistics.prediction.forecast import Forecast

from ._canvas import BLUE, GREY, axes, literal

STEPS = 12  # in which a single period is drawn


def forecast(found: Assessment | Forecast, *, ax: Axes | None = None) -> Axes:
    """The failures to expect in each period, with their prediction intervals.

    An assessment's forecast of a single period is drawn as the total so far, against the further running.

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
    schedule = outlook.schedule
    if schedule.horizon is None:
        return _by_period(outlook.forecast, "Period", ax)
    if schedule.periods == 1 and not schedule.new_units:
        in_steps = found.analysis.outlook_for(schedule._replace(periods=STEPS)) or outlook
        return _so_far(in_steps.forecast, f"Further running ({found.unit})" if found.unit else "Further running", ax)
    length = f"{schedule.horizon / schedule.periods:,.4g} {found.unit}".strip()
    return _by_period(outlook.forecast, f"Period, each of {length}", ax)


def _by_period(found: Forecast, label: str, ax: Axes | None) -> Axes:
    ax = ax or axes(height=3.2)
    periods = np.arange(1, len(found.periods) + 1)
    low, high = np.transpose([each.interval for each in found.periods])
    ax.bar(periods, [each.expected for each in found.periods], color=BLUE, alpha=0.6, label="expected")
    ax.vlines(periods, low, high, color=GREY, linewidth=1.2, label=_interval_label(found))
    ax.xaxis.set_major_locator(ticker.MaxNLocator(integer=True, min_n_ticks=1))
    ax.set_xlim(0.4, periods[-1] + 0.6)
    return _finished(ax, label, "Failures in the period", high.max())


def _so_far(found: Forecast, label: str, ax: Axes | None) -> Axes:
    ax = ax or axes(height=3.2)
    running = np.linspace(0, found.horizon, len(found.periods) + 1)
    low, high = np.transpose([(0, 0), *(each.cumulative_interval for each in found.periods)])
    ax.plot(running, [0, *(each.cumulative for each in found.periods)], color=BLUE, label="expected")
    ax.fill_between(running, low, high, step="mid", color=BLUE, alpha=0.15, linewidth=0, label=_interval_label(found))
    ax.set_xlim(0, found.horizon)
    return _finished(ax, label, "Failures so far", high.max())


def _interval_label(found: Forecast) -> str:
    return f"{100 * found.level:g}% prediction interval"


def _finished(ax: Axes, xlabel: str, ylabel: str, highest: float) -> Axes:
    top = 1.25 * max(highest, ax.dataLim.ymax, 1)  # with room for the legend
    ax.set(xlabel=literal(xlabel), ylabel=ylabel, ylim=(0, top))
    ax.yaxis.set_major_locator(ticker.MaxNLocator(integer=True))
    ax.legend(loc="upper left", ncols=2)
    return ax
