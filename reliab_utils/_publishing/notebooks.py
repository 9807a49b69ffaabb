"""The notebooks that can be built, read from the `.py` half of each pair."""

from __future__ import annotations

import ast
import copy
import difflib
import math
import re
import shlex
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import jupytext
import nbformat
from nbformat import NotebookNode

from reliab_utils._statistics.errors import DataError, NotebookError, check_choice

from .project import data_folder, project_root, read_toml, shown_path

COURSE = "course"
FIRST_SCREEN_CALL = re.compile(r"(?<!np)\.(conclude|not_applicable|sign|summarise|lead)\(")
STORY_TAGS = {"story", "figure"}  # either marks a cell that the first screen doesn't need
MOST_LINES_SHOWN = 60  # of the difference between the two files of a pair
LONGEST_LINE_SHOWN = 160


def is_lesson(name: str) -> bool:
    return name.startswith(f"{COURSE}/")


def in_reading_order(names: Iterable[str]) -> list[str]:
    """The reports by the `order` in their published.toml, then those that have none, and then the lessons."""

    def place(name: str) -> tuple[bool, float, str]:
        order = read_toml(data_folder(name) / "published.toml").get("order", math.inf)
        return is_lesson(name), order, name

    return sorted(names, key=place)


def available(root: Path | None = None) -> list[str]:
    """The names of a project's notebooks, such as "gray_1985" and "course/1_survivors"."""
    folder = (root or project_root()) / "notebooks"
    names = []
    for path in [*folder.glob("*.py"), *folder.glob(f"{COURSE}/*.py")]:
        if b"# %%" in path.read_bytes():  # a file with no cells is a user's own module
            names.append(path.relative_to(folder).with_suffix("").as_posix())
    return in_reading_order(names)


def selected(names: Sequence[str]) -> list[str]:
    """The notebooks that these names ask for. "course" is every lesson, and no name at all is everything."""
    every = available()
    for name in names:
        check_choice("report", name, [*every, COURSE])
    if not names:
        return every
    return [name for name in every if name in names or (is_lesson(name) and COURSE in names)]


def tags(cell: NotebookNode) -> list[str]:
    return cell.metadata.get("tags", [])


def is_hidden(cell: NotebookNode) -> bool:
    """Whether JupyterLab hides the cell's source."""
    return bool(cell.metadata.get("jupyter", {}).get("source_hidden"))


def number_cells(notebook: NotebookNode) -> NotebookNode:
    """Replace the random ids, so that the same notebook is the same bytes."""
    for index, cell in enumerate(notebook.cells, 1):
        cell.id = f"cell-{index}"
    return notebook


def title(notebook: NotebookNode) -> str:
    if not notebook.cells or not notebook.cells[0].source:
        return "Untitled"
    return notebook.cells[0].source.splitlines()[0].lstrip("# ")


def heading_level(cell: NotebookNode) -> int:
    """The level of the heading with which a cell starts, or 0."""
    hashes = re.match(r"#+(?= )", cell.source)
    if cell.cell_type != "markdown" or not hashes:
        return 0
    return len(hashes[0])


def folds(cells: Sequence[NotebookNode]) -> list[range]:
    """The cells of each folded section: from a heading tagged "fold" up to the next that is as high."""
    levels = [heading_level(cell) for cell in cells]
    sections = []
    for start, level in enumerate(levels):
        if level and "fold" in tags(cells[start]):
            as_high = [index for index in range(start + 1, len(cells)) if 0 < levels[index] <= level]
            sections.append(range(start, min(as_high, default=len(cells))))
    return sections


