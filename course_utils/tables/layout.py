"""Where in the rows the table is: its header, its body, and what is neither."""

import re
from collections import Counter
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

from course_utils.tables.cells import is_value, kind_of, tidy
from course_utils.tables.delimited import SPACES
from course_utils.tables.grid import Grid, Note, Row, require_size

Header = int | Literal["auto"] | None

_SAMPLE_ROWS = 100
_LONGEST_PREAMBLE = 40
_TOTAL = re.compile(
    r"((grand |sub)?totals?|sum|average|mean|summe|gesamt|totale|totaal)\b( \(.*\))?:?",
    re.IGNORECASE,
)
_REMARK = re.compile(r"(sources?|notes?)\b.*:|\*+ ?\w|©|\(\d+ rows?\)", re.IGNORECASE)


@dataclass(frozen=True)
class Table:
    lines: list[int]
    columns: dict[str, list[str]]


class _Shape:
    """What the rows have in common, from a sample."""

    def __init__(self, rows: list[Row]) -> None:
        sample = [row for row in rows[:_SAMPLE_ROWS] if not row.cell(0).startswith("# ")]
        wide = [row for row in sample if len(row.filled) > 1]
        if len(wide) < min(2, len(sample)):
            wide = wide if wide and len(wide[0].cells) > 1 else sample
        # The top may be anything, so the lower half speaks for the data.
        lower = wide[len(wide) // 2 :]
        uses = Counter(index for row in lower for index in row.filled)
        self.used = {index for index, count in uses.items() if count > len(lower) / 2}
        self.width = max((len(row.cells) for row in lower), default=1)
        self.kinds: dict[int, str] = {}  # of the columns that are not text
        for index in uses:
            kinds = Counter(kind_of(row.cell(index)) for row in lower)
            del kinds["missing"]
            if kinds and kinds["text"] <= kinds.total() / 3:
                self.kinds[index] = kinds.most_common(1)[0][0]

    def is_complete(self, row: Row) -> bool:
        """Whether it could name every column. A saved index leaves the first one unnamed."""
        return self.used - {0} <= set(row.filled)

    def labels(self, row: Row) -> int:
        """How many words it has where the data have values; 0 if it has any value there."""
        kinds = [kind_of(row.cell(index)) for index in self.kinds]
        return kinds.count("text") if set(kinds) <= {"text", "missing"} else 0

    def is_data(self, row: Row) -> bool:
        cells = {index: row.cell(index) for index in self.kinds}
        cells = {index: cell for index, cell in cells.items() if kind_of(cell) != "missing"}
        if not cells or any(kind_of(cell) != self.kinds[index] for index, cell in cells.items()):
            return False
        return not _count_off([cells[index] for index in sorted(cells)])


def _count_off(cells: list[str]) -> bool:
    """Whether these run like column names: years in order, or 0, 1, 2."""
    if len(cells) < 2 or not all(re.fullmatch("[0-9]{1,4}", cell) for cell in cells):
        return False
    numbers = [int(cell) for cell in cells]
    steps = {after - before for before, after in pairwise(numbers)}
    if all(1700 <= number <= 2100 for number in numbers):
        return min(steps) > 0 or max(steps) < 0
    return steps == {1} and numbers[0] <= 1 and len(numbers) > 3


def find_table(grid: Grid, header: Header, footer: int | None, as_text: bool, note: Note) -> Table:
    """With `as_text`, every row below the header stays, and none has to look like data."""
    rows = grid.rows
    if isinstance(header, int):
        rows = [row for row in rows if row.line >= header]
        if not rows or rows[0].line != header:
            raise ValueError(f"header={header} names a line that is empty. Lines count from 1.")
    shape = _Shape(rows)
    start = _find_header(rows, shape, note) if header == "auto" else 0
    if start >= len(rows):
        raise ValueError("There is no table in the file: it is empty, or holds only comments.")

    if header is None:
        body = _without_comments(rows, shape, note)
        width = max((len(row.cells) for row in body), default=0)
        names = [f"column_{number}" for number in range(1, width + 1)]
    else:
        top = rows[start]
        names = _names(top, grid, shape)
        body = [row for row in rows[start + 1 :] if row.cells != top.cells or len(names) == 1]
        body = _without_comments(body, shape, note)
    if footer is not None:
        body = body[: max(len(body) - footer, 0)]
    elif not as_text:
        body = _without_footer(body, shape, note)
    if header is not None and not as_text:
        body = _without_rule(body, note)
    if header == "auto" and not as_text:
        _refuse_second_header(rows[start], body, shape)
    _check_widths(body, len(names), grid.separator, as_text, note)
    return _by_column(names, body)


def _is_comment(row: Row, shape: _Shape) -> bool:
    """`# like this`. A full row that starts with #1, #N/A or #ff0000 is data."""
    first = row.cells[0].lstrip()
    if not first.startswith("#"):
        return False
    if first.startswith(("# ", "##")) or row.cells == ["#"]:
        return True
    return len(row.cells) != shape.width if first == "#" else len(row.cells) == 1 < shape.width


def _without_comments(rows: list[Row], shape: _Shape, note: Note) -> list[Row]:
    comments = {row.line: row for row in rows if "#" in row.cells[0] and _is_comment(row, shape)}
    for row in comments.values():
        if len(row.filled) > 1 and len(row.cells) == shape.width and shape.is_complete(row):
            note(f"Left out {row} as a comment. If it is data, remove its #.")
            break
    return [row for row in rows if row.line not in comments]


def _find_header(rows: list[Row], shape: _Shape, note: Note) -> int:
    start = next((i for i in range(len(rows)) if not _is_preamble(rows, i, shape)), len(rows))
    if start == len(rows):
        return start
    top, above = rows[start], rows[start - 1] if start else None
    if shape.is_data(top) and len(rows) > start + 1:
        # NumPy writes its header as a comment, and R writes none over the row names.
        if above and len(above.filled) > 1 and not any(map(is_value, above.cells)):
            return start - 1
        raise ValueError(
            f"The first row, {top}, looks like data, not column names. Pass header=None "
            f"if the columns have no names, or header={top.line} if these are the names."
        )
    adjoins = above and above.line == top.line - 1 and not above.cell(0).startswith("#")
    if above and adjoins and (len(above.filled) > 1 or not shape.labels(top)):
        note(
            f"Took the column names from {top} and left out {above}. "
            f"header={top.line} confirms that; header={above.line} takes the line above."
        )
    return start


def _is_preamble(rows: list[Row], index: int, shape: _Shape) -> bool:
    row = rows[index]
    if _is_comment(row, shape):
        return True
    below = rows[index + 1 : index + _LONGEST_PREAMBLE]
    if not below:
        return False
    if shape.width == 1:
        after = next((later for later in below if later.filled), row)
        return not row.filled or (after.line > row.line + 1 and bool(shape.labels(after)))
    complete = shape.is_complete(row)
    if len(row.filled) == 1:
        return not complete or (row.filled == [0] and len(row.cells) == 1)
    if complete and len(row.cells) <= shape.width and not row.cell(0).endswith(":"):
        return False
    # It has gaps, or reads "Source: ...". It is the header unless a better one comes before data.
    for previous, later in pairwise([row, *below]):
        if shape.is_complete(later) and len(later.filled) > 1 and not later.cell(0).endswith(":"):
            if shape.kinds:
                return bool(shape.labels(later)) or (
                    later.line > previous.line + 1 and not complete
                )
            sparse = len(row.filled) <= len(shape.used) / 2
            return sparse or (not complete and later.line > previous.line + 1)
    return False


def _names(top: Row, grid: Grid, shape: _Shape) -> list[str]:
    names = [tidy(cell) for cell in top.cells]
    if names[0] == "#" and len(names) == shape.width + 1:
        del names[0]
    elif re.match(r"# (?!of )", names[0]):
        names[0] = names[0][2:]
    if grid.separator == SPACES and len(names) == shape.width - 1:
        names.insert(0, "")
    return names


def _without_footer(body: list[Row], shape: _Shape, note: Note) -> list[Row]:
    end = len(body)
    if len(shape.used) > 1:
        while end > 1 and len(body[end - 1].filled) == 1 and not is_value(body[end - 1].cell(0)):
            end -= 1
        # A lone name may be a row whose values are missing, so ask for a second sign.
        while end < len(body) and not (
            body[end].line > body[end - 1].line + 1
            or _REMARK.match(body[end].cell(0))
            or (0 in shape.kinds and " " in body[end].cell(0))
        ):
            end += 1
    while end > 2 and shape.kinds and _is_total(body[end - 1], body[: end - 1]):
        end -= 1
    if end < len(body):
        more = f" and the {len(body) - end - 1} below it" if len(body) - end > 1 else ""
        note(
            f"Left out {body[end]}{more} as totals or remarks. "
            f"footer={len(body) - end} confirms that; footer=0 keeps every row."
        )
    return body[:end]


def _is_total(row: Row, above: list[Row]) -> bool:
    index = min(row.filled, default=0)
    label = row.cell(index)
    return bool(_TOTAL.fullmatch(label)) and all(other.cell(index) != label for other in above)


def _without_rule(body: list[Row], note: Note) -> list[Row]:
    """Dashes below the header underline it, or say that a column has no unit."""
    if body and re.fullmatch(r"[-–—=]+", "".join(map(str.strip, body[0].cells))):
        note(f"Left out {body[0]} as part of the header. skip=[{body[0].line}] confirms that.")
        return body[1:]
    return body


def _refuse_second_header(top: Row, body: list[Row], shape: _Shape) -> None:
    """Units, or another table's names: right below the header, or after an empty row."""
    for previous, row in zip([None, *body], body[:-1], strict=False):
        if previous and row.line == previous.line + 1:
            continue
        labels = shape.labels(row)
        # One word in an otherwise ordinary row is only an odd cell.
        if labels > 1 or (labels and not previous and len(row.filled) < len(top.filled)):
            raise ValueError(
                f"There are words on {row} where the other rows have values. If they are units "
                f"or a remark, pass skip=[{row.line}]; if a table starts there, header={row.line}; "
                f"if they are data, header={top.line}."
            )


def _check_widths(
    body: list[Row], width: int, separator: str | None, as_text: bool, note: Note
) -> None:
    uneven = [row for row in body if len(row.cells) != width]
    for row in uneven:
        if row.filled[-1] >= width or separator == SPACES:
            raise ValueError(
                f"The header has {width} cells, but {row} has {len(row.cells)}. Put quotes around "
                f"any cell that holds the separator {separator!r}, or pass the right sep= or "
                f"header=, or leave the line out with skip=[{row.line}]."
            )
    short = [row for row in uneven if len(row.cells) < width]
    if short and not as_text:
        others = f" So do {len(short) - 1:,} more." if len(short) > 1 else ""
        note(
            f"The header has {width} cells, but {short[0]} stops after {len(short[0].cells)}."
            f"{others} The cells at the end are read as missing."
        )


def _by_column(names: list[str], body: list[Row]) -> Table:
    require_size(len(body), len(names))
    columns: dict[str, list[str]] = {}
    taken = set(names)
    for index, name in enumerate(names):
        cells = [row.cells[index] if index < len(row.cells) else "" for row in body]
        if not name and not any(map(str.strip, cells)):
            continue
        unique = name = name or f"Unnamed: {index}"
        copies = 0
        while unique in columns or (copies and unique in taken):
            copies += 1
            unique = f"{name}.{copies}"
        columns[unique] = cells
    return Table([row.line for row in body], columns)
