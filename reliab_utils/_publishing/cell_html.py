"""The cells of an executed notebook as HTML."""

from __future__ import annotations

import html
import re
from collections.abc import Callable, Sequence

from markupsafe import Markup
from nbformat import NotebookNode
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

from .notebooks import folds, is_hidden, tags
from .project import PART, RESULTS
from .prose import Prose, unbroken
from .templating import render

OPEN_CODE = '<details class="code"><summary>Code</summary>'
CLOSE_CODE = "</details><!-- code -->"

CodeRule = Callable[[NotebookNode], bool]  # whether the page shows a cell's code, or folds it away


def shown_in_a_report(cell: NotebookNode) -> bool:
    return "open" in tags(cell)


def shown_in_a_lesson(cell: NotebookNode) -> bool:
    is_presentation = "fold" in tags(cell) or is_hidden(cell)
    return "open" in tags(cell) or not is_presentation


def cells_html(cells: Sequence[NotebookNode], prose: Prose, is_shown: CodeRule) -> Markup:
    """A run of cells, with each folded section inside a <details> whose summary is its heading."""
    pieces = [_cell(cell, prose, is_shown) for cell in cells]
    for fold in folds(cells):
        as_summary = r'<details class="section"><summary>\1</summary>'
        pieces[fold.start] = re.sub(r"(<h\d.*?</h\d>)", as_summary, pieces[fold.start], count=1)
        pieces[fold.stop - 1] += "</details>"
    joined = "\n".join(pieces)
    joined = re.sub(rf"{CLOSE_CODE}\s*{OPEN_CODE}", "", joined)  # code with nothing shown between shares one fold
    return Markup(joined.replace(CLOSE_CODE, "</details>"))


def _cell(cell: NotebookNode, prose: Prose, is_shown: CodeRule) -> str:
    if cell.cell_type == "markdown":
        return prose.block(cell.source)
    if cell.cell_type != "code":
        return ""
    code = highlight(cell.source, PythonLexer(), HtmlFormatter(cssclass="source"))
    outputs = "\n".join(_output(output, prose) for output in cell.outputs)
    for tag in tags(cell):
        if tag.startswith("rule-"):  # the front page's rule links here
            prose.anchors.add(tag)
            outputs = f'<div id="{html.escape(tag)}" class="evidence-of-rule">{outputs}</div>'
    if "parameters" in tags(cell):
        return f'<details class="parameters"><summary>This run\'s parameters</summary>{code}</details>{outputs}'
    if "solution" in tags(cell):
        return f'<details class="solution"><summary>Worked solution</summary>{code}{outputs}</details>'
    if any(_part(output) == "exercise" for output in cell.outputs):
        return outputs  # a box to type in takes the place of the code
    if is_shown(cell):
        return f"{code}\n{outputs}"
    return f"{OPEN_CODE}{code}{CLOSE_CODE}\n{outputs}"


def _part(output: NotebookNode) -> str:
    """The part of the page as which the output is marked, if any."""
    return output.get("data", {}).get(PART, {}).get("part", "")


def _output(output: NotebookNode, prose: Prose) -> str:
    data = output.get("data", {"text/plain": output.get("text", "")})
    if _part(output) == "exercise":
        return render("exercise.html", prose, **data[PART])
    if _part(output) == "slider":
        return f'<div class="output">{data[PART]["html"]}</div>'
    if _part(output) == "conclusion":
        return render("conclusion.html", prose, each=data[PART]["conclusion"])
    if _part(output) == "signed":
        return render("signed.html", prose, signed=data[PART]["signed"])
    if RESULTS in data or PART in data:
        return ""  # the page sets these in places of their own
    if "text/markdown" in data:
        return prose.block(data["text/markdown"])
    if "text/html" in data:
        return f'<div class="output">{unbroken(data["text/html"])}</div>'
    words = html.escape(data.get("text/plain", ""))
    if "image/png" in data:  # a figure that was not passed to `show`
        return f'<figure><img src="data:image/png;base64,{data["image/png"].strip()}" alt="{words}"></figure>'
    return f'<pre class="printed">{words}</pre>'
