"""Markdown to HTML, with equations typeset as inline SVG so that a page needs no network."""

import html
import posixpath
import re
from collections.abc import Collection
from typing import Any
from urllib.parse import unquote
from xml.etree import ElementTree

from markdown_it import MarkdownIt
from mdit_py_plugins.dollarmath import dollarmath_plugin

from reliab_utils._statistics.errors import NotebookError

EM = 16  # the size at which equations are drawn; the page scales them with its text


def _tied(markup: str) -> str:
    """Keep a number on one line with its unit of seconds or hours. Code, which holds users' text, stays as it is."""
    return re.sub(r"(?s)(<code.*?</code>|<[^>]*>)|(?<=\d)\s(?=[sh]\b)", lambda found: found[1] or "&nbsp;", markup)


def anchor_of(heading: str) -> str:
    return "-".join(re.findall(r"\w+", heading.lower().replace("'", ""))) or "section"


class Prose:
    """Renders the Markdown of one page, collecting its headings and the glyphs that its equations share."""

    def __init__(self, name: str, pages: Collection[str]) -> None:
        self.name, self.pages = name, pages
        self.headings: list[tuple[str, str]] = []
        self._glyphs: dict[str, str] = {}
        self.anchors = {"top", "findings", "adds", "sweep"}
        self._markdown = MarkdownIt("commonmark").enable("table")
        self._markdown.use(dollarmath_plugin, allow_digits=False, double_inline=True, renderer=self._equation)

    def block(self, markdown: str) -> str:
        markup = self._linked(_tied(self._markdown.render(markdown)))
        markup = re.sub(r"<h([23])>(.*?)</h\1>", self._anchored, markup)
        return markup.replace("<table>", '<div class="scroll"><table>').replace("</table>", "</table></div>")

    def inline(self, markdown: str) -> str:
        return self._linked(_tied(self._markdown.renderInline(markdown)))

    @property
    def glyphs(self) -> str:
        return f'<svg class="glyphs" aria-hidden="true">{"".join(self._glyphs.values())}</svg>' if self._glyphs else ""

    def _anchored(self, heading: re.Match[str]) -> str:
        anchor = anchor_of(html.unescape(re.sub(r"<[^>]*>", "", heading[2])))
        while anchor in self.anchors:
            anchor += "-again"
        self.anchors.add(anchor)
        if heading[1] == "2":
            self.headings.append((anchor, heading[2]))
        return f'<h{heading[1]} id="{anchor}">{heading[2]}</h{heading[1]}>'

    def _linked(self, markup: str) -> str:
        """Jupyter's links to notebooks and headings become links to pages, or plain text where one isn't built."""

        def relink(link: re.Match[str]) -> str:
            target = posixpath.normpath(posixpath.join(posixpath.dirname(self.name), link[1] or ""))
            section = f"#{anchor_of(unquote(html.unescape(link[2])))}" if link[2] else ""
            if not link[1]:
                return f'<a href="{section}">{link[3]}</a>'
            return f'<a href="{link[1]}.html{section}">{link[3]}</a>' if target in self.pages else link[3]

        return re.sub(r'<a href="(?:([^":]+)\.ipynb)?(#[^"]*)?">(.*?)</a>', relink, markup, flags=re.DOTALL)

    def _equation(self, latex: str, options: dict[str, Any]) -> str:
        import ziamath
        from latex2mathml.converter import convert

        display = options["display_mode"]
        try:
            if unknown := re.search(r"\\[A-Za-z]+", convert(latex)):  # it would be drawn as its letters
                raise ValueError(f"unknown macro {unknown[0]}")
            drawing = ziamath.Latex(latex, size=EM, inline=not display, color="currentColor")
            svg = ElementTree.fromstring(re.sub(r' xmlns="[^"]*"', "", drawing.svg()))
        except Exception as error:
            raise NotebookError(f"{self.name}: can't typeset ${latex}$: {error or type(error).__name__}") from None
        for symbol in svg.findall("symbol"):
            self._glyphs[symbol.attrib["id"]] = ElementTree.tostring(symbol, encoding="unicode")
            svg.remove(symbol)
        _, top, width, height = (float(value) / EM for value in svg.attrib["viewBox"].split())
        style = f"width:{width:.3f}em;height:{height:.3f}em;vertical-align:{-(top + height):.3f}em"
        svg.attrib = {
            "viewBox": svg.attrib["viewBox"],
            "style": style,
            "role": "img",
            "aria-label": " ".join(latex.split()),
        }
        return ElementTree.tostring(svg, encoding="unicode")
