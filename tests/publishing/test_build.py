"""The builder, on a project of one tiny notebook."""

import functools
import json
import operator
import os
import runpy
import shutil
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import jupytext
import psutil
import pytest
from papermill.cli import _resolve_type
from projects import ROOT, contents, edit

from reliab_utils._cli import main
from reliab_utils._publishing.parameters import NotebookParameter
from reliab_utils._publishing.project import shown_path
from reliab_utils._publishing.prose import Prose
from reliab_utils._statistics.errors import DataError, NotebookError
from reliab_utils.report import Report

INTERRUPTED_FROM_A_WORKER = """
import os, pathlib, time, joblib

def work(builder):
    pathlib.Path("worker").write_text(str(os.getpid()))
    os.kill(builder, 2)
    time.sleep(600)

joblib.Parallel(2)([joblib.delayed(work)(os.getppid())])
"""


def test_two_builds_at_once_elsewhere_give_the_same_bytes(project, built):
    with ThreadPoolExecutor() as pool:
        assert list(pool.map(main, [["build", "--out", "{new}"]] * 2)) == [0, 0]
    assert contents("{new}") == contents(built / "reports")
    assert set(map(str, contents("{new}"))) == {"index.html", "toy.html", "toy.ipynb", "toy.json", "reliab-files.txt"}
    assert not any(built.name.encode() in content for content in contents("{new}").values())


def test_a_rerun_stands_beside_the_baseline_and_users_text_stays_text(project):
    before, typed = contents("reports"), """<script>$x$ *a* {{ 7*7 }} "'"""
    assert main(["build", "toy", "-p", "side=4", "-p", "shout=false", "-p", f"label={typed}"]) == 0
    assert contents("reports") == before
    results, page = json.loads(Path("reruns/toy.json").read_text("utf-8")), Path("reruns/toy.html").read_text("utf-8")
    assert results["changed"] == ["side", "label"] and results["parameters"] == {
        "side": 4,
        "shout": False,
        "label": typed,
    }
    assert [(c["published"], c["reproduced"], c["verdict"]) for c in results["claims"]] == [(9, 16, "differs")]
    assert "not the baseline" in page and 'data-head="Baseline">9<' in page and "<mark>16</mark>" in page
    assert page.count("<script>") == 1 and "Typed: <code>&lt;script&gt;$x$ *a* {{ 7*7 }} &quot;'</code>" in page


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["-p", "sied=4"], "Did you mean 'side'? Choose from: side, shout, label"),
        (["-p", "side=2.5"], "a whole number from 1 to 9"),
        (["-p", "side=10"], "Its parameters are side, shout, label"),
        (["-p", "side=nan"], "whole number"),
        (["-p", "shout=maybe"], "true or false"),
        (["-p", "side"], "KEY=VALUE"),
        (["-p", "side=4", "--out", "notebooks/../reports"], "never overwrites"),
        (["-p", "side=4", "--out", "Reports"], "never overwrites"),
        (["tyo"], "Choose from: toy"),
        (["--jobs", "0"], "--jobs"),
        (["--out", "notebooks/toy.py"], "is a file"),
        (["--out", "notebooks/toy.py/below"], "Can't write to"),
        (["-p", "side=" + "9" * 400], "a whole number from 1 to 9"),
    ],
)
def test_bad_requests_are_refused_before_anything_runs(project, capsys, arguments, words):
    before = contents(project)
    assert main(["build", *arguments]) == 2
    error = capsys.readouterr().err
    assert words in error and "started" not in error and contents(project) == before


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('{"area": side**2})', '{"area": side / 0})', ["cell 4 of toy.py", "side / 0", "ZeroDivisionError"]),
        ('report.check({"area": side**2})', "", ["cell 5 of toy.py", "never answers area"]),
        ('report.check({"area": side**2})', "bytearray(10**18)", ["cell 4 of toy.py", "ran out of memory"]),
        ("say(f", "raise SystemExit\nsay(f", ["cell 4 of toy.py", "SystemExit", "never ran"]),
    ],
)
def test_a_failing_notebook_is_named_and_the_earlier_report_stays_whole(project, capsys, old, new, words):
    before = contents("reports")
    edit(old, new)
    assert main(["build"]) == 1
    error = capsys.readouterr().err
    assert all(word in error for word in words) and contents("reports") == before


