"""Estimates of the reliability curve that assume no model: Kaplan-Meier, Nelson and Turnbull."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize

from reliab_utils._statistics.data.life_data import LifeData, check_life_data
from reliab_utils._statistics.errors import DataError, NoEstimateError, check_level
from reliab_utils._statistics.models.life import checked_ages, plain
from reliab_utils._statistics.results import Floats, Table, Tabular, Values, Whole, frozen


@dataclass(frozen=True, repr=False, eq=False)
class Steps(Tabular):
    """A curve that falls in steps. Each falls somewhere from `start` to `time`; for exact failures these are equal.

    It is the curve of the units that reach the age `given`, which is 0 unless units entered late.
    """

    method: str
    start: Floats
    time: Floats
    cumulative_hazard: Floats
    given: float
    note: str  # says so if late entry left a gap that the curve can't cross
    _data: LifeData

    @property
    def reliability(self) -> Floats:
        """Just after each step."""
        return np.exp(-self.cumulative_hazard)

    def at(self, t: ArrayLike) -> Values:
        """The reliability at any age, counting the steps that are complete by then."""
        return plain(np.append(1.0, self.reliability)[np.searchsorted(self.time, checked_ages(t), side="right")])

    @np.errstate(all="ignore")
    def interval(self, t: ArrayLike, level: float = 0.9) -> tuple[Values, Values]:
        """Bounds on the reliability at each age: those of a binomial share that has the same variance."""
        from statsmodels.stats.proportion import proportion_confint

        check_level(level)
        data, ages, reliability = self._data, checked_ages(t), self.at(t)
        if self.method == "Nelson" or data.is_inspected.any():
            raise DataError("These bounds are for the Kaplan-Meier estimate, which needs exact failure times.")
        before, after = _at_risk(data, self.time), _at_risk(data, self.time, spared=True)
        step, now = np.searchsorted(self.time, ages, side="right"), _at_risk(data, ages, spared=True)
        greenwood = (1 / after - 1 / before).cumsum()
        units = np.expm1(self.cumulative_hazard) / greenwood
        units = np.append(0, np.where(after > 0, units, before / np.append(1, self.reliability)[:-1]))[step]
        # Units that have left since the last failure can no longer show a fall in the curve.
        fewer = np.where(step > 0, units * np.fmin(now / np.append(0, after)[step], 1), now)
        low, high = (proportion_confint(n * reliability, n, 1 - level, "beta")[i] for i, n in enumerate((fewer, units)))
        return plain(np.where(ages <= self.given, 1.0, np.where(fewer > 0, low, 0.0))), plain(
            np.where(step > 0, high, 1.0)
        )

    def _table(self) -> Table:
        ages = [end if start == end else (start, end) for start, end in zip(self.start[:30], self.time, strict=False)]
        rows = list(zip(ages, self.reliability, self.cumulative_hazard, strict=False))
        more = f", the first 30 of {self.time.size:,} steps" if self.time.size > 30 else ""
        caption = f"{self.method} estimate{more}" + (f". {self.note}" if self.note else "")
        return caption, ("age", "reliability", "cumulative hazard"), rows


def _steps(method: str, data: LifeData, start: Floats, time: Floats, hazards: Floats) -> Steps:
    """A curve that falls to zero can say nothing of units that enter later, so keep the stretch with most steps."""
    zeros = time[(hazards == np.inf) & (time <= data.entry.max())]
    stretch = np.searchsorted(zeros, data.entry, side="right")
    steps = np.bincount(np.searchsorted(zeros, time), hazards < np.inf, zeros.size + 1)
    best = max(np.unique(stretch)[::-1], key=steps.__getitem__)
    given, note = float(data.entry[stretch == best].min()), ""
    if best:
        note = (
            f"No unit is known to have survived from {start[time == zeros[best - 1]][0]:g} to {zeros[best - 1]:g}, so "
            f"the curve from the first entry falls to zero there. This one is for units that reach age {given:g}."
        )
    elif zeros.size:
        note = f"The curve falls to zero at {zeros[0]:g}, so the units that entered after that age don't count in it."
    kept = time > given
    return Steps(method, frozen(start[kept]), frozen(time[kept]), frozen(hazards[kept].cumsum()), given, note, data)


def kaplan_meier(data: LifeData) -> Steps:
    """At each failure, the reliability is multiplied by the share of the units at risk that got past it."""
    times, shares = _shares_failing(data)
    with np.errstate(divide="ignore"):
        return _steps("Kaplan-Meier", data, times, times, -np.log1p(-shares))


def nelson_hazard(data: LifeData) -> Steps:
    """At each failure, the cumulative hazard grows by the share of the units at risk that failed."""
    times, shares = _shares_failing(data)
    return _steps("Nelson", data, times, times, shares)


def _shares_failing(data: LifeData) -> tuple[Floats, Floats]:
    check_life_data(data)
    if data.is_inspected.any():
        raise DataError(
            f"Row {data.is_inspected.argmax() + 1} is a failure at an unknown time, and this estimate needs exact "
            "times. Use turnbull, which takes intervals."
        )
    times, step = np.unique(data.lower[data.is_exact], return_inverse=True)
    return times, np.bincount(step, data.count[data.is_exact], times.size) / _at_risk(data, times)


def _at_risk(data: LifeData, ages: Floats, spared: bool = False) -> Floats:
    """The units under watch at each age, less those that fail at that very age if only the `spared` are wanted."""
    times, which = np.unique(ages, return_inverse=True)
    last = np.where(data.is_exact, np.nextafter(data.lower, 0), data.lower) if spared else data.lower
    first, stop = np.searchsorted(times, [data.entry, last], side="right")
    return _covering(first, stop, data.count, times.size)[which].reshape(ages.shape)


def _covering(first: Whole, stop: Whole, weight: Floats | Whole, size: int) -> Floats:
    """For each step, the total weight of the rows whose span of steps, first to stop, includes it."""
    return (np.bincount(first, weight, size + 1) - np.bincount(stop, weight, size + 1)).cumsum()[:size]


def turnbull(data: LifeData) -> Steps:
    """The curve, of any shape, with the highest likelihood under any mix of censoring."""
    check_life_data(data)
    if not data.is_inspected.any():
        return replace(kaplan_meier(data), method="Turnbull")
    # Order the ends on one line. At a tie, an exact failure opens first, then rows close, then intervals open.
    ages, (alive, upper, entry) = _ranked(data.last_alive, data.upper, data.entry)
    opens, closes, enters = 3 * alive + np.where(data.is_exact, 0, 2), 3 * upper + 1, 3 * entry + 2
    # A step can only lie between an opening and the closing, or entry, that directly follows it.
    marks = np.union1d(opens, np.append(closes[~data.is_running], enters[data.entry > 0] - 1))
    gaps = np.flatnonzero((marks[:-1] % 3 != 1) & (marks[1:] % 3 == 1))
    left, right = marks[gaps], marks[gaps + 1]
    entered, first, stop = np.searchsorted(right, [enters, opens, closes], side="right")
    failed = ~data.is_running
    hazards = _best_hazards(
        first[failed], stop[failed], data.count[failed], _covering(entered, first, data.count, gaps.size)
    )
    steps = hazards > 0
    return _steps("Turnbull", data, ages[left[steps] // 3], ages[right[steps] // 3], hazards[steps])


def _ranked(*columns: Floats) -> tuple[Floats, Whole]:
    ages, ranks = np.unique(np.concatenate(columns), return_inverse=True)
    return ages, ranks.reshape(len(columns), -1)


def _best_hazards(first: Whole, stop: Whole, counts: Whole, survived: Floats) -> Floats:
    """Maximise Σ count · log(1 − exp(−hazard from first to stop)) − Σ survived · hazard, which is concave."""
    size = survived.size
    # A step that no unit is known to have survived takes everything, and so explains every row that spans it.
    needed = (survived == 0) & (_covering(first, stop, counts, size) > 0)
    certain = np.append(0, needed.cumsum())
    open_rows = certain[stop] == certain[first]
    first, stop, count = first[open_rows], stop[open_rows], counts[open_rows].astype(float)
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
