"""The report builder: checks the request, runs the notebooks, and publishes each report that finishes."""

from __future__ import annotations

import os
import time
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, as_completed
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from nbformat import NotebookNode

from reliab_utils._statistics.errors import DataError, NoEstimateError, NotebookError, check_choice, check_whole

from .notebooks import Source, available, selected
from .parameters import alternatives, checked_values, declared
from .project import is_project, own_project, read_results, shown_path
from .side_files import data_files

if TYPE_CHECKING:
    from .running import Runner

MOST_JOBS = 4  # by default, since each run needs its own few hundred megabytes


@dataclass(frozen=True)
class Alternative:
    """A further run in a sweep."""

    changed: dict[str, Any]
    why: str  # empty for one that the paper doesn't declare


@dataclass(frozen=True)
class BuildRequest:
    """One report to write: the parameters of its run, and the further runs of its sweep."""

    source: Source
    settings: dict[str, Any]
    alternatives: list[Alternative]

    @property
    def name(self) -> str:
        return self.source.name


def build(
    names: Sequence[str], parameters: Mapping[str, Any], out: Path | None = None, jobs: int | None = None
) -> None:
    """Build the named reports, or all. With no `parameters`, each gets the sweep that its paper declares."""
    sources = [Source(name) for name in selected(names)]
    known = {}
    for source in sources:
        known.update(declared(source.name))
    for key in parameters:
        check_choice("parameter", key, known or ["(none)"])

    requests = []
    for source in sources:
        own = {key: value for key, value in parameters.items() if key in declared(source.name)}
        sweeps = not parameters and source.concludes  # a notebook copied before it had conclusions still builds
        further = _declared_alternatives(source) if sweeps else []
        requests.append(BuildRequest(source, _checked(source, own), further))
    _run(requests, _destination(out, requests, is_rerun=bool(parameters)), jobs)


def sweep(name: str, tries: Sequence[tuple[str, str]], out: Path | None = None, jobs: int | None = None) -> None:
    """Build one report, with a further run for each of `tries`, or for each alternative that its paper declares."""
    check_choice("report", name, available())
    source = Source(name)
    if not source.concludes:
        raise DataError(f"{name} judges no conclusions, so it has none to sweep. Rerun it with reliab build -p.")
    further = [_tried(source, key, value) for key, value in tries] or _declared_alternatives(source)
    if not further:
        raise DataError(f"{name} declares no alternatives. Name one with --try KEY=VALUE.")
    requests = [BuildRequest(source, {}, further)]
    _run(requests, _destination(out, requests, is_rerun=bool(tries)), jobs)


def _checked(source: Source, given: Mapping[str, Any]) -> dict[str, Any]:
    """The given settings in their own types, once they have been checked together with the notebook's defaults."""
    parameters = declared(source.name)
    defaults = {key: value for key, value in source.defaults.items() if key in parameters}
    try:
        values = checked_values(parameters, {**defaults, **given})
    except DataError as error:
        raise DataError(f"{source.name}: {error} Its parameters are {', '.join(parameters)}.") from None
    return {key: values[key] for key in given}


def _declared_alternatives(source: Source) -> list[Alternative]:
    return [Alternative(_checked(source, {key: value}), why) for key, value, why in alternatives(source.name)]


def _tried(source: Source, key: str, value: str) -> Alternative:
    """The run for `--try KEY=VALUE`, with the paper's reason for it if it is one that the paper declares."""
    changed = _checked(source, {key: value})
    for declared_key, declared_value, why in alternatives(source.name):
        if declared_key == key and declared(source.name)[key].checked(declared_value) == changed[key]:
            return Alternative(changed, why)
    return Alternative(changed, "")


def _destination(out: Path | None, requests: Sequence[BuildRequest], is_rerun: bool) -> Path:
    if out is None:
        out = shown_path(own_project() or Path.cwd()) / ("reruns" if is_rerun else "reports")
    out = expanded(out)
    names = [request.name for request in requests]
    if is_rerun and (_holds_baseline(out.absolute(), names) or _holds_baseline(out.resolve(), names)):
        raise DataError(
            f"{out} holds the baseline, which a run with other parameters never overwrites. Give another --out."
        )
    return out


def expanded(folder: Path) -> Path:
    """The folder with its "~" replaced by the home folder. A shell doesn't do that in `--out=~/x`."""
    try:
        return folder.expanduser()
    except RuntimeError:
        raise DataError(f"There is no home folder {folder.parts[0]}. Write the path out in full.") from None


def _holds_baseline(folder: Path, names: Sequence[str]) -> bool:
    if folder.name.casefold() != "reports":  # on Windows and macOS, "Reports" is the same folder
        return False
    if is_project(folder.parent):
        return True
    for name in names:
        results = read_results(folder / f"{name}.json")
        if results and not results.get("changed") and all(run["why"] for run in results.get("sweep", ())):
            return True
    return False


def _run(requests: Sequence[BuildRequest], out: Path, jobs: int | None) -> None:
    if jobs is not None:
        check_whole("--jobs", jobs)
    for request in requests:
        request.source.check_pair()

    # Papermill is slow to load, so a bad request is refused without it.
    from .folder import Folder
    from .running import Runner, tell

    folder = Folder(out, [request.name for request in requests])
    data = {request.name: data_files(request.name, request.settings) for request in requests}
    runner = Runner()
    errors = []
    started = time.monotonic()
    with ThreadPoolExecutor(jobs or min(os.cpu_count() or 1, MOST_JOBS)) as pool:
        try:
            runs = _submitted(requests, runner, pool)
            for count, request in enumerate(_as_finished(requests, runs), 1):
                progress = f"[{count}/{len(requests)}]"
                try:
                    notebook, *others = [run.result() for run in runs[request.name]]
                    further = []
                    for alternative, other in zip(request.alternatives, others, strict=True):
                        further.append((alternative.changed, alternative.why, other))
                    page = folder.publish(request.name, notebook, further, data[request.name])
                    tell(f"{progress} wrote {page} ({time.monotonic() - started:.0f} s in)")
                except (NotebookError, DataError, NoEstimateError) as error:
                    errors.append(error)
                    tell(f"{progress} {request.name} failed")
        finally:
            runner.stop()
    if errors:
        kind = type(errors[0])  # which decides the exit status
        raise kind("\n".join(str(error) for error in errors))


def _submitted(
    requests: Sequence[BuildRequest], runner: Runner, pool: ThreadPoolExecutor
) -> dict[str, list[Future[NotebookNode]]]:
    """Start every run: for each report, its own and then those of its sweep.

    The longest go first, so that none is left to finish alone. Those are the papers, and the later ones most of all.
    """
    papers = [request for request in reversed(requests) if request.source.concludes]
    others = [request for request in requests if not request.source.concludes]
    runs = {}
    for request in papers + others:
        runs[request.name] = [pool.submit(runner.run, request.source, request.settings)]
        for alternative in request.alternatives:
            runs[request.name].append(pool.submit(runner.run, request.source, alternative.changed, alternative=True))
    return runs


def _as_finished(
    requests: Sequence[BuildRequest], runs: Mapping[str, list[Future[NotebookNode]]]
) -> Iterator[BuildRequest]:
    """Each request, as soon as all of its runs have ended."""
    request_of = {run: request for request in requests for run in runs[request.name]}
    unfinished = {name: len(own_runs) for name, own_runs in runs.items()}
    for run in as_completed(request_of):
        request = request_of[run]
        unfinished[request.name] -= 1
        if unfinished[request.name] == 0:
            yield request
