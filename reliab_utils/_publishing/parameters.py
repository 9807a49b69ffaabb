"""A notebook's parameters, as `data/NAME/parameters.toml` declares them. Papermill itself checks nothing."""

import math
import reprlib
import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from numbers import Integral, Real
from pathlib import Path
from typing import Any

from reliab_utils._statistics.errors import DataError, check_choice

from .project import data_folder

KINDS = {"int": "whole number", "float": "number", "bool": "true or false", "text": "text", "file": "a file's path"}


@dataclass(frozen=True)
class Parameter:
    name: str
    meaning: str
    default: Any = None  # without one, the parameter may be None
    type: str = ""  # a key of KINDS; leave it out where only `choices` are allowed
    min: float = -math.inf
    max: float = math.inf
    choices: Sequence[str] = ()
    items: Sequence[int] = ()  # for a list: the fewest and the most values
    below: str = ""  # another parameter, which this one must be less than
    alternatives: Sequence[Mapping[str, Any]] = ()  # what a sceptic would try: each a `value` and `why`

    @property
    def allowed(self) -> str:
        kind = KINDS.get(self.type, "")
        if self.type in ("int", "float"):
            kind = f"{self.items[0]} to {self.items[1]} different {kind}s" if self.items else f"a {kind}"
            if math.isfinite(self.min):
                kind += f" from {self.min:,.12g}" + ("" if math.isfinite(self.max) else " up")
            kind += f" to {self.max:,.12g}" if math.isfinite(self.max) else ""
            kind += f", below {self.below}" if self.below else ""
        return " or ".join([*self.choices, *filter(None, [kind]), *(["none"] if self.default is None else [])])

    def _parsed(self, typed: str) -> Any:
        """The value that `-p NAME=TYPED` stands for. What can't be read stays text, to be refused."""
        if typed in self.choices or self.type in ("text", "file"):
            return None if self.default is None and not typed else typed
        if self.default is None and typed.lower() in ("", "none"):
            return None
        if self.type == "bool":
            return {"true": True, "false": False}.get(typed.lower(), typed)
        try:
            return [float(part) for part in typed.strip("[]() ").split(",")] if self.items else _number(typed)
        except ValueError:
            return typed

    def checked(self, value: Any) -> Any:
        """The value in its own type, whether it comes as that, as typed text, or as papermill's guess at the text."""
        if isinstance(value, str) or (self.type in ("text", "file") and isinstance(value, Real)):
            value = self._parsed(str(value))
        if value is None and self.default is None:
            return None
        if self.items:
            several = isinstance(value, list | tuple)
            values = [self._one(item) for item in (value if several else [value])]
            if not self.items[0] <= len(values) <= self.items[1] or len(set(values)) < len(values):
                raise self._refusal(value)
            return values
        return self._one(value)

    def _one(self, value: Any) -> Any:
        if isinstance(value, str) and (value in self.choices or self.type == "text"):
            return value
        if self.type == "file" and isinstance(value, str | Path):
            if value and not Path(value).is_file():
                raise DataError(f"{self.name}: there is no file {str(value)!r}. Check the path.")
            return str(value)
        if isinstance(value, bool):
            if self.type == "bool":
                return value
        elif isinstance(value, Real) and abs(value) < 1e308 and self.min <= float(value) <= self.max:  # type: ignore[operator]
            if self.type == "float":
                return float(value)
            if self.type == "int" and (isinstance(value, Integral) or float(value).is_integer()):
                return int(value)  # type: ignore[call-overload]
        raise self._refusal(value)

    def _refusal(self, value: Any) -> DataError:
        return DataError(f"{self.name} must be {self.allowed}, not {reprlib.repr(value)}.")


def _number(typed: str) -> float:
    return int(typed) if typed.strip().lstrip("+-").isdecimal() else float(typed)


def declared(name: str) -> dict[str, Parameter]:
    """The parameters of the notebook `name`; a lesson has none."""
    path = data_folder(name) / "parameters.toml"
    if not path.is_file():
        return {}
    try:
        return {key: Parameter(key, **fields) for key, fields in tomllib.loads(path.read_text("utf-8")).items()}
    except (tomllib.TOMLDecodeError, TypeError) as error:
        raise DataError(f"Can't read {path}: {error}") from None


def checked_values(parameters: Mapping[str, Parameter], values: Mapping[str, Any]) -> dict[str, Any]:
    """A value for every parameter, of the right type and in range."""
    for key in values:
        check_choice("parameter", key, parameters)
    checked = {key: each.checked(values.get(key, each.default)) for key, each in parameters.items()}
    for key, each in parameters.items():
        if each.below and checked[key] >= checked[each.below]:
            raise DataError(f"{key} ({checked[key]}) must be below {each.below} ({checked[each.below]}).")
    return checked


def alternatives(name: str) -> list[tuple[str, Any, str]]:
    """The parameter, value and reason of each further run that the notebook `name` declares."""
    try:
        return [(key, a["value"], a["why"]) for key, each in declared(name).items() for a in each.alternatives]
    except (KeyError, TypeError):
        raise DataError(f'In the parameters.toml of {name}, write alternatives = [{{value = 1, why = "…"}}].') from None


def spelt(value: Any) -> str:
    """A value as it is typed after `-p`."""
    if isinstance(value, list):
        return ",".join(map(spelt, value))
    if value is None or isinstance(value, bool):
        return str(value).lower()
    return f"{value:.12g}" if isinstance(value, float) else str(value) or "none"
