"""First screens, folds and sweeps, on a made-up paper."""

import json
import re
import shlex
import shutil
from pathlib import Path

import nbformat
import pandas as pd
import pytest
from projects import ROOT, TOY, contents, edit, opening, results

from reliab_utils._cli import main
from reliab_utils._publishing.combinations import declared_combinations
from reliab_utils._publishing.finished import Finished
from reliab_utils._publishing.folder import Folder
from reliab_utils._publishing.prose import Prose
from reliab_utils._publishing.sweep import Sweep, marked
from reliab_utils._statistics.errors import DataError, NotebookError

pytestmark = pytest.mark.usefixtures("paper")


def page(name="block"):
    return Path(f"reports/{name}.html").read_text("utf-8")


def test_every_combination_that_means_something_is_run_and_any_other_alternative_alone():
    weights = {tuple(run["changed"].items()): run["conclusions"][1]["we_find"] for run in results("block")["sweep"]}
    assert weights == {
        (("side", 4),): "It weighs 16.",
        (("depth", 3),): "It weighs 27.",
        (("label", "fancy"),): "It weighs 9.",
        (("side", 4), ("depth", 3)): "It weighs 48.",
        (("depth", 3), ("core", "hollow")): "It weighs 13.5.",
        (("side", 4), ("depth", 3), ("core", "hollow")): "It weighs 24.",
    }


def test_a_combination_runs_only_what_the_first_screen_needs(paper):
    assert sorted(path.name for path in paper.glob("* *")) == ["drawn 3", "finished 3", "folded 3"]


def test_the_grid_names_what_decides_each_verdict_even_if_only_a_pair_does():
    sweep = Sweep(results("block"), [""] * 7)
    deciding = [[screen.words for screen in sweep.deciding(row)] for row in range(3)]
    assert deciding == [[["Side: Long"]], [["Side: Long", "Depth: Thick"]], []]
    assert {"side": "4", "depth": "3"} in [screen.settings for screen in sweep.columns]
    assert sweep.signed_range(0) == "From 10 h to 32 h over all the runs."


def test_each_runs_command_reads_that_runs_own_records(monkeypatch, capsys):
    baseline = results("block")
    monkeypatch.chdir("reports")
    for run in [{**baseline, "changed": {}}, *baseline["sweep"]]:
        life, coat = run["signed"]
        words = shlex.split(life["command"])
        assert pd.read_csv(words[2]).hours[0] == 410 * run["changed"].get("depth", 1)
        assert words[3:] == ["--level", "0.9", "--require", f"B10={life['value']}"]
        assert coat["value"] is None and "command" not in coat
    assert len(list(Path().glob("block-runs*.csv"))) == 2


def test_the_findings_lead_the_page_the_index_and_the_notebook():
    assert page().index("Its area is 9.") < page().index("A picture of the block") < page().index("<nav")
    assert page().count("<details") == page().count("</details>") and '<summary><h3 id="an-aside">' in page()
    for shown in (page(), page("index"), opening("reports/block.ipynb")):
        assert shown.index("Its area is 9.") < shown.index("Allow ") < shown.index("The area is 9.")
        assert "holds, if dry" in shown and "A picture of the block" in shown
    assert "Sound." in page("index")


def test_a_page_numbers_its_figures_links_its_paper_and_offers_its_tables():
    assert re.findall(r"<b>Figure (\d)\.</b> (A face of 9|An aside)", page())[-2:] == [
        ("1", "A face of 9"),
        ("2", "An aside"),
    ]
    assert 'href="https://example.org/blocks"' in page() and "A made-up paper" in page()
    for name in ("block", "yard"):
        (link,) = re.findall(r'href="([^"]*table1.csv)"', page(name))
        assert Path("reports", link).read_text("utf-8") == Path("data/block/table1.csv").read_text("utf-8")


def test_analysis_is_shown_and_presentation_is_hidden_on_the_page_and_in_the_notebook():
    unfolded = re.sub(r'(?s)<details class="(code|parameters)">.*?</details>', "", page())
    assert unfolded.count('class="source"') == 1 and '<span class="n">area</span>' in unfolded
    cells = {cell.source[:8]: cell.metadata for cell in nbformat.read("reports/block.ipynb", 4).cells}
    assert cells['Path(f"d']["jupyter"] == {"source_hidden": True} and "jupyter" not in cells["side = 3"]
    assert cells["### An a"]["jp-MarkdownHeadingCollapsed"]


