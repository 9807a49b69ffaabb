"""Verdicts and signed figures as text, and judged claims as HTML, for a notebook's cells and for the pages."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from html import escape
from typing import Any

from reliab_utils._statistics.results import NO_MATH, number, power_of_ten

Judged = Mapping[str, Any]  # one entry of "claims" in a report's JSON

CLAIM_VERDICTS = ("reproduced", "close", "differs", "unverifiable")
LARGEST_WHOLE = 1e7  # a larger number is easier to read as a power of ten
FEWEST_DIGITS = 4  # enough to see a difference of 1%
MOST_DIGITS = 7  # beyond these, digits depend on the machine
SIMULATED_DIGITS = 3
SIMULATED_REMARK = "A simulated figure is set beside the median, and the central 99%, of repeats of the procedure."


def tally(claims: Sequence[Judged]) -> dict[str, int]:
    """How many claims have each verdict."""
    verdicts = [claim["verdict"] for claim in claims]
    return {verdict: verdicts.count(verdict) for verdict in CLAIM_VERDICTS}


def tally_text(claims: Sequence[Judged]) -> str:
    """The tally as "reproduced: 3, differs: 1"."""
    return ", ".join(f"{verdict}: {count}" for verdict, count in tally(claims).items() if count)


def verdict_text(conclusion: Mapping[str, Any]) -> str:
    """A conclusion's verdict with its condition, as in "holds, with 10,000 units"."""
    condition = conclusion.get("condition")
    return f"{conclusion['verdict']}, {condition}" if condition else conclusion["verdict"]


def signed_text(signed: Mapping[str, Any]) -> str:
    """A signed figure with its unit."""
    if signed["value"] is None:
        return "none"
    return f"{signed['value']:,.12g} {signed['unit']}".strip()


def value_text(claim: Judged) -> str:
    """Our value for a claim, with one more digit than the paper prints."""
    value = claim["reproduced"]
    if value is None:  # JSON has no infinity, so the verdict tells that from a missing answer
        return "–" if claim["verdict"] == "unverifiable" else "∞"
    if isinstance(value, bool):
        return "holds" if value else "not borne out"
    if value % 1 == 0 and abs(value) < LARGEST_WHOLE:
        return number(int(value))
    if "range" in claim:
        return number(value, SIMULATED_DIGITS)
    digits = _significant_digits(claim.get("printed", "")) + 1
    return number(value, min(max(digits, FEWEST_DIGITS), MOST_DIGITS))


def claims_table(claims: Sequence[Judged], caption: str, baseline: Mapping[str, Judged] | None = None) -> str:
    """A table of claims. With a `baseline`, each shows the published value, the baseline's and this run's."""
    heads = ["Published", "Reproduced"] if baseline is None else ["Published", "Baseline", "This run"]
    table = ""
    if claims:
        header = "".join(f'<th class="num">{head}</th>' for head in heads)
        body = "\n".join(_row(claim, heads, baseline) for claim in claims)
        table = f"<table><thead><tr><th>Claim</th>{header}<th>Verdict</th></tr></thead>"
        table += f"<tbody>\n{body}\n</tbody></table>"
    if any("range" in claim for claim in claims):
        caption = f"{caption} {SIMULATED_REMARK}".strip()
    above = f'<p class="caption">{escape(caption)}</p>' if caption else ""
    return f'<div class="table claims {NO_MATH}">{above}<div class="scroll">{table}</div></div>'


def _row(claim: Judged, heads: Sequence[str], baseline: Mapping[str, Judged] | None) -> str:
    what = f'{escape(claim["what"])} <small class="where">({escape(claim["where"])})</small>'
    if claim["note"]:
        what += f' <span class="note">{escape(claim["note"])}</span>'
    cells = [f"<td>{what}</td>"]
    for head, value in zip(heads, _values(claim, baseline), strict=True):
        cells.append(f'<td class="num" data-head="{head}">{value}</td>')
    cells.append(f'<td><b class="verdict {claim["verdict"]}">{claim["verdict"]}</b></td>')
    return f"<tr>{''.join(cells)}</tr>"


def _values(claim: Judged, baseline: Mapping[str, Judged] | None) -> list[str]:
    """The published value, the baseline's if there is one, and ours, which is marked if it has moved."""
    published = escape(_printed_text(claim["printed"])) or "stated"
    ours = value_text(claim)
    if "range" in claim:
        low, high = claim["range"]
        ours += f" <small>({_end_text(low)} to {_end_text(high)})</small>"
    if baseline is None:
        return [published, ours]
    before = value_text(baseline[claim["id"]]) if claim["id"] in baseline else "–"
    if before != value_text(claim):
        ours = f"<mark>{ours}</mark>"
    return [published, before, ours]


def _end_text(end: float | None) -> str:
    if end is None:
        return "∞"
    return number(int(end) if end % 1 == 0 else end)


def _printed_text(printed: str) -> str:
    """A printed number as it is typeset: "-1.2e-3" becomes "−1.2×10⁻³"."""
    mantissa, _, exponent = printed.lower().partition("e")
    mantissa = mantissa.replace("-", "−")
    if exponent:
        return f"{mantissa}×{power_of_ten(int(exponent))}"
    return mantissa


def _significant_digits(printed: str) -> int:
    mantissa = printed.lower().partition("e")[0]
    digits = "".join(character for character in mantissa if character.isdigit())
    return len(digits.lstrip("0"))
