"""The notebooks that can be built, read from the `.py` half of each pair."""

import ast
import contextlib
import copy
import difflib
import os
import re
import shlex
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import jupytext
import nbformat
from nbformat import NotebookNode

from reliab_utils._statistics.errors import DataError, NotebookError, check_choice

from .project import project_root

COURSE = "course"
MOST_LINES_SHOWN = 60
OWN_DATA = "your_data"
READING_ORDER = ("rheinfurth_1985", "patil_1986", "gray_1985", "abernethy_1985", "powell_2011", "blades", OWN_DATA)


def in_reading_order(names: Sequence[str]) -> list[str]:
    return sorted(
        names, key=lambda n: (READING_ORDER.index(n) if n in READING_ORDER else len(READING_ORDER), "/" in n, n)
    )


def available(root: Path | None = None) -> list[str]:
    folder = (root or project_root()) / "notebooks"
    paths = [path for path in [*folder.glob("*.py"), *folder.glob(f"{COURSE}/*.py")] if b"# %%" in path.read_bytes()]
    return in_reading_order([path.relative_to(folder).with_suffix("").as_posix() for path in paths])


def selected(names: Sequence[str]) -> list[str]:
    every = available()
    for name in names:
        check_choice("report", name, [*every, COURSE])
    return [name for name in every if not names or name in names or name.split("/")[0] in names]


def tags(cell: NotebookNode) -> list[str]:
    return cell.metadata.get("tags", [])


def is_lesson(name: str) -> bool:
    return name.startswith(f"{COURSE}/")


def is_hidden(cell: NotebookNode) -> bool:
    return bool(cell.metadata.get("jupyter", {}).get("source_hidden"))


def number_cells(notebook: NotebookNode) -> NotebookNode:
    """Replace the random ids, so that the same notebook is the same bytes."""
    for index, cell in enumerate(notebook.cells, 1):
        cell.id = f"cell-{index}"
    return notebook


def title(notebook: NotebookNode) -> str:
    first = notebook.cells[0].source.splitlines()[:1] if notebook.cells else []
    return first[0].lstrip("# ") if first else "Untitled"


def heading_level(cell: NotebookNode) -> int:
    """The level of the heading with which a cell starts, or 0."""
    found = re.match(r"#+(?= )", cell.source) if cell.cell_type == "markdown" else None
    return len(found[0]) if found else 0


def folds(cells: Sequence[NotebookNode]) -> list[range]:
    """The cells of each folded section: from a heading tagged "fold" up to the next that is as high."""
    levels = [heading_level(cell) for cell in cells]
    return [
        range(start, next((i for i in range(start + 1, len(cells)) if 0 < levels[i] <= level), len(cells)))
        for start, level in enumerate(levels)
        if level and "fold" in tags(cells[start])
    ]


def _concludes(cell: NotebookNode) -> bool:
    return cell.cell_type == "code" and ".conclude(" in cell.source


def _lines(notebook: NotebookNode) -> list[str]:
    """What the two files of a pair must share: each cell's kind, tags and text, but not its outputs."""
    cells = [cell for cell in notebook.cells if cell.source.strip()]
    texts = (f"[{' '.join([cell.cell_type, *tags(cell)])}]\n{cell.source.strip()}" for cell in cells)
    return [line.rstrip() for text in texts for line in text.splitlines()]


class Source:
    def __init__(self, name: str, root: Path | None = None) -> None:
        self.name, self.path = name, (root or project_root()) / "notebooks" / f"{name}.py"
        try:
            self.notebook = number_cells(jupytext.reads(self.path.read_text("utf-8-sig"), "py:percent"))
        except Exception as error:
            raise NotebookError(f"{name}: can't read {self.path.name} as a notebook: {error}") from None
        self.title, self.concludes = title(self.notebook), any(map(_concludes, self.notebook.cells))

    @property
    def defaults(self) -> dict[str, Any]:
        """The plain values that the parameters cell sets, which a user may have edited."""
        values = {}
        for cell in self.notebook.cells:
            with contextlib.suppress(SyntaxError):  # running the notebook reports it, with its cell
                for line in ast.parse(cell.source).body if "parameters" in tags(cell) else ():
                    if isinstance(line, ast.Assign) and isinstance(line.targets[0], ast.Name):
                        with contextlib.suppress(ValueError):
                            values[line.targets[0].id] = ast.literal_eval(line.value)
        return values

    def for_conclusions(self) -> NotebookNode:
        """The notebook with its figures, its folded sections and all after its last conclusion left blank."""
        notebook = copy.deepcopy(self.notebook)
        cells = notebook.cells
        last = max(index for index, cell in enumerate(cells) if _concludes(cell))
        folded = {index for fold in folds(cells) for index in fold}
        for index, cell in enumerate(cells):
            if "figure" in tags(cell) or index > last or index in folded:
                cell.source = ""
        return notebook

    def check_pair(self) -> None:
        """Refuse a pair whose contents differ. The files' times can't tell which has the edit: running saves too."""
        pair = self.path.with_suffix(".ipynb")
        if not pair.is_file():
            return
        script, other = (shlex.quote(os.path.relpath(path)) for path in (self.path, pair))
        try:
            theirs = _lines(nbformat.reads(pair.read_text("utf-8-sig"), 4))
        except Exception:
            raise DataError(
                f"{other} can't be read as a notebook. Look in it for the marks of a merge conflict (<<<<<<<). Mend "
                f"it, or move it away and make it again with: jupytext --to ipynb {script}"
            ) from None
        if difference := list(difflib.unified_diff(_lines(self.notebook), theirs, script, other, n=1, lineterm="")):
            shown = "\n".join(line[:160] for line in difference[:MOST_LINES_SHOWN])
            more = f"\n… and {len(difference) - MOST_LINES_SHOWN} more lines" * (len(difference) > MOST_LINES_SHOWN)
            raise DataError(
                f"The two files of {self.name} differ, so nothing was built.\n\n{shown}{more}\n\n"
                f"To keep {self.path.name} (the lines marked -) and lose the lines marked +:\n"
                f"  jupytext --to ipynb --update {script}\n"
                f"To keep {pair.name} (the lines marked +) and lose the lines marked -:\n"
                f"  jupytext --to py:percent {other}\n"
                "If both have edits that you want, first copy those of one into the other."
            )
