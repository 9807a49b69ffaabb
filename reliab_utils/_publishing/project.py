"""Where the notebooks, their data and their baseline results are.

A project is a folder with `notebooks` and `data`: a checkout, or a copy from `reliab init`. Outside any project, those
that the package carries are used.
"""

from __future__ import annotations

import json
import os
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from reliab_utils._statistics.errors import DataError

_PACKAGE = Path(__file__).resolve().parents[1]
SHIPPED = _PACKAGE / "_bundle" if (_PACKAGE / "_bundle").is_dir() else _PACKAGE.parent  # a wheel, or a checkout
FORMAT = 2  # of a report's JSON
READABLE_FORMATS = (1, 2)
RESULTS = "application/vnd.reliab.results+json"  # the cell output that carries it out of a notebook
PART = "application/vnd.reliab.part+json"  # marks an output that the page sets in a place of its own
STATIC = "RELIAB_STATIC"  # set in the environment of a notebook that runs to become a page


def is_project(folder: Path) -> bool:
    return (folder / "notebooks").is_dir() and any(folder.glob("data/*/parameters.toml"))


def own_project() -> Path | None:
    """The project that holds the working folder. Jupyter starts a notebook in the notebook's own folder."""
    working = Path.cwd().resolve()
    for folder in (working, *working.parents):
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


def read_toml(path: Path) -> dict[str, Any]:
    """What the file holds, or nothing if there is no such file."""
    if not path.is_file():
        return {}
    try:
        return tomllib.loads(path.read_text("utf-8-sig"))
    except ValueError as error:
        raise DataError(f"Can't read {path}: {error}") from None


def read_results(path: Path) -> dict[str, Any] | None:
    """A report's JSON, or None if that is not what the file holds."""
    try:
        results = json.loads(path.read_text(encoding="utf-8"))
        has_verdicts = all("verdict" in claim for claim in results["claims"])
        is_report = results["format"] in READABLE_FORMATS and "report" in results and has_verdicts
    except (OSError, ValueError, RecursionError, KeyError, TypeError):
        return None
    return results if is_report else None


def is_rerun(results: Mapping[str, Any]) -> bool:
    """Whether the run changed an assumption or a table."""
    return bool(results.get("changed") or results.get("changed_data"))


def baseline(name: str) -> dict[str, Any] | None:
    """The results of the report with nothing changed."""
    for root in (project_root(), SHIPPED):
        results = read_results(root / "reports" / f"{name}.json")
        if results and not is_rerun(results):
            return results
    return None


def shown_path(path: Path) -> Path:
    """The path as seen from the working folder, for a message."""
    try:
        return Path(os.path.relpath(path))
    except ValueError:  # on Windows, no path leads from one drive to another
        return path
