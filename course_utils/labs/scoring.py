"""Scoring a namespace with otter's test files, whose API otter exports but does not document."""

import inspect
import sys
import traceback
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import wraps
from typing import Any

from course_utils.lazy import skip_slow_schema_formats


@dataclass(frozen=True)
class CaseResult:
    hidden: bool
    passed: bool
    points: float  # what the case is worth, passed or not
    message: str  # why it failed; that of a hidden case may hold the answer
    purpose: str  # the test's docstring, which is safe to show


@dataclass(frozen=True)
class QuestionResult:
    name: str
    score: float
    possible: float
    cases: tuple[CaseResult, ...]


def run_tests(source: str, namespace: dict[str, Any]) -> QuestionResult:
    """Run an otter exception-format test file on the variables in `namespace`."""
    skip_slow_schema_formats()
    with warnings.catch_warnings():  # otter imports ipylab, which uses traitlets in an old way
        warnings.filterwarnings("ignore", "Traits should be given", DeprecationWarning)
        from otter.test_files.exception_test import ExceptionTestFile

    test_file = ExceptionTestFile.from_string(source)
    messages: dict[int, str] = {}
    for number, case in enumerate(test_file.test_cases):
        case.body.test_func = _noting_failure(case.body.test_func, namespace, messages, number)
    with _closing_new_figures():
        test_file.run(namespace)
    cases = tuple(
        CaseResult(
            hidden=result.test_case.hidden,
            passed=result.passed,
            points=result.test_case.points,
            message=_with_author_message(messages.get(number), result.test_case.failure_message),
            purpose=" ".join((inspect.getdoc(result.test_case.body.test_func) or "").split()),
        )
        for number, result in enumerate(test_file.test_case_results)
    )
    possible = round(test_file.possible, 6)
    score = round(test_file.score, 6) if possible else 0
    return QuestionResult(test_file.name, score, possible, cases)


def _noting_failure(
    test: Callable[..., None], namespace: dict[str, Any], messages: dict[int, str], number: int
) -> Callable[..., None]:
    """otter's own message quotes the test's source, and it lets `sys.exit()` through."""

    @wraps(test)
    def noting(**variables: Any) -> None:
        try:
            test(**variables)
        except (Exception, SystemExit) as error:
            messages[number] = _explain(error, namespace)
            raise AssertionError from error

    return noting


def _explain(error: BaseException, namespace: dict[str, Any]) -> str:
    own_functions = [
        frame.f_code.co_name
        for frame, _ in traceback.walk_tb(error.__traceback__)
        if frame.f_globals is namespace
    ]
    if own_functions:
        return f"Your `{own_functions[-1]}` stopped with {type(error).__name__}: {error}"
    if isinstance(error, AssertionError):
        return str(error) or "This is not right yet. Read the question once more."
    return (
        f"The check could not use your answer ({type(error).__name__}: {error}). "
        "Is it the kind of value that the question asks for?"
    )


def _with_author_message(message: str | None, failure_message: str | None) -> str:
    return "" if message is None else " ".join(filter(None, [message, failure_message]))


@contextmanager
def _closing_new_figures() -> Iterator[None]:
    """A test that calls the student's plotting function should not leave its figures on show."""
    pyplot = sys.modules.get("matplotlib.pyplot")
    before = set(pyplot.get_fignums()) if pyplot else set()
    try:
        yield
    finally:
        if pyplot := sys.modules.get("matplotlib.pyplot"):
            for number in set(pyplot.get_fignums()) - before:
                pyplot.close(number)
