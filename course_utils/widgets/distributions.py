"""Lecture 01: how much of a histogram is the data, and how much the bins."""

from functools import cache

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import StepPatch

from course_utils.plots.style import COLORS
from course_utils.tables import load
from course_utils.widgets import Slider, demo


@cache
def _ages() -> np.ndarray:
    return load("titanic")["age"].dropna().to_numpy()


@demo(
    alt="A density histogram of the ages of 1,046 Titanic passengers. Narrow bins make it spiky, "
    "and wide bins erase the bump of small children. The peak of young adults always stays.",
    width=Slider("Bin width (years)", [0.5, 1, 2, 3, 4, 5, 8, 10, 15, 20, 40], start=5),
    shift=Slider("Origin, moved left by (bins)", [0, 0.25, 0.5, 0.75]),
)
def bin_width_and_origin(figure: Figure, width: float, shift: float) -> None:
    ages = _ages()
    origin = 0 - shift * width
    edges = origin + width * np.arange((ages.max() - origin) // width + 2)
    heights, _ = np.histogram(ages, edges, density=True)

    ax = figure.subplots()
    # What ax.stairs draws, without its slow search for limits.
    ax.add_artist(StepPatch(heights, edges, fill=True, color=COLORS["blue"], linewidth=0))
    if width >= 2:
        ax.vlines(edges[1:-1], 0, np.minimum(heights[1:], heights[:-1]), color="white", lw=1)
    # Fixed limits, widened only to fit, so that the bars move and the axes do not.
    ax.set_xlim(min(-5, edges[0]), max(90, edges[-1]))
    ax.set_ylim(0, max(0.05, 1.05 * heights.max()))
    ax.set_title(f"Titanic ages in {len(heights)} bins of width {width:g}, from {origin:g}")
    ax.set(xlabel="Age (years)", ylabel="Density (per year)")
