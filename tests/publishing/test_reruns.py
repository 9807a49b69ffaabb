"""Each paper's notebook under plain papermill, with every parameter far from its default and as cheap as can be."""

import json
import re
import subprocess
import sys

import nbformat
import pytest
from projects import ROOT

from reliab_utils._cli import main
from reliab_utils._publishing.notebooks import available
from reliab_utils._publishing.parameters import declared
from reliab_utils._publishing.project import RESULTS

FAR = {
    "rheinfurth_1985": {
        "blades_per_disk": 20,
        "level": 0.8,
        "allowed_cracks": 3,
        "mission_time": 100,
        "prior_service": 9000,
        "disks_differ": True,
        "with_odd_disk": True,
        "family": "lognormal",
        "leave_out": "longest, new2",
        "use_inspections": False,
        "seed": 1,
    },
    "patil_1986": {
        "level": 0.8,
        "channels": 5,
        "log_covers": "controller",
        "blades_per_disk": 500,
        "hours": "meter",
        "controller_model": "lognormal",
        "crack_times": "right",
        "disks_differ": True,
        "with_odd_disk": True,
        "family": "inverse_gaussian",
        "repeats": 200,
        "seed": 1,
    },
    "gray_1985": {
        "rank_method": "exact",
        "direction": "y_on_x",
        "drop_outliers": False,
        "survivor_ages": "spread_half",
        "assumed_beta": 4,
        "level": 0.6,
        "seed": 1,
    },
    "abernethy_1985": {
        "samples_per_cell": 200,
        "betas": [0.6],
        "failures": [4],
        "mean_sample_size": 15,
        "level": 0.8,
        "stop_at_failure": True,
        "exact_limits": True,
        "inspections": 30,
        "calibration_samples": 50,
        "seed": 1,
    },
    "powell_2011": {
        "weights": [0.4],
        "units": 300,
        "cutoff": 90,
        "level": 0.8,
        "eta_a": 10,
        "beta_a": 1.5,
        "eta_b": 80,
        "beta_b": 6,
        "beta_limits": [0.5, 8],
        "eta_widening": 1e3,
        "data_file": str(ROOT / "data" / "your_data" / "simulated_pumps.csv"),
        "zero_time": "omit",
        "repeats": 4,
        "seed": 1,
    },
}

# What each rerun must conclude, for reasons known beforehand: the verdict, and words that its sentence must have.
EXPECTED = {
    "rheinfurth_1985": {
        # With the unblended disk, a gain is neither shown nor excluded.
        "redesign": ("can't be checked", "too few to prove a gain"),
        # Thirteen cracks among 20 blades stand out by any model.
        "odd_disk": ("holds", "It had 13 cracks"),
        # His formula is for independent blades, which these are not.
        "disk": ("holds", "cracks bunch"),
    },
    "patil_1986": {
        # The Weibull still fits the log, but five channels outlast the printed two.
        "controllers": ("does not hold", "too short, on the safe side"),
        # The printed life doesn't follow from these disks either.
        "blades": ("does not hold", "His B1 life is"),
        "survivors": ("holds", "too short"),
    },
    "gray_1985": {
        # If the survivors are young, nearly every unit that grew old has failed, which is wear-out. But the
        # failure at 1.5 s, which this run keeps, flattens the pool's line.
        "early": ("holds in part", "valve's is above 1"),
        # Subtracting a time lowers the shape, whatever the ranks.
        "clock": (None, "shape falls"),
        "three": ("can't be checked", "doesn't say how roughly"),
    },
    "abernethy_1985": {
        # A test that stops at its fourth failure overstates the shape, and its plain intervals are too narrow.
        "accurate": ("does not hold", "At worst"),
        "weibayes": ("holds", "borrowed from 4 earlier failures"),
        "wide": ("does not apply", "no samples with 10 or 20 failures"),
    },
    "powell_2011": {
        # These two modes hardly overlap, so every test shows both.
        "detects": ("holds", "4 of 4"),
        "no_phantoms": (None, "false alarm in 0 of 4"),
        "recovers": ("does not apply", "say too little"),
    },
}


@pytest.mark.parametrize("name", FAR)
def test_a_distant_rerun_finishes_with_conclusions_of_its_own(name, tmp_path):
    source, out = ROOT / "notebooks" / f"{name}.ipynb", tmp_path / "out.ipynb"
    run = [sys.executable, "-m", "papermill", source, out, "--cwd", tmp_path, "-y", json.dumps(FAR[name])]
    finished = subprocess.run(run, capture_output=True, encoding="utf-8")
    assert finished.returncode == 0, finished.stderr[-2000:]
    outputs = [output for cell in nbformat.read(out, 4).cells for output in cell.get("outputs", ())]
    assert [output.text for output in outputs if "Warning" in output.get("text", "")] == []
    prose = " ".join(output.get("data", {}).get("text/markdown", "") for output in outputs)
    assert re.findall(r".{0,40}\b(?:nan|inf|np\.\w+)\b.{0,40}", prose) == []
    results = outputs[-1].data[RESULTS]
    baseline = json.loads((ROOT / "reports" / f"{name}.json").read_text("utf-8"))
    assert results["changed"] == list(declared(name))
    assert [claim["id"] for claim in results["claims"]] == [claim["id"] for claim in baseline["claims"]]
    found, before = ([each["we_find"] for each in run["conclusions"]] for run in (results, baseline))
    assert sum(map(str.__ne__, found, before)) > len(before) / 2
    concluded = {each["id"]: each for each in results["conclusions"]}
    for conclusion, (verdict, words) in EXPECTED[name].items():
        assert words in concluded[conclusion]["we_find"]
        if verdict:
            assert concluded[conclusion]["verdict"] == verdict


def test_a_blade_signed_from_the_shorter_list_says_so_and_is_lower(tmp_path):
    assert main(["build", "blades", "-p", "records=rheinfurth", "--out", str(tmp_path)]) == 0
    shorter, fullest = (
        json.loads((folder / "blades.json").read_text("utf-8"))["signed"][0] for folder in (tmp_path, ROOT / "reports")
    )
    assert "shorter list of 37 disks" in shorter["note"]
    assert shorter["value"] < fullest["value"]


@pytest.mark.parametrize("name", [name for name in available(ROOT) if declared(name)])
def test_a_value_out_of_range_is_refused_by_name_before_anything_runs(name, tmp_path, capsys):
    for key, parameter in declared(name).items():
        if parameter.type != "text":
            assert main(["build", name, "-p", f"{key}=-1e12", "--out", str(tmp_path / "out")]) == 2
            assert key in capsys.readouterr().err and not (tmp_path / "out").exists()