class Source:
    """One notebook of a project, as it is written."""

    def __init__(self, name: str, root: Path | None = None) -> None:
        self.name = name
        self.path = (root or project_root()) / "notebooks" / f"{name}.py"
        try:
            self.notebook = number_cells(jupytext.reads(self.path.read_text("utf-8-sig"), "py:percent"))
        except Exception as error:  # jupytext passes on whatever its parsers raise
            raise NotebookError(f"{name}: can't read {self.path.name} as a notebook: {error}") from None
        self.title = title(self.notebook)
        self.has_first_screen = any(_adds_to_first_screen(cell) for cell in self.notebook.cells)

    @property
    def defaults(self) -> dict[str, Any]:
        """The plain values that the parameters cell sets, which a user may have edited."""
        values = {}
        for cell in self.notebook.cells:
            if "parameters" in tags(cell):
                values.update(_plain_assignments(cell.source))
        return values

    def for_first_screen(self) -> NotebookNode:
        """The notebook with its story cells, its folded sections and all that follows its findings left blank."""
        notebook = copy.deepcopy(self.notebook)
        cells = notebook.cells
        folded = {index for fold in folds(cells) for index in fold}
        for index, cell in enumerate(cells):
            if index in folded or STORY_TAGS.intersection(tags(cell)):
                cell.source = ""
        for cell in reversed(cells):
            if _adds_to_first_screen(cell):
                break
            cell.source = ""
        return notebook

    def check_pair(self) -> None:
        """Refuse a pair whose contents differ. The files' times can't tell which has the edit: running saves too."""
        pair = self.path.with_suffix(".ipynb")
        if not pair.is_file():
            return
        py_file = shlex.quote(shown_path(self.path).as_posix())
        ipynb_file = shlex.quote(shown_path(pair).as_posix())
        try:
            paired = comparable_lines(nbformat.reads(pair.read_text("utf-8-sig"), 4))
        except Exception:
            raise DataError(
                f"{ipynb_file} can't be read as a notebook. Look in it for the marks of a merge conflict (<<<<<<<). "
                f"Mend it, or move it away and make it again with: jupytext --to ipynb {py_file}"
            ) from None
        own = comparable_lines(self.notebook)
        difference = list(difflib.unified_diff(own, paired, py_file, ipynb_file, n=1, lineterm=""))
        if difference:
            raise DataError(
                f"The two files of {self.name} differ, so nothing was built.\n\n{_abridged(difference)}\n\n"
                f"To keep {self.path.name} (the lines marked -) and lose the lines marked +:\n"
                f"  jupytext --to ipynb --update {py_file}\n"
                f"To keep {pair.name} (the lines marked +) and lose the lines marked -:\n"
                f"  jupytext --to py:percent {ipynb_file}\n"
                "If both have edits that you want, first copy those of one into the other."
            )


def _adds_to_first_screen(cell: NotebookNode) -> bool:
    return cell.cell_type == "code" and bool(FIRST_SCREEN_CALL.search(cell.source))


def _plain_assignments(code: str) -> dict[str, Any]:
    """The values that lines such as `level = 0.9` set, found without running them."""
    try:
        statements = ast.parse(code).body
    except SyntaxError:  # running the notebook reports it, with its cell
        return {}
    values = {}
    for statement in statements:
        if isinstance(statement, ast.Assign) and isinstance(statement.targets[0], ast.Name):
            try:
                values[statement.targets[0].id] = ast.literal_eval(statement.value)
            except ValueError:  # an expression, which the notebook checks once it has a value
                continue
    return values


def comparable_lines(notebook: NotebookNode) -> list[str]:
    """What the two files of a pair must share: each cell's kind, tags and text, but not its outputs."""
    lines = []
    for cell in notebook.cells:
        if cell.source.strip():
            lines.append(f"[{' '.join([cell.cell_type, *tags(cell)])}]")
            lines += [line.rstrip() for line in cell.source.strip().splitlines()]
    return lines


def _abridged(lines: Sequence[str]) -> str:
    shown = [line[:LONGEST_LINE_SHOWN] for line in lines[:MOST_LINES_SHOWN]]
    if len(lines) > MOST_LINES_SHOWN:
        shown.append(f"… and {len(lines) - MOST_LINES_SHOWN} more lines")
    return "\n".join(shown)
