"""No build passes over a user's edit, or overwrites one."""

import json
import os
import re
import shlex
import shutil
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import jupytext
import nbformat
import pytest
from filelock import SoftFileLock
from jupytext.cli import jupytext as jupytext_command
from projects import STORED, contents, edit

from reliab_utils._cli import main
from reliab_utils._publishing.folder import Folder
from reliab_utils._publishing.notebooks import Source
from reliab_utils._publishing.project import PART, RESULTS
from reliab_utils._publishing.side_files import data_files

PAIR = [Path("notebooks/toy.py"), Path("notebooks/toy.ipynb")]
OUTPUTS = ["toy.html", "toy.ipynb", "toy.json", "index.html"]


def pair_up():
    notebook = jupytext.read(PAIR[0])
    notebook.metadata["jupytext"] = {"formats": "ipynb,py:percent"}
    for path in PAIR:
        jupytext.write(notebook, path)


def executed():
    return nbformat.read("reports/toy.ipynb", 4)


@pytest.mark.parametrize("kept", PAIR, ids=str)
@pytest.mark.parametrize("older", PAIR, ids=str)
@pytest.mark.parametrize("edited", PAIR, ids=str)
def test_a_pair_that_differs_stops_the_build_and_either_file_can_be_kept(project, capsys, edited, older, kept):
    pair_up()
    edit("side = 3", "side = 5", edited)
    os.utime(older, (0, 0))
    before = contents(project)
    assert main(["build"]) == 2 and contents(project) == before
    error = capsys.readouterr().err
    assert f"{'-+'[PAIR.index(edited)]}side = 5" in error and "--sync" not in error
    jupytext_command(shlex.split(re.search(rf"To keep {kept.name} .*\n +jupytext (.*)", error)[1]))
    Source("toy").check_pair()
    assert Source("toy").defaults["side"] == (5 if kept == edited else 3)


@pytest.mark.parametrize("older", PAIR, ids=str)
def test_running_the_ipynb_is_no_edit(project, older):
    pair_up()
    shutil.copy("reports/toy.ipynb", PAIR[1])
    os.utime(older, (0, 0))
    assert Source("toy").check_pair() is None


def test_a_merge_conflict_in_the_ipynb_is_named(project, capsys):
    pair_up()
    edit(' "cells": [', '<<<<<<< HEAD\n "cells": [', PAIR[1])
    assert main(["build"]) == 2 and "merge conflict" in capsys.readouterr().err


@pytest.mark.parametrize("name", OUTPUTS)
@pytest.mark.parametrize("mine", [b'{"claims": [], "reliab": "mine"}', b"[" * 100_000, b"\xff\xfe", b""], ids=range(4))
def test_a_file_that_is_not_a_report_is_never_overwritten(project, capsys, name, mine):
    Path("reports", name).write_bytes(mine)
    assert main(["build"]) == 2 and "won't be overwritten" in capsys.readouterr().err
    assert Path("reports", name).read_bytes() == mine


@pytest.mark.parametrize("name", OUTPUTS)
def test_an_edited_report_is_never_overwritten_even_if_edited_during_the_run(project, capsys, name):
    folder, notebook = Folder(Path("reports"), ["toy"]), executed()
    edit("A toy" if name != "index.html" else "Squares", "My notes", f"reports/{name}")
    before = contents(project)
    assert main(["build"]) == 2 and "has been edited" in capsys.readouterr().err
    with pytest.raises(ValueError, match="has been edited"):
        folder.publish("toy", notebook, [], {})
    assert contents(project) == before


def test_an_output_notebook_that_was_only_rerun_is_overwritten(project, built):
    notebook, rerun = executed(), executed()
    rerun.cells[-1].outputs, rerun.metadata["widgets"] = [], {}
    nbformat.write(rerun, "reports/toy.ipynb")
    Folder(Path("reports"), ["toy"]).publish("toy", notebook, [], {})
    assert Path("reports/toy.ipynb").read_bytes() == (built / "reports" / "toy.ipynb").read_bytes()


def test_files_from_the_first_release_are_kept_since_an_edit_to_them_cannot_be_seen(project):
    notebook, old = executed(), executed()
    del old.metadata["reliab_checksum"]
    old.cells.append(nbformat.v4.new_markdown_cell("My notes"))
    nbformat.write(old, "reports/toy.ipynb")
    shutil.copy(STORED / "reports" / "toy.json", "reports")
    Path("reports/toy.html").write_text(Path("reports/toy.html").read_text("utf-8").split("<!-- checksum")[0], "utf-8")
    before = {name: content for name, content in contents("reports").items() if name.stem == "toy"}
    Folder(Path("reports"), ["toy"]).publish("toy", notebook, [], {})
    assert contents("reports/earlier") == before


@pytest.mark.parametrize("damaged", ["[" * 100_000, '{"format": 1, "report": "x", "title": "x", "claims": 3}'], ids=len)
def test_other_json_in_the_folder_is_left_alone(project, damaged):
    Path("reports/other.json").write_text(damaged, "utf-8")
    Path("reports/other.html").touch()
    Folder(Path("reports"), ["toy"]).publish("toy", executed(), [], {})
    assert Path("reports/other.json").read_text("utf-8") == damaged
    assert "other.html" not in Path("reports/index.html").read_text("utf-8")


