"""Running notebooks with papermill, on this interpreter, and free of the user's own settings."""

from __future__ import annotations

import contextlib
import copy
import logging
import os
import sys
import tempfile
import time
from collections.abc import Mapping
from typing import Any

import papermill
import psutil
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbformat import NotebookNode

from reliab_utils._statistics.errors import DataError, NoEstimateError, NotebookError

from .executed import tidy
from .handouts import blank_lesson
from .notebooks import Source, is_lesson, tags
from .parameters import spelt
from .project import STATIC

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


class BuildProgress:
    """A line when a notebook starts, and more while it lasts. Lines, unlike bars, suit logs and parallel runs."""

    def __init__(self, label: str, cells: int) -> None:
        self._label = label
        self._cells = cells
        self._last_told = time.monotonic()
        tell(f"{label}: started")

    def advance(self, cell_index: int, **_: object) -> None:
        if time.monotonic() - self._last_told > SECONDS_BETWEEN_LINES:
            self._last_told = time.monotonic()
            tell(f"{self._label}: cell {min(cell_index + 1, self._cells)} of {self._cells}")


class Runner:
    """Runs notebooks, from any number of threads, and can stop them all."""

    def __init__(self) -> None:
        self._kernels: list[AsyncKernelManager] = []
        self._stopped = False
        logging.getLogger("papermill").setLevel(logging.CRITICAL)  # its errors come back as exceptions

    def run(self, source: Source, parameters: Mapping[str, Any], alternative: bool = False) -> NotebookNode:
        """Run the whole notebook, or for an `alternative` in a sweep, only what its conclusions need."""
        label = source.name
        if alternative:
            settings = [f"{key}={spelt(value)}" for key, value in parameters.items()]
            label += f" with {', '.join(settings)}"
            notebook = source.for_conclusions()
        elif is_lesson(source.name):
            notebook = blank_lesson(source.notebook)
        else:
            notebook = copy.deepcopy(source.notebook)
        if self._stopped:
            raise NotebookError(f"{label} was not started.")

        try:
            executed = self._execute(notebook, parameters, BuildProgress(label, len(notebook.cells)))
            _check_it_ran_to_the_end(executed)
        except papermill.PapermillExecutionError as error:
            raise _explained(source, label, error, bool(parameters)) from None
        except RuntimeError as error:
            raise NotebookError(
                f"{label}: its Python process stopped, for lack of memory or because a cell told it to: {error}"
            ) from None
        for warning in tidy(source.name, executed):
            tell(f"{source.name}: {warning}")
        return executed

    def stop(self) -> None:
        """End every running notebook, with the processes that it started, and start no more."""
        self._stopped = True
        for kernel in self._kernels:
            process = getattr(kernel.provisioner, "process", None)
            if process is not None and process.poll() is None:
                _end_with_children(process.pid)

    def _execute(self, notebook: NotebookNode, parameters: Mapping[str, Any], progress: BuildProgress) -> NotebookNode:
        notebook.metadata.kernelspec = {"name": "python3", "display_name": "Python 3", "language": "python"}
        # An empty folder for IPython means that none of the user's settings or start-up files is loaded.
        with tempfile.TemporaryDirectory(prefix="reliab-", ignore_cleanup_errors=True) as no_profile:
            environment = os.environ | ENVIRONMENT | {"IPYTHONDIR": no_profile}
            return papermill.execute_notebook(
                notebook,
                None,
                dict(parameters),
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


def _explained(source: Source, label: str, error: papermill.PapermillExecutionError, injected: bool) -> Exception:
    """Our own error for a cell's, with the cell's place and any hint that we can give."""
    number = error.cell_index + 1
    if injected and any("parameters" in tags(cell) for cell in source.notebook.cells[: error.cell_index]):
        number -= 1  # papermill added a cell before it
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
        lines.append('A run in a sweep skips folded sections and cells tagged "figure". Define that name outside them.')
    return NotebookError("\n".join(lines))
