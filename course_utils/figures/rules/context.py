"""Rules about the words that a figure needs."""

import re
from collections.abc import Iterator

import numpy as np

from course_utils.figures.colors import distinct_colors
from course_utils.figures.marks import Box, Violin
from course_utils.figures.model import Panel
from course_utils.figures.rules.registry import Subject, rule
from course_utils.figures.rules.series import (
    MOST_CATEGORIES,
    are_years,
    has_direct_labels,
    is_gray,
    rivals,
)

LECTURE = "08_conditioning_and_context"
COLOR_KEY = re.compile(
    r"\b(in|are|is) (blue|orange|green|red|purple)\b|\((blue|orange|green|red|purple)\)"
)


@rule(
    "missing-title", lecture=LECTURE, repair="Add one that states the finding, with ax.set_title."
)
def missing_title(subject: Subject) -> Iterator[str]:
    panels = subject.reading.panels
    needs_one = subject.main_charts or any(
        p.wedges or p.fields or (p.projection != "rectilinear" and (p.has_data or p.others))
        for p in panels
    )
    if needs_one and not subject.reading.title and not any(panel.title for panel in panels):
        yield "The figure has no title."


@rule("missing-axis-label", lecture=LECTURE, repair="Name the quantity and its unit on each axis.")
def missing_axis_label(subject: Subject) -> Iterator[str]:
    for side in "xy":
        bare = [panel for panel in subject.main_charts if _needs_label(panel, side)]
        if len(bare) > 1:
            yield f"The {side} axes of {len(bare)} panels have numbers but no label."
        elif bare:
            yield subject.about(bare[0], f"the {side} axis has numbers but no label.")


def _needs_label(panel: Panel, side: str) -> bool:
    """Categories, dates and years name themselves, and an image's rows need no name."""
    axis = getattr(panel, side)
    if axis.label or axis.shared_label or not axis.has_ticks or axis.kind != "number":
        return False
    summaries: list[Box | Violin] = [*panel.boxes, *panel.violins]
    if any(mark.horizontal == (side == "y") for mark in summaries):
        return False  # their places, 1, 2, 3..., measure nothing
    if panel.series == panel.rugs and not panel.fields and all(r.axis != side for r in panel.rugs):
        return False
    if any(_counts_cells(image.extent, image.values.shape) for image in panel.images):
        return False
    places = [getattr(mark, side) for mark in panel.traces]
    places += [bars.positions.round() for bars in panel.bars if bars.horizontal == (side == "y")]
    return not (side == "x" and places and are_years(np.concatenate([p[:500] for p in places])))


def _counts_cells(extent: tuple[float, ...], shape: tuple[int, ...]) -> bool:
    return (abs(extent[3] - extent[2]), abs(extent[1] - extent[0])) == shape[:2]


@rule(
    "missing-legend",
    lecture=LECTURE,
    repair="Write each name beside its data, or add a legend or a colorbar.",
)
def missing_legend(subject: Subject) -> Iterator[str]:
    reading = subject.reading
    words = " ".join([reading.title, *reading.texts, *(panel.title for panel in reading.panels)])
    if reading.legends or reading.colorbars or COLOR_KEY.search(words.lower()):
        return
    for panel in subject.main_charts:
        for kind, styles in rivals(panel):
            # Gray and black are context for what is in color.
            count = len({style.color for style in styles if not is_gray(style)})
            if count > 1 and not has_direct_labels(reading, count):
                yield subject.about(panel, f"the {kind} come in {count} colors that nothing names.")
                return
        if not panel.texts and _has_unexplained_shades(panel):
            yield subject.about(
                panel, "the points vary in color, and nothing says what that means."
            )
            return


def _has_unexplained_shades(panel: Panel) -> bool:
    return any(
        points.color_values is not None
        and distinct_colors(points.colors, MOST_CATEGORIES) is None
        and not points.color_repeats_position
        for points in panel.points
    )
