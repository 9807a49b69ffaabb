"""The top of a running notebook: what the page's first screen says, filled in as the cells below it run."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

from IPython.display import DisplayHandle, display

from reliab_utils._publishing.parameters import spelt
from reliab_utils._publishing.project import PART

from ._published import Conclusion
from ._words import text


def page_part(part: str, content: str, media_type: str = "text/markdown") -> dict[str, object]:
    """An output that Jupyter shows where it stands, and that the page sets in a place of its own."""
    return {PART: {"part": part}, media_type: content}


def warn_of_changes(changes: Mapping[str, tuple[object, object]]) -> None:
    """Say that this run is not the baseline. `changes` has each changed parameter's default, and its value here."""
    clauses = []
    for name, (default, value) in changes.items():
        clauses.append(f"{text(name)} is {text(spelt(value))} instead of {text(spelt(default))}")
    warning = f"> ⚠ **This is a rerun with changed assumptions, not the baseline.** {'; '.join(clauses)}."
    display(page_part("opening", warning), raw=True)


class Opening:
    """Two outputs that later cells rewrite: the summary, and the main picture."""

    def __init__(self, conclusions: Iterable[Conclusion]) -> None:
        self._conclusions = list(conclusions)
        self._summary = DisplayHandle()
        self._picture = DisplayHandle()
        self._summary.display(page_part("opening", self._table({})), raw=True)
        self._picture.display(page_part("opening", ""), raw=True)

    def show_summary(self, concluded: Mapping[str, Mapping[str, str]], headline: str = "", advice: str = "") -> None:
        paragraphs = []
        if headline:
            paragraphs.append(f"**In short:** {headline}")
        if advice:
            paragraphs.append(f"**What to do:** {advice}")
        paragraphs.append(self._table(concluded))
        self._summary.update(page_part("opening", "\n\n".join(paragraphs).strip()), raw=True)

    def show_picture(self, figure: str) -> None:
        self._picture.update(page_part("opening", figure, "text/html"), raw=True)

    def _table(self, concluded: Mapping[str, Mapping[str, str]]) -> str:
        """The conclusions as a Markdown table, each verdict linked to its section."""
        if not self._conclusions:
            return ""
        rows = ["| The paper says | We find | Verdict |", "| :-- | :-- | :-- |"]
        for conclusion in self._conclusions:
            found = concluded.get(conclusion.id, {"we_find": "", "verdict": "not yet run"})
            anchor = conclusion.section.replace(" ", "-")
            cells = [conclusion.paper_says, found["we_find"], f"[**{found['verdict']}**](#{anchor})"]
            escaped = [cell.replace("|", r"\|") for cell in cells]
            rows.append(f"| {' | '.join(escaped)} |")
        return "\n".join(rows)
