"""Judged claims as HTML, for a notebook's cells and for the pages."""

from collections.abc import Mapping, Sequence
from html import escape
from typing import Any

from reliab_utils._statistics.results import NO_MATH, number, power_of_ten

from ._verdicts import VERDICTS

Judged = Mapping[str, Any]


def tally(claims: Sequence[Judged]) -> dict[str, int]:
    return {verdict: sum(claim["verdict"] == verdict for claim in claims) for verdict in VERDICTS}


def tally_text(claims: Sequence[Judged]) -> str:
    return ", ".join(f"{verdict}: {count}" for verdict, count in tally(claims).items() if count)


def _printed_text(printed: str) -> str:
    digits, _, exponent = printed.lower().partition("e")
    return digits.replace("-", "−") + (f"×{power_of_ten(int(exponent))}" if exponent else "")


def value_text(claim: Judged) -> str:
    value = claim["reproduced"]
    if value is None:
        return "–" if claim["verdict"] == "unverifiable" else "∞"
    if isinstance(value, bool):
        return "holds" if value else "not borne out"
    printed = claim.get("printed", "").lower().split("e")[0]
    digits = len("".join(filter(str.isdigit, printed)).lstrip("0"))
    if value % 1 == 0 and abs(value) < 1e7:
        return number(int(value))
    return number(value, 3 if "range" in claim else min(max(digits + 1, 4), 7))


def claims_table(claims: Sequence[Judged], caption: str, baseline: Mapping[str, Judged] | None = None) -> str:
    """With a baseline, each claim shows the published value, the baseline's and this run's."""
    heads = ["Published", *(["Reproduced"] if baseline is None else ["Baseline", "This run"])]
    rows = []
    for claim in claims:
        ours = value_text(claim)
        if "range" in claim:
            low, high = ("∞" if end is None else number(int(end) if end % 1 == 0 else end) for end in claim["range"])
            ours += f" <small>({low} to {high})</small>"
        values = [escape(_printed_text(claim["printed"])) or "stated", ours]
        if baseline is not None:
            before = value_text(baseline[claim["id"]]) if claim["id"] in baseline else "–"
            values[1:] = [before, ours if before == value_text(claim) else f"<mark>{ours}</mark>"]
        cells = "".join(f'<td class="num" data-head="{h}">{v}</td>' for h, v in zip(heads, values, strict=True))
        note = f' <span class="note">{escape(claim["note"])}</span>' if claim["note"] else ""
        rows.append(
            f'<tr><td>{escape(claim["what"])} <small class="where">({escape(claim["where"])})</small>{note}</td>{cells}'
            f'<td><b class="verdict {claim["verdict"]}">{claim["verdict"]}</b></td></tr>'
        )
    header = "".join(f'<th class="num">{head}</th>' for head in heads)
    body = "\n".join(rows)
    table = f"<table><thead><tr><th>Claim</th>{header}<th>Verdict</th></tr></thead><tbody>\n{body}\n</tbody></table>"
    if any("range" in claim for claim in claims):
        caption += " A simulated figure is set beside the median, and the central 99%, of repeats of the procedure."
    lead = f'<p class="caption">{escape(caption.strip())}</p>' if caption else ""
    return f'<div class="table claims {NO_MATH}">{lead}<div class="scroll">{table if rows else ""}</div></div>'
