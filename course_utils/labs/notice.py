"""What the checker shows under a cell."""

import html
import re
from dataclasses import dataclass
from typing import Literal

Tone = Literal["good", "bad", "open"]

_LOOKS = {"good": ("✓", "#009E73"), "bad": ("✗", "#D55E00"), "open": ("○", "#8A8A8A")}


@dataclass(frozen=True, repr=False)
class Notice:
    tone: Tone
    headline: str
    lines: tuple[str, ...] = ()

    def __repr__(self) -> str:
        return "\n".join([f"{_LOOKS[self.tone][0]} {self.headline}", *self.lines])

    def _repr_html_(self) -> str:
        sign, color = _LOOKS[self.tone]
        body = "".join(f"<br>{with_code(line)}" for line in self.lines)
        # The class keeps JupyterLab from reading the dollar signs of a hint as math.
        return (
            f'<div class="course-notice tex2jax_ignore mathjax_ignore" style="border-left: 5px '
            f'solid {color}; padding: 6px 12px; line-height: 1.5; max-width: 60em">'
            f"<strong>{sign} {with_code(self.headline)}</strong>{body}</div>"
        )


def with_code(text: str) -> str:
    return re.sub(r"`([^`]+)`", r"<code>\1</code>", html.escape(text))
