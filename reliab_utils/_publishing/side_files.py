"""The files that stand beside a report: a copy of the data that it was given, and its spreadsheet.

They can't carry a checksum of themselves, so the report's JSON lists them under "files". That is how a later build
tells them from a user's own files.
"""

from __future__ import annotations

import itertools
import os
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .checksums import digest
from .parameters import declared
from .project import read_results

EARLIER = "earlier"  # the subfolder that keeps what a build would otherwise lose
REPORT_SUFFIXES = (".html", ".ipynb", ".json")


@dataclass(frozen=True)
class DataFile:
    """A file that a parameter names, as it was when the run began."""

    name: str
    content: bytes


def data_files(name: str, settings: Mapping[str, Any]) -> dict[str, DataFile]:
    """The file of each parameter that names one."""
    return {key: DataFile(path.name, path.read_bytes()) for key, path in _data_paths(name, settings).items()}


def free_name(
    folder: Path, wanted: str, content: bytes, ours: Collection[str] = (), taken: Collection[str] = ()
) -> str:
    """`wanted`, or that name with a number, so that writing `content` there loses nothing.

    The files named in `ours` may be overwritten, and the names in `taken` are needed for something else.
    """
    path = Path(wanted)
    numbered = (path.with_stem(f"{path.stem}-{number}").as_posix() for number in itertools.count(2))
    needed = {name.casefold() for name in taken}  # some systems ignore the case of a name
    for name in itertools.chain([wanted], numbered):
        is_free = name in ours or not os.path.lexists(folder / name) or _holds(folder / name, content)
        if is_free and name.casefold() not in needed:
            break
    return name


class SideFiles:
    """What to write and remove, so that the side files of a new report take the place of the old report's."""

    def __init__(self, folder: Path, name: str, data: Mapping[str, DataFile], spreadsheet: str) -> None:
        self.copies: dict[str, str] = {}  # the name of each parameter's copy
        self.listing: dict[str, dict[str, str]] = {}  # the JSON's "files": the kind and the checksum of each
        self.to_write: dict[str, bytes] = {}
        self.to_remove: list[str] = []
        self.remarks: list[str] = []  # for the user, once it is all done

        self._folder = folder
        self._old_results = read_results(folder / f"{name}.json") or {}
        self._old_files = _unedited_files(folder, self._old_results)
        self._old_paths = _data_paths(name, self._old_results.get("parameters", {}))
        self._spreadsheet_name = f"{name}.csv"

        for key, file in data.items():
            reserved = [self._spreadsheet_name]
            if Path(file.name).suffix in REPORT_SUFFIXES:  # a report may come to need that name
                reserved.append(file.name)
            self.copies[key] = self._place("data", file.name, file.content, reserved)
        if spreadsheet:
            self._place_spreadsheet(spreadsheet)
        self._tell_if_replaced(data)
        for old_name, content in self._old_files.items():
            if self.to_write.get(old_name) != content:
                self._retire(old_name, content)

    def _place(self, kind: str, wanted: str, content: bytes, reserved: list[str]) -> str:
        name = free_name(self._folder, wanted, content, self._old_files, [*reserved, *self.listing])
        is_users_own = name not in self._old_files and (self._folder / name).exists()
        if not is_users_own:
            self.to_write[name] = content
            self.listing[name] = {"kind": kind, "checksum": digest(content)}
        return name

    def _place_spreadsheet(self, text: str) -> None:
        content = text.encode("utf-8-sig", "backslashreplace")  # the mark at its start tells Excel the encoding
        name = self._place("spreadsheet", self._spreadsheet_name, content, list(self.copies.values()))
        if name != self._spreadsheet_name:
            self.remarks.append(f"{self._spreadsheet_name} is yours or has been edited, so the figures are in {name}.")

    def _tell_if_replaced(self, data: Mapping[str, DataFile]) -> None:
        for key, old_path in self._old_paths.items():
            is_same_name = key in data and data[key].name == old_path.name
            if not (is_same_name and _holds(self._folder / self.copies[key], data[key].content)):
                self.remarks.append(f"This replaces the report on {old_path.name} that was in {self._folder}.")

    def _retire(self, name: str, content: bytes) -> None:
        """Take away a file of the old report. A copy of data is kept aside unless its original still holds the same."""
        if name not in self.listing:
            self.to_remove.append(name)
        if self._old_results["files"][name]["kind"] == "spreadsheet":  # its figures go with the report
            return
        originals = [path for path in self._old_paths.values() if not _is_same_file(path, self._folder / name)]
        if any(_holds(path, content) for path in originals):
            self.remarks.append(f"Its copy of the data, {name}, has been removed.")
        else:
            kept_as = free_name(self._folder, f"{EARLIER}/{name}", content)
            self.to_write[kept_as] = content
            self.remarks.append(f"Its copy of the data may be the only one, so it is kept as {self._folder / kept_as}.")


def _data_paths(name: str, settings: Mapping[str, Any]) -> dict[str, Path]:
    parameters = declared(name)
    paths = {}
    for key, value in settings.items():
        if value and key in parameters and parameters[key].type == "file":
            paths[key] = Path(value)
    return paths


def _unedited_files(folder: Path, results: Mapping[str, Any]) -> dict[str, bytes]:
    """The content of each side file that is still as a build wrote it."""
    found = {}
    for name, entry in results.get("files", {}).items():
        file = folder / name
        if file.parent == folder and file.is_file() and digest(file.read_bytes()) == entry["checksum"]:
            found[name] = file.read_bytes()
    return found


def _holds(file: Path, content: bytes) -> bool:
    try:
        return file.is_file() and file.read_bytes() == content
    except OSError:  # such as another user's file
        return False


def _is_same_file(one: Path, other: Path) -> bool:
    try:
        return one.samefile(other)
    except OSError:
        return False
