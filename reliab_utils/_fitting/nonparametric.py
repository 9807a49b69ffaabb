"""Estimates of the reliability curve that assume no model: Kaplan-Meier, Nelson and Turnbull."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize

from .._data import LifeData, check_life_data
from .._errors import DataError, NoEstimateError
from .._models.life import checked_ages, plain
from .._results import Floats, Table, Tabular, frozen


@dataclass(frozen=True, repr=False, eq=False)
class Steps(Tabular):
    """A curve that falls in steps. Each falls somewhere from `start` to `time`; for exact failures these are equal.

    If every unit entered late, it is the curve of units that reach the earliest age at entry.
    """

    method: str
    start: Floats
    time: Floats
    cumulative_hazard: Floats

    def __post_init__(self) -> None:
        for array in (self.start, self.time, self.cumulative_hazard):
            frozen(array)

    @property
    def reliability(self) -> Floats:
        """Just after each step."""
        return np.exp(-self.cumulative_hazard)

    def at(self, t: ArrayLike) -> Any:
        """The reliability at any age, counting the steps that are complete by then."""
        return plain(np.append(1.0, self.reliability)[np.searchsorted(self.time, checked_ages(t), side="right")])

    def _table(self) -> Table:
        ages = [end if start == end else (start, end) for start, end in zip(self.start[:30], self.time, strict=False)]
        rows = list(zip(ages, self.reliability, self.cumulative_hazard, strict=False))
        more = f", the first 30 of {self.time.size:,} steps" if self.time.size > 30 else ""
        return f"{self.method} estimate{more}", ("age", "reliability", "cumulative hazard"), rows


def kaplan_meier(data: LifeData) -> Steps:
    """At each failure, the reliability is multiplied by the share of the units at risk that got past it."""
    times, shares = _shares_failing(data)
    with np.errstate(divide="ignore"):
        return Steps("Kaplan-Meier", times, times, -np.log1p(-shares).cumsum())


def nelson_hazard(data: LifeData) -> Steps:
    """At each failure, the cumulative hazard grows by the share of the units at risk that failed."""
    times, shares = _shares_failing(data)
    return Steps("Nelson", times, times, shares.cumsum())


def _shares_failing(data: LifeData) -> tuple[Floats, Floats]:
    check_life_data(data)
    if data._inspected.any():
        raise DataError(
            f"Row {data._inspected.argmax() + 1} is a failure at an unknown time, and this estimate needs exact "
            "times. Use turnbull, which takes intervals."
        )
    times, step = np.unique(data.lower[data._exact], return_inverse=True)
    first, stop = np.searchsorted(times, [data.entry, data.lower], side="right")
    failed = np.bincount(step, data.count[data._exact], times.size)
    return times, failed / _covering(first, stop, data.count, times.size)


def _covering(first: Any, stop: Any, weight: Any, size: int) -> Floats:
    """For each step, the total weight of the rows whose span of steps, first to stop, includes it."""
    return (np.bincount(first, weight, size + 1) - np.bincount(stop, weight, size + 1)).cumsum()[:size]


def turnbull(data: LifeData) -> Steps:
    """The curve, of any shape, with the highest likelihood under any mix of censoring."""
    check_life_data(data)
    if not data._inspected.any():
        curve = kaplan_meier(data)
        return Steps("Turnbull", curve.start, curve.time, curve.cumulative_hazard)
    # Order the ends on one line. At a tie, an exact failure opens first, then rows close, then intervals open.
    ages, (alive, upper, entry) = _ranked(data._last_alive, data.upper, data.entry)
    opens, closes, enters = 3 * alive + np.where(data._exact, 0, 2), 3 * upper + 1, 3 * entry + 2
    # A step can only lie between an opening and the closing, or entry, that directly follows it.
    marks = np.union1d(opens, np.append(closes[~data._running], enters[data.entry > 0] - 1))
    gaps = np.flatnonzero((marks[:-1] % 3 != 1) & (marks[1:] % 3 == 1))
    left, right = marks[gaps], marks[gaps + 1]
    entered, first, stop = np.searchsorted(right, [enters, opens, closes], side="right")
    failed = ~data._running
    hazards = _best_hazards(
        first[failed], stop[failed], data.count[failed], _covering(entered, first, data.count, gaps.size)
    )
    steps = hazards > 0
    return Steps("Turnbull", ages[left[steps] // 3], ages[right[steps] // 3], hazards[steps].cumsum())


def _ranked(*columns: Floats) -> tuple[Floats, Any]:
    ages, ranks = np.unique(np.concatenate(columns), return_inverse=True)
    return ages, ranks.reshape(len(columns), -1)


def _best_hazards(first: Any, stop: Any, count: Any, survived: Floats) -> Floats:
    """Maximise Σ count · log(1 − exp(−hazard from first to stop)) − Σ survived · hazard, which is concave."""
    size = survived.size
    # A step that no unit is known to have survived takes everything, and so explains every row that spans it.
    needed = (survived == 0) & (_covering(first, stop, count, size) > 0)
    certain = np.append(0, needed.cumsum())
    open_rows = certain[stop] == certain[first]
    first, stop, count = first[open_rows], stop[open_rows], count[open_rows].astype(float)
    exposed = np.maximum(survived + _covering(first, stop, count, size), 1)
    floor = np.log1p(count / max(survived.max(), 1)) / 2  # at the maximum no row's hazard is this low

    def loss(hazards: Floats) -> tuple[float, Floats]:
        total = np.append(0, hazards.cumsum())
        spanned = total[stop] - total[first]
        safe = np.clip(spanned, floor, 500)
        slope = count / np.expm1(safe)
        gain = count @ np.log(-np.expm1(-safe)) + slope @ (spanned - safe)
        return survived @ hazards - gain, survived - _covering(first, stop, slope, size)

    hazards = np.where(survived > 0, 1 / size, 0.0)
    for _ in range(12):
        for _ in range(30):  # steps of the EM algorithm set the scale on which the quasi-Newton search works
            hazards = hazards * (1 - loss(hazards)[1] / exposed)
        scale = np.sqrt(np.maximum(hazards, 0.01 / exposed) / exposed)
        found = optimize.minimize(
            lambda u, scale=scale: ((pair := loss(u * scale))[0], pair[1] * scale),
            hazards / scale,
            jac=True,
            method="L-BFGS-B",
            bounds=optimize.Bounds(0, np.inf),
            options={"ftol": 0, "gtol": 1e-9, "maxiter": 1000},
        )
        hazards = found.x * scale
        slope = loss(hazards)[1] / exposed
        if (np.where(hazards * exposed > 1e-6, abs(slope), -slope) < 1e-5).all():
            return np.where(needed, np.inf, np.where(hazards * exposed > 1e-6, hazards, 0.0))
    raise NoEstimateError("Turnbull's estimate did not converge. Round the inspection times, so that fewer differ.")
