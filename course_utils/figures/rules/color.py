"""Rules about color."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations

import numpy as np
from matplotlib.colors import rgb_to_hsv, to_hex

from course_utils.figures.colors import (
    colormap_family,
    distinct_colors,
    lightness,
    scale_behind,
    simulate_colors,
    uniform,
)
from course_utils.figures.marks import RGB, ColorScale, Image, Style
from course_utils.figures.model import Panel
from course_utils.figures.rules.registry import Note, Subject, rule
from course_utils.figures.rules.series import MOST_CATEGORIES, has_direct_labels, rivals

LECTURE = "07_color_and_markings"
CONFUSED = 14  # in CAM02-UCS; the red and green of Okabe and Ito's palette stay farther apart
EXPLANATIONS = {
    "smooth rainbow": "is a rainbow whose lightness rises and falls smoothly, so it draws no "
    "false bands. It brings out detail, but its two ends look alike in grayscale.",
    "cyclic": "ends where it begins. That suits angles and times of day, and no other quantity.",
    "uneven": "gets darker and then lighter, or the reverse, so order is hard to read from it.",
}


@rule(
    "rainbow-colormap",
    lecture=LECTURE,
    repair="Use a colormap whose lightness runs one way, such as viridis, or a diverging one.",
)
def rainbow_colormap(subject: Subject) -> Iterator[str]:
    for panel in subject.reading.panels:
        for scale in _quantitative_scales(panel):
            family = colormap_family(scale.colors)
            if family in EXPLANATIONS:
                yield Note(f"The colormap '{scale.name}' {EXPLANATIONS[family]}")
            elif family == "rainbow":
                curve = lightness(scale.colors)
                yield (
                    f"The lightness of the colormap '{scale.name}' rises and falls unevenly, with "
                    f"its peak {curve.argmax() / (len(curve) - 1):.0%} of the way along. It draws "
                    "bands that are not in the data, and hides their order."
                )


def _quantitative_scales(panel: Panel) -> list[ColorScale]:
    """The colormaps that a reader must read amounts from."""
    scales = [mark.color_scale for mark in panel.fields if not isinstance(mark, Image)]
    scales += [image.color_scale for image in panel.images if not _is_swatch(image, panel)]
    for points in panel.points:
        is_shaded = distinct_colors(points.colors, MOST_CATEGORIES) is None
        if is_shaded and not points.color_repeats_position:
            scales.append(points.color_scale or scale_behind(points.colors))
    return [scale for scale in [*scales, *panel.other_color_scales] if scale]


def _is_swatch(image: Image, panel: Panel) -> bool:
    """Whether an image is a strip that displays a colormap, not data."""
    if image.values.ndim != 2 or not image.values.size:
        return False
    strip = image.values if image.values.shape[1] >= image.values.shape[0] else image.values.T
    steps = np.diff(strip[0])
    is_ramp = len(steps) and (strip == strip[0]).all() and np.allclose(steps, steps[0])
    return bool(is_ramp and (len(strip) <= 2 or not panel.y.has_ticks))


@rule(
    "red-green",
    lecture=LECTURE,
    repair="Use blue and orange, or add a second cue: markers, dashes or direct labels.",
)
def red_green(subject: Subject) -> Iterator[str]:
    for panel in subject.reading.panels:
        for kind, styles in [*rivals(panel), ("bars", _styles_in_legend(panel))]:
            styles = list(dict.fromkeys(styles))
            if not 1 < len(styles) <= 20 or has_direct_labels(subject.reading, len(styles) + 1):
                continue
            for one, other in combinations(styles, 2):
                if _differ_by_color_only(one, other) and (
                    vision := _confuses(one.color, other.color)
                ):
                    yield (
                        f"The {kind} in {to_hex(one.color)} and {to_hex(other.color)} differ only "
                        f"in color, and look nearly the same with {vision}."
                    )
                    break
        for scale in _quantitative_scales(panel):
            if not panel.texts and (vision := _confuses_arms(scale)):
                yield f"The two sides of the colormap '{scale.name}' look alike with {vision}."


def _styles_in_legend(panel: Panel) -> list[Style]:
    """Bars that each have their own place still depend on color, if a legend gives it a meaning."""
    names = {name for bars in panel.bars for name in bars.categories}
    entries = [entry for legend in panel.legends for entry in legend.entries]
    drawn = np.vstack([bars.colors for bars in panel.bars] or [np.empty((0, 3))])
    return [
        replace(style, dash="-")
        for text, style in entries
        if text not in names and (np.abs(drawn - style.color).max(axis=1) < 0.02).any()
    ]


def _differ_by_color_only(one: Style, other: Style) -> bool:
    same = (one.dash, one.marker, one.hatch) == (other.dash, other.marker, other.hatch)
    thin, thick = sorted([one.width, other.width])
    return same and thick <= 1.8 * thin and abs(one.alpha - other.alpha) < 0.35


def _confuses(one: RGB, other: RGB, within: float = CONFUSED) -> str | None:
    """The deficiency, if any, with which a red and a green look alike."""
    pair = np.array([one, other])
    hues, saturations, _ = rgb_to_hsv(pair).T
    is_red, is_green = (hues < 0.05) | (hues > 0.93), (hues > 0.2) & (hues < 0.47)
    if not (is_red.any() and is_green.any()) or saturations.min() < 0.2:
        return None
    distances = {
        vision: np.linalg.norm(np.diff(uniform(simulate_colors(pair, vision)), axis=0))
        for vision in ("deuteranopia", "protanopia")
    }
    return next((vision for vision, distance in distances.items() if distance < within), None)


def _confuses_arms(scale: ColorScale) -> str | None:
    if colormap_family(scale.colors) not in ("diverging", "uneven"):
        return None
    reach = [round(share * (len(scale.colors) - 1)) for share in (0, 0.1, 0.2)]
    visions = [_confuses(scale.colors[i], scale.colors[-1 - i]) for i in reach]
    return next(filter(None, visions)) if sum(map(bool, visions)) >= 2 else None
