"""Writing reports into a folder, so that nothing of a user's is lost and no interruption leaves half a file."""

import hashlib
import itertools
import os
import re
import tempfile
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from filelock import FileLock
from nbformat import NotebookNode

from reliab_utils._statistics.errors import DataError, NotebookError

from .checksums import signed_notebook, signed_page, signed_results, state
from .front_page import index_page, lead_image
from .notebooks import COURSE, in_reading_order, number_cells, tags, title
from .pages import parts, report_page
from .parameters import declared
from .project import FORMAT, PART, RESULTS, read_results
from .running import tell

SUFFIXES = (".html", ".ipynb", ".json")
REFUSED = {"foreign": "exists and is not a report", "edited": "has been edited since it was built"}


def data_files(name: str, settings: Mapping[str, Any]) -> dict[str, tuple[str, bytes]]:
    """For each parameter that names a file, its name and its content as the run begins."""
    paths = {key: Path(value) for key, value in settings.items() if value and declared(name)[key].type == "file"}
    return {key: (path.name, path.read_bytes()) for key, path in paths.items()}


class Folder:
    def __init__(self, path: Path, names: Sequence[str]) -> None:
        self.path, self._names = path, {*names}
        if path.exists() and not path.is_dir():
            raise DataError(f"{path} is a file. Give a folder as --out.")
        key = hashlib.sha256(os.fsencode(path.resolve())).hexdigest()[:16]
        self._lock = FileLock(Path(tempfile.gettempdir()) / f"reliab-{key}.lock")
        targets = [f"{name}{suffix}" for name in names for suffix in SUFFIXES]
        with self._lock:
            self._backups(targets + ["index.html"] * _indexed(self._names | self._built().keys()))
        for folder in {(path / name).parent for name in names} | {path}:
            try:
                folder.mkdir(parents=True, exist_ok=True)
                tempfile.TemporaryFile(dir=folder).close()
            except OSError as error:
                raise DataError(f"Can't write to {folder}: {error.strerror}. Give another --out.") from None

    def _built(self) -> dict[str, dict[str, Any]]:
        found = {}
        for file in [*self.path.glob("*.json"), *self.path.glob(f"{COURSE}/*.json")]:
            name, results = file.relative_to(self.path).with_suffix("").as_posix(), read_results(file)
            if results and {"title", "changed"} <= results.keys() and file.with_suffix(".html").is_file():
                found[name] = results
        return found

    def _backups(self, targets: Sequence[str]) -> dict[str, bytes]:
        """Refuse to overwrite what a user wrote. Where that can't be told, the file is to be kept under a new name."""
        kept = {}
        for target in targets:
            file = self.path / target
            if (found := state(file) if file.exists() else None) in REFUSED:
                raise DataError(f"{file} {REFUSED[found]}, so it won't be overwritten. Move it, or give another --out.")
            if found == "unsigned":
                kept[self._free_name(f"earlier/{target}", file.read_bytes())] = file.read_bytes()
        return kept

    def _free_name(self, wanted: str, content: bytes) -> str:
        """`wanted`, or that name with a number if another file has it or a report may need it."""
        path = Path(wanted)
        numbered = (path.with_stem(f"{path.stem}-{number}").as_posix() for number in itertools.count(2))
        reserved = "/" not in wanted and path.suffix in SUFFIXES
        for name in itertools.chain([] if reserved else [wanted], numbered):
            file = self.path / name
            if not os.path.lexists(file) or (file.is_file() and file.read_bytes() == content):
                break
        return name

    def publish(
        self,
        name: str,
        notebook: NotebookNode,
        further: Sequence[tuple[dict[str, Any], str, NotebookNode]],
        data: Mapping[str, tuple[str, bytes]],
    ) -> Path:
        """Write a report, with the `further` runs of its sweep, and a copy of the `data` that it was given."""
        results = _results(name, notebook)
        if results.get("conclusions"):
            results["sweep"] = [
                {"changed": change, "why": why, "conclusions": _conclusions(run, results)}
                for change, why, run in further
            ]
        with self._lock:  # what the folder holds is read afresh, since another build may have added to it
            built = self._built() | {name: results}
            pages = self._names | built.keys()
            copies = {key: self._free_name(*each) for key, each in data.items()}
            _keep_parameters(notebook, copies)
            page = report_page(name, notebook, results, pages, _indexed(pages), list(copies.values()))
            texts = {
                f"{name}.html": signed_page(page),
                f"{name}.ipynb": signed_notebook(notebook),
                f"{name}.json": signed_results(results),
            }
            if _indexed(pages):
                pictures = {
                    each: lead_image(
                        page if each == name else (self.path / f"{each}.html").read_text("utf-8", "ignore")
                    )
                    for each in built
                    if built[each].get("conclusions") or "headline" in built[each]
                }
                in_order = {each: built[each] for each in in_reading_order(list(built))}
                texts["index.html"] = signed_page(index_page(in_order, pictures))
            kept = self._backups(list(texts))
            new = {copies[key]: content for key, (_, content) in data.items() if not (self.path / copies[key]).exists()}
            self._write(kept | new | {file: text.encode("utf-8", "backslashreplace") for file, text in texts.items()})
        if kept:
            tell(f"The files of an earlier release may hold edits, so they are kept in {self.path / 'earlier'}.")
        return self.path / f"{name}.html"

    def _write(self, files: Mapping[str, bytes]) -> None:
        """Write every file under another name first. Renaming needs no space and can't stop halfway."""
        drafts = {self.path / name: (self.path / name).with_name(f".{Path(name).name}.part") for name in files}
        try:
            for draft, content in zip(drafts.values(), files.values(), strict=True):
                draft.parent.mkdir(parents=True, exist_ok=True)
                draft.write_bytes(content)
            for file, draft in drafts.items():
                draft.replace(file)
        except OSError as error:
            raise OSError(f"Can't write to {self.path}: {error.strerror}. The earlier reports are whole.") from None
        finally:
            for draft in drafts.values():
                draft.unlink(missing_ok=True)


