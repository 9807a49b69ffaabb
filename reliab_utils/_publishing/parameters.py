"""A notebook's parameters, as `data/NAME/parameters.toml` declares them. Papermill itself checks nothing."""

from __future__ import annotations

import math
import os
import reprlib
import sys
import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from numbers import Real
from pathlib import Path
from typing import Any

from reliab_utils._statistics.errors import DataError, check_choice

from .project import data_folder

TYPES = {"int": "whole number", "float": "number", "bool": "true or false", "text": "text", "file": "a file's path"}
TRUTHS = {"true": True, "false": False}


@dataclass(frozen=True)
class NotebookParameter:
    """One entry of `parameters.toml`."""

    name: str
    meaning: str
    default: Any = None  # without one, the parameter may be None
    type: str = ""  # a key of TYPES; leave it out where only `choices` are allowed
    min: float = -math.inf
    max: float = math.inf
    choices: Sequence[str] = ()
    items: Sequence[int] = ()  # for a list: the fewest and the most values
    below: str = ""  # another parameter, which this one must be less than
    alternatives: Sequence[Mapping[str, Any]] = ()  # what a sceptic would try: each a `value` and `why`

    @property
    def is_optional(self) -> bool:
        return self.default is None

    @property
    def allowed(self) -> str:
        """The values that it may take, in words."""
        options = list(self.choices)
        if self.type in ("int", "float"):
            options.append(self._allowed_numbers())
        elif self.type in TYPES:
            options.append(TYPES[self.type])
        if self.is_optional:
            options.append("none")
        return " or ".join(options)

    def checked(self, value: Any) -> Any:
        """The value in its own type, whether it comes as that, as typed text, or as papermill's guess at the text."""
        is_guess = self.type in ("text", "file") and isinstance(value, Real)
        if isinstance(value, str) or is_guess:
            value = self._parsed(str(value))
        if value is None and self.is_optional:
            return None
        if not self.items:
            return self._checked_one(value)

        given = value if isinstance(value, list | tuple) else [value]
        values = [self._checked_one(item) for item in given]
        fewest, most = self.items
        has_repeats = len(set(values)) < len(values)
        if has_repeats or not fewest <= len(values) <= most:
            raise self._refusal(value)
        return values

    def _allowed_numbers(self) -> str:
        noun = TYPES[self.type]
        words = f"{self.items[0]} to {self.items[1]} different {noun}s" if self.items else f"a {noun}"
        if math.isfinite(self.min):
            words += f" from {self.min:,.12g}"
        if math.isfinite(self.max):
            words += f" to {self.max:,.12g}"
        elif math.isfinite(self.min):
            words += " up"
        if self.below:
            words += f", below {self.below}"
        return words

    def _parsed(self, typed: str) -> Any:
        """The value that `-p NAME=TYPED` stands for. What can't be read stays text, to be refused."""
        if self.is_optional and not typed:
            return None
        if typed in self.choices or self.type in ("text", "file"):
            return typed
        if self.is_optional and typed.lower() == "none":
            return None
        if self.type == "bool":
            return TRUTHS.get(typed.lower(), typed)
        try:
            if self.items:
                return [float(item) for item in typed.strip("[]() ").split(",")]
            is_whole = typed.strip().lstrip("+-").isdecimal()
            return int(typed) if is_whole else float(typed)  # a float would lose the digits of a long seed
        except ValueError:
            return typed

    def _checked_one(self, value: Any) -> Any:
        if isinstance(value, str) and (value in self.choices or self.type == "text"):
            return value
        if self.type == "file" and isinstance(value, str | Path):
            path = os.path.expanduser(value)  # noqa: PTH111 (Path would turn "", which means no file, into ".")
            if path and not Path(path).is_file():
                raise DataError(f"{self.name}: there is no file {str(value)!r}. Check the path.")
            return path
        if self.type == "bool" and isinstance(value, bool):
            return value
        if self.type == "float" and self._is_in_range(value):
            return float(value)
        if self.type == "int" and self._is_in_range(value) and value % 1 == 0:
            return int(value)
        raise self._refusal(value)

    def _is_in_range(self, value: Any) -> bool:
        is_number = isinstance(value, Real) and not isinstance(value, bool)
        return is_number and abs(value) <= sys.float_info.max and self.min <= value <= self.max

    def _refusal(self, value: Any) -> DataError:
        return DataError(f"{self.name} must be {self.allowed}, not {reprlib.repr(value)}.")


def declared(name: str) -> dict[str, NotebookParameter]:
    """The parameters of the notebook `name`; a lesson has none."""
    path = data_folder(name) / "parameters.toml"
    if not path.is_file():
        return {}
    try:
        entries = tomllib.loads(path.read_text("utf-8"))
        return {key: NotebookParameter(key, **fields) for key, fields in entries.items()}
    except (tomllib.TOMLDecodeError, TypeError) as error:
        raise DataError(f"Can't read {path}: {error}") from None


def checked_values(parameters: Mapping[str, NotebookParameter], values: Mapping[str, Any]) -> dict[str, Any]:
    """A value for every parameter, of the right type and in range."""
    for key in values:
        check_choice("parameter", key, parameters)
    checked = {}
    for key, parameter in parameters.items():
        checked[key] = parameter.checked(values.get(key, parameter.default))
    for key, parameter in parameters.items():
        if parameter.below and checked[key] >= checked[parameter.below]:
            raise DataError(f"{key} ({checked[key]}) must be below {parameter.below} ({checked[parameter.below]}).")
    return checked


def alternatives(name: str) -> list[tuple[str, Any, str]]:
    """The parameter, value and reason of each further run that the notebook `name` declares."""
    found = []
    try:
        for key, parameter in declared(name).items():
            for alternative in parameter.alternatives:
                found.append((key, alternative["value"], alternative["why"]))
    except (KeyError, TypeError):
        raise DataError(f'In the parameters.toml of {name}, write alternatives = [{{value = 1, why = "…"}}].') from None
    return found


def spelt(value: Any) -> str:
    """A value as it is typed after `-p`."""
    if isinstance(value, list):
        return ",".join(spelt(item) for item in value)
    if value is None or isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float):
        return f"{value:.12g}"
    return str(value) or "none"
