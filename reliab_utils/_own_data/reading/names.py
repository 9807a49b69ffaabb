"""The vocabulary, and what the name of a column says by it."""

from __future__ import annotations

import re
import tomllib
from collections.abc import Sequence
from functools import cache, lru_cache
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

from .cells import folded

VOCABULARY = tomllib.loads(Path(__file__).with_name("vocabulary.toml").read_text("utf-8"))
UNITS = {spelling: unit.split()[0] for unit in VOCABULARY["units"] for spelling in unit.split()}
MONTHS = {name: number for number, names in enumerate(VOCABULARY["months"], 1) for name in names.split()}
PATTERNS = {name: re.compile(pattern, re.IGNORECASE) for name, pattern in VOCABULARY["patterns"].items()}
LISTS = VOCABULARY["words"] | {"UNIT": " ".join(UNITS)}

BRACKETS = re.compile(r"[(\[{]([^()\[\]{}]*)[)\]}]")
LEGEND_OR_FORMAT = re.compile(r"=|\bf\b|\byy|\bmm\b")  # as in (F/S) and (dd/mm/yy), where s and d are no units
LONGEST_HEADER = 200  # characters that are looked at


@cache
def words(text: str) -> frozenset[str]:
    """These words, with the vocabulary's list in place of each one in capitals."""
    found: set[str] = set()
    for word in text.split():
        found |= words(LISTS[word]) if word.isupper() else {word}
    return frozenset(found)


class Name(NamedTuple):
    """What a header says."""

    kind: str  # as the vocabulary's rules give it, or "" for an unknown name
    unit: str | None
    words: frozenset[str]

    def has(self, wanted: str) -> bool:
        """Whether it holds any of these words."""
        return bool(self.words & words(wanted))

    def only(self, allowed: str) -> bool:
        """Whether it holds no words but these."""
        return self.words <= words(allowed)


@lru_cache(maxsize=4096)
def understand(header: str) -> Name:
    header = header[:LONGEST_HEADER]
    tokens = _tokens(BRACKETS.sub(" ", header)) or _tokens(header)
    said = frozenset(tokens)
    bracketed = _unit_in_brackets(header)
    unit = bracketed or _unit_among(tokens)
    scale = _scale(header) if unit else None
    if unit and scale and scale not in folded(unit):
        unit = f"{scale} {unit}"

    if any(set(_tokens(text)) & words("MEASURE") for text in BRACKETS.findall(header)):
        return Name("label", None, said)  # as in "frequency (Hz)"
    timed = bracketed or scale or said & (words("TIME UNIT") - words("VAGUE"))
    marked = said | {"timed"} if timed else said
    kinds = (rule["is"] for rule in VOCABULARY["names"] if _fits(rule, said, marked))
    return Name(next(kinds, ""), unit, said)


def _tokens(text: str) -> list[str]:
    text = re.sub("(?<=[a-z])(?=[A-Z])", " ", text)
    text = folded(text).replace("#", " number ")
    for phrase, word in VOCABULARY["phrases"]:
        text = re.sub(phrase, f" {word} ", text)
    return re.findall(r"[^\W\d_]+", text)


def _unit_in_brackets(header: str) -> str | None:
    for text in BRACKETS.findall(header):
        if UNITS.keys() & set(_tokens(text)) and not LEGEND_OR_FORMAT.search(folded(text)):
            return UNITS.get(folded(text).rstrip("."), text.strip())
    return None


def _unit_among(tokens: list[str]) -> str | None:
    """The last unit named. A lone s is seconds only beside the word time."""
    for token in reversed(tokens):
        if token in UNITS and (token != "s" or "time" in tokens):
            return UNITS[token]
    return None


def _scale(header: str) -> str | None:
    """Such as "thousands of"."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])|[_.]", " ", header)
    match = PATTERNS["scale"].search(folded(spaced))
    return match[0] if match else None


def _fits(rule: dict[str, Any], said: frozenset[str], marked: frozenset[str]) -> bool:
    if "only" in rule and not said <= words(rule["only"]):
        return False
    if marked & words(rule.get("lacks", "")):
        return False
    return all(marked & words(wanted) for wanted in rule["has"])


def period_named(header: str) -> str:
    """The header without any word such as "returns"."""
    return PATTERNS["returns"].sub("", folded(header[:LONGEST_HEADER])).strip(" _")


def names_period(header: str) -> bool:
    """Whether this could head a period of a warranty chart: "Feb", "2024-02", "Month 3" or "3"."""
    text = period_named(header)
    return bool(PATTERNS["period"].fullmatch(text)) or re.sub(r"[\W\d_]", "", text) in MONTHS


def names_shipments(label: str) -> bool:
    """Whether this could label the numbers shipped in a warranty chart."""
    return not names_period(label) and understand(label).has("SHIPPED COUNT units sold inservice")


def place_of_shipments(header: Sequence[str]) -> int | None:
    """Where a warranty chart with this header has its numbers shipped: just before two or more periods."""
    periods = [place for place, name in enumerate(header) if names_period(name)]
    if len(periods) < 2 or periods[0] == 0:
        return None
    numbers = [int(header[place]) for place in periods if header[place].isdecimal()]
    if any(after != before + 1 for before, after in pairwise(numbers)):
        return None
    place = periods[0] - 1
    return place if names_shipments(header[place]) else None
