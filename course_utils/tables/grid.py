"""A file's cells as text, before anything is known of header or types.

A Python string for each cell would take dozens of times the file's size. So the text stays in one
block of bytes, and the grid holds only where each cell ends.
"""

import csv
import io
import re
from array import array
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from course_utils.tables.advice import quoted

MAX_BYTES = 50_000_000
MAX_CELLS = 20_000_000
ONE_COLUMN = "\x1f"  # the separator of a file that has none

Integers = NDArray[np.integer[Any]]

_QUOTE, _NEWLINE, _RETURN = b'"\n\r'
_CHUNK = 2**18
_DIGITS_AS_ONES = bytes.maketrans(b"0123456789", b"1" * 10)
_VISIBLE, _DIGIT = 1, 2


class Row(NamedTuple):
    position: int  # in the grid
    line: int  # from 1, as an editor or a spreadsheet counts
    cells: list[str]
    after_gap: bool  # whether the row above is empty

    @property
    def filled(self) -> list[int]:
        return [index for index, cell in enumerate(self.cells) if cell.strip()]

    def cell(self, index: int) -> str:
        return self.cells[index].strip() if index < len(self.cells) else ""

    def __str__(self) -> str:
        return f"line {self.line} ({quoted(', '.join(self.cell(i) for i in self.filled))})"


@dataclass(eq=False)
class Grid:
    """The rows that are not empty. Each array but `delimiters` has an entry for each row."""

    data: bytes  # well-formed CSV in UTF-8, between a line break and some padding
    delimiters: Integers  # cell k lies between delimiters k and k + 1
    first_cells: Integers
    widths: Integers
    lines: Integers
    after_gap: NDArray[np.bool_]
    has_digit: NDArray[np.bool_]
    separator: str | None = None
    margin: int = 0  # how many of the file's columns lie to the left of the first cell
    # Numbers that a workbook stored as numbers: their point is a decimal point in any country.
    stored_numbers: frozenset[str] = field(default_factory=frozenset)

    @cached_property
    def buffer(self) -> NDArray[np.uint8]:
        return np.frombuffer(self.data, np.uint8)

    @cached_property
    def patterns(self) -> NDArray[np.uint8]:
        """The bytes with every digit as 1, in which all cells of one format are equal."""
        return np.frombuffer(self.data.translate(_DIGITS_AS_ONES), np.uint8)

    def row(self, position: Any) -> Row:
        first = self.first_cells[position]
        ends = self.delimiters[first : first + self.widths[position] + 1].tolist()
        raw = [self.data[start + 1 : end].removesuffix(b"\r") for start, end in pairwise(ends)]
        cells = [_text(cell[1:-1] if cell.startswith(b'"') else cell) for cell in raw]
        return Row(int(position), int(self.lines[position]), cells, bool(self.after_gap[position]))

    def rows(self, positions: Iterable[Any]) -> list[Row]:
        return [self.row(position) for position in positions]

    def column(self, positions: Integers, index: int) -> tuple[Integers, Integers]:
        """The start and the length of one cell in each of these rows; 0 long where it has none."""
        present = self.widths.take(positions) > index
        cells = (self.first_cells.take(positions) + np.int64(index)) * present
        starts, ends = self.delimiters.take(cells) + 1, self.delimiters.take(cells + 1)
        if self._has_quotes_or_returns:
            ends -= self.buffer.take(ends - 1) == _RETURN
            in_quotes = self.buffer.take(starts) == _QUOTE
            starts += in_quotes
            ends -= in_quotes
        return starts, (ends - starts) * present

    def texts(self, starts: Integers, lengths: Integers) -> list[str]:
        spans = zip(starts.tolist(), (starts + lengths).tolist(), strict=True)
        return [_text(self.data[start:end]) for start, end in spans]

    def has_text(self, positions: Integers, index: int) -> NDArray[np.bool_]:
        starts, lengths = self.column(positions, index)
        found = lengths > 0
        unsure = np.flatnonzero(found)
        unsure = unsure[~np.isin(self.buffer[starts[unsure]], np.arange(ord("!"), ord("~")))]
        found[unsure] = [bool(cell.strip()) for cell in self.texts(starts[unsure], lengths[unsure])]
        return found

    def letters(self, span: range) -> str:
        """These cells of a row, as a spreadsheet names their columns: "D:F"."""
        return f"{_letters(self.margin + span[0])}:{_letters(self.margin + span[-1])}"

    def part(self, letters: str) -> "Grid":
        """The grid that the file would give if it held only these columns."""
        first, last = (index - self.margin for index in column_indexes(letters))
        first = max(first, 0)
        widths = np.minimum(self.widths, last + 1) - first
        rows = np.flatnonzero(widths > 0)
        cells = self.first_cells[rows] + first
        bounds = self.delimiters[np.column_stack([cells, cells + widths[rows]])].ravel()
        classes = np.frombuffer(self.data.translate(_byte_classes("")), np.uint8).copy()
        classes[self.delimiters] = 0
        content = np.bitwise_or.reduceat(classes, bounds)[::2]
        rows, content = rows[content > 0], content[content > 0]
        if not len(rows):
            raise ValueError(f"columns={letters!r} names columns that are empty.")
        return replace(
            self,
            first_cells=self.first_cells[rows] + first,
            widths=widths[rows],
            lines=self.lines[rows],
            after_gap=_unless_double_spaced(self.after_gap[rows] | (np.diff(rows, prepend=-1) > 1)),
            has_digit=content & _DIGIT > 0,
            margin=self.margin + first,
        )

    @cached_property
    def _has_quotes_or_returns(self) -> bool:
        return b'"' in self.data or b"\r" in self.data


