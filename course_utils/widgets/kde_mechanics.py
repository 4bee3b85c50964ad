"""The demos of lecture 04."""

from functools import cache

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import NDArray

from course_utils.plots.kde_mechanics import (
    kernel_heights,
    mark_points,
    point_colors,
    stacked_kernels,
)
from course_utils.plots.style import COLORS
from course_utils.tables import load
from course_utils.widgets import Choice, Slider, demo

FIVE_POINTS = (2.2, 2.8, 3.7, 5.3, 5.7)
_EXAMPLES = {
    "five points, α = 1": (FIVE_POINTS, 1.0),
    "2, 3, 5 with α = 0.5": ((2, 3, 5), 0.5),
}
_STEPS = ("the data", "place one", "place all", "scale", "stack", "sum")
_X = np.linspace(-1, 9, 301)


@cache
def _eruptions() -> NDArray[np.float64]:
    return load("faithful")["eruptions"].to_numpy()


@demo(
    alt="A histogram of Old Faithful's eruption times whose bins, always 1.5 minutes wide, slide "
    "to the right. As they slide, one hump turns into two and back again.",
    shift=Slider("Shift the bins by (min)", [step / 8 for step in range(13)]),
)
def sliding_bins(figure: Figure, shift: float) -> None:
    ax = figure.subplots()
    edges = shift + 1.5 * np.arange(-1, 6)
    heights, _ = np.histogram(_eruptions(), edges, density=True)
    ax.bar(edges[:-1], heights, 1.5, align="edge", color=COLORS["sky"], edgecolor="white", lw=2)
    ax.vlines(_eruptions(), 0, 0.02, color=COLORS["ink"], linewidth=0.7)
    ax.set(xlim=(0, 7), ylim=(0, 0.46), xticks=[0, 2, 4, 6], yticks=[0, 0.2, 0.4])
    ax.set(xlabel="Eruption time (min)", ylabel="Density (per min)")
    ax.set_title(f"The same 272 eruptions, with a bin edge at {shift + 1.5:g} min")


@demo(
    alt="A kernel density estimate built a step at a time: the points, a bell curve on each, "
    "the bells shrunk to 1/n of their height, the bells stacked, and the top of the stack.",
    example=Choice("Example", _EXAMPLES),
    step=Slider("Step", _STEPS),
)
def step_through(figure: Figure, example: str, step: str) -> None:
    points, alpha = _EXAMPLES[example]
    n = len(points)
    kernels = kernel_heights(_X, points, alpha)
    ax = figure.subplots()
    title, area, curves = {
        "the data": (f"Start with n = {n} points", 0, kernels[:0]),
        "place one": ("Place a kernel on the first point", 1, kernels[:1]),
        "place all": ("Place the same kernel on every point", n, kernels),
        "scale": (f"Scale each kernel by 1/{n}", 1, kernels / n),
        "stack": ("Stack the scaled kernels", 1, kernels[:0]),
        "sum": ("The top of the stack is their sum: the KDE", 1, kernels[:0]),
    }[step]
    for curve, color in zip(curves, point_colors(n), strict=False):
        ax.fill_between(_X, curve, color=color, alpha=0.15, linewidth=0)
        ax.plot(_X, curve, color=color)
    if step == "stack":
        stacked_kernels(_X, points, alpha, ax=ax)
    else:
        mark_points(points, ax=ax)
    if step == "sum":
        ax.fill_between(_X, kernels.mean(axis=0), color=COLORS["gray"], alpha=0.25, linewidth=0)
        ax.plot(_X, kernels.mean(axis=0), color=COLORS["ink"])
    ax.text(0.99, 0.97, f"total area = {area}", transform=ax.transAxes, ha="right", va="top")
    # One scale for every step, so that scaling is seen to shrink the kernels.
    ax.set(xlim=(-1, 9), ylim=(0, 0.44 / alpha), yticks=np.array([0, 0.2, 0.4]) / alpha)
    ax.set(title=title, xlabel="x", ylabel="Density")


@demo(
    alt="Left: five kernels, a vertical line at x, and the KDE. Right: the height of each kernel "
    "at x as a bar, and their average, which is the KDE's height at x. Near points give tall bars.",
    x=Slider("Where to evaluate, x", [step / 2 for step in range(17)], start=4.0),
)
def ask_every_point(figure: Figure, x: float) -> None:
    left, right = figure.subplots(1, 2, width_ratios=[3, 2])
    figure.subplots_adjust(wspace=0.08)
    colors = point_colors(len(FIVE_POINTS))
    kernels = kernel_heights(_X, FIVE_POINTS, 1)
    heights = kernel_heights([x], FIVE_POINTS, 1)[:, 0]
    for curve, color in zip(kernels, colors, strict=True):
        left.plot(_X, curve, color=color, linewidth=1.2)
    left.plot(_X, kernels.mean(axis=0), color=COLORS["ink"], linewidth=3)
    left.axvline(x, color=COLORS["gray"], linewidth=1)
    left.scatter([x] * len(heights), heights, color=colors, zorder=3, clip_on=False)
    left.plot(x, heights.mean(), "D", markersize=9, color=COLORS["ink"], zorder=4)
    left.set(xlim=(-1, 9), ylim=(0, 0.45), xticks=[0, 4, 8], yticks=[0, 0.4])
    left.set(title=f"Five kernels, read at x = {x:g}", xlabel="x", ylabel="Density")

    right.bar([f"{point:g}" for point in FIVE_POINTS], heights, color=colors)
    right.axhline(heights.mean(), color=COLORS["ink"], linestyle="--")
    right.set(ylim=left.get_ylim(), yticks=[])
    right.set(title=f"Their average: {heights.mean():.3f}", xlabel="Data point")
