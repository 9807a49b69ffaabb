"""An executed notebook: tidying it to be kept, and reading what it handed over."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import Any

from nbformat import NotebookNode

from reliab_utils._statistics.errors import NotebookError

from .notebooks import heading_level, is_hidden, number_cells, tags, title
from .project import FORMAT, PART, RESULTS


def tidy(notebook: NotebookNode) -> list[str]:
    """Remove what varies from run to run. Returns the warnings that were printed."""
    notebook.metadata = {key: notebook.metadata[key] for key in ("kernelspec", "language_info")}
    warnings = []
    for cell in notebook.cells:
        cell.metadata = _lasting_metadata(cell)
        if cell.cell_type == "code":
            for output in cell.outputs:
                if output.get("name") == "stderr":
                    warnings += re.findall(r"\w*Warning: .*", output.text)
            cell.outputs = _lasting_outputs(cell.outputs)
    number_cells(notebook)
    return warnings


def keep_parameters(notebook: NotebookNode, settings: Mapping[str, Any]) -> None:
    """Make this run's settings the executed notebook's own, or those with which it asked to be rerun.

    Left in the cell that papermill added, they would be dropped by the next `papermill -p`.
    """
    values = dict(settings)
    for data in parts(notebook, "rerun"):
        values.update(data[PART]["parameters"])
    notebook.cells = [cell for cell in notebook.cells if "injected-parameters" not in tags(cell)]
    for cell in notebook.cells:
        if values and "parameters" in tags(cell):
            cell.source += "\n\n# This run" + "".join(f"\n{key} = {value!r}" for key, value in values.items())
    number_cells(notebook)


def parts(notebook: NotebookNode, part: str) -> list[dict[str, Any]]:
    """The outputs that were marked as this part of a page, each as its content by media type."""
    return [data for data in _displayed(notebook) if data.get(PART, {}).get("part") == part]


def results_of(name: str, notebook: NotebookNode) -> dict[str, Any]:
    """The report's JSON, from what `Report.finish` handed over. A lesson hands over nothing, and claims nothing."""
    handed_over = [data[RESULTS] for data in _displayed(notebook) if RESULTS in data]
    code = [cell.source for cell in notebook.cells if cell.cell_type == "code"]
    if not handed_over and any("Report(" in source for source in code):
        raise NotebookError(f"{name} never calls report.finish, so its claims are not all answered. End it with that.")
    results = {"format": FORMAT, "report": name, "title": title(notebook)}
    results.update(
        handed_over[-1] if handed_over else {"parameters": {}, "changed": [], "changed_data": [], "claims": []}
    )
    results["report"] = name  # a renamed notebook may still read the data folder of its old name
    return results


def files_of(notebook: NotebookNode) -> dict[str, dict[str, str]]:
    """The `kind` and the `text` of each file that the notebook handed over, by its name."""
    return {data[PART]["name"]: data[PART] for data in parts(notebook, "file")}


def picture_of(notebook: NotebookNode) -> str:
    """The HTML of the main picture, if there is one."""
    leads = parts(notebook, "lead")
    return leads[-1]["text/html"] if leads else ""


def first_screen_of(run: NotebookNode, baseline: Mapping[str, Any]) -> dict[str, Any]:
    """What one run of a sweep found, under the keys and in the order that the baseline's results have."""
    found: dict[str, Any] = {}
    for data in parts(run, "summary"):
        found.update(data[PART]["summary"])
    for part, key in (("conclusion", "conclusions"), ("signed", "signed")):
        by_id = {data[PART][part]["id"]: data[PART][part] for data in parts(run, part)}
        wanted = [entry["id"] for entry in baseline[key]]
        missing = [name for name in wanted if name not in by_id]
        if missing:
            raise NotebookError(
                f"{baseline['report']}: a run in the sweep never reaches {', '.join(missing)}. Conclude and sign under "
                'every assumption, outside folded sections and cells tagged "story".'
            )
        found[key] = [by_id[name] for name in wanted]
    return found


def _displayed(notebook: NotebookNode) -> list[dict[str, Any]]:
    found = []
    for cell in notebook.cells:
        found += [output["data"] for output in cell.get("outputs", ()) if "data" in output]
    return found


def _lasting_metadata(cell: NotebookNode) -> dict[str, Any]:
    """The cell's tags, and what of it a viewer hides."""
    metadata: dict[str, Any] = {}
    if tags(cell):
        metadata["tags"] = tags(cell)
    if heading_level(cell) and "fold" in tags(cell):
        metadata["jp-MarkdownHeadingCollapsed"] = True
    if is_hidden(cell):
        metadata["jupyter"] = {"source_hidden": True}
        metadata["transient"] = {"remove_source": True}  # the same, for nbconvert
    return metadata


def _lasting_outputs(outputs: list[NotebookNode]) -> list[NotebookNode]:
    kept: list[NotebookNode] = []
    for output in outputs:
        if output.get("name") == "stderr":  # progress bars and warnings, which name paths
            continue
        if output.output_type == "stream" and kept and kept[-1].output_type == "stream":
            kept[-1].text += output.text  # timing decides where printed text is cut
        else:
            kept.append(output)
    return kept
