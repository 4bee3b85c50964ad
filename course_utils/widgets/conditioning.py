"""Demos of lecture 08: one panel or many, and one line picked out from its context."""

from functools import cache

import pandas as pd
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from course_utils.plots import COLORS, flawed
from course_utils.tables import load
from course_utils.widgets import Choice, demo

_SEX_COLORS = {"men": COLORS["blue"], "women": COLORS["vermilion"]}
_LEVEL_STYLES = {"12 years or less": "-", "13 to 15 years": "--", "16 years or more": ":"}
LAYOUTS = ("One panel", "Panels by education", "Panels by sex", "Panels with their own scales")


@cache
def _median_wages() -> pd.Series:
    """Median hourly earnings by education, sex and the middle of a five-year band of ages."""
    wages = load("wages").query("age >= 25")
    level = pd.cut(wages["education"], [0, 12, 15, 20], labels=list(_LEVEL_STYLES))
    sex = wages["gender"].map({"male": "men", "female": "women"})
    return wages.groupby([level, sex, wages["age"] // 5 * 5 + 2])["earnings"].median()


@demo(
    alt="Median hourly earnings against age for men and women at three levels of education: six "
    "lines in one panel, or split into panels by education or by sex. When each panel has its "
    "own scale, the three levels of education wrongly seem to pay alike.",
    layout=Choice("Layout", LAYOUTS),
)
def layout_demo(figure: Figure, layout: str) -> None:
    by_sex, own_scales = layout == "Panels by sex", layout == "Panels with their own scales"
    if layout == "One panel":
        titles = ["Median earnings by age, sex and years of education"]
    else:
        titles = list(_SEX_COLORS if by_sex else _LEVEL_STYLES)
    figure.subplots_adjust(left=0.08, right=0.77, top=0.84, wspace=0.28 if own_scales else 0.1)
    axes = figure.subplots(1, len(titles), sharey=not own_scales, squeeze=False)[0]
    panels = dict(zip(titles, axes, strict=True))
    for level, linestyle in _LEVEL_STYLES.items():
        for sex, color in _SEX_COLORS.items():
            line = _median_wages()[level, sex]
            ax = panels.get(sex if by_sex else level, axes[0])
            years = level.replace(" years", "")
            ax.plot(line.index, line.to_numpy(), linestyle, color=color, label=f"{sex}, {years}")
    for title, ax in panels.items():
        ax.set_title(title.capitalize(), size=13)
        ax.set(xlabel="Age", xticks=[30, 45, 60])
        ax.yaxis.set_major_locator(MaxNLocator(3, integer=True))
    axes[0].set_ylabel("Dollars an hour")
    lines = sorted((line for ax in axes for line in ax.lines), key=lambda ln: -ln.get_ydata()[-1])
    figure.legend(handles=lines, loc="center right", title="Sex, years of school")
    if own_scales:
        flawed(figure, "three different scales", "unshared-scales")


@cache
def _degrees() -> pd.DataFrame:
    return load("degrees_women").set_index("Year")


@demo(
    alt="Women's share of US bachelor's degrees from 1970 to 2011. One chosen field is a bold "
    "blue line, with its highest point marked, over the sixteen others in light gray.",
    field=Choice("Field", _degrees().columns),
)
def highlight_demo(figure: Figure, field: str) -> None:
    degrees = _degrees()
    share = degrees[field]
    ax = figure.subplots()
    others = [degrees[name].reset_index().to_numpy() for name in degrees if name != field]
    ax.add_collection(LineCollection(others, color="#CFCFCF", linewidth=1))
    ax.axhline(50, color=COLORS["ink"], linewidth=1, linestyle="--")
    ax.plot(degrees.index, share.to_numpy(), color=COLORS["blue"], linewidth=3.5)
    ax.plot(share.idxmax(), share.max(), "o", color=COLORS["blue"], markersize=10)
    ax.set(xlabel="Year", ylabel="Degrees earned by women (%)")
    ax.set(xticks=range(1970, 2011, 10), yticks=[0, 25, 50, 75], ylim=(0, 90))
    ax.set_title(f"{field}: highest in {share.idxmax()}, at {share.max():.0f}%")