@pytest.mark.parametrize("removed", ["notebooks", "reports"])
def test_a_rerun_never_goes_into_another_projects_baseline(project, tmp_path, capsys, removed):
    other = shutil.copytree(project, tmp_path / "other", ignore=shutil.ignore_patterns(removed))
    before = contents(other)
    assert main(["build", "-p", "side=4", "--out", str(other / "reports")]) == 2
    assert "never overwrites" in capsys.readouterr().err and contents(other) == before


@pytest.mark.parametrize("order", [1, -1])
def test_two_builds_into_a_new_folder_both_reach_the_index(project, order):
    folders = {name: Folder(Path("new"), [name]) for name in ("toy", "your_data")}
    own = nbformat.v4.new_notebook(cells=[nbformat.v4.new_markdown_cell("# Mine")], metadata={"reliab": "your_data"})
    for name, notebook in [("toy", executed()), ("your_data", own)][::order]:
        folders[name].publish(name, notebook, [], {})
    assert all(f'href="{name}.html"' in Path("new/index.html").read_text("utf-8") for name in folders)


@pytest.fixture
def takes_a_file(project):
    with Path("data/toy/parameters.toml").open("a", encoding="utf-8") as file:
        file.write('source = { meaning = "A file.", default = "", type = "file" }\n')


def report_on(file, text=None, spreadsheet=""):
    """Publish into "out" as if the toy had been run on that file."""
    if text is not None:
        Path(file).write_text(text, "utf-8")
    notebook = executed()
    handed_over = notebook.cells[-1].outputs[-1].data
    handed_over[RESULTS]["parameters"]["source"] = file
    handed_over[PART] = {"part": "spreadsheet", "text": spreadsheet}
    Folder(Path("out"), ["toy"]).publish("toy", notebook, [], data_files("toy", {"source": file}))
    return {path.as_posix(): content for path, content in contents("out").items() if path.suffix == ".csv"}


def test_a_report_on_another_file_says_what_it_replaces_and_takes_the_old_copy_away(takes_a_file, capsys):
    assert report_on("a.csv", "first") == report_on("a.csv") == {"a.csv": b"first"}
    assert capsys.readouterr().err == ""
    assert report_on("b.csv", "second") == {"b.csv": b"second"}
    assert "replaces the report on a.csv" in capsys.readouterr().err


@pytest.mark.parametrize("later", ["a.csv", "b.csv"])
def test_a_copy_whose_original_has_changed_is_kept_aside(takes_a_file, capsys, later):
    report_on("a.csv", "first")
    Path("a.csv").write_text("changed", "utf-8")
    assert report_on(later, "second") == {later: b"second", "earlier/a.csv": b"first"}
    assert "may be the only one" in capsys.readouterr().err


def test_a_users_own_data_in_the_folder_and_an_edited_copy_stay(takes_a_file):
    report_on("a.csv", "first")
    report_on("out/a.csv", "edited")
    report_on("out/mine.csv", "mine")
    assert report_on("b.csv", "last") == {"a.csv": b"edited", "mine.csv": b"mine", "b.csv": b"last"}


def test_a_spreadsheet_replaces_only_an_unedited_spreadsheet(takes_a_file, capsys):
    report_on("toy.csv", "data", spreadsheet="1")
    assert report_on("toy.csv", spreadsheet="2") == {"toy.csv": b"\xef\xbb\xbf2", "toy-2.csv": b"data"}
    Path("out/toy.csv").write_text("notes", "utf-8")
    expected = {"toy.csv": b"notes", "toy-2.csv": b"data", "toy-3.csv": b"\xef\xbb\xbf3"}
    assert report_on("toy.csv", spreadsheet="3") == expected
    assert "the figures are in toy-3.csv" in capsys.readouterr().err


def test_the_lock_is_in_the_folder_where_every_user_can_take_it(project, monkeypatch):
    monkeypatch.setattr("reliab_utils._publishing.folder.SECONDS_TO_WAIT", 0.1)
    with SoftFileLock("reports/.reliab.lock"), ThreadPoolExecutor() as other_build:
        publishing = other_build.submit(Folder(Path("reports"), ["toy"]).publish, "toy", executed(), [], {})
        assert "Another build is writing" in str(publishing.exception())
    Folder(Path("reports"), ["toy"]).publish("toy", executed(), [], {})
    assert not Path("reports/.reliab.lock").exists()


def test_the_copy_of_the_data_never_replaces_a_file_and_the_notebook_names_it(takes_a_file):
    for folder, text in (("out", "mine"), ("elsewhere", "analysed")):
        Path(folder).mkdir()
        Path(folder, "it's.csv").write_text(text, "utf-8")
    assert main(["build", "-p", "source=elsewhere/it's.csv", "-p", "side=4", "--out", "out"]) == 0
    assert [Path("out", name).read_text("utf-8") for name in ("it's.csv", "it's-2.csv")] == ["mine", "analysed"]
    (cell,) = (c for c in json.loads(Path("out/toy.ipynb").read_text("utf-8"))["cells"] if c["metadata"].get("tags"))
    exec("".join(cell["source"]), values := {})
    assert (values["source"], values["side"]) == ("it's-2.csv", 4)
