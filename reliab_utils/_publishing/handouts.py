"""A lesson as a student should first meet it, whatever has been typed into it since it was written."""

from __future__ import annotations

import copy
import re

import nbformat
from nbformat import NotebookNode

from .notebooks import number_cells, tags

QUESTION = re.compile(r"\*\*Exercise (\d+\.\d+)\.\*\*")  # how an exercise's Markdown cell begins
CHECK = re.compile(r"""\bcheck\(\s*["'](\d+\.\d+)["']""")


def has_solutions(lesson: NotebookNode) -> bool:
    return any("solution" in tags(cell) for cell in lesson.cells)


def blank_lesson(lesson: NotebookNode, solutions: bool = True) -> NotebookNode:
    """A copy with every exercise unanswered, and with its solutions hidden or, without `solutions`, left out.

    An answer is every untagged code cell between an exercise's question and the next text, since working may have been
    spread over several. Any other untagged cell that calls `check` is an answer too.
    """
    cells = []
    asked = ""  # the exercise whose question the current cell follows
    blanked = set()
    for cell in copy.deepcopy(lesson.cells):
        if cell.cell_type == "markdown" and cell.source.strip():
            question = QUESTION.search(cell.source)
            asked = question[1] if question else ""
        if cell.cell_type == "code" and not tags(cell):
            checked = CHECK.search(cell.source)
            exercise = asked or (checked[1] if checked else "")
            if exercise in blanked:
                continue
            if exercise:
                blanked.add(exercise)
                cell = nbformat.v4.new_code_cell(f'check("{exercise}", ...)')
        if "solution" in tags(cell) and not solutions:
            continue
        if cell.cell_type == "code" and {"solution", "fold"} & set(tags(cell)):
            cell.metadata["jupyter"] = {"source_hidden": True}  # it may have been saved while unfolded
        cells.append(cell)

    blank = copy.deepcopy(lesson)
    blank.cells = cells
    return number_cells(blank)
