"""Lecture 03: the remedies for overplotting, and their price."""

from functools import cache

import numpy as np
from matplotlib.figure import Figure

from course_utils.tables import load
from course_utils.widgets import Slider, demo


@cache
def _points() -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Heights, weights, and one fixed draw of noise, so that points slide instead of jumping."""
    births = load("births")
    noise = np.random.default_rng(3).uniform(-1, 1, len(births))
    return births["Maternal Height"].to_numpy(), births["Birth Weight"].to_numpy(), noise


@demo(
    alt="Birth weight against the mother's height. Without jitter the points stand in columns; "
    "half an inch closes the gaps; more moves points to wrong heights and weakens the trend. "
    "Lower alpha shows the crowded center and fades the outliers.",
    jitter=Slider("Jitter (± inches)", [0, 0.1, 0.2, 0.3, 0.5, 1, 2, 4], start=0.3),
    alpha=Slider("Alpha", [0.03, 0.1, 0.2, 0.4, 0.7, 1], start=0.4),
)
def jitter_and_alpha(figure: Figure, jitter: float, alpha: float) -> None:
    heights, weights, noise = _points()
    drawn = heights + jitter * noise
    misplaced = np.mean(np.round(drawn) != heights)
    r = np.corrcoef(drawn, weights)[0, 1]

    ax = figure.subplots()
    ax.scatter(drawn, weights, s=20, alpha=alpha, linewidths=0)
    ax.set_title(f"{misplaced:.0%} of the dots are nearer to a wrong height; as drawn, r = {r:.2f}")
    ax.set(xlim=(50, 76), xlabel="Mother's height, jittered (in)", ylabel="Birth weight (oz)")
    ax.set(xticks=[55, 60, 65, 70], yticks=[80, 120, 160])
