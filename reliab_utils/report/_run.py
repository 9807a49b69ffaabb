"""What one run of a notebook was given, its parameters and its tables, and how they differ from the baseline's."""

from __future__ import annotations

import io
import os
import re
from collections.abc import MutableMapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from reliab_utils._publishing.parameters import checked_values, declared, rebuild_command, spelt, without_folders
from reliab_utils._publishing.project import STATIC, data_folder, own_project
from reliab_utils._publishing.tables import edits, table_text
from reliab_utils._statistics.errors import DataError, NotebookError, check_choice
from reliab_utils._statistics.results import Table, Tabular

from ._opening import hand_over

RUN_ALL = "so the results would mix two runs. Run all the cells again, from the top."


class NotebookRun(Tabular):
    """The half of a `Report` that takes data in and hands records out. It shows itself as a table of its parameters."""

    def __init__(self, name: str, namespace: MutableMapping[str, Any], copied: bool) -> None:
        self.name = name
        if copied and own_project() is None:
            raise DataError(
                f"This copy of {name} has data of its own, but it was started in {Path.cwd()}, outside its project, "
                "so it can't find them. Start it in the folder that holds it; with papermill, give that as its cwd."
            )
        if not self.folder.is_dir():
            raise DataError(f"There is no folder data/{name}. Run this notebook inside the project that holds it.")
        self._declared = declared(name)
        given = [key for key in self._declared if key in namespace]
        given += _injected_names(namespace.get("In", ()))
        self.parameters = checked_values(self._declared, {key: namespace[key] for key in given})
        self.changed = [key for key, each in self._declared.items() if self.parameters[key] != each.default]
        self._tables: dict[tuple[str, str], str] = {}  # the text of each, by its folder and its file
        self.changed_data: list[dict[str, Any]] = []
        namespace.update(self.parameters)
        self._namespace = namespace

    @property
    def folder(self) -> Path:
        """The folder that holds this notebook's data."""
        return data_folder(self.name)

    def read(self, file: str, **options: Any) -> pd.DataFrame:
        """Read a CSV file from the data folder.

        Parameters
        ----------
        file : str
            The file's name, or "NAME/FILE" for a file in another notebook's folder.
        **options
            Passed to `pandas.read_csv`.

        Returns
        -------
        DataFrame
            The file's table.

        Examples
        --------
        >>> report = ru.report.Report("rheinfurth_1985", {})
        >>> len(report.read("table1.csv"))
        18
        """
        self._check_unchanged()
        name, _, file = file.rpartition("/")
        table = self._load(name or self.name, file)
        self._refresh()
        return pd.read_csv(io.StringIO(table), **options)

    def save(self, label: str, records: pd.DataFrame | str) -> str:
        """Have the builder write records beside the page.

        Parameters
        ----------
        label : str
            A word that tells this file from the report's others.
        records : DataFrame or str
            A table, whose index is left out, or the text of a CSV file.

        Returns
        -------
        str
            The file's name, which is NAME-LABEL.csv.

        Examples
        --------
        >>> file = report.save("blades", runs)  # doctest: +SKIP
        """
        if not label.replace("-", "_").isidentifier():
            raise DataError(f"The label of saved records must be one word, not {label!r}.")
        text = records if isinstance(records, str) else records.to_csv(index=False, lineterminator="\n")
        file = f"{self.name}-{label}.csv"
        hand_over("file", kind="records", name=file, text=text)
        return file

    def rerun_with(self, **parameters: Any) -> None:
        """Set parameters in the executed notebook, so that it reruns on saved records wherever its folder goes.

        Parameters
        ----------
        **parameters
            The values that take the place of this run's.

        Examples
        --------
        >>> report.rerun_with(data_file=report.save("records", rows))  # doctest: +SKIP
        """
        for key in parameters:
            check_choice("parameter", key, self.parameters)
        hand_over("rerun", parameters=parameters)

    @property
    def _shown(self) -> dict[str, Any]:
        """The parameters, with each file by its name alone."""
        return without_folders(self.name, self.parameters)

    @property
    def _changes(self) -> list[str]:
        """The names of the parameters and the tables that differ from the baseline's."""
        return [*self.changed, *(table["file"].rpartition("/")[2] for table in self.changed_data)]

    def _load(self, folder: str, file: str) -> str:
        """The text of a table, of which any edit is noted."""
        text = table_text(data_folder(folder) / file)
        if (folder, file) not in self._tables:
            self._tables[folder, file] = text
            rows = edits(folder, file, text)
            if rows:
                self.changed_data.append({"file": f"data/{folder}/{file}", "rows": rows})
        elif text != self._tables[folder, file]:
            raise NotebookError(f"{file} has been edited since this run began, {RUN_ALL}")
        return text

    def _check_unchanged(self) -> None:
        """Stop a run in which a parameter was set anew and only some of the cells were rerun."""
        if os.environ.get(STATIC):  # a build runs the cells in order
            return
        for key, value in self.parameters.items():
            try:
                is_same = self._declared[key].checked(self._namespace.get(key, value)) == value
            except DataError:
                is_same = False
            if not is_same:
                raise NotebookError(f"{key} has changed since this run began with {spelt(value)}, {RUN_ALL}")

    def _refresh(self) -> None:
        """Called when a table has been read, which may have been edited."""

    def _table(self) -> Table:
        header = ["parameter", "meaning", "default"]
        if self.changed:
            header.append("this run")
        shown = self._shown
        rows = []
        for key, parameter in self._declared.items():
            row = [key, parameter.meaning, spelt(parameter.default)]
            if self.changed:
                row.append(spelt(shown[key]))
            rows.append([*row, parameter.allowed])
        command = rebuild_command(self.name, {key: shown[key] for key in self.changed})
        return f"Change any of these with: {command} -p NAME=VALUE", [*header, "allowed"], rows


def _injected_names(history: Sequence[str]) -> list[str]:
    """The names in the cell that papermill adds. It sets a misspelt one without complaint."""
    injected = [cell for cell in history if cell.startswith("# Parameters\n")]
    if not injected:
        return []
    return re.findall(r"(?m)^(\w+) = ", injected[-1])
