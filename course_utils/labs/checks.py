"""Checks on numbers, text, choices and functions, for the tests of a lab.

Each raises an AssertionError that tells the student what to look at. `mistakes` maps a hint to the
wrong answer that earns it. Checks on plots are in `course_utils.figures.checks`.
"""

import inspect
import re
import sys
from collections.abc import Callable, Collection, Mapping
from numbers import Real
from types import FrameType
from typing import Any, NoReturn

import numpy as np

from course_utils.labs.sealing import Sealed, sealed

__all__ = [
    "answered",
    "call",
    "check_number",
    "check_text",
    "check_values",
    "chosen",
    "from_scratch",
    "sealed",
]

_READY_MADE = ("course_utils", "scipy", "seaborn", "statsmodels", "sklearn", "KDEpy")
_ALWAYS_ALLOWED = ("course_utils.tables", "course_utils.labs", "course_utils.lazy")


def answered(value: Any, name: str) -> Any:
    """Return `value`, unless it is still the placeholder or was never defined."""
    if value is None or value is ...:
        _fail(f"Not answered yet: give `{name}` a value and run its cell.")
    return value


def check_number(
    value: Any,
    name: str,
    right: Sealed,
    hint: str,
    mistakes: Mapping[str, float | Sealed] | None = None,
) -> None:
    """`value` is one number that matches `right`; `hint` is for a mistake that is not listed."""
    value = _single(answered(value, name))
    if isinstance(value, bool) or not isinstance(value, Real):
        _fail(f"`{name}` should be a single number, but it is {_describe(value)}.")
    number = float(value)
    if right.matches(number):
        return
    for advice, wrong in (mistakes or {}).items():
        if (wrong if isinstance(wrong, Sealed) else sealed(wrong, right.within)).matches(number):
            _fail(f"`{name}` is {number:.6g}. {advice}")
    _fail(f"`{name}` is {number:.6g}, which is not right. {hint}")


def check_text(
    value: Any, name: str, right: Sealed, hint: str, mistakes: Mapping[str, str] | None = None
) -> None:
    """`value` is text that matches `right`, whatever its case and spacing."""
    value = _single(answered(value, name))
    if not isinstance(value, str):
        _fail(f"`{name}` should be a string, but it is {_describe(value)}.")
    if not right.matches(value):
        fitting = (advice for advice, t in (mistakes or {}).items() if sealed(t).matches(value))
        _fail(f"`{name}` is {value!r}, which is not right. {next(fitting, hint)}")


def chosen(value: Any, name: str, options: str, *, several: bool = False) -> str:
    """The letters picked from `options`, lowercase and sorted. It does not say if they are right.

    >>> chosen("(B)", "reason", "abcd"), chosen(["d", "A"], "true_ones", "abcd", several=True)
    ('b', 'ad')
    """
    answered(value, name)
    parts = list(value) if isinstance(value, list | tuple | set | frozenset) else [value]
    letters = set()
    if all(isinstance(part, str) for part in parts):
        letters = set(re.sub(r"\band\b|[\s,.;()]", "", " ".join(parts).lower()))
    if not letters or not letters <= set(options) or (len(letters) > 1 and not several):
        wanted = "a list of letters" if several else "one letter"
        _fail(f"`{name}` should be {wanted} in quotes, out of {', '.join(options)}.")
    return "".join(sorted(letters))


def check_values(
    got: Any,
    expected: Any,
    what: str,
    hint: str,
    mistakes: Mapping[str, Any] | None = None,
    *,
    rtol: float = 1e-3,
    atol: float = 1e-9,
) -> None:
    """`got` has the shape and values of `expected`, be it a list, an array or a Series."""
    answered(got, what)
    try:
        values = np.asarray(got, dtype=float)
    except (TypeError, ValueError):
        _fail(f"`{what}` should give numbers, but it gives {_describe(got)}.")

    def equals(other: Any) -> bool:
        wanted = np.asarray(other, dtype=float)
        fits = values.shape == wanted.shape or values.size == wanted.size == 1
        return fits and bool(np.allclose(values, wanted, rtol=rtol, atol=atol, equal_nan=True))

    if equals(expected):
        return
    shown = np.array2string(values, precision=4, threshold=8, separator=", ", suppress_small=True)
    shown = re.sub(r"(?<=\d)\.(?!\d)", "", shown)  # NumPy writes 12 as "12."
    shown = re.sub(r"(?<=\[) +| +(?=[],])", "", shown)
    found = f"`{what}` gives {' '.join(shown.split())}"
    for advice, wrong in (mistakes or {}).items():
        if equals(wrong):
            _fail(f"{found}. {advice}")
    if values.shape != np.shape(expected):
        _fail(f"`{what}` gives {_shape(values)}, but should give {_shape(expected)}. {hint}")
    _fail(f"{found}, which is not right. {hint}")


def call(function: Any, name: str, /, *args: Any, **kwargs: Any) -> Any:
    """Call the student's function, which must exist and return something."""
    if not callable(answered(function, name)):
        _fail(f"`{name}` should be a function, but it is {_describe(function)}.")
    result = function(*args, **kwargs)
    if result is None or result is ...:
        _fail(f"Not answered yet: `{name}` returns nothing. Does it end with `return`?")
    return result


def from_scratch(function: Any, name: str, banned: Collection[str] = ()) -> Callable[..., Any]:
    """The student's function, failing if it hands the work to SciPy, seaborn or `course_utils`.

    `banned` names further NumPy, pandas or matplotlib functions, such as "histogram". Use it in
    every test of the question, so that a borrowed answer earns nothing.
    """

    def watched(*args: Any, **kwargs: Any) -> Any:
        borrowed: list[str] = []

        def watch(frame: FrameType, event: str, _: Any) -> None:
            if event != "call" or borrowed:
                return
            module, called = str(frame.f_globals.get("__name__")), frame.f_code.co_name
            library = module.partition(".")[0]
            if library in _READY_MADE and not module.startswith(_ALWAYS_ALLOWED):
                if called != "<module>" and not _importing(frame):
                    borrowed.append(library)
            elif called in banned and library in ("numpy", "pandas", "matplotlib"):
                borrowed.append(f"{library}'s `{called}`")

        previous = sys.getprofile()
        sys.setprofile(watch)
        try:
            result = call(function, name, *args, **kwargs)
        finally:
            sys.setprofile(previous)
        if borrowed:
            _fail(f"`{name}` hands the work to {borrowed[0]}. Here you write it yourself.")
        return result

    return watched


def _importing(frame: FrameType | None) -> bool:
    """Whether this call is part of an import: importing a library is not yet using it."""
    while frame and frame.f_code is not call.__code__:
        if frame.f_code.co_filename.startswith("<frozen importlib"):
            return True
        frame = frame.f_back
    return False


def _single(value: Any) -> Any:
    """The one item of a one-item array, Series or NumPy scalar; anything else as it is."""
    return np.asarray(value).item() if getattr(value, "size", None) == 1 else value


def _shape(values: Any) -> str:
    shape = np.shape(values)
    if len(shape) > 1:
        return f"an array of shape {shape}"
    return f"{shape[0]} values" if shape and shape[0] != 1 else "a single number"


def _describe(value: Any) -> str:
    if inspect.isroutine(value):
        return "a function that was not called (add parentheses after its name)"
    kind = type(value).__name__
    return f"the text {value[:40]!r}" if isinstance(value, str) else f"of type {kind}"


def _fail(message: str) -> NoReturn:
    raise AssertionError(message)
