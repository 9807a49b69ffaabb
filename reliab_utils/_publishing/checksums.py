"""Telling a file that we wrote, and nobody has edited since, from any other: each carries a checksum of itself."""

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


def _checksum(content: object) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()[:16]


def _sources(notebook: Mapping[str, Any]) -> list[str]:
    """What a user would type. Running a notebook and saving it is no edit."""
    return [text for cell in notebook["cells"] if (text := "".join(cell["source"]).strip())]


def signed_page(page: str) -> str:
    page = page.encode("utf-8", "backslashreplace").decode().replace("\r", "")
    return f"{page}<!-- checksum {_checksum(page)} -->\n"


def signed_notebook(notebook: NotebookNode) -> str:
    notebook.metadata["reliab_checksum"] = _checksum(_sources(notebook))
    return nbformat.writes(notebook) + "\n"


def signed_results(results: Mapping[str, Any]) -> str:
    return json.dumps({**results, "checksum": _checksum(results)}, indent=1, ensure_ascii=False, allow_nan=False) + "\n"


def state(file: Path) -> Literal["untouched", "edited", "unsigned", "foreign"]:
    """An "unsigned" file is from release 1.0.0, which left no way to see an edit."""
    try:
        text = file.read_text("utf-8")
        content: object
        if file.suffix == ".html":
            found = re.search(r"<!-- checksum (\w+) -->\n", text)
            ours, given, content = GENERATOR in text, found and found[1], text.replace(found[0] if found else "", "")
        elif file.suffix == ".ipynb":
            notebook = json.loads(text)
            ours, content = "reliab" in notebook["metadata"], _sources(notebook)
            given = notebook["metadata"].get("reliab_checksum")
        else:
            content = results = read_results(file) or {}
            ours, given = "title" in results, results.pop("checksum", None)
    except (ValueError, RecursionError, LookupError, TypeError, AttributeError, IsADirectoryError):
        return "foreign"
    if not ours:
        return "foreign"
    return "unsigned" if not given else "untouched" if given == _checksum(content) else "edited"
