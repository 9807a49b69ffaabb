"""The whole answer for one file, as users meet it."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from reliab_utils._own_data.findings.analysis import Analysis
from reliab_utils._own_data.findings.brief import Brief, checked_costs, checked_plan
from reliab_utils._own_data.findings.goals import Goals, parsed_goals, quantity_name
from reliab_utils._own_data.findings.units import Units
from reliab_utils._own_data.reading.records import Records
from reliab_utils._statistics.batches.frailty import FrailtyFit
from reliab_utils._statistics.causes.cause_fits import Causes
from reliab_utils._statistics.comparison.groups import GroupComparison
from reliab_utils._statistics.comparison.ranking import Ranking
from reliab_utils._statistics.data.life_data import LifeData, check_life_data
from reliab_utils._statistics.errors import NoEstimateError
from reliab_utils._statistics.fitting.fitted import Fit
from reliab_utils._statistics.handbook.weibayes import Shape, shape_range
from reliab_utils._statistics.prediction.forecast import Forecast
from reliab_utils._statistics.prediction.replacement import Replacement
from reliab_utils._statistics.results import FrozenDict

from . import on_figures, on_future, on_parts, on_readings, on_whole
from .csv_form import answer_csv
from .json_form import answer_json
from .requirement import Requirement
from .section import Section, as_html, section_of


@dataclass(frozen=True, init=False, repr=False, eq=False)
class Assessment:
    """The answer for some units: what `reliab fit` prints. Each part is worked out when first used.

    Its bounds are the widest over every way to read the data that they leave open. Groups, causes, batches, usage
    and how a test stopped all come with the records.

    Parameters
    ----------
    records : Records or LifeData
        The result of `read_records`, or plain life data.
    model : str
        Any model that `fit` takes.
    level : float
        The confidence of every bound and interval.
    method : {"calibrated", "lr", "wald"}, optional
        As for `Fit.interval`.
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
    unit : str, optional
        What to call the unit of time, if the records don't say.
    flags : bool
        Whether the sentences name an option as a flag of `reliab fit`, in place of a Python argument.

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

    records: Records | LifeData
    analysis: Analysis

    def __init__(
        self,
        records: Records | LifeData,
        model: str = "weibull",
        *,
        level: float = 0.9,
        method: str | None = None,
        beta: Shape | None = None,
        seed: int = 0,
        show: str | Iterable[str] = (),
        require: Goals = (),
        horizon: float | None = None,
        planned_cost: float | None = None,
        unplanned_cost: float | None = None,
        periods: int | None = None,
        retire_at: float | None = None,
        new_units: int = 0,
        unit: str = "",
        flags: bool = False,
    ) -> None:
        has_usage = False
        if isinstance(records, Records):
            unit = unit or records.unit or ""
            has_usage = records.usage is not None
        else:
            check_life_data(records)
        shapes = None if beta is None else shape_range(beta)
        shown = tuple(map(quantity_name, [show] if isinstance(show, str) else show))
        brief = Brief(model, level, method, shapes, seed, shown, parsed_goals(require), unit, flags)
        plan = checked_plan(brief, has_usage, horizon, periods, retire_at, new_units)
        costs = checked_costs(brief, planned_cost, unplanned_cost)
        vars(self).update(records=records, analysis=Analysis(Units.all_of(records), brief, plan, costs))

    # The results.

    @property
    def answer(self) -> Assessment:
        """The assessment itself, under the name by which a copy of the notebook `your_data` may ask for it."""
        return self

    @property
    def level(self) -> float:
        """The confidence of every bound and interval."""
        return self.analysis.brief.level

    @property
    def method(self) -> str:
        """How the bounds on `fit` are found: "calibrated", "lr", "wald" or "weibayes"; empty if there are none."""
        figures = self.analysis.figures
        return figures.asked_for.method if figures.exist else ""

    @property
    def headline(self) -> str:
        """The verdict in a sentence or, with no requirement, how the units fail."""
        return on_whole.headline(self.analysis)

    @property
    def requirements(self) -> tuple[Requirement, ...]:
        """The verdicts, in the order given. With groups, each is that of the weakest group."""
        return tuple(map(Requirement, self.analysis.judgements))

    @property
    def doubts(self) -> tuple[str, ...]:
        """The reasons for which one distribution may not describe all the units. The bounds allow for each."""
        return on_readings.doubts(self.analysis)

    @property
    def data(self) -> LifeData:
        """All the units."""
        return self.analysis.units.data

    @property
    def fit(self) -> Fit | Causes | None:
        """The model asked for, fitted to all the units. None if it has no estimate, or over a range of shapes."""
        return self.analysis.figures.life

    @property
    def estimates(self) -> Mapping[str, float]:
        """The parameters of `fit`; and B1, B10, the mean and whatever was to be shown, by the best supported model."""
        return FrozenDict(self.analysis.figures.estimates)

    @property
    def intervals(self) -> Mapping[str, tuple[float, float]]:
        """The bounds on those."""
        return FrozenDict(self.analysis.figures.intervals)

    @property
    def worst_shapes(self) -> Mapping[str, float]:
        """With a range of shapes, the one at which each bound is least."""
        return FrozenDict(self.analysis.figures.worst_shapes)

    @property
    def pattern(self) -> str | None:
        """What the bounds on a Weibull's shape say: "early failures", "random", "wear-out" or "can't tell"."""
        return self.analysis.pattern

    @property
    def notes(self) -> tuple[str, ...]:
        """The warnings on `estimates`."""
        return tuple(on_figures.notes(self.analysis.figures, self.analysis.figures.names))

    @property
    def deciding_columns(self) -> list[str]:
        """The unused columns by which the lives differ or the failures bunch, on which the bounds therefore depend."""
        columns = []
        for each in self.analysis.judged:
            columns += [*(str(split.column) for split in each.splits), *each.bunches]
        return list(dict.fromkeys(columns))

    # The sections of the printed answer.

    @cached_property
    def summary(self) -> Section[None]:
        """Each verdict with its bound, the reading that decided it and the next step; and how the units fail."""
        return on_whole.summary(self.analysis)

    @cached_property
    def figures(self) -> Section[None]:
        """The table of estimates and bounds for all the units together, with its warnings."""
        return on_figures.section(self.analysis)

    @cached_property
    def details(self) -> Section[None]:
        """Every warning, and the finding of each section that applies."""
        findings = [section.sentences[0] for section in (*self._asked_for, *self._parts)]
        return section_of([*self.notes, *getattr(self.records, "notes", ()), *findings])

    @cached_property
    def models(self) -> Section[Ranking]:
        """The test of fit, and the models that were tried, ranked by AICc."""
        return on_readings.models(self.analysis.together)

    @cached_property
    def populations(self) -> Section[float]:
        """The probability that the units come from more than one population."""
        return on_readings.populations(self.analysis.together)

    @cached_property
    def causes(self) -> Section[Causes]:
        """A Weibull for each cause of failure, and what designing each out would gain."""
        return on_parts.causes(self.analysis)

    @cached_property
    def groups(self) -> Section[GroupComparison]:
        """Whether the groups differ, and the figures of each."""
        return on_parts.groups(self.analysis)

    @cached_property
    def batches(self) -> Section[FrailtyFit]:
        """Whether units of one batch fail together, and the chance that a whole batch lasts."""
        return on_parts.batches(self.analysis)

    @cached_property
    def forecast(self) -> Section[Forecast]:
        """The failures to expect among the units in service, and which to pull first."""
        return on_future.forecast(self.analysis)

    @cached_property
    def replacement(self) -> Section[dict[str, Replacement]]:
        """The best age to replace. Its result has one policy at "the estimate" of the shape, and one at each bound."""
        return on_future.replacement(self.analysis)

    @property
    def reading(self) -> Section[None]:
        """How the file was read."""
        if not isinstance(self.records, Records):
            return section_of([])
        return section_of([f"How {self.records.name} was read", *on_whole.account_lines(self.records)])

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
        return answer_json(self.analysis)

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
        if self.analysis.plan:
            sections.append(self.forecast)
        if self.analysis.costs:
            sections.append(self.replacement)
        return sections

    @property
    def _parts(self) -> list[Section[Any]]:
        sections: list[Section[Any]] = []
        if self.analysis.groups:
            sections.append(self.groups)
        if self.analysis.units.batches:
            sections.append(self.batches)
        if len(self.analysis.units.causes) > 1:
            sections.append(self.causes)
        return sections

    @property
    def _in_order(self) -> list[Section[Any]]:
        """What was asked for comes first. Groups have a table of their own, in place of that of all the units."""
        sections = [self.summary, *self._asked_for, *([] if self.analysis.groups else [self.figures]), *self._parts]
        if isinstance(self.records, Records):
            sections.append(self.reading)
        return sections

    def __repr__(self) -> str:
        return "\n\n".join(map(repr, self._in_order))

    def _repr_html_(self) -> str:
        return "<hr>".join(as_html(section.blocks) for section in self._in_order)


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
) -> Assessment:
    """The `Assessment` of plain life data: how the units fail, how long they last, and a verdict on each requirement.

    Parameters
    ----------
    data : LifeData
        The failures and survivors.
    model : str
        Any model that `fit` takes.
    level : float
        The confidence of the bounds.
    method : {"calibrated", "lr", "wald"}, optional
        As for `Fit.interval`.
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
    Assessment

    Raises
    ------
    NoEstimateError
        If the data give neither an estimate nor a bound.

    Examples
    --------
    >>> data = ru.LifeData.from_times([410, 620, 700, 830, 910], survivors=[500, 1000, 1000])
    >>> answer = ru.summarise(data, require="B10=100")
    >>> answer.pattern, answer.requirements[0].verdict
    ('wear-out', 'met')
    """
    found = Assessment(
        data, model, level=level, method=method, beta=beta, seed=seed, show=show, require=require, unit=unit
    )
    if not found.analysis.figures.exist:
        raise NoEstimateError(found.notes[0])
    return found
