"""`reliab fit`, `reliab report` and the notebook behind it."""

import csv
import html
import json
import math
import re
from html.parser import HTMLParser

import jupytext
import matplotlib.pyplot as plt
import nbformat
import pytest
from projects import ROOT
from pytest import approx
from scipy import stats

from reliab_utils import DataError
from reliab_utils._cli import main
from reliab_utils._own_data.reading import records
from reliab_utils._publishing.project import RESULTS
from reliab_utils.report import _output, _report

FAILURES, SURVIVORS = [410, 620, 700, 830, 910], [500, 1000, 1000]
PUMPS = "hours\n" + "\n".join([*map(str, FAILURES), *(f"{age}+" for age in SURVIVORS)])
UNFAILED = "hours\n300+\n400+\n"
HOSTILE = """<script>alert(1)</script> $x$ *a* _b_ {{ 7*7 }} "q" 'r' &amp; `c` [d](e) \\"""


@pytest.fixture
def fit(tmp_path, capsys):
    def run(content, *flags):
        (tmp_path / "pumps.csv").write_text(content, "utf-8")
        capsys.readouterr()  # whatever a notebook's cells printed before
        return main(["fit", str(tmp_path / "pumps.csv"), *flags]), *capsys.readouterr()

    return run


def test_the_json_holds_the_maximum_that_scipy_finds(fit):
    status, out, err = fit(PUMPS, "--json", "--method", "lr")
    result = json.loads(out)
    beta, _, eta = stats.weibull_min.fit(stats.CensoredData(FAILURES, right=SURVIVORS), floc=0)
    life = stats.weibull_min(beta, scale=eta)
    assert (status, err) == (0, "")
    assert [result[key] for key in ("format", "units", "failures", "model", "level")] == [2, 8, 5, "weibull", 0.9]
    assert result["params"] == approx({"beta": beta, "eta": eta}, rel=1e-4)
    assert result["loglik"] == approx(life.logpdf(FAILURES).sum() + life.logsf(SURVIVORS).sum())
    assert result["intervals"]["B10"][0] < life.ppf(0.1) < result["intervals"]["B10"][1]
    assert '"hours" as the age' in " ".join(result["account"])


def test_the_short_answer_leads_with_the_verdict_and_says_how_the_file_was_read(fit):
    status, out, _ = fit(PUMPS)
    assert status == 0 and out.startswith("Wear-out")
    assert "calibrated" in out and "5 failed at a known age and 3 had not failed" in out


def test_with_no_failures_there_is_no_estimate_but_a_shape_gives_a_bound(fit):
    status, out, err = fit(UNFAILED)
    assert (status, out) == (3, "") and "--beta" in err
    status, out, _ = fit(UNFAILED, "--beta", "2", "--json")
    assert status == 0 and "Infinity" not in out
    assert json.loads(out)["intervals"]["eta"] == [approx(500 / math.sqrt(math.log(10))), None]


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ((), "--failed VALUE"),
        (("--failed", "1", "--level", "90"), "0.9"),
        (("--failed", "1", "--model", "wiebull"), "weibull"),
    ],
)
def test_bad_input_has_status_two_and_a_remedy(fit, flags, words):
    status, out, err = fit("hours,status\n5,1\n7,1\n9,0", *flags)
    assert (status, out) == (2, "") and words in err


def test_requirements_and_further_quantities_reach_the_json_in_order(fit):
    flags = "--require", "R(100)=0.999", "--require", "B10=10", "--show", "B0.1", "--beta", "1.5:3", "--json"
    status, out, _ = fit(UNFAILED, *flags)
    result, hazard = json.loads(out), math.log(10) * 100**1.5 / (300**1.5 + 400**1.5)
    assert status == 0 and "B0.1" in result["intervals"]
    assert [(r["what"], r["verdict"]) for r in result["requirements"]] == [("R(100)", "undecided"), ("B10", "met")]
    assert result["requirements"][0]["bound"] == approx(math.exp(-hazard))


@pytest.mark.parametrize(("name", "start"), [("a.png", b"\x89PNG"), ("new/a.SVG", b"<?xml"), ("a.pdf", b"%PDF")])
def test_the_plot_is_written_in_the_form_that_its_name_asks_for(fit, tmp_path, name, start):
    with plt.rc_context():
        status, out, _ = fit(PUMPS, "--method", "lr", "--json", "--plot", str(tmp_path / name))
    assert status == 0 and json.loads(out) and (tmp_path / name).read_bytes().startswith(start)


def test_the_plot_never_overwrites_the_data(fit, tmp_path):
    status, _, err = fit(PUMPS, "--plot", str(tmp_path / "pumps.csv"))
    assert status == 2 and ".png" in err and (tmp_path / "pumps.csv").read_text() == PUMPS


@pytest.fixture
def findings(tmp_path, monkeypatch):
    """The notebook's cells run here, which saves starting a kernel."""
    shown = []
    for module in (_output, _report):
        monkeypatch.setattr(module, "display", lambda bundle, raw: shown.append(bundle))
    plt.switch_backend("agg")

    def run(content, **parameters):
        (tmp_path / "pumps.csv").write_text(content, "utf-8")
        namespace = {}
        shown.clear()
        with plt.rc_context():
            for cell in jupytext.read(ROOT / "notebooks" / "your_data.py").cells:
                exec(cell.source if cell.cell_type == "code" else "", namespace)
                if "parameters" in cell.metadata.get("tags", ()):
                    namespace |= {"data_file": str(tmp_path / "pumps.csv"), **parameters}
        run.results, run.page = shown[-1][RESULTS], " ".join(each.get("text/html", "") for each in shown)
        run.found = namespace["found"]
        run.prose = "\n".join(each.get("text/markdown", "") for each in shown[:-1])
        return html.unescape(shown[-1]["text/markdown"])

    return run


