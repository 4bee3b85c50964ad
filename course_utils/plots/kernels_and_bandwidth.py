"""Diagrams of what a KDE does at a boundary, and in two dimensions."""

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from course_utils.density import KDE, KDE2D
from course_utils.plots.style import COLORS
from course_utils.plots.variables import current_axes


def reflection_diagram(point: float, alpha: float, *, ax: Axes | None = None) -> Axes:
    """One Gaussian kernel, with the part that spills below zero folded back on top of it."""
    free, folded = KDE([point], alpha), KDE([point], alpha, bounds=(0, None))
    ax = current_axes(ax)
    inside = np.linspace(0, point + 4 * alpha, 300)
    outside = np.linspace(-3 * alpha, 0, 100)
    spill = (COLORS["orange"], 0.6)
    ax.fill_between(outside, free(outside), hatch="//", label="spilled", facecolor=spill)
    ax.fill_between(inside, free(inside), folded(inside), label="folded back", facecolor=spill)
    whole = np.concatenate([outside, inside])
    ax.plot(whole, free(whole), "--", color=COLORS["blue"], label="the kernel")
    ax.plot(inside, folded(inside), color=COLORS["ink"], label="after reflection")
    ax.axvline(0, color=COLORS["gray"], linewidth=1)
    ax.set_ylim(bottom=0)
    ax.legend()
    return ax


def bump_contours(
    x: ArrayLike, y: ArrayLike, alpha: float, *, summed: bool, ax: Axes | None = None
) -> Axes:
    """Contours of the bump on each of a few points or, if `summed`, of their average."""
    kde = KDE2D(x, y, alpha)
    xs, ys = np.asarray(x, dtype=float), np.asarray(y, dtype=float)
    ax = current_axes(ax)
    for surface in (
        [kde] if summed else [KDE2D([a], [b], alpha) for a, b in zip(xs, ys, strict=True)]
    ):
        across, up, heights = surface.grid(60)
        levels = heights.max() * np.array([0.15, 0.35, 0.55, 0.75, 0.92])
        if summed:
            ax.contourf(across, up, heights, [*levels, heights.max()], cmap="Blues")
        ax.contour(across, up, heights, levels, colors=COLORS["blue"], linewidths=1)
    ax.scatter(xs, ys, s=45, color=COLORS["orange"], edgecolor=COLORS["ink"], zorder=3)
    ax.set_aspect("equal")
    return ax
