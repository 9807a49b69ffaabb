"""The list of what builds wrote in a folder. A file is ours to replace only while it matches its line there."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from reliab_utils._statistics.errors import DataError

LISTING = "reliab-files.txt"
HEADING = "# What reliab wrote here: checksum, report and file. It overwrites nothing else."


class Written(NamedTuple):
    checksum: str
    report: str


def checksum(file: str, content: bytes) -> str:
    """A notebook's is that of what a user would type, since running it and saving it is no edit."""
    if file.endswith(".ipynb"):
        try:
            sources = ["".join(cell["source"]).strip() for cell in json.loads(content)["cells"]]
        except (ValueError, RecursionError, LookupError, TypeError):
            return "not a notebook"
        content = json.dumps([source for source in sources if source]).encode()
    return hashlib.sha256(content).hexdigest()[:16]


def read_listing(folder: Path) -> dict[str, Written]:
    path = folder / LISTING
    if not path.exists():
        return {}
    heading, _, body = path.read_text("utf-8", "replace").partition("\n")
    rows = [line.split("\t") for line in body.splitlines()]
    if heading != HEADING or any(len(row) != 3 for row in rows):
        raise DataError(f"{path} is not the list that a build wrote, so it won't be overwritten. Give another --out.")
    return {file: Written(digest, report) for digest, report, file in rows if _is_inside(folder, file)}


def listing_text(listing: Mapping[str, Written]) -> str:
    lines = [f"{entry.checksum}\t{entry.report}\t{file}" for file, entry in sorted(listing.items())]
    return "\n".join([HEADING, *lines, ""])


def is_untouched(folder: Path, file: str, listing: Mapping[str, Written]) -> bool:
    """Whether the file is there, and is as a build left it."""
    path = folder / file
    return file in listing and path.is_file() and checksum(file, path.read_bytes()) == listing[file].checksum


def _is_inside(folder: Path, file: str) -> bool:
    """The list may have come with a folder from someone else, and a build deletes the files that it names."""
    return (folder / file).resolve().is_relative_to(folder.resolve())
