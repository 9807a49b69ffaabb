"""One run of a report: its checked assumptions, its verdicts, and the results that it hands to the builder."""

import platform
import re
import tomllib
from collections.abc import Iterable, Mapping, MutableMapping, Sequence
from importlib.metadata import version
from pathlib import Path
from typing import Any

import pandas as pd
from IPython.display import DisplayHandle, display
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from reliab_utils._publishing.parameters import checked_values, declared, spelt
from reliab_utils._publishing.project import FORMAT, PART, RESULTS, baseline, data_folder
from reliab_utils._statistics.errors import DataError, NotebookError, check_choice
from reliab_utils._statistics.results import Table, Tabular
from reliab_utils.plots._canvas import use_style

from ._output import figure_html, say, show_html
from ._scorecard import claims_table, tally_text
from ._verdicts import Claim, Conclusion

MOST_CLAIMS_SHOWN = 14
PACKAGES = ("reliab-utils", "numpy", "scipy", "pandas", "matplotlib", "statsmodels")


class Report(Tabular):
    """Made just after a notebook's parameters, as `Report("NAME", globals())`. It shows itself as their table."""

    def __init__(self, name: str, namespace: MutableMapping[str, Any]) -> None:
        self.name, self._declared = name, declared(name)
        if not self.folder.is_dir():
            raise DataError(f"There is no folder data/{name}. Run this notebook inside the project that holds it.")
        given = [key for key in self._declared if key in namespace] + _injected(namespace.get("In", ()))
        self.parameters = checked_values(self._declared, {key: namespace[key] for key in given})
        namespace.update(self.parameters)
        self.changed = [key for key, each in self._declared.items() if self.parameters[key] != each.default]
        self._paper, self._claims, self._conclusions = _published(self.folder / "published.toml")
        self._concluded: dict[str, dict[str, str]] = {}
        self._opening: list[DisplayHandle] = []
        self._judged: dict[str, dict[str, Any]] = {}
        before = (baseline(name) or {"claims": []}) if self.changed else None
        self._baseline = before and {claim["id"]: claim for claim in before["claims"]}
        use_style()

    @property
    def folder(self) -> Path:
        return data_folder(self.name)

    def read(self, file: str, **options: Any) -> pd.DataFrame:
        """A CSV file of this report's data folder, or "NAME/FILE" of another's. `options` go to pandas."""
        name, _, file = file.rpartition("/")
        return pd.read_csv(data_folder(name or self.name) / file, encoding="utf-8", **options)

    def published(self, claim: str) -> Any:
        """The printed value of a claim, so that a notebook never types it again."""
        check_choice("claim", claim, self._claims)
        return self._claims[claim].published

    def opening(self) -> None:
        """Keep a place at the top of the notebook, which `conclude` and `lead` fill in as it runs."""
        self._opening = [DisplayHandle(), DisplayHandle()]
        for place, content in zip(self._opening, (self._conclusions_table(), ""), strict=True):
            place.display(_part("opening", content), raw=True)

    def _conclusions_table(self) -> str:
        rows = ["| The paper says | We find | Verdict |", "| :-- | :-- | :-- |"]
        for each in self._conclusions.values():
            found = self._concluded.get(each.id, {"we_find": "", "verdict": "not yet run"})
            cells = (each.paper_says, found["we_find"], f"[**{found['verdict']}**](#{each.section.replace(' ', '-')})")
            rows.append("| " + " | ".join(cell.replace("|", r"\|") for cell in cells) + " |")
        return "\n".join(rows)

    def conclude(
        self, conclusion: str, outcome: bool | Iterable[bool | None] | None, we_find: str, *, key: str = ""
    ) -> None:
        """Judge one of the paper's conclusions by the outcome of a test, or of one test for each of its parts.

        `we_find` is Markdown. `key` is the number that decides it, in a few plain words, for the grid of assumptions.
        """
        check_choice("conclusion", conclusion, self._conclusions)
        each = self._conclusions[conclusion]
        found = {"id": each.id, "paper_says": each.paper_says, "we_find": _one_line(we_find)}
        found |= {"verdict": each.judge(outcome), "key": key, "short": each.short, "section": each.section}
        self._concluded[conclusion] = found
        shown = f"> **{each.short}: {found['verdict']}.** {found['we_find']}"
        display({PART: {"part": "conclusion", "conclusion": found}, "text/markdown": shown}, raw=True)
        for place in self._opening[:1]:
            place.update(_part("opening", self._conclusions_table()), raw=True)

    def lead(self, drawing: Axes | Figure, caption: str, *, alt: str) -> None:
        """Like `show`, for the one picture that carries the main finding. It stands at the top, and in the index."""
        figure = figure_html(drawing, caption, alt)
        display(_part("lead", figure, "text/html"), raw=True)
        for place in self._opening[1:]:
            place.update(_part("opening", figure, "text/html"), raw=True)

    def check(self, answers: Mapping[str, Any], notes: Mapping[str, str] | None = None) -> None:
        """Judge claims and show them. A claim that differs needs a note that gives the cause, or it is called unknown.

        An answer is a number; True or False for a statement; an array of draws for a simulated figure;
        or None where these assumptions give no answer.
        """
        for claim in [*answers, *(notes or {})]:
            check_choice("claim", claim, self._claims if claim in answers else answers)
        for claim, answer in answers.items():
            self._judged[claim] = self._judge(self._claims[claim], answer, (notes or {}).get(claim, ""))
        judged, caption = [self._judged[claim] for claim in answers], ""
        if len(judged) > MOST_CLAIMS_SHOWN:
            caption = f"{len(judged)} claims ({tally_text(judged)}). Those reproduced are listed at the end."
            judged = [claim for claim in judged if claim["verdict"] != "reproduced"]
        show_html(claims_table(judged, caption, self._baseline), tally_text([self._judged[c] for c in answers]))

    def _judge(self, claim: Claim, answer: Any, note: str) -> dict[str, Any]:
        result = claim.judge(None if claim.missing else answer)
        if claim.missing:
            note = f"The paper doesn't print {claim.missing}. {note}".strip()
        elif not note and result["verdict"] in ("differs", "unverifiable"):
            note = "This run's assumptions are not the baseline's." if self.changed else "The cause is unknown."
        drift = {"drift": claim.drift} if claim.drift else {}
        place = {"id": claim.id, "where": claim.where, "what": claim.what, "printed": claim.printed}
        return {**place, "published": claim.published, **result, "note": note, **drift}

    def finish(
        self,
        findings: Sequence[str],
        *,
        held: str = "",
        not_held: str = "",
        new: str = "",
        related: Mapping[str, str] | None = None,
        headline: str = "",
        title: str = "",
        answer: Mapping[str, object] | None = None,
    ) -> None:
        """End the report with every claim, and hand over the findings, which the page shows at its top.

        `headline` answers the title's question in a sentence or two.
        `related` has a sentence for each other report that this one bears on. `held`, `not_held` and `new` are one
        sentence each for the JSON's summary, which is otherwise drawn from the conclusions. All are Markdown.
        `title` is plain text that replaces the page's heading, and `answer` goes into the JSON as it is.
        """
        if unjudged := [each for each in self._conclusions if each not in self._concluded]:
            raise NotebookError(f"The notebook never judges {', '.join(unjudged)}. Pass each to report.conclude.")
        for claim in self._claims.values():
            if claim.missing and claim.id not in self._judged:
                self._judged[claim.id] = self._judge(claim, None, "")
        if unanswered := [claim for claim in self._claims if claim not in self._judged]:
            raise NotebookError(f"The notebook never answers {', '.join(unanswered)}. Pass each to report.check.")
        claims = [self._judged[claim] for claim in self._claims]
        if claims:
            caption = f"All {len(claims)} claims ({tally_text(claims)})."
            show_html(claims_table(claims, caption, self._baseline), caption)
        versions = ", ".join(f"{package} {version(package)}" for package in PACKAGES)
        seed = f"The seed of this run is {self.parameters['seed']}. " if "seed" in self.parameters else ""
        say(f"{seed}Computed with Python {platform.python_version()}, {versions}.")
        for place in self._opening[:1] if headline else ():
            place.update(
                _part("opening", f"**In short:** {_one_line(headline)}\n\n{self._conclusions_table()}"), raw=True
            )
        findings = [_one_line(finding) for finding in findings if finding]
        conclusions = [self._concluded[each] for each in self._conclusions]
        if conclusions:
            held = held or " ".join(each["we_find"] for each in conclusions if each["verdict"] == "holds")
            not_held = not_held or " ".join(each["we_find"] for each in conclusions if each["verdict"] != "holds")
            new = new or " ".join(findings)
        results = {
            "format": FORMAT,
            "report": self.name,
            "paper": self._paper,
            "parameters": self.parameters,
            "changed": self.changed,
            **({"title": title} if title else {}),
            **({"answer": answer} if answer else {}),
            **({"headline": _one_line(headline)} if headline else {}),
            "conclusions": conclusions,
            "findings": findings,
            "summary": {"held": _one_line(held), "not_held": _one_line(not_held), "new": _one_line(new)},
            "related": {name: _one_line(sentence) for name, sentence in (related or {}).items()},
            "claims": claims,
        }
        markdown = "**Findings**\n\n" + "\n".join(f"- {finding}" for finding in findings)
        display({RESULTS: results, "text/markdown": markdown}, raw=True)

    def _table(self) -> Table:
        rows = [
            (
                key,
                each.meaning,
                spelt(each.default),
                *([spelt(self.parameters[key])] if self.changed else []),
                each.allowed,
            )
            for key, each in self._declared.items()
        ]
        header = ("parameter", "meaning", "default", *(["this run"] if self.changed else []), "allowed")
        return f"Change any of these with: reliab build {self.name} -p NAME=VALUE", header, rows


def _part(part: str, content: str, kind: str = "text/markdown") -> dict[str, object]:
    return {PART: {"part": part}, kind: content}


def _one_line(prose: str) -> str:
    return " ".join(prose.split())


def _injected(history: Sequence[str]) -> list[str]:
    """The names in the cell that papermill adds. It sets a misspelt one without complaint."""
    cells = [cell for cell in history if cell.startswith("# Parameters\n")]
    return re.findall(r"(?m)^(\w+) = ", cells[-1]) if cells else []


def _published(path: Path) -> tuple[dict[str, str], dict[str, Claim], dict[str, Conclusion]]:
    if not path.is_file():
        return {}, {}, {}
    try:
        content = tomllib.loads(path.read_text("utf-8"))
        claims = {key: Claim(key, **fields) for key, fields in content["claims"].items()}
        conclusions = {key: Conclusion(key, **fields) for key, fields in content.get("conclusions", {}).items()}
        return content["paper"], claims, conclusions
    except (tomllib.TOMLDecodeError, KeyError, TypeError) as error:
        raise DataError(f"Can't read {path}: {error}") from None
