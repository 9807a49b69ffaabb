"""An executed notebook as one self-contained HTML page."""

from __future__ import annotations

import base64
import copy
import html
import itertools
import posixpath
import re
from collections.abc import Collection, Mapping
from typing import Any

import nbformat
from markupsafe import Markup
from nbformat import NotebookNode

from reliab_utils._statistics.errors import NotebookError

from .cell_html import cells_html, shown_in_a_lesson, shown_in_a_report
from .changes import what_changed
from .finished import Finished
from .notebooks import Source, available, folds, heading_level, in_reading_order, is_lesson, title
from .parameters import rebuild_command
from .project import baseline, is_rerun
from .prose import Prose, rule_anchor
from .scorecard import claims_table, value_text
from .sweep import Sweep
from .templating import render

MOST_MOVED_SHOWN = 12  # the rest are in the table of every claim
CAPTION = "<figcaption>"


def report_page(report: Finished, pages: Collection[str], indexed: bool) -> str:
    """The report's page, in a folder that holds `pages`, and an index if `indexed`."""
    name = report.name
    results = report.results
    prose = Prose(name, pages)
    title_cell, front_cells, story_cells, folded_cells = _divided(report.notebook)
    code_rule = shown_in_a_lesson if is_lesson(name) else shown_in_a_report
    opening = cells_html(title_cell, prose, code_rule)
    if results["title"] != title(report.notebook):
        opening = _retitled(opening, results["title"])
    front = cells_html(front_cells, prose, code_rule)
    story = cells_html(story_cells, prose, code_rule)
    contents = [(anchor, Markup(words)) for anchor, words in prose.headings]  # the folded sections aren't listed
    appendix = cells_html(folded_cells, prose, code_rule)
    _check_rules(name, results, prose)

    # The main picture is Figure 1 in every run of the sweep.
    pictures = [_numbered(picture, 1) for picture in report.pictures]
    figures = 1 + pictures[0].count(CAPTION)
    sections = {}
    for key, section in {"front": front, "story": story, "appendix": appendix}.items():
        sections[key] = _numbered(section, figures)
        figures += section.count(CAPTION)

    sweep = Sweep(results, pictures) if "sweep" in results else None
    changed = {key: results["parameters"][key] for key in results["changed"]}
    links = {"index": _link(name, "index") if indexed else "", "following": _following(name, pages)}
    return render(
        "report.html",
        prose,
        name=name,
        results=results,
        opening=opening,
        lead=pictures[0],
        sweep=sweep,
        contents=contents,
        command=rebuild_command(name, changed),
        download=_download_address(report.published),
        **links,
        **_comparison(results, prose),
        **sections,
    )


def _comparison(results: Mapping[str, Any], prose: Prose) -> dict[str, Markup]:
    """For a rerun of a report that finds something: what it changed, and the claims that moved."""
    if not (is_rerun(results) and (results["claims"] or "headline" in results)):
        return {"changes": Markup(), "moved": Markup()}
    before = baseline(results["report"])
    moved = _moved_claims(results, before) if before and results["claims"] else ""
    return {"changes": Markup(prose.block(what_changed(results, before))), "moved": Markup(moved)}


def _divided(notebook: NotebookNode) -> list[list[NotebookNode]]:
    """The cells in four runs: the title, what precedes the first section, the story, and the folded sections."""
    cells = [cell for cell in notebook.cells if cell.source.strip()]
    headings = [index for index in range(1, len(cells)) if heading_level(cells[index])]
    story_start = min(headings, default=1)
    folded_sections = [fold.start for fold in folds(cells) if heading_level(cells[fold.start]) == 2]
    story_end = max(story_start, min(folded_sections, default=len(cells)))
    return [cells[:1], cells[1:story_start], cells[story_start:story_end], cells[story_end:]]


def _retitled(opening: str, new_title: str) -> Markup:
    heading = f"<h1>{html.escape(new_title)}</h1>"
    return Markup(re.sub("<h1>.*</h1>", lambda _: heading, str(opening), count=1))


def _numbered(markup: str, first: int) -> Markup:
    """The HTML with a number on each figure, from `first` up."""
    numbers = itertools.count(first)
    return Markup(re.sub(CAPTION, lambda _: f"{CAPTION}<b>Figure {next(numbers)}.</b> ", str(markup)))


def _download_address(executed: NotebookNode) -> str:
    """An address that holds the notebook, without its outputs. A browser would show a file on disk as raw JSON."""
    notebook = copy.deepcopy(executed)
    for cell in notebook.cells:
        if cell.cell_type == "code":
            cell.update(outputs=[], execution_count=None)
    content = nbformat.writes(notebook).encode("utf-8", "backslashreplace")
    return f"data:application/x-ipynb+json;base64,{base64.b64encode(content).decode()}"


def _check_rules(name: str, results: Mapping[str, Any], prose: Prose) -> None:
    """The front page links each rule to its evidence, so the evidence must be there."""
    for rule in results.get("rules", ()):
        if rule_anchor(rule) not in prose.anchors:
            raise NotebookError(
                f"{name} shows no evidence for the rule {rule['id']}. Tag the cell that shows it rule-{rule['id']}, "
                "or give one of the notebook's headings as the rule's section in published.toml."
            )


def _link(name: str, target: str) -> str:
    """The address of the page `target`, from the page `name`."""
    return posixpath.relpath(f"/{target}.html", posixpath.dirname(f"/{name}"))


def _following(name: str, pages: Collection[str]) -> dict[str, str] | None:
    """The address and title of the next report, or of the next lesson."""
    alike = [page for page in pages if is_lesson(page) == is_lesson(name)]
    series = in_reading_order(alike)
    if name not in series[:-1]:
        return None
    following = series[series.index(name) + 1]
    words = Source(following).title if following in available() else following
    return {"address": _link(name, following), "title": words}


def _moved_claims(results: Mapping[str, Any], before: Mapping[str, Any]) -> str:
    """A table of the claims whose values differ from the baseline's."""
    earlier = {claim["id"]: claim for claim in before["claims"]}
    moved = []
    for claim in results["claims"]:
        if claim["id"] in earlier and value_text(claim) != value_text(earlier[claim["id"]]):
            moved.append(claim)
    caption = f"{len(moved)} of {len(earlier)} claims moved."
    if len(moved) > MOST_MOVED_SHOWN:
        caption += f" The first {MOST_MOVED_SHOWN} follow, and all are at the end."
    return claims_table(moved[:MOST_MOVED_SHOWN], caption, earlier)
