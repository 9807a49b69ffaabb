"""`reliab init` and `reliab afresh`: copies of the shipped notebooks and data, to edit."""

from __future__ import annotations

import itertools
import os
from pathlib import Path

import jupytext
import nbformat
from nbformat import NotebookNode

from reliab_utils._statistics.errors import DataError, NotebookError

from .handouts import blank_lesson, has_solutions
from .notebooks import Source, available, is_lesson
from .project import SHIPPED, own_project


def copy_project(folder: Path, student: bool) -> None:
    """Write the notebooks and data into `folder`, or nothing if any of them is there already."""
    files = {}
    for path in (SHIPPED / "data").rglob("*"):
        if path.is_file():
            files[folder / path.relative_to(SHIPPED)] = path.read_bytes()
    for name in available(SHIPPED):
        notebook = Source(name, SHIPPED).notebook
        if is_lesson(name):
            notebook = blank_lesson(notebook, solutions=not student)
        elif any(".read(" in cell.source for cell in notebook.cells):  # one that reads no table can be run anywhere
            _mark_as_copy(name, notebook)
        files.update(_pair(folder / "notebooks" / f"{name}.py", notebook))

    taken = [path for path in files if os.path.lexists(path)]
    if taken:
        exist = f"and {len(taken) - 1} more files exist" if len(taken) > 1 else "exists"
        raise DataError(f"{taken[0]} {exist}, so nothing was written. Give a new or empty folder.")
    _write_new(files)


def start_afresh(lesson: str) -> tuple[Path, Path]:
    """Put a blank lesson in place of the project's own. Returns its notebook, and the folder that keeps the old one."""
    project = own_project()
    if project is None:
        raise DataError("This folder holds no lessons. Run reliab afresh inside the folder that reliab init wrote.")
    name = _lesson_named(lesson, project)
    script = project / "notebooks" / f"{name}.py"
    try:
        solutions = has_solutions(Source(name, project).notebook)
    except NotebookError:  # deleted or damaged, which is a good reason to start afresh
        solutions = False
    original = Source(name, SHIPPED if name in available(SHIPPED) else project)
    files = _pair(script, blank_lesson(original.notebook, solutions))

    numbered = (script.parent / "earlier" / f"{script.stem}-{number}" for number in itertools.count(1))
    kept_in = next(folder for folder in numbered if not os.path.lexists(folder))
    kept_in.mkdir(parents=True)
    for path in files:
        if os.path.lexists(path):
            path.rename(kept_in / path.name)
    _write_new(files)
    return script.with_suffix(".ipynb"), kept_in


def _lesson_named(typed: str, project: Path) -> str:
    """The lesson that is meant by "3", "3_weibull_paper" or the path of either of its files."""
    lessons = sorted({name for name in available(SHIPPED) + available(project) if is_lesson(name)})
    wanted = Path(typed).stem
    for name in lessons:
        stem = Path(name).name
        if wanted in (stem, stem.partition("_")[0]):
            return name
    stems = ", ".join(Path(name).name for name in lessons)
    raise DataError(f"There is no lesson {typed!r}. Give its number, or one of: {stems}.")


def _mark_as_copy(name: str, notebook: NotebookNode) -> None:
    """Have the notebook stop if it can't find its own project, and not fall back on the package's data."""
    for cell in notebook.cells:
        cell.source = cell.source.replace(f'Report("{name}", globals())', f'Report("{name}", globals(), copied=True)')


def _pair(script: Path, notebook: NotebookNode) -> dict[Path, bytes]:
    return {
        script.with_suffix(".ipynb"): (nbformat.writes(notebook) + "\n").encode("utf-8"),
        script: jupytext.writes(notebook, "py:percent").encode("utf-8"),
    }


def _write_new(files: dict[Path, bytes]) -> None:
    for path, content in files.items():
        path.parent.mkdir(parents=True, exist_ok=True)
        with path.open("xb") as file:  # fails if the file has appeared since we looked
            file.write(content)
