"""The verdict on one requirement, as a program meets it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from reliab_utils._own_data.findings.judgement import Judgement
from reliab_utils._statistics.results import FrozenDict

from . import on_goals
from .section import as_html, wrapped


@dataclass(frozen=True, repr=False)
class Requirement:
    """The verdict on one requirement."""

    judged: Judgement

    @property
    def what(self) -> str:
        """The quantity, such as "B10" or "R(500)"."""
        return self.judged.goal.what

    @property
    def goal(self) -> float:
        """The least that will do."""
        return self.judged.goal.least

    @property
    def verdict(self) -> str:
        """It is "met" if `bound` reaches the goal, "not met" if `upper` falls short of it, and else "undecided"."""
        return self.judged.verdict

    @property
    def bound(self) -> float:
        """The one-sided lower confidence bound."""
        return float(self.judged.lower.value)

    @property
    def upper(self) -> float:
        """The one-sided upper confidence bound."""
        return float(self.judged.upper.value)

    @property
    def text(self) -> str:
        """The verdict in words, the reading that decided it, and the next step."""
        return on_goals.paragraph(self.judged)

    @property
    def groups(self) -> Mapping[str, Requirement]:
        """The same for each group, the weakest first, if groups were named."""
        return FrozenDict({name: Requirement(each) for name, each in self.judged.groups.items()})

    def __repr__(self) -> str:
        return wrapped(self.text)

    def _repr_html_(self) -> str:
        return as_html([self.text])
