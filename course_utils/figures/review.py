"""Judge a figure by the course's principles."""

from typing import Any

import numpy as np

from course_utils.figures.findings import Critique, Finding
from course_utils.figures.reading import read_figure
from course_utils.figures.rules import RULES, Note, Subject


def critique(figure: Any, support: tuple[float | None, float | None] | None = None) -> Critique:
    """List the principles that a figure breaks. `figure` is anything that `read_figure` takes.

    `support` is the (lowest, highest) value that the data can take, with None for an open end.
    With it, density curves are checked for spilling beyond.

    >>> from matplotlib.figure import Figure
    >>> ax = Figure().subplots()
    >>> _ = ax.bar(["men", "women"], [872, 661]), ax.set(ylabel="Dollars", ylim=(600, 900))
    >>> [finding.rule for finding in critique(ax)]
    ['missing-title', 'truncated-bars']
    """
    subject = Subject(read_figure(figure), _interval(support))
    result = Critique()
    with np.errstate(all="ignore"):
        for rule in RULES.values():
            for message in dict.fromkeys(rule.find(subject)):
                if isinstance(message, Note):
                    result.notes.append(str(message))
                else:
                    result.append(Finding(rule.id, message, rule.repair, rule.lecture))
    return result


def _interval(support: Any) -> tuple[float, float] | None:
    if support is None:
        return None
    try:
        low, high = support
        low, high = -np.inf if low is None else float(low), np.inf if high is None else float(high)
    except (TypeError, ValueError):
        raise TypeError(f"support must be a pair such as (0, None), not {support!r}") from None
    if not low < high:
        raise ValueError(f"support must run from low to high, but it is {support!r}")
    return low, high
