"""The check that a figure breaks none of the course's rules."""

from collections.abc import Iterable
from typing import Any

from course_utils.figures.checks.common import Miss, read_answer
from course_utils.figures.review import critique
from course_utils.figures.rules import RULES


def passes_critique(
    plot: Any,
    *rules: str,
    ignore: Iterable[str] = (),
    support: tuple[float | None, float | None] | None = None,
) -> None:
    """`critique` finds none of these rules broken; with no rules named, none but those ignored."""
    ignored = {ignore} if isinstance(ignore, str) else set(ignore)
    if unknown := sorted({*rules, *ignored} - set(RULES)):
        raise ValueError(f"there is no rule {unknown[0]!r}; the rules are {', '.join(RULES)}")
    if "density-outside-support" in rules and support is None:
        raise ValueError("the rule density-outside-support needs a support")
    counted = set(rules or RULES) - ignored
    if broken := [f for f in critique(read_answer(plot), support) if f.rule in counted]:
        raise Miss("\n".join(map(str, broken)))
