"""The short answer: how the units fail, how long they last, and what to beware of."""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from reliab_utils._statistics.data.life_data import LifeData, check_life_data
from reliab_utils._statistics.errors import DataError, NoEstimateError, check_interval_method, check_level
from reliab_utils._statistics.fitting.fit import fit
from reliab_utils._statistics.fitting.fitted import Fit
from reliab_utils._statistics.handbook.weibayes import Shape, shape_range, upper_lines, value_of, weibayes
from reliab_utils._statistics.models.catalogue import model_named
from reliab_utils._statistics.models.families import WEIBULL
from reliab_utils._statistics.models.life import Life
from reliab_utils._statistics.models.quantities import quantity_named
from reliab_utils._statistics.results import FrozenDict, Table, Tabular, number

from .requirements import (
    Goals,
    Requirement,
    age_at_stake,
    further_running,
    in_unit,
    judged,
    parsed_goals,
    quantity_name,
    shape_words,
)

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
    fit: Fit | None  # None for Weibayes bounds with no failures, or over a range of shapes
    level: float
    method: str
    pattern: str | None  # a key of PATTERNS, where a Weibull's shape was estimated
    headline: str
    estimates: Mapping[str, float]
    intervals: Mapping[str, Bounds]
    notes: tuple[str, ...]
    requirements: tuple[Requirement, ...] = ()
    worst_shapes: Mapping[str, float] = field(default_factory=FrozenDict)  # for a range: where each bound is least

    def warning(self, what: str, age: float) -> str:
        """A sentence if `age` lies far outside the data, and otherwise nothing."""
        data = self.data
        oldest = float(data.last_seen.max())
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
        columns = {"estimate": self.estimates, "bounds": self.intervals, "least at the shape": self.worst_shapes}
        columns = {title: column for title, column in columns.items() if column}
        names = {**self.estimates, **self.intervals}
        rows = [(name, *(column.get(name) for column in columns.values())) for name in names]
        caption = f"{'Estimates with ' * bool(self.estimates)}{100 * self.level:g}% {METHODS[self.method]}"
        return caption, ("", *columns), rows


def summarise(
    data: LifeData,
    model: str = "weibull",
    *,
    level: float = 0.9,
    method: str | None = None,
    beta: Shape | None = None,
    seed: int = 0,
    show: str | Iterable[str] = (),
    require: Goals = (),
    unit: str = "",
) -> Answer:
    """Fit a model, and bound its parameters, B1, B10, mean and whatever is in `show` by a method that suits the data.

    With `beta`, the Weibull's shape or its range is assumed, and the bounds are lower bounds, which need no failure.
    `require` holds requirements such as "B10=8000" or "R(500)=0.99", each meaning "at least".
    """
    check_life_data(data)
    check_level(level)
    if method is not None:
        check_interval_method(method)
    goals, names = parsed_goals(require), [*LIVES, *map(quantity_name, [show] if isinstance(show, str) else show)]
    for name in names:
        quantity_named(model_named(model), name)
    if beta is None:
        answer = estimated(fit(data, model), names, level, method, seed)
    elif model != "weibull" or method:
        raise DataError("An assumed beta is for the Weibull and brings its own bounds. Give no other model or method.")
    else:
        answer = _assumed(data, beta, names, level, seed, unit)
    notes = list(answer.notes)
    for name in dict.fromkeys(name for name in names if name == "mean" or name[0] in "BR"):
        age = age_at_stake(name, answer.estimates.get(name) or answer.intervals.get(name, (0, 0))[0])
        subject = "The mean life" if name == "mean" else f"The age in {name}" if name[0] == "R" else name
        notes.append(answer.warning(subject, age) if 0 < age < math.inf else "")
    requirements = tuple(_requirement(answer, what, goal, beta, seed, unit) for what, goal in goals)
    return replace(answer, notes=tuple(filter(None, notes)), requirements=requirements)


def estimate_of(life: Life, what: str) -> float:
    return life.params[what] if what in life.params else float(value_of(what, life.family, *life.params.values()))


def estimated(fitted: Fit, names: Iterable[str], level: float, asked: str | None, seed: int) -> Answer:
    """A fit's parameters and the named quantities, with their bounds."""
    data, notes, intervals = fitted.data, list(getattr(fitted, "notes", ())), {}
    estimates = {name: estimate_of(fitted, name) for name in (*fitted.params, *names)}
    few = data.failures < FEW_FAILURES
    method = asked or ("calibrated" if few else "wald" if (~data.is_running).sum() >= MANY_ROWS else "lr")
    if method == "calibrated":
        try:
            intervals = {name: fitted.interval(name, level, method, seed=seed) for name in estimates}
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
    figures = FrozenDict(estimates), FrozenDict(intervals)
    return Answer(data, fitted, level, method, pattern, headline, *figures, (*dict.fromkeys(notes),))


