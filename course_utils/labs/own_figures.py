"""Checks of figures whose data the student chose.

Nothing about the data is known ahead, so each check accepts every kind of figure that suits the
task, on a linear or a log axis. Like the other checks, they raise an AssertionError with a hint.
"""

from collections.abc import Callable, Sequence
from functools import partial
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd
from scipy.optimize import minimize_scalar

from course_utils.density import BANDWIDTH_RULES, KDE
from course_utils.figures import checks
from course_utils.figures.checks.common import (
    Miss,
    any_passes,
    numbers,
    pair_up,
    read_answer,
    split,
)
from course_utils.figures.checks.densities import SHAPE_TOLERANCE
from course_utils.figures.marks import Array, Curve
from course_utils.figures.model import Reading
from course_utils.labs.checks import answered, check_values
from course_utils.labs.own_table import MOST_GROUPS, check_table, column_of, groups_of, quantity_of
from course_utils.transforms import ladder, power_name

RUNGS = (-2, -1, -0.5, 0, 1 / 3, 0.5, 2, 3)

Attempt = Callable[[], None]


def shows_distribution(plot: Any, values: pd.Series, *, log: bool = False) -> None:
    """The plot has a histogram, a KDE or an ECDF of `values`; with `log`, of their logs."""
    reading = read_answer(plot)
    _any_of(_distributions(reading, values, log=log), "a histogram, a KDE or an ECDF")


def shows_comparison(plot: Any, values: pd.Series, groups: pd.Series) -> None:
    """The plot has the distribution of `values` in each group, and names the groups."""
    reading = read_answer(plot)
    kinds = "boxes, violins, KDEs, ECDFs or histograms"
    _any_of(_comparisons(reading, values, groups), kinds)
    checks.is_split_by(reading, groups)


def shows_relationship(plot: Any, x: pd.Series, y: pd.Series) -> None:
    """The plot has points, hexagons or contours of `y` against `x`."""
    _any_of(_relationships(read_answer(plot), x, y), "points, hexagons or contours")


def shows_columns(plot: Any, table: Any, names: Any, variable: str) -> None:
    """The plot shows [quantity], [quantity, group], [x, y] or [x, y, group] in some usual way."""
    check_table(table)
    if not isinstance(answered(names, variable), list | tuple) or not 1 <= len(names) <= 3:
        raise Miss(f"`{variable}` should be a list of one, two or three column names.")
    reading = read_answer(plot)
    if len(names) == 1:
        shows_distribution(reading, quantity_of(table, names[0], variable))
        return
    # The mean of a column of true and false is a rate, which is worth a bar or a line.
    first = quantity_of(table, names[0], variable, dates=True, different=2)

    def comparison() -> None:
        groups = groups_of(table, names[1], variable, first)
        summaries = [partial(checks.shows_bars, reading, s) for s in _summaries(first, groups)]
        attempts = _comparisons(reading, first, groups) + summaries * _has(reading, "bars")
        _any_of(attempts, "a distribution or a bar for each group")

    def relationship() -> None:
        y = quantity_of(table, names[1], variable, different=2)
        groups = groups_of(table, names[2], variable, y) if len(names) == 3 else None
        known = first.notna() if groups is None else groups.notna()
        attempts = _relationships(reading, first[known], y[known])
        if _has(reading, "curves"):
            attempts += _lines(reading, first, y, groups)
        _any_of(attempts, "points, hexagons, contours or lines")
        if groups is not None:
            checks.is_split_by(reading, groups)

    if len(names) == 3:
        relationship()
    elif not pd.api.types.is_numeric_dtype(second := column_of(table, names[1], variable)):
        comparison()
    else:  # a few different numbers may be groups or a quantity
        _any_of([comparison] * (second.nunique() <= MOST_GROUPS) + [relationship], "")


