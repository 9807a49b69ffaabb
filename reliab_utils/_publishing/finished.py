"""A report whose runs have all ended, gathered to be published."""

from __future__ import annotations

import itertools
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from nbformat import NotebookNode

from .combinations import Combination
from .executed import files_of, first_screen_of, keep_parameters, picture_of, results_of
from .handouts import published_lesson
from .notebooks import is_lesson
from .parameters import declared, without_folders


class Finished:
    """The executed `notebook` of the report `name`, which was run with `settings`."""

    def __init__(self, name: str, notebook: NotebookNode, settings: Mapping[str, Any]) -> None:
        self.name = name
        self.notebook = notebook
        self.results = results_of(name, notebook)
        self.files: dict[str, str] = {}  # the text of each file that stands beside the page
        self.pictures = [picture_of(notebook)]  # this run's, and then that of each run in the sweep
        parameters = declared(name)
        self.inputs = [Path(value).resolve() for key, value in settings.items() if parameters[key].names_a_file(value)]

        for file, handed_over in files_of(notebook).items():
            self.files[file] = handed_over["text"]
            self.results.setdefault("files", {})[file] = {"kind": handed_over["kind"]}
        keep_parameters(notebook, without_folders(name, settings))

    @property
    def published(self) -> NotebookNode:
        """The notebook that stands beside the page."""
        return published_lesson(self.notebook) if is_lesson(self.name) else self.notebook

    def add_to_sweep(self, combination: Combination, run: NotebookNode) -> None:
        found = first_screen_of(run, self.results)
        for file, handed_over in files_of(run).items():
            kept_as = self._keep(file, handed_over["text"])
            for signed in found["signed"]:
                if "command" in signed:
                    signed["command"] = signed["command"].replace(file, kept_as)
        changed = without_folders(self.name, combination.changed)
        self.results.setdefault("sweep", []).append({"changed": changed, "why": combination.why, **found})
        self.pictures.append(picture_of(run))

    def _keep(self, file: str, text: str) -> str:
        """Records that differ from those of the other runs get a number, so that each command reads its own."""
        numbered = (f"{file.removesuffix('.csv')}-{number}.csv" for number in itertools.count(2))
        name = next(name for name in itertools.chain([file], numbered) if self.files.get(name, text) == text)
        self.files[name] = text
        return name
