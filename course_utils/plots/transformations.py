"""Diagrams for re-expressing data: the log as a ruler, the bulge rule, and residuals."""

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from course_utils.plots.style import COLORS
from course_utils.plots.variables import current_axes

_X_MOVES = {1: "x up: x², x³", -1: "x down: √x, log x"}
_Y_MOVES = {1: "y up: y², y³", -1: "y down: √y, log y"}
_TREND_GROUPS = 5
_FEW_POINTS = 25  # too few to average, so the trend joins the points themselves


def log_rulers(values: ArrayLike, *, ax: Axes | None = None) -> Axes:
    """Join each value's place on a linear ruler (top) to its place on a log ruler (bottom)."""
    numbers = np.unique(np.asarray(values, dtype=float))
    if numbers.size < 2 or not np.isfinite(numbers).all() or numbers[0] <= 0:
        raise ValueError("The rulers need two or more different values, all finite and positive.")
    ax = current_axes(ax)
    linear = (numbers - numbers[0]) / np.ptp(numbers)
    logged = np.log(numbers / numbers[0]) / np.log(numbers[-1] / numbers[0])
    ax.hlines([0, 1], 0, 1, color=COLORS["gray"], linewidth=1.5)
    last_label = -1.0
    for number, top, bottom in zip(numbers, linear, logged, strict=True):
        ax.plot([top, bottom], [1, 0], "o-", color=COLORS["blue"], linewidth=1)
        ax.text(bottom, -0.08, f"{number:g}", ha="center", va="top")
        if top - last_label > 0.05:  # the small values crowd too closely to label them all
            ax.text(top, 1.06, f"{number:g}", ha="center", va="bottom")
            last_label = top
    for height, name in enumerate(["log", "linear"]):
        ax.text(-0.03, height, name, ha="right", va="center", weight="bold")
    ax.set(xlim=(-0.12, 1.04), ylim=(-0.25, 1.25))
    ax.set_axis_off()
    return ax


def bulge_diagram(*, ax: Axes | None = None) -> Axes:
    """Tukey and Mosteller's four arcs, each with the moves on the ladder that straighten it."""
    ax = current_axes(ax)
    angles = np.radians(np.linspace(7, 83, 40))
    for across, x_move in _X_MOVES.items():
        for upward, y_move in _Y_MOVES.items():
            signs = np.array([across, upward])
            ax.plot(
                across * np.cos(angles), upward * np.sin(angles), color=COLORS["blue"], linewidth=5
            )
            ax.annotate(
                "",
                xy=tuple(1.02 * signs),
                xytext=tuple(0.76 * signs),
                arrowprops={"arrowstyle": "-|>", "color": COLORS["ink"], "linewidth": 2},
            )
            side = "left" if across > 0 else "right"
            ax.text(1.1 * across, 0.85 * upward, f"{x_move}\n{y_move}", ha=side, va="center")
    ax.hlines(0, -1.15, 1.15, color=COLORS["gray"], linewidth=1)
    ax.vlines(0, -1.15, 1.15, color=COLORS["gray"], linewidth=1)
    ax.set(xlim=(-2.9, 2.9), ylim=(-1.2, 1.2), aspect="equal")
    ax.set_axis_off()
    return ax


def residual_plot(x: ArrayLike, y: ArrayLike, *, ax: Axes | None = None) -> Axes:
    """What a least-squares line leaves over, with a black line through its local averages."""
    xs, ys = np.asarray(x, dtype=float), np.asarray(y, dtype=float)
    if xs.ndim != 1 or xs.shape != ys.shape or not np.isfinite([xs, ys]).all():
        raise ValueError("x and y must be two columns of one length, with no missing values.")
    if np.unique(xs).size < 2:
        raise ValueError("A line needs at least two different x values.")
    ax = current_axes(ax)
    residuals = ys - np.polynomial.Polynomial.fit(xs, ys, 1)(xs)
    few = xs.size < _FEW_POINTS
    ax.axhline(0, color=COLORS["vermilion"], linewidth=1.5)
    ax.scatter(xs, residuals, s=45 if few else 10, alpha=1 if few else 0.5, linewidth=0)
    groups = np.array_split(np.argsort(xs, kind="stable"), xs.size if few else _TREND_GROUPS)
    trend = np.array([(xs[group].mean(), residuals[group].mean()) for group in groups])
    ax.plot(*trend.T, color=COLORS["ink"])
    return ax
