"""What a rerun changed, and what followed. It is Markdown, so that a page and a running notebook say the same."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from .parameters import declared, spelt
from .scorecard import signed_text, verdict_text

MOST_ROWS_SHOWN = 6  # of one edited table; the JSON has them all

Results = Mapping[str, Any]
Row = tuple[str, str, str]  # what it is, how it was, and how it is


def literal(value: object) -> str:
    """Markdown that shows any text exactly as typed."""
    characters = []
    for character in " ".join(str(value).split()):
        is_safe = character.isalnum() or character == " "
        characters.append(character if is_safe else f"&#{ord(character)};")
    return f"<code>{''.join(characters)}</code>"  # Jupyter typesets no mathematics inside <code>


def markdown_table(header: Iterable[str], rows: Iterable[Iterable[str]]) -> str:
    heads = list(header)
    lines = []
    for row in [heads, [":--"] * len(heads), *rows]:
        cells = [cell.replace("|", r"\|") for cell in row]
        lines.append(f"| {' | '.join(cells)} |")
    return "\n".join(lines)


def what_changed(run: Results, before: Results | None) -> str:
    """The table with which a rerun opens. `before` is the baseline, if one was found."""
    rows = []
    for what, was, now in [*_parameter_rows(run), *_table_rows(run), *_finding_rows(run, before or {})]:
        rows.append([what, was, "the same" if now == was else f"<mark>{now}</mark>"])
    paragraphs = ["**This is a rerun, not the baseline.**", markdown_table(["What changed", "Was", "Is"], rows)]
    if before is None:
        paragraphs.append("No baseline was found to compare with. Build this report once with nothing changed.")
    return "\n\n".join(paragraphs)


def _parameter_rows(run: Results) -> Iterator[Row]:
    parameters = declared(run["report"])
    for key in run["changed"]:
        yield literal(key), literal(spelt(parameters[key].default)), literal(spelt(run["parameters"][key]))


def _table_rows(run: Results) -> Iterator[Row]:
    for table in run["changed_data"]:
        for row in table["rows"][:MOST_ROWS_SHOWN]:
            was = "not there" if row["was"] is None else literal(row["was"])
            now = "deleted" if row["now"] is None else literal(row["now"])
            yield f"{literal(table['file'])}, line {row['line']}", was, now
        unshown = len(table["rows"]) - MOST_ROWS_SHOWN
        if unshown > 0:
            yield f"{literal(table['file'])}, {unshown} more of its rows", "as printed", "edited"


def _finding_rows(run: Results, before: Results) -> Iterator[Row]:
    earlier = {conclusion["id"]: _judgement(conclusion) for conclusion in before.get("conclusions", ())}
    for conclusion in run["conclusions"]:
        yield conclusion["short"], earlier.get(conclusion["id"], "–"), _judgement(conclusion)
    earlier = {signed["id"]: signed_text(signed) for signed in before.get("signed", ())}
    for signed in run["signed"]:
        yield signed["what"], earlier.get(signed["id"], "–"), signed_text(signed)


def _judgement(conclusion: Results) -> str:
    verdict = f"**{verdict_text(conclusion)}**"
    return f"{verdict} ({conclusion['key']})" if conclusion["key"] else verdict
