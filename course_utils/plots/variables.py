"""Read `data=, x=, y=, hue=` the way seaborn does, for the reference plots."""

import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from difflib import get_close_matches
from typing import Any, TypeVar

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from course_utils.density.inputs import as_column

T = TypeVar("T")

MAX_GROUPS = 30


@dataclass(frozen=True)
class Group:
    """The rows that share one value of `hue`."""

    label: str | None
    rows: pd.DataFrame
    share: float  # of all the weight


def read_variables(data: Any, **roles: Any) -> tuple[list[Group], dict[str, str]]:
    """The complete rows, by hue, with a column for each role; and the roles' names, for labels."""
    if roles["x"] is None:
        roles["x"] = _only_column(data)
    columns = {role: _look_up(data, role, key) for role, key in roles.items() if key is not None}
    names = {
        role: str(column.name)
        for role, column in columns.items()
        if getattr(column, "name", None) is not None
    }
    table = _complete(_table(columns))
    weights = table["weights"] if "weights" in table else pd.Series(1.0, table.index)
    if "hue" not in table:
        return [Group(None, table, 1.0)], names
    if (levels := table["hue"].nunique()) > MAX_GROUPS:
        raise ValueError(
            f"hue has {levels:,} different values, too many to tell apart by color. "
            f"Group them into at most {MAX_GROUPS}, for example with pd.cut."
        )
    # Categories keep their order, numbers are sorted, and text comes in order of appearance.
    ordered = table["hue"].dtype == "category" or pd.api.types.is_numeric_dtype(table["hue"])
    return [
        Group(str(level), rows, weights[rows.index].sum() / (weights.sum() or 1))
        for level, rows in table.groupby("hue", sort=ordered, observed=True)
    ], names


def _only_column(data: Any) -> Any:
    if data is None:
        raise TypeError('There is nothing to plot. Pass values, or a table and x="column".')
    if not isinstance(data, pd.DataFrame | Mapping):
        return data
    if len(data.keys()) != 1:
        raise ValueError(f"Say which column to plot with x=. The columns are: {_listed(data)}.")
    return pd.DataFrame(data).iloc[:, 0]


def _look_up(data: Any, role: str, key: Any) -> Any:
    if not pd.api.types.is_scalar(key):
        return key
    if not isinstance(data, pd.DataFrame | Mapping):
        raise TypeError(f"{role}={key!r} names a column, so pass the table too, as data=.")
    if key in data:
        return pd.Series(data[key], name=key)
    if isinstance(data, pd.DataFrame) and key in data.index.names:
        return pd.Series(data.index.get_level_values(key), data.index, name=key)
    close = get_close_matches(str(key), [str(name) for name in data], n=1)
    guess = f" Did you mean {close[0]!r}?" if close else ""
    raise ValueError(f"There is no column {key!r}.{guess} The columns are: {_listed(data)}.")


def _listed(data: Any) -> str:
    return ", ".join(repr(name) for name in data)


def _table(columns: dict[str, Any]) -> pd.DataFrame:
    series = {role: column for role, column in columns.items() if isinstance(column, pd.Series)}
    indexes = [column.index for column in series.values()]
    if any(not index.equals(indexes[0]) for index in indexes):
        columns = columns | dict(pd.DataFrame(series).items())  # pair rows by their labels
    arrays = {
        role: pd.Series(column).array if role == "hue" else as_column(column, role)
        for role, column in columns.items()
    }
    if len({len(array) for array in arrays.values()}) > 1:
        lengths = ", ".join(f"{role} has {len(array):,}" for role, array in arrays.items())
        raise ValueError(f"The lengths differ: {lengths}. Take them from the same rows of a table.")
    return pd.DataFrame(arrays)


def _complete(table: pd.DataFrame) -> pd.DataFrame:
    complete = table.dropna()
    if complete.empty:
        raise ValueError("There are no complete rows to plot. Did a filter remove every row?")
    if len(complete) < len(table):
        roles = " or ".join(table.columns[table.isna().any()])
        warnings.warn(
            f"Dropped {len(table) - len(complete):,} of {len(table):,} rows, in which {roles} is "
            "missing. Call .dropna() first to say that you mean to.",
            stacklevel=4,
        )
    return complete


def for_each(groups: list[Group], estimate: Callable[[pd.DataFrame], T]) -> list[T]:
    """An estimate from each group's rows. If one fails, the error names the group."""
    estimates = []
    for group in groups:
        try:
            estimates.append(estimate(group.rows))
        except ValueError as error:
            if group.label is None:
                raise
            raise ValueError(f"In the group {group.label!r}: {error}") from None
    return estimates


def label_axes(ax: Axes, x: str, y: str) -> None:
    """Label each axis that has no label yet. A column's name is text, whatever its dollar signs."""
    for axis, label in [(ax.xaxis, x), (ax.yaxis, y)]:
        if not axis.get_label_text():
            # Escaped, not parse_math=False, which would outlast a later set_xlabel("$x$").
            axis.set_label_text(label.replace("$", r"\$"))


def add_legend(ax: Axes, handles: list[Any], title: str | None, **options: Any) -> None:
    """A legend whose labels are data: "$5-$10" is not math, and "_other" is not hidden."""
    legend = ax.legend(handles, [" "] * len(handles), title=title, **options)
    legend.get_title().set_parse_math(False)
    for text, handle in zip(legend.get_texts(), handles, strict=True):
        text.set(text=handle.get_label(), parse_math=False)


def palette(count: int) -> list[Any]:
    """The style's colors, or evenly spaced ones if it has too few."""
    cycle = mpl.rcParams["axes.prop_cycle"].by_key().get("color", [])
    if count <= len(cycle):
        return cycle[:count]
    return list(mpl.colormaps["viridis"](np.linspace(0, 0.9, count)))


def current_axes(ax: Axes | None) -> Axes:
    if ax is not None:
        return ax
    import matplotlib.pyplot as plt

    return plt.gca()