DECISIONS = {"horizon": 500, "planned_cost": 1, "unplanned_cost": 10}


def test_the_report_on_no_failures_gives_the_reason_and_the_weibayes_bound(findings):
    found = findings(UNFAILED, beta=2, **DECISIONS)
    b10 = 500 * math.sqrt(-math.log(0.9) / math.log(10))
    assert "If the shape is 2" in found and f"B10 is at least {b10:.0f} hours" in found
    assert "beyond the greatest age seen" in found


def test_the_report_with_no_estimate_gives_the_reason_and_bounds_over_shapes(findings):
    found = findings("hours\n100+\n200+\n300", **DECISIONS)
    assert (
        "no finite estimate" in found
        and "can't tell" in found
        and "β = 0.5" in repr(findings.found.figures)
        and "β = 4" in repr(findings.found.figures)
    )


def test_the_report_on_early_failures_says_that_no_replacement_pays(findings):
    found = findings("hours\n1\n6\n40\n300\n2500+\n9000+\n9000+", **DECISIONS)
    assert "Early failures" in found and "No planned replacement pays" in found


def test_the_report_holds_the_answer_that_fit_prints(findings, fit):
    findings(PUMPS, requirements="B10=400; R(100)=0.9", quantities="B5")
    out = fit(PUMPS, "--require", "B10=400", "--require", "R(100)=0.9", "--show", "B5", "--json")[1]
    assert findings.results["answer"] == json.loads(out)


def test_one_cost_without_the_other_is_refused(findings):
    with pytest.raises(DataError, match="both"):
        findings(PUMPS, planned_cost=1)


class Page(HTMLParser):
    def __init__(self, markup):
        super().__init__()
        self.text, self.scripts = "", ""
        self.feed(markup)

    def handle_data(self, data):
        if self.cdata_elem == "script":
            self.scripts += data
        else:
            self.text += data


def test_a_report_shows_the_files_text_as_typed(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(records, "read_for_command", None)  # only the notebook reads the file
    cell = '"' + HOSTILE.replace('"', '""') + '"'
    rows = [f"{age},F,{cell},x" for age in (410, 620, 830)] + [f"{age},F,plain,x" for age in (300, 700)]
    path = tmp_path / "$y$ {{ 6+6 }} 'n' & _m_.csv"
    path.write_text("\n".join([f"hours,state,site,{cell}", *rows, "900,S,plain,x"]), "utf-8")
    flags = ["--group", "site", "--unit", HOSTILE, "--horizon", "50", "--planned-cost", "1", "--unplanned-cost", "9"]
    assert main(["report", str(path), "--out", str(tmp_path / "out"), *flags]) == 0
    assert "Columns used" in capsys.readouterr().out
    page = Page((tmp_path / "out" / "your_data.html").read_text("utf-8"))
    assert "alert" not in page.scripts
    assert f'for "{HOSTILE}"' in page.text and f'"{HOSTILE[:40]}' in page.text and f"How {path.name} was" in page.text
    for output in (
        o for c in nbformat.read(tmp_path / "out" / "your_data.ipynb", 4).cells for o in c.get("outputs", ())
    ):
        assert not re.search(r"<script|\$x\$|\*a\*|\{\{", output.data.get("text/markdown", ""))
        assert "<script" not in output.data.get("text/html", "")
    results = json.loads((tmp_path / "out" / "your_data.json").read_text("utf-8"))
    assert results["title"] == path.name and results["answer"]["forecast"]["horizon"] == 50
    sheet = list(csv.DictReader((tmp_path / "out" / "your_data.csv").read_text("utf-8-sig").splitlines()))
    assert {row["group"] for row in sheet if row["section"] == "groups"} == {"", HOSTILE, "plain"}
    assert results["parameters"]["horizon"] == 50 and "prediction interval" in " ".join(results["findings"])


def test_fit_takes_a_forecast_and_prints_it_for_a_spreadsheet(fit):
    flags = ["--horizon", "200", "--periods", "2", "--retire-at", "1100", "--new-units", "3", "--method", "lr"]
    forecast = json.loads(fit(PUMPS, *flags, "--json")[1])["forecast"]
    status, out, _ = fit(PUMPS, *flags, "--csv")
    rows = {row["quantity"]: row for row in csv.DictReader(out.splitlines()) if row["section"] == "forecast"}
    assert status == 0 and forecast["running"] == 3
    assert float(rows["failures in period 2"]["estimate"]) == approx(forecast["periods"][1]["expected"])


def test_the_report_has_no_section_for_what_was_not_given(findings):
    findings(PUMPS)
    assert "##" not in findings.prose
    findings(PUMPS, horizon=100)
    assert re.findall(r"## (.*)", findings.prose) == ["How many more will fail?"]


def test_a_report_on_a_file_that_cannot_be_read_names_the_option_and_writes_nothing(tmp_path, capsys):
    (tmp_path / "pumps.csv").write_text("hours,status\n5,1\n7,1\n9,0")
    assert main(["report", str(tmp_path / "pumps.csv"), "--out", str(tmp_path / "out")]) == 2
    assert "--failed" in capsys.readouterr().err and not (tmp_path / "out").exists()
