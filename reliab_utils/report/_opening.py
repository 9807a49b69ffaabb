"""The top of a running notebook: what the page's first screen says, filled in as the cells below it run."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

from IPython.display import DisplayHandle, display

from reliab_utils._publishing.changes import markdown_table, what_changed
from reliab_utils._publishing.project import PART, is_rerun
from reliab_utils._publishing.scorecard import signed_text, verdict_text

from ._published import Conclusion
from ._words import percent


def page_part(part: str, content: str = "", media_type: str = "text/markdown", **fields: object) -> dict[str, object]:
    """An output that Jupyter shows where it stands, and that the builder takes for a place of its own."""
    return {PART: {"part": part, **fields}, media_type: content}


def hand_over(part: str, shown: str = "", **fields: object) -> None:
    display(page_part(part, shown, "text/markdown", **fields), raw=True)


def signed_markdown(signed: Mapping[str, Any]) -> str:
    if signed["value"] is None:
        return f"**{signed['what']}:** the records support no figure. {signed['note']}"
    confidence = f"with {percent(signed['level'])} confidence"
    sentence = f"**{signed['what']}:** at least **{signed_text(signed)}**, {confidence}. {signed['note']}"
    if "command" not in signed:
        return sentence
    return f"{sentence} To check it, run this beside the built page:\n\n```\n{signed['command']}\n```"


class Opening:
    """Two outputs that later cells rewrite: the summary, and the main picture."""

    def __init__(self, conclusions: Iterable[Conclusion]) -> None:
        self._conclusions = list(conclusions)
        self._summary = DisplayHandle()
        self._picture = DisplayHandle()
        self._summary.display(page_part("opening"), raw=True)
        self._picture.display(page_part("opening"), raw=True)

    def show_summary(self, so_far: Mapping[str, Any], baseline: Mapping[str, Any] | None) -> None:
        paragraphs = []
        if is_rerun(so_far):
            paragraphs.append(what_changed(so_far, baseline))
        if "headline" in so_far:
            paragraphs.append(f"**In short:** {so_far['headline']}")
        if "advice" in so_far:
            paragraphs.append(f"**What to do:** {so_far['advice']}")
        paragraphs += [signed_markdown(signed) for signed in so_far["signed"]]
        if self._conclusions:
            paragraphs.append(self._table({found["id"]: found for found in so_far["conclusions"]}))
        self._summary.update(page_part("opening", "\n\n".join(paragraphs)), raw=True)

    def show_picture(self, figure: str) -> None:
        self._picture.update(page_part("opening", figure, "text/html"), raw=True)

    def _table(self, concluded: Mapping[str, Mapping[str, str]]) -> str:
        """The conclusions, each verdict linked to its section."""
        rows = []
        for conclusion in self._conclusions:
            found = concluded.get(conclusion.id, {"we_find": "", "verdict": "not yet run"})
            anchor = conclusion.section.replace(" ", "-")
            rows.append([conclusion.paper_says, found["we_find"], f"[**{verdict_text(found)}**](#{anchor})"])
        return markdown_table(["The paper says", "We find", "Verdict"], rows)
