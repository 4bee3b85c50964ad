"""Diagrams of a density under construction, in which each point keeps a color of its own."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Rectangle
from numpy.typing import ArrayLike, NDArray

from course_utils.density import KERNELS
from course_utils.plots.style import COLORS
from course_utils.plots.variables import current_axes

_POINT_COLORS = [COLORS[name] for name in ("blue", "orange", "green", "sky", "vermilion")]


def point_colors(count: int) -> list[str]:
    """The color of each point, the same in every diagram."""
    return [_POINT_COLORS[index % len(_POINT_COLORS)] for index in range(count)]


def kernel_heights(
    x: ArrayLike, points: ArrayLike, alpha: float, kernel: str = "gaussian"
) -> NDArray[np.float64]:
    """The kernel of each point (a row) at each x (a column), before it is scaled by 1/n.

    >>> kernel_heights([4, 6], [4], alpha=2, kernel="boxcar").tolist()
    [[0.5, 0.0]]
    """
    return KERNELS[kernel](x, center=_few(points)[:, None], alpha=alpha)


def mark_points(points: ArrayLike, *, ax: Axes | None = None) -> Axes:
    """Draw each point as a dot on the x axis."""
    ax = current_axes(ax)
    values = _few(points)
    colors = point_colors(len(values))
    ax.scatter(values, 0 * values, s=110, color=colors, edgecolor="white", zorder=5, clip_on=False)
    ax.tick_params(axis="x", pad=6)
    return ax


def histogram_blocks(points: ArrayLike, bins: ArrayLike, *, ax: Axes | None = None) -> Axes:
    """A density histogram as a pile of blocks of area 1/n, each labeled with its point."""
    ax = current_axes(ax)
    values, edges = _few(points), np.asarray(bins, dtype=float)
    if values.min() < edges[0] or values.max() > edges[-1]:
        raise ValueError(f"The bins, from {edges[0]:g} to {edges[-1]:g}, must cover every point.")
    tops = np.zeros(len(edges) - 1)
    for value, color in zip(values, point_colors(len(values)), strict=True):
        index = np.histogram([value], edges)[0].argmax()
        left, width = edges[index], edges[index + 1] - edges[index]
        height = 1 / (len(values) * width)
        block = Rectangle((left, tops[index]), width, height, fc=color, ec="white", lw=2, alpha=0.5)
        ax.add_patch(block)
        ax.text(left + width / 2, tops[index] + height / 2, f"{value:g}", ha="center", va="center")
        tops[index] += height
    ax.set(xlim=(edges[0], edges[-1]), ylim=(0, 1.1 * tops.max()), xticks=edges)
    return mark_points(values, ax=ax)


def stacked_kernels(
    x: ArrayLike,
    points: ArrayLike,
    alpha: float,
    kernel: str = "gaussian",
    *,
    ax: Axes | None = None,
) -> Axes:
    """The scaled kernels piled one on another. The top of the pile, in black, is the KDE."""
    ax = current_axes(ax)
    heights = kernel_heights(x, points, alpha, kernel)
    layers = heights / len(heights)
    ax.stackplot(x, layers, colors=point_colors(len(layers)), alpha=0.5, edgecolor="white")
    ax.plot(x, layers.sum(axis=0), color=COLORS["ink"])
    ax.margins(x=0)
    return mark_points(points, ax=ax)


def _few(points: ArrayLike) -> NDArray[np.float64]:
    values = np.asarray(points, dtype=float)
    if values.ndim != 1 or values.size == 0 or not np.isfinite(values).all():
        raise ValueError("The points must be a list of one or more finite numbers.")
    return values
