"""Noticing that a file holds several tables, one under another, so that none is dropped."""

import re
from collections.abc import Iterator
from functools import cache
from itertools import islice, takewhile

import numpy as np

from course_utils.tables.advice import Advice, AmbiguityError, Arguments, Note, spelled
from course_utils.tables.cells import is_value, kind_of
from course_utils.tables.footer import footer_length
from course_utils.tables.grid import Grid, Integers, Row
from course_utils.tables.shape import SAMPLE_ROWS, Shape, counts_off

_MOST_CANDIDATES = 500
MOST_LISTED = 6
_NEARBY = 20  # the rows on either side with which a row is compared
# Each byte says whether a row has a digit. This finds where values and words change over.
_TURN = re.compile(rb"(?=\x01\x01\0\0\0|\0\0\0\x01\x01)")


def refuse_several_tables(grid: Grid, rows: Integers) -> None:
    starts = _table_starts(grid, rows)
    if len(starts) < 2:
        return
    picks: list[tuple[Arguments, Row]] = []
    for start, stop in zip(starts[:MOST_LISTED], [*starts[1:], len(rows)], strict=False):
        top, body = grid.row(rows[start]), rows[start + 1 : stop]
        last = grid.rows(body[-SAMPLE_ROWS:])
        while stop < len(rows) and len(last) > 1 and _is_title(last[-1], top):
            body, last = body[:-1], last[:-1]  # it belongs to the next table
        remarks = footer_length(last, Shape([top, *grid.rows(body[:SAMPLE_ROWS])]))
        below = len(rows) - (start + 1 + len(body) - remarks)
        picks.append(({"header": top.line} | ({"footer": below} if below else {}), top))
    text = f"The file holds {len(starts)} tables. {ways_to_pick(picks)}"
    raise AmbiguityError(text, *(choice for choice, _ in picks))


def ways_to_pick(picks: list[tuple[Arguments, Row]]) -> str:
    ways = (f"{spelled(choice)} for the one that starts on {top}" for choice, top in picks)
    return f"To pick one, pass {'; or '.join(ways)}."


def note_possible_table(
    grid: Grid, top: Row, rows: Integers, last: int, footer: int, is_searched: bool, note: Note
) -> None:
    """Warn of a second table above the `last` row of the body.

    `is_searched` says that the rows have passed `refuse_several_tables`.
    """
    start, stop = np.searchsorted(rows, np.array([top.position, last], rows.dtype), "right")
    kept = np.insert(rows[start:stop], 0, top.position)
    sure = [] if is_searched else [index for index in _table_starts(grid, kept) if index > 1]
    if not (index := min([*sure, *islice(_possible_starts(grid, kept), 1)], default=0)):
        return
    above, row = grid.rows(kept[index - 1 : index + 1])
    end = index - (_is_title(above, row) and index > 2)
    whole = {"header": top.line, "footer": footer + len(rows) - int(stop)}
    first = whole | {"footer": whole["footer"] + len(kept) - int(end)}
    second = {"header": row.line} | ({"footer": footer} if footer else {})
    text = (
        "Read as one table what may be several, one under another. "
        f"{ways_to_pick([(first, top), (second, row)])} If it is one, pass {spelled(whole)}."
    )
    note(Advice(text, **whole))


def _possible_starts(grid: Grid, rows: Integers) -> Iterator[int]:
    """The indexes of those `rows` that may name a second table. The first of them is the header."""
    row_at = cache(lambda index: grid.row(rows[index]))
    gaps = np.flatnonzero(grid.after_gap.take(rows[2:]))[:_MOST_CANDIDATES] + 2
    digits = grid.has_digit.take(rows).tobytes()
    turns = islice(_TURN.finditer(digits) if 0 in digits[1:] and 1 in digits else (), _NEARBY)
    breaks = {*gaps.tolist(), *(turn.start() + 2 for turn in turns)}
    # A title may stand between the break and the names.
    for index in sorted({*breaks, *(index + 1 for index in breaks)}):
        if index + 1 >= len(rows):
            return
        top, above, row, below = map(row_at, (0, index - 1, index, index + 1))
        is_apart = row.after_gap or (above.after_gap and _is_title(above, row))
        if row.cells == top.cells:
            if is_apart:
                yield index
            continue
        names = [row.cell(column) for column in row.filled]
        are_names = len(set(names)) == len(names) and set(map(kind_of, names)) == {"text"}
        if not are_names or not set(below.filled) <= set(row.filled):
            continue
        before = [*map(row_at, range(max(index - _NEARBY, 1), index))]
        later = map(row_at, range(index + 2, min(index + _NEARBY, len(rows))))
        after = [below, *takewhile(lambda other: not other.after_gap, later)]
        if any(other.cell(i) == row.cell(i) for i in row.filled for other in before + after):
            continue
        # Many empty rows part the groups of one table.
        if (is_apart and len(gaps) <= MOST_LISTED) or _changes_kind(row, before, after):
            yield index


