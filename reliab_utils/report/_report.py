"""One run of a report: its checked assumptions, its claims, and the results that it hands to the builder."""

import platform
import re
import tomllib
from collections.abc import Mapping, MutableMapping, Sequence
from importlib.metadata import version
from pathlib import Path
from typing import Any

import pandas as pd
from IPython.display import display

from .._errors import DataError, NotebookError, check_choice
from .._parameters import checked_values, declared, spelt
from .._project import FORMAT, RESULTS, baseline, data_folder
from .._results import Table, Tabular
from ..plots._canvas import use_style
from ._output import say, show_html
from ._scorecard import claims_table, tally_text
from ._verdicts import Claim

MOST_CLAIMS_SHOWN = 14
PACKAGES = ("reliab-utils", "numpy", "scipy", "pandas", "matplotlib", "emcee")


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
        self._paper, self._claims = _published(self.folder / "published.toml")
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
    ) -> None:
        """End the report with every claim, and hand over the findings, which the page shows at its top.

        `held`, `not_held` and `new` are one sentence each for the index; `related` has one for each other
        report that this one bears on. All are Markdown.
        """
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
        findings = [_one_line(finding) for finding in findings if finding]
        results = {
            "format": FORMAT,
            "report": self.name,
            "paper": self._paper,
            "parameters": self.parameters,
            "changed": self.changed,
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


def _one_line(prose: str) -> str:
    return " ".join(prose.split())


def _injected(history: Sequence[str]) -> list[str]:
    """The names in the cell that papermill adds. It sets a misspelt one without complaint."""
    cells = [cell for cell in history if cell.startswith("# Parameters\n")]
    return re.findall(r"(?m)^(\w+) = ", cells[-1]) if cells else []


def _published(path: Path) -> tuple[dict[str, Any], dict[str, Claim]]:
    if not path.is_file():
        return {}, {}
    try:
        content = tomllib.loads(path.read_text("utf-8"))
        return content["paper"], {key: Claim(key, **fields) for key, fields in content["claims"].items()}
    except (tomllib.TOMLDecodeError, KeyError, TypeError) as error:
        raise DataError(f"Can't read {path}: {error}") from None
