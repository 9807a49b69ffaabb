"""The lessons as others get them: as released, and without their solutions.

A lesson that has been opened may hold an answer in any cell, and no rule can find them all. So copies are made from
`released_lessons.json`, a record of the lessons' text that trying them never touches.
"""

from __future__ import annotations

import copy
import json
import re
from pathlib import Path

import jupytext
from nbformat import NotebookNode

from reliab_utils._statistics.errors import NotebookError

from .notebooks import Source, available, comparable_lines, is_lesson, number_cells, tags
from .project import PART

RELEASED = Path(__file__).with_name("released_lessons.json")
LINK_TO_A_REPORT = re.compile(r"\[([^]]*)\]\(\.\./[^)]*\)")


def released_lessons() -> dict[str, NotebookNode]:
    lessons = {}
    for name, lines in json.loads(RELEASED.read_text("utf-8")).items():
        lessons[name] = number_cells(jupytext.reads("\n".join(lines), "py:percent"))
    return lessons


def own_lessons() -> dict[str, NotebookNode]:
    """The project's lessons as they stand, with whatever has been typed into them."""
    sources = [Source(name) for name in available() if is_lesson(name)]
    for source in sources:
        source.check_pair()
    return {source.name: source.notebook for source in sources}


def edited_lessons() -> list[str]:
    """The names of the project's lessons that are not as released."""
    released = {name: comparable_lines(lesson) for name, lesson in released_lessons().items()}
    edited = []
    for name in filter(is_lesson, available()):
        try:
            if comparable_lines(Source(name).notebook) != released.get(name):
                edited.append(name)
        except NotebookError:  # it is damaged
            edited.append(name)
    return edited


def without_solutions(lesson: NotebookNode) -> NotebookNode:
    kept = copy.deepcopy(lesson)
    kept.cells = [cell for cell in kept.cells if "solution" not in tags(cell)]
    return number_cells(kept)


def handout(lesson: NotebookNode) -> NotebookNode:
    """A student's notebook. It has no solutions and no paired script, and its links to reports are plain text."""
    notebook = without_solutions(lesson)
    notebook.metadata.pop("jupytext", None)
    for cell in notebook.cells:
        cell.source = LINK_TO_A_REPORT.sub(r"\1", cell.source)
    return notebook


def published_lesson(executed: NotebookNode) -> NotebookNode:
    """An executed lesson, without what only its page needs: solutions, the exercises' keys and the sliders' frames."""
    notebook = without_solutions(executed)
    for cell in notebook.cells:
        for output in cell.get("outputs", ()):
            output.get("data", {}).pop(PART, None)
    return notebook
