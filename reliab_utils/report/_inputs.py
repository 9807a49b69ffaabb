"""What one run of a notebook was given, its parameters and its tables, and how they differ from the baseline's."""

from __future__ import annotations

import os
import re
from collections.abc import MutableMapping, Sequence
from typing import Any

from reliab_utils._publishing.parameters import checked_values, declared, spelt, without_folders
from reliab_utils._publishing.project import STATIC, data_folder
from reliab_utils._publishing.tables import edits, table_text
from reliab_utils._statistics.errors import DataError, NotebookError

RUN_ALL = "so the results would mix two runs. Run all the cells again, from the top."


class Inputs:
    """Checks the parameters in a notebook's `namespace`, and puts them back in their proper types."""

    def __init__(self, name: str, namespace: MutableMapping[str, Any]) -> None:
        self.name = name
        self.declared = declared(name)
        given = [key for key in self.declared if key in namespace]
        given += _injected_names(namespace.get("In", ()))
        self.parameters = checked_values(self.declared, {key: namespace[key] for key in given})
        self.changed = [key for key, each in self.declared.items() if self.parameters[key] != each.default]
        self.tables: dict[tuple[str, str], str] = {}  # the text of each, by its folder and its file
        self.changed_data: list[dict[str, Any]] = []
        namespace.update(self.parameters)
        self._namespace = namespace

    @property
    def shown(self) -> dict[str, Any]:
        """The parameters, with each file by its name alone."""
        return without_folders(self.name, self.parameters)

    @property
    def changes(self) -> list[str]:
        """The names of the parameters and the tables that differ from the baseline's."""
        return [*self.changed, *(table["file"].rpartition("/")[2] for table in self.changed_data)]

    def table(self, folder: str, file: str) -> str:
        """The text of a table, of which any edit is noted."""
        text = table_text(data_folder(folder) / file)
        if (folder, file) not in self.tables:
            self.tables[folder, file] = text
            rows = edits(folder, file, text)
            if rows:
                self.changed_data.append({"file": f"data/{folder}/{file}", "rows": rows})
        elif text != self.tables[folder, file]:
            raise NotebookError(f"{file} has been edited since this run began, {RUN_ALL}")
        return text

    def check_unchanged(self) -> None:
        """Stop a run in which a parameter was set anew and only some of the cells were rerun."""
        if os.environ.get(STATIC):  # a build runs the cells in order
            return
        for key, value in self.parameters.items():
            try:
                is_same = self.declared[key].checked(self._namespace.get(key, value)) == value
            except DataError:
                is_same = False
            if not is_same:
                raise NotebookError(f"{key} has changed since this run began with {spelt(value)}, {RUN_ALL}")


def _injected_names(history: Sequence[str]) -> list[str]:
    """The names in the cell that papermill adds. It sets a misspelt one without complaint."""
    injected = [cell for cell in history if cell.startswith("# Parameters\n")]
    if not injected:
        return []
    return re.findall(r"(?m)^(\w+) = ", injected[-1])
