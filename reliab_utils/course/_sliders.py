"""A figure that follows sliders: live in Jupyter, and over stored frames on a page."""

import base64
import html
import inspect
import io
import os
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from IPython.display import display
from PIL import Image

from reliab_utils._publishing.project import STATIC
from reliab_utils._statistics.errors import DataError, check_choice
from reliab_utils._statistics.results import NO_MATH
from reliab_utils.plots._rendering import rendered
from reliab_utils.report._output import say, show, show_html

DPI = 140


def explore(draw: Callable[..., Any], caption: str, *, alt: str, **sliders: Sequence[Any]) -> None:
    """Show the figure that `draw` returns, with a slider over the values listed for each of its arguments.

    Each slider starts at that argument's default. A page has no kernel, so it keeps the first slider only.
    """
    arguments, start = inspect.signature(draw).parameters, {}
    for name, values in sliders.items():
        check_choice("argument", name, arguments)
        start[name] = arguments[name].default
        if start[name] not in values:
            raise DataError(f"The slider {name} starts at the function's default, which must be one of its values.")
    if not sliders:
        raise DataError("Give at least one slider, as in explore(draw, caption, alt=alt, shape=[1, 2, 3]).")
    if os.environ.get(STATIC):
        _frames(draw, caption, alt, *next(iter(sliders.items())), start)
        return
    try:
        display(_widget(draw, caption, alt, sliders, start))
    except ModuleNotFoundError:
        show(draw(), caption, alt=alt)
        say("The sliders need ipywidgets, which comes with the extra `lab`.")


def _words(value: Any) -> str:
    return value.replace("_", " ") if isinstance(value, str) else f"{value:,g}"


def _widget(
    draw: Callable[..., Any], caption: str, alt: str, sliders: Mapping[str, Sequence[Any]], start: Mapping[str, Any]
) -> Any:
    import ipywidgets

    picture = ipywidgets.HTML()
    controls = {
        name: ipywidgets.SelectionSlider(
            options=[(_words(value), value) for value in values],
            value=start[name],
            description=_words(name),
            style={"description_width": "11em"},
            layout={"width": "32em"},
        )
        for name, values in sliders.items()
    }

    def redraw(_: object = None) -> None:
        try:
            address = _address(rendered(draw(**{name: each.value for name, each in controls.items()}), "png", DPI))
            picture.value = f'<img src="{address}" alt="{html.escape(alt)}" style="width:100%;max-width:780px">'
        except Exception as error:  # Jupyter would only log it, and leave the old figure under the new settings
            picture.value = html.escape(f"{type(error).__name__}: {error}")

    for control in controls.values():
        control.observe(redraw, "value")
    redraw()
    remark = ipywidgets.HTML(f'<p style="line-height:1.4;max-width:780px">{html.escape(caption)}</p>')
    return ipywidgets.VBox([*controls.values(), picture, remark])


def _frames(
    draw: Callable[..., Any], caption: str, alt: str, name: str, values: Sequence[Any], start: Mapping[str, Any]
) -> None:
    images = "".join(
        f'<img src="{_address(_frame(draw(**{name: value})))}" alt="{html.escape(alt)}" '
        f'data-value="{html.escape(_words(value))}"{"" if value == start[name] else " hidden"}>'
        for value in values
    )
    held = ", ".join(f"{_words(other)} {_words(value)}" for other, value in start.items() if other != name)
    caption += f" Held here, and free to move in JupyterLab: {held}." if held else ""
    show_html(
        f'<figure class="slider {NO_MATH}"><label>{_words(name)} <input type="range" min="0" max="{len(values) - 1}" '
        f'value="{list(values).index(start[name])}" disabled><output>{html.escape(_words(start[name]))}</output>'
        f"</label>{images}<figcaption>{html.escape(caption)}</figcaption></figure>",
        caption,
    )


def _frame(drawing: Any) -> bytes:
    """A frame in a palette of colours, which takes a third of the space."""
    image, file = Image.open(io.BytesIO(rendered(drawing, "png", DPI))).convert("RGB"), io.BytesIO()
    image.quantize(128, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE).save(file, "png")
    return file.getvalue()


def _address(png: bytes) -> str:
    return "data:image/png;base64," + base64.b64encode(png).decode()
