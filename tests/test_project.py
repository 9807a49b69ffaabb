"""The files that must agree with each other, and the examples in the docs."""

import json
import re
import shlex
import tomllib

import matplotlib.pyplot as plt
import nbformat
import pytest
import yaml
from packaging.requirements import Requirement
from projects import DOCS, ROOT

from reliab_utils._cli import main
from reliab_utils._publishing.notebooks import Source, available, is_hidden, tags
from reliab_utils._publishing.parameters import checked_values, declared
from reliab_utils._publishing.project import read_toml

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
REPORTS = {path.stem: json.loads(path.read_text("utf-8")) for path in sorted((ROOT / "reports").glob("*.json"))}
SIGNED = [signed for results in REPORTS.values() for signed in results.get("signed", ())]
RUNS = [run for results in REPORTS.values() for run in (results, *results.get("sweep", ()))]
COMMANDS = {signed["command"] for run in RUNS for signed in run.get("signed", ()) if "command" in signed}


def test_the_conda_environment_is_the_projects():
    *conda, pip = yaml.safe_load((ROOT / "environment.yml").read_text("utf-8"))["dependencies"]
    wanted = [
        f"python{PROJECT['requires-python']}",
        "pip",
        *PROJECT["dependencies"],
        *PROJECT["optional-dependencies"]["lab"],
    ]
    assert sorted(each.replace("_", "-").replace("-base", "") for each in [*conda, *pip["pip"]]) == sorted(
        [*wanted, "-e ."]
    )


def test_the_citation_is_of_this_release():
    citation = yaml.safe_load((ROOT / "CITATION.cff").read_text("utf-8"))
    assert (citation["version"], citation["license"]) == (PROJECT["version"], PROJECT["license"])
    assert {each["url"] for each in citation["references"]} == {
        read_toml(file)["paper"]["url"] for file in ROOT.glob("data/*/published.toml") if "paper" in read_toml(file)
    }


def test_every_dependency_is_pinned_within_its_range_and_no_address_is():
    text = (ROOT / "requirements.txt").read_text("utf-8")
    pins = re.findall(r"(?m)^([\w.-]+)==(\S+)", text)
    assert "://" not in text and len(pins) == len(text.splitlines())
    for needed in map(Requirement, sum(PROJECT["optional-dependencies"].values(), PROJECT["dependencies"])):
        versions = [version for name, version in pins if name == needed.name]
        assert versions and all(version in needed.specifier for version in versions), needed


def test_the_readme_counts_the_verdicts_of_the_reports():
    verdicts = [claim["verdict"] for each in REPORTS.values() for claim in each["claims"]]
    counts = [len(verdicts), *map(verdicts.count, ("reproduced", "close", "differs", "unverifiable"))]
    sentence = re.search(r"(?m)^Of \d+ printed.*", (ROOT / "README.md").read_text("utf-8"))[0]
    assert list(map(int, re.findall(r"\d+", sentence))) == counts


@pytest.mark.parametrize("name", available(ROOT))
def test_a_notebook_agrees_with_its_pair_its_parameters_and_its_report(name):
    source = Source(name, ROOT)
    source.check_pair()
    pair = nbformat.read(source.path.with_suffix(".ipynb"), 4)
    assert not any(cell.get("outputs") for cell in pair.cells), "clear its outputs in Jupyter"
    assert [c.metadata for c in pair.cells] == [c.metadata for c in source.notebook.cells], "make the pair again"
    assert source.defaults.keys() == declared(name).keys()
    assert checked_values(declared(name), source.defaults) == checked_values(declared(name), {})
    executed = nbformat.read(ROOT / "reports" / f"{name}.ipynb", 4)
    published = [c.source for c in source.notebook.cells if "solution" not in tags(c)]
    assert [c.source for c in executed.cells] == published, "run make reports"
    results = json.loads((ROOT / "reports" / f"{name}.json").read_text("utf-8"))
    assert not results["changed"] and not results.get("changed_data")
    assert [claim["id"] for claim in results["claims"] if claim["note"] == "The cause is unknown."] == []


@pytest.mark.parametrize("name", [name for name, results in REPORTS.items() if "headline" in results])
def test_a_report_shows_its_parameters_with_their_meanings(name):
    (cell,) = [cell for cell in Source(name, ROOT).notebook.cells if "parameters" in tags(cell)]
    assert not is_hidden(cell) and cell.source.startswith("#")
    assert cell.source.count("# ") > len(declared(name))


def test_a_thing_has_one_signed_figure_on_every_page():
    values = {}
    for signed in SIGNED:
        assert values.setdefault(signed["id"], signed["value"]) == signed["value"], signed
    assert values.keys() >= {"blade", "disk", "controller"}


@pytest.mark.parametrize("command", sorted(COMMANDS))
def test_the_command_of_a_signed_figure_says_met_in_the_reports_folder(command, monkeypatch, capsys):
    monkeypatch.chdir(ROOT / "reports")
    assert main([*shlex.split(command)[1:], "--json"]) == 0
    assert [each["verdict"] for each in json.loads(capsys.readouterr().out)["requirements"]] == ["met"]


@pytest.mark.parametrize("page", DOCS, ids=lambda page: page.name)
def test_a_page_of_the_docs_has_live_links_and_examples_that_run(page, tmp_path, monkeypatch):
    text = page.read_text("utf-8")
    for file, anchor in re.findall(r"\]\(([^):#]*)#?([^):]*)\)", text):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", target.read_text("utf-8").lower())
            assert anchor in [re.sub(r"[^\w -]", "", each).replace(" ", "-") for each in headings]
    monkeypatch.chdir(tmp_path)
    plt.switch_backend("agg")
    namespace = {}
    for example in re.findall(r"(?ms)^```python\n(.*?)^```", text):
        exec(example, namespace)
    plt.close("all")
