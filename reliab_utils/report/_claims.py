"""The claims that a run has judged, each with the note that explains its verdict."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from reliab_utils._publishing.scorecard import claims_table, tally_text, value_text
from reliab_utils._statistics.errors import NotebookError, check_choice

from ._output import show_html
from ._published import Claim

MOST_CLAIMS_SHOWN = 14  # a longer table would break the story; every claim is listed at the end


class Claims:
    """Judges the `published` claims. `baseline` has the baseline's results, if they were found."""

    def __init__(self, published: Mapping[str, Claim], baseline: Mapping[str, Any] | None) -> None:
        self._published = published
        self._baseline = {claim["id"]: claim for claim in baseline["claims"]} if baseline else {}
        self._judged: dict[str, dict[str, Any]] = {}

    def check(self, answers: Mapping[str, Any], notes: Mapping[str, str], changes: Sequence[str]) -> None:
        """Judge some claims and show them. `changes` names what this run has changed."""
        for claim in answers:
            check_choice("claim", claim, self._published)
        for claim in notes:
            check_choice("claim", claim, answers)
        for claim, answer in answers.items():
            self._judged[claim] = self._entry(self._published[claim], answer, notes.get(claim, ""), changes)

        judged = [self._judged[claim] for claim in answers]
        if len(judged) > MOST_CLAIMS_SHOWN:
            caption = f"{len(judged)} claims ({tally_text(judged)}). Those reproduced are listed at the end."
            shown = [claim for claim in judged if claim["verdict"] != "reproduced"]
        else:
            caption = ""
            shown = judged
        show_html(claims_table(shown, caption, self._baseline if changes else None), tally_text(judged))

    def show_all(self, changes: Sequence[str]) -> list[dict[str, Any]]:
        """Show every claim, and return their entries in the JSON."""
        for claim in self._published.values():
            if claim.missing and claim.id not in self._judged:  # it can't be checked, so it needs no answer
                self._judged[claim.id] = self._entry(claim, None, "", changes)
        unanswered = [key for key in self._published if key not in self._judged]
        if unanswered:
            raise NotebookError(f"The notebook never answers {', '.join(unanswered)}. Pass each to report.check.")
        claims = [self._judged[key] for key in self._published]
        if claims:
            caption = f"All {len(claims)} claims ({tally_text(claims)})."
            show_html(claims_table(claims, caption, self._baseline if changes else None), caption)
        return claims

    def _entry(self, claim: Claim, answer: Any, computed_note: str, changes: Sequence[str]) -> dict[str, Any]:
        entry = {
            "id": claim.id,
            "where": claim.where,
            "what": claim.what,
            "printed": claim.printed,
            "published": claim.published,
            **claim.judge(None if claim.missing else answer),
        }
        note = f"{self._fixed_note(claim, entry, changes)} {computed_note}".strip()
        if not note and entry["verdict"] in ("differs", "unverifiable"):
            note = "The cause is unknown."
        entry["note"] = note
        if claim.drift:
            entry["drift"] = claim.drift
        return entry

    def _fixed_note(self, claim: Claim, entry: Mapping[str, Any], changes: Sequence[str]) -> str:
        """The note in published.toml explains the baseline's value, so it gives way when a change moves that."""
        if claim.missing:
            return f"The paper doesn't print {claim.missing}. {claim.note}".strip()
        before = self._baseline.get(claim.id)
        is_unmoved = before is not None and (before["verdict"], value_text(before)) == (
            entry["verdict"],
            value_text(entry),
        )
        if not changes or is_unmoved:
            return claim.note
        if entry["verdict"] == "reproduced":
            return ""
        changed = ", ".join(changes)
        if before is None:
            return f"This run changes {changed}, which may be the cause."
        if before["verdict"] == entry["verdict"]:
            return f"This run's change to {changed} moves our value, but the verdict was the same without it."
        return f"This is because of this run's change to {changed}. Without it, the verdict is: {before['verdict']}."
