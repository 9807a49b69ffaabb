"""`reliab init`: a copy of the shipped notebooks and data, to edit."""

from pathlib import Path

import jupytext
import nbformat

from reliab_utils._statistics.errors import DataError

from .notebooks import Source, available, tags
from .project import SHIPPED


def copy_project(folder: Path, student: bool) -> None:
    data = [path for path in (SHIPPED / "data").rglob("*") if path.is_file()]
    files = {folder / path.relative_to(SHIPPED): path.read_bytes() for path in data}
    for name in available(SHIPPED):
        notebook = Source(name, SHIPPED).notebook
        notebook.cells = [cell for cell in notebook.cells if not (student and "solution" in tags(cell))]
        files[folder / "notebooks" / f"{name}.ipynb"] = (nbformat.writes(notebook) + "\n").encode("utf-8")
        files[folder / "notebooks" / f"{name}.py"] = jupytext.writes(notebook, "py:percent").encode("utf-8")
    if taken := [path for path in files if path.exists() or path.is_symlink()]:
        more = f" and {len(taken) - 1} more files exist" if len(taken) > 1 else " exists"
        raise DataError(f"{taken[0]}{more}, so nothing was written. Give a new or empty folder.")
    for path, content in files.items():
        path.parent.mkdir(parents=True, exist_ok=True)
        with path.open("xb") as file:
            file.write(content)
