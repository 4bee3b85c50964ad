"""`read_table`: bytes to rows, rows to a table, text to values."""

import os
import warnings
from collections.abc import Iterable
from dataclasses import replace
from difflib import get_close_matches
from pathlib import Path
from typing import Any

import pandas as pd

from course_utils.tables.columns import Conventions, typed_frame
from course_utils.tables.decoding import decode
from course_utils.tables.delimited import split
from course_utils.tables.grid import MAX_BYTES
from course_utils.tables.layout import Header, find_table
from course_utils.tables.workbook import ZIP_SIGNATURE, read_workbook


def read_table(
    path: str | os.PathLike[str],
    *,
    text: bool | str | Iterable[str] = False,
    missing: str | float | Iterable[str | float] = (),
    decimal: str | None = None,
    dayfirst: bool | None = None,
    header: Header = "auto",
    skip: int | Iterable[int] = (),
    footer: int | None = None,
    sep: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> pd.DataFrame:
    """Read a CSV, TSV or xlsx file of up to 50 MB, however it was saved.

    The path is usually enough. Where a file can be read two ways, a ValueError names the cell and
    the argument that settles it. A judgment that you should check comes as a warning.

    text: columns to keep exactly as written, with "" for an empty cell; True for all of them.
    missing: more spellings of a missing value, such as -999.
    decimal: "." or ",". The other is then the thousands separator.
    dayfirst: whether 01/02/2024 is in February.
    header: the line with the column names, counting from 1; None if there is none.
    skip: lines to leave out, counting from 1.
    footer: how many rows to leave out at the end.
    sep: the character between cells; " " for any run of spaces.
    encoding: such as "cp1251".
    sheet: the name of a workbook's sheet.
    """
    _check_arguments(decimal, dayfirst, header, footer, sep)
    skipped = set(_listed(skip))
    if not all(_is_count(line, least=1) for line in skipped):
        raise ValueError(f"skip must be line numbers, counting from 1, not {skip!r}.")
    file = _find_file(path)
    notes: list[str] = []
    try:
        data = _read_bytes(file)
        if data.startswith(ZIP_SIGNATURE):
            grid = read_workbook(data, sheet)
        else:
            grid = split(decode(data, encoding, notes.append), sep)
        grid = replace(grid, rows=[row for row in grid.rows if row.line not in skipped])
        table = find_table(grid, header, footer, text is True, notes.append)
        if text is True:
            frame = pd.DataFrame(table.columns, dtype="str")
        else:
            as_text = _listed(text or ())
            if unknown := [name for name in as_text if name not in table.columns]:
                raise ValueError(
                    f"text= names {unknown[0]!r}, but the columns are {list(table.columns)}."
                )
            given = Conventions(decimal, dayfirst, {str(m) for m in _listed(missing)}, as_text)
            frame = typed_frame(table, grid, given, notes.append)
    except ValueError as error:
        raise ValueError(f"{file.name}: {error}") from None
    for note in notes:
        warnings.warn(f"{file.name}: {note}", stacklevel=2)
    return frame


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
    if file.stat().st_size <= MAX_BYTES:
        with file.open("rb") as stream:
            data = stream.read(MAX_BYTES + 1)  # a pipe has no size to ask for
        if len(data) <= MAX_BYTES:
            return data
    raise ValueError(
        f"The file is over the limit of {MAX_BYTES / 1e6:g} MB. Save only the rows and columns "
        "that you need, or read a part with pd.read_csv(path, nrows=100_000)."
    )
