"""A file's cells as text, before anything is known of header or types."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

MAX_BYTES = 50_000_000
MAX_CELLS = 20_000_000

# Tells the user of a judgment that the reader made for them.
Note = Callable[[str], None]


class Row(NamedTuple):
    line: int  # from 1, as an editor or a spreadsheet counts
    cells: list[str]

    @property
    def filled(self) -> list[int]:
        return [index for index, cell in enumerate(self.cells) if cell.strip()]

    def cell(self, index: int) -> str:
        return self.cells[index].strip() if index < len(self.cells) else ""

    def __str__(self) -> str:
        return f"line {self.line} ({quoted(', '.join(self.cell(i) for i in self.filled))})"


@dataclass(frozen=True)
class Grid:
    rows: list[Row]  # empty ones left out
    separator: str | None = None
    # Numbers that a workbook stored as numbers: their point is a decimal point in any country.
    stored_numbers: frozenset[str] = frozenset()


def quoted(text: str) -> str:
    return repr(text if len(text) <= 50 else text[:49] + "…")


def require_size(rows: int, columns: int) -> None:
    if rows * columns > MAX_CELLS:
        raise ValueError(
            f"The table spans {rows:,} rows and {columns:,} columns, over the limit of "
            f"{MAX_CELLS:,} cells. Save only the part that you need."
        )
