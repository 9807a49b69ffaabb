"""The short answer for plain life data: how the units fail, how long they last, and what to beware of."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from reliab_utils._own_data.findings.basis import own_basis
from reliab_utils._own_data.findings.brief import checked_brief
from reliab_utils._own_data.findings.figures import USUAL_LIVES, Figures, figures_of, outside_data
from reliab_utils._own_data.findings.goals import Goals
from reliab_utils._own_data.findings.judgement import Judgement, judge, with_next_step
from reliab_utils._statistics.data.life_data import LifeData, check_life_data
from reliab_utils._statistics.fitting.fitted import Fit
from reliab_utils._statistics.handbook.weibayes import Shape
from reliab_utils._statistics.results import FrozenDict

from . import clauses, on_figures, on_goals
from .section import Block, Heading, as_html, as_text, wrapped


@dataclass(frozen=True, repr=False)
class Requirement:
    """The verdict on one requirement.

    Attributes
    ----------
    what : str
        The quantity, such as "B10" or "R(500)".
    goal : float
        The least that will do.
    verdict : {"met", "not met", "undecided"}
        "met" if `bound` reaches the goal, and "not met" if `upper` falls short of it.
    bound, upper : float
        The one-sided lower and upper confidence bounds.
    text : str
        The verdict in words, with all that it rests on.
    groups : mapping of str to Requirement
        The same for each group, if groups were named.
    """

    what: str
    goal: float
    verdict: str
    bound: float
    upper: float
    text: str
    groups: Mapping[str, Requirement] = field(default_factory=FrozenDict, hash=False)

    def __repr__(self) -> str:
        return wrapped(self.text)

    def _repr_html_(self) -> str:
        return as_html([self.text])


def requirement_from(judged: Judgement, level: float, unit: str, is_overall: bool = True) -> Requirement:
    groups = {name: requirement_from(each, level, unit, is_overall=False) for name, each in judged.groups.items()}
    text = on_goals.paragraph(judged, level, unit) if is_overall else on_goals.verdict_sentence(judged, level, unit)
    return Requirement(*judged.goal, judged.verdict, judged.lower, judged.upper, text, FrozenDict(groups))


@dataclass(frozen=True, repr=False)
class Answer:
    """A fit's chief figures, with bounds that suit the data, and the verdicts. `summarise` makes one.

    Attributes
    ----------
    data : LifeData
        The units.
    fit : Fit or None
        None for Weibayes bounds with no failure, or over a range of shapes.
    level : float
        The confidence of the bounds.
    method : {"calibrated", "lr", "wald", "weibayes", ""}
        How the bounds were found. It is empty if the data give none.
    pattern : {"early failures", "random", "wear-out", "can't tell"} or None
        What the bounds on a Weibull's estimated shape say of the failure rate.
    headline : str
        The same as a sentence.
    estimates, intervals : mapping
        The parameters, B1, B10, the mean and whatever was to be shown, and their bounds.
    notes : tuple of str
        The warnings.
    requirements : tuple of Requirement
        The verdicts, in the order given.
    worst_shapes : mapping
        With a range of shapes, the one at which each bound is least.
    """

    data: LifeData
    fit: Fit | None
    level: float
    method: str
    pattern: str | None
    headline: str
    estimates: Mapping[str, float]
    intervals: Mapping[str, tuple[float, float]]
    notes: tuple[str, ...]
    requirements: tuple[Requirement, ...] = ()
    worst_shapes: Mapping[str, float] = field(default_factory=FrozenDict)
    blocks: Sequence[Block] = field(default=(), compare=False)
    """Internal: what is shown."""

    def warning(self, what: str, age: float) -> str:
        """A warning if an age lies far outside the data.

        Parameters
        ----------
        what : str
            What to call the age, such as "The warranty limit".
        age : float
            The age.

        Returns
        -------
        str
            A sentence or two, or nothing if the data reach that age.

        Examples
        --------
        >>> answer = ru.summarise(ru.LifeData.from_times([410, 620, 700, 830]), method="lr")
        >>> print(answer.warning("The overhaul", 5000))
        The overhaul (5,000) lies far beyond the data, ...
        """
        caution = outside_data(self.data, what, age)
        return clauses.warning(caution) if caution else ""

    def __repr__(self) -> str:
        return as_text(self.blocks)

    def _repr_html_(self) -> str:
        return as_html(self.blocks)


def answer_from(figures: Figures, judgements: Sequence[Judgement], unit: str) -> Answer:
    basis = figures.basis
    level = basis.brief.level
    headline = on_figures.headline(figures, unit)
    blocks: list[Block] = [Heading(on_goals.with_tally(judgements, basis.brief.shapes, headline))]
    blocks += on_goals.table_and_provisos(judgements, level, unit)
    blocks.append(on_figures.table(figures, unit))
    blocks += [f"Note: {note}" for note in on_figures.printed_notes(figures, judgements)]

    estimates = FrozenDict(figures.estimates)
    intervals = FrozenDict(figures.intervals)
    worst_shapes = FrozenDict(figures.worst_shapes)
    notes = tuple(on_figures.all_notes(figures))
    requirements = tuple(requirement_from(each, level, unit) for each in judgements)
    fit = basis.life
    return Answer(
        basis.data,
        fit,
        level,
        basis.method,
        figures.pattern,
        headline,
        estimates,
        intervals,
        notes,
        requirements,
        worst_shapes,
        tuple(blocks),
    )


def answer_without_figures(data: LifeData, level: float, reason: str, requirements: Sequence[Requirement]) -> Answer:
    headline = on_figures.NO_ESTIMATE
    empty: FrozenDict[str, Any] = FrozenDict()
    blocks = (Heading(headline), reason)
    return Answer(data, None, level, "", None, headline, empty, empty, (reason,), tuple(requirements), blocks=blocks)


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
    """Fit a model, bound its parameters, B1, B10 and mean by a method that suits the data, and judge requirements.

    It takes the model on trust. `Assessment` also checks it, and knows of groups, causes and batches.

    Parameters
    ----------
    data : LifeData
        The failures and survivors.
    model : str
        Any model that `fit` takes.
    level : float
        The confidence of the bounds.
    method : {"calibrated", "lr", "wald"}, optional
        By default the bounds are calibrated wherever that serves, unless there are very many failures.
    beta : float or (float, float), optional
        A Weibull shape known from other parts, or a range of them. The bounds are then Weibayes lower bounds, which
        need no failure. Never pass the estimate from these same data.
    seed : int
        The seed of the calibration.
    show : str or list of str
        Further lives or reliabilities, such as "B0.1" or "R(500)".
    require : str, list of str or mapping
        The least that will do, as in "B10=8000", "R(500)=0.99" or {"B10": 8000}.
    unit : str
        What to call the unit of time.

    Returns
    -------
    Answer

    Examples
    --------
    >>> data = ru.LifeData.from_times([410, 620, 700, 830, 910], survivors=[500, 1000, 1000])
    >>> answer = ru.summarise(data, require="B10=100")
    >>> answer.pattern, answer.requirements[0].verdict
    ('wear-out', 'met')
    """
    check_life_data(data)
    brief = checked_brief(model, level, method, beta, seed, show, require)
    figures = figures_of(own_basis(data, (), brief), [*USUAL_LIVES, *brief.shown])
    judgements = [with_next_step(judge(goal, [figures.basis])) for goal in brief.goals]
    return answer_from(figures, judgements, unit)
