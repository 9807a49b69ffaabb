"""One part of an assessment: plain sentences, which may hold a user's text, and the figures behind them."""

import html
import textwrap
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

from reliab_utils._statistics.errors import NoEstimateError
from reliab_utils._statistics.results import NO_MATH, Table, Tabular, html_table

Result = TypeVar("Result")


@dataclass(frozen=True, repr=False)
class Section(Tabular, Generic[Result]):
    sentences: Sequence[str]  # the finding first
    result: Result | None = None
    _figures: Table | None = None
    _json: Mapping[str, Any] = field(default_factory=dict)

    def _table(self) -> Table:
        return self._figures or ("", (), ())

    def __repr__(self) -> str:
        return wrapped(self.sentences) + (f"\n\n{super().__repr__()}" if self._figures else "")

    def _repr_html_(self) -> str:
        prose = "".join(f'<p class="{NO_MATH}">{html.escape(each)}</p>' for each in self.sentences if each)
        return prose + (html_table(*self._figures, digits=3) if self._figures else "")


def wrapped(paragraphs: Iterable[str]) -> str:
    """For a terminal. A command that ends a paragraph keeps a line to itself, so that it can be copied."""
    fill = textwrap.TextWrapper(100, subsequent_indent="    ", break_on_hyphens=False).fill
    parts = (each.partition("\n") for each in paragraphs if each)
    return "\n".join(fill(prose) + (f"\n    {command}" if command else "") for prose, _, command in parts)


def if_any(method: Callable[..., Result], *arguments: object) -> Result | None:
    try:
        return method(*arguments)
    except NoEstimateError:
        return None
