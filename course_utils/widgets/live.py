"""A demo as ipywidgets, redrawn by the kernel."""

from typing import TYPE_CHECKING, Any

import ipywidgets

from course_utils.widgets.controls import Control, Slider

if TYPE_CHECKING:
    from course_utils.widgets.declaration import Demo


def live_widget(demo: "Demo") -> ipywidgets.VBox:
    inputs = {name: _input(control) for name, control in demo.controls.items()}
    # Replacing an image's bytes does not flicker, as clearing an output does.
    image = ipywidgets.Image(value=demo.png(), format="png", tooltip=demo.alt)
    image.layout.width = f"min(100%, {demo.size[0] * 100:.0f}px)"

    def redraw(_: Any) -> None:
        image.value = demo.png(**{name: widget.value for name, widget in inputs.items()})

    for widget in inputs.values():
        widget.observe(redraw, names="value")
    return ipywidgets.VBox([*inputs.values(), image])


def _input(control: Control) -> ipywidgets.ValueWidget:
    kind = ipywidgets.SelectionSlider if isinstance(control, Slider) else ipywidgets.Dropdown
    return kind(
        options=list(zip(control.captions, control.values, strict=True)),
        value=control.start,
        description=control.label,
        style={"description_width": "14em"},
        layout={"width": "min(100%, 42em)"},
    )
