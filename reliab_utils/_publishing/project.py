"""Where the notebooks, their data and their baseline results are.

A project is a folder with `notebooks` and `data`: a checkout, or a copy from `reliab init`. Outside any project, those
that the package carries are used.
"""

from __future__ import annotations

import functools
import json
import os
import sys
from pathlib import Path
from typing import Any

_PACKAGE = Path(__file__).resolve().parents[1]
SHIPPED = _PACKAGE / "_bundle" if (_PACKAGE / "_bundle").is_dir() else _PACKAGE.parent  # a wheel, or a checkout
FORMAT = 1  # of a report's JSON
RESULTS = "application/vnd.reliab.results+json"  # the cell output that carries it out of a notebook
PART = "application/vnd.reliab.part+json"  # marks an output that the page sets in a place of its own
STATIC = "RELIAB_STATIC"  # set in the environment of a notebook that runs to become a page


def is_project(folder: Path) -> bool:
    return (folder / "notebooks").is_dir() and any(folder.glob("data/*/parameters.toml"))


def own_project() -> Path | None:
    """The project that holds the running notebook or, failing that, the working folder."""
    for start in (_papermill_folder(), Path.cwd().resolve()):
        if start is None:
            continue
        for folder in (start, *start.parents):
            if is_project(folder):
                return folder
    return None


def project_root() -> Path:
    return own_project() or SHIPPED


def data_folder(name: str) -> Path:
    """The data of the notebook `name`. The package's are used only if the project has no such notebook or folder."""
    root = project_root()
    own = root / "data" / name
    if own.is_dir() or (root / "notebooks" / f"{name}.py").is_file():
        return own
    return SHIPPED / "data" / name


def read_results(path: Path) -> dict[str, Any] | None:
    """A report's JSON, or None if that is not what the file holds."""
    try:
        results = json.loads(path.read_text(encoding="utf-8"))
        has_verdicts = all("verdict" in claim for claim in results["claims"])
        is_report = results["format"] == FORMAT and "report" in results and has_verdicts
    except (OSError, ValueError, RecursionError, KeyError, TypeError):
        return None
    return results if is_report else None


def baseline(name: str) -> dict[str, Any] | None:
    """The results of the report with no assumption changed."""
    for root in (project_root(), SHIPPED):
        results = read_results(root / "reports" / f"{name}.json")
        if results and not results.get("changed"):
            return results
    return None


def shown_path(path: Path) -> Path:
    """The path as seen from the working folder, for a message."""
    try:
        return Path(os.path.relpath(path))
    except ValueError:  # on Windows, no path leads from one drive to another
        return path


@functools.cache
def _papermill_folder() -> Path | None:
    """The folder of this notebook, if the `papermill` command is running it.

    Jupyter starts a notebook in its own folder. Papermill doesn't, and tells the notebook nothing of where it is, so
    the path is read from papermill's command line.
    """
    is_kernel = bool(sys.argv) and Path(sys.argv[0]).stem == "ipykernel_launcher"
    if not is_kernel or os.environ.get(STATIC):
        return None
    import psutil

    try:
        ancestors = psutil.Process().parents()[:2]  # on Windows, a launcher stands between the two
        for ancestor in ancestors:
            words = ancestor.cmdline()
            notebooks = [word for word in words if word.endswith(".ipynb")]  # the input, and then the output
            if not notebooks or "papermill" not in [Path(word).stem for word in words]:
                continue
            # With --cwd, papermill has left the folder in which the path was typed. A shell keeps that in PWD.
            for typed_in in (ancestor.cwd(), os.environ.get("PWD", "")):
                notebook = Path(typed_in, notebooks[0])
                if notebook.is_file():
                    return notebook.resolve().parent
    except psutil.Error:  # the system doesn't let one process read another's command line
        return None
    return None
