"""Read a drawn figure, check what it shows, and critique it by the course's principles."""

from course_utils.figures.reading import read_figure

__all__ = ["read_figure"]
