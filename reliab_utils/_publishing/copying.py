"""`reliab init` and `reliab afresh`: copies of the shipped notebooks and data, to edit."""

from __future__ import annotations

import itertools
import os
from collections.abc import Collection
from pathlib import Path

import jupytext
import nbformat
from nbformat import NotebookNode

from reliab_utils._statistics.errors import DataError, NotebookError

from .handouts import handout, own_lessons, released_lessons, without_solutions
from .notebooks import COURSE, Source, available, is_lesson, tags
from .project import SHIPPED, is_project


def copy_project(folder: Path, student: bool, edited: bool = False) -> None:
    """Write the notebooks and data into `folder`, or nothing if any of them is there already.

    A student gets only the lessons. Those are as released, unless the `edited` ones are asked for.
    """
    files = {} if student else _reports_and_data(folder)
    lessons = own_lessons() if edited else released_lessons()
    for name, lesson in lessons.items():
        script = folder / "notebooks" / f"{name}.py"
        files.update(_single(script, handout(lesson)) if student else _pair(script, lesson))

    taken = [path for path in files if os.path.lexists(path)]
    if taken:
        exist = f"and {len(taken) - 1} more files exist" if len(taken) > 1 else "exists"
        raise DataError(f"{taken[0]} {exist}, so nothing was written. Give a new or empty folder.")
    _write_new(files)


def start_afresh(typed: str) -> tuple[Path, Path]:
    """Put the released lesson in place of the user's. Returns its notebook, and the folder that keeps the old one."""
    root = _folder_with_lessons()
    lessons = released_lessons()
    name = _lesson_named(typed, lessons)
    script = root / "notebooks" / f"{name}.py"
    if not is_project(root):
        files = _single(script, handout(lessons[name]))
    elif _has_solutions(name, root):
        files = _pair(script, lessons[name])
    else:
        files = _pair(script, without_solutions(lessons[name]))

    numbered = (script.parent / "earlier" / f"{script.stem}-{number}" for number in itertools.count(1))
    kept_in = next(folder for folder in numbered if not os.path.lexists(folder))
    kept_in.mkdir(parents=True)
    for path in files:
        if os.path.lexists(path):
            path.rename(kept_in / path.name)
    _write_new(files)
    return script.with_suffix(".ipynb"), kept_in


def _reports_and_data(folder: Path) -> dict[Path, bytes]:
    files = {}
    for path in (SHIPPED / "data").rglob("*"):
        if path.is_file():
            files[folder / path.relative_to(SHIPPED)] = path.read_bytes()
    for name in itertools.filterfalse(is_lesson, available(SHIPPED)):
        notebook = Source(name, SHIPPED).notebook
        if any(".read(" in cell.source for cell in notebook.cells):  # one that reads no table can be run anywhere
            _mark_as_copy(name, notebook)
        files.update(_pair(folder / "notebooks" / f"{name}.py", notebook))
    return files


def _folder_with_lessons() -> Path:
    working = Path.cwd().resolve()
    for folder in (working, *working.parents):
        if (folder / "notebooks" / COURSE).is_dir():
            return folder
    raise DataError("This folder holds no lessons. Run reliab afresh inside the folder that reliab init wrote.")


def _lesson_named(typed: str, lessons: Collection[str]) -> str:
    """The lesson that is meant by "3", "3_weibull_paper" or the path of either of its files."""
    wanted = Path(typed).stem
    for name in lessons:
        stem = Path(name).name
        if wanted in (stem, stem.partition("_")[0]):
            return name
    stems = ", ".join(Path(name).name for name in lessons)
    raise DataError(f"There is no lesson {typed!r}. Give its number, or one of: {stems}.")


def _has_solutions(name: str, project: Path) -> bool:
    try:
        return any("solution" in tags(cell) for cell in Source(name, project).notebook.cells)
    except NotebookError:  # deleted or damaged, which is a good reason to start afresh
        return False


def _mark_as_copy(name: str, notebook: NotebookNode) -> None:
    """Have the notebook stop if it can't find its own project, and not fall back on the package's data."""
    for cell in notebook.cells:
        cell.source = cell.source.replace(f'Report("{name}", globals())', f'Report("{name}", globals(), copied=True)')


def _single(script: Path, notebook: NotebookNode) -> dict[Path, bytes]:
    return {script.with_suffix(".ipynb"): (nbformat.writes(notebook) + "\n").encode("utf-8")}


def _pair(script: Path, notebook: NotebookNode) -> dict[Path, bytes]:
    return _single(script, notebook) | {script: jupytext.writes(notebook, "py:percent").encode("utf-8")}


def _write_new(files: dict[Path, bytes]) -> None:
    for path, content in files.items():
        path.parent.mkdir(parents=True, exist_ok=True)
        with path.open("xb") as file:  # fails if the file has appeared since we looked
            file.write(content)
