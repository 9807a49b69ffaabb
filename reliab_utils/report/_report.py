"""One run of a report: its checked assumptions, its verdicts, and the results that it hands to the builder."""

from __future__ import annotations

import platform
import re
from collections.abc import Iterable, Mapping, MutableMapping, Sequence
from dataclasses import asdict
from importlib.metadata import version
from pathlib import Path
from typing import Any

import pandas as pd
from IPython.display import display
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from reliab_utils._publishing.parameters import checked_values, declared, spelt
from reliab_utils._publishing.project import FORMAT, PART, RESULTS, baseline, data_folder, own_project
from reliab_utils._publishing.scorecard import claims_table, tally_text
from reliab_utils._statistics.errors import DataError, NotebookError, check_choice
from reliab_utils._statistics.results import Table, Tabular
from reliab_utils.plots._canvas import use_style

from ._opening import Opening, page_part, warn_of_changes
from ._output import figure_html, say, show_html
from ._published import Claim, read_published

MOST_CLAIMS_SHOWN = 14  # a longer table would break the story; every claim is listed at the end
PACKAGES = ("reliab-utils", "numpy", "scipy", "pandas", "matplotlib", "statsmodels")


class Report(Tabular):
    """One run of a notebook: its checked parameters, and its verdicts on a paper.

    Make it just after the notebook's parameters. It sets the figures' style, and shows itself as a table of the
    parameters.

    Parameters
    ----------
    name : str
        The notebook's name, which is also that of its folder under `data`.
    namespace : dict
        The notebook's `globals()`. The parameters in it are checked against `parameters.toml`, and put back in their
        proper types.
    copied : bool, default False
        Whether the notebook is a copy from `reliab init`, which has data of its own. It then stops if it can't find
        them, where any other notebook reads the data that the package carries.

    Attributes
    ----------
    name : str
        The notebook's name.
    parameters : dict
        The value of every parameter in this run.
    changed : list of str
        The parameters that differ from the baseline's.
    folder : Path
        The notebook's data folder.

    Examples
    --------
    >>> report = ru.report.Report("rheinfurth_1985", {"level": "0.95"})
    >>> report.changed, report.parameters["level"]
    (['level'], 0.95)
    """

    def __init__(self, name: str, namespace: MutableMapping[str, Any], *, copied: bool = False) -> None:
        self.name = name
        if copied and own_project() is None:
            raise DataError(
                f"This copy of {name} has data of its own, but it was started in {Path.cwd()}, outside its project, "
                "so it can't find them. Start it in the folder that holds it; with papermill, give that as its cwd."
            )
        if not self.folder.is_dir():
            raise DataError(f"There is no folder data/{name}. Run this notebook inside the project that holds it.")
        self._declared = declared(name)
        given = [key for key in self._declared if key in namespace]
        given += _injected_names(namespace.get("In", ()))
        self.parameters = checked_values(self._declared, {key: namespace[key] for key in given})
        namespace.update(self.parameters)
        self.changed = [key for key, each in self._declared.items() if self.parameters[key] != each.default]

        self._published = read_published(self.folder / "published.toml")
        self._baseline = _baseline_claims(name) if self.changed else None
        self._judged: dict[str, dict[str, Any]] = {}
        self._concluded: dict[str, dict[str, str]] = {}
        self._opening: Opening | None = None
        use_style()

    @property
    def folder(self) -> Path:
        """The folder that holds this notebook's data."""
        return data_folder(self.name)

    def read(self, file: str, **options: Any) -> pd.DataFrame:
        """Read a CSV file from the data folder.

        Parameters
        ----------
        file : str
            The file's name, or "NAME/FILE" for a file in another notebook's folder.
        **options
            Passed to `pandas.read_csv`.

        Returns
        -------
        DataFrame
            The file's table.

        Examples
        --------
        >>> report = ru.report.Report("rheinfurth_1985", {})
        >>> len(report.read("table1.csv"))
        18
        """
        name, _, file = file.rpartition("/")
        return pd.read_csv(data_folder(name or self.name) / file, encoding="utf-8", **options)

    def published(self, claim: str) -> Any:
        """What the paper prints for a claim, so that a notebook never types it again.

        Parameters
        ----------
        claim : str
            The claim's id in `published.toml`.

        Returns
        -------
        float or str
            The printed number, or the statement.

        Examples
        --------
        >>> ru.report.Report("rheinfurth_1985", {}).published("unchamfered.b1")
        413.0
        """
        check_choice("claim", claim, self._published.claims)
        return self._published.claims[claim].published

    def opening(self) -> None:
        """Keep a place at the top of the notebook, which `conclude`, `lead` and `finish` fill in as it runs.

        If a parameter has been changed, it also says that this run is not the baseline.

        Examples
        --------
        >>> report.opening()  # doctest: +SKIP
        """
        if self.changed:
            warn_of_changes({key: (self._declared[key].default, self.parameters[key]) for key in self.changed})
        self._opening = Opening(self._published.conclusions.values())

    def conclude(
        self, conclusion: str, outcome: bool | Iterable[bool | None] | None, we_find: str, *, key: str = ""
    ) -> None:
        """Judge one of the paper's conclusions, and show the verdict.

        Parameters
        ----------
        conclusion : str
            The conclusion's id in `published.toml`.
        outcome : bool, None, or a list of them
            The outcome of a test, or of one for each part of the conclusion. None is a part that can't be tested.
        we_find : str
            What we find, in Markdown.
        key : str, optional
            The number that decides it, in a few plain words, for the grid of assumptions.

        Examples
        --------
        >>> report.conclude("redesign", ratio > 1, "The new blade lasts longer.", key="13 times")  # doctest: +SKIP
        """
        check_choice("conclusion", conclusion, self._published.conclusions)
        stated = self._published.conclusions[conclusion]
        found = {
            "id": stated.id,
            "paper_says": stated.paper_says,
            "we_find": _one_line(we_find),
            "verdict": stated.judge(outcome),
            "key": key,
            "short": stated.short,
            "section": stated.section,
        }
        self._concluded[conclusion] = found
        shown = f"> **{stated.short}: {found['verdict']}.** {found['we_find']}"
        display({PART: {"part": "conclusion", "conclusion": found}, "text/markdown": shown}, raw=True)
        if self._opening:
            self._opening.show_summary(self._concluded)

    def lead(self, drawing: Axes | Figure, caption: str, *, alt: str) -> None:
        """Show the one picture that carries the main finding. It stands at the top, and on the front page.

        Parameters
        ----------
        drawing : Axes or Figure
            The finished figure, or any axes of it.
        caption : str
            What to see in it, as plain text.
        alt : str
            A description for one who can't see it.

        Examples
        --------
        >>> report.lead(ax, "Each dot is a disk.", alt="Two rising lines, far apart.")  # doctest: +SKIP
        """
        figure = figure_html(drawing, caption, alt)
        display(page_part("lead", figure, "text/html"), raw=True)
        if self._opening:
            self._opening.show_picture(figure)

    def check(self, answers: Mapping[str, Any], notes: Mapping[str, str] | None = None) -> None:
        """Judge claims against what the paper prints, and show them.

        Parameters
        ----------
        answers : dict
            For each claim's id: a number; True or False for a statement; an array of draws for a simulated figure;
            or None where this run's assumptions give no answer.
        notes : dict, optional
            A remark for any of those claims. One that differs needs its cause, or that is called unknown.

        Examples
        --------
        >>> report.check({"unchamfered.b1": fit.b_life(1)})  # doctest: +SKIP
        """
        notes = notes or {}
        for claim in answers:
            check_choice("claim", claim, self._published.claims)
        for claim in notes:
            check_choice("claim", claim, answers)
        for claim, answer in answers.items():
            self._judged[claim] = self._judge(self._published.claims[claim], answer, notes.get(claim, ""))

        judged = [self._judged[claim] for claim in answers]
        if len(judged) > MOST_CLAIMS_SHOWN:
            caption = f"{len(judged)} claims ({tally_text(judged)}). Those reproduced are listed at the end."
            shown = [claim for claim in judged if claim["verdict"] != "reproduced"]
        else:
            caption = ""
            shown = judged
        show_html(claims_table(shown, caption, self._baseline), tally_text(judged))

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
        advice: str = "",
        spreadsheet: str = "",
    ) -> None:
        """End the report: list every claim, and hand the results to the builder.

        It fails if a claim or a conclusion has not been judged. All the sentences are Markdown.

        Parameters
        ----------
        findings : list of str
            What the reproduction adds to the paper.
        held, not_held, new : str, optional
            A sentence each for the JSON's summary, which is otherwise drawn from the conclusions and the findings.
        related : dict, optional
            A sentence for each other report that this one bears on.
        headline : str, optional
            "In short": the answer to the title's question, in a sentence or two.
        title : str, optional
            Plain text that replaces the page's heading.
        answer : dict, optional
            Goes into the JSON as it is.
        advice : str, optional
            "What to do": the number or the method that an engineer should use today.
        spreadsheet : str, optional
            The text of a CSV file, which the builder writes beside the page as NAME.csv.

        Examples
        --------
        >>> report.finish(["We add intervals."], headline="It lasts longer.", advice="Use B1.")  # doctest: +SKIP
        """
        conclusions = self._every_conclusion()
        claims = self._every_claim()
        findings = [_one_line(finding) for finding in findings if finding]
        headline = _one_line(headline)
        advice = _one_line(advice)

        if claims:
            caption = f"All {len(claims)} claims ({tally_text(claims)})."
            show_html(claims_table(claims, caption, self._baseline), caption)
        say(self._provenance())
        if self._opening:
            self._opening.show_summary(self._concluded, headline, advice)

        if conclusions:
            held = held or " ".join(each["we_find"] for each in conclusions if each["verdict"] == "holds")
            not_held = not_held or " ".join(each["we_find"] for each in conclusions if each["verdict"] != "holds")
            new = new or " ".join(findings)
        summary = {"held": _one_line(held), "not_held": _one_line(not_held), "new": _one_line(new)}
        related = {name: _one_line(sentence) for name, sentence in (related or {}).items()}
        rules = [asdict(rule) for rule in self._published.rules]
        optional = {"title": title, "answer": answer, "headline": headline, "advice": advice, "rules": rules}
        results = {
            "format": FORMAT,
            "report": self.name,
            "paper": self._published.paper,
            "parameters": self.parameters,
            "changed": self.changed,
            **{key: value for key, value in optional.items() if value},
            "conclusions": conclusions,
            "findings": findings,
            "summary": summary,
            "related": related,
            "claims": claims,
        }
        bullets = "\n".join(f"- {finding}" for finding in findings)
        output: dict[str, object] = {RESULTS: results, "text/markdown": f"**Findings**\n\n{bullets}"}
        if spreadsheet:
            output[PART] = {"part": "spreadsheet", "text": spreadsheet}
        display(output, raw=True)

    def _judge(self, claim: Claim, answer: Any, note: str) -> dict[str, Any]:
        """The claim's entry in the JSON."""
        result = claim.judge(None if claim.missing else answer)
        if claim.missing:
            note = f"The paper doesn't print {claim.missing}. {note}".strip()
        elif not note and result["verdict"] in ("differs", "unverifiable"):
            note = "This run's assumptions are not the baseline's." if self.changed else "The cause is unknown."
        entry = {
            "id": claim.id,
            "where": claim.where,
            "what": claim.what,
            "printed": claim.printed,
            "published": claim.published,
            **result,
            "note": note,
        }
        if claim.drift:
            entry["drift"] = claim.drift
        return entry

    def _every_conclusion(self) -> list[dict[str, str]]:
        unjudged = [key for key in self._published.conclusions if key not in self._concluded]
        if unjudged:
            raise NotebookError(f"The notebook never judges {', '.join(unjudged)}. Pass each to report.conclude.")
        return [self._concluded[key] for key in self._published.conclusions]

    def _every_claim(self) -> list[dict[str, Any]]:
        for claim in self._published.claims.values():
            if claim.missing and claim.id not in self._judged:  # it can't be checked, so it needs no answer
                self._judged[claim.id] = self._judge(claim, None, "")
        unanswered = [key for key in self._published.claims if key not in self._judged]
        if unanswered:
            raise NotebookError(f"The notebook never answers {', '.join(unanswered)}. Pass each to report.check.")
        return [self._judged[key] for key in self._published.claims]

    def _provenance(self) -> str:
        versions = ", ".join(f"{package} {version(package)}" for package in PACKAGES)
        computed = f"Computed with Python {platform.python_version()}, {versions}."
        if "seed" in self.parameters:
            return f"The seed of this run is {self.parameters['seed']}. {computed}"
        return computed

    def _table(self) -> Table:
        header = ["parameter", "meaning", "default"]
        if self.changed:
            header.append("this run")
        rows = []
        for key, parameter in self._declared.items():
            row = [key, parameter.meaning, spelt(parameter.default)]
            if self.changed:
                row.append(spelt(self.parameters[key]))
            rows.append([*row, parameter.allowed])
        return f"Change any of these with: reliab build {self.name} -p NAME=VALUE", [*header, "allowed"], rows


def _one_line(prose: str) -> str:
    return " ".join(prose.split())


def _baseline_claims(name: str) -> dict[str, dict[str, Any]]:
    results = baseline(name)
    if results is None:
        return {}
    return {claim["id"]: claim for claim in results["claims"]}


def _injected_names(history: Sequence[str]) -> list[str]:
    """The names in the cell that papermill adds. It sets a misspelt one without complaint."""
    injected = [cell for cell in history if cell.startswith("# Parameters\n")]
    if not injected:
        return []
    return re.findall(r"(?m)^(\w+) = ", injected[-1])
