"""The report builder: checks the request, runs the notebooks, and publishes each report that finishes."""

from __future__ import annotations

import os
import time
from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from reliab_utils._statistics.errors import DataError, NoEstimateError, NotebookError, check_choice, check_whole

from .combinations import Combination, declared_combinations, tried
from .finished import Finished
from .notebooks import Source, available, selected
from .parameters import checked_values, declared
from .project import is_project, is_rerun, own_project, read_results, shown_path
from .tables import record_new_tables

if TYPE_CHECKING:
    from .running import Runner

MOST_JOBS = 4  # by default, since each run needs its own few hundred megabytes


@dataclass(frozen=True)
class BuildRequest:
    """One report to write: the parameters of its run, and the further runs of its sweep."""

    source: Source
    settings: dict[str, Any]
    combinations: list[Combination]
    sweeps_a_rerun: bool = False  # whether to go on with them if the run turns out not to be the baseline


def build(
    names: Sequence[str],
    parameters: Mapping[str, Any],
    out: Path | None = None,
    jobs: int | None = None,
    front_page: bool = True,
) -> None:
    """Build the named reports, or all. A baseline gets the sweep that its paper declares."""
    sources = [Source(name) for name in selected(names)]
    known = {}
    for source in sources:
        known.update(declared(source.name))
    for key in parameters:
        check_choice("parameter", key, known or ["(none)"])

    requests = []
    for source in sources:
        own = {key: value for key, value in parameters.items() if key in declared(source.name)}
        combinations = _declared(source) if source.has_first_screen and not parameters else []
        requests.append(BuildRequest(source, _checked(source, own), combinations))
    _run(requests, out, jobs, asks_for_changes=bool(parameters), front_page=front_page)


def sweep(name: str, tries: Sequence[tuple[str, str]], out: Path | None = None, jobs: int | None = None) -> None:
    """Build one report, with a further run for each of `tries`, or for each combination that its paper declares."""
    check_choice("report", name, available())
    source = Source(name)
    if not source.has_first_screen:
        raise DataError(f"{name} judges no conclusions, so it has none to sweep. Rerun it with reliab build -p.")
    combinations = [tried(name, key, _checked(source, {key: value})[key]) for key, value in tries] or _declared(source)
    if not combinations:
        raise DataError(f"{name} declares no alternatives. Name one with --try KEY=VALUE.")
    request = BuildRequest(source, {}, combinations, sweeps_a_rerun=True)
    _run([request], out, jobs, asks_for_changes=bool(tries), front_page=True)


def expanded(folder: Path) -> Path:
    """The folder with its "~" replaced by the home folder. A shell doesn't do that in `--out=~/x`."""
    try:
        return folder.expanduser()
    except RuntimeError:
        raise DataError(f"There is no home folder {folder.parts[0]}. Write the path out in full.") from None


def _checked(source: Source, given: Mapping[str, Any]) -> dict[str, Any]:
    """The given settings in their own types, once they have been checked together with the notebook's defaults."""
    parameters = declared(source.name)
    defaults = {key: value for key, value in source.defaults.items() if key in parameters}
    try:
        values = checked_values(parameters, {**defaults, **given})
    except DataError as error:
        raise DataError(f"{source.name}: {error} Its parameters are {', '.join(parameters)}.") from None
    return {key: values[key] for key in given}


def _declared(source: Source) -> list[Combination]:
    combinations = declared_combinations(source.name)
    for combination in combinations:
        _checked(source, combination.changed)
    return combinations


def _destination(out: Path | None, names: Sequence[str], for_rerun: bool) -> Path:
    if out is None:
        out = shown_path(own_project() or Path.cwd()) / ("reruns" if for_rerun else "reports")
    out = expanded(out)
    if for_rerun and (_holds_baseline(out.absolute(), names) or _holds_baseline(out.resolve(), names)):
        raise DataError(
            f"{out} holds the baseline, which a run with other parameters or edited tables never overwrites. "
            "Give another --out."
        )
    return out


def _holds_baseline(folder: Path, names: Sequence[str]) -> bool:
    if folder.name.casefold() != "reports":  # on Windows and macOS, "Reports" is the same folder
        return False
    if is_project(folder.parent):
        return True
    for name in names:
        results = read_results(folder / f"{name}.json")
        if results and not is_rerun(results) and all(run["why"] for run in results.get("sweep", ())):
            return True
    return False


def _run(
    requests: Sequence[BuildRequest], out: Path | None, jobs: int | None, asks_for_changes: bool, front_page: bool
) -> None:
    if jobs is not None:
        check_whole("--jobs", jobs)
    jobs = jobs or min(os.cpu_count() or 1, MOST_JOBS)
    names = [request.source.name for request in requests]
    destination = _destination(out, names, asks_for_changes)
    for request in requests:
        request.source.check_pair()

    # Papermill is slow to load, so a bad request is refused without it.
    from .folder import Folder
    from .running import Runner, tell

    planned = Folder(destination, names, front_page)

    def publish(report: Finished) -> Path:
        if is_rerun(report.results) and not asks_for_changes:  # the user has edited the notebook or a table
            for table in report.results["changed_data"]:
                tell(f"{report.name}: {table['file']} is not as the paper prints it, so this is a rerun.")
            return Folder(_destination(out, [report.name], for_rerun=True), [report.name], front_page).publish(report)
        page = planned.publish(report)
        if report.results.get("paper"):
            record_new_tables(report.name)
        return page

    runner = Runner()
    errors = []
    started = time.monotonic()
    # A thread waits on each report, while `kernels` limits how many runs go on at once.
    with ThreadPoolExecutor(jobs) as kernels, ThreadPoolExecutor(len(requests)) as waiters:
        try:
            reports = {waiters.submit(_finish, request, runner, kernels, jobs): request for request in requests}
            for count, finished in enumerate(as_completed(reports), 1):
                progress = f"[{count}/{len(requests)}]"
                try:
                    tell(f"{progress} wrote {publish(finished.result())} ({time.monotonic() - started:.0f} s in)")
                except (NotebookError, DataError, NoEstimateError) as error:
                    errors.append(error)
                    tell(f"{progress} {reports[finished].source.name} failed")
        finally:
            runner.stop()
    if errors:
        kind = type(errors[0])  # which decides the exit status
        raise kind("\n".join(str(error) for error in errors))


def _finish(request: BuildRequest, runner: Runner, kernels: ThreadPoolExecutor, jobs: int) -> Finished:
    """Run the notebook, and then its sweep, which is shared among `jobs` kernels."""
    source = request.source
    report = Finished(source.name, kernels.submit(runner.run, source, request.settings).result(), request.settings)
    if is_rerun(report.results) and not request.sweeps_a_rerun:
        return report

    settings = [combination.changed for combination in request.combinations]
    shares = [settings[first::jobs] for first in range(min(jobs, len(settings)))]
    running = [kernels.submit(runner.run_first_screens, source, share) for share in shares]
    for index, combination in enumerate(request.combinations):
        place, share = divmod(index, jobs)
        report.add_to_sweep(combination, running[share].result()[place])
    return report
