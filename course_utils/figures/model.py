"""A figure as plain data: its panels, their axes and the keys that explain them."""

from dataclasses import dataclass, field
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from course_utils.figures.marks import (
    Array,
    Bars,
    Box,
    ColorScale,
    Contours,
    Curve,
    Hexagons,
    Histogram,
    Image,
    Points,
    ReferenceLine,
    Rug,
    Series,
    Style,
    Text,
    Violin,
    Wedge,
)


@dataclass(eq=False)
class Axis:
    """`shared_label` is a label elsewhere in the figure that serves this axis too.

    `names` holds the ticks that carry words of their own, by position. `data_range` spans all
    that is drawn, in sight or not. `sharers` counts the other panels that share this axis.
    `percent_per_unit` is 100 if the ticks write fractions as percents, so that 0.25 reads 25%.
    """

    label: str
    shared_label: str
    scale: Literal["linear", "log", "other"]
    limits: tuple[float, float]
    kind: Literal["number", "category", "date"]
    names: dict[float, str]
    has_ticks: bool
    data_range: tuple[float, float]
    sharers: int
    percent_per_unit: float = 1.0

    @property
    def low(self) -> float:
        return min(self.limits)

    @property
    def high(self) -> float:
        return max(self.limits)

    def linearized(self, values: ArrayLike) -> Array:
        """Values in units that are evenly spaced on the page."""
        values = np.asarray(values, dtype=float)
        if self.scale != "log":
            return values
        return np.log10(np.where(values > 0, values, np.nan))

    def fraction(self, values: ArrayLike) -> Array:
        """How far along the axis the values lie: 0 at its start and 1 at its end."""
        start, end = self.linearized(self.limits)
        return (self.linearized(values) - start) / ((end - start) or 1.0)

    def name_at(self, position: float) -> str:
        """The name of the category in whose slot a position lies."""
        if not self.names:
            return ""
        ticks = sorted(self.names)
        slot = min(np.diff(ticks), default=1.0)
        nearest = min(ticks, key=lambda tick: abs(tick - position))
        return self.names[nearest] if abs(nearest - position) <= slot / 2 else ""


@dataclass(frozen=True)
class Legend:
    title: str
    entries: tuple[tuple[str, Style], ...]


@dataclass(frozen=True)
class Colorbar:
    label: str
    color_scale: ColorScale | None


@dataclass(eq=False)
class Panel:
    """One Axes. `box` is its left, bottom, width and height on the figure, in points."""

    title: str
    x: Axis
    y: Axis
    projection: str
    box: tuple[float, float, float, float]
    equal_aspect: bool = False
    inset: bool = False
    marginal: bool = False
    twin_of: "Panel | None" = field(default=None, repr=False)
    bars: list[Bars] = field(default_factory=list)
    histograms: list[Histogram] = field(default_factory=list)
    curves: list[Curve] = field(default_factory=list)
    points: list[Points] = field(default_factory=list)
    rugs: list[Rug] = field(default_factory=list)
    boxes: list[Box] = field(default_factory=list)
    violins: list[Violin] = field(default_factory=list)
    hexagons: list[Hexagons] = field(default_factory=list)
    contours: list[Contours] = field(default_factory=list)
    images: list[Image] = field(default_factory=list)
    wedges: list[Wedge] = field(default_factory=list)
    reference_lines: list[ReferenceLine] = field(default_factory=list)
    texts: list[Text] = field(default_factory=list)
    legends: list[Legend] = field(default_factory=list)
    # The class names of artists that are none of the above: shapes, error bars, arrows.
    others: list[str] = field(default_factory=list)
    other_color_scales: list[ColorScale] = field(default_factory=list)

    @property
    def series(self) -> list[Series]:
        """The data marks that a legend could name."""
        return [
            *self.bars,
            *self.histograms,
            *self.curves,
            *self.points,
            *self.rugs,
            *self.boxes,
            *self.violins,
            *self.wedges,
        ]

    @property
    def traces(self) -> list[Curve | Points]:
        """The marks that are a run of (x, y)."""
        return [*self.curves, *self.points]

    @property
    def fields(self) -> list[Hexagons | Contours | Image]:
        return [*self.hexagons, *self.contours, *self.images]

    @property
    def has_data(self) -> bool:
        return bool(self.series or self.fields)

    def position_axis(self, horizontal: bool) -> Axis:
        return self.y if horizontal else self.x

    def value_axis(self, horizontal: bool) -> Axis:
        return self.x if horizontal else self.y


@dataclass(eq=False)
class Reading:
    """What `read_figure` saw. `legends` has every legend of the figure, in a panel or not."""

    panels: list[Panel]
    title: str = ""
    texts: list[str] = field(default_factory=list)
    legends: list[Legend] = field(default_factory=list)
    colorbars: list[Colorbar] = field(default_factory=list)
