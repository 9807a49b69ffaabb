"""An executed notebook, or the results of several, as one self-contained HTML page."""

import html
import re
import shlex
from collections.abc import Collection, Mapping, Sequence
from typing import Any

import jinja2
from markupsafe import Markup
from nbformat import NotebookNode
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

from reliab_utils._own_data.phrases import counted, listed
from reliab_utils.report._scorecard import claims_table, tally, value_text

from .checksums import GENERATOR
from .notebooks import COURSE, folds, heading_level, tags, title
from .parameters import declared, spelt
from .project import PART, RESULTS, baseline
from .prose import Prose, anchor_of

FOLD = '<details class="code"><summary>Code</summary>'
MOST_MOVED_SHOWN = 12
SWEEP_HEADING = "Which conclusions depend on which assumptions?"
TEMPLATES = jinja2.Environment(
    loader=jinja2.PackageLoader("reliab_utils._publishing"),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
    keep_trailing_newline=True,
)
TEMPLATES.globals.update(generator=Markup(GENERATOR), tally=tally, anchor_of=anchor_of)


def report_page(
    name: str,
    notebook: NotebookNode,
    results: Mapping[str, Any],
    pages: Collection[str],
    indexed: bool,
    copies: Sequence[str] = (),
) -> str:
    prose, lesson = Prose(name, pages), name.startswith(f"{COURSE}/")
    cells = [cell for cell in notebook.cells if cell.source.strip()]
    opening = "".join(_cell(cell, prose, lesson) for cell in cells[:1])
    if results["title"] != title(notebook):
        opening = re.sub("<h1>.*</h1>", lambda _: f"<h1>{html.escape(results['title'])}</h1>", opening, count=1)
    # The front is what precedes the first section. The grid of assumptions comes before the folded sections.
    first = next((i for i, cell in enumerate(cells) if i and heading_level(cell)), 1)
    last = next((fold.start for fold in folds(cells) if heading_level(cells[fold.start]) == 2), len(cells))
    front, story = (_sections(part, prose, lesson) for part in (cells[1:first], cells[first : max(first, last)]))
    if results.get("sweep"):
        prose.headings.append(("sweep", SWEEP_HEADING))
    contents = [(anchor, Markup(words)) for anchor, words in prose.headings]
    appendix = _sections(cells[max(first, last) :], prose, lesson)
    defaults = declared(name)
    changes = [
        (key, spelt(defaults[key].default), spelt(results["parameters"][key]))
        for key in results["changed"]
        if key in defaults
    ]
    lessons = sorted(page.split("/")[1] for page in pages if page.startswith(f"{COURSE}/")) if lesson else []
    later = [each for each in lessons if each > name.split("/")[-1]]
    return TEMPLATES.get_template("report.html").render(
        name=name,
        results=results,
        opening=Markup(opening),
        front=front,
        story=story,
        appendix=appendix,
        lead=Markup("".join(data["text/html"] for data in parts(notebook, "lead")[-1:])),
        inline=lambda markdown: Markup(prose.inline(markdown)),
        grid=_grid(name, results),
        copies=copies,
        changes=changes,
        moved=Markup(_moved(name, results)),
        headings=contents,
        prose=prose,
        index=("../index.html" if lesson else "index.html") if indexed else "",
        next_lesson=later[0] if later else "",
    )


def parts(notebook: NotebookNode, part: str) -> list[dict[str, Any]]:
    """The outputs that `Report` marked as this part of a page."""
    outputs = (output.get("data", {}) for cell in notebook.cells for output in cell.get("outputs", ()))
    return [data for data in outputs if data.get(PART, {}).get("part") == part]


def lead_image(page: str) -> str:
    """The picture at the top of a report's page, if it has one."""
    found = re.search(r'<div class="lead"><figure[^>]*>(<img [^>]*>)', page)
    return found[1] if found else ""


def index_page(built: Mapping[str, Mapping[str, Any]], pictures: Mapping[str, str] | None = None) -> str:
    prose = Prose("index", built)
    papers = {name: results for name, results in built.items() if results.get("paper")}
    lessons = {name: results for name, results in built.items() if name.startswith(f"{COURSE}/")}
    return TEMPLATES.get_template("index.html").render(
        papers=papers,
        pictures={name: Markup(image) for name, image in (pictures or {}).items()},
        conclusions=[each for results in papers.values() for each in results.get("conclusions", ())],
        claims=[claim for results in papers.values() for claim in results["claims"]],
        lessons=lessons,
        others={name: results for name, results in built.items() if name not in papers and name not in lessons},
        inline=lambda markdown: Markup(prose.inline(markdown)),
        prose=prose,
    )