def _text(cell: bytes) -> str:
    return cell.decode().replace('""', '"')


def _letters(index: int) -> str:
    return (_letters(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)


def column_indexes(letters: str) -> tuple[int, int]:
    """The first and the last column of a range, counting from 0.

    >>> column_indexes("D:AB")
    (3, 27)
    """
    if isinstance(letters, str) and re.fullmatch("[A-Za-z]{1,5}:[A-Za-z]{1,5}", letters):
        first, last = (
            sum((int(letter, 36) - 9) * 26**place for place, letter in enumerate(name[::-1])) - 1
            for name in letters.split(":")
        )
        if first <= last:
            return first, last
    raise ValueError(
        "columns must be the letters of the first and the last column, as in a spreadsheet, "
        f"such as 'D:F', not {letters!r}."
    )


def grid_of_rows(rows: Iterable[tuple[int, list[str]]], one_column: bool = False) -> Grid:
    """The grid of rows that another reader has split. Each comes with its line number."""
    lines, stream = array("i"), io.TextIOWrapper(io.BytesIO(), "utf-8", newline="")
    writer = csv.writer(stream, delimiter=ONE_COLUMN if one_column else ",")
    for line, cells in rows:
        lines.append(line)
        writer.writerow(cells)
    stream.flush()
    grid = scan(stream.buffer.getvalue(), writer.dialect.delimiter, np.asarray(lines))
    assert grid is not None
    return grid


def scan(text: bytes, separator: str, lines: Integers | None = None) -> Grid | None:
    """The grid of well-formed CSV, found by whole arrays. None if a quotation mark is misplaced."""
    ending = b"" if text.endswith(b"\n") or not text else b"\n"
    data = b"".join([b"\n", text, ending, bytes(8)])
    del text
    buffer = np.frombuffer(data, np.uint8)
    delimiters = _delimiters(buffer, ord(separator))
    if delimiters is None:
        return None
    row_ends = np.flatnonzero(buffer[delimiters] == _NEWLINE).astype(np.int32)
    starts = delimiters[row_ends[:-1]] + 1
    if lines is None and np.count_nonzero(buffer == _NEWLINE) == len(row_ends):
        lines = np.arange(1, len(row_ends), dtype=np.int32)
    elif lines is None:
        lines = np.searchsorted(np.flatnonzero(buffer == _NEWLINE), starts).astype(np.int32)

    classes = np.frombuffer(data.translate(_byte_classes(separator)), np.uint8)
    content = np.bitwise_or.reduceat(classes, starts) if len(starts) else classes[:0]
    kept = content > 0
    if separator == ONE_COLUMN:  # there, "" is how a missing value differs from an empty line
        kept |= buffer[starts] == _QUOTE
    after_gap = _unless_double_spaced(np.append(False, ~kept)[:-1][kept])
    has_digit = content[kept] & _DIGIT > 0
    widths = np.diff(row_ends)[kept]
    return Grid(data, delimiters, row_ends[:-1][kept], widths, lines[kept], after_gap, has_digit)


def _unless_double_spaced(after_gap: NDArray[np.bool_]) -> NDArray[np.bool_]:
    return np.zeros_like(after_gap) if len(after_gap) > 4 and after_gap[1:].all() else after_gap


def _byte_classes(separator: str) -> bytes:
    blank = b'\0\t\n\v\f\r "\xc2\xa0' + separator.encode()  # C2 A0 is a no-break space
    return bytes(
        0 if byte in blank else _DIGIT if byte in b"0123456789" else _VISIBLE for byte in range(256)
    )


def _delimiters(buffer: NDArray[np.uint8], separator: int) -> Integers | None:
    """The places of the separators and line breaks that are not inside quotation marks."""
    may_adjoin_quote = np.isin(np.arange(256), [separator, _NEWLINE, _RETURN, _QUOTE])
    found, open_quote = [], False
    for start in range(0, len(buffer), _CHUNK):
        chunk = buffer[start : start + _CHUNK]
        ends = (chunk == separator) | (chunk == _NEWLINE)
        quotes = chunk == _QUOTE
        if open_quote or quotes.any():
            inside = np.logical_xor.accumulate(quotes) ^ open_quote
            at = np.flatnonzero(quotes)
            outer_neighbors = buffer[start + at + np.where(inside[at], -1, 1)]
            if not may_adjoin_quote[outer_neighbors].all():
                return None
            ends &= ~inside
            open_quote = bool(inside[-1])
        found.append((np.flatnonzero(ends) + start).astype(np.int32))
    return None if open_quote else np.concatenate(found)


def require_size(rows: int, columns: int) -> None:
    if rows * columns > MAX_CELLS:
        raise ValueError(
            f"The table spans {rows:,} rows and {columns:,} columns, over the limit of "
            f"{MAX_CELLS:,} cells. Save only the part that you need."
        )
