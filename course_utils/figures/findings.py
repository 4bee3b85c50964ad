"""What a critique is made of, and how it shows itself in a terminal and in a notebook."""

from collections.abc import Iterable
from dataclasses import dataclass
from html import escape


@dataclass(frozen=True)
class Finding:
    """What is wrong here, how to repair it, and the file stem of the lecture that teaches it."""

    rule: str
    message: str
    repair: str
    lecture: str

    def __str__(self) -> str:
        return f"{self.rule}: {self.message} {self.repair} (Lecture {self.lecture[:2]})"


class Critique(list[Finding]):
    """A list of findings. `notes` explain choices that are no fault but deserve a thought."""

    NOTHING_FOUND = (
        "No rule is broken. Whether the figure makes its point is for a reader to judge."
    )

    def __init__(self, findings: Iterable[Finding] = (), notes: Iterable[str] = ()) -> None:
        super().__init__(findings)
        self.notes = list(notes)

    def __repr__(self) -> str:
        lines = [str(finding) for finding in self] or [self.NOTHING_FOUND]
        return "\n".join([*lines, *(f"Note: {note}" for note in self.notes)])

    def _repr_html_(self) -> str:
        blocks = [
            _block(
                "#D55E00",
                f"<code>{escape(finding.rule)}</code> {escape(finding.message)}<br>"
                f"<b>Repair:</b> {escape(finding.repair)} "
                f"<i>Lecture {escape(finding.lecture[:2])}.</i>",
            )
            for finding in self
        ] or [_block("#009E73", self.NOTHING_FOUND)]
        blocks += [_block("#8A8A8A", f"<b>Note:</b> {escape(note)}") for note in self.notes]
        # The classes keep MathJax away from the dollar signs in a title that a finding quotes.
        return f'<div class="critique tex2jax_ignore mathjax_ignore">{"".join(blocks)}</div>'


def _block(color: str, html: str) -> str:
    style = f"border-left:4px solid {color};padding:0 .6em;margin:.4em 0;text-align:left"
    return f'<div style="{style}">{html}</div>'
