"""What can be drawn in a panel, as plain data in the units of its axes.

A mark that is `horizontal` has its values along x and its positions along y.
"""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
RGB = tuple[float, float, float]


@dataclass(frozen=True)
class Style:
    """The cues that tell one series from another."""

    color: RGB = (0.0, 0.0, 0.0)
    alpha: float = 1.0
    dash: str = "-"
    marker: str = ""
    hatch: str = ""
    width: float = 0.0


@dataclass(frozen=True, eq=False)
class ColorScale:
    """A colormap in use: `colors` runs from `low` to `high`, and is half way at `center`."""

    name: str
    colors: Array
    low: float
    high: float
    center: float


@dataclass(eq=False, kw_only=True)
class Series:
    """`label` is the legend's entry for this style, or else the label given when drawing."""

    style: Style = Style()
    label: str = ""


@dataclass(eq=False)
class Bars(Series):
    """Bars in order of position. Each runs from its base to base + value."""

    positions: Array
    widths: Array
    values: Array
    bases: Array
    horizontal: bool
    categories: list[str]
    colors: Array


@dataclass(eq=False)
class Histogram(Series):
    edges: Array
    heights: Array
    bases: Array
    horizontal: bool
    element: Literal["bars", "step", "filled"]


@dataclass(eq=False)
class Curve(Series):
    """A line, or the edge of a filled area whose other edge is `base`."""

    x: Array
    y: Array
    steps: Literal["pre", "mid", "post"] | None = None
    base: Array | None = None
    horizontal: bool = False

    @property
    def filled(self) -> bool:
        return self.base is not None

    def profile(self) -> tuple[Array, Array, bool]:
        """Positions, heights above the base, and whether the curve lies on its side."""
        horizontal = self.horizontal
        if not self.filled and not _is_monotone(self.x):
            horizontal = _is_monotone(self.y)
        along, heights = (self.y, self.x) if horizontal else (self.x, self.y)
        return along, heights if self.base is None else np.abs(heights - self.base), horizontal


def _is_monotone(values: Array) -> bool:
    steps = np.diff(values[np.isfinite(values)])
    return bool((steps >= 0).all() or (steps <= 0).all())


@dataclass(eq=False)
class Points(Series):
    """Markers. Each has an area in square points, an RGBA color and a number for its shape."""

    x: Array
    y: Array
    sizes: Array
    colors: Array
    shapes: NDArray[np.intp]
    color_values: Array | None = None
    color_scale: ColorScale | None = None
    hollow: bool = False

    @property
    def color_repeats_position(self) -> bool:
        """Whether color says again what x or y says, so that the axis is its key."""
        if self.color_values is None:
            return False
        order = np.argsort(self.color_values[:1000], kind="stable")
        return any(_is_monotone(along[:1000][order]) for along in (self.x, self.y))


@dataclass(eq=False)
class Rug(Series):
    values: Array
    axis: Literal["x", "y"]


@dataclass(eq=False)
class Box(Series):
    position: float
    category: str
    quartiles: tuple[float, float, float]
    whiskers: tuple[float, float]
    outliers: Array
    horizontal: bool


@dataclass(eq=False)
class Violin(Series):
    position: float
    category: str
    values: Array
    widths: Array
    horizontal: bool


@dataclass(eq=False)
class Wedge(Series):
    share: float


@dataclass(eq=False)
class ReferenceLine(Series):
    """The line x = value or y = value; with a slope, y = value + slope * x.

    `extent` gives its two ends along the other axis, unless it runs from edge to edge.
    """

    axis: Literal["x", "y"]
    value: float
    slope: float = 0.0
    extent: tuple[float, float] | None = None


@dataclass(eq=False)
class Hexagons:
    """`size` is a hexagon's width and height, in powers of ten along a log axis."""

    x: Array
    y: Array
    values: Array
    size: tuple[float, float]
    color_scale: ColorScale | None


@dataclass(eq=False)
class Contours:
    """`lines[i]` holds the (x, y) vertices at `levels[i]`."""

    levels: Array
    lines: list[Array]
    filled: bool
    color_scale: ColorScale | None


@dataclass(eq=False)
class Image:
    """An image, heat map or 2-D histogram. A picture in RGB has no color scale."""

    values: NDArray[Any]
    extent: tuple[float, float, float, float]
    color_scale: ColorScale | None


@dataclass(frozen=True)
class Text:
    """Words in a panel. `place` and `target` (an arrow's tip) are fractions of the panel."""

    text: str
    place: tuple[float, float]
    color: RGB
    target: tuple[float, float] | None = None
