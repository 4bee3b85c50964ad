"""The demo of lecture 09."""

from functools import cache

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import NDArray

from course_utils.plots.style import COLORS
from course_utils.plots.transformations import residual_plot
from course_utils.tables import load
from course_utils.transforms import ladder, power_name
from course_utils.widgets import Choice, Slider, demo

# The x and y columns, and how far the residual axis reaches, in standard deviations of y.
_DATA = {"cars": ("weight", "mpg", 2.6), "planets": ("distance", "period", 0.3)}


@cache
def _columns(data: str) -> NDArray[np.float64]:
    return load(data)[list(_DATA[data][:2])].to_numpy(dtype=float).T


@demo(
    alt="Left: a scatter plot of two variables, each raised to a chosen power, with its "
    "least-squares line. Right: the residuals, whose trend lies flat when the powers are right.",
    size=(9, 3.6),
    data=Choice("Data", _DATA),
    x_power=Slider("Power of x (0 is log)", [-1, 0, 0.5, 1, 2, 3], start=1),
    y_power=Slider("Power of y (0 is log)", [-1, 0, 0.5, 1, 2], start=1),
)
def climb_the_ladder(figure: Figure, data: str, x_power: float, y_power: float) -> None:
    x_name, y_name, reach = _DATA[data]
    raw_x, raw_y = _columns(data)
    x, y = ladder(raw_x, x_power), ladder(raw_y, y_power)
    left, right = figure.subplots(1, 2)
    figure.subplots_adjust(left=0.05, bottom=0.1)

    few = data == "planets"
    ends = np.array([x.min(), x.max()])
    left.scatter(x, y, s=45 if few else 10, alpha=1 if few else 0.5, linewidth=0)
    left.plot(ends, np.polynomial.Polynomial.fit(x, y, 1)(ends), color=COLORS["vermilion"])
    # Only the shape matters here, and numbers such as −1/weight would distract from it.
    left.set(xticks=[], yticks=[], xlabel=power_name(x_power, x_name))
    left.set(ylabel=power_name(y_power, y_name))
    left.set_title(f"The best line (r² = {np.corrcoef(x, y)[0, 1] ** 2:.3f})")

    residual_plot(x, y / y.std(), ax=right)
    limit = max(reach, 1.05 * np.abs(right.dataLim.intervaly).max())
    right.set(xticks=[], xlabel=left.get_xlabel(), ylim=(-limit, limit))
    right.locator_params(axis="y", nbins=4)
    right.set(title="Residuals and their trend", ylabel="Residual (SDs of y)")
