"""A column as dates: the order of day and month, the zone, and the length of its periods."""

import numpy as np
import pandas as pd

from course_utils.tables.advice import AmbiguityError, Note
from course_utils.tables.column import Column
from course_utils.tables.dates import are_school_years, match_date, parse_dates

_EARLIEST = np.datetime64("0001-01-01")


class DateColumn:
    """The cells of a column that are dates. `readings` has them under each value of `dayfirst`."""

    def __init__(self, column: Column) -> None:
        self._column = column
        matches = {format: match_date(format.example) for format in column.formats}
        parsed = {
            format: parse_dates(match, format.digits)
            for format, match in matches.items()
            if match and not _spans_two_years(column)
        }
        self._unknown_zone = next((f for f, dates in parsed.items() if dates.unknown_zone), None)
        self.readings = {
            dayfirst: np.full(len(column) if parsed else 0, "NaT", "M8[us]")
            for dayfirst in (True, False)
        }
        for format, dates in parsed.items():
            for dayfirst, moments in dates.readings.items():
                if dates.ahead_of_utc is not None and not self._unknown_zone:
                    moments = moments - dates.ahead_of_utc
                    moments[moments < _EARLIEST] = np.datetime64("NaT", "us")
                self.readings[dayfirst][format.rows] = moments
        self._periods = {format: dates.period for format, dates in parsed.items()}
        self._short_years = [format for format, dates in parsed.items() if dates.short_year]
        self._zoned = {
            format
            for format, dates in parsed.items()
            if dates.ahead_of_utc is not None and not self._unknown_zone
        }
        self._present = sum(len(format.rows) for format in column.formats)
        self.rows = np.flatnonzero(
            ~(np.isnat(self.readings[True]) & np.isnat(self.readings[False]))
        )

    @property
    def is_all(self) -> bool:
        return 0 < len(self.rows) == self._present

    @property
    def possible(self) -> set[bool]:
        """The values of `dayfirst` under which every cell makes sense."""
        return {first for first, at in self.readings.items() if not np.isnat(at[self.rows]).any()}

    def order(self, proven: set[bool]) -> bool:
        """Whether the day is first. `proven` holds the orders that other columns need."""
        if len(possible := self.possible) < 2:
            return next(iter(possible), True)
        ambiguous = self.rows[(self.readings[True] != self.readings[False])[self.rows]]
        if not len(ambiguous):
            return True
        if len(proven) == 1:
            return next(iter(proven))
        row, column = ambiguous[0], self._column
        days = {first: at[row].astype("M8[D]") for first, at in self.readings.items()}
        raise AmbiguityError(
            f"In column {column.name!r}, the date {column.at(row)} can be read two ways. "
            f"Pass dayfirst=True for {days[True]}, or dayfirst=False for {days[False]}.",
            {"dayfirst": True},
            {"dayfirst": False},
        )

    def misfit(self, dayfirst: bool) -> tuple[int, str] | None:
        """A row that does not go with the others, and what those others are."""
        if len(unread := self.rows[np.isnat(self.readings[dayfirst][self.rows])]):
            return int(unread[0]), f"dates with the {'day' if dayfirst else 'month'} first"
        usual = next(iter(self._periods.values()))
        for format, period in self._periods.items():
            if period != usual:
                return int(format.rows[0]), f"{usual}s"
            if self._zoned and format not in self._zoned:
                return int(format.rows[0]), "times with a time zone"
        return None

    def series(self, dayfirst: bool, note: Note) -> pd.Series:
        column, moments = self._column, self.readings[dayfirst]
        if self._short_years:
            row = self._short_years[0].rows[0]
            note(
                f"In column {column.name!r}, {column.at(row)} is read as "
                f"{moments[row].astype('M8[D]')}: two-digit years are taken to lie in 1969 to "
                f"2068. If that is wrong, pass text=[{column.name!r}] and use pd.to_datetime."
            )
        if self._unknown_zone:
            note(
                f"In column {column.name!r}, the zone of {column.at(self._unknown_zone.rows[0])} "
                "is unknown or has several meanings, so all times are read as the clock showed "
                "them, with no zone. column.dt.tz_localize('America/Chicago') would give them one."
            )
        series = pd.Series(moments, copy=False)
        return series.dt.tz_localize("UTC") if self._zoned else series


def _spans_two_years(column: Column) -> bool:
    if len(column.formats) != 1 or not are_school_years([column.formats[0].example]):
        return False
    return are_school_years(column.distinct(column.formats[0].rows)[0])
