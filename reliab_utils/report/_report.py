"""What a run of a notebook finds: its verdicts and its advice, which it hands to the builder."""

from __future__ import annotations

import platform
from collections.abc import Iterable, Mapping, MutableMapping, Sequence
from dataclasses import asdict
from importlib.metadata import version
from typing import Any

from IPython.display import display
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from reliab_utils._publishing.project import FORMAT, RESULTS, baseline
from reliab_utils._publishing.scorecard import verdict_text
from reliab_utils._statistics.errors import NotebookError, check_choice
from reliab_utils.plots._canvas import use_style

from ._claims import Claims
from ._opening import Opening, hand_over, page_part, signed_markdown
from ._output import figure_html, say
from ._published import read_published
from ._run import NotebookRun
from ._signed import fit_command, rounded_down

PACKAGES = ("reliab-utils", "numpy", "scipy", "pandas", "matplotlib", "statsmodels")
BYTE_ORDER_MARK = "\ufeff"  # which tells Excel the encoding


class Report(NotebookRun):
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
    changed_data : list of dict
        The `file` and the edited `rows` of each table that is not as its paper prints it.
    folder : Path
        The notebook's data folder.

    Examples
    --------
    >>> report = ru.report.Report("rheinfurth_1985", {"level": "0.95"})
    >>> report.changed, report.parameters["level"]
    (['level'], 0.95)
    """

    def __init__(self, name: str, namespace: MutableMapping[str, Any], *, copied: bool = False) -> None:
        super().__init__(name, namespace, copied)
        self._published = read_published(self.folder / "published.toml")
        if self._published.paper:
            for table in sorted(self.folder.glob("*.csv")):
                self._load(name, table.name)

        self._baseline = baseline(name)
        self._claims = Claims(self._published.claims, self._baseline)
        self._concluded: dict[str, dict[str, str]] = {}
        self._signed: dict[str, dict[str, Any]] = {}
        self._summary: dict[str, str] = {}
        self._opening: Opening | None = None
        use_style()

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
        """Keep a place at the top of the notebook, for the findings and for what a rerun changed.

        Examples
        --------
        >>> report.opening()  # doctest: +SKIP
        """
        self._opening = Opening(self._published.conclusions.values())
        self._refresh()

    def conclude(
        self,
        conclusion: str,
        outcome: bool | Iterable[bool | None] | None,
        we_find: str,
        *,
        key: str = "",
        condition: str = "",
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
        condition : str, optional
            Plain words that the verdict carries wherever it shows, as in "with 10,000 units".

        Examples
        --------
        >>> report.conclude("redesign", ratio > 1, "The new blade lasts longer.", key="13 times")  # doctest: +SKIP
        """
        check_choice("conclusion", conclusion, self._published.conclusions)
        verdict = self._published.conclusions[conclusion].judge(outcome)
        self._give_verdict(conclusion, verdict, we_find, key, condition)

    def not_applicable(self, conclusion: str, why: str) -> None:
        """Say, in place of a verdict, that an edit or an assumption has made the question meaningless.

        Parameters
        ----------
        conclusion : str
            The conclusion's id in `published.toml`.
        why : str
            The reason, in Markdown.

        Examples
        --------
        >>> report.not_applicable("odd_disk", "These tables have no unsmoothed disk.")  # doctest: +SKIP
        """
        check_choice("conclusion", conclusion, self._published.conclusions)
        self._give_verdict(conclusion, "does not apply", why, key="", condition="")

    def sign(
        self,
        figure: str,
        bound: float | None,
        *,
        what: str,
        unit: str,
        level: float,
        note: str = "",
        records: str = "",
        options: str = "",
        require: str = "B1",
    ) -> float | None:
        """Advise a figure. It stands under "What to do", with the command that confirms it.

        Parameters
        ----------
        figure : str
            Its id in the JSON.
        bound : float or None
            A one-sided lower bound. None or 0 states that the records support no figure.
        what, unit : str
            What it is, as in "A blade's B1 life", and its unit.
        level : float
            The bound's confidence.
        note : str, optional
            A sentence on it, in Markdown, or the reason why there is none.
        records : str, optional
            The file that `save` named. Without one, there is no command.
        options, require : str, optional
            The further options of `reliab fit`, and the life that is bounded.

        Returns
        -------
        float or None
            The bound rounded down to two digits, which is the figure to quote and to draw.

        Examples
        --------
        >>> report.sign("blade", 1187.3, what="A blade's B1 life", unit="s", level=0.9)  # doctest: +SKIP
        1100
        """
        self._check_unchanged()
        value = rounded_down(bound)
        signed = {"id": figure, "what": what, "value": value, "unit": unit, "level": level, "note": _one_line(note)}
        if records and value is not None:
            signed["command"] = fit_command(records, options, level, require, value)
        self._signed[figure] = signed
        self._refresh()
        hand_over("signed", signed_markdown(signed), signed=signed)
        return value

    def summarise(self, headline: str, advice: str = "", *, verdict: str = "") -> None:
        """Give the sentences with which the page opens, in Markdown.

        Parameters
        ----------
        headline : str
            "In short": the answer to the title's question, in a sentence or two.
        advice : str, optional
            "What to do": the number or the method that an engineer should use today.
        verdict : str, optional
            Our verdict on the whole paper, in one line, for the front page.

        Examples
        --------
        >>> report.summarise("Yes, without one disk.", "Use the bound.", verdict="Sound.")  # doctest: +SKIP
        """
        self._check_unchanged()
        given = {"headline": headline, "advice": advice, "verdict": verdict}
        self._summary |= {key: _one_line(sentence) for key, sentence in given.items() if sentence}
        self._refresh()
        hand_over("summary", summary=self._summary)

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
        self._check_unchanged()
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
            A computed remark for any of those claims. It follows the claim's fixed `note` in `published.toml`.

        Examples
        --------
        >>> report.check({"unchamfered.b1": fit.b_life(1)})  # doctest: +SKIP
        """
        self._check_unchanged()
        self._claims.check(answers, notes or {}, self._changes)

    def finish(
        self,
        findings: Sequence[str],
        *,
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
        new : str, optional
            A sentence for the front page, on a report that has no headline.
        related : dict, optional
            A sentence for each other report that this one bears on.
        headline, advice : str, optional
            As for `summarise`, but the runs of a sweep end before they reach these.
        title : str, optional
            Plain text that replaces the page's heading.
        answer : dict, optional
            Goes into the JSON as it is. The page then opens with the cells before the first heading, as its answer.
        spreadsheet : str, optional
            The text of a CSV file, which the builder writes beside the page as NAME.csv.

        Examples
        --------
        >>> report.finish(["We add intervals."])  # doctest: +SKIP
        """
        unjudged = [key for key in self._published.conclusions if key not in self._concluded]
        if unjudged:
            raise NotebookError(f"The notebook never judges {', '.join(unjudged)}. Pass each to report.conclude.")
        if headline or advice:
            self.summarise(headline, advice)
        self._refresh()
        claims = self._claims.show_all(self._changes)
        say(self._provenance())

        for (folder, file), text in self._tables.items():
            prefix = "" if folder == self.name else f"{folder}-"
            hand_over("file", kind="table", name=f"{self.name}-tables/{prefix}{file}", text=text)
        if spreadsheet:
            hand_over("file", kind="spreadsheet", name=f"{self.name}.csv", text=BYTE_ORDER_MARK + spreadsheet)

        findings = [_one_line(finding) for finding in findings if finding]
        optional = {
            "title": title,
            "answer": answer,
            "rules": [asdict(rule) for rule in self._published.rules],
            "summary": {"new": _one_line(new)} if new else None,
        }
        results = {
            "format": FORMAT,
            "paper": self._published.paper,
            **self._so_far(),
            **{key: value for key, value in optional.items() if value},
            "findings": findings,
            "related": {name: _one_line(sentence) for name, sentence in (related or {}).items()},
            "claims": claims,
        }
        bullets = "\n".join(f"- {finding}" for finding in findings)
        display({RESULTS: results, "text/markdown": f"**Findings**\n\n{bullets}" if findings else ""}, raw=True)

    def _give_verdict(self, conclusion: str, verdict: str, we_find: str, key: str, condition: str) -> None:
        self._check_unchanged()
        stated = self._published.conclusions[conclusion]
        found = {
            **asdict(stated),
            "we_find": _one_line(we_find),
            "verdict": verdict,
            "condition": condition,
            "key": key,
        }
        self._concluded[conclusion] = found
        self._refresh()
        hand_over("conclusion", f"> **{stated.short}: {verdict_text(found)}.** {found['we_find']}", conclusion=found)

    def _so_far(self) -> dict[str, Any]:
        """The results that a first screen shows, as far as the notebook has run."""
        return {
            "report": self.name,
            "parameters": self._shown,
            "changed": self.changed,
            "changed_data": self.changed_data,
            **self._summary,
            "signed": list(self._signed.values()),
            "conclusions": [self._concluded[key] for key in self._published.conclusions if key in self._concluded],
        }

    def _refresh(self) -> None:
        """Bring the top of the notebook up to date."""
        if self._opening:
            self._opening.show_summary(self._so_far(), self._baseline)

    def _provenance(self) -> str:
        versions = ", ".join(f"{package} {version(package)}" for package in PACKAGES)
        computed = f"Computed with Python {platform.python_version()}, {versions}."
        if "seed" in self.parameters:
            return f"The seed of this run is {self.parameters['seed']}. {computed}"
        return computed


def _one_line(prose: str) -> str:
    return " ".join(prose.split())