def shows_bandwidths(plot: Any, values: pd.Series, bandwidth: Any, bounds: Any) -> None:
    """The plot has the KDEs of `values` at half, once and twice a sensible `bandwidth`."""
    if not isinstance(answered(bandwidth, "bandwidth"), Real):
        raise Miss("`bandwidth` should be a number. A rule's is `KDE(values, rule).bandwidth`.")
    values, alpha = values.dropna(), float(bandwidth)
    scott = KDE(values, "scott").bandwidth
    if alpha > 3 * scott:
        raise Miss(f"A bandwidth of {alpha:.3g} hides the shape: Scott's rule gives {scott:.3g}.")
    if not any(alpha >= KDE(values, rule).bandwidth / 10 for rule in BANDWIDTH_RULES):
        raise Miss(f"A bandwidth of {alpha:.3g} shows only noise: Scott's rule gives {scott:.3g}.")
    curves = [KDE(values, alpha * factor, bounds=bounds) for factor in (0.5, 1, 2)]
    low, high = values.quantile([0.05, 0.95])
    try:
        checks.shows_curves(plot, curves, over=(low, high))
    except Miss as miss:
        if "formula" not in str(miss):
            raise
        raise Miss(
            "The curves are not the KDEs at half, once and twice `bandwidth`, with the `bounds` "
            "that you set. In seaborn, bw_method is the bandwidth over the standard deviation."
        ) from None


def check_rung(values: pd.Series, power: Any, left_out: Any) -> None:
    """`power` evens out `values`, and cannot take `left_out` of them."""
    kept = _within_reach(values, power)
    lost = values.count() - len(kept)
    if lost > values.count() / 4:
        raise Miss(
            f"This rung cannot take {lost / values.count():.0%} of the values. Take another, or "
            "add a constant in a new column."
        )
    before, after = _skewness(values), _skewness(pd.Series(ladder(kept, power)))
    if not abs(after) <= max(abs(before), 0.5):
        raise Miss(
            f"This rung takes the skewness from {before:.2f} to {after:.2f}. Move "
            f"{'down' if after > 0 else 'up'} the ladder from it. If no rung helps, choose "
            "another column, or add a constant in a new one, which makes every rung gentler."
        )
    hint = "Count the values that this rung cannot take, but not those that were missing already."
    check_values(left_out, lost, "left_out", hint, rtol=0)


def shows_transformation(plot: Any, values: pd.Series, power: Any) -> None:
    """The first of two panels has the distribution of `values`, the second that at `power`."""
    kept = _within_reach(values, power)
    if power != 0:
        kept = pd.Series(ladder(kept, power), name=power_name(power, str(values.name)))
    reading = read_answer(plot)
    checks.is_small_multiples(reading, 2, shared="")
    for place, (side, shown) in enumerate([("left", values), ("right", kept)]):
        try:
            shows_distribution(checks.panel(reading, place), shown, log=place == 1 and power == 0)
        except Miss as miss:
            raise Miss(f"On the {side}: {miss}") from None


def speaks_for_itself(plot: Any) -> None:
    """The plot has a title as long as a sentence, an annotation and a source line."""
    reading = read_answer(plot)
    titles = [reading.title, *(panel.title for panel in reading.panels)]
    if max(len(title.split()) for title in titles) < 5:
        raise Miss("The title names a topic. State the finding, in five words or more.")
    notes = [text.text for panel in reading.panels for text in panel.texts]
    if all(note.strip().lower().startswith("source") for note in notes):
        raise Miss("The plot has no annotation. Point to something with ax.annotate or ax.text.")
    checks.has_text(reading, "Source")


def _within_reach(values: pd.Series, power: Any) -> pd.Series:
    if not isinstance(answered(power, "power"), Real) or not np.isclose(power, RUNGS, 0.02).any():
        raise Miss("`power` should be one of -2, -1, -0.5, 0, 1/3, 0.5, 2 and 3.")
    if power == 3:
        return values.dropna()
    return values[values >= 0] if float(power) > 0 else values[values > 0]


def _skewness(values: pd.Series) -> float:
    # pandas takes a tiny variance for none at all, so put the values on a usual scale first.
    return float((values / values.abs().max()).skew())


def _any_of(attempts: Sequence[Attempt], kinds: str) -> None:
    if not attempts:
        raise Miss(f"The plot is of another kind than this question asks for: {kinds}.")
    any_passes(attempts, lambda attempt: attempt())


def _has(reading: Reading, *kinds: str) -> bool:
    return any(getattr(panel, kind) for panel in reading.panels for kind in kinds)


