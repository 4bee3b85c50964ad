"""The course's style, its teaching diagrams, and plots that seaborn lacks."""

from course_utils.plots.contours import kde_contours
from course_utils.plots.density import kde_plot, kde_steps
from course_utils.plots.encoding import encoding_diagram
from course_utils.plots.stamps import draft, flawed
from course_utils.plots.style import COLORS, use_style

__all__ = [
    "COLORS",
    "draft",
    "encoding_diagram",
    "flawed",
    "kde_contours",
    "kde_plot",
    "kde_steps",
    "use_style",
]
