"""Writing reports into a folder, so that nothing of a user's is lost and no interruption leaves half a file."""

from __future__ import annotations

import contextlib
import tempfile
from collections.abc import Collection, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from filelock import SoftFileLock, Timeout
from nbformat import NotebookNode

from reliab_utils._statistics.errors import DataError

from .checksums import signed_notebook, signed_page, signed_results, state
from .executed import conclusions_of, keep_parameters, parts, results_of
from .front_page import index_page, lead_image
from .notebooks import COURSE, OWN_DATA, in_reading_order
from .pages import report_page
from .project import PART, read_results
from .running import tell
from .side_files import EARLIER, REPORT_SUFFIXES, DataFile, SideFiles, free_name

INDEX = "index.html"
LOCK = ".reliab.lock"
SECONDS_TO_WAIT = 120  # for another build, which holds the lock for a second or two
REFUSED = {"foreign": "exists and is not a report", "edited": "has been edited since it was built"}


class Folder:
    """The folder that is to get the reports `names`. Making one checks that they can be written, and writes nothing."""

    def __init__(self, path: Path, names: Sequence[str]) -> None:
        self.path = path
        self._names = set(names)
        if path.exists() and not path.is_dir():
            raise DataError(f"{path} is a file. Give a folder as --out.")
        targets = [f"{name}{suffix}" for name in names for suffix in REPORT_SUFFIXES]
        if _has_index(self._names | self._built().keys()):
            targets.append(INDEX)
        self._backups(targets)
        for folder in {(path / target).parent for target in targets}:
            _check_writable(folder)

    def publish(
        self,
        name: str,
        notebook: NotebookNode,
        further: Sequence[tuple[dict[str, Any], str, NotebookNode]],
        data: Mapping[str, DataFile],
    ) -> Path:
        """Write a report, and return its page.

        `further` has the changed parameter, the reason and the executed notebook of each run in its sweep. `data` has
        the files that it was given, which are copied beside it.
        """
        results = results_of(name, notebook)
        if results.get("conclusions"):
            results["sweep"] = []
            for changed, why, run in further:
                results["sweep"].append({"changed": changed, "why": why, "conclusions": conclusions_of(run, results)})
        spreadsheet = "".join(output[PART]["text"] for output in parts(notebook, "spreadsheet")[-1:])

        with self._locked():  # what the folder holds is read afresh, since another build may have added to it
            beside = SideFiles(self.path, name, data, spreadsheet)
            if beside.listing:
                results["files"] = beside.listing
            keep_parameters(notebook, beside.copies)
            texts = self._texts(name, notebook, results, list(beside.copies.values()))
            backups = self._backups(list(texts))
            report = {file: text.encode("utf-8", "backslashreplace") for file, text in texts.items()}
            self._write(backups | beside.to_write | report)
            for file in beside.to_remove:
                (self.path / file).unlink(missing_ok=True)

        for remark in beside.remarks:
            tell(remark)
        if backups:
            tell(f"The files of an earlier release may hold edits, so they are kept in {self.path / EARLIER}.")
        return self.path / f"{name}.html"

    @contextlib.contextmanager
    def _locked(self) -> Iterator[None]:
        """One build at a time. The lock is a file in the folder, so it serves everyone who can write there."""
        self.path.mkdir(parents=True, exist_ok=True)
        lock = SoftFileLock(self.path / LOCK, timeout=SECONDS_TO_WAIT)
        try:
            lock.acquire()
        except Timeout:
            raise DataError(
                f"Another build is writing to {self.path}. If none is, delete {self.path / LOCK}."
            ) from None
        try:
            yield
        finally:
            lock.release()

    def _texts(self, name: str, notebook: NotebookNode, results: dict[str, Any], copies: list[str]) -> dict[str, str]:
        """The report's three files, and the index."""
        built = self._built() | {name: results}
        pages = self._names | built.keys()
        page = report_page(name, notebook, results, pages, _has_index(pages), copies)
        texts = {
            f"{name}.html": signed_page(page),
            f"{name}.ipynb": signed_notebook(notebook),
            f"{name}.json": signed_results(results),
        }
        if _has_index(pages):
            pictures = {name: lead_image(page)}
            for other in built.keys() - {name}:
                pictures[other] = lead_image((self.path / f"{other}.html").read_text("utf-8", "ignore"))
            in_order = {each: built[each] for each in in_reading_order(built)}
            texts[INDEX] = signed_page(index_page(in_order, pictures))
        return texts

    def _built(self) -> dict[str, dict[str, Any]]:
        """The results of each report that the folder holds."""
        found = {}
        for file in [*self.path.glob("*.json"), *self.path.glob(f"{COURSE}/*.json")]:
            results = read_results(file) or {}
            if "title" in results and "changed" in results and file.with_suffix(".html").is_file():
                found[file.relative_to(self.path).with_suffix("").as_posix()] = results
        return found

    def _backups(self, targets: Sequence[str]) -> dict[str, bytes]:
        """Refuse to overwrite what a user wrote. Where that can't be told, the file is to be kept under a new name."""
        backups = {}
        for target in targets:
            file = self.path / target
            if not file.exists():
                continue
            found = state(file)
            if found in REFUSED:
                raise DataError(f"{file} {REFUSED[found]}, so it won't be overwritten. Move it, or give another --out.")
            if found == "unsigned":
                content = file.read_bytes()
                backups[free_name(self.path, f"{EARLIER}/{target}", content)] = content
        return backups

    def _write(self, files: Mapping[str, bytes]) -> None:
        """Write every file under another name first. Renaming needs no space and can't stop halfway."""
        drafts = {}
        try:
            for name, content in files.items():
                file = self.path / name
                draft = file.with_name(f".{file.name}.part")
                drafts[draft] = file
                file.parent.mkdir(parents=True, exist_ok=True)
                draft.unlink(missing_ok=True)  # another user's build may have been killed here
                draft.write_bytes(content)
            for draft, file in drafts.items():
                draft.replace(file)
        except OSError as error:
            raise OSError(f"Can't write to {self.path}: {error.strerror}. The earlier reports are whole.") from None
        finally:
            for draft in drafts:
                draft.unlink(missing_ok=True)


def _has_index(pages: Collection[str]) -> bool:
    return set(pages) != {OWN_DATA}  # a user's own report stands alone


def _check_writable(folder: Path) -> None:
    """Try the folder or, if it is yet to be made, the nearest one above it."""
    existing = folder.absolute()
    while not existing.exists() and existing != existing.parent:
        existing = existing.parent
    try:
        tempfile.TemporaryFile(dir=existing).close()
    except OSError as error:
        raise DataError(f"Can't write to {folder}: {error.strerror}. Give another --out.") from None
