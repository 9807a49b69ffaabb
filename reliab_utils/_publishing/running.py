"""Running notebooks with papermill, on this interpreter, and free of the user's own settings."""

from __future__ import annotations

import contextlib
import copy
import logging
import os
import sys
import tempfile
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import papermill
import psutil
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_notebook
from papermill.parameterize import parameterize_notebook

from reliab_utils._statistics.errors import DataError, NoEstimateError, NotebookError

from .executed import tidy
from .notebooks import Source, number_cells, tags
from .parameters import spelt_settings
from .project import STATIC

KERNEL = {"name": "python3", "display_name": "Python 3", "language": "python"}
ENVIRONMENT = {
    STATIC: "1",
    # Threads of linear algebra would fight with the other notebooks, and can change the last digits of a sum.
    "OPENBLAS_NUM_THREADS": "1",
    "OMP_NUM_THREADS": "1",
    "MKL_NUM_THREADS": "1",
    "PYTHONHASHSEED": "0",
    "MPLBACKEND": "module://matplotlib_inline.backend_inline",
    "PYTHONSTARTUP": "",
}
# These outrank any settings that IPython finds for the whole machine.
KERNEL_ARGUMENTS = [
    "--log-level=CRITICAL",
    "--InteractiveShell.ast_node_interactivity=last_expr",
]
REFUSALS = {"DataError": DataError, "RowError": DataError, "NoEstimateError": NoEstimateError}
SECONDS_TO_START = 180  # a first start on a slow disk compiles every import
SECONDS_BETWEEN_LINES = 10
MOST_CODE_LINES_SHOWN = 12


def tell(line: str) -> None:
    """Write a line of progress. A build goes on even if nobody is reading."""
    with contextlib.suppress(BrokenPipeError):
        sys.stderr.write(line + "\n")  # in one piece, so that two threads' lines never mingle


@dataclass(frozen=True)
class Run:
    label: str
    notebook: NotebookNode
    parameters: Mapping[str, Any]

    def cells(self) -> list[NotebookNode]:
        """The notebook's cells with its parameters set, and a last one that forgets all that they defined."""
        notebook = copy.deepcopy(self.notebook)
        notebook.metadata.update(kernelspec=KERNEL, papermill={})
        for cell in notebook.cells:
            cell.metadata.setdefault("tags", [])  # as papermill expects
        if self.parameters:
            notebook = parameterize_notebook(notebook, dict(self.parameters))
        return [*notebook.cells, new_code_cell("%reset -f")]


class BuildProgress:
    """A line when a kernel starts, and more while it lasts. Lines, unlike bars, suit logs and parallel runs."""

    def __init__(self, runs: Sequence[Run], cells_in_a_run: int) -> None:
        self._runs = runs
        self._cells = cells_in_a_run
        self._last_told = time.monotonic()
        tell(f"{runs[0].label}: started")

    def advance(self, cell_index: int, **_: object) -> None:
        if time.monotonic() - self._last_told > SECONDS_BETWEEN_LINES:
            self._last_told = time.monotonic()
            run, cell = divmod(cell_index, self._cells)
            tell(f"{self._runs[run].label}: cell {cell + 1} of {self._cells}")


