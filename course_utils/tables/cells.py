"""What one cell says, whatever column it is in."""

import unicodedata

from course_utils.tables.dates import parse_date
from course_utils.tables.numerals import parse_numeral

SPREADSHEET_ERRORS = {"#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#NULL!"}
# Letter case counts here, because Nan, Na and Null are names.
MISSING = {"", "?", "NA", "N/A", "n/a", "#N/A", "<NA>", "NaN", "nan", "NULL", "null", "\\N"}
# Among numbers and dates these are missing too. Among words they may be answers.
_MISSING_VALUE = {spelling.lower() for spelling in MISSING | SPREADSHEET_ERRORS} | {
    *("-", "--", "---", "–", "—", ".", "..", "...", "…", ":"),
    *("none", "nil", "missing", "unknown", "nat", "n.a.", "n.d.", "#nv"),
}
BOOLEANS = {"true": True, "false": False}
_INVISIBLE = str.maketrans("\xa0\u202f", "  ", "\0\ufeff\u200b")


def tidy(cell: str) -> str:
    """Without the differences that no one can see."""
    if not cell.isascii() or "\0" in cell:
        cell = unicodedata.normalize("NFC", cell.translate(_INVISIBLE))
    return cell.strip().replace("\r\n", "\n")


def is_missing_value(cell: str) -> bool:
    return cell.lower() in _MISSING_VALUE


def kind_of(cell: str) -> str:
    """One of "missing", "boolean", "date", "number" and "text"."""
    cell = tidy(cell)
    if is_missing_value(cell):
        return "missing"
    if cell.lower() in BOOLEANS:
        return "boolean"
    if parse_numeral(cell):
        return "number"
    return "date" if parse_date(cell) else "text"


def is_value(cell: str) -> bool:
    return kind_of(cell) not in ("missing", "text")
