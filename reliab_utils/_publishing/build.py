"""The report builder: checks the request, runs the notebooks, and publishes each report that finishes."""

import os
import time
from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from reliab_utils._statistics.errors import DataError, NoEstimateError, NotebookError, check_choice, check_whole

from .notebooks import Source, available, selected
from .parameters import alternatives, checked_values, declared
from .project import is_project, own_project, read_results


@dataclass(frozen=True)
class Request:
    """One report to write: the parameters of its run, and each further run of its sweep with the reason for it."""

    source: Source
    settings: dict[str, Any]
    tries: list[tuple[dict[str, Any], str]]


def build(
    names: Sequence[str], parameters: Mapping[str, Any], out: Path | None = None, jobs: int | None = None
) -> None:
    """Build the named reports, or all. With no `parameters`, each gets the sweep that its paper declares."""
    sources = [Source(name) for name in selected(names)]
    known = dict.fromkeys(key for source in sources for key in declared(source.name))
    for key in parameters:
        check_choice("parameter", key, known or ["(none)"])
    requests = []
    for source in sources:
        own = {key: value for key, value in parameters.items() if key in declared(source.name)}
        sweeps = not parameters and source.concludes  # a notebook copied before it had conclusions still builds
        requests.append(Request(source, _checked(source, own), _tries(source, ()) if sweeps else []))
    _run(requests, _destination(out, requests, bool(parameters)), jobs)


def sweep(name: str, tries: Sequence[tuple[str, str]], out: Path | None = None, jobs: int | None = None) -> None:
    """Build one report, with a further run for each of `tries`, or for each alternative that its paper declares."""
    check_choice("report", name, available())
    source = Source(name)
    if not source.concludes:
        raise DataError(f"{name} judges no conclusions, so it has none to sweep. Rerun it with reliab build -p.")
    requests = [Request(source, {}, _tries(source, tries))]
    if not requests[0].tries:
        raise DataError(f"{name} declares no alternatives. Name one with --try KEY=VALUE.")
    _run(requests, _destination(out, requests, bool(tries)), jobs)


def _checked(source: Source, given: Mapping[str, Any]) -> dict[str, Any]:
    own = declared(source.name)
    try:
        values = checked_values(own, {key: value for key, value in source.defaults.items() if key in own} | {**given})
    except DataError as error:
        raise DataError(f"{source.name}: {error} Its parameters are {', '.join(own)}.") from None
    return {key: values[key] for key in given}


def _tries(source: Source, asked: Sequence[tuple[str, str]]) -> list[tuple[dict[str, Any], str]]:
    usual = [({key: declared(source.name)[key].checked(value)}, why) for key, value, why in alternatives(source.name)]
    changes = [_checked(source, {key: value}) for key, value in asked] or [_checked(source, each) for each, _ in usual]
    return [(change, next((why for each, why in usual if each == change), "")) for change in changes]


def _destination(out: Path | None, requests: Sequence[Request], rerun: bool) -> Path:
    project = own_project()
    out = out or Path(os.path.relpath(project or ".")) / ("reruns" if rerun else "reports")
    for folder in {out.absolute(), out.resolve()} if rerun else ():
        held = any(_is_baseline(folder, request.source.name) for request in requests)
        if folder.name == "reports" and (held or is_project(folder.parent)):
            raise DataError(
                f"{out} holds the baseline, which a run with other parameters never overwrites. Give another --out."
            )
    return out


def _is_baseline(folder: Path, name: str) -> bool:
    results = read_results(folder / f"{name}.json")
    return bool(results and not results.get("changed") and all(run["why"] for run in results.get("sweep", ())))


def _run(requests: Sequence[Request], out: Path, jobs: int | None) -> None:
    if jobs is not None:
        check_whole("--jobs", jobs)
    for request in requests:
        request.source.check_pair()

    from .folder import Folder, data_files
    from .running import Runner, tell

    folder, runner, errors = Folder(out, [request.source.name for request in requests]), Runner(), []
    files = {request.source.name: data_files(request.source.name, request.settings) for request in requests}
    started = time.monotonic()
    with ThreadPoolExecutor(jobs or min(os.cpu_count() or 1, 4)) as pool:
        # The last papers run longest. They go first, so that they don't finish alone.
        runs = {
            request.source.name: [
                pool.submit(runner.run, request.source, request.settings),
                *(pool.submit(runner.run, request.source, change, alternative=True) for change, _ in request.tries),
            ]
            for request in sorted(requests[::-1], key=lambda request: not request.source.concludes)
        }
        waiting = list(requests)
        try:
            for _ in as_completed(run for each in runs.values() for run in each):
                for request in [r for r in waiting if all(run.done() for run in runs[r.source.name])]:
                    waiting.remove(request)
                    name, count = request.source.name, f"[{len(requests) - len(waiting)}/{len(requests)}]"
                    try:
                        notebook, *others = (run.result() for run in runs[name])
                        further = [(*tried, other) for tried, other in zip(request.tries, others, strict=True)]
                        page = folder.publish(name, notebook, further, files[name])
                        tell(f"{count} wrote {page} ({time.monotonic() - started:.0f} s in)")
                    except (NotebookError, DataError, NoEstimateError) as error:
                        errors.append(error)
                        tell(f"{count} {name} failed")
        finally:
            runner.stop()
    if errors:
        raise type(errors[0])("\n".join(map(str, errors)))
