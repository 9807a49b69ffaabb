"""The further runs of a sweep: those that `parameters.toml` declares, or those that a user asks for."""

from __future__ import annotations

import itertools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from reliab_utils._statistics.errors import DataError, check_choice

from .parameters import NotebookParameter, declared


@dataclass(frozen=True)
class Alternative:
    """Another value for one parameter."""

    key: str
    value: Any
    why: str  # empty for one that the paper doesn't declare
    only_with: Mapping[str, Sequence[Any]] = field(default_factory=dict)  # the values that others must then have


@dataclass(frozen=True)
class Combination:
    """One further run."""

    alternatives: Sequence[Alternative]

    @property
    def changed(self) -> dict[str, Any]:
        return {alternative.key: alternative.value for alternative in self.alternatives}

    @property
    def why(self) -> str:
        return "; ".join(alternative.why for alternative in self.alternatives)

    def means_something(self, parameters: Mapping[str, NotebookParameter]) -> bool:
        for alternative in self.alternatives:
            for key, allowed in alternative.only_with.items():
                if self.changed.get(key, parameters[key].default) not in allowed:
                    return False
        return True


def alternatives(name: str) -> list[Alternative]:
    """Every alternative that the notebook `name` declares."""
    parameters = declared(name)
    found = []
    try:
        for key, parameter in parameters.items():
            for entry in parameter.alternatives:
                fields = {**entry, "value": parameter.checked(entry["value"])}
                found.append(Alternative(key, **fields))
        for alternative in found:
            for key, allowed in alternative.only_with.items():
                check_choice("parameter", key, parameters)
                for value in allowed:
                    parameters[key].checked(value)
    except (KeyError, TypeError, AttributeError):
        raise DataError(
            f'In the parameters.toml of {name}, write alternatives = [{{value = 1, why = "…"}}]. '
            "One may also have only_with = {other = [2, 3]}."
        ) from None
    return found


def declared_combinations(name: str) -> list[Combination]:
    """Every combination of the controls that means something, and each other alternative alone. The simplest lead."""
    parameters = declared(name)
    every = alternatives(name)
    of_controls = [alternative for alternative in every if parameters[alternative.key].control]
    controls = {alternative.key for alternative in of_controls}

    found = [Combination([alternative]) for alternative in every]
    for size in range(2, len(controls) + 1):
        for chosen in itertools.combinations(of_controls, size):
            if len({alternative.key for alternative in chosen}) == size:
                found.append(Combination(chosen))
    return [combination for combination in found if combination.means_something(parameters)]


def tried(name: str, key: str, value: Any) -> Combination:
    """The run for `--try KEY=VALUE`, with the paper's reason for it if it is one that the paper declares."""
    for alternative in alternatives(name):
        if (alternative.key, alternative.value) == (key, value):
            return Combination([alternative])
    return Combination([Alternative(key, value, "")])
