"""`read_table`: bytes to rows, rows to a table, text to values."""

import os
import warnings
from collections.abc import Iterable, Mapping
from difflib import get_close_matches
from pathlib import Path
from typing import Any

import pandas as pd

from course_utils.tables.advice import Advice, AmbiguityError, Arguments, merged, spelled
from course_utils.tables.column import Column
from course_utils.tables.decoding import decode
from course_utils.tables.delimited import split
from course_utils.tables.frame import typed_frame
from course_utils.tables.grid import MAX_BYTES, Grid, column_indexes
from course_utils.tables.layout import Header, find_table
from course_utils.tables.workbook import ZIP_SIGNATURE, read_workbook

Spellings = str | float | Iterable[str | float]

_EVERY_COLUMN = ...  # the key of the missing values that hold for all columns
_READ_A_PART = (
    "Save only the rows and columns that you need, or read a part with "
    "pd.read_csv(path, nrows=100_000)."
)


def read_table(
    path: str | os.PathLike[str],
    *,
    text: bool | str | Iterable[str] = False,
    missing: Spellings | Mapping[str, Spellings] = (),
    decimal: str | None = None,
    dayfirst: bool | None = None,
    header: Header = "auto",
    skip: int | Iterable[int] = (),
    footer: int | None = None,
    columns: str | None = None,
    sep: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> pd.DataFrame:
    """Read a CSV, TSV or xlsx file of up to 50 MB, however it was saved.

    The path is usually enough. Where a file can be read two ways, a ValueError names the cell and
    gives the whole call for each way. A judgment that you should check comes as a warning.

    Parameters
    ----------
    path : str or path
        The file.
    text : bool or list of str
        Columns to keep exactly as written, with "" for an empty cell; True for all of them.
    missing : list, or dict of lists
        More spellings of a missing value, such as -999. A dict gives them for each named column.
    decimal : {".", ","}, optional
        The decimal mark. The other one then separates thousands.
    dayfirst : bool, optional
        Whether 01/02/2024 is in February.
    header : int or None
        The line with the column names, counting from 1; None if there is none.
    skip : list of int
        Lines to leave out, counting from 1.
    footer : int, optional
        How many rows to leave out at the end.
    columns : str, optional
        The columns that hold the table, by their letters in a spreadsheet, such as "D:F".
    sep : str, optional
        The character between cells; " " for any run of spaces.
    encoding : str, optional
        The file's encoding, such as "cp1251".
    sheet : str, optional
        The name of a workbook's sheet.

    Returns
    -------
    pandas.DataFrame
        Columns of numbers, dates, booleans or text.

    Examples
    --------
    >>> from course_utils.content import DATA
    >>> read_table(DATA / "faithful.csv").shape
    (272, 2)
    """
    _check_arguments(decimal, dayfirst, header, footer, sep)
    if columns is not None:
        column_indexes(columns)
    lines = _listed(skip)
    if not all(_is_count(line, least=1) for line in lines):
        raise ValueError(f"skip must be line numbers, counting from 1, not {skip!r}.")
    given: Arguments = {
        "text": text is True or _listed(text or ()),
        "missing": _spellings(missing),
        "decimal": decimal,
        "dayfirst": dayfirst,
        "columns": columns,
        "header": header,
        "skip": lines,
        "footer": footer,
        "sep": sep,
        "encoding": encoding,
        "sheet": sheet,
    }
    source = _Source(path)
    try:
        frame, notes = source.read(given)
    except AmbiguityError as error:
        raise ValueError(f"{source.file.name}: {source.explain(error, given)}") from None
    except ValueError as error:
        raise ValueError(f"{source.file.name}: {error}") from None
    except MemoryError:
        raise MemoryError(
            f"{source.file.name}: There is too little memory. {_READ_A_PART}"
        ) from None
    call = source.call(_settled(given, notes))
    for note in notes:
        ending = f" The whole call: {call}." if isinstance(note, Advice) else ""
        warnings.warn(f"{source.file.name}: {note}{ending}", stacklevel=2)
    return frame


class _Source:
    """A file that can be read again with other arguments, to find all that a call will need."""

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self.file, self._path = _find_file(path), os.fspath(path)
        self._grids: dict[tuple[str | None, ...], tuple[Grid, list[str]]] = {}
        self._names: list[str] = []

    def read(self, given: Arguments) -> tuple[pd.DataFrame, list[str]]:
        grid, notes = self._grid(given["sep"], given["encoding"], given["sheet"])
        notes, all_text = list(notes), given["text"] is True
        layout = given["columns"], given["header"], given["skip"], given["footer"]
        table = find_table(grid, *layout, all_text, notes.append)
        self._names = list(table.columns)
        as_text = self._names if all_text else given["text"]
        for argument, names in (("text", as_text), ("missing", given["missing"])):
            if unknown := [n for n in names if n is not _EVERY_COLUMN and n not in table.columns]:
                raise ValueError(
                    f"{argument}= names {unknown[0]!r}, but the columns are {self._names}."
                )
        columns = [
            Column(name, table.grid, table.body, index, _missing_in(name, given))
            for name, index in table.columns.items()
        ]
        frame = typed_frame(columns, as_text, given["decimal"], given["dayfirst"], notes.append)
        return frame, notes

    def _grid(
        self, sep: str | None, encoding: str | None, sheet: str | None
    ) -> tuple[Grid, list[str]]:
        if (sep, encoding, sheet) not in self._grids:
            notes: list[str] = []
            data = _read_bytes(self.file)
            if data.startswith(ZIP_SIGNATURE):
                grid = read_workbook(data, sheet)
            else:
                text = decode(data, encoding, notes.append)
                del data  # to hold one copy less of a large file
                grid = split(text, sep)
            self._grids[sep, encoding, sheet] = grid, notes
        return self._grids[sep, encoding, sheet]

    def explain(self, error: AmbiguityError, given: Arguments) -> str:
        """Every question that the file raises, and a call that works for each first answer."""
        problems, calls = [str(error)], []
        for choice in error.choices:
            before, arguments = given, merged(given, choice)
            while arguments != before:
                before = arguments
                try:
                    self.read(arguments)
                    calls.append(self.call(arguments))
                except AmbiguityError as later:
                    problems.append(str(later))
                    arguments = merged(arguments, later.choices[0])
                except ValueError as later:
                    if choice is error.choices[0]:
                        problems.append(str(later))
        ending = [f"The whole call: {', or '.join(calls)}."] if calls else []
        return " ".join([*dict.fromkeys(problems), *ending])

    def call(self, given: Arguments) -> str:
        missing = given["missing"]
        if list(missing) == [_EVERY_COLUMN]:
            missing = missing[_EVERY_COLUMN]
        elif missing:
            missing = {name: cells for name in self._names if (cells := _missing_in(name, given))}
        arguments = {
            name: value
            for name, value in (given | {"missing": missing}).items()
            if value not in (("auto",) if name == "header" else (None, [], {}))
        }
        return f"read_table({', '.join(filter(None, [repr(self._path), spelled(arguments)]))})"


def _settled(given: Arguments, notes: list[str]) -> Arguments:
    for note in notes:
        given = merged(given, note.remedy) if isinstance(note, Advice) else given
    return given


def _spellings(missing: Any) -> dict[Any, list[str]]:
    by_column = missing if isinstance(missing, Mapping) else {_EVERY_COLUMN: missing}
    spellings = {name: list(map(str, _listed(cells))) for name, cells in by_column.items()}
    return {name: cells for name, cells in spellings.items() if cells}


def _missing_in(name: str, given: Arguments) -> list[str]:
    return [*given["missing"].get(_EVERY_COLUMN, ()), *given["missing"].get(name, ())]


def _listed(value: Any) -> list[Any]:
    return list(value) if isinstance(value, Iterable) and not isinstance(value, str) else [value]


def _is_count(value: Any, least: int) -> bool:
    return type(value) is int and value >= least


def _check_arguments(decimal: Any, dayfirst: Any, header: Any, footer: Any, sep: Any) -> None:
    if decimal not in (None, ".", ","):
        raise ValueError(f"decimal must be '.' or ',', not {decimal!r}.")
    if dayfirst not in (None, True, False):
        raise ValueError(f"dayfirst must be True or False, not {dayfirst!r}.")
    if header not in ("auto", None) and not _is_count(header, least=1):
        raise ValueError(f"header must be a line number, counting from 1, or None, not {header!r}.")
    if footer is not None and not _is_count(footer, least=0):
        raise ValueError(f"footer must be a number of rows, not {footer!r}.")
    if sep is not None and not (isinstance(sep, str) and len(sep) == 1 and sep not in '"\r\n'):
        raise ValueError(f"sep must be one character (' ' for any run of spaces), not {sep!r}.")


def _find_file(path: str | os.PathLike[str]) -> Path:
    if not isinstance(path, str | os.PathLike):
        raise TypeError(f"read_table takes the path of a file, not a {type(path).__name__}.")
    if "://" in str(path):
        raise ValueError("read_table reads files, not web addresses. Download the file first.")
    file = Path(os.path.expanduser(path))
    if file.is_dir():
        raise ValueError(f"{file} is a folder. Name one file in it.")
    if not file.exists():
        folder = file.absolute().parent
        names = [other.name for other in folder.iterdir()] if folder.is_dir() else []
        close = get_close_matches(file.name, names, n=1)
        guess = f" Did you mean {close[0]!r}?" if close else ""
        raise FileNotFoundError(f"There is no file {file.name!r} in {folder}.{guess}")
    return file


def _read_bytes(file: Path) -> bytes:
    size = file.stat().st_size
    if size <= MAX_BYTES:
        with file.open("rb") as stream:
            data = stream.read((size or MAX_BYTES) + 1)  # a pipe has no size to ask for
        if len(data) <= MAX_BYTES:
            return data
    raise ValueError(f"The file is over the limit of {MAX_BYTES / 1e6:g} MB. {_READ_A_PART}")
