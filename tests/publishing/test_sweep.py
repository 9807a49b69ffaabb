"""Conclusions, folds and sweeps, on the tiny project."""

import importlib.util
import json
import shutil
from pathlib import Path

import nbformat
import pytest
from projects import ROOT, STORED, contents, edit

from reliab_utils._cli import main
from reliab_utils._publishing.prose import Prose

CELLS = """report.opening()

# %% [markdown]
# ## Is the square's area small?

# %% tags=["figure"]
open(f"drawn {side}", "w").close()
report.lead(plots.axes(), "The square.", alt="A picture of nothing.")

# %% [markdown] tags=["fold"]
# ### An aside

# %%
open(f"folded {side}", "w").close()

# %% [markdown]
# ### The answer

# %%
report.conclude("small", side**2 < 10, f"The area is {side**2}.", key=f"area {side**2}")
"""


@pytest.fixture(scope="module")
def swept(tmp_path_factory):
    root = tmp_path_factory.mktemp("swept")
    shutil.copytree(STORED, root, ignore=shutil.ignore_patterns("reports"), dirs_exist_ok=True)
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(root)
        edit("globals())\nreport\n", f"globals())\n{CELLS}")
        edit("max = 9", 'max = 9, alternatives = [{ value = 4, why = "A longer side" }]', "data/toy/parameters.toml")
        says = """short = "Small", paper_says = "It is small.", section = "Is the square's area small?" """
        edit("claims.area", f"conclusions.small = {{ {says} }}\nclaims.area", "data/toy/published.toml")
        assert main(["build"]) == 0
    return root


@pytest.fixture
def project(swept, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(swept, tmp_path / "copy"))
    return Path.cwd()


def results(folder):
    return json.loads(Path(folder, "toy.json").read_text("utf-8"))


def test_a_build_runs_the_declared_alternatives_without_figures_or_folds(project):
    (run,) = results("reports")["sweep"]
    assert (run["changed"], run["conclusions"][0]["verdict"]) == ({"side": 4}, "does not hold")
    assert results("reports")["conclusions"][0]["verdict"] == "holds"
    assert sorted(path.name for path in project.glob("* *")) == ["drawn 3", "folded 3"]
    page = Path("reports/toy.html").read_text("utf-8")
    assert page.count('class="moved"') == 1 and "reliab build toy -p side=4" in page and "A longer side" in page


def test_conclusions_and_the_picture_lead_the_page_the_index_and_the_notebook(project):
    page, index = (Path(f"reports/{name}.html").read_text("utf-8") for name in ("toy", "index"))
    assert page.index("The area is 9.") < page.index("A picture of nothing.") < page.index("<nav")
    assert 'href="#is-the-squares-area-small"' in page and 'id="is-the-squares-area-small"' in page
    assert page.count("<details") == page.count("</details>") and '<summary><h3 id="an-aside">' in page
    assert "The area is 9." in index and "A picture of nothing." in index
    first = next(cell.outputs for cell in nbformat.read("reports/toy.ipynb", 4).cells if cell.get("outputs"))
    assert "| It is small. | The area is 9. | [**holds**]" in first[0].data["text/markdown"]
    assert "A picture of nothing." in first[1].data["text/html"]


def test_a_sweep_keeps_the_order_given_and_agrees_with_a_whole_rerun(project):
    before = contents("reports")
    assert main(["sweep", "toy", "--try", "side=5", "--try", "label=<b>a b"]) == 0
    assert main(["build", "-p", "side=5", "--out", "whole"]) == 0
    runs = results("reruns")["sweep"]
    assert [run["changed"] for run in runs] == [{"side": 5}, {"label": "<b>a b"}]
    assert runs[0]["conclusions"] == results("whole")["conclusions"] and contents("reports") == before
    assert "<b>a b" not in Path("reruns/toy.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["--try", "sied=4"], "Did you mean 'side'"),
        (["--try", "side=10"], "from 1 to 9"),
        (["--try", "side"], "KEY=VALUE"),
        (["--try", "side=4", "--out", "reports"], "never overwrites"),
    ],
)
def test_a_bad_sweep_is_refused_before_anything_runs(project, capsys, arguments, words):
    assert main(["sweep", "toy", *arguments]) == 2
    error = capsys.readouterr().err
    assert words in error and "started" not in error


def test_a_notebook_with_no_conclusions_has_none_to_sweep(project, capsys):
    shutil.copy(STORED / "notebooks" / "toy.py", "notebooks")
    assert main(["sweep", "toy"]) == 2 and "no conclusions" in capsys.readouterr().err


def test_a_link_to_a_heading_works_in_jupyter_and_on_the_page():
    link = Prose("course/1", ["toy"]).inline("[a](../toy.ipynb#Is-the-square's-β-small?)")
    assert link == '<a href="../toy.html#is-the-squares-β-small">a</a>'


def test_the_comparison_in_ci_sees_a_verdict_change_in_the_sweep(swept):
    spec = importlib.util.spec_from_file_location("compare", ROOT / ".ci" / "compare.py")
    spec.loader.exec_module(compare := importlib.util.module_from_spec(spec))
    old, new = (compare.load(swept / "reports", []) for _ in range(2))
    assert not list(compare.differences(old, new))
    new["toy"]["sweep"][0]["conclusions"][0]["verdict"] = "holds"
    assert len(list(compare.differences(old, new))) == 1
