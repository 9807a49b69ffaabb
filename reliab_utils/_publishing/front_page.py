"""`index.html`: the rules, the papers and everything else that a folder holds."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import Any

from markupsafe import Markup

from .notebooks import is_lesson
from .project import is_rerun
from .prose import Prose, rule_anchor
from .templating import render

NUMBER_WORDS = ("no", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten")
TERMS = {
    "B1 life": "the age by which 1% have failed.",
    "survivor": "a unit that had not failed when last seen.",
    "shape": "how the risk of failing changes with age. Below 1 it falls, and above 1 it rises, which is wear-out.",
    "likelihood": "the chance of the records, if a curve is right. The best curve makes it largest.",
    "lower bound": "a figure that the true life exceeds, at a stated confidence such as 90%.",
    "calibrated": "corrected by simulation, so that the stated confidence holds with few failures.",
    "failure mode": "one way of failing, such as fatigue or corrosion.",
}


def index_page(built: Mapping[str, Mapping[str, Any]], pictures: Mapping[str, str] | None = None) -> str:
    """The front page, from each report's results in reading order, and the <img> of those that have a main picture."""
    papers = {}
    studies = {}  # our own analyses, which redo no paper
    lessons = {}
    others = {}
    rules = []
    for name, results in built.items():
        if is_lesson(name):
            lessons[name] = results
        elif results.get("paper"):
            papers[name] = results
        elif "headline" in results:
            studies[name] = results
        else:
            others[name] = results
        for rule in results.get("rules", ()):
            rules.append({**rule, "address": f"{name}.html#{rule_anchor(rule)}"})

    conclusions = []
    claims = []
    for results in papers.values():
        conclusions += results.get("conclusions", [])
        claims += results["claims"]
    rules.sort(key=lambda rule: rule["order"])
    images = {name: Markup(image) for name, image in (pictures or {}).items()}
    return render(
        "index.html",
        Prose("index", built),
        papers=papers,
        studies=studies,
        lessons=lessons,
        others=others,
        rules=rules,
        terms=_terms_in(rules, papers),
        is_rerun=is_rerun,
        pictures=images,
        conclusions=conclusions,
        claims=claims,
        in_words=_in_words,
    )


def lead_image(page: str) -> str:
    """The picture at the top of a report's page, if it has one."""
    found = re.search(r'<div class="lead"[^>]*>\s*<figure[^>]*>(<img [^>]*>)', page)
    return found[1] if found else ""


def _terms_in(rules: list[dict[str, Any]], papers: Mapping[str, Mapping[str, Any]]) -> dict[str, str]:
    """The definitions that the rules and the papers' verdicts need."""
    sentences = [f"{rule['rule']} {rule['why']}" for rule in rules]
    sentences += [results.get("verdict", "") for results in papers.values()]
    words = " ".join(sentences).lower()
    return {term: meaning for term, meaning in TERMS.items() if term.lower() in words}


def _in_words(count: int, noun: str) -> str:
    """A small count spelt out, as in "five papers"."""
    how_many = NUMBER_WORDS[count] if count < len(NUMBER_WORDS) else str(count)
    return f"{how_many} {noun}" if count == 1 else f"{how_many} {noun}s"