class Runner:
    """Runs notebooks, from any number of threads, and can stop them all."""

    def __init__(self) -> None:
        self._kernels: list[AsyncKernelManager] = []
        self._stopped = False
        logging.getLogger("papermill").setLevel(logging.CRITICAL)  # its errors come back as exceptions

    def run(self, source: Source, parameters: Mapping[str, Any]) -> NotebookNode:
        """Run the whole notebook."""
        (executed,) = self._run_each(source, [Run(source.name, source.notebook, parameters)])
        return executed

    def run_first_screens(self, source: Source, settings: Sequence[Mapping[str, Any]]) -> list[NotebookNode]:
        """Run what the first screen needs, once with each of `settings`."""
        notebook = source.for_first_screen()
        runs = [Run(f"{source.name} with {spelt_settings(each)}", notebook, each) for each in settings]
        return self._run_each(source, runs)

    def stop(self) -> None:
        """End every running notebook, with the processes that it started, and start no more."""
        self._stopped = True
        for kernel in self._kernels:
            process = getattr(kernel.provisioner, "process", None)
            if process is not None and process.poll() is None:
                _end_with_children(process.pid)

    def _run_each(self, source: Source, runs: Sequence[Run]) -> list[NotebookNode]:
        """The runs follow each other in one kernel, since starting one and importing can take longer than a run."""
        if self._stopped:
            raise NotebookError(f"{source.name} was not started.")
        cells = []
        for run in runs:
            cells += run.cells()
        cells_in_a_run = len(cells) // len(runs)
        progress = BuildProgress(runs, cells_in_a_run)
        try:
            executed = self._execute(cells, progress)
            _check_it_ran_to_the_end(executed)
        except papermill.PapermillExecutionError as error:
            failed, index = divmod(error.cell_index, cells_in_a_run)
            raise _explained(source, runs[failed], index, error) from None
        except RuntimeError as error:
            raise NotebookError(
                f"{source.name}: its Python process stopped, for lack of memory or because a cell told it to: {error}"
            ) from None

        notebooks = []
        for start in range(0, len(cells), cells_in_a_run):
            own_cells = executed.cells[start : start + cells_in_a_run - 1]  # without the one that forgets
            notebooks.append(new_notebook(cells=own_cells, metadata=executed.metadata))
        warnings = {warning for notebook in notebooks for warning in tidy(notebook)}
        for warning in sorted(warnings):
            tell(f"{source.name}: {warning}")
        return notebooks

    def _execute(self, cells: list[NotebookNode], progress: BuildProgress) -> NotebookNode:
        notebook = new_notebook(metadata={"kernelspec": KERNEL})
        notebook.cells = cells
        number_cells(notebook)
        # An empty folder for IPython means that none of the user's settings or start-up files is loaded.
        with tempfile.TemporaryDirectory(prefix="reliab-", ignore_cleanup_errors=True) as no_profile:
            environment = os.environ | ENVIRONMENT | {"IPYTHONDIR": no_profile}
            return papermill.execute_notebook(
                notebook,
                None,
                progress_bar=False,
                on_cell_executed=progress.advance,
                kernel_manager_class=self._kernel_class(environment),
                start_timeout=SECONDS_TO_START,
            )

    def _kernel_class(self, environment: dict[str, str]) -> type[AsyncKernelManager]:
        """Papermill makes the kernel's manager itself, so our settings have to reach it in a class."""
        runner = self

        class Kernel(AsyncKernelManager):
            def __init__(self, **options: Any) -> None:
                # With no folder of kernels to search, "python3" can only mean the interpreter that is running.
                super().__init__(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]), **options)
                runner._kernels.append(self)

            async def start_kernel(self, **options: Any) -> None:  # type: ignore[override]
                options["extra_arguments"] = [*options.get("extra_arguments", []), *KERNEL_ARGUMENTS]
                await super().start_kernel(**options, env=environment)
                if runner._stopped:  # the order to stop came while this one was starting
                    runner.stop()

        return Kernel


def _end_with_children(process_id: int) -> None:
    """Kill a kernel. Its children are only asked to end, so that joblib's tracker can clear up after the workers."""
    try:
        kernel = psutil.Process(process_id)
        children = kernel.children(recursive=True)
        kernel.kill()
    except psutil.NoSuchProcess:
        return
    for child in children:
        with contextlib.suppress(psutil.NoSuchProcess):
            child.terminate()


def _check_it_ran_to_the_end(notebook: NotebookNode) -> None:
    """Papermill counts `sys.exit()` as success, although the cells after it never run."""
    for index, cell in enumerate(notebook.cells):
        for output in cell.get("outputs", ()):
            if output.output_type == "error":
                raise papermill.PapermillExecutionError(
                    index, cell.execution_count, cell.source, output.ename, output.evalue, output.traceback
                )


def _explained(source: Source, run: Run, index: int, error: papermill.PapermillExecutionError) -> Exception:
    """Our own error for that of the run's cell `index`, with the cell's place and any hint that we can give."""
    label = run.label
    own_cells = [cell for cell in run.cells()[: index + 1] if "injected-parameters" not in tags(cell)]
    number = len(own_cells)
    place = f"cell {number} of {source.path.name}"
    if error.ename in REFUSALS:
        return REFUSALS[error.ename](f"{label}: {error.evalue} (In {place}.)")

    lines = [f"{label} failed in {place}:"]
    lines += [f"    {line}" for line in error.source.splitlines()[:MOST_CODE_LINES_SHOWN]]
    lines.append(f"{error.ename}: {error.evalue}")
    if "MemoryError" in error.ename:
        lines.append("It ran out of memory. Try --jobs 1, or smaller simulations.")
    elif error.ename == "SystemExit":
        lines.append("The cells after this one never ran, and half a report is not published. Remove the exit.")
    elif error.ename == "NameError" and label != source.name:
        lines.append('A run in a sweep skips folded sections and cells tagged "story". Define that name outside them.')
    return NotebookError("\n".join(lines))
