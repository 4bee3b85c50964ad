"""Which row names the columns, and which rows around it are titles or details."""

import re
from itertools import pairwise, takewhile

from course_utils.tables.advice import Advice, AmbiguityError, Arguments, Note
from course_utils.tables.cells import is_value, kind_of, tidy
from course_utils.tables.delimited import SPACES
from course_utils.tables.grid import Row
from course_utils.tables.shape import Shape

_LONGEST_PREAMBLE = 40
_PROSE = {"an", "and", "at", "by", "for", "from", "in", "is", "of", "on", "the", "to", "with"}
# What publishers write in the first cell of a row of details.
_DETAIL_LABEL = re.compile(r"(units?|unité|einheit|code|series|series id|idbank|cdid):?", re.I)
_EUROSTAT_LABEL = re.compile(r".+ \((Labels|Codes)\)")
# What fills a whole row of details: the US Geological Survey's formats, or Qualtrics' ids.
_COLUMN_CODE = re.compile(r'[0-9]+[sdn]|\{"\w+":.*')


def find_header(
    rows: list[Row], comments: list[Row], shape: Shape, separator: str | None, note: Note
) -> Row:
    """The row of names among the first `rows`, or else the comment just above them."""
    start = next(index for index in range(len(rows)) if not _is_preamble(rows, index, shape))
    top = rows[start]
    earlier = [row for row in comments if row.line < top.line]
    above = max([*rows[:start], *earlier], default=None)
    fits = _values_among_names(top, shape)
    has_only_values = fits and len(fits) == len(shape.fits(top)) and not shape.misfits(top)
    if has_only_values and rows[start + 1 :] and not shape.has_year_as_name(top):
        if not above or not _names_columns(above, shape, separator):
            raise _no_header(top, rows[:start])
        # NumPy writes its header as a comment, and R writes none over the row names.
        words = column_names(above, shape, separator)
        is_wordy = min(map(len, words)) > 2 if separator == SPACES else " " in "".join(words)
        if above in earlier and is_wordy:
            text = f"Took the column names from the comment on {above}. {_or_none(above)}"
            note(Advice(text, header=above.line))
        top, start = above, start - (above not in earlier)
    elif above and above in earlier and not shape.kinds and _is_commented_header(above, top):
        text = f"Took the column names from the comment on {above}. header={above.line} "
        text += f"confirms that; header={top.line} takes them from the line below."
        note(Advice(text, header=above.line))
        top = above
    elif _may_be_data(top, shape, fits):
        text = f"Took the column names from {top}, which could also be data. {_or_none(top)}"
        note(Advice(text, header=top.line))
    _note_preamble(rows[:start], top, shape, note)
    return top


def _values_among_names(top: Row, shape: Shape) -> list[int]:
    """The columns in which it looks like data. Years in order and limits such as <18 are names."""
    fits = [] if shape.has_numbers_as_names(top) else shape.fits(top)
    return [index for index in fits if kind_of(top.cell(index)) != "limit"]


def _is_commented_header(comment: Row, top: Row) -> bool:
    """Over words alone, a comment that is shaped like a row is likelier the names than `top`."""
    names = {cell.lstrip("# ") for cell in comment.cells}
    is_row = len(comment.filled) == len(top.cells) > 1 and not _has_spaced_commas(comment)
    return is_row and names.isdisjoint(top.cells)


def _has_spaced_commas(row: Row) -> bool:
    """In a sentence, unlike most rows, a space follows each comma."""
    return any(cell.startswith(" ") for cell in row.cells)


def _or_none(top: Row) -> str:
    return f"header={top.line} confirms that; header=None says that the columns have no names."


def _no_header(top: Row, titles: list[Row]) -> AmbiguityError:
    unnamed: Arguments = {"header": None}
    skip = ""
    if titles:
        unnamed["skip"] = [row.line for row in titles]
        skip = f" and skip={unnamed['skip']}"
    return AmbiguityError(
        f"The first row, {top}, looks like data, not column names. Pass header=None{skip} "
        f"if the columns have no names, or header={top.line} if these are the names.",
        unnamed,
        {"header": top.line},
    )


def _may_be_data(top: Row, shape: Shape, fits: list[int]) -> bool:
    if not shape.kinds:
        recurs = len(top.filled) > 1 and any(shape.recurs(top, index) for index in top.filled)
        return recurs or any(map(is_value, top.cells))
    named = shape.misfits(top) or shape.has_numbers_as_names(top)
    return len(fits) >= max(len(shape.misfits(top)), 1) or not named


def _names_columns(row: Row, shape: Shape, separator: str | None) -> bool:
    names = column_names(row, shape, separator)
    if separator == SPACES and row.cell(0) == "#":
        is_prose = _PROSE & set(names) or names[-1].endswith((".", ":"))
        if is_prose or len(row.cells) != shape.width + 1:
            return False
    elif _has_spaced_commas(row) and (_PROSE - {"in", "of"}) & set(" ".join(names).split()):
        return False  # a sentence, though "height in m" and "date of birth" are names
    enough = len(names) >= max(shape.used, default=0) + 1 and len(names) <= shape.width + 1
    return enough and len(row.filled) > 1 and not any(map(is_value, names))


