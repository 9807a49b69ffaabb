"""A figure that follows sliders: live in Jupyter, and over stored frames on a page."""

from __future__ import annotations

import html
import importlib.util
import inspect
import io
import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from IPython.display import display
from PIL import Image

from reliab_utils._publishing.project import PART, STATIC
from reliab_utils._statistics.errors import DataError, check_choice
from reliab_utils._statistics.results import NO_MATH
from reliab_utils.plots._rendering import rendered
from reliab_utils.report._output import data_address, say, show, show_html

DPI = 140
PALETTE_SIZE = 128  # a frame in so many colours takes a third of the space, and looks the same
WIDGET = "application/vnd.jupyter.widget-view+json"

# Widgets live in the kernel. Once that has gone, JupyterLab leaves sliders that move nothing or, on opening the
# notebook again, an error as an output that holds only text. These rules show the still in place of either.
WITHOUT_KERNEL = """<style>
.jp-OutputArea:has(.reliab-still) .jupyter-widgets-disconnected { display: none; }
.jp-OutputArea:has(.jupyter-widgets-disconnected) .reliab-still { display: block !important; }
.jp-OutputArea:has(.reliab-still) .jp-OutputArea-output.jupyter-widgets:not(:has(*)) { display: none; }
</style>"""


def explore(draw: Callable[..., Any], caption: str, *, alt: str, **sliders: Sequence[Any]) -> None:
    """Show a figure with a slider for each of some arguments of the function that draws it.

    A page has no Python behind it, so it keeps the first slider only, over frames that are drawn as it is built.

    Parameters
    ----------
    draw : callable
        Returns a figure or its axes. Every argument needs a default, which is where its slider starts.
    caption : str
        What to see in the figure, as plain text.
    alt : str
        A description for one who can't see it.
    **sliders : list
        For each argument that gets a slider, the values that it may take.

    Examples
    --------
    >>> ru.course.explore(ru.course.experiment, "A test.", alt="Three panels.", units=[10, 40])  # doctest: +SKIP
    """
    if not sliders:
        raise DataError("Give at least one slider, as in explore(draw, caption, alt=alt, shape=[1, 2, 3]).")
    arguments = inspect.signature(draw).parameters
    start = {}
    for name, values in sliders.items():
        check_choice("argument", name, arguments)
        start[name] = arguments[name].default
        if start[name] not in values:
            raise DataError(f"The slider {name} starts at the function's default, which must be one of its values.")

    figure = SliderFigure(draw, caption, alt, sliders, start)
    if os.environ.get(STATIC):
        figure.show_frames()
    elif importlib.util.find_spec("ipywidgets"):
        figure.show_live()
    else:
        show(draw(), caption, alt=alt)
        say("The sliders need ipywidgets, which comes with the extra `lab`.")


@dataclass(frozen=True)
class SliderFigure:
    """The arguments of `explore`, and the value at which each slider starts."""

    draw: Callable[..., Any]
    caption: str
    alt: str
    sliders: Mapping[str, Sequence[Any]]
    start: Mapping[str, Any]

    def show_live(self) -> None:
        """Show the sliders and their picture as one widget, so that neither can outlive the other.

        A still follows as an ordinary output, which is what a saved notebook keeps. The widget hides it.
        """
        import ipywidgets

        controls = {}
        for name, values in self.sliders.items():
            controls[name] = ipywidgets.SelectionSlider(
                options=[(_words(value), value) for value in values],
                value=self.start[name],
                description=_words(name),
                style={"description_width": "11em"},
                layout={"width": "32em"},
            )
        still = self._picture(self.start)
        picture = ipywidgets.HTML(still)
        still_id = f"still-{picture.model_id}"
        hide_still = ipywidgets.HTML(f"<style>#{still_id} {{ display: none; }}</style>")

        def redraw(_: object) -> None:
            try:
                picture.value = self._picture({name: control.value for name, control in controls.items()})
            except Exception as error:  # Jupyter would only log it, and leave the old figure under the new settings
                picture.value = html.escape(f"{type(error).__name__}: {error}")

        for control in controls.values():
            control.observe(redraw, "value")

        box = ipywidgets.VBox([*controls.values(), picture, hide_still])
        view = {"model_id": box.model_id, "version_major": 2, "version_minor": 0}
        display({WIDGET: view, "text/plain": ""}, raw=True)  # with no text, which would be a dump of the widgets
        hint = "<p><i>For sliders, run the cells above, and then this one.</i></p>"
        show_html(f'{WITHOUT_KERNEL}<div id="{still_id}" class="reliab-still">{still}{hint}</div>', self.caption)

    def show_frames(self) -> None:
        """Show a still, and hand the page a frame for each value of the first slider. Its script shows one of them."""
        name, *others = self.sliders
        values = list(self.sliders[name])
        start = values.index(self.start[name])
        addresses = [self._address({name: value}) for value in values]
        frames = []
        for index, value in enumerate(values):
            label = html.escape(_words(value))
            hidden = "" if index == start else " hidden"
            frames.append(f'<img src="{addresses[index]}" alt="{html.escape(self.alt)}" data-value="{label}"{hidden}>')

        caption = self.caption
        if others:
            held = {other: self.start[other] for other in others}
            caption += f" Held here, and free to move in JupyterLab: {_settings_text(held)}."
        slider = f'<input type="range" min="0" max="{len(values) - 1}" value="{start}" disabled>'
        control = f"<label>{_words(name)} {slider}<output>{html.escape(_words(values[start]))}</output></label>"
        content = f"{control}{''.join(frames)}<figcaption>{html.escape(caption)}</figcaption>"
        for_page = {"part": "slider", "html": f'<figure class="slider">{content}</figure>'}
        still = self._captioned(addresses[start], self.start)
        display({"text/html": still, "text/plain": self.caption, PART: for_page}, raw=True)

    def _picture(self, settings: Mapping[str, Any]) -> str:
        return self._captioned(self._address(settings), settings)

    def _address(self, settings: Mapping[str, Any]) -> str:
        return data_address(_in_palette(rendered(self.draw(**settings), "png", DPI)), "image/png")

    def _captioned(self, address: str, settings: Mapping[str, Any]) -> str:
        image = f'<img src="{address}" alt="{html.escape(self.alt)}" style="width:100%">'
        caption = html.escape(f"{self.caption} Drawn with {_settings_text(settings)}.")
        return f'<div class="{NO_MATH}" style="max-width:780px;line-height:1.4">{image}<p>{caption}</p></div>'


def _words(value: Any) -> str:
    """An argument's name, or one of its values, as a label."""
    return value.replace("_", " ") if isinstance(value, str) else f"{value:,g}"


def _settings_text(settings: Mapping[str, Any]) -> str:
    return ", ".join(f"{_words(name)} {_words(value)}" for name, value in settings.items())


def _in_palette(png: bytes) -> bytes:
    image = Image.open(io.BytesIO(png)).convert("RGB")
    file = io.BytesIO()
    image.quantize(PALETTE_SIZE, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE).save(file, "png")
    return file.getvalue()
