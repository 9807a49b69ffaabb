"""The short answer: how the units fail, how long they last, and what to beware of."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from .._data import LifeData, check_life_data
from .._errors import DataError, NoEstimateError, check_interval_method, check_level
from .._fit import fit
from .._fitting.fit import Fit
from .._models.life import Life
from .._models.quantities import quantity_named
from .._results import FrozenDict, Table, Tabular, number
from .._solver.profile import Profile

Bounds = tuple[float, float]
FEW_FAILURES = 20  # below this, plain likelihood-ratio bounds are too narrow
MANY_ROWS = 50_000  # of failures; from here on Wald bounds match them to four digits, in far less time
NEAR_ONE, AT_ONE = 1.5, 1.05  # factors within which a shape counts as 1, if it may be 1 and if it can't
FAR = 2.0  # the factor by which an age must lie outside the data to earn a warning
LIVES = ("B1", "B10", "mean")
METHODS = {
    "calibrated": "likelihood-ratio bounds, calibrated by simulation",
    "lr": "likelihood-ratio bounds",
    "wald": "Wald bounds",
    "weibayes": "one-sided Weibayes bounds",
}
PATTERNS = {
    "early failures": "Early failures: the failure rate falls with age.",
    "random": "Random failures: the failure rate changes little, if at all, with age.",
    "wear-out": "Wear-out: the failure rate rises with age.",
    "can't tell": "These data can't tell whether the failure rate falls, stays level or rises with age.",
}


@dataclass(frozen=True, repr=False)
class Answer(Tabular):
    data: LifeData
    fit: Fit | None  # None only for a Weibayes bound with no failures
    level: float
    method: str
    pattern: str | None  # a key of PATTERNS, where a Weibull's shape was estimated
    headline: str
    estimates: Mapping[str, float]
    intervals: Mapping[str, Bounds]
    notes: tuple[str, ...]

    def warning(self, what: str, age: float) -> str:
        """A sentence if `age` lies far outside the data, and otherwise nothing."""
        data = self.data
        oldest = float(data._last_seen.max())
        if age > FAR * oldest > 0:
            return (
                f"{what} ({number(age)}) lies far beyond the data, at {number(age / oldest, 2)} times the greatest age "
                f"seen ({number(oldest)}). It rests on the model alone, and the bounds don't allow for a wrong model."
            )
        first, watched_from = float(data.upper.min()), float(data.entry.min())
        if age < watched_from:
            return f"{what} ({number(age)}) lies before any unit was watched, so it rests on the model alone."
        if FAR * age < first < math.inf:
            return (
                f"{what} ({number(age)}) lies far below the first failure seen ({number(first)}), "
                "so it leans on the model more than on the data."
            )
        return ""

    def _table(self) -> Table:
        rows = [
            (name, self.estimates.get(name), self.intervals.get(name)) for name in {**self.estimates, **self.intervals}
        ]
        caption = f"Estimates with {100 * self.level:g}% {METHODS[self.method]}"
        return caption, ("", "estimate", "bounds"), rows


def summarise(
    data: LifeData,
    model: str = "weibull",
    *,
    level: float = 0.9,
    method: str | None = None,
    beta: float | None = None,
    seed: int = 0,
) -> Answer:
    """Fit a model, and bound its parameters, B1, B10 and mean by the method that suits the data.

    With `beta`, the Weibull's shape is assumed, and the bounds are lower bounds, which need no failure.
    """
    check_life_data(data)
    check_level(level)
    if method is not None:
        check_interval_method(method)
    if beta is None:
        answer = _estimated(fit(data, model), level, method, seed)
    elif model != "weibull" or method:
        raise DataError("An assumed beta is for the Weibull and brings its own bounds. Give no other model or method.")
    else:
        answer = _assumed(data, beta, level)
    lives = {name: answer.estimates.get(name) or answer.intervals.get(name, (0, 0))[0] for name in LIVES}
    named = {"B1": "B1", "B10": "B10", "mean": "The mean life"}
    warnings = [answer.warning(named[name], age) for name, age in lives.items() if 0 < age < math.inf]
    return replace(answer, notes=(*answer.notes, *filter(None, warnings)))


def _lives(life: Life) -> dict[str, float]:
    return {"B1": life.b_life(1), "B10": life.b_life(10), "mean": life.mean}


def _estimated(fitted: Fit, level: float, asked: str | None, seed: int) -> Answer:
    data, notes, intervals = fitted.data, list(getattr(fitted, "notes", ())), {}
    few, estimates = data.failures < FEW_FAILURES, {**fitted.params, **_lives(fitted)}
    method = asked or ("calibrated" if few else "wald" if (~data._running).sum() >= MANY_ROWS else "lr")
    if method == "calibrated":
        try:
            intervals = {name: fitted.interval(name, level, method, seed=seed) for name in estimates if name != "mean"}
            intervals["mean"] = _calibrated_mean(fitted, level, seed)
        except (DataError, NoEstimateError) as error:
            if asked:
                raise
            method, intervals = "lr", {}
            reason = str(error).removesuffix(" Use method='lr'.")
            notes.append(f"With so few failures these bounds may be too narrow. {reason}")
    for name in (name for name in estimates if name not in intervals):
        try:
            intervals[name] = fitted.interval(name, level, method)
        except (DataError, NoEstimateError) as error:
            notes.append(str(error))
    pattern, headline = None, f"The {fitted.model} model, fitted by maximum likelihood."
    if fitted.model == "weibull" and "beta" in intervals:
        pattern = _pattern(*intervals["beta"]) if data.failures > 1 else "can't tell"
        headline = PATTERNS[pattern]
    return Answer(
        data,
        fitted,
        level,
        method,
        pattern,
        headline,
        FrozenDict(estimates),
        FrozenDict(intervals),
        (*dict.fromkeys(notes),),
    )


def _pattern(low: float, high: float) -> str:
    within = NEAR_ONE if low <= 1 <= high else AT_ONE
    if 1 / within < low and high < within:
        return "random"
    return "early failures" if high < 1 else "wear-out" if low > 1 else "can't tell"


def _calibrated_mean(fitted: Fit, level: float, seed: int) -> Bounds:
    """The mean borrows the simulated critical values of the B-life that it equals at the estimate."""
    twin = f"B{min(100 * (1 - fitted.reliability(fitted.mean)), 99.99)!r}"
    ends = []
    with np.errstate(all="ignore"):
        of_twin, of_mean = (Profile(fitted._maximum, quantity_named(fitted._model, what)) for what in (twin, "mean"))
        for side, end in zip((-1, 1), np.log(fitted.interval(twin, level, "calibrated", seed=seed)), strict=True):
            if not (math.isfinite(end) and of_mean.varies):
                ends.append(side * math.inf)
                continue
            root = math.sqrt(max(2 * (fitted._maximum.value - of_twin.peak_at(end)[0].value), 1e-6))
            ends.append(of_mean.likelihood_ratio(side * root))
        low, high = np.exp(ends).tolist()
    return low, high


def _assumed(data: LifeData, beta: float, level: float) -> Answer:
    from .._handbook.weibayes import weibayes

    bound = weibayes(data, beta, level)
    fitted = fit(data, fixed={"beta": beta}) if data.failures else None
    estimates = {**fitted.params, **_lives(fitted)} if fitted else {"beta": float(beta)}
    intervals = {name: (low, math.inf) for name, low in {"eta": bound.params["eta"], **_lives(bound)}.items()}
    headline = (
        f"If the shape is {beta:g}, B10 is at least {number(intervals['B10'][0])}, with {100 * level:g}% confidence."
    )
    note = "The shape is assumed, not estimated, and the bounds hold only if it is right."
    return Answer(
        data, fitted, level, "weibayes", None, headline, FrozenDict(estimates), FrozenDict(intervals), (note,)
    )