def _note_preamble(preamble: list[Row], top: Row, shape: Shape, note: Note) -> None:
    """A title or a line such as "Exported:" goes without a word. What may be data does not."""
    doubtful = [
        row
        for row, below in pairwise([*preamble, top])
        if any(map(is_value, row.cells)) or len(row.filled) > 1
        if not row.cell(0).endswith(":") and not _is_lone_detail(row, below, top)
    ]
    if len(doubtful) == 1 and not any(map(is_value, doubtful[0].cells)):
        doubtful = doubtful if shape.is_complete(doubtful[0]) else []  # a title with a comma
    # Titles are few, or are phrases. Many rows of a word or two may be a table of one column.
    words = [row for row in preamble if len(" ".join(row.cells).split()) < 3]
    if sum(len(row.filled) == 1 for row in words) > 2:
        doubtful = doubtful or words
    adjoins = preamble and not top.after_gap
    if adjoins and (len(preamble[-1].filled) > 1 or not shape.labels(top)):
        doubtful = doubtful or preamble[-1:]
    if doubtful:
        first = doubtful[0]
        more = f" and {len(preamble) - 1} more above them" if len(preamble) > 1 else ""
        text = (
            f"Took the column names from {top} and left out {first}{more}. "
            f"header={top.line} confirms that; header={first.line} starts the table there."
        )
        note(Advice(text, header=top.line))


def _is_lone_detail(row: Row, below: Row, top: Row) -> bool:
    """Such as "Updated,2024-05-01" between empty rows, above a wider table."""
    stands_alone = below.after_gap and (row.after_gap or row.position == 0)
    is_pair = row.filled == [0, 1] and len(top.filled) > 2
    return stands_alone and is_pair and "number" not in map(kind_of, row.cells)


def _is_preamble(rows: list[Row], index: int, shape: Shape) -> bool:
    row = rows[index]
    below = rows[index + 1 : index + _LONGEST_PREAMBLE]
    if not below:
        return False
    if shape.width == 1:
        after = next((later for later in below if later.filled), row)
        apart = after.after_gap or after.position > row.position + 1
        return not row.filled or (apart and bool(shape.labels(after)))
    complete = shape.is_complete(row)
    if len(row.filled) == 1:
        return not complete or (row.filled == [0] and len(row.cells) == 1)
    if complete and len(row.cells) <= shape.width and not row.cell(0).endswith(":"):
        if _values_among_names(row, shape) and shape.labels(below[0]) == len(shape.kinds) > 2:
            return True  # a logger writes its model and serial number above the names
        # Details such as "Station,Pier 4" can be as wide as the table, but stand apart from it.
        block = list(takewhile(lambda later: not later.after_gap, below))
        rest = below[len(block) :]
        return len(block) < 10 and bool(rest[1:]) and shape.labels(rest[0]) == len(shape.kinds) > 1
    # It has gaps, or reads "Source: ...". It is the header unless a better one comes before data.
    for later in below:
        if shape.is_complete(later) and len(later.filled) > 1 and not later.cell(0).endswith(":"):
            if shape.kinds:
                is_names = shape.labels(later) or shape.has_numbers_as_names(later)
                return bool(is_names) or (later.after_gap and not complete)
            sparse = len(row.filled) <= len(shape.used) / 2
            return sparse or (not complete and later.after_gap)
    return False


def column_names(top: Row, shape: Shape, separator: str | None) -> list[str]:
    names = [tidy(cell) for cell in top.cells]
    if names[0] == "#" and len(names) == shape.width + 1:
        del names[0]
    elif re.match(r"# (?!of )", names[0]):
        names[0] = names[0][2:]
    if separator == SPACES and len(names) == shape.width - 1:
        names.insert(0, "")
    return names


def refuse_details(top: Row, first: list[Row], after_gaps: list[Row], shape: Shape) -> None:
    """Refuse units, codes or remarks: among the `first` rows of the body, or after an empty row."""
    odd = list(takewhile(lambda row: not shape.is_data(row), first))
    if not shape.kinds:  # among words, only a known label shows a row of details
        odd = odd[:2]
    # One word in an otherwise ordinary row is only an odd cell.
    while odd and not _is_detail(odd, top, shape):
        odd.pop()
    lines = {row.line: row for row in odd} if len(odd) < len(first) else {}
    lines |= {row.line: row for row in after_gaps if shape.labels(row) > 1}
    if lines:
        skip = sorted(lines)
        more = f" and {len(skip) - 1} more" if len(skip) > 1 else ""
        raise AmbiguityError(
            f"There are words on {lines[skip[0]]}{more} where the other rows have values. If they "
            f"are units or details, pass skip={skip}; if they are data, header={top.line}.",
            {"skip": skip},
            {"header": top.line},
        )


def _is_detail(run: list[Row], top: Row, shape: Shape) -> bool:
    """Whether the last of a run of rows that do not fit the data is clearly not data itself."""
    row, misfits = run[-1], shape.misfits(run[-1])
    label, fits = row.cell(0), shape.fits(row)
    if len(run) > 1 and all(0 in shape.misfits(other) for other in run):
        return True  # labels such as "Unit" and "Updated", where the data have dates or numbers
    if _EUROSTAT_LABEL.fullmatch(label) or (misfits and _DETAIL_LABEL.fullmatch(label)):
        return not shape.recurs(row, 0)
    if fits:  # a unit may be 1 or 1000
        return len({row.cell(index) for index in misfits}) > len(fits)
    if len(row.filled) > 1 and all(_COLUMN_CODE.fullmatch(row.cell(i)) for i in row.filled):
        return True
    if len(run) == 1 and not label and 0 in shape.kinds and len(shape.kinds) > 1:
        return True  # a second row of names, which has none for the id or the date
    words = {other.cell(index) for other in run for index in shape.misfits(other)}
    if len(words) > 2 and not any(map(shape.fits, run)):
        return True  # more different words than the spellings of a missing value would be
    is_sparse = len(row.filled) < len(top.filled)
    return len(misfits) > 1 or bool(misfits and is_sparse)
