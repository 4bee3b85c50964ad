"""Dates as people write them."""

import datetime as dt
import re
from contextlib import suppress
from typing import NamedTuple

# Not calendar.month_name, which follows the computer's language.
_MONTH_NAMES = (
    "january february march april may june july august september october november december"
)
_MONTHS = {"sept": 9} | {
    spelling: number
    for number, name in enumerate(_MONTH_NAMES.split(), 1)
    for spelling in (name, name[:3])
}
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?"
_TIME = (
    r"(?:(?:T|,? )(?P<hour>\d\d?):(?P<minute>\d\d)(?::(?P<second>\d\d)(?:[.,](?P<fraction>\d+))?)?"
    r" ?(?P<half>[ap]m)? ?(?P<zone>Z|UTC|GMT|[-+]\d\d(?::?\d\d)?)?)?"
)
_YEAR = r"(?P<year>\d{4}|\d\d)"
_DAY = r"(?P<day>\d\d?)(?:st|nd|rd|th)?"
_NAME = r"(?P<name>[a-z]{3,9})\.?"
_SHAPES = [
    re.compile(_WEEKDAY + shape + _TIME, re.IGNORECASE | re.ASCII)
    for shape in (
        r"(?P<year>\d{4})(?P<mark>[-/.])(?P<month>\d\d?)(?P=mark)(?P<day>\d\d?)",
        rf"(?P<first>\d\d?)(?P<mark>[-/])(?P<next>\d\d?)(?P=mark){_YEAR}",
        # Points mean day first. A short year needs padded fields, for 1.2.10 is a version.
        r"(?P<day>\d\d?)\. ?(?P<month>\d\d?)\. ?(?P<year>\d{4})",
        r"(?P<day>\d\d)\.(?P<month>\d\d)\.(?P<year>\d\d)",
        rf"{_DAY}\.?[-/ ]?{_NAME},?[-/ ]?{_YEAR}",
        rf"{_NAME}[- ]{_DAY},?[- ]{_YEAR}",
    )
]
_FIRST_SHORT_YEAR = 1969  # as in POSIX


class Date(NamedTuple):
    """A cell under each value of `dayfirst` that can make sense of it."""

    readings: dict[bool, dt.datetime]
    short_year: bool


def parse_date(text: str) -> Date | None:
    """
    >>> parse_date("31/1/2024 2:30 PM").readings
    {True: datetime.datetime(2024, 1, 31, 14, 30)}
    """
    match = next(filter(None, (shape.fullmatch(text) for shape in _SHAPES)), None)
    if not match:
        return None
    parts = match.groupdict()
    year, short_year = int(parts["year"]), len(parts["year"]) == 2
    if short_year:
        year = _FIRST_SHORT_YEAR + (year - _FIRST_SHORT_YEAR) % 100
    readings = {}
    for dayfirst in (True, False):
        if "first" in parts:
            day, month = (parts["first"], parts["next"])[:: 1 if dayfirst else -1]
        else:
            day, month = parts["day"], parts.get("month") or _MONTHS.get(parts["name"].lower(), 0)
        with suppress(ValueError, OverflowError):
            moment = dt.datetime.combine(dt.date(year, int(month), int(day)), _time(parts))
            readings[dayfirst] = moment.astimezone(dt.UTC) if moment.tzinfo else moment
    return Date(readings, short_year) if readings else None


def _time(parts: dict[str, str]) -> dt.time:
    if not parts["hour"]:
        return dt.time()
    hour = int(parts["hour"])
    if parts["half"]:
        hour = hour % 12 + 12 * (parts["half"].lower() == "pm")
    zone = parts["zone"] or ""
    return dt.time.fromisoformat(
        f"{hour:02}:{parts['minute']}:{parts['second'] or '00'}.{parts['fraction'] or 0}"
        + ("Z" if zone.isalpha() else zone)
    )
