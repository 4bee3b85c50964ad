"""From columns of text to columns of numbers, dates, booleans and words."""

import re
import unicodedata
from collections import Counter
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from course_utils.tables.cells import (
    BOOLEANS,
    MISSING,
    SPREADSHEET_ERRORS,
    is_missing_value,
    tidy,
)
from course_utils.tables.dates import Date, parse_date
from course_utils.tables.grid import Grid, Note, quoted
from course_utils.tables.layout import Table
from course_utils.tables.numerals import Numeral, exact, parse_numeral

# Leading zeros, a telephone number, or more digits than arithmetic keeps.
_IDENTIFIER = re.compile(r"0[0-9]+|\+[0-9]{9,}|[0-9]{19,}")
_LARGEST_EXACT_FLOAT = 2**53
_DATE_NAME = re.compile(
    r"(?<![a-z])(date|datum|day|when|timestamp|dob|born|birthday|created|enrolled|due)(?![a-z])",
    re.IGNORECASE,
)
_MOST_CATEGORIES = 50
_SERIAL_DAYS = (15_000, 60_000)  # 1941 to 2064


@dataclass(frozen=True)
class Conventions:
    """What the caller has settled."""

    decimal: str | None
    dayfirst: bool | None
    missing: Collection[str]
    text: Collection[str]


class _Column:
    """Each distinct cell is parsed once."""

    def __init__(
        self, name: str, table: Table, grid: Grid, missing: Collection[str], as_text: bool
    ) -> None:
        self.name, self.as_text = name, as_text
        self._lines, self._stored = table.lines, grid.stored_numbers
        distinct: dict[str, int] = {}
        self._codes = np.array(
            [distinct.setdefault(cell, len(distinct)) for cell in table.columns[name]], dtype=int
        )
        self.written = list(distinct)
        self.cells = ["" if cell in missing else cell for cell in map(tidy, distinct)]
        self.present = [] if as_text else [c for c in self.cells if not is_missing_value(c)]

    @cached_property
    def numerals(self) -> dict[str, Numeral]:
        """The cells that are numbers in the column's most common unit."""
        if any(map(_IDENTIFIER.fullmatch, self.present)):
            return {}
        parsed = {c: exact(c) if c in self._stored else parse_numeral(c) for c in self.present}
        found = {cell: numeral for cell, numeral in parsed.items() if numeral}
        units = Counter(numeral.unit for numeral in found.values())
        if len(units) <= 1:
            return found
        unit = units.most_common(1)[0][0]
        return {cell: numeral for cell, numeral in found.items() if numeral.unit == unit}

    @cached_property
    def dates(self) -> dict[str, Date]:
        if self.is_all(self.numerals):
            return {}
        return {cell: date for cell in self.present if (date := parse_date(cell))}

    def is_all(self, parsed: Collection[str]) -> bool:
        return bool(self.present) and all(cell in parsed for cell in self.present)

    def rows_with(self, cells: Collection[str]) -> int:
        return int(np.array([cell in cells for cell in self.cells], dtype=bool)[self._codes].sum())

    def at(self, cell: str) -> str:
        line = self._lines[int(np.argmax(self._codes == self.cells.index(cell)))]
        return f"{quoted(cell)} on line {line}"

    def spread(self, values: list[Any], dtype: Any = None) -> pd.Series:
        """From one value for each distinct cell to one for each row."""
        return pd.Series(values, dtype=dtype).take(self._codes).reset_index(drop=True)