def _indexed(pages: set[str]) -> bool:
    return pages != {"your_data"}  # a user's own report stands alone


def _keep_parameters(notebook: NotebookNode, copies: Mapping[str, str]) -> None:
    """Make this run's values the executed notebook's own, with each data file named by its copy.

    Left in the cell that papermill added, they would be dropped by the next `papermill -p`, the data file with them.
    """
    for index, cell in enumerate(notebook.cells):
        if index and "injected-parameters" in tags(cell) and "parameters" in tags(notebook.cells[index - 1]):
            lines = cell.source.removeprefix("# Parameters\n")
            for key, copy in copies.items():
                lines = re.sub(rf"(?ms)^{key} = .*?(?=^\w+ = |\Z)", "", lines) + f"{key} = {copy!r}\n"
            notebook.cells[index - 1].source += f"\n\n# This run\n{lines.strip()}"
            notebook.cells.remove(cell)
            number_cells(notebook)
            return


def _conclusions(run: NotebookNode, baseline: Mapping[str, Any]) -> list[dict[str, str]]:
    found = {data[PART]["conclusion"]["id"]: data[PART]["conclusion"] for data in parts(run, "conclusion")}
    if missing := [each["id"] for each in baseline["conclusions"] if each["id"] not in found]:
        raise NotebookError(
            f"{baseline['report']}: a run in the sweep never judges {', '.join(missing)}. Call report.conclude under "
            'every assumption, outside folded sections and cells tagged "figure".'
        )
    return [found[each["id"]] for each in baseline["conclusions"]]


def _results(name: str, notebook: NotebookNode) -> dict[str, Any]:
    """What `Report.finish` handed over. A lesson hands over nothing, and claims nothing."""
    outputs = (output.get("data", {}) for cell in notebook.cells for output in cell.get("outputs", ()))
    handed = [data[RESULTS] for data in outputs if RESULTS in data]
    if not handed and any("Report(" in cell.source for cell in notebook.cells if cell.cell_type == "code"):
        raise NotebookError(f"{name} never calls report.finish, so its claims are not all answered. End it with that.")
    results = handed[-1] if handed else {"parameters": {}, "changed": [], "claims": []}
    return {"format": FORMAT, "report": name, "title": title(notebook)} | {
        k: v for k, v in results.items() if k != "report"
    }
