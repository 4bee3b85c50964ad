"""Which series in a panel a reader must tell apart by their looks alone."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from course_utils.figures.colors import distinct_colors
from course_utils.figures.marks import Array, Bars, Box, Curve, Points, Series, Style, Violin
from course_utils.figures.model import Panel, Reading

MOST_CATEGORIES = 12  # more colors than this are a scale


def rivals(panel: Panel) -> Iterator[tuple[str, list[Style]]]:
    """For each kind of mark, the styles of those that their position does not name."""
    curves = [curve for curve in panel.curves if not curve.filled]
    if panel.y.kind == "category" and len(curves) > 1:
        curves = []  # a ridgeline's ridges, or a dumbbell's links, are named by their rows
    yield "lines", [curve.style for curve in _without_kernels(curves)]
    areas = _without_kernels([c for c in panel.curves if c.filled and panel.y.kind != "category"])
    yield "areas", _overlapping([(c, c.y if c.horizontal else c.x) for c in areas])
    yield "histograms", _overlapping([(h, h.edges) for h in panel.histograms])
    yield "bars", _sharing_a_slot(panel, [*panel.bars])
    yield "boxes", _sharing_a_slot(panel, [*panel.boxes])
    yield "violins", _sharing_a_slot(panel, [*panel.violins])
    yield "points", _point_styles(panel)


def are_kernels(curves: list[Curve]) -> bool:
    """Whether curves are one bump in several places, as in a drawing of how a KDE is built."""
    bumps = [curve.profile()[1] for curve in curves]
    if len(bumps) < 3 or any(max(bump[[0, -1]]) > 0.5 * bump.max() for bump in bumps):
        return False
    peaks = np.array([bump.max() for bump in bumps])
    return bool(np.ptp(peaks) < 0.005 * peaks.max())


def _without_kernels(curves: list[Curve]) -> list[Curve]:
    colored = [curve for curve in curves if not is_gray(curve.style)]
    return [] if are_kernels(colored) else curves


def _overlapping(spans: list[tuple[Series, Array]]) -> list[Style]:
    """Leaves out parts of one shape that are picked out in color, such as its tails."""
    ends = np.array([(np.nanmin(along), np.nanmax(along)) for _, along in spans]).reshape(-1, 2)
    widths = ends[:, 1] - ends[:, 0]
    ordered = ends[np.argsort(ends[:, 0])]
    if len(spans) < 2 or np.allclose(ordered[1:, 0], ordered[:-1, 1], 0, 0.02 * widths.max()):
        return []
    return [
        mark.style for (mark, _), w in zip(spans, widths, strict=True) if w > 0.3 * widths.max()
    ]


def _sharing_a_slot(panel: Panel, marks: list[Bars | Box | Violin]) -> list[Style]:
    slots: dict[object, list[Style]] = {}
    for mark in marks:
        axis = panel.position_axis(mark.horizontal)
        if isinstance(mark, Bars):
            # Bars that point opposite ways, as in a pyramid, are told apart by their side.
            places = list(zip(mark.positions, np.sign(mark.values), strict=True))
        else:
            places = [(mark.position, 1)]
        for position, side in places:
            slot = axis.name_at(position) or round(position)
            slots.setdefault((slot, side), []).append(mark.style)
    return list(
        dict.fromkeys(s for styles in slots.values() if len(set(styles)) > 1 for s in styles)
    )


def _point_styles(panel: Panel) -> list[Style]:
    groups: list[tuple[Style, Points, Any]] = []
    for points in panel.points:
        colors = distinct_colors(points.colors, MOST_CATEGORIES)
        if colors is None:
            continue
        for color in colors:
            rows = slice(None) if len(colors) == 1 else (points.colors[:, :3] == color).all(axis=1)
            style = replace(points.style, color=tuple(color), marker=str(points.shapes[rows][0]))
            groups.append((style, points, rows))
    if len(groups) < 2:
        return []
    for side in "xy":
        if getattr(panel, side).kind == "category":
            slots = {
                (s.color, slot)
                for s, p, rows in groups
                for slot in np.unique(getattr(p, side)[rows].round())
            }
            if len({slot for _, slot in slots}) == len(slots):
                return []
    sizes = [len(points.x[rows]) for _, points, rows in groups]
    # A few points in another color are highlights, not a group.
    return [
        g[0] for g, size in zip(groups, sizes, strict=True) if size > np.clip(max(sizes) / 4, 1, 3)
    ]


def is_gray(style: Style) -> bool:
    return max(style.color) - min(style.color) < 0.08


def has_direct_labels(reading: Reading, count: int) -> bool:
    """Whether some panel has enough words among its data to name this many series."""
    for panel in reading.panels:
        names = {text.text for text in panel.texts if _could_name(text.text, panel)}
        if len(names) >= min(max(count - 1, 1), 3):
            return True
    return False


def _could_name(text: str, panel: Panel) -> bool:
    is_value = panel.bars and not re.search(r"[^\W\d_]", text)  # a number on a bar
    return not is_value and not text.lower().startswith(("source", "data:"))


def are_years(values: Array) -> bool:
    values = values[np.isfinite(values)]
    return bool(
        len(values) and (values % 1 == 0).all() and 1500 <= values.min() <= values.max() <= 2200
    )
