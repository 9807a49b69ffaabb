"""Writing reports into a folder, so that nothing of a user's is lost and no interruption leaves half a file."""

from __future__ import annotations

import itertools
import json
import os
import tempfile
from collections.abc import Collection, Mapping, Sequence
from pathlib import Path
from typing import Any

import nbformat
from filelock import AcquireReturnProxy, SoftFileLock, Timeout

from reliab_utils._statistics.errors import DataError

from .finished import Finished
from .front_page import index_page, lead_image
from .notebooks import COURSE, in_reading_order
from .pages import report_page
from .project import FORMAT, read_results
from .running import tell
from .written import LISTING, Written, checksum, is_untouched, listing_text, read_listing

INDEX = "index.html"
REPORT_SUFFIXES = (".html", ".ipynb", ".json")
LOCK = ".reliab.lock"
SECONDS_TO_WAIT = 120  # for another build, which holds the lock for a second or two


class Folder:
    """The folder that is to get the reports `names`. Making one checks that they can be written, and writes nothing.

    Without `front_page` it gets no index, though one that a build has put there is kept up to date.
    """

    def __init__(self, path: Path, names: Sequence[str], front_page: bool = True) -> None:
        self.path = path
        self._names = set(names)
        self._front_page = front_page
        if path.exists() and not path.is_dir():
            raise DataError(f"{path} is a file. Give a folder as --out.")
        listing = read_listing(path)
        for name in names:
            files = [f"{name}{suffix}" for suffix in REPORT_SUFFIXES]
            self._in_the_way(name, [*files, INDEX] if self._has_index(listing) else files, listing)
        for folder in {(path / name).parent for name in names}:
            _check_writable(folder)

    def publish(self, report: Finished) -> Path:
        """Write a report in place of the last of its name, and return its page."""
        name = report.name
        with self._locked():  # what the folder holds is read afresh, since another build may have added to it
            listing = read_listing(self.path)
            texts = self._texts(report, self._has_index(listing))
            files = {file: text.encode("utf-8", "backslashreplace") for file, text in texts.items()}
            unlisted = self._in_the_way(name, files, listing)
            self._spare_inputs(report.inputs, files)

            earlier = [file for file, entry in listing.items() if entry.report == name and file not in files]
            outdated = [file for file in earlier if is_untouched(self.path, file, listing)]
            listing = {file: entry for file, entry in listing.items() if file not in earlier}
            for file, content in files.items():
                listing[file] = Written(checksum(file, content), "" if file == INDEX else name)

            self._set_aside(unlisted)
            self._write(files | {LISTING: listing_text(listing).encode()})
            for file in outdated:
                if (self.path / file).resolve() not in report.inputs:
                    (self.path / file).unlink()
        return self.path / f"{name}.html"

    def _locked(self) -> AcquireReturnProxy:
        """One build at a time. The lock is a file in the folder, so it serves everyone who can write there."""
        self.path.mkdir(parents=True, exist_ok=True)
        try:
            return SoftFileLock(self.path / LOCK).acquire(SECONDS_TO_WAIT)
        except Timeout:
            raise DataError(
                f"Another build is writing to {self.path}. If none is, delete {self.path / LOCK}."
            ) from None

    def _has_index(self, listing: Mapping[str, Written]) -> bool:
        return self._front_page or INDEX in listing

    def _texts(self, report: Finished, has_index: bool) -> dict[str, str]:
        """The report's own files, those that stand beside it, and the index."""
        name = report.name
        built = self._built() | {name: report.results}
        page = report_page(report, self._names | built.keys(), has_index)
        texts = {
            **report.files,
            f"{name}.html": page,
            f"{name}.ipynb": nbformat.writes(report.published) + "\n",
            f"{name}.json": json.dumps(report.results, indent=1, ensure_ascii=False, allow_nan=False) + "\n",
        }
        if has_index:
            pictures = {name: lead_image(page)}
            for other in built.keys() - {name}:
                pictures[other] = lead_image((self.path / f"{other}.html").read_text("utf-8", "ignore"))
            texts[INDEX] = index_page({each: built[each] for each in in_reading_order(built)}, pictures)
        return texts

    def _built(self) -> dict[str, dict[str, Any]]:
        """The results of each report that the folder holds."""
        found = {}
        for file in [*self.path.glob("*.json"), *self.path.glob(f"{COURSE}/*.json")]:
            results = read_results(file) or {}
            if "title" in results and "changed" in results and file.with_suffix(".html").is_file():
                found[file.relative_to(self.path).with_suffix("").as_posix()] = results
        return found

    def _in_the_way(self, name: str, files: Collection[str], listing: Mapping[str, Written]) -> list[str]:
        """Refuse to overwrite what is not shown to be ours. Returns the files of a release that kept no list."""
        built = self._built()
        old_reports = [each for each, results in built.items() if results["format"] < FORMAT]
        unlisted = []
        for file in files:
            path = self.path / file
            if not os.path.lexists(path) or is_untouched(self.path, file, listing):
                continue
            is_old = bool(old_reports) if file == INDEX else name in old_reports
            if file in listing or not is_old:
                fault = "has been edited since it was built" if file in listing else "was not written by a build"
                raise DataError(f"{path} {fault}, so it won't be overwritten. Move it, or give another --out.")
            unlisted.append(file)
        return unlisted

    def _spare_inputs(self, inputs: Collection[Path], files: Mapping[str, bytes]) -> None:
        for file, content in files.items():
            path = self.path / file
            if path.resolve() in inputs and path.read_bytes() != content:
                raise DataError(f"{path} holds this run's data, so it won't be overwritten. Give another --out.")

    def _set_aside(self, files: Sequence[str]) -> None:
        """Keep an earlier release's files in a subfolder, since they may hold edits."""
        if not files:
            return
        names = itertools.chain(["earlier"], (f"earlier-{number}" for number in itertools.count(2)))
        folders = (self.path / name for name in names)
        aside = next(folder for folder in folders if not any(os.path.lexists(folder / file) for file in files))
        for file in files:
            (aside / file).parent.mkdir(parents=True, exist_ok=True)
            (aside / file).write_bytes((self.path / file).read_bytes())
        tell(f"An earlier release's {', '.join(files)} may hold edits, so they are kept in {aside}.")

    def _write(self, files: Mapping[str, bytes]) -> None:
        """Write every file under another name first. Renaming needs no space and can't stop halfway."""
        drafts = {}
        try:
            for name, content in files.items():
                file = self.path / name
                draft = file.with_name(f".{file.name}.part")
                file.parent.mkdir(parents=True, exist_ok=True)
                drafts[draft] = file
                draft.unlink(missing_ok=True)  # another user's build may have been killed here
                draft.write_bytes(content)
            for draft, file in drafts.items():
                draft.replace(file)
        except OSError as error:
            raise OSError(f"Can't write to {self.path}: {error.strerror}. The earlier reports are whole.") from None
        finally:
            for draft in drafts:
                draft.unlink(missing_ok=True)


def _check_writable(folder: Path) -> None:
    """Try the folder or, if it is yet to be made, the nearest one above it."""
    existing = folder.absolute()
    while not existing.exists() and existing != existing.parent:
        existing = existing.parent
    try:
        tempfile.TemporaryFile(dir=existing).close()
    except OSError as error:
        raise DataError(f"Can't write to {folder}: {error.strerror}. Give another --out.") from None
