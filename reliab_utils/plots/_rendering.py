"""A finished figure as the bytes of a file, with a font for every character of its labels."""

from __future__ import annotations

import functools
import io
import warnings
from typing import cast

import matplotlib.pyplot as plt
from matplotlib import font_manager
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ft2font import FT2Font
from matplotlib.text import Text

from ._ticks import settle_log_ticks

# What matplotlib would write into each kind of file, making it differ from one run to the next.
STAMPS = {"svg": ("Date", "Creator"), "png": ("Software",), "pdf": ("CreationDate", "Creator", "Producer")}
REGULAR_WEIGHT = 400


def rendered(drawing: Axes | Figure, kind: str, dpi: int) -> bytes:
    """The figure as "svg", "png" or "pdf", the same bytes every time. The figure is closed."""
    figure = cast(Figure, drawing.figure)
    settle_log_ticks(figure)
    undrawable = _add_fonts(figure)
    if undrawable:
        warnings.warn(
            f"No installed font has {' '.join(sorted(undrawable))}, so the figure shows boxes in their place. "
            "Install one that does, such as Noto Sans for that script.",
            stacklevel=2,
        )
    file = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from font")  # said once above, with the remedy
        figure.savefig(file, format=kind, dpi=dpi, metadata=dict.fromkeys(STAMPS[kind]))
    plt.close(figure)
    return file.getvalue()


def _add_fonts(figure: Figure) -> set[str]:
    """Give each label the further fonts that it needs, and return the characters that no font has.

    A label that its own font can draw is left alone, so that most figures don't depend on what is installed.
    """
    undrawable = set()
    for label in figure.findobj(Text):
        if label.get_text().isascii():
            continue
        own_font = font_manager.findfont(label.get_fontproperties())
        lacking = {character for character in label.get_text() if _lacks(own_font, character)}
        families = list(label.get_fontfamily())
        for character in sorted(lacking):
            family = _family_with(character)
            if family is None:
                undrawable.add(character)
            elif family not in families:
                families.append(family)
        label.set_fontfamily(families)
    return undrawable


def _lacks(font_file: str, character: str) -> bool:
    if not character.isprintable():  # a line break or a space of some kind
        return False
    return font_manager.get_font(font_file).get_char_index(ord(character)) == 0


@functools.cache
def _family_with(character: str) -> str | None:
    """The name of an installed font that has the character."""
    for font in _installed_fonts():
        try:
            if FT2Font(font.fname).get_char_index(ord(character)):
                return font.name
        except (OSError, RuntimeError):  # removed or damaged since matplotlib listed it
            continue
    return None


def _installed_fonts() -> list[font_manager.FontEntry]:
    """Every font, with the upright sans-serif ones of regular weight first."""
    _list_new_fonts()

    def preference(font: font_manager.FontEntry) -> tuple[bool, bool, bool, str]:
        return font.style != "normal", font.weight != REGULAR_WEIGHT, "Sans" not in font.name, font.name

    # Matplotlib's own "Last Resort" font has every character, but only as a box.
    fonts = [font for font in font_manager.fontManager.ttflist if "Last Resort" not in font.name]
    return sorted(fonts, key=preference)


@functools.cache
def _list_new_fonts() -> None:
    """Matplotlib lists the system's fonts only once, so it misses any that were installed later."""
    known = {font.fname for font in font_manager.fontManager.ttflist}
    for file in sorted(set(font_manager.findSystemFonts()) - known):
        try:
            font_manager.fontManager.addfont(file)
        except (OSError, RuntimeError, ValueError):  # one that it can't draw with, such as a font of bitmaps
            continue
