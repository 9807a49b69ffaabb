"""Filling in the files of `templates`. Every value is escaped unless it is `Markup`."""

from __future__ import annotations

from importlib.metadata import version
from typing import Any

import jinja2
from markupsafe import Markup, escape

from .prose import Prose, anchor_of, unbroken
from .scorecard import signed_text, tally, verdict_text
from .sweep import marked

TEMPLATES = jinja2.Environment(
    loader=jinja2.PackageLoader("reliab_utils._publishing"),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
    keep_trailing_newline=True,
)
TEMPLATES.globals.update(tally=tally, anchor_of=anchor_of, verdict_text=verdict_text, signed_text=signed_text)
TEMPLATES.globals.update(marked=marked, version=version("reliab-utils"))
TEMPLATES.filters["unbroken"] = lambda text: Markup(unbroken(str(escape(text))))


def render(template: str, prose: Prose, **values: Any) -> str:
    """The template's HTML. In it, `inline(sentence)` turns Markdown into HTML."""

    def inline(markdown: str) -> Markup:
        return Markup(prose.inline(markdown))

    return TEMPLATES.get_template(template).render(prose=prose, inline=inline, **values)