def typed_frame(table: Table, grid: Grid, given: Conventions, note: Note) -> pd.DataFrame:
    columns = [
        _Column(name, table, grid, given.missing, name in given.text) for name in table.columns
    ]
    numeric = {c.name: _possible(c.numerals) for c in columns if c.is_all(c.numerals)}
    dated = {c.name: _possible(c.dates) for c in columns if c.is_all(c.dates)}
    marks, orders = _proven(numeric), _proven(dated)
    result = {}
    for column in columns:
        series = None
        if column.as_text:
            series = column.spread(column.written, "str")
        elif column.name in numeric:
            mark = given.decimal or _decimal_mark(column, numeric[column.name], marks, grid, note)
            series = _numbers(column, mark, note)
        elif column.name in dated:
            order = given.dayfirst
            if order is None:
                order = _date_order(column, dated[column.name], orders)
            series = _dates(column, order, note)
        elif column.present and all(cell.lower() in BOOLEANS for cell in column.present):
            series = column.spread([BOOLEANS.get(cell.lower(), np.nan) for cell in column.cells])
        else:
            _note_odd_cells(column, note)
        result[column.name] = _words(column, note) if series is None else series
    return pd.DataFrame(result)


def _possible(parsed: Mapping[str, Numeral | Date]) -> set[Any]:
    """The conventions under which every cell makes sense."""
    return set.intersection(*map(set, {tuple(item.readings) for item in parsed.values()}))


def _proven(possible: dict[str, set[Any]]) -> set[Any]:
    """The conventions that some column of the file cannot do without."""
    return {choice for choices in possible.values() if len(choices) == 1 for choice in choices}


def _two_faced(parsed: Mapping[str, Numeral | Date]) -> list[str]:
    return [cell for cell, item in parsed.items() if len(set(item.readings.values())) > 1]


def _decimal_mark(
    column: _Column, possible: set[str], proven: set[str], grid: Grid, note: Note
) -> str:
    if possible == {","} and grid.separator == ",":
        cell = next(cell for cell, n in column.numerals.items() if "." not in n.readings)
        note(
            f"Column {column.name!r} is read with decimal commas ({column.at(cell)}). "
            f"decimal=',' confirms that; text=[{column.name!r}] keeps the cells as written."
        )
    if len(possible) < 2:
        return next(iter(possible), ".")
    doubtful = _two_faced(column.numerals)
    if not doubtful:
        return "."
    cell = doubtful[0]
    if "," not in cell and grid.separator == ",":
        if "," not in proven or "." in proven:
            return "."
    elif len(proven) == 1:
        return next(iter(proven))
    elif "," not in cell and grid.separator != ";" and not proven:
        # Decimals are written 950.000 and 1.200, or 950 and 1.2. A mix of the two is thousands.
        has_whole = len(doubtful) < len(column.numerals)
        if not (has_whole and any(other.endswith("0") for other in doubtful)):
            return "."
    readings = column.numerals[cell].readings
    raise ValueError(
        f"In column {column.name!r}, {column.at(cell)} can be read two ways. "
        f"Pass decimal='.' for {readings['.']}, or decimal=',' for {readings[',']}."
    )


def _numbers(column: _Column, mark: str, note: Note) -> pd.Series | None:
    for cell, numeral in column.numerals.items():
        if mark not in numeral.readings:
            _note_kept_as_text(column, cell, f"numbers with the decimal mark {mark!r}", note)
            return None
    spelled = {cell: numeral.readings[mark] for cell, numeral in column.numerals.items()}
    whole = all(text.lstrip("-").isdigit() for text in spelled.values())
    largest = max(abs(float(text)) for text in spelled.values())
    if whole and all(cell in spelled for cell in column.cells) and largest < 2**63:
        series = column.spread([int(spelled[cell]) for cell in column.cells], "int64")
    elif whole and largest >= _LARGEST_EXACT_FLOAT:
        return None  # floats would round these, so they stay as written
    else:
        series = column.spread([float(spelled.get(c, "nan")) for c in column.cells], "float64")

    name = column.name
    if not (first := next(iter(column.numerals.values()))).has_plain_unit:
        note(
            f"Column {name!r} is read as numbers of {first.unit!r}; text=[{name!r}] keeps the unit."
        )
    if error := next((cell for cell in column.cells if cell in SPREADSHEET_ERRORS), None):
        note(
            f"In column {name!r}, the spreadsheet error {column.at(error)} is read as missing. "
            f"missing=[{error!r}] confirms that."
        )
    if _DATE_NAME.search(name) and series.dropna().between(*_SERIAL_DAYS).all():
        note(
            f"Column {name!r} may hold dates as a spreadsheet's serial numbers. If so, convert it "
            "with pd.to_datetime(column, unit='D', origin='1899-12-30')."
        )
    return series


