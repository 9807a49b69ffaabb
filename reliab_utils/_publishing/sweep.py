"""A sweep as its page shows it: a control for each assumption, each run's first screen, and the grid that sums up."""

from __future__ import annotations

import base64
import difflib
import gzip
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any
from urllib.parse import urlencode

from markupsafe import Markup

from .combinations import alternatives
from .parameters import declared, rebuild_command, spelt
from .scorecard import signed_text

TOKEN = re.compile(r"<svg.*?</svg>|<[^>]*>|[^<\s]+\s*|\s+", re.DOTALL)  # an equation, a tag or a word
SVG_SOURCE = re.compile(r'src="data:image/svg\+xml;base64,([^"]*)"')


@dataclass(frozen=True)
class Control:
    key: str
    label: str
    options: dict[str, str]  # the words for each value as it is spelt, with the baseline's first


@dataclass(frozen=True)
class Screen:
    """The first screen of one run."""

    found: Mapping[str, Any]  # its conclusions, signed figures, headline and advice
    settings: dict[str, str]  # what it changes, as spelt
    words: list[str]  # the same, as the controls say it
    command: str
    picture: Markup
    is_redrawn: bool  # whether its picture differs from the baseline's

    @property
    def address(self) -> str:
        return f"?{urlencode(self.settings)}"


class Sweep:
    """The baseline and every further run. `pictures` has the main picture of each, in that order."""

    def __init__(self, results: Mapping[str, Any], pictures: Sequence[str]) -> None:
        self._results = results
        self._drawing = SVG_SOURCE.findall(pictures[0])
        self.controls = _controls(results)
        self.baseline = self._screen({**results, "changed": {}}, pictures[0])
        self.others = [self._screen(run, pictures[index]) for index, run in enumerate(results["sweep"], 1)]

    @property
    def columns(self) -> list[Screen]:
        """The baseline, each simplest run, and any other that is the simplest to overturn a verdict."""
        shown = _simplest(self.others)
        for row in range(len(self._results["conclusions"])):
            shown += self.deciding(row)
        return [self.baseline, *(screen for screen in self.others if screen in shown)]

    def deciding(self, row: int) -> list[Screen]:
        """The runs that change the verdict on a conclusion, where no part of their changes does so alone."""
        verdict = self.baseline.found["conclusions"][row]["verdict"]
        return _simplest([screen for screen in self.others if screen.found["conclusions"][row]["verdict"] != verdict])

    def signed_range(self, row: int) -> str:
        """How far a signed figure moves over all the runs."""
        figures = [screen.found["signed"][row] for screen in [self.baseline, *self.others]]
        figures.sort(key=lambda signed: signed["value"] or 0)
        least = signed_text(figures[0])
        most = signed_text(figures[-1])
        return "The same in every run." if least == most else f"From {least} to {most} over all the runs."

    def _screen(self, run: Mapping[str, Any], picture: str) -> Screen:
        settings = {key: spelt(value) for key, value in run["changed"].items()}
        words = []
        for key, value in settings.items():
            control = self.controls[key]
            words.append(f"{control.label}: {control.options[value]}")
        own_changes = {key: self._results["parameters"][key] for key in self._results["changed"]}
        command = rebuild_command(self._results["report"], own_changes | run["changed"])
        is_redrawn = SVG_SOURCE.findall(picture) != self._drawing
        return Screen(run, settings, words, command, Markup(_packed(picture)), is_redrawn)


def marked(markup: str, before: str) -> Markup:
    """The HTML, with a mark on each word that the baseline's lacks."""
    tokens = TOKEN.findall(markup)
    old_words = [token.strip() for token in TOKEN.findall(before)]
    matcher = difflib.SequenceMatcher(None, old_words, [token.strip() for token in tokens], autojunk=False)
    for action, _, _, start, end in matcher.get_opcodes():
        for index in range(start, end):
            if action != "equal" and not tokens[index].startswith("<"):
                tokens[index] = f"<mark>{tokens[index]}</mark>"
    return Markup("".join(tokens).replace("</mark><mark>", "").replace(" </mark>", "</mark> "))


def _controls(results: Mapping[str, Any]) -> dict[str, Control]:
    """One for each parameter that any run changes."""
    parameters = declared(results["report"])
    reasons = {(each.key, spelt(each.value)): each.why for each in alternatives(results["report"])}
    reasons |= {(key, spelt(each.default)): each.baseline for key, each in parameters.items()}
    controls = {}
    for key, parameter in parameters.items():
        others = [run["changed"][key] for run in results["sweep"] if key in run["changed"]]
        if others:
            values = map(spelt, [results["parameters"][key], *others])
            options = {value: reasons.get((key, value)) or value for value in values}
            controls[key] = Control(key, parameter.control or key, options)
    return controls


def _simplest(screens: Sequence[Screen]) -> list[Screen]:
    """Those whose changes don't include all of another's."""
    return [one for one in screens if not any(other.settings.items() < one.settings.items() for other in screens)]


def _packed(picture: str) -> str:
    """The picture with its drawing compressed to a fifth, which page.js undoes. Two dozen would be megabytes."""

    def pack(source: re.Match[str]) -> str:
        packed = gzip.compress(base64.b64decode(source[1]), mtime=0)
        return f'data-packed="{base64.b64encode(packed).decode()}"'

    return SVG_SOURCE.sub(pack, picture)
