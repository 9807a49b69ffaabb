"""Paragraphs and tables, which may hold a user's text, and how they show in a terminal and in a notebook."""

from __future__ import annotations

import html
import textwrap
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Generic, NamedTuple, TypeVar

from reliab_utils._statistics.results import NO_MATH, html_table, text_table

Result = TypeVar("Result")
WIDTH = 100
DIGITS_IN_A_TERMINAL = 4
DIGITS_ON_A_PAGE = 3


class Heading(NamedTuple):
    """A line that leads what follows, such as the verdict."""

    text: str

    def __str__(self) -> str:
        return self.text


class Exhibit(NamedTuple):
    """A table."""

    caption: str
    header: Sequence[str]
    rows: Sequence[Sequence[object]]


Block = str | Heading | Exhibit


@dataclass(frozen=True, repr=False)
class Section(Generic[Result]):
    """One part of an assessment. It shows itself as paragraphs and tables.

    Attributes
    ----------
    sentences : list of str
        What it says, as plain text, with the finding first.
    result : object or None
        The statistical result behind it, if there is one.
    """

    sentences: Sequence[str]
    result: Result | None = None
    blocks: Sequence[Block] = ()  # what is shown

    def __repr__(self) -> str:
        return as_text(self.blocks)

    def _repr_html_(self) -> str:
        return as_html(self.blocks)


def section_of(blocks: Sequence[Block], result: Result | None = None) -> Section[Result]:
    """A section whose sentences are its paragraphs."""
    return Section([str(block) for block in blocks if not isinstance(block, Exhibit)], result, tuple(blocks))


def wrapped(paragraph: str) -> str:
    return textwrap.fill(paragraph, WIDTH, subsequent_indent="    ", break_on_hyphens=False)


def as_text(blocks: Iterable[Block]) -> str:
    """Paragraphs follow each other directly. A table or a heading has a blank line on each side."""
    stanzas: list[list[str]] = [[]]
    for block in blocks:
        if isinstance(block, Exhibit):
            stanzas += [[text_table(wrapped(block.caption), block.header, block.rows, DIGITS_IN_A_TERMINAL)], []]
        elif isinstance(block, Heading):
            stanzas += [[wrapped(block.text)], []]
        else:
            stanzas[-1].append(wrapped(block))
    return "\n\n".join("\n".join(lines) for lines in stanzas if lines)


def as_html(blocks: Iterable[Block]) -> str:
    pieces = []
    for block in blocks:
        if isinstance(block, Exhibit):
            pieces.append(html_table(block.caption, block.header, block.rows, DIGITS_ON_A_PAGE))
        elif isinstance(block, Heading):
            pieces.append(_paragraph(f"<strong>{html.escape(block.text)}</strong>"))
        else:
            pieces.append(_paragraph(html.escape(block)))
    return "".join(pieces)


def _paragraph(markup: str) -> str:
    return f'<p class="{NO_MATH}">{markup}</p>'
