"""The whole answer for one file, as users meet it."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property
from typing import Any

from reliab_utils._own_data.findings.analysis import Analysis
from reliab_utils._own_data.findings.brief import checked_brief, checked_costs, checked_schedule
from reliab_utils._own_data.findings.goals import Goals
from reliab_utils._own_data.reading.records import Records
from reliab_utils._statistics.batches.frailty import FrailtyFit
from reliab_utils._statistics.causes.cause_fits import Causes
from reliab_utils._statistics.comparison.groups import GroupComparison
from reliab_utils._statistics.comparison.ranking import Ranking
from reliab_utils._statistics.errors import DataError
from reliab_utils._statistics.handbook.weibayes import Shape
from reliab_utils._statistics.prediction.forecast import Forecast
from reliab_utils._statistics.prediction.replacement import Replacement

from . import on_checks, on_future, on_parts, on_whole
from .answer import Answer, Requirement, answer_from, answer_without_figures, requirement_from
from .csv_form import answer_csv
from .json_form import answer_json
from .section import Section, as_html, section_of


@dataclass(frozen=True, repr=False)
class Assessment:
    """The answer for one file, with its checks: what `reliab fit` prints. Each part is worked out when first used.

    Groups, causes, batches, usage, who has left service and how a test stopped all come with the records.

    Parameters
    ----------
    records : Records
        The result of `read_records`.
    model : str
        Any model that `fit` takes.
    level : float
        The confidence of every bound and interval.
    method : {"calibrated", "lr", "wald"}, optional
        By default the bounds are calibrated wherever that serves, unless there are very many failures.
    beta : float or (float, float), optional
        A Weibull shape known from other parts, or a range of them. Never pass the estimate from these same data.
    seed : int
        The seed of the simulations.
    show : str or list of str
        Further lives or reliabilities, such as "B0.1" or "R(500)".
    require : str, list of str or mapping
        The least that will do, as in "B10=8000", "R(500)=0.99" or {"B10": 8000}.
    horizon : float, optional
        Forecast the failures in this much more running of each unit in service.
    planned_cost, unplanned_cost : float, optional
        The cost of a planned replacement and the whole cost of a failure, for the best age to replace.
    periods : int, optional
        The number of equal periods in the horizon or, if the records were read with `usage`, the number to forecast.
    retire_at : float, optional
        The age at which a unit leaves service, or its warranty ends.
    new_units : int
        How many join at the start of each period.

    Examples
    --------
    >>> import pandas as pd
    >>> states = ["failed"] * 5 + ["running"]
    >>> frame = pd.DataFrame({"hours": [410, 620, 700, 830, 910, 1000], "state": states, "quantity": [1] * 5 + [40]})
    >>> found = ru.Assessment(ru.read_records(frame), require="B10=300", horizon=200, periods=2)
    >>> found.requirements[0].verdict
    'met'
    >>> len(found.forecast.result.periods)
    2
    """

    records: Records
    model: str = "weibull"
    _: KW_ONLY
    level: float = 0.9
    method: str | None = None
    beta: Shape | None = None
    seed: int = 0
    show: str | Iterable[str] = ()
    require: Goals = ()
    horizon: float | None = None
    planned_cost: float | None = None
    unplanned_cost: float | None = None
    periods: int | None = None
    retire_at: float | None = None
    new_units: int = 0
    analysis: Analysis = field(init=False, compare=False)
    """Internal: the findings that are worded here."""

    def __post_init__(self) -> None:
        if not isinstance(self.records, Records):
            raise DataError("An assessment takes the result of read_records. For plain life data, use summarise.")
        brief = checked_brief(self.model, self.level, self.method, self.beta, self.seed, self.show, self.require)
        schedule = checked_schedule(self.records, self.horizon, self.periods, self.retire_at, self.new_units)
        costs = checked_costs(self.planned_cost, self.unplanned_cost)
        object.__setattr__(self, "analysis", Analysis(self.records, brief, schedule, costs))

    @property
    def unit(self) -> str:
        """Internal: the unit of time, or nothing if the file doesn't name it."""
        return self.records.unit or ""

    @cached_property
    def answer(self) -> Answer:
        """The figures of all the units together. With no estimate, its `method` is empty and its note says why."""
        analysis = self.analysis
        if analysis.figures:
            return answer_from(analysis.figures, analysis.judgements, self.unit)
        undecided = [requirement_from(each, self.level, self.unit) for each in analysis.judgements]
        return answer_without_figures(self.records.data, self.level, on_whole.no_estimate(analysis), undecided)

    @property
    def headline(self) -> str:
        """The verdict in a sentence or two, with any doubt about it."""
        return on_whole.headline(self.analysis, self.unit)

    @property
    def doubts(self) -> tuple[str, ...]:
        """The reasons not to trust one distribution for all the units."""
        return on_checks.doubts(self.analysis)

    @property
    def requirements(self) -> tuple[Requirement, ...]:
        """The verdicts, in the order given. Where groups differ, each is that of the weakest group."""
        return self.answer.requirements

    @cached_property
    def summary(self) -> Section[None]:
        """The headline, the requirements, and what bears on them."""
        return on_whole.summary(self.analysis, self.unit)

    @cached_property
    def figures(self) -> Section[None]:
        """The table of estimates and bounds for all the units together, with its warnings."""
        return on_whole.figures(self.analysis, self.unit)

    @cached_property
    def details(self) -> Section[None]:
        """Every warning, and the finding of each section that applies."""
        findings = [section.sentences[0] for section in (*self._asked_for, *self._parts)]
        return section_of([*self.answer.notes, *self.records.notes, *findings])

    @cached_property
    def models(self) -> Section[Ranking]:
        """The test of fit, and the other models ranked by AICc."""
        return on_checks.models(self.analysis)

    @cached_property
    def populations(self) -> Section[float]:
        """The probability that the units come from more than one population."""
        return on_checks.populations(self.analysis.populations)

    @cached_property
    def causes(self) -> Section[Causes]:
        """A Weibull for each cause of failure, and the life of the unit that is open to them all."""
        return on_parts.causes(self.analysis, self.unit)

    @cached_property
    def groups(self) -> Section[GroupComparison]:
        """Whether the groups differ, and the figures of each."""
        return on_parts.groups(self.analysis, self.unit)

    @cached_property
    def batches(self) -> Section[FrailtyFit]:
        """Whether units of one batch fail together, and the chance that a whole batch lasts."""
        return on_parts.batches(self.analysis, self.unit)

    @cached_property
    def forecast(self) -> Section[Forecast]:
        """The failures to expect among the units in service, and which to pull first."""
        return on_future.forecast(self.analysis, self.unit)

    @cached_property
    def replacement(self) -> Section[dict[str, Replacement]]:
        """The best age to replace. Its result has one policy at "the estimate" of the shape, and one at each bound."""
        return on_future.replacement(self.analysis, self.unit)

    def as_json(self) -> dict[str, Any]:
        """The answer as `reliab fit --json` prints it.

        Returns
        -------
        dict
            JSON has no infinity, so that becomes None.

        Examples
        --------
        >>> import pandas as pd
        >>> records = ru.read_records(pd.DataFrame({"hours": ["410", "620", "700", "900+"]}))
        >>> ru.Assessment(records, method="lr").as_json()["failures"]
        3
        """
        return answer_json(self.analysis, self.answer, self.unit)

    def as_csv(self) -> str:
        """The answer as `reliab fit --csv` prints it, with a row for each figure.

        Returns
        -------
        str
            A name that a spreadsheet would take for a formula starts with an apostrophe.

        Examples
        --------
        >>> import pandas as pd
        >>> records = ru.read_records(pd.DataFrame({"hours": ["410", "620", "700", "900+"]}))
        >>> ru.Assessment(records, method="lr").as_csv().splitlines()[0]
        'section,group,quantity,estimate,low,high'
        """
        return answer_csv(self.analysis)

    @property
    def _asked_for(self) -> list[Section[Any]]:
        sections: list[Section[Any]] = []
        if self.analysis.schedule:
            sections.append(self.forecast)
        if self.analysis.costs:
            sections.append(self.replacement)
        return sections

    @property
    def _parts(self) -> list[Section[Any]]:
        sections: list[Section[Any]] = []
        if self.records.groups:
            sections.append(self.groups)
        if self.records.batches:
            sections.append(self.batches)
        if self.records.causes:
            sections.append(self.causes)
        return sections

    @property
    def _in_order(self) -> list[Section[Any]]:
        """What was asked for comes first. The parts precede the whole if one fit of it would mislead."""
        if self.analysis.groups_differ or self.analysis.causes_differ:
            body = [*self._parts, self.figures]
        else:
            body = [self.figures, *self._parts]
        return [self.summary, *self._asked_for, *body]

    def __repr__(self) -> str:
        return "\n\n".join(repr(section) for section in [*self._in_order, on_whole.reading(self.analysis)])

    def _repr_html_(self) -> str:
        sections = [*self._in_order, on_whole.reading(self.analysis)]
        return "<hr>".join(as_html(section.blocks) for section in sections)
