"""Where the notebooks, their data and their baseline results are."""

import json
from pathlib import Path
from typing import Any

_PACKAGE = Path(__file__).resolve().parents[1]
SHIPPED = _PACKAGE / "_bundle" if (_PACKAGE / "_bundle").is_dir() else _PACKAGE.parent  # a wheel, or a checkout
FORMAT = 1  # of a report's JSON
RESULTS = "application/vnd.reliab.results+json"  # the cell output that carries it out of a notebook
PART = "application/vnd.reliab.part+json"  # marks an output that the page sets in a place of its own
STATIC = "RELIAB_STATIC"  # set in the environment of a notebook that runs to become a page


def own_project() -> Path | None:
    """The checkout, or the copy from `reliab init`, that holds the working folder."""
    here = Path.cwd().resolve()
    return next(filter(is_project, (here, *here.parents)), None)


def is_project(folder: Path) -> bool:
    return (folder / "notebooks").is_dir() and any(folder.glob("data/*/parameters.toml"))


def project_root() -> Path:
    return own_project() or SHIPPED


def data_folder(name: str) -> Path:
    own = project_root() / "data" / name
    return own if own.is_dir() else SHIPPED / "data" / name


def read_results(path: Path) -> dict[str, Any] | None:
    """A report's JSON, or None if that is not what the file holds."""
    try:
        results = json.loads(path.read_text(encoding="utf-8"))
        ours = results["format"] == FORMAT and "report" in results and all("verdict" in c for c in results["claims"])
    except (OSError, ValueError, RecursionError, KeyError, TypeError):
        return None
    return results if ours else None


def baseline(name: str) -> dict[str, Any] | None:
    """The results of the report with no assumption changed."""
    found = (read_results(root / "reports" / f"{name}.json") for root in (project_root(), SHIPPED))
    return next((results for results in found if results and not results.get("changed")), None)
