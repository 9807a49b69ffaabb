"""The vocabulary, and what the name of a column says by it. The cells have their say in `columns`."""

import re
import tomllib
from functools import cache, lru_cache
from pathlib import Path
from typing import NamedTuple

from .cells import folded

VOCABULARY = tomllib.loads(Path(__file__).with_name("vocabulary.toml").read_text("utf-8"))
UNITS = {spelling: unit.split()[0] for unit in VOCABULARY["units"] for spelling in unit.split()}
MONTHS = {name: number for number, names in enumerate(VOCABULARY["months"], 1) for name in names.split()}
PATTERNS = {name: re.compile(pattern, re.IGNORECASE) for name, pattern in VOCABULARY["patterns"].items()}
LISTS = VOCABULARY["words"] | {"UNIT": " ".join(UNITS)}
BRACKETS = re.compile(r"[(\[{]([^()\[\]{}]*)[)\]}]")


@cache
def words(text: str) -> frozenset[str]:
    """These words, with the vocabulary's list in place of each one in capitals."""
    return frozenset().union(*(words(LISTS[word]) if word.isupper() else {word} for word in text.split()))


class Name(NamedTuple):
    kind: str  # as the vocabulary's rules give it, or "" for an unknown name
    unit: str | None
    words: frozenset[str]

    def has(self, wanted: str) -> bool:
        return bool(self.words & words(wanted))

    def only(self, allowed: str) -> bool:
        return self.words <= words(allowed)


@lru_cache(maxsize=4096)
def understand(header: str) -> Name:
    header = header[:200]
    tokens = _tokens(BRACKETS.sub(" ", header)) or _tokens(header)
    inside = [text.strip() for text in BRACKETS.findall(header) if UNITS.keys() & set(_tokens(text))]
    inside = [text for text in inside if not re.search(r"=|\bf\b|\byy|\bmm\b", folded(text))]  # a legend or a format
    named = [UNITS[token] for token in tokens if token in UNITS and (token != "s" or "time" in tokens)]
    unit = UNITS.get(folded(inside[0]).rstrip("."), inside[0]) if inside else named[-1] if named else None
    scale = PATTERNS["scale"].search(folded(re.sub(r"(?<=[a-z]{2})(?=[A-Z])|[_.]", " ", header)))
    if unit and scale and scale[0] not in folded(unit):
        unit = f"{scale[0]} {unit}"
    said = frozenset(tokens)
    timed = inside or said & words("TIME UNIT") - words("VAGUE") or (unit and scale)
    marked = said | {"timed"} if timed else said
    for rule in VOCABULARY["names"]:
        fits = all(marked & words(wanted) for wanted in rule["has"]) and not marked & words(rule.get("lacks", ""))
        if fits and ("only" not in rule or said <= words(rule["only"])):
            return Name(rule["is"], unit, said)
    return Name("", unit, said)


def _tokens(text: str) -> list[str]:
    text = folded(re.sub("(?<=[a-z])(?=[A-Z])", " ", text)).replace("#", " number ")
    for phrase, word in VOCABULARY["phrases"]:
        text = re.sub(phrase, f" {word} ", text)
    return re.findall(r"[^\W\d_]+", text)


def known(header: str) -> bool:
    """Whether this is a name for a column that the reader could use."""
    name = understand(header)
    return name.kind not in ("", "other", "serial", "cause", "perhaps count") and len(name.words) <= 6


def period_named(header: str) -> str:
    """The header without any word such as "returns"."""
    return PATTERNS["returns"].sub("", folded(header[:60])).strip(" _")


def names_period(header: str) -> bool:
    """Whether this could head a period of a warranty chart: "Feb", "2024-02", "Month 3" or "3"."""
    text = period_named(header)
    return bool(PATTERNS["period"].fullmatch(text)) or re.sub(r"[\W\d_]", "", text) in MONTHS


def heads_chart(row: list[str]) -> int | None:
    """Where a warranty chart with this header has its units shipped: just before two or more periods."""
    periods = [place for place, header in enumerate(row) if names_period(header)]
    if len(periods) > 1 and periods[0] and understand(row[periods[0] - 1]).has("SHIPPED COUNT units sold inservice"):
        return periods[0] - 1
    return None
