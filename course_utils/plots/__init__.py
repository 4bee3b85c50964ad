"""The course's style, its teaching diagrams, and plots that seaborn lacks."""

from course_utils.plots.stamps import draft, flawed
from course_utils.plots.style import COLORS, use_style

__all__ = [
    "COLORS",
    "draft",
    "flawed",
    "use_style",
]
