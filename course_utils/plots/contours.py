"""The reference plot of a two-dimensional KDE: contours, with each variable's own KDE beside."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from course_utils.density import KDE, KDE2D
from course_utils.plots.style import COLORS
from course_utils.plots.variables import current_axes, palette, read_variables

MARGINAL_INCHES = 0.45


def kde_contours(
    data: Any = None,
    *,
    x: Any = None,
    y: Any = None,
    hue: Any = None,
    weights: Any = None,
    bandwidth: float | str | tuple[float | str, float | str] = "scott",
    probabilities: Sequence[float] = (0.25, 0.5, 0.75, 0.95),
    fill: bool | None = None,
    scatter: bool = False,
    marginals: bool = True,
    ax: Axes | None = None,
) -> Axes:
    """Draw the contours that enclose these `probabilities`, for each level of `hue`.

    They are filled unless there is a `hue`. `scatter` adds the points. The marginals are
    `ax.child_axes`, and take their room from `ax`.
    """
    if x is None or y is None:
        raise TypeError('Contours need two variables, as in x="age", y="time".')
    groups, names = read_variables(data, x=x, y=y, hue=hue, weights=weights)
    kdes = [KDE2D(g.rows["x"], g.rows["y"], bandwidth, g.rows.get("weights")) for g in groups]
    levels = [kde.levels(probabilities) for kde in kdes]
    fill = hue is None if fill is None else fill
    ax = current_axes(ax)
    colors = palette(len(groups))
    for group, kde, heights, color in zip(groups, kdes, levels, colors, strict=True):
        xs, ys, z = kde.grid()
        if fill:
            shades = [(color, opacity) for opacity in np.linspace(0.15, 0.85, len(heights))]
            ax.contourf(xs, ys, z, [*heights, 2 * z.max()], colors=shades)
        ax.contour(xs, ys, z, heights, colors=[color], linewidths=0.8 if fill else 1.5)
        if scatter:
            many = len(group.rows) > 100
            dot = COLORS["ink"] if hue is None else color
            size, opacity = (6, 0.35) if many else (30, 1)
            ax.scatter(group.rows["x"], group.rows["y"], size, color=dot, alpha=opacity, lw=0)
    ax.set_xlabel(ax.get_xlabel() or names.get("x", "x"))
    ax.set_ylabel(ax.get_ylabel() or names.get("y", "y"))

    if hue is not None:
        lines = [
            Line2D([], [], color=c, label=g.label) for g, c in zip(groups, colors, strict=True)
        ]
        ax.legend(handles=lines, title=names.get("hue"))
    elif fill:
        shares = sorted(probabilities, reverse=True)
        patches = [Patch(fc=s, label=f"{100 * p:g}%") for s, p in zip(shades, shares, strict=True)]
        ax.legend(handles=patches[::-1], title="Encloses")

    if marginals:
        top, right = _marginal_axes(ax)
        for group, kde, color in zip(groups, kdes, colors, strict=True):
            # The same bandwidths, so that these are the true margins of the surface.
            alpha_x, alpha_y = kde.bandwidth
            shares = group.rows.get("weights")
            xs, density = KDE(group.rows["x"], alpha_x, weights=shares).grid(256)
            top.fill_between(xs, density, facecolor=(color, 0.25), edgecolor=color)
            ys, density = KDE(group.rows["y"], alpha_y, weights=shares).grid(256)
            right.fill_betweenx(ys, density, facecolor=(color, 0.25), edgecolor=color)
        top.set_ylim(bottom=0)
        right.set_xlim(left=0)
    return ax


def _marginal_axes(ax: Axes) -> tuple[Axes, Axes]:
    """Two bare strips, above and to the right of `ax`, which shrinks to make room."""
    box = ax.get_position()
    wide = min(MARGINAL_INCHES * ax.figure.dpi / ax.bbox.width, 0.2)
    tall = min(MARGINAL_INCHES * ax.figure.dpi / ax.bbox.height, 0.2)
    ax.set_position((box.x0, box.y0, box.width / (1 + wide), box.height / (1 + tall)))
    ax.set_in_layout(True)  # set_position took it out
    top = ax.inset_axes((0, 1, 1, tall), sharex=ax)
    right = ax.inset_axes((1, 0, wide, 1), sharey=ax)
    top.set_axis_off()
    right.set_axis_off()
    return top, right
