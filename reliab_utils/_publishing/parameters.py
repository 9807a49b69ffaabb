"""A notebook's parameters, as `data/NAME/parameters.toml` declares them. Papermill itself checks nothing."""

from __future__ import annotations

import math
import os
import reprlib
import shlex
import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from numbers import Real
from pathlib import Path
from typing import Any

from reliab_utils._statistics.errors import DataError, check_choice

from .project import data_folder, read_toml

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
    or_file: bool = False  # a file's path will do in place of a number or a choice
    alternatives: Sequence[Mapping[str, Any]] = ()  # what a sceptic would try: `value`, `why`, perhaps `only_with`
    control: str = ""  # its label on the page; every combination of the parameters that have one is run
    baseline: str = ""  # the default in a few words, as `why` is for an alternative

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
        if self.or_file:
            options.append(TYPES["file"])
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
        if self.names_a_file(value):
            return self._existing(value)
        if not self.items or (isinstance(value, str) and value in self.choices):
            return self._checked_one(value)

        given = value if isinstance(value, list | tuple) else [value]
        values = [self._checked_one(item) for item in given]
        fewest, most = self.items
        has_repeats = len(set(values)) < len(values)
        if has_repeats or not fewest <= len(values) <= most:
            raise self._refusal(value)
        return values

    def names_a_file(self, value: Any) -> bool:
        takes_files = self.type == "file" or self.or_file
        return takes_files and isinstance(value, str | Path) and value not in ("", *self.choices)

    def _existing(self, file: str | Path) -> str:
        path = os.path.expanduser(file)  # noqa: PTH111 (Path would raise for an unknown user's home)
        if not Path(path).is_file():
            raise DataError(f"{self.name} must be {self.allowed}, and there is no file {str(file)!r}.")
        return path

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
        if self.type == "file" and value == "":
            return value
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
    try:
        return {key: NotebookParameter(key, **fields) for key, fields in read_toml(path).items()}
    except TypeError as error:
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


def without_folders(name: str, values: Mapping[str, Any]) -> dict[str, Any]:
    """The values as a report shows them. A file has only its name, since its path tells of the user's machine."""
    parameters = declared(name)
    return {key: Path(value).name if parameters[key].names_a_file(value) else value for key, value in values.items()}


def rebuild_command(name: str, settings: Mapping[str, Any]) -> str:
    words = ["reliab", "build", name]
    for key, value in settings.items():
        typed = "" if value in (None, "") else spelt(value)  # for text, "none" would be that word
        words += ["-p", f"{key}={typed}"]
    return shlex.join(words)


def spelt_settings(settings: Mapping[str, Any]) -> str:
    return ", ".join(f"{key}={spelt(value)}" for key, value in settings.items())


def spelt(value: Any) -> str:
    """A value as it is typed after `-p`."""
    if isinstance(value, list):
        return ",".join(spelt(item) for item in value)
    if value is None or isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float):
        return f"{value:.12g}"
    return str(value) or "none"
