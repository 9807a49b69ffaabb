"""An executed notebook: tidying it to be kept, and reading what it handed over."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import Any

from nbformat import NotebookNode

from reliab_utils._statistics.errors import NotebookError

from .notebooks import heading_level, is_hidden, number_cells, tags, title
from .project import FORMAT, PART, RESULTS


def tidy(name: str, notebook: NotebookNode) -> list[str]:
    """Remove what varies from run to run, and the pairing with the source. Returns the warnings that were printed."""
    notebook.metadata = {
        "kernelspec": notebook.metadata["kernelspec"],
        "language_info": notebook.metadata["language_info"],
        "reliab": name,
    }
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


def keep_parameters(notebook: NotebookNode, copies: Mapping[str, str]) -> None:
    """Make this run's values the executed notebook's own, with each data file named by its copy.

    Left in the cell that papermill added, they would be dropped by the next `papermill -p`, the data file with them.
    """
    for defaults, injected in zip(notebook.cells, notebook.cells[1:], strict=False):
        if "parameters" in tags(defaults) and "injected-parameters" in tags(injected):
            lines = injected.source.removeprefix("# Parameters\n")
            for key, copy in copies.items():
                lines = re.sub(rf"(?ms)^{key} = .*?(?=^\w+ = |\Z)", "", lines)  # it may run over several lines
                lines += f"{key} = {copy!r}\n"
            defaults.source += f"\n\n# This run\n{lines.strip()}"
            notebook.cells.remove(injected)
            number_cells(notebook)
            return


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
    results.update(handed_over[-1] if handed_over else {"parameters": {}, "changed": [], "claims": []})
    results["report"] = name  # a renamed notebook may still read the data folder of its old name
    return results


def conclusions_of(run: NotebookNode, baseline: Mapping[str, Any]) -> list[dict[str, str]]:
    """What one run of a sweep concluded, in the order of the baseline's conclusions."""
    found = {}
    for data in parts(run, "conclusion"):
        conclusion = data[PART]["conclusion"]
        found[conclusion["id"]] = conclusion
    wanted = [conclusion["id"] for conclusion in baseline["conclusions"]]
    missing = [key for key in wanted if key not in found]
    if missing:
        raise NotebookError(
            f"{baseline['report']}: a run in the sweep never judges {', '.join(missing)}. Call report.conclude under "
            'every assumption, outside folded sections and cells tagged "figure".'
        )
    return [found[key] for key in wanted]


def _displayed(notebook: NotebookNode) -> list[dict[str, Any]]:
    found = []
    for cell in notebook.cells:
        found += [output["data"] for output in cell.get("outputs", ()) if "data" in output]
    return found


def _lasting_metadata(cell: NotebookNode) -> dict[str, Any]:
    """The cell's tags, and what of it JupyterLab hides."""
    metadata: dict[str, Any] = {}
    if tags(cell):
        metadata["tags"] = tags(cell)
    if heading_level(cell) and "fold" in tags(cell):
        metadata["jp-MarkdownHeadingCollapsed"] = True
    # A notebook copied from release 1.1.0 hides nothing itself, and should still open on its conclusions.
    is_set_up = cell.cell_type == "code" and ("parameters" in tags(cell) or ".opening()" in cell.source)
    if "solution" in tags(cell):
        metadata["jupyter"] = {"source_hidden": True, "outputs_hidden": True}  # its output gives the answer
    elif is_hidden(cell) or is_set_up:
        metadata["jupyter"] = {"source_hidden": True}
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
