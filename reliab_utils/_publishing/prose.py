"""Markdown to HTML, with equations typeset as inline SVG so that a page needs no network."""

from __future__ import annotations

import html
import posixpath
import re
from collections.abc import Collection, Mapping
from typing import Any
from urllib.parse import unquote
from xml.etree import ElementTree

from markdown_it import MarkdownIt
from mdit_py_plugins.dollarmath import dollarmath_plugin

from reliab_utils._statistics.errors import NotebookError

EM = 16  # the size at which equations are drawn; the page scales them with its text
TEMPLATE_ANCHORS = ("top", "findings", "adds", "sweep", "reuse", "all-code")  # the ids that the templates use
HEADING = re.compile(r"<h(?P<level>[23])>(?P<words>.*?)</h(?P=level)>")
LINK = re.compile(r'<a href="(?:(?P<notebook>[^":]+)\.ipynb)?(?P<section>#[^"]*)?">(?P<words>.*?)</a>', re.DOTALL)
SPACE_BEFORE_UNIT = re.compile(r"(?P<untouched><code.*?</code>|<[^>]*>)|(?<=\d)\s(?=[sh]\b)", re.DOTALL)
OPTION = re.compile(r"(?P<untouched><(style|script)\b.*?</\2>|<[^>]*>)|(?<![^\s>(])--?[a-z][\w-]*", re.DOTALL)


def unbroken(markup: str) -> str:
    """Keep each option, such as --batch-size, on one line. A browser would break it after any dash."""
    return OPTION.sub(lambda found: found["untouched"] or f'<span class="option">{found[0]}</span>', markup)


def anchor_of(heading: str) -> str:
    """A heading's id on a page: "Is it Gray's?" becomes "is-it-grays"."""
    words = re.findall(r"\w+", heading.lower().replace("'", ""))
    return "-".join(words) or "section"


def rule_anchor(rule: Mapping[str, Any]) -> str:
    """The id of a rule's evidence: that of its section, or the tag of the cell that shows it."""
    return anchor_of(rule["section"]) if rule["section"] else f"rule-{rule['id']}"


class Prose:
    """Renders the Markdown of the page `name`, collecting its headings and the glyphs that its equations share.

    `pages` are the names of all the pages that it may link to.
    """

    def __init__(self, name: str, pages: Collection[str]) -> None:
        self.name = name
        self.pages = pages
        self.headings: list[tuple[str, str]] = []  # the id and the HTML of each section's heading
        self.anchors = set(TEMPLATE_ANCHORS)
        self._glyphs: dict[str, str] = {}
        self._markdown = MarkdownIt("commonmark").enable("table")
        self._markdown.use(dollarmath_plugin, allow_digits=False, double_inline=True, renderer=self._equation)

    def block(self, markdown: str) -> str:
        """Paragraphs, headings, lists and tables."""
        markup = unbroken(_tie_units(self._markdown.render(markdown)))
        markup = LINK.sub(self._relinked, markup)
        markup = HEADING.sub(self._anchored, markup)
        return markup.replace("<table>", '<div class="scroll"><table>').replace("</table>", "</table></div>")

    def inline(self, markdown: str) -> str:
        """A sentence or two, to stand inside a paragraph."""
        markup = unbroken(_tie_units(self._markdown.renderInline(markdown)))
        return LINK.sub(self._relinked, markup)

    @property
    def glyphs(self) -> str:
        """The letters of all the equations so far, which the page must hold once."""
        if not self._glyphs:
            return ""
        return f'<svg class="glyphs" aria-hidden="true">{"".join(self._glyphs.values())}</svg>'

    def _anchored(self, heading: re.Match[str]) -> str:
        plain_words = html.unescape(re.sub(r"<[^>]*>", "", heading["words"]))
        anchor = anchor_of(plain_words)
        while anchor in self.anchors:
            anchor += "-again"
        self.anchors.add(anchor)
        if heading["level"] == "2":
            self.headings.append((anchor, heading["words"]))
        return f'<h{heading["level"]} id="{anchor}">{heading["words"]}</h{heading["level"]}>'

    def _relinked(self, link: re.Match[str]) -> str:
        """Jupyter's link to a notebook or a heading becomes a link to a page, or plain text if that isn't built."""
        address = ""
        if link["notebook"]:
            target = posixpath.normpath(posixpath.join(posixpath.dirname(self.name), link["notebook"]))
            if target not in self.pages:
                return link["words"]
            address = f"{link['notebook']}.html"
        if link["section"]:
            address += "#" + anchor_of(unquote(html.unescape(link["section"])))
        return f'<a href="{address}">{link["words"]}</a>'

    def _equation(self, latex: str, options: dict[str, Any]) -> str:
        """An equation as SVG, sized in ems and set on the text's baseline."""
        try:
            svg = _typeset(latex, inline=not options["display_mode"])
        except Exception as error:  # the typesetter has no error of its own
            raise NotebookError(f"{self.name}: can't typeset ${latex}$: {error or type(error).__name__}") from None
        for symbol in svg.findall("symbol"):
            self._glyphs[symbol.attrib["id"]] = ElementTree.tostring(symbol, encoding="unicode")
            svg.remove(symbol)
        box = svg.attrib["viewBox"]
        _, top, width, height = [float(value) / EM for value in box.split()]
        style = f"--width:{width:.3f}em;height:{height:.3f}em;vertical-align:{-(top + height):.3f}em"
        svg.attrib = {"viewBox": box, "style": style, "role": "img", "aria-label": " ".join(latex.split())}
        return ElementTree.tostring(svg, encoding="unicode")


def _typeset(latex: str, inline: bool) -> ElementTree.Element:
    import ziamath
    from latex2mathml.converter import convert

    unknown = re.search(r"\\[A-Za-z]+", convert(latex))
    if unknown:  # it would be drawn as its letters
        raise ValueError(f"unknown macro {unknown[0]}")
    drawing = ziamath.Latex(latex, size=EM, inline=inline, color="currentColor")
    return ElementTree.fromstring(re.sub(r' xmlns="[^"]*"', "", drawing.svg()))


def _tie_units(markup: str) -> str:
    """Keep a number on one line with its unit of seconds or hours. Tags, and code, which holds users' text, stay."""
    return SPACE_BEFORE_UNIT.sub(lambda found: found["untouched"] or "&nbsp;", markup)
