"""An executed notebook as one self-contained HTML page."""

from __future__ import annotations

import html
import posixpath
import re
import shlex
from collections.abc import Collection, Mapping, Sequence
from typing import Any

from markupsafe import Markup
from nbformat import NotebookNode

from reliab_utils._phrases import counted, listed
from reliab_utils._statistics.errors import NotebookError

from .cell_html import cells_html, never_shown, shown_in_a_lesson, shown_in_a_report
from .executed import parts
from .notebooks import OWN_DATA, Source, available, folds, heading_level, in_reading_order, is_lesson, title
from .parameters import declared, spelt
from .project import baseline
from .prose import Prose, anchor_of
from .scorecard import claims_table, value_text
from .templating import render

MOST_MOVED_SHOWN = 12  # the rest are in the table of every claim
GRID_HEADING = "Which conclusions depend on which assumptions?"


def report_page(
    name: str,
    notebook: NotebookNode,
    results: Mapping[str, Any],
    pages: Collection[str],
    indexed: bool,
    copies: Sequence[str] = (),
) -> str:
    """The page of the report `name`, in a folder that holds `pages`, an index if `indexed`, and `copies` of data."""
    prose = Prose(name, pages)
    title_cell, front_cells, story_cells, folded_cells = _divided(notebook)
    code_rule = shown_in_a_lesson if is_lesson(name) else shown_in_a_report
    opening = cells_html(title_cell, prose, code_rule)
    if results["title"] != title(notebook):
        opening = _retitled(opening, results["title"])
    # The answer on a user's data is for whoever must act on it, so no code stands before it.
    front = cells_html(front_cells, prose, never_shown if "answer" in results else code_rule)
    story = cells_html(story_cells, prose, code_rule)

    contents = [(anchor, Markup(words)) for anchor, words in prose.headings]  # the folded sections aren't listed
    grid = _grid(name, results)
    if grid:
        contents.append(("sweep", Markup(GRID_HEADING)))
    appendix = cells_html(folded_cells, prose, code_rule)
    _check_rules(name, results, prose)

    leads = parts(notebook, "lead")
    lead = Markup(leads[-1]["text/html"] if leads else "")
    moved = Markup(_moved_claims(name, results))
    index = _link(name, "index") if indexed else ""
    return render(
        "report.html",
        prose,
        name=name,
        results=results,
        opening=opening,
        lead=lead,
        changes=_changes(name, results),
        moved=moved,
        front=front,
        copies=copies,
        contents=contents,
        story=story,
        grid=grid,
        appendix=appendix,
        index=index,
        following=_following(name, pages),
    )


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


def _check_rules(name: str, results: Mapping[str, Any], prose: Prose) -> None:
    """The front page links each rule to its evidence, so the evidence must be there."""
    for rule in results.get("rules", ()):
        if anchor_of(rule["section"]) not in prose.anchors:
            raise NotebookError(
                f"{name} has no heading {rule['section']!r}, which published.toml gives as the section of the rule "
                f"{rule['id']}. Give one of the notebook's headings."
            )


def _link(name: str, target: str) -> str:
    """The address of the page `target`, from the page `name`."""
    return posixpath.relpath(f"/{target}.html", posixpath.dirname(f"/{name}"))


def _following(name: str, pages: Collection[str]) -> dict[str, str] | None:
    """The address and title of the next paper, or of the next lesson."""
    alike = [page for page in pages if is_lesson(page) == is_lesson(name) and page != OWN_DATA]
    series = in_reading_order(alike)
    if name not in series[:-1]:
        return None
    following = series[series.index(name) + 1]
    words = Source(following).title if following in available() else following
    return {"address": _link(name, following), "title": words}


def _changes(name: str, results: Mapping[str, Any]) -> list[dict[str, str]]:
    parameters = declared(name)
    changes = []
    for key in results["changed"]:
        if key in parameters:
            default = spelt(parameters[key].default)
            changes.append({"key": key, "default": default, "value": spelt(results["parameters"][key])})
    return changes


def _grid(name: str, results: Mapping[str, Any]) -> dict[str, Any] | None:
    """The baseline and each alternative as a column of conclusions, and one sentence on what they show."""
    runs = results.get("sweep")
    if not runs:
        return None
    this_run = {"changed": {}, "why": "Our baseline", "conclusions": results["conclusions"]}
    columns = [_column(name, run) for run in [this_run, *runs]]
    rows = list(zip(*(column["conclusions"] for column in columns), strict=True))

    moved = []
    for row in rows:
        if len({conclusion["verdict"] for conclusion in row}) > 1:
            moved.append(f"“{row[0]['short']}”")
    tried = counted(len(runs), "alternative")
    if not moved:
        sentence = f"Every verdict stays the same under the {tried} tried."
    elif len(moved) < len(rows):
        sentence = f"Under the {tried} tried, the verdict can change on {listed(moved)}; the rest stay the same."
    else:
        sentence = f"Under the {tried} tried, the verdict can change on {listed(moved)}."
    return {"heading": GRID_HEADING, "sentence": sentence, "columns": columns, "rows": rows}


def _column(name: str, run: Mapping[str, Any]) -> dict[str, Any]:
    settings = [f"{key}={spelt(value)}" for key, value in run["changed"].items()]
    command = ["reliab", "build", name]
    for setting in settings:
        command += ["-p", setting]
    return {**run, "settings": " ".join(settings), "command": shlex.join(command)}


def _moved_claims(name: str, results: Mapping[str, Any]) -> str:
    """For a rerun, a table of the claims whose values differ from the baseline's."""
    if not (results["changed"] and results["claims"]):
        return ""
    before = baseline(name)
    if before is None:
        return "<p>No baseline was found to compare with. Build this report once with no parameters, then rerun.</p>"
    earlier = {claim["id"]: claim for claim in before["claims"]}
    moved = []
    for claim in results["claims"]:
        if claim["id"] in earlier and value_text(claim) != value_text(earlier[claim["id"]]):
            moved.append(claim)
    caption = f"{len(moved)} of {len(earlier)} claims moved."
    if len(moved) > MOST_MOVED_SHOWN:
        caption += f" The first {MOST_MOVED_SHOWN} follow, and all are at the end."
    return claims_table(moved[:MOST_MOVED_SHOWN], caption, earlier)
