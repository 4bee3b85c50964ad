"""Interactive demos. Each lecture's are in the module that is named after its topic."""

from course_utils.widgets.controls import Choice, Slider
from course_utils.widgets.declaration import Demo, demo

__all__ = ["Choice", "Demo", "Slider", "demo"]