def test_the_front_page_opens_with_the_rules_and_their_terms_and_a_study_follows_the_papers():
    index = page("index")
    assert index.index("yard.html#why-count") < index.index("block.html#rule-twice") < index.index('class="card"')
    assert re.search(r'id="rule-twice"[^>]*><div class="output"><figure', page())
    assert re.findall(r"<dt>(.*?):", index) == ["Shape"]
    assert index.index("Allow <strong>") < index.index("Count them.") < index.index("A picture of every block.")
    assert 'rel="next" href="yard.html"' in page() and 'rel="next"' not in page("yard")


def test_a_rule_whose_evidence_is_missing_fails_the_build():
    notebook = nbformat.read("reports/yard.ipynb", 4)
    notebook.cells[0].source = "# Every block"
    with pytest.raises(NotebookError, match="no evidence for the rule count"):
        Folder(Path("reports"), ["yard"]).publish(Finished("yard", notebook, {}))


def test_a_sweep_keeps_the_order_given_and_agrees_with_a_whole_rerun():
    before = contents("reports")
    assert main(["sweep", "block", "--try", "label=<b>a b", "--try", "side=5", "--jobs", "1"]) == 0
    assert main(["build", "block", "-p", "side=5", "--out", "whole"]) == 0
    runs = results("block", "reruns")["sweep"]
    assert [run["changed"] for run in runs] == [{"label": "<b>a b"}, {"side": 5}]
    for key in ("conclusions", "signed", "headline", "advice"):
        assert runs[1][key] == results("block", "whole")[key]
    assert contents("reports") == before and "<b>a b" not in Path("reruns/block.html").read_text("utf-8")


def test_a_failing_combination_is_named_with_its_cell(capsys):
    edit("area = side**2", "area = side**2 // (depth != 3)", "notebooks/block.py")
    assert main(["build", "block", "--jobs", "1"]) == 1
    assert "block with depth=3 failed in cell 5 of block.py" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["--try", "sied=4"], "Did you mean 'side'"),
        (["--try", "side=10"], "from 1 to 9"),
        (["--try", "side"], "KEY=VALUE"),
        (["--try", "side=4", "--out", "reports"], "never overwrites"),
    ],
)
def test_a_bad_sweep_is_refused_before_anything_runs(capsys, arguments, words):
    assert main(["sweep", "block", *arguments]) == 2
    error = capsys.readouterr().err
    assert words in error and "started" not in error


@pytest.mark.parametrize("wrong", ["{ dpeth = [3] }", "{ depth = 3 }", '{ depth = ["deep"] }', "3"])
def test_a_mistyped_condition_on_an_alternative_is_refused(wrong):
    edit("{ depth = [3] }", wrong, "data/block/parameters.toml")
    with pytest.raises(DataError):
        declared_combinations("block")


def test_a_notebook_with_no_conclusions_has_none_to_sweep(capsys):
    shutil.copy(TOY / "notebooks" / "toy.py", "notebooks")
    assert main(["sweep", "toy"]) == 2 and "no conclusions" in capsys.readouterr().err


def test_only_the_words_that_differ_are_marked():
    found = marked("It lasts <b>4.5 times</b> as long now.", "It lasts <b>13 times</b> as long.")
    assert found == "It lasts <b><mark>4.5</mark> times</b> as <mark>long now.</mark>"


def test_a_link_to_a_heading_works_in_jupyter_and_on_the_page():
    link = Prose("course/1", ["toy"]).inline("[a](../toy.ipynb#Is-the-square's-β-small?)")
    assert link == '<a href="../toy.html#is-the-squares-β-small">a</a>'


def test_the_minimal_example_in_the_docs_builds_in_a_copy_and_its_command_says_met(tmp_path, monkeypatch, capsys):
    assert main(["init", str(tmp_path / "my-copy")]) == 0
    monkeypatch.chdir(tmp_path / "my-copy")
    doc = (ROOT / "docs" / "adding-a-paper.md").read_text("utf-8")
    for file, text in re.findall(r"(?ms)^`([\w/.]+)`\n\n```\w+\n(.*?)^```", doc):
        Path(file).parent.mkdir(exist_ok=True)
        Path(file).write_text(text, "utf-8")
    assert main(["build", "seals"]) == 0
    found = results("seals")
    assert found["claims"][0]["verdict"] == "reproduced" and len(found["sweep"]) == 1
    monkeypatch.chdir("reports")
    capsys.readouterr()
    assert main([*shlex.split(found["signed"][0]["command"])[1:], "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["requirements"][0]["verdict"] == "met"
