"""What users stored with each release still opens whole. tests/stored/ is as those releases wrote it."""

import json
import shutil
import tomllib
from pathlib import Path

import pytest
from projects import STORED, contents, results

import reliab_utils as ru
from reliab_utils._cli import main
from reliab_utils._publishing.combinations import declared_combinations
from reliab_utils._publishing.front_page import index_page
from reliab_utils._publishing.parameters import checked_values, declared
from reliab_utils._publishing.project import baseline
from reliab_utils._publishing.prose import Prose
from reliab_utils.report import Report
from reliab_utils.report._published import read_published

RELEASES = ["1.0.0", "1.1.0", "1.2.0"]
PAPER = "rheinfurth_1985"
each_release = pytest.mark.parametrize("release", RELEASES, indirect=True)


@pytest.fixture
def release(request, tmp_path, monkeypatch):
    """The working folder is a user's copy from that release. A file that it didn't change is stored only once."""
    for version in RELEASES[: RELEASES.index(request.param) + 1]:
        shutil.copytree(STORED / version, tmp_path, dirs_exist_ok=True)
    (tmp_path / "notebooks").mkdir(exist_ok=True)
    monkeypatch.chdir(tmp_path)


def toml(file):
    return tomllib.loads(Path(file).read_text("utf-8"))


@each_release
def test_report_json_is_the_baseline_of_a_rerun_and_shows_on_the_front_page(release, capsys):
    stored = {name: results(name) for name in (PAPER, "your_data")}
    assert baseline(PAPER) == stored[PAPER]
    index = index_page(stored)
    sentences = [each["we_find"] for each in stored[PAPER].get("conclusions", ())] or stored[PAPER]["summary"].values()
    assert all(Prose("index", []).inline(sentence) in index for sentence in sentences)
    assert 'href="your_data.html"' in index

    report = Report(PAPER, {"level": 0.8})
    report.opening()
    report.check({"unchamfered.b1": 1.0})
    assert 'data-head="Baseline">413.' in capsys.readouterr().out


@each_release
def test_published_toml_keeps_every_entry(release):
    file = Path("data", PAPER, "published.toml")
    published = read_published(file)
    for kind, entries in (("claims", published.claims), ("conclusions", published.conclusions)):
        assert entries.keys() == toml(file).get(kind, {}).keys()
        assert all(vars(entries[key]).items() >= toml(file)[kind][key].items() for key in entries)
    assert published.paper == toml(file)["paper"] and len(published.rules) == len(toml(file).get("rules", ()))


@each_release
@pytest.mark.parametrize("name", [PAPER, "your_data"])
def test_parameters_toml_keeps_its_defaults_and_its_alternatives(release, name):
    stored = results(name)
    assert checked_values(declared(name), {}) == stored["parameters"]
    combinations = [combination.changed for combination in declared_combinations(name)]
    assert combinations == [run["changed"] for run in stored.get("sweep", ())]


@each_release
def test_data_files_read_whole(release):
    report = Report(PAPER, {})
    assert report.changed_data == [] and len(report.read("table1.csv")) == 18
    file = Path("data/your_data/simulated_pumps.csv")
    pumps = [line for line in file.read_text("utf-8").splitlines() if line.startswith("P-")]
    data = ru.read_life_data(file)
    assert (data.units, data.failures) == (len(pumps), sum(line.endswith("failed") for line in pumps))


@pytest.mark.parametrize("release", ["1.2.0"], indirect=True)
def test_copied_notebooks_build_into_their_old_folder_whose_files_are_kept(release):
    for name in (f"{PAPER}.html", f"{PAPER}.ipynb", "your_data.html", "your_data.csv", "index.html"):
        Path("reports", name).write_text("As the release wrote it, or with my notes.", "utf-8")
    before = contents("reports")
    assert main(["build"]) == 0
    assert contents("reports/earlier") == before
    stored = json.loads(before[Path(f"{PAPER}.json")])
    assert [claim["verdict"] for claim in results(PAPER)["claims"]] == [claim["verdict"] for claim in stored["claims"]]
    assert len(results(PAPER)["sweep"]) == len(stored["sweep"]) and "answer" in results("your_data")
