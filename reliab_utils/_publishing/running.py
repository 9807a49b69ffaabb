"""Running a notebook with papermill, on this interpreter, and removing what varies from run to run."""

import copy
import logging
import os
import re
import sys
import time
from collections.abc import Mapping
from typing import Any

import papermill
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbformat import NotebookNode

from reliab_utils._statistics.errors import DataError, NoEstimateError, NotebookError

from .notebooks import Source, heading_level, is_hidden, number_cells, tags
from .parameters import spelt
from .project import STATIC

# BLAS threads would fight with the other notebooks, and can change the last digits of a sum.
ENVIRONMENT = dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS", STATIC), "1") | {
    "PYTHONHASHSEED": "0",
    "MPLBACKEND": "module://matplotlib_inline.backend_inline",
}
REFUSALS = {"DataError": DataError, "RowError": DataError, "NoEstimateError": NoEstimateError}


class Progress:
    """A line when a notebook starts, and more while it lasts. Lines, unlike bars, suit logs and parallel runs."""

    def __init__(self, label: str, cells: int) -> None:
        self.label, self.cells, self.told = label, cells, time.monotonic()
        tell(f"{label}: started")

    def advance(self, cell_index: int, **_: object) -> None:
        if time.monotonic() - self.told > 10:
            self.told = time.monotonic()
            tell(f"{self.label}: cell {min(cell_index + 1, self.cells)} of {self.cells}")


def tell(line: str) -> None:
    sys.stderr.write(line + "\n")  # in one piece, so that two threads' lines never mingle


class Runner:
    """Runs notebooks, from any number of threads, and can stop them all."""

    def __init__(self) -> None:
        self._kernels: list[AsyncKernelManager] = []
        self._stopped = False
        logging.getLogger("papermill").setLevel(logging.CRITICAL)  # its errors come back as exceptions

    def run(self, source: Source, parameters: Mapping[str, Any], alternative: bool = False) -> NotebookNode:
        """Run the whole notebook, or for an `alternative` in a sweep, only what its conclusions need."""
        settings = ", ".join(f"{key}={spelt(value)}" for key, value in parameters.items())
        label = f"{source.name} with {settings}" if alternative else source.name
        notebook = source.for_conclusions() if alternative else copy.deepcopy(source.notebook)
        if self._stopped:
            raise NotebookError(f"{label} was not started.")
        kernels = self._kernels

        class Kernel(AsyncKernelManager):
            def __init__(self, **options: Any) -> None:
                # With no folder of kernels to search, "python3" can only mean the interpreter that is running.
                super().__init__(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]), **options)
                kernels.append(self)

            async def start_kernel(self, **options: Any) -> None:  # type: ignore[override]
                options["extra_arguments"] = [*options.get("extra_arguments", []), "--log-level=CRITICAL"]
                await super().start_kernel(**options, env=os.environ | ENVIRONMENT)

        notebook.metadata.kernelspec = {"name": "python3", "display_name": "Python 3", "language": "python"}
        progress = Progress(label, len(notebook.cells))
        try:
            executed = papermill.execute_notebook(
                notebook,
                None,
                dict(parameters),
                progress_bar=False,
                on_cell_executed=progress.advance,
                kernel_manager_class=Kernel,
                start_timeout=180,
            )
        except papermill.PapermillExecutionError as error:
            raise _explained(source, label, error, bool(parameters)) from None
        except RuntimeError as error:
            raise NotebookError(f"{label}: its Python process stopped, perhaps for lack of memory: {error}") from None
        return _cleaned(source.name, executed)

    def stop(self) -> None:
        self._stopped = True
        for kernel in self._kernels:
            if process := getattr(kernel.provisioner, "process", None):
                process.kill()


def _explained(source: Source, label: str, error: papermill.PapermillExecutionError, injected: bool) -> Exception:
    cells = source.notebook.cells
    injected = injected and any("parameters" in tags(cell) for cell in cells[: error.cell_index])
    place = f"cell {error.cell_index + 1 - injected} of {source.path.name}"
    if error.ename in REFUSALS:
        return REFUSALS[error.ename](f"{label}: {error.evalue} (In {place}.)")
    code = "\n".join(f"    {line}" for line in error.source.splitlines()[:12])
    hint = ""
    if "MemoryError" in error.ename:
        hint = "\nIt ran out of memory. Try --jobs 1, or smaller simulations."
    elif error.ename == "NameError" and label != source.name:
        hint = '\nA run in a sweep skips folded sections and cells tagged "figure". Define that name outside them.'
    return NotebookError(f"{label} failed in {place}:\n{code}\n{error.ename}: {error.evalue}{hint}")


def _cleaned(name: str, notebook: NotebookNode) -> NotebookNode:
    """Without timings, paths and the pairing, which would tie the executed copy to a source."""
    notebook.metadata = {key: notebook.metadata[key] for key in ("kernelspec", "language_info")} | {"reliab": name}
    for cell in notebook.cells:
        hidden = is_hidden(cell)
        cell.metadata = {"tags": tags(cell)} if tags(cell) else {}
        if hidden:
            cell.metadata["jupyter"] = {"source_hidden": True}
        if heading_level(cell) and "fold" in tags(cell):
            cell.metadata["jp-MarkdownHeadingCollapsed"] = True
        outputs: list[NotebookNode] = []
        for output in cell.get("outputs", ()):
            if output.get("name") == "stderr":  # progress bars and warnings, which name paths
                for warning in re.findall(r"\w*Warning: .*", output.text):
                    tell(f"{name}: {warning}")
            elif output.get("name") and outputs and outputs[-1].get("name"):  # timing decides where a stream is cut
                outputs[-1].text += output.text
            else:
                outputs.append(output)
        if cell.cell_type == "code":
            cell.outputs = outputs
    for cell in notebook.cells:  # so that Jupyter opens on the conclusions, and not on the code that precedes them
        if cell.cell_type == "code" and ("parameters" in tags(cell) or ".opening()" in cell.source):
            cell.metadata["jupyter"] = {"source_hidden": True}
    return number_cells(notebook)