def _grid(name: str, results: Mapping[str, Any]) -> dict[str, Any] | None:
    """The baseline and each alternative as a column of conclusions, and one sentence on what they show."""
    if not (runs := results.get("sweep")):
        return None
    columns = []
    for run in [{"changed": {}, "why": "Our baseline", "conclusions": results["conclusions"]}, *runs]:
        settings = [f"{key}={spelt(value)}" for key, value in run["changed"].items()]
        command = shlex.join(["reliab", "build", name, *(word for each in settings for word in ("-p", each))])
        columns.append({**run, "settings": " ".join(settings), "command": command})
    rows = list(zip(*(column["conclusions"] for column in columns), strict=True))
    moved = [f"“{row[0]['short']}”" for row in rows if len({each["verdict"] for each in row}) > 1]
    tried = counted(len(runs), "alternative")
    sentence = f"Every verdict stays the same under the {tried} tried."
    if moved:
        others = "; the rest stay the same" * (len(moved) < len(rows))
        sentence = f"Under the {tried} tried, the verdict can change on {listed(moved)}{others}."
    return {"heading": SWEEP_HEADING, "sentence": sentence, "columns": columns, "rows": rows}


def _moved(name: str, results: Mapping[str, Any]) -> str:
    """The claims whose values differ from the baseline's, for the top of a rerun."""
    if not (results["changed"] and results["claims"]):
        return ""
    if not (before := baseline(name)):
        return "<p>No baseline was found to compare with. Build this report once with no parameters, then rerun.</p>"
    earlier = {claim["id"]: claim for claim in before["claims"]}
    moved = [c for c in results["claims"] if c["id"] in earlier and value_text(c) != value_text(earlier[c["id"]])]
    shown = f" The first {MOST_MOVED_SHOWN} follow, and all are at the end." if len(moved) > MOST_MOVED_SHOWN else ""
    return claims_table(moved[:MOST_MOVED_SHOWN], f"{len(moved)} of {len(earlier)} claims moved.{shown}", earlier)


def _sections(cells: Sequence[NotebookNode], prose: Prose, lesson: bool) -> Markup:
    shown = [_cell(cell, prose, lesson) for cell in cells]
    for fold in folds(cells):
        summary = r'<details class="section"><summary>\1</summary>'
        shown[fold.start] = re.sub(r"(<h\d.*?</h\d>)", summary, shown[fold.start], count=1)
        shown[fold[-1]] += "</details>"
    # Folded code with nothing shown between shares one fold.
    return Markup(re.sub(f"</details><!-- folded -->\\s*{FOLD}", "", "\n".join(shown)).replace("<!-- folded -->", ""))


def _cell(cell: NotebookNode, prose: Prose, lesson: bool) -> str:
    if cell.cell_type != "code":
        return prose.block(cell.source) if cell.cell_type == "markdown" else ""
    code = highlight(cell.source, PythonLexer(), HtmlFormatter(cssclass="source"))
    outputs = "\n".join(_output(output, prose) for output in cell.outputs)
    if "solution" in tags(cell):
        return f'<details class="solution"><summary>Worked solution</summary>{code}{outputs}</details>'
    if "open" in tags(cell) or (lesson and "fold" not in tags(cell)):
        return f'<details class="code" open><summary>Code</summary>{code}</details>\n{outputs}'
    return f"{FOLD}{code}</details><!-- folded -->\n{outputs}"


def _output(output: NotebookNode, prose: Prose) -> str:
    data = output.get("data", {"text/plain": output.get("text", "")})
    if conclusion := data.get(PART, {}).get("conclusion"):
        box = TEMPLATES.get_template("parts.html").module.conclusion_box  # type: ignore[attr-defined]
        return str(box(conclusion, Markup(prose.inline(conclusion["we_find"]))))
    if RESULTS in data or PART in data:
        return ""  # these stand at the top
    if "text/markdown" in data:
        return prose.block(data["text/markdown"])
    if "text/html" in data:
        return f'<div class="output">{data["text/html"]}</div>'
    words = html.escape(data.get("text/plain", ""))
    if "image/png" in data:  # a figure that was not passed to `show`
        return f'<figure><img src="data:image/png;base64,{data["image/png"].strip()}" alt="{words}"></figure>'
    return f'<pre class="printed">{words}</pre>'
