"""Conclusions, folds and sweeps, on the tiny project."""

import importlib.util
import json
import re
import shutil
from pathlib import Path

import nbformat
import pytest
from projects import ROOT, STORED, contents, edit

from reliab_utils._cli import main
from reliab_utils._publishing.folder import Folder
from reliab_utils._publishing.prose import Prose
from reliab_utils._statistics.errors import NotebookError

CELLS = """report.opening()

# %% [markdown]
# ## Is the square's area small?

# %% tags=["open"]
area = side**2

# %% jupyter={"source_hidden": true} tags=["figure"]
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

STUDY = """# %% [markdown]
# # Every square
#
# ## Why count?

# %%
from reliab_utils import plots
from reliab_utils.report import Report

report = Report("zed", globals())
report.opening()
report.lead(plots.axes(), "All of them.", alt="A picture of every square.")
report.finish(["There are many."], headline="They differ.", advice="Count them.")
"""
STUDY_RULE = 'rules.count = { order = 1, rule = "Count", why = "It helps.", section = "Why count?" }'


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
        rule = """order = 2, rule = "Measure twice", why = "Squares grow.", section = "The answer" """
        edit("claims.area", f"rules.twice = {{ {rule} }}\nclaims.area", "data/toy/published.toml")
        edit('held="It held."', 'headline="It is small.", advice=f"Allow **{area}**."')
        Path("notebooks/zed.py").write_text(STUDY, "utf-8")
        Path("data/zed").mkdir()
        Path("data/zed/published.toml").write_text(STUDY_RULE, "utf-8")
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


def test_advice_stands_under_the_headline_everywhere(project):
    assert results("reports")["advice"] == "Allow **9**."
    for name in ("toy", "index"):
        page = Path(f"reports/{name}.html").read_text("utf-8")
        assert page.index("In short:</b> It is small.") < page.index("What to do:</b> Allow <strong>9</strong>.")
    assert first_outputs("reports")[0].startswith("**In short:** It is small.\n\n**What to do:** Allow **9**.")


def first_outputs(folder):
    cells = nbformat.read(Path(folder, "toy.ipynb"), 4).cells
    outputs = next(cell.outputs for cell in cells if cell.get("outputs"))
    return [output.data.get("text/markdown") for output in outputs]


def test_analysis_is_shown_and_presentation_is_hidden_on_the_page_and_in_the_notebook(project):
    page = Path("reports/toy.html").read_text("utf-8")
    unfolded = re.sub(r'(?s)<details class="code">.*?</details>', "", page)
    assert unfolded.count('class="source"') == 1 and '<span class="n">area</span>' in unfolded
    cells = {cell.source[:12]: cell.metadata for cell in nbformat.read("reports/toy.ipynb", 4).cells}
    assert cells['open(f"drawn']["jupyter"] == {"source_hidden": True} and "jupyter" not in cells["area = side*"]
    assert cells["### An aside"]["jp-MarkdownHeadingCollapsed"]


def test_the_front_page_opens_with_the_rules_and_a_study_follows_the_papers(project):
    index, toy, study = (Path(f"reports/{name}.html").read_text("utf-8") for name in ("index", "toy", "zed"))
    assert "one paper redone" in index and "Two rules" in index
    assert index.index("zed.html#why-count") < index.index("toy.html#the-answer") < index.index('class="card"')
    assert index.index("Allow <strong>") < index.index("Count them.") < index.index("A picture of every square.")
    assert study.index("They differ.") < study.index("A picture of every") < study.index("<nav")
    assert '<a rel="next" href="zed.html">Next: Every square' in toy and 'rel="next"' not in study
    assert all('href="index.html">← The front page' in page for page in (toy, study))


def test_a_rule_whose_evidence_is_missing_fails_the_build(project):
    notebook = nbformat.read("reports/zed.ipynb", 4)
    notebook.cells[0].source = "# Every square"
    with pytest.raises(NotebookError, match="no heading 'Why count"):
        Folder(Path("reports"), ["zed"]).publish("zed", notebook, [], {})


def test_a_sweep_keeps_the_order_given_and_agrees_with_a_whole_rerun(project):
    before = contents("reports")
    assert main(["sweep", "toy", "--try", "side=5", "--try", "label=<b>a b"]) == 0
    assert main(["build", "toy", "-p", "side=5", "--out", "whole"]) == 0
    assert "not the baseline.** <code>side</code> is <code>5</code> instead of" in first_outputs("whole")[0]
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
