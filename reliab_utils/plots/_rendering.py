"""A finished figure as the bytes of a file, with a font for every character of its labels."""

from __future__ import annotations

import functools
import io
from pathlib import Path
from typing import cast

import matplotlib.pyplot as plt
from matplotlib import font_manager
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.text import Text

from ._ticks import settle_log_ticks

# What matplotlib would write into each kind of file, making it differ from one run to the next.
STAMPS = {"svg": ("Date", "Creator"), "png": ("Software",), "pdf": ("CreationDate", "Creator", "Producer")}
REGULAR_WEIGHT = 400


def rendered(drawing: Axes | Figure, kind: str, dpi: int) -> bytes:
    """The figure as "svg", "png" or "pdf", the same bytes every time. The figure is closed."""
    figure = cast(Figure, drawing.figure)
    settle_log_ticks(figure)
    for label in figure.findobj(Text):
        _add_fonts(label)
    file = io.BytesIO()
    figure.savefig(file, format=kind, dpi=dpi, metadata=dict.fromkeys(STAMPS[kind]))
    plt.close(figure)
    return file.getvalue()


def _add_fonts(label: Text) -> None:
    """A label that its own font can draw is left alone, so that most figures don't depend on what is installed."""
    own_font = font_manager.findfont(label.get_fontproperties())
    lacking = [each for each in label.get_text() if each.isprintable() and not _has(own_font, each)]
    further = sorted(set(filter(None, map(_family_with, lacking))))
    label.set_fontfamily([*label.get_fontfamily(), *further])


def _has(font_file: str, character: str) -> bool:
    return font_manager.get_font(font_file).get_char_index(ord(character)) != 0


@functools.cache
def _family_with(character: str) -> str | None:
    """The name of an installed font that has the character: if possible an upright sans-serif of regular weight."""

    def preference(font: font_manager.FontEntry) -> tuple[bool, bool, bool, str]:
        return font.style != "normal", font.weight != REGULAR_WEIGHT, "Sans" not in font.name, font.name

    for font in sorted(font_manager.fontManager.ttflist, key=preference):
        is_real = "Last Resort" not in font.name  # matplotlib's own has every character, but only as a box
        if is_real and Path(font.fname).is_file() and _has(font.fname, character):
            return font.name
    return None
