"""The folder that `reliab report` writes, which people send on."""

import html
import re
import shlex
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import papermill
from projects import ROOT, contents, results

from reliab_utils._cli import main
from reliab_utils._publishing.executed import results_of


def rerun_answer(folder):
    """What the folder's own notebook answers, when it is run there."""
    executed = papermill.execute_notebook(Path(folder, "your_data.ipynb"), None, cwd=folder, progress_bar=False)
    return results_of("your_data", executed)["answer"]


def test_the_folder_holds_only_what_was_used_and_reruns_when_moved(tmp_path, monkeypatch):
    home = tmp_path / "secret place"
    home.mkdir()
    workbook = shutil.copy(ROOT / "tests" / "cases" / "private.xlsx", home)
    monkeypatch.chdir(tmp_path)
    assert main(["report", workbook, "--out", "out", "--require", "B10=100"]) == 0
    assert {file.suffix for file in contents("out")} == {".html", ".ipynb", ".json", ".csv", ".txt"}
    assert not any(b"CONFIDENTIAL" in content or b"secret" in content for content in contents("out").values())
    assert list(pd.read_csv("out/your_data-records.csv")) == ["serial", "hours", "state"]

    page = html.unescape(re.sub("<[^>]*>", "", Path("out/your_data.html").read_text("utf-8")))
    assert "How private.xlsx was read" in page
    command = shlex.split(re.search("(?m)^ *(reliab build your_data .*)", page)[1])
    assert {"data_file=private.xlsx", "requirements=B10=100"} <= set(command)

    shutil.rmtree(home)
    Path("out").rename("moved")
    assert rerun_answer("moved")["requirements"] == results("your_data", "moved")["answer"]["requirements"]


def test_a_spare_column_that_decides_the_answer_goes_with_the_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    hours = np.random.default_rng(1).weibull(3, 40) * np.repeat([500, 5000], 20)
    pd.DataFrame({"hours": hours.round(), "state": "failed", "supplier": np.repeat(["A", "B"], 20)}).to_csv("in.csv")
    assert main(["report", "in.csv", "--out", "out", "--require", "B10=200"]) == 0
    assert "supplier" in pd.read_csv("out/your_data-records.csv")
    assert rerun_answer("out")["requirements"] == results("your_data", "out")["answer"]["requirements"]
