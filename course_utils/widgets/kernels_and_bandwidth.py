"""The demos of lecture 05."""

from functools import cache

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import NDArray

from course_utils.density import KDE, KERNELS
from course_utils.plots.kernels_and_bandwidth import bump_contours
from course_utils.plots.style import COLORS
from course_utils.tables import load
from course_utils.widgets import Choice, Slider, demo

# The table, the column, its unit, a bin width, and the limits of x and of the density.
_DATA = {
    "Titanic age": ("titanic", "age", "years", 4, (-12, 92), 0.06),
    "Eruption time": ("faithful", "eruptions", "min", 0.2, (0.5, 6.5), 1.0),
    "Birth weight": ("births", "Birth Weight", "oz", 5, (45, 185), 0.04),
}


@cache
def _values(data: str) -> NDArray[np.float64]:
    table, column, *_ = _DATA[data]
    return load(table)[column].dropna().to_numpy(dtype=float)


@demo(
    alt="A KDE over a faint histogram of its data. Changing the kernel alters only its texture; "
    "changing the bandwidth takes it from a row of spikes to one broad hump.",
    size=(9, 3.6),
    data=Choice("Data", _DATA),
    kernel=Choice("Kernel", ["gaussian", "boxcar", "triangular", "epanechnikov"]),
    factor=Slider("Bandwidth (× default)", [0.2, 0.5, 1, 2, 4], start=1),
)
def two_dials(figure: Figure, data: str, kernel: str, factor: float) -> None:
    *_, unit, bin_width, limits, top = _DATA[data]
    values = _values(data)
    alpha = factor * KDE(values, "silverman", kernel).bandwidth
    x = np.linspace(*limits, 500)
    ax = figure.subplots()
    bars = np.histogram(values, np.arange(*limits, bin_width), density=True)
    ax.stairs(*bars, fill=True, color=COLORS["gray"], alpha=0.25, label="histogram")
    ax.plot(x, KDE(values, alpha, kernel)(x), linewidth=1.8, label="KDE")
    ax.set(xlim=limits, ylim=(0, top), yticks=[0, top / 2, top])
    ax.set(xlabel=f"{data} ({unit})", ylabel="Density")
    spread = alpha * KERNELS[kernel].sd
    ax.set_title(f"{kernel.capitalize()}, α = {alpha:.3g} {unit} (kernel SD {spread:.3g})")
    ax.legend(loc="upper right")


@demo(
    alt="Left: circular contours around each of three points. Right: the contours of their "
    "average, three separate hills at a small bandwidth that merge into one as it grows.",
    size=(7.5, 3.8),
    alpha=Slider("Bandwidth α", [0.4, 0.6, 0.8, 1.0, 1.2, 1.5], start=0.6),
)
def three_hills(figure: Figure, alpha: float) -> None:
    axes = figure.subplots(1, 2)
    titles = {False: "A bump on each point", True: "Their average"}
    for ax, (summed, title) in zip(axes, titles.items(), strict=True):
        bump_contours([1, 3, 4], [4, 3, 1], alpha, summed=summed, ax=ax)
        ax.set(xlim=(-2, 7), ylim=(-2, 7), xticks=[0, 5], yticks=[0, 5])
        ax.set(title=title, xlabel="x", ylabel="y")