def _pattern(low: float, high: float) -> str:
    within = NEAR_ONE if low <= 1 <= high else AT_ONE
    if 1 / within < low and high < within:
        return "random"
    return "early failures" if high < 1 else "wear-out" if low > 1 else "can't tell"


def _assumed(data: LifeData, beta: Shape, names: Iterable[str], level: float, seed: int, unit: str) -> Answer:
    (low, high), bound = shape_range(beta), weibayes(data, beta, level)
    names = [name for name in ("eta", *names) if name != "beta"]
    fitted = fit(data, fixed={"beta": low}) if data.failures and low == high else None
    estimates = {"beta": low} if low == high else {}
    estimates |= {name: estimate_of(fitted, name) for name in names} if fitted else {}
    intervals = {
        name: (float(value_of(name, WEIBULL, *bound.lines).min()), quantity_named(WEIBULL, name).span.high)
        for name in names
    }
    worst = FrozenDict({name: bound.worst_shape(name) for name in names if low < high})
    headline = (
        f"If {shape_words(beta)}, B10 is at least {in_unit(number(intervals['B10'][0]), unit)}, "
        f"with {100 * level:g}% confidence."
    ) + (f" The worst case is a shape of {worst['B10']:.3g}." if worst else "")
    notes = "The shape is assumed, not estimated, and the bounds hold only if it is right."
    figures = FrozenDict(estimates), FrozenDict(intervals)
    return Answer(data, fitted, level, "weibayes", None, headline, *figures, (notes,), worst_shapes=worst)


def _requirement(answer: Answer, what: str, goal: float, beta: Shape | None, seed: int, unit: str) -> Requirement:
    data, level, provisos = answer.data, answer.level, []
    if beta is not None:
        bound = weibayes(data, beta, level)
        low, high = value_of(what, WEIBULL, *bound.lines).min(), quantity_named(WEIBULL, what).span.high
        high = value_of(what, WEIBULL, *upper_lines(data, beta, level)).max() if data.failures else high
        where = f" (the worst case is {bound.worst_shape(what):.3g})" if answer.worst_shapes else ""
        provisos.append(shape_words(beta) + where)
    elif answer.fit:
        low, high = (one_sided(answer.fit, what, level, answer.method, side, seed) for side in ("lower", "upper"))
        if answer.method != "calibrated" and data.failures < FEW_FAILURES:
            provisos.append("uncalibrated bounds can be trusted with so few failures")
    age, oldest = age_at_stake(what, goal), float(data.last_seen.max())
    if age > oldest and not high < goal:
        provisos.append(f"the model holds beyond the greatest age seen ({number(oldest)})")
    elif (beta is None and FAR * age < data.upper.min()) or age < data.entry.min():
        provisos.append("the model holds at ages far below those of the failures seen")
    found = judged(what, goal, float(low), float(high), level, unit, ", if " * bool(provisos) + " and ".join(provisos))
    if found.verdict != "undecided":
        return found
    advice = "".join(f" {step}" for step in _next_steps(answer, what, goal, beta, unit))
    return replace(found, text=found.text + advice, _advice=advice)


def one_sided(fitted: Fit, what: str, level: float, method: str, side: str, seed: int) -> float:
    """The lower or the upper bound or, if none can be found, that edge of the quantity's range."""
    try:
        ends = fitted.interval(what, level, method, side, seed)
    except NoEstimateError:
        ends = quantity_named(fitted.family, what).span[:2]
    return ends[side == "upper"]


def _next_steps(answer: Answer, what: str, goal: float, beta: Shape | None, unit: str) -> Iterator[str]:
    """What would settle an undecided requirement."""
    shapes = [] if beta is None else [beta]
    if answer.fit:
        estimate = estimate_of(answer.fit, what)
        odds = ", so the goal may well be out of reach" * (estimate < goal)
        yield f"The estimate is {in_unit(number(estimate), unit, what)}{odds}."
    if beta is None and answer.pattern:
        ends = np.clip(answer.intervals["beta"], *np.multiply(answer.estimates["beta"], [0.1, 10]))
        shapes = [float(f"{answer.estimates['beta']:.2g}"), (float(f"{ends[0]:.2g}"), float(f"{ends[1]:.2g}"))]
    for shape in shapes:
        if running := further_running(answer.data, what, goal, shape, answer.level, unit):
            yield running
            return
        yield f"If it were known that {shape_words(shape)}, the running so far would be enough."
