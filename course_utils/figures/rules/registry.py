"""What a rule is, and what it is given to judge."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from course_utils.figures.model import Panel, Reading


class Note(str):
    """Yielded by a rule to explain something that it does not hold against the figure."""


@dataclass(frozen=True)
class Subject:
    reading: Reading
    support: tuple[float, float] | None

    @property
    def charts(self) -> list[Panel]:
        """The panels with data on ordinary x and y axes."""
        return [p for p in self.reading.panels if p.has_data and p.projection == "rectilinear"]

    @property
    def main_charts(self) -> list[Panel]:
        """The charts that are neither margins nor insets, nor diagrams without a scale."""
        return [
            panel
            for panel in self.charts
            if not (panel.marginal or panel.inset) and (panel.x.has_ticks or panel.y.has_ticks)
        ]

    def about(self, panel: Panel, sentence: str) -> str:
        """A sentence, begun with its panel's name if the figure has several."""
        panels = [p for p in self.reading.panels if p.has_data and not p.twin_of]
        panel = panel.twin_of or panel
        if len(panels) < 2 or panel not in panels:
            return sentence[0].upper() + sentence[1:]
        name = f"'{' '.join(panel.title.split())}'" if panel.title else panels.index(panel) + 1
        return f"In panel {name}, {sentence}"


Finder = Callable[[Subject], Iterator[str]]


@dataclass(frozen=True)
class Rule:
    id: str
    lecture: str
    repair: str
    find: Finder


RULES: dict[str, Rule] = {}


def rule(id: str, *, lecture: str, repair: str) -> Callable[[Finder], Finder]:
    """Register a function that yields a sentence for each place where the rule is broken."""

    def register(find: Finder) -> Finder:
        RULES[id] = Rule(id, lecture, repair, find)
        return find

    return register
