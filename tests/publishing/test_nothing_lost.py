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
from projects import contents, edit

from reliab_utils._cli import main
from reliab_utils._publishing.finished import Finished
from reliab_utils._publishing.folder import Folder
from reliab_utils._publishing.notebooks import Source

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
        folder.publish(Finished("toy", notebook, {}))
    assert contents(project) == before


def test_an_output_notebook_that_was_only_rerun_is_overwritten(project, built):
    notebook, rerun = executed(), executed()
    rerun.cells[-1].outputs, rerun.metadata["widgets"] = [], {}
    nbformat.write(rerun, "reports/toy.ipynb")
    Folder(Path("reports"), ["toy"]).publish(Finished("toy", notebook, {}))
    assert Path("reports/toy.ipynb").read_bytes() == (built / "reports" / "toy.ipynb").read_bytes()


@pytest.mark.parametrize("damaged", ["[" * 100_000, '{"format": 1, "report": "x", "title": "x", "claims": 3}'], ids=len)
def test_other_json_in_the_folder_is_left_alone(project, damaged):
    Path("reports/other.json").write_text(damaged, "utf-8")
    Path("reports/other.html").touch()
    Folder(Path("reports"), ["toy"]).publish(Finished("toy", executed(), {}))
    assert Path("reports/other.json").read_text("utf-8") == damaged
    assert "other.html" not in Path("reports/index.html").read_text("utf-8")


@pytest.mark.parametrize("removed", ["notebooks", "reports"])
def test_a_rerun_never_goes_into_another_projects_baseline(project, tmp_path, capsys, removed):
    other = shutil.copytree(project, tmp_path / "other", ignore=shutil.ignore_patterns(removed))
    before = contents(other)
    assert main(["build", "-p", "side=4", "--out", str(other / "reports")]) == 2
    assert "never overwrites" in capsys.readouterr().err and contents(other) == before


def test_two_builds_into_a_new_folder_both_reach_the_index_if_either_asks_for_one(project):
    folders = {"note": Folder(Path("new"), ["note"], front_page=False), "toy": Folder(Path("new"), ["toy"])}
    note = nbformat.v4.new_notebook(cells=[nbformat.v4.new_markdown_cell("# Mine")])
    folders["note"].publish(Finished("note", note, {}))
    assert not Path("new/index.html").exists()
    folders["toy"].publish(Finished("toy", executed(), {}))
    assert all(f'href="{name}.html"' in Path("new/index.html").read_text("utf-8") for name in folders)


def publish_with(files, settings=None):
    """Publish into "out" as if the toy had saved those files. Returns the folder's CSV files."""
    report = Finished("toy", executed(), settings or {})
    report.files = files
    Folder(Path("out"), ["toy"]).publish(report)
    return {path.as_posix(): content.decode() for path, content in contents("out").items() if path.suffix == ".csv"}


@pytest.fixture
def takes_a_file(project):
    with Path("data/toy/parameters.toml").open("a", encoding="utf-8") as file:
        file.write('source = { meaning = "A file.", default = "", type = "file" }\n')


def test_the_last_builds_files_go_with_its_report_unless_they_were_edited(project):
    publish_with({"a.csv": "old", "b.csv": "old", "c.csv": "old"})
    Path("out/b.csv").write_text("edited", "utf-8")
    Path("out/mine.csv").write_text("mine", "utf-8")
    assert publish_with({"c.csv": "new"}) == {"b.csv": "edited", "c.csv": "new", "mine.csv": "mine"}
    before = contents("out")
    for name in ("b.csv", "mine.csv"):
        with pytest.raises(ValueError, match="won't be overwritten"):
            publish_with({name: "new"})
    assert contents("out") == before


def test_saved_records_that_are_this_runs_data_are_neither_changed_nor_removed(takes_a_file):
    publish_with({"a.csv": "x,y"})
    with pytest.raises(ValueError, match="this run's data"):
        publish_with({"a.csv": "x"}, {"source": "out/a.csv"})
    assert publish_with({}, {"source": "out/a.csv"}) == {"a.csv": "x,y"}


def test_a_list_that_names_a_file_outside_the_folder_deletes_nothing(project):
    publish_with({"a.csv": "mine"})
    shutil.copy("out/a.csv", "a.csv")
    edit("\ta.csv", "\t../a.csv", "out/reliab-files.txt")
    publish_with({})
    assert Path("a.csv").exists()


def test_the_lock_is_in_the_folder_where_every_user_can_take_it(project, monkeypatch):
    monkeypatch.setattr("reliab_utils._publishing.folder.SECONDS_TO_WAIT", 0.1)
    with SoftFileLock("reports/.reliab.lock"), ThreadPoolExecutor() as other_build:
        publishing = other_build.submit(Folder(Path("reports"), ["toy"]).publish, Finished("toy", executed(), {}))
        assert "Another build is writing" in str(publishing.exception())
    Folder(Path("reports"), ["toy"]).publish(Finished("toy", executed(), {}))
    assert not Path("reports/.reliab.lock").exists()


def test_a_users_file_is_not_copied_and_its_path_is_not_told(takes_a_file, tmp_path):
    (tmp_path / "secret place").mkdir()
    file = tmp_path / "secret place" / "it's.csv"
    file.write_text("private", "utf-8")
    assert main(["build", "-p", f"source={file}", "--out", "out"]) == 0
    assert not any(b"secret" in content or b"private" in content for content in contents("out").values())
    assert json.loads(Path("out/toy.json").read_text("utf-8"))["parameters"]["source"] == "it's.csv"
