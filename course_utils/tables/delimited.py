"""From text to rows: finding the separator and splitting on it."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from course_utils.tables.cells import is_value
from course_utils.tables.grid import Grid, Row

SPACES = " "
# A tie goes to the earlier: commas are common inside cells, tabs are not.
_SEPARATORS = ["\t", ";", ",", "|", SPACES]
_ONE_COLUMN = "\x1f"
_SAMPLE_ROWS = 300
_EXCEL_HINT = re.compile(r'"?sep=(.)"?[,;\t]*(?=[\r\n])', re.IGNORECASE)
_MARKDOWN_RULE = re.compile(r"```\w*\s*|\|?( *:?-{3,}:? *\|)+( *:?-{3,}:?)?\s*")
_OTHER_FORMATS = {
    "a web page or XML": re.compile(r"\s*<(!doctype|html|\?xml|table)", re.IGNORECASE),
    "JSON": re.compile(r'\s*(\[\s*)?(\{\s*"[^"\n]*"\s*:|\[\s*\[)'),
}


def split(text: str, separator: str | None) -> Grid:
    for kind, opening in _OTHER_FORMATS.items():
        if opening.match(text):
            raise ValueError(f"This is {kind}, not a table. Download or save it as CSV or xlsx.")
    if hint := _EXCEL_HINT.match(text):
        text, separator = text[hint.end() :], separator or hint[1]
    separator = separator or _find_separator(text)
    try:
        return Grid(list(_rows(text, separator)), separator)
    except ValueError:
        with suppress(ValueError):
            padded = re.compile(rf'" +(?={re.escape(separator)}|\r|\n|\Z)')
            return Grid(list(_rows(padded.sub('"', text), separator)), separator)
        if separator == "\t":  # many programs write tabs with no quoting at all
            return Grid(list(_rows(text, separator, quotes=False)), separator)
        raise


def _rows(text: str, separator: str, strict: bool = True, quotes: bool = True) -> Iterator[Row]:
    finished = 0  # lines that belong to rows already read

    def lines() -> Iterator[str]:
        for index, line in enumerate(io.StringIO(text, newline="")):
            if index == finished:
                if line[0] in "`|-:" and _MARKDOWN_RULE.fullmatch(line):
                    line = ""
                elif line.startswith("# "):
                    line = line.replace('"', "'")  # a comment's quote must not open a cell
            yield line.replace("\t", " ").strip() + "\n" if separator == SPACES else line

    reader = csv.reader(
        lines(),
        delimiter=separator,
        quoting=csv.QUOTE_MINIMAL if quotes else csv.QUOTE_NONE,
        skipinitialspace=separator == SPACES or _has_space_before_quotes(text, separator),
        strict=strict,
    )
    try:
        for cells in reader:
            # In a single column, "" is how a missing value differs from an empty line.
            if "".join(cells).strip() or (separator == _ONE_COLUMN and cells == [""]):
                yield Row(finished + 1, cells)
            finished = reader.line_num
    except csv.Error:
        if strict:
            raise ValueError(
                f'A quotation mark (") on line {finished + 1} is not closed at the end of its '
                'cell. Close it, and double any quotation mark inside the cell ("").'
            ) from None


def _has_space_before_quotes(text: str, separator: str) -> bool:
    return bool(re.search(rf'{re.escape(separator)} +"[^"]', text))


def _find_separator(text: str) -> str:
    """The separator that gives the most rows of one width."""
    scores = {}
    lines = [row.cell(0) for row in _sample(text, _ONE_COLUMN)]
    for separator in _SEPARATORS:
        rows = _sample(text, separator)
        widths = Counter(len(row.cells) for row in rows if len(row.cells) > 1)
        if not widths:
            continue
        width, count = widths.most_common(1)[0]
        start = next(index for index, row in enumerate(rows) if len(row.cells) > 1)
        if start and (count < 2 or widths.total() < 0.7 * (len(rows) - start)):
            continue
        # Under a heading of one cell, 1,5 is one number. So is 12 kg under any heading.
        may_be_whole = separator == SPACES or (separator == "," and start)
        if may_be_whole and len(lines) > 1 and all(map(_is_one_value, lines[1:])):
            continue
        if separator != SPACES or _spaces_make_columns(rows, width):
            scores[separator] = count
    return max(scores, key=scores.__getitem__, default=_ONE_COLUMN)


def _is_one_value(line: str) -> bool:
    # 1 120 is more likely two small numbers than a large one.
    return is_value(line) and not re.fullmatch(r"[-\d.,]+( +[-\d.,]+)+", line)


def _sample(text: str, separator: str) -> list[Row]:
    rows = list(islice(_rows(text[:1_000_000], separator, strict=False), _SAMPLE_ROWS))
    comment = "#" if separator == SPACES else "# "
    return [row for row in rows if not row.cells[0].startswith(comment)] or rows


def _spaces_make_columns(rows: list[Row], width: int) -> bool:
    """Spaces also part the words of a name, so ask for a column of numbers as proof."""
    full = [row.cells for row in rows if len(row.cells) == width]
    if len(full) < 2 or len(full) < len(rows) / 2:
        return False
    if any(cell.endswith((",", ";", "|")) for cell in full[-1]):
        return False
    return any(
        sum(map(is_value, column)) > len(column) / 2 for column in zip(*full[1:], strict=True)
    )
