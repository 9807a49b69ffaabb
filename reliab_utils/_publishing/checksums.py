"""Telling a file that we wrote, and nobody has edited since, from any other: each carries a checksum of itself."""

from __future__ import annotations

import hashlib
import json
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any, Literal

import nbformat
from nbformat import NotebookNode

from .project import read_results

GENERATOR = '<meta name="generator" content="reliab">'

# An "unsigned" file is from release 1.0.0, which left no way to see an edit. A "foreign" one is not a report.
FileState = Literal["untouched", "edited", "unsigned", "foreign"]


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:16]


def signed_page(page: str) -> str:
    page = page.encode("utf-8", "backslashreplace").decode().replace("\r", "")  # as it will be read back
    return f"{page}<!-- checksum {_checksum(page)} -->\n"


def signed_notebook(notebook: NotebookNode) -> str:
    notebook.metadata["reliab_checksum"] = _checksum(_typed_text(notebook))
    return nbformat.writes(notebook) + "\n"


def signed_results(results: Mapping[str, Any]) -> str:
    signed = {**results, "checksum": _checksum(results)}
    return json.dumps(signed, indent=1, ensure_ascii=False, allow_nan=False) + "\n"


def state(file: Path) -> FileState:
    """Whether a page, a notebook or a JSON file is as a build left it."""
    try:
        if file.suffix == ".html":
            return _page_state(file.read_text("utf-8"))
        if file.suffix == ".ipynb":
            return _notebook_state(json.loads(file.read_text("utf-8")))
        return _results_state(read_results(file) or {})
    except (ValueError, RecursionError, LookupError, TypeError, AttributeError, IsADirectoryError):
        return "foreign"


def _page_state(page: str) -> FileState:
    if GENERATOR not in page:
        return "foreign"
    signature = re.search(r"<!-- checksum (\w+) -->\n", page)
    if signature is None:
        return "unsigned"
    return _compared(signature[1], page.replace(signature[0], ""))


def _notebook_state(notebook: Mapping[str, Any]) -> FileState:
    if "reliab" not in notebook["metadata"]:
        return "foreign"
    return _compared(notebook["metadata"].get("reliab_checksum"), _typed_text(notebook))


def _results_state(results: dict[str, Any]) -> FileState:
    if "title" not in results:
        return "foreign"
    signature = results.pop("checksum", None)
    return _compared(signature, results)


def _compared(signature: str | None, content: object) -> FileState:
    if not signature:
        return "unsigned"
    return "untouched" if signature == _checksum(content) else "edited"


def _checksum(content: object) -> str:
    return digest(json.dumps(content, sort_keys=True).encode())


def _typed_text(notebook: Mapping[str, Any]) -> list[str]:
    """What a user would type. Running a notebook and saving it is no edit."""
    sources = ["".join(cell["source"]).strip() for cell in notebook["cells"]]
    return [source for source in sources if source]
