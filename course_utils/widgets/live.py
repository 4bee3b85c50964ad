"""A demo as ipywidgets, redrawn by the kernel."""

import base64
import html
from typing import TYPE_CHECKING, Any

import ipywidgets

from course_utils.widgets.controls import Control, Slider

if TYPE_CHECKING:
    from course_utils.widgets.declaration import Demo


def live_widget(demo: "Demo") -> ipywidgets.VBox:
    inputs = {name: _input(control) for name, control in demo.controls.items()}
    picture = ipywidgets.HTML()

    def redraw(_: Any = None) -> None:
        png = demo.png(**{name: widget.value for name, widget in inputs.items()})
        picture.value = image_tag(
            png, demo.alt, round(demo.size[0] * 100), round(demo.size[1] * 100)
        )

    redraw()
    for widget in inputs.values():
        widget.observe(redraw, names="value")
    return ipywidgets.VBox([*inputs.values(), picture])


def image_tag(png: bytes, alt: str, width: int, height: int) -> str:
    """A picture for an HTML widget. Unlike `ipywidgets.Image` it has alt text, and with its size
    stated and its decoding in step with the page, replacing it does not flicker.
    """
    return (
        f'<img alt="{html.escape(alt)}" width="{width}" height="{height}" decoding="sync" '
        'style="max-width: 100%; height: auto" '
        f'src="data:image/png;base64,{base64.b64encode(png).decode()}">'
    )


def _input(control: Control) -> ipywidgets.ValueWidget:
    kind = ipywidgets.SelectionSlider if isinstance(control, Slider) else ipywidgets.Dropdown
    return kind(
        options=list(zip(control.captions, control.values, strict=True)),
        value=control.start,
        description=control.label,
        style={"description_width": "14em"},
        layout={"width": "min(100%, 42em)"},
    )
