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

from IPython.display import DisplayHandle, display
from PIL import Image

from reliab_utils._publishing.project import STATIC
from reliab_utils._statistics.errors import DataError, check_choice
from reliab_utils._statistics.results import NO_MATH
from reliab_utils.plots._rendering import rendered
from reliab_utils.report._output import data_address, say, show, show_html

DPI = 140
PALETTE_SIZE = 128  # a frame in so many colours takes a third of the space, and looks the same
WIDGET = "application/vnd.jupyter.widget-view+json"

# Sliders live in the kernel, so a notebook that is saved and opened again has lost them. JupyterLab then shows an error
# in their place, as an output that holds only text. The first rule hides that, and the second hides our hint for as
# long as the sliders work.
SAVED_STYLE = """<style>
.jp-OutputArea:has(.reliab-hint) .jp-OutputArea-output.jupyter-widgets:not(:has(*)) { display: none; }
.jp-OutputArea:has(.widget-slider) .reliab-hint { display: none; }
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
        """Show widgets, and under them the figure as an ordinary output, which is saved with the notebook."""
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
        box = ipywidgets.VBox(list(controls.values()))
        view = {"model_id": box.model_id, "version_major": 2, "version_minor": 0}
        display({WIDGET: view, "text/plain": ""}, raw=True)  # with no text, which would be a dump of the widgets
        picture = DisplayHandle()
        picture.display(self._live_output(self.start), raw=True)

        def redraw(_: object) -> None:
            settings = {name: control.value for name, control in controls.items()}
            picture.update(self._live_output(settings), raw=True)

        for control in controls.values():
            control.observe(redraw, "value")

    def show_frames(self) -> None:
        """Show a frame for each value of the first slider. The page's script hides all but the chosen one."""
        name, *others = self.sliders
        values = list(self.sliders[name])
        frames = []
        for value in values:
            address = data_address(_in_palette(rendered(self.draw(**{name: value}), "png", DPI)), "image/png")
            label = html.escape(_words(value))
            hidden = "" if value == self.start[name] else " hidden"
            frames.append(f'<img src="{address}" alt="{html.escape(self.alt)}" data-value="{label}"{hidden}>')

        caption = self.caption
        if others:
            held = {other: self.start[other] for other in others}
            caption += f" Held here, and free to move in JupyterLab: {_settings_text(held)}."
        slider = (
            f'<input type="range" min="0" max="{len(values) - 1}" value="{values.index(self.start[name])}" disabled>'
        )
        control = f"<label>{_words(name)} {slider}<output>{html.escape(_words(self.start[name]))}</output></label>"
        content = f"{control}{''.join(frames)}<figcaption>{html.escape(caption)}</figcaption>"
        show_html(f'<figure class="slider {NO_MATH}">{content}</figure>', caption)

    def _live_output(self, settings: Mapping[str, Any]) -> dict[str, str]:
        try:
            address = data_address(rendered(self.draw(**settings), "png", DPI), "image/png")
            picture = f'<img src="{address}" alt="{html.escape(self.alt)}" style="width:100%">'
        except Exception as error:  # Jupyter would only log it, and leave the old figure under the new settings
            picture = html.escape(f"{type(error).__name__}: {error}")
        hint = (
            f"Saved with {_settings_text(settings)}. For live sliders, click here and choose "
            "Run, then Run All Above Selected Cell, and then press Shift+Enter."
        )
        content = f'<p class="reliab-hint"><i>{html.escape(hint)}</i></p>{picture}<p>{html.escape(self.caption)}</p>'
        markup = f'{SAVED_STYLE}<div class="{NO_MATH}" style="max-width:780px">{content}</div>'
        return {"text/html": markup, "text/plain": self.caption}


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