def _distributions(reading: Reading, values: pd.Series, **options: Any) -> list[Attempt]:
    """Only the checks that suit what is drawn, so that the hint is about the kind chosen."""
    stepped = any(curve.steps for panel in reading.panels for curve in panel.curves)
    smooth: list[Any] = [checks.is_ecdf, checks.is_kde]
    suitable: list[Any] = [checks.is_histogram] * _has(reading, "histograms", "bars")
    if _has(reading, "curves"):
        suitable += smooth if stepped else [*smooth[::-1], _is_reflected_kde]
    return [partial(check, reading, values, **options) for check in suitable]


def _is_reflected_kde(
    reading: Reading, values: pd.Series, *, by: Any = None, log: bool = False
) -> None:
    """Each group has a KDE, of any bandwidth, that is reflected at one or both of its ends."""

    def compare(curve: Curve, sample: Array) -> None:
        along, heights, _ = curve.profile()
        along, heights = along[heights > 0], heights[heights > 0]
        if len(along) >= 10 and sample.std() > 0:
            low, high = min(along.min(), sample.min()), max(along.max(), sample.max())
            step = len(along) // 100 + 1
            for bounds in [(low, None), (None, high), (low, high)]:
                if _misfit(along[::step], heights[::step], sample, bounds) < SHAPE_TOLERANCE:
                    return
        raise Miss(f"The curve is not a KDE of {values.name!r}.", 0)

    if log:
        raise Miss("The curve is not a KDE of the logs.", 0)
    curves = [curve for panel in reading.panels for curve in panel.curves]
    pair_up(split(values, by), curves, compare, lambda curve: curve.label, "curve")


def _misfit(along: Array, heights: Array, sample: Array, bounds: Any) -> float:
    """The share of a curve's area by which it misses the nearest KDE with these bounds."""

    def error(log_factor: float) -> float:
        model = KDE(sample, sample.std() * np.exp(log_factor), bounds=bounds)(along)
        return np.abs(model / (model.sum() or 1) - heights / heights.sum()).sum()

    start = min(range(-6, 2), key=error)
    return minimize_scalar(error, bounds=(start - 1, start + 1), options={"xatol": 5e-3}).fun


def _comparisons(reading: Reading, values: pd.Series, groups: pd.Series) -> list[Attempt]:
    suitable = [checks.shows_violins] * _has(reading, "violins")
    suitable += [checks.shows_boxes] * _has(reading, "boxes")
    attempts: list[Attempt] = [partial(check, reading, values, by=groups) for check in suitable]
    return attempts + _distributions(reading, values, by=groups)


def _relationships(reading: Reading, x: pd.Series, y: pd.Series) -> list[Attempt]:
    if x.name == y.name:
        raise Miss("A column against itself is always a straight line. Name two different ones.")
    suitable: list[Any] = [checks.is_hexbin] * _has(reading, "hexagons")
    if _has(reading, "points"):
        frame = next(panel for panel in reading.panels if panel.points)
        across, up = (
            0 if axis.scale == "log" else _step(column)
            for axis, column in ((frame.x, x), (frame.y, y))
        )
        suitable.append(partial(checks.is_scatter, jitter=(across, up)))
    suitable += [checks.is_contour] * _has(reading, "contours")
    return [partial(check, reading, x, y) for check in suitable]


def _step(column: pd.Series) -> float:
    """The usual gap between neighboring values, which is as far as jitter should move one."""
    return float(np.median(np.diff(np.unique(numbers(column.dropna())))))


def _summaries(values: pd.Series, keys: pd.Series) -> list[pd.Series]:
    return [values.groupby(keys).agg(how) for how in ("mean", "median", "sum")]


def _lines(reading: Reading, x: pd.Series, y: pd.Series, groups: pd.Series | None) -> list[Attempt]:
    parts = {None: y} if groups is None else dict(list(y.groupby(groups)))
    summaries = [_summaries(part.dropna(), x) for part in parts.values()]
    return [
        partial(checks.shows_curves, reading, dict(zip(parts, lines, strict=True)))
        for lines in zip(*summaries, strict=True)
    ]