def _date_order(column: _Column, possible: set[bool], proven: set[bool]) -> bool:
    doubtful = _two_faced(column.dates)
    if len(possible) < 2 or not doubtful:
        return next(iter(possible), True)
    if len(proven) == 1:
        return next(iter(proven))
    readings = column.dates[doubtful[0]].readings
    raise ValueError(
        f"In column {column.name!r}, the date {column.at(doubtful[0])} can be read two ways. "
        f"Pass dayfirst=True for {readings[True].date()}, "
        f"or dayfirst=False for {readings[False].date()}."
    )


def _dates(column: _Column, dayfirst: bool, note: Note) -> pd.Series | None:
    for cell, date in column.dates.items():
        if dayfirst not in date.readings:
            order = "day" if dayfirst else "month"
            _note_kept_as_text(column, cell, f"dates with the {order} first", note)
            return None
    moments = {cell: date.readings[dayfirst] for cell, date in column.dates.items()}
    zoned = any(moment.tzinfo for moment in moments.values())
    if zoned and (local := next((c for c, moment in moments.items() if not moment.tzinfo), None)):
        _note_kept_as_text(column, local, "times with a time zone", note)
        return None
    if short := next((cell for cell, date in column.dates.items() if date.short_year), None):
        note(
            f"In column {column.name!r}, {column.at(short)} is read as {moments[short].date()}: "
            f"two-digit years are taken to lie in 1969 to 2068. If that is wrong, pass "
            f"text=[{column.name!r}] and use pd.to_datetime."
        )
    dtype = "datetime64[us, UTC]" if zoned else "datetime64[us]"
    return column.spread([moments.get(cell) for cell in column.cells], dtype)


def _note_odd_cells(column: _Column, note: Note) -> None:
    """Say why a column that is nearly all numbers or dates is text."""
    total = column.rows_with(set(column.present))
    for kind, parsed in [("numbers", set(column.numerals)), ("dates", set(column.dates))]:
        odd = [cell for cell in column.present if cell not in parsed]
        share = column.rows_with(parsed) / total if parsed else 0
        if share >= 0.8 or (share >= 0.5 and len(odd) <= 3):
            _note_kept_as_text(column, odd[0], kind, note)
            return


def _note_kept_as_text(column: _Column, cell: str, kind: str, note: Note) -> None:
    note(
        f"Column {column.name!r} is kept as text: it holds {kind}, but also {column.at(cell)}. "
        f"Mend the cell, or pass missing=[{quoted(cell)}] if it stands for no value, "
        f"or text=[{column.name!r}] if the column is text."
    )


def _words(column: _Column, note: Note) -> pd.Series:
    missing = MISSING
    words = [cell for cell in column.cells if cell not in missing]
    if column.cells and not words:
        return column.spread([np.nan] * len(column.cells), "float64")
    if "NA" in column.cells and all(re.fullmatch("[A-Z]{2}", word) for word in words):
        missing = MISSING - {"NA"}
        note(
            f"In column {column.name!r}, {column.at('NA')} is kept as a code like the others "
            "(Namibia, North America). If it stands for no value, pass missing=['NA']."
        )
    _note_respellings(column, list(dict.fromkeys(words)), note)
    return column.spread([None if cell in missing else cell for cell in column.cells], "str")


def _note_respellings(column: _Column, words: list[str], note: Note) -> None:
    """Red, RED and "Red." would be three groups in a plot. Only the user can say they are one."""
    if len(words) > _MOST_CATEGORIES:
        return
    seen: dict[str, str] = {}
    for word in words:
        key = unicodedata.normalize("NFKC", word).casefold().replace("’", "'").rstrip(".")
        if seen.setdefault(key, word) != word:
            note(
                f"Column {column.name!r} has both {column.at(seen[key])} and {column.at(word)}. "
                f"If they are one category, mend the spelling; if not, pass text=[{column.name!r}]."
            )
            return
