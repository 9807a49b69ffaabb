"""The parts put together, with whatever casts doubt on the figures placed before them."""

import json
import math
from collections.abc import Iterable
from dataclasses import KW_ONLY, dataclass, replace
from functools import cached_property
from typing import Any

from reliab_utils._own_data.reading.records import Records
from reliab_utils._publishing.project import FORMAT
from reliab_utils._statistics.comparison.groups import GroupComparison
from reliab_utils._statistics.comparison.ranking import Ranking
from reliab_utils._statistics.errors import DataError, NoEstimateError
from reliab_utils._statistics.fitting.causes import Causes
from reliab_utils._statistics.fitting.fit import fit
from reliab_utils._statistics.handbook.weibayes import Shape, shape_range
from reliab_utils._statistics.models.life import Life
from reliab_utils._statistics.prediction.forecast import Forecast
from reliab_utils._statistics.prediction.replacement import Replacement
from reliab_utils._statistics.results import number

from . import advice, parts
from . import provisos as doubts
from .answer import Answer, estimate_of, estimated, summarise
from .requirements import Goals, Requirement, judged, parsed_goals, shape_words
from .section import Section, if_any


@dataclass(frozen=True, repr=False)
class Assessment:
    """The answer for one file, with its checks. The options are those of `summarise` and of `reliab report`."""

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

    def __post_init__(self) -> None:
        if not isinstance(self.records, Records):
            raise DataError("An assessment takes the result of read_records. For plain life data, use summarise.")
        if (self.planned_cost is None) != (self.unplanned_cost is None):
            raise DataError("The best age to replace needs both costs, the planned and the unplanned.")
        if not all(0 < v < math.inf for v in (self.horizon, self.planned_cost, self.unplanned_cost) if v is not None):
            raise DataError("The horizon and the costs must be above 0, or left out.")

    @cached_property
    def answer(self) -> Answer:
        """That of `summarise` or, if there is none, one with no figures, whose note gives the reason."""
        options = {name: getattr(self, name) for name in ("level", "method", "beta", "seed", "show", "require")}
        try:
            return summarise(self.records.data, self.model, unit=self._unit, **options)
        except NoEstimateError as error:
            words = "Undecided: {} must be at least {:,.12g}, and that can't be judged without an estimate or a shape."
            goals = [
                Requirement(*goal, "undecided", 0, math.inf, words.format(*goal)) for goal in parsed_goals(self.require)
            ]
            headline = "These data can't tell how the units fail."
            reason, remedy, _ = str(error).partition(" Assume ")
            reason += " Assume a shape from experience (--beta), which gives a lower bound on the life." * bool(remedy)
            return Answer(self.records.data, None, self.level, "", None, headline, {}, {}, (reason,), (*goals,))

    @property
    def _unit(self) -> str:
        return self.records.unit or ""

    @cached_property
    def _free(self) -> Answer:
        """The answer with no shape assumed, where the data give one."""
        own = None if self.beta is None else if_any(fit, self.records.data)
        return estimated(own, [], self.level, None, self.seed) if own else self.answer

    @cached_property
    def _check(self) -> doubts.ModelCheck:
        return doubts.check_model(self._free.fit if self._free.pattern else None, self.seed)

    @property
    def models(self) -> Section[Ranking]:
        return self._check.section

    @cached_property
    def populations(self) -> Section[float]:
        return doubts.count_populations(self.models.result, self.seed)

    @cached_property
    def causes(self) -> Section[Causes]:
        return parts.by_cause(self.records.causes, self.level, self.method, self.seed, self._unit)

    @cached_property
    def groups(self) -> Section[GroupComparison]:
        return parts.by_group(self.records.groups, self.model, self.level, self.method, self.seed, self._unit)

    @cached_property
    def forecast(self) -> Section[Forecast]:
        return advice.forecast(self._free, self.horizon, self.beta, self._unit, bool(self.doubts), self._rival[1])

    @cached_property
    def replacement(self) -> Section[dict[str, Replacement]]:
        return advice.replacement(self._free, self.planned_cost, self.unplanned_cost, self._unit, bool(self.doubts))

    @cached_property
    def _splits(self) -> dict[str, str]:
        """What the lives differ by, and a finding on each."""
        pooled, conditions, found = self._free.fit, self.records.possible_groups, {}
        if not (pooled and self._free.pattern):
            return {}
        if self.groups.result and self.groups.result.p_value < 0.05:
            found["group"] = doubts.shape_within(self.records.groups, pooled, "group")
        for column, groups in conditions.items():
            if doubts.splits_lives(groups, pooled, len(conditions)):
                within = doubts.shape_within(groups, pooled, f'value of "{column}"')
                # Where no value has both failures and survivors, the column could be one of causes.
                hint = " (with --cause for --group if it names why units failed)" * doubts.apart(groups)
                step = f"To see each by itself, run this{hint}:\n{self._grouping(column)}"
                found[f'"{column}"'] = f"{within} {step}".strip()
        return found

    def _grouping(self, column: str) -> str:
        return self.records.shell_command(group=column)

    @property
    def _unlike_causes(self) -> bool:
        shapes = [its["intervals"]["beta"] for its in self.causes._json.values() if "beta" in its["intervals"]]
        return bool(self._free.pattern and shapes and max(low for low, _ in shapes) > min(high for _, high in shapes))

    @property
    def doubts(self) -> tuple[str, ...]:
        """The reasons not to trust one Weibull for all the units."""
        causes = ["the causes of failure have different shapes"] * self._unlike_causes
        return (*(f"the lives differ by {each}" for each in self._splits), *causes, *self._check.doubts)

    @property
    def _rival(self) -> tuple[str, Life | None]:
        if self._unlike_causes:
            return "a Weibull for each cause", self.causes.result
        return (f"the {doubts.model_name(rival)}", rival) if (rival := self._check.rival) else ("", None)

    @property
    def headline(self) -> str:
        verdicts = [each.verdict for each in self.answer.requirements]
        counts = [(verdicts.count(v), v) for v in ("not met", "undecided", "met") if v in verdicts]
        tally = " and ".join(f"{n} {'is' if n == 1 else 'are'} {verdict}" for n, verdict in counts)
        tally = f"of the requirements, {tally}"
        if len(counts) == 1:
            tally = f"the requirement{' is' if len(verdicts) == 1 else 's are'} {verdicts[0]}"
        tally += " by the units that start" * bool(self.records.omitted_at_zero)
        if self.doubts:
            return f"One Weibull is in doubt for these data, because {', and '.join(self.doubts)}."
        if self._clash or not verdicts:
            return self._clash or self.answer.headline
        if self.beta is not None:
            return f"If {shape_words(self.beta)}, {tally}."
        return f"{advice.opening([], tally)}. {self.answer.headline}"

    @property
    def _clash(self) -> str:
        if self.beta is None or not self._free.pattern or self.records.data.failures < 2:
            return ""
        (least, most), (low, high) = shape_range(self.beta), self._free.intervals["beta"]
        words = f"The data speak against the assumed shape: they put it between {number(low)} and {number(high)}."
        return words * (most < low or high < least)

    @cached_property
    def requirements(self) -> tuple[Requirement, ...]:
        """Those of the answer, with any doubt in their first words. None is met unless a better model meets it too."""
        (name, rival), found = self._rival, []
        proviso = advice.DOUBTED if self.doubts else "the assumed shape is right after all" if self._clash else ""
        for each in self.answer.requirements:
            text = each.text.replace(":", f", if {proviso}:", 1) if proviso else each.text
            if rival and each.what != "eta":
                low = doubts.lower_bound(rival, each.what, self.level, self.seed)
                other = f" By {name}, the estimate is {number(estimate_of(rival, each.what))}"
                if each.verdict == "met" and low < each.goal:
                    why = ", since one Weibull, which would meet it, is in doubt"
                    each = judged(each.what, each.goal, low, each.upper, self.level, self._unit, why)
                    text = each.text
                bound = f" and the lower bound {number(low)}" * (low != each.bound and not isinstance(rival, Causes))
                text = f"{text.removesuffix(each._advice)}{other}{bound}."
            if "group" in self._splits and self.groups.result:
                least, group = min((estimate_of(own, each.what), g) for g, own in self.groups.result.fits.items())
                text += f' That is for all the groups together. For "{group}" alone, the estimate is {number(least)}.'
            found.append(replace(each, text=text))
        return tuple(found)

    @cached_property
    def _findings(self) -> list[str]:
        """What bears on the headline: the units left out, the better model, and what the lives differ by."""
        found, (name, rival) = [], self._rival
        if dead := self.records.omitted_at_zero:
            found.append(doubts.dead_on_arrival(dead, self.records.data.units, self.level))
        if rival:
            found.append(f"By {name}, {doubts.figures(rival, self.records.data, self.level, self._unit)}")
        elif self._check.doubts:
            found.append("No other model that was tried does clearly better, so judge the misfit by the plot.")
        assumed = [self._clash, self.answer.headline] * (self.beta is not None)
        return [each for each in (*found, *self._splits.values(), *assumed) if each not in self.headline]

    @property
    def _notes(self) -> list[str]:
        failed = self.groups.sentences if self.records.groups and not self.groups.result else ()
        return [*self.answer.notes, *self.records.notes, *failed]

    @property
    def summary(self) -> Section[None]:
        """The headline, each requirement, and what bears on them."""
        return Section([self.headline, *(each.text for each in self.requirements), *self._findings])

    @property
    def details(self) -> Section[None]:
        """The finding of each section that applies, and the warnings."""
        return Section([*self._notes, *(each.sentences[0] for each in self._sections.values())])

    @property
    def _sections(self) -> dict[str, Section[Any]]:
        sections = {name: getattr(self, name) for name in ("causes", "groups", "forecast", "replacement")}
        return {name: section for name, section in sections.items() if section._json}

    def as_json(self) -> dict[str, Any]:
        """What `reliab fit --json` prints. JSON has no infinity, so that becomes None."""
        answer, fitted, doubted = self.answer, self.answer.fit, bool(self.doubts or self._clash)
        always = {
            "format": FORMAT,
            "units": answer.data.units,
            "failures": answer.data.failures,
            "model": self.model,
            "params": fitted.params if fitted else {"beta": answer.estimates.get("beta"), "eta": None},
            "loglik": fitted.loglik if fitted else None,
            **{name: getattr(answer, name) for name in ("level", "method", "intervals", "estimates", "pattern")},
            "unit": self.records.unit,
            "headline": self.headline,
            "doubts": self.doubts,
            "read_as": self.records.read_as,
            "notes": [*[self.headline] * doubted, *self._findings, *self._notes],
        }
        if_asked = {
            "requirements": [{k: v for k, v in vars(each).items() if k != "_advice"} for each in self.requirements],
            "worst_shapes": answer.worst_shapes,
            **{name: section._json for name, section in self._sections.items()},
        }
        whole = always | {key: value for key, value in if_asked.items() if value}
        return json.loads(json.dumps(whole), parse_constant=lambda _: None)

    def __repr__(self) -> str:
        unit = f" Times are in {self._unit}." if self._unit else ""
        sections = [
            Section([self.headline + unit]),
            Section([each.text for each in self.requirements]),
            Section([*self._findings, *["The figures of one Weibull follow, for comparison."] * bool(self.doubts)]),
            *[self.answer] * bool(self.answer.method),
            *self._sections.values(),
            Section([f"Note: {note}" for note in self._notes]),
            Section([f"How {self.records.name} was read", *map(": ".join, self.records.account.items())]),
        ]
        return "\n\n".join(filter(None, map(repr, sections)))