def test_a_full_disk_leaves_the_earlier_report_whole(project, capsys, monkeypatch):
    before, write = contents("reports"), Path.write_bytes

    def filling(path, content):
        write(path, content[:99])
        if "json" in path.name:
            raise OSError(28, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", filling)
    assert main(["build"]) == 2
    assert "No space left" in capsys.readouterr().err and contents("reports") == before


@pytest.mark.skipif(sys.platform == "win32", reason="sends SIGINT")
def test_an_interrupted_build_stops_its_notebook_and_its_workers_and_writes_nothing(project):
    before = contents("reports")
    edit("side = 3", INTERRUPTED_FROM_A_WORKER)
    command = [sys.executable, "-m", "reliab_utils", "build"]
    ended = subprocess.run(
        command, capture_output=True, timeout=120, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
    )
    assert ended.returncode == 130 and b"Traceback" not in ended.stderr and contents("reports") == before
    assert has_ended(int(Path("worker").read_text("utf-8")))


def has_ended(process_id, patience=10):
    deadline = time.monotonic() + patience
    while time.monotonic() < deadline:
        try:
            if psutil.Process(process_id).status() == psutil.STATUS_ZOMBIE:
                return True
        except psutil.NoSuchProcess:
            return True
        time.sleep(0.05)
    return False


@pytest.mark.skipif(sys.platform == "win32", reason="Windows reports a closed pipe as an invalid argument")
def test_a_closed_pipe_is_no_error(project):
    reading_end, writing_end = os.pipe()
    os.close(reading_end)
    ended = subprocess.run([sys.executable, "-m", "reliab_utils", "list"], stdout=writing_end, stderr=subprocess.PIPE)
    os.close(writing_end)
    assert (ended.returncode, ended.stderr) == (141, b"")


def test_a_tilde_is_the_home_folder_and_a_refused_run_leaves_no_folder(project, tmp_path, monkeypatch):
    for variable in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(variable, str(tmp_path))
    (tmp_path / "taken").touch()
    assert main(["build", "--out=~/taken"]) == 2
    assert main(["init", "~/mine"]) == 0 and (tmp_path / "mine" / "notebooks").is_dir()
    edit("side = 3", "import reliab_utils\nraise reliab_utils.DataError('No.')")
    assert main(["build", "--out=~/new/out"]) == 2
    assert not Path("~").exists() and not (tmp_path / "new").exists()


def test_a_path_on_another_drive_is_shown_whole(project, monkeypatch):
    def no_relative_path(path):
        raise ValueError("path is on mount 'D:', start on mount 'C:'")

    monkeypatch.setattr(os.path, "relpath", no_relative_path)
    assert shown_path(project) == project


def test_building_one_report_keeps_the_others_in_the_index(project):
    Path("notebooks/note.py").write_text("# %% [markdown]\n# # A note\n#\n# See [the toy](toy.ipynb).\n", "utf-8")
    assert main(["build", "note"]) == 0
    index = Path("reports/index.html").read_text("utf-8")
    assert "It held." in index and 'href="note.html"' in index
    assert 'href="toy.html"' in Path("reports/note.html").read_text("utf-8")


def test_plain_papermill_cannot_slip_a_misspelt_parameter_through(project):
    jupytext.write(jupytext.read("notebooks/toy.py"), "toy.ipynb")
    command = [sys.executable, "-m", "papermill", "toy.ipynb", "out.ipynb", "-kpython3", "-lpython", "-p", "sied", "4"]
    assert "Did you mean 'side'" in subprocess.run(command, capture_output=True, encoding="utf-8").stderr


def test_a_copied_notebook_that_cannot_find_its_data_stops(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert main(["init", "mine"]) == 0
    for name in ("rheinfurth_1985", "patil_1986", "gray_1985", "abernethy_1985", "powell_2011"):
        assert "copied=True" in Path("mine", "notebooks", f"{name}.py").read_text("utf-8")
    with pytest.raises(DataError, match="outside its project"):
        Report("gray_1985", {}, copied=True)
    monkeypatch.chdir("mine/notebooks")
    assert Report("gray_1985", {}, copied=True).folder.samefile("../data/gray_1985")
    shutil.rmtree("../data/gray_1985")
    with pytest.raises(DataError, match="no folder data/gray_1985"):
        Report("gray_1985", {})


@pytest.mark.parametrize(
    ("declaration", "typed", "value"),
    [
        ({"type": "bool", "default": True}, "false", False),
        ({"type": "bool", "default": True}, "False", False),
        ({"type": "text"}, "1", "1"),
        ({"type": "text"}, "0.5", "0.5"),
        ({"type": "text"}, "True", "True"),
        ({"type": "float", "items": (1, 3), "default": [1]}, "1.5,2", [1.5, 2]),
        ({"type": "float", "items": (1, 3), "default": [1]}, "2", [2]),
        ({"type": "float"}, "none", None),
        ({"type": "int", "default": 1}, "1e3", 1000),
        ({"type": "float", "choices": ["omit"], "default": 1}, "omit", "omit"),
        ({"type": "int", "items": (1, 3), "choices": ["none"], "default": "none"}, "none", "none"),
        ({"type": "float", "or_file": True, "default": 1}, "250", 250),
        ({"type": "float", "or_file": True, "default": 1}, __file__, __file__),
    ],
)
def test_plain_papermill_takes_whatever_the_builder_takes(declaration, typed, value):
    parameter = NotebookParameter("p", "A parameter.", **declaration)
    assert parameter.checked(typed) == parameter.checked(_resolve_type(typed)) == value


def test_the_users_own_settings_for_matplotlib_and_ipython_change_nothing(project, built, monkeypatch):
    profile = Path("ipython", "profile_default")
    (profile / "startup").mkdir(parents=True)
    (profile / "ipython_config.py").write_text('c.InteractiveShell.ast_node_interactivity = "all"\n', "utf-8")
    (profile / "startup" / "leave.py").write_text("import os\nos.chdir(os.sep)\n", "utf-8")
    monkeypatch.setenv("IPYTHONDIR", str(project / "ipython"))
    monkeypatch.setenv("PYTHONSTARTUP", str(project / profile / "startup" / "leave.py"))
    Path("matplotlibrc").write_text("text.usetex: True\nfont.size: 30\naxes.facecolor: red\n", "utf-8")
    monkeypatch.setenv("MATPLOTLIBRC", str(project / "matplotlibrc"))
    assert main(["build"]) == 0 and contents("reports") == contents(built / "reports")


def test_list_shows_parameters_and_the_notebooks_own_defaults(project, capsys):
    edit("side = 3", "side = 7  # a = b")
    assert main(["list"]) == 0
    assert "toy: A toy\n    side=7\n        A side. Allowed: a whole number from 1 to 9." in capsys.readouterr().out


def test_an_unknown_macro_fails_the_build():
    with pytest.raises(NotebookError, match="unknown macro"):
        Prose("toy", []).block(r"$\bta$")


def test_init_copies_everything_and_never_overwrites(tmp_path, monkeypatch, capsys):
    assert main(["init", str(tmp_path)]) == 0
    monkeypatch.chdir(tmp_path)
    edit("# # Patil", "# # Mine", "notebooks/patil_1986.py")
    Path("notebooks/rheinfurth_1985.py").unlink()
    before = contents(tmp_path)
    assert main(["init", "."]) == 2 and contents(tmp_path) == before
    assert main(["list"]) == 0 and "patil_1986: Mine" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("place", "change", "differs"),
    [
        (["claims", 0], {}, False),
        (["claims", 0], {"reproduced": 410.000001}, False),
        (["claims", 0], {"reproduced": 411.0}, True),
        (["claims", 0], {"verdict": "close"}, True),
        (["claims", 0], {"id": "x"}, True),
        (["signed", 0], {"value": 11}, True),
        (["sweep", 0, "conclusions", 0], {"verdict": "holds"}, True),
    ],
)
def test_the_comparison_in_ci_can_fail(built_paper, place, change, differs):
    compare = runpy.run_path(ROOT / ".ci" / "compare.py")
    old, new = (compare["load"](built_paper / "reports", []) for _ in range(2))
    functools.reduce(operator.getitem, place, new["block"]).update(change)
    assert bool(list(compare["differences"](old, new))) == differs