def _changes_kind(row: Row, before: list[Row], after: list[Row]) -> bool:
    """Whether some column has values on one side of the row, and words alone on the other."""
    before = before[:-1] if _is_title(before[-1], row) else before
    for index in row.filled:
        sides = [[kind_of(other.cell(index)) for other in side] for side in (before, after)]
        for values, words in [(sides[0][-2:], sides[1][:3]), (sides[1][:2], sides[0])]:
            are_values = len(values) == 2 and not {"text", "missing"} & set(values)
            if are_values and len(words) > 1 and set(words) == {"text"}:
                return True
    return False


def _table_starts(grid: Grid, rows: Integers) -> list[int]:
    """The indexes in `rows` of those that name the columns of the rows below them."""
    has_digit, widths = grid.has_digit[rows], grid.widths[rows]
    breaks = grid.after_gap[rows] | (np.diff(widths, prepend=0) != 0)
    breaks |= ~has_digit & np.append(True, has_digit)[:-1]
    candidates = np.flatnonzero(breaks)[:_MOST_CANDIDATES]
    starts: list[int] = []
    for candidate in candidates.tolist():
        # Titles may stand between the break and the names.
        ahead = grid.rows(rows[candidate : candidate + 8])
        titles = next((i for i, row in enumerate(ahead[:4]) if len(row.filled) > 1), 0)
        if any(is_value(row.cell(0)) for row in ahead[:titles]):
            titles = 0
        index, top = candidate + titles, ahead[titles]
        below = ahead[titles + 1 : titles + 2]
        below += takewhile(lambda row: not row.after_gap, ahead[titles + 2 : titles + 4])
        if starts and index <= starts[-1] + 1:
            continue
        above = grid.row(rows[index - 1]) if index else None
        earlier = grid.row(rows[starts[-1]]) if starts else None
        if earlier and above and top.cells == earlier.cells:
            is_new = _is_title(above, top)  # or else the names merely repeat on a new page
        else:
            is_new = _heads(top, below, above) and _is_apart(top, above, earlier)
        if is_new:
            starts.append(index)
    return starts


def _is_title(row: Row, top: Row) -> bool:
    return len(row.filled) == 1 < len(top.filled) and not is_value(row.cell(row.filled[0]))


def _is_apart(top: Row, above: Row | None, earlier: Row | None) -> bool:
    """Whether the names follow a break, or are clearly no row under the `earlier` names."""
    if not above or not earlier or top.after_gap or _is_title(above, top):
        return True
    names = [top.cell(index) for index in top.filled]
    over_values = sum(is_value(above.cell(index)) for index in top.filled)
    is_wider = max(top.filled, default=0) > max(earlier.filled + above.filled, default=0)
    shares_name = any(top.cell(index) == earlier.cell(index) for index in top.filled)
    differs = len(top.cells) != len(above.cells) or over_values > 1 or is_wider
    return len(set(names)) == len(names) > 1 and (differs or bool(over_values and shares_name))


def _heads(top: Row, below: list[Row], above: Row | None) -> bool:
    """Whether `top` reads as the names of the columns in the rows `below` it."""
    values = [cell for cell in map(top.cell, top.filled) if is_value(cell)]
    if not below or (values and not counts_off(values)) or top.cell(0).endswith(":"):
        return False
    if len(top.filled) == 1 and any(row.filled != top.filled for row in below):
        return False
    if values:  # years as names
        return not is_value(top.cell(0)) and not any(counts_off(row.cells[1:]) for row in below)
    if len(top.filled) == 2 and len(below) == 1 and not is_value(below[0].cell(0)):
        return False  # details such as "Exported,2024-05-01"
    for index in top.filled:
        kinds = {kind_of(row.cell(index)) for row in below}
        if len(kinds) == 1 and not kinds & {"text", "missing"}:
            return kind_of(top.cell(index)) == "text"
    return _heads_words(top, below, above)


def _heads_words(top: Row, below: list[Row], above: Row | None) -> bool:
    """Names over words look like data, so the block must stand apart and have its own shape."""
    if len(below) < 2 or any(row.filled != top.filled for row in below) or len(top.filled) < 2:
        return False
    if above and not (top.after_gap and _differ(above, top)):
        return False
    # Two columns may be details or a key to symbols, unless both names are plain words.
    are_plain = all(re.fullmatch(r"[^\W\d]{2,}", top.cell(index)) for index in top.filled)
    return len(top.filled) > 2 or (are_plain and not any(map(_has_values, below)))


def _differ(above: Row, top: Row) -> bool:
    ends_elsewhere = above.filled[-1:] != top.filled[-1:] or len(above.cells) != len(top.cells)
    return ends_elsewhere or any(is_value(above.cell(index)) for index in top.filled)


def _has_values(row: Row) -> bool:
    return any(map(is_value, row.cells))
